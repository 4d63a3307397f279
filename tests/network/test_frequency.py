"""Outage frequencies against the full Markov model: a state for every set of elements that are out."""

import random
from itertools import product

import networkx as nx
import numpy as np
import pytest

from xlreli import udfs
from xlreli.common import memory
from xlreli.errors import InputError, LimitError
from xlreli.network.exact import limits, sweep

LINKS = ["from", "to", "failure_rate", "repair_h"]
NODES = ["node", "failure_rate", "repair_h"]


def by_markov_model(links, nodes, sources):
    """For each node: the flow from the states that supply it to those that do not, and the mass of the latter."""
    elements = [row[-2:] for row in (*links, *nodes)]
    states = list(product((True, False), repeat=len(elements)))
    rates = np.zeros((len(states), len(states)))
    for (index, state), (place, (rate, hours)) in product(enumerate(states), enumerate(elements)):
        rates[index, index ^ (1 << (len(elements) - 1 - place))] = rate if state[place] else 8760 / hours
    balance = (rates - np.diag(rates.sum(axis=1))).T
    balance[0] = 1
    steady = np.linalg.solve(balance, np.eye(len(states))[0])
    names = sorted({end for link in links for end in link[:2]})
    supplied = []
    for state in states:
        graph = nx.Graph([link[:2] for link, works in zip(links, state, strict=False) if works])
        graph.add_edges_from(("grid", source) for source in sources)
        graph.remove_nodes_from(node[0] for node, works in zip(nodes, state[len(links) :], strict=True) if not works)
        reached = nx.node_connected_component(graph, "grid")
        supplied.append([name in reached for name in names])
    return {
        name: (steady[up] @ rates[np.ix_(up, ~up)].sum(axis=1), steady[~up].sum())
        for name, up in zip(names, np.array(supplied).T, strict=True)
    }


@pytest.mark.parametrize("seed", range(60))
def test_frequencies_equal_those_of_the_full_markov_model(seed):
    draw = random.Random(seed)
    ends = [draw.sample(range(1, 6), 2) for _ in range(draw.randint(1, 6))]
    if seed % 3 == 0:  # a mesh that no series or parallel step reduces
        ends = (
            [[1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4]] if seed % 2 else [[1, 2], [1, 3], [2, 3], [2, 4], [3, 4]]
        )
        ends += [[4, 5]]
    links = [[*pair, draw.uniform(0.2, 9), draw.uniform(50, 3000)] for pair in ends]
    names = sorted({end for pair in ends for end in pair})
    nodes = [[name, draw.uniform(0.2, 9), draw.uniform(50, 3000)] for name in draw.sample(names, draw.randint(0, 2))]
    sources = draw.sample(names, draw.choice((1, 1, 2)))
    expected = by_markov_model(links, nodes, sources)
    rows = udfs.NETWORK_INDICES([LINKS, *links], [sources], None, [NODES, *nodes] if nodes else None)[1:]
    assert [row[0] for row in rows] == names
    for name, frequency, duration, hours, probability in rows:
        assert (frequency, probability) == pytest.approx(expected[name], rel=1e-9, abs=1e-13)
        assert hours == pytest.approx(8760 * probability)
        assert duration == (pytest.approx(hours / frequency) if frequency else None)


def test_a_tiny_risk_keeps_the_digits_of_its_frequency():
    """Four circuits: all are out for a quarter of a repair time."""
    (row,) = udfs.NETWORK_INDICES([LINKS, *[["A", "B", 0.01, 1]] * 4], "A", "B")[1:]
    assert row[2] == pytest.approx(0.25, rel=1e-12)
    assert row[4] == pytest.approx((0.01 / 8760.01) ** 4, rel=1e-12, abs=0)


def test_failures_that_take_no_time_still_count():
    links = [LINKS, ["A", "B", 2, 0], ["B", "C", 3, 0]]
    assert udfs.NETWORK_INDICES(links, "A", "C", [NODES, ["B", 4, 0]])[1] == ["C", 9, 0, 0, 0]


def test_rates_overrule_a_rounded_p_and_a_perfect_link_needs_none():
    links = [[*LINKS, "p"], ["A", "B", 1, 2190, 0.81], ["B", "C", None, None, 1]]
    assert udfs.NETWORK_INDICES(links, "A", "C")[1] == pytest.approx(["C", 0.8, 2190, 1752, 0.2])


@pytest.mark.parametrize(
    ("network", "nodes", "place"),
    [
        ([["from", "to", "p"], ["A", "B", 0.9]], None, "network, row 1"),
        ([[*LINKS, "p"], ["A", "B", 1, 9], ["B", "C", None, None, 0.9]], None, "network, row 3, column 5"),
        ([LINKS, ["A", "B", 1, 9]], [["node", "p"], ["B", 0.9]], "nodes, row 2, column 2"),
    ],
)
def test_a_probability_alone_is_refused_at_its_place(network, nodes, place):
    with pytest.raises(InputError, match=f"{place}.*failure_rate and repair_h"):
        udfs.NETWORK_INDICES(network, "A", "B", nodes)


def mesh(side):
    draw = random.Random(side)
    ends = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges
    return [LINKS, *([*pair, draw.uniform(0.1, 3), draw.choice((2, 30, 900))] for pair in ends)]


def test_too_many_targets_are_refused_with_the_mend_and_a_few_are_taken_one_by_one(monkeypatch):
    whole = udfs.NETWORK_INDICES(mesh(5), 0)
    memory.forget()
    monkeypatch.setattr(limits, "MOST_WORK", 200_000)
    few = udfs.NETWORK_INDICES(mesh(5), 0, [[5, 24]])
    assert few[1:] == [pytest.approx(whole[1 + node], rel=1e-12) for node in (5, 24)]
    with pytest.raises(LimitError, match="give one target"):
        udfs.NETWORK_INDICES(mesh(5), 0)


@pytest.mark.parametrize("quickest_h", [2, 1e-9, 0])
def test_the_frequency_is_the_sum_over_the_importances_even_where_states_are_dropped(monkeypatch, quickest_h):
    links = [[*row[:3], quickest_h if row[3] == 2 else row[3]] for row in mesh(6)]
    links = [["name", *LINKS], *([f"L{number}", *row] for number, row in enumerate(links[1:]))]
    flow = {name: rate / (1 + rate * hours / 8760) for name, _, _, rate, hours in links[1:]}
    header, *ranked = udfs.IMPORTANCE(links, 0, 21)
    expected = sum(flow[row[0]] * row[header.index("birnbaum")] for row in ranked)
    monkeypatch.setattr(sweep, "DROP_FROM_STATES", 10)
    assert udfs.NETWORK_INDICES(links, 0)[22][:2] == [21, pytest.approx(expected, rel=1e-9, abs=0)]


def test_a_node_that_is_seldom_supplied_keeps_the_digits_of_its_frequency():
    chain = [LINKS, *([node, node + 1, 9, 8760] for node in range(30))]
    assert udfs.NETWORK_INDICES(chain, 0)[-1][1] == pytest.approx(30 * 9 * 0.1**30, rel=1e-12, abs=0)


def test_a_node_with_coordinates_alone_never_fails():
    links = [["from", "to", "p"], ["A", "B", 0.9]]
    assert udfs.RELIABILITY(links, "A", "B", [["node", "x", "y"], ["A", 0, 0], ["B", 1, 2]]) == 0.9
    assert udfs.RELIABILITY(links, "A", "B", [["node", "p", "lon", "lat"], ["A", None, 0, 0], ["B", 0.5, 1, 2]]) == 0.45
    with pytest.raises(InputError, match="how reliable"):
        udfs.RELIABILITY(links, "A", "B", [["node", "x", "y", "uptime"], ["B", 1, 2, 0.5]])
