"""Generation adequacy: the capacity table, the indices against a load, and the capacity credit of an addition."""

from xlreli.errors import InputError, LimitError
from xlreli.formats.grid import Grid
from xlreli.udfs.catalogue import Example, Result, function, table

MOST_ROWS = 100_000

_HEADER = ["outage_mw", "available_mw", "probability", "cumulative"]
_UNITS = {
    "units": "A row for each generating unit: capacity_mw, q, and if wanted count, mttf_h, derated_mw, derated_q."
}
_LOAD = {"load": "MW: one number, a column with a value for each hour, or a table of load_mw with wind_mw or solar_mw."}
_STATION: list[list[object]] = [
    ["name", "capacity_mw", "q", "count", "mttf_h"],
    ["small", 50, 0.1, 2, 900],
    ["large", 100, 0.2, 1, 400],
]


@function(
    _UNITS,
    Example(
        (_STATION,),
        [
            _HEADER,
            [0.0, 200.0, 0.648, 1.0],
            [50.0, 150.0, 0.144, 0.352],
            [100.0, 100.0, 0.17, 0.208],
            [150.0, 50.0, 0.036, 0.038],
            [200.0, 0.0, 0.002, 0.002],
        ],
        "By hand. 100 MW are out if both small units are, or the large one alone: 0.01 × 0.8 + 0.81 × 0.2.",
    ),
    returns_table=True,
)
def CAPACITY_TABLE(units: Grid) -> Result:
    """The capacity outage table: each total that can be out, its probability, and that of it or a larger one.

    Units fail independently. Each gives nothing with the probability q, derated_mw with derated_q, and otherwise
    capacity_mw. Capacities need not be whole, and nothing is rounded to a step.
    """
    import numpy as np

    from xlreli.adequacy.capacity import capacity_table
    from xlreli.studies.adequacy import units_of

    found = capacity_table(units_of(units).generators)
    if len(found.probability) > MOST_ROWS:
        raise LimitError(
            "the table would have {count} rows, and the limit is {limit}; round the capacities to a coarser step, or "
            "use ADEQUACY, which needs no table",
            count=len(found.probability),
            limit=MOST_ROWS,
        )
    columns = found.outage_mw, found.available_mw, found.probability, found.cumulative
    return table(_HEADER, np.column_stack(columns)[::-1].tolist())


@function(
    _UNITS | _LOAD | {"uncertainty": "The standard deviation of the load forecast, such as 5%. Leave out for none."},
    Example(
        (_STATION, 100),
        [["LOLP", 0.038], ["LOLE_h", 332.88], ["LOLE_d", 13.87], ["EENS", 17520.0], ["LOLF", 6.4824]],
        "By hand. LOLP is 0.036 + 0.002, and EENS is (0.036 × 50 + 0.002 × 100) × 8760. LOLF is "
        "(0.008/400 + 0.162 × 2/900 + 0.144/400) × 8760.",
    ),
    returns_table=True,
)
def ADEQUACY(units: Grid, load: Grid, uncertainty: Grid | None = None) -> Result:
    """How likely, how long, how much and how often generation falls short: LOLP, LOLE_h, LOLE_d, EENS, LOLF.

    The results are exact, and the grid is taken to be perfect. Load is lost when the capacity is strictly below it.
    LOLE_h (hours), LOLE_d (days, by the peak of each 24 hours), EENS (MWh) and LOLF (shortages) are sums over the hours
    given, and one number lasts 8760 h. LOLF is blank unless every unit that can fail has mttf_h and no derated state.
    Wind and solar are taken off the load in each hour, after the uncertainty is applied to the load.
    """
    from xlreli.adequacy.capacity import capacity_table
    from xlreli.adequacy.indices import indices
    from xlreli.studies.adequacy import load_of, units_of

    fleet, demand = units_of(units).generators, load_of(load, uncertainty)
    found = indices(capacity_table(fleet, with_frequency=True), demand)
    names = "LOLP", "LOLE_h", "LOLE_d", "EENS", "LOLF"
    return [[name, "" if value is None else value] for name, value in zip(names, found, strict=True)]


@function(
    _UNITS
    | _LOAD
    | {"added": "A table of further units, or a column of MW for each hour, such as a wind farm's output."},
    Example(
        (_STATION, [[90], [120], [150]], [["capacity_mw", "q"], [50, 0.1]]),
        30.0,
        "By hand. LOLE_h is 0.454. With the new unit it is 0.3324 up to 30 MW more, and 0.4998 above that.",
    ),
)
def CAPACITY_CREDIT(units: Grid, load: Grid, added: Grid) -> Result:
    """The capacity credit (ELCC) of an addition, in MW: the constant extra load that brings LOLE_h back to what it was.

    Risk rises in steps, so this is the largest extra load with no more risk than before, and never more than the
    addition can give. Give the load hour by hour: with one number the steps are coarse.
    """
    from xlreli.adequacy.credit import credit_of_output, credit_of_units
    from xlreli.studies.adequacy import added_of, load_of, units_of

    fleet, demand, addition = units_of(units).generators, load_of(load), added_of(added)
    if isinstance(addition, tuple):
        return credit_of_units(fleet, demand, addition)
    if 1 not in (len(addition), len(demand.mw)) and len(addition) != len(demand.mw):
        raise InputError(
            "the output has {count} hours, but the load has {hours}; give both for the same hours",
            place=added.place,
            count=len(addition),
            hours=len(demand.mw),
        )
    return credit_of_output(fleet, demand, addition)
