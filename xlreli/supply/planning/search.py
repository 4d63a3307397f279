"""Good plans for a group with too many to try them all: a Pareto local search.

Invariant: `tried` has every plan whose sums are known, and the answer is their front. The search tries the neighbours
of the plans on that front, the near ones first, until none is new or its share of the work is spent. If A alone is the
best single option but B and C the best pair, adding leads to A and B, and swapping A for C finds the pair.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

import numpy as np

from xlreli.common.masks import members
from xlreli.supply.planning.factors import Factor, options_of, sums_of
from xlreli.supply.planning.fronts import Goal, Plans, together

_MOST_CHEAPEST = 1500  # plans that are tried for a proof at low budgets
_LAYERS = 4  # the front, the front of what is left, and so on
_FEW_OPTIONS = 30  # with more, the moves that try all their pairs are left out
_PLANS_AT_ONCE = 2000


class _Spent(Exception):
    pass


def cheapest_first(options: int, goal: Goal) -> Iterator[tuple[float, int]]:
    """Every plan within the budget, with its cost. Each leads on to two: its dearest option joined, or replaced."""
    own = sorted((goal.cost_of(1 << option), 1 << option) for option in members(options))
    yield 0.0, 0
    waiting = [(own[0][0], own[0][1], 0)] if own else []
    while waiting and waiting[0][0] <= goal.most:
        cost, plan, last = heapq.heappop(waiting)
        yield cost, plan
        if last + 1 < len(own):
            (price, option), (dearer, following) = own[last : last + 2]
            heapq.heappush(waiting, (cost + dearer, plan | following, last + 1))
            heapq.heappush(waiting, (cost - price + dearer, plan ^ option | following, last + 1))


class Search:
    def __init__(self, factors: Sequence[Factor], goal: Goal, work: float) -> None:
        self._factors, self._goal, self._left = factors, goal, work
        self._all = options_of(factors)
        self._options = [1 << option for option in members(self._all) if self._affords(1 << option)]
        self._tried = {0}
        self._plans = goal.priced([0], sums_of(factors, [0], goal.spend))
        self.proven_below = 0.0  # every cheaper plan has been tried

    def front(self) -> Plans:
        self._try(self._options, must=True)
        with suppress(_Spent):
            self._grow_greedily()
            self._explore((1, self._near), (1, self._swaps))
            self._shrink_greedily()
            self._explore((_LAYERS, self._near), (1, self._swaps), (1, self._pairs))
            self._overspend()
        with suppress(_Spent):
            self._prove()
        cheapest = cheapest_first(self._all, self._goal)
        self.proven_below = next((cost for cost, plan in cheapest if plan not in self._tried), math.inf)
        return self._goal.front(self._plans)

    def _affords(self, plan: int) -> bool:
        return self._goal.cost_of(plan) <= self._goal.most

    def _spend(self, work: float) -> None:
        self._goal.spend(work)
        self._left -= work

    def _try(self, plans: Iterable[int], must: bool = False) -> None:
        new = [plan for plan in dict.fromkeys(plans) if plan not in self._tried]
        work = sum(factor.work(len(factor.new_among(new))) + 2 * len(new) for factor in self._factors)
        if work > self._left and not must:
            raise _Spent
        if new:
            self._spend(len(new) * (4 + new[-1].bit_count() / 3) + len(self._tried) / 20)
            self._tried.update(new)
            found = self._goal.priced(new, sums_of(self._factors, new, self._spend))
            self._plans = together([self._plans, found])

    def _value(self, plans: list[int]) -> np.ndarray:
        self._try(plans)
        return sums_of(self._factors, plans, self._spend)[:, self._goal.column]

    def _grow_greedily(self) -> None:
        """The most gain for the money at each step. So the answer is never worse than that."""
        plan = 0
        while more := [grown for each in self._options if not plan & each and self._affords(grown := plan | each)]:
            before, *after = self._value([plan, *more]).tolist()
            gains = [(before - value, grown) for value, grown in zip(after, more, strict=True)]
            if not (gains := [each for each in gains if each[0] > self._goal.noise]):
                return
            plan = max(gains, key=lambda each: each[0] / (self._goal.cost_of(each[1] ^ plan) or 1e-300))[1]

    def _shrink_greedily(self) -> None:
        """From all that can be bought together: this finds options that are of use only with several others."""
        if len(self._options) > _FEW_OPTIONS:
            return
        plan = 0
        for option in self._options:
            plan |= option if np.isfinite(self._value([plan | option])[0]) else 0
        while fewer := [plan ^ option for option in self._options if plan & option]:
            before, *after = self._value([plan, *fewer]).tolist()
            losses = (
                ((value - before) / (self._goal.cost_of(plan ^ less) or 1e-300), less)
                for value, less in zip(after, fewer, strict=True)
            )
            loss, plan = min(losses)
            if math.isinf(loss):
                return

    def _overspend(self) -> None:
        """Where prices differ, a better plan may lie past dearer ones: buy a dear option, then drop cheap ones."""
        goal = self._goal
        costs = [goal.cost_of(option) for option in self._options] or [0.0]
        self._goal = goal._replace(budget=goal.budget + 3 * (max(costs) - min(costs)))
        try:
            self._explore((_LAYERS, self._near), (1, self._swaps))
        finally:
            self._goal = goal

    def _explore(self, *moves: tuple[int, Callable[[int], Iterable[int]]]) -> None:
        """Each move comes with the number of layers that it starts from. After any gain, the first is tried again."""
        done: list[set[int]] = [set() for _move in moves]
        while True:
            for (layers, move), seen in zip(moves, done, strict=True):
                if starts := [plan for plan in self._layers(layers) if plan not in seen]:
                    found: list[int] = []
                    while starts and len(found) < _PLANS_AT_ONCE:
                        seen.add(plan := starts.pop())
                        neighbours = [each for each in move(plan) if each not in self._tried]
                        self._spend(len(neighbours) * (1 + plan.bit_count() / 3))
                        found += filter(self._affords, neighbours)
                    self._try(found)
                    break
            else:
                return

    def _layers(self, count: int) -> list[int]:
        """The cheapest plan of the front is last."""
        plans, found = self._plans, []
        value = plans.sums[:, self._goal.column].copy()
        self._spend(count * (50 + len(value) / 4))
        for _layer in range(count):
            places = self._goal.best(plans.cost, value, np.zeros(len(value)))
            value[places] = np.inf
            found += [plans.options[place] for place in places]
        return found[::-1]

    def _near(self, plan: int) -> Iterable[int]:
        return (plan ^ option for option in self._options)

    def _swaps(self, plan: int) -> Iterable[int]:
        bought = [option for option in self._options if plan & option]
        return (plan ^ old | new for old in bought for new in self._options if not plan & new)

    def _pairs(self, plan: int) -> Iterable[int]:
        """Such as a tie, and the switch without which it is of no use."""
        others = [option for option in self._options if not plan & option]
        return (plan | a | b for a, b in combinations(others, 2)) if len(others) <= _FEW_OPTIONS else ()

    def _prove(self) -> None:
        cheapest = islice(cheapest_first(self._all, self._goal), _MOST_CHEAPEST)
        while plans := [plan for _cost, plan in islice(cheapest, 250)]:
            self._try(plans)
