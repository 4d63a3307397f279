"""An unbiased sample of the states that enumeration left, and its confidence interval.

There is a stratum for each topology that was visited, and a last one for all the others. A round of `size` draws
size × its probability from each, so every draw stands for the same probability, 1 / size. Rounds are simply added.

The excess is a sum of rare events, for which the normal interval is too short, and has no width at all if none is
seen. So we take the gamma interval of Fay and Feuer (Statistics in Medicine 16, 1997), whose upper end allows for one
more event: as heavy as any that was seen, or as the largest bus losing all its load in every hour.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.special import gammaincinv

from xlreli.adequacy.grid.enumeration import Enumeration
from xlreli.adequacy.grid.outcomes import Tail
from xlreli.adequacy.grid.result import CONFIDENCE
from xlreli.adequacy.grid.work import OutOfWork
from xlreli.adequacy.model import Floats

NARROW = 2e-3  # the relative width of an interval that needs no more samples
_FIRST_DRAWS = 4
_FEWEST_DRAWS = 1_000  # before an interval counts as narrow
_GROWTH = 4
_BLOCK = 16_384  # draws


class _Sums:
    """Over the draws. Gains and losses are kept apart, on the first axis."""

    def __init__(self, known: Enumeration) -> None:
        self.total, self.squares, self.largest = np.zeros((3, 2, *known.excess.shape))
        self.limits = np.zeros_like(known.limits)
        self.excess_in = np.zeros(len(known.done) + 1)
        self.relief_in: dict[int, Floats] = {}
        self.draws = 0

    def count(self, stratum: int, figures: Floats, limits: Floats) -> None:
        parts = np.maximum(np.stack([figures, -figures]), 0.0)
        self.total += parts.sum(axis=1)
        self.squares += (parts**2).sum(axis=1)
        self.largest = np.maximum(self.largest, parts.max(axis=1))
        self.excess_in[stratum] += figures[:, 1, 0].sum()
        if (binding := limits.sum(axis=0)).any():
            self.limits += binding
            self.relief_in[stratum] = self.relief_in.get(stratum, 0.0) + binding[1]

    def add(self, other: "_Sums") -> None:
        self.total += other.total
        self.squares += other.squares
        self.largest = np.maximum(self.largest, other.largest)
        self.limits += other.limits
        self.excess_in += other.excess_in
        for stratum, relief in other.relief_in.items():
            self.relief_in[stratum] = self.relief_in.get(stratum, 0.0) + relief
        self.draws += other.draws


class Sample:
    """Its sums are still to be divided by `size`, that of all its rounds together."""

    def __init__(self, known: Enumeration, seed: int) -> None:
        self._known, self._work = known, known.work
        self._random = np.random.Generator(np.random.PCG64(seed))
        self.sums, self.size = _Sums(known), 0.0
        layout = known.layout
        loads = layout.curve.mean * np.append(layout.column_mw[1:].max(), layout.column_mw[1:])
        self._unseen = np.stack([np.full(len(loads), layout.curve.chance_of_load), loads])
        self._mass = np.append(known.left_in, known.topologies.left[len(known.done)])

    def run(self) -> None:
        """Rounds grow and shrink by powers of 2, so that a small difference in the work seldom changes them."""
        known, work = self._known, self._work
        with suppress(OutOfWork):
            self._fleets = Tail(known.of_stations, known.fleets, self._random, work)
            self._topologies = Tail(known.of_branches, known.topologies, self._random, work)
            size = _FIRST_DRAWS / self._mass.sum()
            while size > self.size / 8 and not self._is_narrow():
                before = work.spent
                self.sums.add(self._round(size))
                self.size += size
                affordable = 0.8 * (work.limit - work.spent + 1) / (work.spent - before)
                size *= min(2.0 ** math.floor(math.log2(affordable)), _GROWTH)

    def interval(self) -> tuple[Floats, Floats, Floats]:
        """Each figure's value, and its ends, which never pass the proven bounds."""
        known, low, high = self._known.bounds()
        total, squares, tail = self.sums.total, self.sums.squares, (1 - CONFIDENCE) / 2
        unseen = np.maximum(self.sums.largest, self._unseen)
        least = _gamma_quantile(total, squares, tail)
        most = _gamma_quantile(total + unseen, squares + unseen**2, 1 - tail)
        most[1, :, 0] = 0.0  # the whole system never gains
        ends = total[0] - total[1], least[0] - most[1], most[0] - least[1]
        value, bottom, top = (np.clip(known + each / self.size, low, high) for each in ends)
        return value, bottom, top

    def _is_narrow(self) -> bool:
        if self.sums.draws < _FEWEST_DRAWS:
            return False
        value, low, high = self.interval()
        return bool((high - low <= NARROW * value)[:, 0].all())

    def _round(self, size: float) -> _Sums:
        known, sums = self._known, _Sums(self._known)
        self._work.spend(500 + 0.05 * len(self._mass))
        counts = np.floor(size * self._mass + self._random.random(len(self._mass))).astype(int)
        for stratum in np.flatnonzero(counts).tolist():
            for topology, fleets in self._draws(stratum, int(counts[stratum])):
                sums.draws += len(fleets)
                for _rows, figures, limits in known.solver.excess(
                    topology, known.layout.capacities(fleets), self._random
                ):
                    sums.count(stratum, figures, limits)
        return sums

    def _draws(self, stratum: int, count: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Topologies, each with its fleets."""
        known = self._known
        for start in range(0, count, _BLOCK):
            block = min(_BLOCK, count - start)
            if stratum < len(known.done):
                yield known.topologies.values[stratum], self._fleets.draw(block, known.done[stratum])
                continue
            drawn = self._topologies.draw(block, len(known.done))
            for topology, times in zip(*np.unique(drawn, axis=0, return_counts=True), strict=True):
                yield topology, self._fleets.draw(int(times), 0)


def _gamma_quantile(mean: Floats, variance: Floats, level: float) -> Floats:
    is_some = (mean > 0) & (variance > 0)
    scale = np.where(is_some, variance, 1.0) / np.where(is_some, mean, 1.0)
    return np.where(is_some, scale * gammaincinv(np.where(is_some, mean, 1.0) / scale, level), mean)
