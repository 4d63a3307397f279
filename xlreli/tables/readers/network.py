"""A network from a table of links or a matrix of direct links, and the nodes that a question names."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from xlreli.common.grouping import leaders
from xlreli.errors import Faults, InputError, sample
from xlreli.formats.grid import Cell, Converted, Grid, is_blank
from xlreli.i18n import N_
from xlreli.markov.repairable import Repairable
from xlreli.network.model import Chance, Link, Network, Rated, Rates
from xlreli.tables import values
from xlreli.tables.columns.fates import headless, open_table
from xlreli.tables.kinds import Kind
from xlreli.tables.matrix import Matrix, find_matrix, has_mirrored_names
from xlreli.tables.readers.chances import CHANCE_COLUMNS, check_chance_columns, read_chance, warn_of_q_for_p
from xlreli.tables.readers.nodes import Nodes, read_nodes
from xlreli.tables.reading import Reading
from xlreli.tables.remembering import remembered, table_bytes
from xlreli.tables.table import Row, Table

NETWORK = Kind(
    "network",
    N_("a network, with a row for each link"),
    headings=(("from", "to", "p"), ("from", "to", "q"), ("from", "to", "failure_rate", "repair_h")),
    hints=(("from", "to"),),
    rank=2,
)


class Absent(NamedTuple):
    """A link that is open or out of service. Its nodes stay in the network."""

    name: str
    start: str
    end: str


@dataclass(frozen=True)
class NetworkInput:
    network: Network
    is_bare_matrix: bool = False
    given: tuple[str | Repairable, ...] = ()  # for each link of a table: "p", "q" or its Repairable
    typed_at: tuple[dict[str, Cell], ...] | None = field(default=(), compare=False)  # None if units were converted
    absent: tuple[Absent, ...] = ()
    reading: Reading = field(default_factory=Reading, compare=False)
    table: Table | None = field(default=None, compare=False)  # None for a matrix

    @property
    def cells(self) -> tuple[dict[str, Cell], ...]:
        """Each link's filled inputs, by column, for a formula to refer to."""
        if self.typed_at is None:
            raise InputError(
                "the table's figures are not in the standard units, so a formula cannot use them as they are; add a "
                "column p, or list a cell with each link's p in cells"
            )
        return self.typed_at

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.network.nodes)}

    def node(self, grid: Grid) -> int:
        return values.position(values.single(grid), grid.label, self.positions)

    def nodes(self, grid: Grid) -> list[int]:
        """The nodes that a range lists, each once."""
        faults = Faults()
        found: dict[int, None] = {}
        cells = values.listed(grid, self.positions) or [grid.cell(0, 0)]
        for cell in cells:
            with faults:
                position = values.position(cell, grid.label, self.positions)
                if position in found:
                    faults.note(
                        "{what} lists the node {node} twice; remove one",
                        place=cell.place,
                        what=grid.label,
                        node=self.network.nodes[position],
                    )
                found[position] = None
        faults.raise_any()
        return list(found)

    def links(self, grid: Grid) -> list[int]:
        """The links that a range names, each once: by name, or by their ends, as in 2-3, where that is unambiguous."""
        nodes, by_ends = self.network.nodes, defaultdict(list)
        for index, link in enumerate(self.network.links):
            for start, end in permutations((nodes[link.start], nodes[link.end])):
                for dash in "-–":
                    by_ends[f"{start}{dash}{end}"].append(index)
        known = {link.name: index for index, link in enumerate(self.network.links)}
        known |= {text: found[0] for text, found in by_ends.items() if len(found) == 1 and text not in known}
        return list(dict.fromkeys(values.position(cell, grid.label, known) for cell in values.listed(grid, known)))

    def order(self, grid: Grid, ends: set[int]) -> list[int]:
        """An order of elimination. It may leave out the `ends`, which stay, and nodes with no link."""
        order = self.nodes(grid)
        linked = {node for link in self.network.links if link.p for node in (link.start, link.end)}
        if missing := sorted(linked.difference(order, ends)):
            raise InputError(
                "the order leaves out some nodes; add {missing}, or give no order to have the best one found",
                place=next(grid.filled()).place,
                missing=sample(self.network.nodes[node] for node in missing),
            )
        return order

    def with_node_chances(self, grid: Grid | None) -> Network:
        """The network with the nodes that can fail, from a table of node and p."""
        if grid is None:
            return self.network
        found = _nodes_of(grid)
        if found is None or not found.names <= self.positions.keys():
            found = read_nodes(grid, self.positions)  # which names every fault
        found.reading.raise_warnings()
        return replace(self.network, node_chances={self.positions[node]: each for node, each in found.chances.items()})

    def node_positions(self, grid: Grid | None) -> dict[int, tuple[float, float]]:
        """Where to draw the nodes, if their table says."""
        spots = {} if grid is None else read_nodes(grid, self.positions).spots
        return {self.positions[node]: spot for node, spot in spots.items()}

    @property
    def has_rates(self) -> bool:
        try:
            return any(rate for _, rate in self._link_rates)
        except InputError:
            return False

    @cached_property
    def _link_rates(self) -> tuple[Rated, ...]:
        table = None if self.table is None or "failure_rate" not in self.table else _links_table(self.table.grid)
        if table is None:
            raise InputError(
                "probabilities do not say how often links fail; give a table with the headings from, to, failure_rate "
                "and repair_h",
                place=self.reading.messages("table")[0].place,
            )
        again = _from_links(table, by_rates=True)
        return tuple(map(_rated, (link.chance for link in again.network.links), again.given))

    def failure_rates(self, grid: Grid | None) -> Rates:
        """Of the links, and of the nodes in a table of nodes. Here rates overrule a row's p."""
        links = self._link_rates
        if grid is None:
            return Rates(links, {})
        found = read_nodes(grid, self.positions, by_rates=True)
        found.reading.raise_warnings()
        return Rates(
            links, {self.positions[node]: _rated(each, found.given[node]) for node, each in found.chances.items()}
        )


@remembered(lambda _nodes, grid: table_bytes(grid))
def _nodes_of(grid: Grid) -> Nodes | None:
    with suppress(InputError):
        return read_nodes(grid)
    return None


def _rated(chance: Chance, given: str | Repairable) -> Rated:
    return Rated(chance, 0.0 if isinstance(given, str) else given.failure_rate)


def _links_table(grid: Grid) -> Table | None:
    return open_table(grid, NETWORK, ("name", "from", "to", *CHANCE_COLUMNS), ("from", "to"))


def read_network(grid: Grid) -> NetworkInput:
    table = None if has_mirrored_names(grid) else _links_table(grid)
    if table is not None:
        return _from_links(table)
    table, matrix = headless(grid, NETWORK, ("from", "to", "p")), None
    if table is None or not _looks_like_links(table):
        matrix = find_matrix(grid)
    elif sum(1 for _ in table) == 3 and all(values.as_number(cell.value) is not None for cell in grid.filled()):
        raise InputError(
            "three rows of three numbers could be a matrix or a list of links; put the headings from, to and p above "
            "a list, or node names along the top and left of a matrix",
            place=next(grid.filled()).place,
        )
    if matrix is not None:
        return _from_matrix(matrix)
    if table is not None and all(values.as_number(row.cell("p").value) is not None for row in table):
        return _from_links(table)
    for cell in grid.filled():
        values.refuse_error(cell)
    raise InputError(
        "this is not a network; give a table with the headings from, to and p, or a square matrix of direct links",
        place=grid.place,
    )


def _looks_like_links(table: Table) -> bool:
    def is_name(value: object) -> bool:
        number = values.as_number(value)
        return not values.is_none(value) if number is None else number.is_integer()

    ends = [(row.cell("from").value, row.cell("to").value, row.cell("p").value) for row in table]
    return all(is_name(a) and is_name(b) and a != b and not is_blank(p) for a, b, p in ends) and (
        values.as_number(ends[0][2]) is not None
    )


def _from_links(table: Table, by_rates: bool = False) -> NetworkInput:
    for note in table.grid.notes if isinstance(table.grid, Converted) else ():
        table.reading.add("warning", note)
    check_chance_columns(table)
    taken = Counter(dict.fromkeys(_own_names(table), 1))
    named: dict[str, Cell] = {}
    seen: dict[str, None] = {}
    rows: list[tuple[str, str, str, Chance, str | Repairable]] = []
    absent, cells, is_standard = [], [], True
    is_per_km = "failure_rate" not in table.units or table.units["failure_rate"].per_km
    by_rate = ("failure_rate", "repair_h", *(("length_km",) if is_per_km else ()))
    for row in table:
        own, start, end = _names(row, named)
        seen[start] = seen[end] = None
        name = own or _unused_name(f"{start}–{end}", taken)
        if row.service is not None:
            absent.append(Absent(name, start, end))
            table.reading.applied(
                "{name} is open or out of service, so it is left out",
                place=row.service.cell.place,
                name=values.shown(name),
            )
            continue
        chance, origin = read_chance(row, by_rates)
        typed = {key: row.cell(key) for key in ((origin,) if isinstance(origin, str) else by_rate) if row.has(key)}
        with suppress(InputError):  # noted already
            is_standard = is_standard and all(map(row.is_standard, typed))
        for circuit in range(row.circuits()):
            twin = _unused_name(own or f"{start}–{end}", taken) if circuit else name
            rows.append((twin, start, end, chance, origin))
            cells.append(typed)
    if absent and not rows:
        table.faults.note(
            "every link is open or out of service; correct this column",
            place=next(iter(table.service.values())).cell.place,
        )
    elif not rows:
        table.faults.note("the table has no links; add a row for each link", place=table.heading("from").place)
    table.faults.raise_any()

    nodes = list(seen)
    if all(isinstance(values.name_for_cell(node), int) for node in nodes):
        nodes.sort(key=int)
    position = {node: index for index, node in enumerate(nodes)}
    links = tuple(Link(name, position[start], position[end], *chance) for name, start, end, chance, _ in rows)
    network, given = Network(tuple(nodes), links), tuple(row[-1] for row in rows)
    typed_chances = [chance.p for *_ends, chance, origin in rows if isinstance(origin, str)]
    warn_of_q_for_p(table.reading, typed_chances if len(typed_chances) == len(rows) else [], table.grid.place)
    _warn_of_parts(network, table.reading, table.grid.place)
    return NetworkInput(
        network, False, given, tuple(cells) if is_standard else None, tuple(absent), table.reading, table
    )


def _own_names(table: Table) -> Iterator[str]:
    """Known beforehand, so that no link is given a name that a later row has."""
    for row in table if "name" in table else ():
        with suppress(InputError):
            yield values.name(row.cell("name"), "name")


def _names(row: Row, named: dict[str, Cell]) -> tuple[str, str, str]:
    """The row's own, which may be blank, and those of its two nodes."""
    faults, start, end = row.table.faults, row.name("from"), row.name("to")
    if start and start == end:
        faults.note("the link joins node {node} to itself; correct one end", place=row.cell("to").place, node=start)
    name = row.name("name") if row.has("name") else ""
    if name and named.setdefault(name, row.cell("name")).row != row.index:
        faults.note(
            "the name {name} is also used at {other}; give each link a name of its own",
            place=row.cell("name").place,
            name=values.shown(name),
            other=named[name].place,
        )
    return name, start, end


def _warn_of_parts(network: Network, reading: Reading, place: str) -> None:
    parts: dict[int, list[str]] = defaultdict(list)
    joined = ((link.start, link.end) for link in network.links if link.p)
    for node, leader in zip(network.nodes, leaders(len(network.nodes), joined), strict=True):
        parts[leader].append(node)
    for part in sorted(parts.values(), key=len, reverse=True)[1:]:
        reading.warn(
            "no link joins these nodes to the rest, so they are cut off unless one is a source: {nodes}",
            place=place,
            nodes=sample(part),
        )


def _unused_name(name: str, taken: Counter[str]) -> str:
    taken[name] += 1
    return name if taken[name] == 1 else _unused_name(f"{name} ({taken[name]})", taken)


def _from_matrix(matrix: Matrix) -> NetworkInput:
    faults = Faults()
    entries: dict[tuple[int, int], float] = {}
    for row, column, cell in matrix.entries():
        entries[row, column] = math.nan
        with faults:
            p = entries[row, column] = values.probability(cell, "p")
            if row == column and p not in (0, 1):
                faults.note(
                    "the diagonal holds {value}; type 1 or leave it blank, and give nodes that fail in a table of "
                    "their own",
                    place=cell.place,
                    value=values.shown(p),
                )
    upper = {pair: p for pair, p in entries.items() if pair[0] < pair[1] and p}
    lower = {pair[::-1]: p for pair, p in entries.items() if pair[0] > pair[1] and p}
    for row, column in sorted(upper | lower) if upper and lower else ():
        if abs(upper.get((row, column), 0) - lower.get((row, column), 0)) > 1e-15:
            faults.note(
                "p is {value}, but {other} has {mirrored} for the same link; make them equal, or fill in only one "
                "triangle of the matrix",
                place=matrix.cell(column, row).place,
                value=values.shown(lower.get((row, column), 0)),
                other=matrix.cell(row, column).place,
                mirrored=values.shown(upper.get((row, column), 0)),
            )
    faults.raise_any()
    names = matrix.names
    taken: Counter[str] = Counter()
    links = tuple(
        Link(_unused_name(f"{names[row]}–{names[column]}", taken), row, column, *Chance.of(p))
        for (row, column), p in sorted((upper or lower).items())
    )
    cells = tuple({"p": matrix.cell(*sorted((link.start, link.end), reverse=not upper))} for link in links)
    network, reading = Network(names, links), matrix.reading(N_("a network, as a matrix of direct links"))
    reading.applied("an entry is the probability that the link works; a blank or 0 is no link", place=matrix.grid.place)
    warn_of_q_for_p(reading, [link.p for link in links], matrix.grid.place)
    _warn_of_parts(network, reading, matrix.grid.place)
    return NetworkInput(network, not matrix.is_named, ("p",) * len(links), cells, reading=reading)
