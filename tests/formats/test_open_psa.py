"""Open-PSA models in and out, against SCRAM and its examples."""

import math
import random

import pytest

from tests.helpers.support import run
from tests.helpers.tree_oracle import COHERENT, GATES, random_rows, scram, scram_example, table_of
from xlreli import InputError, LimitError, XlreliWarning, load_table
from xlreli.formats import open_psa_file
from xlreli.formats.grid import Grid
from xlreli.reports.faulttree.converted import as_open_psa
from xlreli.studies.sources import read_table
from xlreli.tables.readers.faulttree import read_tree
from xlreli.udfs import FAULT_TREE, FAULT_TREE_CUTS, FAULT_TREE_IMPORTANCE

pytestmark = pytest.mark.filterwarnings("ignore::xlreli.XlreliWarning")
TIME = "<system-mission-time/>"


def six_digits(text, margin=0):
    return pytest.approx(float(text), rel=5.1e-6, abs=margin)


def exported(table, folder):
    (folder / "tree.xml").write_bytes(as_open_psa(Grid(table), "tree").content)
    return folder / "tree.xml"


def floats(*numbers):
    return "".join(f'<float value="{number}"/>' for number in numbers)


def model(folder, expression=None, formula='<event name="a"/>', more="", start="", encoding="utf-8"):
    path = folder / "model.xml"
    text = f"""{start}<opsa-mef><define-fault-tree name="tree">
    <define-gate name="top">{formula}</define-gate>
    <define-basic-event name="a">{floats(0.1) if expression is None else expression}</define-basic-event>
    </define-fault-tree>{more}</opsa-mef>"""
    path.write_bytes(text.encode(encoding))
    return path


def data(*definitions):
    return f"<model-data>{''.join(definitions)}</model-data>"


def parameter(name, expression, unit=""):
    return f'<define-parameter name="{name}" {unit and f"unit={unit!r}"}>{expression}</define-parameter>'


@pytest.mark.parametrize("seed", range(40))
def test_a_random_export_reads_back_and_scram_agrees(seed, tmp_path):
    kinds = GATES if seed % 2 else COHERENT
    table = table_of(random_rows(random.Random(seed), 14, kinds, sharing=0.4))
    path = exported(table, tmp_path)
    assert read_tree(read_table(str(path))).plant == read_tree(Grid(table)).plant
    report = scram("--importance", "true", "--mission-time", 1000, path)
    margin = 0 if kinds is COHERENT else 2**-52  # SCRAM finds a negation as 1 less a probability
    assert FAULT_TREE(table, None, 1000) == six_digits(report.find(".//sum-of-products").get("probability"), margin)
    if kinds is COHERENT:
        ours = {row[0]: row[2:5] for row in FAULT_TREE_IMPORTANCE(table, None, 1000)[1:]}
        for theirs in report.iterfind(".//importance/basic-event"):
            # SCRAM subtracts in double precision, so its small measures have few digits.
            wanted = [float(theirs.get(key)) for key in ("MIF", "CIF", "RAW")]
            assert ours[theirs.get("name")] == pytest.approx(wanted, rel=1e-5, abs=1e-12)
        orders = sorted(int(cut.get("order")) for cut in report.iter("product") if len(cut))
        assert [cut[0] for cut in FAULT_TREE_CUTS(table, None, None, 1000)[1:] if cut[0]] == orders


def test_any_names_notes_and_corner_cases_pass_the_schema_and_come_back(tmp_path):
    names = ["Лінія 1", "Лінія_1", "1st", "a.b", "a-b", "-x--y-", 'R&D <"1">', "żółć", "变压器", "=1+1", "TOP"]
    header = ["name", "kind", "inputs", "probability", "failure_rate", "repair_h", "ccf_group", "beta", "notes"]
    table = [
        header,
        ["top", "OR", "; ".join([*names, "one", "none of", "p 1", "still", "instant"]), *[None] * 5, "<a>"],
    ]
    table += [[name, "EVENT", None, 0.01] for name in names]
    table += [["one", "AND", "p 2"], ["none of", "NAND", "on"], ["on", "HOUSE", None, 1]]
    table += [[name, "EVENT", None, 0.02, None, None, "top", 0.1, f"pump {name}"] for name in ("p 1", "p 2")]
    table += [["still", "EVENT", None, None, 0, 8], ["instant", "EVENT", None, None, 2, 0]]
    path = exported(table, tmp_path)
    back, given = read_tree(read_table(str(path))), read_tree(Grid(table))
    assert (back.plant, back.descriptions()) == (given.plant, given.descriptions())
    assert FAULT_TREE(table) == six_digits(scram(path).find(".//sum-of-products").get("probability"))


def test_an_edit_of_the_export_outweighs_what_its_attributes_remember(tmp_path):
    header = ["name", "kind", "inputs", "failure_rate", "test_interval_h"]
    table = [header, ["t", "INHIBIT", "a; b"], *([name, "EVENT", None, 0.1, 4380] for name in "ab")]
    path = exported(table, tmp_path)
    text = path.read_text(encoding="utf-8").replace("and>", "or>").replace('"0.024588', '"0.524588')
    path.write_text(text, encoding="utf-8")
    assert FAULT_TREE(load_table(path)) == pytest.approx(1 - (1 - 0.524588) ** 2, rel=1e-5)


@pytest.mark.parametrize(
    "names",
    [
        *("BSCU/BSCU", "HIPPS/HIPPS", "Lift/lift", "SmallTree/SmallTree", "Theatre/theatre", "ne574/ne574"),
        *("ThreeMotor/three_motor", "TwoTrain/two_train", "TwoTrain/common_cause"),
        *("Baobab/baobab1 Baobab/baobab1-basic-events", "Chinese/chinese-basic-events Chinese/chinese"),
    ],
)
def test_scrams_examples(names, tmp_path):
    paths = [scram_example(f"{name}.xml") for name in names.split()]
    table = load_table("+".join(map(str, paths)))
    for files in (paths, [exported(table, tmp_path)]):
        theirs = scram("-l", 1, *files).find(".//sum-of-products")
        assert FAULT_TREE(table, None, 8760) == six_digits(theirs.get("probability"))


@pytest.mark.parametrize(
    "expression",
    [
        f"<exponential>{floats(1e-4)}<div>{TIME}{floats(4)}</div></exponential>",
        f"<GLM>{floats(0, 1e-3, 0.002)}<mul>{floats(0.1)}{TIME}</mul></GLM>",
        f"<GLM>{floats(0.2, 1e-3, 0.002, 100)}</GLM>",
        f"<Weibull>{floats(900, 1.5, 10, 500)}</Weibull>",
        f"<periodic-test>{floats(1e-4, 700, 100)}<mul>{floats(2)}{TIME}</mul></periodic-test>",
        f"<periodic-test>{floats(1e-4, 700, 100, 1000)}</periodic-test>",
        f"<mul>{floats(0.5)}<exponential>{floats(1e-4, 24)}</exponential></mul>",
        f"<exponential>{floats(1e-4, 0)}</exponential>",
        f"<div><sub><pi/>{floats(1, 2)}</sub><pow>{floats(2, 3)}</pow><mod>{floats(7, 4)}</mod></div>",
        f"<ite><lt>{floats(1, 2)}</lt><mean>{floats(0.1, 0.3)}</mean><min>{floats(0.4, 0.5)}</min></ite>",
        f"<uniform-deviate>{floats(0.1, 0.2)}</uniform-deviate>",
        f"<normal-deviate>{floats(0.1, 0.001)}</normal-deviate>",
        f"<lognormal-deviate>{floats(-9, 0.5)}</lognormal-deviate>",
        f"<gamma-deviate>{floats(3, 0.001)}</gamma-deviate>",
        f"<beta-deviate>{floats(2, 200)}</beta-deviate>",
    ],
)
def test_expressions_against_scram(expression, tmp_path):
    path = model(tmp_path, '<parameter name="x"/>', more=data(parameter("x", expression)))
    theirs = scram("--mission-time", 1000, path).find(".//sum-of-products")
    assert FAULT_TREE(load_table(path), None, 1000) == six_digits(theirs.get("probability"))


A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
OTHERS = data(
    *(f'<define-basic-event name="{n}">{floats(q)}</define-basic-event>' for n, q in (("b", 0.2), ("c", 0.3)))
)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"<or><and>{A}{B}</and><and><not>{A}</not>{C}</and></or>", 0.1 * 0.2 + 0.9 * 0.3),
        (f"<imply>{A}{B}</imply>", 1 - 0.1 * 0.8),
        (f"<iff>{A}{B}</iff>", 0.1 * 0.2 + 0.9 * 0.8),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', 1 - 0.9 * 0.8 * 0.7 - 0.1 * 0.2 * 0.3),
        (f'<cardinality min="0" max="0">{A}{B}</cardinality>', 0.9 * 0.8),
        (f'<atleast min="2">{A}{A}{B}</atleast>', 0.1),
        (f"<xor>{A}<xor>{A}{B}</xor></xor>", 0.2),
        (f'<and>{A}{A}<constant value="true"/></and>', 0.1),
    ],
)
def test_formulas(formula, expected, tmp_path):
    assert FAULT_TREE(load_table(model(tmp_path, formula=formula, more=OTHERS))) == pytest.approx(expected, rel=1e-14)


def test_what_is_lost_is_listed(tmp_path):
    more = data(parameter("x", f"<uniform-deviate>{floats(0, 0.2)}</uniform-deviate>", "fit")) + OTHERS
    warnings = read_tree(read_table(str(model(tmp_path, '<parameter name="x"/>', more=more)))).reading.warnings
    assert [any(words in str(each) for each in warnings) for words in ("its mean", "fit", "(2): b, c")] == [True] * 3


def test_a_model_with_a_mission_time_never_gives_its_long_run_in_silence(tmp_path, recwarn):
    repaired = load_table(model(tmp_path, f"<GLM>{floats(0, 0.001, 0.009)}{TIME}</GLM>"))
    assert FAULT_TREE(repaired, None, [[100, 100]]) == [[pytest.approx(0.1 * (1 - math.exp(-1)))] * 2]
    assert not recwarn
    with pytest.warns(XlreliWarning, match="model.xml:3: .* for the long run"):
        assert FAULT_TREE(repaired) == pytest.approx(0.1)
    with pytest.raises(InputError, match=r"model\.xml:3: .* give it as t"):
        FAULT_TREE(load_table(model(tmp_path, f"<exponential>{floats(0.001)}{TIME}</exponential>")))


@pytest.mark.parametrize(
    ("start", "encoding"),
    [
        ('<?xml version="1.0" encoding="windows-1251"?>\r\n<!-- довгий коментар -->', "cp1251"),
        ('<?xml version="1.0" encoding="UTF-16"?>', "utf-16"),
        ("<!DOCTYPE opsa-mef>", "utf-8-sig"),
    ],
)
def test_encodings_and_any_file_name(start, encoding, tmp_path):
    path = model(tmp_path, f"<label>Лінія</label>{floats(0.1)}", start=start, encoding=encoding)
    assert load_table(path.rename(tmp_path / "model.opsa"))[2] == ["a", "EVENT", None, 0.1, "Лінія"]


def group(kind, factor):
    parts = f"<members>{B}{C}</members><distribution>{floats(0.1)}</distribution>{factor}"
    return {"formula": B, "more": f'<define-CCF-group name="g" model="{kind}">{parts}</define-CCF-group>'}


YEARLY = data(parameter("x", floats(0.1), "years-1"))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"more": '<define-event-tree name="e"/>'}, "model.xml:4: <define-event-tree> belongs to an event tree"),
        ({"more": '<define-substitution name="e"/>'}, "<define-substitution>"),
        ({"more": '<define-extern-library name="e" path="x"/>'}, "<define-extern-library>"),
        ({"more": '<xi:include href="other.xml"/>'}, "is not followed"),
        (group("MGL", f"<factor>{floats(0.1)}</factor>"), "MGL is not taken"),
        (group("beta-factor", f'<factor level="3">{floats(0.1)}</factor>'), 'level="3"'),
        (group("beta-factor", f"<factor>{floats(1.5)}</factor>"), "beta"),
        ({"expression": f"<Weibull>{floats(1, 2, 0)}{TIME}</Weibull>"}, "<Weibull> follows the mission time"),
        ({"expression": f"<GLM>{floats(0.1, 1e-3, 0)}{TIME}</GLM>"}, "<GLM> follows the mission time"),
        ({"expression": f"<periodic-test>{floats(1, 2, 3, 4)}{TIME}</periodic-test>"}, "four arguments"),
        ({"expression": f'<exponential><parameter name="x"/>{TIME}</exponential>', "more": YEARLY}, "in years-1"),
        ({"expression": f"<exponential>{floats(-1)}{TIME}</exponential>"}, "has no value"),
        ({"expression": "<histogram/>"}, "<histogram>"),
        ({"expression": f"<div>{floats(1, 0)}</div>"}, "has no value"),
        ({"expression": floats("0,1")}, 'model.xml:3: <float> cannot have value="0,1"'),
        ({"expression": floats(1.5)}, "model.xml:3"),
        ({"expression": floats(0.1, 0.2)}, "holds 2 elements"),
        ({"expression": ""}, "has no probability"),
        ({"expression": '<parameter name="x"/>', "more": data(parameter("x", '<parameter name="x"/>'))}, "itself"),
        ({"formula": B}, "no <basic-event> named b is defined"),
        ({"formula": '<gate name="a"/>'}, "no <gate> named a"),
        ({"formula": f'<or>{A}<gate name="top"/></or>'}, "cycle"),
        ({"formula": f'<atleast min="3">{A}{A}</atleast>'}, 'min="3"'),
        ({"formula": f"<pand>{A}</pand>"}, "<pand>"),
        ({"formula": "<or>"}, "model.xml:2: the XML is damaged"),
        ({"more": data('<define-house-event name="a"/>')}, "also defined at model.xml:3"),
        ({"start": '<!DOCTYPE opsa-mef [<!ENTITY q "0.1">]>', "expression": floats("&q;")}, "DTD"),
        ({"start": '<!DOCTYPE opsa-mef SYSTEM "mef.dtd">'}, "DTD"),
    ],
)
def test_refusals(parts, message, tmp_path):
    with pytest.raises(InputError, match=message):
        FAULT_TREE(read_table(str(model(tmp_path, **parts))), None, 100)


def test_limits(tmp_path, monkeypatch):
    def chain(length, formula):
        steps = (parameter(f"x{n}", formula.replace("?", f'<parameter name="x{n + 1}"/>')) for n in range(length))
        return model(tmp_path, '<parameter name="x0"/>', more=data(*steps, parameter(f"x{length}", floats(0.1))))

    assert FAULT_TREE(load_table(chain(90, "<max>??</max>"))) == 0.1  # each is worked out once, not 2⁹⁰ times
    with pytest.raises(LimitError, match="more than 200"):
        load_table(chain(2000, "?"))
    with pytest.raises(LimitError, match="100 deep"):
        load_table(model(tmp_path, formula="<not>" * 5000 + A + "</not>" * 5000))
    monkeypatch.setattr(open_psa_file, "MAX_ELEMENTS", 5)
    with pytest.raises(LimitError, match="elements"):
        load_table(model(tmp_path))


@pytest.mark.thorough
def test_the_commands_take_a_model_in_two_files_and_write_it_out(tmp_path):
    model(tmp_path, f"<exponential>{floats(1e-3)}{TIME}</exponential>", f"<and>{A}{B}{C}</and>")
    (tmp_path / "data.xml").write_text(f"<opsa-mef>{OTHERS}</opsa-mef>", encoding="utf-8")
    expected = pytest.approx(-math.expm1(-0.1) * 0.06, rel=1e-12)

    def said(*arguments, code=0):
        done = run(*arguments, cwd=tmp_path)
        assert done.returncode == code, done.stderr
        return done.stdout + done.stderr

    assert float(said("eval", "FAULT_TREE", "model.xml+data.xml", "_", 100)) == expected
    assert "give it as t" in said("check", "model.xml", "data.xml", code=1)
    assert "0.00570975" in said("report", "model.xml", "data.xml", "--t", 100)
    assert "input file" in said("convert", "model.xml+data.xml", "-o", "data.xml", code=2)
    said("convert", "model.xml", "data.xml")
    said("convert", "model_tree.xlsx")
    assert FAULT_TREE(load_table(tmp_path / "model_tree.xml"), None, 100) == expected
