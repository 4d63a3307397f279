"""The network report's nested matrices, its sentences, failing nodes and outages, against plain enumeration."""

import copy
import math
import random
from itertools import combinations, product

import pytest

from tests.helpers.reports import input_cell, labelled, load, recalculated
from tests.helpers.support import rows, shared
from xlreli import write_report
from xlreli.formats.grid import Grid
from xlreli.reports.analyse import analyse
from xlreli.studies.asking import Options
from xlreli.studies.examples import BRIDGE, FIVE_NODES

HEADER = ["name", "from", "to", "p"]
RATED = [
    ["name", "from", "to", "failure_rate", "repair_h"],
    *([*row[:3], 2 + number, 100 + 50 * number] for number, row in enumerate(BRIDGE[1:])),
]
RATED_NODES = [["node", "failure_rate", "repair_h", "x", "y"], [1, 1, 90, 0, 1], [2, 3, 70, 1, 2], [4, 0.5, 40, 2, 1]]


def report(table, **options):
    return analyse(Grid(table), Options(options))


def summary(content):
    return {label: row[0] for label, row in labelled(load(content, data_only=True)["Summary"]).items()}


def either(*terms):
    return 1 - math.prod(1 - term for term in terms)


def by_the_book(table, start, end, nodes):
    def link(a, b):
        return either(*(row[3] for row in table[1:] if {a, b} == set(row[1:3])))

    detours = (link(start, k) * by_the_book(table, end, k, nodes - {start}) for k in nodes - {start, end})
    return 1 if start == end else either(link(start, end), *detours)


def complete(size):
    draw = random.Random(size)
    return [HEADER, *([f"L{a}{b}", a, b, draw.uniform(0.05, 0.4)] for a, b in combinations(range(1, size + 1), 2))]


@pytest.mark.parametrize("table", [FIVE_NODES, *map(complete, range(2, 8))])
def test_each_matrix_holds_the_terms_of_the_recurrence(table):
    target = min(4, max(row[2] for row in table[1:]))
    lines = list(load(report(table, source=1, target=target).content, data_only=True)["Nested"].values)
    tops = [index for index, line in enumerate(lines) if line[0] == "Matrix"]
    for top in tops:
        start, nodes = int(lines[top - 1][0].split()[2]), list(lines[top][1 : lines[top].index("Result")])
        for end, *values in lines[top + 1 :]:
            if end == f"× links of {start}":
                expected = [by_the_book(table, start, node, {start, node}) for node in nodes]
                assert values[: len(nodes)] == pytest.approx(expected, abs=1e-14)
                break
            expected = [by_the_book(table, end, node, set(nodes)) for node in nodes]
            expected.append(by_the_book(table, start, end, {start, *nodes}))
            assert values[: len(expected)] == pytest.approx(expected, abs=1e-14)
    assert lines[tops[-1] + 1][0] == target


def test_the_published_example_and_its_formula_in_macros():
    lines = list(load(report(FIVE_NODES, source=1, target=4).content, data_only=True)["Nested"].values)
    assert [line[5] for line in lines if line[0] == 4] == [pytest.approx(0.984028, abs=5e-7)]
    (text,) = (line[0][4:] for line in lines if str(line[0]).startswith("R = "))
    assert text.startswith("PA(P7, P1*PP(P9, P3*FF(")
    macros = {"PAR": either, "PP": either, "PA": either, "FF": lambda d, f, g: either(d, f * g)}
    other = [HEADER, *([*row[:3], 0.05 * number] for number, row in enumerate(FIVE_NODES[1:], 1))]
    for table in (FIVE_NODES, other):
        value = eval(text, macros | {row[0]: row[3] for row in table[1:]})
        assert value == pytest.approx(by_the_book(table, 1, 4, {1, 2, 3, 4, 5}), abs=1e-14)


@pytest.mark.parametrize(
    ("table", "ends", "sentence"),
    [
        (FIVE_NODES, {"source": 1, "target": 4}, "Nested matrices: the true risk is 2.3 times as high."),
        (FIVE_NODES, {"source": 1, "target": 4}, "Node elimination: the risk is understated by 26 %."),
        (FIVE_NODES, {}, "Nested matrices, at worst (from 3 to 4): the true risk is 2.7 times as high."),
        (BRIDGE[:4], {}, "Nested matrices: the result is exact here."),
        (
            [HEADER, *([*row[:3], 0.999] for row in complete(5)[1:])],
            {"source": 1, "target": 2},
            "Node elimination: almost all of the risk is missed, so do not rely on this result.",
        ),
    ],
)
def test_the_verdict_on_a_method(table, ends, sentence):
    assert sentence in report(table, **ends).summary


@pytest.mark.thorough
def test_a_method_that_is_left_out_is_named_once():
    lines = report(rows(shared("networks/ieee118.csv")), source=69).summary
    assert sum("Nested matrices" in line for line in lines) == 1


@pytest.mark.parametrize(("p", "shown"), [(0.943994, "0.943994"), (0.99999999278, "0.99999999278")])
def test_the_headline_has_the_digits_that_matter(p, shown):
    sheet = load(report([HEADER, ["a", 1, 2, p]], source=1, target=2).content)["Summary"]
    (cell,) = (row[1] for row in sheet if row[0].value == "Probability of connection")
    assert f"{p:.{len(cell.number_format.rpartition('.')[2])}f}" == shown


def enumerated(links, nodes, sources, target):
    """The risk, and the flow from the states with supply to those without."""
    parts = [(row[1:3], *row[3:5]) for row in links[1:]] + [(row[0], *row[1:3]) for row in nodes[1:]]

    def supplied(state):
        down = [part[0] for part, works in zip(parts, state, strict=True) if not works]
        reached = {source for source in sources if source not in down}
        for _round in links:
            for ends in (row[1:3] for row in links[1:] if row[1:3] not in down):
                reached |= {node for node in ends if node not in down and reached.intersection(ends)}
        return target in reached

    risk = flow = 0
    for state in product((True, False), repeat=len(parts)):
        odds = [rate * hours / 8760 for _part, rate, hours in parts]
        chance = math.prod((1 if works else odd) / (1 + odd) for works, odd in zip(state, odds, strict=True))
        risk += chance * (not supplied(state))
        for index, part in enumerate(parts if supplied(state) else ()):
            flow += chance * part[1] * (not supplied((*state[:index], False, *state[index + 1 :])))
    return risk, flow


def figures(found):
    return [found[label] for label in ("Risk of an outage", "Outages a year", "Mean duration of an outage, h")]


@pytest.mark.parametrize("nodes", [None, RATED_NODES])
@pytest.mark.parametrize("sources", [[1], [1, 2]])
def test_outages_lead_and_survive_being_read_back_twice(nodes, sources, tmp_path):
    risk, flow = enumerated(RATED, nodes or [], sources, 4)
    table = RATED
    for name in "abc":
        write_report(table, table := tmp_path / f"{name}.xlsx", source=sources, target=4, nodes=nodes)
        found = summary(table.read_bytes())
        assert figures(found) == pytest.approx([risk, flow, 8760 * risk / flow], rel=1e-11)
        assert next(label for label, value in found.items() if isinstance(value, float)) == "Outages a year"
        nodes = None


def test_the_outages_follow_a_changed_rate(tmp_path):
    content, changed = report(RATED, source=1, target=4).content, copy.deepcopy(RATED)
    changed[2][3] = 17
    book = recalculated(content, {input_cell(content, "b", "failure_rate"): 17}, tmp_path)
    risk, flow = enumerated(changed, [], [1], 4)
    found = {label: row[0] for label, row in labelled(book["Summary"]).items()}
    assert figures(found) == pytest.approx([risk, flow, 8760 * risk / flow], rel=1e-11)


def test_with_failing_nodes_no_sheet_ignores_them():
    made = report(RATED, source=1, nodes=RATED_NODES)
    book = load(made.content, data_only=True)
    assert not {"Nested", "Elimination", "Paths", "Cuts", "Exact", "Formulas"}.intersection(book.sheetnames)
    assert any("take nodes as perfect" in line for line in made.summary)
    links = [RATED[0], *([*row[:3], 0, 1] for row in RATED[1:])]
    share = enumerated(links, RATED_NODES, [1], 4)[0] / enumerated(RATED, RATED_NODES, [1], 4)[0]
    assert f"Even with perfect links, {share:.0%} of the risk would remain." in made.summary
    pairs = {row[1]: row[3] for row in book["Pairs"].values if row[0] == 1}
    for node in (2, 3, 4):
        risk, flow = enumerated(RATED, RATED_NODES, [1], node)
        assert [pairs[node], labelled(book["Outages"])[node][0]] == pytest.approx([risk, flow], rel=1e-11)


def test_a_node_with_no_rate_is_named_and_still_counted():
    made = report(RATED, source=1, target=4, nodes=[["node", "p"], [4, 0.9]])
    found = summary(made.content)
    assert "Outages a year" not in found
    assert any("row 2" in line and "failure_rate" in line for line in made.summary)
    assert found["Probability of connection"] == pytest.approx(0.9 * (1 - enumerated(RATED, [], [1], 4)[0]))


def test_coordinates_alone_move_the_picture_and_keep_the_working():
    spots = [["node", "p", "x", "y"], [1, 1, 0, 0], [2, 1, 0, 1], [3, 1, 1, 0], [4, 1, 3, 1]]
    plain, mapped = (load(report(BRIDGE, source=1, target=4, **more).content) for more in ({}, {"nodes": spots}))
    assert set(mapped.sheetnames) == {*plain.sheetnames, "Nodes"}
    assert mapped["Summary"]._images[0]._data() != plain["Summary"]._images[0]._data()


def test_a_p_that_differs_from_the_rates_is_said_to_and_both_read_back(tmp_path):
    table = [["from", "to", "p", "failure_rate", "repair_h"], [1, 2, 0.9985, 1, 10]]
    for name in "ab":
        write_report(table, table := tmp_path / f"{name}.xlsx", source=1, target=2)
        found = summary(table.read_bytes())
        assert figures(found) == pytest.approx([0.0015, 8760 / 8770, 10])
        assert any("All else comes from p" in str(label) for label in found)
