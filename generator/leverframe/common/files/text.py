"""From a path to bytes and from bytes to text, whatever the encoding and the line endings."""

from __future__ import annotations

import codecs
import hashlib
import io
import re
import stat
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from leverframe.common.files.problems import Problems, did_you_mean, shown
from leverframe.common.findings import Place
from leverframe.common.results import Source

MEGABYTE = 1_000_000
MAX_BYTES = 50 * MEGABYTE
SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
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
_ALSO_CALLED = {"gb18030": "GBK", "cp932": "Shift JIS", "cp950": "Big5"}
_WORD_END = re.compile(r'[ \t\r\n,;"]+')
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


def find_encoding(
    stream: BinaryIO,
    path: Path,
    problems: Problems,
    known: Collection[str] = (),
    count_words: Callable[[str], int] = lambda text: 0,
) -> str:
    """An encoding that decodes the whole stream, which is left at its start. A guess gets a warning.

    `known` names, and the expected words that `count_words` finds in a text, help to choose a code page.
    """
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
        sample = _sample(stream)
        ranks = _code_pages(sample, known, count_words)
        guesses = (each for each in ranks if _undecodable_line(stream, each) is None)
        if guess := next(guesses, None):
            message = f"The file is not UTF-8, so it was read as code page {_named(guess)}, which is a guess."
            rivals = (each for each in guesses if ranks[each][:2] == ranks[guess][:2])
            message += _other_reading(sample, guess, rivals)
            fix = "Check the letters on this line, and save the file as UTF-8."
            problems.warning(place, "encoding-guessed", message, fix)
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


def _named(code_page: str) -> str:
    return f"{code_page} ({_ALSO_CALLED[code_page]})" if code_page in _ALSO_CALLED else code_page


def _other_reading(sample: bytes, guess: str, rivals: Iterable[str]) -> str:
    """A sentence with the first word that another code page, which the known names fit as well, reads otherwise."""
    words = _WORD_END.split(sample.decode(guess, "replace"))
    for rival in rivals:
        for ours, theirs in zip(words, _WORD_END.split(sample.decode(rival, "replace")), strict=False):
            if ours != theirs:
                return f" It gives {shown(ours)}, where {_named(rival)} would give {shown(theirs)}."
    return ""


def _code_pages(
    sample: bytes, known: Collection[str], count_words: Callable[[str], int]
) -> dict[str, tuple[int, bool, float]]:
    """The best first, with its rank: by the known words that it yields, then by how much like words the rest is."""
    from charset_normalizer.md import mess_ratio

    names = [name for name in known if not name.isascii()]

    def found(text: str) -> int:
        return sum(name in text for name in names) + count_words(text)

    def rank(code_page: str) -> tuple[int, bool, float]:
        text = sample.decode(code_page, "replace")
        strangeness = _strangeness(text, code_page) + mess_ratio(text[:4096], 1.0)
        return -found(text), code_page in _RARE_CODE_PAGES, strangeness

    ranks = {code_page: rank(code_page) for code_page in (*_CODE_PAGES, *_RARE_CODE_PAGES)}
    as_utf8 = sample.decode("utf-8", "replace")
    is_mostly_utf8 = sum(not char.isascii() for char in as_utf8) > 3 * as_utf8.count("\ufffd")
    if is_mostly_utf8 and -min(ranks.values())[0] <= found(as_utf8):
        return {}  # UTF-8 with some stray bytes: any code page would garble the rest
    return dict(sorted(ranks.items(), key=lambda each: each[1]))


#: What a wrong code page makes: a sign inside a word, a run of accented letters, two scripts in a word,
#: a capital inside a word, or the half-width kana that few people type.
_STRANGE = re.compile(
    r"[¡-¬®¯³´¶-¿×÷‚ƒ†‡ˆ‰‹˜›](?=\w)|[À-ɏ]{3}|[À-Þ][À-ÞĀ-ɏ]|[A-Za-z][\u0370-\u1fff]|[\u0370-\u1fff\u3400-\uffff][a-z]"
    r"|[а-џ][Ѐ-Я]|[Ѐ-џ][¡-¿]|[\uff61-\uff9f]"
)
#: For each double-byte code page, the bytes of its everyday signs. Another's text gives it rare ones.
_EVERYDAY = {
    "gb18030": re.compile(b"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(b"[\x81-\x83\x87-\x98].", re.DOTALL),
    "cp949": re.compile(b"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "cp950": re.compile(b"[\xa1-\xc6].", re.DOTALL),
}


def _strangeness(text: str, code_page: str) -> float:
    signs = [char for char in text[:4096] if not char.isascii()]
    strange = len(_STRANGE.findall(text[:4096]))
    if everyday := _EVERYDAY.get(code_page):
        strange += sum(not everyday.fullmatch(sign.encode(code_page, "replace")) for sign in signs)
    return strange / max(1, len(signs))
