"""The equipment types of a supply scheme, whose figures fill the blanks of its rows."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from xlreli.errors import InputError
from xlreli.formats.grid import Cell, Converted, Grid
from xlreli.i18n import N_
from xlreli.supply.model import CONDUCTORS, DEVICES
from xlreli.tables import values
from xlreli.tables.columns.fates import open_table
from xlreli.tables.kinds import Kind
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table
from xlreli.tables.units import Unit
from xlreli.tables.vocabulary import CHOICES

TYPES = Kind("types", N_("a table of equipment types"), (("type", "failure_rate"),), rank=4)

RATE_COLUMNS = (
    "failure_rate",
    "switch_h",
    "repair_h",
    "open_circuit_share",
    "maintenance_rate",
    "maintenance_h",
    "overhaul_rate",
    "overhaul_h",
    "stuck",
)
TYPE_COLUMNS = (*RATE_COLUMNS, "operate_h", "temporary_failure_rate", "temporary_repair_h", "capacity_mw")
DURATIONS = {"failure_rate": "repair_h", "maintenance_rate": "maintenance_h", "overhaul_rate": "overhaul_h"}
_IN_PANDAPOWER = {"cb": "breaker"} | dict.fromkeys(("switch", "ds", "ls", "lbs"), "disconnector")


class EquipmentType(NamedTuple):
    figures: dict[str, float]
    row: Row


def unique_name(row: Row, named: dict[str, Cell], key: str = "name") -> str:
    name, cell = row.name(key), row.cell(key)
    if name and named.setdefault(name, cell) is not cell:
        row.table.faults.note(
            "the name {name} is also used at {other}; give each row a name of its own",
            place=cell.place,
            name=values.shown(name),
            other=named[name].place,
        )
    return name


def known_types(rows: list[tuple[Row, str]], grid: Grid | None, reading: Reading) -> dict[str, EquipmentType]:
    """From rows of the kind "type" in the scheme's own table, and from a table of types."""
    table = None
    if grid is not None:
        keys = ("type", "name", *TYPE_COLUMNS)
        table = open_table(grid, TYPES, keys, ("type",)) or open_table(grid, TYPES, keys, ("name",))
        if table is None:
            raise InputError(
                "this is not a table of types; select one with the headings type and failure_rate", place=grid.place
            )
        rows = rows + [(row, "type" if "type" in table else "name") for row in table]
    named: dict[str, Cell] = {}
    known = {
        unique_name(row, named, key): EquipmentType({c: row.number(c) for c in TYPE_COLUMNS if row.has(c)}, row)
        for row, key in rows
    }
    for figures, row in known.values():
        doubt(row, figures, is_typed=False)
    if table is not None:
        table.faults.raise_any()
        reading.extend(table.reading)
    return known


def read_types(grid: Grid) -> Reading:
    known_types([], grid, reading := Reading())
    return reading


def unseen_types(table: Table) -> dict[str, EquipmentType]:
    typed = [row for row in table if row.has("type")]
    for row in typed:
        sentence = N_("the type is not defined in this table, so a calculation needs the table of types too")
        table.reading.tally("warning", sentence, row.cell("type"))
    return {row.name("type"): EquipmentType({}, row) for row in typed}


def doubt(row: Row, figures: Mapping[str, float], is_typed: bool) -> None:
    reading = row.table.reading
    for rate, duration in DURATIONS.items():
        if rate not in figures and row.has(duration) and figures[duration] and not is_typed:
            sentence = N_("there is a {duration} but no {rate}, so this outage never happens; type the rate, or 0")
            reading.tally("warning", sentence, row.cell(duration), duration=duration, rate=rate)


def type_of(row: Row, kind: str, known: Mapping[str, EquipmentType], is_check: bool = False) -> str:
    """In a converted network, which has no rates of its own, the kind stands in for a type that is not given."""
    name = row.name("type") if row.has("type") else ""
    if not name or not isinstance(row.table.grid, Converted):
        return name
    needed = ("failure_rate",) if kind in CONDUCTORS and not is_check else ()
    for each in (name, kind):
        if each in known and all(column in known[each].figures for column in needed):
            return each
    if needed:
        raise InputError(
            "there is no failure_rate for the type {name}; give a table of types with a row for it or for {kind}, "
            "or run xlreli convert and fill in its types",
            place=row.cell("type").place,
            name=values.shown(name),
            kind=kind,
        )
    row.table.reading.tally("rule", N_("a switch with no row in the table of types never fails"), row.cell("type"))
    return ""


def check_converted(table: Table, kinds: list[tuple[Row, str]], known: Mapping[str, EquipmentType]) -> None:
    """Ask for the rates of each type once, and not at every line."""
    for row, kind in {(row.cell("type").value, kind): (row, kind) for row, kind in reversed(kinds)}.values():
        taken = ""
        with table.faults:
            taken = type_of(row, kind, known)
        if kind != "line" and taken and "failure_rate" in known[taken].figures:
            rates = known[taken].row.table
            if rates.units.get("failure_rate", Unit()).per_km:
                raise InputError(
                    "only lines have a length; take the unit out of this heading, and their rates alone are per km",
                    place=rates.heading("failure_rate").place,
                )
        if row.has("type") and (name := row.name("type")) not in known:
            for other in (each for each in known if each != taken and _spelt(each) == _spelt(name)):
                table.reading.warn(
                    "no element of the network has this type; if it is meant for {name}, spell it so",
                    place=known[other].row.cell("type" if "type" in known[other].row.table else "name").place,
                    name=values.shown(name),
                )
    table.faults.raise_any()


def _spelt(name: str) -> str:
    """The same for two ways of writing one type."""
    word = values.plain(name)
    kind = _IN_PANDAPOWER.get(word) or CHOICES.get(word, word)
    return re.sub(r"[\W_]", "", values.skeleton(kind if kind in DEVICES else word))
