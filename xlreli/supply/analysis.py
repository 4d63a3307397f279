"""The results of a scheme: per load, per cut, and for all its customers (IEEE 1366)."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.errors import InputError
from xlreli.supply.figures import PARTS, Calculator, Figures, part_of, rank
from xlreli.supply.model import FailureState
from xlreli.supply.momentary import Sorter, backup_blinks, blink_rates, blinks, temporary_states
from xlreli.supply.overlaps import Overlaps, feeders_to_sum
from xlreli.supply.shortfall import Shortfall, shortfalls
from xlreli.supply.stages import Restoration
from xlreli.supply.states import minimal_states
from xlreli.supply.topology import MaskKey, Topology, key, lowest

CAPACITY = "capacity"  # the class of a cut that leaves a route, but not enough of one
CLASSES = {
    "J1": ("R", "V", "C"),
    "J2": ("S",),
    "J3": ("RR", "VR", "CR", "RV", "RC"),
    "J4": ("SR", "SV", "SC"),
    "J5": ("SS",),
    "J6": ("SR", "SV", "SC", "RS", "VS", "CS"),
}


_WIDTH = 4  # sums for each part: frequency and hours, of all interruptions and of the sustained ones


class Cut(NamedTuple):
    """The minimal failure states of one load that have the same elements and stuck devices."""

    elements: tuple[int, ...]
    stuck: tuple[int, ...]
    cut_class: str  # J1 to J6, CAPACITY, or else its states
    states: tuple[FailureState, ...]


class LoadResult(NamedTuple):
    total: Figures
    parts: list[Figures]  # in the order of PARTS
    ens_mwh: float | None
    cost: float | None
    sustained: list[Figures]  # the parts, less the momentary interruptions


class Analysis:
    def __init__(self, topology: Topology, order: int = 2, repair_includes_switching: bool = False) -> None:
        self.scheme = scheme = topology.scheme
        self.order = order
        self.repair_includes_switching = repair_includes_switching
        self.calculator = Calculator(scheme, repair_includes_switching)
        self.topology = topology
        self._restoration = Restoration(topology, repair_includes_switching)
        self._sorter = Sorter(scheme, self.calculator)
        feeders = feeders_to_sum(topology) if order == 2 else []
        self._overlaps = Overlaps(topology, feeders, self.calculator, self._sorter)
        self.overlaps_are_summed = bool(feeders)  # then `found` has the single outages only
        listed = minimal_states(topology, 1 if feeders else order)
        # Each state, and a mask of the sections that it fails.
        self.found = [*self._restoration.refined(listed), *temporary_states(self._restoration)]
        self.shortfalls: dict[int, list[Shortfall]] = defaultdict(list)  # by load; they are not among the `found`
        for shortfall in shortfalls(self._restoration):
            self.shortfalls[shortfall.load].append(shortfall)

    def states_of(self, load: int, with_summed: bool = False) -> list[FailureState]:
        """`with_summed` adds the overlaps that are not among the `found`."""
        bit = 1 << self.topology.home[load]
        shed = [shortfall.state for shortfall in self.shortfalls.get(load, ())]
        overlaps = list(self._overlaps.states_of(load)) if with_summed else []
        return [state for state, loads in self.found if loads & bit] + shed + overlaps

    def summed_overlaps(self, weights: Mapping[int, float]) -> Iterator[np.ndarray]:
        """Those that are not among the `found`, as `Overlaps.pairs` gives them. `weights` are by load."""
        return self._overlaps.pairs(weights)

    def reached(self, reach: int) -> np.ndarray:
        """The positions in the scheme's `loads` of those that a state with this reach fails."""
        size = max(reach.bit_length(), self._sections.max() + 1)
        bits = np.unpackbits(np.frombuffer(reach.to_bytes(size // 8 + 1, "little"), np.uint8), bitorder="little")
        return np.flatnonzero(bits[self._sections])

    @cached_property
    def _sections(self) -> np.ndarray:
        return np.array([self.topology.home[load] for load in self.scheme.loads])

    def sustained(self, state: FailureState) -> Figures:
        """What one of the `found` adds to SAIFI and SAIDI."""
        return self._sorter.sustained(state, self.calculator.figures(state))

    @cached_property
    def loads(self) -> dict[int, LoadResult]:
        """By the position of the load among the elements."""

        def term(state: FailureState, loads: int) -> tuple[int, int, tuple[float, ...]]:
            figures = self.calculator.figures(state)
            return loads, _WIDTH * part_of(state), (*figures, *self._sorter.sustained(state, figures))

        by_load = self._by_load((term(*found) for found in self.found), _WIDTH * len(PARTS))
        for load, overlaps in self._overlaps.sums():
            by_load[load] = [alone + together for alone, together in zip(by_load[load], overlaps, strict=True)]
        for load, own in self.shortfalls.items():
            for _load, state, sustained, _varying_h in own:
                figures = (*self.calculator.figures(state), *self.calculator.figures(sustained))
                for place, value in enumerate(figures, _WIDTH * part_of(state)):
                    by_load[load][place] += value
        return {load: self._result(load, sums) for load, sums in by_load.items()}

    @cached_property
    def momentary(self) -> dict[int, float]:
        """Momentary interruptions a year, by load: the short ones among its figures, and those of no length."""
        brief = blinks(self._restoration, self.found)
        backups = backup_blinks(self._restoration, self.calculator, self.found)
        events = (*blink_rates(self.calculator, brief, self.found), *backups)
        rates = ((loads, 0, (rate,)) for rate, loads in events)
        found = {}
        for load, (rate,) in self._by_load(rates, 1).items():
            for _load, state, *_others in self.shortfalls.get(load, ()):
                if brief.get((state.elements[0], state.letters), 0) >> self.topology.home[load] & 1:
                    rate -= self.calculator.figures(state).frequency
            result = self.loads[load]
            short = (part.frequency - kept.frequency for part, kept in zip(result.parts, result.sustained, strict=True))
            found[load] = max(0.0, rate + sum(short))
        return found

    def _by_load(self, terms: Iterable[tuple[int, int, Sequence[float]]], width: int) -> dict[int, list[float]]:
        """Each load's `width` sums. A term is a mask of sections, the place of its first value, and its values."""
        by_mask: dict[MaskKey, list[float]] = defaultdict(lambda: [0.0] * width)
        for loads, first, values in terms:
            sums = by_mask[key(loads)]
            for place, value in enumerate(values, first):
                sums[place] += value
        order = sorted({self.topology.home[load] for load in self.scheme.loads})
        array = np.array(order)
        totals = np.zeros((len(order), width))
        for (_high, _count, loads), sums in by_mask.items():
            for places in self._places(loads, order, array):
                totals[places] += sums
        by_section = dict(zip(order, totals.tolist(), strict=True))
        return {load: list(by_section[self.topology.home[load]]) for load in self.scheme.loads}

    def _places(self, loads: int, order: list[int], array: np.ndarray) -> Iterator[slice | np.ndarray]:
        """Where these sections stand in the order of all. On a radial feeder they are one or two unbroken runs."""
        others = self.topology.loads ^ loads
        for _run in range(3):
            low = lowest(loads)
            later = others >> low
            high = low + lowest(later) if later else loads.bit_length()
            yield slice(bisect_left(order, low), bisect_left(order, high))
            if high >= loads.bit_length():
                return
            loads = loads >> high << high
        packed = np.frombuffer(loads.to_bytes((loads.bit_length() + 7) // 8, "little"), np.uint8)
        yield np.searchsorted(array, np.flatnonzero(np.unpackbits(packed, bitorder="little")))

    def _result(self, load: int, sums: list[float]) -> LoadResult:
        parts, sustained = (list(map(Figures, sums[first::_WIDTH], sums[first + 1 :: _WIDTH])) for first in (0, 2))
        element, total = self.scheme.elements[load], _added(parts)
        if total.hours > HOURS_PER_YEAR:
            raise InputError(
                "the load {name} comes out as off for more hours than a year has; check the units of the rates and "
                "times",
                name=element.name,
            )
        energy = None if element.load_mw is None else element.load_mw * total.hours
        cost = None if energy is None or element.price is None else energy * element.price
        if element.load_mw is not None and element.price_mw is not None:
            cost = (cost or 0.0) + element.price_mw * element.load_mw * total.frequency
        return LoadResult(total, parts, energy, cost, sustained)

    def customers(self, load: int) -> float:
        """With none stated, each load is one."""
        count = self.scheme.elements[load].customers
        return 1.0 if count is None else count

    def per_customer(self, by_load: Mapping[int, float]) -> float | None:
        customers = math.fsum(map(self.customers, by_load))
        served = math.fsum(self.customers(load) * value for load, value in by_load.items())
        return served / customers if customers else None

    @cached_property
    def indices(self) -> dict[str, float | None]:
        """SAIFI, SAIDI, CAIDI and ASAI, of the sustained interruptions; ENS and, given prices, COST, of all."""
        results = list(self.loads.values())
        saifi, saidi = (
            self.per_customer({load: _added(result.sustained)[side] for load, result in self.loads.items()})
            for side in (0, 1)
        )
        indices = {
            "SAIFI": saifi,
            "SAIDI": saidi,
            "CAIDI": saidi / saifi if saifi and saidi is not None else None,
            "ASAI": None if saidi is None else 1 - saidi / HOURS_PER_YEAR,
            "ENS": _sum(result.ens_mwh for result in results),
        }
        cost = _sum(result.cost for result in results)
        return indices if cost is None else indices | {"COST": cost}

    @cached_property
    def quality(self) -> dict[str, float | None]:
        """MAIFI; SAIFI and SAIDI, unplanned and planned; and the sustained figures of the worst-served customers."""
        planned = self._planned()
        sustained = {load: _added(result.sustained) for load, result in self.loads.items()}
        found = {"MAIFI": self.per_customer(self.momentary)}
        for side, index in enumerate(("SAIFI", "SAIDI")):
            forced = {load: max(0.0, sustained[load][side] - planned[load][side]) for load in sustained}
            found[f"{index}_unplanned"] = self.per_customer(forced)
            found[f"{index}_planned"] = self.per_customer({load: planned[load][side] for load in sustained})
        served = [load for load in sustained if self.customers(load)]
        for side, name in enumerate(("worst_interruptions", "worst_hours")):
            worst = found[name] = max((sustained[load][side] for load in served), default=None)
            as_bad = (load for load in served if math.isclose(sustained[load][side], worst or 0.0))
            found[f"{name}_customers"] = math.fsum(map(self.customers, as_bad))
        return found

    def _planned(self) -> dict[int, Figures]:
        """Only planned work by itself: a fault during such work is still a surprise to the customers."""
        alone = ((loads, 0, self.sustained(state)) for state, loads in self.found if state.letters in ("V", "C"))
        found = {load: Figures(*sums) for load, sums in self._by_load(alone, 2).items()}
        for load, own in self.shortfalls.items():
            shed = [self.calculator.figures(each.sustained) for each in own if part_of(each.state)]
            found[load] = _added([found[load], *shed])
        return found

    def cuts(self, load: int, with_summed: bool = False) -> list[Cut]:
        """The one with the most hours first."""
        grouped = defaultdict(list)
        for state in self.states_of(load, with_summed):
            grouped[state.elements, state.stuck, bool(state.shed), state.letters == "T"].append(state)

        cuts = map(_classified, grouped.values())
        return sorted(cuts, key=lambda cut: (rank(*self.total(cut.states)), cut.elements, cut.stuck))

    def total(self, states: Iterable[FailureState]) -> Figures:
        return summed(map(self.calculator.figures, states))


def summed(figures: Iterable[Figures]) -> Figures:
    listed = list(figures)
    return Figures(math.fsum(entry.frequency for entry in listed), math.fsum(entry.hours for entry in listed))


def _added(parts: Sequence[Figures]) -> Figures:
    return Figures(sum(part.frequency for part in parts), sum(part.hours for part in parts))


def _sum(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return math.fsum(present) if present else None


def _classified(states: list[FailureState]) -> Cut:
    if states[0].shed:
        return Cut(states[0].elements, (), CAPACITY, tuple(states))
    if len(states[0].elements) == 2 and {state.letters.find("S") for state in states} == {1}:
        states = [state._replace(elements=state.elements[::-1], letters=state.letters[::-1]) for state in states]
    letters = {state.letters.replace("O", "S") for state in states}
    name = next((name for name, members in CLASSES.items() if letters <= set(members) and not states[0].stuck), None)
    if name is None:
        states.sort(key=lambda state: ["SORVCT".index(letter) for letter in state.letters])
    else:
        states.sort(key=lambda state: CLASSES[name].index(state.letters.replace("O", "S")))
    return Cut(states[0].elements, states[0].stuck, name or ", ".join(s.letters for s in states), tuple(states))
