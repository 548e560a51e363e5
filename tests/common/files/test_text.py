import codecs
import hashlib

import pytest

from leverframe.common.files.output import write_atomically
from leverframe.common.files.problems import MAX_ERRORS, Problems
from leverframe.common.files.text import read_text
from leverframe.common.files.xml_tree import parse_xml
from leverframe.common.findings import InputError, Place


def read(tmp_path, content, **options):
    path = tmp_path / "file.txt"
    path.write_bytes(content)
    problems = Problems()
    text, source = read_text(path, problems, **options)
    assert source.sha256 == hashlib.sha256(content).hexdigest()
    return text, problems.findings


def refusal(action, *arguments, **options):
    with pytest.raises(InputError) as caught:
        action(*arguments, **options)
    return caught.value.findings[-1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_unicode_and_line_endings_read_alike_without_a_warning(tmp_path, encoding, ending):
    text = "name: Süd\nsignal: Ч1\n"
    assert read(tmp_path, text.replace("\n", ending).encode(encoding)) == (text, ())


@pytest.mark.parametrize(
    ("words", "code_page"),
    [
        ("Weiche Süd", "cp1252"),
        ("20 °C, 3 µs", "cp1252"),
        ("Ч1", "cp1251"),
        ("Станция Южная", "cp1251"),
        ("Łódź Główna", "cp1250"),
        ("東京駅", "cp932"),
    ],
)
def test_a_code_page_is_guessed_aloud(tmp_path, words, code_page):
    text, (finding,) = read(tmp_path, f"format: 1\nname: {words}\n".encode(code_page))
    assert words in text
    assert (finding.code, finding.severity, finding.place.line) == ("encoding-guessed", "warning", 2)
    assert code_page in finding.message


def test_known_names_choose_the_code_page(tmp_path):
    assert read(tmp_path, "Süd,Ø1".encode("cp850"), known=["Süd", "Ø1"])[0] == "Süd,Ø1"


def test_a_declared_xml_encoding_is_no_guess(tmp_path):
    text = '<?xml version="1.0" encoding="KOI8-R"?><a id="Ч1"/>'
    assert read(tmp_path, text.encode("koi8-r")) == (text, ())


def test_unusable_files_are_refused_with_the_cause(tmp_path):
    assert refusal(read, tmp_path, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").code == "not-text"
    assert refusal(read, tmp_path, b"x" * 11, max_bytes=10).code == "file-too-large"
    assert refusal(read, tmp_path, codecs.BOM_UTF8 + b"a\nb\xe4\n").place.line == 2
    assert refusal(read, tmp_path, "Süd, Süd\nSüd".encode() + b"\xe4").code == "bad-encoding"
    assert refusal(read_text, tmp_path, Problems()).code == "not-a-file"
    assert refusal(read_text, tmp_path / "fiel.txt", Problems()).fix == "Did you mean `file.txt`?"


def test_reading_stops_after_many_errors():
    problems = Problems()
    for line in range(1, MAX_ERRORS):
        problems.error(Place("f", line), "bad-value", "Bad.", "")
    assert refusal(problems.error, Place("f"), "bad-value", "Bad.", "").code == "too-many-errors"


def test_writing_replaces_a_file_and_leaves_nothing_else(tmp_path):
    path = tmp_path / "new" / "a.txt"
    write_atomically(path, b"one")
    write_atomically(path, b"two")
    assert refusal(write_atomically, path / "below", b"").code == "cannot-write"
    assert refusal(write_atomically, path.parent, b"").code == "cannot-write"
    assert [(each.name, each.read_bytes()) for each in path.parent.iterdir()] == [("a.txt", b"two")]


def test_xml_tags_have_local_names_and_true_lines():
    root = parse_xml(
        '\n  <?xml version="1.0"?>\n<r:a xmlns:r="x">\n<r:b id="1 &amp; 2"/></r:a>', "f", Problems()
    )
    assert [(tag.name, tag.place.line) for tag in root.walk()] == [("a", 3), ("b", 4)]
    assert root.first("b").get("id") == "1 & 2"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('<!DOCTYPE a [<!ENTITY x "y">]><a id="&x;"/>', "xml-entity"),
        ('<!DOCTYPE a SYSTEM "a.dtd"><a id="&x;"/>', "xml-entity"),
        ("<a>" * 200, "xml-too-large"),
        ("<a><b></a>", "xml-syntax"),
    ],
)
def test_bad_xml_is_refused(text, code):
    assert refusal(parse_xml, text, "f", Problems()).code == code
