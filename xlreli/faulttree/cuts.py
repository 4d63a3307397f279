"""Minimal cuts: the least sets of events that cause the top event when no other event occurs.

The method is Rauzy's (1993), doi:10.1016/0951-8320(93)90060-C. The cuts at a node are those of its low branch, and
those of its high branch that hold none of them, each joined by the node's variable. Families of sets share their parts,
as in a zero-suppressed diagram.

A piece of the diagram stands in a cut for any of the least sets that change it from what it is with no event. They
share no event with the rest of the cut, so putting them in keeps it minimal.
"""

import math
from collections.abc import Callable, Generator, Iterator
from typing import Any, NamedTuple

import numpy as np

from xlreli.common.budget import Budget
from xlreli.errors import LimitError
from xlreli.faulttree.diagram import ALWAYS, NEVER, Diagram
from xlreli.faulttree.model import FaultTree

MAX_CUTS = 20_000
MAX_STEPS = 1_000_000
MAX_LISTED_EVENTS = 2_000_000

_VISITS_PER_STEP = 10  # listing is that much lighter than searching

# A recursive function as a generator: it yields a call and is sent the result, so depth costs no stack.
_Call = tuple[Any, ...]
_Steps = Generator[_Call, int, int]


class Cut(NamedTuple):
    events: tuple[str, ...]
    probability: float  # that all its events occur


class _Family(NamedTuple):
    """The sets of `low`, and those of `high` each joined by the variable."""

    place: int  # of the variable's layer; the nearer the root, the greater
    variable: int
    high: int
    low: int


class _Search:
    """A family is known by its number. NEVER is the family of no sets, and ALWAYS holds just the empty set."""

    def __init__(self, diagram: Diagram, most: int) -> None:
        self._diagram, self._most = diagram, most
        self._budget = Budget(
            MAX_STEPS,
            LimitError(
                "the search for cuts passes the limit of {limit} steps; give a small max_order, such as 2",
                limit=MAX_STEPS,
            ),
        )
        self._known: dict[_Call, int] = {}
        self._numbers: dict[_Family, int] = {}
        self._families: dict[int, _Family] = {}
        self._least = {NEVER: math.inf, ALWAYS: 0}  # events in a set of the family
        self._inner: dict[int, int] = {}  # the family of each variable that is a piece
        self._layers = [layer for piece in diagram.pieces for layer in piece.layers]
        self._places = np.zeros(len(diagram.high), dtype=np.int32)
        for place, layer in enumerate(self._layers):
            self._places[layer.start : layer.stop] = place
        self._at_rest = [NEVER] * len(diagram.events)  # each variable, when no event occurs
        for piece in diagram.pieces:
            node = piece.root
            while node > ALWAYS:
                node = self._split(node).low
            self._at_rest.append(node)

    def cuts(self) -> Iterator[tuple[int, ...]]:
        """`spare` is how many events a cut may have beyond the least, so that every branch that is taken gives one."""
        top = self._run((self._minimal, self._diagram.pieces[-1].root, self._most, NEVER))
        least = self._least
        # The families still to be chosen from, and the events chosen, are chains of pairs: branches share them.
        stack: list[tuple[int, Any, Any, float]] = [(top, None, None, self._most - least[top])] if top else []
        while stack:
            number, waiting, chosen, spare = stack.pop()
            self._budget.spend(1 / _VISITS_PER_STEP)
            while number == ALWAYS and waiting:
                number, waiting = waiting
            if number == ALWAYS:
                yield tuple(_unchained(chosen))
                continue
            _place, variable, high, low = self._families[number]
            if (left := spare + least[number] - least[low]) >= 0:
                stack.append((low, waiting, chosen, left))
            if (left := spare + least[number] - least[high] - self._weight(variable)) >= 0:
                if variable in self._inner:
                    stack.append((self._inner[variable], (high, waiting), chosen, left))
                else:
                    stack.append((high, waiting, (variable, chosen), left))

    def _split(self, node: int) -> _Family:
        """A node of the diagram, with the branch for its variable at rest as the low one."""
        place = self._places.item(node)
        variable, high, low = self._layers[place].variable, self._diagram.high.item(node), self._diagram.low.item(node)
        return _Family(place, variable, low, high) if self._at_rest[variable] else _Family(place, variable, high, low)

    def _weight(self, variable: int) -> float:
        return self._least[self._inner[variable]] if variable in self._inner else 1

    def _family(self, place: int, variable: int, high: int, low: int) -> int:
        if high == NEVER:
            return low
        family = _Family(place, variable, high, low)
        number = self._numbers.setdefault(family, len(self._numbers) + 2)
        self._families[number] = family
        self._least[number] = min(self._least[low], self._least[high] + self._weight(variable))
        return number

    def _minimal(self, node: int, most: float, avoided: int) -> _Steps:
        """The least sets that lead from a node to the end other than `avoided`, and can stand for `most` events."""
        if node <= ALWAYS:
            return node ^ avoided
        place, variable, high, low = self._split(node)
        lows = yield self._minimal, low, most, avoided
        events = len(self._diagram.events)
        if most and variable >= events:
            root = self._diagram.pieces[variable - events].root
            self._inner[variable] = yield self._minimal, root, self._most, self._at_rest[variable]
        if (left := most - self._weight(variable)) < 0:
            return lows
        highs = yield self._minimal, high, most if most >= events else left, avoided
        return self._family(place, variable, (yield self._without, highs, lows), lows)

    def _without(self, sets: int, parts: int) -> _Steps:
        """Those of `sets` that hold none of `parts`."""
        if parts in (ALWAYS, sets):
            return NEVER
        if parts == NEVER or sets <= ALWAYS:
            return sets
        (place, variable, high, low), other = self._families[sets], self._families[parts]
        if place < other.place:
            return (yield self._without, sets, other.low)
        if place == other.place:
            high, parts = (yield self._without, high, other.high), other.low
        return self._family(place, variable, (yield self._without, high, parts), (yield self._without, low, parts))

    def _run(self, first: _Call) -> int:
        def started(call: _Call) -> tuple[_Call, _Steps]:
            self._budget.spend(1)
            function: Callable[..., _Steps] = call[0]
            return call, function(*call[1:])

        stack = [started(first)]
        result: Any = None
        while stack:
            try:
                call = stack[-1][1].send(result)
            except StopIteration as done:
                result = self._known[stack.pop()[0]] = done.value
                continue
            if (result := self._known.get(call)) is None:
                stack.append(started(call))
        return int(result)


def _unchained(chain: Any) -> Iterator[int]:
    while chain:
        first, chain = chain
        yield first


def minimal_cuts(tree: FaultTree, diagram: Diagram, max_order: int | None = None) -> list[Cut]:
    """The smallest first, then the most probable, then in the order of the tree's events."""
    names = list(tree.events)
    places = {name: place for place, name in enumerate(names)}
    found: list[list[int]] = []
    listed = 0
    for events in _Search(diagram, len(diagram.events) if max_order is None else max_order).cuts():
        found.append(sorted(places[diagram.events[event]] for event in events))
        listed += len(events)
        if len(found) > MAX_CUTS or listed > MAX_LISTED_EVENTS:
            raise LimitError(
                "the cuts pass the limit of {limit} rows or {events} events in all; give a smaller max_order",
                limit=MAX_CUTS,
                events=MAX_LISTED_EVENTS,
            )
    sets = (tuple(names[place] for place in cut) for cut in sorted(found))
    cuts = (Cut(events, math.prod((tree.events[name].q for name in events), start=1.0)) for events in sets)
    return sorted(cuts, key=lambda cut: (len(cut.events), -float(f"{cut.probability:.12e}")))
