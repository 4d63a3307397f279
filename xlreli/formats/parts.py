"""A table named on the command line: ``links.csv``, ``book.xlsx``, ``book.xlsx!Sheet!B2:D9`` or ``book.xlsx!Name``."""

import os
import re
from pathlib import Path

from xlreli.errors import InputError, sample
from xlreli.formats.grid import Grid, Origin
from xlreli.formats.open_psa_file import model_files
from xlreli.formats.opening import FORMATS
from xlreli.formats.workbooks import Workbook
from xlreli.xlsx.cells import Area
from xlreli.xlsx.formulas import unquoted

_SUFFIXES = "|".join(map(re.escape, [".json", *(suffix for each in FORMATS for suffix in each.suffixes)]))
_FILE = re.compile(rf"(?P<file>.*?(?:{_SUFFIXES}))(?:!(?P<part>.+))?", re.IGNORECASE | re.DOTALL)


def is_file_name(text: str) -> bool:
    return _FILE.fullmatch(text) is not None


def split(text: str) -> tuple[Path, str | None]:
    match = _FILE.fullmatch(text)
    if match is None or os.path.isfile(text):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        return Path(text), None
    return Path(match["file"]), match["part"]


def file_of(text: str) -> Path:
    """The first, if the text joins the files of one model."""
    return next(iter(model_files(text)), split(text)[0])


def display_name(text: str) -> str:
    path, part = split(text)
    return path.stem if part is None else f"{path.stem}: {part}"


def pick(book: Workbook, part: str, name: str) -> Grid:
    """A sheet, a defined name, or a range with or without its sheet."""
    if book.power_tables is not None and part.casefold() in ("branches", "units", "loads"):
        return book.power_tables()[part.casefold()]
    sheets = {title.casefold(): grid for title, grid in book.sheets.items()}
    if (whole := sheets.get(unquoted(part).casefold())) is not None:
        return whole
    title, _, cells = book.names.get(part.casefold(), part).rpartition("!")
    grid = sheets.get(unquoted(title).casefold()) if title or len(sheets) != 1 else next(iter(sheets.values()))
    try:
        area = Area.parse(cells) if ":" in cells or cells[-1:].isdigit() else None
    except ValueError:
        area = None
    if grid is None or area is None:
        raise InputError(
            "{part} is not a sheet, a range or a defined name here; choose from {known}",
            place=name,
            part=part,
            known=sample(("branches", "units", "loads") if book.power_tables else [*book.sheets, *book.names]),
        )
    rows = [list(row[area.left - 1 : area.right]) for row in grid.rows[area.top - 1 : area.bottom]]
    side = area.right - area.left + 1
    if side == area.bottom - area.top + 1 <= 1000:  # a square selection can be a matrix with empty edges
        rows = [row + [None] * (side - len(row)) for row in rows + [[]] * (side - len(rows))]
    return Grid(rows, Origin(grid.place, area.top - 1, area.left - 1))
