"""A supply scheme from its table, with the rates that its equipment types supply."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from xlreli.common.grouping import leaders
from xlreli.errors import InputError, LimitError, Message, sample
from xlreli.formats.grid import Cell, Converted, Grid
from xlreli.i18n import N_
from xlreli.supply.model import KINDS, MOMENTARY_MIN, Element, Scheme
from xlreli.supply.topology import Topology
from xlreli.tables import values
from xlreli.tables.columns.fates import open_table
from xlreli.tables.kinds import Kind
from xlreli.tables.readers.line_ends import END_COLUMNS, LOAD_COLUMNS
from xlreli.tables.readers.operation import check_capacities
from xlreli.tables.readers.scheme_rows import (
    FIGURE_COLUMNS,
    Made,
    RowReader,
    check_element,
    figures_of,
    node_names,
    waits_for_switching,
)
from xlreli.tables.readers.scheme_types import RATE_COLUMNS as RATE_COLUMNS
from xlreli.tables.readers.scheme_types import TYPES as TYPES
from xlreli.tables.readers.scheme_types import (
    EquipmentType,
    check_converted,
    known_types,
    unique_name,
    unseen_types,
)
from xlreli.tables.readers.scheme_types import read_types as read_types
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table

SCHEME = Kind("scheme", N_("a supply scheme"), (("kind", "from", "to"),), rank=1)
CUT = Kind("cut", N_("the elements of a cut"))

MAX_ELEMENTS = 30_000
CONVENTION, THRESHOLD = "repair_includes_switching", "momentary_min"  # the settings above the headings

KEYS = ("name", "kind", "type", "from", "to", "fuse_saving", *FIGURE_COLUMNS, *END_COLUMNS)

Setting = TypeVar("Setting")


@dataclass(frozen=True)
class SchemeInput:
    scheme: Scheme
    types: dict[str, dict[str, float]]  # the figures of each equipment type
    typed: list[tuple[str, frozenset[str]]]  # for each element: its type, and the columns that it takes from it
    repair_includes_switching: bool
    reading: Reading = field(compare=False)
    topology: Topology = field(compare=False)
    # What an option needs to change the scheme's cells.
    rows: list[tuple[Row, str, str]] = field(compare=False)  # each with its kind and its name
    made: list[Made] = field(compare=False)  # for each element
    known: Mapping[str, EquipmentType] = field(compare=False)

    @property
    def table(self) -> Table:
        return self.rows[0][0].table


def read_scheme(
    grid: Grid,
    types: Grid | None = None,
    repair_includes_switching: bool | None = None,
    are_types_elsewhere: bool = False,
) -> SchemeInput:
    """With no convention given, the one stated above the table holds. A check may not have been given the types."""
    table = open_table(grid, SCHEME, KEYS, ("kind", "from"))
    if table is None:
        raise InputError(
            "this is not a scheme; select a table with the headings name, kind, from and to", place=grid.place
        )
    table.require("name", "to")
    if repair_includes_switching is None:
        repair_includes_switching = _setting(table, CONVENTION, values.flag, False)
    momentary_min = _setting(table, THRESHOLD, values.non_negative, MOMENTARY_MIN)
    kinds = []
    for row in table:
        with table.faults:
            kinds.append((row, values.choice(row.cell("kind"), "kind", (*KINDS, "type"))))
    if len(kinds) > MAX_ELEMENTS:
        raise _too_large(grid)
    known = known_types([(row, "name") for row, kind in kinds if kind == "type"], types, table.reading)
    if are_types_elsewhere and not known:
        known = unseen_types(table)
    if isinstance(grid, Converted):
        for note in grid.notes:
            table.reading.add("warning", note)
        if not are_types_elsewhere:
            check_converted(table, kinds, known)
    rows = [(row, kind) for row, kind in kinds if kind != "type"]
    return scheme_of(table, rows, known, repair_includes_switching, momentary_min, are_types_elsewhere)


def needs_a_table_of_types(grid: Grid) -> bool:
    """Whether it is a scheme that names types, and defines none in its own rows."""
    table = Table.find(grid, KEYS, ("kind", "from"))
    if table is None or "type" not in table:
        return False
    return any(row.has("type") for row in table) and all(row.choice("kind") != "type" for row in table)


def scheme_of(
    table: Table,
    kinds: list[tuple[Row, str]],
    known: Mapping[str, EquipmentType],
    includes_switching: bool,
    momentary_min: float,
    are_types_elsewhere: bool = False,
) -> SchemeInput:
    named: dict[str, Cell] = {}
    rows = [(row, kind, unique_name(row, named)) for row, kind in kinds]
    reader = RowReader(table, known, named, includes_switching, node_names(table), are_types_elsewhere)
    made = [each for row in rows for each in reader.elements(*row)]
    if len(made) > MAX_ELEMENTS:
        raise _too_large(table.grid)
    has_manual_tie = any(waits_for_switching(each.element) for each in made)
    for row in {each.row.index: each.row for each in made if each.is_untimed}.values():
        cell = row.cell("switch_h" if "switch_h" in row.table else "name")
        if has_manual_tie:
            table.faults.note("{what} is missing; type a number", place=cell.place, what="switch_h")
        table.reading.tally("rule", N_("with no switch_h, a fault is isolated at once"), cell)
    table.faults.raise_any()
    scheme = Scheme(tuple(reader.nodes), tuple(each.element for each in made), momentary_min)
    own_rows = [each.row for each in made]
    topology = _checked_topology(table, scheme, own_rows)
    check_capacities(table, scheme, own_rows)
    figures = {name: entry.figures for name, entry in known.items()}
    typed = [each.origin for each in made]
    return SchemeInput(scheme, figures, typed, includes_switching, table.reading, topology, rows, made, known)


def _too_large(grid: Grid) -> LimitError:
    return LimitError("a scheme has at most {limit} elements; split it", place=grid.place, limit=MAX_ELEMENTS)


def _setting(table: Table, name: str, read: Callable[[Cell, str], Setting], default: Setting) -> Setting:
    near, astray = re.compile(name.replace("_", r"[\s_-]*") + r"(ute)?s?\b"), None
    for cell in table.grid.filled():
        if cell.row > table.header_row:
            break
        text = cell.value.strip().casefold() if isinstance(cell.value, str) else ""
        if text == name and cell.row < table.header_row:
            stated = read(table.grid.cell(cell.row, cell.column + 1), name)
            table.reading.applied("{what} is {value}", place=cell.place, what=name, value=values.shown(stated))
            return stated
        astray = astray or (cell if near.match(text) else None)
    if astray:
        sentence = N_(
            "this is not read as a setting; above the headings, type {what} alone, and its value in the next cell"
        )
        # Released schemes may have such a label for the convention, and keep their results.
        (table.reading.warn if name == CONVENTION else table.faults.note)(sentence, place=astray.place, what=name)
    return default


def read_cut_elements(grid: Grid, repair_includes_switching: bool = False) -> tuple[Scheme, Reading]:
    """The elements of one cut, a row each, with no topology."""
    table = open_table(grid, CUT, ("name", "length_km", *RATE_COLUMNS), ("failure_rate",))
    if table is None:
        raise InputError(
            "this is not a table of elements; select one with the headings {headings}",
            place=grid.place,
            headings="name, failure_rate, switch_h, repair_h",
        )
    elements = []
    for row in table:
        elements.append(
            Element(row.name("name") if row.has("name") else "", "breaker", 0, 0, **figures_of(row, {}, "")[0])
        )
        check_element(row, elements[-1], None, repair_includes_switching)
    table.faults.raise_any()
    return Scheme((), tuple(elements)), table.reading


def _lone_nodes(scheme: Scheme, rows: list[Row], also_named: set[str]) -> Iterator[Message]:
    uses = Counter(node for element in scheme.elements for node in {element.start, element.end})
    for element, row in zip(scheme.elements, rows, strict=True):
        for node, column in {element.end: "to", element.start: "from"}.items():
            if uses[node] == 1 and str(row.cell(column).value) not in also_named:
                yield Message(
                    "the node {node} appears only once; check its spelling",
                    place=row.cell(column).place,
                    node=values.shown(scheme.nodes[node]),
                )


def _warn_of_islands(table: Table, scheme: Scheme, rows: list[Row]) -> None:
    group = leaders(len(scheme.nodes), ((element.start, element.end) for element in scheme.elements))
    fed = {group[element.start] for element in scheme.elements if element.kind == "source"}
    islands: dict[int, list[int]] = {}
    for index, element in enumerate(scheme.elements):
        if group[element.start] not in fed:
            islands.setdefault(group[element.start], []).append(index)
    for members in islands.values():
        table.reading.warn(
            "these elements are cut off from every source, so they count for nothing: {names}",
            place=rows[members[0]].cell("from").place,
            names=sample(scheme.elements[index].name for index in members),
        )


def _checked_topology(table: Table, scheme: Scheme, rows: list[Row]) -> Topology:
    for kind in ("source", "load"):
        if not any(element.kind == kind for element in scheme.elements):
            if left_out := next((row.service for row in table if row.choice("kind") == kind), None):
                raise InputError(
                    "every {kind} is open or out of service; correct this cell", place=left_out.cell.place, kind=kind
                )
            raise InputError(
                "the scheme has no row of the kind {kind}; add one", place=table.heading("kind").place, kind=kind
            )
    topology = Topology(scheme)
    live = topology.supply(0, sum(tie.bit for tie in topology.ties))[0]
    stranded = [load for load in scheme.loads if not live >> topology.home[load] & 1]
    for load in stranded:
        table.faults.note(
            "the load {name} has no route to a source while the ties are open; check the names of the nodes on its way",
            place=rows[load].cell("from").place,
            name=values.shown(scheme.elements[load].name),
        )
    kept = {row.index for row in rows}
    absent = [(row, row.service) for row in table if row.service and row.index not in kept]
    for _row, service in absent if stranded else ():
        table.faults.note("this row is left out, which may be the cause", place=service.cell.place)
    for warning in _lone_nodes(scheme, rows, {str(row.cell(end).value) for row, _ in absent for end in ("from", "to")}):
        if isinstance(table.grid, Converted):  # nobody typed its nodes
            break
        table.reading.add("warning", warning)
        if stranded:  # the likely cause
            table.faults.note("{warning}", warning=warning)
    _warn_of_islands(table, scheme, rows)
    for column in LOAD_COLUMNS:
        if any(getattr(scheme.elements[load], column) is not None for load in scheme.loads):
            for load in (load for load in scheme.loads if getattr(scheme.elements[load], column) is None):
                table.faults.note(
                    "{what} is missing, though other loads have it; type a number, or 0",
                    place=rows[load].cell(column).place,
                    what=column,
                )
    table.faults.raise_any()
    return topology
