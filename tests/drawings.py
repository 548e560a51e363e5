"""Holds the geometry of a track diagram against the layout that it was drawn from."""

import itertools
import math
from collections import defaultdict

from leverframe.station.design.layout import (
    WAYS,
    End,
    Port,
)
from leverframe.station.diagram.drawing import strips_of
from leverframe.station.diagram.figure import Mark
from leverframe.station.diagram.geometry import Box
from leverframe.station.diagram.labels import cover
from leverframe.station.diagram.slips import Slips


def near(a, b):
    return math.dist(a, b) < 0.01


def segments(strip):
    return [(rail, a, b) for rail in strip.figure.rails for a, b in itertools.pairwise(rail.line)]


def passes_through(a, b, box):
    if not Box.around([a, b], 0.01).meets(box):
        return False
    sides = [side(a, b, (x, y)) for x in (box.left, box.right) for y in (box.top, box.bottom)]
    return min(sides) < 0 < max(sides)


def side(a, b, point):
    return ((b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])) / math.dist(a, b)


def tips(strips):
    """Where each port is drawn, and the point before it on its rail."""
    found = {}
    for n, strip in enumerate(strips):
        for rail in strip.figure.rails:
            for port, line in zip(rail.tips, (rail.line, rail.line[::-1]), strict=True):
                if port:
                    assert Port(rail.element, port) not in found
                    found[Port(rail.element, port)] = n, line[0], line[1]
    return found


def check_links(layout, strips):
    at = tips(strips)
    ways = {(rail.element, frozenset(rail.ports)) for strip in strips for rail in strip.figure.rails}
    for element in layout.elements.values():
        assert all((element.name, frozenset(way[:2])) in ways for way in WAYS[element.kind])
        for name, link in element.links.items():
            n, point, _ = at[element.name, name]
            marks = {symbol.mark for symbol in strips[n].figure.symbols if near(symbol.at, point)}
            if isinstance(link, End):
                assert link.value in marks
            else:
                assert at[link][0] == n and near(at[link][1], point)
                assert (Mark.JOINT in marks) == (layout.section_of(link) != element.section)


def check_signals(layout, strips, traced=False):
    at = tips(strips)
    drawn = {s.name: s for strip in strips for s in strip.figure.symbols if s.mark is Mark.SIGNAL}
    assert drawn.keys() == layout.signals.keys()
    for name, symbol in drawn.items():
        behind, beyond = layout.signals[name].joint
        port, sign = (behind, 1) if isinstance(behind, Port) else (beyond, -1)
        _, point, inside = at[port]
        assert near(symbol.at, point)
        if traced and symbol.facing.y:
            assert (
                symbol.facing.x * (point.x - inside.x) + symbol.facing.y * (point.y - inside.y)
            ) * sign > 0
            continue
        assert symbol.facing == (math.copysign(1, (point.x - inside.x) * sign), 0)
        assert (cover(symbol).top < point.y) == (symbol.facing.x > 0), "on the driver's left"


def check_nothing_overlaps(strip):
    lamps = [s for s in strip.figure.symbols if s.mark is Mark.SIGNAL]
    boxes = [label.box for label in strip.labels] + [cover(symbol) for symbol in lamps]
    assert not [pair for pair in itertools.combinations(boxes, 2) if pair[0].meets(pair[1])]
    lines = segments(strip)
    for box in boxes:
        inner = Box(box.left + 0.1, box.top + 0.1, box.right - 0.1, box.bottom - 0.1)
        assert not [rail for rail, a, b in lines if passes_through(a, b, inner)]
        assert Box.around([*box.corners, *strip.box.corners]) == strip.box


def check_no_lines_cross(layout, strip):
    def section_of(rail):
        """Only the ways through one junction cross, and the four points of a slip are one junction."""
        return layout.elements[rail.element].section if slips else rail.element

    slips = Slips(layout).layout is not layout
    lines = sorted(segments(strip), key=lambda line: min(line[1].x, line[2].x))
    for n, (one, a, b) in enumerate(lines):
        for other, c, d in lines[n + 1 :]:
            if min(c.x, d.x) > max(a.x, b.x):
                break
            crosses = side(a, b, c) * side(a, b, d) < -0.01 and side(c, d, a) * side(c, d, b) < -0.01
            covers = a.y == b.y == c.y == d.y and min(c.x, d.x) < max(a.x, b.x) - 0.01
            assert section_of(one) == section_of(other) or not (crosses or covers), (one, other)


def check(layout, traced=False):
    strips = strips_of(layout)
    check_links(layout, strips)
    check_signals(layout, strips, traced)
    folds = defaultdict(list)
    for strip in strips:
        check_nothing_overlaps(strip)
        if not traced:  # a source may draw one line over another
            check_no_lines_cross(layout, strip)
        for symbol in strip.figure.symbols:
            if symbol.mark is Mark.FOLD:
                folds[symbol.name].append(symbol.facing.x)
    assert all(facings == [1, -1] for facings in folds.values())
    names = {text for strip in strips for label in strip.labels for _, text in label.lines}
    assert names >= {*layout.sections, *layout.points, *layout.signals, *layout.level_crossings}
    return strips
