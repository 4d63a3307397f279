"""Every column is used, refused, or passed over and listed. Expected figures are worked out by hand."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.support import DATA, ROOT, run, shared
from tests.helpers.tables import FEEDER, LINES, MODEL, TREE, TRIANGLE, N, beside, field, said
from xlreli import InputError, XlreliWarning, load_table, udfs
from xlreli.studies.examples import bundled
from xlreli.studies.sources import read_table
from xlreli.tables.values import is_none
from xlreli.udfs.catalogue import CATALOGUE

pytestmark = pytest.mark.filterwarnings("ignore::xlreli.XlreliWarning")
TIED = [row[:-1] for row in load_table(DATA / "field" / "scheme_status_open.csv")]


def risk(rate, hours):
    return rate * hours / (8760 + rate * hours)


def saifi(table):
    return udfs.SUPPLY_INDICES(table, 1, True)[0][1]


@pytest.mark.parametrize(
    ("name", "target", "right"),
    [
        ("link_out_of_service", "B", 1.1406e-3),
        ("parallel_count", "A", 3.2541e-7),
        ("units_column", "B", 6.8489e-5),
        ("length_multiplies", "A", risk(24, 12) * risk(13.5, 12)),
    ],
)
def test_field_networks(name, target, right):
    assert udfs.UNRELIABILITY(field(name), "S", target) == pytest.approx(right, rel=5e-5)


def test_an_open_breaker_is_a_manual_tie():
    assert udfs.SUPPLY_INDICES(field("scheme_status_open"), 1, True)[:2] == [["SAIFI", 0.4], ["SAIDI", 0.4]]


@pytest.mark.parametrize(
    ("name", "function", "message"),
    [
        ("second_failure_rate", "UNRELIABILITY", 'F1: "Transformer_Failure_Rate .*a row of its own'),
        ("power_column_P", "UNRELIABILITY", 'E1: "P" .* contradicts'),
        ("directed", "RELIABILITY", 'E1: "directed" makes links one-way'),
        ("generator_by_columns", "MARKOV_P", "the columns add up to 0.* transpose"),
    ],
)
def test_field_refusals(name, function, message):
    with pytest.raises(InputError, match=message):
        CATALOGUE[function](field(name))


def test_the_advice_to_transpose_leads_to_the_right_value():
    rows = field("generator_by_columns").rows
    assert udfs.MARKOV_P(list(zip(*rows, strict=True)), "up") == pytest.approx(0.852, abs=5e-4)
    with pytest.raises(InputError, match="transpose"):
        udfs.MARKOV_FORMULA([[N, "up", "down"], ["up", "-λ", "μ"], ["down", "λ", "-μ"]], "up")


def test_rts_gmlc_as_it_is(tmp_path):
    path = shared("field/real/rts_gmlc/branch.csv")
    assert udfs.UNRELIABILITY(load_table(path), 101, 106) == pytest.approx(7.218043622744e-7, rel=1e-12)
    done = run("report", path, "--source", 101, "--target", 106, "-o", tmp_path / "r.xlsx")
    assert all(text in done.stdout for text in ("7.218043622744e-07", "multiplies nothing", "Tran OutRate"))


def test_a_feeder_with_switchgear_columns_is_no_plain_network():
    with pytest.raises(InputError, match=r"(?s)Breaker_Direction.*Disconnector_Direction.*Transformer_Failure_Rate"):
        udfs.UNRELIABILITY(read_table(str(shared("field/real/Bus_2_Case_A.xlsx")), "network"), 24, 1)


STATES = [
    ("in_service", True, False),
    ("inService", "TRUE", "FALSE"),
    ("In service?", "yes", "no"),
    ("BR_STATUS", 1, 0),
    ("Status", "closed", "open"),
    ("Status", "NC", "NO"),
    ("Switch state", "N/C", "N.O."),
    ("Status (1 = open)", 0, 1),
    ("Status (0 - closed, 1 - open)", "0", "1"),
    ("Open/Closed", "Closed", "Open"),
    ("closed", 1.0, 0.0),
    ("normally_open", N, "yes"),
    ("Normally open", "NC", "NO"),
    ("is_open", N, "x"),
    ("Out of service", "no", "yes"),
    ("enabled", "y", "n"),
    ("Position", "on", "off"),
    ("Стан", "увімкнено", "вимкнено"),
    ("Стан лінії", "в роботі", "виведена в ремонт"),
    ("У роботі", "так", "ні"),
    ("Нормально розімкнений", "ні", "так"),
    ("Stan", "załączony", "wyłączony"),
    ("W eksploatacji", "tak", "nie"),
    ("Zamknięty", "PRAWDA", "FAŁSZ"),
    ("Состояние", "вкл.", "откл."),
    ("Включена", "да", "нет"),
    ("ST", 1, 0),
    ("on", 1, 0),
    ("Вкл/Откл", 1, 0),
    ("NO/NC", "NC", "NO"),
    ("Точка розриву", "ні", "так"),
    ("Status", "✓", "✗"),
    ("Status (1=open, 2=closed)", 2, 1),
    ("Status", "Commissioned", "Out of Service (2019)"),
    ("Closed (yes/no)", "yes", "no"),
]


@pytest.mark.parametrize(("heading", "live", "dead"), STATES)
def test_an_open_or_idle_link_is_absent(heading, live, dead):
    assert udfs.RELIABILITY(beside(TRIANGLE, heading, live, live, dead), "S", "B") == pytest.approx(0.72)
    assert udfs.RELIABILITY(beside(TRIANGLE, heading, live, live, live), "S", "B") == pytest.approx(0.86)
    sparse = beside(TRIANGLE, heading, dead)
    if (heading, dead) == ("Normally open", "NO"):
        assert "taken as the word no" in said(sparse, "warning")
    else:
        assert udfs.RELIABILITY(sparse, "S", "B") == pytest.approx(0.72)


@pytest.mark.parametrize(("heading", "live", "dead"), STATES)
def test_an_open_device_is_a_tie_and_an_idle_one_is_absent(heading, live, dead):
    is_idle = any(word in f"{heading}{dead}".lower() for word in ("service", "enabled", "робот", "eksploat", "ремонт"))
    result = udfs.SUPPLY_INDICES(beside(TIED, heading, *[live] * 5, dead, live), 1, True)
    assert result[:2] == [["SAIFI", 0.4], ["SAIDI", pytest.approx(0.4 * (6 if is_idle else 1))]]


def test_the_nodes_of_an_absent_link_stay():
    table = beside(TRIANGLE, "in_service", 1, 0, 0)
    assert udfs.RELIABILITY(table, "S") == [["S", 1], ["A", 0.9], ["B", 0]]
    assert "cut off unless one is a source: B" in said(table, "warning")
    assert udfs.RELIABILITY(TRIANGLE, "S", "B", [["node", "p", "status"], ["A", 0.99, "off"]]) == 0.5


def test_two_columns_of_state_combine():
    both = beside(beside(TIED, "normally_open", "auto", N), "in_service", *[1] * 7)
    assert udfs.SUPPLY_INDICES(both, 1, True)[1] == ["SAIDI", 0]
    with pytest.raises(InputError, match="disagree"):
        saifi(beside(both, "status", "closed", N))


@pytest.mark.parametrize(
    "heading", ["parallel", "Circuits", "No. of circuits", "n_parallel", "Кількість кіл", "Liczba torów", "Число цепей"]
)
def test_parallel_circuits(heading):
    table = beside(TRIANGLE, heading, 1, N, 3)
    assert udfs.UNRELIABILITY(table, "S", "B") == pytest.approx(0.28 / 8)
    assert [row[1] for row in udfs.MIN_PATHS(table, "S", "B")[1:4]] == ["S–B", "S–B (2)", "S–B (3)"]
    assert saifi(beside(FEEDER, heading, 2, N, N)) == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("columns", "rate"),
    [
        ({"MTTF": 4380}, 2),
        ({"MTTF Hr": 4380, "Length": 7}, 2),
        ({"MTBF (years)": 0.5}, 2),
        ({"Напрацювання на відмову, год": 4380}, 2),
        ({"Наработка на отказ, год": 0.5}, 2),
        ({"Średni czas do uszkodzenia [lata]": 0.5}, 2),
        ({"failure_rate": N, "MTTF": 4380}, 2),
        ({"failure_rate": 2, "MTTF": 0.5}, 2),
        ({"Perm OutRate": 2, "Length": 7, "Tran OutRate": 0}, 2),
        ({"λ [1/yr/km]": 2, "Length (ft)": 1000}, 0.6096),
        ({"Failure rate per 1000 ft per year": 2, "length_kft": 3}, 6),
        ({"λ": 2, "Довжина": 500, "Од. вим.": "м"}, 1),
        ({"λ, 1/yr/mile": 2, "Length": 5280, "Length unit": "ft"}, 2),
        ({"λ": 2, "L": 500, "": "m"}, 1),
        ({"λ": 2, "L": 500, "j.m.": "mb"}, 1),
        ({"λ": 2, "L": 3, "Матеріал": "М"}, 6),
        ({"λ": 2, "L": 3, "Total failure rate": 6}, 6),
        ({"λ": 2, "Failure rate (transformer)": 0, "directed": "no", "Breaker": "N", "beta": 0, "scaling": 1}, 2),
    ],
)
def test_a_rate_in_every_kind_of_table(columns, rate):
    heads, cells = [*columns, "MTTR"], [*columns.values(), 6]
    q = pytest.approx(risk(rate, 6), rel=1e-13)
    assert udfs.UNRELIABILITY([["from", "to", *heads], [1, 2, *cells]], 1, 2) == q
    assert udfs.UNRELIABILITY([["from", "to", "p"], [1, 2, 1]], 1, 2, [["node", *heads], [2, *cells]]) == q
    assert udfs.ELEMENT_STATES([["name", *heads], ["T", *cells]])[-1][1] == q
    assert udfs.SERIES_EQUIVALENT([heads, cells])[0][1] == pytest.approx(rate)
    assert udfs.FAULT_TREE([["name", "kind", "inputs", *heads], ["top", "OR", "T"], ["T", N, N, *cells]]) == q
    scheme = [["name", "kind", "from", "to", *heads], ["G", "source", "g"], ["L", "line", "g", "b", *cells]]
    assert saifi([*scheme, ["P", "load", "b"]]) == pytest.approx(rate)


@pytest.mark.parametrize("columns", [{"MTTF": 4380}, {"λ": 2, "length": 500, "units": "m"}])
def test_a_formula_never_refers_to_a_converted_figure(columns):
    table = [["from", "to", "MTTR", *columns], [1, 2, 6, *columns.values()]]
    with pytest.raises(InputError, match="not in the standard units"):
        udfs.RELIABILITY_FORMULA(table, 1, 2, "excel", "A1")


@pytest.mark.parametrize(
    ("table", "heading", "cells", "message"),
    [
        (TRIANGLE, "Status", ["in service", "planned"], 'status is "planned"'),
        (TRIANGLE, "Status", ["A", "A", "I"], 'status is "I"'),
        (TRIANGLE, "Status", [1, 2, 1], "status is 2"),
        (TRIANGLE, "Status (1 = aus)", [0, 1, 0], "status is 1"),
        (TRIANGLE, "In service", ["x", "x", N], 'in_service is "x"'),
        (TRIANGLE, "In service", ["#N/A"], "mend that cell"),
        (TRIANGLE, "Winter status", [1, 0, 1], "may say which rows are open"),
        (TRIANGLE, "Mode", ["closed", "open"], "may say which rows are open"),
        (TRIANGLE, "Tie", ["no", "yes"], "may say which rows are open"),
        (TRIANGLE, "Технічний стан", ["добрий", "виведена в ремонт"], "may say which rows are open"),
        (TRIANGLE, "Type", ["line", "normally open"], "may say which rows are open"),
        (TRIANGLE, "Used", [1, 1, 0], "may say which rows are open"),
        (TRIANGLE, "Stan", ["Z", "Z", "O"], 'status is "O"'),
        (TIED, "Position", [1, N, 1, 0, N], "may say which rows are open"),
        (TIED, "NO", [1, N], "may say which rows are open"),
        (TRIANGLE, "Circuits", ["single", "double"], "parallel circuits"),
        (TRIANGLE, "No. of cables", [1, 1, 2], "counts like elements"),
        ([*TRIANGLE, ["S", "B", 0.5]], "parallel", [1, 2], "parallel circuits"),
        (TRIANGLE, "Direction", ["B>S"], "one-way"),
        (LINES, "Wind failure rate", [0.2], "failure rate that would be left out"),
        (beside(LINES, "length", 1, 2), "units", ["in", "in"], 'length_unit is "in"'),
        (FEEDER, "Installed capacity", ["500 kW", N, N], "less than the total load"),
        (TRIANGLE, "One-way", [0, 1], "one-way"),
        (TRIANGLE, "Bidirectional", ["yes", "no"], "one-way"),
        (TRIANGLE, "Напрямок", ["S→B"], "one-way"),
        (TRIANGLE, "Kind of link", ["two-way", "one-way"], "one-way"),
        (TRIANGLE, "Reverse reliability", [0.3], "one-way"),
        (TRIANGLE, "Вимикач", ["так"], "switchgear"),
        (TRIANGLE, "Transformer availability", [0.99], "other equipment"),
        (TRIANGLE, "parallel", [1, 0, 2], "whole number, 1 or more"),
        (TRIANGLE, "parallel", [10**9], "at most 20"),
        (TRIANGLE, "Double circuit", ["yes"], "parallel circuits"),
        (TRIANGLE, "Quantity", [1, 1, 2], "counts like elements"),
        (LINES, "λ2", [0.1], "failure rate that would be left out"),
        (LINES, "Інтенсивність відмов трансформатора", [0.2], "failure rate that would be left out"),
        (LINES, "Joint fault rate", ["0,01"], "failure rate that would be left out"),
        (LINES, "MTTF", [100], "failure rate that would be left out"),
        (LINES, "maintenance_rate", [1], "planned outages"),
        (LINES, "switch_h", [1], "switchgear"),
        (LINES, "Weather factor", [1, 1.5], "factor that would not be applied"),
        (LINES, "Common tower", ["T1", "T1"], "common-cause"),
        (LINES, "P", [85, 120], "contradicts"),
        (LINES, "Q", [0.3, 0.1], "contradicts"),
        (beside(LINES, "Transient outage duration", 0.1), "Tran OutRate", [2], "temporary faults"),
        (beside(LINES, "length_km", 1, 2), "units", ["m", "m"], "differs from that in the heading"),
        (beside(LINES, "length", 1, 2), "units", ["m", "rods"], 'length_unit is "rods"'),
        (FEEDER, "Breaker at start", ["yes", N, N], "switchgear"),
        (FEEDER, "Rating, kVA", [2500, N, N], "less than the total load"),
        (FEEDER, "Load unit", ["kW", "kW"], "units are read from the headings"),
        (FEEDER, "Availability", [0.99, N, N, N], "a scheme works from rates"),
        (FEEDER, "Częstość uszkodzeń przemijających", [1, N, N], "temporary faults"),
        ([row[:4] for row in FEEDER], "Line failure rate", [1, N, N], "if it means failure_rate"),
        (TREE, "Частота і період випробувань", [4380], "test_interval_h"),
        (TREE, "Shared trench", ["east", "east"], "ccf_group"),
        (LINES, "Періодичність перевірок, год", [4380], "test interval"),
        (TREE, "Exposure", [24], "mission_h"),
        (TREE, "In service", [1, 0], "delete those rows"),
        (TREE, "Circuits", [1, 2], "a row of its own"),
        (MODEL[:2], "μ", [98], "second rate"),
        (MODEL, "enabled", [True, False], "delete those rows"),
    ],
)
def test_what_would_change_the_answer_is_refused_until_it_is_called_a_note(table, heading, cells, message):
    assert not said(table, "error")
    assert message in said(beside(table, heading, *cells), "error")
    assert not said(beside(table, f"note: {heading}", *cells), "error")
    assert not said(beside(table, heading), "error")


HARMLESS = {
    "Voltage, kV": [110, 35],
    "U": [0, 1],
    "Owner": ["A", "B"],
    "Comment": ["open", "checked"],
    "Circuit": [1, 2],
    "Ckt ID": ["1", "2"],
    "No": [1, 2],
    "No.": [0, 1],
    "N": [1, 2],
    "Pozycja": [1, 2],
    "State": ["TX", "CA"],
    "Стан": ["добрий", "задовільний"],
    "Status": ["checked", "draft"],
    "Data status": [1, 0],
    "In service since": [1987, 2003],
    "In-service date": ["1987-02-01", "2003-01-01"],
    "Active power": [0.5, 12],
    "P, MW": [0.5, 0.2],
    "Direction": ["north", "east"],
    "Breaker manufacturer": ["ABB", "ZPUE"],
    "Inspected": ["yes", "no"],
    "Overhead": [1, 0],
    "Unit": ["Block 1", "Block 2"],
    "Phase": ["a", "c"],
    "Рік": [2001, 2011],
    "Cost [$/yr]": [100, 7],
    "Cross-section, mm2": [120, 240],
    "Power factor": [0.9, 0.95],
    "Conductor": ["АС-120", "AFL-6"],
    "x": [0.1, 0.2],
    "№ цепи": [1, 2],
    "Parallel #": [1, 2],
    "Parallel, km": [3, 2],
    "Short circuits": [3, 5],
    "Active, MW": [1, 0],
    "Online (monitoring)": ["no", "yes"],
    "В експлуатації, років": [12, 30],
    "Тип РУ": ["відкритий", "закритий"],
    "Terrain": ["open", "open"],
    "Коефіцієнт завантаження β": [0.7, 0.8],
    "Last maintenance, days": [100, 30],
    "Condition rating": [1, 3],
    "Last test date": [45000, 45100],
}
GOOD = [
    ("RELIABILITY", TRIANGLE),
    ("UNRELIABILITY", LINES),
    ("SUPPLY_LOADS", FEEDER),
    ("FAULT_TREE", TREE),
    ("MARKOV_P", MODEL),
    ("ELEMENT_STATES", bundled("elements")[:2]),
    *((name, CATALOGUE[name].example.arguments[0]) for name in ("SERIES_EQUIVALENT", "RECORD_INDICES")),
]


@pytest.mark.parametrize("heading", HARMLESS)
@pytest.mark.parametrize(("function", "table"), GOOD)
def test_a_harmless_column_is_listed_and_changes_nothing(function, table, heading):
    wider = beside(table, heading, *HARMLESS[heading][: len(table) - 1])
    assert CATALOGUE[function](wider) == CATALOGUE[function](table)
    assert heading in said(wider, "ignored") + said(wider, "column")


WORDS = re.findall(
    r"\w+",
    "status state in service open closed normally parallel circuits number of units length failure rate repair time "
    "transformer breaker switch direction capacity test interval beta temporary maintenance voltage owner note factor "
    "probability p q mttf kind type h km 2 стан кількість кіл відмов вимикач stan liczba torów состояние",
)
VALUES = [N, "-", 0, 1, 2, 0.5, 300, -1, True, False, "yes", "nie", "open", "вимкнено", "m", "ft", "x", "#N/A", "auto"]


@settings(max_examples=1500)
@given(
    good=st.sampled_from(GOOD),
    heading=st.one_of(
        st.lists(st.sampled_from(WORDS), min_size=1, max_size=3).map(" ".join), st.text("abλ_ (1%,к", max_size=8)
    ),
    cells=st.lists(st.one_of(st.sampled_from(VALUES), st.text(max_size=3)), min_size=7, max_size=7),
    kinds=st.integers(1, 7),
    at=st.integers(0, 9),
)
def test_any_column_has_one_of_three_fates(good, heading, cells, kinds, at):
    function, table = good
    at = min(at, len(table[0]))
    column = [heading, *(cells[row % kinds] for row in range(len(table) - 1))]
    wider = [[*row[:at], cell, *row[at:]] for row, cell in zip(table, column, strict=True)]
    try:
        result = CATALOGUE[function](wider)
    except InputError as error:
        assert "row" in str(error) or "column" in str(error)  # it names a place
        return
    fates = {level for level, place, _ in udfs.REL_CHECK(wider) if place == f"table, row 1, column {at + 1}"}
    if "column" not in fates and not said(wider, "error"):
        assert result == CATALOGUE[function](table)
        assert "ignored" in fates or all(map(is_none, column))


def test_p_beside_rates():
    rounded = beside(LINES, "Availability", 0.999, 0.9998)
    assert udfs.RELIABILITY(rounded, "S", "A") == 0.999
    survival = beside(LINES, "P", round(math.exp(-0.5), 3), round(math.exp(-0.2), 3))
    assert udfs.RELIABILITY(survival, "S", "A") == 0.607
    assert not said(rounded, "warning") + said(survival, "warning")
    assert "disagrees" in said(beside(LINES, "p", 0.9), "warning")


def test_a_capacity_that_cannot_bind_is_passed_over():
    assert "Rating, kVA" in said(beside(FEEDER, "Rating, kVA", 9000, N, N), "ignored")


def test_capacity_mw_says_that_it_leaves_out_overlaps():
    assert "limits single outages" in said(beside(FEEDER, "capacity_mw", 3, N, N), "rule")


@pytest.mark.parametrize(
    ("heading", "yes"), [("remote", "yes"), ("Телекерування", "так"), ("zdalne sterowanie", "tak")]
)
def test_a_mark_of_remote_control_is_told_to_have_no_effect(heading, yes):
    header, *rows = load_table(ROOT / "examples" / "feeder.csv")
    marked = [[*header, heading], *([*row, yes if row[0] == "D" else None] for row in rows)]
    with pytest.warns(XlreliWarning, match="give its hours under operate_h"):
        assert dict(udfs.SUPPLY_INDICES(marked))["SAIDI"] == pytest.approx(1.6)
