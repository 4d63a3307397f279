"""Whatever a thing is called, its name stays text in all that the commands write."""

import csv
import io
import random
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.helpers.legacy_books import Typed
from tests.helpers.safety import call
from tests.helpers.support import DATA, ROOT, rows
from xlreli.udfs.catalogue import CATALOGUE

# Each holds "zq", by which it is found again. The first is a formula that would give 2.
NAMES = ["=1+1+0*zq", "+zq", "-zq", "@zq", "../zq", 'a"zq', r"$\frac{zq$", "%_{}zq", "a\tzq", "a\x01zq", "zq" * 150]
GROUPS = {"signs": NAMES[:4], "marks": NAMES[4:8], "odd": NAMES[7:]}


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    (tmp_path / "desk").mkdir()
    monkeypatch.chdir(tmp_path / "desk")
    yield
    assert [path.name for path in tmp_path.iterdir()] == ["desk"]


def saved(name, table):
    with Path(name).open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(table)
    return name


def ring(names, heading, value):
    """The names serve for the links, and with one more letter for their ends."""
    ends = zip(names, [*names[1:], names[0]], strict=True)
    return [["name", "from", "to", heading], *([a, f"{a}n", f"{b}n", value] for a, b in ends)]


def scheme(names):
    table = rows(DATA / "schemes" / "two_circuits.csv")
    for row, name in zip([table[3], table[6], table[8], table[2]], names, strict=False):
        row[0] = name
    nodes = dict(zip(["a1", "b1", "B", "G"], (f"{name}n" for name in names), strict=False))
    return [[nodes.get(value, value) for value in row] for row in table]


def tree(names):
    top, gate, *events = names
    return [
        ["name", "kind", "inputs", "probability"],
        [top, "OR", f"{gate}; e", None],
        [gate, "AND", "; ".join(events), None],
        *([event, "EVENT", None, 0.1] for event in [*events, "e"]),
    ]


def elements(names):
    header, first, *_ = rows(ROOT / "xlreli" / "data" / "elements.csv")
    return [header, *([name, *first[1:]] for name in names)]


TABLES = {
    "network": lambda names: ring(names, "p", 0.9),
    "model": lambda names: ring(names, "rate", 2),
    "elements": elements,
    "scheme": scheme,
    "tree": tree,
}


def succeed(*arguments, codes=(0,)):
    done = call(*arguments)
    assert done.returncode in codes, done.stderr
    return done.stdout


def check_workbook(path):
    """Gives the texts of its cells."""
    with zipfile.ZipFile(path) as archive:
        parts = [ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if name.endswith(".xml")]
    for element in (element for part in parts for element in part.iter()):
        if re.search(r"}(f|formula\d?|definedName)$", element.tag):  # of cells, charts, rules and names
            assert "zq" not in (element.text or "")
    book = openpyxl.load_workbook(path, data_only=True)
    assert all(len(title) <= 31 and not re.search(r"[\\/?*:\[\]]", title) for title in book.sheetnames)
    return "\n".join(value for sheet in book for row in sheet.values for value in row if isinstance(value, str))


def assert_shown(names, text):
    for name in names:
        assert (name if name.isprintable() else "zq") in text


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize("kind", TABLES)
def test_reports(kind, group):
    names = GROUPS[group]
    options = [f"--source={names[0]}n", f"--target={names[2]}n"] if kind == "network" else []
    succeed("report", saved("in.csv", TABLES[kind](names)), *options)
    assert_shown(names, check_workbook("in_report.xlsx"))


def test_a_character_that_xml_forbids():
    succeed("report", saved("in.csv", elements(["a\uffffzq"])))
    assert "zq" in check_workbook("in_report.xlsx")


def test_a_report_on_every_pair():
    succeed("report", saved("in.csv", TABLES["network"](NAMES[::2])))
    assert_shown(NAMES[::2], check_workbook("in_report.xlsx"))


def test_several_schemes_named_by_their_files():
    stems = ["=1+1+zq", "@zq'[1]", "${zq^$ %_", "zq" * 40]
    tables = [saved(f"{stem}.csv", scheme(GROUPS["signs"])) for stem in stems]
    succeed("report", *tables, "-o", "out.xlsx")
    assert_shown(stems, check_workbook("out.xlsx"))


@pytest.mark.parametrize("title", ["=1+1+zq", "@zq'\"$%_{}"])
def test_audit_findings(title):
    typed = Typed(random.Random(1), 4)
    typed.spoil("direct")
    typed.sheet.title = title
    Path("=zq.xlsx").write_bytes(typed.content())
    succeed("audit", "=zq.xlsx", "-o", "out.xlsx", codes=(1,))
    assert "zq" in check_workbook("out.xlsx")


def test_students_and_their_marks():
    students = saved("students.csv", [["name"], *([name] for name in NAMES)])
    succeed("template", "nested", "--students", students, "-o", "set")
    papers = list(Path("set/students").iterdir())
    assert len(papers) == len(NAMES)
    Path("set/students/=1+1+zq.txt").write_bytes(b"not a paper")
    assert f"Graded: {len(NAMES)}." in succeed("grade", "set/students", "--key", "set/key.xlsx", codes=(1,))
    for path in Path("set").rglob("*.xlsx"):
        assert re.fullmatch(r"\w{1,100}", path.stem)
        assert_shown(NAMES if path.stem in ("key", "marks") else [], check_workbook(path))


@pytest.mark.parametrize("group", ["signs", "marks", "odd"])
@pytest.mark.parametrize("topic", ["nested", "paths-cuts"])
def test_coursework_on_a_lecturers_own_network(topic, group):
    network = saved("in.csv", TABLES["network"](GROUPS[group]))
    succeed("template", topic, "--variants", 1, "--network", network, "-o", "set")
    succeed("grade", "set/students", "--key", "set/key.xlsx")
    assert_shown(GROUPS[group], "".join(map(check_workbook, Path("set").rglob("*.xlsx"))))


@pytest.mark.parametrize("group", GROUPS)
def test_eval_never_prints_a_field_that_a_spreadsheet_would_calculate(group):
    names, printed = GROUPS[group], ""
    known = {kind: saved(f"{kind}.csv", table(names)) for kind, table in TABLES.items()}
    known |= {"source": f"{names[0]}n", "target": f"{names[2]}n", "failed": f"{names[2]}n", "load": names[2]}
    known |= {"state": f"{names[0]}n", "eps": 0.1}
    options = [["option", "cost", "name", "failure_rate"], [names[1], 1, names[0], 0.001]]
    known |= {"options": saved("options.csv", options), "index": "SAIFI"}
    header, *links = ring(names, "failure_rate", 2)
    rated = saved("rated.csv", [[*header, "repair_h"], *([*link, 9] for link in links)])
    for name, entry in CATALOGUE.items():
        if entry.arguments[0].name in TABLES and name != "SERIES_EQUIVALENT":
            own = known | {"network": rated} if name == "NETWORK_INDICES" else known
            printed += succeed("eval", name, "--", *(own.get(argument.name, "_") for argument in entry.arguments))
    assert_shown(names, printed.replace('""', '"'))
    for field in (field for row in csv.reader(io.StringIO(printed)) for field in row):
        assert not (field.lstrip().startswith(("=", "+", "-", "@")) and "zq" in field), field


def test_a_negative_number_stays_a_number():
    printed = succeed("eval", "RELIABILITY", saved("in.csv", [["from", "to", "p"], [-1, 2, 0.5]]))
    assert printed.splitlines()[0] == "node,-1,2"


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize("function", ["NESTED_FORMULA", "RELIABILITY_FORMULA", "MARKOV_FORMULA"])
def test_latex(function, group):
    names = GROUPS[group]
    kind, ends = ("model", names[:1]) if function == "MARKOV_FORMULA" else ("network", names[::2])
    text = succeed("eval", function, "--", saved("in.csv", TABLES[kind](names)), *(f"{e}n" for e in ends), "latex")
    bare = re.sub(r"\\[$%_{}&#]", "", text.strip())
    assert "zq" in bare
    assert r"\frac{zq" not in text
    assert not re.search(r"[$%#&]", bare)
    assert bare.count("{") == bare.count("}")


def test_latex_has_no_control_characters():
    network = saved("in.csv", [["name", "from", "to", "p"], ["a\x01zq", 1, 2, 0.5]])
    assert succeed("eval", "NESTED_FORMULA", network, 1, 2, "latex").strip().isprintable()
