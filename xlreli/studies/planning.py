"""What to buy for a supply scheme: the question, and the plans that answer it."""

import math
from typing import NamedTuple

from xlreli.errors import InputError
from xlreli.formats.grid import Grid
from xlreli.supply.model import Scheme
from xlreli.supply.planning.model import INDICES, Plan
from xlreli.supply.planning.planner import Planner
from xlreli.tables import values
from xlreli.tables.readers.amounts import amount
from xlreli.tables.readers.limits import Limits
from xlreli.tables.readers.scheme import SchemeInput
from xlreli.tables.readers.upgrades import PlanInput, read_plan


class Planned(NamedTuple):
    given: PlanInput
    goal: str  # the index to lower
    budget: float  # infinite if none is given
    planner: Planner
    plans: list[Plan]  # from doing nothing upwards
    is_proven: bool  # that the last is the best within the budget
    limits: Limits | None  # of a year's indices, for the report

    @property
    def recommended(self) -> Plan:
        """With no budget, the knee: the plan furthest below the straight line from the first to the last."""
        first, last = self.plans[0], self.plans[-1]
        if math.isfinite(self.budget) or not last.cost:
            return last
        slope = (first.indices[self.goal] - last.indices[self.goal]) / last.cost * (1 - 1e-9)
        return min(self.plans[1:], key=lambda plan: plan.indices[self.goal] + slope * plan.cost)


def known_indices(scheme: Scheme) -> list[str]:
    """Those that the loads have the figures for."""
    loads = [scheme.elements[load] for load in scheme.loads]
    has_customers, has_power = any(load.customers != 0 for load in loads), loads[0].load_mw is not None
    has_prices = has_power and (loads[0].price is not None or loads[0].price_mw is not None)
    has = (has_customers, has_customers, has_power, has_prices)
    return [index for index, is_known in zip(INDICES, has, strict=True) if is_known]


def planned(
    scheme: SchemeInput, options: Grid, budget: Grid | None, index: Grid | None, limits: Limits | None = None
) -> Planned:
    most = math.inf if budget is None else amount(values.single(budget), "budget")
    name = "SAIDI" if index is None else values.choice(values.single(index), "index", INDICES)
    if name not in known_indices(scheme.scheme):
        raise InputError(
            "the scheme has no {what}, as its loads have no {column}; add that column, or choose another index",
            place="" if index is None else values.single(index).place,
            what=name,
            column={"ENS": "load_mw", "COST": "load_mw, price"}.get(name, "customers"),
        )
    given = read_plan(scheme, options)
    planner = Planner(given.choices)
    return Planned(given, name, most, planner, *planner.plans(name, most), limits)
