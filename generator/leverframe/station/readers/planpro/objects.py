"""The objects of a PlanPro file in its state after the works, with their values, references and places."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.foreign import Repeats, measure

#: Places that lie closer together than this are meant to be the same.
SLACK_M = 5


class Location(NamedTuple):
    edge: Tag
    at_m: float
    #: `in` runs from the edge's end A to its end B, and `gegen` the other way.
    direction: str
    aside_m: float


class Extent(NamedTuple):
    edge: Tag
    from_m: float
    to_m: float


def text(tag: Tag, *path: str) -> str:
    value = tag.first(*path, "Wert")
    return value.content() if value else ""


def word(tag: Tag, path: str, *understood: str) -> str:
    """A value that is one of these words. Any other gives a blank, and is not taken."""
    value = tag.first(*path.split("/"), "Wert")
    return value.content() if value and value.text in understood else ""


def flag(tag: Tag, path: str) -> bool:
    return word(tag, path, "true", "1", "false", "0") in ("true", "1")


def peek(tag: Tag, *path: str) -> list[str]:
    """Values, without taking them."""
    tags = [tag]
    for name in (*path, "Wert"):
        tags = [child for each in tags for child in each.children if child.name == name]
    return [each.text for each in tags]


def key_of(tag: Tag) -> str:
    return next(iter(peek(tag, "Identitaet")), "").upper()


def name_of(tag: Tag) -> str:
    """As the planners' tables have it; blank if it has no name."""
    return next(
        filter(
            None,
            (
                text(tag, "Bezeichnung", f"Bezeichnung_{k}")
                for k in ("Tabelle", "Lageplan_Lang", "Aussenanlage")
            ),
        ),
        "",
    )


class Objects:
    def __init__(self, root: Tag, problems: Problems, repeats: Repeats) -> None:
        self.problems, self.repeats = problems, repeats
        self._by_key: dict[str, Tag] = {}
        self._by_kind: dict[str, list[Tag]] = {}
        self._referring: dict[tuple[str, str], dict[str, list[Tag]]] = {}
        states = list(root.walk("LST_Zustand_Ziel")) or list(root.walk("LST_Zustand"))
        for tag in (
            t for state in states for container in state.walk("Container") for t in container.children
        ):
            if not key_of(tag) or (first := self._by_key.setdefault(key_of(tag), tag)) is tag:
                self._by_kind.setdefault(tag.name, []).append(tag)
            elif [(t.name, t.text) for t in first.walk()] == [(t.name, t.text) for t in tag.walk()]:
                tag.dismiss()  # each container repeats what it refers to
            else:
                message = f"This `{tag.name}` has the `Identitaet` of another, on {first.place.within_file}."
                problems.error(tag.place, "duplicate-name", message, "Keep one, or give each its own.")

    def all(self, kind: str) -> list[Tag]:
        return self._by_kind.get(kind, [])

    def targets(self, tag: Tag, path: str, *kinds: str) -> list[Tag]:
        """What a tag refers to. A reference to nothing of these kinds is reported and left out."""
        found = []
        for value in tag.all(*path.split("/"), "Wert"):
            if (target := self._by_key.get(value.content().upper())) and (target.name in kinds or not kinds):
                found.append(target)
            elif value.text:
                cause = (
                    f"`{path.rpartition('/')[2]}` in `{tag.name}` refers to nothing usable, and was left out"
                )
                self.repeats.add(
                    "dangling-reference", cause, value.text, value.place, "Mend the reference in the source."
                )
        return found

    def target(self, tag: Tag, path: str, *kinds: str) -> Tag | None:
        found = self.targets(tag, path, *kinds)
        if len(found) > 1:
            message = f"This `{tag.name}` has more than one {shown(path)}."
            self.problems.error(tag.place, "bad-value", message, "Keep one.")
        return found[0] if found else None

    def referring(self, kind: str, path: str, target: Tag, *, take: bool = True) -> list[Tag]:
        """The objects of a kind that refer to one."""
        if (kind, path) not in self._referring:
            index = self._referring[kind, path] = {}
            for tag in self.all(kind):
                for key in peek(tag, *path.split("/")):
                    index.setdefault(key.upper(), []).append(tag)
        found = self._referring[kind, path].get(key_of(target), [])
        for tag in found if take else ():
            self.targets(tag, path)
        return found

    def number(self, tag: Tag, *path: str, signed: bool = False) -> float | None:
        value = tag.first(*path, "Wert")
        return measure(value.content(), value.place, self.problems, signed=signed) if value else None

    def locations(self, tag: Tag) -> Iterator[Location]:
        for spot in tag.all("Punkt_Objekt_TOP_Kante"):
            edge, at_m = self.target(spot, "ID_TOP_Kante", "TOP_Kante"), self.number(spot, "Abstand")
            direction, aside_m = (
                text(spot, "Wirkrichtung"),
                self.number(spot, "Seitlicher_Abstand", signed=True),
            )
            if edge and at_m is not None:
                yield Location(edge, at_m, direction, aside_m or 0)

    def extents(self, tag: Tag) -> list[Extent]:
        found = []
        for part in tag.all("Bereich_Objekt_Teilbereich"):
            edge = self.target(part, "ID_TOP_Kante", "TOP_Kante")
            one_m, other_m = (self.number(part, f"Begrenzung_{end}") for end in "AB")
            if edge and one_m is not None and other_m is not None:
                found.append(Extent(edge, min(one_m, other_m), max(one_m, other_m)))
        return found
