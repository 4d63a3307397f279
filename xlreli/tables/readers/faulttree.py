"""A fault tree from one table, with a row for each gate and each event."""

import graphlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from xlreli.errors import MOST_FAULTS_SHOWN, Faults, InputError, messages_of, sample
from xlreli.faulttree.laws import Revealed, Whole
from xlreli.faulttree.model import FaultTree, Gate
from xlreli.faulttree.plant import Plant
from xlreli.formats.grid import Cell, Converted, Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import NOTE, Extra
from xlreli.tables.columns.fates import open_table
from xlreli.tables.kinds import Kind
from xlreli.tables.readers.tree_events import FIGURES, OPTIONAL, read_groups, read_law
from xlreli.tables.readers.tree_gates import read_gate
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table

TREE = Kind("tree", N_("a fault tree"), (("name", "inputs"), ("name", "parent")))

_KIND_COLUMNS = ("kind", "gate", "type")
_COLUMNS = ("name", *_KIND_COLUMNS, "inputs", "parent", "k", *FIGURES, *OPTIONAL, "length_km")
_NEEDS_TIME = N_(
    "this failure rate has no repair time; give repair_h, in hours, or for a part that is not repaired give mission_h, "
    "or the time t"
)
_NEEDS_MISSION = N_("the model follows the mission time; give it as t, in hours, which SCRAM by default takes as 8760")
_NO_MISSION = N_("the model follows the mission time, but with no t the result is for the long run; give t, in hours")


@dataclass(frozen=True)
class TreeInput:
    plant: Plant
    rows: Mapping[str, Row] = field(compare=False)
    reading: Reading = field(compare=False)
    t: float | None = None  # hours; None for the long run

    def at(self, t: Grid | None) -> "TreeInput":
        """At the time in one cell."""
        if t is not None:
            return replace(self, t=values.non_negative(values.single(t), "t"))
        self.require_long_run()
        self.warn_of_no_time()
        return self

    @cached_property
    def tree(self) -> FaultTree:
        if self.t is None:
            self.require_long_run()
        return self.plant.at(self.t)

    def unrepaired(self) -> list[Cell]:
        """The failure rates that give no probability without a time."""
        return [
            self.rows[name].cell("failure_rate")
            for name, law in self.plant.laws.items()
            if isinstance(law, Revealed) and law.repair_h is None and law.follows_time
        ]

    def require_long_run(self) -> None:
        faults, cells = Faults(), self.unrepaired()
        if cells and isinstance(cells[0].grid, Converted):
            raise InputError(_NEEDS_MISSION, place=cells[0].place)
        for cell in cells:
            faults.note(_NEEDS_TIME, place=cell.place)
        faults.raise_any()

    def warn_of_no_time(self) -> None:
        """An Open-PSA model is written for a mission time, so other programs never give its long run."""
        cells = (self.rows[name].cell("name") for name, law in self.plant.laws.items() if law.follows_time)
        if (first := next(cells, None)) and isinstance(first.grid, Converted):
            self.reading.warn(_NEEDS_MISSION if self.unrepaired() else _NO_MISSION, place=first.place)
        else:
            for cell in self.unrepaired():
                self.reading.tally("warning", _NEEDS_TIME, cell)

    def descriptions(self) -> dict[str, str]:
        """What the first column of notes says of each row."""
        table = next(iter(self.rows.values())).table
        extras = (Extra(table, column) for column in table.extra_columns())
        notes = next((extra for extra in extras if NOTE.make_up(extra.text) and not extra.is_empty), None)
        texts = {row.index: values.tidy(str(cell.value)) for row, cell in notes.entries()} if notes else {}
        return {name: texts[row.index] for name, row in self.rows.items() if texts.get(row.index)}


def check_tree(grid: Grid) -> Reading:
    """The top and the time are for each call to say, so their lack is no fault here."""
    given = read_tree(grid, needs_top=False)
    given.warn_of_no_time()
    return given.reading


def read_tree(grid: Grid, top: Grid | None = None, needs_top: bool = True) -> TreeInput:
    table = _find(grid)
    if isinstance(grid, Converted):
        for note in grid.notes:
            table.reading.add("warning", note)
    rows = _named_rows(table)
    inputs = _inputs(table, rows)
    gates: dict[str, Gate] = {}
    laws: dict[str, Whole] = {}
    for name, row in rows.items():
        with table.faults:
            if gate := read_gate(row, tuple(inputs[name])):
                gates[name] = gate
            else:
                laws[name] = read_law(row, name)
    groups = read_groups(table, {name: row for name, row in rows.items() if not inputs[name]}, laws)
    chosen = ""
    with table.faults:
        _refuse_cycle(rows, inputs)
        try:
            chosen = _top(rows, inputs, top, {member for group in groups.values() for member in group.members})
        except InputError as error:
            if needs_top:
                raise
            table.reading.add("warning", messages_of(error)[0])
    table.faults.raise_any()
    return TreeInput(Plant(gates, laws, groups, chosen), rows, table.reading)


def _find(grid: Grid) -> Table:
    found = (open_table(grid, TREE, _COLUMNS, ("name", links)) for links in ("inputs", "parent"))
    table = next(filter(None, found), None)
    if table is None:
        raise InputError(
            "this is not a fault tree; its table needs the headings name, kind, inputs and probability",
            place=grid.place,
        )
    if "inputs" in table and "parent" in table:
        raise InputError("the table has both inputs and parent; keep one of them", place=table.heading("parent").place)
    if heading := next((key for key in _KIND_COLUMNS if key in table), None):
        table.columns["kind"] = table.columns[heading]
    table.require("kind")
    if next(iter(table), None) is None:
        raise InputError("the tree is empty; add a row for each gate and event", place=table.heading("name").place)
    return table


def _named_rows(table: Table) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in table:
        name, cell = row.name("name"), row.cell("name")
        if ";" in name:
            table.faults.note(
                "the name {name} holds a semicolon, which parts names; remove it", place=cell.place, name=name
            )
        if name and rows.setdefault(name, row) is not row:
            table.faults.note(
                "the name {name} is also used at {other}; give each gate and event one row",
                place=cell.place,
                name=name,
                other=rows[name].cell("name").place,
            )
    return rows


def _inputs(table: Table, rows: Mapping[str, Row]) -> dict[str, list[str]]:
    """Unknown names stay in the lists, so that one slip does not also spoil the count of a gate's inputs."""
    column = "inputs" if "inputs" in table else "parent"
    positions = dict.fromkeys(rows, 0)
    by_spaces = not any(" " in name for name in rows)
    inputs: dict[str, list[str]] = {name: [] for name in rows}
    unknown = 0
    for name, row in rows.items():
        listed: set[str] = set()
        text = row.name(column) if row.has(column) else ""
        others = [text] if text in rows else _parts(text, by_spaces)
        if column == "inputs" and len(rows.keys() & others) == len(others):  # all is well, as nearly always
            inputs[name] = others
            continue
        for other in others:
            cell = row.cell(column)._replace(value=other)
            with table.faults:
                other = values.name(cell, column)
                if other in listed:
                    raise InputError("{name} is listed twice here; remove one", place=cell.place, name=other)
                listed.add(other)
                if column == "inputs":
                    inputs[name].append(other)
                elif other in rows:
                    inputs[other].append(name)
                # Looking for a similar name is slow, so it stops where the list of faults does.
                if other not in rows and (unknown := unknown + 1) <= MOST_FAULTS_SHOWN:
                    values.position(cell, column, positions)
    return inputs


def _parts(text: str, by_spaces: bool) -> list[str]:
    parts = [part.strip() for part in text.split(";" if ";" in text else ",") if part.strip()]
    return [word for part in parts for word in part.split()] if by_spaces else parts


def _refuse_cycle(rows: Mapping[str, Row], inputs: Mapping[str, list[str]]) -> None:
    try:
        graphlib.TopologicalSorter(inputs).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        raise InputError(
            "a gate is its own input, through the cycle {cycle}; remove one of these inputs",
            place=rows[cycle[0]].cell("name").place,
            cycle=" → ".join(cycle if len(cycle) <= 20 else [*cycle[:10], "…", *cycle[-5:]]),
        ) from None


def _top(rows: Mapping[str, Row], inputs: Mapping[str, list[str]], top: Grid | None, grouped: set[str]) -> str:
    """A member of a common-cause group may feed no gate, and is not the top for that."""
    if top is not None:
        return list(rows)[values.position(values.single(top), "top", {name: at for at, name in enumerate(rows)})]
    used = {name for names in inputs.values() for name in names}
    tops = [name for name in rows if name not in used and name not in grouped]
    tops = tops or [name for name in rows if name not in used]
    if len(tops) > 1:
        raise InputError(
            "several rows feed no gate, so any could be the top: {names}; give top, or list the others as inputs",
            place=rows[tops[1]].cell("name").place,
            names=sample(tops),
        )
    return tops[0] if tops else ""
