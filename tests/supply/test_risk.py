"""The spread of a year, against the mean indices, closed forms and a simulation of years."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.helpers.feeder_oracle import as_table
from tests.helpers.plans import random_scheme
from tests.helpers.tied_feeders import tied
from tests.helpers.years import Years
from xlreli.errors import InputError, XlreliWarning
from xlreli.formats.grid import Grid
from xlreli.studies.examples import bundled
from xlreli.studies.supply import analysed
from xlreli.supply.planning.risk import PERCENTILES, yearly_spread
from xlreli.udfs import SUPPLY_INDICES, SUPPLY_RISK

LINE = [
    ["name", "kind", "from", "to", "failure_rate", "switch_h", "repair_h", "load_mw"],
    ["Grid", "source", "G"],
    ["L", "line", "G", "A", 2, 1, 4],
    ["Town", "load", "A", None, None, None, None, 3],
]


def assert_means(table, order):
    analysis = analysed(Grid(table), Grid.of(order), None, None)[1]
    for index, year in yearly_spread(analysis).items():
        assert year.mean == pytest.approx(analysis.indices[index], rel=1e-9, abs=1e-12)
    return analysis


@pytest.mark.parametrize("seed", range(30))
def test_the_distribution_has_the_mean_of_the_indices(seed):
    assert_means(as_table(random_scheme(seed)), 1 + seed % 2)


@pytest.mark.parametrize("name", ["substation_bridge", "breaker_and_a_half", "rbts2"])
def test_so_it_has_for_the_examples(name):
    assert_means(bundled(name), 2)
    means = dict(SUPPLY_INDICES(bundled(name)))
    assert [row[:2] for row in SUPPLY_RISK(bundled(name))[1:]] == [[i, means[i]] for i in ("SAIFI", "SAIDI", "ENS")]


def test_so_it_has_where_the_overlaps_are_summed():
    assert assert_means(tied(4, sections=40), 2).overlaps_are_summed


@pytest.mark.filterwarnings("ignore::xlreli.errors.XlreliWarning")
@pytest.mark.parametrize("seed", [0, 3, 6, 9, 10, 16, 25])
def test_percentiles_agree_with_simulated_years(seed):
    rows, count = [row | {"from_switch": None} for row in random_scheme(seed)], 400_000  # the walk lacks that column
    years = Years(rows).simulated(count)
    for index, _mean, *found in SUPPLY_RISK(as_table(rows), 1)[1:]:
        for percentile, value in zip(PERCENTILES, found, strict=True):
            share = percentile / 100
            slack = 4 * math.sqrt(share * (1 - share) / count)
            assert np.mean(years[index] < value * (1 - 1e-4)) <= share + slack
            assert np.mean(years[index] <= value * (1 + 1e-4)) >= share - slack


@pytest.mark.parametrize("limit", [0, 0.5, 3.2, 10, 40])
def test_the_chance_of_a_limit_is_that_of_a_poisson_mixture_of_gammas(limit):
    """n faults take n hours to switch, and a gamma time to repair."""
    wanted = sum(stats.poisson.pmf(n, 2) * stats.gamma.sf(limit - n, n, scale=4) for n in range(1, 60))
    assert SUPPLY_RISK(LINE, None, None, None, [["SAIDI", limit]])[2][-1] == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize(
    "limits",
    [
        [["SAIFI", 3], ["SAIDI", 10], ["ENS", 30]],
        [["index", "limit"], ["ENS, kWh", 30_000], ["SAIDI, хв/рік", "600,0"], ["saifi", 3]],
        [["SAIFI", "SAIDI (min)", "ENS"], [3, 600, 30]],
        [[3], [10], [30]],
        [3, 10, 30],
        [["Limits in minutes and kWh", None], ["SAIFI", 3], ["SAIDI", 600], ["ENS", 30_000]],
    ],
)
def test_limits_as_people_write_them(limits):
    found = SUPPLY_RISK(LINE, None, None, None, limits)
    assert [row[-2] for row in found] == ["limit", 3, pytest.approx(10), pytest.approx(30)]
    assert found[1][-1] == pytest.approx(stats.poisson.sf(3, 2))  # to equal a limit is not to pass it


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (5, "these are not limits"),
        ([["SAIDI", -1]], "row 1, column 2"),
        ([["SAIDI", 1], ["MAIFI", 2]], '"MAIFI" is not SAIFI, SAIDI, ENS'),
        ([["ENS, kWh", "20,000"]], "could be thousands"),
        ([["SAIDI, kg", 1]], "not a unit of SAIDI"),
        ([["SAIDI", 1], ["SAIDI", 2]], "two limits"),
    ],
)
def test_bad_limits_are_refused(limits, message):
    with pytest.raises(InputError, match=message):
        SUPPLY_RISK(LINE, None, None, None, limits)


def test_a_limit_that_looks_like_minutes_is_pointed_out():
    with pytest.warns(XlreliWarning, match="if it is in minutes"):
        SUPPLY_RISK(LINE, None, None, None, [["SAIDI", 300]])


@pytest.mark.parametrize(("second_h", "fixed", "varying"), [(2, 1.5, 0), (None, 1, 2)])
def test_load_shed_until_a_switching_is_fixed_and_until_the_repair_is_not(second_h, fixed, varying):
    """All are off for 1 h. A weak tie then serves half, until a strong one is closed or the line is repaired."""
    rows = [
        ["name", "kind", "from", "to", "failure_rate", "switch_h", "repair_h", "load_mw", "normally_open", "operate_h"],
        ["Grid", "source", "G"],
        ["Q", "breaker", "G", "g1"],
        ["L", "line", "g1", "l1", 2, 1, 4],
        ["D", "disconnector", "l1", "A"],
        ["Town", "load", "A", None, None, None, None, 1],
        ["Weak", "switch", "G", "A", None, None, None, None, "manual", 1, 0.5],
        *[["Strong", "switch", "G", "A", None, None, None, None, "manual", second_h]] * bool(second_h),
    ]
    rows[0].append("capacity_mw")
    over = (stats.gamma.sf(7 - n * fixed, n, scale=varying) if varying else n * fixed > 7 for n in range(1, 60))
    wanted = sum(stats.poisson.pmf(n, 2) * chance for n, chance in enumerate(over, 1))
    found = SUPPLY_RISK(rows, 1, None, None, [["SAIDI", 7], ["ENS", 7]])
    assert [row[-1] for row in found[2:]] == pytest.approx([wanted] * 2, abs=1e-4)
