"""The reference's inputs and outputs. A crossing has those of the single track, and more for each option."""

from __future__ import annotations

from collections import namedtuple
from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

from leverframe_hdl.apseg.settings import LAMPS, RELAYS, WHEELS, Settings

#: A time that does not come.
NEVER = 1 << 62


class Inputs(NamedTuple):
    """A relay is 1 when clear. The defaults are those of an empty line."""

    rca1: int = 1
    rct1: int = 1
    rct2: int = 1
    rct3: int = 1
    rct4: int = 1
    rca2: int = 1
    bas1_far: int = 0
    bas1_near: int = 0
    bas2_far: int = 0
    bas2_near: int = 0
    bksp: int = 0
    maintainer_reset: int = 0
    fresh: int = 1


class Aspect(IntEnum):
    RED = 0
    YELLOW = 1
    GREEN = 2


class Direction(IntEnum):
    NONE = 0
    EVEN = 1
    ODD = 2


class Outputs(NamedTuple):
    lights: int
    kuzp: int
    psch: int
    psn: int
    sals: int
    sdk_obstacle: int
    sdk_fault: int
    sdk_failure: int
    #: From bit 0: RCA1, RCT1, RCT2, BAS1, RCA2, RCT4, RCT3, BAS2.
    suspect: int
    failed: int
    direction: int
    transit: int


#: The outputs that each track has of its own.
OF_A_TRACK = ("psch", "psn", "sals", "suspect", "failed", "direction", "transit")
_PLAIN = (Inputs, Outputs)


def output_names(settings: Settings) -> tuple[str, ...]:
    """Before any is inverted."""
    return (*_PLAIN[1]._fields, *(prefix + name for prefix in settings.prefixes[1:] for name in OF_A_TRACK))


@cache
def ports(settings: Settings) -> tuple[Any, Any]:
    """A crossing's own `Inputs` and `Outputs`."""
    inputs, outputs = _PLAIN
    levels = dict(inputs._field_defaults)
    for prefix in settings.prefixes[1:]:
        levels |= {prefix + name: levels[name] for side in (*RELAYS, *WHEELS) for name in side}
    levels |= dict.fromkeys(("barriers_down",) if settings.barriers_due else (), 0)
    levels |= dict.fromkeys(LAMPS if settings.lamps_due else (), 0)
    wires = tuple(map(settings.wire, output_names(settings)))
    make: Any = namedtuple
    return (
        inputs if tuple(levels) == inputs._fields else make("Inputs", levels, defaults=levels.values()),
        outputs if wires == outputs._fields else make("Outputs", wires),
    )
