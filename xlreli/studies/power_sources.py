"""Which of the tables in a file, or in several, are those of one power system."""

from collections.abc import Mapping
from pathlib import PurePath

from xlreli.errors import InputError, sample
from xlreli.formats.grid import Grid
from xlreli.studies.adequacy import is_of_loads
from xlreli.tables import values
from xlreli.tables.columns.extras import Words
from xlreli.tables.header import has_headings
from xlreli.tables.readers.generators import UNITS
from xlreli.tables.readers.hourly import HOURLY, YEARS
from xlreli.tables.readers.power_types import OUTAGE_TYPES, lacks_rates
from xlreli.tables.readers.scheme import SCHEME
from xlreli.tables.readers.scheme_types import TYPES

PARTS = ("units", "branches", "loads", "curve", "types")  # as the options are named

# For a table whose headings have a slip, or that has none. It is then read, or refused, and not passed over.
_TITLES = {
    "units": Words(
        "(generating )?units|gen|generators|generation|(енерго|энерго)?блоки|генератори?ы?|bloki|generatory"
    ),
    "branches": Words("branch(es)?|lines|вітки|гілки|лінії|gałęzie|linie|ветви|линии"),
    "loads": Words("(bus )?loads"),
    "curve": Words("(hourly )?load|(load )?(curve|profile)|графік( навантаження)?|krzywa( obciążenia)?|график"),
}


def part_of(grid: Grid) -> str | None:
    if has_headings(grid, ("from", "to")):
        return None if SCHEME.fits(grid) or has_headings(grid, ("from", "rate")) else "branches"
    if UNITS.fits(grid) or lacks_rates(grid):
        is_listed = any(has_headings(grid, ("type", key)) for key in ("node", "bus_number", "count", "unit_count"))
        return "types" if TYPES.fits(grid) and has_headings(grid, ("switch_h",)) and not is_listed else "units"
    if is_of_loads(grid):
        return "loads"
    return "types" if TYPES.fits(grid) or OUTAGE_TYPES.fits(grid) else "curve" if HOURLY.fits(grid) else None


def parts_among(sheets: Mapping[str, Grid]) -> dict[str, list[str]]:
    """The titles of the sheets, or the names of the files, that could be each part."""
    known = {title: part_of(grid) for title, grid in sheets.items() if not grid.is_empty()}
    # Without from and to, branches have the headings of units.
    known |= {title: "branches" for title in known if known[title] == "units" and _is_titled(title, "branches")}
    found = {part: [title for title in known if known[title] == part] for part in PARTS}
    unknown = [title for title in known if known[title] is None]
    for part in _TITLES:
        found[part] = found[part] or [title for title in unknown if _is_titled(title, part)]
    found["curve"] = found["curve"] or [title for title in unknown if _is_a_year(sheets[title])]
    return {part: titles for part, titles in found.items() if titles}


def _is_titled(title: str, part: str) -> bool:
    return _TITLES[part].make_up(values.plain(PurePath(title).stem))


def _is_a_year(grid: Grid) -> bool:
    """Whether it has a row of figures for each hour, whatever their headings."""
    if not min(YEARS) <= len(grid.rows) <= 2 * max(YEARS):
        return False
    return sum(any(values.as_number(value) is not None for value in row) for row in grid.rows) in YEARS


def only_one(part: str, titles: list[str], file: str) -> str:
    if len(titles) > 1:
        raise InputError(
            "the table of {what} could be on any of the sheets {sheets}; name one, as in {example}",
            place=file,
            what=part,
            sheets=sample(titles),
            example=f"{'' if part == UNITS.name else f'--{part} '}{file}!{titles[0]}",
        )
    return titles[0]
