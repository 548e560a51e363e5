"""The one document in a zip archive of PlanPro or ts2."""

from __future__ import annotations

import io
import zipfile
import zlib
from pathlib import Path

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.files.text import MAX_BYTES, PADDING, ZIP_MARK, find_encoding, open_bytes
from leverframe.common.findings import Place
from leverframe.common.results import Source

_DOCUMENTS = ("content.xml", "simulation.json")
#: Beside the document: a list of contents, the layout of the drawings, and attached files.
_COMPANIONS = ("manifest.xml", "layout.xml", "media", "attachments", "__macosx")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def unpacked(path: Path, problems: Problems) -> tuple[str, Source] | None:
    """None if the file is no archive with such a document. Nothing is written to the disk."""
    with open_bytes(path, problems) as (stream, source):
        if stream.read(len(ZIP_MARK)) != ZIP_MARK:
            return None
        place = Place(str(path))
        try:
            with zipfile.ZipFile(stream) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
                found = [m for m in members if m.filename.rpartition("/")[2].casefold() in _DOCUMENTS]
                if not found or any(
                    member.filename == "mimetype" for member in members
                ):  # OpenDocument has one too
                    return None
                if len(found) > 1 or found[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    message = f"The archive must hold one {shown(found[0].filename)}, stored or deflated."
                    raise problems.fatal(
                        place, "bad-archive", message, "Unpack it, and give the file that is meant."
                    )
                with archive.open(found[0]) as member:
                    content = member.read(MAX_BYTES + 1)
        except _DAMAGE as error:
            message = f"The archive cannot be unpacked: {shown(str(error))}."
            raise problems.fatal(
                place, "bad-archive", message, "Export it again, with no password."
            ) from None
    if len(content) > MAX_BYTES:
        message = f"{shown(found[0].filename)} unpacks to more than {MAX_BYTES:,} bytes, which is the limit."
        raise problems.fatal(
            place, "file-too-large", message, "Check that it is the right file, or export a smaller area."
        )
    others = [
        m.filename
        for m in members
        if m is not found[0] and set(m.filename.casefold().split("/")).isdisjoint(_COMPANIONS)
    ]
    if others:
        problems.warning(place, "unread-content", f"Not read: {listed(map(shown, others))} in the archive.")
    buffer = io.BytesIO(content)
    with io.TextIOWrapper(buffer, find_encoding(buffer, path, problems)) as text:
        return text.read().strip(PADDING), source
