"""The add-in's VBA, read back from the built file and run into xlwings' real CallUDF."""

import io
import re
import zipfile
from pathlib import Path

import pytest
import pyvbaanalysis
from defusedxml import ElementTree
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter._values import VBAErrorValue

from tests.helpers.excel_host import PYTHON, Excel, Server
from tests.helpers.excel_server import declare_probes
from tests.helpers.support import assert_matches
from xlreli.hosts.buttons import BUTTONS
from xlreli.hosts.excel.build import addin_bytes, buttons_workbook_bytes
from xlreli.udfs.catalogue import CATALOGUE

VALUE, NUM, NA, DIV0 = map(VBAErrorValue, (2015, 2036, 2042, 2007))
LINKS = [["from", "to", "p"], ["A", "B", 0.9], ["B", "C", 0.8]]


def macros(content):
    found = VBA_Parser("book.xlsm", data=content).extract_all_macros()
    return {name.partition(".")[0]: source for _file, _stream, name, source in found}


@pytest.fixture(scope="module")
def addin():
    before = set(CATALOGUE)
    declare_probes()
    try:
        return addin_bytes()
    finally:
        for name in set(CATALOGUE) - before:
            del CATALOGUE[name]


@pytest.fixture(scope="module")
def modules(addin):
    return macros(addin)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XLRELI_OUTPUT", str(tmp_path_factory.mktemp("output")))
        running = Server()
        yield running
        running.stop()


@pytest.fixture
def excel(modules, server, monkeypatch):
    host = Excel(modules, server)
    host.let_formulas_call({"PAR", "SER", "AWKWARD"}, monkeypatch)
    return host


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_wrapper_gives_its_example_and_passes_errors_on(excel, name):
    example, arguments, left = CATALOGUE[name].example, [], 1
    for given in example.arguments:
        rows = given if isinstance(given, list) else [[given]]
        arguments.append("" if given is None else excel.put(rows, 2, left))
        left += max(map(len, rows)) + 1
    result = excel.call(f"{name}({', '.join(arguments).rstrip(', ')})")
    expected = example.expected
    if not isinstance(expected, list):
        result, expected = [[result]], [[expected]]
    for got_row, row in zip(result, expected, strict=True):
        for got, value in zip(got_row, row, strict=True):
            assert_matches(got, value, example.tolerance)
    excel.do('Range("A2").Value = CVErr(2042)')
    assert excel.call(f"{name}({', '.join(arguments).rstrip(', ')})") == NA


def test_rows_columns_blanks_and_missing_arguments_stay_apart(excel):
    excel.put([[1, None, "Київ"], [2]])
    assert excel.call('PROBE(Range("A1:C1"), Range("A1:A2"), , Array(0.5, True))') == [
        ["[[1.0, None, 'Київ']]", "[[1.0], [2.0]]", "nothing", "[[0.5, True]]"]
    ]
    assert excel.call('PROBE(Range("B1"), Range("B1"))') == [["[[None]]", "nothing", "nothing", "nothing"]]
    assert excel.call("PAR(0.5, , 0.5)") == 0.75
    assert excel.call("PAR(0.5, Array(0.5, CVErr(2045)))") == VBAErrorValue(2045)


def test_dates_stay_dates_and_currency_keeps_its_digits(excel):
    excel.put([[45000.5, 0.123456789]])
    excel.do('Range("A1").NumberFormat = "yyyy-mm-dd"', 'Range("B1").NumberFormat = "$#,##0.00"')
    assert excel.call('PROBE(Range("A1:B1"))')[0][0] == "[[datetime.datetime(2023, 3, 15, 12, 0), 0.123456789]]"


def test_whole_columns_end_with_the_content_but_a_small_range_keeps_its_shape(excel):
    excel.put([[1], [None, None, 5]], top=2)
    assert excel.call('PROBE(Range("A:B"), Range("A2:A3"))')[0][:2] == [
        "[[None, None], [1.0, None], [None, None]]",
        "[[1.0], [None]]",
    ]


def test_addresses_reach_python(excel):
    excel.do('ActiveSheet.Name = "Bob\'s links"')
    assert excel.call('PLACES(Range("B2:C3"), Range("D4"), 1)') == "Bob's links!B2 Bob's links!D4 PLACES #3"


def test_results_keep_their_kinds(excel):
    assert excel.call('AWKWARD("table")') == [["=1+1", "#N/A", "007"], [2036.0, True, NUM], ["", "", ""]]


@pytest.mark.parametrize(
    ("formula", "shown", "reason"),
    [
        ("=PAR(A1,A2)", VALUE, "Sheet1!A2: "),
        ('=AWKWARD("limit")', NUM, "too much"),
        ('=AWKWARD("bug")', VALUE, "KeyError"),
        ("=SER(A1,B1:B2)", VALUE, "the error comes from Sheet1!B2: Sheet1!A2: "),
        ("=1/0", DIV0, "divides by zero"),
    ],
)
def test_errors_are_real_and_explained(excel, formula, shown, reason):
    excel.put([[0.5], [1.2]])
    excel.do('Range("B2").Formula = "=PAR(A2)"', 'Range("D1").Formula = "{}"'.format(formula.replace('"', '""')))
    assert excel.call('Range("D1").Value') == shown
    assert reason in excel.call('REL_WHY(Range("D1"))')
    assert excel.call('REL_WHY(Range("A1"))') == ""
    excel.do('Range("D1").Select', 'XlreliPress "Explain", False')
    assert reason in excel.outside.messages[0]


def test_a_formula_too_long_to_evaluate_keeps_its_last_message(excel):
    excel.do('Range("A1").Formula = "=PAR(' + "0.5," * 70 + '1.2)"', 'result = Range("A1").Value')
    assert "Ctrl+Alt+F9" in excel.call('REL_WHY(Range("A1"))')
    excel.outside.caller = excel.app.application.vba_get("Range", ["A1"])
    excel.call("PAR(0.5, 1.2)")
    assert "1.2" in excel.call('REL_WHY(Range("A1"))')


def test_an_example_opens_with_its_formulas_entered_again(excel):
    excel.outside.answers = ["1"]
    excel.do('XlreliPress "Example", False')
    assert [call[1] for call in excel.outside.calls] == ["converse", "converse", "repair"]
    assert "new workbook" in excel.outside.messages[0]


def test_a_range_of_several_parts_is_refused(excel):
    excel.put([[0.5, 0.5, 0.5]])
    assert excel.call('PAR(Range("A1,C1"))') == VALUE


def test_the_next_call_recovers_when_python_dies(excel, server):
    assert excel.call("PAR(0.5, 0.5)") == 0.75
    server.stop()
    assert excel.call("SER(0.5, 0.5)") == 0.25
    assert len(excel.outside.commands) == 2


def test_a_workbook_has_no_say_in_what_runs(excel, modules):
    excel.put([["INTERPRETER_WIN", r"C:\other.exe"]])
    excel.do('ActiveSheet.Name = "xlreli.conf"')
    excel.call("PAR(0.5)")
    code = "import xlreli.hosts.excel.environment, xlwings; xlwings.serve('$(CLSID)')"
    assert excel.outside.commands == [f'"{PYTHON}" -I -c "{code}"']
    module, _entry, _request, workbook, caller = excel.outside.calls[0]
    assert (module, workbook, caller) == ("xlreli.hosts.excel.udfs", None, None)
    assert not re.search(r"GetConfig|RunPython|cmd\.exe|\.Exec|\.Eval\b|\.Run\b", "".join(modules.values()))


@pytest.mark.parametrize(
    ("setting", "value", "mend"),
    [
        ("settings", "", "addin install"),
        ("settings", '"INTERPRETER_WIN","python"', "addin install"),
        ("dll_folder", "elsewhere", "xlreli doctor"),
        ("windows", False, "needs Excel for Windows"),
    ],
)
def test_a_broken_installation_says_the_mend(excel, setting, value, mend):
    setattr(excel.outside, setting, value)
    excel.do('Range("A1").Formula = "=PAR(0.5)"')
    assert excel.call('Range("A1").Value') == VALUE
    assert mend in excel.call('REL_WHY(Range("A1"))')
    assert not excel.outside.commands


def test_the_wizard_gets_help_for_everything(excel):
    excel.do("DescribeAll")
    described = {name: (summary, helps) for name, summary, helps in excel.outside.help}
    assert set(described) == {*CATALOGUE, "REL_WHY", "PROBE", "PLACES", "AWKWARD"}
    assert described["PROBE"] == ("What came.", ("λ, «клас»", 'a "b" ~', "", ""))


def test_a_button_asks_and_opens_its_report(excel):
    excel.put(LINKS)
    excel.outside.answers = ["A", "C"]
    excel.do('Range("B2").Select', 'XlreliPress "Compare", False')
    assert Path(excel.outside.opened[0]).is_file()
    assert "0.72" in excel.outside.messages[0]


@pytest.mark.parametrize("pointed, shown", [("E2", "0.36"), ("E1:F2", "0.36"), (False, "0.72")])
def test_a_further_table_is_pointed_at_and_cancel_leaves_it_out(excel, pointed, shown):
    excel.put(LINKS)
    excel.put([["node", "p"], ["B", 0.5]], left=5)
    excel.outside.answers = ["A", "C", pointed]
    excel.do('Range("B2").Select', 'XlreliPress "Tables", False')
    assert shown in excel.outside.messages[0]


def test_a_fault_in_a_further_table_names_its_cell(excel):
    excel.put(LINKS)
    excel.put([["node", "p"], ["B", 1.5]], left=5)
    excel.outside.answers = ["A", "C", "E1"]
    excel.do('Range("B2").Select', 'XlreliPress "Tables", False')
    assert "F2: p is 1.5" in excel.outside.messages[0]


def test_an_earlier_add_in_is_asked_for_a_file_in_place_of_a_range(server, tmp_path):
    (nodes := tmp_path / "вузли.csv").write_text("node,p\nB,0.5\n", encoding="utf-8")
    server.start()

    def pressed(*answers):
        given = ("en", "Tables", "", "Links!A1", tuple(map(tuple, LINKS)), "A", "C", *answers)
        return server.call(("xlreli.hosts.excel.udfs", "press", given, None, None))

    assert pressed()[0] == "file"
    assert "0.36" in pressed(str(nodes))[1]


def test_cancel_stops_a_button_on_the_sheet(excel):
    excel.put(LINKS)
    excel.outside.answers = ["A1", False]
    excel.do('XlreliPress "Analyse", True')
    assert "A, B, C" in excel.outside.questions[1]
    assert not excel.outside.opened and not excel.outside.messages


def test_a_button_for_a_workbook_reads_it_as_saved(excel, tmp_path):
    excel.do('XlreliPress "Audit", False')
    excel.do(f'ActiveWorkbook.SaveAs "{tmp_path / "mine.xlsx"}"', 'Range("A1").Value = 1', 'XlreliPress "Audit", False')
    assert "no file yet" in excel.outside.messages[0]
    assert "as it was last saved" in excel.outside.messages[1]  # a mere recalculation counts as a change too
    assert len(excel.outside.calls) == 1


def test_a_long_text_in_a_table_is_cut_short_and_says_so(excel):
    excel.put([["name", "from", "to", "p"], *([f"Лінія {n} 😀 " + "x" * 30, n, n + 1, 0.5] for n in range(1, 10))])
    _header, (_order, path, chance) = excel.call('MIN_PATHS(Range("A1:D10"), 1, 10)')
    assert (len(path.encode("utf-16-le")) // 2, chance) == (255, 0.5**9)
    assert path.startswith("Лінія 1") and path.endswith("xlreli eval MIN_PATHS]")


@pytest.mark.parametrize("from_sheet", [False, True])
def test_a_button_for_a_workbook_gets_its_file(excel, tmp_path, from_sheet):
    path = str(tmp_path / "моя мережа.xlsx")
    excel.do(f'ActiveWorkbook.SaveAs "{path}"')
    excel.outside.answers = [path]
    excel.do(f'XlreliPress "Audit", {from_sheet}')
    assert excel.outside.kinds == ["file"] * from_sheet
    assert excel.outside.calls[0][2][1:3] == ("Audit", path)
    assert "Matrices found: 0." in excel.outside.messages[0]
    assert Path(excel.outside.opened[0]).name.startswith("audit")


def test_coursework_asks_for_files_and_folders_and_shows_its_folder(excel, tmp_path):
    students = tmp_path / "група.csv"
    students.write_text("name\nОлена\nŁukasz\n", encoding="utf-8")
    excel.outside.answers = ["1", "", str(students), "1"]
    excel.do('XlreliPress "Template", False')
    assert excel.outside.kinds == ["text", "text", "file", "text"]
    assert not excel.outside.opened
    folder = Path(excel.outside.browsed[0])
    excel.outside.answers = [str(folder / "students"), str(folder / "key.xlsx"), ""]
    excel.do('XlreliPress "Grade", False')
    assert excel.outside.kinds[4:] == ["folder", "file", "text"]
    assert "Graded: 2." in excel.outside.messages[1]
    assert Path(excel.outside.opened[0]).name.startswith("marks")


@pytest.mark.parametrize("button", ["Grade", "Audit", "Repair"])
def test_cancel_in_a_picker_stops_the_button(excel, button):
    excel.outside.answers = [False]
    excel.do(f'XlreliPress "{button}", True')
    assert len(excel.outside.questions) == 1
    assert not excel.outside.opened and not excel.outside.messages


def test_repair_enters_only_our_formulas_again(excel):
    excel.do(
        'Range("A1").Formula = "=_xludf.PAR(0.5,0.5)"', 'Range("A2").Formula = "=1+1"', 'XlreliPress "Repair", False'
    )
    assert excel.outside.messages == ["Formulas entered again: 1."]
    assert excel.call('Range("A1").Formula') == "=PAR(0.5,0.5)"


def test_repair_leaves_text_and_other_add_ins_alone(server):
    server.start()
    formulas = ("='C:\\Users\\x\\xlreli.xlam'!PAR(A1)+[1]!SER(1)+_xll.F(\"_xludf.PAR(\")", "=other.xlam!PAR(1)")
    reply = server.call(("xlreli.hosts.excel.udfs", "repair", ("en", formulas)))
    assert reply == [0, '=PAR(A1)+SER(1)+_xll.F("_xludf.PAR(")', ""]


def test_each_ribbon_action_exists(addin, modules):
    ribbon = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(addin)).read("customUI/customUI.xml"))
    buttons = ribbon.findall(".//{*}button")
    assert [button.get("tag") for button in buttons] == [*(button.id for button in BUTTONS), "Explain", "Repair"]
    for button in buttons:
        module, procedure = button.get("onAction").split(".")
        assert f"Public Sub {procedure}(" in modules[module]


def test_each_sheet_button_exists(modules):
    content = buttons_workbook_bytes()
    drawing = zipfile.ZipFile(io.BytesIO(content)).read("xl/drawings/vmlDrawing1.vml").decode()
    named, source = re.findall(r"FmlaMacro>\[0\]!(\w+)", drawing), macros(content)["Module1"]
    assert named == [*(f"Press{button.id}" for button in BUTTONS), "PressExplain", "PressRepair"]
    assert all(f"Public Sub {name}()" in source for name in named)
    assert f"Public Sub {re.search(r'xlam.!([A-Za-z]+)', source)[1]}(" in modules["XlreliButtons"]


@pytest.mark.parametrize("name", ["xlreli.xlam", "xlreli.xlsm"])
def test_the_vba_is_ascii_and_passes_the_linter(addin, tmp_path, name):
    content = addin if name.endswith("xlam") else buttons_workbook_bytes()
    lines = [line for source in macros(content).values() for line in source.splitlines()]
    assert all(line.isascii() and len(line) < 1023 for line in lines)
    (tmp_path / name).write_bytes(content)
    found = pyvbaanalysis.analyze_office_file(tmp_path / name)
    assert not [(module, fault.message) for module, faults in found.items() for fault in faults]
