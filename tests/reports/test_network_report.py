"""The network report: what it shows, and that LibreOffice, with no extension, recalculates it to Python's values."""

import copy
import re
from itertools import combinations

import pytest

from tests.helpers.reports import cells, input_cell, labelled, load, recalculated
from tests.helpers.support import rows, shared
from xlreli import InputError, udfs
from xlreli.formats.grid import Grid
from xlreli.reports.network import network_report
from xlreli.studies.examples import BRIDGE, FIVE_NODES
from xlreli.studies.network import ask
from xlreli.studies.sources import read_table
from xlreli.tables.readers.network import read_network

HEADER = ["name", "from", "to", "p"]
FOUR = [HEADER, *([f"L{a}{b}", a, b, 0.5 + a / 10 + b / 50] for a, b in combinations(range(1, 5), 2))]
BY_RATE = [
    ["name", "from", "to", "failure_rate", "repair_h"],
    *([name, a, b, 0.5, 10] for name, a, b in ("aGX", "bGX", "cXL", "dHY", "eYL", "fXY", "gGH")),
]


def report(table, source=None, target=None, **options):
    given = read_network(Grid.of(table))
    ends = (None if end is None else Grid.of(end, "end") for end in (source, target))
    return network_report(given, ask(given, *ends), **options)


@pytest.mark.parametrize(
    ("table", "source", "target"), [(FIVE_NODES, None, None), (FOUR, 1, None), (BY_RATE, ["G", "H"], "L")]
)
@pytest.mark.thorough
def test_every_cached_value_is_what_its_formula_gives(table, source, target, tmp_path):
    content = report(table, source, target).content
    cached, again = cells(load(content, data_only=True)), cells(recalculated(content, {}, tmp_path))
    formulas = {place: text for place, text in cells(load(content)).items() if str(text).startswith("=")}
    assert len(formulas) > 100
    for place, text in formulas.items():
        assert len(text) < 8192
        assert set(re.findall(r"([A-Z_]+)\(", text)) <= {
            "IF",
            "AND",
            "ISNUMBER",
            "ABS",
            "SQRT",
            "SUM",
            "MAX",
            "INDEX",
            "MATCH",
        }
        assert again[place] == pytest.approx(cached[place], abs=1e-12), place


@pytest.mark.parametrize(
    ("table", "source", "target", "row", "column", "value"),
    [(BRIDGE, 1, 4, 3, 3, 0.31), (BY_RATE, "G", "L", 3, 4, 700), ("ieee14.csv", 1, 14, 5, 3, 0.5)],
)
def test_every_result_follows_a_changed_input(table, source, target, row, column, value, tmp_path):
    if isinstance(table, str):
        table = [HEADER, *([f"L{n}", *link] for n, link in enumerate(rows(shared(f"networks/{table}"))[1:]))]
    content = report(table, source, target).content
    changed = copy.deepcopy(table)
    changed[row][column] = value
    book = recalculated(content, {input_cell(content, table[row][0], table[0][column]): value}, tmp_path)

    expected = {line[0]: line[1:3] for line in udfs.COMPARE_METHODS(changed, source, target)[1:]}
    (order,) = (text.partition(": ")[2] for text in labelled(book["Elimination"]) if "Order of" in str(text))
    eliminated = udfs.ELIMINATE(changed, source, target, order)
    expected["elimination"] = [eliminated, 1 - eliminated]
    summary = list(book["Summary"].values)
    start = [line[0] for line in summary].index("Exact")
    for line, (method, chance) in zip(summary[start:], expected.items(), strict=False):
        assert list(line[1:3]) == pytest.approx(chance, abs=1e-12), method
    assert summary[start][2] == pytest.approx(expected["exact"][1], rel=1e-12)
    shown = labelled(book["Importance"])
    for name, *measures in udfs.IMPORTANCE(changed, source, target)[1:]:
        assert list(shown[name][2:7]) == pytest.approx(measures[2:], abs=1e-12)


def test_a_link_that_was_absent_can_be_given_a_value(tmp_path):
    content = report(FIVE_NODES).content
    changed = copy.deepcopy(FIVE_NODES)
    changed[9][3] = 0.45
    book = recalculated(content, {input_cell(content, "P9", "p"): 0.45}, tmp_path)
    pairs = [row for row in book["Pairs"].values if isinstance(row[0], int)]
    assert len(pairs) == 10
    for source, target, exact, _, nested, *_ in pairs:
        assert exact == pytest.approx(udfs.RELIABILITY(changed, source, target), abs=1e-12)
        assert nested == pytest.approx(udfs.NESTED(changed, source, target), abs=1e-12)
    assert labelled(book["Summary"])["Minimal cuts (lower bound)"][0] == "make the report again"


def test_the_blocks_of_four_nodes_give_the_nested_result():
    shown = list(load(report(FOUR, 1).content, data_only=True)["Nested blocks"].values)[-3:]
    assert [row[2] for row in shown] == pytest.approx([value for _, value in udfs.NESTED(FOUR, 1)[1:]], abs=1e-15)


def test_a_large_report_says_that_it_is_fixed():
    book = load(report(rows(shared("networks/ieee118.csv")), 69, 1).content)
    assert not any(str(value).startswith("=") for value in cells(book).values())
    assert all(any("fixed" in str(row[0]) for row in sheet.values) for sheet in book if sheet.title != "Contents")


@pytest.mark.parametrize("table", [FIVE_NODES, BY_RATE])
def test_a_report_can_be_read_as_its_own_input(table, tmp_path):
    (tmp_path / "report.xlsx").write_bytes(report(table).content)
    assert read_network(read_table(str(tmp_path / "report.xlsx"))).network == read_network(Grid(table)).network


def test_a_workbook_of_a_later_format_is_refused(tmp_path):
    book = load(report(BRIDGE, 1, 4).content)
    book.custom_doc_props["xlreli.format"].value = "99"
    book.save(tmp_path / "later.xlsx")
    with pytest.raises(InputError, match="update xlreli"):
        read_table(str(tmp_path / "later.xlsx"))


@pytest.mark.parametrize(
    "table",
    [
        [HEADER, ["a", 1, 2, 1.0]],
        [HEADER, ["a", 1, 2, 0.0]],
        [HEADER, ["a", 1, 3, 0.5], ["b", 2, 4, 0.5]],
        [[1, 0], [0, 1]],
    ],
)
def test_degenerate_networks(table):
    summary = labelled(load(report(table, 1, 2).content, data_only=True)["Summary"])
    assert summary["Probability of connection"][0] == udfs.RELIABILITY(table, 1, 2)


def test_names_stay_text():
    table = [HEADER, ["=1+1", "=A1", "@x", 0.9], ["$\\frac{$", "@x", "../x", 0.8]]
    book = load(report(table, "=A1", "../x").content)
    found = [cell for sheet in book for row in sheet for cell in row if re.search(r"=1\+1|=A1$", str(cell.value))]
    assert found
    assert {cell.data_type for cell in found} == {"s"}


@pytest.mark.thorough
def test_a_network_too_wide_to_solve_gets_bounds():
    made = report([HEADER[1:], *([a, b, 0.5] for a, b in combinations(range(40), 2))], 0, 1)
    low, high = labelled(load(made.content)["Summary"])["Proven bounds"][2:4]
    assert low <= 2 * 0.5**39 + 2 * 38 * 0.5**76 <= high  # an end is cut off, alone or with one neighbour


def test_a_small_report_has_its_pictures_and_native_charts():
    book = load(report(BRIDGE, 1, 4).content)
    assert [len(book[name]._charts) for name in ("Summary", "Importance")] == [1, 1]
    assert len(book["Summary"]._images) == 1
    assert len(book["Steps drawn"]._images) == 2 + 3  # two panels a row: 3 states of elimination, 6 of transformation
    assert book["Importance"]._charts[0].series[0].val.numRef.f.endswith("$F$9:$F$13")
    assert book["Importance"]["F8"].value == "Fussell–Vesely"
