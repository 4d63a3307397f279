"""The tables of a pandapower network by their indices, with each figure checked as it is taken."""

from xlreli.errors import Faults, InputError

Record = dict[str, str | float]
Tables = dict[str, list[Record]]

BRANCHES = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
    "tcsc": ("from_bus", "to_bus"),
}
SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w", "b": "bus"}
POWERS = {"load": ("p_mw",), "asymmetric_load": ("p_a_mw", "p_b_mw", "p_c_mw")}
INDEXED = ("bus", "ext_grid", "switch", *BRANCHES, *POWERS)


def key_of(value: object) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


class Net:
    def __init__(self, tables: Tables, name: str) -> None:
        self.name, self.faults = name, Faults()
        self.tables: dict[str, dict[str, Record]] = {title: {} for title in INDEXED}
        for title, indexed in self.tables.items():
            for record in tables.get(title, ()):
                if "index" not in record or indexed.setdefault(key_of(record["index"]), record) is not record:
                    self.faults.note("the index is missing or used twice; correct it", place=self.place(title, record))

    def place(self, title: str, record: Record) -> str:
        return f"{self.name}, {title} {key_of(record.get('index', ''))}"

    def bad(self, title: str, record: Record, column: str) -> InputError:
        return InputError(
            "{what} is missing or wrong; correct it in pandapower", place=self.place(title, record), what=column
        )

    def number(self, title: str, record: Record, column: str, default: float | None = None) -> float:
        value = record.get(column, default)
        if not isinstance(value, int | float) or not abs(value) < 1e300:
            raise self.bad(title, record, column)
        return value

    def flag(self, title: str, record: Record, column: str) -> bool:
        word = key_of(record.get(column, True)).casefold()
        if word not in ("true", "false", "1", "0"):
            raise self.bad(title, record, column)
        return word in ("true", "1")

    def reference(self, title: str, record: Record, column: str, target: str = "bus") -> str:
        if (key := key_of(record.get(column))) not in self.tables[target]:
            raise self.bad(title, record, column)
        return key

    def is_live(self, title: str, record: Record) -> bool:
        buses = [self.reference(title, record, column) for column in BRANCHES.get(title, ("bus",))]
        live = [self.flag("bus", self.tables["bus"][bus], "in_service") for bus in buses]
        # Two windings of three still work.
        return self.flag(title, record, "in_service") and sum(live) >= min(2, len(live))
