"""The XML of the RobustRailS tools: a network of sections and marker boards, and a route table."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import Element, End, Kind, Layout, Lie, Signal
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.design.paths import Network
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import measure, unsupported
from leverframe.station.readers.layout_draft import UNPLACED, LayoutDraft, Neighbour, Side
from leverframe.station.readers.table_draft import RouteDraft, Vocabulary, routes_of

_TYPES = {
    "linear": (Kind.TRACK, {"down": "1", "up": "2"}),
    "point": (Kind.POINT, {"stem": "toe", "plus": "normal", "minus": "reverse"}),
}
_LIES = {"plus": Lie.NORMAL, "minus": Lie.REVERSE}
_CONDITIONS = {"trackvacancy": "sections", "signal": "flank signals", "mutualblocking": "conflicts"}


def read_robustrails(root: Tag, path: Path, problems: Problems, ignore_table: bool) -> Station:
    network, *others = root.walk("network")
    if others:
        raise problems.fatal(
            others[0].place, "unsupported", "A second network starts here.", "Keep one to a file."
        )
    named = next(root.walk("interlocking"), network)
    station = Station(named.get("id") or legible(path.stem), _layout(network, problems), {})
    rows = [] if ignore_table else list(root.walk("route"))
    vocabulary = Vocabulary(station.layout, [row.get("id") for row in rows], problems)
    drafts = [_route(row, vocabulary) for row in rows]
    problems.stop_on_errors()
    if not drafts:
        return with_derived_table(station)
    paths = Network(station.layout)
    for draft in drafts:
        _separate_flank_points(draft, paths)
    return replace(station, routes=routes_of(drafts, station.layout, problems))


def _word(tag: Tag, attribute: str, choices: list[str], problems: Problems) -> str:
    word = tag.get(attribute).strip().casefold()
    if word not in choices:
        message = f"This `{tag.name}` has {shown(tag.get(attribute))} as its `{attribute}`."
        problems.error(tag.place, "bad-value", message, f"Write {listed(map(shown, choices), 'or')}.")
    return word if word in choices else ""


def _reference(tag: Tag, attribute: str, problems: Problems) -> str:
    if not tag.get(attribute):
        problems.error(tag.place, "missing-key", f"This `{tag.name}` has no `{attribute}`.", "Add it.")
    return tag.get(attribute)


def _layout(network: Tag, problems: Problems) -> Layout:
    draft = LayoutDraft(problems)
    sides = {tag.get("id"): _add_section(tag, draft) for tag in network.all("trackSection")}
    for tag in network.all("markerboard"):
        track = ElementName(_reference(tag, "track", problems))
        mounted = _word(tag, "mounted", ["up", "down"], problems)
        behind: Side = (
            Neighbour(track, tag.place, _TYPES["linear"][1][mounted]) if mounted and track else None
        )
        signal = Signal(SignalName(tag.get("id")), UNPLACED, aspects=2, place=tag.place)
        draft.add_signal(signal, behind, sides.get(track, {}).get(mounted))
    return draft.layout()


def _add_section(tag: Tag, draft: LayoutDraft) -> dict[str, Side]:
    """Gives the neighbour on each side."""
    problems = draft.problems
    kind, ports = _TYPES[_word(tag, "type", list(_TYPES), problems) or "linear"]
    sides: dict[str, Side] = dict.fromkeys(ports, End.BOUNDARY)
    for neighbor in tag.all("neighbor"):
        side, name = _word(neighbor, "side", list(ports), problems), _reference(neighbor, "ref", problems)
        if side and sides[side] is not End.BOUNDARY:
            problems.error(neighbor.place, "bad-value", f"The side `{side}` is given twice.", "Keep one.")
        elif side:
            sides[side] = Neighbour(ElementName(name), neighbor.place) if name else None
    name = tag.get("id")
    length_m = measure(tag.get("length"), tag.place, problems)
    element = Element(ElementName(name), kind, SectionName(name), {}, length_m, place=tag.place)
    draft.add_element(element, {ports[side]: neighbour for side, neighbour in sides.items()})
    return sides


def _route(tag: Tag, vocabulary: Vocabulary) -> RouteDraft:
    problems = vocabulary.problems
    entry, exit_ = _reference(tag, "source", problems), _reference(tag, "destination", problems)
    vocabulary.has("entry", entry, tag.place)
    vocabulary.has("exit", exit_, tag.place)
    draft = RouteDraft(tag.get("id"), tag.place, entry, exit_)
    for condition in tag.all("condition"):
        kind, name = condition.get("type").casefold(), _reference(condition, "ref", problems)
        if kind == "point":
            lie = _word(condition, "val", list(_LIES), problems)
            if vocabulary.has("points", name, condition.place) and lie:
                draft.add_lie("points", name, _LIES[lie], condition.place, problems)
        elif kind not in _CONDITIONS:
            unsupported(problems, condition.place, f"A condition of type {shown(kind)}", "it was left out")
            condition.dismiss()
        elif vocabulary.has(_CONDITIONS[kind], name, condition.place):
            draft.add(_CONDITIONS[kind], [name], condition.place)
    return draft


def _separate_flank_points(draft: RouteDraft, network: Network) -> None:
    """The format lists a protecting point with the others. It is one that the route does not run over."""
    lies = draft.lies.get("points", {})
    crossed = set(draft.lists.get("sections", ()))
    for path in network.paths_from(SignalName(draft.entry)):
        if path.exit == draft.exit and network.agree(lies, path.lies):
            crossed.update(path.sections)
    if flank := {point: lie for point, lie in lies.items() if point not in crossed}:
        draft.lies["points"] = {point: lie for point, lie in lies.items() if point in crossed}
        draft.lies["flank points"], draft.places["flank points"] = flank, draft.places["points"]
