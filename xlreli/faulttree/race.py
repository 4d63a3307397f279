"""The same diagram is begun in several orders, by turns, and the first to be finished is taken."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing

from xlreli.common.budget import Budget
from xlreli.faulttree.circuit import Circuit
from xlreli.faulttree.workshop import Made, Workshop

_FIRST_TURN = 1 << 16
_LONGEST_TURN = 1 << 21  # Ctrl-C is noticed between turns
_STEPS_PER_SIGNAL = 5  # for laying a circuit out
# Once each has had so many steps, only so many go on: those that have come furthest through the gates.
_SURVIVORS = {1 << 17: 4, 1 << 18: 3, 1 << 20: 2, 1 << 22: 1}


def first_made(circuits: Iterable[Circuit], budget: Budget) -> Made:
    """A circuit is laid out only when its turn comes, and most modules are finished in the first."""
    with ExitStack() as stack:

        def entrants() -> Iterator[Workshop]:
            for circuit in circuits:
                budget.spend(_STEPS_PER_SIGNAL * len(circuit))
                yield stack.enter_context(closing(Workshop(circuit)))

        field: Iterable[Workshop] = entrants()
        each_had, turn = 0, _FIRST_TURN
        while True:
            running = []
            for workshop in field:
                budget.spend(workshop.work(min(turn, int(budget.left) + 1)))
                if workshop.is_finished:
                    return workshop.made()
                if not workshop.is_full:
                    running.append(workshop)
            if not running:
                budget.spend(budget.left + 1)
            each_had += turn
            turn = min(each_had, _LONGEST_TURN)
            running.sort(key=lambda workshop: -workshop.done)
            field = running[: _SURVIVORS.get(each_had)]
            for workshop in set(running).difference(field):
                workshop.close()
