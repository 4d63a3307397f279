"""The capacity credit, or effective load-carrying capability, of added units or of an hourly output."""

from collections.abc import Callable, Sequence

import numpy as np

from xlreli.adequacy.capacity import CapacityTable, capacity_table
from xlreli.adequacy.indices import forecasts
from xlreli.adequacy.model import DECIMALS, Floats, Generator, Load
from xlreli.errors import InputError

_SAME = 1 + 1e-12  # two sums of the same risks differ by no more than this factor


def credit_of_units(units: Sequence[Generator], load: Load, added: Sequence[Generator]) -> float:
    outputs = [[unit.alike * mw for mw, _chance in unit.states] for unit in added]
    least, most = sum(map(min, outputs)), sum(map(max, outputs))
    return _carried(_risk(capacity_table(units), load), _risk(capacity_table([*units, *added]), load), least, most)


def credit_of_output(units: Sequence[Generator], load: Load, added_mw: Floats) -> float:
    """`added_mw` has a value for each of the load's hours, or one for them all."""
    table = capacity_table(units)
    renewable = added_mw if load.renewable_mw is None else load.renewable_mw + added_mw
    after = _risk(table, load._replace(renewable_mw=renewable))
    return _carried(_risk(table, load), after, float(added_mw.min()), float(added_mw.max()))


def _risk(table: CapacityTable, load: Load) -> Callable[[float], float]:
    """LOLP, as a function of a constant extra load."""
    steps = [(weight, np.sort(demand)) for weight, demand in forecasts(load)]  # a search in order is much the faster
    return lambda extra: sum(weight * float(table.chance_short(demand + extra).mean()) for weight, demand in steps)


def _carried(before: Callable[[float], float], after: Callable[[float], float], least: float, most: float) -> float:
    """The largest extra load with no more risk than before, between the least and the most that the addition gives.

    Risk rises in steps, so it seldom comes back exactly. The bisection keeps a `low` that is carried, and a `high`
    that is not, or is more than the addition ever gives.
    """
    target = before(0.0)
    if target == 0:
        raise InputError("these units never fall short of the load, so no credit can be measured; raise the load")
    if target * _SAME >= 1:
        raise InputError("these units always fall short of the load, so no credit can be measured; lower the load")
    scale = 10**DECIMALS
    low, high = round(least * scale), round(most * scale) + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if after(middle / scale) <= target * _SAME else (low, middle)
    return float(low / scale)
