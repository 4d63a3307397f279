"""What the tables of units, branches and loads share."""

from collections import Counter
from collections.abc import Sequence

from xlreli.errors import InputError, Message
from xlreli.formats.grid import Cell, Converted, Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import NOTE, Extra
from xlreli.tables.columns.fates import open_table
from xlreli.tables.header import has_headings
from xlreli.tables.headings import is_clear, read_heading
from xlreli.tables.kinds import Kind
from xlreli.tables.matrix import find_matrix
from xlreli.tables.readers.chances import check_chance_columns, read_chance
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table
from xlreli.tables.vocabulary import COLUMNS, Measure, column_of

OUTAGE_KEYS = ("q", "forced_outage", "p", "failure_rate", "mttf_h", "repair_h")
OUTAGE_COLUMNS = ("q", "p", "failure_rate", "repair_h")
RANK = 20  # after every kind whose tables may have the same headings among their extra columns
IS_A_SHARE = N_("{what} is {value}, which looks like a share; type it in MW")
_LARGEST_MATRIX = 3000


class Rated(Converted):
    """A table with the rates of its types in further columns. A fault in those is placed at the row's type."""

    __slots__ = ("reading", "source", "type_column", "width")

    def __init__(self, rows: Sequence[Sequence[object]], source: Grid, type_column: int, reading: Reading) -> None:
        super().__init__(rows, source.place, [], source.notes if isinstance(source, Converted) else [])
        self.source, self.type_column, self.reading = source, type_column, reading
        self.width = max(map(len, source.rows))

    def copy(self) -> "Rated":
        return Rated([list(row) for row in self.rows], self.source.copy(), self.type_column, self.reading)

    def identity(self) -> tuple[object, ...]:
        return self.rows, self.source.identity(), [str(note.message) for note in self.reading.notes()]

    def place_of(self, row: int, column: int) -> str | Message:
        return self.source.place_of(row, column if column < self.width else self.type_column)


def has_outage_headings(grid: Grid) -> bool:
    return any(has_headings(grid, (key,)) for key in (*OUTAGE_KEYS, "perm_outrate"))


def is_bare_network(grid: Grid) -> bool:
    """Whether words such as Bus and Load are the names in a matrix, or in a list of links that has no headings."""
    rows = [row for row in grid.rows[:_LARGEST_MATRIX] if not all(map(values.is_none, row))]
    filled = [[value for value in row if not values.is_none(value)] for row in rows[:200]]
    links = [row for row in filled if len(row) > 1]
    if links and all(len(row) == 3 and values.as_number(row[2]) is not None for row in links):
        return True
    if len(rows) > max(map(len, rows), default=0) + 10:
        return False
    try:
        matrix = find_matrix(grid)
    except InputError:  # as for a table that happens to be square
        return False
    return matrix is not None and matrix.is_named


def is_of_equipment(grid: Grid) -> bool:
    """Whether a table with a column of load is about something else."""
    return any(has_headings(grid, (key,)) for key in ("failure_rate", "failures", "q", "to")) or is_bare_network(grid)


def opened(grid: Grid, kind: Kind, keys: Sequence[str], identifying: Sequence[str]) -> Table | None:
    table = open_table(grid, kind, keys, identifying)
    if table is None:
        return None
    for note in grid.notes if isinstance(grid, Converted) else ():
        table.reading.add("warning", note)
    if isinstance(grid, Rated):
        table.reading.extend(grid.reading)
    _refuse_per_cent(table)
    for extra in extras(table):
        heading = read_heading(extra.title, tuple(keys))
        key = column_of(heading.key) if heading and is_clear(heading) else ""
        if key in table and key != "failure_rate" and COLUMNS[key].measure is not Measure.TEXT:
            table.reading.warn(
                "{heading} may also mean {what}, but the column at {other} is the one used",
                place=extra.heading.place,
                heading=values.shown(extra.title),
                what=key,
                other=table.heading(key).place,
            )
    return table


def _refuse_per_cent(table: Table) -> None:
    """The text 50% would be read as 0.5 MW."""
    for key in (key for key in table.columns if COLUMNS[key].measure is Measure.POWER):
        for cell in (row.cell(key) for row in table):
            if isinstance(cell.value, str) and cell.value.rstrip().endswith("%"):
                table.faults.note(IS_A_SHARE, place=cell.place, what=key, value=values.shown(cell.value))


def extras(table: Table) -> list[Extra]:
    """The columns passed over that hold something, and that the user has not marked as notes."""
    found = (Extra(table, column) for column in table.extra_columns())
    return [extra for extra in found if not NOTE.make_up(extra.text.partition(" ")[0]) and extra.holds_something()]


def needs_types(place: str | Message) -> InputError:
    return InputError(
        "the table has types but no rates; give a table of types too, as with --types, or add the columns failure_rate "
        "and repair_h",
        place=place,
    )


def check_outage_columns(table: Table) -> None:
    if not any(key in table for key in OUTAGE_COLUMNS):
        if "type" in table:
            raise needs_types(table.heading("type").place)
        raise InputError(
            "the table does not say how often each row is out; add a column q, or failure_rate and repair_h, or "
            "mttf_h and repair_h",
            place=table.grid.place_of(table.header_row, min(table.columns.values())),
        )
    check_chance_columns(table)


def outage_of(row: Row) -> float:
    """The probability that the row's equipment is out."""
    q = read_chance(row)[0].q
    if 0.5 < q < 1:
        sentence = N_("this is out more often than it works; check that p and q are not mixed up, and the units")
        row.table.reading.tally("warning", sentence, row.cell(next(filter(row.has, OUTAGE_COLUMNS))))
    return q


def leave_out(row: Row, name: str) -> bool:
    """Whether the row is open or out of service, which is then said."""
    if row.service is not None:
        sentence = N_("{name} is open or out of service, so it is left out")
        row.table.reading.applied(sentence, place=row.service.cell.place, name=values.shown(name))
    return row.service is not None


class Names:
    """Gives each row a name of its own. A repeated one gets a number, as the units of one plant often share a name."""

    def __init__(self) -> None:
        self._taken: Counter[str] = Counter()

    def of(self, row: Row, otherwise: str) -> str:
        return self.unused((row.has("name") and row.name("name")) or otherwise)

    def unused(self, name: str) -> str:
        self._taken[name] += 1
        return name if self._taken[name] == 1 else self.unused(f"{name} ({self._taken[name]})")


def first_cell(row: Row) -> Cell:
    return row.table.grid.cell(row.index, min(row.table.columns.values()))
