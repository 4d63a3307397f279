"""The indices of a fleet against its load, after Billinton and Allan, Reliability Evaluation of Power Systems."""

from typing import NamedTuple

import numpy as np

from xlreli.adequacy.capacity import CapacityTable
from xlreli.adequacy.model import Floats, Load
from xlreli.common.year import HOURS_PER_YEAR

HOURS_PER_DAY = 24
# The normal distribution in seven steps: standard deviations from the forecast, and the weight of each.
FORECAST_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


class Indices(NamedTuple):
    """Sums over the hours of the load, or over a year for a constant one."""

    lolp: float
    lole_h: float
    lole_d: float
    eens: float  # MWh
    lolf: float | None  # None where the table has no frequencies


def hours_each(load: Load) -> float:
    """How long each of its values lasts."""
    return HOURS_PER_YEAR if len(load.mw) == 1 else 1.0


def forecasts(load: Load) -> list[tuple[float, Floats]]:
    """The weight of each step of the forecast, and what the units must give in each hour if it comes true."""
    steps = FORECAST_STEPS if load.uncertainty else {0: 1.0}
    return [(weight, load.net_mw + load.mw * (step * load.uncertainty)) for step, weight in steps.items()]


def daily_peaks(hourly: Floats) -> Floats:
    """A last day that is not whole counts as one."""
    return np.maximum.reduceat(hourly, np.arange(0, len(hourly), HOURS_PER_DAY))


def indices(table: CapacityTable, load: Load) -> Indices:
    """A shortage starts when a unit fails, or when the load steps up; the first hour follows the last."""
    each = hours_each(load)
    hours = days = energy = starts = 0.0
    for weight, demand in forecasts(load):
        chance, short, failing = table.shortage(demand)
        hours += weight * each * float(chance.sum())
        days += weight * max(1.0, each / HOURS_PER_DAY) * float(daily_peaks(chance).sum())
        energy += weight * each * float(short.sum())
        starts += weight * float(each * failing.sum() + np.maximum(chance - np.roll(chance, 1), 0.0).sum())
    return Indices(
        min(1.0, hours / (each * len(load.mw))), hours, days, energy, starts if table.has_frequency else None
    )


def hourly_risk(table: CapacityTable, load: Load) -> tuple[Floats, Floats]:
    """The chance of a shortage in each hour, and its mean MW."""
    chance, short = np.sum(
        [weight * np.array(table.shortage(demand)[:2]) for weight, demand in forecasts(load)], axis=0
    )
    return chance, short


def if_certain(available_mw: float, load: Load) -> Indices:
    """The indices, were just this capacity always available. A table's are the mean of these over its levels."""
    return indices(CapacityTable(available_mw, np.array([available_mw]), np.ones(1), np.zeros(1)), load)
