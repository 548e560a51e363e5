"""Times of day, as people write them. Hours go on past 24."""

from __future__ import annotations

import re

DAY_S = 86_400
LATEST_S = 31 * DAY_S

_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,6})?))? ?(?:([ap])\.?m\.?)?", re.IGNORECASE)


def parse_clock(text: str) -> float | None:
    """`6:05`, `06:05:30` or `6:05 PM`, in seconds."""
    match = _CLOCK.fullmatch(" ".join(text.split()))
    if match is None:
        return None
    hours, minutes, seconds, half = match.groups("")
    hour = int(hours)
    if half and not 1 <= hour <= 12:
        return None
    if half:
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    time_s = hour * 3600 + int(minutes) * 60 + float(seconds.replace(",", ".") or 0)
    return time_s if time_s <= LATEST_S else None


def clock(time_s: float) -> str:
    minutes, seconds = divmod(int(time_s + 1e-3), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
