"""The sheets of a workbook file as grids. Formulas give the values that were saved with them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlreli.errors import InputError, LimitError
from xlreli.formats.grid import Grid, Origin
from xlreli.xlsx.cells import LAST_ROW
from xlreli.xlsx.package import MAX_CELLS as MAX_CELLS
from xlreli.xlsx.package import too_many_cells

# Of the workbooks that we write. Raise it when a released layout changes in a way that a reader must know of.
FORMAT_VERSION = 1
INPUT_NAME = "xlreli_input"


class Workbook(NamedTuple):
    sheets: dict[str, Grid]
    names: dict[str, str]  # a defined name or an Excel table, case-folded, and its address
    properties: dict[str, str]  # the custom ones, in which our own files state their kind and format
    # Of another program's grid: its branches, units and loads. Made when asked for, as a scheme needs none of them.
    power_tables: Callable[[], dict[str, Grid]] | None = None


def check_format(properties: dict[str, str], name: str) -> None:
    if properties.get("xlreli.format", "1") not in map(str, range(1, FORMAT_VERSION + 1)):
        raise too_new(name)


def too_new(name: str) -> InputError:
    return InputError("a newer xlreli wrote this workbook; update xlreli to read it", place=name)


def too_many_rows(name: str) -> LimitError:
    return LimitError(
        "the file has more than {rows} rows or {cells} cells; copy the table into a file of its own",
        place=name,
        rows=LAST_ROW,
        cells=MAX_CELLS,
    )


class Sheets:
    """Grids that grow row by row. Cells are counted before they are made, since a tiny file can declare billions."""

    def __init__(self, name: str) -> None:
        self.grids: dict[str, Grid] = {}
        self._name = name
        self._rows: list[Sequence[object]] = []
        self._cells = 0

    def start(self, title: str) -> None:
        if title in self.grids:
            raise ValueError("two sheets have one name")
        self._rows = []
        self.grids[title] = Grid(self._rows, Origin(title))

    def count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS:
            raise too_many_cells(self._name, MAX_CELLS)

    def add(self, index: int, values: Sequence[object], repeat: int = 1) -> None:
        """Put a row at `index`, counted from 0, below all the earlier ones."""
        gap = index - len(self._rows)
        if gap < 0:
            raise ValueError("rows are out of order")
        self.count(gap + repeat * (1 + len(values)))
        if index + repeat > LAST_ROW:
            raise too_many_rows(self._name)
        self._rows += [()] * gap + [values] * repeat


def whole_if_exact(number: float) -> float | int:
    """An .xlsx file gives 3, not 3.0; the other formats follow it."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def companion_name(option: str) -> str:
    """The defined name of a second table, which a report keeps for the option that gave it."""
    return f"{INPUT_NAME}_{option}"
