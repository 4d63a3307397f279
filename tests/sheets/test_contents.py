"""The way through a report: contents, tabs, filters and printing."""

import re
from functools import cache

import pytest

from tests.helpers.reports import load
from tests.helpers.support import convert, run
from tools.generated import GENERATED
from xlreli.formats.grid import Grid
from xlreli.i18n import LANGUAGES, language, translate
from xlreli.reports.analyse import compare
from xlreli.sheets import styles
from xlreli.sheets.book import Book
from xlreli.sheets.guide import GUIDES, Role, entry_of
from xlreli.sheets.printing import LEVEL_PAGE
from xlreli.sheets.sheet import Formula, Styled
from xlreli.studies.examples import bundled

REPORTS = [
    *("five_nodes", "three_loads", "bridge", "ieee14", "substation_states", "three_elements"),
    *("substation_bridge", "rbts2", "fault_tree", "comparison"),
]


@cache
def made(name):
    if name == "comparison":
        schemes = [(each, Grid.of(bundled(each))) for each in ("substation_block", "substation_two_blocks")]
        return compare(schemes, lambda name, question: None).content
    return GENERATED[f"workbooks/{name}.xlsx"]()


def pages(path):
    return len(re.findall(rb"/Type\s*/Page\b", convert(path, "pdf", path.parent).read_bytes()))


@pytest.mark.parametrize("name", REPORTS)
def test_every_sheet_is_linked_described_and_coloured(name):
    book = load(made(name))
    first, contents, *others = book
    assert (book.active, contents.title) == (first, "Contents")
    assert first.title in ("Summary", "Comparison")
    linked = [row for row in contents if row[0].hyperlink]
    kind, roles = book.custom_doc_props["xlreli.kind"].value, []
    for sheet, row in zip([first, *others], linked, strict=True):
        entry = entry_of(kind, sheet.title)
        assert entry, f"{sheet.title} needs an entry in xlreli/sheets/guide.py"
        assert (row[0].value, row[1].value) == (sheet.title, entry.answers)
        assert row[0].hyperlink.location.replace("'", "") == f"{sheet.title}!A1"
        assert sheet.sheet_properties.tabColor.rgb == row[2].fill.fgColor.rgb
        roles.append(entry.role is Role.MACHINERY)
        if entry.role is Role.MACHINERY:
            assert sheet[sheet.print_area.rpartition("!")[2].replace("$", "")].value is None
    assert roles == sorted(roles)


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_translated_name_finds_its_own_entry(code):
    with language(code):
        for kind, entries in GUIDES.items():
            assert {name: entry_of(kind, f"12 {translate(name)}") for name in entries} == entries


@pytest.mark.parametrize(
    ("cell", "rows", "is_live", "area", "is_protected"),
    [
        (1, 19, False, None, False),
        (1, 20, True, "A2:B22", False),
        (Formula("1+1", 2), 30, True, "A2:B32", True),
        (Styled(1, look=styles.INPUT), 30, False, "A2:B32", False),
        (Styled(1, look=styles.INPUT), 30, True, None, False),
    ],
)
def test_a_long_table_has_a_filter_that_cannot_spoil_a_result(cell, rows, is_live, area, is_protected):
    book = Book("network", "Title")
    book.sheet("Summary", "Title").facts([("Answer", Formula("Pairs!B3", 1) if is_live else 1, styles.GENERAL)])
    sheet = book.sheet("Pairs", "Title")
    sheet.table([("Name", styles.GENERAL), ("Value", styles.SMALL)], [["a", cell]] * rows)
    sheet.note("This is not a row of the table.")
    saved = load(book.to_bytes())["Pairs"]
    assert (saved.auto_filter.ref, saved.protection.sheet) == (area, is_protected)
    if is_protected:
        assert (saved.protection.sort, saved.protection.autoFilter, saved.protection.password) == (True, False, None)


@pytest.mark.parametrize("code", LANGUAGES)
def test_long_headings_wrap_before_the_print_shrinks(code):
    with language(code):
        sheet = load(GENERATED["workbooks/substation_block.xlsx"]())[translate("Loads")]
    widths = [dimension.width for dimension in sheet.column_dimensions.values()]
    assert sum(widths) < 1.1 * LEVEL_PAGE[0]
    for row in sheet.iter_rows(min_row=3):
        for cell, width in zip(row, widths, strict=True):
            if cell.fill.fgColor.rgb.endswith(styles.HEADER.fill):
                assert max(map(len, cell.value.split())) + 2 < width


@pytest.mark.parametrize("name", ["five_nodes", "substation_states", "rbts2", "fault_tree"])
def test_bars_show_their_values(name):
    bars = [series for sheet in load(made(name)) for chart in sheet._charts for series in chart.series if series.cat]
    assert bars
    assert all(series.dLbls.showVal and series.dLbls.showSerName is False for series in bars)


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_demo_prints_on_twelve_pages_or_fewer(code, tmp_path):
    run("demo", "-o", tmp_path, "--lang", code)
    assert 8 <= pages(tmp_path / "five_nodes_report.xlsx") <= 12


def test_the_table_logic_grid_prints_in_one_piece(tmp_path):
    book = load(made("substation_bridge"), data_only=True)
    for sheet in book.worksheets:
        if sheet.title != "Table logic":
            book.remove(sheet)
    assert book["Table logic"].auto_filter.ref is None  # it would part the three rows of a failure
    book.save(tmp_path / "grid.xlsx")
    assert pages(tmp_path / "grid.xlsx") == 1
