"""A fault tree as an engineer gives it, with laws and common causes, and the tree of independent events that it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlreli.errors import LimitError
from xlreli.faulttree.laws import Law, Part, Whole
from xlreli.faulttree.model import NEGATING, Event, FaultTree, Gate

MAX_EVENT_TIMES = 2_000_000


class Group(NamedTuple):
    """Two or more events with one law, of whose failures the share β strikes them all."""

    members: tuple[str, ...]
    beta: float


class Independent(NamedTuple):
    gates: Mapping[str, Gate]
    laws: Mapping[str, Law]
    top: str


@dataclass(frozen=True)
class Plant:
    """No name holds a semicolon."""

    gates: Mapping[str, Gate]
    laws: Mapping[str, Whole]
    groups: Mapping[str, Group]
    top: str

    @cached_property
    def independent(self) -> Independent:
        """Wherever a member is an input, it gives way to an OR of its own failure and its group's.

        So AND(a, b) in the group "pumps" becomes AND(OR(a, pumps (CCF)), OR(b, pumps (CCF))), and in the results the
        event a is the member's own failure.
        """
        if not self.groups:
            return Independent(self.gates, self.laws, self.top)
        laws: dict[str, Law] = dict(self.laws)
        either: dict[str, Gate] = {}
        for name, (members, beta) in self.groups.items():
            common = f"{name} (CCF)"
            while common in laws or common in self.gates:
                common += "′"
            laws[common] = Part(self.laws[members[0]], beta, True, members[0])
            for member in members:
                laws[member] = Part(self.laws[member], beta, False, member)
                either[member] = Gate("OR", (member, common))

        def standing_for(name: str) -> str:
            return f"{name};" if name in either else name

        gates = {name: gate._replace(inputs=tuple(map(standing_for, gate.inputs))) for name, gate in self.gates.items()}
        gates |= {standing_for(member): gate for member, gate in either.items()}
        return Independent(gates, laws, standing_for(self.top))

    @property
    def follows_time(self) -> bool:
        return any(law.follows_time for law in self.laws.values())

    def at(self, t: float | None) -> FaultTree:
        """What the engine takes. None is the long run, which needs every event that follows time to be repaired."""
        gates, laws, top = self.independent
        return FaultTree(gates, _events(laws, t), top)

    def as_drawn(self, t: float | None) -> FaultTree:
        """With each member of a group as one event, of its whole probability."""
        return FaultTree(self.gates, _events(self.laws, t), self.top)

    def course(self, events: Sequence[str], times: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
        """The q and the p of these independent events: a row for each, and a column for each time."""
        if len(events) * len(times) > MAX_EVENT_TIMES:
            raise LimitError(
                "{events} events at {times} times pass the limit of {limit} probabilities; give fewer times",
                place="t",
                events=len(events),
                times=len(times),
                limit=MAX_EVENT_TIMES,
            )
        q, p = np.empty((2, len(events), len(times)))
        hours = np.array(times, dtype=float)
        with np.errstate(over="ignore"):  # an endless exposure is a sure failure
            for row, name in enumerate(events):
                q[row], p[row] = self.independent.laws[name].chances(hours)
        return q, p

    def frequencies(self, t: float | None) -> dict[str, float] | None:
        """How often a year each independent event under the top occurs, where it has a rate.

        Each, times the event's Birnbaum measure, is how often it sets the top event off. None if such an event is
        under a negation, where its repair can do so too.
        """
        tree, laws = self.at(t), self.independent.laws
        under, negated = tree.bottom_up(), set[str]()
        for name in reversed(under):
            if name in tree.gates and (name in negated or tree.gates[name].kind in NEGATING):
                negated.update(tree.inputs(name))
        found = {name: rate for name in under if name in laws and (rate := laws[name].frequency(t)) is not None}
        return found if negated.isdisjoint(found) else None


def _events(laws: Mapping[str, Law], t: float | None) -> dict[str, Event]:
    return {name: Event(*map(float, law.chances(t))) for name, law in laws.items()}
