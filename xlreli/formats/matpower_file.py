"""A MATPOWER case as tables of branches, units and loads."""

import math
import re
from collections.abc import Iterator

from xlreli.errors import Faults, InputError
from xlreli.formats.matpower_text import COLUMNS, Case, parse_case
from xlreli.formats.power_case import GENERATOR, LEFT_OUT, NOT_IN_SERVICE, SHIFTS, PowerCase, by_voltage
from xlreli.formats.workbooks import Workbook
from xlreli.i18n import N_

_MARK = re.compile(rb"^[ \t]*(?:function[ \t]+(?:mpc|\[baseMVA)\b|\w+\.bus[ \t]*=[ \t]*\[)", re.MULTILINE)
_ISOLATED = 4  # a type of bus
_SHUNTS = N_("the power that the shunts of these draw is left out: {names} (rows: {count})")
_DISPATCHABLE = N_("these are dispatchable loads, and count as loads of their full size: {names} (rows: {count})")


def is_matpower(content: bytes) -> bool:
    return _MARK.search(content[:100_000].removeprefix(b"\xef\xbb\xbf")) is not None


def read_matpower(content: bytes, name: str) -> Workbook:
    # Only comments and names can be other than ASCII.
    case = parse_case(content.decode("utf-16" if content[:2] == b"\xff\xfe" else "utf-8-sig", "replace"), name)
    if missing := [title for title in ("bus", "gen", "branch") if title not in case.matrices]:
        raise InputError(
            "this is not a MATPOWER case, since it has no matrix {what}; save the case with savecase",
            place=name,
            what=f"mpc.{missing[0]}",
        )
    tables = _Conversion(case, name).done().tables()
    return Workbook({name: tables["branches"]}, {}, {}, lambda: tables)


class _Row:
    def __init__(self, title: str, number: int, cells: list[float], file: str) -> None:
        self.index, self.name = number - 1, f"{title} {number}"
        self._cells, self._file = dict(zip(COLUMNS[title], cells, strict=True)), file

    def __getitem__(self, column: str) -> float:
        value = self._cells[column]
        if math.isnan(value) or (math.isinf(value) and column not in ("PMAX", "PMIN", "RATE_A")):
            raise self.bad(column)
        return value

    def optional(self, column: str) -> float:
        return self._cells[column] if math.isfinite(self._cells[column]) else 0.0

    def bad(self, column: str) -> InputError:
        place = f"{self._file}, {self.name}"
        return InputError("{what} is missing or wrong; correct it in the case", place=place, what=column)


class _Conversion:
    def __init__(self, case: Case, name: str) -> None:
        self._case, self._name, self._made = case, name, PowerCase(name)
        self._buses: dict[float, _Row] = {}

    def done(self) -> PowerCase:
        faults = Faults()
        for title, add in (
            ("bus", self._bus),
            ("gen", self._unit),
            ("branch", self._branch),
            ("dcline", self._dc_line),
        ):
            for row in self._rows(title):
                with faults:
                    add(row)
        faults.raise_any()
        return self._made

    def _rows(self, title: str) -> Iterator[_Row]:
        return (
            _Row(title, number, cells, self._name) for number, cells in enumerate(self._case.matrices.get(title, ()), 1)
        )

    def _is_live(self, row: _Row, table: str, status: str, *ends: str) -> bool:
        for end in ends:
            if row[end] not in self._buses:
                raise row.bad(end)
        is_live = row[status] > 0 and all(self._buses[row[end]]["BUS_TYPE"] != _ISOLATED for end in ends)
        if not is_live:
            self._made.note(table, NOT_IN_SERVICE, row.name)
        return is_live

    def _bus(self, row: _Row) -> None:
        number = row["BUS_I"]
        if not number.is_integer() or self._buses.setdefault(number, row) is not row:
            raise row.bad("BUS_I")
        name = f"bus {number:.0f}"
        if row["BUS_TYPE"] == _ISOLATED:
            self._made.note("loads", NOT_IN_SERVICE, name)
            return
        self._made.load(name, number, row["PD"])
        if row.optional("GS"):
            self._made.note("loads", _SHUNTS, name)

    def _unit(self, row: _Row) -> None:
        if not self._is_live(row, "units", "GEN_STATUS", "GEN_BUS"):
            return
        if row["PMAX"] <= 0 and row.optional("PMIN") < 0:
            self._made.note("loads", _DISPATCHABLE, row.name)
            self._made.load(row.name, row["GEN_BUS"], -row["PMIN"])
            return
        count = len(self._case.matrices["gen"])
        lists = (self._case.lists.get(title, []) for title in ("genfuel", "gentype"))
        own = [each[row.index] for each in lists if len(each) == count and each[row.index] not in ("", "UN", "unknown")]
        self._made.unit(row.name, (*own, *GENERATOR), row["GEN_BUS"], row["PMAX"])

    def _branch(self, row: _Row) -> None:
        if not self._is_live(row, "branches", "BR_STATUS", "F_BUS", "T_BUS"):
            return
        ends = row["F_BUS"], row["T_BUS"]
        voltages = {self._buses[end].optional("BASE_KV") for end in ends}
        types = by_voltage("transformer" if row["TAP"] or len(voltages) > 1 else "line", *voltages)
        self._made.branch(
            row.name, types, *ends, reactance=row["BR_X"], tap=row["TAP"] or None, capacity_mw=row["RATE_A"]
        )
        if row["SHIFT"]:
            self._made.note("branches", SHIFTS, row.name)

    def _dc_line(self, row: _Row) -> None:
        if row["BR_STATUS"] > 0:
            self._made.note("branches", LEFT_OUT, row.name)
