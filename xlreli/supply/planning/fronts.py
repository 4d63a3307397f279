"""Fronts: the plans that beat all cheaper ones, and how those of the parts of a scheme make that of the whole.

The parts are joined one by one. Invariant: for each setting of the options that a later part still depends on, we hold
the front of the parts so far. A plan off that front can be swapped for one on it, whatever the later parts buy.

With the fronts (cost, hours) (0, 9), (2, 5) and (0, 6), (3, 4), the four sums are (0, 15), (2, 11), (3, 13) and (5, 9).
The third is dearer and worse than the second, and goes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from xlreli.common.masks import members
from xlreli.supply.planning.model import INDICES

_SUMS_AT_ONCE = 1_000_000


class Plans(NamedTuple):
    options: list[int]
    cost: np.ndarray
    sums: np.ndarray  # by plan, in the order of INDICES

    def at(self, places: Sequence[int] | np.ndarray) -> "Plans":
        return Plans([self.options[place] for place in places], self.cost[places], self.sums[places])


class Part(NamedTuple):
    """Its plans have no cost yet, as two parts may share an option."""

    options: int
    plans: list[int]
    sums: np.ndarray


class Goal(NamedTuple):
    column: int  # of the sums: the index to lower
    budget: float
    noise: float  # a gain no larger is rounding
    cost_of: Callable[[int], float]
    spend: Callable[[float], None]

    @property
    def most(self) -> float:
        """That a plan may cost: 0.1 + 0.2 fits in a budget of 0.3."""
        return self.budget * (1 + 1e-12)

    def priced(self, options: list[int], sums: np.ndarray, paid: int = 0) -> Plans:
        return Plans(options, np.array([self.cost_of(plan & ~paid) for plan in options]), sums)

    def best(self, cost: np.ndarray, value: np.ndarray, size: np.ndarray) -> np.ndarray:
        """The places of the front, the cheapest first. Among equals, the fewest options win."""
        places = np.flatnonzero((cost <= self.most) & np.isfinite(value))
        fraction, exponent = np.frexp(cost[places])
        level = np.ldexp(np.round(fraction, 12), exponent)  # 0.1 + 0.2 costs as much as 0.3
        order = np.lexsort((size[places], np.round(value[places] / self.noise), level))
        places, value = places[order], value[places[order]]
        before = np.minimum.accumulate(np.concatenate([[np.inf], value[:-1]]))
        return np.asarray(places[value < before[: len(value)] - self.noise])

    def front(self, plans: Plans) -> Plans:
        return plans.at(self.best(plans.cost, plans.sums[:, self.column], _sizes(plans)))


def _sizes(plans: Plans) -> np.ndarray:
    return np.array([plan.bit_count() for plan in plans.options])


def together(groups: Sequence[Plans]) -> Plans:
    options = [plan for group in groups for plan in group.options]
    return Plans(options, np.concatenate([each.cost for each in groups]), np.vstack([each.sums for each in groups]))


def _crossed(first: Plans, second: Plans, goal: Goal) -> Iterable[Plans]:
    """The fronts of the sums, a block at a time."""
    step = max(1, _SUMS_AT_ONCE // len(second.options))
    for start in range(0, len(first.options), step):
        block = first.at(range(start, min(start + step, len(first.options))))
        goal.spend(80 + len(block.options) * (2 + len(second.options) / 5))
        ours, theirs = ((each.cost, each.sums[:, goal.column], _sizes(each)) for each in (block, second))
        kept = goal.best(*(np.add.outer(a, b).ravel() for a, b in zip(ours, theirs, strict=True)))
        rows, columns = np.divmod(kept, len(second.options))
        options = [block.options[row] | second.options[column] for row, column in zip(rows, columns, strict=True)]
        yield Plans(options, block.cost[rows] + second.cost[columns], block.sums[rows] + second.sums[columns])


def in_order(masks: Sequence[int]) -> list[tuple[int, int]]:
    """An order that keeps few options open: each part's place, and the options that are open after it."""
    uses: dict[int, int] = defaultdict(int)
    for mask in masks:
        for option in members(mask):
            uses[option] += 1
    left, seen, order = set(range(len(masks))), 0, []

    def open_after(place: int) -> int:
        return sum(1 << option for option in members(seen | masks[place]) if uses[option] > masks[place] >> option & 1)

    while left:
        near = [place for place in left if masks[place] & seen] or [min(left)]
        place = min(near, key=lambda each: (open_after(each).bit_count(), each))
        seen = open_after(place)
        for option in members(masks[place]):
            uses[option] -= 1
        left.remove(place)
        order.append((place, seen))
    return order


def joined(parts: Sequence[Part], goal: Goal) -> Plans:
    """The front of the whole. A part lists all its plans that may be needed."""
    fronts, paid = {0: Plans([0], np.zeros(1), np.zeros((1, len(INDICES))))}, 0
    for place, still_open in in_order([part.options for part in parts]):
        part = parts[place]
        plans = goal.priced(part.plans, part.sums, paid)
        places: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for row, plan in enumerate(part.plans):
            places[plan & paid][plan & still_open].append(row)
        own = {
            shared: {opened: goal.front(plans.at(rows)) for opened, rows in by_open.items()}
            for shared, by_open in places.items()
        }
        grown: dict[int, list[Plans]] = defaultdict(list)
        for setting, front in fronts.items():
            for opened, more in own.get(setting & part.options, {}).items():
                if front.options and more.options:
                    grown[setting & still_open | opened] += _crossed(front, more, goal)
        fronts = {setting: goal.front(together(blocks)) for setting, blocks in grown.items()}
        paid |= part.options
    return fronts[0]
