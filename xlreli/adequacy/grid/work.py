"""The count of work, which decides when to stop. A unit is about a microsecond."""

import math

from xlreli.common import progress

_SPACING = 1.15


class OutOfWork(Exception):
    """Whoever catches it keeps what was finished, and drops the step that was under way."""


class Work:
    """Two counts. `spent` is all the work. `steady` is reckoned from the states alone, whatever path the solver takes.

    Another build of the solver may need a few more or fewer programs for the same states. So every choice is made from
    `steady`, and `spent` is consulted only now and then, when a small difference in it seldom changes the answer.
    """

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self.ceiling = limit  # a phase may lower it, to leave some work for the next
        self.spent = 0.0
        self.steady = 0.0
        self._next_look = 0.0
        self._next_word = 0.0 if math.isfinite(limit) else math.inf

    def spend(self, units: float) -> None:
        self.steady += units
        self.spend_on_solver(units)

    def spend_on_solver(self, units: float) -> None:
        self.spent += units
        if self.spent > self.ceiling:
            raise OutOfWork
        if self.spent > self._next_word:
            self._next_word = self.spent + self.limit / 200
            progress.tell(self.spent / self.limit)

    def is_past(self, share: float) -> bool:
        if self.steady < self._next_look:
            return False
        self._next_look = _SPACING * self.steady
        return self.spent > share * self.limit
