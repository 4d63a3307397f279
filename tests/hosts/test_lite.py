"""The script for xlwings Lite, in real Pyodide under Node. `.ci/pyodide` fetches that; XLRELI_PYODIDE names it."""

import importlib.util
import io
import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from tests.helpers.support import ROOT, assert_matches, require, rows, run
from xlreli.hosts.lite import build, core
from xlreli.hosts.results import rectangle
from xlreli.i18n import language, translate
from xlreli.studies.examples import BRIDGE
from xlreli.udfs.catalogue import CATALOGUE, Argument

STAND_IN = ROOT / "tests" / "helpers" / "lite"
VALUE, NUM, NA = ({"error": code} for code in ("#VALUE!", "#NUM!", "#N/A"))


class Lite:
    def __init__(self, process):
        self.process = process
        self.printed = ""

    def ask(self, **request):
        print(json.dumps(request), file=self.process.stdin, flush=True)
        reply = json.loads(self.process.stdout.readline())
        assert "raised" not in reply, reply
        return reply

    def __call__(self, name, *arguments):
        reply = self.ask(name=name, arguments=list(map(as_range, arguments)))
        cells, self.printed = reply["cells"], reply["printed"]
        return cells[0][0] if len(cells) == len(cells[0]) == 1 else cells


def as_range(value):
    if not isinstance(value, list):
        return value
    table = value if isinstance(value[0], list) else [value]
    return [row + [None] * (max(map(len, table)) - len(row)) for row in table]


@pytest.fixture(scope="module")
def home():
    folder = Path(os.environ.get("XLRELI_PYODIDE", ""))
    require((folder / "pyodide.mjs").exists() and shutil.which("node"), "Node, and Pyodide in XLRELI_PYODIDE")
    return folder.resolve()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    assert run("addin", "build", "-o", folder).returncode == 0
    script, requirements = (
        (folder / name).read_text(encoding="ascii") for name in ("xlreli_lite.py", "xlreli_lite_requirements.txt")
    )
    return script, [line for line in requirements.splitlines() if not line.startswith("#")]


def known(home):
    return json.loads((home / "pyodide-lock.json").read_text(encoding="utf-8"))["packages"]


@pytest.fixture(scope="module")
def pyodide(home, built, tmp_path_factory):
    """With the requirements and nothing else. A pure one that the folder lacks is copied from this Python."""
    site = tmp_path_factory.mktemp("site")
    shutil.copy(STAND_IN / "xlwings.py", site)
    at_hand = {name for name, entry in known(home).items() if (home / entry["file_name"]).exists()}
    for package, name in core.packages().items():
        if name in built[1] and name not in at_hand:
            source = Path(importlib.util.find_spec(package).origin).parent
            shutil.copytree(source, site / package, ignore=shutil.ignore_patterns("__pycache__", "tests"))
    command = ["node", STAND_IN / "host.mjs", home, site, *at_hand.intersection(built[1])]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as process:
        yield Lite(process)
        process.kill()


@pytest.fixture
def lite(pyodide, built):
    assert set(pyodide.ask(script=built[0])) == {*CATALOGUE, "REL_WHY"}
    return pyodide


def test_the_same_source_gives_the_same_script(built):
    assert build.script() == built[0]


def test_the_core_has_no_reports_and_one_language():
    names = zipfile.ZipFile(io.BytesIO(core.archive("pl"))).namelist()
    assert not {name.split("/")[1] for name in names} & {"cli", "reports", "sheets", "legacy", "coursework"}
    assert [name for name in names if "locale" in name] == ["xlreli/locale/pl/LC_MESSAGES/xlreli.mo"]


def test_pyodide_has_the_compiled_packages_that_are_asked_for(home):
    assert known(home).keys() >= core.BUILT_FOR_PYODIDE


def test_defaults_are_not_mixed_with_repeated_arguments():
    arguments = [Argument("lambda", "A."), Argument("k", "B.", optional=True), Argument("p", "C.", repeats=True)]
    assert "def F(lambda_, k, *p):" in build._definition("F", "Help.", arguments, "why(")


@pytest.mark.parametrize("name", CATALOGUE)
def test_example(lite, name):
    example = CATALOGUE[name].example
    result = lite(name, *example.arguments)
    if name.startswith("FAULT_TREE"):
        assert result == VALUE
        assert f"{name}: this cannot run in xlwings Lite, which lacks the package wasmtime" in lite.printed
    elif name.startswith("GRID_"):
        assert result == VALUE
        assert f"{name}: this cannot run in xlwings Lite, which lacks the package highspy" in lite.printed
    else:
        assert lite.printed == ""
        assert_matches(result, example.expected, example.tolerance)


@pytest.mark.parametrize(
    ("name", "table", "rest"),
    [
        ("RELIABILITY", "ieee14", (1, 14)),
        ("IMPORTANCE", "ieee14", (1, 14)),
        ("ALL_CONNECTED", "ieee14", ()),
        ("ELIMINATE", "ieee14", (1, 14)),
        ("SUPPLY_LOADS", "rbts2", ()),
        ("REL_CHECK", "rbts2", ()),
    ],
)
def test_larger_tables_give_what_they_give_in_64_bits(lite, name, table, rest):
    given = rows(ROOT / "xlreli" / "data" / f"{table}.csv")
    expected = rectangle(CATALOGUE[name](given, *rest))
    assert_matches(lite.ask(name=name, arguments=[as_range(given), *rest])["cells"], expected, 1e-10)


@pytest.mark.parametrize("blank", [None, ""])
def test_blanks_and_omitted_arguments(lite, blank):
    assert lite("SER", [[0.5], [blank], [0.5]], 0.5) == 0.125
    assert lite("SER", 0.5, [[blank]]) == lite("SER", 0.5, None) == VALUE
    assert lite("RELIABILITY", BRIDGE, None, [[blank]]) == lite("RELIABILITY", BRIDGE) != VALUE
    assert lite("P_SURVIVE", [[blank]], 1) == VALUE


def test_an_error_is_passed_on(lite):
    assert lite("PAR", 0.5, [[0.5, NUM], [NA, 0.5]]) == NA
    assert lite("RELIABILITY", BRIDGE, NA) == NA
    assert lite("PAR", 0.5, {"error": "#SPILL!"}) == VALUE


def test_bad_input_is_an_error_with_a_reason(lite):
    assert "enter the cell's formula again" in lite("REL_WHY", VALUE)
    assert lite("PAR", [[0.5], [1.2]]) == VALUE
    assert lite.printed.startswith("#VALUE! PAR: PAR #1, row 2, column 1: ")
    assert lite("SER", "many") == VALUE
    why = lite("REL_WHY", VALUE)
    assert why.index('"many"') < why.index("1.2")
    assert lite("REL_WHY", 0.5) == ""
    assert lite("REL_WHY", [[1, 2]]) == VALUE


def test_a_limit_is_another_error(lite):
    assert lite("SIMULATE", BRIDGE, 1, 4, 1e15) == NUM
    assert "SIMULATE: " in lite("REL_WHY", NUM)


def test_a_requirement_that_was_not_pasted_is_named(lite, built):
    lite.ask(script="import sys; sys.kept = sys.modules.get('sympy'); sys.modules['sympy'] = None")
    lite.ask(script="import sys\nfor name in [n for n in sys.modules if n.startswith('xlreli')]: del sys.modules[name]")
    try:
        lite.ask(script=built[0])
        assert lite("RELIABILITY_FORMULA", BRIDGE, 1, 4) == VALUE
        assert "sympy is not installed; add it to requirements.txt" in lite.printed
    finally:
        lite.ask(script="import sys; del sys.modules['sympy']; sys.kept and sys.modules.update(sympy=sys.kept)")


def test_another_script_replaces_the_first_and_speaks_its_language(lite):
    lite.ask(script=build.script("uk"))
    assert lite("REL_WHY", [[1, 2]]) == VALUE
    with language("uk"):
        assert translate("the argument is not one cell; write it like REL_WHY(B2)") in lite.printed
    assert not lite.printed.isascii()
