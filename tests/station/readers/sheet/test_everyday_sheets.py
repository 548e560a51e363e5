"""Sheets as people and programs write them, and the asides that must stop a proof."""

import pytest

from station.readers.sheet.junction import HEADER, ROWS, read, refused, table_with
from workbooks import Tab

TABLE = [HEADER, *ROWS]
BARE = [row[:5] for row in TABLE]
SQUARE = [["", "A-B", "A-S", "F-W"], ["A-B", "", "x"], ["A-S", "x", "", "x"], ["F-W", "", "x"]]


def with_lies(*first):
    cells = [("Point", "Position"), first, ("1 3 P5", "R R R"), ("P5\n1\n3", "normal\nnormal\nnormal")]
    return [[*row[:4], *both, row[5]] for row, both in zip(TABLE, cells, strict=True)]


@pytest.mark.parametrize(
    "tabs",
    [
        *(
            [table_with("Sections", text)]
            for text in (
                "T1/T2/T3",
                "T1 > T2 > T3",
                "T1, T2 and T3.",
                "T1 + T2 & T3",
                "['T1', 'T2', 'T3']",
                "- T1\n- T2\n- T3",
            )
        ),
        *(
            [table_with("Points", text)]
            for text in ("N: 1, 3", "1[N], 3.N", "1 -> N; 3→N", "{'1': 'N', '3': 'N'}")
        ),
        [with_lies("1, 3", "N, N")],
        [BARE, Tab(SQUARE, "Conflicts")],
        [[*BARE, [], *SQUARE]],
        [[[f"{number}. {heading}" for number, heading in enumerate(HEADER, 1)], *ROWS]],
        [[["Rte", "Entry point", "Up to", "Axle counters", "Points called", "Locks out"], *ROWS]],
        [[HEADER, ["", "(signal)", "(signal)", "(running order)", "(N/R)"], *ROWS]],
        [[HEADER, ["---"] * 6, *ROWS]],
        [[*TABLE, [], ["Prepared by", "J Smith", "Date", "2024-01-01"]]],
        [[*TABLE, [], ["Key"], ["N", "Normal"], ["R", "Reverse"], ["Points in brackets are reverse"]]],
        [TABLE, Tab([["Signal", "Track"], ["A", "UW"], ["F", "DE"]], "Signals")],
        [TABLE, Tab([["B", "2021", "F-W deleted from A-B"]], "Revisions")],
        [table_with("Remarks", "A train to Siding, not for freight")],
        [table_with("In use", "yes")],
    ],
)
def test_it_is_read_as_the_plain_table(tmp_path, tabs):
    assert read(tmp_path, *tabs, kind="xlsx").routes == read(tmp_path, TABLE).routes


def test_a_lie_in_a_column_of_its_own_is_the_points(tmp_path):
    assert read(tmp_path, with_lies("1, 3", "R, N")).routes["A-B"].points == {"1": "reverse", "3": "normal"}
    [error] = refused(tmp_path, with_lies("1, 3", "R"))
    assert "2 points, and 1 lie" in error.message


@pytest.mark.parametrize(
    "tabs",
    [
        [table_with("Stilling", "R")],
        [table_with("Active", "no")],
        [table_with("Permissive", "yes")],
        [table_with("Remarks", "calling-on")],
        [table_with("Remarks", "T3 may be occupied")],
        [table_with("Remarks", "A-S nur nachts")],
        [Tab(TABLE, comments={(1, 4): "should be P5:R"})],
        [[*table_with("Conflicts", "A-S*"), [], ["* by day only"]]],
        [[*TABLE, [], ["Points in brackets are normal"]]],
        [[*TABLE, [], ["+ = reverse, - = normal"]]],
        [TABLE, Tab([["Delete A-S from the conflicts of A-B"]], "Amendments")],
        [BARE, Tab(SQUARE, "Compatible routes")],
        [[*BARE, [], ["Routes that may be set together"], *SQUARE]],
        [[*TABLE, [], ["Up goods", "X1", "X2", "Y1"]]],
        [table_with("Conflicts", "A-S+")],
        [table_with("Points", "1 & 3:N")],
    ],
)
def test_it_is_refused(tmp_path, tabs):
    assert refused(tmp_path, *tabs, kind="xlsx")


def test_a_table_on_its_side_and_a_letter_of_another_alphabet_are_told_as_such(tmp_path):
    assert "Transpose" in refused(tmp_path, [list(column) for column in zip(*TABLE, strict=True)])[0].fix
    assert "Cyrillic" in refused(tmp_path, table_with("Sections", "\u04221"))[0].fix
