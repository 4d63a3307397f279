"""A pandapower network as the table of a supply scheme."""

import re
from collections import Counter

from xlreli.errors import InputError, Message, sample
from xlreli.formats.grid import Converted
from xlreli.formats.pandapower_net import BRANCHES, INDEXED, POWERS, SWITCHED, Net, Record, Tables, key_of

_HEADINGS = ("name", "kind", "type", "from", "to", "normally_open", "length_km", "parallel", "customers", "load_mw")
_KINDS = {"line": "line", "trafo": "transformer", "trafo3w": "transformer"}
# A name that could be taken for a made-up one, a number, a date or a remark gives way to the table and index.
_USABLE = re.compile(rf"(?!(?:{'|'.join(INDEXED)}) -?\d+(?: \w+_bus)?$)[^\W\d_][^\x00-\x1f:]{{1,99}}")
# Columns that pandapower's users add for studies of reliability.
_OF_RELIABILITY = re.compile(
    r"fail|fault_rate|lambda|repair|mtt[rf]|mtbf|outage|maintenance|cust|consumer|client|price|voll|operate|switch_h|"
    r"switching|remote|stuck|capacity_mw",
    re.IGNORECASE,
)


def scheme_of(tables: Tables, name: str) -> Converted:
    return _Conversion(tables, name).grid()


def _spelling(record: Record) -> str:
    return " ".join(str(record.get("name", "")).split())


class _Conversion(Net):
    def __init__(self, tables: Tables, name: str) -> None:
        super().__init__(tables, name)
        self.others = {title: records for title, records in tables.items() if title not in INDEXED}
        self.uses = Counter(_spelling(each).casefold() for title in INDEXED[1:] for each in tables.get(title, ()))
        self.rows: list[list[object]] = [list(_HEADINGS)]
        self.places = [name]
        self.has_customers = any("customers" in each for title in POWERS for each in tables.get(title, ()))
        self.idle: dict[str, list[str]] = {}
        self.ends: dict[tuple[str, str, str], str] = {}  # the node beyond the switches at a branch's end

    def grid(self) -> Converted:
        for title in ("ext_grid", "switch", *BRANCHES, *POWERS):  # switches first: they move the ends of branches
            add = {"ext_grid": self.source, "switch": self.switch}.get(title)
            for record in self.tables[title].values():
                with self.faults:
                    if not (add or (self.load if title in POWERS else self.branch))(title, record):
                        self.idle.setdefault(title, []).append(key_of(record["index"]))
        self.faults.raise_any()
        if not any(row[1] == "source" for row in self.rows):
            raise InputError("the network has no ext_grid in service; add one at each point of supply", place=self.name)
        return Converted(self.rows, self.name, self.places, self.notes())

    def notes(self) -> list[Message]:
        notes = []
        for title, records in self.others.items():
            attached = [each for each in records if any(re.search(r"(^|_)bus(_dc)?$", column) for column in each)]
            if attached or (records and title == "protection"):
                notes.append(
                    Message(
                        "the table {table} is left out, so it neither supplies, draws nor switches anything "
                        "(rows: {count})",
                        place=self.name,
                        table=title,
                        count=len(records),
                    )
                )
        notes += [
            Message("each {table} is taken as a link that never fails", place=self.name, table=title)
            for title in BRANCHES
            if title not in _KINDS and self.tables[title]
        ]
        for title in INDEXED:
            columns = {column: None for each in self.tables[title].values() for column in each}
            notes += [
                Message(
                    "the column {column} of {table} is not used; run xlreli convert, and type its figures there",
                    place=self.name,
                    column=column,
                    table=title,
                )
                for column in columns
                if _OF_RELIABILITY.search(column) and not (column == "customers" and title in POWERS)
            ]
        return notes + [
            Message(
                "these rows of {table} are not in service, and are left out: {names} (rows: {count})",
                place=self.name,
                table=title,
                names=sample(indices),
                count=len(indices),
            )
            for title, indices in self.idle.items()
        ]

    def add(self, title: str, record: Record, kind: str, start: str, end: str | None = None, **more: object) -> None:
        name = _spelling(record)
        if self.uses[name.casefold()] > 1 or not _USABLE.fullmatch(name):
            name = f"{title} {key_of(record['index'])}"
        row = {"name": name, "kind": kind, "from": start, "to": end} | more
        self.rows.append([row.get(heading) for heading in _HEADINGS])
        self.places.append(self.place(title, record))

    def source(self, title: str, record: Record) -> bool:
        if is_live := self.is_live(title, record):
            self.add(title, record, "source", f"bus {key_of(record['bus'])}")
        return is_live

    def load(self, title: str, record: Record) -> bool:
        if is_live := self.is_live(title, record):
            power = sum(self.number(title, record, column) for column in POWERS[title])
            power *= self.number(title, record, "scaling", 1)
            customers = record.get("customers", None if self.has_customers else 1)
            self.add(title, record, "load", f"bus {key_of(record['bus'])}", customers=customers, load_mw=power)
        return is_live

    def switch(self, title: str, record: Record) -> bool:
        target = SWITCHED.get(str(record.get("et")))
        if target is None:
            raise self.bad(title, record, "et")
        bus, element = self.reference(title, record, "bus"), self.reference(title, record, "element", target)
        other = self.tables[target][element]
        is_other_live = self.flag("bus", other, "in_service") if target == "bus" else self.is_live(target, other)
        if not (is_other_live and self.is_live(title, record)):
            return False
        start, end = f"bus {bus}", f"bus {element}"
        if target != "bus":
            if bus not in (key_of(other[column]) for column in BRANCHES[target]):
                raise self.bad(title, record, "bus")
            start = self.ends.get((target, element, bus), start)
            end = self.ends[target, element, bus] = f"switch {key_of(record['index'])}"
        kind = "breaker" if record.get("type") == "CB" else "disconnector"
        tie = None if self.flag(title, record, "closed") else "manual"
        self.add(title, record, kind, start, end, type=kind, normally_open=tie)
        return True

    def branch(self, title: str, record: Record) -> bool:
        if not self.is_live(title, record):
            return False
        index = key_of(record["index"])
        buses = {column: key_of(record[column]) for column in BRANCHES[title]}
        ends = {
            column: self.ends.get((title, index, bus), f"bus {bus}")
            for column, bus in buses.items()
            if self.flag("bus", self.tables["bus"][bus], "in_service")
        }
        (_, start), *rest = ends.items()
        end = rest[0][1] if len(rest) == 1 else f"{title} {index}"
        count = self.number(title, record, "parallel", 1)
        figures = {
            "type": record.get("std_type", _KINDS[title]) if title in _KINDS else None,
            "length_km": self.number(title, record, "length_km") if title == "line" else None,
            "parallel": None if count == 1 else count,
        }
        self.add(title, record, _KINDS.get(title, "line"), start, end, **figures)
        for column, node in rest if len(rest) > 1 else ():  # windings that never fail, from the star point
            self.add(title, record, "line", end, node, name=f"{title} {index} {column}")
        return True
