"""The report on adequacy, from every way of giving its tables."""

import io
import math

import openpyxl
import pytest

from tests.helpers.adequacy import EXPECTED, FOLDER, hourly, system, table
from tests.helpers.reports import input_cell, labelled, load, recalculated
from tests.helpers.support import rows, run, shared
from xlreli import write_report
from xlreli.errors import InputError
from xlreli.formats.grid import Grid
from xlreli.hosts.buttons import press
from xlreli.reports.analyse import analyse
from xlreli.reports.blanks import blank_workbook
from xlreli.studies.adequacy import STUDY
from xlreli.studies.asking import Options
from xlreli.udfs import ADEQUACY

TABLES = {
    "units": [["name", "node", "capacity_mw", "q"], ["G", "A", 100, 0.05]],
    "branches": [["from", "to", "reactance", "capacity_mw", "q"], *[["A", "B", 0.2, 60, 0.1]] * 2],
    "loads": [["node", "load_mw"], ["A", 20], ["B", 80]],
    "curve": [["share_of_peak"], [0.5], [1]],
}
EENS = 0.05 * 150 + 0.95 * (0.18 * 20 + 0.01 * 120)


def eens(path):
    return labelled(load(path.read_bytes(), data_only=True).worksheets[0])["EENS"][0]


@pytest.mark.parametrize(("load_mw", "uncertainty"), [(185, None), (170, 0.05), (hourly(185)[:400], 0.02)])
def test_the_formulas_follow_the_inputs(tmp_path, load_mw, uncertainty):
    units = table("rbts_units")
    content = analyse(Grid(units), Options({"load": load_mw, "uncertainty": uncertainty})).content
    shown = labelled(load(content, data_only=True)["Summary"])
    for name, value in ADEQUACY(units, load_mw, uncertainty):
        assert shown[name][0] == pytest.approx(value, rel=1e-10)
    units[1][3], units[7][4] = 0.2, 500
    changes = {input_cell(content, "G1", "q"): 0.2, input_cell(content, "G7", "mttf_h"): 500}
    shown = labelled(recalculated(content, changes, tmp_path)["Summary"])
    for name, value in ADEQUACY(units, load_mw, uncertainty):
        assert shown[name][0] == pytest.approx(value, rel=1e-10)


def plotted(book, sheet):
    """The values of each series in the sheet's one chart."""
    (chart,) = book[sheet]._charts
    return [[float(point.v) for point in (each.val or each.yVal).numRef.numCache.pt] for each in chart.series]


@pytest.mark.parametrize("count", [2, 20], ids=["live", "fixed"])
def test_the_charts_show_the_capacities_and_their_table(count):
    units = [["capacity_mw", "q", "count"], [50, 0.5, count]]
    book = load(analyse(Grid(units), Options({"load": 30})).content, data_only=True)
    firm = {2: 0, 20: 250}[count]  # of 20 coins, at most 4 are heads in 0.6 % of throws, and at most 5 in 2.1 %
    assert plotted(book, "Summary") == [pytest.approx([50 * count, 25 * count, firm, 30])]
    at_least = [sum(math.comb(count, more) for more in range(out, count + 1)) / 2**count for out in range(count + 1)]
    assert plotted(book, "Capacity table") == [pytest.approx(at_least)]


def test_an_hourly_load_is_drawn_as_its_duration_curve():
    book = load(analyse(Grid(TABLES["units"]), Options({"load": [[40], [90], [60]]})).content, data_only=True)
    assert plotted(book, "Summary") == [[90, 60, 40], [100] * 3, [95] * 3, [0] * 3]


def test_separate_files_in_any_order(tmp_path):
    files = [FOLDER / f"{name}.csv" for name in ("curve", "rbts_loads", "rbts_branches", "rbts_units")]
    done = run("report", *files, "-o", tmp_path / "r.xlsx")
    assert "The outage that matters most is L9" in done.stdout
    assert eens(tmp_path / "r.xlsx") == pytest.approx(8736 * EXPECTED["rbts_grid_curve_dc", "EPNS"][0], rel=1e-8)
    names = load((tmp_path / "r.xlsx").read_bytes()).sheetnames
    assert {"Risk in time", "Risk and peak", "Buses", "Ranked outages", "Grid", "Unit by unit"} <= set(names)
    assert run("check", *files).returncode == 0


@pytest.mark.parametrize("lang", ["en", "uk", "pl"])
def test_the_sheets_of_one_workbook_and_then_the_report_itself(tmp_path, lang):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes on the data"
    for number, cells in enumerate(reversed(TABLES.values())):
        sheet = book.create_sheet(f"Аркуш{number}")
        for row in cells:
            sheet.append(row)
    book.save(tmp_path / "in.xlsx")
    write_report(tmp_path / "in.xlsx", tmp_path / "first.xlsx", lang=lang)
    write_report(tmp_path / "first.xlsx", tmp_path / "second.xlsx")
    write_report(tmp_path / "first.xlsx", tmp_path / "alone.xlsx", load=100)
    assert [eens(tmp_path / f"{name}.xlsx") for name in ("first", "second", "alone")] == pytest.approx(
        [EENS, EENS, 0.05 * 150]
    )


@pytest.mark.parametrize(("parts", "wanted"), [(TABLES, EENS), (("units", "loads"), 0.05 * 100 * 8760)])
def test_the_blank_workbook(tmp_path, parts, wanted):
    book = openpyxl.load_workbook(io.BytesIO(blank_workbook(STUDY)))
    for sheet, (part, (header, *body)) in zip(book, TABLES.items(), strict=False):
        columns = {cell.value: cell.column for cell in sheet[1]}
        for number, row in enumerate(body if part in parts else (), 2):
            for key, value in zip(header, row, strict=True):
                sheet.cell(number, columns[key], value)
    book.save(tmp_path / "in.xlsx")
    write_report(tmp_path / "in.xlsx", tmp_path / "out.xlsx")
    assert eens(tmp_path / "out.xlsx") == pytest.approx(wanted)


def test_the_button_asks_for_each_table(tmp_path, monkeypatch):
    monkeypatch.setenv("XLRELI_OUTPUT", str(tmp_path))
    answers = [*(Grid(TABLES[part]) for part in ("branches", "loads", "curve")), ""]
    assert eens(press("Analyse", Grid(TABLES["units"]), None, answers).open) == pytest.approx(EENS)


def test_a_missing_table_and_an_idle_option_are_refused(tmp_path):
    branches, units, loads = system("rbts")
    with pytest.raises(InputError, match="the table of loads is needed too"):
        write_report(units, tmp_path / "r.xlsx", branches=branches)
    with pytest.raises(InputError, match="model: this option does not apply"):
        write_report(units, tmp_path / "r.xlsx", loads=loads, model="flow")


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore::xlreli.errors.XlreliWarning")
def test_rts_gmlc_as_it_is_published(tmp_path, monkeypatch):
    monkeypatch.setattr("xlreli.reports.adequacy.assembly.COMMAND_WORK", 3_000_000)
    folder = shared("field/real/rts_gmlc")
    tables = {"branches": "branch", "loads": "bus", "curve": "DAY_AHEAD_regional_Load"}
    write_report(
        folder / "gen.csv", tmp_path / "r.xlsx", **{key: folder / f"{name}.csv" for key, name in tables.items()}
    )
    shown = labelled(load((tmp_path / "r.xlsx").read_bytes(), data_only=True)["Summary"])
    value, low, high, alone = shown["EENS"][:4]
    assert alone == pytest.approx(EXPECTED["rts_gmlc", "EENS"][0], rel=1e-8)
    assert alone < low <= value < high
    assert (shown["Buses"][0], shown["Branches"][0]) == (73, len(rows(folder / "branch.csv")) - 1)


def workbook_of(folder, sheets):
    book = openpyxl.Workbook()
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(row)
    book.save(folder / "system.xlsx")
    return folder / "system.xlsx"


@pytest.mark.parametrize(("curve", "pairs"), [(TABLES["curve"], 1), ([[0.5], [1]] * 4380, 4380)])
def test_one_function_takes_the_curve_of_a_workbook(tmp_path, curve, pairs):
    path = workbook_of(tmp_path, dict(zip("ABCD", (TABLES | {"curve": curve}).values(), strict=True)))
    done = run("eval", "GRID_ADEQUACY", path)
    assert float(done.stdout.splitlines()[-1].split(",")[1]) == pytest.approx(EENS * pairs)


def test_branches_with_unknown_headings_are_not_dropped(tmp_path):
    lines = [["Bus A", "Bus B", "X", "rating", "q"], ["A", "B", 0.2, 60, 0.1]]
    path = workbook_of(tmp_path, {"Gen": TABLES["units"], "Lines": lines, "Loads": TABLES["loads"]})
    with pytest.raises(InputError, match="Lines: this is not a table of branches"):
        write_report(path, tmp_path / "out.xlsx")
