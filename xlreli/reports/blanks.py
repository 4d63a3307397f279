"""Blank input workbooks: a table to fill in, with checks on what is typed, and a sheet of notes."""

from openpyxl.worksheet.datavalidation import DataValidation

from xlreli.formats.workbooks import INPUT_NAME, companion_name
from xlreli.i18n import _
from xlreli.sheets import styles
from xlreli.sheets.book import Book
from xlreli.sheets.sheet import Sheet, Spot
from xlreli.studies.study import CHANCE, Blank, Field, Study
from xlreli.xlsx.cells import LAST_ROW, column_name

MARKED_ROWS = 100
_TEXT = "@"


def blank_workbook(study: Study) -> bytes:
    blank, title = study.blank, _(study.title)
    assert blank is not None
    book = Book("input", title)
    _table(book, _("Table"), INPUT_NAME, _columns(blank))
    for option, further in blank.further.items():
        _table(book, _(further.file), companion_name(option), _columns(further))
    notes = book.sheet(_("Notes"), title)
    notes.text(_(blank.about))
    notes.text(_("Fill in the first sheet and keep its headings. Rows below the marked ones are read too."))
    width = max(6, *(len(row) for each in (blank, *blank.further.values()) for row in each.example))
    notes.heading(_("Columns"))
    _explain(notes, blank, width)
    notes.heading(_("Example"))
    _show_example(notes, blank)
    if blank.further:
        notes.note(_("The examples on this sheet are not read."))
    else:
        notes.note(_("This example is not read. Only the first sheet is."))
    for further in blank.further.values():
        notes.heading(_("The sheet “{name}”", name=_(further.file)))
        notes.text(_(further.about))
        _explain(notes, further, width)
        notes.gap()
        _show_example(notes, further)
    notes.heading(_("Getting the report"))
    notes.text(
        _("Save the workbook and run this command in its folder, with your own names in place of the example's:")
    )
    notes.text(f"xlreli report {blank.file}.xlsx {blank.options}".strip(), styles.Look(bold=True))
    return book.to_bytes()


def _columns(blank: Blank) -> list[Field]:
    return [field._replace(meaning=_(field.meaning), unit=field.unit and _(field.unit)) for field in blank.fields]


def _explain(notes: Sheet, blank: Blank, width: int) -> None:
    header = (_("Column"), _("Unit"), _("Meaning"))
    for values in [header, *((column.key, column.unit, column.meaning) for column in _columns(blank))]:
        look = styles.HEADER if values is header else styles.BODY
        first = notes.line(values[:2], [styles.GENERAL] * 2, look)
        # Over the columns of the example below.
        notes.span(first.moved(right=2), first.moved(right=width - 1), values[2], look)
    for column in range(3, width + 1):
        notes.widen(column, 16)


def _show_example(notes: Sheet, blank: Blank) -> None:
    shown = blank.fields[: max(map(len, blank.example))]
    rows = [[*row, *[None] * (len(shown) - len(row))] for row in blank.example]
    notes.table([(column.key, styles.GENERAL) for column in shown], rows)


def _table(book: Book, title: str, defined_name: str, columns: list[Field]) -> None:
    sheet = book.sheet(title)
    sheet.min_width = 0
    formats = [styles.TYPED if column.unit else styles.GENERAL for column in columns]  # to align the headings
    sheet.header([column.key for column in columns], formats, freeze=True)
    for number, column in enumerate(columns, 1):
        number_format = styles.GENERAL if column.unit else _TEXT
        for row in range(2, MARKED_ROWS + 2):
            sheet.put(row, number, None, number_format, styles.INPUT, "right" if column.unit else "left")
        sheet.widen(number, 36 if column.key == "inputs" else max(len(column.key) + 5, 12 if column.unit else 16))
        letter = column_name(number)
        sheet.worksheet.column_dimensions[letter].number_format = number_format  # for the rows below the marked ones
        rule = _rule(column)
        rule.add(f"{letter}2:{letter}{LAST_ROW}")
        sheet.worksheet.add_data_validation(rule)
    book.define(defined_name, Spot(sheet.name, 1, 1), Spot(sheet.name, LAST_ROW, len(columns)))


def _rule(column: Field) -> DataValidation:
    if column.choices:
        rule = DataValidation("list", formula1=f'"{",".join(column.choices)}"', showErrorMessage=column.only_choices)
        rule.error = _("Choose a word from the list.")
    elif column.unit == _(CHANCE):
        rule = DataValidation("decimal", operator="between", formula1="0", formula2="1", showErrorMessage=True)
        rule.error = _("Type a number from 0 to 1.")
    elif column.unit:
        rule = DataValidation("decimal", operator="greaterThanOrEqual", formula1="0", showErrorMessage=True)
        rule.error = _("Type a number, 0 or more.")
    else:
        rule = DataValidation()
    rule.allowBlank = rule.showInputMessage = True
    # Excel refuses a file with a longer title or prompt.
    rule.promptTitle = (f"{column.key}, {column.unit}" if column.unit else column.key)[:32]
    rule.prompt = column.meaning[:255]
    return rule
