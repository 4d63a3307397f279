"""A power system from its tables of branches, units and loads."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlreli.adequacy.model import Branch, Demand, PowerSystem
from xlreli.common.grouping import leaders
from xlreli.errors import Faults, InputError, sample
from xlreli.formats.grid import Cell, Converted, Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import Words, spelt
from xlreli.tables.columns.fates import headless
from xlreli.tables.header import has_headings
from xlreli.tables.kinds import Kind
from xlreli.tables.readers import power_tables
from xlreli.tables.readers.generators import UnitsInput, read_units
from xlreli.tables.readers.power_tables import OUTAGE_KEYS, RANK, Names, extras, leave_out, opened, outage_of
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table

BRANCHES = Kind(
    "branches",
    N_("the branches of a grid"),
    tuple(("from", "to", key) for key in ("capacity_mw", "reactance", "branch_reactance", "branch_capacity")),
    rank=RANK,
    unless=power_tables.is_bare_network,
)
LOADS = Kind(
    "loads",
    N_("a table of loads at buses"),
    tuple((node, load) for node in ("node", "bus_number") for load in ("load_mw", "peak_load")),
    rank=RANK + 2,
    unless=power_tables.is_of_equipment,
)
BRANCH_KEYS = (
    *("name", "branch_name", "from", "to", "type", "reactance", "branch_reactance", "tap", "tap_ratio"),
    *("capacity_mw", "branch_capacity", "length_km", *OUTAGE_KEYS),
)
_LOAD_KEYS = (
    *("name", "bus_name", "node", "bus_number", "load_mw", "peak_load", "price", "priority", "load_priority"),
    *("supply_category", "reliability_category", "x", "bus_longitude", "y"),
)

_LIMIT = Words("capacity|rating|rated|limit|ampacity|i ?max|max i|mva|пропускн*|допустим*|przepustow*|obciążaln*")
_VOLTAGE = Words("voltage|kv|u ?nom|напруг*|кв|napięci*|напряжени*")
_SHIFT = Words("shift|angle|кут|kąt|угол")
_ORDER = Words("priorit*|cost|ieear?|iear|importance|пріоритет*|збит*|priorytet*|koszt*|приоритет*|ущерб*")
_FACTOR = Words("scaling|multiplier|scale factor|множник|mnożnik|множитель")
_CONTROLLED = Words("hvdc|dc|dcline|pst|phase shift*|постійн* струм*|фазоповорот*|prąd* stał*|przesuwnik*")
_CATEGORIES = {"1": 3.0, "i": 3.0, "2": 2.0, "ii": 2.0, "3": 1.0, "iii": 1.0}
_USUAL_TAPS = (0.5, 2.0)


class BranchesInput(NamedTuple):
    buses: tuple[str, ...]
    branches: tuple[Branch, ...]
    reading: Reading


class LoadsInput(NamedTuple):
    demands: tuple[Demand, ...]  # all at bus 0
    rows: tuple[Row, ...]
    spots: dict[str, tuple[float, float]]  # by the name of the bus
    reading: Reading


def read_branches(grid: Grid, needs_reactances: bool) -> BranchesInput:
    table = opened(grid, BRANCHES, BRANCH_KEYS, ("from", "to"))
    if table is None:
        raise InputError(
            "this is not a table of branches; select one with the headings from, to, reactance, capacity_mw, "
            "failure_rate and repair_h",
            place=grid.place,
        )
    power_tables.check_outage_columns(table)
    _check_branch_columns(table, needs_reactances)
    names, seen, found = Names(), dict[str, None](), []
    for row in table:
        start, end = row.name("from"), row.name("to")
        if start and start == end:
            sentence = N_("the link joins node {node} to itself; correct one end")
            table.faults.note(sentence, place=row.cell("to").place, node=start)
        seen[start] = seen[end] = None
        name = names.of(row, f"{start}–{end}")
        if not leave_out(row, name):
            figures = outage_of(row), _capacity(row), _reactance(row, needs_reactances)
            found += [(names.unused(name) if twin else name, start, end, figures) for twin in range(row.circuits())]
    if not seen:
        table.faults.note("the table has no links; add a row for each link", place=table.heading("from").place)
    table.faults.raise_any()
    is_numbered = all(isinstance(values.name_for_cell(bus), int) for bus in seen)
    buses = sorted(seen, key=int) if is_numbered else list(seen)
    at = {bus: position for position, bus in enumerate(buses)}
    branches = tuple(Branch(name, at[start], at[end], *figures) for name, start, end, figures in found)
    return BranchesInput(tuple(buses), branches, table.reading)


def _check_branch_columns(table: Table, needs_reactances: bool) -> None:
    corner = table.heading("from").place
    if needs_reactances and "reactance" not in table:
        table.faults.note(
            "a DC load flow needs reactances; add the column reactance, or choose the model flow", place=corner
        )
    is_in_ohms = "reactance" in table and re.search(r"(?i)ohm|ω|\bом\b|\bom\b", str(table.heading("reactance").value))
    for extra in extras(table):
        place, heading = extra.heading.place, values.shown(extra.title)
        if "capacity_mw" not in table and extra.says(_LIMIT):
            table.faults.note(
                "{heading} may limit what a branch carries; give the limits in MW, under the heading capacity_mw",
                place=place,
                heading=heading,
            )
        elif needs_reactances and is_in_ohms and extra.says(_VOLTAGE) and len(extra.distinct) > 1:
            table.faults.note(
                "the reactances are in ohms, but {heading} gives several voltages; give them per unit, on one base",
                place=place,
                heading=heading,
            )
        elif needs_reactances and extra.says(_SHIFT) and any(map(values.as_number, extra.contents)):
            sentence = N_("{heading} may give phase shifts, which are taken as 0")
            table.reading.warn(sentence, place=place, heading=heading)
    if "capacity_mw" not in table:
        table.reading.warn("there is no column capacity_mw, so no branch has a limit", place=corner)
    table.faults.raise_any()


def _capacity(row: Row) -> float:
    if "capacity_mw" in row.table and not row.has("capacity_mw"):
        row.table.reading.tally("rule", N_("a branch with no capacity_mw has no limit"), row.cell("capacity_mw"))
    capacity = row.number("capacity_mw", default=math.inf)
    if capacity == 0:
        row.table.faults.note(
            "capacity_mw is 0, which some programs take for no limit; leave it blank for no limit, or put the branch "
            "out of service",
            place=row.cell("capacity_mw").place,
        )
    return capacity


def _reactance(row: Row, is_needed: bool) -> float | None:
    table = row.table
    if not is_needed:
        return None
    cell = row.cell("reactance")
    if row.has("type") and _CONTROLLED.occur_in(spelt(row.cell("type").value)):
        sentence = N_("this type may control its own flow, but it is taken as an ordinary branch with a reactance")
        table.reading.tally("warning", sentence, row.cell("type"))
    with table.faults:
        if not row.has("reactance"):
            raise InputError("the reactance is missing; type it, or choose the model flow", place=cell.place)
        if isinstance(cell.value, str):
            table.check_decimal_mark(cell, cell.value)
        is_per_cent = isinstance(cell.value, str) and "%" in cell.value
        reactance = values.number(cell, "reactance") * (1 if is_per_cent else table.scale("reactance"))
        if reactance == 0:
            sentence = N_("the reactance is 0, so the branch is a rigid tie; if it is unknown, choose the model flow")
            table.reading.tally("warning", sentence, cell)
        if reactance < 0:
            sentence = N_("the reactance is negative, which is right only for a series capacitor or an equivalent")
            table.reading.tally("warning", sentence, cell)
        if "reactance" in table.units and table.units["reactance"].per_km:
            table.require("length_km")
            reactance *= row.number("length_km")
        return reactance * _tap(row)
    return None


def _tap(row: Row) -> float:
    """0 stands for a line, as it does in MATPOWER and RTS-GMLC."""
    tap = row.number("tap", default=1.0) or 1.0
    if tap < _USUAL_TAPS[0] or tap > _USUAL_TAPS[1]:
        sentence = N_("{what} comes to {value:.6g}, which is implausible; check the figure and its unit")
        row.table.reading.tally("warning", sentence, row.cell("tap"), what="tap", value=tap)
    return tap


def read_loads(grid: Grid) -> LoadsInput:
    table = opened(grid, LOADS, _LOAD_KEYS, ("node", "load_mw")) or _otherwise_headed(grid)
    order = _order_column(table)
    _refuse_factors(table)
    names, found, spots = Names(), [], dict[str, tuple[float, float]]()
    for row in table:
        bus = row.name("node")
        if row.has("x") and row.has("y"):
            x, y = (values.as_number(row.cell(key).value) for key in "xy")
            spots |= {} if x is None or y is None else {bus: (x, y)}
        if not row.has("load_mw"):
            table.reading.tally("warning", N_("load_mw is blank, so the bus has no load"), row.cell("load_mw"))
        elif not leave_out(row, bus) and (load := row.number("load_mw")) != 0:
            found.append((Demand(names.of(row, bus), 0, load, _worth(row, order)), row))
    if not found:
        table.faults.note("the table has no load above 0; add a row for each load", place=grid.place)
    table.faults.raise_any()
    return LoadsInput(tuple(demand for demand, _ in found), tuple(row for _, row in found), spots, table.reading)


def _otherwise_headed(grid: Grid) -> Table:
    """With the buses under the heading name, or with no headings."""
    keys = tuple(key for key in _LOAD_KEYS if key not in ("name", "bus_name"))
    table = opened(grid, LOADS, keys, ("node", "load_mw"))
    if table is None and not has_headings(grid, ("load_mw",)):
        table = headless(grid, LOADS, ("node", "load_mw"))
        table = table if table and table.rows and not math.isnan(table.rows[0].peek("load_mw")) else None
    if table is None:
        raise InputError(
            "this is not a table of loads; select one with the headings node and load_mw", place=grid.place
        )
    return table


def _refuse_factors(table: Table) -> None:
    for extra in extras(table) if table.header_row >= 0 else ():
        if extra.says(_FACTOR) and extra.distinct != {"1"}:
            table.faults.note(
                "{heading} gives a factor that would not be applied; multiply the figures by it, and remove the column",
                place=extra.heading.place,
                heading=values.shown(extra.title),
            )


def _order_column(table: Table) -> str | None:
    given = [key for key in ("price", "priority", "supply_category") if any(row.has(key) for row in table)]
    if len(given) > 1:
        raise InputError(
            "{first} and {second} both give the order of shedding; start one heading with the word note",
            place=table.heading(given[1]).place,
            first=given[0],
            second=given[1],
        )
    if given and given[0] != "supply_category":
        sentence = N_("the load with the smallest number under {what} is shed first")
        table.reading.applied(sentence, place=table.heading(given[0]).place, what=given[0])
    for extra in () if given or table.header_row < 0 else extras(table):
        if extra.says(_ORDER):
            sentence = N_(
                "{heading} is not used for the order of shedding; if it gives that, head it price or priority"
            )
            table.reading.warn(sentence, place=extra.heading.place, heading=values.shown(extra.title))
    return given[0] if given else None


def _worth(row: Row, key: str | None) -> float:
    if key != "supply_category":
        return 0.0 if key is None else row.number(key)
    cell = row.cell(key)
    worth = _CATEGORIES.get(values.skeleton(spelt(cell.value or "")))
    if worth is None:
        sentence = N_("{what} is {value}; choose from {known}")
        row.table.faults.note(
            sentence, place=cell.place, what=key, value=values.shown(cell.value or ""), known="1, 2, 3"
        )
    return worth or 0.0


class SystemTables(NamedTuple):
    system: PowerSystem
    positions: Mapping[int, tuple[float, float]] | None  # only if every bus has one
    reading: Reading


def read_system(branches: Grid, units: Grid, loads: Grid, needs_reactances: bool) -> SystemTables:
    faults, reading = Faults(), Reading()
    with faults:
        links = read_branches(branches, needs_reactances)
    with faults:
        fleet = read_units(units)
        fleet.rows[0].table.require("node")
    with faults:
        drawn = read_loads(loads)
    faults.raise_any()
    for each in (fleet, links, drawn):
        reading.extend(each.reading)
    at = _positions(links.buses, fleet, drawn, is_converted=isinstance(loads, Converted))
    unit_buses, load_buses = (_buses(each.rows, at, faults) for each in (fleet, drawn))
    faults.raise_any()
    system = PowerSystem(
        tuple(at),
        links.branches,
        tuple(unit._replace(bus=bus) for unit, bus in zip(fleet.generators, unit_buses, strict=True)),
        tuple(demand._replace(bus=bus) for demand, bus in zip(drawn.demands, load_buses, strict=True)),
    )
    _warn_of_islands(system, reading, branches.place)
    positions = {at[bus]: drawn.spots[bus] for bus in at} if drawn.spots.keys() >= at.keys() else None
    return SystemTables(system, positions, reading)


def _positions(buses: Sequence[str], fleet: UnitsInput, drawn: LoadsInput, is_converted: bool) -> dict[str, int]:
    """A bus that no branch reaches is a slip, unless it has both a unit and a load, or nobody typed it."""
    supplied, loaded = ({row.name("node"): None for row in each.rows} for each in (fleet, drawn))
    lone = [bus for bus in supplied | loaded if bus and (is_converted or (bus in supplied and bus in loaded))]
    return {bus: position for position, bus in enumerate(dict.fromkeys([*buses, *lone]))}


def _buses(rows: Sequence[Row], at: Mapping[str, int], faults: Faults) -> list[int]:
    found = []
    for row in rows:
        with faults:
            found.append(_bus(row.cell("node"), at))
    return found


def _bus(cell: Cell, at: Mapping[str, int]) -> int:
    name = values.name(cell, "node")
    if name not in at:
        alike = [bus for bus in at if values.skeleton(bus) == values.skeleton(name)]
        raise InputError(
            "no branch reaches the bus {name}; correct the name, or add its branches. The buses are {known}",
            place=cell.place,
            name=values.shown(values.name_for_cell(name)),
            known=sample(dict.fromkeys([*alike, *at])),
        )
    return at[name]


def _warn_of_islands(system: PowerSystem, reading: Reading, place: str) -> None:
    parts: dict[int, list[str]] = {}
    joined = ((branch.start, branch.end) for branch in system.branches if branch.q < 1)
    leader = list(leaders(len(system.buses), joined))
    for bus, first in zip(system.buses, leader, strict=True):
        parts.setdefault(first, []).append(bus)
    used = {leader[unit.bus] for unit in system.generators} | {leader[load.bus] for load in system.demands}
    for part in sorted((parts[first] for first in sorted(used)), key=len, reverse=True)[1:]:
        reading.warn(
            "no branch in service joins these buses to the rest, so they must supply themselves: {nodes}",
            place=place,
            nodes=sample(part),
        )
