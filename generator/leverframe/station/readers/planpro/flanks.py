"""Flank protection. PlanPro gives it for each leg of each point, and a route has that of the points it runs over."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName, SignalName
from leverframe.station.readers.planpro.detection import Detection
from leverframe.station.readers.planpro.objects import flag, key_of, name_of, peek, word
from leverframe.station.readers.planpro.topology import REQUESTER, SIDES, Topology, Turnout
from leverframe.station.readers.track.assembly import Assembly

_MEASURES = ("Verschluss", "Verschluss_Fernschutz", "Fernschutz", "Verzicht")
_YIELDING = (
    "These points give way when two routes want them opposite ways (`Fla_Zwieschutz`). Such routes were read as "
    "excluding each other, so nothing is proved of the protection that stands in for"
)


@dataclass
class Protection:
    #: Each with the `Fla_Schutz` that asks for it.
    points: dict[ElementName, tuple[Lie, Tag]] = field(default_factory=dict)
    signals: dict[SignalName, Tag] = field(default_factory=dict)
    #: By their ids in the plan.
    sections: dict[str, Tag] = field(default_factory=dict)


class Flanks:
    def __init__(self, topology: Topology, detection: Detection, assembly: Assembly) -> None:
        self._topology, self._objects, self._detection, self._assembly = (
            topology,
            topology.objects,
            detection,
            assembly,
        )
        self._turnouts: dict[Tag | None, list[Turnout]] = {}
        for turnout in topology.turnouts:
            self._turnouts.setdefault(turnout.element, []).append(turnout)

    def asked_by(self, sides: Mapping[Turnout, str]) -> list[Tag]:
        return [
            request
            for turnout, side in sides.items()
            if turnout.element
            for request in self._objects.referring("Fla_Schutz", REQUESTER, turnout.element, take=False)
            if side in peek(request, "Fla_Schutz_Anforderer", "Fahrt_Ueber")
        ]

    def protection(self, requests: list[Tag], own: Mapping[ElementName, Lie]) -> Protection:
        """`own` are the lies of the route's own points, which no request can overrule."""
        found, waiting = Protection(), list(dict.fromkeys(requests))
        for request in waiting:
            further = [
                each
                for side in "LR"
                for each in self._objects.targets(
                    request, f"Fla_Schutz_Weitergabe/ID_Fla_Weitergabe_{side}", "Fla_Schutz"
                )
            ]
            self._take_the_rest(request)
            further += self._point(request, own, found)
            if signal := self._objects.target(request, "Fla_Schutz_Signal/ID_Fla_Signal", "Signal"):
                self._signal(signal, request, found)
            for tie in self._objects.referring("Fla_Freimelde_Zuordnung", "ID_Fla_Schutz", request):
                sections = self._detection.named_by(tie, "ID_FMA_Anlage")
                found.sections |= dict.fromkeys(sections if flag(tie, "Fla_Raum_Freimeldung") else (), tie)
            waiting += [each for each in further if each not in waiting]
        return found

    def _take_the_rest(self, request: Tag) -> None:
        self._objects.targets(request, REQUESTER)
        word(request, "Fla_Schutz_Anforderer/Fahrt_Ueber", *SIDES, "Spitze")
        flag(request, "Fla_Verzicht")

    def _signal(self, signal: Tag, request: Tag, found: Protection) -> None:
        if name := self._assembly.signal_of.get(key_of(signal)):
            found.signals.setdefault(name, request)
        else:
            cause = "These stop no train in the layout, so they give no flank protection"
            self._assembly.repeats.add("unread-condition", cause, name_of(signal), request.place)

    def _point(self, request: Tag, own: Mapping[ElementName, Lie], found: Protection) -> list[Tag]:
        """Gives the protection that stands in for a point which this same route wants the other way."""
        if not (
            element := self._objects.target(
                request, "Fla_Schutz_W_Gsp/ID_Fla_W_Gsp_Element", "W_Kr_Gsp_Element"
            )
        ):
            return []
        side = word(request, "Fla_Schutz_W_Gsp/Fla_W_Lage", *SIDES)
        turnouts = self._turnouts.get(element, [])
        lies = {self._assembly.name_of(t.node): t.lie(side) for t in turnouts if t.node and side}
        lies |= {
            self._assembly.name_of(node): Lie.NORMAL for node in self._topology.derailers.get(element, ())
        }
        if not lies and not any(turnout.side == side and not turnout.is_loose for turnout in turnouts):
            cause = "These are no points or derailers that a route can call, so they give no flank protection"
            self._assembly.repeats.add("unread-condition", cause, name_of(element), request.place)
        instead = self._instead(element, side)
        if any(own.get(name, found.points.get(name, (lie,))[0]) is not lie for name, lie in lies.items()):
            return instead
        found.points |= {name: (lie, request) for name, lie in list(lies.items())[:1] if name not in own}
        return []

    def _instead(self, element: Tag, side: str) -> list[Tag]:
        found = []
        for rule in self._objects.referring("Fla_Zwieschutz", "ID_W_Element", element):
            if word(rule, "Zwieschutz_Art", "eigen", "echt", "echt_eigen") != "eigen":
                self._assembly.repeats.add("unread-feature", _YIELDING, name_of(element), rule.place)
            for letter in "LR":
                measure = word(rule, f"Fla_Zwieschutz_Element/Massnahme_{letter}", *_MEASURES)
                requests = self._objects.targets(
                    rule, f"Fla_Zwieschutz_Element/ID_Fla_Schutz_{letter}", "Fla_Schutz"
                )
                found += requests if side[:1].upper() == letter and "Fernschutz" in measure else []
        return found
