"""A table of equipment types gives its rates to units or branches that have none of their own."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from xlreli.errors import InputError, sample
from xlreli.formats.grid import Converted, Grid
from xlreli.formats.power_case import by_voltage
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.fates import open_table
from xlreli.tables.header import has_headings
from xlreli.tables.kinds import Kind
from xlreli.tables.readers.chances import check_chance_columns
from xlreli.tables.readers.power_tables import OUTAGE_KEYS, RANK, Rated, has_outage_headings
from xlreli.tables.readers.scheme_types import TYPE_COLUMNS, TYPES
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table

# A scheme's table of types is known by failure_rate. This is one that gives the outages in another way.
OUTAGE_TYPES = Kind(
    TYPES.name, TYPES.title, (("type", "q"), ("type", "forced_outage"), ("type", "mttf_h")), rank=RANK + 4
)

_ADDED = ("q", "failure_rate, 1/yr", "repair_h")
_UNIT_KEYS = ("name", "unit_name", "type", "unit_type", "capacity_mw", "unit_capacity")
_BRANCH_KEYS = ("name", "branch_name", "type", "from", "to", "length_km")
_WITH_VOLTAGE = re.compile(r"(line|transformer) [\d./]+ ?kv")
_NOT_COUNTED = ("maintenance_rate", "overhaul_rate", "temporary_repair_h", "capacity_mw")


def lacks_rates(grid: Grid) -> bool:
    """Whether it is a table of units or branches that names their types, and says nothing else of their outages."""
    return _typed_table(grid) is not None and not has_outage_headings(grid) and not has_headings(grid, ("kind",))


def _typed_table(grid: Grid) -> Table | None:
    return Table.find(grid, _BRANCH_KEYS, ("type", "from", "to")) or Table.find(
        grid, _UNIT_KEYS, ("type", "capacity_mw")
    )


def read_outage_types(grid: Grid) -> tuple[dict[str, Row], Table]:
    """By their names, case-folded. A scheme's table of types serves too."""
    keys = tuple(dict.fromkeys(("type", "name", *OUTAGE_KEYS, *TYPE_COLUMNS)))
    table = open_table(grid, TYPES, keys, ("type",)) or open_table(grid, TYPES, keys, ("name",))
    if table is None:
        raise InputError(
            "this is not a table of types; select one with the headings type and failure_rate", place=grid.place
        )
    check_chance_columns(table)
    key, known = "type" if "type" in table else "name", dict[str, Row]()
    for row in table:
        name = row.name(key)
        if name and (first := known.setdefault(_folded(name), row)) is not row:
            table.faults.note(
                "the name {name} is also used at {other}; give each row a name of its own",
                place=row.cell(key).place,
                name=values.shown(name),
                other=first.cell(key).place,
            )
    for key in _NOT_COUNTED:
        if any(row.peek(key) > 0 for row in table):
            table.reading.warn(
                "{what} is not taken from a type in a study of adequacy", place=table.heading(key).place, what=key
            )
    table.faults.raise_any()
    return known, table


def _folded(name: str) -> str:
    return name.casefold().replace(" ", "")


def with_rates(grid: Grid, types: Grid | None) -> Grid:
    """The grid itself, unless it `lacks_rates` and there are types."""
    if types is None or not lacks_rates(grid) or (table := _typed_table(grid)) is None:
        return grid
    known, rates = read_outage_types(types)
    figures: dict[int, tuple[float | None, ...]] = {}  # by the row
    typed: dict[int, tuple[float | None, ...]] = {}  # by the row of the type
    used, missing = Counter[str](), dict[str, Row]()
    for row in table:
        names = _names(row)
        name = next((name for name in names if _folded(name) in known), None)
        if name is not None:
            of_type = known[_folded(name)]
            if of_type.index not in typed:  # once, so that a fault in it is told once
                typed[of_type.index] = _figures(of_type)
            q, rate, repair_h = typed[of_type.index]
            figures[row.index] = q, rate and of_type.whole_rate(rate, row.length(rates)), repair_h
            used[name] += 1
        elif "" in names or row.peek("capacity_mw") == 0:
            figures[row.index] = 0.0, None, None
        else:
            missing.setdefault(str(row.cell("type").value), row)
    for row in missing.values():
        table.faults.note(
            "the table of types has no row for this; add one for any of these: {names}",
            place=row.cell("type").place,
            names=sample(values.shown(name) for name in _names(row)),
        )
    rates.faults.raise_any()
    table.faults.raise_any()
    reading = Reading()
    listed = sample((f"{name} ({count})" for name, count in used.items()), 20)
    reading.applied("the rates come from these types: {names}", place=types.place, names=listed or "—")
    for level in ("warning", "rule"):
        for message in (*rates.reading.messages(level), *table.reading.messages(level)):
            reading.add(level, message)
    return Rated(_widened(table, figures), grid, table.columns["type"], reading)


def as_if_rated(grid: Grid) -> Grid:
    """For a check of all else in a table whose types are not at hand."""
    if not lacks_rates(grid) or (table := _typed_table(grid)) is None:
        return grid
    reading = Reading()
    sentence = N_("the type is not defined in this table, so a calculation needs the table of types too")
    reading.warn(sentence, place=table.heading("type").place)
    return Rated(
        _widened(table, {row.index: (0.01, None, None) for row in table}), grid, table.columns["type"], reading
    )


def _names(row: Row) -> list[str]:
    """Those that its type may have, the narrowest first. "" lets it go without one, and never fail."""
    grid, size = row.table.grid, row.peek("capacity_mw")
    name, own = ([row.name(key)] if row.has(key) else [] for key in ("name", "type"))
    sized = [] if math.isnan(size) else [f"{each} {size:.10g} MW".strip() for each in (*own, "")]
    sized += [] if math.isnan(size) else [f"U{size:.10g}"]  # as the IEEE test systems name them
    wider = grid.types[row.index] if isinstance(grid, Converted) and grid.types else own
    kind = _WITH_VOLTAGE.fullmatch(own[0].casefold()) if own else None  # as in a converted workbook
    return list(dict.fromkeys([*name, *sized, *wider, *(by_voltage(kind[1]) if kind else ())]))


def _figures(of_type: Row) -> tuple[float | None, ...]:
    """As `_ADDED`, but the rate may still be per km."""
    q = None
    if of_type.has("q") or of_type.has("p") or "failure_rate" not in of_type.table:
        q = of_type.number("q") if of_type.has("q") or "p" not in of_type.table else 1 - of_type.number("p")
        if not of_type.has("failure_rate"):
            return q, None, of_type.number("repair_h") if of_type.has("repair_h") else None
    rate = of_type.number("failure_rate")
    if not of_type.has("repair_h") and (q is not None or rate == 0):
        return q or 0.0, rate, None
    of_type.table.require("repair_h")
    return q, rate, of_type.number("repair_h")


def _widened(table: Table, figures: dict[int, tuple[float | None, ...]]) -> list[list[object]]:
    kept = [at for at, column in enumerate(zip(*figures.values(), strict=True)) if set(column) != {None}] or [0]
    added: dict[int, Sequence[object]] = {table.header_row: _ADDED, **figures}
    width = max(map(len, table.grid.rows))
    return [
        [*cells, *[None] * (width - len(cells)), *(added[index][at] for at in kept)] if index in added else list(cells)
        for index, cells in enumerate(table.grid.rows)
    ]
