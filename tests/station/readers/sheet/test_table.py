import datetime

import openpyxl
import pytest

from leverframe.common.findings import InputError
from leverframe.station.design.layout import Lie
from leverframe.station.readers import read_station

LAYOUT = """\
tracks:
  W:       {ends: [boundary, P1]}
  Up Main: {ends: [P1, P2]}
  Süd:     {ends: [P1, P2]}
  010:     {ends: [P2, boundary]}
points:
  P1: {section: T1, toe: W, normal: Up Main, reverse: Süd}
  P2: {section: T2, toe: 010, normal: Up Main, reverse: Süd}
signals:
  1: {from: W, to: P1}
  2: {from: Up Main, to: P2}
routes: table
"""
HEADER = "route;entry;exit;sections;points;conflicts"
BOTH = {"P1": Lie.NORMAL, "P2": Lie.REVERSE}


@pytest.fixture
def read(tmp_path):
    def read(table, layout=LAYOUT, merges=(), encoding="utf-8"):
        if isinstance(table, str):
            (tmp_path / "table").write_text(table, encoding=encoding)
        else:
            book = openpyxl.Workbook()
            for row in [HEADER.split(";"), *table]:
                book.active.append(row)
            for cells in merges:
                book.active.merge_cells(cells)
            book.save(tmp_path / "table")
        (tmp_path / "loop.yaml").write_text(layout, encoding="utf-8")
        return read_station(tmp_path / "loop.yaml")

    return read


def errors(read, *arguments):
    with pytest.raises(InputError) as caught:
        read(*arguments)
    return [(finding.code, finding.place.cell) for finding in caught.value.findings]


@pytest.mark.parametrize(
    "cell",
    [
        *("P1:N, P2:R", "P1=normal; P2 = Reverse", "P1N P2R", "P1, (P2)", "P1 (P2)", "P1: n\nP2: r"),
        *("P1 N P2 R", "P1 normal, P2 reverse,", "P1(N), P2(R)", "P1-N P2-R"),
    ],
)
def test_notations_for_points(read, cell):
    assert read(f'{HEADER}\nR;1;2;T1;"{cell}";').routes["R"].points == BOTH


@pytest.mark.parametrize("cell", ["(P1, P2)", "(P1 P2)", "(P1)(P2)"])
def test_brackets_may_hold_several_reverse_points(read, cell):
    assert read(f"{HEADER}\nR;1;2;T1;{cell};").routes["R"].points == dict.fromkeys(BOTH, Lie.REVERSE)
    assert errors(read, f"{HEADER}\nR;1;2;T1;{cell.replace('P2', 'P9')};")


def test_a_column_for_each_lie_in_any_order_and_case(read):
    station = read(
        "Conflicts,Points Reverse,POINTS_NORMAL,Sections,Exit,Entry,Route\n-,P2,P1,T1,Boundary,1,R"
    )
    route = station.routes["R"]
    assert (route.points, route.conflicts, route.place_of("sections").cell) == (BOTH, (), "D2")
    assert [source.path.name for source in station.sources] == ["loop.yaml", "table"]


@pytest.mark.parametrize(
    "cell", ["T1, Up Main, T2", "T1;Up Main;T2", "T1\r\nUp\xa0Main\nT2", "T1 Up Main T2"]
)
def test_notations_for_lists(read, cell):
    assert read(f'{HEADER}\nR;1;2;"{cell}";;').routes["R"].sections == ("T1", "Up Main", "T2")


@pytest.mark.parametrize(("cell", "approach"), [("", ("W",)), ("none", ()), ("-", ()), ("T2", ("T2",))])
def test_only_a_blank_approach_takes_the_default(read, cell, approach):
    assert read(f"{HEADER};approach\nR;1;2;T1;;;{cell}").routes["R"].approach == approach


def test_the_layouts_names_choose_the_code_page(read):
    station = read(f"{HEADER}\nR;1;2;Süd;;", encoding="cp850")
    assert station.routes["R"].sections == ("Süd",)
    assert [finding.code for finding in station.findings] == ["encoding-guessed"]


def test_ambiguous_cells_are_refused(read):
    names = LAYOUT.replace("section: T1", "section: Up").replace("section: T2", "section: Main")
    assert errors(read, f"{HEADER}\nR;1;2;W Up Main;;", names) == [("ambiguous-name", "D2")]
    assert errors(read, f"{HEADER}\nR;1;2;W;P1R;", LAYOUT.replace("P2", "P1R")) == [("ambiguous-name", "E2")]
    assert errors(read, [["R", 1, 2, 10]], LAYOUT.replace("T1", "10")) == [("ambiguous-name", "D2")]


def test_every_wrong_cell_is_reported(read):
    rows = ["R;1;9;T1, T3;P1:X;Q", "R;;2;T1;P1:N, P1:R;", ";1;2;T1;P1:R, P2;", "S;1;2;T1;;;stray"]
    assert set(errors(read, "\n".join([HEADER, *rows]))) == {
        *(("unknown-name", cell) for cell in ("C2", "D2", "F2")),
        *(("bad-value", cell) for cell in ("E2", "B3", "E3", "E4")),
        *(("duplicate-name", None), ("bad-name", None), ("unknown-column", "G5")),
    }


def test_no_column_or_row_is_dropped_silently(read):
    assert errors(read, f"{HEADER};overlap secions\nR;1;2;T1;;;T2") == [("unknown-column", "G1")]
    assert errors(read, "route;entry;exit;sections;points\nR;1;2;T1;") == [("missing-column", None)]
    assert errors(read, HEADER) == [("empty-table", None)]
    station = read(f"{HEADER};Speed;Remarks\nR;1;2;T1;;;40;new\nChecked in May")
    assert [finding.code for finding in station.findings] == [
        "unknown-column",
        "row-skipped",
        "unread-remark",
    ]


def test_numbers_and_dates_become_the_names_that_they_were(read):
    station = read(
        [[datetime.date(2026, 1, 2), 1, 2, 10, None, "007, 8"], [7, 2, "boundary", "T2"], [8, 1, 2, "W"]]
    )
    assert list(station.routes) == ["1-2", "007", "8"]
    assert station.routes["1-2"].sections == ("010",)
    assert [finding.place.cell for finding in station.findings] == ["A2", "A3", "D2"]
    assert errors(read, [[datetime.date(2026, 5, 6), 1, 2, "W"]]) == [("ambiguous-name", "A2")]


def test_merged_cells_share_an_entry_or_continue_a_route(read):
    rows = [["R", 1, 2, "T1", "P1:N"], [None, None, None, "Up Main", "P2:R"], ["S", None, "boundary", "Süd"]]
    routes = read(rows, merges=["A2:A3", "B2:B4", "C2:C3"]).routes
    assert (routes["R"].sections, routes["R"].points, routes["S"].entry) == (("T1", "Up Main"), BOTH, "1")
