"""A plant as the rows of the table that gives it."""

from collections.abc import Mapping

from xlreli.faulttree.laws import figures_of
from xlreli.faulttree.model import Gate
from xlreli.faulttree.plant import Plant

TEXT_COLUMNS = ("name", "kind", "inputs", "ccf_group")
_ALWAYS = ("name", "kind", "inputs", "probability")
_FURTHER = ("failure_rate", "repair_h", "test_interval_h", "first_test_h", "mission_h", "ccf_group", "beta")

Row = dict[str, str | float]


def kind_of(gate: Gate) -> str:
    return f"{gate.k} of {len(gate.inputs)}" if gate.kind == "ATLEAST" else gate.kind


def rows_of(plant: Plant) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for name, gate in plant.gates.items():
        if gate.inputs:
            rows[name] = {"name": name, "kind": kind_of(gate), "inputs": "; ".join(gate.inputs)}
        else:
            rows[name] = {"name": name, "kind": "HOUSE", "probability": float(gate.kind == "TRUE")}
    for name, law in plant.laws.items():
        rows[name] = {"name": name, "kind": "EVENT", **figures_of(law)}
    for name, group in plant.groups.items():
        for member in group.members:
            rows[member] |= {"ccf_group": name, "beta": group.beta}
    return rows


def columns_of(rows: Mapping[str, Row]) -> list[str]:
    used = {column for row in rows.values() for column in row}
    return [*_ALWAYS, *(column for column in _FURTHER if column in used)]
