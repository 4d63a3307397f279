"""A kind of table, and how it is told from the others."""

from collections.abc import Callable
from typing import NamedTuple

from xlreli.formats.grid import Grid
from xlreli.tables.header import has_headings

Headings = tuple[tuple[str, ...], ...]  # any one of these sets, whole


class Kind(NamedTuple):
    name: str  # also that of the argument that takes it
    title: str  # in English
    headings: Headings = ()
    hints: Headings = ()  # too little to choose a sheet or a report by, but enough to say what the table lacks
    rank: int = 0  # where the headings of several kinds are there, the lowest wins
    unless: Callable[[Grid], bool] | None = None  # where its headings could be something else, such as a matrix's names
    also: Callable[[Grid], bool] | None = None  # where no list of headings can tell it

    def fits(self, grid: Grid) -> bool:
        is_headed = any(has_headings(grid, keys) for keys in self.headings) or bool(self.also and self.also(grid))
        return is_headed and not (self.unless and self.unless(grid))
