"""The tables of units, branches and loads that another program's model of a grid comes to. They have no rates."""

import math
from typing import NamedTuple

from xlreli.errors import Message, sample
from xlreli.formats.grid import Converted, Grid
from xlreli.formats.workbooks import whole_if_exact
from xlreli.i18n import N_

GENERATOR = ("generator", "gen", "unit")
NEVER_FAILS = ""  # as the last of a row's types: it may go without one
NO_LIMIT = 1e8  # MW; programs write none as 1e9, or as infinity

NOT_IN_SERVICE = N_("these are not in service, and are left out: {names} (rows: {count})")
LEFT_OUT = N_("these are left out, so they neither supply, draw nor carry power: {names} (rows: {count})")
SHIFTS = N_("the phase shifts of these are taken as 0: {names} (rows: {count})")
_UNLIMITED = N_("these have no limit, so each is given twice the total load: {names} (rows: {count})")
_INJECTIONS = N_(
    "these loads are negative, so they count as units of the type injection, which never fail unless that type says "
    "so: {names} (rows: {count})"
)

_HEADINGS = {
    "branches": ("name", "type", "from", "to", "reactance", "tap", "capacity_mw", "length_km", "parallel"),
    "units": ("name", "type", "node", "capacity_mw"),
    "loads": ("name", "node", "load_mw", "x", "y"),
}
_OPTIONAL = ("tap", "length_km", "parallel", "x", "y")


class _Row(NamedTuple):
    cells: dict[str, object]
    types: tuple[str, ...] = ()


class PowerCase:
    def __init__(self, name: str) -> None:
        self._name = name
        self._rows: dict[str, list[_Row]] = {title: [] for title in _HEADINGS}
        self._notes: dict[tuple[str, str], list[str]] = {}
        self._total_mw = 0.0

    def note(self, table: str, sentence: str, name: str) -> None:
        """One note gathers all the elements that it is said of."""
        self._notes.setdefault((table, sentence), []).append(name)

    def _add(self, table: str, name: str, types: tuple[str, ...], cells: dict[str, object]) -> None:
        self._rows[table].append(_Row({"name": name, "type": types[0] if types else None} | cells, types))

    def branch(self, name: str, types: tuple[str, ...], start: object, end: object, **figures: float | None) -> None:
        if start != end:
            limit = figures["capacity_mw"]
            figures["capacity_mw"] = limit if limit and limit < NO_LIMIT else None
            self._add("branches", name, types, {"from": start, "to": end, **figures})

    def unit(self, name: str, types: tuple[str, ...], bus: object, capacity_mw: float) -> None:
        if capacity_mw >= NO_LIMIT:
            self.note("units", _UNLIMITED, name)
        self._add("units", name, types, {"node": bus, "capacity_mw": capacity_mw if capacity_mw < NO_LIMIT else None})

    def load(self, name: str, bus: object, load_mw: float) -> None:
        if load_mw < 0:
            self.note("units", _INJECTIONS, name)
            self.unit(name, ("injection", NEVER_FAILS), bus, -load_mw)
        elif load_mw > 0:
            self._total_mw += load_mw
            self._add("loads", name, (), {"node": bus, "load_mw": load_mw})

    def spots(self, spots: dict[object, tuple[float, float]]) -> None:
        """Where the buses are drawn. One with no load gets a row for it."""
        loaded = {row.cells["node"] for row in self._rows["loads"]}
        for bus in (bus for bus in spots if bus not in loaded):
            self._add("loads", f"bus {bus}", (), {"node": bus, "load_mw": 0})
        for row in self._rows["loads"]:
            row.cells.update(zip("xy", spots[row.cells["node"]], strict=True))

    def tables(self) -> dict[str, Grid]:
        for row in self._rows["units"]:
            if row.cells["capacity_mw"] is None:
                row.cells["capacity_mw"] = math.ceil(2 * self._total_mw)
        return {title: self._table(title) for title in _HEADINGS}

    def _table(self, title: str) -> Converted:
        rows = self._rows[title]
        headings = [key for key in _HEADINGS[title] if key not in _OPTIONAL or any(row.cells.get(key) for row in rows)]
        cells = [[_tidy(row.cells.get(key)) for key in headings] for row in rows]
        notes = [
            Message(sentence, place=self._name, names=sample(names, 4), count=len(names))
            for (table, sentence), names in self._notes.items()
            if table == title
        ]
        places = [f"{self._name}!{title}", *(f"{self._name}, {row.cells['name']}" for row in rows)]
        return Converted([headings, *cells], self._name, places, notes, [(), *(row.types for row in rows)])


def _tidy(value: object) -> object:
    """Without the last digits, which a change of units leaves and which would keep like capacities apart."""
    return whole_if_exact(float(f"{value:.13g}")) if isinstance(value, float) else value


def by_voltage(kind: str, *voltages_kv: float) -> tuple[str, ...]:
    """The types of a line or a transformer."""
    known = sorted({kv for kv in voltages_kv if kv > 0}, reverse=True)
    own = (f"{kind} {'/'.join(f'{kv:g}' for kv in known)} kV",) if known else ()
    return *own, kind, *(("trafo",) if kind == "transformer" else ()), "branch"
