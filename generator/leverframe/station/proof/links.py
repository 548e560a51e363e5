"""The links between joined stations, which may be late or dead.

A link's input may show anything at any time, with one exception. Once a route's wait has run out, the input shows a
consent only if the far side has given one since that wait began. That is all that a bound on its delay comes to.
"""

from __future__ import annotations

from dataclasses import dataclass

from leverframe.station.design.layout import Joint, Link
from leverframe.station.design.names import LinkName
from leverframe.station.design.plan import Leg
from leverframe.station.proof.state import Choice, Railway
from leverframe_proofs.expr import Expr, any_of


@dataclass(frozen=True)
class Direction:
    """One way over a joint between two stations that both have a link there."""

    joint: Joint
    near: Link
    far: Link
    #: For each leg that waits on the near link: the far side has consented since it began to.
    heard: dict[Leg, Expr]


def run(railway: Railway) -> dict[LinkName, Direction]:
    logic, system, directions = railway.logic, railway.system, {}
    for join in logic.station.joins:
        if (one := join.links[0]) and (other := join.links[1]):
            for near, far in ((one, other), (other, one)):
                directions[near.name] = Direction(Joint(near.port, far.port), near, far, {})
    for link in (link for part in logic.plan.parts for link in part.station.layout.links.values()):
        name, section, stale = link.name, railway.layout.section_of(link.port), []
        for (waits_on, leg), timer in logic.link_timers.items():
            if waits_on == name and (direction := directions.get(name)):
                doc = f"the far side of {name} has consented while {leg.title} waited"
                direction.heard[leg] = heard = railway.latch(doc, "heard_on", name, leg.route.name)
                given = heard | logic.consents[direction.far.name].old
                system.update(heard, timer.running & given)
                stale.append(timer.expired & ~given)
        dead = railway.choice(
            Choice.INPUT_FAILS, ("link", name), section, f"link {name} shows no consent", name, "link"
        )
        system.define(logic.consented[name], ~dead & ~any_of(stale))
    return directions
