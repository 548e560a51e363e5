"""An output folder whose files are replaced together, and in which only our own files are ever removed."""

from __future__ import annotations

import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from hashlib import sha256
from itertools import count
from pathlib import Path

from leverframe.common.findings import InputError, Place


class OutputFolder:
    """Its manifest lists the files that the last run wrote, with their hashes."""

    def __init__(self, path: Path, manifest: str = "manifest.json", unhashed: Iterable[str] = ()) -> None:
        """Files that differ from run to run are `unhashed`, so that the manifest does not."""
        self.path = path
        self._manifest = manifest
        self._unhashed = set(unhashed)
        if path.exists() and not path.is_dir():
            raise InputError.at(Place(str(path)), "output-not-folder", "This is a file.", "Name a folder.")

    def written_before(self) -> dict[str, str | None]:
        path = self.path / self._manifest
        if not os.path.lexists(path):
            return {}
        try:
            manifest = json.loads(path.read_bytes())
            if manifest["tool"] == "leverframe":
                return {name: digest for name, digest in manifest["files"].items() if _is_plain(name)}
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            pass
        raise self._in_the_way(self._manifest)

    def owns(self, path: Path) -> bool:
        """Whether the next `replace` would take this file away."""
        ours = (self.path / name for name in self.written_before())
        return path.exists() and any(file.exists() and file.samefile(path) for file in ours)

    def withdraw(self, manifests: str) -> list[str]:
        """Renames what other commands wrote here, under manifests that match a pattern. Returns the new names."""
        names: list[str] = []
        for manifest in sorted(self.path.glob(manifests)):
            with suppress(InputError):  # someone else's file
                names += OutputFolder(self.path, manifest.name).written_before()
        paths = (self.path / name for name in names)
        return [_move_aside(path, "withdrawn") for path in paths if os.path.lexists(path)]

    def reserve(self, names: Iterable[str]) -> None:
        """Refuses if one of these names is taken by a file that is not ours."""
        ours = self.written_before()
        for name in names:
            if os.path.lexists(self.path / name) and name not in ours:
                raise self._in_the_way(name)

    def replace(self, files: Mapping[str, bytes]) -> list[str]:
        """Swaps the last run's files for these. Any error leaves the last run's whole.

        A file that someone has changed since is moved aside, not removed. Returns the new names of those.
        """
        self.reserve(files)
        hashes = {
            name: None if name in self._unhashed else sha256(data).hexdigest() for name, data in files.items()
        }
        manifest = json.dumps({"tool": "leverframe", "format": 1, "files": hashes}, indent=2, sort_keys=True)
        staged = {self._manifest: f"{manifest}\n".encode(), **files}
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with _uninterrupted(), tempfile.TemporaryDirectory(prefix=".staging-", dir=self.path) as staging:
                return self._swap(staged, Path(staging))
        except OSError as error:
            name = Path(error.filename2 or error.filename or "").name
            raise InputError.at(
                Place(str(self.path / name if name in staged.keys() | self.written_before() else self.path)),
                "output-unwritable",
                f"The output could not be written: {error.strerror}.",
                "Close any program that has it open, free some space, or choose a folder that you can write to.",
            ) from error

    def _swap(self, files: Mapping[str, bytes], staging: Path) -> list[str]:
        """Each old file is copied aside before any is touched, and put back if a later step fails."""
        new, old = staging / "new", staging / "old"
        new.mkdir()
        old.mkdir()
        for name, data in files.items():
            (new / name).write_bytes(data)
        earlier = {**self.written_before(), self._manifest: None}
        present = [name for name in earlier if os.path.lexists(self.path / name)]
        edited = [
            name for name in present if name != self._manifest and _is_edited(self.path / name, earlier[name])
        ]
        copied = [name for name in present if name not in edited]
        for name in copied:
            shutil.copy2(self.path / name, old / name)
        kept = []
        with ExitStack() as undo:
            for name in edited:
                kept.append(_move_aside(self.path / name, "edited"))
                undo.callback(os.rename, self.path / kept[-1], self.path / name)
            for name in dict.fromkeys([*files, *copied]):
                path = self.path / name
                if name in files:
                    (new / name).replace(path)
                else:
                    path.unlink()
                undo.callback(partial(os.replace, old / name, path) if name in copied else path.unlink)
            undo.pop_all()
        return kept

    def _in_the_way(self, name: str) -> InputError:
        return InputError.at(
            Place(str(self.path / name)),
            "output-in-the-way",
            "The output needs this name, and the file there is not known to be from an earlier run.",
            "Move it away, or choose another output folder.",
        )


def _is_edited(path: Path, digest: str | None) -> bool:
    return (
        path.is_symlink() or not path.is_file() or digest not in (None, sha256(path.read_bytes()).hexdigest())
    )


def _move_aside(path: Path, why: str) -> str:
    spare = (path.with_name(f"{path.name}.{why}-{n}") for n in count(1))
    return path.rename(next(other for other in spare if not os.path.lexists(other))).name


def _is_plain(name: str) -> bool:
    return name not in ("", ".", "..") and Path(name).name == name and "\0" not in name


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Puts Ctrl-C, and a request to terminate, off until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    previous = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    if caught:
        signal.raise_signal(caught[0])
