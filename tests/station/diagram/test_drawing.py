"""Track diagrams of real, random and awkward layouts."""

import itertools
import json
import math
import os
import random
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import leverframe
from drawings import (
    check,
    passes_through,
    segments,
    tips,
)
from leverframe.station.design.layout import (
    PORTS,
    Element,
    End,
    Joint,
    Kind,
    Layout,
    LevelCrossing,
    Port,
    Signal,
)
from leverframe.station.diagram import draw, draw_strips
from leverframe.station.diagram.drawing import strips_of
from leverframe.station.diagram.figure import Mark
from leverframe.station.diagram.geometry import Box
from leverframe.station.diagram.labels import cover
from leverframe.station.diagram.solving import Spacing
from support import TABLES, run_cli, sample

LOOP = TABLES / "passing-loop.yaml"
SAMPLES = [
    "stations/yard-4.yaml",
    "stations/metro.yaml",
    "real/robustrails/mini.xml",
    "real/swtbahn/lite/config.bahn",
    "real/swtbahn/full/config.bahn",
    "real/railml2/asker.railml",
    "real/railml2/eidsvoll.railml",
    "real/railml3/railML_SimpleExample_v11_railML3-1_04.xml",
    "real/ts2/drain.json",
    "real/ts2/liverpool-st.json",
]
DIAGRAMS = ["real/ts2/drain.json", "real/ts2/liverpool-st.json", "real/ts2/paris-montparnasse.json"]
#: A synthetic signaller's diagram of the passing loop, with the loop above the main line.
DRAWN = {
    "West": [(0, 0), (100, 0)],
    "P1": [(100, 0)],
    "Main": [(100, 0), (400, 0)],
    "Loop": [(100, 0), (130, 30), (370, 30), (400, 0)],
    "P2": [(400, 0)],
    "East": [(400, 0), (500, 0)],
}


def tangle(seed, sizes=(1, 14)):
    """Elements of every kind, joined at random: rings, reversing loops, flyovers and parts that stand alone."""
    chance = random.Random(seed)
    choices = [Kind.TRACK] * 10 + [Kind.POINT] * 5 + list(Kind)
    kinds = {f"E{n}": chance.choice(choices) for n in range(chance.randint(*sizes))}
    sections = {name: f"T{chance.randrange(2 * len(kinds))}" for name in kinds}
    ports = [Port(name, port) for name, kind in kinds.items() for port in PORTS[kind]]
    chance.shuffle(ports)
    links = {}
    while ports:
        port = ports.pop()
        links[port] = ports.pop() if ports and chance.random() < 0.75 else chance.choice(list(End))
        links[links[port]] = port
    elements = {
        name: Element(name, kind, sections[name], {port: links[name, port] for port in PORTS[kind]})
        for name, kind in kinds.items()
    }
    bare = Layout(elements, {})
    joints = dict.fromkeys(
        joint
        for port in links
        if isinstance(port, Port) and bare.section_of(port) != bare.section_of(links[port])
        for joint in (Joint(port, links[port]), Joint(links[port], port))
    )
    names = (f"S{'W' * chance.randrange(5)}{n}" for n in itertools.count())
    signals = [Signal(next(names), joint) for joint in joints if chance.random() < 0.25]
    roads = {f"LC{name}": LevelCrossing(f"LC{name}", name) for name in bare.sections if chance.random() < 0.1}
    return Layout(elements, {signal.name: signal for signal in signals}, roads)


def written(tmp_path, text):
    path = tmp_path / "station.yaml"
    path.write_text(f"format: 1\n{text}", encoding="utf-8")
    return leverframe.load(path).layout


def with_coordinates(layout, lines, moved=lambda x, y: (x, y)):
    def placed(element):
        line = [moved(*at) for at in lines.get(element.name, ())]
        ends = line[:1] * 3 if len(line) == 1 else line[:1] + line[-1:]
        return replace(
            element, drawn=dict(zip(PORTS[element.kind], ends, strict=False)), bends=tuple(line[1:-1])
        )

    return replace(layout, elements={name: placed(each) for name, each in layout.elements.items()})


def line_of_stations(stations, loops, blocks, name="T"):
    """A single line. Each station has its loops beside the main line, and so many sections lead to it."""
    tracks, points, last = {}, {}, "boundary"
    for s in range(stations + 1):
        plain = [f"Open{s}.{n}" for n in range(blocks)]
        east, west = ([f"{side}{s}.{n}" for n in range(loops)] for side in "EW")
        chain = [last, *plain, west[0] if s < stations else "boundary"]
        tracks |= {b: {"ends": [a, c]} for a, b, c in zip(chain, chain[1:], chain[2:], strict=False)}
        if s < stations:
            roads = [f"{name}{s}.{n}" for n in range(loops + 1)]
            tracks |= {
                road: {"ends": [west[min(n, loops - 1)], east[min(n, loops - 1)]]}
                for n, road in enumerate(roads)
            }
            for fan, outer in ((west, plain[-1]), (east, f"Open{s + 1}.0")):
                ladder = [outer, *fan, roads[-1]]
                points |= {
                    p: {"toe": ladder[n], "normal": roads[n], "reverse": ladder[n + 2]}
                    for n, p in enumerate(fan)
                }
        last = east[0]
    return f"tracks: {json.dumps(tracks)}\npoints: {json.dumps(points)}\n"


@pytest.mark.parametrize("name", SAMPLES)
def test_samples_without_coordinates_are_drawn_whole_and_without_overlaps(name):
    check(with_coordinates(leverframe.load(sample(name)).layout, {}))


@pytest.mark.parametrize("seed", range(30))
def test_tangles_are_drawn_whole_and_without_overlaps(seed):
    check(tangle(seed))


def test_an_end_is_not_drawn_out_across_a_slant():
    layout, chance = tangle(39, (15, 90)), random.Random(39)
    elements = {
        name: replace(each, position=(chance.random() * 9, chance.randrange(6)))
        if chance.random() < 0.6
        else each
        for name, each in layout.elements.items()
    }
    check(replace(layout, elements=elements))


def test_the_main_line_is_straight_and_the_loop_is_beside_it():
    at = tips(check(leverframe.load(LOOP).layout))
    assert len({at[name, port][1].y for name in ("West", "Main", "East") for port in "12"}) == 1
    assert at["Loop", "1"][1].y == at["Loop", "2"][1].y != at["Main", "1"][1].y
    assert at["West", "1"][1].x < at["Main", "1"][1].x < at["East", "1"][1].x


def test_a_long_double_line_is_folded_and_stays_two_lines():
    strips = strips_of(leverframe.load(sample("stations/metro.yaml")).layout)
    assert len(strips) > 4
    for strip in strips:
        assert strip.width < 1300
        assert len({a.y for _, a, b in segments(strip) if a.y == b.y}) == 2


@pytest.mark.parametrize(("stations", "loops", "blocks"), [(6, 1, 5), (5, 2, 3), (3, 3, 14)])
def test_a_line_is_folded_only_between_its_stations(tmp_path, stations, loops, blocks):
    strips = check(
        written(tmp_path, line_of_stations(stations, loops, blocks, "A platform with a long name "))
    )
    assert len(strips) > 1
    for strip in strips:
        folds = [symbol.at for symbol in strip.figure.symbols if symbol.mark is Mark.FOLD]
        cut = [rail.element for rail in strip.figure.rails if {rail.line[0], rail.line[-1]} & set(folds)]
        assert cut and all(name.startswith("Open") for name in cut)


def test_one_station_is_never_cut(tmp_path):
    (strip,) = check(written(tmp_path, line_of_stations(1, 9, 4)))
    assert strip.width > 1700


@pytest.mark.parametrize("name", DIAGRAMS)
def test_a_signallers_diagram_keeps_the_order_of_its_points_and_no_name_overlaps(name):
    layout = leverframe.load(sample(name)).layout
    strips = check(layout, traced=True)
    centres = {caption.element: caption.at for caption in strips[0].figure.captions}
    points = [(each.drawn["toe"], centres[name]) for name, each in layout.points.items() if name in centres]
    assert len(strips) == 1
    for ((x, y), at), ((u, v), other) in itertools.combinations(points, 2):
        assert (x < u, y < v) == (at.x < other.x - 0.01, at.y > other.y + 0.01)


@pytest.mark.parametrize("unit", [1e-5, 1, 4e6])
@pytest.mark.parametrize("left_out", ["", "Main"])
def test_a_diagram_is_traced_in_any_unit(unit, left_out):
    lines = {name: line for name, line in DRAWN.items() if name != left_out}
    layout = with_coordinates(leverframe.load(LOOP).layout, lines, lambda x, y: (-x * unit, y * unit))
    (strip,) = check(layout, traced=True)
    at = tips([strip])
    assert at["East", "1"][1].x < at["Main", "1"][1].x < at["West", "2"][1].x
    slants = [(b.x - a.x) / (b.y - a.y) for rail, a, b in segments(strip) if abs(a.y - b.y) > 5]
    assert slants and all(abs(slope) == pytest.approx(1, abs=0.02) for slope in slants)
    assert min(a.y for _, a, _ in segments(strip)) == pytest.approx(at["Main", "1"][1].y - 56)


@pytest.mark.parametrize("bearing", [0, 25, 100, 170, 260])
@pytest.mark.parametrize("hand", [1, -1])
def test_a_map_is_straightened_and_keeps_each_loop_on_its_own_side(bearing, hand):
    def on_a_curve(x, y):
        angle, radius = math.radians(bearing) + (x - 250) / 1000, 4000 - hand * y / 6
        return 4_500_000 + radius * math.sin(angle), 5_600_000 - radius * math.cos(angle)

    lines = {**DRAWN, "Main": [(100, 0), (130, 0), (370, 0), (400, 0)]}
    at = tips(check(with_coordinates(leverframe.load(LOOP).layout, lines, on_a_curve)))
    assert len({at[name, port][1].y for name in ("West", "Main", "East") for port in "12"}) == 1
    rightward = at["East", "1"][1].x > at["West", "1"][1].x
    assert rightward == (bearing < 135)
    assert (at["Loop", "1"][1].y < at["Main", "1"][1].y) == (rightward == (hand > 0))


def test_on_a_map_the_leg_that_runs_straight_is_drawn_straight_whichever_is_normal():
    lines = {**DRAWN, "Main": DRAWN["Loop"], "Loop": DRAWN["Main"]}
    at = tips(check(with_coordinates(leverframe.load(LOOP).layout, lines, lambda x, y: (x, y / 8))))
    assert at["Main", "1"][1].y < at["Loop", "1"][1].y == at["West", "1"][1].y == at["East", "1"][1].y


@pytest.mark.parametrize(
    "name", ["real/planpro/p-hausen-1.9.ppxml", "real/railjson/small_infra.json", "real/railml2/asker.railml"]
)
def test_a_real_map_becomes_a_scheme_plan_of_readable_size(name):
    strips = check(leverframe.load(sample(name)).layout)
    assert max(strip.height for strip in strips) < 800


def test_a_double_slip_of_four_points_is_drawn_as_one_slip(tmp_path):
    text = """
tracks:
  W1: {ends: [boundary, A1]}
  W2: {ends: [boundary, A2]}
  E1: {ends: [B1, boundary]}
  E2: {ends: [B2, boundary]}
  Curve: {section: Slip, ends: [A1, B2]}
points:
  A1: {section: Slip, toe: W1, normal: B1, reverse: Curve}
  A2: {section: Slip, toe: W2, normal: B2, reverse: B1}
  B1: {section: Slip, toe: E1, normal: A1, reverse: A2}
  B2: {section: Slip, toe: E2, normal: A2, reverse: Curve}
signals:
  S: {from: W1, to: A1}
"""
    (strip,) = check(written(tmp_path, text))
    ways = [rail for rail in strip.figure.rails if rail.lie]
    box = Box.around([point for rail in ways for point in rail.line])
    assert len(ways) == 8 and box.right - box.left < 40 and box.bottom - box.top < 30


@pytest.mark.parametrize("seed", range(20))
def test_any_coordinates_give_a_whole_drawing(seed):
    layout, chance = tangle(seed), random.Random(seed)
    spots = [(chance.randrange(4) * 100, chance.randrange(3) * 60) for _ in range(9)]
    lines = {name: chance.choices(spots, k=4) for name in layout.elements if chance.random() < 0.95}
    elements = {
        name: replace(each, drawn=dict(zip(each.links, lines.get(name, ()), strict=False)))
        for name, each in layout.elements.items()
    }
    check(replace(layout, elements=elements), traced=True)


@pytest.mark.parametrize("joined", [False, True])
def test_a_road_over_two_tracks_is_one_road(tmp_path, joined):
    up, down = ("P1", "P2") if joined else ("boundary", "boundary")
    text = f"""
tracks:
  UW: {{ends: [{up}, UX]}}
  UX: {{ends: [UW, U1]}}
  U1: {{ends: [UX, U2], length: 400}}
  U2: {{ends: [U1, boundary], length: 400}}
  DE: {{ends: [boundary, DX]}}
  DX: {{ends: [DE, D1]}}
  D1: {{ends: [DX, DW], length: 400}}
  DW: {{ends: [D1, {down}], length: 400}}
signals:
  A: {{from: UW, to: UX}}
  B: {{from: DE, to: DX}}
level_crossings:
  Road: {{section: [UX, DX]}}
"""
    crossover = """points:
  P1: {toe: boundary, normal: UW, reverse: P2}
  P2: {toe: DW, normal: boundary, reverse: P1}
"""
    (strip,) = check(written(tmp_path, text + crossover * joined))
    (road,) = [symbol for symbol in strip.figure.symbols if symbol.mark is Mark.ROAD]
    assert {rail.element for rail, a, b in segments(strip) if passes_through(a, b, cover(road))} == {
        "UX",
        "DX",
    }
    assert sorted(s.facing.x for s in strip.figure.symbols if s.mark is Mark.SIGNAL) == [-1, 1]


def test_a_ring_is_closed_with_track_on_both_sides(tmp_path):
    tracks = "".join(f"  R{n}: {{ends: [R{(n - 1) % 8}, R{(n + 1) % 8}]}}\n" for n in range(8))
    signals = "".join(f"  S{n}: {{from: R{n}, to: R{(n + 1) % 8}}}\n" for n in range(8))
    (strip,) = check(written(tmp_path, f"tracks:\n{tracks}signals:\n{signals}"))
    facings = [symbol.facing.x for symbol in strip.figure.symbols if symbol.mark is Mark.SIGNAL]
    assert 3 <= facings.count(1) <= 5


@pytest.mark.parametrize(("across", "down"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_hints_choose_the_direction_and_the_side(tmp_path, across, down):
    text = LOOP.read_text(encoding="utf-8").split("format: 1\n")[1]
    for name, (x, y) in {"West": (0, 0), "Main": (2, 0), "Loop": (2, 1), "East": (4, 0)}.items():
        text = text.replace(f"  {name}: {{", f"  {name}: {{at: [{x * across}, {y * down}], ")
    at = tips(check(written(tmp_path, text)))
    assert (at["East", "1"][1].x - at["West", "1"][1].x) * across > 0
    assert (at["Loop", "1"][1].y - at["Main", "1"][1].y) * down > 0


def test_names_stay_text_in_well_formed_svg(tmp_path):
    names = ["<script>alert(1)</script>", 'a"b&c', "Ч1 站", "two\nlines", "bell\a"]
    ends = ["boundary", *map(json.dumps, names), "buffer"]
    rows = "".join(
        f"  {b}: {{ends: [{a}, {c}]}}\n" for a, b, c in zip(ends, ends[1:], ends[2:], strict=False)
    )
    layout = written(tmp_path, f"tracks:\n{rows}signals:\n  S: {{from: {ends[1]}, to: {ends[2]}}}\n")
    for svg in (draw(layout, names[0]), *draw_strips(layout)):
        nodes = list(ElementTree.fromstring(svg).iter())
        assert not [node for node in nodes if node.tag.endswith("script")]
        assert {node.text for node in nodes} >= {*names[:3], "two\\nlines", "bell\\x07"}
        assert {node.get("data-element") for node in nodes} >= {*names[:3], "two␊lines"}


def test_export_writes_the_diagram(tmp_path):
    assert run_cli("export", LOOP, "--to", "svg", "-o", tmp_path / "loop.svg").returncode == 0
    signals = {node.get("data-signal") for node in ElementTree.parse(tmp_path / "loop.svg").iter()}
    assert signals == {None, *"ABCDEF"}


def test_every_process_draws_the_same():
    code = "import sys, leverframe, leverframe.station.diagram as d; print(d.draw(leverframe.load(sys.argv[1]).layout))"
    command = [sys.executable, "-c", code, sample("real/swtbahn/lite/config.bahn")]
    drawings = {subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed}) for seed in "12"}
    assert len(drawings) == 1


@pytest.mark.parametrize("seed", range(15))
def test_spacing_finds_the_least_sum(seed):
    chance, spacing = random.Random(seed), Spacing()
    pairs = [pair for pair in itertools.combinations(range(4), 2) if chance.random() < 0.8]
    demands = [(low, high, chance.randrange(3), chance.randrange(5)) for low, high in pairs]
    for demand in demands:
        spacing.keep(*demand)

    def cost(value):
        if any(value[high] - value[low] < gap for low, high, gap, _ in demands):
            return math.inf
        return sum((value[high] - value[low]) * pull for low, high, _, pull in demands)

    assert cost(spacing.solve()) == min(map(cost, itertools.product(range(7), repeat=4)))


def test_a_halt_is_marked_and_never_cut_and_is_kept_by_import(tmp_path):
    names = [f"T{n}" for n in range(60)]
    ends = ["boundary", *names, "boundary"]
    tracks = {name: {"ends": [ends[n], ends[n + 2]]} for n, name in enumerate(names)}
    for n in range(1, 60, 4):
        tracks[f"T{n}"]["platform"] = n if n > 1 else True
    layout = written(tmp_path, f"tracks: {json.dumps(tracks)}\n")
    strips = strips_of(layout)
    halts = [
        {r.element for r in s.figure.rails if layout.elements[r.element].platform is not None} for s in strips
    ]
    assert (len(strips) > 2, sum(map(len, halts))) == (True, 15)
    assert [len(strip.figure.platforms) for strip in strips] == list(map(len, halts))
    run_cli("import", tmp_path / "station.yaml", "-o", tmp_path / "again.yaml")
    svg = draw(leverframe.load(tmp_path / "again.yaml").layout)
    assert (svg, svg.count('class="platform"'), svg.count(">Platform ")) == (draw(layout), 15, 14)
