"""A column of formulas, one for each node, load or state, against one call for all. Each run starts with no memory."""

import csv
from pathlib import Path

from benchmarks.supply import seconds
from xlreli import udfs
from xlreli.formats.grid import Grid, Origin
from xlreli.studies.examples import bundled

NETWORKS = Path(__file__).parents[2] / "shared" / "networks"
GOAL = 10
RUNS = 5


def fresh(rows: list[list[object]]) -> Grid:
    """A host hands over a new copy of the range for every cell."""
    return Grid([list(row) for row in rows], Origin("Data"))


def compare(label: str, rows: list[list[object]], function, keys, whole=None, before=()) -> None:
    def column() -> None:
        for row, key in enumerate(keys):
            function(fresh(rows), *before, Grid([[key]], Origin("Results", row)))

    short = seconds(lambda: (whole or function)(fresh(rows), *before), RUNS)
    long = seconds(column, RUNS)
    print(f"{label}, {len(keys)} cells: {long * 1000:.0f} ms and {short * 1000:.0f} ms, {long / short:.1f} times")


def network(name: str) -> None:
    with (NETWORKS / f"{name}.csv").open(encoding="utf-8") as stream:
        header, *links = csv.reader(stream)
    rows = [header, *([float(cell) for cell in link] for link in links)]
    nodes = sorted({end for link in rows[1:] for end in link[:2]})
    compare(f"RELIABILITY, {name}", rows, udfs.RELIABILITY, nodes, before=(1,))
    rated = [["from", "to", "failure_rate", "repair_h"], *([start, end, 1 - p, 10] for start, end, p in rows[1:])]
    compare(f"NETWORK_INDICES, {name}", rated, udfs.NETWORK_INDICES, nodes, before=(1,))


if __name__ == "__main__":
    print(f"The goal is {GOAL} times or less.")
    for name in ("ieee118", "ieee300"):
        network(name)
    scheme = bundled("rbts2")
    loads = [row[0] for row in udfs.SUPPLY_LOADS(scheme)[1:]]
    compare("SUPPLY_CUTS, RBTS bus 2", scheme, udfs.SUPPLY_CUTS, loads, whole=udfs.SUPPLY_LOADS)
    steps = [[state, state + 1, 1.0] for state in range(199)] + [[state + 1, state, 2.0] for state in range(199)]
    compare("MARKOV_P, a chain", [["from", "to", "rate"], *steps], udfs.MARKOV_P, range(200))
