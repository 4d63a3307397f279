"""Fault trees against enumeration and SCRAM; their tables, limits and report."""

import io
import math
import random
import shutil
import subprocess
from fractions import Fraction
from itertools import combinations
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.support import convert, require
from xlreli import InputError, LimitError
from xlreli.faulttree.diagram import build
from xlreli.faulttree.probability import importance
from xlreli.formats.grid import Grid, Origin
from xlreli.reports.faulttree import fault_tree_report
from xlreli.studies.examples import bundled
from xlreli.studies.sources import read_table
from xlreli.tables.readers.faulttree import read_tree
from xlreli.udfs import FAULT_TREE, FAULT_TREE_CUTS

HEADER = ["name", "kind", "inputs", "probability", "k", "failure_rate", "repair_h"]


def events(names, q=0.1):
    return [[name, None, None, q] for name in names]


def random_tree(rng, size, chances, kinds=("AND", "OR", "ATLEAST", "NOT")):
    """Gates as name: (kind, inputs, k), with the top last; and events as name: probability."""
    leaves = {f"e{n}": rng.choice(chances) for n in range(size)}
    gates, unused = {}, list(leaves)
    while len(unused) > 1:
        kind = rng.choice(kinds)
        inputs = [unused.pop(0) for _ in range(1 if kind == "NOT" else 2)]
        if kind != "NOT":
            inputs.append(rng.choice([name for name in [*leaves, *gates] if name not in inputs]))
        unused.append(f"g{len(gates)}")
        gates[unused[-1]] = (kind, inputs, 2 if kind == "ATLEAST" else None)
    return gates, leaves


def as_table(gates, leaves):
    rows = [[name, kind, " ".join(inputs), None, k] for name, (kind, inputs, k) in gates.items()]
    return [HEADER, *rows, *([name, "EVENT", None, q] for name, q in leaves.items())]


def occurs(gates, chosen):
    true = set(chosen)
    for name, (kind, inputs, k) in gates.items():
        count = len(true.intersection(inputs))
        if {"AND": count == len(inputs), "OR": count > 0, "NOT": count == 0}.get(kind, count >= (k or 0)):
            true.add(name)
    return name in true


def cut_sets(table, order=None):
    return sorted(sorted(filter(None, row[1].split(", "))) for row in FAULT_TREE_CUTS(table, None, order)[1:])


@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.integers(0, 10**9), st.integers(3, 7), st.integers(1, 3))
def test_random_trees_against_enumeration(seed, size, order):
    gates, leaves = random_tree(random.Random(seed), size, [0.0, 1e-9, 3e-7, 0.02, 0.5, 1 - 1e-9, 1.0])
    table = as_table(gates, leaves)
    failing = [set(c) for count in range(size + 1) for c in combinations(leaves, count) if occurs(gates, c)]

    def exact(**fixed):
        q = {name: Fraction(value) for name, value in (leaves | fixed).items()}
        return sum(math.prod(q[name] if name in state else 1 - q[name] for name in q) for state in failing)

    top = exact()
    assert FAULT_TREE(table) == pytest.approx(float(top), rel=1e-13, abs=0)
    least = sorted(sorted(state) for state in failing if not any(other < state for other in failing))
    assert cut_sets(table) == least
    assert cut_sets(table, order) == [cut for cut in least if len(cut) <= order]
    tree = read_tree(Grid(table)).tree
    for name, measures in importance(tree, build(tree)).items():
        never = exact(**{name: 0})
        assert measures.birnbaum == pytest.approx(float(exact(**{name: 1}) - never), rel=1e-12, abs=1e-70)
        share = pytest.approx(float(1 - never / top), rel=1e-12, abs=1e-70) if top else None
        assert measures.fussell_vesely == share


@pytest.mark.parametrize("seed", range(24))
def test_random_trees_against_scram(seed, tmp_path):
    require(shutil.which("scram"), "SCRAM")
    kinds = ("AND", "OR", "ATLEAST") * 2 + ("NOT",) * (seed % 2)
    gates, leaves = random_tree(random.Random(seed), 20, [0.001, 0.03, 0.2], kinds)
    text = '<opsa-mef><define-fault-tree name="t">'
    for name, (kind, inputs, k) in gates.items():
        tag, below = kind.lower(), "".join(f'<event name="{each}"/>' for each in inputs)
        least = f' min="{k}"' if k else ""
        text += f'<define-gate name="{name}"><{tag}{least}>{below}</{tag}></define-gate>'
    for name, q in leaves.items():
        text += f'<define-basic-event name="{name}"><float value="{q}"/></define-basic-event>'
    (tmp_path / "t.xml").write_text(text + "</define-fault-tree></opsa-mef>", encoding="utf-8")
    command = ["scram", "--bdd", "--probability", "true", "-l", "20", str(tmp_path / "t.xml")]
    done = subprocess.run(command, check=True, capture_output=True, timeout=60)
    result = ElementTree.fromstring(done.stdout).find(".//sum-of-products")
    table = as_table(gates, leaves)
    assert FAULT_TREE(table) == pytest.approx(float(result.get("probability")), rel=1e-5, abs=0)  # it prints 6 digits
    assert cut_sets(table) == sorted(sorted(e.get("name") for e in cut) for cut in result.iter("product"))


def test_a_tree_2000_gates_deep():
    rows, expected = events(["g2000"], 0.3), 0.3
    for n in reversed(range(2000)):
        rows += [[f"g{n}", "AND" if n % 2 else "OR", f"g{n + 1},e{n}"], *events([f"e{n}"], 0.9 if n % 2 else 0.01)]
        expected = 0.9 * expected if n % 2 else 0.01 + 0.99 * expected
    assert FAULT_TREE([HEADER, *rows]) == pytest.approx(expected, rel=1e-12)
    assert len(FAULT_TREE_CUTS([HEADER, *rows])) == 1 + 1001


@pytest.mark.parametrize(("kind", "k"), [("2/3", None), ("2 of 3", None), ("k of n", 2), ("atleast", 2)])
@pytest.mark.parametrize("header", [["name", "type", "inputs", "p", "k"], ["Name", "Gate", "Inputs", "q", "k"]])
def test_spellings(kind, k, header):
    assert FAULT_TREE([header, ["t", kind, "1, 2, 3", None, k], *events([1.0, 2.0, 3.0])]) == pytest.approx(0.028)


def test_parents_and_rates():
    table = [["name", "kind", "parent", "p", "failure_rate", "repair_h"], ["t", "AND"], ["g", "OR", "t"]]
    table += [["a b", None, "t; g", None, 2, 10], ["c", None, "g", 0.5]]
    assert FAULT_TREE(table) == pytest.approx(20 / 8780)
    assert FAULT_TREE(table, "c") == 0.5


def test_all_faults_are_listed_with_their_cells():
    rows = [["t", "MAYBE", "a b"], ["u", "OR", "a zz"], ["v", "ATLEAST", "a b", None, 3], ["w", "NOT", "a b"]]
    rows += [["a", None, None, 1.2], ["b", *[None] * 5, 0.5], ["a", None, None, 0.1], ["x", "2/3", "a b"]]
    with pytest.raises(InputError) as caught:
        FAULT_TREE(Grid([HEADER, *rows], Origin("T")))
    places = {line.partition(":")[0].removeprefix("T!") for line in str(caught.value).splitlines()}
    assert places == {"B2", "C3", "E4", "C5", "D6", "G7", "A8", "B9", "A3"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([HEADER, ["a", "OR", "b"], ["b", "OR", "c"], ["c", "OR", "a"]], "a → b → c → a"),
        ([HEADER, ["t", "OR", "a"], *events("ab")], "could be the top: t, b"),
        ([HEADER, ["t", "2/2", "a a"], *events("a")], "listed twice"),
        ([HEADER, ["t", "OR", "a", 0.5], *events("a")], "clear this cell"),
        ([["name", "kind", "inputs", "p", "q"], ["a", None, None, 0.1, 0.9]], "both mean probability"),
        ([["name", "kind", "inputs", "reliability"], ["a", None, None, 0.9]], "has no probability"),
        ([HEADER], "empty"),
    ],
)
def test_refusals(table, message):
    with pytest.raises(InputError, match=message):
        FAULT_TREE(table)


def vote(k, n):
    names = [f"e{index}" for index in range(n)]
    return [HEADER, ["t", f"{k} of {n}", " ".join(names)], *events(names)]


def test_limits():
    with pytest.raises(LimitError, match="20000"):
        FAULT_TREE(vote(1, 20_001))
    with pytest.raises(LimitError, match="max_order"):
        FAULT_TREE_CUTS(vote(30, 60))
    with pytest.raises(LimitError, match="inputs in all"):
        FAULT_TREE(vote(700, 1400))


def load(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def labelled(sheet):
    return {row[0]: row[1:] for row in sheet.values}


def test_the_report_follows_its_inputs_and_reads_back(tmp_path):
    table = [[*row, None, None] for row in bundled("fault_tree")]
    table[0][4:], table[7][3:] = ["failure_rate", "repair_h"], [None, 2, 10]
    content = fault_tree_report(read_tree(Grid(table))).content
    (tmp_path / "report.xlsx").write_bytes(content)
    assert read_tree(read_table(str(tmp_path / "report.xlsx"))) == read_tree(Grid(table))
    book = load(content)
    rows = {cell.value: cell.row for cell in book["Inputs"]["A"]}
    book["Inputs"].cell(rows["Battery"], 4).value = table[9][3] = 0.003
    book["Inputs"].cell(rows["Line"], 6).value = table[7][5] = 700
    book.save(tmp_path / "changed.xlsx")
    again = openpyxl.load_workbook(convert(tmp_path / "changed.xlsx", "xlsx", tmp_path / "out"), data_only=True)
    assert labelled(again["Summary"])["Probability of the top event"][0] == pytest.approx(FAULT_TREE(table), rel=1e-12)
    fresh = load(fault_tree_report(read_tree(Grid(table))).content, data_only=True)
    for name in ("Importance", "Cuts", "Diagram"):
        shown = labelled(again[name])
        for label, row in labelled(fresh[name]).items():
            assert list(shown[label]) == [pytest.approx(x, rel=1e-9) if isinstance(x, float) else x for x in row]
    assert (len(book["Summary"]._images), len(book["Importance"]._charts)) == (1, 1)


def test_a_large_report_says_that_it_is_fixed():
    book = load(fault_tree_report(read_tree(Grid(vote(30, 60)))).content)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert all(any("fixed" in str(row[0]) for row in sheet.values) for sheet in book if sheet.title != "Contents")


@pytest.mark.parametrize("kind", ["AND", "OR"])
def test_a_constant_top_with_awkward_names(kind):
    table = [HEADER, ["=1+1", kind, "$\\frac{$; n"], ["n", "NOT", "$\\frac{$"], *events(["$\\frac{$"])]
    book = load(fault_tree_report(read_tree(Grid(table))).content, data_only=True)
    assert labelled(book["Summary"])["Probability of the top event"][0] == (kind == "OR")
    assert "=1+1" in labelled(book["Inputs"])
