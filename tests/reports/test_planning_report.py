"""The report on what to buy, from the command and from the button."""

import csv

import openpyxl
import pytest

from tests.helpers.reports import labelled, load
from tests.helpers.support import run
from xlreli import load_table, write_report
from xlreli.errors import InputError, XlreliWarning
from xlreli.formats.grid import Grid, Origin
from xlreli.hosts.buttons import press
from xlreli.studies.examples import bundled
from xlreli.udfs import SUPPLY_INDICES, SUPPLY_LOADS, SUPPLY_RISK, SUPPLY_UPGRADES

_HEADER, *_ROWS = bundled("rbts2")
SCHEME = [[*_HEADER, "price"], *([*row, 10_000 if row[1] == "load" else None] for row in _ROWS)]
OPTIONS = bundled("rbts2_options")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    for name, rows in {"scheme": SCHEME, "options": OPTIONS, "limits": [["SAIDI, min", 90]]}.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(rows)
    flags = "--options options.csv --budget 40000 --limits limits.csv --repair-includes-switching"
    done = run("report", "scheme.csv", *flags.split(), cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder / "scheme_report.xlsx", done.stdout


def test_the_recommendation_comes_first_and_is_the_last_row_of_the_function(report):
    path, printed = report
    book, (_header, now, *_others, best) = load(path.read_bytes()), SUPPLY_UPGRADES(SCHEME, OPTIONS, 40_000, None, True)
    sentence = book.worksheets[0]["A2"].value
    assert printed.startswith(sentence)
    assert sentence.startswith(f"For {best[0]:,.0f}, buy ".replace(",", "\u00a0", 1))
    assert sentence.endswith(f"SAIDI falls from {now[2]:.4g} to {best[2]:.4g} hours a year.")
    assert labelled(book["Plans"])[best[0]][:3] == pytest.approx(best[1:4])
    assert len(book["Summary"]._charts) == len(book["A bad year"]._charts) == 1
    assert book["Summary"]._images
    assert book["Plans"]["A3"].value.startswith("The list ends at the budget, 40\u00a0000.")


def test_the_upgraded_scheme_is_input_that_gives_the_promised_figures(report):
    path, printed = report
    upgraded, book = load_table(f"{path}!Upgraded"), load(path.read_bytes())
    before, after = dict(SUPPLY_INDICES(SCHEME, 1, True)), dict(SUPPLY_INDICES(upgraded, 1))
    summary = labelled(book["Summary"])
    assert summary["SAIDI, h"][:2] == pytest.approx((before["SAIDI"], after["SAIDI"]))
    assert f"payback is {summary['Total'][0] / (before['COST'] - after['COST']):.1f} years" in printed
    for row in SUPPLY_LOADS(upgraded, 1)[1:]:
        assert labelled(book["Loads"])[row[0]][6] == pytest.approx(row[-2])
    chance = SUPPLY_RISK(upgraded, 1, None, None, [["SAIDI", 1.5]])[2][-1]
    assert f"{chance:.1%} with the plan" in printed


def test_its_inputs_give_the_same_plans_again(report):
    again = SUPPLY_UPGRADES(load_table(report[0]), load_table(f"{report[0]}!Options"), 20_000)
    assert again == SUPPLY_UPGRADES(SCHEME, OPTIONS, 20_000, None, True)


def test_so_they_do_with_switches_and_circuits_on_a_row_units_and_a_table_of_types(tmp_path):
    scheme = [
        ["name", "kind", "type", "from", "to", "λ, 1/yr", "length, m", "parallel", "from_switch", "load_mw"],
        ["Grid", "source", None, "S"],
        ["L1", "line", "overhead", "S", "A", "0,4", 2000, None, "breaker", 2],
        ["L2", "line", "overhead", "A", "B", None, 3000, 2, "disconnector", 1],
    ]
    types = [["type", "failure_rate", "switch_h", "repair_h"], ["overhead", 0.1, 1, 4]]
    options = [["option", "cost_km", "name", "failure_rate"], ["Cable", 10, "any line", 0.02]]
    path = tmp_path / "plan.xlsx"
    write_report(scheme, path, options=options, types=types)
    tables = [load_table(f"{path}!{sheet}") for sheet in ("Inputs", "Options", "Types")]
    with pytest.warns(XlreliWarning, match="no switch parts these circuits"):
        again = SUPPLY_UPGRADES(*tables[:2], None, None, None, tables[2])
    # By hand: L1 costs both loads 5 h; each circuit of L2 costs one 1 h and the other 5 h.
    assert [again[1][2], again[-1][2], again[-1][0]] == pytest.approx([0.4 * 5 + 0.6 * 3, 0.02 * 5 + 0.04 * 3, 50])


def first_lines(tmp_path, options, **more):
    write_report(SCHEME, tmp_path / "plan.xlsx", options=options, **more)
    return [row[0] for row in load((tmp_path / "plan.xlsx").read_bytes())["Summary"].values][1:3]


def test_with_no_budget_it_stops_where_money_buys_little(tmp_path):
    options = [["option", "cost", "name", "kind"], ["=1+1", 10, "D_S7", "recloser"], ["Dear", 900, "D_S21", "recloser"]]
    sentence, why = first_lines(tmp_path, options, index="ENS")
    assert sentence.startswith("For 10, buy =1+1: ENS falls")
    assert why.startswith("No budget was given")
    book = load((tmp_path / "plan.xlsx").read_bytes())
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_a_budget_that_buys_nothing_says_so(tmp_path):
    assert first_lines(tmp_path, OPTIONS, budget=100)[0].startswith("Buy nothing")


@pytest.mark.parametrize(
    ("given", "message"),
    [({"budget": 5}, "give a table of options too"), ({"options": OPTIONS, "order": 2}, "plans count single outages")],
)
def test_options_that_do_not_go_together_are_refused(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        write_report(SCHEME, tmp_path / "plan.xlsx", **given)


def test_the_button_asks_for_the_options_and_the_budget(tmp_path, monkeypatch):
    monkeypatch.setenv("XLRELI_OUTPUT", str(tmp_path))
    scheme, options = Grid(SCHEME, Origin("Scheme")), Grid(OPTIONS, Origin("Options"))
    assert press("Plan", scheme, None, []).kind == "range"
    assert "budget" in press("Plan", scheme, None, [options, "yes", ""]).label
    done = press("Plan", scheme, None, [options, "yes", "", "3 500", "", ""])
    assert done.message.startswith("For 3\u00a0500, buy Remote control (D_S4)")
    assert done.open.exists()
    assert "this is not a scheme" in press("Plan", options, None, []).message


def test_scheme_types_and_options_may_be_sheets_of_one_workbook_and_of_its_report(tmp_path):
    book = openpyxl.Workbook()
    for rows in (
        [
            ["name", "kind", "type", "from", "to"],
            ["G", "source", None, "S"],
            ["L", "line", "old", "S", "A"],
            ["P", "load", None, "A"],
        ],
        [["type", "failure_rate", "repair_h"], ["old", 0.5, 4], ["cable", 0.1, 8]],
        [["option", "cost", "name", "type"], ["Cable", 7, "L", "cable"]],
    ):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    for name in ("book.xlsx", "book_report.xlsx"):
        done = run("report", name, "--options", name, cwd=tmp_path)
        assert done.stdout.startswith("For 7, buy Cable: SAIDI falls from 2 to 0.8"), done.stderr
