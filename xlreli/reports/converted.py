"""Another program's network as a workbook of our own tables, with the rates left for the user."""

from collections.abc import Mapping, Sequence

from xlreli.errors import InputError
from xlreli.formats.grid import Converted, Grid
from xlreli.formats.power_case import NEVER_FAILS
from xlreli.formats.workbooks import INPUT_NAME, companion_name
from xlreli.i18n import _, explain
from xlreli.sheets import styles
from xlreli.sheets.book import Book, Report
from xlreli.sheets.sheet import Styled
from xlreli.supply.model import CONDUCTORS

_UNKNOWN = "?"  # a blank would read as equipment that never fails; this is refused


def converted_workbook(grid: Grid) -> Report:
    """Of a supply scheme."""
    if not isinstance(grid, Converted):
        raise InputError("this is not a pandapower network; give its JSON or its Excel export", place=grid.place)
    headings, *rows = grid.rows
    kind, type_name = headings.index("kind"), headings.index("type")
    rates = {
        str(row[type_name]): [_UNKNOWN if row[kind] in CONDUCTORS else None] * 3
        for row in rows
        if row[type_name] is not None
    }
    request = _(
        "Replace each ? in the table of types. Rates are per year, and per km for lines; times are in hours. "
        "A switch with no rate never fails."
    )
    book = Book("converted", _("Supply scheme"))
    _write_types(book, request, ("failure_rate", "switch_h", "repair_h"), rates)
    notes = _write_table(book, _("Inputs"), _("Supply scheme"), INPUT_NAME, grid)
    return Report(book.to_bytes(), [*notes, request])


def converted_system(tables: Mapping[str, Grid]) -> Report:
    """Of units, branches and loads. A type that may go without rates starts as one that never fails."""
    rates: dict[str, Sequence[object]] = {}
    for part, unknown in (("units", (_UNKNOWN, None, None)), ("branches", (None, _UNKNOWN, _UNKNOWN))):
        grid = tables[part]
        assert isinstance(grid, Converted)
        for types in grid.types[1:]:
            rates.setdefault(types[0], (0, None, None) if NEVER_FAILS in types else unknown)
    request = _(
        "Replace each ? in the table of types. q is the probability of being out. failure_rate is per year, and per km "
        "where a branch has a length; repair_h is in hours."
    )
    book = Book("converted", _("Adequacy"))
    _write_types(book, request, ("q", "failure_rate", "repair_h"), rates)
    notes = [
        *_write_table(book, _("Inputs"), _("Generating units"), INPUT_NAME, tables["units"]),
        *_write_table(book, _("Branches"), _("Lines and transformers"), companion_name("branches"), tables["branches"]),
        *_write_table(book, _("Bus loads"), _("The loads at the buses"), companion_name("loads"), tables["loads"]),
    ]
    return Report(book.to_bytes(), [*notes, request])


def _write_types(book: Book, request: str, columns: Sequence[str], rates: Mapping[str, Sequence[object]]) -> None:
    sheet = book.sheet(_("Types"), _("Types"))
    sheet.note(request)
    sheet.gap()
    corner, formats = sheet.spot(), [styles.GENERAL] * (1 + len(columns))
    sheet.header(("type", *columns), formats)
    for name, figures in rates.items():
        sheet.line([name, *(Styled(figure, look=styles.INPUT) for figure in figures)], formats)
    book.define(companion_name("types"), corner, corner.moved(len(rates), len(columns)))


def _write_table(book: Book, name: str, title: str, defined_name: str, grid: Grid) -> list[str]:
    """Gives the notes on what was lost, which stand above the table too."""
    assert isinstance(grid, Converted)
    sheet, notes = book.sheet(name, title), [explain(note) for note in grid.notes]
    for note in notes:
        sheet.note(note)
    sheet.gap()
    corner, (headings, *rows) = sheet.spot(), grid.rows
    sheet.table([(str(heading), styles.GENERAL) for heading in headings], rows, freeze=True)
    book.define(defined_name, corner, corner.moved(len(rows), len(headings) - 1))
    return notes
