"""The adequacy of generation and grid together: for the whole system, for each bus, and by outage."""

from xlreli.formats.grid import Grid
from xlreli.tables.values import name_for_cell
from xlreli.udfs.catalogue import Example, Result, Rows, function, table

_ARGUMENTS = {
    "branches": "A row for each line or transformer: from, to, reactance, capacity_mw, and q or failure_rate and "
    "repair_h.",
    "units": "A row for each generating unit: node, capacity_mw, q, and if wanted count, derated_mw, derated_q.",
    "loads": "A row for each load: node, load_mw, and if wanted price or priority.",
    "curve": "A column with the load of each hour: shares of load_mw, per cent or MW. Leave out for the peak all year.",
    "model": "dc for a DC load flow (the default), or flow for a maximum flow, which needs no reactances.",
}
_INDICES = ["index", "value", "low", "high", "basis"]
_LOADS = ["node", "load_mw", "LOLP", "EPNS", "LOLE_h", "EENS", "EENS_low", "EENS_high", "basis"]
_OUTAGES = ["outage", "probability", "EENS", "share", "bottleneck"]
_TWO_LINES = (
    [
        ["name", "from", "to", "reactance", "capacity_mw", "q"],
        *([name, "A", "B", 0.2, 60, 0.1] for name in ("L1", "L2")),
    ],
    [["name", "node", "capacity_mw", "q"], ["G", "A", 100, 0.05]],
    [["node", "load_mw"], ["A", 20], ["B", 80]],
)


@function(
    _ARGUMENTS,
    Example(
        _TWO_LINES,
        [
            _INDICES,
            *(
                [name, value, value, value, "exact"]
                for name, value in (("LOLP", 0.2305), ("EPNS", 9.18), ("LOLE_h", 2019.18), ("EENS", 80416.8))
            ),
        ],
        "By hand. All is supplied with 0.95 × 0.81. EPNS is 0.05 × 100 + 0.95 × (0.18 × 20 + 0.01 × 80).",
    ),
    returns_table=True,
)
def GRID_ADEQUACY(
    branches: Grid, units: Grid, loads: Grid, curve: Grid | None = None, model: Grid | None = None
) -> Result:
    """How likely and how large a shortage is when units and branches fail, and each branch has its rating: LOLP, EPNS,
    LOLE_h and EENS, each with its bounds.

    In each state, as little load as possible is shed. `basis` is exact where the bounds agree to ten digits, proven
    where they hold for certain, and sampled where they are a 99 % confidence interval; the same input gives the same
    sample. EPNS is in MW. LOLE_h and EENS (MWh) are sums over the hours of the curve, or over 8760 h without one.
    """
    from xlreli.studies.adequacy import assessed

    found = assessed(branches, units, loads, curve, model)[1]
    return table(_INDICES, [(name, *estimate, found.basis) for name, estimate in found.indices.items()])


@function(
    _ARGUMENTS,
    Example(
        _TWO_LINES,
        [
            _LOADS,
            ["A", 20.0, 0.05, 1.0, 438.0, 8760.0, 8760.0, 8760.0, "exact"],
            ["B", 80.0, 0.2305, 8.18, 2019.18, 71656.8, 71656.8, 71656.8, "exact"],
        ],
        "By hand. A loses its load only with the unit. B also loses 20 MW with one line, and 80 MW with both.",
    ),
    returns_table=True,
)
def GRID_LOADS(
    branches: Grid, units: Grid, loads: Grid, curve: Grid | None = None, model: Grid | None = None
) -> Result:
    """The indices of GRID_ADEQUACY for each bus that has a load.

    The least total is shed. Where that leaves a choice, the load with the lowest price or priority goes first, and
    equals lose equal shares, as far as the grid allows.
    """
    from xlreli.studies.adequacy import assessed

    case, found = assessed(branches, units, loads, curve, model)
    rows: Rows = [
        [
            name_for_cell(case.system.buses[bus]),
            *(load_mw, lolp.value, epns.value, lolp.value * found.hours),
            *epns.times(found.hours),
            found.basis,
        ]
        for bus, load_mw, lolp, epns in found.buses
    ]
    return table(_LOADS, rows)


@function(
    _ARGUMENTS,
    Example(
        _TWO_LINES,
        [
            _OUTAGES,
            ["L1/L2", 0.18, 37843.2, 4.32 / 9.18, "L1/L2"],
            ["G", 0.0405, 35478.0, 4.05 / 9.18, ""],
            ["L1, L2", 0.01, 7095.6, 0.81 / 9.18, ""],
        ],
        "By hand. With one line out, 0.95 × 20 + 0.05 × 100 MW are shed, and with both, 0.95 × 80 + 0.05 × 100.",
    ),
    returns_table=True,
)
def GRID_OUTAGES(
    branches: Grid, units: Grid, loads: Grid, curve: Grid | None = None, model: Grid | None = None
) -> Result:
    """The outages with the largest shares of EENS, each with the branch whose rating then costs most.

    A row of branches holds every state in which just these are out, whatever the units do. A row of units holds the
    state in which just these are out, and every branch is in. L1/L2 is either of two like ones, and (none) the state
    with nothing out. After the 50 worst, the row (others) holds the rest, so the shares add up to 1.
    """
    from xlreli.studies.adequacy import assessed

    found = assessed(branches, units, loads, curve, model)[1]
    rows: Rows = [
        [each.name or "(none)", each.probability, each.epns * found.hours, each.share, each.bottleneck]
        for each in found.outages
    ]
    if found.other_epns:
        rows.append(["(others)", "", found.other_epns * found.hours, found.other_epns / found.epns.value, ""])
    return table(_OUTAGES, rows)
