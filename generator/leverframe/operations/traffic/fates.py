"""Where runs end up. Every run can reach a closed set of states, which it can never leave."""

from __future__ import annotations

from leverframe.operations.traffic.model import Model, Train
from leverframe.operations.traffic.states import StateSpace


class Fates:
    """A state that the search did not expand may lead anywhere, so nothing here rests on one."""

    def __init__(self, model: Model, space: StateSpace) -> None:
        self._model, self._space = model, space
        #: Marks each state from which the trains can still all finish or circulate.
        self.hopeful = bytearray(len(space))
        #: States with no move, though a train has yet to finish.
        self.deadlocks: list[int] = []
        #: The first state of each closed set where some trains move for ever, and the trains that it fails.
        self.livelocks: dict[int, list[Train]] = {}
        self._closed_sizes: list[int] = []
        for members in space.components():
            self._judge(members)

    @property
    def home_states(self) -> int:
        """Those that can be reached from every state."""
        return self._closed_sizes[0] if len(self._closed_sizes) == 1 else 0

    def _judge(self, members: list[int]) -> None:
        space = self._space
        beyond = {target for state in members for target in space.successors(state)}.difference(members)
        if members[0] >= space.expanded or any(self.hopeful[target] for target in beyond):
            hopeful = True
        else:
            hopeful = self._serves_every_train(members, closed=not beyond)
        for state in members:
            self.hopeful[state] = hopeful

    def _serves_every_train(self, members: list[int], closed: bool) -> bool:
        """A place that no move within the set empties keeps its trains throughout, so one state tells for all."""
        model, space, first, inside = self._model, self._space, min(members), set(members)
        if closed:
            self._closed_sizes.append(len(members))
        elif len(members) == 1:
            return False
        marking = space.marking(first)
        if model.has_collision(marking):
            return False
        arcs = (arc for s in members for arc in zip(space.enabled(s), space.successors(s), strict=True))
        moving = {model.moves[number].before for number in {n for n, target in arcs if target in inside}}
        failed = [
            train
            for train in model.trains_in(marking)
            if not train.finished and not (train.train_class.circulates and train in moving)
        ]
        if failed and closed and moving:
            self.livelocks[first] = failed
        elif failed and closed:
            self.deadlocks.append(first)
        return not failed
