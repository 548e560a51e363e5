"""Remembers each window's answer under a hash of all that the answer depends on."""

from __future__ import annotations

import json
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from leverframe_proofs.netlist import ONE, Netlist
from leverframe_proofs.problem import Fingerprint, SolverName
from leverframe_proofs.windows import Window

#: Change this when the meaning of a window or of its answer changes.
_SCHEME = b"window 3 "


class Cache:
    """An entry that is missing, damaged or cannot be written costs only the time to prove it again."""

    def __init__(self, folder: Path, netlist: Netlist, solver: SolverName) -> None:
        self._folder = folder
        self._salt = _SCHEME + solver.encode()
        leaves = {ONE: b"true"}
        for name, node in netlist.inputs.items():
            leaves[node] = f"{'exclusive' if node in netlist.exclusive else 'input'} {name}".encode()
        leaves.update((node, f"latch {name}".encode()) for name, node in netlist.latches.items())
        self._before = _digests(netlist, leaves)
        updates = {latch: self._before[literal] for latch, literal in netlist.next.items()}
        self._after = _digests(netlist, {ONE: self._before[ONE], **updates})

    def recall(self, window: Window) -> list[int] | None:
        failed: list[int] | None = read_entry(self._folder, self._key(window))
        return failed

    def store(self, window: Window, failed: list[int]) -> None:
        write_entry(self._folder, self._key(window), failed)

    def fingerprint(self, claims: Sequence[int]) -> Fingerprint:
        now, then = (
            sha256(b"".join(sorted(digests[claim] for claim in claims))).hexdigest()
            for digests in (self._before, self._after)
        )
        return Fingerprint(now, then)

    def _key(self, window: Window) -> str:
        claims = sha256(b"".join(self._after[claim] for claim in window.claims))
        assumed = (*window.hypotheses, *window.spare, *window.case)
        hypotheses = sha256(b"".join(sorted(self._before[literal] for literal in assumed)))
        given = sha256(b"".join(sorted(self._after[literal] for literal in window.given)))
        return sha256(self._salt + claims.digest() + hypotheses.digest() + given.digest()).hexdigest()


def read_entry(folder: Path, key: str) -> Any:
    """None if it is missing or damaged."""
    try:
        seal, _, content = (folder / key).read_bytes().partition(b" ")
    except OSError:
        return None
    return json.loads(content) if seal == _seal(key, content) else None


def write_entry(folder: Path, key: str, value: object) -> None:
    content = json.dumps(value).encode()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / key).write_bytes(_seal(key, content) + b" " + content)


def _seal(key: str, answer: bytes) -> bytes:
    return sha256(key.encode() + answer).hexdigest().encode()


def _digests(netlist: Netlist, leaves: dict[int, bytes]) -> list[bytes]:
    """A hash of the structure of each literal that reads only these leaves, whatever the nodes' numbers.

    Any other literal's is empty. Negative ones index from the end.
    """
    digests = [b""] * (2 * len(netlist.gates) - 1)
    digest_of = digests.__getitem__
    for node, operands in enumerate(netlist.gates):
        if operands:
            parts = sorted(map(digest_of, operands))
            if parts[0]:
                digest = sha256(b"".join(parts)).digest()
                digests[node], digests[-node] = b"+" + digest, b"-" + digest
        elif node in leaves:
            digest = sha256(b"leaf" + leaves[node]).digest()
            digests[node], digests[-node] = b"+" + digest, b"-" + digest
    return digests
