"""Writes a file whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from leverframe.common.findings import InputError, Place


def write_atomically(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Makes the folder if need be. A failure leaves any earlier file as it was."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".leverframe-{os.urandom(6).hex()}.tmp"
    try:
        if path.exists() and not path.is_file():
            _write(path, content)  # a device or a pipe must not be replaced; a folder fails here
            return
        with suppress(FileExistsError):  # a file is in the way, which writing will say better
            target.parent.mkdir(parents=True, exist_ok=True)
        _write(draft, content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError.at(
            Place(str(path)),
            "cannot-write",
            f"The file cannot be written: {error.strerror}.",
            "Choose another path, or close any program that has the file open.",
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _write(path: Path, content: bytes | Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.writelines([content] if isinstance(content, bytes) else content)
