"""Units, branches, loads and curves, as people type them."""

import pytest

from tests.helpers.adequacy import by_name
from xlreli.errors import InputError, XlreliWarning
from xlreli.udfs import ADEQUACY, CAPACITY_CREDIT, GRID_ADEQUACY, REL_CHECK

pytestmark = pytest.mark.filterwarnings("error::xlreli.errors.XlreliWarning")

UNITS = [["node", "capacity_mw", "q"], ["A", 400, 0.1]]
LOADS = [["node", "load_mw"], ["B", 250]]


def lines(first=0.2, second=0.2):
    return [["from", "to", "reactance", "capacity_mw", "q"], ["A", "B", first, 100, 0], ["A", "B", second, 120, 0]]


def epns(branches=None, units=UNITS, loads=LOADS, curve=None, model=None):
    return by_name(GRID_ADEQUACY(branches or lines(), units, loads, curve, model))["EPNS"]["value"]


def test_a_zero_reactance_is_a_rigid_tie():
    with pytest.warns(XlreliWarning, match="row 2, column 3: the reactance is 0"):
        assert epns(lines(0)) == pytest.approx(25 + 0.9 * 150)
    with pytest.warns(XlreliWarning):
        assert epns(lines(0, 0)) == pytest.approx(25 + 0.9 * 30)


@pytest.mark.parametrize(
    ("branches", "message"),
    [
        (lines(None), "row 2, column 3: the reactance is missing; type it, or choose the model flow"),
        ([[*row[:2], *row[3:]] for row in lines()], "add the column reactance, or choose the model flow"),
    ],
)
def test_a_missing_reactance_does_only_for_a_maximum_flow(branches, message):
    with pytest.raises(InputError, match=message):
        epns(branches)
    assert epns(branches, model="flow") == pytest.approx(25 + 0.9 * 30)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"loads": [*LOADS, ["С", 5]]}, 'loads, row 3, column 1: no branch reaches the bus "С"'),
        ({"units": [*UNITS, [7, 5, 0.1]]}, "units, row 3, column 1: no branch reaches the bus 7"),
        ({"units": [row[1:] for row in UNITS]}, "node"),
        ({"loads": [*LOADS, ["A", -5]]}, "row 3, column 2"),
        ({"units": lines()}, "this is not a table of generating units"),
        ({"branches": [*lines(), ["A", "B", 1, 0, 0]]}, "capacity_mw is 0, which some programs take for no limit"),
        ({"branches": [row[:4] for row in lines()]}, "does not say how often"),
        ({"curve": [[40], [70]]}, "its unit is unclear"),
        ({"curve": [[0.5], [None], [1]]}, "row 2"),
        ({"model": "ac"}, "choose from dc, flow"),
        ({"loads": [LOADS[0], ["B", "80%"]]}, "row 2, column 2: load_mw is .80%., which looks like a share"),
        ({"loads": [[*LOADS[0], "scaling"], ["B", 500, 0.5]]}, "a factor that would not be applied"),
        ({"curve": [*LOADS, ["A", 100]]}, "a load for each bus"),
    ],
)
def test_a_fault_names_its_place(tables, message):
    with pytest.raises(InputError, match=message):
        epns(**tables)


@pytest.mark.parametrize(
    "curve",
    [
        [[0.5], [1]],
        [0.5, 1],
        [[50], [100]],
        [["50%"], ["100%"]],
        [["Load, %"], [50], [100]],
        [[125], [250]],
        [["hour", "load_mw"], [1, 125], [2, 250]],
        [["Година", "Навантаження, кВт"], [1, 125_000], [2, 250_000]],
    ],
)
def test_a_curve_in_shares_per_cent_or_mw(curve):
    assert epns(curve=curve) == pytest.approx((12.5 + 25 + 0.9 * 50) / 2)


@pytest.mark.parametrize(
    "units",
    [
        [["Unit", "Size (MW)", "FOR", "No. of units"], ["G", 50, "10%", 2]],
        [["Блок", "Потужність, МВт", "Аварійність", "Кількість"], ["G", "50,0", "0,1", 2]],
        [["Blok", "Moc [kW]", "Awaryjność, %"], ["G1", 50_000, 10], ["G2", 50_000, 10]],
        [["capacity_mw", "mttf_h", "repair_h", "Owner"], [50, 900, 100, "us"], [50, 450, 50, "them"]],
        [["capacity_mw", "p", "in_service"], [50, 0.9, True], [50, 0.9, True], [70, 0.9, False]],
        [["Блок", "Pном, МВт", "К-сть, шт.", "q"], ["G", 50, 2, 0.1]],
        [["No.", "MW", "FOR"], [1, 50, 0.1], [2, 50, 0.1]],
    ],
)
def test_headings_of_units(units):
    assert dict(ADEQUACY(units, 60))["LOLP"] == pytest.approx(0.19)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ([["share_of_peak"], [0.5], [1]], "MW are needed"),
        ([["load_mw", "wind, %"], [50, 20], [60, 30]], "wind and solar are taken in MW"),
        ([["net load", "wind_mw"], [50, 20], [60, 30]], "taken off twice"),
        ([["load_mw", "duration"], [50, 4000], [60, 4760]], "one row for each hour"),
        ([["time", "load_mw"], ["0:00", 50], ["0:15", 60], ["0:30", 55]], "not an hour apart"),
        ([["Години", "Навантаження"], ["0–8", 50], ["8–16", 60], ["16–24", 55]], "not an hour apart"),
        ([["from", "to", "load"], [0, 8, 50], [8, 16, 60], [16, 24, 55]], "not an hour apart"),
        ([["load", "No. of occurrences"], [57, 12], [52, 83]], "a duration or a weight"),
        ([["load", "p"], [50, 0.3], [60, 0.7]], "a duration or a weight"),
        ([["load", "T, год"], [50, 1000], [60, 7760]], "a duration or a weight"),
        ([["node", "load_mw"], [1, 50], [2, 60], [3, 20]], "a load for each bus"),
        ([["A", 50], ["B", 60], ["C", 20]], "several columns and no headings"),
        ([["load", "wind", "solar", "renewables"], [50, 5, 3, 8], [60, 7, 2, 9]], "column 4: .* taken off twice"),
        ([["load", "wind forecast", "wind actual"], [50, 5, 6], [60, 7, 8]], "taken off twice"),
    ],
)
def test_a_load_that_would_mislead_is_refused(load, message):
    with pytest.raises(InputError, match=message):
        ADEQUACY(UNITS, load)


@pytest.mark.parametrize(
    "load",
    [
        [["load", "wind profile", "solar radiation", "Вітер, м/с"], [400, 10, 700, 5], [430, 20, 800, 7]],
        [["load", "wind", "other renewables"], [400, 6, 4], [430, 5, 15]],
        [["No.", "Година", "Навантаження", "holiday"], [1, "0-1", 390, 0], [2, "1-2", 410, 1]],
        [["01.01.2025 00:00", 390], ["01.01.2025 01:00", 410]],
    ],
)
def test_only_output_is_taken_off_the_load(load):
    assert dict(ADEQUACY(UNITS, load))["EENS"] == pytest.approx(0.1 * 800 + 0.9 * 10)


@pytest.mark.parametrize("heading", ["hydro", "wind installed, MW", "wind curtailment"])
def test_figures_beside_the_load_are_not_dropped_unsaid(heading):
    with pytest.warns(XlreliWarning, match="neither added to the load nor taken off"):
        found = ADEQUACY(UNITS, [["load", heading], [390, 30], [410, 30]])
    assert dict(found)["EENS"] == pytest.approx(0.1 * 800 + 0.9 * 10)


@pytest.mark.parametrize("heading", ["n", "No.", "n, шт", "Sets", "Number of turbines"])
def test_a_count_under_an_unknown_heading_is_refused(heading):
    with pytest.raises(InputError, match="if it means count"):
        ADEQUACY([["MW", heading, "FOR"], [50, 2, 0.1], [100, 1, 0.2]], 100)


@pytest.mark.parametrize(
    ("units", "message"),
    [
        ([["Installed capacity", "count", "q"], [100, 2, 0.1]], "if it is the total of the row"),
        ([["name", "MW", "q"], ["ТЕС 4×200", 800, 0.1]], "counts as one unit"),
        ([["name", "MW", "q"], ["Wind farm", 100, 0]], "whatever the weather"),
        ([["MW", "q", "derated_mw", "derated_q"], [100, 0.1, 0.5, 0.1]], "looks like a share"),
    ],
)
def test_a_doubtful_unit_gets_a_warning(units, message):
    with pytest.warns(XlreliWarning, match=message):
        ADEQUACY(units, 60)


def test_a_unit_with_no_headings_is_not_two_hours_of_output():
    with pytest.raises(InputError, match="give either a table of units"):
        CAPACITY_CREDIT(UNITS, 250, [[50, 0.1]])


def test_wind_is_not_counted_as_firm():
    with pytest.warns(XlreliWarning, match="300 MW are left out"):
        found = ADEQUACY([["type", "capacity_mw", "q"], ["coal", 100, 0.1], ["wind", 300, 0]], 60)
    assert dict(found)["LOLP"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("table", "kind"), [(UNITS, "generating units"), (LOADS, "loads at buses"), (lines(), "branches")]
)
def test_a_check_knows_each_table(table, kind):
    notes = REL_CHECK(table)
    assert any(kind in message for _, _, message in notes)
    assert "error" not in [level for level, _, _ in notes]


def test_a_branch_that_controls_its_flow_is_pointed_out_in_a_load_flow():
    typed = [[*row, kind] for row, kind in zip(lines(), ("type", "line", "HVDC link"), strict=True)]
    with pytest.warns(XlreliWarning, match="row 3, column 6: this type may control its own flow"):
        assert epns(typed) == pytest.approx(25 + 0.9 * 50)
    assert epns(typed, model="flow") == pytest.approx(25 + 0.9 * 30)


@pytest.mark.parametrize("heading", ["maintenance rate", "maint"])
def test_planned_work_on_branches_is_pointed_out_once(heading):
    header = ["from", "to", "reactance", "capacity_mw", "failure_rate", "repair_h", heading]
    with pytest.warns(XlreliWarning, match="gives planned outages") as told:
        epns([header, ["A", "B", 0.2, 100, 1, 10, 2]])
    assert len(told) == 1
