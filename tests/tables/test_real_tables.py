"""Tables as people keep them: each gives the result of a clean one, or a message that names the cause."""

import csv
import datetime
import io
import warnings

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.support import convert
from xlreli import InputError, LimitError, XlreliError, udfs
from xlreli.formats.delimited import read_delimited
from xlreli.formats.grid import CellError, Grid, Origin
from xlreli.studies.examples import bundled
from xlreli.studies.registry import kind_of
from xlreli.studies.sources import read_table
from xlreli.tables.vocabulary import COLUMNS
from xlreli.udfs.catalogue import CATALOGUE

N = None
UKRAINIAN = [
    ["Схема мережі 110 кВ"],
    [],
    ["Початок", "Кінець", "Імовірність"],
    ["Київ", "Біла Церква", "0,85"],
    ["Біла Церква", "Умань", "90%"],
]
POLISH = [
    ["Sieć 110 kV"],
    [],
    ["Od", "Do", "Prawdopodobieństwo"],
    ["Łódź", "Poznań", "0,85"],
    ["Poznań", "Gdańsk", "9,0E-01"],
]


def as_csv(rows, delimiter, ending="\r\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return stream.getvalue()


@pytest.mark.parametrize("ending", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t", "sep=;"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "legacy"])
@pytest.mark.parametrize(("rows", "legacy"), [(UKRAINIAN, "cp1251"), (POLISH, "cp1250")])
def test_encodings_and_dialects(rows, legacy, encoding, delimiter, ending):
    text = (delimiter + ending if len(delimiter) > 1 else "") + as_csv(rows, delimiter[-1], ending)
    grid = read_delimited(text.encode(legacy if encoding == "legacy" else encoding), "f.csv")
    assert udfs.RELIABILITY(grid, rows[3][0], rows[4][1]) == pytest.approx(0.765)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,p\nЖ,К,0.5".encode("cp1251"), "more than one code page"),
        (b"from,to,p\n1,2,0,9\n", "f.csv!D2: this row has more cells than the header"),
        (b'from,to,p\n"1,2,0.9\n2,3,0.8', "quotation mark in row 2"),
        ("from,to,p\nКиїв,Львів,0.5\n".encode() + b"\xff,a,1", "save it as CSV UTF-8"),
        (b"0,1\n0,9\n", "one number with a decimal comma"),
        (b"from;to;p\n01.\xf1\xb3\xf7;3;0,9", "f.csv!A2: from is the date"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1\0\0\xd8\0", "cannot be read as a table"),
        (b"from,to,p\n1,2,0.9\0\n", "cannot be read as a table"),
    ],
)
def test_a_doubtful_file_gets_a_message(content, message):
    with pytest.raises(InputError, match=message):
        udfs.RELIABILITY(read_delimited(content, "f.csv"))


def test_too_many_rows_are_refused():
    with pytest.raises(LimitError):
        read_delimited(b"\n" * 1_100_000, "f.csv")


def untidy(rows):
    """With a title, an offset, extra columns, reversed order, a gap, notes and a selection that is too large."""
    body = [[N, *row[::-1], N, "Comment" if index == 0 else "checked"] for index, row in enumerate(rows)]
    notes = [[], [N, "Note: from the survey of 2020", "second edition"], [N, "Дані перевірено"]]
    return [[], ["Table 3. From the annual report"], [], *body[:2], [], *body[2:], *notes, *[[N] * 20] * 3000]


@pytest.mark.parametrize("name", [name for name, entry in CATALOGUE.items() if "FORMULA" not in name])
def test_every_kind_of_table_may_be_untidy(name):
    arguments = CATALOGUE[name].example.arguments
    has_header = [isinstance(a, list) and all(heading in COLUMNS for heading in a[0]) for a in arguments]
    changed = [untidy(a) if header else a for a, header in zip(arguments, has_header, strict=True)]
    assert CATALOGUE[name](*changed) == CATALOGUE[name](*arguments)


@pytest.mark.parametrize("extension", ["xlsx", "ods", "xls"])
def test_a_table_away_from_a1_on_a_later_sheet(extension, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Contents"])
    sheet = book.create_sheet("Мережа 1")
    for row in untidy([["From Bus", "To Bus", "Q"], [1, 2.0, 0.1], ["2 ", 3, "0,2"]])[:12]:
        sheet.append(row)
    book.defined_names["Links"] = openpyxl.workbook.defined_name.DefinedName("Links", attr_text="'Мережа 1'!$B$4:$D$7")
    book.save(tmp_path / "b.xlsx")
    path = tmp_path / "b.xlsx" if extension == "xlsx" else convert(tmp_path / "b.xlsx", extension, tmp_path / "out")
    for part in ("", "!Мережа 1", "!links", "!'Мережа 1'!B:D", "!Мережа 1!A3:E8"):
        assert udfs.RELIABILITY(read_table(f"{path}{part}", "network"), 1, 3) == pytest.approx(0.72)


@pytest.mark.parametrize(
    "matrix",
    [
        [["Матриця зв'язків"], [], [N, N, "A", "B"], [N, "A", 1, 0.5], [N, "B", "-", 1], [], ["Примітка"]],
        [["Direct links"], [N, "A", "B"], ["A", N, 0.5], ["B"], [], ["Made up"]],
        [["Direct links"], [1, 0.5], [0.5, 1], ["Made up"]],
    ],
)
def test_a_matrix_with_a_title_and_notes(matrix):
    assert udfs.RELIABILITY(matrix)[-1][-2:] == [0.5, 1]


@pytest.mark.parametrize(
    "header",
    [
        ["FROM", "TO", "P"],
        ["f_bus", "t_bus", "Reliability [-]"],
        ["від", "до", "Імовірність безвідмовної роботи, р"],
        ["Початок", "Кінець", "Ймовірність, в.о."],
        ["od", "do", "Prawdopodobieństwo (p)"],
        ["Начало", "Конец", "Вероятность"],
        ["From\u00a0Bus ", "To\nBus", "Probability, %", "P, MW", "Q [Mvar]", "From (name)"],
    ],
)
def test_headings_of_p(header):
    assert udfs.RELIABILITY([header, [1, 2, 85 if "%" in header[2] else 0.85, 7, 3, "x"][: len(header)]], 1, 2) == 0.85


@pytest.mark.parametrize(
    "heading", ["q", "Q", "Probability of failure", "Probability (q)", "Імовірність відмови", "Вероятность отказа q"]
)
def test_a_failure_probability_is_never_read_as_p(heading):
    assert udfs.UNRELIABILITY([["from", "to", heading], [1, 2, 0.125]], 1, 2) == 0.125


@pytest.mark.parametrize(
    "columns",
    [
        {"λ": 2, "MTTR": 6},
        {"λ": 0.5, "MTTR": 6, "L, km": 4, "Age, years": 30, "U, kV": 110},
        {"Failure rate [1/yr/km]": 0.5, "Length, km": 4, "Repair time, min": 360},
        {"Failure rate [1/yr]": 2, "Length, km": 4, "repair_min": 360},
        {"failure_rate": 0.5, "length_m": 4000, "Repair time (days)": 0.25},
        {"Параметр потоку відмов ω, 1/(рік·100 км)": 50, "Довжина, км": 4, "Час відновлення, год": 6},
        {"Інтенсивність відмов, 1/год": 2 / 8760, "Тв, год": 6},
        {"Интенсивность отказов, 1/год": 2, "Время восстановления, ч": 6},
        {"Intensywność uszkodzeń [1/a]": "2,0E+00", "Czas naprawy [godz.]": "6"},
        {"λ, h⁻¹": 2 / 8760, "MTTR (years)": 6 / 8760},
        {"Failure rate (failures per km per year)": 0.002, "length": "1\u00a0000", "Repair time in hours": 6},
        {"λ [f/km.yr]": 0.5, "Długość": 4, "Repair time (MTTR), h": 6},
    ],
)
def test_units_are_converted_in_every_kind_of_table(columns):
    heads, cells = list(columns), list(columns.values())
    q = pytest.approx(12 / 8772, rel=1e-14)
    assert udfs.UNRELIABILITY([["from", "to", *heads], [1, 2, *cells]], 1, 2) == q
    assert udfs.ELEMENT_STATES([["name", *heads], ["T", *cells]])[-1][1] == q
    assert 1 - udfs.SERIES_EQUIVALENT([heads, cells])[-1][1] == pytest.approx(12 / 8772, rel=1e-12)
    assert udfs.FAULT_TREE([["name", "kind", "inputs", *heads], ["top", "або", "T"], ["T", N, N, *cells]]) == q
    scheme = [["Назва", "Вид", "Від", "До", *heads], ["G", "джерело", "g"], ["L", "лінія", "g", "b", *cells]]
    assert udfs.SUPPLY_LOADS([*scheme, ["P", "odbiór", "b"]])[1][1:4] == pytest.approx([2, 6, 12], rel=1e-14)


def test_a_row_of_units_a_row_of_totals_and_types_in_their_own_unit():
    table = [["name", "failure_rate", "repair time"], [N, "1/yr", "min"], ["T", 2, 360], ["Разом", 2, 360]]
    assert udfs.ELEMENT_STATES(table)[-1][:2] == ["R", pytest.approx(12 / 8772)]
    assert udfs.SERIES_EQUIVALENT(table)[0] == ["failure_rate", 2]
    scheme = [
        ["name", "kind", "from", "to", "type", "length_km", "Load, kW", "Price, грн/кВт·год"],
        ["G", "source", "g"],
    ]
    scheme += [["L", "line", "g", "b", "T", 7], ["P", "load", "b", N, N, N, 500, 3]]
    indices = dict(udfs.SUPPLY_INDICES(scheme, N, N, [["type", "λ, 1/yr", "MTTR"], ["T", 2, 6]]))
    assert (indices["SAIFI"], indices["ENS"], indices["COST"]) == (2, 6, 18_000)


def test_a_markov_model_keeps_its_own_unit():
    assert udfs.MARKOV_INDICES([["from", "to", "Rate [1/h]"], [1, 2, 1], [2, 1, 4]], 2)[2] == ["duration", 0.25]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["from", "to", "λ, FIT", "MTTR"], [1, 2, 1, 1]], 'S!C1: "fit" is not a unit'),
        ([["from", "to", "λ, 1/год", "MTTR"], [1, 2, 1, 1]], "S!C1: .* is not a unit"),
        ([["from", "to", "λ, 10^-3 1/yr", "MTTR"], [1, 2, 1, 1]], "S!C1: .* is not a unit"),
        ([["from", "to", "λ [years]", "MTTR"], [1, 2, 1, 1]], "S!C1: .* is not a unit"),
        ([["from", "to", "λ", "MTTR, km"], [1, 2, 1, 1]], "S!D1: .* is not a unit"),
        ([["from", "to", "λ [1/yr/km]", "MTTR"], [1, 2, 1, 1]], "per km, but this row has no length"),
        ([["from", "to", "λ", "MTTR", "lenght_km"], [1, 2, 1, 1, 5]], 'S!E1: the heading "lenght_km" is not known'),
        ([["from", "to", "λ", "MTTR", "Route (km)"], [1, 2, 1, 1, 5]], "S!E1: .* if it means length_km"),
        ([["from", "to", "λ", "MTTR", "unit"], [1, 2, 1, 1, "min"]], "S!E1: units are read from the headings"),
        ([["from", "to", "Probability of an outage"], [1, 2, 0.1]], "S!C1: the heading .* is not known"),
        ([["from", "to", "Probability, failure"], [1, 2, 0.1]], "S!C1: .* is not a unit"),
        ([["from", "to", "p, %"], [1, 2, 0.85]], "S!C1: the heading says %"),
        ([["from", "to", "p", "Probability"], [1, 2, 0.5, 0.6]], "S!D1: .* both mean p"),
        ([["from", "to", "λ", "MTTR"], [1, 2, "0.5", "1,200"]], 'S!D2: "1,200" could be thousands'),
        ([["from", "to", "p"], ["А1", "B", 0.5], ["A1", "C", 0.5]], 'S!A3: "A1" and "А1" at S!A2 differ only'),
        ([["from", "to", "p"], ["Kyiv", "B", 0.5], ["B", "KYIV", 0.5]], "S!B3: .* differ only in case"),
        ([[N, "С", "C"], ["С", 1, 0.5], ["C", N, 1]], "S!C1: .* differ only"),
        ([["from", "to", "p"], [datetime.datetime(2026, 2, 1), 2, 0.5]], "S!A2: from is the date 2026-02-01"),
        ([["from", "to", "p"], [1, 2, 0.5], [], ["ПС Нова 110 кВ", "ПС Стара"]], "S!C4: p is missing"),
    ],
)
def test_what_is_doubtful_gets_a_message(rows, message):
    with pytest.raises(InputError, match=message):
        udfs.RELIABILITY(Grid(rows, Origin("S")))


def test_a_formula_never_refers_to_figures_in_other_units():
    table = Grid([["from", "to", "λ", "MTTR, min"], [1, 2, 1, 60]], Origin("S"))
    with pytest.raises(InputError, match="not in the standard units"):
        udfs.RELIABILITY_FORMULA(table, 1, 2, "excel")


CELLS = st.one_of(
    st.sampled_from(
        [N, "", "-", 0, 1, 2, 3, 0.5, -1, 1e308, 1e-320, True, "a", "b", "A", "0,5", "50%", "#N/A", "=1+1"]
    ),
    st.sampled_from(
        [*COLUMNS, "source", "load", "line", "breaker", "type", "auto", "AND", "2/3", "λ [1/yr/km]", "min"]
    ),
    st.sampled_from(
        [CellError("#REF!"), datetime.date(2026, 1, 2), datetime.time(1), float("nan"), float("inf"), 10**400]
    ),
    st.text(max_size=6),
    st.floats(),
)
TABLES = {
    "RELIABILITY": CATALOGUE["NESTED"].example.arguments[0],
    "NESTED": [[N, "a", "b", "c"], ["a", 1, 0.5, 0], ["b", 0.5, 1, 0.2], ["c", 0, 0.2, 1]],
    "MARKOV_P": CATALOGUE["MARKOV_P"].example.arguments[0],
    "ELEMENT_STATES": bundled("elements")[:3],
    "SUPPLY_LOADS": bundled("substation_block"),
    "FAULT_TREE": bundled("fault_tree"),
    **{name: CATALOGUE[name].example.arguments[0] for name in ("SERIES_EQUIVALENT", "RECORD_INDICES")},
}


def result_or_our_error(name, rows):
    kind_of(Grid(rows))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            result = CATALOGUE[name](rows)
    except XlreliError as error:
        assert str(error)
    else:
        values = [value for row in result for value in row] if isinstance(result, list) else [result]
        assert all(value == value for value in values), "NaN"


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=40)
@given(rows=st.lists(st.lists(CELLS, max_size=5), max_size=5))
def test_any_grid_gives_a_result_or_our_error(name, rows):
    result_or_our_error(name, rows)


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=120)
@given(changes=st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30), CELLS), min_size=1, max_size=3))
def test_any_slip_in_a_good_table_gives_a_result_or_our_error(name, changes):
    rows = [list(row) for row in TABLES[name]]
    for row, column, value in changes:
        rows[row % len(rows)][column % len(rows[0])] = value
    result_or_our_error(name, rows)


@settings(max_examples=300)
@given(st.one_of(st.binary(max_size=60), st.text('ab1,;\t"\r\n яłsep=', max_size=40).map(str.encode)))
def test_any_bytes_give_a_grid_or_our_error(content):
    try:
        assert isinstance(read_delimited(content, "f.csv"), Grid)
    except XlreliError as error:
        assert "f.csv" in str(error)


@pytest.mark.parametrize(("name", "kind"), [("Source: east", "source"), ("*East", "Source"), ("Джерело: 2", "джерело")])
def test_an_element_named_like_a_note_is_kept(name, kind):
    scheme = [
        ["name", "kind", "from", "to", "failure_rate", "repair_h"],
        ["West", "source", "W", N, N, N],
        ["L1", "line", "W", "mid", 0.2, 4],
        ["Q", "breaker", "mid", "E", N, N],
        ["Town", "load", "E", N, N, N],
        ["* rates from the records", " rounded", N, N, N, N],
    ]
    assert dict(udfs.SUPPLY_INDICES(scheme))["SAIFI"] == 0.2
    assert dict(udfs.SUPPLY_INDICES([*scheme, [name, kind, "E", N, N, N]]))["SAIFI"] == 0
