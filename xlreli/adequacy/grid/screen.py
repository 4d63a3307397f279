"""A quick proof, for many states at once, that the grid can deliver all that a perfect one would.

The proof is a dispatch whose flows fit the ratings. We try units loaded in proportion, and then shift output away from
the worst overload a few times. A state that fails may still be sound: it goes on to the linear program.
"""

import numpy as np

from xlreli.adequacy.grid.layout import Layout
from xlreli.adequacy.grid.pool import Pool
from xlreli.adequacy.grid.work import Work
from xlreli.adequacy.model import Floats
from xlreli.common.grouping import leaders

_SHIFTS = 6
_OVERSHOOT = 1.2
_ROUNDING = 1e-12  # of the peak load
_RIGID = 1e-8  # stands in for a reactance of 0, where the median is 1
_TINY = 1e-300


class Screen:
    """For one topology."""

    def __init__(self, layout: Layout, pool: Pool, live: np.ndarray) -> None:
        self._layout, self._pool = layout, pool
        start, end, reactance = layout.start[live], layout.end[live], layout.reactance[live]
        leader = np.array(leaders(layout.bus_count, zip(start.tolist(), end.tolist(), strict=True)))
        is_rated = np.isfinite(layout.rating[live])
        factors = _flow_factors(start, end, np.where(reactance == 0, _RIGID, reactance), leader)[is_rated]
        self._slack = _ROUNDING * layout.peak_mw
        self._limit = layout.rating[live][is_rated] + (self._slack if reactance.all() else -1e-5 * layout.peak_mw)
        self._by_station = factors[:, layout.station_bus]
        self._by_rank = factors[:, layout.lot_bus] @ pool.lot_shares.T
        islands = np.unique(leader[np.concatenate([layout.station_bus, layout.lot_bus])])
        self._stations_in = (leader[layout.station_bus, None] == islands).astype(float)
        self._ranks_in = pool.lot_shares @ (leader[layout.lot_bus, None] == islands)
        self._is_near = leader[start][is_rated, None] == leader[layout.station_bus]
        self.bytes = 2_000 + 9 * self._by_station.size + self._by_rank.nbytes

    def doubtful(self, capacity: Floats, top: float, work: Work) -> np.ndarray:
        """The rows of `capacity` for which no proof is found, at the levels of the load up to `top`.

        The pool's supply to each rank is linear in the load level, but for a bend where a rank is just used up. Between
        two levels that fit, all fit, so it is enough to try the bends. Below the first bend the supply only shrinks.
        """
        pool, lowest = self._pool, self._layout.curve.levels[0]
        total, rows = capacity.sum(axis=1), np.arange(len(capacity))
        level = np.clip(total / pool.kept_mw[0], lowest, top)
        fits = self._fit(capacity, pool.served(total, level), work)
        # Above the last bend, all that there is goes to the highest rank, so nothing changes.
        for kept in pool.kept_mw[1:].tolist():
            rows = rows[fits[rows] & (level[rows] < top)]
            if not len(rows):
                break
            level[rows] = np.clip(total[rows] / kept, lowest, top)
            fits[rows] = self._fit(capacity[rows], pool.served(total[rows], level[rows]), work)
        return np.flatnonzero(~fits)

    def _fit(self, capacity: Floats, served: Floats, work: Work) -> np.ndarray:
        lines, stations = self._by_station.shape
        each = 0.1 + lines * (0.004 + 0.00006 * (stations + served.shape[1])) + 0.006 * stations
        work.spend(60 + each * len(capacity))
        needed, available = served @ self._ranks_in, capacity @ self._stations_in
        fits = (needed <= available + self._slack).all(axis=1)
        if not lines:
            return fits
        output = capacity * (np.minimum(needed / (available + _TINY), 1.0) @ self._stations_in.T)
        flows = output @ self._by_station.T - served @ self._by_rank.T
        rows = np.flatnonzero(fits & ~(np.abs(flows) <= self._limit).all(axis=1))
        fits[rows] = False
        capacity, output, flows = capacity[rows], output[rows], flows[rows]
        for _ in range(_SHIFTS):
            if not len(rows):
                break
            work.spend(80 + (2.5 * each + 0.02 * stations) * len(rows))
            shift = self._shift(capacity, output, flows)
            output, flows = output + shift, flows + shift @ self._by_station.T
            fits[rows] = is_mended = (np.abs(flows) <= self._limit).all(axis=1)
            goes_on = ~is_mended & shift.any(axis=1)
            rows, capacity, output, flows = rows[goes_on], capacity[goes_on], output[goes_on], flows[goes_on]
        return fits

    def _shift(self, capacity: Floats, output: Floats, flows: Floats) -> Floats:
        """A change of output that adds up to 0 in each island, and keeps each station within its capacity."""
        overloads = np.abs(flows) - self._limit
        rows, worst = np.arange(len(flows)), overloads.argmax(axis=1)
        harm = self._by_station[worst] * np.sign(flows[rows, worst])[:, None]
        spare, running = (capacity - output) * self._is_near[worst], output * self._is_near[worst]
        harm = harm - (_mean(harm, spare) + _mean(harm, running))[:, None] / 2
        widest = np.abs(harm).max(axis=1, keepdims=True, initial=0.0) + _TINY
        up = spare * np.minimum(np.maximum(-harm, 0.0) * 4 / widest, 1.0)
        down = running * np.minimum(np.maximum(harm, 0.0) * 4 / widest, 1.0)
        up_mw, down_mw = up.sum(axis=1), down.sum(axis=1)
        relief = np.maximum(_mean(harm, down) - _mean(harm, up), 1e-9)
        moved = np.minimum(_OVERSHOOT * overloads[rows, worst] / relief, np.minimum(up_mw, down_mw))
        moved[~(moved > self._slack) | (relief < 1e-6)] = 0.0
        return up * (moved / (up_mw + _TINY))[:, None] - down * (moved / (down_mw + _TINY))[:, None]


def _mean(values: Floats, weights: Floats) -> Floats:
    return np.einsum("ij,ij->i", values, weights) / (weights.sum(axis=1) + _TINY)


def _flow_factors(start: np.ndarray, end: np.ndarray, reactance: Floats, leader: np.ndarray) -> Floats:
    """The flow on each branch for 1 MW that enters at each bus, and leaves at the leader of its island."""
    count = len(leader)
    cells = np.concatenate([start * (count + 1), end * (count + 1), start * count + end, end * count + start])
    entries = np.outer([1, 1, -1, -1], 1 / reactance).ravel()
    matrix = np.bincount(cells, entries, count * count).reshape(count, count).astype(float)
    matrix[leader, leader] += 1.0  # earthing one bus of each island makes it regular
    try:
        angles = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:  # negative reactances can cancel positive ones
        angles = np.full_like(matrix, np.nan)
    return (angles[start] - angles[end]) / reactance[:, None]
