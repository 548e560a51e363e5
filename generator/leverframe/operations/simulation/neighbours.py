"""What comes to the interlocking from beyond its boundaries: consents on links, and indications of approach."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from functools import partial

from leverframe.operations.simulation.agenda import Agenda, Task, Topic
from leverframe.operations.simulation.events import Kind, Log
from leverframe.operations.simulation.scanner import Scanner
from leverframe.operations.simulation.scenario import Failure, Fault
from leverframe.operations.wiring import links_of, partners_of
from leverframe.station.design.layout import End, Joint
from leverframe.station.design.names import LinkName, SignalName
from leverframe.station.logic.equations import Indication
from leverframe.station.logic.logic import Logic


class Neighbours:
    """Plays each neighbour that is not in the file: it consents unless it has sent a train itself.

    Between two stations that are joined, it carries each one's consent to the other, in half the link's delay.
    """

    def __init__(
        self, logic: Logic, scanner: Scanner, agenda: Agenda, log: Log, failures: Collection[Failure]
    ) -> None:
        self._logic, self._scanner, self._agenda, self._log = logic, scanner, agenda, log
        self._failures, layout = failures, logic.station.layout
        self._links, self._partners = links_of(logic.station), partners_of(logic.station)
        #: The links on which an interlocking gives its consent, and those on which a partner's has arrived.
        self.given: set[LinkName] = set()
        self._arrived: set[LinkName] = set()
        #: How many trains are outside each way in.
        self._outside = Counter[Joint]()
        self._link_at = {layout.leaving(link.port).reversed: name for name, link in self._links.items()}
        self._ways_in: Mapping[SignalName, list[Joint]] = {
            name: self._leading_to(name) for name in logic.unapproached
        }
        self.show()

    def lets_in(self, joint: Joint | None, watcher: Task) -> bool:
        """Whether the neighbour may send a train towards this way in. Wakes the watcher when that may change."""
        if joint not in self._link_at:
            return True
        self._agenda.watch((Topic.LINK, link := self._link_at[joint]), watcher)
        return link in self.given and not self._is_dead(link)

    def count(self, joint: Joint | None, trains: int) -> None:
        """Trains come to be outside a way in, or (below zero) are so no longer."""
        if joint is not None and (self._links or self._ways_in):
            self._outside[joint] += trains
            self.show()

    def hear(self, link: LinkName) -> None:
        """The interlocking's consent may have changed."""
        if (gives := self._scanner.interlocking.consents(link)) == (link in self.given):
            return
        self.given ^= {link}
        self._log.add(Kind.LINK, link, "consent given" if gives else "consent withdrawn")
        self._agenda.changed((Topic.LINK, link))
        if partner := self._partners.get(link):
            time_s = self._agenda.now_s + self._links[partner].delay_s / 2
            self._agenda.at(time_s, partial(self._arrive, partner, gives))

    def show(self) -> None:
        for joint, link in self._link_at.items():
            consents = link in self._arrived if link in self._partners else not self._outside[joint]
            self._scanner.show(Indication.CONSENTED, link, consents and not self._is_dead(link))
        for signal, joints in self._ways_in.items():
            self._scanner.show(
                Indication.UNAPPROACHED, signal, not any(self._outside[each] for each in joints)
            )

    def _arrive(self, link: LinkName, consents: bool) -> None:
        (self._arrived.add if consents else self._arrived.discard)(link)
        self.show()

    def _is_dead(self, link: LinkName) -> bool:
        """A link that is dead carries nothing either way."""
        return any(
            Failure(Fault.LINK_DEAD, end) in self._failures for end in (link, self._partners.get(link)) if end
        )

    def _leading_to(self, signal: SignalName) -> list[Joint]:
        layout, plan = self._logic.station.layout, self._logic.plan
        approach = {
            layout.berth(signal),
            *(name for leg in plan.from_signal[signal] for name in leg.approach),
        }
        return [
            joint
            for joint in plan.network.onward
            if joint.behind is End.BOUNDARY
            and (joint == layout.signals[signal].joint or layout.section_of(joint.beyond) in approach)
        ]
