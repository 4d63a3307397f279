"""Temporary faults, and which interruptions are momentary: no longer than the scheme's `momentary_min`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlreli.supply.figures import Calculator, Figures
from xlreli.supply.model import SWITCHING, FailureState, Scheme
from xlreli.supply.stages import Restoration
from xlreli.supply.topology import without

Found = tuple[FailureState, int]
Blinks = dict[tuple[int, str], int]  # for an element and S, O or T: the loads whose interruption has no length

_NOTHING = Figures(0.0, 0.0)
_ROUNDING = 1e-9  # 5 minutes, typed as 5/60 hours, are not over 5 minutes


def longest_momentary_h(momentary_min: float) -> float:
    return momentary_min / 60 * (1 + _ROUNDING)


def temporary_states(restoration: Restoration) -> Iterator[Found]:
    """The temporary faults that no recloser clears."""
    for index, element in enumerate(restoration.topology.scheme.elements):
        if element.temporary_failure_rate and element.length_km != 0:
            trip = restoration.trip(index)
            if not trip.is_reclosed and trip.saved is None and (lost := restoration.first_stage(index, "S").lost):
                yield FailureState((index,), "T"), lost


def blinks(restoration: Restoration, found: Iterable[Found]) -> Blinks:
    """Those whom the protection cuts off, less those for whom the same event is counted as a state."""
    topology = restoration.topology
    counted: Blinks = defaultdict(int)
    for state, loads in found:
        for letter in _starts(state) if not state.stuck else "":
            counted[state.elements[0], letter] |= loads
    hit: Blinks = {}
    for index, element in enumerate(topology.scheme.elements):
        is_temporary = bool(element.temporary_failure_rate) and element.length_km != 0
        for letter in "S" * ("S" in element.states) + "T" * is_temporary:
            trip = restoration.trip(index)
            hit[index, letter] = trip.lost | (trip.saved or 0)
        if element.fails and element.open_circuit_share:
            hit[index, "O"] = restoration.cut_off(topology.isolated(index))
    return {event: left for event, loads in hit.items() if (left := without(loads, counted.get(event, 0)))}


def blink_rates(calculator: Calculator, brief: Blinks, found: Iterable[Found]) -> Iterator[tuple[float, int]]:
    """Interruptions a year, each with its loads. Where a stuck device makes a state of a blink, that is taken off."""
    for (element, letter), loads in brief.items():
        yield calculator.rate(element, letter), loads
    for state, loads in found:
        for letter in _starts(state) if state.stuck else "":
            if letter not in state.was_off and (both := loads & brief.get((state.elements[0], letter), 0)):
                yield -calculator.rate(state.elements[0], letter) * calculator.chance_stuck(state), both


def backup_blinks(
    restoration: Restoration, calculator: Calculator, found: Iterable[Found]
) -> Iterator[tuple[float, int]]:
    """Likewise for those whom only a stuck breaker or fuse cuts off, and who are back at once."""
    elements = restoration.topology.scheme.elements
    if not any(element.stuck and not element.normally_open for element in elements):
        return
    counted: dict[tuple[int, tuple[int, ...]], int] = defaultdict(int)
    for state, loads in found:
        if state.letters == "S":
            counted[state.elements[0], state.stuck] |= loads
    for index in (index for index, element in enumerate(elements) if "S" in element.states):
        trip = restoration.trip(index)
        for device, lost in restoration.backup_trips(index):
            if loads := without(lost, trip.lost | (trip.saved or 0) | counted[index, (device,)]):
                yield calculator.rate(index, "S") * elements[device].stuck, loads


def _starts(state: FailureState) -> str:
    """The kinds of event that begin a state of one element."""
    return "SO" if state.letters == "R" else state.letters if state.letters in ("S", "O", "T") else ""


class Sorter:
    """Takes the sustained part of a state's figures. What is left of its frequency belongs to MAIFI."""

    def __init__(self, scheme: Scheme, calculator: Calculator) -> None:
        self._limit_h = longest_momentary_h(scheme.momentary_min)
        self._elements, self._calculator = scheme.elements, calculator

    def is_short(self, element: int, letter: str, until: int = SWITCHING) -> bool:
        """A time that was left blank is 0, and is unknown rather than short."""
        hours = self._calculator.duration(element, letter, until)
        is_typed = letter == "T" and self._elements[element].temporary_repair_h is not None
        return bool(hours <= self._limit_h and (hours or is_typed))

    def is_momentary(self, state: FailureState) -> bool:
        if state.letters == "R":
            return self.is_short(state.elements[0], "S", until=state.elements[0])
        # An overlap is over when any of its members is.
        return any(self.is_short(*pair, state.until) for pair in zip(state.elements, state.letters, strict=True))

    def sustained(self, state: FailureState, figures: Figures) -> Figures:
        if self.is_momentary(state):
            return _NOTHING
        frequency, hours = figures
        for letter in state.was_off:  # a momentary interruption that this state prolongs turns out sustained
            element, since = state.elements[0], state.since if letter == "S" else state.since_open
            if self.is_short(element, letter, since):
                rate = self._calculator.rate(element, letter) * self._calculator.chance_stuck(state)
                frequency, hours = frequency + rate, hours + rate * self._calculator.before(state, letter)
        return Figures(frequency, hours)
