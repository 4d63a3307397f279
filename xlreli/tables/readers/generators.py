"""A table of generating units."""

import math
import re
from collections import defaultdict
from typing import NamedTuple

from xlreli.adequacy.model import Generator
from xlreli.common.year import HOURS_PER_YEAR
from xlreli.errors import InputError, sample
from xlreli.formats.grid import Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import Extra, Words, spelt
from xlreli.tables.header import has_headings
from xlreli.tables.kinds import Kind
from xlreli.tables.readers import power_tables
from xlreli.tables.readers.power_tables import OUTAGE_KEYS, RANK, Names, extras, first_cell, leave_out, outage_of
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table

_CAPACITY = ("capacity_mw", "unit_capacity")
UNITS = Kind(
    "units",
    N_("a table of generating units"),
    tuple((capacity, outage) for outage in OUTAGE_KEYS[:-1] for capacity in _CAPACITY),
    rank=RANK + 1,
    unless=lambda grid: power_tables.is_bare_network(grid) or has_headings(grid, ("from", "to")),
)
UNIT_KEYS = (
    *("name", "unit_name", "node", "bus_number", "type", "unit_type", *_CAPACITY, "count", "unit_count"),
    *("derated_mw", "derated_capacity", "derated_q", "derated_probability", *OUTAGE_KEYS),
)
LARGEST_MW = 1e9

_SORT = Words("type|category|fuel|technology|tech|kind|carrier|тип|вид|паливо|typ|rodzaj|paliwo|technologia|топливо")
VARIABLE = Words(
    "wind*|wt|w[1-4p]|solar|r?t?pv|photovoltaic*|вітр*|вітер|вес|сес|фес|сонц*|соняч*|wiatr*|słoń*|słon*|fotowolt*|"
    "ветр*|ветер|вэс|сэс|солн*"
)
_STORAGE = Words("storage|batter*|b?ess|накопичувач*|акумулятор*|узе|magazyn*|накопител*|аккумулятор*")
_WATER = Words("hydro*|ror|hy|pumped|га?[еэ]с|гідро*|гидро*|wodn*")
_NAMED_VARIABLE = Words("wind|windfarm|solar|pv|вес|сес|вітров*|сонячн*|wiatrow*|fotowolt*|вэс|сэс|battery|bess")
_HOW_MANY = Words("n|no|nr|num|number|sets|machines|pcs|шт|(number|no) of .*|(кількість|liczba|ilość|количество) .*")
_NOT_OF_UNITS = Words("starts?|failures?|outages?|hours|staff|пуск*|відмов*|годин*|awari*|godzin*|отказ*|часов")
_OF_ALL = Words("installed|встановлен*|[pр] ?[ву]ст|zainstalowan*|установлен*")
_TIMES = re.compile(r"(?<![\w.,])([2-9]|\d\d) ?[x×х] ?[\dA-ZА-Я]")  # as in 4×200
_PARTIAL = Words("derat*|partial*|знижен*|частков*|obniż*|częściow*|снижен*|частичн*")
_ENERGY = Words("energy (limit*|capacity|budget)|(annual|max|available) energy|capacity factor|reservoir|[mg]wh$")


class UnitsInput(NamedTuple):
    generators: tuple[Generator, ...]  # all at bus 0
    rows: tuple[Row, ...]  # where each was typed
    reading: Reading


def units_table(grid: Grid) -> Table | None:
    return power_tables.opened(grid, UNITS, UNIT_KEYS, ("capacity_mw",))


def read_units(grid: Grid) -> UnitsInput:
    table = units_table(grid)
    if table is None or has_headings(grid, ("from", "to")):
        raise InputError(
            "this is not a table of generating units; select one with the headings capacity_mw and q", place=grid.place
        )
    power_tables.check_outage_columns(table)
    if "derated_mw" in table or "derated_q" in table:
        table.require("derated_mw", "derated_q")
    others = extras(table)
    _heed(others)
    _check_counts(table, others)
    sorts = [extra.column for extra in others if extra.says(_SORT)] + [table.columns.get("type", -1)]
    names, found = Names(), []
    apart: dict[str, list[tuple[Row, str]]] = defaultdict(list)
    for number, row in enumerate(table, 1):
        name = names.of(row, f"G{number}")
        if leave_out(row, name):
            continue
        sort = " ".join(spelt(grid.cell(row.index, column).value or "") for column in sorts if column >= 0)
        unit, remark = _unit(row, name, sort)
        if remark:
            apart[remark].append((row, name))
        if unit is not None:
            found.append((unit, row))
    for remark, rows in apart.items():
        note = table.reading.applied if remark in (_NO_POWER, _HYDRO) else table.reading.warn
        total = math.fsum(row.peek("capacity_mw") * (row.peek("count") if row.has("count") else 1) for row, _ in rows)
        listed = sample((name for _, name in rows), 4)
        note(remark, place=first_cell(rows[0][0]).place, names=listed, count=len(rows), mw=total)
    if not found:
        table.faults.raise_any()
        raise InputError(
            "the table has no unit in service that gives firm power; add a row for each unit, and give wind and solar "
            "as hourly output beside the load",
            place=table.heading("capacity_mw").place,
        )
    table.faults.raise_any()
    return UnitsInput(tuple(unit for unit, _ in found), tuple(row for _, row in found), table.reading)


_NO_POWER = N_("these give no power, and are left out: {names} (rows: {count})")
_HYDRO = N_("hydro counts at its full capacity in every hour, with no limit on energy: {names} (rows: {count})")
_NOT_FIRM = N_(
    "wind and solar with no outages would count as firm capacity, so {mw:.6g} MW are left out; give their hourly "
    "output beside the load: {names} (rows: {count})"
)
_STORED = N_(
    "storage with no outages would count as firm capacity, so {mw:.6g} MW are left out; to count it, give its q: "
    "{names} (rows: {count})"
)
_AS_FIRM = N_(
    "{mw:.6g} MW of wind, solar or storage count in full whenever they are not out, whatever the weather or the "
    "charge: {names} (rows: {count})"
)


def _unit(row: Row, name: str, sort: str) -> tuple[Generator | None, str]:
    """The unit, unless it is left out, and what is to be said of it."""
    capacity, alike = row.number("capacity_mw"), row.number("count", default=1)
    if capacity == 0 or alike == 0:
        return None, _NO_POWER
    if capacity > LARGEST_MW:
        sentence = N_("{what} comes to {value:.6g}, which is implausible; check the figure and its unit")
        row.table.faults.note(sentence, place=row.cell("capacity_mw").place, what="capacity_mw", value=capacity)
    remark = _HYDRO if _WATER.occur_in(sort) else ""
    if not remark and (VARIABLE.occur_in(sort) or _STORAGE.occur_in(sort)):
        if _never_fails(row):
            return None, _NOT_FIRM if VARIABLE.occur_in(sort) else _STORED
        remark = _AS_FIRM
    elif not remark and _NAMED_VARIABLE.occur_in(re.sub(r"\d", " ", spelt(name))):
        remark = _AS_FIRM  # a name is too weak a sign to leave a unit out
    if alike == 1 and _TIMES.search(name):
        sentence = N_("{name} counts as one unit; if it is several, give their count and the capacity of each")
        row.table.reading.tally("warning", sentence, row.cell("name"), name=values.shown(name))
    q = outage_of(row)
    derated_mw, derated_q = _derated(row, capacity, q)
    count = 1 if math.isnan(alike) else int(alike)
    return Generator(name, capacity, q, derated_mw, derated_q, count, _mttf(row, q)), remark


def _never_fails(row: Row) -> bool:
    key = next(filter(row.has, ("q", "p", "failure_rate")), None)
    is_zero = key is None or (row.peek(key) == 1 if key == "p" else values.as_number(row.cell(key).value) == 0)
    return is_zero and not row.peek("derated_q") > 0


def _derated(row: Row, capacity: float, q: float) -> tuple[float, float]:
    if not (row.has("derated_q") or (row.has("derated_mw") and row.peek("derated_mw") != 0)):
        return 0.0, 0.0
    chance = row.number("derated_q")
    if chance == 0:
        return 0.0, 0.0
    power, faults = row.number("derated_mw"), row.table.faults
    if power > capacity:
        faults.note(
            "derated_mw is {value}, above the unit's capacity; type what the unit still gives when it is derated",
            place=row.cell("derated_mw").place,
            value=values.shown(power),
        )
    if 0 < power < 1 and capacity >= 10 and "%" not in str((cell := row.cell("derated_mw")).value):
        row.table.reading.tally("warning", power_tables.IS_A_SHARE, cell, what="derated_mw", value=values.shown(power))
    if q + chance > 1 + 1e-12:
        faults.note("q and derated_q add up to more than 1; correct one of them", place=row.cell("derated_q").place)
    if row.has("p") and not row.has("q"):
        faults.note("p is unclear for a unit with a derated state; give q in its place", place=row.cell("p").place)
    return power, chance


def _mttf(row: Row, q: float) -> float | None:
    if not q > 0:
        return None
    if row.has("failure_rate") and (rate := row.number("failure_rate")) > 0:
        return float(f"{HOURS_PER_YEAR / rate:.15g}")  # so that a typed time comes back as it was typed
    if row.has("repair_h") and q < 1 and (repair := row.number("repair_h")) > 0:
        return repair * (1 - q) / q
    return None


def _check_counts(table: Table, others: list[Extra]) -> None:
    """A count that is missed, or a capacity that is the whole row's, changes the fleet several times over."""
    if "count" in table:
        heading = table.heading("capacity_mw")
        if _OF_ALL.occur_in(spelt(heading.value)) and any(row.peek("count") > 1 for row in table):
            sentence = N_("{heading} is taken for each unit; if it is the total of the row, divide it by the count")
            table.reading.warn(sentence, place=heading.place, heading=values.shown(heading.value))
        return
    for extra in others:
        if _HOW_MANY.make_up(extra.name) and not extra.says(_NOT_OF_UNITS) and _holds_counts(extra):
            table.faults.note(
                "the heading {heading} is not known; if it means {what}, write that, and otherwise rename it",
                place=extra.heading.place,
                heading=values.shown(extra.title),
                what="count",
            )


def _holds_counts(extra: Extra) -> bool:
    """And not the numbers of the rows, which ascend, or are too many to differ by chance."""
    counts = [values.as_number(cell.value) or 0.0 for _row, cell in extra.entries()]
    is_distinct = len(set(counts)) == len(counts) > 1
    is_numbering = extra.name in ("n", "no", "nr", "num", "number") and is_distinct
    if is_numbering and (counts == sorted(counts) or len(counts) > 4):
        return False
    return all(count.is_integer() for count in counts) and max(counts) > 1


def _heed(others: list[Extra]) -> None:
    """Columns that would change the answer if they were counted."""
    for extra in others:
        table, place, heading = extra.table, extra.heading.place, values.shown(extra.title)
        if extra.is_descriptive or not any(map(values.as_number, extra.contents)):
            continue
        if extra.says(_PARTIAL):
            table.faults.note(
                "{heading} tells of a derated state; a unit may have one, under derated_mw and derated_q. To have the "
                "column passed over, start its heading with the word note",
                place=place,
                heading=heading,
            )
        elif extra.says(_ENERGY):
            sentence = N_("{heading} may limit a unit's energy, but each unit counts in full whenever it is not out")
            table.reading.warn(sentence, place=place, heading=heading)
