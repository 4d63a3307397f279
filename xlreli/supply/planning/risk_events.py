"""From a scheme's failure states to its events, each with what it adds to the year's SAIFI, SAIDI and ENS.

A fault has several states: S for the loads that switching restores, R for those that wait for the repair, and more for
a stuck device. They are one event, whose jump is their sum. Invariant: the rates times the mean jumps add up to the
indices of the analysis. With a town of 300 customers back after 1 h, and a farm of 100 that waits 1 h and a repair of
4 h, a fault adds 1 to SAIFI, and to SAIDI a fixed 1 h and an exponential amount with a mean of 1 h.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from xlreli.supply.analysis import Analysis
from xlreli.supply.figures import Calculator, Figures
from xlreli.supply.model import FailureState, Scheme
from xlreli.supply.momentary import Sorter
from xlreli.supply.planning.risk_sum import Jumps

_MOST_UNSURE = 5  # devices whose sticking is gone through in one event; any others add their mean

Cause = tuple[int, str]  # an element and a letter: S or O for a lasting fault, T, V or C


class Size(NamedTuple):
    """Of an event. The hours and the MWh have a fixed part, and the mean of a part that goes with the repair time."""

    saifi: float = 0.0
    fixed_saidi: float = 0.0
    varying_saidi: float = 0.0
    fixed_ens: float = 0.0
    varying_ens: float = 0.0

    def plus(self, other: "Size", times: float = 1.0) -> "Size":
        return Size(*(own + times * more for own, more in zip(self, other, strict=True)))


class _Weights(NamedTuple):
    share: float  # of all customers
    mw: float


class _OneEvent:
    """The figures of a state for a single event of one letter, in which the state's devices are sure to stick."""

    def __init__(self, scheme: Scheme, includes_switching: bool, letter: str) -> None:
        once = ("failure_rate", "temporary_failure_rate", "maintenance_rate", "overhaul_rate", "length_km", "stuck")
        given = dict.fromkeys(once, 1.0) | {"open_circuit_share": float(letter == "O")}

        def calculator(stated: dict[str, float]) -> Calculator:
            def datum(element: int, column: str) -> float:
                return stated[column] if column in stated else float(getattr(scheme.elements[element], column))

            return Calculator(scheme, includes_switching, datum)

        self._whole = calculator(given)
        self._fixed = calculator(given | dict.fromkeys(("repair_h", "maintenance_h", "overhaul_h"), 0.0))
        self._sorter = Sorter(scheme, self._whole)

    def size(self, state: FailureState, weights: _Weights) -> Size:
        whole, fixed_h = self._whole.figures(state), self._fixed.figures(state).hours
        varying_h = whole.hours - fixed_h
        sustained = self._sorter.sustained(state, whole)
        counted_h = 0.0 if self._sorter.is_momentary(state) else varying_h
        share, mw = weights
        return Size(
            share * sustained.frequency,
            share * (sustained.hours - counted_h),
            share * counted_h,
            mw * fixed_h,
            mw * varying_h,
        )


class _Events:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, scheme = analysis, analysis.scheme
        customers = math.fsum(map(analysis.customers, scheme.loads)) or 1.0
        self._of_load = {
            load: _Weights(analysis.customers(load) / customers, scheme.elements[load].load_mw or 0.0)
            for load in scheme.loads
        }
        self._by_position = np.array(list(self._of_load.values())).T.copy()
        self._of_reach: dict[Hashable, _Weights] = {}

    def _weights(self, reach: Any) -> _Weights:
        if reach not in self._of_reach:
            lost = self._analysis.reached(reach)
            self._of_reach[reach] = _Weights(*(float(column[lost].sum()) for column in self._by_position))
        return self._of_reach[reach]

    def single(self) -> Iterator[tuple[float, Size]]:
        analysis, scheme = self._analysis, self._analysis.scheme
        one = {letter: _OneEvent(scheme, analysis.repair_includes_switching, letter) for letter in "SOTVC"}
        sizes: dict[Cause, dict[tuple[int, ...], Size]] = defaultdict(lambda: defaultdict(Size))
        for state, loads in analysis.found:
            if len(state.elements) == 1:
                for letter in "SO" if state.letters == "R" else state.letters:
                    if analysis.calculator.rate(state.elements[0], letter):
                        own = sizes[state.elements[0], letter]
                        own[state.stuck] = own[state.stuck].plus(one[letter].size(state, self._weights(loads)))
        for load, shortfalls in analysis.shortfalls.items():
            share, mw = self._of_load[load]
            for _load, state, sustained, (varying_h, counted_h) in shortfalls:
                own = sizes[state.elements[0], state.letters]
                often, hours = sustained.shed
                saidi = share * (hours - counted_h), share * counted_h
                own[()] = own[()].plus(Size(share * often, *saidi, mw * (state.shed[1] - varying_h), mw * varying_h))
        for cause, by_stuck in sizes.items():
            rate = analysis.calculator.rate(*cause)
            yield from ((rate * chance, size) for chance, size in _courses(scheme, by_stuck))

    def listed_overlaps(self) -> Iterator[tuple[float, Size]]:
        for state, loads in self._analysis.found:
            if len(state.elements) > 1:
                figures = self._analysis.calculator.figures(state)
                yield from _overlap(figures, self._analysis.sustained(state), self._weights(loads))

    def summed_overlaps(self) -> Iterator[np.ndarray]:
        """Likewise, in rows of a rate and a Size."""
        shares, powers = ({load: own[side] for load, own in self._of_load.items()} for side in (0, 1))
        for frequency, hours, sustained, share in self._analysis.summed_overlaps(shares):
            kept = np.flatnonzero(sustained * share)
            saidi = share[kept] * hours[kept] / frequency[kept]
            yield np.column_stack(np.broadcast_arrays(sustained[kept], share[kept], 0, saidi, 0, 0))
        for frequency, hours, _sustained, mw in self._analysis.summed_overlaps(powers):
            kept = np.flatnonzero(frequency * mw)
            yield np.column_stack(
                np.broadcast_arrays(frequency[kept], 0, 0, 0, 0, (mw * hours)[kept] / frequency[kept])
            )


def _overlap(figures: Figures, sustained: Figures, weights: _Weights) -> Iterator[tuple[float, Size]]:
    """It ends with the first of its outages, and the least of exponential times is exponential."""
    if figures.frequency:
        hours, share = figures.hours / figures.frequency, weights.share * bool(sustained.frequency)
        yield figures.frequency, Size(share, 0.0, share * hours, 0.0, weights.mw * hours)


def _courses(scheme: Scheme, by_stuck: dict[tuple[int, ...], Size]) -> Iterator[tuple[float, Size]]:
    """The chance and the size of each way that an event can go. `by_stuck` is what each set of stuck devices adds."""
    stuck = {device: scheme.elements[device].stuck for devices in by_stuck for device in devices}
    harm = {device: max(sum(size) for devices, size in by_stuck.items() if device in devices) for device in stuck}
    unsure = sorted(stuck, key=lambda device: -harm[device])[:_MOST_UNSURE]
    for course in product((0.0, 1.0), repeat=len(unsure)):
        chances = stuck | dict(zip(unsure, course, strict=True))
        size = Size()
        for devices, more in by_stuck.items():
            size = size.plus(more, math.prod(chances[device] for device in devices))
        yield math.prod(stuck[device] if chances[device] else 1 - stuck[device] for device in unsure), size


def jumps_of(analysis: Analysis) -> dict[str, Jumps]:
    """For SAIFI, SAIDI and ENS."""
    events = _Events(analysis)
    rows = [(rate, *size) for part in (events.single, events.listed_overlaps) for rate, size in part()]
    summed = events.summed_overlaps() if analysis.overlaps_are_summed else ()
    rate, saifi, *hours = np.vstack([np.array(rows).reshape(-1, 6), *summed]).T
    return {
        "SAIFI": _jumps(rate, saifi, np.zeros_like(rate)),
        "SAIDI": _jumps(rate, *hours[:2]),
        "ENS": _jumps(rate, *hours[2:]),
    }


def _jumps(rate: np.ndarray, fixed: np.ndarray, varying: np.ndarray) -> Jumps:
    """Two stuck devices may each take the same switching time off. The other part makes up for a negative one."""
    whole = np.maximum(fixed + varying, 0)
    varying = np.clip(varying, 0, whole)
    return Jumps(rate, whole - varying, varying)
