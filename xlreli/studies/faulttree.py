"""A fault tree: how likely its top event is, and through which events."""

from xlreli.formats.grid import Grid
from xlreli.i18n import N_
from xlreli.studies import examples
from xlreli.studies.study import ILLUSTRATIVE, Answer, Asker, Blank, Call, Field, Option, Starter, Study, chance_field
from xlreli.tables.readers.faulttree import TREE, check_tree, read_tree

_TOP = Option("top", "the top event.", N_("The top event. Blank: the one that feeds no gate."))
_TIME = Option(
    "t",
    "the time in hours, for events with a failure rate; default: the long run.",
    N_("The time in hours, from a start with every part working. Blank: the long run."),
)

_BLANK = Blank(
    "fault_tree",
    N_("Give each gate and each basic event a row. The top event is the one row that feeds no gate."),
    [
        Field("name", N_("A name that no other row has, without a semicolon.")),
        Field(
            "kind",
            N_("A gate, such as AND or OR; a vote, typed as 2 of 3; EVENT for a basic event; or HOUSE for a switch."),
            choices=("AND", "OR", "NOT", "2 of 3", "XOR", "NAND", "NOR", "INHIBIT", "EVENT", "HOUSE"),
            only_choices=False,
        ),
        Field("inputs", N_("The names that feed a gate, parted by semicolons.")),
        chance_field(
            "probability",
            N_("The probability that the event occurs. Or leave it blank, and give failure_rate and repair_h."),
        ),
        Field("failure_rate", N_("How often the event occurs."), N_("per year")),
        Field("repair_h", N_("The mean time to repair one failure."), N_("hours")),
        Field("test_interval_h", N_("Optional. The time between tests, if only a test finds a failure."), N_("hours")),
        Field("mission_h", N_("Optional. How long the part must work, from a sound start."), N_("hours")),
        Field("ccf_group", N_("Optional. One name for like events that share a common cause.")),
        chance_field("beta", N_("Optional. The share of a member's failures that strike its whole group.")),
    ],
    [
        ("outage", "OR", "lines; bus"),
        ("lines", "AND", "line1; line2"),
        ("line1", "EVENT", None, 0.1),
        ("line2", "EVENT", None, 0.2),
        ("bus", "EVENT", None, None, 0.05, 8),
    ],
)


def _answer(grid: Grid, asker: Asker) -> Answer:
    """A button asks for the time only where it matters."""
    given = read_tree(grid, _TOP.ask(asker))
    return (given.at(_TIME.ask(asker) if given.plant.follows_time else asker(_TIME.name, "")),)


STUDY = Study(
    N_("Fault tree"),
    {TREE: [check_tree]},
    (_TOP, _TIME),
    _answer,
    "xlreli.reports.faulttree:fault_tree_report",
    _BLANK,
    [
        Starter(
            "fault_tree",
            N_("Fault tree"),
            lambda: examples.bundled("fault_tree"),
            (Call(N_("Probability of the top event"), "FAULT_TREE"), Call(N_("Minimal cuts"), "FAULT_TREE_CUTS")),
            ILLUSTRATIVE,
        ),
        Starter(
            "protection_tree",
            N_("Fault tree of a protection"),
            lambda: examples.bundled("protection_tree"),
            (
                Call(N_("Probability of the top event"), "FAULT_TREE"),
                Call(N_("Which events matter most"), "FAULT_TREE_IMPORTANCE"),
            ),
            ILLUSTRATIVE,
        ),
    ],
)
