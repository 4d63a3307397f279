"""Small inputs that the catalogue's examples and the demonstration share."""

from typing import NamedTuple

# The network of Bevz and Shcheniavska's worked example (Vinnytsia National Technical University).
FIVE_NODES: list[list[object]] = [
    ["name", "from", "to", "p"],
    ["P1", 1, 2, 0.8],
    ["P2", 2, 3, 0.9],
    ["P3", 3, 4, 0.7],
    ["P4", 4, 5, 0.5],
    ["P5", 1, 5, 0.6],
    ["P6", 1, 3, 0.7],
    ["P7", 1, 4, 0.8],
    ["P8", 3, 5, 0.9],
    ["P9", 2, 4, 0],
    ["P10", 2, 5, 0],
]

BRIDGE: list[list[object]] = [
    ["name", "from", "to", "p"],
    ["a", 1, 2, 0.9],
    ["b", 1, 3, 0.9],
    ["c", 2, 3, 0.9],
    ["d", 2, 4, 0.9],
    ["e", 3, 4, 0.9],
]

THREE_LOADS: list[list[object]] = [
    ["name", "from", "to", "p"],
    ["L1", "Source", "A", 0.95],
    ["L2", "Source", "B", 0.9],
    ["L3", "Source", "C", 0.85],
    ["L4", "A", "B", 0.8],
    ["L5", "A", "C", 0.7],
    ["L6", "B", "C", 0.75],
]

# Rates per year, illustrative: a repair takes 12 h, and a planned one 24 h.
SUBSTATION_STATES: list[list[object]] = [
    ["name", "from", "to", "rate"],
    ["λ", "working", "failed", 0.5],
    ["μ", "failed", "working", 730],
    ["λp", "working", "planned repair", 1],
    ["μp", "planned repair", "working", 365],
]


class Bundled(NamedTuple):
    """A further table of an example, and the English name of its sheet."""

    name: str
    title: str


def bundled(name: str) -> list[list[object]]:
    """A table of the package's data folder, as a spreadsheet would pass it."""
    import csv
    from importlib.resources import files

    from xlreli.tables.values import as_number

    lines = files("xlreli").joinpath("data", f"{name}.csv").read_text("utf-8").splitlines()
    return [[text or None if as_number(text) is None else float(text) for text in row] for row in csv.reader(lines)]
