"""Adequacy: whether the generating units, alone or with their grid, can carry the load."""

import math
from collections.abc import Mapping

import numpy as np

from xlreli.adequacy.grid.result import GridAdequacy
from xlreli.adequacy.model import Floats, Generator, GridCase, Load
from xlreli.errors import InputError
from xlreli.formats.grid import Grid
from xlreli.i18n import N_
from xlreli.studies import examples
from xlreli.studies.study import Asker, Blank, Call, Field, Option, Starter, Study, chance_field
from xlreli.tables import values
from xlreli.tables.header import has_headings
from xlreli.tables.readers.generators import UNITS, UnitsInput, read_units, units_table
from xlreli.tables.readers.hourly import (
    HOURLY,
    LoadInput,
    read_curve,
    read_load,
    read_output,
    read_series,
    read_shaped,
    read_uncertainty,
)
from xlreli.tables.readers.power_system import BRANCHES, LOADS, read_branches, read_loads, read_system
from xlreli.tables.readers.power_types import OUTAGE_TYPES, as_if_rated, lacks_rates, read_outage_types, with_rates
from xlreli.tables.reading import Reading
from xlreli.tables.remembering import remembered, table_bytes

MODELS = ("dc", "flow")

_UNITS = Option(UNITS.name, "a file with the generating units, if INPUT holds the branches.", form="table")
_BRANCHES = Option(
    BRANCHES.name,
    "a file with the lines and transformers.",
    N_("The table of branches. Select it, or press Cancel to study generation alone."),
    "table",
)
_LOADS = Option(
    LOADS.name, "a file with the peak load of each bus.", N_("Select the table of loads at buses."), "table"
)
LOAD = Option(
    "load",
    "for generation alone: MW, as a number or as a file with a row for each hour.",
    N_("The load in MW: one cell, or a column with a row for each hour. Select it, or press Cancel if there is none."),
    "table",
)
CURVE = Option(
    HOURLY.name,
    "a file with the load of each hour, in shares of the peak, per cent or MW.",
    N_("The load curve, with a row for each hour. Select it, or press Cancel to have the peak last all year."),
    "table",
)
_UNCERTAINTY = Option(
    "uncertainty",
    "for generation alone: the standard deviation of the load forecast, such as 5%.",
    N_("The standard deviation of the load forecast, such as 5%. Blank: none."),
)
_MODEL = Option(
    "model",
    "dc (a DC load flow; the default) or flow (a maximum flow).",
    N_("Type flow for a maximum flow, which needs no reactances. Blank: a DC load flow."),
)
TYPES = Option(
    OUTAGE_TYPES.name, "a file with the table of equipment types.", N_("Select the table of equipment types."), "table"
)
OWN_OPTIONS = (LOAD, _UNCERTAINTY, _UNITS, _BRANCHES, _LOADS, CURVE, _MODEL)  # any of them asks for this study


@remembered(lambda _given, grid: table_bytes(grid))
def units_of(grid: Grid) -> UnitsInput:
    given = read_units(grid)
    given.reading.raise_warnings()
    return given


def load_of(grid: Grid, uncertainty: Grid | None = None) -> Load:
    given = read_load(grid)
    given.reading.raise_warnings()
    return given.load._replace(uncertainty=read_uncertainty(uncertainty))


def added_of(grid: Grid) -> tuple[Generator, ...] | Floats:
    """Further units, or an output in each hour."""
    if UNITS.fits(grid) or (has_headings(grid, ("capacity_mw",)) and units_table(grid)):
        return units_of(grid).generators
    output, reading = read_output(grid)
    reading.raise_warnings()
    return output


def read_case(
    branches: Grid, units: Grid, loads: Grid, curve: Grid | None, model: Grid | None
) -> tuple[GridCase, Reading]:
    chosen = MODELS[0] if model is None else values.choice(values.single(model), "model", MODELS)
    system, positions, reading = read_system(branches, units, loads, needs_reactances=chosen == "dc")
    if curve is None:
        return GridCase(system, None, chosen, positions), reading
    shares, of_curve = read_curve(curve, math.fsum(demand.load_mw for demand in system.demands))
    reading.extend(of_curve)
    return GridCase(system, shares, chosen, positions), reading


@remembered(lambda _found, *grids: table_bytes(*grids))
def assessed(
    branches: Grid, units: Grid, loads: Grid, curve: Grid | None, model: Grid | None
) -> tuple[GridCase, GridAdequacy]:
    """Within a cell's limit of work, and once for all the functions that ask."""
    case, reading = read_case(branches, units, loads, curve, model)
    reading.raise_warnings()
    from xlreli.adequacy.grid.assessment import assess

    return case, assess(case)


def answer(grid: Grid, asker: Asker) -> tuple[tuple[Generator, ...], Load | None, GridCase | None, Reading]:
    """The grid is any one of the tables of units, branches and loads."""
    own = _BRANCHES if has_headings(grid, ("from", "to")) else _LOADS if is_of_loads(grid) else _UNITS
    units = grid if own is _UNITS else _needed(_UNITS, asker, grid, N_("Select the table of generating units."))
    branches = grid if own is _BRANCHES else _BRANCHES.ask(asker)
    types = TYPES.ask(asker) if lacks_rates(units) or (branches and lacks_rates(branches)) else None
    units = with_rates(units, types)
    if branches is None:
        fleet, reading = read_units(units), Reading()
        reading.extend(fleet.reading)
        load = _system_load(grid if own is _LOADS else asker(_LOADS.name, ""), asker, reading)
        return fleet.generators, load, None, reading
    loads = grid if own is _LOADS else _needed(_LOADS, asker, grid, _LOADS.question)
    case, reading = read_case(with_rates(branches, types), units, loads, CURVE.ask(asker), _MODEL.ask(asker))
    return case.system.generators, None, case, reading


def is_of_loads(grid: Grid) -> bool:
    return LOADS.fits(grid) and not UNITS.fits(grid) and not lacks_rates(grid)


def _needed(option: Option, asker: Asker, beside: Grid, question: str) -> Grid:
    if (grid := option._replace(question=question).ask(asker)) is None:
        raise InputError(
            "the table of {what} is needed too; put it on a sheet of the same workbook, or give it with --{what}",
            place=beside.place,
            what=option.name,
        )
    return grid


def _system_load(loads: Grid | None, asker: Asker, reading: Reading) -> Load | None:
    """A peak, which is one number or the sum of the loads at the buses, may have a curve."""
    if loads is not None:
        drawn = read_loads(loads)
        given = LoadInput(Load(np.array([math.fsum(each.load_mw for each in drawn.demands)])), drawn.reading)
    elif (grid := LOAD.ask(asker) or asker(CURVE.name, "")) is not None:
        given = read_load(grid)
    else:
        return None
    is_peak = len(given.load.mw) == 1 and given.load.renewable_mw is None and given.load.mw[0] > 0
    if is_peak and (curve := CURVE.ask(asker)) is not None:
        reading.extend(Reading() if loads is None else given.reading)
        given = read_shaped(curve, float(given.load.mw[0]), keeps_peak=loads is None)
    reading.extend(given.reading)
    return given.load._replace(uncertainty=read_uncertainty(_UNCERTAINTY.ask(asker)))


def check_together(tables: Mapping[str, Grid]) -> Reading:
    """The tables by their options."""
    given = {name: grid if TYPES.name in tables else as_if_rated(grid) for name, grid in tables.items()}
    if BRANCHES.name in given and not _has_reactances(given[BRANCHES.name]):
        given.setdefault(_MODEL.name, Grid.of("flow"))
    first = next(given.pop(kind.name) for kind in (UNITS, BRANCHES, LOADS, HOURLY) if kind.name in given)
    return answer(first, lambda name, _question: given.get(name))[-1]


def _has_reactances(grid: Grid) -> bool:
    return has_headings(grid, ("from", "reactance")) or has_headings(grid, ("from", "branch_reactance"))


_OUTAGES = [
    Field("failure_rate", N_("How often it fails. Give it with repair_h, or give q."), N_("per year")),
    Field("repair_h", N_("The mean time to repair one failure."), N_("hours")),
]
_BLANK = Blank(
    "adequacy",
    N_("Give each generating unit a row, or each group of like units."),
    [
        Field("name", N_("The name of the unit. Optional.")),
        Field("node", N_("The bus at which it stands. Needed only with a grid.")),
        Field("capacity_mw", N_("The most that one unit gives."), N_("MW")),
        chance_field("q", N_("The forced outage rate: the probability that the unit is out.")),
        Field("count", N_("How many like units the row stands for. Blank: one."), N_("number")),
        Field("mttf_h", N_("The mean time at work between failures. Needed only for LOLF."), N_("hours")),
        Field("derated_mw", N_("What the unit still gives when it is derated. Optional."), N_("MW")),
        chance_field("derated_q", N_("The probability that the unit is derated.")),
    ],
    [("G1", "A", 40, 0.03, 3, 1460), ("G2", "B", 20, 0.02, 2, 2190)],
    further={
        BRANCHES.name: Blank(
            N_("Branches"),
            N_("Give each line and transformer a row. Leave this sheet empty to study generation alone."),
            [
                Field("name", N_("The name of the link. Optional.")),
                Field("from", N_("The node at one end.")),
                Field("to", N_("The node at the other end.")),
                Field("reactance", N_("The series reactance. Not needed for the model flow."), N_("on any one base")),
                Field("capacity_mw", N_("The most that the branch carries. Blank: no limit."), N_("MW")),
                *_OUTAGES,
                chance_field("q", N_("The probability that the branch is out. Or give failure_rate and repair_h.")),
            ],
            [("L1", "A", "B", 0.2, 60, 1.5, 10), ("L2", "A", "B", 0.2, 60, 1.5, 10)],
        ),
        LOADS.name: Blank(
            N_("Bus loads"),
            N_("Give each load a row. With no branches, they are added up."),
            [
                Field("node", N_("The bus at which the load stands.")),
                Field("load_mw", N_("The peak of the load."), N_("MW")),
                Field("price", N_("Optional. The load with the lowest price is shed first."), N_("per MWh")),
            ],
            [("A", 30), ("B", 90)],
        ),
        CURVE.name: Blank(
            N_("Curve"),
            N_("Give each hour a row. Leave this sheet empty to have the peak last all year."),
            [Field("share_of_peak", N_("The load of the hour as a share of the peak, such as 0.85."), N_("share"))],
            [(0.6,), (0.85,), (1,)],
        ),
    },
)


_RBTS = examples.Bundled("rbts_units", N_("Generating units")), examples.Bundled("rbts_loads", N_("Bus loads"))

STUDY = Study(
    N_("Adequacy"),
    {
        UNITS: [lambda grid: read_units(as_if_rated(grid)).reading],
        BRANCHES: [lambda grid: read_branches(as_if_rated(grid), _has_reactances(grid)).reading],
        LOADS: [lambda grid: read_loads(grid).reading],
        HOURLY: [lambda grid: read_series(grid).reading],
        OUTAGE_TYPES: [lambda grid: read_outage_types(grid)[1].reading],
    },
    (*OWN_OPTIONS, TYPES),
    answer,
    "xlreli.reports.adequacy:adequacy_report",
    _BLANK,
    [
        Starter(
            "rbts_generation",
            N_("Generation adequacy of the RBTS"),
            lambda: examples.bundled("rbts_units"),
            (
                Call(N_("Indices at a load of 185 MW"), "ADEQUACY", (185,)),
                Call(N_("Capacity table"), "CAPACITY_TABLE"),
            ),
        ),
        Starter(
            "rbts_grid",
            N_("Generation and grid of the RBTS"),
            lambda: examples.bundled("rbts_branches"),
            (
                Call(N_("Indices"), "GRID_ADEQUACY", _RBTS),
                Call(N_("Loads"), "GRID_LOADS", _RBTS),
            ),
        ),
    ],
)
