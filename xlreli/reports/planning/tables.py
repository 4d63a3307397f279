"""The sheets that can be given to xlreli again: the scheme as it is, the options, and the upgraded scheme."""

from xlreli.i18n import _
from xlreli.reports.planning.frame import Frame
from xlreli.reports.supply.inputs import units_note, write_scheme
from xlreli.sheets import styles
from xlreli.tables.values import is_none


def write_tables(frame: Frame) -> None:
    sheet = frame.book.sheet(_("Upgraded"), _("The upgraded scheme"))
    sheet.note(_("The scheme with the recommended plan. Use it as the input of any function or report."))
    sheet.note(units_note())
    frame.book.define("upgraded", *write_scheme(sheet, frame.upgraded).corners)
    sheet = frame.book.sheet(_("Inputs"), _("Inputs"))
    sheet.note(units_note())
    frame.book.define_input(*write_scheme(sheet, frame.given).corners)
    _write_options(frame)


def _write_options(frame: Frame) -> None:
    """As they were typed, with their own headings and units."""
    table, sheet = frame.answer.given.table, frame.book.sheet(_("Options"), _("Options"))
    rows = table.grid.rows[table.header_row : table.rows[-1].index + 1]
    kept = [at for at in range(max(map(len, rows))) if any(at < len(row) and not is_none(row[at]) for row in rows)]
    header, *body = ([_plain(row[at]) if at < len(row) else None for at in kept] for row in rows)
    sheet.gap()
    first = sheet.spot()
    sheet.table([(str(heading or ""), styles.GENERAL) for heading in header], body, freeze=True)
    frame.book.define("options", first, first.moved(len(body), len(kept) - 1))


def _plain(value: object) -> object:
    """A column that was passed over may hold anything."""
    return value if value is None or isinstance(value, str | float | int) else str(value)
