"""A route's overlap, the `Fstr_DWeg`: its path, the sections that it proves clear, and the points that it locks."""

from __future__ import annotations

from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import Lie
from leverframe.station.design.paths import Lies, Transit
from leverframe.station.design.station import MAX_TIME_S
from leverframe.station.readers.foreign import SHORTEST_S
from leverframe.station.readers.planpro.objects import flag, peek
from leverframe.station.readers.planpro.paths import Way, way_of
from leverframe.station.readers.planpro.site import Site
from leverframe.station.readers.track.outlines import Outline

_CLEAR = "ID_FMA_Anlage_Freimeldung"
_FACING = "Only a trailing point may lack `Element_Verschluss`, but a facing one does in the overlap of"
_ASIDE = "The overlap proves a section clear that is not on its path, in"


class Overlaps:
    def __init__(self, site: Site) -> None:
        self._site, self._objects, self._repeats = site, site.objects, site.assembly.repeats
        #: An overlap should name each of its sections. Some files name only the last, for every overlap.
        self._last_only = all(len(peek(tag, _CLEAR)) < 2 for tag in site.objects.all("Fstr_DWeg"))

    def add(self, draft: Outline, tag: Tag) -> None:
        if not (way := way_of(self._objects, tag)):
            return
        on_path = self._site.lies(way.sides(self._site.topology))
        transits, locked = self._path(draft, way, on_path), self._locked(tag, way)
        for point, lie in locked.items():
            draft.add_lie("overlap points", point, lie, tag.place, self._objects.problems)
        self._sections(draft, tag, transits)
        draft.open_overlap = True
        loose = on_path.keys() - locked.keys()
        if any(p.element in loose and self._site.outlines.is_facing(p) for t in transits for p in t.passages):
            self._repeats.add("unread-overlap", _FACING, draft.name, tag.place, "Lock it.", grave=True)
        time_s = self._objects.number(tag, "Fstr_DWeg_Spezifisch", "Aufloesung_Verzoegerung")
        if time_s is not None:
            draft.times["overlap release"] = min(max(time_s, SHORTEST_S), MAX_TIME_S)
            draft.places["overlap release"] = tag.place

    def _path(self, draft: Outline, way: Way, lies: Lies) -> list[Transit]:
        network, covered = self._site.outlines.network, self._site.covered(way)
        transits, joint = list[Transit](), draft.goal
        while True:
            onward = (t for t in network.onward.get(joint, ()) if network.agree(lies, t.lies))
            if not (transit := next((t for t in onward if t.section in covered), None)):
                return transits
            transits.append(transit)
            covered.remove(transit.section)
            joint = transit.exit

    def _locked(self, tag: Tag, way: Way) -> Lies:
        site, elements = self._site, list[Tag]()
        for tie in self._objects.referring("Fstr_DWeg_W_Kr", "ID_Fstr_DWeg", tag):
            named = self._objects.targets(tie, "ID_W_Kr_Gsp_Element", "W_Kr_Gsp_Element")
            elements += named if flag(tie, "Element_Verschluss") else []
        sides = {
            turnout: side for turnout, side in way.sides(site.topology).items() if turnout.element in elements
        }
        return site.lies(sides) | {name: Lie.REVERSE for each in elements for name in site.derailers(each)}

    def _sections(self, draft: Outline, tag: Tag, transits: list[Transit]) -> None:
        site = self._site
        named = {key: site.assembly.sections_of.get(key, []) for key in site.detection.named_by(tag, _CLEAR)}
        clear = {section for parts in named.values() for section in parts}
        last = max((n for n, transit in enumerate(transits, 1) if transit.section in clear), default=0)
        implied = site.detected if self._last_only else clear
        sections = [transit.section for transit in transits[:last] if transit.section in implied]
        draft.add("overlap sections", sections, tag.place)
        if not clear.issuperset(sections):
            site.outlines.note("An overlap's sections before the last, which alone is named,", draft)
        for key, parts in named.items():
            if set(parts).isdisjoint(sections):
                site.prove_clear(draft, key, tag)
                self._repeats.add("overlap-mismatch", _ASIDE, draft.name, tag.place, f"Mend `{_CLEAR}`.")
