"""Fault trees: the probability of the top event, its minimal cuts, and the importance of events."""

import math
from typing import TYPE_CHECKING

from xlreli.formats.grid import Grid
from xlreli.tables import values
from xlreli.udfs.catalogue import Example, Result, Value, function, table

if TYPE_CHECKING:
    from xlreli.tables.readers.faulttree import TreeInput

_HEADER = ["order", "elements", "probability"]
_MEASURES = ["event", "probability", "birnbaum", "fussell_vesely", "raw", "rrw"]
_ONE_TIME = {"t": "The time in hours, for events with a failure rate. Leave it out for the long run."}
_TREE = {
    "tree": "A row for each gate and event: name, kind (AND, OR, NOT, 2 of 3, EVENT), inputs, probability.",
    "top": "The gate to calculate. Leave out for the one that feeds no other.",
}
_SHARED_BUS: list[list[object]] = [
    ["name", "kind", "inputs", "probability"],
    ["outage", "AND", "feed1; feed2", None],
    ["feed1", "OR", "line1; bus", None],
    ["feed2", "OR", "line2; bus", None],
    ["line1", "EVENT", None, 0.1],
    ["line2", "EVENT", None, 0.2],
    ["bus", "EVENT", None, 0.01],
]


def _read(grid: Grid, top: Grid | None, t: Grid | None) -> "TreeInput":
    from xlreli.tables.readers.faulttree import read_tree

    given = read_tree(grid, top).at(t)
    given.reading.raise_warnings()
    return given


@function(
    _TREE
    | {"t": "A time in hours, or a range of times, for events with a failure rate. Leave it out for the long run."},
    Example((_SHARED_BUS,), 0.0298, "Two lines on one bus, by hand: 0.01 + 0.99 × 0.1 × 0.2."),
    returns_table=True,
)
def FAULT_TREE(tree: Grid, top: Grid | None = None, t: Grid | None = None) -> Result:
    """The exact probability of a fault tree's top event, even where an event feeds several gates.

    An event has the probability of its occurring, or a failure_rate per year. With repair_h, that gives the
    unavailability at t, or in the long run; alone, the probability of failing by t, or within mission_h; and with
    test_interval_h, the mean unavailability of a part whose failure only a test finds. Events are independent, except
    within a ccf_group. A range of times gives one probability a time, in the shape of the range.
    """
    from xlreli.faulttree.diagram import build
    from xlreli.faulttree.probability import top_probabilities, top_probability

    height, width = (1, 1) if t is None else (len(t.rows), max(map(len, t.rows)))
    if t is None or height == width == 1:
        model = _read(tree, top, t).tree
        return top_probability(model, build(model))

    from xlreli.tables.readers.markov import read_times

    given, times = _read(tree, top, Grid.of(0)), read_times(t)
    diagram = build(given.tree)
    found = top_probabilities(diagram, *given.plant.course(diagram.events, list(times.values())))
    by_cell = dict(zip(times, found.tolist(), strict=True))
    return [[by_cell.get((row, column), "") for column in range(width)] for row in range(height)]


@function(
    _TREE | {"max_order": "The most events in a cut; 2 or 3 suits a large tree. Leave out for all cuts."} | _ONE_TIME,
    Example(
        (_SHARED_BUS,),
        [_HEADER, [1, "bus", 0.01], [2, "line1, line2", 0.02]],
        "Two lines on one bus, by hand: the bus alone, or both lines.",
    ),
    returns_table=True,
)
def FAULT_TREE_CUTS(
    tree: Grid, top: Grid | None = None, max_order: Grid | None = None, t: Grid | None = None
) -> Result:
    """The minimal cuts: the least sets of events that cause the top event, each with the probability that all occur.

    The smallest come first, then the most probable. With NOT gates, a cut causes the top event when no other event
    occurs; events that must not occur are neither listed nor counted in its probability. A top event that occurs when
    no event does has one cut, of order 0. House events are in no cut. The failure of a whole common-cause group is an
    event of its own, named as in pumps (CCF).
    """
    from xlreli.faulttree.cuts import minimal_cuts
    from xlreli.faulttree.diagram import build

    model = _read(tree, top, t).tree
    most = None if max_order is None else values.whole_number(values.single(max_order), "max_order", least=1)
    cuts = minimal_cuts(model, build(model), most)
    return table(_HEADER, [(len(cut.events), ", ".join(cut.events), cut.probability) for cut in cuts])


@function(
    _TREE | _ONE_TIME,
    Example(
        (_SHARED_BUS,),
        [
            _MEASURES,
            ["line1", 0.1, 0.198, 0.0198 / 0.0298, 0.208 / 0.0298, 2.98],
            ["line2", 0.2, 0.099, 0.0198 / 0.0298, 0.109 / 0.0298, 2.98],
            ["bus", 0.01, 0.98, 0.0098 / 0.0298, 1 / 0.0298, 1.49],
        ],
        "Two lines on one bus, by hand: the risk of 0.0298 is 0.208 with line1 failed, and 0.01 with it sound.",
    ),
    returns_table=True,
)
def FAULT_TREE_IMPORTANCE(tree: Grid, top: Grid | None = None, t: Grid | None = None) -> Result:
    """The importance of each event of a fault tree, the greatest share of the risk first.

    Let the top event's probability be Q, and Q1 or Q0 if the event surely does or does not occur. Then birnbaum is
    Q1 − Q0, fussell_vesely is (Q − Q0) / Q, raw (the risk achievement worth) is Q1 / Q, and rrw (the risk reduction
    worth) is Q / Q0, or ∞ where Q0 is 0. Where Q is 0, the last three are empty. A member of a common-cause group
    stands for its own failure, and the group has a row too.
    """
    from xlreli.faulttree.diagram import build
    from xlreli.faulttree.ranking import ranked_importance

    def shown(ratio: float | None) -> Value:
        return "" if ratio is None else "∞" if ratio == math.inf else ratio

    model = _read(tree, top, t).tree
    return table(
        _MEASURES,
        [
            (
                values.name_for_cell(name),
                model.events[name].q,
                it.birnbaum,
                *map(shown, (it.fussell_vesely, it.raw, it.rrw)),
            )
            for name, it in ranked_importance(model, build(model)).items()
        ],
    )
