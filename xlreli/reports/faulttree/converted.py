"""A fault tree in another form, uncalculated: as a workbook of our table, or as Open-PSA XML."""

from xlreli.errors import InputError
from xlreli.faulttree.laws import Hidden
from xlreli.faulttree.rows import TEXT_COLUMNS, columns_of, rows_of
from xlreli.formats.grid import Grid
from xlreli.formats.open_psa_export import open_psa_of
from xlreli.i18n import _
from xlreli.reports.notes import write_warnings
from xlreli.sheets import styles
from xlreli.sheets.book import Book, Report
from xlreli.tables.readers.faulttree import read_tree


def as_workbook(grid: Grid) -> Report:
    given = read_tree(grid, needs_top=False)
    rows = rows_of(given.plant, given.descriptions()).values()
    labels = columns_of(rows)
    book = Book("converted", _("Fault tree"))
    sheet = book.sheet(_("Inputs"), _("Gates and events"))
    write_warnings(sheet, given.reading)
    if "failure_rate" in labels:
        sheet.note(_("Failure rates are per year, and times are in hours."))
    sheet.gap()
    corner = sheet.spot()
    columns = [(label, styles.GENERAL if label in TEXT_COLUMNS else styles.TYPED) for label in labels]
    sheet.table(columns, [[row.get(label) for label in labels] for row in rows], freeze=True)
    book.define_input(corner, corner.moved(len(rows), len(labels) - 1))
    return Report(book.to_bytes(), given.reading.brief_warnings())


def as_open_psa(grid: Grid, title: str) -> Report:
    given = read_tree(grid, needs_top=False)
    plant, said = given.plant, given.reading.brief_warnings()
    if not any(gate.inputs for gate in plant.gates.values()):
        raise InputError("an Open-PSA tree needs a gate; add one over the events", place=grid.place)
    if plant.groups:
        said.append(_("SCRAM counts common causes only with --ccf true."))
    if plant.follows_time:
        said.append(_("The time t is the model's mission time. SCRAM takes it from --mission-time, or as 8760 hours."))
    if any(isinstance(law, Hidden) and not law.follows_time for law in plant.laws.values()):
        said.append(_("An event with a test interval and no first test is written as its mean probability."))
    return Report(open_psa_of(plant, title, given.descriptions()), said)
