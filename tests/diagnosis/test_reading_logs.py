import codecs
import datetime
import math

import openpyxl
import pytest

from diagnosis.readings import CHAIN, CLEAR, FALSE_FREE, PUBLISHED, TRAIN, run, table, values, write_log
from leverframe.common.files.problems import Problems
from leverframe.common.findings import InputError
from leverframe.diagnosis.cells import OPEN_OHM
from leverframe.diagnosis.log import read_log
from workbooks import Tab, save

#: Rows beyond the first 200 of a CSV file are read another way.
EARLY_OR_LATE = pytest.mark.parametrize("before", [3, 205])


def read(path):
    return list(read_log(path, CHAIN, Problems()))


def errors(path):
    with pytest.raises(InputError) as raised:
        read(path)
    return raised.value.findings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_continental_spreadsheet_with_its_columns_in_any_order(tmp_path, encoding):
    readings = [reading | {"circuit": "Süd"} for reading in [CLEAR, TRAIN, PUBLISHED] * 70]
    header, *rows = (row[::-1] for row in table(readings))
    lines = ["Messprotokoll", "", ";".join(header).upper()]
    lines += [";".join(map(str, row)).replace(".", ",") for row in rows]
    (tmp_path / "log.csv").write_bytes("\r\n".join(lines).encode(encoding))
    got = read(tmp_path / "log.csv")
    assert [(r.circuit, r.values) for r in got] == [("Süd", values(reading)) for reading in readings]
    assert got[-1].row == 213


def test_a_workbook_with_dates_formats_and_numbers_as_text(tmp_path):
    book = openpyxl.Workbook()
    odd = {"time": datetime.datetime(2025, 3, 3, 6, 30), "supply_v": "24,5", "supply_a": None}
    for row in table([CLEAR | odd | {"tx_cable_ohm": 1200}]):
        book.active.append(row)
    book.active["G2"].number_format = "#,##0"
    book.save(tmp_path / "log.xlsx")
    [reading] = read(tmp_path / "log.xlsx")
    assert reading.time == "2025-03-03 06:30:00"
    assert str(reading.values[:5]) == "[24.5, nan, 48.0, 5.0, 1200.0]"
    book.active["C2"] = datetime.date(2025, 5, 24)  # what a spreadsheet makes of 24.5
    book.save(tmp_path / "log.xlsx")
    assert [error.place.cell for error in errors(tmp_path / "log.xlsx")] == ["C2"]


@EARLY_OR_LATE
def test_cells_as_people_type_them(tmp_path, before):
    typed = {
        " 0.002 ": 0.002,
        "0,004": 0.004,
        "3 mΩ": 0.003,
        "2 Ohms": 2,
        "1.5k\u2126": 1500,
        "2E-3": 0.002,
        "1,200.5": 1200.5,
        "1 200": 1200,
        "1.200": 1.2,
        "-0.0001": -0.0001,
        '="0.5"': 0.5,
        "OL": OPEN_OHM,
        "２．５": 2.5,
        "inf": OPEN_OHM,
        "": math.nan,
        " ": math.nan,
        "n/a": math.nan,
        "NaN": math.nan,
        "-": math.nan,
    }
    log = write_log(tmp_path, [CLEAR] * before + [CLEAR | {"tx_cable_ohm": cell} for cell in typed])
    got = [reading.values[CHAIN.position["tx_cable_ohm"]] for reading in read(log)[before:]]
    assert list(map(str, got)) == [str(float(value)) for value in typed.values()]


@EARLY_OR_LATE
def test_every_bad_cell_is_named_by_row_and_column(tmp_path, before):
    bad = ["abc", "1.2.3", "1_0", "1e999", "-999", "1,200", "3 V", "<0.1"]
    found = errors(write_log(tmp_path, [CLEAR] * before + [CLEAR | {"tx_cable_ohm": cell} for cell in bad]))
    for row, (cell, error) in enumerate(zip(bad, found, strict=True), before + 2):
        assert error.place.cell == f"G{row}"
        assert f"`{cell}` in row {row}, column `tx_cable_ohm`" in error.message


@EARLY_OR_LATE
def test_joined_files_blank_rows_and_remarks_are_passed_over(tmp_path, before):
    log = write_log(tmp_path, [CLEAR] * before)
    text = log.read_bytes()
    log.write_bytes(text + b",,\r\n\r\nEnd of shift\r\n" + codecs.BOM_UTF8 + text + b"\x1a")
    assert len(read(log)) == 2 * before


@EARLY_OR_LATE
@pytest.mark.parametrize(
    ("last", "code"),
    [("TC1,9" + ",0,5" * 25, "too-many-cells"), (",9" + ",1" * 25, "bad-cell"), ('"TC1,9,24', "csv-syntax")],
)
def test_a_damaged_row_is_refused(tmp_path, before, last, code):
    log = write_log(tmp_path, [CLEAR] * before)
    log.write_text(log.read_text() + last)
    assert [(error.code, error.place.line) for error in errors(log)] == [(code, before + 2)]


def test_a_row_of_units_and_a_total_are_not_readings(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("circuit,time,tx_v,loop_ohm\n,,(V),ohms\nA,1,48,0.5\nTotal,,48,0.5\n")
    assert [reading.circuit for reading in read(log)] == ["A"]
    log.write_text(log.read_text().replace("ohms", "mohm"))
    assert "D2" in [error.place.cell for error in errors(log)]


def test_headings_with_units_and_a_date_column(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(
        "Track circuit,Date,Time,Supply (V),rail_ohm [Ω],Loop (mΩ)\n007,3/3/25,6:00,24,11,500\n", "utf-8"
    )
    problems = Problems()
    [reading] = read_log(log, CHAIN, problems)
    assert (reading.circuit, reading.time) == ("007", "3/3/25 6:00")
    assert [value for value in reading.values if not math.isnan(value)] == [24, 11]
    assert "Loop (mΩ)" in problems.findings[0].fix


@pytest.mark.parametrize(
    ("text", "code"),
    [("", "no-header"), ("circuit,time\nA,1", "missing-column"), ("circuit,time,tx_v\n", "empty-log")],
)
def test_a_log_with_nothing_to_judge_is_refused(tmp_path, text, code):
    (tmp_path / "log.csv").write_text(text)
    assert [f.code for f in errors(tmp_path / "log.csv") if f.severity == "error"] == [code]


def test_a_bad_cell_does_not_silence_a_false_free(tmp_path):
    result = run("diagnose", write_log(tmp_path, [CLEAR | {"tx_v": "x"}, FALSE_FREE]))
    assert result.exit_code == 2
    assert "log.csv:3: error: DANGER: `TC1` showed clear" in result.stderr.splitlines()[0]


def test_a_reading_beside_the_table_is_not_passed_over(tmp_path):
    row = ["T1", "2025-03-03 06:00", 11, 0.35, "", "T1", "2025-03-04 06:00", 0.5, 0.35]
    path = save(tmp_path / "log.xlsx", "xlsx", Tab([["circuit", "time", "rail_ohm", "relay_a"], row]))
    assert errors(path)[0].place.cell == "F2"
