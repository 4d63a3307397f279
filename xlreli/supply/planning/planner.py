"""The best plan for every budget: groups of options that do not affect each other are solved apart, and then joined."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

import numpy as np

from xlreli.common.budget import Budget
from xlreli.common.masks import members
from xlreli.errors import LimitError
from xlreli.supply.planning.factors import Factor, clusters, factors_of, independent_groups, options_of, sums_of
from xlreli.supply.planning.fronts import Goal, Part, in_order, joined
from xlreli.supply.planning.model import INDICES, Choices, Plan
from xlreli.supply.planning.search import Search, cheapest_first

MAX_WORK = 16_000_000  # about 15 s
MAX_PLANS = 10_000
PROOF_WORK = 12_000_000  # for trying every plan, if that settles all groups
_SOME_PROOF_WORK, _SEARCH_WORK = 2_000_000, 6_000_000  # otherwise
_MOST_TRIED = 70_000  # in one cluster


class Planner:
    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        refusal = LimitError("there are too many options for a scheme of this size; give fewer, or a lower budget")
        self._spend = Budget(MAX_WORK, refusal).spend
        self._groups = independent_groups(factors_of(choices, self._spend), len(choices.names))
        loads = [each for site in choices.sites for each in site.variants[0] if each.kind == "load"]
        customers = math.fsum(1.0 if load.customers is None else load.customers for load in loads) or 1.0
        self._scale = np.array([customers, customers, 1.0, 1.0])
        self._at_first = [sums_of(group, [0], self._spend)[0] for group in self._groups]
        self._nothing = sum(self._at_first, np.zeros(len(INDICES)))

    def plans(self, index: str, budget: float = math.inf) -> tuple[list[Plan], bool]:
        """Doing nothing, then each plan within the budget that beats all cheaper ones; and whether that is proven."""
        place = INDICES.index(index)
        goal = Goal(place, budget, 1e-11 * self._nothing[place] or 1e-300, lru_cache(1 << 16)(self._cost), self._spend)
        parts, proven_below = self._parts(goal)
        front = joined(parts, goal)
        if len(front.options) > MAX_PLANS:
            raise LimitError("more than {limit} plans beat all cheaper ones; give a lower budget", limit=MAX_PLANS)
        found = [self._plan(0, self._nothing, True)]
        for options, cost, sums in zip(*front, strict=True):
            if options:
                found.append(self._plan(options, sums, cost < proven_below * (1 - 1e-12)))
        return found, math.isinf(proven_below)

    def alone(self) -> list[Plan]:
        """Each option by itself. One that cannot be bought so has infinite indices."""
        sums = np.tile(self._nothing, (len(self._choices.names), 1))
        for group, before in zip(self._groups, self._at_first, strict=True):
            if own := list(members(options_of(group))):
                sums[own] += sums_of(group, [1 << option for option in own], lambda _work: None) - before
        return [self._plan(1 << option, row, True) for option, row in enumerate(sums)]

    def _cost(self, plan: int) -> float:
        return math.fsum(self._choices.costs[option] for option in members(plan))

    def _plan(self, options: int, sums: np.ndarray, proven: bool) -> Plan:
        indices = dict(zip(INDICES, np.maximum(sums / self._scale, 0).tolist(), strict=True))
        return Plan(float(f"{self._cost(options):.14g}"), options, indices, bool(proven))

    def _parts(self, goal: Goal) -> tuple[list[Part], float]:
        """The front of each group, and the cost below which all of them are proven. The easy groups go first."""
        proofs = sorted((_Proof(group, goal) for group in self._groups), key=lambda proof: proof.work)
        left: float = PROOF_WORK if sum(proof.work for proof in proofs) <= PROOF_WORK else _SOME_PROOF_WORK
        fronts, hard, proven_below = [], [], math.inf
        for proof in proofs:
            left -= proof.work
            if left >= 0 or proof.options.bit_count() <= 1:
                fronts.append((proof.options, joined(proof.parts(), goal)))
            else:
                hard.append(proof)
        for proof in hard:
            share = proof.options.bit_count() / sum(each.options.bit_count() for each in hard)
            search = Search(proof.factors, goal, share * _SEARCH_WORK)
            fronts.append((proof.options, search.front()))
            proven_below = min(proven_below, search.proven_below)
        return [Part(options, front.options, front.sums) for options, front in fronts], proven_below


class _Proof:
    """Every plan within the budget, for each cluster of a group, and the work that it would take to try them."""

    def __init__(self, factors: Sequence[Factor], goal: Goal) -> None:
        self.factors, self.options, self._goal = factors, options_of(factors), goal
        self._clusters = clusters(factors)
        self._plans: list[list[int]] = []
        self.work = 0.0
        for cluster in self._clusters:
            plans = self._within_budget(cluster[0].options)
            if plans is None:
                self.work = math.inf
                return
            self._plans.append(plans)
            own = (factor.work(min(len(plans), 2 ** factor.options.bit_count())) + len(plans) for factor in cluster)
            self.work += sum(own) + 10 * len(plans)
        is_open = 0
        for place, still_open in in_order([cluster[0].options for cluster in self._clusters]):
            self.work += 300 * 2.0 ** min(60, (is_open | still_open & self._clusters[place][0].options).bit_count())
            is_open = still_open

    def _within_budget(self, options: int) -> list[int] | None:
        """None if there are too many."""
        goal = self._goal
        costs = sorted(goal.cost_of(1 << option) for option in members(options))
        affordable = [cost for cost in costs if cost <= goal.budget]
        # Any set of that many can be bought, whichever they are.
        some = sum(math.fsum(affordable[-count:]) <= goal.budget for count in range(1, min(len(affordable), 20) + 1))
        if sum(math.comb(len(affordable), count) for count in range(some + 1)) > _MOST_TRIED:
            return None
        plans = [plan for _cost, plan in islice(cheapest_first(options, goal), _MOST_TRIED + 1)]
        goal.spend(2 * len(plans))
        return plans if len(plans) <= _MOST_TRIED else None

    def parts(self) -> list[Part]:
        return [
            Part(cluster[0].options, plans, sums_of(cluster, plans, self._goal.spend))
            for cluster, plans in zip(self._clusters, self._plans, strict=True)
        ]
