"""Flank protection. PlanPro gives it for each leg of each point, and a route has that of the points it runs over."""

from __future__ import annotations

from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.courses import called_lies
from leverframe.station.design.layout import Lie
from leverframe.station.readers.planpro.objects import flag, key_of, name_of, peek, word
from leverframe.station.readers.planpro.paths import Course
from leverframe.station.readers.planpro.site import Site
from leverframe.station.readers.planpro.topology import REQUESTER, SIDES
from leverframe.station.readers.track.outlines import Outline

_MEASURES = ("Verschluss", "Verschluss_Fernschutz", "Fernschutz", "Verzicht")
_YIELDING = (
    "These points give way when two routes want them opposite ways (`Fla_Zwieschutz`). Such routes were read as "
    "excluding each other, so nothing is proved of the protection that stands in for"
)
_USELESS = "A route can neither hold these at stop nor call them, so they give no flank protection"


class Flanks:
    """Adds one route's flank protection to its row."""

    def __init__(self, site: Site, draft: Outline) -> None:
        self._site, self._objects, self._repeats, self._draft = (
            site,
            site.objects,
            site.assembly.repeats,
            draft,
        )

    def add(self, course: Course) -> None:
        objects, requests = self._objects, self._requests(course)
        for request in requests:
            objects.targets(request, REQUESTER)
            word(request, "Fla_Schutz_Anforderer/Fahrt_Ueber", *SIDES, "Spitze")
            flag(request, "Fla_Verzicht")  # the point itself has the waiver
            further = []
            for side in "LR":
                further += objects.targets(
                    request, f"Fla_Schutz_Weitergabe/ID_Fla_Weitergabe_{side}", "Fla_Schutz"
                )
            for element in objects.targets(
                request, "Fla_Schutz_W_Gsp/ID_Fla_W_Gsp_Element", "W_Kr_Gsp_Element"
            ):
                further += self._point(element, request)
            for signal in objects.targets(request, "Fla_Schutz_Signal/ID_Fla_Signal", "Signal"):
                self._signal(signal, request)
            for tie in objects.referring("Fla_Freimelde_Zuordnung", "ID_Fla_Schutz", request):
                sections = self._site.detection.named_by(tie, "ID_FMA_Anlage")
                for section in sections if flag(tie, "Fla_Raum_Freimeldung") else ():
                    self._site.prove_clear(self._draft, section, tie)
            requests += [each for each in dict.fromkeys(further) if each not in requests]

    def _requests(self, course: Course) -> list[Tag]:
        """A shunting route has only those that the file gives it by name."""
        requests = [
            request
            for turnout, side in course.sides.items()
            if turnout.element and not course.is_shunt
            for request in self._objects.referring("Fla_Schutz", REQUESTER, turnout.element, take=False)
            if side in peek(request, "Fla_Schutz_Anforderer", "Fahrt_Ueber")
        ]
        for tie in self._objects.referring("Fstr_Rangier_Fla_Zuordnung", "ID_Fstr_Rangier", course.tag):
            requests += self._objects.targets(tie, "ID_Fla_Schutz", "Fla_Schutz")
        return list(dict.fromkeys(requests))

    def _signal(self, signal: Tag, request: Tag) -> None:
        site, draft = self._site, self._draft
        if not (name := site.assembly.signal_of.get(key_of(signal))):
            self._repeats.add("unread-condition", _USELESS, name_of(signal), request.place)
        elif name not in draft.lists.get("flank signals", ()):
            draft.add("flank signals", [name], request.place)
            # What it holds back does not reach a signal that we have added on the plain track beyond it.
            added = {site.assembly.signal_of.get(key) for key in site.signals.added} - {draft.entry}
            paths = site.outlines.network.paths_from(name)
            draft.derive(
                "flank signals", [str(path.exit) for path in paths if not path.lies and path.exit in added]
            )

    def _point(self, element: Tag, request: Tag) -> list[Tag]:
        """Gives the protection that stands in for a point which this same route wants the other way."""
        site, draft = self._site, self._draft
        side = word(request, "Fla_Schutz_W_Gsp/Fla_W_Lage", *SIDES)
        turnouts = [turnout for turnout in site.topology.turnouts if turnout.element is element and side]
        lies = site.lies(dict.fromkeys(turnouts, side)) | dict.fromkeys(site.derailers(element), Lie.NORMAL)
        if not lies and not any(turnout.side == side and not turnout.is_loose for turnout in turnouts):
            self._repeats.add("unread-condition", _USELESS, name_of(element), request.place)
        instead, network = self._instead(element, side), site.outlines.network
        own = called_lies(network, draft.lies.get("points", {}), draft.lies.get("flank points", {}))
        if not network.agree(called_lies(network, own, draft.lies.get("overlap points", {})), lies):
            return instead
        for name, lie in list(lies.items())[:1]:  # its other ends are paired with this one
            if name not in own:
                draft.add_lie("flank points", name, lie, request.place, self._objects.problems)
        return []

    def _instead(self, element: Tag, side: str) -> list[Tag]:
        found = []
        for rule in self._objects.referring("Fla_Zwieschutz", "ID_W_Element", element):
            if word(rule, "Zwieschutz_Art", "eigen", "echt", "echt_eigen") != "eigen":
                self._repeats.add("unread-feature", _YIELDING, name_of(element), rule.place)
            for letter in "LR":
                measure = word(rule, f"Fla_Zwieschutz_Element/Massnahme_{letter}", *_MEASURES)
                requests = self._objects.targets(
                    rule, f"Fla_Zwieschutz_Element/ID_Fla_Schutz_{letter}", "Fla_Schutz"
                )
                found += requests if side[:1].upper() == letter and "Fernschutz" in measure else []
        return found
