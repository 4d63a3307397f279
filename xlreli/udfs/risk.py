"""The spread of a supply scheme's year."""

import math

from xlreli.formats.grid import Grid
from xlreli.udfs.catalogue import Example, Rows, Value, function, table
from xlreli.udfs.supply import _SCHEME, _analysis

_LINE: list[list[object]] = [
    ["name", "kind", "from", "to", "failure_rate", "repair_h", "load_mw"],
    ["Grid", "source", "G", None, None, None, None],
    ["L", "line", "G", "A", 2, 4, None],
    ["Town", "load", "A", None, None, None, 3],
]


@function(
    _SCHEME
    | {
        "limits": "The names SAIFI, SAIDI or ENS with a limit beside each, or three cells in that order. SAIDI is in "
        "hours, unless its name is written SAIDI, min."
    },
    Example(
        (_LINE, None, None, None, [["SAIFI", 3]]),
        [
            ["index", "mean", "p50", "p90", "p95", "p99", "limit", "chance"],
            ["SAIFI", 2, 2, 4, 5, 6, 3, 1 - 19 / 3 * math.exp(-2)],
            ["SAIDI", 8, 5.877623, 18.91364, 23.82769, 34.49027, None, None],
            ["ENS", 24, None, None, None, None, None, None],
        ],
        "SAIFI is a Poisson count with a mean of 2. SAIDI is from SciPy's gamma distributions, one for each count.",
        1e-5,
    ),
    returns_table=True,
)
def SUPPLY_RISK(
    scheme: Grid,
    order: Grid | None = None,
    repair_includes_switching: Grid | None = None,
    types: Grid | None = None,
    limits: Grid | None = None,
) -> Rows:
    """How bad a year can be: the mean and the percentiles of one year's SAIFI, SAIDI and ENS.

    Nine years in ten stay at or below `p90`. With `limits`, two more columns give each `limit` and the `chance` that a
    year exceeds it. Outages come at random, and one fault takes all its customers together. Switching times are fixed;
    repair and planned work take exponential times. The distribution is computed, not sampled, to about four digits.
    """
    from xlreli.supply.planning.risk import PERCENTILES, yearly_spread
    from xlreli.tables.readers.limits import INDICES, check_limits, read_limits

    given = None if limits is None else read_limits(limits)
    analysis = _analysis(scheme, order, repair_includes_switching, types)
    header = ["index", "mean", *(f"p{percentile}" for percentile in PERCENTILES)]
    if given is not None:
        check_limits(given, analysis.indices)
        given.reading.raise_warnings()
        header += ["limit", "chance"]
    spread, rows = yearly_spread(analysis), []
    for index in INDICES:
        row: list[Value] = [index]
        if year := spread.get(index):
            row += [analysis.indices[index], *(year.percentile(percentile / 100) for percentile in PERCENTILES)]
            if given is not None and index in given.figures:
                row += [given.figures[index], year.chance_over(given.figures[index])]
        rows.append(row + [""] * (len(header) - len(row)))
    return table(header, rows)
