"""The portable network functions, in an engine that knows nothing of xlreli, against the Python functions."""

import random
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.portable import Error, close, portable
from xlreli import XlreliError
from xlreli.hosts.portable.definitions import definitions
from xlreli.studies.examples import BRIDGE, FIVE_NODES, THREE_LOADS
from xlreli.tables.vocabulary import COLUMNS
from xlreli.udfs.catalogue import CATALOGUE

pytestmark = pytest.mark.filterwarnings("ignore::xlreli.XlreliWarning")
N = None
VALUE, NUM = Error("VALUE"), Error("NUM")
FUNCTIONS = ["NESTED", "ELIMINATE", "RELIABILITY", "UNRELIABILITY"]
NAMINGS = [
    [3, 1, 20, 4, 0, 6, 7],
    ["Source", "b", 2, "A?", "A1", "E1", 1],
    ["ПС Північ", "110 kV", "Łódź", "1-2", "T~1", "Ї", "x"],
]
JUNK = [N, " ", "-", "x", "B", "b", "А1", 0, 1, 2, 2.5, -0.1, 0.5, "0,5", "1", "1.0", True, "#N/A", "1-Jan", "Note: a"]
HEADER = ["from", "to", "p"]
LINKS = [[1, 2, 0.9], [2, 3, 0.8], [1, 3, 0.7], [3, 4, 0.6]]
SEEDS = st.integers(0, 2**32).map(random.Random)


def assert_same(name, *arguments, may_refuse=False):
    got = portable(name, *arguments)
    try:
        expected = CATALOGUE[name](*arguments)
    except XlreliError:
        assert got == VALUE, (name, arguments, got)
    else:
        assert close(got, expected) or (may_refuse and got == VALUE), (name, arguments, got, expected)


def chance(rng):
    return rng.choice([0, 1, 1e-12, 1 - 1e-12, *(round(rng.uniform(0.01, 0.99), 6) for _ in range(8))])


def table(rng, nodes):
    ends = [*pairwise(nodes), *(rng.sample(nodes, 2) for _ in range(rng.randint(3, 8)))]
    rng.shuffle(ends)
    rows = [[*pair, chance(rng), f"L{number}", rng.choice([N, "new"]), N] for number, pair in enumerate(ends)]
    if rng.random() < 0.25:
        return [row[:3] for row in rows]
    columns = [0, 1, 2, *rng.sample([3, 4, 5], rng.randint(0, 3))]
    rng.shuffle(columns)
    return [[row[at] for at in columns] for row in [["From", "to ", "p", "name", "Comment", "q"], *rows]]


def matrix(rng, nodes, is_named):
    diagonal, halves = rng.choice([1, 0, N]), rng.choice(["upper", "lower", "upper lower"])
    rows = [[diagonal if one == other else N for other in nodes] for one in nodes]
    for row, column in combinations(range(len(nodes)), 2):
        p = rng.uniform(0.1, 0.9) // 0.001 / 1000 if column == row + 1 else rng.choice([N, chance(rng), chance(rng)])
        rows[row][column], rows[column][row] = (p if half in halves else N for half in ("upper", "lower"))
    if is_named:
        return [[rng.choice([N, "node"]), *nodes], *([name, *row] for name, row in zip(nodes, rows, strict=True))]
    return rows


def question(rng):
    """A function and good arguments for it."""
    name, form, size = rng.choice(FUNCTIONS), rng.choice(["table", "table", "named", "bare"]), rng.randint(2, 7)
    nodes = list(range(1, size + 1)) if form == "bare" else rng.sample(rng.choice(NAMINGS), size)
    network = table(rng, nodes) if form == "table" else matrix(rng, nodes, form == "named")
    if form != "bare":
        network += [[N] * len(network[0]) for _ in range(rng.randint(0, 2))]

    def listing(chosen):
        return rng.choice([[chosen], [[node] for node in chosen], "; ".join(map(str, chosen))])

    source = rng.choice([N, rng.choice(nodes), rng.choice(nodes), listing(rng.sample(nodes, 2))])
    target = N if source is None else rng.choice([N, rng.choice(nodes)])
    order = listing(rng.sample(nodes, size)) if name == "ELIMINATE" and rng.random() < 0.5 else N
    return [name, network, source, target, *([order] if order else [])]


def spoilt(rng):
    """A question with a slip or two in it."""
    asked = question(rng)
    network = asked[1]
    for _ in range(rng.randint(1, 2)):
        slip = rng.randrange(7)
        if slip < 3:
            rng.choice(network)[rng.randrange(len(network[0]))] = rng.choice(JUNK)
        elif slip == 3:
            asked[rng.randrange(2, len(asked))] = rng.choice(JUNK)
        elif slip == 4:
            network.insert(rng.choice([0, len(network)]), [rng.choice([N, N, *JUNK])] + [N] * (len(network[0]) - 1))
        elif slip == 5:
            at = rng.choice([0, len(network[0])])
            for row in network:
                row.insert(at, N)
        elif len(network) > 1:
            del network[rng.randrange(len(network))]
    return asked


def sparse(rng):
    """A few cells anywhere in a small selection, where it is hardest to tell what the input is."""
    height = rng.randint(2, 5)
    width, pool = rng.choice([height, height, 3]), [N] * rng.randint(1, 20) + [0, 1, 1, 1, 0.5, 0.5, 2, "-"]
    rows = [[rng.choice(pool) for _ in range(width)] for _ in range(height)]
    if rng.random() < 0.6:
        rows = [[value if at >= number else N for at, value in enumerate(row)] for number, row in enumerate(rows)]
    return ["RELIABILITY", rows]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(SEEDS)
def test_good_input_gives_pythons_result(rng):
    assert_same(*question(rng))


@pytest.mark.parametrize("corner", [N, "node"])
@pytest.mark.parametrize("nodes", [["Bus 1", "Bus 2", "Bus 3"], ["Source", "Mid", "Target"], ["from", "to", "p"]])
def test_a_matrix_may_have_nodes_that_are_named_as_headings(nodes, corner):
    rows = [[1, 0.9, 0.7], [0.9, 1, 0.8], [0.7, 0.8, 1]]
    network = [[corner, *nodes], *([name, *row] for name, row in zip(nodes, rows, strict=True))]
    expected = pytest.approx(1 - 0.3 * (1 - 0.9 * 0.8))
    assert portable("RELIABILITY", network, nodes[0], nodes[2]) == expected
    assert CATALOGUE["RELIABILITY"](network, nodes[0], nodes[2]) == expected
    assert CATALOGUE["RELIABILITY"]([["Feeder 7", N, N, N], *network], nodes[0], nodes[2]) == expected


@settings(max_examples=70, deadline=None, derandomize=True)
@given(SEEDS, st.sampled_from([spoilt, sparse]))
def test_doubtful_input_gives_pythons_result_or_an_error(rng, make):
    assert_same(*make(rng), may_refuse=True)


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("NESTED", (1, 4), 0.984028402708),
        ("NESTED", (4, 1), 0.965591),
        ("ELIMINATE", (1, 4), 0.972383),
        ("ELIMINATE", (1, 2, "5 4 3"), 0.972997604),
        ("RELIABILITY", (1, 4), 0.962836),
        ("UNRELIABILITY", (1, 4), 0.037164),
    ],
)
def test_the_five_node_values(name, arguments, expected):
    assert portable(name, FIVE_NODES, *arguments) == pytest.approx(expected, abs=5e-7)


def test_a_tiny_risk_keeps_its_digits():
    q = 1e-6
    bridge = [BRIDGE[0], *([*row[:3], 1 - q] for row in BRIDGE[1:])]
    assert portable("UNRELIABILITY", bridge, 1, 4) == pytest.approx(2 * q**2 + 2 * q**3, rel=1e-9, abs=0)
    assert portable("UNRELIABILITY", [HEADER, *[[1, 2, 0.999]] * 4], 1, 2) == pytest.approx(1e-12, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("name", "most", "arguments"),
    [
        ("NESTED", 10, ()),
        ("RELIABILITY", 10, ()),
        ("UNRELIABILITY", 10, ()),
        ("ELIMINATE", 10, (2, 7)),
        ("ELIMINATE", 8, ()),
        ("ELIMINATE", 20, (2, N, [list(range(20, 0, -1))])),
    ],
)
def test_the_largest_network_works_and_one_more_node_is_refused(name, most, arguments):
    def network(size):
        rng = random.Random(size)
        return [HEADER, *([*pair, rng.randint(1, 100) / 100 / size] for pair in combinations(range(1, size + 1), 2))][
            :200
        ]

    assert_same(name, network(most), *arguments)
    assert portable(name, network(most + 1), *arguments) == NUM


def with_column(heading, value):
    return [[*HEADER, heading], *([*row, value] for row in LINKS)]


@pytest.mark.parametrize(
    "arguments",
    [
        *((with_column(*column),) for column in [("q", 0.1), ("in_service", 0), ("parallel", 2), (N, 1), ("p", 0.5)]),
        (with_column("name", "twice"),),
        ([["from", "to", "q"], *LINKS],),
        ([["from", "to", "p (%)"], *LINKS],),
        ([HEADER],),
        (LINKS[:3],),
        *(([HEADER, *LINKS, row],) for row in ([4, 4, 0.5], [4, 5, N], [4, N, 0.5], [4, 5, "#DIV/0!"], [4, 5, 1.5])),
        ([HEADER, ["A", "B", 0.9], ["a", "C", 0.9]],),
        ([HEADER, ["A1", "B", 0.9], ["А1", "C", 0.9]],),
        ([[1, 0.9], [0.8, 1]],),
        ([[0.5, 0.9], [0.9, 1]],),
        ([[N, "A", "B"], ["B", 1, 0.9], ["A", 0.9, 1]],),
        (BRIDGE, 9),
        (BRIDGE, N, 4),
        (BRIDGE, [[1, 1]]),
        (BRIDGE, 1, [[3, 4]]),
        (BRIDGE, "#N/A"),
        (THREE_LOADS, "source"),
        (THREE_LOADS, "S*"),
        (BRIDGE, 1, 4, [[2, 0.9]]),
    ],
)
def test_what_is_bad_or_not_taken_is_an_error(arguments):
    assert portable("RELIABILITY", *arguments) == VALUE


@pytest.mark.parametrize("order", ["2 5", "2 5 3 3", "2 5 3 9", [[2, 5, N, 3]], "2, 5, 3", [[N]]])
def test_an_order_lists_each_inner_node_once(order):
    assert_same("ELIMINATE", FIVE_NODES, 1, 4, order)


def test_the_words_for_from_and_to_are_the_vocabularys():
    """A row that has both is a header, so a missing word would let the two read one range in different ways."""
    formula = definitions()["XLRELI.NET.HEADING"].formula
    assert all(f'"{word}"' in formula for key in ("from", "to") for word in COLUMNS[key].synonyms.split("|"))


@pytest.mark.parametrize(
    "header",
    [
        ["From_Bus", "To bus (name)", "Availability", "Description"],
        ["Від", "До", "Імовірність", "Примітка"],
        ["Od", "Do", "Prawdopodobieństwo", "Uwagi"],
    ],
)
def test_other_headings(header):
    assert_same("NESTED", [header, *([*row, "old"] for row in LINKS)], 1)
