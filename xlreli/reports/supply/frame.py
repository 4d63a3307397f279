"""What the sheets of one scheme share: its failure states, the loads that each fails, and the cells written so far."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlreli.i18n import _
from xlreli.reports.notes import fixed_values
from xlreli.sheets import styles
from xlreli.sheets.amounts import ZERO, Amount
from xlreli.sheets.book import Book
from xlreli.sheets.sheet import Sheet, Spot
from xlreli.supply.analysis import Analysis
from xlreli.supply.figures import Calculator, Figures, part_of, rank
from xlreli.supply.model import FailureState
from xlreli.supply.shortfall import Shortfall
from xlreli.tables.readers.scheme import SchemeInput

MAX_LIVE_ELEMENTS, MAX_LIVE_LOADS, MAX_LIVE_STATES = 2000, 200, 5000
_MAX_RANGES = 250  # SUM takes 255 arguments, and this many stay within a formula's 8,192 characters

COUNT = "#,##0"
HOURS = "[=0]0;[<0.01]0.0E+00;#,##0.00"
MONEY = "#,##0.00"


class Entry(NamedTuple):
    """A failure state's figures, and the customers and the power that lose supply in it."""

    frequency: Amount
    hours: Amount
    customers: Amount
    power: Amount


class Frame:
    def __init__(self, book: Book, name: str, given: SchemeInput, analysis: Analysis, prefix: str) -> None:
        self.book, self.name, self.given, self.analysis, self.prefix = book, name, given, analysis, prefix
        self.elements = given.scheme.elements
        self.loads = given.scheme.loads
        self.has_power = self.elements[self.loads[0]].load_mw is not None
        self.has_cost = "COST" in analysis.indices
        self.cells: dict[tuple[int, str], Spot] = {}  # the yellow cell of an element's figure
        self.entries: dict[FailureState, Entry] = {}
        self.results: dict[int, Figures] = {}  # of each load
        self.sustained: dict[int, Figures] = {}  # the same, less the momentary interruptions
        self.calculator = Calculator(given.scheme, analysis.repair_includes_switching, self.datum, Amount.constant)

        self.reach = dict(analysis.found)  # stands for the loads that a state fails
        # States of one part that fail the same loads stand together, so that a load's sum is a few ranges.
        self.states = sorted(self.reach, key=lambda state: (part_of(state), self.reach[state], state))
        self.shed: dict[FailureState, list[Shortfall]] = defaultdict(list)  # these fail loads, not whole sections
        for load in self.loads:
            for shortfall in analysis.shortfalls.get(load, ()):
                self.shed[shortfall.state].append(shortfall)
        self.overlaps_are_summed = analysis.overlaps_are_summed
        self.has_short_states = any(result.sustained != result.parts for result in analysis.loads.values())
        self.fixed_because = self._beyond_formulas()

        self.rows: dict[tuple[int, int], list[int]] = defaultdict(list)  # by load and part: positions in `states`
        self.is_live = (
            not self.fixed_because
            and len(self.elements) <= MAX_LIVE_ELEMENTS
            and len(self.loads) <= MAX_LIVE_LOADS
            and len(self.states) <= MAX_LIVE_STATES
        )
        for position, state in enumerate(self.states if self.is_live else ()):
            for place in analysis.reached(self.reach[state]):
                self.rows[self.loads[place], part_of(state)].append(position)
        self.is_live &= all(len(_runs(rows)) <= _MAX_RANGES for rows in self.rows.values())
        self.worst_loads = sorted(self.loads, key=lambda load: rank(*analysis.loads[load].total))

    def _beyond_formulas(self) -> list[str]:
        """In these cases a changed figure changes the states themselves, which no cell formula could follow."""
        reasons = []
        if any(each.operate_h is not None or each.kind == "sectionalizer" for each in self.elements):
            reasons.append(_("supply comes back in stages, whose order depends on the times"))
        if self.has_power and any(each.capacity_mw is not None for each in self.elements):
            reasons.append(_("the load that is shed depends on the capacities"))
        has_temporary = any(each.temporary_failure_rate for each in self.elements)
        if self.has_short_states or (has_temporary and any(self.analysis.momentary.values())):
            reasons.append(_("some interruptions are momentary, and count in MAIFI instead of SAIFI"))
        if self.overlaps_are_summed:
            reasons.append(_("the overlapping outages are too many to list"))
        return reasons

    def figures(self, state: FailureState) -> Figures:
        """Of any state of a load. Overlaps that are summed have no entry."""
        if state in self.entries:
            return Figures(*self.entries[state][:2])
        return Figures(*map(Amount, self.analysis.calculator.figures(state)))

    def counted(self, state: FailureState) -> Figures:
        """The customer interruptions and customer hours that a state adds to SAIFI and SAIDI."""
        entry, analysis = self.entries[state], self.analysis
        if state.shed:
            own = [(analysis.customers(s.load), analysis.calculator.figures(s.sustained)) for s in self.shed[state]]
            return Figures(*(Amount(math.fsum(count * kept[side] for count, kept in own)) for side in (0, 1)))
        frequency, hours = map(Amount, analysis.sustained(state)) if self.has_short_states else entry[:2]
        return Figures(frequency * entry.customers, hours * entry.customers)

    def datum(self, element: int, column: str) -> Amount:
        value = getattr(self.elements[element], column)
        if value is None and column == "customers":
            return self.constant(1)
        if not self.is_live:
            return Amount(value or 0.0)
        return Amount(value, self.cells[element, column].reference) if value else ZERO

    def constant(self, value: float) -> Amount:
        return Amount.constant(value) if self.is_live else Amount(value)

    def sum_of(self, first: Spot, rows: Sequence[int], values: Iterable[float]) -> Amount:
        """Of the cells that stand this many rows under the first, and hold these values."""
        if not self.is_live:
            return Amount(math.fsum(values))
        if not rows:
            return ZERO
        ranges = [
            first.moved(start).area(count, 1, "") if count > 1 else first.moved(start).reference
            for start, count in _runs(rows)
        ]
        return Amount(math.fsum(values), f"SUM({','.join(ranges)})" if len(rows) > 1 else ranges[0])

    def sum_of_products(self, first: Sequence[Spot], rows: Sequence[int], value: float) -> Amount:
        """Of the cells that stand this many rows under two first ones."""
        if not self.is_live:
            return Amount(value)
        terms = (
            f"SUMPRODUCT({','.join(spot.moved(start).area(count, 1, '') for spot in first)})"
            if count > 1
            else "*".join(spot.moved(start).reference for spot in first)
            for start, count in _runs(rows)
        )
        return Amount(value, f"({'+'.join(terms)})")

    def names(self, elements: Iterable[int]) -> str:
        return ", ".join(self.elements[element].name for element in elements)

    def label(self, elements: Sequence[int], stuck: Sequence[int]) -> str:
        if not stuck:
            return self.names(elements)
        return _("{elements}; {devices} stuck", elements=self.names(elements), devices=self.names(stuck))

    def sheet(self, name: str, title: str, note: str = "") -> Sheet:
        sheet = self.book.sheet(self.prefix + name, f"{title}: {self.name}" if self.name else title)
        if note:
            sheet.note(note)
        if not self.is_live:
            sheet.text(fixed_values(), styles.WARNING)
        return sheet


def _runs(rows: Sequence[int]) -> list[tuple[int, int]]:
    """The start and the length of each unbroken run."""
    runs: list[tuple[int, int]] = []
    for row in rows:
        if runs and sum(runs[-1]) == row:
            runs[-1] = runs[-1][0], runs[-1][1] + 1
        else:
            runs.append((row, 1))
    return runs
