"""What many states of one topology shed beyond the pool, over the whole load curve."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlreli.adequacy.grid.layout import Layout
from xlreli.adequacy.grid.pool import Pool
from xlreli.adequacy.grid.program import HAIR, LEVEL, TOLERANCE, Program, Region
from xlreli.adequacy.grid.result import NO_LOSS_MW
from xlreli.adequacy.grid.screen import Screen
from xlreli.adequacy.grid.work import Work
from xlreli.adequacy.model import Floats

_MOST_BYTES = 150_000_000  # of screens and regions that are kept for later
_MOST_CONDITIONS = 600_000  # numbers, in the regions of a topology: with more, a search takes longer than a solution
_SWEPT_AT_ONCE = 1_500
_TOP_SHARES = (1 / 64, 1 / 16, 1 / 4, 1 / 2)  # of the energy


class Excess(NamedTuple):
    """Of the states that may have any. Each of the last two has a chance and a mean for each state."""

    rows: np.ndarray
    figures: Floats  # for each column of the layout; a bus may lose less than in the pool, but the whole cannot
    limits: Floats  # for each corridor: that its rating binds, and the relief from one MW more


class _Piece(NamedTuple):
    region: Region
    rows: np.ndarray
    first: np.ndarray  # levels of the curve
    stop: np.ndarray


class _Atlas:
    """The regions of one topology that are known, with their conditions stacked for one product."""

    def __init__(self, width: int) -> None:
        self._regions: list[Region] = []
        self._starts = np.zeros(0, int)
        self._stack = np.empty((0, width))
        self.size = 0

    def add(self, region: Region) -> None:
        used = self.size // self._stack.shape[1]
        stop = used + len(region.conditions)
        if stop > len(self._stack):
            self._stack = np.resize(self._stack, (2 * stop, self._stack.shape[1]))
        self._stack[used:stop] = region.conditions
        self._regions.append(region)
        self._starts = np.append(self._starts, used)
        self.size += region.conditions.size

    def find(self, point: Floats, tolerance: float) -> Region | None:
        if not self._regions:
            return None
        margins = np.minimum.reduceat(self._stack[: self.size // len(point)] @ point, self._starts)
        best = int(margins.argmax())
        return self._regions[best] if margins[best] >= -tolerance else None


class Solver:
    def __init__(self, layout: Layout, pool: Pool, work: Work) -> None:
        self._layout, self._pool, self._work = layout, pool, work
        self._program = Program(layout, work)
        self._tolerance = TOLERANCE * layout.peak_mw
        self._known: dict[bytes, tuple[Screen, _Atlas]] = {}
        self._room = _MOST_BYTES
        self._tops = [top for top in dict.fromkeys(map(layout.curve.top, _TOP_SHARES)) if top[1]]

    def excess(
        self, topology: np.ndarray, capacity: Floats, random: np.random.Generator | None = None
    ) -> Iterator[Excess]:
        """`capacity` has a row for each state, with the MW of each station.

        With `random`, the figures are right only on average. A state that is proven sound but for the hours with the
        top 1/16 of the energy is then solved one time in 16, and counts 16 times. So it still adds no more than a state
        that loses the same load all year.
        """
        live = self._layout.live(topology)
        screen, atlas = self._of(live)
        doubtful = self._doubtful(screen, capacity, np.arange(len(capacity)), self._layout.curve.levels[-1])
        exposed = np.ones(len(capacity))
        if random is not None:
            luck, left = random.random(len(capacity)), doubtful
            for level, share in self._tops:
                exposed[left] = share
                left = self._doubtful(screen, capacity, left, level)
            exposed[left] = 1.0
            doubtful = doubtful[luck[doubtful] < exposed[doubtful]]
        for start in range(0, len(doubtful), _SWEPT_AT_ONCE):
            rows = doubtful[start : start + _SWEPT_AT_ONCE]
            self._work.steady += (1_000 + 10 * len(live)) * len(rows) ** 0.6  # a guess: states share their regions
            pieces = list(self._sweep(live, atlas, capacity[rows]))
            yield Excess(rows, *(each / exposed[rows, None, None] for each in self._priced(pieces, capacity[rows])))

    def _doubtful(self, screen: Screen, capacity: Floats, rows: np.ndarray, top: float) -> np.ndarray:
        width = len(self._layout.start) + capacity.shape[1] + len(self._pool.rank_mw)
        step = 100_000 // width + 1  # to stay in the cache
        parts = (rows[start : start + step] for start in range(0, len(rows), step))
        return np.concatenate([rows[:0], *(part[screen.doubtful(capacity[part], top, self._work)] for part in parts)])

    def _of(self, live: np.ndarray) -> tuple[Screen, _Atlas]:
        key, buses = live.tobytes(), self._layout.bus_count
        cost = 200 + 2 * len(live) + 0.03 * buses**2 + 8e-5 * buses**3
        self._work.steady += cost / 2
        if key in self._known:
            return self._known[key]
        self._work.spend_on_solver(cost)
        made = Screen(self._layout, self._pool, live), _Atlas(len(self._layout.stations) + 3)
        if self._room > 0:
            self._known[key] = made
            self._room -= made[0].bytes
        return made

    def _sweep(self, live: np.ndarray, atlas: _Atlas, capacity: Floats) -> Iterator[_Piece]:
        """Cuts the curve of each state into pieces that lie in one region, from the top down.

        A waiting state is done above the level `top`, where its point stands. Each step finds a region for the highest
        one, and moves all that stand in it to the first level below it. A state that sheds nothing is finished, since
        the same flows, scaled down, serve any lower level.
        """
        levels = self._layout.curve.levels
        rows, top = np.arange(len(capacity)), np.full(len(capacity), len(levels) - 1)
        points = np.concatenate([capacity.T, np.outer([levels[-1], 1.0, 1.0], np.ones(len(rows)))])
        while len(rows):
            highest = int(top.argmax())
            region = self._region(live, atlas, points[:, highest])
            self._work.spend_on_solver(
                70 + len(rows) * (0.03 + 0.004 * len(points)) * (1 + len(region.conditions) / 20)
            )
            margins = region.conditions @ points
            is_inside = margins.min(axis=0) >= -self._tolerance
            is_inside[highest] = True
            inside = np.flatnonzero(is_inside)
            slopes, level = region.conditions[:, LEVEL], points[LEVEL, inside]
            rises = slopes > 1e-100
            depth = ((margins[rises][:, inside] + self._tolerance) / slopes[rises, None]).min(
                axis=0, initial=levels[-1]
            )
            depth = np.maximum(depth, 0.0)
            first = levels.searchsorted(level - depth)
            yield _Piece(region, rows[inside], first, top[inside] + 1)
            least_shed = region.shed[0] @ points[:, inside] - region.shed[0, LEVEL] * depth
            top[inside] = np.where(least_shed > NO_LOSS_MW, first - 1, -1)
            points[LEVEL, inside] = levels[first - 1]
            if not (waits := top >= 0).all():
                rows, top, points = rows[waits], top[waits], points[:, waits]

    def _region(self, live: np.ndarray, atlas: _Atlas, point: Floats) -> Region:
        self._work.spend_on_solver(0.0006 * atlas.size)
        if (region := atlas.find(point, self._tolerance)) is None:
            region = self._program.region(live, point)
            if self._room > 0 and atlas.size < _MOST_CONDITIONS:
                atlas.add(region)
                self._room -= 1_000 + 3 * region.conditions.nbytes + region.shed.nbytes + region.relief.nbytes
        return region

    def _priced(self, pieces: list[_Piece], capacity: Floats) -> tuple[Floats, Floats]:
        count, columns = len(capacity), len(self._layout.column_mw)
        regions, rows, first, stop = zip(*pieces, strict=True)
        sizes = [len(each) for each in rows]
        self._work.spend_on_solver(250 + 10 * len(pieces) + (sum(sizes) + count) * (0.3 + 0.04 * columns))
        fixed = np.column_stack([capacity, np.zeros(count), np.ones(count)])
        base = np.concatenate([fixed[piece.rows] @ piece.region.shed[:, :HAIR].T for piece in pieces])
        slope = np.repeat([region.shed[:, LEVEL] for region in regions], sizes, axis=0)
        state, firsts, stops = map(np.concatenate, (rows, first, stop))
        levels = self._layout.curve.levels
        at_ends = np.maximum(slope * levels[firsts, None], slope * levels[stops - 1, None])
        part, column = np.nonzero(base + at_ends > NO_LOSS_MW)
        lost = self._layout.curve.loss(base[part, column], slope[part, column], firsts[part], stops[part])
        figures = _summed(state[part], column, lost, count, columns)
        noise = figures[:, :1] * np.array([[1e-12], [NO_LOSS_MW]])
        figures -= self._pool.loss(capacity.sum(axis=1))
        figures[np.abs(figures) <= noise] = 0.0
        figures[:, :, 0] = np.maximum(figures[:, :, 0], 0.0)

        relief = np.array([region.relief for region in regions])
        of_part = np.repeat(np.arange(len(pieces)), sizes)[part[column == 0]]
        which, corridor = np.nonzero((relief > 0)[of_part])
        chance = lost[0, column == 0][which]
        binding = np.stack([chance, chance * relief[of_part[which], corridor]])
        return figures, _summed(state[part[column == 0]][which], corridor, binding, count, relief.shape[1])


def _summed(state: np.ndarray, column: np.ndarray, pairs: Floats, states: int, columns: int) -> Floats:
    sums = [np.bincount(state * columns + column, each, states * columns).reshape(states, columns) for each in pairs]
    return np.stack(sums, axis=1).astype(float, copy=False)
