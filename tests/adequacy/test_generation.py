"""The capacity table, its indices and the capacity credit, against enumeration in exact fractions."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from xlreli.errors import InputError, LimitError
from xlreli.udfs import ADEQUACY, CAPACITY_CREDIT, CAPACITY_TABLE

TENTHS = st.integers(1, 60).map(lambda tenths: Fraction(tenths, 10))
CHANCES = st.sampled_from([Fraction(1, 50), Fraction(1, 10), Fraction(3, 10)])
HEADER = ["capacity_mw", "q", "count", "derated_mw", "derated_q"]
UNITS = st.lists(
    st.builds(
        lambda mw, q, count, partly: [mw, q, count, mw / 2 if partly else None, partly],
        *(TENTHS, CHANCES, st.integers(1, 2), st.none() | CHANCES),
    ),
    min_size=1,
    max_size=3,
)


def typed(header, rows):
    return [header, *([cell if cell is None else float(cell) for cell in row] for row in rows)]


def levels(units):
    each = [[(0, q), (part or 0, r or 0), (mw, 1 - q - (r or 0))] for mw, q, n, part, r in units for _ in range(n)]
    found = defaultdict(Fraction)
    for state in product(*each):
        found[sum(mw for mw, _ in state)] += math.prod(chance for _, chance in state)
    return {mw: chance for mw, chance in found.items() if chance}


def risk(found, loads):
    return sum(chance for load in loads for mw, chance in found.items() if mw < load)


@given(UNITS)
def test_the_table(units):
    found = sorted(levels(units).items(), reverse=True)
    wanted = [
        [found[0][0] - mw, mw, chance, sum(rest for _, rest in found[index:])]
        for index, (mw, chance) in enumerate(found)
    ]
    for row, expected in zip(CAPACITY_TABLE(typed(HEADER, units))[1:], wanted, strict=True):
        assert row == pytest.approx(list(map(float, expected)), rel=1e-12, abs=0)


@given(UNITS, st.lists(st.tuples(TENTHS, TENTHS), min_size=2, max_size=30), st.booleans())
def test_the_indices_with_wind_and_uncertainty(units, hours, is_uncertain):
    """Loads in tenths often equal a capacity, which is then enough."""
    found, wanted = levels(units), defaultdict(float)
    steps = zip(range(-3, 4), (0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006), strict=True)
    for step, weight in steps if is_uncertain else [(0, 1)]:
        net = [2 * load * (1 + Fraction(step, 10)) - wind for load, wind in hours]
        wanted["LOLE_h"] += weight * risk(found, net)
        wanted["LOLE_d"] += weight * risk(found, [max(net[start : start + 24]) for start in range(0, len(net), 24)])
        wanted["EENS"] += weight * sum(chance * max(load - mw, 0) for load in net for mw, chance in found.items())
    load = typed(["load_mw", "wind_mw"], [(2 * load, wind) for load, wind in hours])
    result = dict(ADEQUACY(typed(HEADER, units), load, 0.1 if is_uncertain else None))
    assert {name: result[name] for name in wanted} == pytest.approx(wanted, rel=1e-10, abs=1e-14)


@given(st.lists(st.tuples(TENTHS, CHANCES, st.integers(50, 900)), min_size=1, max_size=4), st.lists(TENTHS, min_size=2))
def test_the_frequency_counts_every_entry_into_shortage(units, loads):
    entries = Fraction(0)
    for works in product((True, False), repeat=len(units)):
        chance = math.prod(1 - q if on else q for (_, q, _), on in zip(units, works, strict=True))
        running = [unit for unit, on in zip(units, works, strict=True) if on]
        mw = sum(unit[0] for unit in running)
        for before, load in zip([loads[-1], *loads], loads, strict=False):
            failing = sum(Fraction(1, mttf) for size, _, mttf in running if mw >= load > mw - size)
            entries += chance * (failing + (before <= mw < load))
    result = dict(ADEQUACY(typed(["capacity_mw", "q", "mttf_h"], units), typed(["load_mw"], zip(loads))))
    assert result["LOLF"] == pytest.approx(float(entries), rel=1e-9, abs=1e-15)


@given(UNITS, st.lists(st.tuples(TENTHS, TENTHS), min_size=2, max_size=8), TENTHS, st.booleans())
def test_the_credit_is_the_most_load_with_no_more_risk(units, hours, size, is_wind):
    loads, winds = zip(*hours, strict=True)
    before, added = risk(levels(units), loads), [[size, Fraction(1, 10), 1, None, None]]
    assume(before < len(loads))
    after = levels(units if is_wind else units + added)
    net = [load - wind * is_wind for load, wind in hours]
    extras = (Fraction(step, 20) for step in range(int(20 * (max(winds) if is_wind else size)) + 1))
    wanted = max(extra for extra in extras if risk(after, [load + extra for load in net]) <= before)
    addition = typed(["wind_mw"], zip(winds)) if is_wind else typed(HEADER, added)
    credit = CAPACITY_CREDIT(typed(HEADER, units), typed(["load_mw"], zip(loads)), addition)
    assert credit == pytest.approx(float(wanted), abs=1e-8)


def test_a_large_count_is_a_binomial():
    wanted = sum(math.comb(1000, out) * 0.05**out * 0.95 ** (1000 - out) for out in range(81, 220))
    assert ADEQUACY([["capacity_mw", "q", "count"], [2.5, 0.05, 1000]], 2300)[0][1] == pytest.approx(wanted, rel=1e-10)


def test_too_many_different_totals_are_refused():
    with pytest.raises(LimitError, match="round them"):
        ADEQUACY([["capacity_mw", "q"], *([100 + math.sqrt(n + 0.3), 0.05] for n in range(40))], 3000)


def test_no_credit_is_given_where_there_is_no_risk():
    with pytest.raises(InputError, match="never fall short"):
        CAPACITY_CREDIT([["capacity_mw", "q"], [100, 0]], 50, [["capacity_mw", "q"], [10, 0.1]])
