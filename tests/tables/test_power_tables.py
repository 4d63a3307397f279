"""Units, branches, loads and curves, as people type them."""

import pytest

from tests.helpers.adequacy import by_name
from xlreli.errors import InputError, XlreliWarning
from xlreli.udfs import ADEQUACY, GRID_ADEQUACY, REL_CHECK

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
    ],
)
def test_a_load_that_would_mislead_is_refused(load, message):
    with pytest.raises(InputError, match=message):
        ADEQUACY(UNITS, load)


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
