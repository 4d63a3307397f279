"""Ten devices among 200 candidates on pandapower's mv_oberrhein, against a greedy search over whole analyses.

The greedy search gets the scheme already read, and pays only for one analysis for each candidate at each step.
"""

import tempfile
import time
import warnings
from pathlib import Path

from xlreli.common import memory
from xlreli.formats.grid import Grid
from xlreli.studies.sources import read_table
from xlreli.supply.analysis import Analysis
from xlreli.supply.model import Scheme
from xlreli.supply.topology import Topology
from xlreli.tables.readers.scheme import read_scheme
from xlreli.udfs import SUPPLY_UPGRADES

TYPES = [["type", "failure_rate", "switch_h", "repair_h"], ["line", 0.03, 1, 8], ["transformer", 0.01, 1, 50]]
DEVICES, CANDIDATES = 10, 200
RECLOSER, REMOTE = {"kind": "recloser"}, {"operate_h": 0.05}

Candidates = list[tuple[int, dict]]  # an element, and what changes


def oberrhein() -> Grid:
    import pandapower
    import pandapower.networks

    with tempfile.TemporaryDirectory() as folder:
        pandapower.to_json(pandapower.networks.mv_oberrhein(), path := str(Path(folder, "oberrhein.json")))
        return read_table(path)


def candidates(scheme: Scheme, are_mixed: bool) -> Candidates:
    """Reclosers at closed disconnectors. The mixed set has remote control too, also of the ties between feeders."""
    closed = [at for at, each in enumerate(scheme.elements) if each.kind == "disconnector" and not each.normally_open]
    ties = [at for at, each in enumerate(scheme.elements) if each.normally_open and are_mixed]
    count = CANDIDATES - len(ties)
    spread = [closed[number * len(closed) // count] for number in range(count)]
    changes = [REMOTE if are_mixed and number % 2 else RECLOSER for number in range(count)]
    return [*zip(spread, changes, strict=True), *((tie, REMOTE) for tie in ties)]


def greedy(scheme: Scheme, left: Candidates) -> float:
    def saidi(elements: tuple) -> float:
        return Analysis(Topology(Scheme(scheme.nodes, elements)), 1, True).indices["SAIDI"]

    def changed(elements: tuple, at: int, change: dict) -> tuple:
        return (*elements[:at], elements[at]._replace(**change), *elements[at + 1 :])

    elements, left = scheme.elements, list(left)
    for _device in range(DEVICES):
        best = min(left, key=lambda candidate: saidi(changed(elements, *candidate)))
        elements = changed(elements, *best)
        left.remove(best)
    return saidi(elements)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    grid = oberrhein()
    scheme = read_scheme(grid, Grid(TYPES), True).scheme
    for label, are_mixed in (("reclosers", False), ("reclosers and remote switches", True)):
        own = candidates(scheme, are_mixed)
        options = [["option", "cost", "name", "kind", "operate_h"]]
        for number, (at, change) in enumerate(own):
            options.append([f"O{number}", 1, scheme.elements[at].name, change.get("kind"), change.get("operate_h")])
        memory.forget()
        start = time.process_time()
        ours = SUPPLY_UPGRADES(grid, options, DEVICES, "SAIDI", True, TYPES)[-1]
        middle = time.process_time()
        theirs = greedy(scheme, own)
        short, long = middle - start, time.process_time() - middle
        print(
            f"{label}: {short:.2f} s for SAIDI {ours[2]:.6f} ({ours[5]}); greedy {long:.1f} s for {theirs:.6f}; "
            f"{long / short:.0f} times as fast (goal: 20)"
        )
