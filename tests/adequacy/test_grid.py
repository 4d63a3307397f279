"""Generation and grid together, against one linear program for each state."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tests.helpers.adequacy import by_name, system, table
from tests.helpers.grid_oracle import State, brute_force, random_case
from xlreli.adequacy.grid import layout
from xlreli.adequacy.grid.assessment import assess
from xlreli.adequacy.grid.outcomes import Outcomes, Tail
from xlreli.adequacy.grid.work import Work
from xlreli.common import progress
from xlreli.errors import LimitError
from xlreli.formats.grid import Grid
from xlreli.studies.adequacy import read_case
from xlreli.udfs import GRID_ADEQUACY, GRID_LOADS, GRID_OUTAGES


def seeds(quick, all_):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(quick, all_))]


def standard(name, curve=None, rating=1.0, outages=1.0):
    case = read_case(*map(Grid, system(name)), curve and Grid(curve), None)[0]
    changed = (
        each._replace(capacity_mw=rating * each.capacity_mw, q=outages * each.q) for each in case.system.branches
    )
    return replace(case, system=replace(case.system, branches=tuple(changed)))


@pytest.mark.parametrize("seed", seeds(15, 80))
def test_the_system_of_a_random_grid(seed):
    case = random_case(seed, failing_branches=3, failing_units=2)
    found = assess(case)
    assert found.basis == "exact"
    assert [found.lolp.value, found.epns.value] == pytest.approx(brute_force(case)[None], rel=1e-8, abs=1e-14)
    assert sum(outage.epns for outage in found.outages) + found.other_epns == pytest.approx(found.epns.value)


@pytest.mark.parametrize("seed", seeds(15, 80))
def test_the_buses_of_a_random_grid(seed):
    case = random_case(1000 + seed, failing_branches=1, failing_units=1)
    wanted = brute_force(case, by_bus=True)
    for bus in assess(case).buses:
        assert [bus.lolp.value, bus.epns.value] == pytest.approx(wanted[bus.bus], rel=1e-8, abs=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_a_bottleneck_saves_what_a_higher_rating_saves(seed):
    case = random_case(2000 + seed, failing_branches=2, failing_units=1)
    ragged = (
        each._replace(capacity_mw=each.capacity_mw * (0.5 + index**0.5 / 17))
        for index, each in enumerate(case.system.branches)
    )
    case = replace(case, system=replace(case.system, branches=tuple(ragged)))
    reliefs = {each.branches: each.relief for each in assess(case).bottlenecks}
    before = assess(case).epns.value
    for index, branch in enumerate(branches := case.system.branches):
        raised = (*branches[:index], branch._replace(capacity_mw=branch.capacity_mw + 1e-3), *branches[index + 1 :])
        after = assess(replace(case, system=replace(case.system, branches=raised))).epns.value
        assert reliefs.get((index,), 0.0) == pytest.approx((before - after) / 1e-3, abs=1e-6)


def test_an_outage_can_help():
    """The weak line takes a third of the flow, and so holds it to 30 MW. Without it, all 90 MW get through."""
    branches = [["name", "from", "to", "reactance", "capacity_mw", "q"], ["strong", 1, 2, 1, 100, 0]]
    tables = [*branches, ["weak", 1, 2, 2, 10, 0.25]], [["node", "capacity_mw", "q"], [1, 100, 0]], [[2, 90]]
    assert by_name(GRID_ADEQUACY(*tables))["EPNS"]["value"] == pytest.approx(0.75 * 60)
    assert by_name(GRID_ADEQUACY(*tables, None, "flow"))["EPNS"]["value"] == 0
    assert GRID_OUTAGES(*tables)[1:] == [["(none)", 0.75, pytest.approx(45 * 8760), pytest.approx(1), "weak"]]


@pytest.mark.parametrize(("out", "shed"), [(["L1"], 6.40), (["L1", "L3"], 0)])
def test_losing_a_second_line_of_the_rbts_saves_load(out, shed):
    (header, *lines), _, loads = system("rbts")
    branches = [[*header[:5], "q"], *([*line[:5], int(line[0] in out)] for line in lines)]
    units = [["node", "capacity_mw", "q"], [1, 110, 0], [2, 110, 0]]
    assert by_name(GRID_ADEQUACY(branches, units, loads))["EPNS"]["value"] == pytest.approx(shed, abs=0.005)


@pytest.mark.parametrize(
    ("column", "cheap", "dear"), [("price", 100, 900), ("priority", 1, 2), ("категорія", "III", "I")]
)
def test_the_least_valued_load_is_shed_first(column, cheap, dear):
    branches = [["from", "to", "reactance", "capacity_mw", "q"], ["A", "B", 1, 99, 0], ["A", "C", 1, 99, 0]]
    loads = [["node", "load_mw", column], ["B", 30, dear], ["C", 30, cheap]]
    found = by_name(GRID_LOADS(branches, [["node", "capacity_mw", "q"], ["A", 40, 0]], loads))
    assert (found["B"]["EPNS"], found["C"]["EPNS"]) == pytest.approx((0, 20))


def test_the_tail_is_drawn_by_its_true_chances():
    chances = [np.array(each) for each in ([0.9, 0.09, 0.01], [0.999, 0.001], [0.0, 0.2, 0.8])]
    outcomes = Outcomes(chances)
    listed = outcomes.likeliest(outcomes.count, Work(1e9))
    wanted = [np.prod([each[value] for each, value in zip(chances, row, strict=True)]) for row in listed.values]
    assert listed.probability == pytest.approx(wanted)
    tail = Tail(outcomes, listed, np.random.default_rng(1), Work(1e9))
    for first in (0, 3, 7, 11):
        drawn = tail.draw(20_000, first)
        counts = np.array([(drawn == row).all(axis=1).sum() for row in listed.values])
        means = 20_000 * listed.probability[first:] / listed.left[first]
        assert not counts[:first].any()
        assert (np.abs(counts[first:] - means) <= 4 * np.sqrt(means) + 1).all()


@pytest.mark.parametrize("count", [12, pytest.param(100, marks=pytest.mark.thorough)])
def test_sampled_intervals_cover_the_exact_figures(count):
    """With little work, on weak lines that are often out, and a curve whose top alone is at risk."""
    case = standard("rbts", table("curve")[::12], rating=0.7, outages=5)
    exact, found = assess(case), [assess(case, 150_000, seed) for seed in range(count)]
    assert exact.basis == "exact"
    assert {each.basis for each in found} == {"sampled"}
    assert all(each.proven_epns.low <= exact.epns.value <= each.proven_epns.high for each in found)
    for pick in (lambda each: each.lolp, lambda each: each.epns, lambda each: each.buses[1].epns):
        values, lows, highs = np.array([pick(each) for each in found]).T
        truth = pick(exact).value
        assert ((lows <= truth) & (truth <= highs)).mean() >= 0.97
        if count >= 100:  # a sum of rare events is skewed, so the mean of a few runs is far from normal
            assert 0 < abs(values.mean() - truth) < 3.5 * values.std(ddof=1) / count**0.5


@pytest.mark.thorough
def test_rts79_with_weak_lines_agrees_with_plain_monte_carlo():
    case, dice = standard("rts79", rating=0.5), np.random.default_rng(1)
    units, branches, shed = case.system.generators, case.system.branches, []
    for _ in range(1500):
        live = [index for index, branch in enumerate(branches) if dice.random() > branch.q]
        outputs = [unit.capacity_mw * (dice.random() > unit.q) for unit in units]
        shed.append(State(case, live, np.bincount([unit.bus for unit in units], outputs, 24), 1.0).total())
    found = assess(case, 2_000_000)
    assert found.epns.value > 2 * found.generation_epns
    assert abs(found.epns.value - np.mean(shed)) < 3 * np.std(shed) / len(shed) ** 0.5


def test_a_sample_is_the_same_each_time_and_in_any_order_of_the_rows():
    def sampled(tables):
        found = assess(read_case(*map(Grid, tables), None, None)[0], 400_000)
        return found.basis, found.lolp, found.epns, [outage.name for outage in found.outages]

    shuffled = [[header, *random.Random(1).sample(body, len(body))] for header, *body in system("rts79")]
    assert sampled(system("rts79")) == sampled(system("rts79")) == sampled(shuffled)
    assert sampled(shuffled)[0] == "sampled"


def test_the_three_functions_share_one_solution_and_agree():
    told, tables = [], system("rbts")
    with progress.listening(told.append):
        total = by_name(GRID_ADEQUACY(*tables))["EENS"]["value"]
        count = len(told)
        parts = [sum(row["EENS"] for row in by_name(each(*tables)).values()) for each in (GRID_LOADS, GRID_OUTAGES)]
    assert parts == pytest.approx([total, total], rel=1e-9)
    assert len(told) == count > 1
    assert told == sorted(told)


@pytest.mark.parametrize(("work", "model"), list(product((20_000, 60_000), ("dc", "flow"))))
def test_the_bounds_hold_however_little_work_is_allowed(work, model):
    found = assess(replace(standard("rbts"), model=model), work)
    assert found.proven_epns.low <= {"dc": 0.120008346, "flow": 0.117308769}[model] <= found.proven_epns.high


def test_too_large_a_grid_is_refused():
    branches = [["from", "to", "capacity_mw", "q"], *([bus, bus + 1, 9, 0.01] for bus in range(layout.MOST_BUSES))]
    with pytest.raises(LimitError, match="1001 buses"):
        GRID_ADEQUACY(branches, [["node", "capacity_mw", "q"], [0, 9, 0.1]], [[5, 1]], None, "flow")
