"""PlanPro's objects together with the layout that they have become, for those that make rows of its routes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.readers.planpro.detection import Detection
from leverframe.station.readers.planpro.objects import SLACK_M, Objects
from leverframe.station.readers.planpro.paths import Way
from leverframe.station.readers.planpro.signals import Signals
from leverframe.station.readers.planpro.topology import Topology, Turnout
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.outlines import Outline, Outlines


@dataclass
class Site:
    objects: Objects
    topology: Topology
    detection: Detection
    signals: Signals
    assembly: Assembly
    outlines: Outlines

    @cached_property
    def detected(self) -> set[SectionName]:
        return {name for key in self.detection.detected for name in self.assembly.sections_of.get(key, ())}

    def lies(self, sides: Mapping[Turnout, str]) -> dict[ElementName, Lie]:
        return {self.assembly.name_of(t.node): t.lie(side) for t, side in sides.items() if t.node}

    def derailers(self, element: Tag) -> list[ElementName]:
        return [self.assembly.name_of(node) for node in self.topology.derailers.get(element, ())]

    def covered(self, way: Way) -> set[SectionName]:
        """The sections that its stretches run through."""
        return {
            section
            for edge, from_m, to_m in way.extents
            for low_m, high_m, section in self.assembly.sections_along.get(self.topology.names[edge], ())
            if min(to_m, high_m) - max(from_m, low_m) >= min(SLACK_M, (high_m - low_m) / 2)
        }

    def prove_clear(self, draft: Outline, section: str, source: Tag) -> None:
        """Unless the route has it already, or its own train stands there. Takes the section's id."""
        held = {self.assembly.layout.berth(SignalName(draft.entry))}
        for column in ("sections", "overlap sections", "flank sections"):
            held.update(draft.lists.get(column, ()))
        if new := [name for name in self.assembly.sections_of.get(section, ()) if name not in held]:
            draft.add("flank sections", new, source.place)
