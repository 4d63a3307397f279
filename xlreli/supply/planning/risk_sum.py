"""The distribution of a year's total of jumps that come in independent Poisson streams: a compound Poisson sum.

The jumps are put on a grid, each shared between its two neighbours so that its mean stays. If m(z) is the generating
function of their rates, that of the total is exp(m(z) - m(1)), which one FFT inverts. Three things keep this accurate:

- A total of at most x has no jump above x. So each x gets a grid that ends at less than 2x, and larger jumps count only
  in m(1). A blackout once in a thousand years does not coarsen the grid of the median.
- What lies beyond the grid would wrap round. The masses are damped along the grid first, and restored afterwards.
- The years with fixed jumps alone are atoms, the year with no jump among them. They have a grid of their own, on which
  every jump lies if they share a unit, as whole customers do. The other years have a density, and are interpolated.

With one stream of rate 2 and a fixed jump of 3, m(z) = 2z³, and the total is 3 times a Poisson count.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlreli.errors import LimitError

MAX_EVENTS_A_YEAR = 100_000  # with more, a jump would be small beside a step of the grid

_FEWEST_STEPS, _MOST_STEPS = 2**13, 2**19
_MOST_MEANS = 256  # of the exponential parts; any others are shared between two of these
_DAMPING = 20.0  # e⁻²⁰ of a mass wraps round, and rounding errors grow by e¹⁰
_NEGLIGIBLE = 30.0  # as an exponent
_ROUNDING = 1e-9


class Jumps(NamedTuple):
    """An entry for each stream. Its jump is `fixed`, plus an exponential amount whose mean is `varying`."""

    rate: np.ndarray
    fixed: np.ndarray
    varying: np.ndarray

    def where(self, chosen: np.ndarray) -> "Jumps":
        return Jumps(*(column[chosen] for column in self))


class _Grid(NamedTuple):
    """The chance of a total of at most x, in its two parts."""

    unit: float
    atoms: np.ndarray  # cumulative, at whole units
    step: float
    smooth: np.ndarray  # cumulative, half a step past each whole one

    def at_most(self, x: float) -> float:
        atoms = self.atoms[min(int(x / self.unit * (1 + _ROUNDING)), len(self.atoms) - 1)]
        above = int(x / self.step + 0.5)
        low, start = (self.smooth[above - 1], above - 0.5) if above else (0.0, 0.0)
        return float(atoms + low + (self.smooth[above] - low) * (x / self.step - start) / (above + 0.5 - start))


class YearlySum:
    def __init__(self, jumps: Jumps) -> None:
        self._jumps = jumps = jumps.where((jumps.rate > 0) & (jumps.fixed + jumps.varying > 0))
        self._rate = float(jumps.rate.sum())
        if self._rate > MAX_EVENTS_A_YEAR:
            raise LimitError(
                "the scheme has more than {limit} outages a year; check the units of its rates, or split it",
                limit=MAX_EVENTS_A_YEAR,
            )
        sizes = jumps.fixed + jumps.varying
        self.mean = math.fsum((jumps.rate * sizes).tolist())
        self.deviation = math.sqrt(jumps.rate @ (sizes**2 + jumps.varying**2))
        self.chance_of_zero = math.exp(-self._rate)
        self._grids: dict[int, _Grid] = {}

    def chance_over(self, limit: float) -> float:
        """That the total is more than the limit; one that equals it has not passed it."""
        if limit < self.mean * 1e-100 or not limit or not self._rate:
            return -math.expm1(-self._rate)
        if limit > self.mean + 1e6 * self.deviation:
            return 0.0
        return round(min(1.0, max(0.0, 1 - self._grid(_level(limit)).at_most(limit))), 9) + 0.0

    def percentile(self, share: float) -> float:
        """The least total that this share of the years does not pass."""
        if share <= self.chance_of_zero:
            return 0.0
        level = _level(self.mean + self.deviation * math.sqrt(share / (1 - share)))  # by Cantelli's inequality
        for _finer in range(20):
            found = self._search(level, share)
            # A coarse grid may put the percentile too low, so go no further than it can be trusted.
            finer = _level(found * 1.01 + 2.0**level / 256)
            if finer >= level:
                break
            level = finer
        return found

    def _search(self, level: int, share: float) -> float:
        grid, low, high = self._grid(level), 0.0, 2.0**level
        for _halving in range(50):
            middle = (low + high) / 2
            low, high = (low, middle) if grid.at_most(middle) >= share else (middle, high)
        atom = round(high / grid.unit) * grid.unit
        return float(f"{atom:.12g}") if math.isclose(atom, high, rel_tol=3 * _ROUNDING) else high

    def _grid(self, level: int) -> _Grid:
        """For totals up to 2 to the power `level`."""
        if level not in self._grids:
            # Sharing a jump between two points adds to its variance; more jumps need more points.
            steps = min(_MOST_STEPS, max(_FEWEST_STEPS, 2 ** _level(100 * self._rate**0.75)))
            top, unit, atoms = 2.0**level, 2.0**level, np.zeros(1)
            masses = _masses(self._jumps, top / steps, steps + 1)
            if self._chance_of_atoms:
                masses -= self._chance_of_atoms * _masses(self._fixed, top / steps, steps + 1)
                sizes = np.where(self._fixed.fixed <= top * (1 + _ROUNDING), self._fixed.fixed, np.inf)
                # On a grid of a power of 2, an outage of all customers is still exactly 1.
                unit = _unit(sizes[sizes < np.inf], top) or top / max(steps, 8 * _FEWEST_STEPS)
                atoms = self._chance_of_atoms * _masses(self._fixed._replace(fixed=sizes), unit, int(top / unit) + 2)
            self._grids[level] = _Grid(unit, atoms.cumsum(), top / steps, masses.cumsum())
        return self._grids[level]

    @cached_property
    def _fixed(self) -> Jumps:
        return self._jumps.where(self._jumps.varying == 0)

    @cached_property
    def _chance_of_atoms(self) -> float:
        others = float(self._jumps.rate[self._jumps.varying > 0].sum())
        return math.exp(-others) if others < _NEGLIGIBLE else 0.0


def _level(x: float) -> int:
    return math.ceil(math.log2(x))


def _unit(sizes: np.ndarray, top: float) -> float | None:
    """Their greatest common divisor, by Euclid, if it is not too small for a grid."""
    least, sizes = top / _MOST_STEPS, np.unique(sizes)
    unit = float(sizes[0]) if len(sizes) else top
    while unit >= least:
        odd = sizes[np.abs(sizes - np.round(sizes / unit) * unit) > 1e-13 * sizes]
        if not len(odd):
            return unit
        larger, smaller = float(odd[0]), unit
        while (rest := abs(math.remainder(larger, smaller))) >= least / 2:
            larger, smaller = smaller, rest
        if smaller == unit:
            break
        unit /= round(unit / smaller)  # Euclid's steps lose digits, which a whole quotient restores
    return None


def _masses(jumps: Jumps, step: float, count: int) -> np.ndarray:
    """The chance of each total of 0 to `count` - 1 steps."""
    size = 2 ** _level(max(16, 2 * count - 4))
    damping = np.exp(-_DAMPING / size * np.arange(count))
    transform = np.fft.rfft(_rates(jumps, step, count) * damping, size)
    return np.asarray(np.fft.irfft(np.exp(transform - jumps.rate.sum()), size)[:count] / damping)


def _rates(jumps: Jumps, step: float, count: int) -> np.ndarray:
    """How often a jump is 0 to `count` - 1 steps."""
    rate, fixed, varying = jumps.where(jumps.fixed < count * step)
    fixed, varying = fixed / step, varying / step
    is_narrow = varying < 1 / _NEGLIGIBLE  # it never leaves its step, so only its mean matters
    found = _shared((fixed + varying)[is_narrow], rate[is_narrow], count)
    rate, fixed, varying = rate[~is_narrow], fixed[~is_narrow], varying[~is_narrow]
    means = np.unique(varying)
    if len(means) > _MOST_MEANS:
        means = np.geomspace(means[0], means[-1], _MOST_MEANS)
    place = np.interp(varying, means, np.arange(len(means))) if len(means) else varying
    for number, mean in enumerate(means.tolist()):
        near = np.flatnonzero(np.abs(place - number) < 1)
        if len(near):
            reach = int(min(count, fixed[near].max() + _NEGLIGIBLE * mean + 3))
            starts = _shared(fixed[near], rate[near] * (1 - np.abs(place[near] - number)), reach)
            found[:reach] += _plus_exponential(starts, mean)
    return found


def _shared(places: np.ndarray, rates: np.ndarray, count: int) -> np.ndarray:
    """A rate of 1 at the place 2.25 gives 0.75 at 2 and 0.25 at 3."""
    below = np.floor(places + _ROUNDING)
    upper = rates * (places - below)
    points = np.concatenate([below, below + 1]).astype(np.intp)
    return np.bincount(points, np.concatenate([rates - upper, upper]), count)[:count].astype(float)


def _plus_exponential(starts: np.ndarray, mean: float) -> np.ndarray:
    """On the grid, an exponential amount is 0 or else geometric. Each pass doubles the terms of the geometric sum."""
    stops = -math.expm1(-1 / mean)
    moves = mean * stops
    tail = np.concatenate([[0.0], starts[:-1]])
    shift = 1
    while shift < min(len(tail), _NEGLIGIBLE * mean):
        tail[shift:] += math.exp(-shift / mean) * tail[:-shift]
        shift *= 2
    return (1 - moves) * starts + moves * stops * tail
