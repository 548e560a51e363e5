"""From a path to bytes and from bytes to text, whatever the encoding and the line endings."""

from __future__ import annotations

import codecs
import hashlib
import io
import re
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from leverframe.common.files.problems import Problems, did_you_mean
from leverframe.common.findings import Place
from leverframe.common.results import Source

MEGABYTE = 1_000_000
MAX_BYTES = 50 * MEGABYTE
SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
ZIP_MARK = b"PK\x03\x04"
_CHUNK_BYTES = 1 << 20
_SAMPLE_BYTES = 1 << 16

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
#: The likeliest first.
_CODE_PAGES = (
    *("cp1252", "cp1251", "cp1250", "cp1253", "cp1254", "cp1257", "cp1255", "cp1256"),
    *("cp932", "gb18030", "cp949", "cp950"),
)
#: Too like the others to be told from them, except by a name that is expected.
_RARE_CODE_PAGES = ("cp850", "cp437", "cp852", "cp866", "koi8-r", "mac-roman", "iso8859-2", "iso8859-15")
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]{1,40})")
_CONTROL_BYTE = re.compile(rb"[\x00-\x08]")
#: A byte-order mark, and the end-of-file mark of DOS.
PADDING = "\ufeff\x1a"


@contextmanager
def open_bytes(
    path: Path, problems: Problems, max_bytes: int = MAX_BYTES
) -> Iterator[tuple[BinaryIO, Source]]:
    """An ordinary file of a size within the limit, at its start, with its hash."""
    place = Place(str(path))
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise problems.fatal(place, "not-a-file", f"This is {what}, not a file.", "Name a saved file.")
        if status.st_size > max_bytes:
            raise problems.fatal(
                place,
                "file-too-large",
                f"The file has {status.st_size:,} bytes; the limit is {max_bytes:,}.",
                "Check that it is the right file, or split it.",
            )
        stream = path.open("rb")
    except (FileNotFoundError, NotADirectoryError, ValueError):
        fix = near_miss(path) or "Check the path."
        raise problems.fatal(place, "file-missing", "There is no such file.", fix) from None
    except OSError as error:
        raise problems.fatal(
            place,
            "file-unreadable",
            f"The file cannot be read: {error.strerror}.",
            "Check its permissions, and close any program that locks it.",
        ) from None
    with stream:
        source = Source(path, hashlib.file_digest(stream, "sha256").hexdigest())
        stream.seek(0)
        yield stream, source


def read_text(
    path: Path, problems: Problems, *, known: Collection[str] = (), max_bytes: int = MAX_BYTES
) -> tuple[str, Source]:
    """A file's text, with every line ending as a line feed. `known` names help to choose a code page."""
    with open_bytes(path, problems, max_bytes) as (stream, source):
        encoding = find_encoding(stream, path, problems, known)
        with io.TextIOWrapper(stream, encoding) as text:
            return text.read().strip(PADDING), source


def find_encoding(stream: BinaryIO, path: Path, problems: Problems, known: Collection[str] = ()) -> str:
    """An encoding that decodes the whole stream, which is left at its start. A guess gets a warning."""
    head = stream.read(4096)
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None) or _unmarked_utf16(head)
    if head.startswith(ZIP_MARK):
        raise problems.fatal(
            Place(str(path)),
            "not-text",
            "This is a workbook or a zip archive, but a text file is needed here.",
            "Check that it is the right file. Unpack an archive first.",
        )
    if not marked and _is_binary(head):
        raise problems.fatal(
            Place(str(path)),
            "not-text",
            "This is not a text file.",
            "Check that it is the right file. Save a document or an old workbook as text, CSV or xlsx.",
        )
    line = _undecodable_line(stream, marked or "utf-8")
    if line is None:
        return marked or "utf-8"
    place = Place(str(path), line)
    if not marked:
        declared = _declared(head)
        if declared and _undecodable_line(stream, declared) is None:
            return declared
        for guess in _code_pages(_sample(stream), known):
            if _undecodable_line(stream, guess) is None:
                problems.warning(
                    place,
                    "encoding-guessed",
                    f"The file is not UTF-8, so it was read as code page {guess}, which is a guess.",
                    "Check the letters on this line, and save the file as UTF-8.",
                )
                return guess
    raise problems.fatal(
        place,
        "bad-encoding",
        f"This line is not valid {(marked or 'utf-8').upper()}: the file is damaged, or mixes encodings.",
        "Retype the line, and save the file as UTF-8.",
    )


def near_miss(path: Path) -> str:
    """A question that names a file with a like name, if there is one. A shared ending is not enough."""
    try:
        others = list(path.parent.iterdir())
    except (OSError, ValueError):
        return ""
    alike = [each for each in others if each.stem == path.name or did_you_mean(path.stem, [each.stem])]
    return did_you_mean(path.name, [each.name for each in alike])


def _is_binary(head: bytes) -> bool:
    return b"\0" in head or head.startswith(b"%PDF") or len(_CONTROL_BYTE.findall(head)) > 2 + len(head) / 50


def _unmarked_utf16(head: bytes) -> str | None:
    """Digits, punctuation and Latin letters have a zero byte, always on the same side."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 8 <= len(head) or min(even, odd) * 10 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _declared(head: bytes) -> str | None:
    """The encoding in an XML declaration, if the declaration itself can be in it."""
    match = _XML_DECLARATION.match(head)
    try:
        return match[1].decode() if match and b"<?xml".decode(match[1].decode()) == "<?xml" else None
    except (LookupError, ValueError):
        return None


def _undecodable_line(stream: BinaryIO, encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    stream.seek(0)
    try:
        while chunk := stream.read(_CHUNK_BYTES):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].decode(encoding, "replace").count("\n")
    finally:
        stream.seek(0)
    return None


def _sample(stream: BinaryIO) -> bytes:
    """The first different lines that are not plain ASCII."""
    lines: dict[bytes, None] = {}
    size = 0
    while size < _SAMPLE_BYTES and (line := stream.readline(_CHUNK_BYTES)):
        if not line.isascii() and line not in lines:
            lines[line] = None
            size += len(line)
    return b"".join(lines)


def _code_pages(sample: bytes, known: Collection[str]) -> list[str]:
    """The best first: by the known names that it yields, then by how much like words the text looks."""
    from charset_normalizer.md import mess_ratio

    as_utf8 = sample.decode("utf-8", "replace")
    if sum(not char.isascii() for char in as_utf8) > 3 * as_utf8.count("\ufffd"):
        return []  # UTF-8 with some stray bytes: any code page would garble the rest
    names = [name for name in known if not name.isascii()]

    def rank(code_page: str) -> tuple[int, bool, float]:
        text = sample.decode(code_page, "replace")
        found = sum(name in text for name in names)
        return -found, code_page in _RARE_CODE_PAGES, _strangeness(text) + mess_ratio(text[:4096], 1.0)

    return sorted((*_CODE_PAGES, *_RARE_CODE_PAGES), key=rank)


#: What a wrong code page makes: a sign inside a word, a run of accented letters, or two scripts in a word.
_STRANGE = re.compile(
    r"[¡-¬®¯³´¶-¿×÷‚ƒ†‡ˆ‰‹˜›](?=\w)|[À-ɏ]{3}|[A-Za-z][\u0370-\u1fff\u3000-\uffff]|[\u0370-\u1fff\u3000-\uffff][a-z]"
)


def _strangeness(text: str) -> float:
    return len(_STRANGE.findall(text)) / max(1, sum(not char.isascii() for char in text))
