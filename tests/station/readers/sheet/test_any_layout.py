"""Seeded mixtures: however a table is written it reads back the same, and whatever is added to it is noticed."""

import os
from random import Random

import pytest

from leverframe.common.files.rows import letters
from leverframe.common.findings import InputError
from leverframe.station.readers import read_station
from station.readers.sheet.junction import HEADER, LAYOUT, ROWS, read
from workbooks import BOOKS, Raised, Struck, Tab

RUNS = int(os.environ.get("LEVERFRAME_SHEET_RUNS", 30))
TABLE = {
    "A-B": ("A", "B", "T1 T2 T3", "1:N 3:N", "A-S G-W", "UW"),
    "A-S": ("A", "buffer", "T1 T7 T9 Siding", "1:R 3:R P5:R", "A-B F-W G-W", "UW"),
    "F-W": ("F", "boundary", "T9 T7 DW", "1:N 3:N P5:N", "A-S G-W", ""),
    "G-W": ("G", "boundary", "T9 T7 T1 UW", "1:R 3:R P5:R", "A-B A-S F-W", "Siding"),
    "B-E": ("B", "boundary", "UE", "", "", "T3 T2"),
}
COLUMNS = ("route", "entry", "exit", "sections", "points", "conflicts", "approach")
LANGUAGES = [
    "Route No.|From signal|To|Track circuits clear|Points N / R|Opposing routes|Approach locking",
    "ROUTE|Entry|Exit signal|Tracks|Switches|Conflicts|Approach",
    "Fahrstraße|Startsignal|Ziel|Freimeldeabschnitte|Weichen|Ausschlüsse|Annäherung",
    "Itinéraire|Origine|Destination|Zones libres|Aiguilles|Itinéraires incompatibles|Zone d'approche",
    "Маршрут|Светофор|Конец|Секции|Стрелки|Враждебные маршруты|Участок приближения",
    "Маршрут|Початок|Кінець|Секції|Стрілки|Ворожі маршрути|Ділянка наближення",
    "进路|始端|终端|轨道区段|道岔|敌对进路|接近区段",
    "進路|始点|終点|軌道回路|転てつ器|支障進路|接近鎖錠",
]
LIES = [
    ("{}:N", "{}:R"),
    ("{}", "({})"),
    ("+{}", "-{}"),
    ("{}+", "{}−"),
    ("{}N", "{}R"),
    ("{} normal", "{} reverse"),
]
WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    rows = [
        f"  {name}: {{entry: {entry}, exit: {exit_}, sections: [{sections.replace(' ', ',')}], conflicts: "
        f"[{conflicts.replace(' ', ',')}], points: {{{points.replace(' ', ',').replace(':', ': ')}}}, "
        f"approach: [{approach.replace(' ', ',')}]}}\n"
        for name, (entry, exit_, sections, points, conflicts, approach) in TABLE.items()
    ]
    path = tmp_path_factory.mktemp("yaml") / "station.yaml"
    path.write_text(LAYOUT.replace("routes: table", "routes:") + "".join(rows), encoding="utf-8")
    return read_station(path).routes


def list_cell(random, column, text, is_book):
    terms = text.split()
    if column == "points":
        notation = random.choice(LIES)
        if terms and random.random() < 0.5:
            terms = [f"1/3:{terms[0][-1]}", *terms[2:]]
        terms = [notation[term.endswith("R")].format(term[:-2]) for term in terms]
    elif text == "T1 T2 T3" and random.random() < 0.5:
        terms = [random.choice(["T1-T3", "T1..T3", "T1～T3"])]
    if not terms:
        return random.choice(["none", "-", "无", *[""] * (column != "approach")])
    between, chance = random.choice([", ", ";", " ", "\n", "、"]), random.random()
    text = between.join(terms)
    if chance < 0.1:
        return text.translate(WIDE)
    if chance < 0.2:
        return text + random.choice("*†²")
    if chance < 0.4 and is_book:
        return random.choice([[Struck(terms[-1] + between), text], [text, Raised("1")]])
    return text


def block(random, names, is_book):
    """Its rows. Each column is a list, or a matrix with its heading above the names."""
    headings = dict(zip(COLUMNS, random.choice(LANGUAGES).split("|"), strict=True))
    values = [dict(zip(COLUMNS, (name, *TABLE[name]), strict=True)) for name in names]
    order = random.sample(COLUMNS, len(COLUMNS))
    matrices = [column for column in ("sections", "points", "conflicts") if random.random() < 0.2]
    columns = []
    for column in order:
        if column in matrices:
            every = {
                term.partition(":")[0]
                for row in TABLE.values()
                for term in row[COLUMNS.index(column) - 1].split()
            }
            marks = random.choice([("N", "R", "x"), ("+", "−", "●")])
            for number, name in enumerate(sorted(every)):
                terms = dict(zip((f"{name}:N", f"{name}:R", name), marks, strict=True))
                cells = [next((terms[t] for t in row[column].split() if t in terms), "") for row in values]
                columns.append(["" if number else headings[column], name, *cells])
            continue
        cells = [
            row[column] if column in COLUMNS[:3] else list_cell(random, column, row[column], is_book)
            for row in values
        ]
        for n in range(1, len(values)):
            if (
                values[n][column] == values[n - 1][column] != ""
                and isinstance(cells[n - 1], str)
                and random.random() < 0.5
            ):
                cells[n] = random.choice(['"', "〃", "ditto"])
        columns.append([headings[column], *[""] * bool(matrices), *cells])
    if random.random() < 0.3:
        columns.append(
            [random.choice(["Remarks", "Speed"]), *[""] * bool(matrices), *["40 km/h"] * len(names)]
        )
    rows = [list(row) for row in zip(*columns, strict=True)]
    if is_book and random.random() < 0.3:
        rows.append([Struck(cell) for cell in rows[-1] if cell and isinstance(cell, str)])
    title = random.choice([[], [["Control table"]], [["Issue 3", "", "2026"], []]])
    margin = [""] * random.randrange(2)
    return [[*margin, *row] for row in (*title, *rows, *[[]] * random.randrange(2))]


@pytest.mark.parametrize("kind", ["csv", *BOOKS])
def test_any_mixture_of_layouts_and_notations_reads_back_the_same(tmp_path, expected, kind):
    for seed in range(RUNS):
        random, names, tabs = Random(f"{kind}{seed}"), list(TABLE), []
        while names:
            if not tabs or random.random() < 0.5:
                tabs.append(Tab([], f"Page {len(tabs) + 1}"))
            count = random.randint(1, len(names))
            tabs[-1].rows += block(random, names[:count], kind != "csv")
            names = names[count:]
        try:
            assert read(tmp_path, *tabs, kind=kind).routes == expected, (seed, tabs)
        except InputError as error:
            pytest.fail(f"seed {seed}: {error}\n{tabs}")


@pytest.mark.parametrize("kind", ["csv", *BOOKS])
def test_any_added_cell_is_used_or_named(tmp_path, kind):
    rows = [[], [], [*HEADER, "", "Via", "Notes"], *ROWS[:2], [], HEADER[::-1], ROWS[2][::-1], [], []]
    before = read(tmp_path, rows, kind=kind)
    assert not before.findings
    for seed in range(RUNS):
        random = Random(f"{kind}{seed}")
        tabs = [Tab([[*row, *[""] * (11 - len(row))] for row in rows])]
        if kind != "csv":
            tabs.append(Tab([[""] * 11 for _ in rows], "Other", hidden=random.random() < 0.5))
        tab = random.choice([tabs[0], *tabs])
        row, column = random.choice(
            [(r, c) for r in range(len(rows)) for c in range(11) if not tab.rows[r][c]]
        )
        text = random.choice(["zebra", "T7", "G", "P5:R", "A-B", "7", "x", "*"])
        if kind in ("xlsx", "ods") and random.random() < 0.2:
            tab.comments[row, column] = text
        else:
            tab.rows[row][column] = Struck(text) if kind != "csv" and random.random() < 0.2 else text
        try:
            after = read(tmp_path, *tabs, kind=kind)
        except InputError:
            continue
        named = [each for each in after.findings if each.names_unread_input or each.code == "row-continued"]
        cell = f"{letters(column)}{row + 1}"
        is_named = any(f"`{text}`" in each.message or each.place.cell in (cell, None) for each in named)
        assert after.routes != before.routes or is_named, (seed, cell, text, after.findings)
