"""The typed functions in xlreli.__all__."""

import subprocess
import sys

import openpyxl
import pytest

import xlreli
from tests.helpers.support import DATA, ROOT, records
from xlreli import InputError, udfs
from xlreli.i18n import current_language

FIVE = DATA / "five_nodes.csv"
CHAIN = [["from", "to", "p"], ["A", "B", 0.9], ["B", "C", 0.8]]


def test_the_published_pairs_from_a_file_and_from_its_rows():
    for row in records(DATA / "five_nodes_expected.csv"):
        ends, exact = (int(row["source"]), row["target"]), float(row["exact"])
        for network in FIVE, str(FIVE), xlreli.load_table(FIVE):
            assert xlreli.reliability(network, *ends) == pytest.approx(exact, abs=1e-12)
            assert xlreli.unreliability(network, *ends) == pytest.approx(1 - exact, abs=1e-12)


def test_several_sources_failing_nodes_and_a_tiny_risk():
    assert xlreli.reliability(CHAIN, ["A", "C"], "B") == pytest.approx(0.98)
    assert xlreli.reliability(CHAIN, "A", "C", nodes=[["node", "p"], ["B", 0.5]]) == pytest.approx(0.36)
    twin = [["from", "to", "q"], [1, 2, 1e-12], [1, 2, 1e-12]]
    assert xlreli.unreliability(twin, 1, 2) == pytest.approx(1e-24, rel=1e-12, abs=0)


@pytest.mark.parametrize(("source", "target"), [(None, "C"), ("A", None), ([], "C"), ("A", ["B", "C"]), ("A", "Z")])
def test_the_result_is_one_number_or_an_error(source, target):
    with pytest.raises(InputError):
        xlreli.reliability(CHAIN, source, target)


def test_a_fault_in_a_file_is_named_by_its_cell(tmp_path):
    (tmp_path / "bad.csv").write_text("from,to,p\n1,2,1.2\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"bad\.csv!C2"):
        xlreli.reliability(tmp_path / "bad.csv", 1, 2)


def test_a_report_is_written_in_its_language_and_reads_back(tmp_path):
    output = tmp_path / "report.xlsx"
    xlreli.write_report(CHAIN, output, source="A", target="C", lang="uk")
    assert not openpyxl.load_workbook(output).sheetnames[0].isascii()
    assert current_language() == "en"
    assert udfs.RELIABILITY(xlreli.load_table(output), "A", "C") == pytest.approx(0.72)
    with pytest.raises(InputError, match="this is the input file"):
        xlreli.write_report(output, output)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (ROOT / "examples" / "scheme.csv", {"order": 1, "repair_includes_switching": True}),
        ([[0, 2], [98, 0]], {"failed": 2, "eps": 0.2}),
    ],
)
def test_the_options_of_other_tables_are_taken(table, options, tmp_path):
    xlreli.write_report(table, tmp_path / "report.xlsx", **options)
    assert openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames[0] == "Summary"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.xlsx", {"eps": 0.1}, "eps: this option does not apply"),
        ("a.xlsx", {"target": "C"}, "a target needs a source"),
        ("a.xlsx", {"lang": "de"}, "choose from en, uk, pl"),
        ("a.csv", {}, "end its name with .xlsx"),
    ],
)
def test_a_wrong_option_writes_nothing(name, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        xlreli.write_report(CHAIN, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_importing_the_package_loads_no_library():
    code = "import sys, xlreli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "typer", "xlreli.tables"}.intersection(loaded)


def test_the_functions_load_numpy_only_when_one_needs_it():
    code = "import sys, xlreli.udfs; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" not in loaded
