"""Distinct types for the station's name spaces. A name is text exactly as its author typed it."""

from typing import NewType

ElementName = NewType("ElementName", str)
SectionName = NewType("SectionName", str)
SignalName = NewType("SignalName", str)
RouteName = NewType("RouteName", str)
CrossingName = NewType("CrossingName", str)
LinkName = NewType("LinkName", str)
