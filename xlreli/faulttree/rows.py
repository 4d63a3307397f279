"""A plant as the rows of the table that gives it."""

from collections.abc import Iterable, Mapping

from xlreli.faulttree.laws import Whole, figures_of
from xlreli.faulttree.model import Gate
from xlreli.faulttree.plant import Plant

TEXT_COLUMNS = ("name", "kind", "inputs", "ccf_group", "description")
_ALWAYS = ("name", "kind", "inputs", "probability")
_FURTHER = (
    *("failure_rate", "repair_h", "test_interval_h", "first_test_h", "mission_h"),
    *("ccf_group", "beta", "description"),
)

Row = dict[str, str | float]


def kind_of(gate: Gate) -> str:
    return f"{gate.k} of {len(gate.inputs)}" if gate.kind == "ATLEAST" else gate.kind


def gate_row(name: str, gate: Gate) -> Row:
    if gate.inputs:
        return {"name": name, "kind": kind_of(gate), "inputs": "; ".join(gate.inputs)}
    return {"name": name, "kind": "HOUSE", "probability": float(gate.kind == "TRUE")}


def event_row(name: str, law: Whole) -> Row:
    return {"name": name, "kind": "EVENT", **figures_of(law)}


def rows_of(plant: Plant, descriptions: Mapping[str, str]) -> dict[str, Row]:
    rows = {name: gate_row(name, gate) for name, gate in plant.gates.items()}
    rows |= {name: event_row(name, law) for name, law in plant.laws.items()}
    for name, group in plant.groups.items():
        for member in group.members:
            rows[member] |= {"ccf_group": name, "beta": group.beta}
    for name, text in descriptions.items():
        rows[name]["description"] = text
    return rows


def columns_of(rows: Iterable[Row]) -> list[str]:
    used = {column for row in rows for column in row}
    return [*_ALWAYS, *(column for column in _FURTHER if column in used)]
