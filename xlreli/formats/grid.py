"""A rectangle of cells that knows where it came from."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from xlreli.errors import Message
from xlreli.xlsx.cells import ErrorValue, address, column_number

_ADDRESS = re.compile(r"(?:(?P<sheet>.*)!)?\$?(?P<column>[A-Za-z]{0,3})\$?(?P<row>\d*)(?::[^!]*)?")


CellError = ErrorValue
NOT_CALCULATED = ErrorValue("=")  # a formula that was saved without its value


class Origin(NamedTuple):
    """The sheet or file of a grid, and its top left cell, counted from 0."""

    sheet: str
    row: int = 0
    column: int = 0

    @classmethod
    def from_address(cls, text: str) -> "Origin | None":
        """Read an address such as ``Links!$B$2:$D$9`` or ``'My links'!B:D``."""
        match = _ADDRESS.fullmatch(text)
        if not match or not (match["column"] or match["row"]):
            return None
        sheet = match["sheet"] or ""
        if sheet.startswith("'") and sheet.endswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        return cls(sheet, int(match["row"] or 1) - 1, column_number(match["column"] or "A") - 1)


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


class Grid:
    """Rows of values, possibly ragged. `label` names the grid in messages where its origin is unknown."""

    __slots__ = ("label", "origin", "rows")

    def __init__(self, rows: Sequence[Sequence[object]], origin: Origin | None = None, label: str = "") -> None:
        self.rows = rows
        self.origin = origin
        self.label = label

    @classmethod
    def of(cls, value: Any, label: str = "", origin: Origin | None = None) -> "Grid":
        """Take a scalar, a flat list (one row), a list of rows or an array."""
        if isinstance(value, Grid):
            return value if value.label else cls(value.rows, value.origin, label)
        if isinstance(value, ConvertedRows):
            return value.grid()
        if hasattr(value, "tolist"):
            value = value.tolist()
        if not isinstance(value, list | tuple):
            return cls(((value,),), origin, label)
        if set(map(type, value)) == {list}:  # the usual case, and a year of hours is long
            return cls(list(value), origin, label)
        if not any(isinstance(row, list | tuple) for row in value):
            return cls((value,), origin, label)
        return cls([row if isinstance(row, list | tuple) else (row,) for row in value], origin, label)

    def copy(self) -> "Grid":
        return Grid(list(map(tuple, self.rows)), self.origin, self.label)

    def padded(self) -> list[list[object]]:
        """A copy of the rows, all of one length."""
        width = max(map(len, self.rows), default=0)
        return [[*row, *[None] * (width - len(row))] for row in self.rows]

    def identity(self) -> tuple[object, ...]:
        """All that a result or a message can depend on."""
        return self.rows, self.origin and tuple(self.origin), self.label

    def cell(self, row: int, column: int) -> "Cell":
        values = self.rows[row] if row < len(self.rows) else ()
        return Cell(values[column] if column < len(values) else None, self, row, column)

    def filled(self) -> Iterator["Cell"]:
        """The cells that are not blank, row by row."""
        for row, values in enumerate(self.rows):
            for column, value in enumerate(values):
                if not is_blank(value):
                    yield Cell(value, self, row, column)

    def is_empty(self) -> bool:
        return next(self.filled(), None) is None

    @property
    def place(self) -> str:
        return (self.origin and self.origin.sheet) or self.label

    def place_of(self, row: int, column: int) -> str | Message:
        if self.origin is not None:
            local = address(self.origin.row + row + 1, self.origin.column + column + 1)
            return f"{self.origin.sheet}!{local}" if self.origin.sheet else local
        if len(self.rows) == 1 and len(self.rows[0]) == 1:
            return self.label
        return Message("{label}, row {row}, column {column}", label=self.label, row=row + 1, column=column + 1)


class Converted(Grid):
    """A table made from another program's model. `places` says where each row came from, and `notes` what was lost.

    Where the model has no rates, `types` may give for each row the types that it could take them from, narrowest first.
    """

    __slots__ = ("notes", "places", "types")

    def __init__(
        self,
        rows: Sequence[Sequence[object]],
        label: str,
        places: list[str],
        notes: list[Message],
        types: Sequence[tuple[str, ...]] = (),
    ) -> None:
        super().__init__(rows, None, label)
        self.places = places
        self.notes = notes
        self.types = types

    def copy(self) -> "Converted":
        return Converted(super().copy().rows, self.label, self.places, self.notes, self.types)

    def identity(self) -> tuple[object, ...]:
        return *super().identity(), self.places, [str(note) for note in self.notes], self.types

    def place_of(self, row: int, column: int) -> str | Message:
        return self.places[row]


class ConvertedRows(list[list[object]]):
    """A converted table as a program gets it: a list of rows, which still knows what the conversion left out."""

    def __init__(self, source: Converted) -> None:
        super().__init__(source.padded())
        self._source = source

    def grid(self) -> Converted:
        """Once the rows are edited, the places and types that they came with may be those of other rows."""
        source = self._source
        if self == source.padded():
            return source
        places = [f"{source.label}, row {number}" for number in range(1, len(self) + 1)]
        return Converted(list(self), source.label, places, source.notes)


class Cell(NamedTuple):
    value: object
    grid: Grid
    row: int
    column: int

    @property
    def place(self) -> str | Message:
        return self.grid.place_of(self.row, self.column)
