"""Tables of options as people write them. An option must give what typing its cells into the scheme gives."""

import pytest

from xlreli.errors import InputError, LimitError, XlreliWarning
from xlreli.udfs import REL_CHECK, SUPPLY_INDICES, SUPPLY_UPGRADES

ROWS = {
    "Grid": {"kind": "source", "from": "G"},
    "Q": {"kind": "breaker", "from": "G", "to": "g1"},
    "L1": {"kind": "line", "from": "g1", "to": "A", "length_km": 2, "type": "overhead"},
    "D": {"kind": "disconnector", "from": "A", "to": "a1"},
    "L2": {"kind": "line", "from": "a1", "to": "B", "length_km": 3, "type": "overhead"},
    "L3": {"kind": "line", "from": "B", "to": "C", "failure_rate": 0.2, "switch_h": 1, "repair_h": 5}
    | {"from_switch": "disconnector"},
    "Spare": {"kind": "source", "from": "H"},
    "Tie": {"kind": "switch", "from": "H", "to": "C", "normally_open": "manual"},
    "Town": {"kind": "load", "from": "A", "customers": 300, "load_mw": 2},
    "Farm": {"kind": "load", "from": "B", "customers": 100, "load_mw": 1},
    "overhead": {"kind": "type", "failure_rate": 0.1, "switch_h": 1, "repair_h": 4},
    "cable": {"kind": "type", "failure_rate": 0.01, "switch_h": 1, "repair_h": 8},
}


def table(rows):
    header = list(dict.fromkeys(column for row in rows for column in row))
    return [header, *([row.get(column) for column in header] for row in rows)]


def scheme(**changes):
    return table([{"name": name, **ROWS.get(name, {}), **changes.get(name, {})} for name in ROWS | changes])


def options(*rows):
    return table([{"option": f"O{number}", "cost": 1, **row} for number, row in enumerate(rows, 1)])


def figures(given):
    found = dict(SUPPLY_INDICES(given, 1))
    return pytest.approx([found["SAIFI"], found["SAIDI"], found["ENS"]], rel=1e-12)


@pytest.mark.parametrize(
    ("row", "typed"),
    [
        ({"name": "D", "kind": "реклоузер"}, {"D": {"kind": "recloser"}}),
        ({"name": "D", "Operate time, min": "3,0"}, {"D": {"operate_h": 0.05}}),
        ({"name": "D", "switch_h": 0.1}, {"D": {"switch_h": 0.1}}),
        ({"name": "L1", "type": "cable"}, {"L1": {"type": "cable"}}),
        ({"name": "L1", "failure_rate": 0.02}, {"L1": {"failure_rate": 0.02}}),
        ({"name": "L1", "λ, 1/yr": 0.02}, {"L1": {"failure_rate": 0.01}}),
        ({"name": "L1", "λ, 1/(yr·100 km)": 2}, {"L1": {"failure_rate": 0.02}}),
        ({"name": "L1", "length, m": 500}, {"L1": {"length_km": 0.5}}),
        ({"name": "L1", "to_switch": "disconnector"}, {"L1": {"to_switch": "disconnector"}}),
        ({"name": "L3 from_switch", "kind": "fuse"}, {"L3": {"from_switch": "fuse"}}),
        ({"name": "L3 from_switch", "operate_h": 0.2}, {"L3": {"from_switch_operate_h": 0.2}}),
        ({"name": "D", "kind": "recloser", "supplier": "ABC"}, {"D": {"kind": "recloser"}}),
    ],
)
def test_an_option_is_its_cells_typed_into_the_scheme(row, typed):
    assert SUPPLY_UPGRADES(scheme(), options(row))[2][1:4] == figures(scheme(**typed))


def test_an_option_may_take_a_line_out():
    found = SUPPLY_UPGRADES(scheme(), options({"name": "L3", "in_service": "no"}), None, "SAIFI")
    assert found[2][1:4] == figures(scheme(L3={"in_service": "no"}))


def test_in_service_does_not_close_a_tie_and_puts_a_spare_one_back():
    back = options({"name": "Tie", "in_service": "yes"})
    assert SUPPLY_UPGRADES(scheme(Tie={"in_service": "no"}), back)[2][1:4] == figures(scheme())


@pytest.mark.parametrize(
    ("name", "count"),
    [("any disconnector", 2), ("Disconnectors", 2), ("kind: odłącznik", 2), ("кожен роз'єднувач", 2), ("d*", 1)],
)
def test_one_row_stands_for_each_of_a_kind(name, count):
    found = SUPPLY_UPGRADES(scheme(), options({"name": name, "kind": "recloser"}))
    assert found[-1][::4] == [count, ", ".join(["O1 (D)", "O1 (L3 from_switch)"][:count])]


def test_one_row_stands_for_each_of_a_type_at_a_cost_per_km():
    found = SUPPLY_UPGRADES(scheme(), options({"name": "any overhead", "type": "cable", "Cost per km, EUR": 10}))
    assert found[-1][0] == 2 + 10 * (2 + 3)
    assert found[-1][1:4] == figures(scheme(L1={"type": "cable"}, L2={"type": "cable"}))


def test_rows_of_one_option_are_bought_together_also_under_merged_cells():
    rows = [
        ["Варіант", "Вартість, грн", "Назва", "Вид", "Від", "До", "Нормально розімкнений"],
        ["Резерв", "12 500", "N", "лінія", "H", "n", None],
        [None, None, "NT", "вимикач", "n", "B", "АВР"],
    ]
    new = {"N": {"kind": "line", "from": "H", "to": "n"}}
    new["NT"] = {"kind": "breaker", "from": "n", "to": "B", "normally_open": "auto"}
    *_, last = SUPPLY_UPGRADES(scheme(D={"operate_h": 0.05}, Tie={"in_service": "no"}), rows)
    assert last[::4] == [12_500, "Резерв"]
    assert last[1:4] == figures(scheme(D={"operate_h": 0.05}, Tie={"in_service": "no"}, **new))


def test_two_options_that_set_one_column_differently_are_alternatives():
    rivals = options({"name": "L1", "failure_rate": 0.05}, {"name": "L1", "failure_rate": 0.01, "cost": 2})
    assert [row[4] for row in SUPPLY_UPGRADES(scheme(), rivals)[1:]] == ["", "O1", "O2"]


def test_an_option_may_need_another():
    new = {"name": "N", "kind": "switch", "from": "H", "to": "B", "normally_open": "manual"}
    base = scheme(D={"operate_h": 0.05}, Tie={"in_service": "no"})
    found = SUPPLY_UPGRADES(base, options(new, {"name": "N", "operate_h": 0.1}))
    assert [row[4] for row in found[1:]] == ["", "O1", "O1, O2"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"name": "X", "operate_h": 1}], 'row 2, column 3: the scheme has no element "X"; correct it, or give kind'),
        ([{"name": "l1", "repair_h": 1}], 'perhaps to "L1"'),
        ([{"name": "any fuse", "kind": "recloser"}], "fits no element"),
        ([{"name": "D", "kind": "recloser", "cost": -5}], "row 2, column 2: cost is -5"),
        ([{"name": "D", "kind": "recloser", "cost": None}], "row 2, column 2: cost is missing"),
        ([{"name": "D"}], "changes nothing"),
        ([{"name": "D", "kind": "recloser"}, {"option": "O1", "name": "D", "kind": "fuse"}], "in one option"),
        ([{"name": "d*", "kind": "fuse"}, {"option": "O1", "name": "Q", "kind": "fuse"}], "cannot name anything else"),
        ([{"name": "D", "kind": "reclozer"}], '"O1" cannot be bought: options, row 2, column 4: kind is "reclozer"'),
        ([{"name": "L1", "type": "kabel"}], 'the type "kabel" is not defined'),
        ([{"name": "L1", "operate_h": 1}], "only a switching device has operate_h"),
        ([{"name": "N", "kind": "switch", "from": "H", "to": "Bb"}], 'the node "Bb" appears only once'),
        ([{"name": "N", "kind": "switch", "from": "H"}], "cannot be bought"),
        ([{"name": "Farm", "customers": 5}], "the same customers"),
        ([{"name": "Farm", "price": 5}], "the loads of the scheme have no price"),
        ([{"name": "L3", "λ, 1/yr/km": 0.01}], "this row has no length"),
        ([{"name": "L3", "repair_h": 1, "cost_km": 5}], '"L3" has no length'),
        ([{"name": "L3 from_switch", "failure_rate": 1}], "stands on the row of its line"),
        ([{"name": "D", "kind": "recloser", "cost per km, thousand EUR": 1}], "not a unit"),
    ],
)
def test_a_fault_names_its_cell_and_its_mend(rows, message):
    with pytest.raises(InputError) as raised:
        SUPPLY_UPGRADES(scheme(), options(*rows))
    assert message in str(raised.value)


def test_a_new_manual_tie_needs_the_switching_times():
    base = scheme(L3={"switch_h": None}, Tie={"normally_open": "auto"})
    with pytest.raises(InputError, match=r"scheme, row 7, .*switch_h is missing"):
        SUPPLY_UPGRADES(base, options({"name": "Tie", "normally_open": "manual"}))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"name": "L3", "type": "cable"}], "own failure_rate overrules"),
        ([{"name": "D", "kind": "fuse"}, {"option": "O1", "name": "Q", "kind": "recloser"}], "are added up"),
    ],
)
def test_what_looks_like_a_slip_is_pointed_out(rows, message):
    with pytest.warns(XlreliWarning, match=message):
        SUPPLY_UPGRADES(scheme(), options(*rows))


def test_an_index_that_the_loads_lack_is_refused():
    with pytest.raises(InputError, match="the scheme has no COST"):
        SUPPLY_UPGRADES(scheme(), options({"name": "D", "kind": "fuse"}), None, "cost")


def test_too_many_options_on_one_element_are_refused_quickly():
    with pytest.raises(LimitError, match="give fewer for each element"):
        SUPPLY_UPGRADES(scheme(), options(*[{"name": "D", "kind": "fuse"}] * 40))


def test_a_check_knows_options_from_a_scheme_with_such_extra_columns():
    new = {"name": "N", "kind": "switch", "from": "H", "to": "B"}
    assert "a table of options" in str(REL_CHECK(options(new)))
    assert "a supply scheme" in str(REL_CHECK(scheme(L1={"option": "x", "cost": 5})))


@pytest.mark.parametrize("name", ["усі роз'єднувачі", "wszystkie odłączniki", "все разъединители"])
def test_a_kind_may_be_in_the_plural(name):
    assert SUPPLY_UPGRADES(scheme(), options({"name": name, "kind": "recloser"}))[-1][0] == 2


def test_a_pattern_for_lines_leaves_out_the_switches_on_their_rows():
    found = SUPPLY_UPGRADES(scheme(), options({"name": "L*", "failure_rate": 0.01}))
    assert found[-1][1:4] == figures(scheme(**{name: {"failure_rate": 0.01} for name in ("L1", "L2", "L3")}))
    assert SUPPLY_UPGRADES(scheme(), options({"name": "L*switch", "kind": "fuse"}))[-1][4] == "O1 (L3 from_switch)"


@pytest.mark.parametrize(("cost", "budget"), [("9,000", None), ("12.500", None), (9000, "30,000")])
def test_money_that_could_be_thousands_is_not_read_as_a_decimal(cost, budget):
    with pytest.raises(InputError, match="could be thousands or a decimal"):
        SUPPLY_UPGRADES(scheme(), options({"name": "D", "kind": "recloser", "cost": cost}), budget)


@pytest.mark.parametrize(("typed", "cost"), [("1,1250", 1.125), ("1.125", 1.125), ("0,250", 0.25), ("9 000", 9000)])
def test_other_money_is_read(typed, cost):
    assert SUPPLY_UPGRADES(scheme(), options({"name": "D", "kind": "recloser", "cost": typed}))[-1][0] == cost


def test_a_row_for_many_elements_has_its_fault_told_once():
    with pytest.raises(InputError) as raised:
        SUPPLY_UPGRADES(scheme(), options({"name": "any line", "type": "kabel"}))
    assert str(raised.value).count("kabel") == 1


@pytest.mark.parametrize(
    ("base", "row", "message"),
    [
        ({}, {"name": "L3", "kind": "cable"}, "leaves the scheme as it is"),
        ({}, {"name": "Tie", "kind": "switch", "from": "H", "to": "B"}, "which is moved"),
        ({}, {"name": "N", "kind": "line", "from": "H", "to": "B", "length_km": 2}, "so it never fails"),
        ({"D": {"operate_h": 1}}, {"name": "D", "switch_h": 0.1}, "for remote control, give operate_h"),
        ({"fuse": {"kind": "type", "stuck": 0.1}}, {"name": "D", "kind": "fuse"}, "a kind does not bring"),
        (
            {"L3": {"from_switch_operate_h": 1}, "remote": {"kind": "type", "operate_h": 0.1}},
            {"name": "L3 from_switch", "type": "remote"},
            "own from_switch_operate_h overrules",
        ),
    ],
)
def test_an_option_that_does_not_do_what_it_seems_to_is_pointed_out(base, row, message):
    with pytest.warns(XlreliWarning, match=message):
        SUPPLY_UPGRADES(scheme(**base), options(row))


@pytest.mark.parametrize("above", [["Momentary min", 3], ["momentary_min = 3"], ["momentary_min:", 3]])
def test_a_setting_that_is_not_read_is_refused(above):
    with pytest.raises(InputError, match="type momentary_min alone"):
        SUPPLY_INDICES([above, *scheme()])


def test_so_is_one_among_the_headings_and_the_convention_gets_a_warning():
    with pytest.raises(InputError, match="type momentary_min alone"):
        SUPPLY_INDICES(scheme(Grid={"momentary_min": 3}))
    with pytest.warns(XlreliWarning, match="type repair_includes_switching alone"):
        SUPPLY_INDICES([["Repair includes switching", "yes"], *scheme()])
