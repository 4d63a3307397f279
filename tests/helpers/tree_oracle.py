"""Random fault trees with every feature, what enumeration says of them, and what SCRAM does."""

import math
import shutil
import subprocess
from fractions import Fraction
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import mpmath

from tests.helpers.support import require

COLUMNS = [
    *("name", "kind", "inputs", "probability", "failure_rate", "repair_h"),
    *("test_interval_h", "first_test_h", "mission_h", "ccf_group", "beta"),
]
GATES = ("AND", "OR", "AND", "OR", "vote", "XOR", "NAND", "NOR", "NOT", "INHIBIT")
COHERENT = ("AND", "OR", "AND", "OR", "vote", "INHIBIT")


def table_of(rows):
    return [COLUMNS, *([row.get(column) for column in COLUMNS] for row in rows)]


def random_figures(rng):
    rate, repair = rng.choice([0.002, 0.3, 1.7]), rng.choice([4, 300])
    return rng.choice(
        [
            {"probability": rng.choice([1e-6, 0.03, 0.4, 0.999])},
            {"failure_rate": rate},
            {"failure_rate": rate, "mission_h": 24},
            {"failure_rate": rate, "repair_h": repair},
            {"failure_rate": rate, "repair_h": repair, "mission_h": 100},
            {"failure_rate": rate, "repair_h": repair, "test_interval_h": 4380},
            {"failure_rate": rate, "test_interval_h": 730, "first_test_h": rng.choice([0, 365])},
        ]
    )


def random_rows(rng, events, kinds=GATES, sharing=0.5):
    """Each gate comes after its inputs, so the top is last."""
    rows = [{"name": f"e{n}", "kind": "EVENT", **random_figures(rng)} for n in range(events)]
    for start in range(0, events - 2, 5):
        if rng.random() < 0.6:
            alike = {**random_figures(rng), "ccf_group": f"group{start}", "beta": rng.choice([0.05, 0.5])}
            for n in range(start, start + rng.choice([2, 3])):
                rows[n] = {"name": f"e{n}", "kind": "EVENT", **alike}
    rows += [{"name": f"h{n}", "kind": "HOUSE", "probability": rng.choice([0, 1])} for n in range(rng.choice([0, 1]))]
    unused = rng.sample([row["name"] for row in rows], len(rows))
    while len(unused) > 1:
        kind = rng.choice(kinds)
        inputs = [unused.pop(0) for _ in range(1 if kind == "NOT" else min(len(unused), rng.choice([2, 2, 3])))]
        while kind != "NOT" and rng.random() < sharing:
            inputs = list(dict.fromkeys([*inputs, rng.choice(rows)["name"]]))
        kind = f"{rng.randint(1, len(inputs))} of {len(inputs)}" if kind == "vote" else kind
        rows.append({"name": f"g{len(rows)}", "kind": kind, "inputs": "; ".join(inputs)})
        unused.append(rows[-1]["name"])
    return rows


def probability(row, t):
    """By the textbook formulas, in 60 digits."""
    if "probability" in row:
        return Fraction(row["probability"])
    with mpmath.workdps(60):
        rate, repair, t = mpmath.mpf(row["failure_rate"]) / 8760, row.get("repair_h"), row.get("mission_h", t)
        if "first_test_h" in row:
            tests = range(row["first_test_h"], math.ceil(t), row["test_interval_h"])
            q = 1 - mpmath.exp(-rate * (t - max(tests, default=0)))
        elif interval := row.get("test_interval_h"):
            found = 1 - mpmath.exp(-rate * interval)
            q = 1 - found / (rate * interval) + found * repair / interval
        else:
            both = rate + (1 / mpmath.mpf(repair) if repair else 0)
            q = rate / both * (1 - mpmath.exp(-both * t))
        return Fraction(str(q))


def causes(rows, t):
    """The independent events, with their probabilities."""
    found = {}
    for row in (row for row in rows if row["kind"] == "EVENT"):
        beta = Fraction(row.get("beta", 0))
        found[row["name"]] = (1 - beta) * probability(row, t)
        if beta:
            found[f"{row['ccf_group']} (CCF)"] = beta * probability(row, t)
    return found


def occurs(rows, happened):
    true = set()
    for row in rows:
        inputs = row["inputs"].split("; ") if "inputs" in row else []
        count, kind = len(true.intersection(inputs)), row["kind"]
        by_kind = {
            "EVENT": row["name"] in happened or f"{row.get('ccf_group')} (CCF)" in happened,
            "HOUSE": row.get("probability") == 1,
            **dict.fromkeys(("AND", "INHIBIT"), count == len(inputs)),
            **dict.fromkeys(("NOT", "NOR"), count == 0),
            "OR": count > 0,
            "NAND": count < len(inputs),
            "XOR": count % 2 == 1,
        }
        if by_kind[kind] if kind in by_kind else count >= int(kind.split()[0]):
            true.add(row["name"])
    return rows[-1]["name"] in true


def failing_states(rows, names):
    states = ({name for name, on in zip(names, ons, strict=True) if on} for ons in product((0, 1), repeat=len(names)))
    return [state for state in states if occurs(rows, state)]


def total(states, chances):
    return sum(math.prod(q if name in state else 1 - q for name, q in chances.items()) for state in states)


def scram(*arguments):
    """Its report. It checks each file against its schema first, and exits with 1 if one does not pass."""
    require(shutil.which("scram"), "SCRAM")
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr.decode()
    return ElementTree.fromstring(done.stdout)


def scram_example(name):
    path = Path("/usr/share/scram/input") / name
    require(path.exists(), "SCRAM's examples")
    return path
