import errno
import os
import zipfile

import openpyxl
import pytest

from tests.helpers.support import DATA, rows, run, shared
from xlreli import InputError, udfs
from xlreli.files import write_whole
from xlreli.studies.sources import read_table

FIVE = DATA / "five_nodes.csv"


def numbers(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return [value for sheet in book for row in sheet.values for value in row if isinstance(value, float)]


def test_eval_prints_a_scalar_alone_and_a_table_as_csv():
    assert float(run("eval", "nested", FIVE, 1, 4).stdout) == pytest.approx(0.984028402708, abs=1e-12)
    assert run("eval", "RELIABILITY", FIVE, "_", "_").stdout.splitlines()[0] == "node,1,2,3,4,5"


def test_eval_reads_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    sheet = book.create_sheet("Links")
    for row in rows(FIVE):
        sheet.append(row)
    book.save(tmp_path / "net.xlsx")
    assert float(run("eval", "RELIABILITY", tmp_path / "net.xlsx", 1, 4).stdout) == pytest.approx(0.962836)
    sheet["D3"], sheet["D4"] = "#N/A", "=1/2"
    book.save(tmp_path / "net.xlsx")
    done = run("eval", "RELIABILITY", tmp_path / "net.xlsx", 1, 4)
    assert done.returncode == 2
    assert "Links!D3: the cell shows the error #N/A" in done.stderr
    assert "Links!D4: " in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["eval", "NESTD"], "NESTED"),
        (["eval", "PAR", "-0.5"], "p is -0.5"),
        (["eval", "NESTED", "absent.csv"], "no such file"),
        (["report", FIVE, "-o", FIVE], "this is the input file"),
        (["report", FIVE, "--source", "9"], "is 9, which is not in the table"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_demo(tmp_path):
    assert f"{(1 - 0.963004) / (1 - 0.986192087296):.1f} times" in run("demo", "-o", tmp_path / "new").stdout
    shown = numbers(tmp_path / "new" / "five_nodes_report.xlsx")
    for value in (0.962836, 0.984028402708, 0.972382984):
        assert pytest.approx(value, abs=1e-11) in shown


@pytest.mark.thorough
def test_a_report_on_a_real_grid_leaves_out_what_is_past_its_limit(tmp_path):
    done = run("report", shared("networks/ieee118.csv"), "--source", 69, "--target", 1, "-o", tmp_path / "r.xlsx")
    assert "0.978972791037887" in done.stdout
    assert "Left out" in done.stdout
    assert "0.978972791037887" in {f"{value:.15f}" for value in numbers(tmp_path / "r.xlsx")}


@pytest.mark.parametrize(
    ("fault", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "full"), InputError, "the disk is full"),
        (PermissionError(errno.EACCES, "locked"), InputError, "close it if Excel has it open"),
        (KeyboardInterrupt("stop"), KeyboardInterrupt, "stop"),
    ],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, fault, raised, message):
    def fail(descriptor):
        raise fault

    (tmp_path / "out.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised, match=message):
        write_whole(tmp_path / "out.xlsx", b"new")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("out.xlsx", b"old")]


def test_several_schemes_are_compared_and_a_stray_option_is_refused(tmp_path):
    schemes = [DATA / "schemes" / f"{name}.csv" for name in ("two_circuits", "two_circuits_breakers")]
    done = run("report", *schemes, "--order", 2, "-o", tmp_path / "r.xlsx")
    assert "two_circuits_breakers: " in done.stdout
    assert pytest.approx(0.05506289954) in numbers(tmp_path / "r.xlsx")
    assert (
        "--eps: this option does not apply" in run("report", schemes[0], "--eps", 0.1, "-o", tmp_path / "x.xlsx").stderr
    )


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("bridge", ("RELIABILITY", 1, 4), 0.97848),
        ("substation_states", ("MARKOV_P", "failed"), 0.5 * 365 / (730 * 365 + 0.5 * 365 + 730)),
        ("three_elements", ("SERIES_EQUIVALENT",), 0.07),
        ("rbts2", ("SUPPLY_INDICES", 1, True), 0.2482109539),
        ("fault_tree", ("FAULT_TREE",), 2.06843e-4),
    ],
)
def test_reports_of_format_1_still_open(name, arguments, expected, tmp_path):
    """These files were made once and must never be made again: users hold their like."""
    with zipfile.ZipFile(DATA / "format1" / "reports.zip") as archive:
        path = archive.extract(f"{name}.xlsx", tmp_path)
    result = getattr(udfs, arguments[0])(read_table(path), *arguments[1:])
    assert (result[0][1] if isinstance(result, list) else result) == pytest.approx(expected, rel=1e-5)
