"""The rows of a table under its header. Faults are gathered, not raised one at a time."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from xlreli.errors import InputError
from xlreli.formats.grid import Cell, Converted, is_blank
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.header import Header
from xlreli.tables.units import read_unit
from xlreli.tables.vocabulary import CHOICES, COLUMNS, PLAUSIBLE, Measure

MAX_CIRCUITS = 20  # in parallel, for one row

_REMARK = re.compile(
    r"[*#]\s|\*|(notes?|source|примітк[аи]|джерело|uwag[ai]|źródło|примечани[ея]|источник)\s*:", re.IGNORECASE
)
_TOTALS = frozenset({"total", "sum", "разом", "всього", "усього", "сума", "razem", "suma", "итого", "всего"})
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


State = Literal["in", "closed", "open", "manual", "auto", "out"]  # manual and auto are open too
RANKED_STATES: tuple[State, ...] = get_args(State)  # where two columns tell of a row, the later state holds


class Service(NamedTuple):
    state: State
    cell: Cell


@dataclass
class Table(Header):
    """Call `faults.raise_any()` after reading the rows and before using what they gave."""

    service: dict[int, Service] = field(default_factory=dict)  # by row, where a column tells of it
    stated: dict[str, dict[int, Service]] = field(default_factory=dict)  # the same, for each such column apart
    _nodes: values.Spellings = field(default_factory=values.Spellings)
    _decimal_marks: dict[str, Cell] = field(default_factory=dict)

    def __iter__(self) -> Iterator["Row"]:
        return iter(self.rows)

    @cached_property
    def rows(self) -> list["Row"]:
        """The rows of data, without blank rows, captions, notes and totals."""
        return list(self._data())

    def extra_columns(self) -> list[int]:
        """Those that are not in use, with a heading or with something in a row of data."""
        width = max(len(self.grid.rows[index]) for index in (self.header_row, *(row.index for row in self)))
        used = set(self.columns.values())
        return [column for column in range(width) if column not in used]

    def _data(self) -> Iterator["Row"]:
        columns = sorted(set(self.columns.values()))
        names = [column for key, column in self.columns.items() if COLUMNS[key].measure is Measure.TEXT]
        width = len(self.grid.rows[self.header_row]) if self.header_row >= 0 else math.inf
        after_gap = False
        for index in range((self._units_row or self.header_row) + 1, len(self.grid.rows)):
            cells = self.grid.rows[index]
            filled = [column for column in columns if column < len(cells) and not is_blank(cells[column])]
            if not filled or (_is_prose([cells[at] for at in filled], after_gap) and not self._has_kind(index)):
                after_gap = True
                if filled:
                    self.reading.pass_over_row(self.grid.cell(index, filled[0]))
                continue
            after_gap = False
            label = next((at for at in range(filled[0]) if values.is_word(cells[at]) and cells[at]), filled[0])
            if str(cells[label]).strip(" :").casefold() in _TOTALS and not (set(filled) - {label}).intersection(names):
                self.reading.pass_over_row(self.grid.cell(index, label))
                continue
            if len(cells) > width and isinstance(last := cells[-1], str) and last.strip().isdigit():
                raise InputError(
                    "this row has more cells than the header, as when a decimal comma splits a number; save the file "
                    "with semicolons, or as .xlsx",
                    place=self.grid.place_of(index, len(cells) - 1),
                )
            yield Row(self, index)

    def _has_kind(self, index: int) -> bool:
        """A source or a gate has no numbers, and may have a name such as "Source: east"."""
        word = Row(self, index).choice(next((key for key in ("kind", "gate") if key in self), "type"))
        return word in CHOICES.values()

    def check_decimal_mark(self, cell: Cell, text: str) -> None:
        """Beside 0.5, the text 1,200 is more likely a thousand and two hundred than a decimal."""
        mark, other = (",", ".") if "," in text else (".", ",")
        if mark in text:
            is_doubtful = _THOUSANDS.fullmatch(text.strip()) is not None
            self._decimal_marks.setdefault(mark + "?" * is_doubtful, cell)
            for suspect, proof in ((mark + "?", other), (other + "?", mark)):
                if proof in self._decimal_marks and (found := self._decimal_marks.pop(suspect, None)):
                    self.faults.note(
                        "{value} could be thousands or a decimal, since the table has both marks; use one decimal "
                        "mark, and none for thousands",
                        place=found.place,
                        value=values.shown(found.value),
                    )


def _is_prose(filled: list[object], after_gap: bool) -> bool:
    first = filled[0]
    if not isinstance(first, str) or not all(map(values.is_word, filled)):
        return False
    text = first.strip()
    return bool(_REMARK.match(text)) or (len(filled) == 1 and (after_gap or text[-1] in ".:" or len(text.split()) > 3))


@dataclass(slots=True)
class Row:
    """A faulty cell is noted in the table's faults, and reads as "" or NaN."""

    table: Table
    index: int

    def cell(self, key: str) -> Cell:
        return self.table.grid.cell(self.index, self.table.columns[key])

    def has(self, key: str) -> bool:
        """Whether the column exists and this row has something other than a blank or a dash in it."""
        cells, column = self.table.grid.rows[self.index], self.table.columns.get(key)
        return column is not None and column < len(cells) and not values.is_none(cells[column])

    def name(self, key: str) -> str:
        with self.table.faults:
            cell = self.cell(key)
            name = values.name(cell, key)
            return self.table._nodes.checked(name, cell) if key in ("from", "to") else name
        return ""

    def number(self, key: str, default: float | None = None) -> float:
        """A probability, or a quantity of 0 or more in the standard unit of its column. No default: it is required."""
        if default is not None and not self.has(key):
            return default
        with self.table.faults:
            cell, measure, scale = self.cell(key), COLUMNS[key].measure, self.table.scale(key)
            if isinstance(cell.value, str):
                self.table.check_decimal_mark(cell, cell.value)
                scale = 1.0 if measure is Measure.PROBABILITY and "%" in cell.value else scale
            if measure is Measure.PROBABILITY:
                return self._doubted(key, values.probability(cell, key, scale))
            if measure is Measure.COUNT:
                return float(values.whole_number(cell, key))
            return self.standard(key, values.non_negative(cell, self.table.name_of(key)))
        return math.nan

    def standard(self, key: str, typed: float) -> float:
        """A figure of this row in the standard unit of its column."""
        value = self._converted(key, typed)
        if math.isinf(value):
            if not typed:
                raise InputError(
                    "the time to failure is 0; type a time above 0, or give failure_rate with 0 for an element that "
                    "never fails",
                    place=self.cell(key).place,
                )
            raise InputError("this rate is too large; check its unit", place=self.cell(key).place)
        return self._doubted(key, value)

    def peek(self, key: str) -> float:
        """The figure if there is a good one, and otherwise NaN. It notes no fault."""
        typed = values.as_number(self.cell(key).value) if key in self.table else None
        try:
            return math.nan if typed is None else self._converted(key, typed)
        except InputError:
            return math.nan

    def _converted(self, key: str, typed: float) -> float:
        table = self.table
        if key in table.units and table.units[key].is_reciprocal:
            return table.scale(key) / typed if typed else math.inf
        return typed * (self._length_scale() if key == "length_km" and "length_unit" in table else table.scale(key))

    def _length_scale(self) -> float:
        table, cell = self.table, self.cell("length_unit")
        is_stated = table.states_unit("length_km")
        if is_stated and not self.has("length_unit"):
            return table.scale("length_km")
        unit = read_unit(values.plain(str(cell.value)), Measure.LENGTH)
        if unit is None:
            raise InputError(
                "{what} is {value}; choose from {known}",
                place=cell.place,
                what="length_unit",
                value=values.shown(cell.value or ""),
                known="km, m, mi, ft, kft",
            )
        if is_stated and unit.scale != table.scale("length_km"):
            raise InputError(
                "this unit differs from that in the heading at {other}; take the unit out of that heading",
                place=cell.place,
                other=table.heading("length_km").place,
            )
        return unit.scale

    def is_standard(self, key: str) -> bool:
        """Whether the cell holds the figure itself, so that a formula can refer to it."""
        return self._converted(key, 2.0) == 2

    def _doubted(self, key: str, value: float) -> float:
        if value > PLAUSIBLE.get(key, math.inf):
            self.table.reading.tally(
                "warning",
                N_("{what} comes to {value:.6g}, which is implausible; check the figure and its unit"),
                self.cell(key),
                what=key,
                value=value,
            )
        return value

    def choice(self, key: str) -> str:
        """The English for the word in a column of choices, unchecked."""
        word = values.tidy(str(self.cell(key).value)).casefold() if self.has(key) else ""
        return CHOICES.get(word, word)

    @property
    def service(self) -> Service | None:
        """None for a row that is in service and closed."""
        service = self.table.service.get(self.index)
        return None if service is None or service.state in ("in", "closed") else service

    def circuits(self) -> int:
        """How many like circuits the row stands for."""
        if self.has("parallel"):
            with self.table.faults:
                cell = self.cell("parallel")
                count = values.whole_number(cell, "parallel", least=1)
                if count > MAX_CIRCUITS:
                    raise InputError(
                        "parallel is {value}; type the number of circuits, at most {limit}",
                        place=cell.place,
                        value=count,
                        limit=MAX_CIRCUITS,
                    )
                if count > 1:
                    sentence = N_("a row stands for that many circuits, each with the row's figures")
                    self.table.reading.tally("rule", sentence, cell)
                return count
        return 1

    def length(self, rates: Table | None = None, key: str = "failure_rate") -> float | None:
        """The km that the failure rate is to be multiplied by, if any. `rates` is the table that gives the rate."""
        unit = (rates or self.table).units.get(key)
        if unit is not None and not unit.per_km:
            is_worked_out = rates is None and isinstance(self.table.grid, Converted)  # from a type and the length
            if self.has("length_km") and not is_worked_out:
                sentence = N_("the failure rate is for the whole element, so the length multiplies nothing")
                self.table.reading.tally("rule", sentence, self.cell("length_km"))
            return None
        if self.has("length_km"):
            length = self.number("length_km")
            if not key.endswith("_high"):
                self._note_length(length, is_assumed=unit is None)
            return length
        if unit is not None:
            self.table.faults.note(
                "the failure rate is per km, but this row has no length; give length_km, or 1 if the rate is for the "
                "whole element",
                place=self.cell("length_km" if "length_km" in self.table else min(self.table.columns)).place,
            )
        return None

    def _note_length(self, length: float, is_assumed: bool) -> None:
        table, cell = self.table, self.cell("length_km")
        heading = values.shown(table.heading("length_km").value)
        table.reading.tally("rule", N_("the rate was multiplied by {heading}, in km"), cell, heading=heading)
        if is_assumed and length > 0 and self._converted("length_km", 1.0) not in (1, 0.001):
            sentence = N_(
                "the length is in miles or feet, but the rate has no unit and is taken per km; give the rate its unit, "
                "as in 1/yr/mile"
            )
            table.reading.tally("warning", sentence, cell)

    def failure_rate(self) -> float:
        """Per year, for the whole element."""
        return self.whole_rate(self.number("failure_rate"), self.length())

    def whole_rate(self, rate: float, length: float | None) -> float:
        if length is None:
            return rate
        if rate <= PLAUSIBLE["failure_rate"] < rate * length:
            sentence = N_("with its length, the element fails {value:.6g} times a year; check the rate's unit")
            self.table.reading.tally("warning", sentence, self.cell("length_km"), value=rate * length)
        return rate * length
