"""A build's folder, read once, so that the bytes that are checked are the bytes that were hashed."""

from __future__ import annotations

import json
from hashlib import sha256
from pathlib import Path
from typing import Any

from leverframe.common.findings import InputError, Place
from leverframe.recheck.result import RejectedError, require_same, some

#: The latest format of the evidence. Every earlier one must stay readable.
FORMAT = 1
MANIFEST, INDEX, INPUT, OBLIGATIONS = (
    "manifest.json",
    "evidence.json",
    "proved-input.yaml",
    "obligations.smt2",
)
_TIMINGS = "timings.json"


class Folder:
    def __init__(self, path: Path) -> None:
        if not (path / MANIFEST).is_file():
            not_a_folder = "This is a file, not a folder." if path.exists() else "There is no such folder."
            cause = f"There is no {MANIFEST} here." if path.is_dir() else not_a_folder
            raise InputError.at(
                Place(str(path)), "not-a-build", cause, "Name a folder that `leverframe build` wrote."
            )
        self._path = path
        self._files = {MANIFEST: (path / MANIFEST).read_bytes()}

    def verify(self) -> str:
        """Checks every hash. Only then can the other files be read."""
        manifest = self._versioned(MANIFEST)
        if manifest["tool"] != "leverframe":
            raise RejectedError(f"{MANIFEST} is not Leverframe's.")
        hashes = {name: digest for name, digest in manifest["files"].items() if name != _TIMINGS}
        for name in hashes:
            if Path(name).name == name and (self._path / name).is_file():
                self._files[name] = (self._path / name).read_bytes()
        if missing := [name for name in hashes if name not in self._files]:
            raise RejectedError(f"Files are missing: {some(missing)}.")
        if altered := [name for name, digest in hashes.items() if self.sha256(name) != digest]:
            raise RejectedError(f"Files have changed since the build: {some(altered)}.")
        report = self.json("report.json")
        if report["built"] is not True or report["verdict"] != "proved":
            raise RejectedError("The build did not succeed, so the folder holds no proof. See its report.")
        require_same(manifest["files"], report["files"], "Against the report, the files in the manifest")
        self._versioned(INDEX)
        return f"{len(hashes)} files have the hashes in {MANIFEST}."

    def read(self, name: str) -> bytes:
        if name not in self._files:
            raise RejectedError(f"{name} is not in {MANIFEST}.")
        return self._files[name]

    def text(self, name: str) -> str:
        return self.read(name).decode()

    def json(self, name: str) -> Any:
        return json.loads(self.read(name))

    def sha256(self, name: str) -> str:
        return sha256(self.read(name)).hexdigest()

    def _versioned(self, name: str) -> Any:
        content = self.json(name)
        if content["format"] > FORMAT:
            raise InputError.at(
                Place(str(self._path / name)),
                "later-format",
                f"The evidence has format {content['format']}, but this version reads only up to format {FORMAT}.",
                "Upgrade Leverframe.",
            )
        if content["format"] != FORMAT:
            raise RejectedError(f"{name} has no known format.")
        return content
