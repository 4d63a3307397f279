"""A scheme and its options to the choices of a planner.

Buying an option is typing its cells over the scheme's. So each row is read once for each set of the options that touch
it, by the scheme's own reader, and a set that the reader refuses cannot be bought.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice
from typing import NamedTuple

from xlreli.common.masks import members
from xlreli.errors import InputError, LimitError, Message
from xlreli.formats.grid import Grid
from xlreli.i18n import N_
from xlreli.supply.model import AT_A_NODE, KINDS, Element
from xlreli.supply.planning.model import Choices, Site
from xlreli.tables import values
from xlreli.tables.readers.line_ends import END_COLUMNS, LOAD_COLUMNS
from xlreli.tables.readers.scheme import SchemeInput, scheme_of
from xlreli.tables.readers.scheme_cells import PER_KM, Cells, cells_of, table_of, typed_over
from xlreli.tables.readers.scheme_rows import Made, RowReader, node_names, waits_for_switching
from xlreli.tables.readers.scheme_types import type_of
from xlreli.tables.readers.upgrade_rows import Upgrade, agree, open_options, read_upgrades, unknown_element
from xlreli.tables.readers.upgrade_slips import warn_of_slips
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table

MAX_VARIANTS = 20_000
_MOST_AT_A_ROW = 300  # options; even as alternatives, each pair is compared


class _Variant(NamedTuple):
    name: str  # of the row
    bought: int
    cells: Cells
    blank_ends: tuple[str, ...] = ()  # where only another variant has a switch


@dataclass(frozen=True)
class PlanInput:
    given: SchemeInput
    upgrades: list[Upgrade]
    choices: Choices
    table: Table  # of the options
    _rows: "_Rows"

    @property
    def reading(self) -> Reading:
        return self.table.reading

    def upgraded(self, plan: int) -> SchemeInput:
        """The scheme with these options bought."""
        given, rows = self.given, self._rows
        merged = (rows.merged(name, plan) for name in dict.fromkeys([*rows.base, *rows.options]))
        table = table_of([cells for cells in merged if cells], rows.scheme)
        kinds = [(row, row.choice("kind")) for row in table]
        return scheme_of(table, kinds, given.known, given.repair_includes_switching, given.scheme.momentary_min)


def read_plan(given: SchemeInput, grid: Grid) -> PlanInput:
    table = open_options(grid)
    upgrades = read_upgrades(table, given)
    if not upgrades:
        raise InputError("the table has no options; add a row for each", place=grid.place)
    rows = _Rows(given, table, upgrades)
    rows.check_names()
    changed = _changed_sites(given, rows)
    fixed: dict[int, list[Element]] = defaultdict(list)
    touched = {rows.base[name][0].index for name in rows.options if name in rows.base}
    for made in given.made:
        if made.row.index not in touched:
            fixed[made.row.index].append(made.element)
    # The order of the rows stays, since ties close in it.
    names = {row.index: name for row, _kind, name in given.rows}
    kept = {names[index]: Site(0, {0: tuple(elements)}) for index, elements in fixed.items()}
    sites = (kept.get(name) or changed.get(name) for name in dict.fromkeys([*rows.base, *rows.options]))
    choices = Choices(
        tuple(filter(None, sites)),
        tuple(each.name for each in upgrades),
        tuple(each.cost for each in upgrades),
        given.scheme.momentary_min,
        given.repair_includes_switching,
    )
    return PlanInput(given, upgrades, choices, table, rows)


class _Rows:
    """The cells of each row of the scheme, under any set of options."""

    def __init__(self, given: SchemeInput, table: Table, upgrades: list[Upgrade]) -> None:
        self.base: dict[str, tuple[Row, str]] = {name: (row, kind) for row, kind, name in given.rows}
        self.scheme, self.table, self.upgrades, self._given = given.table, table, upgrades, given
        self.options: dict[str, int] = defaultdict(int)  # those that touch each row
        for number, upgrade in enumerate(upgrades):
            for name in upgrade.changes:
                self.options[name] |= 1 << number
        self._cells: dict[str, Cells] = {}

    def own(self, name: str) -> Cells:
        if name in self.base and name not in self._cells:
            row, kind = self.base[name]
            cells = self._cells[name] = cells_of(row)
            if "type" in cells:  # in a converted network, the kind may stand in for it
                cells["type"] = cells["type"]._replace(value=type_of(row, kind, self._given.known))
        return self._cells.get(name, {})

    def merged(self, name: str, plan: int) -> Cells:
        changes: Cells = {}
        for option in members(plan & self.options.get(name, 0)):
            changes |= self.upgrades[option].changes[name]
        cells = typed_over(self.own(name), changes)
        for key in (key for key in PER_KM if key in changes and key in self.table.units):
            cells[key] = cells[key]._replace(value=self._as_in_scheme(key, cells))
        return cells

    def _as_in_scheme(self, key: str, cells: Cells) -> float:
        """One table may give a rate per km, and the other for the whole element."""
        rate, length = (values.as_number(cells[each].value) if each in cells else None for each in (key, "length_km"))
        is_per_km = length is not None and (key not in self.scheme.units or self.scheme.units[key].per_km)
        if not rate or self.table.units[key].per_km == is_per_km:
            return rate or 0.0
        if not length:
            raise InputError(
                "the failure rate is per km, but this row has no length; give length_km, or 1 if the rate is for the "
                "whole element",
                place=cells[key].place,
            )
        return rate / length if is_per_km else rate * length

    def check_names(self) -> None:
        faults, changes = self.table.faults, [each for upgrade in self.upgrades for each in upgrade.changes.items()]
        made = {name for name, cells in changes if "kind" in cells and "from" in cells}
        for name, cells in dict(changes).items():
            with faults:
                if name not in self.base and name not in made:
                    raise unknown_element(name, cells["name"], list(self.base))
        ends = [
            (name, values.tidy(str(cells[key].value)), cells[key])
            for name, cells in changes
            for key in ("from", "to")
            if key in cells
        ]
        typed, uses = node_names(self.scheme), Counter(node for _name, node in {end[:2] for end in ends})
        invented = set(self._given.scheme.nodes) - typed
        for _name, node, cell in ends:
            with faults:
                node = values.name(cell, "node")
                if node in invented or (node not in typed and node not in self._given.scheme.nodes and uses[node] == 1):
                    raise InputError(
                        "the node {node} appears only once; check its spelling",
                        place=cell.place,
                        node=values.shown(node),
                    )
        faults.raise_any()

    def variants(self, name: str) -> Iterator[_Variant]:
        """For each set of its options that do not give one column differently."""
        options = list(members(self.options[name]))
        rivals: dict[int, int] = defaultdict(int)
        for first, second in combinations(options[:_MOST_AT_A_ROW], 2):
            ours, theirs = (self.upgrades[each].changes[name] for each in (first, second))
            shared = ours.keys() & theirs.keys() - {"name"}
            if key := next((key for key in sorted(shared) if not agree(key, ours[key], theirs[key])), None):
                rivals[second] |= 1 << first
                sentence = N_("another option gives {what} of this element differently, so they are alternatives")
                self.table.reading.tally("rule", sentence, theirs[key], what=key)
        sets = [0]
        for count, option in enumerate(options):
            sets += [bought | 1 << option for bought in sets if not bought & rivals[option]]
            if len(sets) > MAX_VARIANTS or count == _MOST_AT_A_ROW:
                raise _too_many(self.upgrades[option].changes[name]["name"].place)
        merged = {bought: self.merged(name, bought) for bought in sets}
        switched = [end for end in ("from", "to") if any(f"{end}_switch" in cells for cells in merged.values())]
        for bought, cells in merged.items():
            yield _with_blank_ends(_Variant(name, bought, cells), switched)


def _too_many(place: str | Message) -> LimitError:
    return LimitError(
        "the options change the elements in more than {limit} ways; give fewer for each element",
        place=place,
        limit=MAX_VARIANTS,
    )


def _with_blank_ends(variant: _Variant, switched: list[str]) -> _Variant:
    """A wire stands where other variants have a switch, so that all have the same nodes, which is quicker to solve."""
    cells = variant.cells
    if "kind" not in cells or values.in_english(cells["kind"].value) in AT_A_NODE:
        return variant
    blank = tuple(end for end in switched if not any(key.startswith(end) and key in cells for key in END_COLUMNS))
    stand_ins = {f"{end}_switch": cells["name"]._replace(value="disconnector") for end in blank}
    return variant._replace(cells=cells | stand_ins, blank_ends=blank)


def _changed_sites(given: SchemeInput, rows: _Rows) -> dict[str, Site]:
    every = (variant for name in rows.options for variant in rows.variants(name))
    variants = list(islice(every, MAX_VARIANTS + 2 * len(rows.options)))
    if next(every, None):
        raise _too_many(rows.table.grid.place)
    sites = {name: Site(options, {0: ()}) for name, options in rows.options.items()}
    variants = [variant for variant in variants if variant.cells]
    table = table_of([variant.cells for variant in variants], rows.scheme)
    typed = node_names(rows.scheme) | node_names(rows.table)
    reader = RowReader(table, given.known, {}, given.repair_includes_switching, typed)
    reader.nodes = {node: number for number, node in enumerate(given.scheme.nodes)}
    refused: dict[tuple[str, int], list[Message]] = {}
    accepted: list[Made] = []
    for row, variant in zip(table, variants, strict=True):
        made: list[Made] = []
        with table.faults:
            made = list(reader.elements(row, values.choice(row.cell("kind"), "kind", KINDS), variant.name))
            _check_change(given, variant, made, sites[variant.name].variants[0])
        if faults := table.faults.take():
            refused[variant.name, variant.bought] = faults
            continue
        accepted += made
        sites[variant.name].variants[variant.bought] = tuple(
            Element("", "line", each.element.start, each.element.end)
            if each.role in variant.blank_ends
            else each.element
            for each in made
        )
    _refuse_impossible(rows, sites, refused)
    _check_times(rows, [*given.made, *accepted])
    rows.table.faults.raise_any()
    _warn(given, rows, table.reading)
    warn_of_slips(given, rows.upgrades, sites, rows.own, rows.table.reading)
    return sites


def _check_change(given: SchemeInput, variant: _Variant, made: list[Made], before: tuple[Element, ...]) -> None:
    """All plans serve the same customers, and give all loads the same columns."""

    def customers(elements: Iterator[Element]) -> list[float | None]:
        return [each.customers for each in elements if each.kind == "load"]

    if not variant.bought:
        return
    if customers(each.element for each in made) != customers(iter(before)):
        raise InputError(
            "plans are compared for the same customers, so an option cannot add, remove or recount a load",
            place=variant.cells.get("customers", variant.cells["name"]).place,
        )
    for key in (key for key in LOAD_COLUMNS if key in variant.cells and any(e.element.kind == "load" for e in made)):
        if getattr(next(each for each in given.scheme.elements if each.kind == "load"), key) is None:
            raise InputError(
                "the loads of the scheme have no {what}; give it there for all of them",
                place=variant.cells[key].place,
                what=key,
            )


def _refuse_impossible(rows: _Rows, sites: dict[str, Site], refused: dict[tuple[str, int], list[Message]]) -> None:
    """An option may need another, as fuse saving needs the recloser. One that fits with none is a fault."""
    told = set()  # a row that stands for many elements has the same fault at each
    for name, site in sites.items():
        possible = 0
        for bought in site.variants:
            possible |= bought
        for option in members(site.options & ~possible):
            upgrade = rows.upgrades[option]
            for fault in (fault for fault in refused[name, 1 << option] if (upgrade.option, str(fault)) not in told):
                told.add((upgrade.option, str(fault)))
                rows.table.faults.note(
                    "{name} cannot be bought: {fault}",
                    place=upgrade.changes[name]["name"].place,
                    name=values.shown(upgrade.name),
                    fault=fault,
                )


def _check_times(rows: _Rows, made: list[Made]) -> None:
    tie = next((each for each in made if waits_for_switching(each.element)), None)
    for each in (each for each in made if each.is_untimed) if tie else ():
        cell = each.row.cell("switch_h" if "switch_h" in each.row.table else "name")
        rows.table.faults.note("{what} is missing; type a number", place=cell.place, what="switch_h")


def _warn(given: SchemeInput, rows: _Rows, of_variants: Reading) -> None:
    reading, known = rows.table.reading, {str(each.place) for each in given.reading.warnings}
    for warning in of_variants.warnings:
        if str(warning.place) not in known:
            reading.add("warning", warning)
