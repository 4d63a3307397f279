"""A power system as arrays, in an order of their own: no result may depend on the order of a table's rows."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from xlreli.adequacy.capacity import CapacityTable, capacity_table
from xlreli.adequacy.grid.curve import Curve
from xlreli.adequacy.model import Branch, Floats, Generator, PowerSystem
from xlreli.errors import InputError, LimitError

MOST_BUSES = 1_000
MOST_BRANCHES = 3_000
MOST_LOADS = 3_000  # those of one worth on one bus count as one
MOST_CAPACITIES = 200_000  # the different totals of each bus, added up


class Layout:
    """A *corridor* is a set of like circuits side by side, a *station* all the units of a bus, and a *lot* all the
    loads of one worth on one bus. A topology is the number of circuits that are out in each corridor.
    """

    def __init__(self, system: PowerSystem, curve: Curve, is_dc: bool) -> None:
        if len(system.buses) > MOST_BUSES or len(system.branches) > MOST_BRANCHES:
            raise LimitError(
                "the grid has {buses} buses and {branches} branches, and the limits are {most_buses} and "
                "{most_branches}; merge the buses that have strong ties",
                buses=len(system.buses),
                branches=len(system.branches),
                most_buses=MOST_BUSES,
                most_branches=MOST_BRANCHES,
            )
        self.system, self.curve, self.is_dc = system, curve, is_dc
        self.bus_count = len(system.buses)
        self._place = {
            bus: place for place, bus in enumerate(sorted(range(self.bus_count), key=system.buses.__getitem__))
        }
        self._lay_branches()
        self._lay_stations()
        self._lay_loads()

    def live(self, topology: np.ndarray) -> np.ndarray:
        """Which circuits are in."""
        return self._place_in_corridor >= topology[self.corridor_of]

    def _lay_branches(self) -> None:
        branches = self.system.branches
        alike: dict[tuple[int, int, float, float, float], list[int]] = defaultdict(list)
        for index, branch in enumerate(branches):
            start, end = sorted([self._place[branch.start], self._place[branch.end]])
            if start != end:
                alike[start, end, branch.capacity_mw, self._reactance(branch), branch.q].append(index)
        keys = sorted(alike)
        self.corridors = [tuple(sorted(alike[key], key=lambda index: branches[index].name)) for key in keys]
        self.outage_chances = [binomial(len(alike[key]), key[4]) for key in keys]
        self.corridor_of = np.repeat(np.arange(len(keys)), np.array([len(each) for each in self.corridors], int))
        self._place_in_corridor = np.arange(len(self.corridor_of)) - self.corridor_of.searchsorted(self.corridor_of)
        starts, ends, self.rating, reactance, _ = np.array(keys, float).reshape(-1, 5)[self.corridor_of].T
        self.start, self.end = starts.astype(int), ends.astype(int)
        self.reactance = reactance / (np.median(np.abs(reactance[reactance != 0])) if reactance.any() else 1.0)

    def _reactance(self, branch: Branch) -> float:
        """A maximum flow may take any, since a DC flow that fits is a flow that fits. These fill branches evenly."""
        if not self.is_dc:
            return 1 / min(max(branch.capacity_mw, 1e-3), 1e5)
        if branch.reactance is None:
            raise InputError("the branch {name} has no reactance; give it, or take the model flow", name=branch.name)
        return branch.reactance

    def _lay_stations(self) -> None:
        alike: Counter[tuple[int, Generator]] = Counter()
        for unit in self.system.generators:
            if unit.alike and unit.capacity_mw:
                alike[self._place[unit.bus], unnamed(unit)] += unit.alike
        fleets: dict[int, list[Generator]] = defaultdict(list)
        for (bus, unit), count in sorted(alike.items()):
            fleets[bus].append(unit._replace(alike=count))
        self.fleets = list(fleets.values())
        self.station_bus = np.array(list(fleets), int)
        self.whole = capacity_table([unit for fleet in self.fleets for unit in fleet])
        self.stations: list[CapacityTable] = [capacity_table(fleet) for fleet in self.fleets]
        if sum(len(station.probability) for station in self.stations) > MOST_CAPACITIES:
            raise LimitError(
                "the capacities of these units add up to too many different totals; round them to a coarser step, such "
                "as 0.1 MW, 1 MW or 10 MW"
            )

    def _lay_loads(self) -> None:
        parts: dict[tuple[int, float], list[float]] = defaultdict(list)
        demands = [demand for demand in self.system.demands if demand.load_mw > 0]
        for demand in demands:
            parts[self._place[demand.bus], demand.worth].append(demand.load_mw)
        if len(parts) > MOST_LOADS:
            raise LimitError(
                "the loads have {count} different pairs of a bus and a price or priority, and the limit is {limit}; "
                "give like loads the same one",
                count=len(parts),
                limit=MOST_LOADS,
            )
        lots = sorted(parts)
        self.lot_bus = np.array([bus for bus, _ in lots], int)
        self.lot_mw = np.array([math.fsum(parts[lot]) for lot in lots])
        self.lot_rank = np.unique([worth for _, worth in lots], return_inverse=True)[1]  # 0 is shed first
        self.load_mw = math.fsum(self.lot_mw)
        self.peak_mw = self.load_mw * self.curve.levels.max(initial=0.0)
        # Results have a column for the whole system, and then one for each bus with a load.
        loaded = np.unique(self.lot_bus)
        self.in_column = np.column_stack([np.ones(len(lots)), self.lot_bus[:, None] == loaded])
        self.column_mw = self.lot_mw @ self.in_column
        self.column_of = {each.bus: 1 + int(loaded.searchsorted(self._place[each.bus])) for each in demands}

    def capacities(self, outcomes: np.ndarray) -> Floats:
        """The MW of each station, from its position in its own capacity table. A row is a state."""
        found = np.empty(outcomes.shape)
        for index, station in enumerate(self.stations):
            found[:, index] = station.available_mw[outcomes[:, index]]
        return found


def unnamed(unit: Generator) -> Generator:
    """Equal for like units on one bus."""
    return unit._replace(name="", alike=1, mttf_h=None)


def binomial(count: int, q: float) -> Floats:
    chances: Sequence[float] | Floats = [1.0]
    for _ in range(count):
        chances = np.convolve(chances, [1 - q, q])
    return np.asarray(chances)
