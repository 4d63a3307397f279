"""MATPOWER cases are parsed, and never run."""

import openpyxl
import pytest

from tests.helpers.support import run
from xlreli import load_table, write_report
from xlreli.errors import InputError

CASE = """function mpc = two
% Сітка; mpc.bus = [];
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [ % in MW
\t1\t3\t20\t0\t0\t0\t1\t1\t0\t110\t1\t1.1\t0.9;
\t2, 1, 8e1, 0, 0, 0, 1, 1, 0, ...
   110, 1, 1.1, 0.9
];
mpc.gen = [1 0 0 0 0 1 100 1 100 0 0; 2 0 0 0 0 1 100 0 500 0 0];
mpc.branch = [
\t1\t2\t0\t0.2\t0\t60\t0\t0\t0\t0\t1\t-360\t360;
\t1\t2\t0\t0.1\t0\t60\t0\t0\t2\t0\t1\t-360\t360;
];
%{
mpc.gen = [];
%}
mpc.bus_name = {'a; 100%'; 'b'};
"""
TYPES = "type,q\ngenerator,0.05\nline,0.1\ntransformer 110 kV,0.1\n"
EENS = 8760 * (0.05 * 100 + 0.95 * (0.18 * 20 + 0.01 * 80))


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "two.m").write_text(CASE, encoding="utf-8", newline="\r\n")
    (tmp_path / "types.csv").write_text(TYPES, encoding="utf-8")
    return tmp_path


def loads_after(folder, statements):
    (folder / "two.m").write_text(CASE + statements, encoding="utf-8")
    return [row[2] for row in load_table(folder / "two.m!loads")[1:]]


def test_a_case_is_a_grid_and_a_plain_network(folder):
    done = run("eval", "GRID_ADEQUACY", "two.m", "--types", "types.csv", cwd=folder)
    assert float(done.stdout.splitlines()[-1].split(",")[1]) == pytest.approx(EENS)
    assert "not in service, and are left out: gen 2" in done.stderr
    done = run("eval", "RELIABILITY", "two.m", 1, 2, "--types", "types.csv", cwd=folder)
    assert float(done.stdout) == pytest.approx(0.99)


@pytest.mark.parametrize("options", [{}, {"source": 1}])
def test_rates_are_asked_for(folder, options):
    with pytest.raises(InputError, match="give a table of types"):
        write_report(folder / "two.m", folder / "out.xlsx", **options)


def test_a_missing_type_is_told_by_the_names_that_would_do(folder):
    with pytest.raises(InputError, match=r'two\.m, branch 2: .*"transformer 110 kV", "transformer"'):
        load_table(folder / "two.m!branches", types=[["type", "q"], ["line", 0.1]])


@pytest.mark.parametrize(
    ("statements", "loads"),
    [
        ("mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", [0.02, 0.08]),
        ("pf = 0.5;\nmpc.bus(:, PD) = mpc.bus(:, PD) * pf;", [10, 40]),
        ("mpc.bus(2, 3) = 7;", [20, 7]),
        ("fixed = 0;\nif fixed\n mpc.bus(:, PD) = rand(2, 1);\nend", [20, 80]),
    ],
)
def test_a_simple_change_is_followed(folder, statements, loads):
    assert loads_after(folder, statements) == loads


@pytest.mark.parametrize(
    "statements",
    [
        "mpc = scale_load(2, mpc);",
        "mpc.bus(:, PD) = mpc.bus(:, PD) + 5;",
        "for k = 1:2\n mpc.bus(1, PD) = 3;\nend",
        "mpc.branch(1, :) = [];",
        "eval('mpc.bus(1, 3) = 0');",
        "x = evalc('mpc.bus(1, 3) = 0');",
        "my_changes;",
        "load changes.mat",
        "[mpc, ok] = improve(mpc);",
    ],
)
def test_any_other_change_is_refused(folder, statements):
    with pytest.raises(InputError, match="runs no code"):
        loads_after(folder, statements)


def test_a_converted_workbook_works_once_filled_in(folder):
    assert run("convert", folder / "two.m").returncode == 0
    path = folder / "two_grid.xlsx"
    with pytest.raises(InputError, match="Types!B"):
        write_report(path, folder / "out.xlsx")
    book = openpyxl.load_workbook(path)
    for name, q, rate, repair in (row[:4] for row in book["Types"].rows if "?" in [cell.value for cell in row]):
        q.value, rate.value, repair.value = (0.05, None, None) if name.value == "generator" else (None, 10, 876 / 9)
    book.save(path)
    assert f"{EENS:.0f} MWh" in run("report", path).stdout


def test_a_converted_line_takes_the_rates_of_its_kind(folder):
    assert run("convert", folder / "two.m").returncode == 0
    done = run("eval", "GRID_ADEQUACY", "two_grid.xlsx", "--types", "types.csv", cwd=folder)
    assert float(done.stdout.splitlines()[-1].split(",")[1]) == pytest.approx(EENS)
