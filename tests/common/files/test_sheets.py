import datetime
import io
import tracemalloc
import zipfile

import openpyxl
import pytest

from leverframe.common.files.headers import Form, headings
from leverframe.common.files.problems import Problems
from leverframe.common.files.sheet_names import KnownNames
from leverframe.common.files.sheet_writing import csv_bytes, xlsx_bytes
from leverframe.common.files.sheets import open_sheet
from leverframe.common.findings import InputError

COLUMNS = headings({"name": ["id"], "value": [], "flank points": [], "flank signals": []})
FORM = Form(COLUMNS, ["name", "value"], lambda leftover: False, is_keyed=True)


def read(path, **options):
    problems = Problems()
    with open_sheet(path, problems, FORM, **options) as sheet:
        rows = [
            (row.place(block.columns["name"]).cell, *map(row.text, block.columns.values()))
            for block in sheet.blocks
            for row in block.rows
        ]
    problems.stop_on_errors()
    return rows


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read(path, **options)
    return caught.value.findings[0]


def saved(tmp_path, content):
    path = tmp_path / "sheet"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook(tmp_path, merges=(), hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for cells in merges:
        sheet.merge_cells(cells)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ('name,value\nA,"1, 2"\n', "A2"),
        ("Name;VALUE\r\nA;1, 2\r\n", "A2"),
        ("id\tvalue\rA\t1, 2", "A2"),
        ("sep=~\nname~value\nA~1, 2\n", "A3"),
        ('"Table 3, rev. B; draft"\n\n;name;value\n;;\n;A;1, 2\n;name;value\n', "B5"),
        ('\ufeff name ,\xa0value\n\xa0A , "1, 2"\n\x1a', "A2"),
    ],
)
def test_untidy_csv_reads_like_tidy(tmp_path, text, cell):
    assert read(saved(tmp_path, text)) == [(cell, "A", "1, 2")]


def test_a_row_is_numbered_by_the_line_where_it_starts(tmp_path):
    assert read(saved(tmp_path, 'name,value\nA,"1\n2"\nB,3\n')) == [("A2", "A", "1\n2"), ("A4", "B", "3")]


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        ('name,value\nA,"1\nB,2\n', "csv-syntax", 2),
        ("\nname,vaule\n", "missing-column", 2),
        ("name,value,ID\n", "duplicate-column", 1),
        ("", "no-header", None),
        (b"PK\x03\x04 cut short", "bad-workbook", None),
        (b"\xd0\xcf\x11\xe0", "bad-workbook", None),
    ],
)
def test_bad_sheets_are_refused(tmp_path, content, code, line):
    finding = refusal(saved(tmp_path, content))
    assert (finding.code, finding.place.line) == (code, line)


def test_a_long_csv_file_is_not_held_in_memory(tmp_path):
    path = saved(tmp_path, "name,value\n" + f"A,{'9' * 1000}\n" * 20_000)
    tracemalloc.start()
    with open_sheet(path, Problems(), FORM) as sheet:
        assert sum(1 for block in sheet.blocks for _ in block.rows) == 20_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 3


def test_merged_cells_and_two_rows_of_headings(tmp_path):
    rows = [["Title"], ["Name", "Value", "Flank"], [None, None, "Points", "Signals"], ["Down line"]]
    path = workbook(
        tmp_path,
        merges=["A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:D4", "B5:B6"],
        hidden=["Old"],
        Cover=[["Revision", "B"]],
        Old=[["name", "value"], ["A", 0]],
        Table=[*rows, ["A", 7, "P1"], ["B", None, None, "S1"]],
    )
    assert read(path) == [("A5", "A", "7", "P1", ""), ("A6", "B", "7", "", "S1")]


def test_every_block_on_every_sheet_is_read_by_its_own_header(tmp_path):
    first = [["name", "value"], ["A", 1], ["Others"], ["value", "name"], [2, "B"]]
    path = workbook(tmp_path, One=first, Two=[[None, "name", "value"], [None, "C", 3]])
    assert read(path) == [("A2", "A", "1"), ("B5", "2", "B"), ("B2", "C", "3")]


@pytest.mark.parametrize("value", ["=A1", "#REF!"])
def test_a_cell_without_a_value_is_not_taken_for_blank(tmp_path, value):
    finding = refusal(workbook(tmp_path, A=[["name", "value"], ["A", value]]))
    assert (finding.code, finding.place.cell) == ("bad-cell", "B2")


def test_a_formula_gives_its_stored_result(tmp_path):
    original = zipfile.ZipFile(workbook(tmp_path, A=[["name", "value"], ["A", "=3+4"]]))
    with zipfile.ZipFile(tmp_path / "calculated.xlsx", "w") as archive:
        for name in original.namelist():
            content = original.read(name).replace(b"<v />", b"<v></v>")
            archive.writestr(name, content.replace(b"<v></v>", b"<v>7</v>"))
    assert read(tmp_path / "calculated.xlsx") == [("A2", "A", "7")]


def test_a_workbook_that_unpacks_hugely_is_refused(tmp_path):
    path = workbook(tmp_path, A=[["name", "value"]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 1_000_000)
    assert refusal(path, max_bytes=50_000).code == "file-too-large"


@pytest.mark.parametrize(
    ("text", "typed", "expected"),
    [
        ("10", None, ["010"]),
        ("0010", None, []),
        ("1.1", 1.1, ["1.10"]),
        ("1,1", None, ["1.10"]),
        ("7", None, ["7"]),
        ("7", 7, ["7", "07"]),
        ("07", 7, ["07"]),
        ("1.00E+05", None, ["1E5"]),
        ("01:30:00", datetime.time(1, 30), ["1:30"]),
        ("01:30", None, ["1:30"]),
        ("2026-04-03 00:00:00", datetime.datetime(2026, 4, 3), ["3-4"]),
        ("03-Apr", None, ["3-4"]),
        ("4-3", None, []),
        ("02-Sep", None, ["SEP2"]),
        ("TRUE", True, ["true"]),
        ("Up\xa0 Main", None, ["Up Main"]),
        ("up main", None, []),
    ],
)
def test_names_are_recovered_from_what_a_spreadsheet_made(text, typed, expected):
    known = KnownNames(["010", "1.10", "7", "07", "1E5", "1:30", "3-4", "SEP2", "true", "Up Main"])
    assert known.meant(text, typed) == expected


def test_written_text_is_never_a_formula_and_reads_back(tmp_path):
    names = ["=1+1", "+A", "-1", "@x", "'=y", '="z"', "'tis", "010", "a\x0bb_x0041_", "#REF!", "Ч1"]
    rows = [["name", "value"], *([name, -1.5] for name in names)]
    as_csv, as_xlsx = csv_bytes(rows), xlsx_bytes(rows, "Table")
    for content in (as_csv, as_xlsx):
        assert [row[1:] for row in read(saved(tmp_path, content))] == [(name, "-1.5") for name in names]
    assert b"\n'=1+1,-1.5" in as_csv
    assert {cell.data_type for cell in openpyxl.load_workbook(io.BytesIO(as_xlsx)).active["A"]} == {"s"}
    archive = zipfile.ZipFile(io.BytesIO(as_xlsx))
    assert {member.date_time[0] for member in archive.infolist()} == {1980}
    assert archive.read("docProps/core.xml").count(b"1980-01-01") == 2
