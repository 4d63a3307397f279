"""Random options for random schemes, and the best plans by typing every subset into the scheme's table."""

import random
import warnings
from itertools import combinations

from tests.helpers.feeder_oracle import ISOLATING, PROTECTIVE, as_table, random_feeder
from xlreli.errors import InputError
from xlreli.udfs import SUPPLY_INDICES

INDICES = ("SAIFI", "SAIDI", "ENS", "COST")


def radial_feeders(seed):
    """Tied feeders with nothing unusual, some of whose switches stand on the rows of their lines."""
    rng = random.Random(seed)
    rows, nodes = [{"name": "G", "kind": "source", "from": "bus"}], []
    for feeder in "abc"[: rng.randint(1, 3)]:
        rows.append({"name": f"Q{feeder}", "kind": rng.choice(["breaker", "recloser"]), "from": "bus", "to": feeder})
        own = [feeder]
        for number in range(rng.randint(3, 5)):
            start, end = rng.choice(own[-2:]), f"{feeder}{number}"
            line = {"name": f"L{end}", "kind": "line", "from": start, "to": end, "length_km": rng.choice([1, 2.5])}
            line |= {"failure_rate": rng.choice([0.1, 0.25]), "switch_h": rng.choice([0.5, 1]), "repair_h": 6}
            line |= rng.choice([{}, {"temporary_failure_rate": 0.4}, {"maintenance_rate": 0.2, "maintenance_h": 5}])
            if (chance := rng.random()) < 0.5:
                device = {"name": f"D{end}", "kind": rng.choice(["disconnector"] * 4 + ["fuse"]), "from": start}
                device |= {"failure_rate": 0.02, "switch_h": 1, "repair_h": 3} if rng.random() < 0.3 else {}
                rows.append(device | {"to": f"{end}'"})
                line["from"] = f"{end}'"
            elif chance < 0.7:
                line["from_switch"] = "disconnector"
            load = {"customers": rng.randint(1, 200), "load_mw": rng.choice([0.2, 1]), "price": rng.choice([5, 20])}
            rows += [line, {"name": f"P{end}", "kind": "load", "from": end, "price_mw": 2, **load}]
            own.append(end)
        nodes += own[1:]
    for number in range(rng.randint(0, 2)):
        start, end = rng.sample(nodes, 2)
        rows.append({"name": f"T{number}", "kind": "disconnector", "from": start, "to": end, "normally_open": "manual"})
    return rows


def random_scheme(seed):
    """One that can be calculated as it stands."""
    for attempt in range(seed, seed + 10**9, 10**6):
        rows = radial_feeders(attempt) if seed % 3 == 0 else random_feeder(attempt, mishaps=seed % 3 == 2)
        for row in (row for row in rows if row.get("failure_rate") or row.get("temporary_failure_rate")):
            row["switch_h"] = row["switch_h"] or 1  # or no option could add a manual tie
        if indices(rows):
            return rows


def _change(rng, rows, number, is_plain):
    row = rng.choice([row for row in rows if row["kind"] != "bus" and (row["kind"] != "load" or rng.random() < 0.2)])
    nodes = sorted({row["from"] for row in rows if row["kind"] in ("load", "line")})
    start, end = rng.sample(nodes, 2) if len(nodes) > 1 else (nodes[0], rows[0]["from"])
    tie = {"name": f"N{number}", "kind": "switch", "from": start, "to": end, "normally_open": "manual"}
    ways = [tie | rng.choice([{}, {"operate_h": 0.05}, {"operate_h": 2}, {"normally_open": "auto"}])]
    if row.get("failure_rate"):
        ways += [{"failure_rate": rng.choice([0, 0.03])}, {"repair_h": 2.25}]
    if row["kind"] == "line":
        ways += [{rng.choice(["from_switch", "to_switch"]): rng.choice(["disconnector", "recloser", "fuse"])}] * 3
    if row["kind"] in ISOLATING:
        ways += [{"kind": "recloser"}, {"operate_h": rng.choice([0.02, 0.2])}] * 3
    if row["kind"] in ("breaker", "fuse"):
        ways += [{"kind": "recloser"}] * 2
    if row.get("normally_open"):
        ways += [{"normally_open": "auto"}] * 2
    if not is_plain:
        ways += [{"kind": "sectionalizer"}] * 2 * (row["kind"] in ISOLATING)
        ways += [{"kind": "recloser", "fuse_saving": True}, {"stuck": 0.01}] * (row["kind"] in PROTECTIVE)
        ways += [{"capacity_mw": 9}] * 3 * (row.get("capacity_mw") is not None)
        ways += [{"normally_open": rng.choice(["no", "manual"])}] * (row["kind"] in ISOLATING)
        ways += [{"load_mw": 0.25}, {"from": end}] * (row["kind"] == "load")
        ways += [tie | {"kind": "breaker", "normally_open": None}]
    return {"name": row["name"], **rng.choice(ways)}


def random_options(seed, rows, count):
    """By name: the cost, and the rows."""
    rng, options = random.Random(-seed - 1), {}
    for number in range(count):
        changes = (_change(rng, rows, f"{number}_{k}", seed % 3 == 0) for k in range(rng.choice([1, 1, 1, 2])))
        options[f"O{number}"] = rng.choice([1, 2, 3, 5, 7.5, 11]), list({row["name"]: row for row in changes}.values())
    return options


def options_table(options):
    rows = [
        {"option": name, "cost": None if place else cost, **row}
        for name, (cost, own) in options.items()
        for place, row in enumerate(own)
    ]
    header = list(dict.fromkeys(column for row in rows for column in row))
    return [header, *([row.get(column) for column in header] for row in rows)]


def typed_in(rows, bought):
    """None if two options give one cell differently."""
    changes = {}
    for row in (row for _cost, own in bought for row in own):
        for column, value in row.items():
            if value is not None and changes.setdefault(row["name"], {}).setdefault(column, value) != value:
                return None
    old = {row["name"]: row for row in rows}
    return [old.get(name, {}) | changes.get(name, {}) for name in old | changes]


def indices(rows, includes=False):
    try:
        with warnings.catch_warnings(action="ignore"):
            return dict(SUPPLY_INDICES(as_table(rows), 1, includes))
    except InputError:
        return None


def every_plan(rows, options, includes=False):
    """By the names of its options, each plan that can be bought: its cost and its indices."""
    found = {}
    for names in (names for size in range(len(options) + 1) for names in combinations(options, size)):
        changed = typed_in(rows, [options[name] for name in names])
        if own := changed and indices(changed, includes):
            found[", ".join(names)] = sum(options[name][0] for name in names), own
    return found


def front(plans, index, budget=float("inf")):
    """The cost and the index of each plan that beats all cheaper ones."""
    found = []
    for cost, value in sorted((cost, own[index]) for cost, own in plans.values() if cost <= budget):
        if not found or value < found[-1][1] - 1e-10 * found[0][1]:
            found.append((cost, value))
    return found
