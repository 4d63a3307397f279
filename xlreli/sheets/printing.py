"""Setting a finished sheet up for printing on A4."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import Any

from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from xlreli.xlsx.cells import address

_UPRIGHT_PAGE, LEVEL_PAGE = (98, 725), (145, 480)  # the characters and points that A4 holds unscaled
_SQUEEZE = 1.25  # a sheet of up to this many pages is shrunk to one


class Printed(Enum):
    WHOLE = auto()
    START = auto()  # the sections that fill the first page, and at least one
    NOT = auto()


def set_up_pages(
    worksheet: Worksheet, widths: Sequence[float], headings: Sequence[int], end: int, printed: Printed, is_grid: bool
) -> Printed:
    """Gives how much will print, since the start of a short sheet is all of it.

    `widths` are in characters. `headings` are the rows that start a section, and `end` is the first free row. On a
    sheet of grids no section is split, whatever its size.
    """
    width = sum(widths)
    is_level = width > 125
    worksheet.page_setup.paperSize = int(worksheet.PAPERSIZE_A4)
    worksheet.page_setup.orientation = "landscape" if is_level else "portrait"
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    pages = worksheet.page_setup.fitToWidth = 1 if is_grid else math.ceil(width / 290)
    worksheet.page_margins.left = worksheet.page_margins.right = 0.55
    worksheet.page_margins.top, worksheet.page_margins.bottom = 0.6, 0.8
    footer: Any = worksheet.oddFooter
    footer.left.text, footer.right.text = "&A", "&P / &N"
    characters, points = LEVEL_PAGE if is_level else _UPRIGHT_PAGE
    page = points * max(1, width / pages / characters)
    dimensions = worksheet.row_dimensions
    heights = [(dimensions[row].height or 15) if row in dimensions else 15 for row in range(end)]
    bounds = [1, *headings, end]
    if printed is Printed.START:
        fitting = sum(sum(heights[1:bound]) <= page * _SQUEEZE for bound in bounds)
        bounds = bounds[: max(3, fitting)]
        if bounds[-1] == end:
            printed = Printed.WHOLE
        else:
            worksheet.print_area = f"A1:{address(bounds[-1] - 1, len(widths))}"
    elif printed is Printed.NOT:  # only a hidden sheet is never printed, and a link cannot open one
        worksheet.print_area = address(end + 1, 1)
        worksheet._print_rows = worksheet._print_cols = None  # type: ignore[attr-defined]
    is_one_page = sum(heights[1 : bounds[-1]]) <= page * _SQUEEZE
    worksheet.page_setup.fitToHeight = int(is_one_page)
    starts = [1, *headings[1:], end]  # the first grid shares its page with the introduction
    if is_grid and any(sum(heights[start:stop]) > page for start, stop in pairwise(starts)):
        worksheet.page_setup.fitToHeight = len(starts) - 1
        for start in headings[1:]:
            worksheet.row_breaks.append(Break(start - 1))
    elif not is_one_page:
        _break_pages(worksheet, bounds, heights, page)
    return printed


def _break_pages(worksheet: Worksheet, bounds: Sequence[int], heights: Sequence[float], page: float) -> None:
    """Start a section on a new page if it would otherwise be split, and fits on one."""
    used = 0.0
    for start, end in pairwise(bounds):
        section = sum(heights[start:end])
        if used + (section if section <= page else 90) > page and used > page / 4:
            worksheet.row_breaks.append(Break(start - 1))
            used = 0
        used = (used + section) % page
