"""A supply scheme with switchgear: how often, and for how long, its loads lose supply."""

from collections.abc import Sequence

from xlreli.errors import InputError, LimitError
from xlreli.formats.grid import Grid
from xlreli.i18n import N_
from xlreli.studies import examples
from xlreli.studies.study import (
    ILLUSTRATIVE,
    LENGTH,
    Answer,
    Asker,
    Blank,
    Call,
    Field,
    Option,
    Starter,
    Study,
    chance_field,
)
from xlreli.supply.analysis import Analysis
from xlreli.supply.model import DEVICES, KINDS
from xlreli.supply.states import MAX_ORDER
from xlreli.tables import values
from xlreli.tables.readers.limits import LIMITS, read_limits
from xlreli.tables.readers.scheme import SCHEME, TYPES, SchemeInput, read_scheme, read_types
from xlreli.tables.readers.upgrade_rows import OPTIONS, check_options

_OPTIONS = (
    Option(
        "order",
        "how many elements may be out together; default 2.",
        N_("How many elements may be out together: 1, 2 or 3? Blank: 2."),
    ),
    Option(
        "repair_includes_switching",
        "as in the RBTS.",
        N_("Does repair_h already include switch_h? Type yes, or leave blank."),
        "flag",
    ),
    Option("types", "a file with the table of equipment types.", form="table"),
)
PLAN = Option("options", "a file with priced options; the report then says what to buy.", form="table")
_OF_A_PLAN = (
    Option("budget", "with --options, the most that may be spent.", N_("What is the budget? Blank: no limit.")),
    Option(
        "index",
        "with --options, what to lower: SAIDI (the default), SAIFI, ENS or COST.",
        N_("Which index should fall: SAIDI, SAIFI, ENS or COST? Blank: SAIDI."),
    ),
    Option("limits", "with --options, a file with the limits of a year's SAIFI, SAIDI or ENS.", form="table"),
)


def scheme_with(scheme: Grid, includes: Grid | None, types: Grid | None) -> SchemeInput:
    return read_scheme(
        scheme, types, None if includes is None else values.flag(values.single(includes), includes.label)
    )


def analysed(
    scheme: Grid, order: Grid | None, includes: Grid | None, types: Grid | None
) -> tuple[SchemeInput, Analysis]:
    depth = 2 if order is None else values.whole_number(values.single(order), order.label, least=1)
    if order is not None and depth > MAX_ORDER:
        raise LimitError(
            "the order is at most {limit}; type 1, 2 or 3", place=values.single(order).place, limit=MAX_ORDER
        )
    given = scheme_with(scheme, includes, types)
    return given, Analysis(given.topology, depth, given.repair_includes_switching)


def _compare(schemes: Sequence[tuple[str, Grid]], asker: Asker) -> Answer:
    options = [option.ask(asker) for option in _OPTIONS]
    return ([(name, *analysed(grid, *options)) for name, grid in schemes],)


def _answer(grid: Grid, asker: Asker) -> Answer:
    """A blank question is put to no one: it only fetches an option that was given beforehand."""
    if (options := PLAN.ask(asker)) is None:
        for given in filter(None, (asker(option.name, "") for option in _OF_A_PLAN[:2])):
            raise InputError("this is for a plan; give a table of options too", place=given.label)
        return _compare([(grid.place, grid)], asker)
    from xlreli.studies.planning import planned

    if (order := asker("order", "")) is not None and values.as_number(values.single(order).value) != 1:
        raise InputError("plans count single outages; leave the order out, or give 1", place=order.label)
    includes, types, budget, index, limits = (option.ask(asker) for option in (*_OPTIONS[1:], *_OF_A_PLAN))
    stated = None if limits is None else read_limits(limits)
    return (planned(scheme_with(grid, includes, types), options, budget, index, stated),)


def _example(key: str, title: str, *options: object, note: str = ILLUSTRATIVE) -> Starter:
    calls = (Call(N_("Indices"), "SUPPLY_INDICES", options), Call(N_("Loads"), "SUPPLY_LOADS", options))
    return Starter(key, title, lambda: examples.bundled(key), calls, note)


def _switch_details(end: str) -> list[Field]:
    return [
        Field(
            f"{end}_switch_open",
            N_("If the device at this end of the line is a tie: manual or auto. Blank: it is closed."),
            choices=("manual", "auto"),
        ),
        Field(f"{end}_switch_type", N_("The type of the device at this end of the line, for its rates.")),
        Field(f"{end}_switch_operate_h", N_("The operate_h of the device at this end of the line."), N_("hours")),
    ]


_BLANK = Blank(
    "scheme",
    N_("Give each source, load and piece of equipment a row. Leave blank what does not apply."),
    [
        Field("name", N_("A name that no other row has.")),
        Field(
            "kind",
            N_("A source, load or bus stands at one node. A line, a transformer or a switching device joins two."),
            choices=(*KINDS, "type"),
        ),
        Field("from", N_("The node at which the element stands, or at one of its ends.")),
        Field("to", N_("The node at the other end. Blank for a source, load or bus.")),
        Field("failure_rate", N_("How often the element fails. Blank for one that never fails."), N_("per year")),
        Field("switch_h", N_("The time to isolate a fault."), N_("hours")),
        Field("repair_h", N_("The mean time to repair one failure."), N_("hours")),
        Field("customers", N_("The customers of a load. Give it for all loads or for none."), N_("number")),
        Field("load_mw", N_("The average power of a load. Give it for all loads or for none."), N_("MW")),
        Field("price", N_("The cost of energy not supplied. Give it for all loads or for none."), N_("per MWh")),
        Field(
            "normally_open",
            N_("For a tie: manual closes when switching ends, and auto as soon as the fault is cleared."),
            choices=("manual", "auto"),
        ),
        chance_field("stuck", N_("The chance that a breaker or fuse fails to open, or that a tie fails to close.")),
        LENGTH,
        chance_field("open_circuit_share", N_("The share of failures that trip nothing.")),
        Field("maintenance_rate", N_("How often the element is out for maintenance."), N_("per year")),
        Field("maintenance_h", N_("The length of one maintenance."), N_("hours")),
        Field("overhaul_rate", N_("How often the element is out for an overhaul."), N_("per year")),
        Field("overhaul_h", N_("The length of one overhaul."), N_("hours")),
        Field("type", N_("Optional. The name of a row of the kind type, whose rates fill the blanks in this row.")),
        Field(
            "operate_h",
            N_("The time from a fault until this switch or tie is operated. Blank: the failed element's switch_h."),
            N_("hours"),
        ),
        Field("temporary_failure_rate", N_("How often a fault passes without damage."), N_("per year")),
        Field(
            "temporary_repair_h",
            N_("The outage after a temporary fault that no recloser clears. Blank: switch_h."),
            N_("hours"),
        ),
        Field(
            "fuse_saving",
            N_("For a recloser: yes if it trips before the fuses behind it blow."),
            choices=("yes", "no"),
            only_choices=False,
        ),
        Field(
            "capacity_mw", N_("The most that a source, line, transformer or tie carries. Blank: no limit."), N_("MW")
        ),
        Field("price_mw", N_("The cost of power interrupted. Give it for all loads or for none."), N_("per MW")),
        Field("from_switch", N_("For a line: the switching device at its from end, if any."), choices=DEVICES),
        Field("to_switch", N_("For a line: the switching device at its to end, if any."), choices=DEVICES),
        *_switch_details("from"),
        *_switch_details("to"),
    ],
    [
        ("Grid", "source", "G"),
        ("Q", "breaker", "G", "g1"),
        ("L1", "line", "g1", "A", 0.2, 1, 4),
        ("Town", "load", "A"),
    ],
)

STUDY = Study(
    N_("Supply scheme"),
    {
        SCHEME: [lambda grid: read_scheme(grid, are_types_elsewhere=True).reading],
        TYPES: [read_types],
        OPTIONS: [check_options],
        LIMITS: [lambda grid: read_limits(grid).reading],
    },
    (*_OPTIONS, PLAN, *_OF_A_PLAN),
    _answer,
    "xlreli.reports.schemes:scheme_report",
    _BLANK,
    [
        _example("substation_block", N_("Substation: a line and a transformer")),
        _example("substation_two_blocks", N_("Substation: two blocks with a cross-link")),
        _example("substation_bridge", N_("Substation: a bridge")),
        _example("ring_bus", N_("Ring bus")),
        _example("breaker_and_a_half", N_("Breaker-and-a-half")),
        _example("rbts2", N_("RBTS bus 2, case E"), 1, True, note=""),
        Starter(
            "rbts2_upgrades",
            N_("RBTS bus 2: what to buy"),
            lambda: examples.bundled("rbts2"),
            (
                Call(
                    N_("Plans"),
                    "SUPPLY_UPGRADES",
                    (examples.Bundled("rbts2_options", N_("Options")), 30_000, "SAIDI", True),
                ),
                Call(N_("A bad year"), "SUPPLY_RISK", (1, True)),
            ),
            N_("The costs are illustrative."),
        ),
    ],
    _compare,
)
