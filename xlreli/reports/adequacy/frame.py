"""What the sheets of the report share."""

from collections.abc import Sequence
from typing import NamedTuple

from xlreli.adequacy.capacity import CapacityTable
from xlreli.adequacy.model import Generator, GridCase, Load
from xlreli.i18n import _
from xlreli.reports.notes import fixed_values
from xlreli.sheets.book import Book
from xlreli.sheets.sheet import Sheet

POWER = "#,##0.0##"


class Frame(NamedTuple):
    book: Book
    units: Sequence[Generator]
    table: CapacityTable
    load: Load | None  # with a grid, that of all its buses together
    grid: GridCase | None
    is_live: bool  # whether the table is built in formulas

    def fixed_sheet(self, name: str, title: str, explanation: str) -> Sheet:
        sheet = self.book.sheet(name, title)
        sheet.text(explanation)
        if self.is_live:
            sheet.note(fixed_values())
        return sheet

    def note_generation_alone(self, sheet: Sheet) -> None:
        if self.grid:
            sheet.note(_("These figures are for generation alone, as if the grid were perfect."))


def figure(value: float) -> str:
    """For a sentence: four significant digits, and a large number in full."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
