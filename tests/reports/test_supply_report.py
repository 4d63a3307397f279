"""The supply report: its values are those of the functions, and LibreOffice, with no extension, follows its inputs."""

import copy
import io

import openpyxl
import pytest

from tests.helpers.support import DATA, convert, rows
from xlreli import InputError, udfs
from xlreli.formats.grid import Grid
from xlreli.reports.supply import cuts, frame, supply_report
from xlreli.reports.supply.states import in_words
from xlreli.studies.sources import read_table
from xlreli.studies.supply import analysed
from xlreli.tables.readers.scheme import read_scheme

SCHEMES = DATA / "schemes"
BREAKERS, RBTS = rows(SCHEMES / "two_circuits_breakers.csv"), rows(SCHEMES / "rbts2_e.csv")
_HEAD = "name kind type from to normally_open length_km failure_rate switch_h repair_h open_circuit_share"
_HEAD += " maintenance_rate maintenance_h stuck customers load_mw price"


def table(*lines):
    header = _HEAD.split()
    named = [dict(zip(header, line[:5], strict=False)) | (line[5] if line[5:] else {}) for line in lines]
    return [header, *([row.get(column) for column in header] for row in named)]


LINE = {"failure_rate": 0.1, "switch_h": 1, "repair_h": 8, "maintenance_rate": 1, "maintenance_h": 6}
TYPED = table(
    ("OHL", "type", None, None, None, LINE | {"open_circuit_share": 0.2}),
    ("Grid", "source", None, "G", None),
    ("Q1", "breaker", None, "G", "g1", {"stuck": 0.05, "failure_rate": 0.02, "switch_h": 0.5, "repair_h": 20}),
    ("=1+1", "line", "OHL", "g1", "A", {"length_km": 3}),
    ("D", "disconnector", None, "A", "a1"),
    ("L2", "line", "OHL", "a1", "B", {"length_km": 2, "repair_h": 12, "maintenance_rate": 0}),
    ("Q2", "breaker", None, "G", "c"),
    ("L3", "line", "OHL", "c", "d", {"length_km": 5}),
    ("Tie", "breaker", None, "d", "B", {"normally_open": "manual", "stuck": 0.1}),
    ("=2+2", "load", None, "A", None, {"customers": 300, "load_mw": 2, "price": 900}),
    (7, "load", None, "B", None, {"customers": 100, "load_mw": 1, "price": 0}),
)
PERFECT = table(("Grid", "source", None, "G", None), ("L", "line", None, "G", "A"), ("Town", "load", None, "A", None))


def scheme(given, order=2, includes=False, name="Scheme"):
    return name, *analysed(Grid.of(given), Grid.of(order, "order"), Grid.of(includes, "flag"), None)


def report(*arguments, **options):
    return supply_report([scheme(*arguments, **options)])


def load(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def cells(book):
    return {(s.title, c.coordinate): c.value for s in book for row in s for c in row if c.value not in (None, "")}


def lines_under(sheet, heading, skip=0):
    lines = list(sheet.values)
    start = [place for place, line in enumerate(lines) if line[0] == heading][skip] + 1
    end = next((place for place in range(start, len(lines)) if lines[place][0] is None), len(lines))
    return lines[start:end]


def under(sheet, heading, skip=0):
    """The rows of a table, by their first cell."""
    return {line[0]: line[1:] for line in lines_under(sheet, heading, skip)}


def close(value):
    if isinstance(value, dict):
        return {key: close(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(close, value))
    return value if isinstance(value, str) else pytest.approx(value, rel=1e-12, abs=1e-15)


def check(book, given, order=2, includes=False, prefix=""):
    indices = dict(udfs.SUPPLY_INDICES(given, order, includes))
    summary = {name.upper(): line[0] for name, line in under(book[prefix + "Summary"], "Index").items()}
    assert summary == close({name: "none" if value == "" else value for name, value in indices.items()})
    totals, parts = (under(book[prefix + "Loads"], "Load", skip) for skip in (0, 1))
    loads = udfs.SUPPLY_LOADS(given, order, includes)[1:]
    for name, rate, outage, hours, probability, *split in loads:
        assert [value or 0 for value in totals[name][:4]] == close([rate, hours, outage, probability])
        for start in (0, 3, 6):
            expected = [split[start], split[start + 2] * 8760, split[start + 1]]
            assert [value or 0 for value in parts[name][start : start + 3]] == close(expected)
    if not indices["SAIFI"]:
        return
    ranked = under(book[prefix + "Cuts"], "Cut").values()
    expected = [indices["SAIFI"], indices["SAIDI"], 1, *([indices["ENS"]] if indices["ENS"] != "" else [])]
    assert [sum(line[column] for line in ranked) for column in range(len(expected))] == close(expected)
    sheet = book[prefix + "Cuts by load"]
    for place, name in enumerate(line[0][5:] for line in sheet.values if str(line[0]).startswith("Load ")):
        *shown, whole = lines_under(sheet, "Cut", place)
        assert sum(line[4] for line in shown) == close(whole[4])
        if place < 2 and len(shown) <= 20:
            listed = [[line[0], line[2].partition(":")[0], *line[3:5]] for line in shown]
            for cut in udfs.SUPPLY_CUTS(given, name, order, includes)[1:]:
                label = f"{cut[0]}; {cut[1]} stuck" if cut[1] else cut[0]
                assert close([label, cut[3], cut[4], cut[7]]) in listed


@pytest.mark.parametrize(
    "case",
    [
        (BREAKERS, 3),
        (RBTS, 1, True),
        (TYPED,),
        (TYPED, 3, True),
        (PERFECT,),
        (rows(SCHEMES / "feeder_stuck_fuses.csv"),),
    ],
)
@pytest.mark.parametrize("live", [True, False])
def test_the_values_are_those_of_the_functions(case, live, monkeypatch):
    monkeypatch.setattr(frame, "MAX_LIVE_LOADS", 200 if live else 0)
    content = report(*case).content
    check(load(content, data_only=True), *case)
    book = load(content)
    assert any(cell.data_type == "f" for sheet in book for row in sheet for cell in row) == live
    results = (sheet for sheet in book if sheet.title != "Contents")
    assert all(any("are fixed" in str(row[0]) for row in sheet.values) != live for sheet in results)


@pytest.mark.thorough
def test_every_result_follows_every_yellow_cell(tmp_path):
    cases = [(TYPED, 3, True), (BREAKERS, 2, False), (RBTS, 1, True), (TYPED, 2, False)]
    book = load(supply_report([scheme(*case) for case in cases]).content)
    changed = []
    for number, (given, *options) in enumerate(cases, 1):
        sheet, given = book[f"{number} Inputs"], copy.deepcopy(given)
        header, *lines = (row for row in sheet if isinstance(row[1].value, str))
        for step, (line, row) in enumerate(zip(lines, given[1:], strict=True)):
            for cell in (cell for cell in line if cell.fill.fgColor.rgb.endswith("FFF8DC")):
                cell.value *= 1 + (step + cell.column) % 7 / 20
                if header[cell.column - 1].value == "customers":
                    cell.value = round(cell.value)
                row[given[0].index(header[cell.column - 1].value)] = cell.value
        changed.append((given, *options))
    book.save(tmp_path / "changed.xlsx")
    again = openpyxl.load_workbook(convert(tmp_path / "changed.xlsx", "xlsx", tmp_path / "out"), data_only=True)
    compared = list(under(again["Comparison"], "Scheme").values())
    for number, case in enumerate(changed, 1):
        assert case[0] != cases[number - 1][0]
        check(again, *case, prefix=f"{number} ")
        assert list(compared[number - 1][:5]) == close([value for _, value in udfs.SUPPLY_INDICES(*case)[:5]])
    grid = list(again["2 Table logic"].values)
    _, rate, _, hours, *_ = udfs.SUPPLY_LOADS(*changed[1])[1]
    for label, expected in (("Outages a year", rate), ("Hours a year", hours)):
        assert sum(value or 0 for line in grid if line[1] == label for value in line[2:]) == close(expected)


def test_every_cached_value_is_what_its_formula_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(cuts, "MAX_LOAD_CUTS", 4)
    content = supply_report([scheme(TYPED, 3), scheme(RBTS), scheme(BREAKERS), scheme(PERFECT)]).content
    load(content).save(tmp_path / "bare.xlsx")  # saving drops every cached value
    again = openpyxl.load_workbook(convert(tmp_path / "bare.xlsx", "xlsx", tmp_path / "out"), data_only=True)
    assert cells(again) == close(cells(load(content, data_only=True)))
    assert max(len(str(value)) for value in cells(load(content)).values()) < 8192


def test_the_cuts_that_are_not_listed_are_summed(monkeypatch):
    monkeypatch.setattr(cuts, "MAX_LOAD_CUTS", 2)
    shown = under(load(report(BREAKERS).content, data_only=True)["Cuts by load"], "Cut")
    rest = udfs.SUPPLY_CUTS(BREAKERS, "Plant")[3:]
    assert list(shown["Other cuts: 4"][2:4]) == close([sum(cut[column] for cut in rest) for column in (4, 7)])


def test_states_are_given_in_words():
    book = load(report(BREAKERS).content, data_only=True)
    assert ("W1, W2", "RR: repair + repair") in [row[:2] for row in book["States"].values]
    assert in_words(["SR", "SV", "RS"]) == "SR, SV, RS: short circuit + repair / maintenance; repair + short circuit"
    assert any(str(row[2]).startswith("RR") and "repair + repair" in row[2] for row in book["Cuts by load"].values)


def test_a_cell_of_the_grid_by_hand():
    grid = list(load(report(BREAKERS).content, data_only=True)["Table logic"].values)
    names = [line[0] for line in grid]
    column = grid[names.index("Failure")].index("W2 in repair")
    frequency = 0.5 * 0.3 * 14 / 8760
    shown = [line[column] for line in grid[names.index("W1") :][:3]]
    assert shown == close(["repair", frequency, frequency * 10 * 14 / 24])


@pytest.mark.parametrize("given", [TYPED, RBTS, PERFECT])
def test_a_report_can_be_read_as_its_own_input(given, tmp_path):
    (tmp_path / "report.xlsx").write_bytes(report(given).content)
    assert read_scheme(read_table(str(tmp_path / "report.xlsx"))) == read_scheme(Grid.of(given))


def test_names_stay_text():
    book = load(supply_report([scheme(TYPED, name="=3+3"), scheme(TYPED, name="a/b[c]'")]).content)
    named = [c for s in book for row in s for c in row if any(n in str(c.value) for n in ("=1+1", "=2+2", "=3+3"))]
    assert len(named) > 20
    assert {cell.data_type for cell in named} == {"s"}
    assert book.sheetnames[:3] == ["Comparison", "Contents", "1 Summary"]


def test_a_warning_is_shown_and_returned():
    made = report([*BREAKERS, ["Spur", "line", "B", "typo", *[None] * 9]])
    (warning,) = (line for line in made.summary if "appears only once" in line)
    assert warning in cells(load(made.content)).values()


def test_a_report_made_from_a_report_keeps_its_convention(tmp_path):
    first = report(RBTS, includes=True)
    (tmp_path / "report.xlsx").write_bytes(first.content)
    stored = read_table(str(tmp_path / "report.xlsx"))
    again = supply_report([("Scheme", *analysed(stored, None, None, None))])
    results = first.summary.index("Read as a supply scheme.")
    assert again.summary[:results] == first.summary[:results]
    assert dict(udfs.SUPPLY_INDICES(stored.rows))["SAIDI"] == pytest.approx(0.77, abs=0.005)  # as published
    assert udfs.SUPPLY_INDICES(stored.rows, None, False) == udfs.SUPPLY_INDICES(RBTS)
    assert [line for line in first.summary if "is TRUE" in line or "order is 2" in line] == first.summary[
        results - 2 : results
    ]


def test_a_convention_above_the_table_must_be_true_or_false():
    with pytest.raises(InputError, match=r"row 1, column 2: repair_includes_switching is .maybe.; type TRUE or FALSE"):
        udfs.SUPPLY_INDICES([["repair_includes_switching", "maybe"], *RBTS])


def test_the_convention_in_a_report_of_format_1_is_read():
    assert read_scheme(read_table(str(DATA / "format1" / "scheme_with_convention.xlsx"))).repair_includes_switching
