"""The probability of a basic event, from its figures. Rates are per year, and times in hours.

A law's fields are named as the columns of the table. `chances(t)` gives q and p at a time, at an array of times, or for
None in the long run. Neither is found as 1 less the other, so both keep their digits.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlreli.common.year import HOURS_PER_YEAR

Time = float | np.ndarray | None
Chances = tuple[Any, Any]


def _worn(exposure: Any) -> Chances:
    """Of a part that is not repaired, where it would on average have failed `exposure` times."""
    return -np.expm1(-exposure), np.exp(-exposure)


@dataclass(frozen=True)
class Fixed:
    probability: float

    follows_time = False

    def chances(self, t: Time) -> Chances:
        return self.probability, 1 - self.probability

    def frequency(self, t: float | None) -> float | None:
        return None


@dataclass(frozen=True)
class Revealed:
    """It works at time 0, and a failure is seen at once: q = λ/(λ+μ) · (1 − exp(−(λ+μ)t))."""

    failure_rate: float
    repair_h: float | None = None  # None: it is never repaired
    mission_h: float | None = None  # its own time, which stands for t

    @property
    def follows_time(self) -> bool:
        return self.mission_h is None

    def chances(self, t: Time) -> Chances:
        t = t if self.mission_h is None else self.mission_h
        hourly = self.failure_rate / HOURS_PER_YEAR
        if self.repair_h is None:
            assert t is not None
            return _worn(hourly * t)
        down_per_up = self.failure_rate * self.repair_h / HOURS_PER_YEAR
        p = 1 / (1 + down_per_up)
        q = down_per_up * p
        if t is None or not self.repair_h:
            return q, p
        settled, unsettled = _worn(hourly * t + t / self.repair_h)
        return q * settled, p + q * unsettled

    def frequency(self, t: float | None) -> float | None:
        """Per year. A mission is a demand, and has none."""
        return self.failure_rate * float(self.chances(t)[1]) if self.follows_time else None


@dataclass(frozen=True)
class Hidden:
    """A failure stays until a test finds it. With x = λT, the mean of q is 1 − (1 − e⁻ˣ)/x + (1 − e⁻ˣ)·r/T.

    Where the time of the first test is known, q at a given time is instead that of failing since the last test. At
    the very time of a test, it is the value just before.
    """

    failure_rate: float
    test_interval_h: float
    repair_h: float = 0.0
    first_test_h: float | None = None

    @property
    def follows_time(self) -> bool:
        return self.first_test_h is not None

    def chances(self, t: Time) -> Chances:
        hourly, interval = self.failure_rate / HOURS_PER_YEAR, self.test_interval_h
        if t is not None and self.first_test_h is not None:
            since = np.fmod(t - self.first_test_h, interval)
            return _worn(hourly * np.where(t <= self.first_test_h, t, np.where(since > 0, since, interval)))
        x = hourly * interval
        found = -math.expm1(-x)
        sound = found / x if x else 1.0
        unfound = 1 - sound if x > 0.5 else -math.fsum((-x) ** n / math.factorial(n + 1) for n in range(1, 17))
        return unfound + found * self.repair_h / interval, sound * (1 - hourly * self.repair_h)

    def frequency(self, t: float | None) -> float | None:
        return self.failure_rate * float(self.chances(t)[1])


Whole = Fixed | Revealed | Hidden


def figures_of(law: Whole) -> dict[str, float]:
    """Those that it has, by column."""
    return {column: float(value) for column, value in vars(law).items() if value is not None}


def steady_value(law: Revealed | Hidden) -> float | None:
    """Its probability, if that is the same whatever the time t or its mission time: a mean, or else 0."""
    if not law.failure_rate or (isinstance(law, Revealed) and law.repair_h == 0):
        return 0.0
    return float(law.chances(None)[0]) if isinstance(law, Hidden) and not law.follows_time else None


@dataclass(frozen=True)
class Part:
    """Of the failures of a member of a common-cause group: the share β that strikes the group, or its own 1 − β."""

    whole: Whole
    beta: float
    is_common: bool
    member: str  # whose figures `whole` holds

    @property
    def follows_time(self) -> bool:
        return self.whole.follows_time

    @property
    def _shares(self) -> tuple[float, float]:
        return (self.beta, 1 - self.beta) if self.is_common else (1 - self.beta, self.beta)

    def chances(self, t: Time) -> Chances:
        (q, p), (share, rest) = self.whole.chances(t), self._shares
        return share * q, rest + share * p

    def frequency(self, t: float | None) -> float | None:
        whole = self.whole.frequency(t)
        return whole and self._shares[0] * whole


Law = Whole | Part
