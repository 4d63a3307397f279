"""The sheets that can be given to xlreli again: the scheme as it is, the options, and the upgraded scheme."""

from collections.abc import Mapping

from xlreli.formats.grid import Converted
from xlreli.formats.workbooks import companion_name
from xlreli.i18n import _
from xlreli.reports.planning.frame import Frame
from xlreli.reports.supply.inputs import units_note, write_scheme, write_settings
from xlreli.sheets import styles
from xlreli.sheets.sheet import Sheet, Spot
from xlreli.tables.readers.scheme_types import type_of
from xlreli.tables.table import Row, Table
from xlreli.tables.values import as_number, is_none
from xlreli.tables.vocabulary import COLUMNS, Measure


def write_tables(frame: Frame) -> None:
    sheet = frame.book.sheet(_("Upgraded"), _("The upgraded scheme"))
    sheet.note(_("The scheme with the recommended plan. Use it as the input of any function or report."))
    sheet.note(units_note())
    frame.book.define("upgraded", *write_scheme(sheet, frame.upgraded).corners)
    _write_inputs(frame)
    sheet = frame.book.sheet(_("Options"), _("Options"))
    sheet.gap()
    frame.book.define("options", *_write_as_typed(sheet, frame.answer.given.table))


def _write_inputs(frame: Frame) -> None:
    """As typed, since the options lean on that: on its units, and on which switches and circuits share a row."""
    given, sheet = frame.given, frame.book.sheet(_("Inputs"), _("Inputs"))
    corner = write_settings(sheet, given)
    # In a converted network, the kind may have stood in for the type.
    is_converted = isinstance(given.table.grid, Converted)
    types = {row.index: type_of(row, kind, given.known) for row, kind, _name in given.rows if is_converted}
    frame.book.define_input(corner, _write_as_typed(sheet, given.table, types)[1])
    if table := next((each.row.table for each in given.known.values() if each.row.table is not given.table), None):
        sheet = frame.book.sheet(_("Types"), _("Types"))
        sheet.gap()
        frame.book.define(companion_name("types"), *_write_as_typed(sheet, table))


def _write_as_typed(sheet: Sheet, table: Table, types: Mapping[int, str] = {}) -> tuple[Spot, Spot]:
    """With its own headings and units, but with these `types`, by row. Gives the corners."""
    rows = [list(row) for row in table.grid.rows[table.header_row : table.rows[-1].index + 1]]
    for key, column in table.columns.items():  # those of a CSV file are text
        measure = COLUMNS[key].measure
        if measure is not Measure.TEXT and not (measure is Measure.PROBABILITY and key in table.units):
            for row in (row for row in rows if column < len(row) and as_number(row[column]) is not None):
                row[column] = as_number(row[column])
    for index, name in types.items():
        if Row(table, index).has("type"):
            rows[index - table.header_row][table.columns["type"]] = name or None
    kept = [at for at in range(max(map(len, rows))) if any(at < len(row) and not is_none(row[at]) for row in rows)]
    header, *body = ([_plain(row[at]) if at < len(row) else None for at in kept] for row in rows)
    first = sheet.spot()
    sheet.table([(str(heading or ""), styles.GENERAL) for heading in header], body, freeze=True)
    return first, first.moved(len(body), len(kept) - 1)


def _plain(value: object) -> object:
    """A column that was passed over may hold anything."""
    return value if value is None or isinstance(value, str | float | int) else str(value)
