"""pandapower networks, as pandapower itself saves them."""

import openpyxl
import pandapower
import pandapower.networks
import pytest

from xlreli import InputError, XlreliWarning, load_table, write_report
from xlreli.formats.grid import Grid
from xlreli.reports.converted import converted_workbook
from xlreli.studies.sources import read_input, read_table
from xlreli.tables.readers.scheme import read_scheme
from xlreli.tables.readers.upgrades import read_plan
from xlreli.udfs import SUPPLY_INDICES, SUPPLY_UPGRADES

RATES = [["type", "failure_rate", "switch_h", "repair_h"], ["line", 0.03, 1, 8], ["transformer", 0.01, 1, 50]]


def saved(net, path):
    (pandapower.to_json if path.suffix == ".json" else pandapower.to_excel)(net, str(path))
    return read_table(str(path))


def small():
    net = pandapower.create_empty_network()
    a, b = pandapower.create_buses(net, 2, 20)
    pandapower.create_ext_grid(net, a, name="same")
    pandapower.create_line(net, a, b, 2, "NAYY 4x50 SE", name="same")
    pandapower.create_load(net, b, 1, name="=1+1")
    pandapower.create_sgen(net, b, 1)
    return net


@pytest.mark.parametrize("name", ["net.json", "net.xlsx"])
def test_oberrhein(tmp_path, name):
    grid = saved(pandapower.networks.mv_oberrhein(), tmp_path / name)
    figures = [cell for row in SUPPLY_INDICES(grid, 1, True, RATES) for cell in row if isinstance(cell, float)]
    for wanted in (0.872613934742, 0.922925243794, 33.3576755322):
        assert pytest.approx(wanted, rel=1e-9) in figures


def test_rates_are_asked_for_and_losses_listed(tmp_path):
    grid = saved(small(), tmp_path / "net.json")
    with pytest.raises(InputError, match="line 0: there is no failure_rate"):
        read_scheme(grid)
    given = read_scheme(grid, Grid(RATES))
    assert [element.name for element in given.scheme.elements] == ["ext_grid 0", "line 0", "load 0"]
    assert "sgen is left out" in str(given.reading.warnings[0])


def test_loaded_rows_keep_their_kinds_and_their_losses_also_when_edited(tmp_path):
    saved(small(), tmp_path / "net.json")
    rows = load_table(tmp_path / "net.json")
    for length_km in (2, 5):
        rows[2][rows[0].index("length_km")] = length_km
        with pytest.warns(XlreliWarning, match="sgen is left out"):
            assert dict(SUPPLY_INDICES(rows, 1, True, RATES))["SAIFI"] == pytest.approx(0.03 * length_km)


def test_a_converted_workbook_works_once_filled_in(tmp_path):
    path = tmp_path / "scheme.xlsx"
    path.write_bytes(converted_workbook(saved(small(), tmp_path / "net.json")).content)
    grid, kept = read_input(str(path))
    with pytest.raises(InputError, match="Types!B"):
        read_scheme(grid, kept["types"])
    book = openpyxl.load_workbook(path)
    for cell, value in zip(list(book["Types"].rows)[-1][1:], RATES[1][1:], strict=False):
        cell.value = value
    book.save(path)
    grid, kept = read_input(str(path))
    line = read_scheme(grid, kept["types"]).scheme.elements[1]
    assert (line.failure_rate, line.length_km, line.repair_h) == (0.03, 2, 8)


def test_a_damaged_file_is_refused(tmp_path):
    (path := tmp_path / "net.json").write_text('{"_class": "pandapowerNet", "_object": {"bus', encoding="utf-8")
    with pytest.raises(InputError, match="damaged"):
        read_table(str(path))


def test_a_plan_counts_each_row_of_a_note_once(tmp_path):
    pandapower.create_switch(net := small(), 0, 0, "l", name="D1")
    given = read_scheme(saved(net, tmp_path / "net.json"), Grid(RATES))
    read_plan(given, Grid([["option", "cost", "name", "kind"], ["Recloser", 1, "D1", "recloser"]]))
    assert any(line.endswith("never fails (rows: 1)") for line in given.reading.brief())


def warnings_of(net, folder, *types):
    return " ".join(map(str, read_scheme(saved(net, folder / "net.json"), Grid([*RATES, *types])).reading.warnings))


def test_a_column_of_rates_or_customers_is_not_dropped_in_silence(tmp_path):
    net = small()
    net.line["failure_rate"], net.load["n_customers"], net.load["customers"] = 0.5, 30, 30
    told = warnings_of(net, tmp_path)
    assert "failure_rate of line is not used" in told
    assert told.count("of load is not used") == 1


@pytest.mark.parametrize(("typed", "meant"), [("nayy 4х50 SE", "NAYY 4x50 SE"), ("CB", "breaker")])
def test_a_type_that_misses_by_its_spelling_is_pointed_out(tmp_path, typed, meant):
    pandapower.create_switch(net := small(), 0, 0, "l", type="CB")
    assert f'if it is meant for "{meant}"' in warnings_of(net, tmp_path, [typed, 0.1, 1, 8])
    assert "is meant for" not in warnings_of(net, tmp_path, [meant, 0.1, 1, 8], ["cable", 0.1, 1, 8])


def test_a_rate_per_km_for_a_transformer_is_refused_at_its_heading(tmp_path):
    grid = saved(pandapower.networks.simple_mv_open_ring_net(), tmp_path / "net.json")
    with pytest.raises(InputError, match="row 1, column 2: only lines have a length"):
        SUPPLY_INDICES(grid, 1, None, [["type", "λ, 1/yr/km", *RATES[0][2:]], *RATES[1:]])


@pytest.mark.filterwarnings("ignore::xlreli.errors.XlreliWarning")
def test_any_line_is_no_impedance_and_the_plan_reads_back(tmp_path):
    pandapower.create_switch(net := small(), 0, 0, "l")
    pandapower.create_impedance(net, 1, pandapower.create_bus(net, 20), 0.1, 0.1, 1)
    grid, path = saved(net, tmp_path / "net.json"), tmp_path / "plan.xlsx"
    options = [["option", "cost_km", "name", "failure_rate"], ["Cable", 10, "any line", 0.01]]
    write_report(tmp_path / "net.json", path, options=options, types=RATES)
    for scheme, types in ((grid, RATES), (load_table(path), load_table(f"{path}!Types"))):
        _header, now, best = SUPPLY_UPGRADES(scheme, options, None, None, None, types)
        assert [*now[:2], *best[:2]] == pytest.approx([0, 0.06, 20, 0.02])
