"""Joint state models of elements, and intervals for any Markov model."""

from xlreli.errors import InputError
from xlreli.formats.grid import Grid
from xlreli.tables import values
from xlreli.udfs.catalogue import Example, Result, Rows, function, table

_EPS = "How far each figure may be off, as a fraction: 0.1 for ±10 %. Low and high columns overrule it."


@function(
    {
        "elements": "A table with the headings name, failure_rate, switch_h, repair_h, maintenance_rate and "
        "maintenance_h. Rates are per year, and times in hours.",
        "eps": _EPS,
    },
    Example(
        ([["name", "failure_rate", "switch_h", "repair_h"], ["line", 2, 10, 110]],),
        [
            ["state", "probability", "frequency"],
            ["N", 4380 / 4500, 8760 / 4500],
            ["S", 10 / 4500, 8760 / 4500],
            ["R", 110 / 4500, 8760 / 4500],
        ],
        "By hand: a cycle lasts 4380 h in N, 10 h in S and 110 h in R.",
    ),
    returns_table=True,
)
def ELEMENT_STATES(elements: Grid, eps: Grid | None = None) -> Result:
    """The probability and yearly frequency of each joint state of a few elements.

    A state has a letter for each element: Normal, Switching, Repair or Maintenance. With eps, or with columns such as
    failure_rate_low and failure_rate_high, each result has a low and a high value. For several elements these are not
    proven bounds; MARKOV_INTERVAL takes the same table and says what they rest on.
    """
    import numpy as np

    from xlreli.markov.intervals import intervals
    from xlreli.markov.steady import steady
    from xlreli.tables.ranges import read_eps
    from xlreli.tables.readers.elements import read_elements

    spread, read = read_eps(eps), read_elements(elements)
    read.reading.raise_warnings()
    family = read.family(spread)
    if read.has_ends or spread is not None:
        found = intervals(family)
        header = ["probability_low", "probability_high", "frequency_low", "frequency_high"]
        numbers = np.column_stack((found.probability, found.frequency))
    else:
        chain = family.chain
        probability = steady(chain)
        header = ["probability", "frequency"]
        numbers = np.column_stack((probability, probability * np.bincount(chain.sources, chain.rates, len(chain))))
    rows = zip(family.states, numbers.tolist(), strict=True)
    return table(["state", *header], [[state, *row] for state, row in rows])


@function(
    {
        "model": "A table with the headings from, to and rate (or low and high), a square matrix of rates, or a table "
        "of elements.",
        "eps": _EPS,
        "failed": "The failed states, for the system's indices. For elements, the default is the states with none "
        "normal.",
    },
    Example(
        ([["from", "to", "low", "high"], ["up", "down", 1, 3], ["down", "up", 97, 99]],),
        [
            ["quantity", "state", "low", "high", "basis"],
            ["probability", "up", 0.97, 0.99, "proven"],
            ["probability", "down", 0.01, 0.03, "proven"],
            ["frequency", "up", 97 / 98, 297 / 102, "proven"],
            ["frequency", "down", 97 / 98, 297 / 102, "proven"],
        ],
        "By hand: λ/(λ + μ) and λμ/(λ + μ) at the ends of the ranges.",
    ),
    returns_table=True,
)
def MARKOV_INTERVAL(model: Grid, eps: Grid | None = None, failed: Grid | None = None) -> Result:
    """The lowest and highest long-run results of a Markov model whose rates are known only within ranges.

    The system's indices follow the states, with an empty state; their times are in the unit of the rates. The basis is
    proven (true bounds), corners (all corners of the ranges, with no proof that the extremes lie there) or search (only
    the most promising corners). Rows that share a name, in a column headed name, vary together.
    """
    from xlreli.markov.elements import all_out
    from xlreli.markov.intervals import intervals
    from xlreli.tables.ranges import read_eps
    from xlreli.tables.readers.elements import is_of_elements, read_elements
    from xlreli.tables.readers.family import read_transitions
    from xlreli.tables.readers.markov import read_states

    spread, is_elements = read_eps(eps), is_of_elements(model)
    read = read_elements(model) if is_elements else read_transitions(model)
    if not read.has_ends and spread is None:
        raise InputError(
            "the model has no ranges; give eps, such as 0.1 for ±10 %, or add low and high columns", place=model.place
        )
    family = read.family(spread)
    read.reading.raise_warnings()
    default = all_out(family) if is_elements else []
    found = intervals(family, default if failed is None else read_states(failed, family.chain, "failed"))
    rows: Rows = [
        [quantity, values.name_for_cell(state), *ends, found.basis]
        for quantity, bounds in (("probability", found.probability), ("frequency", found.frequency))
        for state, ends in zip(family.states, bounds.tolist(), strict=True)
    ]
    rows += [[name, "", *ends, found.basis] for name, ends in found.indices.items()]
    return table(["quantity", "state", "low", "high", "basis"], rows)
