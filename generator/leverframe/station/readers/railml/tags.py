"""What the versions of railML share: ids, references and positions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.station import MAX_TIME_S
from leverframe.station.readers.foreign import SHORTEST_S, dangling, measure
from leverframe.station.readers.track.plan import Track, TrackPlan
from leverframe.station.readers.track.profile import Point

#: A position may lie this far off its track without remark, for rounding.
_SLACK_M = 1
_DURATION = re.compile(
    r"P(?:0+Y)?(?:0+M)?(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]+)?)S)?)?"
)
#: The states in which a thing is not there to be used. One that is only planned is, since a plan is what is checked.
OUT_OF_SERVICE = ("disabled", "closed", "dismantled", "withdrawn")
IN_SERVICE = ("operational", "planned", "conceptual")


def subject(tag: Tag) -> str:
    """A tag at the start of a sentence."""
    return f"The `{tag.name}` {shown(tag.get('id'))}" if tag.get("id") else f"This `{tag.name}`"


def seconds(tag: Tag, attribute: str) -> float | None:
    """An ISO 8601 duration, or a number of seconds. Anything else is not taken."""
    text = tag.attributes.get(attribute, "").strip()
    if not (parts := _DURATION.fullmatch(f"PT{text}S" if text[:1].isdigit() else text)) or not any(
        parts.groups()
    ):
        return None
    total_s = sum(float(n) * s for n, s in zip(parts.groups("0"), (86_400, 3_600, 60, 1), strict=True))
    if total_s > MAX_TIME_S:
        return None
    tag.take(attribute)
    return max(total_s, SHORTEST_S)


def on_screen(tag: Tag, problems: Problems) -> Point | None:
    """There, y runs downwards."""
    x, y = (measure(tag.get(axis), tag.place, problems, signed=True) for axis in "xy")
    return None if x is None or y is None else (x, -y)


def position_on(track: Track, at_m: float, tag: Tag, problems: Problems) -> float:
    if not -_SLACK_M <= at_m <= track.length_m + _SLACK_M:
        message = f"{subject(tag)} lies beyond the end of {shown(track.id)}, and was put at that end."
        problems.warning(tag.place, "off-the-track", message, "Correct its position, or the track's length.")
    return min(max(at_m, 0), track.length_m)


def report_out_of_service(tag: Tag, plan: TrackPlan, *, left_out: bool) -> None:
    outcome = "left out, and so stop and detect no train" if left_out else "read as if they were in use"
    cause = f"These are out of service, and were {outcome}"
    is_relied_on = tag.name == "tvdSection"
    plan.repeats.add("unread-out-of-service", cause, tag.get("id") or tag.name, tag.place, grave=is_relied_on)
    if left_out:
        tag.dismiss()


def report_board(tag: Tag, plan: TrackPlan) -> None:
    cause = "Nothing shows that these signals can change their aspect, so they were read as boards that stop no train"
    plan.repeats.add(
        "unread-signal", cause, tag.get("id"), tag.place, "If one is a stop signal, say so in the source."
    )
    tag.dismiss()


class Index:
    """Tags by their ids."""

    def __init__(self, tags: Iterable[Tag], problems: Problems) -> None:
        self._problems = problems
        self._tags: dict[tuple[str, str], Tag] = {}
        for tag in tags:
            key = tag.attributes.get("id")
            if key and (first := self._tags.setdefault((tag.name, key), tag)) is not tag:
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
