"""States are examined likeliest first, and the rest are bounded by what must hold in any state.

A DC load flow is not coherent: losing one more line can save load. So no state is judged by a neighbour. One that is
not examined sheds at least its shortage of generation, and at most the whole load.
"""

import math
from contextlib import suppress

import numpy as np

from xlreli.adequacy.grid.layout import Layout
from xlreli.adequacy.grid.outcomes import Listed, Outcomes
from xlreli.adequacy.grid.pool import Pool
from xlreli.adequacy.grid.states import Solver
from xlreli.adequacy.grid.work import OutOfWork, Work
from xlreli.adequacy.model import Floats

EXACT = 1e-10  # the relative width of bounds that count as closed
_NEARLY_CLOSED = 1e-5
_SHARE, _SHARE_NEAR_THE_END = 0.22, 0.6  # of the work; the sample gets the rest
_OVERRUN = 0.15  # likewise, for the visit that is under way
_STEP = math.log(3)
_FEWEST, _MOST_AT_ONCE = 4, 30_000  # states in a visit to a topology
_MOST_CELLS = 6_000_000  # in a list of outcomes
_MOST_OUTCOMES = 2**18
REMEMBERED = 30_000  # states of the intact grid, to rank the outages of units


class Enumeration:
    """Topology t has been examined with the first `done[t]` fleets, where a *fleet* is the capacities of all stations.

    Each round lowers the probability that a state needs. The topologies that were visited are always the first ones.
    """

    def __init__(self, layout: Layout, work: Work) -> None:
        self.layout, self.work = layout, work
        self.pool = Pool(layout, work)
        self.solver = Solver(layout, self.pool, work)
        self.of_branches = Outcomes(layout.outage_chances)
        self.of_stations = Outcomes([station.probability for station in layout.stations])
        self.topologies = self.of_branches.likeliest(64, work)
        self.fleets = self.of_stations.likeliest(1024, work)
        self._capacity = layout.capacities(self.fleets.values)
        self.done: list[int] = []
        self.excess = np.zeros((2, len(layout.column_mw)))  # these four are weighted by the states' probabilities
        self.limits = np.zeros((2, len(layout.corridors)))
        self.excess_in: list[Floats] = []  # for each topology, of the whole system
        self.relief_in: dict[int, Floats] = {}
        self.intact: dict[int, tuple[float, Floats]] = {}  # for a fleet, the excess MW and the relief, not weighted

    def run(self) -> None:
        work = self.work
        is_small = self.of_branches.count * self.of_stations.count < work.limit / 10
        with suppress(OutOfWork):
            rarest = 0.0
            while (width := self.width()) > EXACT and (visits := self._visits(rarest := rarest + _STEP)) is not None:
                share = _SHARE_NEAR_THE_END if is_small or width < _NEARLY_CLOSED else _SHARE
                work.ceiling = (share + _OVERRUN) * work.limit
                if not all(self._visit(index, count, share) for index, count in visits):
                    break
        work.ceiling = work.limit

    @property
    def left_in(self) -> Floats:
        """For each topology that was visited, the probability of its states that are not examined."""
        return self.topologies.probability[: len(self.done)] * self.fleets.left[self.done]

    @property
    def unexplored(self) -> float:
        return float(self.left_in.sum() + self.topologies.left[len(self.done)])

    def bounds(self) -> tuple[Floats, Floats, Floats]:
        """What is known of each figure, and its proven lower and upper bounds."""
        curve, expected = self.layout.curve, self.pool.expected
        whole = np.stack([np.full(expected.shape[1], curve.chance_of_load), curve.mean * self.layout.column_mw])
        known = expected + self.excess
        known = np.minimum(np.where(known > 1e-12 * expected, known, 0.0), whole)
        low = np.maximum(known - np.minimum(self.unexplored * whole, expected), 0.0)
        low[:, 0] = known[:, 0]  # only a bus can gain from the grid's limits, at the cost of others
        return known, low, np.minimum(known + self.unexplored * whole, whole)

    def width(self) -> float:
        """Of the bounds on the whole system, relative to the upper one."""
        _, low, high = self.bounds()
        return float(((high - low) / np.maximum(high, 1e-300))[:, 0].max())

    def _visits(self, rarest: float) -> list[tuple[int, int]] | None:
        """The topologies that are due, each with the number of fleets to reach. None if nothing more can be listed."""
        self.topologies = self._longer(self.of_branches, self.topologies, rarest, 4 * len(self.done))
        fleets = self._longer(self.of_stations, self.fleets, rarest, 16 * max(self.done, default=0))
        if fleets is not self.fleets:
            self.fleets, self._capacity = fleets, self.layout.capacities(fleets.values)
        self.work.spend(200 + 0.3 * len(self.topologies.rarity))
        done = np.zeros(len(self.topologies.rarity), int)
        done[: len(self.done)] = self.done
        if done.min() == len(fleets.rarity):
            return None
        due = fleets.rarity.searchsorted(rarest - self.topologies.rarity, "right")
        goal = np.minimum(np.maximum(due, np.maximum(3 * done, _FEWEST)), len(fleets.rarity))
        return [(index, int(goal[index])) for index in np.flatnonzero(due > done).tolist()]

    def _longer(self, outcomes: Outcomes, listed: Listed, rarest: float, wanted: int) -> Listed:
        most = min(outcomes.count, _MOST_OUTCOMES, _MOST_CELLS // max(len(outcomes.chances), 1))
        count = len(listed.rarity)
        if listed.rarity[-1] > rarest or count >= most or wanted < count:
            return listed
        return outcomes.likeliest(min(4 * count, most), self.work)

    def _visit(self, index: int, goal: int, share: float) -> bool:
        """False once the share of the work is used."""
        while (start := self.done[index] if index < len(self.done) else 0) < goal:
            if self.work.is_past(share):
                return False
            self._examine(index, start, min(goal, start + min(max(3 * start, 256), _MOST_AT_ONCE)))
        return True

    def _examine(self, index: int, start: int, stop: int) -> None:
        topology = self.topologies.values[index]
        found = list(self.solver.excess(topology, self._capacity[start:stop]))  # all or nothing, if the work runs out
        if index == len(self.done):
            self.done.append(0)
            self.excess_in.append(np.zeros(2))
        self.done[index] = stop
        for rows, figures, limits in found:
            weights = self.topologies.probability[index] * self.fleets.probability[start + rows]
            excess, binding = weighted(weights, figures), weighted(weights, limits)
            self.excess += excess
            self.limits += binding
            self.excess_in[index] += excess[:, 0]
            if binding.any():
                self.relief_in[index] = self.relief_in.get(index, 0.0) + binding[1]
            if start < REMEMBERED and not topology.any():
                each = zip(figures[:, 1, 0].tolist(), limits[:, 1].astype(np.float32), strict=True)
                self.intact.update(zip((start + rows).tolist(), each, strict=True))


def weighted(weights: Floats, values: Floats) -> Floats:
    """The sum over the first axis."""
    return (weights @ values.reshape(len(weights), -1)).reshape(values.shape[1:])
