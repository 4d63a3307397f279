"""The capacity table of independent units: how likely each total is, and what it means for a given load."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlreli.adequacy.convolution import Levels, copies, merged, total
from xlreli.adequacy.model import DECIMALS, Floats, Generator
from xlreli.common.budget import Budget
from xlreli.errors import InputError, LimitError

MOST_WORK = 1_500_000_000  # multiplications
MOST_MW = 1e9  # of all units together
_FINEST = 12  # decimals of a tick: three units of 100/3 MW must come to 100 MW at the decimals that are compared


class CapacityTable:
    """Levels ascend. A load is lost where the available capacity is strictly below it."""

    def __init__(self, installed_mw: float, available_mw: Floats, probability: Floats, rise: Floats | None) -> None:
        self.installed_mw = installed_mw
        self.available_mw = available_mw
        self.probability = probability
        self._rise = rise

    @property
    def outage_mw(self) -> Floats:
        return np.round(self.installed_mw - self.available_mw, DECIMALS)

    @property
    def cumulative(self) -> Floats:
        """The probability of this outage or a larger one."""
        return self._below[1:]

    @property
    def has_frequency(self) -> bool:
        return self._rise is not None

    def chance_short(self, load_mw: ArrayLike) -> Floats:
        return self._below[self._levels_below(load_mw)]

    def mean_short(self, load_mw: ArrayLike) -> Floats:
        """The mean MW not supplied."""
        return self.shortage(load_mw)[1]

    def shortage(self, load_mw: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Its chance, its mean MW, and how often per hour a failure starts it, which is 0 without `has_frequency`."""
        count = self._levels_below(load_mw)
        last = np.maximum(count - 1, 0)
        chance = self._below[count]
        return chance, self._short_at[last] + chance * (load_mw - self.available_mw[last]), self._crossing[count]

    def _levels_below(self, load_mw: ArrayLike) -> np.ndarray:
        return self.available_mw.searchsorted(np.round(np.asarray(load_mw, dtype=float), DECIMALS))

    @cached_property
    def _below(self) -> Floats:
        """Item i is the probability of the i lowest levels. Summing from the bottom keeps a small risk's digits."""
        return np.concatenate([[0.0], np.minimum(self.probability[:-1].cumsum(), 1.0), [1.0]])

    @cached_property
    def _short_at(self) -> Floats:
        """The mean shortage of a load at each level: the area under the cumulative probability."""
        return np.concatenate([[0.0], (self._below[1:-1] * np.diff(self.available_mw)).cumsum()])

    @cached_property
    def _crossing(self) -> Floats:
        """The rises add up to 0, so each is summed from the nearer end, where little cancels."""
        if self._rise is None:
            return np.zeros_like(self._below)
        from_bottom = np.concatenate([[0.0], self._rise.cumsum()])
        from_top = np.concatenate([-self._rise[::-1].cumsum()[::-1], [0.0]])
        return np.maximum(np.where(self._below < 0.5, from_bottom, from_top), 0.0)


def lacks_frequency(unit: Generator) -> bool:
    """One mean time does not tell how often a unit moves among three states."""
    return len(unit.states) > 1 and (unit.derated_q > 0 or not unit.mttf_h)


def capacity_table(units: Sequence[Generator], with_frequency: bool = False) -> CapacityTable:
    """The exact table. It has frequencies only if they are asked for, and no unit `lacks_frequency`."""
    units = [unit for unit in units if unit.alike and unit.capacity_mw]
    installed = math.fsum(unit.alike * unit.capacity_mw for unit in units)
    if installed >= MOST_MW:
        raise InputError("the units come to {total} MW; give their capacities in MW", total=f"{installed:.3g}")
    decimals = min(_FINEST, 18 - len(str(int(installed))))  # to fit 64 bits
    rows = 2 if with_frequency and not any(map(lacks_frequency, units)) else 1
    budget = Budget(
        MOST_WORK,
        LimitError(
            "the capacities of these units add up to too many different totals; round them to a coarser step, such "
            "as 0.1 MW, 1 MW or 10 MW"
        ),
    )
    parts = [copies(_one(unit, decimals, rows), unit.alike, budget) for unit in units]
    ticks, weights = total(parts or [_one(Generator("", 0.0, 0.0), decimals, rows)], budget)
    coarser = 10 ** (decimals - DECIMALS)
    ticks, weights = merged((ticks + coarser // 2) // coarser, weights)
    return CapacityTable(
        round(installed, DECIMALS), ticks / 10.0**DECIMALS, weights[0], weights[1] if rows > 1 else None
    )


def _one(unit: Generator, decimals: int, rows: int) -> Levels:
    outputs, chances = zip(*sorted(unit.states), strict=True)
    ticks = np.array([round(Decimal(f"{mw:.15g}").scaleb(decimals)) for mw in outputs], dtype=np.int64)
    failures = chances[-1] / unit.mttf_h if unit.mttf_h else 0.0
    rises = (failures, -failures) if len(chances) == 2 else (0.0,) * len(chances)
    return merged(ticks, np.array([chances, rises][:rows]))
