"""The report on a plant: its frequency, its course in time, and its formulas in LibreOffice."""

import pytest

from tests.helpers.reports import cells, input_cell, labelled, load, recalculated
from tests.helpers.tree_oracle import table_of
from xlreli import write_report
from xlreli.formats.grid import Grid
from xlreli.reports.faulttree import fault_tree_report
from xlreli.reports.faulttree.picture import name_lines
from xlreli.studies.examples import bundled
from xlreli.tables.readers.faulttree import read_tree
from xlreli.udfs import FAULT_TREE, FAULT_TREE_IMPORTANCE

FREQUENCY = "Frequency of the top event, per year"


def report(table, t=None):
    return fault_tree_report(read_tree(Grid(table)).at(None if t is None else Grid.of(t))).content


def values(table, t=None):
    return load(report(table, t), data_only=True)


def pair(kind, a, b):
    top = {"name": "t", "kind": kind, "inputs": "a; b"}
    return table_of([top, {"name": "a", "kind": "EVENT", **a}, {"name": "b", "kind": "EVENT", **b}])


def test_the_frequency_is_the_rate_of_leaving_the_failed_states():
    a, b = {"failure_rate": 2, "repair_h": 100}, {"failure_rate": 3, "repair_h": 40}
    qa, qb = 200 / 8960, 120 / 8880
    both, either = (labelled(values(pair(kind, a, b))["Summary"])[FREQUENCY][0] for kind in ("AND", "OR"))
    assert both == pytest.approx(qa * qb * (8760 / 100 + 8760 / 40), rel=1e-13)
    assert either == pytest.approx(qa * (1 - qb) * 8760 / 100 + qb * (1 - qa) * 8760 / 40, rel=1e-13)


def test_without_repair_the_frequency_is_the_slope_of_the_probability():
    table = pair("AND", *[{"failure_rate": 2, "ccf_group": "g", "beta": 0.2}] * 2)
    before, after = FAULT_TREE(table, None, [[999.99, 1000.01]])[0]
    assert labelled(values(table, 1000)["Summary"])[FREQUENCY][0] == pytest.approx((after - before) * 8760 / 0.02)


@pytest.mark.parametrize(("kind", "words", "has_it"), [("XOR", "is left out", False), ("AND", "as conditions", True)])
def test_the_report_says_what_the_frequency_leaves_out(kind, words, has_it):
    summary = labelled(values(pair(kind, {"failure_rate": 2, "repair_h": 100}, {"probability": 0.1}))["Summary"])
    assert (FREQUENCY in summary, any(words in str(text) for text in summary)) == (has_it, True)


def test_the_sheets_hold_what_the_functions_give():
    table = bundled("protection_tree")
    book = values(table, 5000)
    shown = labelled(book["Importance"])
    for name, *measures in FAULT_TREE_IMPORTANCE(table, None, 5000)[1:]:
        assert list(shown[name][:5]) == pytest.approx(measures, rel=1e-14)
    course = {t: row[0] for t, row in labelled(book["In time"]).items() if isinstance(t, int | float)}
    assert {0, 2190, 4380, 5000} <= course.keys()
    assert list(course.values()) == pytest.approx(FAULT_TREE(table, None, [list(course)])[0], rel=1e-14)


@pytest.mark.parametrize("t", [None, 5000])
def test_every_formula_follows_the_inputs(t, tmp_path):
    table = [[*row, None] for row in bundled("protection_tree")]
    table[0][-1], table[1][2] = "mission_h", f"{table[1][2]}; Diesel; Pump"
    table += [
        ["Diesel", "EVENT", None, None, 1e-9, *[None] * 5, 24],
        ["Pump", "EVENT", None, None, 0.1, 48, *[None] * 4, 9],
    ]
    content, changes = report(table, t), {}
    rows = {row[0]: row for row in table}
    for names, column, value in [
        (["Relay 1", "Relay 2"], "test_interval_h", 8760),
        (["Relay 1", "Relay 2"], "beta", 0.11),
        (["Battery"], "failure_rate", 0.06),
        (["Charger"], "failure_rate", 0.6),
        (["Diesel"], "mission_h", 30),
    ]:
        changes[input_cell(content, names[0], column)] = value
        for name in names:
            rows[name][table[0].index(column)] = value
    again, fresh = recalculated(content, changes, tmp_path), values(table, t)
    for name in ("Summary", "Importance", "Cuts", "Events", "In time", "Diagram", "Diagram in time"):
        shown = labelled(again[name])
        for label, row in labelled(fresh[name]).items():
            wanted = [pytest.approx(x, rel=1e-9, abs=0) if isinstance(x, float) else x for x in row]
            assert list(shown[label]) == wanted, (name, label)


def test_a_report_keeps_its_time_when_it_is_read_again(tmp_path):
    write_report(pair("AND", {"failure_rate": 2}, {"probability": 0.1}), tmp_path / "first.xlsx", t=100)
    write_report(tmp_path / "first.xlsx", tmp_path / "second.xlsx")
    first, second = (cells(load((tmp_path / name).read_bytes())) for name in ("first.xlsx", "second.xlsx"))
    assert {at: value for at, value in first.items() if at[0] != "Summary"}.items() <= second.items()


def test_a_top_that_house_events_decide():
    book = values(pair("OR", {"kind": "HOUSE", "probability": 1}, {"kind": "HOUSE", "probability": 0}))
    assert labelled(book["Summary"])["Probability of the top event"][0] == 1


@pytest.mark.parametrize("count", [3, 40])
def test_the_charts_show_their_tables_from_the_first_row(count):
    names = [f"e{n}" for n in range(count)]
    events = ({"name": name, "kind": "EVENT", "failure_rate": 1 / at} for at, name in enumerate(names, 1))
    book = values(table_of([{"name": "t", "kind": "OR", "inputs": "; ".join(names)}, *events]), 100)

    def cells_of(sheet, source):
        return [row[0].value for row in sheet[source.partition("!")[2].replace("$", "")]]

    (bars,), (curve,) = (book[name]._charts[0].series for name in ("Importance", "In time"))
    assert cells_of(book["Importance"], bars.cat.strRef.f) == names[:15]
    assert cells_of(book["In time"], curve.xVal.numRef.f) == list(range(0, 101, 5))


def test_a_long_name_is_broken_between_its_words():
    assert name_lines("SensorFailure") == ["Sensor", "Failure"]
    assert name_lines("No_trip_signal 2") == ["No_trip_", "signal 2"]
    assert name_lines("PSH1Failure") == ["PSH1Failure"]
