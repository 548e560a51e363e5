"""The generated interlocking, by its public interface."""

import math

OUTPUTS = ("aspect", "drive", "is_set", "section_locked", "may_open", "consents")
#: More scans than any lock takes to drop.
_MOST_SCANS = 50


class Box:
    next_event_s = math.inf

    def __init__(self, reference):
        self._reference, self._fields = reference, set(reference.Inputs._fields)
        self.reset()

    @property
    def ready(self):
        return self._logic.ready

    def has_both(self, _signal, _section):
        return True

    def reset(self, _chance=None):
        self._logic, self._last_s = self._reference.Interlocking(), None
        for output in OUTPUTS:
            setattr(self, output, getattr(self._logic, output, None))
        return "the interlocking"

    def settle(self, now_s, indications, order):
        """Scans until nothing changes."""
        reference, last_s, self._last_s = self._reference, self._last_s, now_s
        inputs = reference.Inputs(**{key: names for key, names in indications.items() if key in self._fields})
        command = order and reference.Command(reference.Action[order[0]], order[1])
        ticks = 0 if last_s is None else math.floor(now_s) - math.floor(last_s)
        if self._logic.scan(inputs._replace(command=command, ticks=ticks)):
            for _ in range(_MOST_SCANS):
                if not self._logic.scan(inputs):
                    return
