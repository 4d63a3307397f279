"""The solver's stages on larger trees, the Aralia benchmarks, and the count of work."""

import random
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.support import records, shared
from tests.helpers.tree_oracle import COHERENT, GATES, random_rows, table_of
from xlreli import LimitError, load_table
from xlreli.common import memory
from xlreli.faulttree import diagram, workshop
from xlreli.faulttree.circuit import Circuit
from xlreli.faulttree.flat import flattened, node_probabilities
from xlreli.faulttree.logic import Logic, logic_of
from xlreli.faulttree.modules import Module, modules_of
from xlreli.faulttree.orders import orders_of
from xlreli.faulttree.probability import top_probability
from xlreli.faulttree.simplify import simplified
from xlreli.faulttree.workshop import Workshop
from xlreli.formats.grid import Grid
from xlreli.tables.readers.faulttree import read_tree
from xlreli.udfs import FAULT_TREE, FAULT_TREE_CUTS

pytestmark = pytest.mark.filterwarnings("ignore:.*XOR occurs")


def truth_table(tree, states):
    """The top event in each state, gate by gate."""
    true = dict(states)
    for name in (name for name in tree.bottom_up() if name in tree.gates):
        kind, inputs, k = tree.gates[name]
        count = sum((true[each].astype(int) for each in inputs), np.zeros(2 ** len(states), int))
        plain = {"XOR": count % 2 == 1, "ATLEAST": count >= k, "TRUE": count == 0}.get(kind, count > 0)
        plain = count == len(inputs) if kind in ("AND", "NAND", "INHIBIT") else plain
        true[name] = ~plain if kind in ("NOT", "NAND", "NOR") else plain
    return true[tree.top]


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(0, 10**9), st.sampled_from([GATES, COHERENT, ("AND", "OR")]), st.sampled_from([0.2, 0.5, 0.7]))
def test_simplifying_and_modules_keep_the_probability(seed, kinds, sharing):
    rng = random.Random(seed)
    tree = read_tree(Grid(table_of(random_rows(rng, 13, kinds, sharing)))).plant.at(4000)
    states = {name: np.arange(2 ** len(tree.events)) >> at & 1 == 1 for at, name in enumerate(tree.events)}
    weights = np.prod([np.where(states[name], q, p) for name, (q, p) in tree.events.items()], axis=0)
    expected = pytest.approx(weights[truth_table(tree, states)].sum(), rel=1e-12, abs=0)
    made = diagram.build(tree)
    assert top_probability(tree, made) == expected
    flat = flattened(made, 10**5)
    assert node_probabilities(flat, [tree.events[name] for name in flat.events])[flat.root] == expected


def aralia(name):
    return load_table(shared(f"faulttrees/{name}.xml"))


def shuffled(table, rng):
    def mixed(inputs):
        return inputs and "; ".join(rng.sample(inputs.split("; "), inputs.count(";") + 1))

    return [
        table[0],
        *([name, kind, mixed(inputs), q] for name, kind, inputs, q in rng.sample(table[1:], len(table) - 1)),
    ]


@pytest.mark.thorough
def test_the_aralia_trees_agree_with_scram():
    solved = [row for row in records(shared("faulttrees/expected.csv")) if row["probability"]]
    assert len(solved) == 33
    for row in solved:
        assert float(f"{FAULT_TREE(aralia(row['tree'])):.6g}") == float(row["probability"]), row["tree"]


@pytest.mark.parametrize("name", ["edfpa14o", "edfpa15q", "jbd9601", "das9208"])
def test_shuffled_rows_and_inputs_give_the_very_same_diagram(name):
    table = aralia(name)
    first, second = (diagram.build(read_tree(Grid(each)).tree) for each in (table, shuffled(table, random.Random(1))))
    assert first is not second
    assert (first.pieces, first.high.tolist(), first.low.tolist()) == (
        second.pieces,
        second.high.tolist(),
        second.low.tolist(),
    )


@pytest.mark.parametrize(("name", "count"), [("chinese", 392), ("baobab2", 4805), ("isp9606", 1776), ("ftr10", 305)])
def test_the_counts_of_cuts_that_scram_finds(name, count):
    cuts = FAULT_TREE_CUTS(aralia(name))
    assert len(cuts) == 1 + count
    assert FAULT_TREE_CUTS(aralia(name), None, 3)[1:] == [cut for cut in cuts[1:] if cut[0] <= 3]


def test_every_order_gives_the_same_function_however_often_it_is_interrupted():
    logic, _events = logic_of(read_tree(Grid(aralia("das9208"))).tree)
    module = max(modules_of(simplified(logic))[0], key=lambda each: len(each.gates))
    found = set()
    for order in orders_of(module):
        assert sorted(order) == module.leaves()
        shop = Workshop(Circuit([module], order))
        while not shop.is_finished:
            assert shop.work(300) <= 300
        leaves, high, low, (root,) = shop.made()
        values = [0, 1]
        for leaf, yes, no in islice(zip(leaves.tolist(), high, low, strict=True), 2, None):
            values.append(values[no] + Fraction(1, leaf + 1) * (values[yes] - values[no]))
        found.add(values[root])
    assert len(found) == 1


def test_an_and_that_makes_no_node_is_stopped_too():
    """In (A·x)·(B + x) with x last, each pair of nodes of A and B is visited, and only those of A·x come of it."""
    logic = Logic(49)
    a, b = (
        logic.any_of([logic.all_of([2 * (first + 2 * n), 2 * (first + 24 + 2 * n)]) for n in range(12)])
        for first in (1, 2)
    )
    logic.top = logic.all_of([logic.all_of([a, 98]), logic.any_of([b, 98])])
    circuit = Circuit([Module(logic.top >> 1, logic.in_use())], range(1, 50))
    shop = Workshop(circuit)
    assert shop.work(500_000) == 500_000
    assert shop.done == len(circuit) - 1


@pytest.mark.parametrize(
    ("module", "limit"), [(diagram, "MAX_STEPS"), (diagram, "MAX_NODES"), (workshop, "MAX_WORKING_NODES")]
)
def test_work_past_a_limit_is_refused(monkeypatch, module, limit):
    table = aralia("edfpa15p")
    monkeypatch.setattr(module, limit, 1024)
    memory.forget()
    for _remembered in range(2):
        with pytest.raises(LimitError, match="steps"):
            FAULT_TREE(table)
    memory.forget()


def ring(size):
    """Two neighbours fail: every event is shared, so it is one module."""
    pairs = [[f"g{n}", "AND", f"e{n}; e{(n + 1) % size}"] for n in range(size)]
    top = ["top", "OR", "; ".join(pair[0] for pair in pairs)]
    return [["name", "kind", "inputs", "probability"], top, *pairs, *([f"e{n}", None, None, 0.01] for n in range(size))]


@pytest.mark.thorough
def test_the_most_events_that_may_be_tied_together():
    sound = np.trace(np.linalg.matrix_power([[0.99, 0.01], [0.99, 0]], diagram.MAX_TIED_EVENTS))
    assert FAULT_TREE(ring(diagram.MAX_TIED_EVENTS)) == pytest.approx(1 - sound, rel=1e-10)
    with pytest.raises(LimitError, match="tied together"):
        FAULT_TREE(ring(diagram.MAX_TIED_EVENTS + 1))
