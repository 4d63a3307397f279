"""A pandapower network as tables of branches, units and loads. Reactances are per unit, on a base of 100 MVA."""

import math
import re

from xlreli.common.grouping import leaders
from xlreli.formats.grid import Grid
from xlreli.formats.pandapower_net import BRANCHES, POWERS, SWITCHED, Net, Record, Tables, key_of
from xlreli.formats.power_case import (
    GENERATOR,
    LEFT_OUT,
    NEVER_FAILS,
    NO_LIMIT,
    NOT_IN_SERVICE,
    SHIFTS,
    PowerCase,
    by_voltage,
)
from xlreli.i18n import N_

_BASE_MVA = 100.0
_UNITS = ("ext_grid", "gen", "sgen")
_WINDINGS = ("hv", "mv", "lv")
_POINT = re.compile(r'"coordinates":\s*\[\s*(-?\d+(?:\.\d+)?(?:e-?\d\d?)?)\s*,\s*(-?\d+(?:\.\d+)?(?:e-?\d\d?)?)\s*\]')
_OPEN = N_("these are open, and no switch is closed after a failure: {names} (rows: {count})")
_BY_OUTPUT = N_("these have no max_p_mw, so their output p_mw is taken as their capacity: {names} (rows: {count})")
_NEVER_FAIL = N_("these never fail, unless the table of types has a row for their kind: {names} (rows: {count})")
_STAR = N_("of these, only the hv winding fails, and the taps are taken as neutral: {names} (rows: {count})")


def power_tables(tables: Tables, name: str) -> dict[str, Grid]:
    return _Grid(tables, name).done().tables()


class _Grid:
    def __init__(self, tables: Tables, name: str) -> None:
        self._tables, self._net, self._made = tables, Net(tables, name), PowerCase(name)
        self._nodes: dict[str, str] = {}  # for each bus, one of those that closed switches join it to
        self._open: set[tuple[str, str, str]] = set()  # the table and index of a branch, and the bus at its open end

    def done(self) -> PowerCase:
        net, made = self._net, self._made
        self._read_switches()
        readers = {"line": self._line, "trafo": self._transformer, "trafo3w": self._star, "impedance": self._impedance}
        readers |= dict.fromkeys(_UNITS, self._unit) | dict.fromkeys(POWERS, self._load)
        for title, records in self._tables.items():
            table = "units" if title in _UNITS else "loads" if title in POWERS else "branches"
            for record in records:
                name = f"{title} {key_of(record.get('index'))}"
                with net.faults:
                    if title not in readers:
                        if title not in ("switch", "shunt") and any(
                            re.search(r"(^|_)bus(_dc)?$", key) for key in record
                        ):
                            made.note("units", LEFT_OUT, name)
                    elif net.is_live(title, record):
                        readers[title](title, record, name)
                    else:
                        made.note(table, NOT_IN_SERVICE, name)
        net.faults.raise_any()
        points = {self._nodes[bus]: _POINT.search(str(record.get("geo"))) for bus, record in net.tables["bus"].items()}
        if all(points.values()):
            made.spots({bus: (float(point[1]), float(point[2])) for bus, point in points.items() if point})
        return made

    def _read_switches(self) -> None:
        net, buses = self._net, list(self._net.tables["bus"])
        at, joined = {bus: position for position, bus in enumerate(buses)}, []
        for record in net.tables["switch"].values():
            with net.faults:
                if (target := SWITCHED.get(str(record.get("et")))) is None:
                    raise net.bad("switch", record, "et")
                bus, element = (
                    net.reference("switch", record, "bus"),
                    net.reference("switch", record, "element", target),
                )
                if not net.flag("switch", record, "closed"):
                    self._open.add((target, element, bus))
                    self._made.note("branches", _OPEN, f"switch {key_of(record['index'])}")
                elif target == "bus" and self._is_live(bus) and self._is_live(element):
                    joined.append((at[bus], at[element]))
        self._nodes = {bus: buses[first] for bus, first in zip(buses, leaders(len(buses), joined), strict=True)}

    def _is_live(self, bus: str) -> bool:
        return self._net.flag("bus", self._net.tables["bus"][bus], "in_service")

    def _kv(self, record: Record, column: str) -> float:
        return self._positive("bus", self._net.tables["bus"][key_of(record[column])], "vn_kv")

    def _positive(self, title: str, record: Record, column: str) -> float:
        if not 1e-9 < (value := self._net.number(title, record, column)) < 1e12:
            raise self._net.bad(title, record, column)
        return value

    def _ends(self, title: str, record: Record) -> list[str | None]:
        """None for one that is open."""
        buses = (key_of(record[column]) for column in BRANCHES[title])
        return [
            self._nodes[bus] if self._is_live(bus) and (title, key_of(record["index"]), bus) not in self._open else None
            for bus in buses
        ]

    def _limit(self, title: str, record: Record, rated_mva: float) -> float:
        number = self._net.number
        return (
            rated_mva
            * number(title, record, "df", 1)
            * (number(title, record, "max_loading_percent", 100) or 100)
            / 100
        )

    def _branch(self, title: str, record: Record, name: str, types: tuple[str, ...], **figures: float | None) -> None:
        start, end = self._ends(title, record)
        count = self._net.number(title, record, "parallel", 1)
        if start is not None and end is not None:
            own = (str(record["std_type"]),) if "std_type" in record else ()
            self._made.branch(name, (*own, *types), start, end, parallel=None if count == 1 else count, **figures)

    def _line(self, title: str, record: Record, name: str) -> None:
        number, kv = self._net.number, self._kv(record, "from_bus")
        length = number(title, record, "length_km")
        reactance = number(title, record, "x_ohm_per_km") * length * _BASE_MVA / kv**2
        current = number(title, record, "max_i_ka", 0) if record.get("max_i_ka") != math.inf else 0
        limit = (
            self._limit(title, record, math.sqrt(3) * kv * current) if current < 99_999 else None
        )  # pandapower's none
        self._branch(
            title, record, name, by_voltage("line", kv), reactance=reactance, capacity_mw=limit, length_km=length
        )

    def _reactance(self, title: str, record: Record, side: str, rated_mva: float) -> float:
        whole, real = (self._net.number(title, record, f"{part}{side}_percent") / 100 for part in ("vk", "vkr"))
        if not abs(real) <= abs(whole) < 1e9:
            raise self._net.bad(title, record, f"vkr{side}_percent")
        return math.copysign(math.sqrt(whole**2 - real**2), whole) * _BASE_MVA / rated_mva

    def _transformer(self, title: str, record: Record, name: str) -> None:
        number, rated = self._net.number, self._positive(title, record, "sn_mva")
        buses = {side: self._kv(record, f"{side}_bus") for side in ("hv", "lv")}
        ratios = {side: self._positive(title, record, f"vn_{side}_kv") / kv for side, kv in buses.items()}
        neutral = number(title, record, "tap_neutral", 0)
        steps = number(title, record, "tap_pos", neutral) - neutral
        if record.get("tap_side") in ratios and record.get("tap_changer_type") != "Ideal":
            ratios[str(record["tap_side"])] *= 1 + steps * number(title, record, "tap_step_percent", 0) / 100
        # The shift of a vector group is the same on every route, so it moves no power.
        if number(title, record, "shift_degree", 0) % 30 or steps * number(title, record, "tap_step_degree", 0):
            self._made.note("branches", SHIFTS, name)
        # The impedance is referred to the low side, and then multiplied by the ratio hv / lv.
        reactance = self._reactance(title, record, "", rated) * ratios["hv"] * ratios["lv"]
        types = by_voltage("transformer", *buses.values())
        self._branch(title, record, name, types, reactance=reactance, capacity_mw=self._limit(title, record, rated))

    def _star(self, title: str, record: Record, name: str) -> None:
        """vk_hv is measured from hv to mv, vk_mv from mv to lv, and vk_lv from lv to hv."""
        rated = [self._positive(title, record, f"sn_{side}_mva") for side in _WINDINGS]
        pairs = [
            self._reactance(title, record, f"_{side}", min(rated[at], rated[(at + 1) % 3]))
            for at, side in enumerate(_WINDINGS)
        ]
        own = (str(record["std_type"]),) if "std_type" in record else ()
        failing = (*own, *by_voltage("transformer", *(self._kv(record, f"{side}_bus") for side in _WINDINGS)))
        self._made.note("branches", _STAR, name)
        for at, (side, end) in enumerate(zip(_WINDINGS, self._ends(title, record), strict=True)):
            reactance = (pairs[at] + pairs[at - 1] - pairs[at - 2]) / 2 or 1e-6 * max(pairs)
            types, limit = ("winding", NEVER_FAILS) if at else failing, self._limit(title, record, rated[at])
            if end is not None:
                self._made.branch(f"{name} {side}", types, end, name, reactance=reactance, capacity_mw=limit)

    def _impedance(self, title: str, record: Record, name: str) -> None:
        reactance = self._net.number(title, record, "xft_pu") * _BASE_MVA / self._positive(title, record, "sn_mva")
        self._made.note("branches", _NEVER_FAIL, name)
        self._branch(title, record, name, (title, NEVER_FAILS), reactance=reactance, capacity_mw=None)

    def _unit(self, title: str, record: Record, name: str) -> None:
        number, bus = self._net.number, self._nodes[key_of(record["bus"])]
        most = NO_LIMIT if record.get("max_p_mw") == math.inf else number(title, record, "max_p_mw", NO_LIMIT)
        types: tuple[str, ...] = (str(record["type"]),) if "type" in record else ()
        if most < NO_LIMIT:
            types += (*GENERATOR[:1], title, *GENERATOR[1:]) if title == "gen" else (title, *GENERATOR)
        elif title == "ext_grid" or ("max_p_mw" in record and title == "gen") or record.get("slack") == 1:
            types += (title, NEVER_FAILS) if title == "ext_grid" else GENERATOR
            if title == "ext_grid":
                self._made.note("units", _NEVER_FAIL, name)
        else:  # an sgen is often wind or solar, so it takes no generator's rates unasked
            most = number(title, record, "p_mw") * number(title, record, "scaling", 1)
            types += GENERATOR if title == "gen" else (title,)
            self._made.note("units", _BY_OUTPUT, name)
        if most < 0:
            self._made.load(name, bus, -most)
        else:
            self._made.unit(name, types, bus, most)

    def _load(self, title: str, record: Record, name: str) -> None:
        power = sum(self._net.number(title, record, column) for column in POWERS[title])
        self._made.load(name, self._nodes[key_of(record["bus"])], power * self._net.number(title, record, "scaling", 1))
