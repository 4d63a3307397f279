"""Plans against every subset of the options, each typed into the scheme's table and analysed whole."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import plans
from tests.helpers.feeder_oracle import as_table
from tests.helpers.tied_feeders import tied
from xlreli.errors import LimitError
from xlreli.formats.grid import Grid
from xlreli.studies.examples import bundled
from xlreli.supply.planning import planner, search
from xlreli.supply.planning.planner import Planner
from xlreli.tables.readers.scheme import read_scheme
from xlreli.tables.readers.upgrades import read_plan
from xlreli.udfs import SUPPLY_UPGRADES

pytestmark = pytest.mark.filterwarnings("ignore::xlreli.errors.XlreliWarning")


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-12)


def assert_equals_every_subset(seed, count):
    rows = plans.random_scheme(seed)
    options, index, budget = plans.random_options(seed, rows, count), plans.INDICES[seed % 4], [None, 9][seed // 4 % 2]
    includes = seed % 5 == 0 and plans.indices(rows, True) is not None
    every = plans.every_plan(rows, options, includes)
    found = SUPPLY_UPGRADES(as_table(rows), plans.options_table(options), budget, index, includes)[1:]
    wanted = plans.front(every, index, budget or math.inf)
    assert [(row[0], near(every[row[4]][1][index])) for row in found] == wanted
    for _cost, *figures, names, basis in found:
        assert figures == near([every[names][1][name] for name in plans.INDICES[:3]])
        assert basis == "proven"


@settings(max_examples=25, deadline=None)
@given(st.integers(0, 1000))
def test_plans_equal_those_from_every_subset(seed):
    assert_equals_every_subset(seed, 5)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", [3, 5])
def test_so_they_do_with_twelve_options(seed):
    assert_equals_every_subset(seed, 12)


def choices_of(table, options):
    return read_plan(read_scheme(Grid(table)), Grid(options)).choices


@pytest.mark.parametrize("seed", [105, 108, 111, 114, pytest.param(109, marks=pytest.mark.thorough)])
def test_with_sixteen_options_the_search_alone_is_within_one_per_cent(seed, monkeypatch):
    rows, index = plans.random_scheme(seed), plans.INDICES[seed % 4]
    choices = choices_of(as_table(rows), plans.options_table(plans.random_options(seed, rows, 16)))
    for name in ("PROOF_WORK", "MAX_WORK"):
        monkeypatch.setattr(planner, name, 1e9)
    best, is_proven = Planner(choices).plans(index)
    assert is_proven
    for name in ("PROOF_WORK", "_SOME_PROOF_WORK"):
        monkeypatch.setattr(planner, name, 0)
    monkeypatch.setattr(search, "_MOST_CHEAPEST", 0)
    found, is_proven = Planner(choices).plans(index)
    assert not is_proven
    for plan in best:
        assert min(each.indices[index] for each in found if each.cost <= plan.cost) <= 1.01 * plan.indices[index]
    for plan in (plan for plan in found if plan.proven):
        assert plan.indices[index] == near(min(each.indices[index] for each in best if each.cost <= plan.cost))


RECLOSERS = [["option", "cost", "name", "kind"], ["Recloser", 1, "D*", "recloser"]]


def test_feeders_that_do_not_affect_each_other_are_proven_together():
    """Forty options have too many subsets to try, but each feeder's ten do not."""
    found = SUPPLY_UPGRADES(tied(4, sections=10), RECLOSERS)
    assert {row[5] for row in found[1:]} == {"proven"}
    # The best place on a feeder of like sections is its middle: half the faults then spare half the customers.
    assert found[5][4] == ", ".join(f"Recloser (D{feeder}_5)" for feeder in range(4))
    assert found[1][2] - found[5][2] == near(5 * 0.02 * 0.5)


def test_a_search_says_so_and_cheap_plans_are_still_proven():
    found = SUPPLY_UPGRADES(tied(2, sections=40), RECLOSERS, 12)
    assert [row[5] for row in found[1:3]] == ["proven", "proven"]
    assert found[-1][::5] == [12, "search"]


def test_a_free_option_follows_doing_nothing_and_a_useless_one_is_never_bought():
    options = [["option", "cost", "name", "kind"], ["Useless", 0, "BS1", "switch"], ["Free", 0, "D_S7", "recloser"]]
    assert [row[::4] for row in SUPPLY_UPGRADES(bundled("rbts2"), options, 0)[1:]] == [[0, ""], [0, "Free"]]


def test_costs_that_add_up_to_the_budget_fit_in_it():
    options = [["option", "cost", "name", "kind"], ["A", 0.1, "D_S7", "recloser"], ["B", 0.2, "D_S21", "recloser"]]
    assert SUPPLY_UPGRADES(bundled("rbts2"), options, 0.3)[-1][::4] == [0.3, "A, B"]


def test_too_much_work_is_refused(monkeypatch):
    monkeypatch.setattr(planner, "MAX_WORK", 10_000)
    with pytest.raises(LimitError, match="give fewer, or a lower budget"):
        SUPPLY_UPGRADES(tied(2, sections=31), RECLOSERS)
