"""The rows of a scheme as loose cells in the standard units, so that those of two tables can make one row.

Every cell keeps its own place, so a fault in such a row still names what the user typed.
"""

from collections.abc import Sequence

from xlreli.errors import Message
from xlreli.formats.grid import Cell, Grid
from xlreli.tables.readers.scheme import KEYS
from xlreli.tables.table import RANKED_STATES, Row, Service, Table
from xlreli.tables.units import Unit
from xlreli.tables.vocabulary import COLUMNS, Measure

Cells = dict[str, Cell]  # by column; only those that are filled
SERVICE = ("normally_open", "closed", "status", "in_service", "out_of_service")  # these hold a State
PER_KM = ("failure_rate", "temporary_failure_rate")

_COLUMNS = (*KEYS, "parallel")


def cells_of(row: Row) -> Cells:
    cells = {key: row.cell(key) for key in _COLUMNS if row.has(key)}
    for key, cell in cells.items():
        if COLUMNS[key].measure is not Measure.TEXT:
            cells[key] = cell._replace(value=row.number(key))
    for key, column in row.table.stated.items():
        if service := column.get(row.index):
            cells[key] = service.cell._replace(value=service.state)
    return cells


def typed_over(own: Cells, changes: Cells) -> Cells:
    """The two tables may tell a row's state under different headings; the change holds all the same."""
    ended: set[object] = set()
    for key in changes.keys() & SERVICE:
        if key not in SERVICE[:2]:
            ended.add("out")
        if key in SERVICE[:2] or changes[key].value not in ("in", "out"):
            ended |= {"open", "manual", "auto"}
    return {key: cell for key, cell in own.items() if key not in SERVICE or cell.value not in ended} | changes


class _Gathered(Grid):
    __slots__ = ("_cells",)

    def __init__(self, rows: Sequence[Cells], label: str) -> None:
        body = [[cells[key].value if key in cells else None for key in _COLUMNS] for cells in rows]
        super().__init__([_COLUMNS, *body], None, label)
        self._cells = rows

    def place_of(self, row: int, column: int) -> str | Message:
        cells = self._cells[row - 1] if row else {}
        return cells.get(_COLUMNS[column], cells["name"]).place if cells else self.label


def table_of(rows: Sequence[Cells], like: Table) -> Table:
    """Whether a rate is per km is as the headings of `like` say."""
    units = {key: Unit(per_km=like.units[key].per_km) for key in PER_KM if key in like.units}
    columns = {key: column for column, key in enumerate(_COLUMNS)}
    table = Table(_Gathered(rows, like.grid.place), 0, columns, units, kind=like.kind)
    table.rows = [Row(table, index) for index in range(1, len(rows) + 1)]
    for index, cells in enumerate(rows, 1):
        stated = {cells[key].value: cells[key] for key in SERVICE if key in cells}
        for state in (state for state in RANKED_STATES if state in stated):
            table.service[index] = Service(state, stated[state])
    return table
