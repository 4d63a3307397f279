"""The workbook of an example table, with working add-in formulas, for users to copy or change."""

from collections.abc import Sequence

from xlreli.i18n import _
from xlreli.sheets import styles
from xlreli.sheets.book import Book
from xlreli.sheets.sheet import Formula, Sheet, Styled
from xlreli.studies.examples import Bundled, bundled
from xlreli.studies.study import Starter
from xlreli.udfs.catalogue import CATALOGUE


def starter_workbook(starter: Starter) -> bytes:
    book = Book("example", _(starter.title))
    results = book.sheet(_("Results"), _(starter.title))
    results.note(_("These formulas need the xlreli add-in. They read the table on the next sheet."))
    sheet = book.sheet(_("Table"), _(starter.title))
    if starter.note:
        sheet.note(_(starter.note))
    cells = _write_table(sheet, table := starter.rows(), results)
    further = dict.fromkeys(each for call in starter.calls for each in call.arguments if isinstance(each, Bundled))
    sheets = {each: book.sheet(_(each.title), _(each.title)) for each in further}
    ranges = {each: _write_table(sheets[each], bundled(each.name), results) for each in further}
    for call in starter.calls:
        shown = (ranges[value] if isinstance(value, Bundled) else _typed(value) for value in call.arguments)
        formula = f"{call.function}({','.join([cells, *shown])})"
        given = (bundled(value.name) if isinstance(value, Bundled) else value for value in call.arguments)
        result = CATALOGUE[call.function](table, *given)
        results.heading(_(call.label))
        results.note(f"={formula}")
        if isinstance(result, list):
            results.spill(formula, result, has_header=all(isinstance(value, str) for value in result[0]))
        else:
            results.keep_dynamic(results.spot())
            results.line([Formula(formula, result or 0.0)], [styles.SMALL], styles.ANSWER)
    return book.to_bytes()


def _write_table(sheet: Sheet, table: Sequence[Sequence[object]], results: Sheet) -> str:
    """Gives its range, as the results refer to it."""
    sheet.gap()
    header, *rows = table
    cells = sheet.spot().area(len(table), len(header), results.name)
    sheet.table(
        [(str(label), styles.GENERAL) for label in header],
        ([Styled(value, look=styles.INPUT) for value in row] for row in rows),
        freeze=True,
    )
    return cells


def _typed(value: object) -> str:
    return f'"{value}"' if isinstance(value, str) else str(value).upper()
