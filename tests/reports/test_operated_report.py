"""The supply report on feeders as they are operated: stages, temporary faults, capacities, and results by feeder."""

import csv

import openpyxl
import pytest

from tests.helpers.support import convert
from tests.reports.test_supply_report import RBTS, TYPED, cells, check, close, load, report, scheme, under
from xlreli import udfs
from xlreli.formats.grid import Grid
from xlreli.reports.supply import supply_report
from xlreli.reports.supply.feeders import feeders
from xlreli.studies.sources import read_table
from xlreli.supply import overlaps
from xlreli.tables.readers.scheme import read_scheme


def table(text):
    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    return [list(map(value, row)) for row in csv.reader(text.split())]


TIE_TIME = table("""
name,kind,from,to,failure_rate,switch_h,repair_h,normally_open,customers,load_mw
G1,source,G,,,,,,,
G2,source,H,,,,,,,
Q1,breaker,G,A,,,,,,
L,line,A,B,0.4,0.5,6,,,
D,disconnector,B,C,,,,,,
T,disconnector,H,C,,2,,manual,,
Mill,load,C,,,,,,90,1
""")
MOMENTARY = table("""
name,kind,from,to,failure_rate,switch_h,repair_h,normally_open,customers,load_mw
Grid,source,G,,,,,,,
Q,breaker,G,A,,,,,,
D,disconnector,A,B,,,,,,
L,line,B,C,0.6,0.02,4,,,
Mill,load,A,,,,,,90,1
Farm,load,C,,,,,,10,1
""")
TEMPORARY_FAULTS = table("""
name,kind,from,to,failure_rate,switch_h,repair_h,temporary_failure_rate,temporary_repair_h
G,source,G,,,,,,
Q,breaker,G,A,,,,,
L,line,A,B,0.2,0.5,4,1.1,0.25
Mill,load,B,,,,,,
""")
TIE_CAPACITY = table("""
name,kind,from,to,failure_rate,switch_h,repair_h,normally_open,load_mw,capacity_mw
G1,source,G,,,,,,,20
G2,source,H,,,,,,,1
Q1,breaker,G,A,,,,,,
L,line,A,B,0.4,0.5,6,,,
D,disconnector,B,C,,,,,,
T,disconnector,H,C,,,,manual,,1
Mill,load,C,,,,,,5,
""")
_HEAD = "name,kind,from,to,normally_open,failure_rate,switch_h,repair_h,operate_h,temporary_failure_rate,"
_HEAD += (
    "temporary_repair_h,fuse_saving,capacity_mw,maintenance_rate,maintenance_h,stuck,customers,load_mw,price,price_mw"
)
EVERYTHING = table(f"""
momentary_min,3
{_HEAD}
G1,source,G,,,,,,,,,,30,,,,,,,
G2,source,H,,,,,,,,,,,,,,,,,
G3,source,K,,,,,,,,,,0,,,,,,,
R,recloser,G,a1,,,,,,,,yes,,,,0.02,,,,
L1,line,a1,A,,0.3,1,5,,1.2,,,,0.5,6,,,,,
F,fuse,A,f,,,,,,,,,,,,,,,,
L4,line,f,E,,0.1,1,3,,0.6,0.75,,,,,,,,,
S,sectionalizer,A,b1,,,,,,,,,,,,,,,,
L2,line,b1,B,,0.2,1,4,,0.8,,,,,,,,,,
=D3,switch,B,c1,,,,,0.04,,,,,,,,,,,
L3,line,c1,C,,0.4,1,6,,,,,,,,,,,,
T,switch,C,H,manual,,,,2,,,,2,,,0.1,,,,
T2,disconnector,C,K,manual,,,,0,,,,,,,,,,,
Q,breaker,G,q,,,,,,,,,,,,,,,,
L5,line,q,M,,0.2,1,4,,0.5,0.25,,,,,,,,,
Town,load,A,,,,,,,,,,,,,,300,2,900,40
Farm,load,E,,,,,,,,,,,,,,10,0.2,500,0
Mill,load,B,,,,,,,,,,,,,,1,1.5,2000,100
Village,load,C,,,,,,,,,,,,,,80,1,500,10
Pump,load,C,,,,,,,,,,,,,,5,0.5,500,10
Mine,load,M,,,,,,,,,,,,,,2,3,1500,70
""")
EVERYTHING[0] += [None] * (len(EVERYTHING[1]) - 2)
PRICED = [[*row, 50 if row[1] == "load" else None] for row in TYPED]
PRICED[0][-1] = "price_mw"
CASES = {
    "stage": (TIE_TIME, "in stages"),
    "momentary": (MOMENTARY, "are momentary"),
    "temporary": (TEMPORARY_FAULTS, None),
    "capacity": (TIE_CAPACITY, "depends on the capacities"),
    "everything": (EVERYTHING, "in stages"),
    "price_mw": (PRICED, None),
}


@pytest.mark.parametrize(("given", "reason"), CASES.values(), ids=CASES)
@pytest.mark.parametrize("includes", [False, True])
def test_the_values_are_those_of_the_functions_and_read_back(given, reason, includes, tmp_path):
    content = report(given, 2, includes).content
    book = load(content, data_only=True)
    check(book, given, 2, includes)
    lines = list(book["Summary"].values)
    start = [line[0] for line in lines].index("MAIFI")
    quality = [value for _, value in udfs.SUPPLY_QUALITY(given, 2, includes)]
    assert [line[1] for line in lines[start : start + len(quality)]] == close(quality)
    assert any(cell.data_type == "f" for sheet in load(content) for row in sheet for cell in row) == (not reason)
    assert any((reason or "5 minutes or less, make the report again") in str(line[0]) for line in lines)

    (tmp_path / "report.xlsx").write_bytes(content)
    assert read_scheme(read_table(str(tmp_path / "report.xlsx"))) == read_scheme(Grid.of(given), None, includes)


def test_the_loads_add_up_to_the_indices():
    loads = under(load(report(EVERYTHING).content, data_only=True)["Loads"], "Load").values()
    indices = dict(udfs.SUPPLY_INDICES(EVERYTHING) + udfs.SUPPLY_QUALITY(EVERYTHING))
    shown = [sum(line[4] * line[column] for line in loads) / 398 for column in (7, 8, 9)]
    assert shown == close([indices["SAIFI"], indices["SAIDI"], indices["MAIFI"]])
    assert sum(line[6] for line in loads) == close(indices["COST"])


def test_states_are_given_in_words():
    shown = cells(load(report(EVERYTHING).content)).values()
    assert "T: temporary fault" in shown
    assert "S: short circuit (until =D3 is operated)" in shown
    assert "V: maintenance (lack of capacity)" in shown


@pytest.mark.parametrize("live", [True, False])
def test_the_feeders_of_rbts_bus_2(live, monkeypatch):
    monkeypatch.setattr("xlreli.reports.supply.frame.MAX_LIVE_LOADS", 200 if live else 0)
    shown = under(load(report(RBTS, 1, True).content, data_only=True)["Feeders"], "Feeder").values()
    published = [(2, 0.140, 0.52), (622, 0.247, 0.76), (632, 0.250, 0.77), (652, 0.248, 0.77)]
    for line, expected in zip(sorted(line[1:4] for line in shown), published, strict=True):
        assert line == pytest.approx(expected, abs=0.006)
    assert sum(line[5] for line in shown) == close(dict(udfs.SUPPLY_INDICES(RBTS, 1, True))["ENS"])


def test_a_feeder_begins_where_the_loads_part():
    given = table("""
        name,kind,from,to
        G,source,G, Main,breaker,G,A Own,load,A,
        Q1,breaker,A,B R,recloser,B,C P1,load,B, P2,load,C,
        H,source,H, Q2,breaker,H,D F1,fuse,D,E F2,fuse,D,F P3,load,E, P4,load,F,
    """)
    analysis = scheme(given)[2]
    found = {analysis.scheme.elements[head].name: places for head, places in feeders(analysis.topology).items()}
    assert found == {"Main": [0], "Q1": [1, 2], "Q2": [3, 4]}


@pytest.mark.thorough
def test_feeders_and_the_cost_of_power_follow_the_inputs(tmp_path):
    book = load(supply_report([scheme(RBTS, 1, True), scheme(PRICED)]).content)
    changed = []
    for number, given, column in ((1, RBTS, "customers"), (2, PRICED, "price_mw")):
        header, *lines = (row for row in book[f"{number} Inputs"] if isinstance(row[1].value, str))
        place, given = [cell.value for cell in header].index(column), [list(row) for row in given]
        for step, (line, row) in enumerate(zip(lines, given[1:], strict=True)):
            if line[place].value:
                line[place].value = row[given[0].index(column)] = line[place].value + step
        changed.append(given)
    book.save(tmp_path / "changed.xlsx")
    again = openpyxl.load_workbook(convert(tmp_path / "changed.xlsx", "xlsx", tmp_path / "out"), data_only=True)
    check(again, changed[1], prefix="2 ")
    fresh = under(load(report(changed[0], 1, True).content, data_only=True)["Feeders"], "Feeder")
    shown = under(again["1 Feeders"], "Feeder")
    assert {name: list(line) for name, line in shown.items()} == close({k: list(v) for k, v in fresh.items()})


def test_overlaps_that_are_summed_make_one_line(monkeypatch):
    monkeypatch.setattr(overlaps, "MIN_PAIRS", 1)
    given = table("""
        name,kind,from,to,failure_rate,switch_h,repair_h,normally_open,load_mw
        Grid,source,G,,,,,,
        Q1,breaker,G,A1,,,,, L1,line,A1,A2,0.2,1,5,, D1,disconnector,A2,A3,,,,, L2,line,A3,A4,0.3,1,6,,
        Q2,breaker,G,B1,,,,, L3,line,B1,B2,0.4,1,7,, D2,disconnector,B2,B3,,,,, L4,line,B3,B4,0.1,1,8,,
        Tie,disconnector,A4,B4,,,,manual, Mill,load,A4,,,,,,2 Farm,load,B4,,,,,,1
    """)
    book = load(report(given).content, data_only=True)
    check(book, given)
    single, both = (dict(udfs.SUPPLY_INDICES(given, order))["SAIDI"] for order in (1, 2))
    assert both > single
    assert under(book["Cuts"], "Cut")["All overlapping outages"][1] == pytest.approx(both - single)


def test_switches_and_loads_in_a_line_s_row_read_back(tmp_path):
    given = table("""
        name,kind,from,to,failure_rate,switch_h,repair_h,from_switch,from_switch_operate_h,customers,load_mw
        Grid,source,G,,,,,,,,
        L1,line,G,A,0.2,1,5,recloser,,100,2
        L2,line,A,B,0.3,1,6,switch,0.25,50,1
    """)
    (tmp_path / "report.xlsx").write_bytes(content := report(given).content)
    check(load(content, data_only=True), given)
    assert udfs.SUPPLY_LOADS(read_table(str(tmp_path / "report.xlsx")).rows) == udfs.SUPPLY_LOADS(given)
