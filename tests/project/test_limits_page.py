"""Every figure in the table of docs/limits.md, against the constant that sets it.

For a new row, add a line to FIGURES: the text of its first cell, and the numbers of its second in the order written.
Each is a constant, a set of constants that share the figure, or a `Rough` consequence that no constant sets.
"""

import math
import re
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

from xlreli.adequacy.capacity import MOST_WORK as MOST_FLEET_WORK
from xlreli.adequacy.convolution import MOST_LEVELS
from xlreli.adequacy.grid.layout import MOST_BRANCHES, MOST_BUSES, MOST_CAPACITIES, MOST_LOADS
from xlreli.adequacy.grid.result import CELL_WORK, COMMAND_WORK
from xlreli.coursework.handed_in import MAX_ZIP_DEPTH
from xlreli.coursework.variants import MAX_OWN_LINKS, MAX_OWN_NODES, MAX_VARIANTS
from xlreli.coursework.variants import MAX_STEPS as MAX_VARIANT_STEPS
from xlreli.coursework.variants import MIN_STEPS as MIN_VARIANT_STEPS
from xlreli.faulttree.cuts import MAX_CUTS, MAX_LISTED_EVENTS
from xlreli.faulttree.cuts import MAX_STEPS as MAX_CUT_STEPS
from xlreli.faulttree.diagram import MAX_EVENTS, MAX_INPUTS, MAX_TIED_EVENTS
from xlreli.faulttree.diagram import MAX_NODES as MAX_DIAGRAM_NODES
from xlreli.faulttree.diagram import MAX_STEPS as MAX_DIAGRAM_STEPS
from xlreli.faulttree.plant import MAX_EVENT_TIMES
from xlreli.faulttree.probability import MAX_NODE_TIMES
from xlreli.faulttree.workshop import MAX_WORKING_NODES
from xlreli.files import MAX_FILE_MB
from xlreli.formats.open_psa_numbers import MAX_NESTING as MAX_EXPRESSION_DEPTH
from xlreli.formats.open_psa_numbers import MAX_STEPS as MAX_EXPRESSION_STEPS
from xlreli.formats.open_psa_xml import MAX_ELEMENTS as MAX_MODEL_ELEMENTS
from xlreli.hosts.excel.udfs import LONGEST_IN_TABLE
from xlreli.hosts.headless.analysis import MAX_NAME_DEPTH
from xlreli.hosts.headless.calls import MAX_APPLICATIONS, MAX_CALL_DEPTH, MAX_COMPUTED_CELLS
from xlreli.hosts.headless.cells import MAX_RANGE_CELLS
from xlreli.hosts.headless.engine import MAX_WORK as MAX_ENGINE_WORK
from xlreli.hosts.headless.recalculation import MAX_RUNAWAYS
from xlreli.hosts.headless.syntax import MAX_NESTING
from xlreli.legacy.matrices import MAX_NODES as MAX_AUDITED_NODES
from xlreli.legacy.matrices import MIN_NODES as MIN_AUDITED_NODES
from xlreli.legacy.reading import MAX_FORMULAS
from xlreli.legacy.reading import MAX_STEPS as MAX_AUDIT_STEPS
from xlreli.legacy.xls import _PATIENCE_S
from xlreli.markov.chain import MOST_STATES, MOST_TRANSITIONS, RATE_RANGE
from xlreli.markov.corners import MOST_STATES as MOST_RANGED_STATES
from xlreli.markov.elements import MOST_ELEMENTS
from xlreli.markov.gth import _LEAST_PIVOT, MOST_CORE_STATES
from xlreli.markov.intervals import _MOST_CORNERS, MOST_PARAMETERS
from xlreli.markov.transient import (
    _MOST_SQUARING_WORK,
    _MOST_STEPPING_WORK,
    _STATE_WORK,
    _TERM_WORK,
    MOST_RESULTS,
    MOST_STATES_SQUARED,
    MOST_TIMES,
)
from xlreli.network.comparison import MAX_SETS as MAX_BOUND_SETS
from xlreli.network.decomposition import MAX_PIVOTS
from xlreli.network.elimination import MAX_UPDATES
from xlreli.network.exact.limits import MOST_BYTES, MOST_MATRIX_NODES, MOST_SLOTS, MOST_WORK
from xlreli.network.gates import MAX_K_OF_N
from xlreli.network.nested import MAX_DENSE_NODES, MAX_STEPS_PER_PAIR
from xlreli.network.nested import MAX_STEPS as MAX_STEPS_PER_CALL
from xlreli.network.pairs import MAX_MATRIX_NODES
from xlreli.network.paths import MAX_SETS
from xlreli.network.paths import MAX_STEPS as MAX_SET_STEPS
from xlreli.network.simulation import MAX_DRAWS
from xlreli.network.transformation import MAX_SEARCH_STEPS
from xlreli.supply.effects import MAX_WORK as MAX_SUPPLY_WORK
from xlreli.supply.planning.planner import MAX_PLANS
from xlreli.supply.planning.planner import MAX_WORK as MAX_PLANNING_WORK
from xlreli.supply.planning.risk_sum import MAX_EVENTS_A_YEAR
from xlreli.supply.states import MAX_ORDER
from xlreli.supply.states import MAX_STATES as MAX_FAILURE_STATES
from xlreli.symbolic.algebra import MAX_POLYNOMIAL_STEPS, MAX_POLYNOMIAL_SYMBOLS
from xlreli.symbolic.markov import _MOST_SYMBOLS, MOST_TREES
from xlreli.symbolic.markov import MOST_STATES as MOST_FORMULA_STATES
from xlreli.symbolic.network import MAX_DISJOINT_STEPS, MAX_NESTED_STEPS, MAX_OPERATIONS, MAX_PATHS
from xlreli.symbolic.printers import MAX_CELL_CHARACTERS, MAX_FORMULA_CHARACTERS, MAX_FORMULA_LEVELS
from xlreli.tables.header import MAX_ROWS_ABOVE
from xlreli.tables.readers.scheme import MAX_ELEMENTS
from xlreli.tables.readers.upgrade_rows import MAX_OPTIONS
from xlreli.tables.readers.upgrades import _MOST_AT_A_ROW
from xlreli.tables.readers.upgrades import MAX_VARIANTS as MAX_OPTION_VARIANTS
from xlreli.tables.table import MAX_CIRCUITS
from xlreli.udfs.adequacy import MOST_ROWS as MOST_TABLE_ROWS
from xlreli.xlsx.book import MAX_ARRAY_CELLS, MAX_EDITED_CELLS
from xlreli.xlsx.cells import LAST_ROW
from xlreli.xlsx.package import (
    MAX_CELLS,
    MAX_PARTS,
    MAX_TREE_ELEMENTS,
    MAX_UNPACKED_MB,
    MAX_XML_DEPTH,
    MAX_XML_ELEMENTS,
)

ROOT = next(folder for folder in Path(__file__).resolve().parents if (folder / "pyproject.toml").exists())

WORDS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
SCALES = {"": 1, "thousand": 10**3, "million": 10**6, "billion": 10**9}
NUMBER = re.compile(
    rf"(\d+(?:,\d{{3}})*(?:\.\d+)?(?:e-?\d+)?|\b(?:{'|'.join(WORDS)})\b(?! another))(?: (thousand|million|billion))?"
)


class Rough(NamedTuple):
    """A measured consequence of a limit. Measure it again when a constant of its row changes."""

    value: float
    of: str


def about(value):
    return float(f"{value:.0e}")


def vba_constant(module, name):
    (path,) = (ROOT / "xlreli").rglob(module)
    return int(re.search(rf"Const {name} As \w+ = (\d+)", path.read_text(encoding="utf-8"))[1])


# Each squaring doubles the time. The first step is at least 1/16 of a jump, and jumps come at 1.125 × the fastest rate.
LONGEST_SQUARED = 2 ** math.ceil(_MOST_SQUARING_WORK / MOST_STATES_SQUARED**3) / 16 / 1.125
LONGEST_STEPPED = _MOST_STEPPING_WORK / 1.5 / 1.125  # a jump takes 1.5 terms of the series

FIGURES = {
    "a file": [MAX_FILE_MB, LAST_ROW, MAX_CELLS],
    "a workbook, unpacked": [MAX_UNPACKED_MB, MAX_PARTS, MAX_XML_ELEMENTS, MAX_XML_DEPTH, MAX_TREE_ELEMENTS],
    "a workbook to recalculate, audit or migrate": [MAX_EDITED_CELLS],
    "filled rows above a table's header": [MAX_ROWS_ABOVE],
    "parallel": [MAX_CIRCUITS],
    "a text within a table, in Excel": [LONGEST_IN_TABLE],
    "a range in Excel": [vba_constant("XlreliRanges.bas", "MOST_CELLS")],
    "an exact answer": [MOST_WORK, Rough(10, "seconds"), MOST_BYTES / 1e6, MOST_SLOTS],
    "a full matrix": [MOST_MATRIX_NODES, MAX_MATRIX_NODES],
    "NESTED": [MAX_DENSE_NODES, MAX_STEPS_PER_PAIR, MAX_STEPS_PER_CALL],
    "ELIMINATE, TRANSFORM": [{MAX_UPDATES, MAX_SEARCH_STEPS}],
    "DECOMPOSE": [MAX_PIVOTS],
    "MIN_PATHS, MIN_CUTS": [MAX_SETS, MAX_SET_STEPS],
    "the bounds in COMPARE_METHODS": [MAX_BOUND_SETS],
    "SIMULATE": [MAX_DRAWS],
    "K_OF_N": [MAX_K_OF_N],
    "the text": [MAX_CELL_CHARACTERS, MAX_FORMULA_CHARACTERS, MAX_FORMULA_LEVELS],
    "the working": [MAX_NESTED_STEPS, MAX_OPERATIONS, MAX_PATHS, MAX_DISJOINT_STEPS],
    "a polynomial": [MAX_POLYNOMIAL_SYMBOLS, MAX_POLYNOMIAL_STEPS],
    "MARKOV_FORMULA": [MOST_FORMULA_STATES, _MOST_SYMBOLS, MOST_TREES, Rough(3, "units fit"), Rough(4, "do not")],
    "a model": [MOST_STATES, MOST_TRANSITIONS, *RATE_RANGE],
    "the long run": [
        MOST_CORE_STATES,
        Rough(100, "rows of a grid"),
        Rough(100, "columns"),
        Rough(13, "units fit"),
        Rough(14, "do not"),
    ],
    "the long run, with many closely linked states": [_LEAST_PIVOT],
    f"t, up to {MOST_STATES_SQUARED:,} states": [about(LONGEST_SQUARED)],
    "t, with more states": [about(LONGEST_STEPPED), _STATE_WORK + 1, _TERM_WORK],  # the 1 is the diagonal
    "times in one call": [MOST_TIMES, MOST_RESULTS],
    "elements": [MOST_ELEMENTS, Rough(4, "elements with every column filled")],
    "a model with ranges": [MOST_RANGED_STATES, MOST_PARAMETERS, Rough(1e-280, "where products underflow")],
    "solving all corners": [math.log2(_MOST_CORNERS)],
    "a scheme": [MAX_ELEMENTS, MAX_ORDER],
    "NETWORK_INDICES": [],
    "the stages of switching, and the capacities": [],
    "the search": [MAX_SUPPLY_WORK, Rough(10, "seconds"), MAX_FAILURE_STATES],
    "the options": [MAX_OPTIONS, _MOST_AT_A_ROW, MAX_OPTION_VARIANTS],
    "the plans": [MAX_PLANNING_WORK, Rough(15, "seconds"), MAX_PLANS],
    "SUPPLY_RISK": [MAX_EVENTS_A_YEAR],
    "a fleet": [MOST_LEVELS, MOST_FLEET_WORK, MOST_TABLE_ROWS],
    "a grid": [MOST_BUSES, MOST_BRANCHES, MOST_LOADS, MOST_CAPACITIES],
    "its states": [CELL_WORK, Rough(10, "seconds"), COMMAND_WORK],
    "a tree": [MAX_EVENTS, MAX_INPUTS],
    "its diagram": [MAX_TIED_EVENTS, MAX_DIAGRAM_STEPS, Rough(10, "seconds"), MAX_WORKING_NODES, MAX_DIAGRAM_NODES],
    "a range of times": [MAX_EVENT_TIMES, MAX_NODE_TIMES],
    "an Open-PSA model": [MAX_MODEL_ELEMENTS, MAX_XML_DEPTH, MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_STEPS],
    "its cuts": [MAX_CUTS, MAX_LISTED_EVENTS, MAX_CUT_STEPS],
    "xlreli calc": [MAX_RANGE_CELLS, MAX_ARRAY_CELLS, MAX_NESTING, MAX_NAME_DEPTH],
    "a formula in xlreli calc": [MAX_ENGINE_WORK, MAX_RUNAWAYS, MAX_COMPUTED_CELLS, MAX_APPLICATIONS, MAX_CALL_DEPTH],
    "xlreli audit": [MAX_FORMULAS, MAX_AUDIT_STEPS, MIN_AUDITED_NODES, MAX_AUDITED_NODES],
    "converting an .xls": [_PATIENCE_S],
    "a zip of papers": [MAX_FILE_MB, MAX_PARTS, MAX_UNPACKED_MB, MAX_ZIP_DEPTH],
    "xlreli template": [MAX_VARIANTS, MAX_OWN_NODES, MAX_OWN_LINKS, MIN_VARIANT_STEPS, MAX_VARIANT_STEPS],
}


def rows():
    """The first two cells of each row that is not a heading, without links and backticks."""
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    plain = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", page).replace("`", "")
    table = [[cell.strip() for cell in line.split("|")[1:3]] for line in plain.splitlines() if line.startswith("|")]
    return [(what, limit) for what, limit in table[2:] if limit or not what.startswith("**")]


def numbers(text):
    return [
        float(Decimal(WORDS.index(number) if number in WORDS else number.replace(",", "")) * SCALES[scale])
        for number, scale in NUMBER.findall(text.lower())
    ]


def value_of(figure):
    if isinstance(figure, set):
        assert len(figure) == 1, "these constants now differ, so the page needs a figure for each"
        return next(iter(figure))
    return figure.value if isinstance(figure, Rough) else figure


def test_every_row_is_accounted_for_once():
    assert sorted(what for what, _ in rows()) == sorted(FIGURES)


@pytest.mark.parametrize("what", FIGURES)
def test_the_figures_of_a_row_are_those_of_the_source(what):
    assert numbers(dict(rows())[what]) == [value_of(figure) for figure in FIGURES[what]]


def test_numbers_are_read_however_they_are_written():
    text = "1,048,576 rows, 2.5 million cells, 1e-100 and 2e9; Four, but none in one another, and 10s"
    assert numbers(text) == [1_048_576, 2_500_000, 1e-100, 2e9, 4, 10]
