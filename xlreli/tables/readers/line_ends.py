"""The switches at a line's ends and the load at its far end, when they are columns of the line's own row."""

import copy
from collections.abc import Container, Iterator, Mapping
from typing import Literal, NamedTuple

from xlreli.formats.grid import Cell
from xlreli.i18n import N_
from xlreli.supply.model import AT_A_NODE, DEVICES, Tie
from xlreli.tables import values
from xlreli.tables.columns.extras import NOTHING, spelt
from xlreli.tables.table import Row, Table

LOAD_COLUMNS = ("customers", "load_mw", "price", "price_mw")
_ENDS: tuple[Literal["from"], Literal["to"]] = ("from", "to")
_DETAILS = ("type", "open", "operate_h")
END_COLUMNS = tuple(f"{end}_switch{tail}" for end in _ENDS for tail in ("", *(f"_{each}" for each in _DETAILS)))

Role = Literal["", "from", "to", "load"]  # the row's own element, the switch at one of its ends, or its load


class Part(NamedTuple):
    """One element of a row. Its `row` shows only its own cells, under the usual headings."""

    row: Row
    kind: str
    name: str
    ends: tuple[str, str] | None = None  # where they are not those of the row
    tie: Tie = ""
    role: Role = ""


class LineEnds:
    def __init__(self, table: Table, named: dict[str, Cell], nodes: Container[str]) -> None:
        self._table, self._named, self._nodes = table, named, nodes
        own = {key: key for key in table.columns}
        shared: dict[str, str] = {key: key for key in ("name", *_ENDS)}
        self._line = self._view({key: key for key in own if key not in LOAD_COLUMNS})
        self._line.service = table.service
        self._load = self._view(shared | {"from": "to"} | {key: key for key in LOAD_COLUMNS})
        self._switches = {
            end: self._view(shared | {key: f"{end}_switch_{key}" for key in ("type", "operate_h")}) for end in _ENDS
        }

    def _view(self, keys: Mapping[str, str]) -> Table:
        table, view = self._table, copy.copy(self._table)
        view.columns = {key: table.columns[own] for key, own in keys.items() if own in table.columns}
        view.units = {key: table.units[own] for key, own in keys.items() if own in table.units}
        view.service = {}
        return view

    def parts(self, row: Row, kind: str, name: str, is_left_out: bool) -> Iterator[Part]:
        """A line that is left out takes its switches with it, but not the load, which may have another route."""
        switched = [end for end in _ENDS if self._has_switch(row, kind, end)]
        has_load = kind not in AT_A_NODE and any(row.has(key) and row.peek(key) != 0 for key in LOAD_COLUMNS[:2])
        if not is_left_out:
            ends = {end: row.name(end) for end in _ENDS} if switched else {}
            if switched and ends["from"] == ends["to"]:  # for the reader to refuse
                switched, ends = [], {}
            for end in switched:
                outer, ends[end] = ends[end], _unused(f"{name} ({end})", self._nodes)
                yield from self._switch(row, name, end, (outer, ends[end]) if end == "from" else (ends[end], outer))
            own = Row(self._line, row.index) if has_load else row
            yield Part(own, kind, name, (ends["from"], ends["to"]) if ends else None)
        if has_load:
            cell = row.cell(next(key for key in LOAD_COLUMNS if row.has(key)))
            self._table.reading.tally("rule", N_("the load on this row stands at its node to"), cell)
            yield Part(Row(self._load, row.index), "load", self._name(f"{name} load", cell), role="load")

    def _has_switch(self, row: Row, kind: str, end: str) -> bool:
        key, faults = f"{end}_switch", self._table.faults
        if not _says(row, key):
            for detail in (f"{key}_{each}" for each in ("open", "operate_h")):
                if _says(row, detail):
                    faults.note(
                        "this end has no switch; give its kind in {what}", place=row.cell(detail).place, what=key
                    )
            if _says(row, f"{key}_type"):
                sentence = N_("this end has no switch; give its kind in {what}")
                self._table.reading.tally("warning", sentence, row.cell(f"{key}_type"), what=key)
            return False
        if kind in AT_A_NODE:
            faults.note(
                "a {kind} stands at one node, named in from; clear this cell", place=row.cell(key).place, kind=kind
            )
        return kind not in AT_A_NODE

    def _switch(self, row: Row, name: str, end: Literal["from", "to"], ends: tuple[str, str]) -> Iterator[Part]:
        key = f"{end}_switch"
        kind, tie = "disconnector", _tie(row, f"{key}_open")
        with self._table.faults:
            kind = values.choice(row.cell(key), key, sorted(DEVICES))
        own = self._name(f"{name} {key}", row.cell(key))
        yield Part(Row(self._switches[end], row.index), kind, own, ends, tie, end)

    def _name(self, wanted: str, cell: Cell) -> str:
        name = _unused(wanted, self._named)
        self._named[name] = cell
        return name


def _says(row: Row, key: str) -> bool:
    return row.has(key) and spelt(row.cell(key).value) not in NOTHING


def _tie(row: Row, key: str) -> Tie:
    word = row.choice(key)
    if not _says(row, key) or word == "closed":
        return ""
    if word not in ("auto", "manual", "open") and spelt(row.cell(key).value) not in values.YES:
        with row.table.faults:
            values.choice(row.cell(key), key, ("manual", "auto", "open", "closed"))
    return "auto" if word == "auto" else "manual"


def _unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "+"
    return name
