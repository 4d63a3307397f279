"""Classes and conventions by hand, the search against trying everything, and the formulas against a Markov model."""

import random

import pytest

from tests.helpers.supply_oracle import HEADER, Plain, random_scheme
from xlreli.formats.grid import Grid
from xlreli.supply.analysis import Analysis
from xlreli.supply.topology import Topology
from xlreli.tables.readers.scheme import read_scheme
from xlreli.udfs import CUT_CLASS, SUPPLY_CUTS, SUPPLY_LOADS

YEAR = 8760
N = None
I, K = [0.5, 1, 10, 2, 8], [0.3, 2, 14, 1, 12]  # noqa: E741 - rate, switching, repair, maintenance rate and time
PERFECT = [N] * 5
LOAD = ["P", "load", "B"]


def circuit(number, rates, near="breaker", **last):
    """A source, a breaker, a line, and a device at the bus B."""
    g, a, b = (f"{node}{number}" for node in "gab")
    return [
        [f"G{number}", "source", g],
        [f"Q{number}", "breaker", g, a],
        [f"W{number}", "line", a, b, *rates],
        [f"X{number}", near, b, last.get("to", "B"), *PERFECT, last.get("stuck"), last.get("tie")],
    ]


def cuts(*rows, order=2, header=HEADER):
    return {(row[0], row[1]): (row[2], row[4], row[7]) for row in SUPPLY_CUTS([header, *rows, LOAD], "P", order)[1:]}


def expect(name, frequency, hours):
    return name, pytest.approx(frequency, rel=1e-12), pytest.approx(hours, rel=1e-12)


J3 = expect(
    "J3",
    (0.5 * 0.3 * 24 + 0.5 * 12 + 0.3 * 16) / YEAR,
    (0.5 * 10 * 0.3 * 14 + 0.5 * 10 * 12**2 / 22 + 0.3 * 14 * 2 * 8**2 / 22) / YEAR,
)


def test_j1_and_j3():
    assert cuts(*circuit(1, I)) == {("W1", ""): expect("J1", 0.5 + 2, 0.5 * 11 + 16)}
    assert cuts(*circuit(1, I), *circuit(2, K)) == {("W1, W2", ""): J3}


def test_j2_a_short_circuit_reaches_the_bus_through_a_disconnector():
    assert cuts(*circuit(1, I, "disconnector"), *circuit(2, PERFECT)) == {("W1", ""): expect("J2", 0.5, 0.5)}


def test_j4_a_neighbour_trips_one_circuit_while_the_other_is_out():
    spur = [["D", "disconnector", "b1", "c"], ["T", "bus", "c", N, *I]]
    assert cuts(*circuit(2, K), *circuit(1, PERFECT), *spur) == {
        ("T, W2", ""): expect("J4", (0.5 * 0.3 * 15 + 0.5 * 12) / YEAR, (0.5 * 0.3 * 14 + 0.5 * 12**2 / 13) / YEAR)
    }


def test_j5_neighbours_trip_both_circuits():
    spurs = [["D1", "disconnector", "b1", "c"], ["T1", "bus", "c", N, *I]]
    spurs += [["D2", "disconnector", "b2", "d"], ["T2", "bus", "d", N, *K]]
    assert cuts(*circuit(1, PERFECT), *circuit(2, PERFECT), *spurs) == {
        ("T1, T2", ""): expect("J5", 0.5 * 0.3 * 3 / YEAR, 0.5 * 0.3 * 2 / YEAR)
    }


def test_j6_either_breaker_out_and_a_short_circuit_in_the_other():
    found = cuts(*ring_of_two())
    frequency = (0.15 * 15 + 0.5 * 12 + 0.15 * 12 + 0.3 * 16) / YEAR
    hours = (0.15 * 14 + 0.5 * 12**2 / 13 + 0.15 * 20 + 0.3 * 2 * 2 * 8**2 / 10) / YEAR
    assert found == {("I, K", ""): expect("J6", frequency, hours)}
    table = [["name", *HEADER[4:9]], ["I", *I], ["K", *K]]
    assert CUT_CLASS("J6", table)[-1][1:3] == pytest.approx([frequency, hours / YEAR], rel=1e-12)


def ring_of_two():
    """Three routes: through I, through K, and one that a short circuit in either trips but no outage cuts."""
    rows = [["G", "source", "g"], ["Qi", "breaker", "g", "i"], ["I", "bus", "i", N, *I], ["Qi2", "breaker", "i", "B"]]
    rows += [["Qk", "breaker", "g", "k"], ["K", "bus", "k", N, *K], ["Qk2", "breaker", "k", "B"]]
    rows += [["Q1", "breaker", "g", "a"], ["Q2", "breaker", "a", "m"], ["Q3", "breaker", "m", "B"]]
    return [*rows, ["Di", "disconnector", "i", "a"], ["Dk", "disconnector", "k", "m"]]


def test_a_stuck_breaker():
    found = cuts(*circuit(1, I, stuck=0.02), *circuit(2, PERFECT), order=1)
    assert found == {("W1", "X1"): expect("S", 0.5 * 0.02, 0.5 * 0.02)}


def test_ties():
    def spare(tie, stuck=N):
        return cuts(*circuit(1, I), *circuit(2, PERFECT, tie=tie, stuck=stuck))

    assert spare("auto") == {}
    assert spare("manual") == {("W1", ""): expect("J2", 0.5, 0.5)}
    assert spare("auto", 0.1) == {("W1", "X2"): expect("R, V", 0.1 * 2.5, 0.1 * (0.5 * 11 + 16))}
    assert spare("manual", 0.1)["W1", "X2"] == expect("R, V", 0.1 * 2, 0.1 * (0.5 * 10 + 16))


def test_a_cut_of_three():
    rows = [*circuit(1, I), *circuit(2, [*K[:3], N, N]), *circuit(3, [0.2, 1, 6, N, N])]
    forced = 0.5 * 0.3 * 0.2 * (10 * 14 + 10 * 6 + 14 * 6) / YEAR**2
    planned = 2 * 8 * 0.3 * 0.2 * (8 * 14 / 22 + 8 * 6 / 14) / YEAR**2
    hours = forced / (1 / 10 + 1 / 14 + 1 / 6) + planned / (1 / 8 + 1 / 14 + 1 / 6)
    assert cuts(*rows) == {}
    assert cuts(*rows, order=3) == {("W1, W2, W3", ""): expect("RRR, VRR", forced + planned, hours)}


def test_open_circuits_trip_nothing():
    header, line = [*HEADER[:7], "open_circuit_share", "x", *HEADER[9:]], [0.5, 1, 10, 0.2, N]
    assert cuts(*circuit(1, line), header=header) == {("W1", ""): expect("J1", 0.5, 0.4 * 1 + 0.5 * 10)}
    beside = cuts(*circuit(1, line, "disconnector"), *circuit(2, PERFECT), header=header)
    assert beside == {("W1", ""): expect("J2", 0.4, 0.4)}
    # The load still waits for a manual tie.
    assert cuts(*circuit(1, line), *circuit(2, PERFECT, tie="manual"), header=header) == {
        ("W1", ""): expect("J2", 0.5, 0.5)
    }


def test_the_two_conventions_differ_only_in_what_repair_h_holds():
    def scheme(repair_h):
        return [HEADER, *circuit(1, [0.5, 1, repair_h, 2, 8]), *circuit(2, PERFECT, tie="manual", stuck=0.1), LOAD]

    assert SUPPLY_LOADS(scheme(11), 1, True)[1][1:14] == pytest.approx(SUPPLY_LOADS(scheme(10), 1)[1][1:14], rel=1e-14)


@pytest.mark.parametrize("switch_h", [0, 1, 5])
def test_an_overlap_takes_the_whole_repair_time_that_includes_switching(switch_h):
    table = [HEADER, *circuit(1, [1, switch_h, 5, N, N]), *circuit(2, [1, switch_h, 5, N, N]), LOAD]
    assert SUPPLY_LOADS(table, 2, True)[1][1:4] == pytest.approx([10 / YEAR, 2.5, 25 / YEAR], rel=1e-14)


def compare_with_trying_everything(table, order):
    scheme = read_scheme(Grid(table)).scheme
    analysis, plain, names = (
        Analysis(Topology(scheme), order),
        Plain(table),
        [element.name for element in scheme.elements],
    )
    expected = plain.minimal(order)
    for load in scheme.loads:
        found = [
            (
                frozenset(zip((names[e] for e in s.elements), s.letters, strict=True)),
                frozenset(names[d] for d in s.stuck),
            )
            for s in analysis.states_of(load)
        ]
        several = [state for state in found if len(state[0]) > 1]
        assert len(several) == len(set(several))
        assert set(several) == expected[names[load]]
        alone = {next(iter(states)) for states, stuck in found if len(states) == 1 and not stuck}
        for name in (name for name in names if "S" in plain.letters(name)):
            short, repair = (names[load] in plain.lost({name: letter}) for letter in "SR")
            assert ((name, "R") in alone, (name, "S") in alone) == (repair, short and not repair)
    return sum(map(len, expected.values()))


@pytest.mark.parametrize(("order", "stuck", "seeds"), [(2, False, 150), (2, True, 150), (3, False, 80), (3, True, 45)])
@pytest.mark.thorough
def test_the_search_finds_what_trying_everything_finds(order, stuck, seeds):
    assert sum(compare_with_trying_everything(random_scheme(seed, stuck), order) for seed in range(seeds)) > 100


BREAKER = [0.05, 0.5, 20, 1, 6]
SUBSTATIONS = {
    "two circuits": [*circuit(1, I), *circuit(2, K)],
    "a manual tie": [*circuit(1, I), *circuit(2, K, "disconnector", tie="manual")],
    "an automatic tie": [*circuit(1, I), *circuit(2, K, tie="auto")],
    "three routes": ring_of_two(),
    "breakers that fail": [
        *circuit(1, I)[:3],
        *circuit(2, K)[:3],
        ["X1", "breaker", "b1", "B", *BREAKER],
        ["X2", "breaker", "b2", "B", *BREAKER],
    ],
}


@pytest.mark.parametrize("name", SUBSTATIONS)
def test_against_a_full_markov_model(name):
    table = [HEADER, *SUBSTATIONS[name], LOAD]
    _, frequency, _, _, probability, *_ = SUPPLY_LOADS(table)[1]
    exact = Plain(table).by_markov("P")
    # The formulas leave the switching time out of an overlap with repair: up to 2 h in 16 here. See the manual.
    assert frequency == pytest.approx(exact[0], rel=0.05)
    assert probability == pytest.approx(exact[1], rel=0.15)


@pytest.mark.parametrize("name", ["two circuits", "an automatic tie"])
def test_with_quick_switching_only_the_share_of_time_out_is_left_as_error(name):
    table = [HEADER, *([*row[:5], 0.001, *row[6:]] if row[1] == "line" else row for row in SUBSTATIONS[name]), LOAD]
    _, frequency, _, _, probability, *_ = SUPPLY_LOADS(table)[1]
    assert (frequency, probability) == pytest.approx(Plain(table).by_markov("P"), rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_each_load_sums_its_own_states_however_scattered_the_loads_of_a_state_are(seed):
    rng = random.Random(seed)
    table = [HEADER, *circuit(1, I)]
    for k in range(30):  # a few loads have an automatic second supply, and so ride through what the others suffer
        table += [[f"F{k}", "breaker", "B", f"n{k}"], [f"P{k}", "load", f"n{k}"]]
        table += [[f"A{k}", "breaker", "g1", f"n{k}", *PERFECT, N, "auto"]] if rng.random() < 0.3 else []
    table.append(["Bus", "bus", "B", N, *K])
    analysis = Analysis(read_scheme(Grid(table)).topology, 1)
    for load, result in analysis.loads.items():
        assert result.total == pytest.approx(analysis.total(analysis.states_of(load)), rel=1e-14)
