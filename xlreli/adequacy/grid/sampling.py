"""An unbiased sample of the states that enumeration left, and its confidence interval.

There is a stratum for each topology that was visited, and a last one for all the others. Each round shares its work
among them by Neyman's rule, from what the earlier rounds saw. Given those, a round is unbiased by itself, and rounds
are pooled by their sizes, which are fixed beforehand.

The excess is a sum of rare events of unequal weight, for which the normal interval is too short, and has no width at
all if none is seen. So we take the gamma interval of Fay and Feuer (Statistics in Medicine 16, 1997), whose upper end
allows for one more event as heavy as any.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.special import gammaincinv

from xlreli.adequacy.grid.enumeration import Enumeration, weighted
from xlreli.adequacy.grid.outcomes import Drawer, Drawn, Lean
from xlreli.adequacy.grid.result import CONFIDENCE
from xlreli.adequacy.grid.work import OutOfWork
from xlreli.adequacy.model import Floats

NARROW = 2e-3  # the relative width of an interval that needs no more samples
_FIRST_ROUND = 0.002  # of the work
_GROWTH = 1.4
_BLOCK = 16_384  # draws


class _Sums:
    """Over the draws, each times its weight. Gains and losses are kept apart, on the first axis."""

    def __init__(self, known: Enumeration) -> None:
        self.total, self.squares, self.largest = np.zeros((3, 2, *known.excess.shape))
        self.limits = np.zeros_like(known.limits)
        self.excess_in = np.zeros(len(known.done) + 1)
        self.relief_in: dict[int, Floats] = {}
        self.heaviest = 0.0
        self.draws = 0

    def add(self, other: "_Sums") -> None:
        self.total += other.total
        self.squares += other.squares
        self.largest = np.maximum(self.largest, other.largest)
        self.limits += other.limits
        self.excess_in += other.excess_in
        for stratum, relief in other.relief_in.items():
            self.relief_in[stratum] = self.relief_in.get(stratum, 0.0) + relief
        self.heaviest = max(self.heaviest, other.heaviest)
        self.draws += other.draws


class Sample:
    """Its sums are still to be divided by `size`, that of all its rounds together."""

    def __init__(self, known: Enumeration, seed: int) -> None:
        self._known, self._work = known, known.work
        self._random = np.random.Generator(np.random.PCG64(seed))
        self.sums, self.size = _Sums(known), 0.0
        layout, visited = known.layout, len(known.done)
        # The event that is allowed for: a bus loses all its load in every hour, and for the system it is the largest.
        loads = layout.curve.mean * np.append(layout.column_mw[1:].max(), layout.column_mw[1:])
        self._unseen = np.stack([np.full(len(loads), layout.curve.chance_of_load), loads])
        lolp, epns = known.bounds()[0][:, 0]
        self._as_mw = np.array([epns / lolp if lolp else loads[0], 1.0])  # puts the two figures on one scale
        self._mass = np.append(known.left_in, known.topologies.left[visited])
        examined = (
            known.topologies.probability[:visited] * np.cumsum(known.fleets.probability)[np.array(known.done, int) - 1]
        )
        self._usual = np.append(np.reshape(known.excess_in, (-1, 2)) @ self._as_mw / np.maximum(examined, 1e-300), 0.0)
        self._tries, self._squares, self._spent = np.zeros((3, visited + 1))
        self._last_fleet = known.fleets.rarity[np.array(known.done, int) - 1]
        self._last_topology = known.topologies.rarity[visited - 1] if visited else -1.0
        self._spare: Drawn | None = None

    def run(self) -> None:
        work = self._work
        with suppress(OutOfWork):
            self._make_drawers()
            size, last = _FIRST_ROUND * work.limit, 0.0
            while work.spent + _GROWTH * last < 0.92 * work.limit and not self._is_narrow():
                before = work.spent
                self.sums.add(self._round(size))
                self.size += size
                size, last = _GROWTH * size, work.spent - before

    def interval(self) -> tuple[Floats, Floats, Floats]:
        """Each figure's value, and its ends, which never pass the proven bounds."""
        known, low, high = self._known.bounds()
        sums, tail = self.sums, (1 - CONFIDENCE) / 2
        total, squares = sums.total / self.size, sums.squares / self.size**2
        unseen = np.maximum(sums.largest, sums.heaviest * self._unseen) / self.size
        least = _gamma_quantile(total, squares, tail)
        most = _gamma_quantile(total + unseen, squares + unseen**2, 1 - tail)
        most[1, :, 0] = 0.0  # the whole system never gains
        ends = total[0] - total[1], least[0] - most[1], most[0] - least[1]
        value, bottom, top = (np.clip(known + each, low, high) for each in ends)
        return value, bottom, top

    def _is_narrow(self) -> bool:
        if self.sums.draws < 1_000:
            return False
        value, low, high = self.interval()
        return bool((high - low <= NARROW * value)[:, 0].all())

    def _make_drawers(self) -> None:
        """One lean reaches past what was examined, and one brings the capacity down towards the peak load."""
        known = self._known
        layout, stations, branches = known.layout, known.of_stations, known.of_branches
        self._work.spend(2_000 + 1.5 * sum(map(len, [*stations.chances, *branches.chances])))
        lost = [station.available_mw[-1] - station.available_mw for station in layout.stations]
        reserve = layout.whole.available_mw[-1] - layout.peak_mw
        leans = [
            Lean(stations, stations.rarities, self._last_fleet.max(initial=0.0), 30.0),
            Lean(stations, lost, reserve, 4.0),
        ]
        self._of_fleets = Drawer(stations, leans, self._random)
        self._of_topologies = Drawer(
            branches, [Lean(branches, branches.rarities, self._last_topology, 30.0)], self._random
        )

    def _round(self, size: float) -> _Sums:
        """A stratum's variance counts the unseen event once, so that one of which little is known gets its turn."""
        self._work.spend(500 + 0.2 * len(self._mass))
        unseen = self._as_mw @ self._unseen[:, 0]
        variance = (self._mass * self._usual) ** 2 + (self._squares + (self._mass * unseen) ** 2) / (self._tries + 1)
        cost = (self._spent + 1_000) / (self._tries + 1)
        rates = size * np.sqrt(variance / cost) / max(np.sqrt(variance * cost).sum(), 1e-300)
        counts = np.floor(rates + self._random.random(len(rates))).astype(int)
        sums = _Sums(self._known)
        for stratum in np.flatnonzero(counts).tolist():
            before = self._work.steady
            for topology, values, weights in self._draws(stratum, int(counts[stratum])):
                if len(weights):
                    self._examine(sums, stratum, topology, values, weights, size / rates[stratum])
            self._tries[stratum] += counts[stratum]
            self._spent[stratum] += self._work.steady - before
        return sums

    def _draws(self, stratum: int, count: int) -> Iterator[tuple[np.ndarray, np.ndarray, Floats]]:
        """Topologies with their fleets and weights. A draw that was enumerated counts as a try, and adds nothing."""
        known = self._known
        for start in range(0, count, _BLOCK):
            block = min(_BLOCK, count - start)
            if stratum < len(known.done):
                fleets = self._fleets(block)
                is_new = fleets.rarity > self._last_fleet[stratum]
                weights = known.topologies.probability[stratum] * fleets.weight[is_new]
                yield known.topologies.values[stratum], fleets.values[is_new], weights
                continue
            self._work.spend(self._of_topologies.cost * (block + 300))
            drawn = self._of_topologies.draw(block)
            new = np.flatnonzero(drawn.rarity > self._last_topology)
            new = new[drawn.rarity[new].argsort(kind="stable")]
            for alike in np.split(new, np.flatnonzero(np.diff(drawn.rarity[new])) + 1) if len(new) else []:
                fleets = self._fleets(len(alike))
                yield drawn.values[alike[0]], fleets.values, drawn.weight[alike] * fleets.weight

    def _fleets(self, count: int) -> Drawn:
        """Drawn in blocks, since most strata want only a few."""
        self._work.spend(30 + self._of_fleets.cost * count)
        if self._spare is None or len(self._spare.weight) < count:
            self._spare = self._of_fleets.draw(max(count, _BLOCK // 8))
        taken = Drawn(*(each[:count] for each in self._spare))
        self._spare = Drawn(*(each[count:] for each in self._spare))
        return taken

    def _examine(
        self, sums: _Sums, stratum: int, topology: np.ndarray, values: np.ndarray, weights: Floats, scale: float
    ) -> None:
        sums.draws += len(weights)
        sums.heaviest = max(sums.heaviest, scale * float(weights.max()))
        for rows, figures, limits in self._known.solver.excess(topology, self._known.layout.capacities(values)):
            own = figures * weights[rows, None, None]
            self._squares[stratum] += ((own[:, :, 0] @ self._as_mw) ** 2).sum()
            parts = scale * np.maximum(np.stack([own, -own]), 0.0)
            sums.total += parts.sum(axis=1)
            sums.squares += (parts**2).sum(axis=1)
            sums.largest = np.maximum(sums.largest, parts.max(axis=1))
            sums.excess_in[stratum] += parts[0, :, 1, 0].sum()
            binding = weighted(scale * weights[rows], limits)
            sums.limits += binding
            if binding.any():
                sums.relief_in[stratum] = sums.relief_in.get(stratum, 0.0) + binding[1]


def _gamma_quantile(mean: Floats, variance: Floats, level: float) -> Floats:
    is_some = (mean > 0) & (variance > 0)
    scale = np.where(is_some, variance, 1.0) / np.where(is_some, mean, 1.0)
    return np.where(is_some, scale * gammaincinv(np.where(is_some, mean, 1.0) / scale, level), mean)
