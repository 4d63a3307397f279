"""The header row of a table: where it is, which columns it names, and in which units."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Self

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.errors import Faults, InputError, Message
from xlreli.formats.grid import Cell, Grid, is_blank
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.headings import Heading, is_clear, read_heading, unit_of
from xlreli.tables.meanings import meaning
from xlreli.tables.reading import Reading
from xlreli.tables.units import Unit
from xlreli.tables.vocabulary import COLUMNS, STAND_INS, STANDARD_UNITS, Measure, column_of

MAX_ROWS_ABOVE = 200  # filled rows above the header


def _header(
    grid: Grid, keys: tuple[str, ...], identifying: Sequence[str]
) -> tuple[int, list[tuple[int, Heading]]] | None:
    """The first row with all the identifying headings; one with nothing else may be a title, so it comes last."""
    lone = None
    filled = ((row, cells) for row, cells in enumerate(grid.rows) if any(cells))
    for row, cells in islice(filled, MAX_ROWS_ABOVE + 1):
        texts = (
            (column, text) for column, text in enumerate(cells) if isinstance(text, str) and not text[:1].isdigit()
        )
        found = _headings(list(texts), keys)
        if {_key(heading) for _, heading in found}.issuperset(identifying):
            if sum(not is_blank(value) for value in cells) > 1:
                return row, found
            lone = lone or (row, found)
    return lone


def _headings(texts: list[tuple[int, str]], keys: tuple[str, ...]) -> list[tuple[int, Heading]]:
    def among(known: tuple[str, ...]) -> dict[int, Heading]:
        return {column: found for column, text in texts if (found := read_heading(text, known)) and is_clear(found)}

    own = among(keys)
    serving = tuple(name for name, stand_in in STAND_INS.items() if stand_in.beside and stand_in.key in keys)
    others = among(serving) if serving else {}
    present = {name for heading in (own | others).values() for name in (heading.key, _key(heading))}
    return list(({at: it for at, it in others.items() if STAND_INS[it.key].beside in present} | own).items())


def _key(heading: Heading) -> str:
    return column_of(heading.key)


def has_headings(grid: Grid, keys: tuple[str, ...]) -> bool:
    return _header(grid, keys, [column_of(key) for key in keys]) is not None


@dataclass
class Header:
    grid: Grid
    header_row: int
    columns: dict[str, int]
    units: dict[str, Unit] = field(default_factory=dict)  # only those that the table states
    faults: Faults = field(default_factory=Faults)
    reading: Reading = field(default_factory=Reading)
    _headings: dict[str, Heading] = field(default_factory=dict)
    _units_row: int | None = None
    kind: str = ""

    @classmethod
    def find(cls, grid: Grid, keys: Sequence[str], identifying: Sequence[str]) -> Self | None:
        """The table under the row that has all the `identifying` headings, with any of the columns `keys`.

        Its faults are noted, not raised.
        """
        header = _header(grid, tuple(keys), identifying)
        if header is None:
            return None
        table = cls(grid, header[0], {})
        rivals = Counter(_key(heading) for _, heading in header[1])

        def is_idle(column: int, heading: Heading) -> bool:
            return rivals[_key(heading)] > 1 and table._is_empty(column)

        # "From" is the column, and "From (name)" beside it only an extra one.
        ranked = sorted((is_idle(at, it), it.key in STAND_INS, bool(it.rest), at, it) for at, it in header[1])
        for idle, stands_in, has_rest, column, heading in ranked:
            key = _key(heading)
            if table.columns.setdefault(key, column) == column:
                table._headings[key] = heading
            elif not (idle or stands_in or (has_rest and table._is_aside(key, heading))):
                table.faults.note(
                    "this heading and the one at {other} both mean {what}; rename or remove one of them",
                    place=grid.place_of(table.header_row, column),
                    other=table.heading(key).place,
                    what=key,
                )
        table._read_units()
        return table

    @staticmethod
    def _is_aside(key: str, heading: Heading) -> bool:
        """A second "Failure rate (transformer)" is judged by its values, as any extra column is."""
        return COLUMNS[key].measure is Measure.TEXT or (key == "failure_rate" and unit_of(heading) is None)

    def _is_empty(self, column: int) -> bool:
        return all(map(values.is_none, self._below(column)))

    def _read_units(self) -> None:
        """From the headings, or from a row of units under them."""
        figures = {key: heading for key, heading in self._headings.items() if COLUMNS[key].measure is not Measure.TEXT}
        below = {key: self.grid.cell(self.header_row + 1, column) for key, column in self.columns.items()}
        stated = {key: cell for key, cell in below.items() if not values.is_none(cell.value)}
        cells = {key: self.heading(key) for key in figures}
        if stated and all(
            key in figures and not figures[key].rest and values.is_word(stated[key].value) for key in stated
        ):
            self._units_row = self.header_row + 1
            cells |= stated
            for key, cell in stated.items():
                figures[key] = figures[key]._replace(rest=values.tidy(str(cell.value)).casefold().strip("[]()"))
        self._headings |= figures
        for key, heading in figures.items():
            if heading.rest and (unit := unit_of(heading)) is not None:
                self.units[key] = unit
            elif heading.rest and not self._is_empty(self.columns[key]):
                self.faults.note(
                    "{unit} is not a unit that xlreli knows for {what}; write a unit such as 1/yr, 1/yr/km, h, min, "
                    "km, MW or %, or none",
                    place=cells[key].place,
                    unit=values.shown(heading.rest),
                    what=heading.key if heading.key == "mttf_h" else key,
                )
        if "failure_rate" in figures and figures["failure_rate"].key in STAND_INS:
            self._read_whole_rate(figures["failure_rate"])
        for key in list(self.units):
            self._check_unit(key, cells[key])

    def _read_whole_rate(self, heading: Heading) -> None:
        """Neither stand-in is per km unless it says so."""
        unit = self.units.setdefault("failure_rate", Unit())
        if heading.key == "mttf_h":
            self.units["failure_rate"] = Unit(HOURS_PER_YEAR / unit.scale, is_reciprocal=True)
            if not heading.rest and "mttf h" not in heading.text.replace("_", " ") and self.scale("repair_h") != 1:
                self.faults.note(
                    "the repair time is not in hours, so this column needs its unit too; add it, as in MTTF, h",
                    place=self.heading("failure_rate").place,
                )

    def _check_unit(self, key: str, heading: Cell) -> None:
        unit, measure = self.units[key], COLUMNS[key].measure
        if measure is Measure.OWN_RATE:  # a Markov model keeps its own unit, so its columns only have to agree
            if any(other.scale != unit.scale for other in self.units.values()):
                self.faults.note("the rates of a model share one unit; convert this column", place=heading.place)
        elif unit.per_km and "failure_rate" not in key and measure is not Measure.REACTANCE:
            self.faults.note(
                "only a failure rate can be per km; give this rate for the whole element", place=heading.place
            )
        elif measure is Measure.PROBABILITY and unit.scale != 1:
            column = [value for value in self._below(self.columns[key]) if isinstance(value, float | int)]
            if column and all(value <= 1 for value in column):
                self.faults.note(
                    "the heading says %, but no value is above 1, as in cells formatted as per cent; give fractions, "
                    "and take the % out of the heading",
                    place=heading.place,
                )

    def use(self, key: str, column: int) -> None:
        """Take on a column that was known by the words within its heading."""
        self.columns[key] = column
        self.describe(column, key, meaning(key))

    def describe(self, column: int, key: str, what: Message, unit: str | Message = "") -> None:
        cell = self.grid.cell(self.header_row, column)
        title = "" if is_blank(cell.value) else values.tidy(str(cell.value))
        sentence = N_("{heading} is {key}: {what}; unit: {unit}") if unit else N_("{heading} is {key}: {what}")
        message = Message(sentence, place=cell.place, heading=values.shown(title), key=key, what=what, unit=unit)
        self.reading.add("column", message, key if title.casefold() in (key, "") else f"{title} → {key}")

    def describe_columns(self) -> None:
        for key, heading in sorted(self._headings.items(), key=lambda entry: self.columns[entry[0]]):
            name = self.name_of(key)
            measure = Measure.DURATION if name == "mttf_h" else COLUMNS[key].measure
            standard = Message(STANDARD_UNITS[measure]) if measure in STANDARD_UNITS else ""
            is_per_km = "failure_rate" in key and key not in self.units and self._has_lengths()
            assumed = Message("per year, and per km in a row with a length") if is_per_km else standard
            if measure in (Measure.DURATION, Measure.LENGTH, Measure.POWER) and not self.states_unit(key):
                assumed = Message("none is stated, so {unit}", unit=standard)
            self.describe(self.columns[key], name, meaning(name, self.kind), standard and (heading.rest or assumed))
            place = self.heading(key).place
            if name == "mttf_h":
                self.reading.applied("the failure rate a year is 8760 divided by this time in hours", place=place)
            elif self.scale(key) != 1:
                self.reading.applied(
                    "the figures were multiplied by {factor:.6g}, from {unit} to the standard unit",
                    place=place,
                    factor=self.scale(key),
                    unit=values.shown(heading.rest),
                )

    def _has_lengths(self) -> bool:
        return "length_km" in self and not self._is_empty(self.columns["length_km"])

    def name_of(self, key: str) -> str:
        """For a message about a cell of the column."""
        return "mttf_h" if key in self.units and self.units[key].is_reciprocal else key

    def states_unit(self, key: str) -> bool:
        """As "Length, m" does, and length_km by its very name."""
        return key in self.units or self._headings[key].text.replace(" ", "_") == key

    def _below(self, column: int) -> Iterator[object]:
        return (cells[column] for cells in islice(self.grid.rows, self.header_row + 1, None) if column < len(cells))

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def heading(self, key: str) -> Cell:
        return self.grid.cell(self.header_row, self.columns[key])

    def scale(self, key: str) -> float:
        """The factor from the column's stated unit to the standard one."""
        return self.units[key].scale if key in self.units and COLUMNS[key].measure is not Measure.OWN_RATE else 1.0

    def require(self, *keys: str) -> None:
        if missing := [key for key in keys if key not in self]:
            raise InputError(
                "the table lacks a column; add the heading {missing} to this row",
                place=self.grid.place_of(self.header_row, min(self.columns.values())),
                missing=", ".join(missing),
            )
