"""Gives every line its row and every node its place across, keeping main lines straight and slants short."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from graphlib import CycleError
from itertools import pairwise

from leverframe.station.diagram.geometry import ROWS_BETWEEN_LINES, SLANT_PX
from leverframe.station.diagram.graph import Edge, Graph, Leg, Node, Shape
from leverframe.station.diagram.ordering import Stop
from leverframe.station.diagram.solving import Spacing

TURN_PX = 20
_STUB_PX = 28
_CLEARANCE_PX = 30
#: How strongly a crossover draws its two lines together, against the values of `Leg`.
_SLANT_PULL = 6
_LONG_PX = 200
#: A slant that is drawn out by more might leave its clearance, so it gets a line of its own.
_STRETCH_PX = _CLEARANCE_PX - 4
#: Ends this near to the outermost one are drawn flush with it.
_FLUSH_PX = 360
#: Likewise for the end of a track with signals, which is a platform or a running line.
_SIGNALLED_FLUSH_PX = 700


def place(parts: Sequence[tuple[Graph, Sequence[Stop]]]) -> None:
    edges = [edge for graph, _ in parts for edge in graph.all_edges()]
    nodes = [node for graph, _ in parts for node in graph.nodes]
    stops = [stop for _, own in parts for stop in own]
    while True:
        top = 0
        for _, own in parts:
            top = _rows(own, top) + ROWS_BETWEEN_LINES
        try:
            _columns(edges, stops)
        except CycleError:  # no straight road crosses those sections
            for edge in edges:
                edge.roads = ()
            _columns(edges, stops)
        strained = [edge for edge in edges if edge.slant and not _runs_straight(edge)]
        if not strained:
            break
        for edge in strained:
            edge.slant = False
    _flush(nodes)
    if (
        not any(graph.sides for graph, _ in parts)
        and all(edge.line is None for edge in edges)
        and _runs_on_the_right(edges)
    ):
        for node in nodes:
            node.row = -node.row
        for edge in edges:
            edge.row = -edge.row


def stub_px(edge: Edge, node: Node) -> int:
    """A track that must change rows first leaves its junction level, unless it is the one that branches."""
    beside = node.left if edge.end is node else node.right
    leg = edge.legs[edge.end is node]
    level_is_free = all(other.row != node.row for other in beside)
    leads = all(other is edge or other.legs[edge.end is node].value < leg.value for other in beside)
    return _STUB_PX * (level_is_free and leads)


def lead_px(edge: Edge, node: Node) -> int:
    """How far across an edge goes between a node and its own row."""
    if node.shape in (Shape.END, Shape.TURN):
        return 0
    return stub_px(edge, node) + abs(edge.row - node.row) * SLANT_PX


def rooms_px(edge: Edge) -> list[int]:
    """The room on an edge's level run. A leg that has slanted away is already clear of its junction."""
    rooms = edge.rooms_px
    for n, node in ((0, edge.start), (-1, edge.end)):
        if lead_px(edge, node) and edge.joints:
            rooms[n] = max(rooms[n] - 12, 10)
    return rooms


def _is_wide(thing: Node | Edge) -> bool:
    """Whether it needs a line's width to itself. The diamond of a scissors lies between two lines."""
    if isinstance(thing, Edge):
        return not thing.slant
    return any(not edge.slant for edge in thing.left + thing.right)


def _least_rows(edge: Edge, node: Node, side: int) -> int:
    """A path that crosses another goes right through it, and does not just touch it."""
    if edge.slant:
        return 1
    if len(node.left) != len(node.right) or edge.legs[side] is not Leg.BRANCH:
        return 0
    both_branch = all(each.legs[0] is Leg.BRANCH for each in node.right)
    return ROWS_BETWEEN_LINES // 2 if both_branch else ROWS_BETWEEN_LINES


def _is_crossover(legs: Sequence[Edge], n: int) -> bool:
    """Whether the upper (0) or lower (1) of two legs slants straight over to another line."""
    if len(legs) < 2 or not (edge := legs[n]).slant:
        return False
    return edge is edge.end.left[1 - n] and _is_wide(edge.start) and _is_wide(edge.end)


def _pull(edge: Edge, side: int) -> int:
    """A long track may bend where a short one would look broken."""
    if edge.slant:
        return _SLANT_PULL
    return edge.legs[side].value * (2 if sum(edge.rooms_px) > _LONG_PX else 3) // 3


def _rows(stops: Sequence[Stop], top: int) -> int:
    """Returns the lowest row."""
    spacing = Spacing()

    def stack(things: Sequence[Node | Edge]) -> None:
        for upper, lower in pairwise(things):
            spacing.keep(upper, lower, 1)
        for upper, lower in pairwise(filter(_is_wide, things)):
            spacing.keep(upper, lower, ROWS_BETWEEN_LINES)

    for stop in stops:
        node = stop.node
        stack([*stop.above, *node.right, *stop.below])
        if node.shape in (Shape.END, Shape.TURN):
            if node.shape is Shape.TURN:
                upper, lower = node.left + node.right
                spacing.keep(upper, lower, ROWS_BETWEEN_LINES, 1)
            continue
        stack([*stop.above, node, *stop.below])
        for side, edges in ((1, node.left), (0, node.right)):
            if len(edges) == 1:
                spacing.attract(node, edges[0], _pull(edges[0], side))
            else:
                upper, lower = edges
                spacing.keep(upper, node, _least_rows(upper, node, side), _pull(upper, side))
                spacing.keep(node, lower, _least_rows(lower, node, side), _pull(lower, side))
        if _is_crossover(node.right, 1):
            spacing.keep(node, node.right[1].end, ROWS_BETWEEN_LINES)
        if _is_crossover(node.right, 0):
            spacing.keep(node.right[0].end, node, ROWS_BETWEEN_LINES)
    rows = spacing.solve()
    things: list[Node | Edge] = [edge for stop in stops for edge in stop.node.right]
    things += [stop.node for stop in stops]
    for thing in things:
        thing.row = rows.get(thing, 0 if isinstance(thing, Edge) else (thing.left + thing.right)[0].row)
    shift = top - min(thing.row for thing in things)
    for thing in things:
        thing.row += shift
    return max(thing.row for thing in things)


def _outline(node: Node) -> dict[int, tuple[int, int]]:
    """For each row that a node and its slants touch, how far they reach to the left and to the right."""
    if node.shape is Shape.TURN:
        upper, lower = node.left + node.right
        reach = (0, TURN_PX) if node.left else (-TURN_PX, 0)
        return dict.fromkeys(range(upper.row, lower.row + 1), reach)
    across: dict[int, list[int]] = {}
    for sign, edges in ((-1, node.left), (1, node.right)):
        for edge in edges:
            for row in range(min(edge.row, node.row), max(edge.row, node.row) + 1):
                across.setdefault(row, []).append(
                    sign * (stub_px(edge, node) + abs(row - node.row) * SLANT_PX)
                )
    return {row: (min(xs), max(xs)) for row, xs in across.items()}


def _band(node: Node) -> dict[int, tuple[int, int]]:
    """The same for the level runs that begin and end at it, with the space for their signals and names."""
    across: dict[int, list[int]] = {}
    for sign, edges in ((-1, node.left), (1, node.right)):
        for edge in filter(_is_wide, edges):
            for row in range(edge.row, edge.row + ROWS_BETWEEN_LINES):
                across.setdefault(row, []).append(sign * lead_px(edge, node))
    return {row: (min(xs), max(xs)) for row, xs in across.items()}


def _clearances(stops: Sequence[Stop]) -> Iterator[tuple[Node, Node, int]]:
    """What shares a row keeps the order of the sweep, so nothing can cross."""
    for shape in (_outline, _band):
        last: dict[int, tuple[Node, int]] = {}
        for stop in stops:
            node = stop.node
            for row, (left, right) in shape(node).items():
                if row in last:
                    before, reach = last[row]
                    if not any(edge.start is before and edge.row == row for edge in node.left):
                        yield before, node, reach - left + _CLEARANCE_PX
                last[row] = node, right


def _roads_along(edge: Edge, length: int) -> list[tuple[Hashable, int]]:
    """An edge's ends and the roads between them, each with its least distance from the start."""
    if not edge.roads:
        return []
    rooms, lead = rooms_px(edge), lead_px(edge, edge.start)
    roads = [(road, lead + sum(rooms[:n]) + rooms[n] // 2) for n, road in edge.roads]
    return [(edge.start, 0), *roads, (edge.end, length)]


def _columns(edges: Sequence[Edge], stops: Sequence[Stop]) -> None:
    lengths = {
        edge: lead_px(edge, edge.start) + lead_px(edge, edge.end) + (0 if edge.slant else sum(rooms_px(edge)))
        for edge in edges
    }
    clearances = list(_clearances(stops))
    scissors = [stop.node for stop in stops if not _is_wide(stop.node)]
    for _ in range(2 if scissors else 1):
        spacing = Spacing()
        for edge, length in lengths.items():
            spacing.keep(edge.start, edge.end, length, 30 if edge.slant else 1)
        for before, after, gap in clearances:
            spacing.keep(before, after, gap)
        for edge in edges:
            for (low, start), (high, end) in pairwise(_roads_along(edge, lengths[edge])):
                spacing.keep(low, high, end - start, 1)
        xs = spacing.solve()
        for edge in edges:
            edge.road_xs = {n: xs[road] for n, road in edge.roads}
        for stop in stops:
            stop.node.x = xs[stop.node]
        for node in scissors:  # one that is drawn out is made even
            arms = node.left + node.right
            mean = -(-sum(arm.end.x - arm.start.x for arm in arms) // len(arms))
            lengths |= {arm: max(lengths[arm], mean) for arm in arms}


def _runs_straight(edge: Edge) -> bool:
    natural = abs(edge.end.row - edge.start.row) * SLANT_PX
    between = (edge.row - edge.start.row) * (edge.end.row - edge.row) > 0
    scissors = not (_is_wide(edge.start) and _is_wide(edge.end))
    return between and edge.end.x - edge.start.x <= natural + _STRETCH_PX * (2 if scissors else 1)


def _flush(nodes: Sequence[Node]) -> None:
    for sign in (1, -1):
        ends = [node for node in nodes if node.shape is Shape.END and bool(node.left) == (sign > 0)]
        outermost = max(node.x * sign for node in nodes)
        near = [
            end
            for end in ends
            if outermost - end.x * sign
            <= (_FLUSH_PX if (end.left + end.right)[0].track.bare else _SIGNALLED_FLUSH_PX)
        ]
        for end in near:
            if not any(
                abs(row - end.row) < ROWS_BETWEEN_LINES and (node.x + reach[sign > 0] - end.x) * sign > 0
                for node in nodes
                for row, reach in _outline(node).items()
            ):
                end.x = outermost * sign


def _runs_on_the_right(edges: Sequence[Edge]) -> bool:
    """Signals stand on the left of their line, so they are on the outside when trains keep left."""
    flows = [(edge.row, edge.track.flow * (1 if edge.forward else -1)) for edge in edges if edge.joints]
    rightward = [row for row, flow in flows for _ in range(flow)]
    leftward = [row for row, flow in flows for _ in range(-flow)]
    return sum(rightward) * len(leftward) > sum(leftward) * len(rightward)
