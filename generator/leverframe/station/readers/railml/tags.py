"""What the versions of railML share: ids, references and positions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.foreign import dangling
from leverframe.station.readers.track.plan import Track

#: A position may lie this far off its track without remark, for rounding.
_SLACK_M = 1


def subject(tag: Tag) -> str:
    """A tag at the start of a sentence."""
    return f"The `{tag.name}` {shown(tag.get('id'))}" if tag.get("id") else f"This `{tag.name}`"


def position_on(track: Track, at_m: float, tag: Tag, problems: Problems) -> float:
    if not -_SLACK_M <= at_m <= track.length_m + _SLACK_M:
        message = f"{subject(tag)} lies beyond the end of {shown(track.id)}, and was put at that end."
        problems.warning(tag.place, "off-the-track", message, "Correct its position, or the track's length.")
    return min(max(at_m, 0), track.length_m)


class Index:
    """Tags by their ids."""

    def __init__(self, tags: Iterable[Tag], problems: Problems) -> None:
        self._problems = problems
        self._tags: dict[tuple[str, str], Tag] = {}
        for tag in tags:
            if tag.get("id") and (first := self._tags.setdefault((tag.name, tag.get("id")), tag)) is not tag:
                message = f"{subject(tag)} has the same id as the one on {first.place.within_file}."
                problems.error(tag.place, "duplicate-name", message, "Give each its own id.")

    def get(self, reference: str, *names: str) -> Tag | None:
        """The tag with this id and one of these names."""
        return next((self._tags[name, reference] for name in names if (name, reference) in self._tags), None)

    def targets(self, references: Iterable[Tag], *names: str, attribute: str = "ref") -> Iterator[Tag]:
        """What each tag refers to. A reference to nothing of these names is reported and left out."""
        for tag in references:
            if target := self.get(tag.get(attribute), *names):
                yield target
            else:
                dangling(self._problems, tag.place, subject(tag), tag.get(attribute), "it was left out")
