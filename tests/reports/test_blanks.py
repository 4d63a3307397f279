"""The blank input workbooks, filled in as an engineer would."""

import csv
import io
from functools import partial

import openpyxl
import pytest

from tests.helpers.support import convert, run
from xlreli.i18n import LANGUAGES, language
from xlreli.reports.blanks import MARKED_ROWS, blank_workbook
from xlreli.studies.registry import STUDIES
from xlreli.studies.sources import read_table

BLANKS = {study.blank.file: partial(blank_workbook, study) for study in STUDIES if study.blank}


def filled(folder, kind, headings, rows):
    """The last row goes below the marked ones."""
    book = openpyxl.load_workbook(io.BytesIO(BLANKS[kind]()))
    sheet = book.worksheets[0]
    columns = {cell.value: cell.column for cell in sheet[1]}
    for number, row in zip([*range(2, len(rows) + 1), MARKED_ROWS + 50], rows, strict=True):
        for key, value in zip(headings.split(), row, strict=False):
            sheet.cell(number, columns[key], value)
    book.save(folder / "filled.xlsx")
    return folder / "filled.xlsx"


def test_network(tmp_path):
    rows = [("1-2", "B", 0.7), ("1-2", "B", 0.6), ("B", "C", None, 2, 438)]
    path = filled(tmp_path, "network", "from to p failure_rate repair_h", rows)
    for file in (path, convert(path, "ods", tmp_path), convert(path, "xls", tmp_path)):
        assert float(run("eval", "RELIABILITY", file, "1-2", "C").stdout) == pytest.approx(0.88 / 1.1)


def test_markov_model(tmp_path):
    path = filled(tmp_path, "markov_model", "from to rate", [("up", "down", 1), ("down", "up", 3)])
    assert float(run("eval", "MARKOV_P", path, "down").stdout) == pytest.approx(0.25)


def test_scheme(tmp_path):
    rows = [("S", "source", "G"), ("Q", "breaker", "G", "g1"), ("L", "line", "g1", "A", 0.3, 1, 6), ("T", "load", "A")]
    path = filled(tmp_path, "scheme", "name kind from to failure_rate switch_h repair_h", rows)
    indices = {row[0].upper(): row[1] for row in csv.reader(run("eval", "SUPPLY_INDICES", path).stdout.splitlines())}
    assert (float(indices["SAIFI"]), float(indices["SAIDI"])) == pytest.approx((0.3, 2.1))


def test_fault_tree(tmp_path):
    rows = [("top", "OR", "a; b"), ("a", "EVENT", None, 0.3), ("b", "EVENT", None, 0.5)]
    path = filled(tmp_path, "fault_tree", "name kind inputs probability", rows)
    assert float(run("eval", "FAULT_TREE", path).stdout) == pytest.approx(0.65)


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("kind", BLANKS)
def test_a_blank_holds_only_headings_and_guides_every_column(tmp_path, kind, code):
    path = tmp_path / "blank.xlsx"
    with language(code):
        path.write_bytes(BLANKS[kind]())
    assert {cell.row for cell in read_table(str(path)).filled()} == {0}
    sheet = openpyxl.load_workbook(path).worksheets[0]
    assert sheet.freeze_panes == "A2"
    assert sheet["A2"].number_format == sheet.column_dimensions["A"].number_format == "@"
    for heading, rule in zip(sheet[1], sheet.data_validations.dataValidation, strict=True):
        assert rule.prompt and f"{heading.column_letter}5000" in rule.sqref
        assert (rule.type == "list") == (
            heading.value in ("kind", "normally_open", "fuse_saving")
            or heading.value.endswith(("_switch", "_switch_open"))
        )
        chances = ("p", "q", "derated_q", "probability", "stuck", "open_circuit_share", "beta")
        assert (rule.formula2 == "1") == (heading.value in chances)
