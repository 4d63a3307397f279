"""The numbers of MARKOV_P, against high-precision arithmetic and closed forms."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from xlreli.errors import LimitError
from xlreli.udfs.markov import MARKOV_P

HEADER = ["from", "to", "rate"]


def column(model, t=None, start=None):
    """The probabilities of the states 0, 1, 2, …"""
    return np.array([p for _, p in sorted(MARKOV_P(model, None, t, start))])


def assert_close(found, expected, tolerance=1e-12):
    assert np.min(found) >= 0
    np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=tolerance, atol=1e-250)


@st.composite
def stiff_chains(draw):
    size = draw(st.integers(2, 6))
    rate = st.floats(-7, 6).map(lambda power: 10**power)
    pairs = [(i, j) for i in range(size) for j in range(size) if i != j]
    return size, draw(st.dictionaries(st.sampled_from(pairs), rate, min_size=size - 1))


def as_table(size, rates):
    return [HEADER, *([i, i, 0] for i in range(size)), *([i, j, rate] for (i, j), rate in rates.items())]


def precise(size, rates, t):
    with mpmath.workdps(350):
        generator = mpmath.zeros(size)
        for (i, j), rate in rates.items():
            generator[i, j] = rate
            generator[i, i] -= rate
        return [float(p) for p in mpmath.expm(generator * t)[0, :]]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(stiff_chains(), st.floats(-9, 12))
def test_transient_equals_high_precision(chain, power):
    assert_close(column(as_table(*chain), 10**power), precise(*chain, 10**power), 1e-11)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(stiff_chains())
def test_long_run_equals_high_precision(chain):
    expected = precise(*chain, 1e80)
    assert_close(column(as_table(*chain), start=0), expected)
    assert_close(column(as_table(*chain), 1e300), expected)


def units(failures, repairs):
    """Independent units; a bit of the state is set if its unit is down."""
    return [
        HEADER,
        *(
            [state, state ^ 1 << unit, repairs[unit] if state >> unit & 1 else failures[unit]]
            for state in range(2 ** len(failures))
            for unit in range(len(failures))
        ),
    ]


def product_form(failures, repairs, t):
    result = np.ones(1)
    for failure, repair in zip(failures, repairs, strict=True):
        down = -math.expm1(-(failure + repair) * (t or math.inf)) * failure / (failure + repair)
        result = np.kron([1 - down, down], result)
    return result


def test_four_units_all_down():
    assert MARKOV_P(units([0.01] * 4, [8760] * 4), 15) == pytest.approx(1.69817e-24, rel=3e-6, abs=0)


@pytest.mark.parametrize(("count", "t"), [(4, 1e-9), (8, None), (8, 30), (11, None), (11, 1e-5), (11, 0.1), (11, 50)])
def test_independent_units(count, t):
    failures, repairs = np.geomspace(1e-3, 2, count).tolist(), np.geomspace(8760, 300, count).tolist()
    assert_close(column(units(failures, repairs), t), product_form(failures, repairs, t), 1e-11)


def test_dense_chain_without_detailed_balance():
    # Flows along cycles enter and leave each state alike, so any weights can be made the steady ones.
    random = np.random.default_rng(1)
    weights, flows = 10 ** random.uniform(-30, 0, 300), np.zeros((300, 300))
    for _ in range(40):
        cycle = random.permutation(300)
        flows[cycle, np.roll(cycle, 1)] += 10 ** random.uniform(-12, 0)
    assert_close(column(flows / weights[:, None]), weights / weights.sum())


def ladder(ups, downs):
    return [HEADER, *([i, i + 1, up] for i, up in enumerate(ups)), *([i + 1, i, down] for i, down in enumerate(downs))]


def test_ten_thousand_states():
    model = ladder([3.0] * 9999, [0.01 * k for k in range(1, 10_000)])  # an infinite-server queue
    for t in (None, 0.01, 40):
        mean = -300 * math.expm1(-0.01 * (t or math.inf))
        assert_close(column(model, t), stats.poisson.pmf(np.arange(10_000), mean), 1e-10)


def test_far_states_at_a_short_time():
    expected = [mpmath.exp(-0.5) * mpmath.mpf(0.5) ** k / mpmath.factorial(k) for k in range(90)]
    assert_close(column(ladder([1.0] * 90, []), 0.5)[:90], expected)


def test_two_likely_ends_with_a_barrier_beyond_the_range_of_floats():
    found = column(ladder([1e-6] * 500 + [1.0] * 500, [1.0] * 500 + [1e-6] * 500))
    assert_close(found[[0, 1, 1000]], np.array([1, 1e-6, 1]) * (1 - 1e-6) / 2)


def test_grid_whose_weights_pass_the_range_of_floats():
    side, model = 40, [HEADER]
    for state in range(side**2):
        for step, room in ((1, state % side), (side, state // side)):
            if room < side - 1:
                model += [[state, state + step, 1.0], [state + step, state, 1e-9]]
    one = 1e-9 ** np.arange(side)[::-1] * (1 - 1e-9)
    assert_close(column(model), np.kron(one, one))


def test_gamblers_ruin():
    model = ladder([0.0] + [1.0] * 99, [2.0] * 99)
    assert_close(MARKOV_P(model, 100, None, 3), (2**3 - 1) / (2**100 - 1))


def test_many_times_agree_with_the_closed_form():
    times = np.concatenate(([5.0, 0.0, 5.0], np.geomspace(1e-20, 1e20, 200)))
    found = MARKOV_P([[0, 1e-6], [1e6, 0]], 2, times)[0]
    assert_close(found, -np.expm1(-(1e6 + 1e-6) * times) * 1e-6 / (1e6 + 1e-6))


@pytest.mark.thorough
def test_limits():
    with pytest.raises(LimitError, match="too long for the fastest rate"):
        MARKOV_P(ladder([1e6] + [1e-6] * 3000, [1e6]), 5, 1e9)
    with pytest.raises(LimitError, match="fewer at once"):
        MARKOV_P(ladder([1.0] * 9999, []), 5, list(range(501)))
    with pytest.raises(LimitError, match="closely linked"):
        MARKOV_P(units([1.0] * 14, [2.0] * 14))
    with pytest.raises(LimitError, match="row 1, column 2"):
        MARKOV_P([[0, 1e200], [1, 0]])
