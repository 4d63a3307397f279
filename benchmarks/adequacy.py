"""Generation against gen-adequacy, and grids against Monte Carlo with one linear program a state. Linux only.

Monte Carlo is not run to the end. Its time is that of a state, times the states that its own variance would need.
"""

import os
import random
import resource
import statistics
import subprocess
import sys
import warnings
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads

import numpy as np
from gen_adequacy import Generator, SingleNodeSystem

from benchmarks.supply import seconds
from tests.helpers.adequacy import EXPECTED, PEAKS, by_name, hourly, system, table
from tests.helpers.grid_oracle import State
from tests.helpers.support import shared
from xlreli.adequacy.capacity import capacity_table
from xlreli.adequacy.grid.result import CONFIDENCE
from xlreli.adequacy.model import GridCase
from xlreli.formats.grid import Grid
from xlreli.studies.adequacy import read_case
from xlreli.udfs import ADEQUACY, GRID_ADEQUACY

TIMED_STATES = 1_000


def generation() -> None:
    """Both start from the cells of the two tables, with numbers in them."""
    header, *body = table("rts79_units")
    units = [header, *([name, *map(float, figures)] for name, *figures in body)]
    load = hourly(PEAKS["rts79"])

    def theirs() -> tuple[float, float]:
        fleet = [Generator(mw, 1 - q, mttf_h / (1 - q)) for _name, _node, mw, q, mttf_h in units[1:]]
        whole = SingleNodeSystem(fleet, np.array([mw for (mw,) in load]))
        return whole.lole(), whole.epns() * len(load)

    def mine() -> dict[str, float]:
        return dict(ADEQUACY(units, load))

    turns = [(seconds(mine, 1), seconds(theirs, 1)) for _ in range(100)]  # by turns, so that both meet the same load
    short, long = map(statistics.median, zip(*turns, strict=True))
    ours, lole = mine(), theirs()[0]
    print(
        f"RTS-79 generation: {short * 1000:.1f} ms for LOLE {ours['LOLE_h']:.5f} h; gen-adequacy {long * 1000:.1f} ms "
        f"for {lole:.5f} h; {long / short:.1f} times as fast (goal: 1)"
    )


def monte_carlo_seconds(case: GridCase, error: float) -> float:
    """For EENS within this relative error, at our confidence.

    The variance is that of the shortage of generation alone, which is exact and flatters Monte Carlo a little.
    """
    grid, dice = case.system, random.Random(1)
    levels = np.ones(1) if case.curve is None else case.curve

    def one_state() -> None:
        capacity = [0.0] * len(grid.buses)
        for unit in grid.generators:
            capacity[unit.bus] += unit.capacity_mw * (dice.random() >= unit.q)
        live = [at for at, branch in enumerate(grid.branches) if dice.random() >= branch.q]
        State(case, live, capacity, dice.choice(levels)).total()

    each = seconds(lambda: [one_state() for _ in range(TIMED_STATES)], 1) / TIMED_STATES
    fleet, peak = capacity_table(grid.generators), sum(demand.load_mw for demand in grid.demands)
    short = np.maximum(peak * levels[:, None] - fleet.available_mw, 0)
    mean, square = (short @ fleet.probability).mean(), (short**2 @ fleet.probability).mean()
    deviations = statistics.NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
    return each * (deviations / error) ** 2 * (square / mean**2 - 1)


def grids() -> None:
    curve = table("curve")
    work = partial(GRID_ADEQUACY, *system("rbts"), curve)
    ours, found = seconds(work, 3), by_name(work())["EPNS"]
    error = abs(found["value"] / EXPECTED["rbts_grid_curve_dc", "EPNS"][0] - 1)
    print(f"RBTS grid, with the curve: {ours:.2f} s, {found['basis']}, {error:.0e} from the reference (goal: 1e-6)")
    for label, shares in (("at peak", None), ("with the curve", curve)):
        work = partial(GRID_ADEQUACY, *system("rts79"), shares)
        ours, found = seconds(work, 1), by_name(work())["EENS"]
        error = max(found["high"] / found["value"] - 1, 1 - found["low"] / found["value"])
        case = read_case(*map(Grid.of, system("rts79")), shares and Grid.of(shares), None)[0]
        theirs = monte_carlo_seconds(case, 0.01)
        print(
            f"RTS-79 grid, {label}: {ours:.2f} s for EENS {found['value']:.1f} MWh within {error:.3%} "
            f"({found['basis']}; goal: 1%); Monte Carlo {theirs:,.0f} s for 1%; {theirs / ours:,.0f} times as fast "
            "(goal: 100)"
        )


def large_grid() -> None:
    files = (shared("field/real/rts_gmlc") / f"{name}.csv" for name in ("branch", "gen", "bus"))
    done = subprocess.run(
        [sys.executable, "-m", "xlreli", "eval", "GRID_ADEQUACY", *files], capture_output=True, text=True, check=True
    )
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(
        f"RTS-GMLC grid, from the command: {usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss / 1e3:.0f} MB "
        f"(goal: under 2,000)\n{done.stdout}"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    large_grid()  # first, since a child's peak memory counts what its parent held when it started
    generation()
    grids()
