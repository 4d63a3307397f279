"""The limits that a year's SAIFI, SAIDI and ENS should not pass."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from xlreli.errors import Faults, InputError, Message
from xlreli.formats.grid import Cell, Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.kinds import Kind
from xlreli.tables.readers.amounts import amount
from xlreli.tables.reading import Reading
from xlreli.tables.units import read_unit
from xlreli.tables.vocabulary import Measure

LIMITS = Kind("limits", N_("a table of limits"))
INDICES = ("SAIFI", "SAIDI", "ENS")

_NAME = re.compile(r"(saifi|saidi|ens)(?![^\W_])(.*)")
# What a regulator's unit says besides its size: "хв/рік", "min/odb./rok", "interruptions per customer".
_PER = re.compile(
    r"\b(per|a|in|на|за|в|na|w|year|yr|рік|року|rok|rocznie|customers?|cust|спож\w*|odb\w*|потреб\w*)\b|(?<=/)\s*год\b"
)
_COUNTS = re.compile(r"|1|times|outages|interruptions|int|раз\w*|перерв\w*|шт|од|szt|przerw\w*")
_OTHER_UNITS = {"SAIDI": r"min(s|ut\w*)?|хв|хвилин\w*|мин|минут\w*", "ENS": r"[kg]wh|[кг]вт\W?(год|ч)"}
_ENERGY = re.compile(r"(\w+?)(?:h|год|ч)")


class Limits(NamedTuple):
    """By index: in outages, hours and MWh a year."""

    figures: dict[str, float]
    cells: dict[str, Cell]
    reading: Reading


def read_limits(grid: Grid) -> Limits:
    """Names with a number beside or under each, or else three cells in the order of INDICES."""
    found, faults = Limits({}, {}, Reading()), Faults()
    found.reading.add("table", Message(LIMITS.title, place=grid.place))
    for index, unit, cell in _named(grid, faults) if any(map(_name, grid.filled())) else _bare(grid):
        with faults:
            if index in found.cells:
                raise InputError("{what} has two limits; keep one", place=cell.place, what=index)
            if not values.is_none(cell.value):
                found.cells[index] = cell
                read = amount if index == "ENS" else values.non_negative
                found.figures[index] = read(cell, index) * _scale(index, unit, cell)
    faults.raise_any()
    return found


def check_limits(limits: Limits, means: Mapping[str, float | None]) -> None:
    for index, limit in limits.figures.items():
        mean, place = means[index], limits.cells[index].place
        if mean is None:
            raise InputError(
                "the scheme has no {what}, as its loads have no {column}; add that column, or clear this limit",
                place=place,
                what=index,
                column="load_mw" if index == "ENS" else "customers",
            )
        if index == "SAIDI" and limit > max(24, 5 * mean):
            limits.reading.warn(
                "the limit is taken as {value:.6g} hours; if it is in minutes, write its name as SAIDI, min",
                place=place,
                value=limit,
            )


def _name(cell: Cell) -> re.Match[str] | None:
    return _NAME.fullmatch(values.plain(cell.value)) if isinstance(cell.value, str) else None


def _named(grid: Grid, faults: Faults) -> Iterator[tuple[str, str, Cell]]:
    """Each index, its unit and the cell of its limit. Nothing else may stand among them, but a heading may above."""
    names = [(cell, name) for cell in grid.filled() if (name := _name(cell))]
    first = names[0][0]
    is_across = len({cell.row for cell, _ in names}) == 1 and (
        values.as_number(grid.cell(first.row + 1, first.column).value) is not None
        or _name(grid.cell(first.row, first.column + 1)) is not None
    )
    down, right = (1, 0) if is_across else (0, 1)
    used = set()
    for cell, name in names:
        limit = grid.cell(cell.row + down, cell.column + right)
        used |= {(cell.row, cell.column), (limit.row, limit.column)}
        yield name[1].upper(), name[2] or _unit_above(grid, first, name[1].upper()), limit
    for cell in grid.filled():
        if (cell.row, cell.column) not in used and (cell.row >= first.row or not values.is_word(cell.value)):
            faults.note(
                "{value} is not SAIFI, SAIDI, ENS or the limit of one; leave it out, and put a unit in the name, as in "
                "SAIDI, min",
                place=cell.place,
                value=values.shown(cell.value),
            )


def _unit_above(grid: Grid, first: Cell, index: str) -> str:
    """The unit in a heading such as "Limit, min", or in a title such as "Limits in minutes"."""
    heading = grid.cell(first.row - 1, first.column + 1).value if first.row else None
    unit = re.search(r"[,(\[].*", values.plain(heading)) if isinstance(heading, str) else None
    if unit is None and index in _OTHER_UNITS:
        above = " ".join(values.plain(str(cell.value)) for cell in grid.filled() if cell.row < first.row)
        unit = re.search(rf"\b({_OTHER_UNITS[index]})\b", above)
    return unit[0] if unit else ""


def _bare(grid: Grid) -> list[tuple[str, str, Cell]]:
    cells = [grid.cell(row, column) for row, own in enumerate(grid.rows) for column in range(max(1, len(own)))]
    if len(cells) != len(INDICES):
        raise InputError(
            "these are not limits; give the names SAIFI, SAIDI or ENS with a number beside each, or three cells in "
            "that order",
            place=grid.place,
        )
    return [(index, "", cell) for index, cell in zip(INDICES, cells, strict=True)]


def _scale(index: str, text: str, cell: Cell) -> float:
    word = re.sub(r"[\W_]", "", _PER.sub("", text.replace("_", " ")))
    if not word or (index == "SAIFI" and _COUNTS.fullmatch(word)):
        return 1.0
    power = _ENERGY.fullmatch(word) if index == "ENS" else None
    unit = read_unit(word, Measure.DURATION) if index == "SAIDI" else power and read_unit(power[1], Measure.POWER)
    if not unit:
        raise InputError(
            "{value} is not a unit of {what}; give SAIFI with none, SAIDI in h or min, and ENS in MWh or kWh",
            place=cell.place,
            value=values.shown(text.strip(" ,()[]_")),
            what=index,
        )
    return unit.scale
