"""One row of a scheme to its elements: a line may bring its switches, its load and further circuits."""

import itertools
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from xlreli.errors import Message
from xlreli.formats.grid import Cell
from xlreli.i18n import N_
from xlreli.supply.model import AT_A_NODE, CONDUCTORS, DEVICES, PROTECTIVE, Element, Tie
from xlreli.tables import values
from xlreli.tables.readers.line_ends import LOAD_COLUMNS, LineEnds, Role
from xlreli.tables.readers.operation import as_operated
from xlreli.tables.readers.scheme_types import DURATIONS, TYPE_COLUMNS, EquipmentType, doubt, type_of
from xlreli.tables.table import Row, Table

FIGURE_COLUMNS = ("length_km", *TYPE_COLUMNS, *LOAD_COLUMNS)


class Made(NamedTuple):
    element: Element
    row: Row  # with only the element's own cells
    role: Role
    origin: tuple[str, frozenset[str]]  # its type, and the columns that it takes from it
    is_untimed: bool  # it fails, and has no switch_h


class RowReader:
    """`nodes` numbers the nodes as they are met. No node that is invented gets one of the names `typed`."""

    def __init__(
        self,
        table: Table,
        known: Mapping[str, EquipmentType],
        named: dict[str, Cell],
        includes_switching: bool,
        typed: Collection[str],
        are_types_elsewhere: bool = False,
    ) -> None:
        self.nodes: dict[str, int] = {}
        self._known, self._named, self._includes_switching = known, named, includes_switching
        self._are_types_elsewhere = are_types_elsewhere
        self._line_ends = LineEnds(table, named, typed)

    def elements(self, whole: Row, kind: str, name: str) -> Iterator[Made]:
        known = self._known
        for row, own_kind, own_name, ends, tie, role in self._line_ends.parts(
            whole, kind, name, _is_left_out(whole, kind, name)
        ):
            figures, origin = figures_of(row, known, type_of(row, own_kind, known, self._are_types_elsewhere))
            start, end = (self.nodes.setdefault(node, len(self.nodes)) for node in ends or _ends(row, own_kind))
            element = Element(own_name, own_kind, start, end, **figures, normally_open=tie or _tie(row, own_name))
            element = as_operated(row, element)
            check_element(row, element, known.get(origin[0]), self._includes_switching)
            doubt(row, figures, is_typed=bool(origin[0]))
            for each in _circuits(row, element, self._named):
                yield Made(each, row, role, origin, element.fails and "switch_h" not in figures)


def node_names(table: Table) -> set[str]:
    """Those that are typed in the table."""
    return {values.tidy(str(row.cell(end).value)) for row in table for end in ("from", "to") if row.has(end)}


def waits_for_switching(element: Element) -> bool:
    """Such a tie would close in no time after a fault that has no switch_h."""
    return element.normally_open == "manual" and element.operate_h is None


def _is_left_out(row: Row, kind: str, name: str) -> bool:
    """An open device stays, as a tie; so does a line that is said to be one, for `check_element` to refuse."""
    if row.service is None or (row.service.state != "out" and (kind in DEVICES or row.service.state != "open")):
        return False
    place, reading = row.service.cell.place, row.table.reading
    if kind == "bus":
        row.table.faults.note("a bus cannot be left out alone; mark the elements that meet at it", place=place)
    reading.applied("{name} is open or out of service, so it is left out", place=place, name=values.shown(name))
    if row.service.state == "open" and kind in CONDUCTORS:
        reading.warn(
            "{name} is never closed to restore supply; if it is a tie, add an open disconnector in series instead",
            place=place,
            name=values.shown(name),
        )
    return True


def _circuits(row: Row, element: Element, named: dict[str, Cell]) -> list[Element]:
    """The element, and a twin between the same nodes for each further circuit."""
    count = row.circuits()
    if count == 1:
        return [element]
    if element.kind in AT_A_NODE:
        row.table.faults.note(
            "a {kind} has no parallel circuits; clear this cell", place=row.cell("parallel").place, kind=element.kind
        )
    elif element.kind in CONDUCTORS:
        sentence = N_("no switch parts these circuits, so a fault of one takes all out; otherwise give each its rows")
        row.table.reading.tally("warning", sentence, row.cell("parallel"))
    unused = (name for number in itertools.count(2) if (name := f"{element.name} ({number})") not in named)
    twins = [element._replace(name=name) for name in itertools.islice(unused, count - 1)]
    named.update({twin.name: row.cell("name") for twin in twins})
    return [element, *twins]


def figures_of(
    row: Row, known: Mapping[str, EquipmentType], name: str
) -> tuple[dict[str, Any], tuple[str, frozenset[str]]]:
    """A figure in the row overrules that of its type."""
    own = {column: row.number(column) for column in FIGURE_COLUMNS if row.has(column)}
    if name and name not in known:
        row.table.faults.note(
            "the type {name} is not defined; add a row of the kind type with that name, or give the table of types",
            place=row.cell("type").place,
            name=values.shown(name),
        )
    inherited = known[name].figures if name in known else {}
    lengths = {}
    for rate in ("failure_rate", "temporary_failure_rate"):
        if rate in own or rate in inherited:
            lengths[rate] = row.length(row.table if rate in own else known[name].row.table, rate)
            row.whole_rate((inherited | own)[rate], lengths[rate])
    if len({length is None for length in lengths.values()}) > 1:
        row.table.faults.note(
            "one of failure_rate and temporary_failure_rate is per km and the other is not; give both the same unit",
            place=row.cell("length_km" if "length_km" in row.table else "name").place,
        )
    if None in lengths.values():  # the rate is for the whole element
        own.pop("length_km", None)
    return inherited | own, (name, frozenset(inherited.keys() - own.keys()))


def _ends(row: Row, kind: str) -> tuple[str, str]:
    start = end = row.name("from")
    if kind not in AT_A_NODE:
        end = row.name("to")
        if start and start == end:
            row.table.faults.note(
                "the link joins node {node} to itself; correct one end", place=row.cell("to").place, node=start
            )
    elif row.has("to") and row.name("to") != start:
        row.table.faults.note(
            "a {kind} stands at one node, named in from; clear this cell", place=row.cell("to").place, kind=kind
        )
    return start, end


def _tie(row: Row, name: str) -> Tie:
    if row.service is None:
        return ""
    if row.service.state == "open":
        row.table.reading.applied(
            "{name} is open, so it is a manual tie", place=row.service.cell.place, name=values.shown(name)
        )
    return "auto" if row.service.state == "auto" else "manual"


def check_element(row: Row, element: Element, origin: EquipmentType | None, includes_switching: bool) -> None:
    def place(column: str) -> str | Message:
        holder = origin.row if origin and not row.has(column) and origin.row.has(column) else row
        return holder.cell(column if column in holder.table else "name").place

    faults = row.table.faults
    for rate, duration in DURATIONS.items():
        if getattr(element, rate) > 0 and getattr(element, duration) == 0:
            faults.note(
                "{duration} is blank or 0, but {rate} is not; type a time in hours above 0",
                place=place(rate),
                duration=duration,
                rate=rate,
            )
    if includes_switching and element.fails and element.switch_h > element.repair_h > 0:
        faults.note(
            "switch_h is longer than repair_h, which is said to include it; correct one of them",
            place=place("switch_h"),
        )
    if row.service is not None and element.kind not in DEVICES:
        faults.note(
            "only a switching device can be normally open; add a breaker or a disconnector for the tie",
            place=row.service.cell.place,
        )
    if element.stuck and row.has("stuck") and element.kind not in PROTECTIVE and not element.normally_open:
        faults.note("only a breaker, a fuse or a tie can be stuck; clear this cell", place=place("stuck"))
    for column in LOAD_COLUMNS:
        if getattr(element, column) and element.kind != "load":
            faults.note("only a load has {what}; give the load a row of its own", place=place(column), what=column)
