"""A filter on a sheet's long table, where the sorting that comes with it cannot spoil a result."""

from copy import copy
from typing import Any

from xlreli.sheets.sheet import Sheet, Spot

LONG_TABLE = 20  # rows


def add_filter(sheet: Sheet, is_live: bool) -> None:
    """`is_live` says whether the workbook has formulas, which find their inputs by position."""
    long = [table for table in sheet.tables if table.bottom - table.top >= LONG_TABLE]
    # A sheet holds one filter, and inputs must stay editable.
    if len(long) != 1 or sheet.is_grid or (is_live and sheet.has_inputs):
        return
    (top, _left, bottom, right), worksheet = long[0], sheet.worksheet
    worksheet.auto_filter.ref = Spot(sheet.name, top, 1).area(bottom - top + 1, right)
    if len(sheet.tables) == 1:
        worksheet.print_title_rows = f"{top}:{top}"
    sheet.filter_row = top
    for column in range(1, right + 1):  # clear of the filter's button, which is at the foot of the cell
        cell: Any = worksheet.cell(top, column)
        alignment = copy(cell.alignment)
        alignment.vertical = "top"
        cell.alignment = alignment
    if sheet.cached:
        protection = worksheet.protection  # it has no password, and False means "allowed"
        protection.sheet = True
        protection.autoFilter = protection.formatCells = protection.formatColumns = protection.formatRows = False
