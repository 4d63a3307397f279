"""A sheet written from top to bottom, which fits its own columns and rows. Text is always stored as text."""

import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, NamedTuple

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.drawing.image import Image
from openpyxl.worksheet.worksheet import Worksheet

from xlreli.sheets import styles
from xlreli.sheets.printing import LEVEL_PAGE, Printed, set_up_pages
from xlreli.sheets.styles import Look
from xlreli.xlsx.cells import Area, CellValue, Position, address, column_name
from xlreli.xlsx.formulas import quoted

_MIN_PAGE_WIDTH = 88  # in characters: an upright A4 page
_MAX_COLUMN_WIDTH = 60
_LINE_HEIGHT = 1.4  # points of row for a point of font


class Formula(NamedTuple):
    """A formula of our own making, without its "=", and the value that previews show for it."""

    text: str
    value: float | str | bool


class Styled(NamedTuple):
    """A value in a table that departs from its column's format or look."""

    value: Any
    number_format: str | None = None
    look: Look | None = None


class Picture(NamedTuple):
    png: bytes
    width: float  # inches
    height: float


class Spot(NamedTuple):
    """A cell's place; rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    def moved(self, down: int = 0, right: int = 0) -> "Spot":
        return Spot(self.sheet, self.row + down, self.column + right)

    def address(self, seen_from: str | None = None) -> str:
        local = address(self.row, self.column)
        return local if seen_from in (None, self.sheet) else f"{quoted(self.sheet)}!{local}"

    @property
    def reference(self) -> str:
        """An address that holds on any sheet."""
        return self.address("")

    def area(self, rows: int, columns: int, seen_from: str | None = None) -> str:
        return f"{self.address(seen_from)}:{self.moved(rows - 1, columns - 1).address()}"


class Sheet:
    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet
        self.row = 1  # the next free row
        self.cached: dict[Position, CellValue] = {}
        self.spills: dict[Position, Area] = {}
        self.charts: list[Any] = []
        self.min_width: float = _MIN_PAGE_WIDTH
        self.tables: list[Area] = []  # each with its header; a matrix is not one
        self.has_inputs = False
        self.filter_row = 0
        self.printed = Printed.WHOLE
        self.is_grid = False  # read as a whole: it has no filter, and prints one page wide
        self._widths: dict[int, float] = {}
        self._least: dict[int, float] = {}  # with every heading wrapped at each word
        self._prose: list[tuple[int, str, Look]] = []
        self._headings: list[int] = []
        self._after_picture = 0
        self._wrapped: list[tuple[Area, str]] = []
        self._styles: dict[tuple[Look, str, bool, str], Any] = {}

    @property
    def name(self) -> str:
        return self.worksheet.title

    def spot(self, column: int = 1) -> Spot:
        return Spot(self.name, self.row, column)

    def shown(self, row: int, column: int) -> Any:
        """A cell's value, or that of its formula."""
        return self.cached.get((row, column), self.worksheet.cell(row, column).value)

    def put(
        self,
        row: int,
        column: int,
        value: Any,
        number_format: str = styles.GENERAL,
        look: Look = styles.BODY,
        align: str = "",
    ) -> Spot:
        """Write one cell of a table, and make room for it."""
        if isinstance(value, Styled):
            value, number_format, look = value.value, value.number_format or number_format, value.look or look
        shown: Any = value.value if isinstance(value, Formula) else value
        width = _width(shown, number_format) * (1.1 if look.bold else 1.0)
        wrap = isinstance(shown, str) and (look.wrap or width > _MAX_COLUMN_WIDTH)
        if wrap:
            self._wrapped.append((Area(row, column, row, column), shown))
            longest_word = 1.15 * max(map(len, shown.split()), default=0)
            width = min(_MAX_COLUMN_WIDTH, max(longest_word, 15, width / 1.6) if look.wrap else width, width)
        self._widths[column] = max(self._widths.get(column, 0), width + 3.5)
        if wrap and look is styles.HEADER:
            width = min(width, max((_width(word, styles.GENERAL) for word in shown.split()), default=0))
            width *= 1.0 if shown.isascii() else 1.06
        self._least[column] = max(self._least.get(column, 0), width + 2.5)
        align = align or ("left" if isinstance(shown, str) and number_format == styles.GENERAL else "right")
        self._write(row, column, value, number_format, look, align, wrap)
        return Spot(self.name, row, column)

    def span(self, first: Spot, last: Spot, text: str, look: Look = styles.BODY) -> None:
        """A text over several cells of a table. It widens no column."""
        area = Area(first.row, first.column, last.row, last.column)
        self._write(first.row, first.column, text, styles.GENERAL, look, "left", wrap=True)
        self.worksheet.merge_cells(f"{first.address()}:{last.address()}")
        self._wrapped.append((area, text))

    def _write(self, row: int, column: int, value: Any, number_format: str, look: Look, align: str, wrap: bool) -> None:
        cell: Any = self.worksheet.cell(row, column)
        if isinstance(value, Formula):
            cell.value = "=" + value.text.replace(f"{quoted(self.name)}!", "")
            self.cached[row, column] = value.value
        elif isinstance(value, str):
            cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
            cell.data_type = "s"  # openpyxl would take "=1+1" for a formula and "#N/A" for an error
        else:
            cell.value = "∞" if value == math.inf else value
        self.has_inputs |= look == styles.INPUT
        key = (look, align, wrap, number_format)
        if key not in self._styles:  # registering a style is the slow part of openpyxl
            cell.font, cell.fill, cell.border, cell.alignment = styles.parts(look, align, wrap)
            cell.number_format = number_format
            self._styles[key] = cell._style
        cell._style = copy(self._styles[key])
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it stays text when someone edits the cell

    def title(self, text: str) -> None:
        self.text(text, styles.TITLE)

    def heading(self, text: str) -> None:
        self.gap()
        self._headings.append(self.row)
        self.text(text, styles.HEADING)

    def text(self, text: str, look: Look = styles.PROSE) -> None:
        """A paragraph across the width of the page."""
        self._write(self.row, 1, text, styles.GENERAL, look, "left", wrap=True)
        self._prose.append((self.row, text, look))
        self.row += 1

    def note(self, text: str) -> None:
        self.text(text, styles.NOTE)

    def gap(self) -> None:
        self.worksheet.row_dimensions[self.row].height = 9
        self.row += 1

    def header(self, labels: Sequence[Any], formats: Sequence[str], freeze: bool = False) -> None:
        for column, (label, number_format) in enumerate(zip(labels, formats, strict=True), 1):
            self.put(self.row, column, label, look=styles.HEADER, align=_align(number_format))
        if freeze:
            self.worksheet.freeze_panes = f"A{self.row + 1}"
            self.worksheet.print_title_rows = f"{self.row}:{self.row}"
        self.tables.append(Area(self.row, 1, self.row, len(labels)))
        self.row += 1

    def line(self, values: Sequence[Any], formats: Sequence[str], look: Look = styles.BODY) -> Spot:
        """One row of a table. Gives the place of its first cell."""
        first = self.spot()
        for column, (value, number_format) in enumerate(zip(values, formats, strict=True), 1):
            own_format = value.number_format if isinstance(value, Styled) else None
            self.put(self.row, column, value, number_format, look, _align(own_format or number_format))
        if self.tables and self.tables[-1].bottom == self.row - 1:
            self.tables[-1] = self.tables[-1]._replace(bottom=self.row)
        self.row += 1
        return first

    def table(self, columns: Sequence[tuple[str, str]], rows: Iterable[Sequence[Any]], freeze: bool = False) -> Spot:
        """Columns are a heading and a number format each. Gives the place of the first cell under the header."""
        labels, formats = zip(*columns, strict=True)
        self.header(labels, formats, freeze)
        first = self.spot()
        for values in rows:
            self.line(values, formats)
        return first

    def facts(self, rows: Iterable[tuple[str, Any, str]], look: Look = styles.BODY) -> Spot:
        """Rows of a label, a value and its number format. Gives the place of the first value."""
        first = self.spot(2)
        for label, value, number_format in rows:
            self.put(self.row, 1, label, look=styles.LABEL)
            self.put(self.row, 2, value, number_format, look, "right")
            self.row += 1
        return first

    def matrix(
        self, corner: str, names: Sequence[Any], rows: Iterable[Sequence[Any]], number_format: str, freeze: bool = False
    ) -> Spot:
        """A square matrix with names along its top and left. Gives the place of its first entry."""
        formats = [styles.GENERAL, *[number_format] * len(names)]
        self.header([corner, *names], formats, freeze)
        self.tables.pop()
        if freeze:
            self.worksheet.freeze_panes = f"B{self.row}"
            self.worksheet.print_title_cols = "A:A"
        first = self.spot(2)
        for name, values in zip(names, rows, strict=True):
            self.line([Styled(name, look=styles.LABEL), *values], formats)
        return first

    def spill(self, formula: str, rows: Sequence[Sequence[Any]], has_header: bool) -> None:
        """A formula whose result is this table."""
        first = self.spot()
        for index, values in enumerate(rows):
            formats = [styles.SMALL if isinstance(value, float) else styles.GENERAL for value in rows[-1]]
            cells = values if index else [Formula(formula, values[0]), *values[1:]]
            if has_header and not index:
                self.header(cells, formats)
            else:
                self.line(cells, formats)
        self.spills[first.row, 1] = Area(first.row, 1, self.row - 1, len(rows[0]))

    def keep_dynamic(self, spot: Spot) -> None:
        """Otherwise Excel would show an @ before an add-in's function in this cell."""
        self.spills[spot.row, spot.column] = Area(spot.row, spot.column, spot.row, spot.column)

    def picture(self, picture: Picture) -> None:
        image = Image(io.BytesIO(picture.png))
        image.width, image.height = round(picture.width * 96), round(picture.height * 96)
        self.worksheet.add_image(image, f"A{self.row}")
        if self.row == self._after_picture:  # a page should break here rather than within it
            self._headings.append(self.row)
        self._make_room(picture.height * 72)
        self._after_picture = self.row

    def under_chart(self, has_gap: bool = True) -> Spot:
        """Where a table's figures will start, if a chart comes next and then the table's header."""
        return self.spot().moved(down=2 + has_gap)

    def chart(self, chart: Any) -> None:
        self.charts.append(chart)
        self.worksheet.add_chart(chart, f"A{self.row}")
        self._make_room(chart.height / 2.54 * 72)

    def _make_room(self, points: float) -> None:
        """One tall row, since a page cannot break inside a row; Excel allows 409 points."""
        rows = math.ceil((points + 6) / 409)
        for _row in range(rows):
            self.worksheet.row_dimensions[self.row].height = (points + 6) / rows
            self.row += 1

    def set_width(self, column: int, width: float) -> None:
        self._widths[column] = self._least[column] = width

    def widen(self, column: int, width: float) -> None:
        for widths in (self._widths, self._least):
            widths[column] = max(widths.get(column, 0), width)

    def match_width(self, column: int, other: int) -> None:
        self._widths[column], self._least[column] = self._widths[other], self._least[other]

    def finish(self) -> None:
        """Fit widths and heights, and set the sheet up for printing on A4."""
        worksheet = self.worksheet
        widths = self._column_widths()
        if sum(widths) < self.min_width:
            widths.append(self.min_width - sum(widths))
        for column, width in enumerate(widths, 1):
            worksheet.column_dimensions[column_name(column)].width = round(width, 1)
        across = max(count for count in range(1, len(widths) + 1) if count == 1 or sum(widths[: count - 1]) < 125)
        for row, text, look in self._prose:
            if across > 1:
                worksheet.merge_cells(start_row=row, start_column=1, end_row=row, end_column=across)
            self._fit_height(
                row, text, sum(widths[:across]) * 11 / look.size * (0.95 if look.bold else 1.05), look.size
            )
        for (row, first, bottom, last), text in self._wrapped:
            leeway = 1.15 if row == self.filter_row else 1  # that row has a line to spare
            self._fit_height(row, text, leeway * (sum(widths[first - 1 : last]) - 2.5), 11, bottom - row)
        if self.filter_row:  # the buttons get a line of their own, so that the headings stay over their figures
            dimensions = worksheet.row_dimensions[self.filter_row]
            dimensions.height = (dimensions.height or 18) + 13
        worksheet.sheet_view.showGridLines = False
        self.printed = set_up_pages(worksheet, widths, self._headings, self.row, self.printed, self.is_grid)

    def _column_widths(self) -> list[float]:
        """A sheet that is wider than a page gives up its spare room before its print is made smaller."""
        columns = range(1, max(self._widths, default=1) + 1)
        widths, least = ([max(each.get(column, 0), 9) for column in columns] for each in (self._widths, self._least))
        excess, spare = sum(widths) - LEVEL_PAGE[0], sum(widths) - sum(least)
        given_up = min(1.0, excess / spare) if excess > 0 and spare > 0 else 0
        return [width - given_up * (width - low) for width, low in zip(widths, least, strict=True)]

    def _fit_height(self, row: int, text: str, characters: float, font_size: int, rows_below: int = 0) -> None:
        lines = sum(len(textwrap.wrap(part, max(1, int(characters)))) or 1 for part in text.split("\n"))
        lines = max(1, lines - rows_below)
        dimensions = self.worksheet.row_dimensions[row]
        dimensions.height = min(409, max(dimensions.height or 0, lines * font_size * _LINE_HEIGHT + 3))


def _align(number_format: str) -> str:
    """Names stand on the left even when they are numbers; quantities stand on the right."""
    return "left" if number_format == styles.GENERAL else "right"


def _width(value: object, number_format: str) -> float:
    if value is None:
        return 0
    if isinstance(value, bool) or not isinstance(value, float | int) or not math.isfinite(value):
        return len(str(value)) * (1.0 if str(value).isascii() else 1.08)
    if number_format == styles.GENERAL:
        return len(f"{value:.10g}")
    # A live cell can move to any section of its format, so make room for the widest.
    sections = re.sub(r'\[.*?\]|"', "", number_format).split(";")
    whole_digits = len(f"{abs(value) * (100 if '%' in number_format else 1):,.0f}")
    return max(len(section) + (0 if "E" in section else min(whole_digits, 20) - 1) for section in sections)
