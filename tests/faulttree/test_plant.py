"""Events in time, hidden failures, common causes, house events and all the gates."""

import math
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.support import rows, shared
from tests.helpers.tree_oracle import causes, failing_states, probability, random_rows, table_of, total
from xlreli import InputError, LimitError
from xlreli.udfs import FAULT_TREE, FAULT_TREE_CUTS, FAULT_TREE_IMPORTANCE

pytestmark = pytest.mark.filterwarnings("ignore:.*XOR occurs")


def close(value, rel=1e-11, margin=1e-50):
    return pytest.approx(float(value), rel=rel, abs=margin)


def event(name, **figures):
    return {"name": name, "kind": "EVENT", **figures}


def gate(name, kind, inputs):
    return {"name": name, "kind": kind, "inputs": inputs}


def test_the_tables_that_went_wrong_in_the_field():
    assert FAULT_TREE(rows(shared("field/tables/test_interval.csv"))) == pytest.approx(1.198e-3, abs=5e-7)
    assert FAULT_TREE(rows(shared("field/tables/common_cause.csv"))) == pytest.approx(1.0809e-3, abs=5e-8)
    table = rows(shared("field/tables/house_events.csv"))
    for row in table:
        row[1] = "HOUSE" if row[0] in ("winter", "summer") else row[1]
    assert FAULT_TREE_CUTS(table)[1:] == [[1, "a", 0.1], [1, "c", 0.02]]


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.integers(0, 10**9), st.integers(2, 6), st.sampled_from([0.2, 0.6]), st.integers(1, 3))
def test_random_plants_against_enumeration(seed, size, sharing, order):
    plant = random_rows(random.Random(seed), size, sharing=sharing)
    table, times = table_of(plant), [0, 5, 730, 9000]
    chances = causes(plant, 1000)
    states = failing_states(plant, list(chances))
    assert FAULT_TREE(table, None, [times]) == [[close(total(states, causes(plant, t))) for t in times]]

    least = sorted(sorted(state) for state in states if not any(other < state for other in states))
    for most in (None, order):
        cuts = FAULT_TREE_CUTS(table, None, most, 1000)[1:]
        found = sorted(sorted(filter(None, names.split(", "))) for _order, names, _q in cuts)
        assert found == [cut for cut in least if len(cut) <= (most or 99)]

    top, measures = total(states, chances), FAULT_TREE_IMPORTANCE(table, None, 1000)[1:]
    assert sorted(row[0] for row in measures) == sorted(chances)
    for name, q, birnbaum, *ratios in measures:
        surely, never = total(states, chances | {name: 1}), total(states, chances | {name: 0})
        # Under a negation the measure is a difference, which the last bit of the other probabilities moves.
        assert (q, birnbaum) == (close(chances[name]), close(surely - never, margin=1e-15 * min(surely, never)))
        if top:
            worth = close(top / never) if never else "∞"
            assert ratios == [close(1 - never / top, margin=1e-15), close(surely / top), worth]
        else:
            assert ratios == ["", "", ""]


@pytest.mark.parametrize("rate", [1e-12, 1e-5, 0.9, 1.1, 40])
@pytest.mark.parametrize(
    "figures", [{}, {"repair_h": 8}, {"mission_h": 24}, {"repair_h": 8, "test_interval_h": 4380}], ids=str
)
def test_a_law_keeps_its_digits_and_those_of_its_opposite(rate, figures):
    part = event("a", failure_rate=rate, **figures)
    assert FAULT_TREE(table_of([part]), None, 8760) == close(probability(part, 8760), 1e-14)
    assert FAULT_TREE(table_of([part, gate("t", "NOT", "a")]), None, 8760) == close(1 - probability(part, 8760), 1e-13)


def test_the_long_run():
    tested = event("a", failure_rate=0.1, test_interval_h=4380, first_test_h=100)
    mean = 1 - (1 - math.exp(-0.05)) / 0.05
    table = table_of([tested, event("b", failure_rate=2, repair_h=10), gate("t", "AND", "a; b")])
    assert FAULT_TREE(table) == close(mean * 20 / 8780)
    with pytest.raises(InputError, match="or the time t"):
        FAULT_TREE(table_of([event("a", failure_rate=0.1)]))


def test_a_range_of_times_keeps_its_shape_and_its_blanks():
    table = table_of([event("a", failure_rate=1)])
    assert FAULT_TREE(table, None, [[0], [None], [8760]]) == [[0], [""], [close(1 - math.exp(-1))]]
    with pytest.raises(InputError, match="t"):
        FAULT_TREE(table, None, [[1], [-1]])
    wide = [
        *(event(f"e{n}", failure_rate=1) for n in range(300)),
        gate("t", "OR", " ".join(f"e{n}" for n in range(300))),
    ]
    with pytest.raises(LimitError, match="fewer times"):
        FAULT_TREE(table_of(wide), None, [list(range(7000))])


def test_importance_where_the_risk_is_far_below_the_digits_kept():
    names = [f"e{n}" for n in range(120)]
    table = table_of([*(event(name, probability=0.9) for name in names), gate("t", "NOR", " ".join(names))])
    sound = 1 - Fraction(0.9)
    assert FAULT_TREE(table) == close(sound**120, margin=0)
    assert FAULT_TREE_IMPORTANCE(table)[1] == ["e0", 0.9, close(-(sound**119), margin=0), close(-9), 0, close(0.1)]


PUMP = {"probability": 0.01, "ccf_group": "pumps", "beta": 0.1}


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        (PUMP, PUMP | {"beta": 0.2}, "one beta"),
        (PUMP, PUMP | {"probability": 0.02}, "different figures"),
        (PUMP, {"probability": 0.01}, "only this member"),
        (PUMP, PUMP | {"ccf_group": None}, "has no group"),
        (PUMP | {"beta": None}, PUMP | {"beta": None, "ccf_group": "fans"}, None),
        (PUMP | {"beta": 10}, PUMP | {"beta": 10}, "beta"),
        ({"failure_rate": 1, "test_interval_h": 730, "mission_h": 24}, {"probability": 0.1}, "two events"),
        ({"failure_rate": 1, "first_test_h": 24}, {"probability": 0.1}, "no interval"),
        ({"kind": "HOUSE", "probability": 0.5}, {"probability": 0.1}, "a switch"),
    ],
)
def test_figures_that_do_not_go_together(a, b, message):
    table = table_of([event("a") | a, event("b") | b, gate("t", "AND", "a; b")])
    with pytest.raises(InputError, match=message) if message else pytest.warns(match="has no beta"):
        FAULT_TREE(table)


@pytest.mark.parametrize("kind", ["PAND", "priority AND", "SEQ", "cold spare", "FDEP"])
def test_a_gate_that_depends_on_order_points_to_markov_models(kind):
    with pytest.raises(InputError, match="Markov model"):
        FAULT_TREE(table_of([event("a", probability=0.1), event("b", probability=0.1), gate("t", kind, "a; b")]))


def test_a_vote_as_safety_standards_write_it_may_mean_the_opposite(recwarn):
    events = [event(name, probability=0.1) for name in "abc"]
    assert FAULT_TREE(table_of([*events, gate("t", "2oo3", "a; b; c")])) == close(0.028)
    assert not recwarn
    with pytest.warns(match="if that many must work, type 3 of 3"):
        assert FAULT_TREE(table_of([*events, gate("t", "1oo3", "a; b; c")])) == close(0.271)


@pytest.mark.parametrize(
    ("heading", "value", "mend"),
    [
        *((heading, 100, "repair_h") for heading in ("mu", "μ, 1/год", "repair rate", "MDT", "downtime")),
        ("інтенсивність відновлення", 100, "repair_h"),
        *((heading, 4380, "test_interval_h") for heading in ("TI", "tests per year")),
        ("dormant", "yes", "test_interval_h"),
    ],
)
def test_a_repair_or_a_test_under_another_heading_is_not_passed_over(heading, value, mend):
    header = ["name", "kind", "inputs", "failure_rate", heading, mend]
    with pytest.raises(InputError, match=mend):
        FAULT_TREE([header[:-1], ["a", "EVENT", None, 0.1, value]], None, 8760)
    given = FAULT_TREE([header, ["a", "EVENT", None, 0.1, value, 730]], None, 8760)
    assert given < 0.01  # it only repeats what the row says


@pytest.mark.parametrize("heading", ["Weibull shape", "shape", "diagnostic coverage"])
def test_another_law_of_failure_is_refused(heading):
    header = ["name", "kind", "inputs", "failure_rate", heading]
    with pytest.raises(InputError, match="work out that event's probability"):
        FAULT_TREE([header, ["a", "EVENT", None, 0.1, 0.9]], None, 8760)
    assert FAULT_TREE([header, ["a", "EVENT", None, 0.1, 1]], None, 8760) == pytest.approx(0.0951625819640)
