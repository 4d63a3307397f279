"""A square matrix in a grid, with or without names along its top and left."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from xlreli.errors import Faults, Message
from xlreli.formats.grid import Cell, Grid, is_blank
from xlreli.tables import values
from xlreli.tables.reading import Reading


@dataclass(frozen=True)
class Matrix:
    grid: Grid
    names: tuple[str, ...]
    top: int  # the grid's row and column of the entry (0, 0)
    left: int
    is_named: bool

    def cell(self, row: int, column: int) -> Cell:
        return self.grid.cell(self.top + row, self.left + column)

    def entries(self) -> Iterator[tuple[int, int, Cell]]:
        """Row, column and cell of every entry that is not blank or a dash."""
        size = len(self.names)
        for row, cells in enumerate(self.grid.rows[self.top : self.top + size]):
            for column, value in enumerate(cells[self.left : self.left + size]):
                if not values.is_none(value):
                    yield row, column, Cell(value, self.grid, self.top + row, self.left + column)

    def reading(self, what: str) -> Reading:
        """The start of an account of it."""
        reading = Reading()
        reading.add("table", Message(what, place=self.cell(0, 0).place))
        if not self.is_named:
            reading.applied("the matrix has no names, so its rows are numbered from 1", place=self.cell(0, 0).place)
        for cell in self.grid.filled():
            if not self.top - self.is_named <= cell.row < self.top + len(self.names):
                reading.pass_over_row(cell)
        return reading

    def diagonal(self) -> list[float]:
        return [values.as_number(self.cell(at, at).value) or 0.0 for at in range(len(self.names))]


def find_matrix(grid: Grid) -> Matrix | None:
    """The matrix that the grid holds, or None if it is not square. A bare matrix numbers its rows from 1."""
    filled = [(cell.row, cell.column) for cell in grid.filled()]
    if not filled:
        return None
    # A title above, or a note below, is a row with one text in it. So can the last row of a named triangle be.
    counts = Counter(row for row, _ in filled)
    prose = {row for row, column in filled if counts[row] == 1 and values.is_word(grid.cell(row, column).value)}
    data = [row for row in counts if row not in prose] or [0]
    for first, last in dict.fromkeys([(0, len(grid.rows)), (data[0], data[-1] + 1), (data[0], data[-1])]):
        if matrix := _whole_box(grid, [place for place in filled if first <= place[0] <= last]):
            return matrix
    top, bottom = filled[0][0], filled[-1][0]
    left, right = min(column for _, column in filled), max(column for _, column in filled)
    # With blanks on the diagonal, the first or last row can be empty, so only the selection tells where it starts.
    if 2 <= len(grid.rows) == max(map(len, grid.rows)):
        return bare_matrix(grid, 0, 0, len(grid.rows))
    if _is_triangle(filled) and top + left == 1:  # a file drops the empty last row or column
        return bare_matrix(grid, 0, 0, max(bottom, right) + 1)
    return None


def has_mirrored_names(grid: Grid) -> bool:
    """Whether the first row below any titles has the same names across as stand down the left below it.

    That tells a matrix of the nodes "Bus 1" and "Bus 2" from a table in which they are headings.
    """
    for top, row in enumerate(grid.rows):
        across = [(column, value) for column, value in enumerate(row) if not is_blank(value)]
        if len(across) >= 2:
            return any(
                len(names) >= 2
                and (left := names[0][0] - 1) >= 0
                and all(grid.cell(top + column - left, left).value == name for column, name in names)
                for names in (across, across[1:])  # the corner may be filled
            )
    return False


def _is_triangle(filled: list[tuple[int, int]]) -> bool:
    return all(row < column for row, column in filled) or all(row > column for row, column in filled)


def _whole_box(grid: Grid, filled: list[tuple[int, int]]) -> Matrix | None:
    """The matrix whose names, or whose diagonal, span exactly these cells."""
    if not filled:
        return None
    top, left = filled[0][0], min(column for _, column in filled)
    size = filled[-1][0] - top + 1
    if size != max(column for _, column in filled) - left + 1:
        return None
    if size >= 3 and _has_names(grid, top, left, size):
        return Matrix(grid, _names(grid, top, left, size), top + 1, left + 1, is_named=True)
    diagonal = [grid.cell(top + offset, left + offset).value for offset in range(size)]
    if size < 2 or any(map(is_blank, diagonal)):
        return None
    # The links of a triangle with a blank diagonal fill a box too, and the first ones look like its diagonal.
    if _is_triangle(filled):
        is_square = len(grid.rows) == max(map(len, grid.rows))
        is_half = len({(row - top > column - left) for row, column in filled if row - top != column - left}) < 2
        at_edge = max(top, left) + size == len(grid.rows)
        is_odd = not all(values.is_none(value) or values.as_number(value) in (0, 1) for value in diagonal)
        if top + left == 1 or (is_square and is_half and (at_edge or is_odd)):
            return None
    return bare_matrix(grid, top, left, size)


def bare_matrix(grid: Grid, top: int, left: int, size: int) -> Matrix:
    return Matrix(grid, tuple(str(number) for number in range(1, size + 1)), top, left, is_named=False)


def _has_names(grid: Grid, top: int, left: int, size: int) -> bool:
    across = [grid.cell(top, left + offset).value for offset in range(1, size)]
    down = [grid.cell(top + offset, left).value for offset in range(1, size)]
    if any(map(values.is_none, across)) or any(map(values.is_none, down)):
        return False
    if all(values.as_number(value) is None for value in across):
        return True
    # Numbers name nodes only if they are whole and distinct, and the corner holds no number.
    numbers = [values.as_number(value) for value in across]
    return (
        values.as_number(grid.cell(top, left).value) is None
        and all(number is None or number.is_integer() for number in numbers)
        and len(set(map(str, across))) == len(across)
    )


def _names(grid: Grid, top: int, left: int, size: int) -> tuple[str, ...]:
    faults, spellings = Faults(), values.Spellings()
    names: dict[str, None] = {}
    for offset in range(1, size):
        across, down = grid.cell(top, left + offset), grid.cell(top + offset, left)
        with faults:
            name = spellings.checked(values.name(across, "name"), across)
            if name in names:
                faults.note("the name {name} is used twice; rename one", place=across.place, name=values.shown(name))
            elif values.name(down, "name") != name:
                faults.note(
                    "this row is named {row}, but its column at {other} is named {column}; use the same names in "
                    "the same order",
                    place=down.place,
                    row=values.shown(down.value),
                    other=across.place,
                    column=values.shown(across.value),
                )
            names[name] = None
    faults.raise_any()
    return tuple(names)
