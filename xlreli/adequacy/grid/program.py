"""The linear program of one state, solved by HiGHS, and the whole region of states in which its solution holds.

A *point* is (the capacity of each station, the load level, 1, 1). All equations are A x = 0, and every bound on x is
linear in the point. Reduced costs do not depend on the bounds, so an optimal basis stays optimal at every point where
it stays feasible, and there x is linear in the point too. With one station of c MW, a line of 50 MW, and 80 MW times
the level at its far end, the basis "the line is full" sheds 80 × level − 50 wherever c ≥ 50 and 80 × level ≥ 50.

The last 1 of a point adds a hair to each rating. It settles ties: a line that is only just enough is no bottleneck.
Results are taken without it.

The load is shed by three rules, each choosing among the solutions that the earlier ones leave: the least total; the
least of each rank, from the highest down; and the smallest worst share, then the smallest next worst, and so on. That
leaves one answer, whichever path the solver takes. To keep to the optima of a rule, we pin each variable that has a
reduced cost to its bound. Pinned bounds are still linear in the point, so the last basis gives the region of all three.
"""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from xlreli.adequacy.grid.layout import Layout
from xlreli.adequacy.grid.work import Work
from xlreli.adequacy.model import Floats
from xlreli.errors import InputError

LEVEL, ONE, HAIR = -3, -2, -1  # places in a point
TOLERANCE = 1e-11  # of the peak load
_HAIR = 2e-10  # likewise
_PEAK = 100.0  # the solver's tolerances are absolute, so it gets power on a scale where the peak load is this
_FREE_OF_COST = 1e-9
_GOLDEN = (5**0.5 - 1) / 2


class Region(NamedTuple):
    conditions: Floats  # it holds where `conditions @ point` is nowhere negative
    shed: Floats  # times the point, the MW of each column of the layout
    relief: Floats  # the MW saved by one more on the rating of each circuit of a corridor


class _Unsolved(Exception):
    pass


class _Bounds:
    """Side 0 is the lower bounds, and side 1 the upper: `forms @ point + endless`, which is 0 or infinite."""

    def __init__(self, forms: Floats, endless: Floats) -> None:
        self.forms, self.endless = forms.copy(), endless.copy()
        self.is_pinned = np.zeros(forms.shape[1], bool)

    def at(self, point: Floats) -> Floats:
        return self.forms @ point + self.endless

    def pin(self, columns: np.ndarray, forms: Floats) -> None:
        self.forms[:, columns], self.endless[:, columns], self.is_pinned[columns] = forms, 0.0, True

    def free(self, columns: np.ndarray) -> None:
        self.forms[:, columns], self.is_pinned[columns] = 0.0, False
        self.endless[0, columns], self.endless[1, columns] = -np.inf, np.inf


class Program:
    """One model for all states: an outage changes only bounds, so each solution starts from the last one."""

    def __init__(self, layout: Layout, work: Work) -> None:
        self._layout, self._work = layout, work
        lines, stations, lots = len(layout.start), len(layout.stations), len(layout.lot_mw)
        sizes = [lines, stations, lots, lots, 1, layout.bus_count * layout.is_dc, lines * layout.is_dc]
        self._columns = np.arange(sum(sizes), dtype=np.int32)
        # A lot is served `floor` times its part of the load, and `lead` more.
        # `gap` parts the angles at the ends of a line that is out.
        self._flow, self._output, self._served, self._lead, self._floor, self._angle, self._gap = np.split(
            self._columns, np.cumsum(sizes)[:-1]
        )
        self._part = layout.lot_mw / layout.load_mw
        self._matrix = self._equations()
        self._intact = self._intact_bounds()
        self._scale = _PEAK / layout.peak_mw
        ends = [(station.available_mw[0], station.available_mw[-1]) for station in layout.stations]
        self._box = np.array([*ends, layout.curve.levels[[0, -1]], (1, 1), (1, 1)]).T
        self._highs = self._loaded()

    def region(self, live: np.ndarray, point: Floats) -> Region:
        """One that holds at the point, or misses it by no more than rounding."""
        for tolerance in (1e-9, 1e-9, 1e-7):
            try:
                self._highs.setOptionValue("primal_feasibility_tolerance", tolerance)
                return self._region(live, point * self._scale)
            except _Unsolved:
                self._highs.clearSolver()
        raise InputError(
            "the load flow cannot be solved accurately, since the reactances, ratings or loads differ too widely; "
            "merge the buses that are joined by next to no reactance, and leave out tiny loads"
        )

    def _region(self, live: np.ndarray, point: Floats) -> Region:
        layout, bounds = self._layout, _Bounds(self._intact.forms, self._intact.endless)
        bounds.pin(self._flow[~live], np.zeros(len(point)))
        if layout.is_dc:
            bounds.free(self._gap[~live])
        self._bounds, self._point = bounds, point
        costs = self._maximise(self._served)
        relief = np.bincount(layout.corridor_of, np.abs(costs[self._flow]) * live, len(layout.corridors))
        self._keep_to_optima(costs)
        self._spare_by_rank()
        replaced = self._share_evenly()
        solution, within = self._solution()
        conditions = np.concatenate([within, *replaced])
        least = np.minimum(conditions * self._box[0], conditions * self._box[1]).sum(axis=1)
        conditions = conditions[least < -TOLERANCE * layout.peak_mw / 2]  # the others hold in every state
        if (conditions @ point).min(initial=0.0) < -1e-6:
            raise _Unsolved
        shed = layout.in_column.T @ (self._intact.forms[1, self._served] - solution[self._served])
        return Region(
            np.concatenate([conditions, np.zeros((1, len(point)))]), shed, np.where(relief > _FREE_OF_COST, relief, 0.0)
        )

    def _spare_by_rank(self) -> None:
        rank = self._layout.lot_rank
        is_open = ~self._bounds.is_pinned[self._served]
        if len(np.unique(rank[is_open])) > 2 and (is_open & self._is_short()).any():
            self._maximise(self._served, rank / rank.max())  # only a good start, after which most ranks need no solving
        while (is_open := is_open & ~self._bounds.is_pinned[self._served]).any():
            highest_short = rank[is_open & self._is_short()].max(initial=-1)
            self._serve_fully(is_open & (rank > highest_short))
            is_open &= rank <= highest_short
            if (is_open & (rank < highest_short)).any():
                self._keep_to_optima(self._maximise(self._served[rank == highest_short]))
            is_open &= rank < highest_short

    def _share_evenly(self) -> list[Floats]:
        """Raises a common floor under the open lots. Those that hold it down stay there, and it rises for the others.

        Returns the conditions that are lost when a lot's bounds are replaced.
        """
        bounds, rank = self._bounds, self._layout.lot_rank
        is_open = ~bounds.is_pinned[self._served]
        is_open &= np.bincount(rank, is_open)[rank] > 1  # the total of its rank settles a lone one
        conditions, last = [], np.zeros(len(self._point))
        while (is_open & self._is_short()).any():
            bounds.endless[0, self._lead[is_open]] = 0.0
            costs = self._maximise(self._floor)
            floor = -(np.maximum(costs, 0) @ bounds.forms[0] + np.minimum(costs, 0) @ bounds.forms[1])
            self._keep_to_optima(costs)
            holds_down = is_open & bounds.is_pinned[self._lead]
            if not holds_down.any():
                raise _Unsolved
            leaves = holds_down | (is_open & bounds.is_pinned[self._served])
            share, (low, high) = np.outer(self._part, floor), bounds.forms[:, self._served]
            conditions += [(floor - last)[None], (high - share)[leaves], (share - low)[holds_down]]
            bounds.pin(self._served[holds_down], share[holds_down])
            bounds.free(self._lead[leaves])
            is_open, last = is_open & ~leaves, floor
        self._serve_fully(is_open)
        return conditions

    def _is_short(self) -> np.ndarray:
        return self._values[self._served] < self._layout.lot_mw * self._point[LEVEL] - TOLERANCE * _PEAK

    def _serve_fully(self, lots: np.ndarray) -> None:
        self._bounds.pin(self._served[lots], self._intact.forms[1, self._served[lots]])

    def _keep_to_optima(self, costs: Floats) -> None:
        bounds = self._bounds
        columns = np.flatnonzero(np.abs(costs) > _FREE_OF_COST)
        sides = (costs[columns] < 0).astype(int)
        is_finite = bounds.endless[sides, columns] == 0
        bounds.pin(columns[is_finite], bounds.forms[sides, columns][is_finite])

    def _maximise(self, columns: np.ndarray, weights: Floats | float = 1.0) -> Floats:
        """Returns the reduced costs of minimising the opposite: positive at a lower bound, and negative at an upper."""
        highs, count = self._highs, len(self._columns)
        costs = np.zeros(count)
        costs[columns] = -weights
        highs.changeColsCost(count, self._columns, costs)
        highs.changeColsBounds(count, self._columns, *self._bounds.at(self._point))
        highs.run()
        steps = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        self._work.spend_on_solver(200 + 1.2 * count + steps * (3 + 0.03 * count))
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise _Unsolved
        solution = highs.getSolution()
        self._values = np.array(solution.col_value)
        return np.array(solution.col_dual)

    def _solution(self) -> tuple[Floats, Floats]:
        """Each variable as a linear form of the point, by the last basis, and the conditions that keep it in bounds."""
        bounds, highs = self._bounds, self._highs
        status, basis = highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            raise _Unsolved
        self._work.spend_on_solver(250 + len(self._point) * (5 + 0.08 * len(self._columns)))
        is_column = basis >= 0  # the others are the equations' own slacks, which must stay 0
        basic = basis[is_column]
        nearer = np.abs(bounds.at(self._point) - self._values).argmin(axis=0)
        solution = bounds.forms[nearer, self._columns]
        solution[basic] = 0.0
        sides = np.ascontiguousarray(-(self._matrix @ solution).T)
        solved = np.array([highs.getBasisSolve(side)[1] if side.any() else side for side in sides]).T
        solution[basic] = solved[is_column]
        has_low, has_high = bounds.endless[:, basic] == 0
        above, below = solution[basic] - bounds.forms[0, basic], bounds.forms[1, basic] - solution[basic]
        return solution, np.concatenate([above[has_low], below[has_high], solved[~is_column], -solved[~is_column]])

    def _equations(self) -> sparse.csr_array:
        layout = self._layout
        shares = layout.bus_count + np.arange(len(self._served))
        drops = layout.bus_count + len(shares) + np.arange(len(self._gap))
        entries = [
            (layout.start, self._flow, -1.0),
            (layout.end, self._flow, 1.0),
            (layout.station_bus, self._output, 1.0),
            (layout.lot_bus, self._served, -1.0),
            (shares, self._served, 1.0),
            (shares, self._lead, -1.0),
            (shares, self._floor, -self._part),
        ]
        if layout.is_dc:
            entries += [
                (drops, self._flow, layout.reactance),
                (drops, self._angle[layout.start], -1.0),
                (drops, self._angle[layout.end], 1.0),
                (drops, self._gap, 1.0),
            ]
        rows, columns, values = map(np.concatenate, zip(*(np.broadcast_arrays(*each) for each in entries), strict=True))
        shape = layout.bus_count + len(shares) + len(drops), len(self._columns)
        return sparse.csr_array((values, (rows, columns)), shape=shape)

    def _intact_bounds(self) -> _Bounds:
        layout, count = self._layout, len(self._columns)
        bounds = _Bounds(np.zeros((2, count, len(self._output) + 3)), np.zeros((2, count)))
        bounds.forms[1, self._output, np.arange(len(self._output))] = 1.0
        bounds.forms[1, self._served, LEVEL] = layout.lot_mw
        bounds.forms[1, self._flow, ONE] = layout.rating
        bounds.forms[1, self._flow, HAIR] = _HAIR * layout.peak_mw * (1 + layout.corridor_of * _GOLDEN % 1)
        bounds.forms[0, self._flow] = -bounds.forms[1, self._flow]
        bounds.free(np.concatenate([self._flow[np.isinf(layout.rating)], self._lead, self._floor, self._angle]))
        return bounds

    def _loaded(self) -> highspy.Highs:
        highs = highspy.Highs()
        options = {
            "output_flag": False,
            "presolve": "off",
            "solver": "simplex",
            "simplex_strategy": 0,  # primal after a new rule, and dual after a new state
            "dual_feasibility_tolerance": _FREE_OF_COST,
            "small_matrix_value": 1e-12,
            "simplex_iteration_limit": 1_000 + 10 * len(self._columns),
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        matrix = self._matrix
        rows, columns = map(np.zeros, matrix.shape)
        highs.addVars(len(columns), columns, columns)
        highs.addRows(len(rows), rows, rows, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        return highs
