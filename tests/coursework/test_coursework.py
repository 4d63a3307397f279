"""Variants, keys and grading, through the files that a lecturer and her students would hold."""

import csv
import io
import json
import shutil
import zipfile

import openpyxl
import pytest

from tests.helpers.support import DATA, convert, rows, run
from xlreli import InputError, udfs
from xlreli.coursework.answers import find_answers
from xlreli.coursework.assignment import write_assignment
from xlreli.coursework.class_list import read_students
from xlreli.coursework.grading import grade
from xlreli.coursework.key import read_key
from xlreli.coursework.marking import grade_folder
from xlreli.coursework.topics import TOPICS
from xlreli.coursework.variants import make_variants, numbered, own_network, read_ranges, solved
from xlreli.coursework.work import Work
from xlreli.formats.grid import Cell, Grid
from xlreli.hosts.headless import recalculated
from xlreli.studies.examples import BRIDGE
from xlreli.studies.sources import read_workbook
from xlreli.tables.readers.network import read_network

SEEDS = range(25)


def variant_of(topic, seed):
    return make_variants(topic, ["1"], seed)[0]


def continued(topic, variant, given=None):
    """The answers of a student who starts with these, and from then on makes no mistake, writing four digits."""
    answers = dict(given or {})
    while blank := [
        (place, step)
        for place, step in solved(TOPICS[topic], variant.problem, Work(answers)).steps.items()
        if place not in answers
    ]:
        place, step = blank[0]
        answers[place] = step.expected if isinstance(step.expected, str) else float(f"{step.expected:.4g}")
    return answers


def graded(topic, variant, answers):
    values = solved(TOPICS[topic], variant.problem).given | answers
    return grade(
        TOPICS[topic], variant, "", {place: Cell(value, Grid([[value]]), 0, 0) for place, value in values.items()}
    )


def lost(paper):
    return [place for place, mark in paper.marks.items() if not mark.counts]


@pytest.mark.parametrize("topic", TOPICS)
def test_right_scores_all_blank_scores_nothing_and_a_slip_costs_once(topic):
    for seed in SEEDS:
        variant = variant_of(topic, seed)
        right = continued(topic, variant)
        assert graded(topic, variant, right).share == 1
        assert graded(topic, variant, {}).share == 0
        numbers = [place for place, value in right.items() if isinstance(value, float) and value]
        place = numbers[seed * 7 % len(numbers)]
        before = dict(list(right.items())[: list(right).index(place)])
        slipped = continued(topic, variant, before | {place: 0.9 * right[place]})
        assert lost(graded(topic, variant, slipped)) == [place], seed
        miscopied = {at: step.expected for at, step in solved(TOPICS[topic], variant.problem).steps.items()}
        miscopied[place] *= 0.9
        assert lost(graded(topic, variant, miscopied)) == [place], seed


@pytest.mark.parametrize("topic", TOPICS)
def test_variants_differ_at_equal_difficulty(topic):
    variants = make_variants(topic, numbered(30), 5)
    works = [solved(TOPICS[topic], variant.problem) for variant in variants]
    assert len({len(work.steps) for work in works}) == 1
    assert len({json.dumps(variant.problem) for variant in variants}) == 30
    shapes = {json.dumps([[v for v in row if not isinstance(v, float | list)] for row in table]) for variant in variants
              for key, table in variant.problem.items() if key in ("links", "transitions", "elements")}  # fmt: skip
    assert topic in ("intervals", "adequacy") or len(shapes) > 3
    assert make_variants(topic, ["Нова", *numbered(30)], 5)[1:] == variants
    assert make_variants(topic, ["1"], 6)[0] != variants[0]


def last(topic, variant, answers=None):
    return [step.expected for step in solved(TOPICS[topic], variant.problem, Work(answers or {})).steps.values()]


def network_of(variant):
    problem = variant.problem
    links = [[name, a + 1, b + 1, p] for name, a, b, p in problem["links"]]
    return [["name", "from", "to", "p"], *links], problem["source"] + 1, problem["target"] + 1


@pytest.mark.parametrize("seed", range(8))
def test_the_keys_agree_with_the_functions(seed):
    for topic, function in (
        ("nested", udfs.NESTED),
        ("elimination", udfs.ELIMINATE),
        ("decomposition", udfs.RELIABILITY),
    ):
        variant = variant_of(topic, seed)
        assert last(topic, variant)[-2] == pytest.approx(function(*network_of(variant)), abs=1e-13)
    variant = variant_of("paths-cuts", seed)
    bounds = [row[1] for row in udfs.COMPARE_METHODS(*network_of(variant))[-2:]]
    assert last("paths-cuts", variant)[-2:] == pytest.approx(bounds, abs=1e-13)

    variant = variant_of("transformation", seed)
    steps = udfs.TRANSFORM(*network_of(variant))
    corners = " ".join(str(row[4]) for row in steps if row[1] == "delta-star")
    assert last("transformation", variant, {("7", "a"): corners})[-2] == pytest.approx(steps[-1][-1], abs=1e-13)

    variant = variant_of("markov", seed)
    model = [["from", "to", "rate"], *variant.problem["transitions"]]
    p, f, duration, between = (value for _, value in udfs.MARKOV_INDICES(model, [variant.problem["failed"]])[:4])
    assert last("markov", variant)[-4:] == pytest.approx([p, f, 8760 * duration, between], rel=1e-12)

    variant = variant_of("substation", seed)
    header = ["name", "kind", "from", "to", "failure_rate", "switch_h", "repair_h", "maintenance_rate", "maintenance_h"]
    scheme = [header, *([*row[:4], *row[4]] for row in variant.problem["elements"]), ["Aux", "bus", "i"]]
    _, frequency, outage, hours, *_ = udfs.SUPPLY_LOADS(scheme)[1]
    assert last("substation", variant)[-3:] == pytest.approx([frequency, hours, outage], rel=1e-12)

    problem = (variant := variant_of("intervals", seed)).problem
    ranged = {f"{key}_{end}": problem[key] * factor for key in ("failure_rate", "repair_h")
              for end, factor in (("low", 1 - problem["eps"]), ("high", 1 + problem["eps"]))}  # fmt: skip
    table = [["switch_h", *ranged], [problem["switch_h"], *ranged.values()]]
    assert last("intervals", variant)[-6:-2] == pytest.approx(
        [end for row in udfs.MARKOV_INTERVAL(table)[-5:-3] for end in row[2:4]]
    )


@pytest.mark.parametrize(("topic", "place"), [("elimination", ("1", "a")), ("decomposition", ("1", "a"))])
def test_any_order_and_any_pivot_is_accepted(topic, place):
    variant = variant_of(topic, 3)
    problem = variant.problem
    ends = {problem["nodes"][problem[end]] for end in ("source", "target")}
    for choice in set(problem["nodes"]) - ends if topic == "elimination" else [link[0] for link in problem["links"]]:
        assert graded(topic, variant, continued(topic, variant, {place: choice})).share == 1
    assert lost(graded(topic, variant, continued(topic, variant, {place: min(ends) + "9"}))) == [place]


def test_either_triangle_is_accepted():
    own = own_network(read_network(Grid(BRIDGE)), Grid.of(1), Grid.of(4))
    (variant,) = make_variants("transformation", ["1"], 1, own=own)
    for corners in ("1 2 3", "4, 3, 2", "243", 321.0):
        assert graded("transformation", variant, continued("transformation", variant, {("5", "a"): corners})).share == 1


def test_sets_count_in_any_order_and_spelling_but_only_once():
    variant = variant_of("paths-cuts", 2)
    right = continued("paths-cuts", variant)
    first, second = right["1", "a"], right["2", "a"]
    swapped = {("1", "a"): second.replace(", ", "").upper(), ("2", "a"): first.replace("a", "а").replace(",", ";")}
    assert graded("paths-cuts", variant, continued("paths-cuts", variant, swapped)).share == 1
    twice = continued("paths-cuts", variant, {("1", "a"): first, ("2", "a"): first})
    assert lost(graded("paths-cuts", variant, twice)) == [("2", "a")]


@pytest.mark.parametrize("filler", [0.0, 1.0, "x"])
def test_filling_every_cell_alike_earns_no_follow_through(filler):
    variant = variant_of("nested", 1)
    assert graded("nested", variant, dict.fromkeys(continued("nested", variant), filler)).share == 0


def cells_of(path):
    """The address of every marked cell."""
    found = find_answers(read_workbook(path), path.name).cells
    return {place: (cell.row + 1, cell.column + 1) for place, cell in found.items()}


def fill(path, answers, output, change=None):
    book, where = openpyxl.load_workbook(path), cells_of(path)
    for place, value in answers.items():
        book.active.cell(*where[place]).value = value
    if change:
        change(book.active)
    output.parent.mkdir(exist_ok=True)
    book.save(output)


def marked(folder, key):
    return grade_folder(folder, read_key(key), key, key.with_name("marks.xlsx"), recalculated)


@pytest.mark.parametrize("topic", TOPICS)
def test_a_workbook_filled_from_the_key_scores_all(topic, tmp_path):
    write_assignment(topic, make_variants(topic, ["1"], 11), tmp_path)
    (blank,) = (tmp_path / "students").iterdir()
    assert [(paper.share, paper.flags) for paper in marked(tmp_path, tmp_path / "key.xlsx").papers] == [(0, [])]

    solution = openpyxl.load_workbook(tmp_path / "key.xlsx")["1"]
    answers, letters = {}, []
    for row in solution.iter_rows(values_only=True):
        if row[0] == "No.":
            letters = [letter for letter, heading in zip("abcdef", row[2:], strict=False) if heading]
        elif str(row[0]).strip("[]").isdigit():
            answers |= {(row[0].strip("[]"), k): v for k, v in zip(letters, row[2:], strict=False) if v is not None}
    fill(blank, answers, tmp_path / "back" / "renamed.xlsx")
    assert [paper.share for paper in marked(tmp_path / "back", tmp_path / "key.xlsx").papers] == [1]

    sheet, where = openpyxl.load_workbook(blank).active, cells_of(blank)
    assert all(sheet.cell(*where[place]).fill.fgColor.rgb.endswith("FFF8DC") for place in answers)
    data = {cell for place, cell in where.items() if place[0].startswith("D")}
    numbers = {(c.row, c.column) for row in sheet for c in row if c.data_type in "nf" and c.value is not None}
    assert numbers <= data
    with zipfile.ZipFile(blank) as archive:
        assert [
            name for name in archive.namelist() if "sheet" in name.rpartition("/")[2] and name.endswith(".xml")
        ] == ["xl/worksheets/sheet1.xml"]


def test_the_published_slip_is_found_at_its_cell(tmp_path):
    options = ["--network", DATA / "five_nodes.csv", "--source", 1, "--target", 2, "--spread", 0]
    assert run("template", "elimination", "--variants", 1, *options, "-o", tmp_path).returncode == 0
    (variant,), (blank,) = read_key(tmp_path / "key.xlsx").variants, (tmp_path / "students").iterdir()
    slip = ("9", "a")  # W[3; 4] after node 5
    answers = continued("elimination", variant, {("1", "a"): 5, ("1", "b"): 4, ("1", "c"): 3, slip: 0.785})
    assert answers["2", "c"] == 0.9719
    fill(blank, answers, tmp_path / "back" / "work.xlsx")
    assert run("grade", tmp_path / "back", "--key", tmp_path / "key.xlsx").returncode == 0
    address = openpyxl.load_workbook(blank).active.cell(*cells_of(blank)[slip]).coordinate
    marks = openpyxl.load_workbook(tmp_path / "marks.xlsx", data_only=True)["Marks"]
    (row,) = (row for row in marks.values if row[0] == 1)
    assert (row[3] - row[2], row[4]) == (1, address)
    (copy,) = (tmp_path / "marks_copies").iterdir()
    comments = [cell.comment.text for row in openpyxl.load_workbook(copy).active for cell in row if cell.comment]
    assert "From the numbers before it, this should be 0.7 ∨ 0.9·0.5 = 0.835." in comments


def test_files_as_students_return_them(tmp_path):
    names = ["Олена Коваль", "../Łukasz", "=1+1", "CON", "d", "e", "f", "g"]
    variants = make_variants("nested", names, 1)
    write_assignment("nested", variants, tmp_path)
    blanks = [next((tmp_path / "students").glob(f"*{variant.code}.xlsx")) for variant in variants]
    right, back = [continued("nested", variant) for variant in variants], tmp_path / "back"

    def insert(sheet):
        sheet.merged_cells.ranges = set()
        sheet.insert_rows(sheet.max_row - 3, 2)
        sheet.insert_rows(2, 5)
        sheet.insert_cols(3)

    formulas = {place: f"={value}*2/2" for place, value in right[3].items()}
    fill(blanks[0], right[0], back / "rows inserted.xlsx", insert)
    fill(blanks[1], {place: f" {value}".replace(".", ",") for place, value in right[1].items()}, back / "commas.xlsx")
    fill(blanks[2], right[2] | {("D1", "c"): 0.123}, back / "altered.xlsx")
    fill(blanks[3], formulas, back / "formulas.xlsx")
    for index, extension in ((4, "ods"), (5, "xlsx"), (6, "xls")):
        fill(
            blanks[index],
            {place: f"={value}+0" for place, value in right[index].items()},
            tmp_path / f"{extension}.xlsx",
        )
        shutil.move(convert(tmp_path / f"{extension}.xlsx", extension, tmp_path / "office"), back)
    shutil.copy(back / "commas.xlsx", back / "friend.xlsx")
    (back / "cut short.xlsx").write_bytes(blanks[7].read_bytes()[:3000])

    marking = marked(back, tmp_path / "key.xlsx")
    assert [paper.share for paper in marking.papers] == [1] * 8
    flags = {paper.file: " ".join(paper.flags) for paper in marking.papers if paper.flags}
    assert sorted(flags) == ["altered.xlsx", "commas.xlsx", "friend.xlsx"]
    assert "data were altered at E" in flags["altered.xlsx"]
    assert "also in friend.xlsx" in flags["commas.xlsx"]
    assert "cut short.xlsx: the workbook is damaged" in "\n".join(marking.summary)
    assert "Graded: 8. Could not be graded: 1. Not handed in: 1." in marking.summary
    assert len(list((tmp_path / "marks_copies").iterdir())) == 8


def test_adding_a_student_changes_no_file_and_other_variants_never_replace_a_key(tmp_path):
    write_assignment("intervals", make_variants("intervals", ["A"], 1), tmp_path)
    (first,) = (tmp_path / "students").iterdir()
    first.write_bytes(b"filled in")
    write_assignment("intervals", make_variants("intervals", ["B", "A"], 1), tmp_path)
    assert (first.read_bytes(), len(read_key(tmp_path / "key.xlsx").variants)) == (b"filled in", 2)
    with pytest.raises(InputError, match="key of other variants"):
        write_assignment("intervals", make_variants("intervals", ["A", "B"], 2), tmp_path)


def test_lists_of_students_and_ranges():
    def students(text):
        return read_students(Grid(list(csv.reader(io.StringIO(text)))))

    assert students("1,Коваль,Олена\n2,Nowak,Jan") == students("Група,ПІБ\nЕ-1,Коваль Олена\nЕ-1,Nowak Jan")
    with pytest.raises(InputError, match="used twice"):
        students("A\nA")
    (variant,) = make_variants("nested", ["1"], 1, read_ranges(TOPICS["nested"], ["p=0,9:0,95"]))
    assert all(0.9 <= link[3] <= 0.95 for link in variant.problem["links"])
    for text in ("p=0.9:1.2", "p=0.9", "q=0.1:0.2"):
        with pytest.raises(InputError):
            read_ranges(TOPICS["nested"], [text])


def test_an_own_network_that_the_method_cannot_solve_is_refused():
    cube = [["from", "to", "p"], *([a, a | bit, 0.9] for a in range(8) for bit in (1, 2, 4) if not a & bit)]
    with pytest.raises(InputError, match="must not get stuck"):
        make_variants("transformation", ["1"], 1, own=own_network(read_network(Grid(cube)), Grid.of(0), Grid.of(7)))
    five = own_network(read_network(Grid(rows(DATA / "five_nodes.csv"))), Grid.of(1), Grid.of(4))
    for topic in ("nested", "transformation", "paths-cuts", "decomposition"):
        (variant,) = make_variants(topic, ["1"], 1, own=five)
        assert graded(topic, variant, continued(topic, variant)).share == 1


@pytest.mark.parametrize("topic", [topic for topic in TOPICS if topic != "adequacy"])
def test_keys_and_workbooks_of_format_1_still_grade(topic, tmp_path):
    """These files were made once and must never be made again: lecturers hold their like."""
    with zipfile.ZipFile(DATA / "format1" / "coursework.zip") as archive:
        archive.extractall(tmp_path)
    assert [paper.share for paper in marked(tmp_path / topic, tmp_path / topic / "key.xlsx").papers] == [1]


def test_overlooking_a_new_link_costs_once():
    variant = variant_of("elimination", 1)
    answers = continued("elimination", variant, {("1", "a"): 5, ("1", "b"): 4, ("1", "c"): 3, ("2", "a"): 0.0})
    assert answers["2", "b"] == 0.4473
    assert lost(graded("elimination", variant, answers)) == [("2", "a")]


def test_single_links_in_place_of_sets_earn_nothing_for_their_probabilities():
    variant = variant_of("paths-cuts", 1)
    links = variant.problem["links"]
    junk = {(str(row), column): links[row % 7][at] for row in range(1, 14) for column, at in (("a", 0), ("b", 3))}
    assert graded("paths-cuts", variant, junk).earned == 0
