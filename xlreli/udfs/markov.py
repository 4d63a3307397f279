"""Markov models."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from xlreli.errors import Faults, InputError, LimitError
from xlreli.formats.grid import Grid, Origin
from xlreli.tables import values
from xlreli.tables.reading import warnings_held
from xlreli.tables.remembering import remembered, table_bytes
from xlreli.udfs.catalogue import Example, Result, Rows, function
from xlreli.udfs.formulas import read_style

if TYPE_CHECKING:
    import numpy as np

    from xlreli.markov.chain import Chain

_MODEL = "A table with the headings from, to and rate, or a square matrix of rates from row to column."


@function(
    {
        "model": _MODEL,
        "state": "A state, or several for their total. Leave it out to list all the states.",
        "t": "A time, or a range of times, in the unit of the rates. Leave it out for the long run.",
        "start": "The state at time 0, or two columns: state and probability. With t, the default is the first state.",
    },
    Example(
        ([["from", "to", "rate"], ["up", "down", 2], ["down", "up", 98]], "down"),
        0.02,
        "By hand: λ/(λ + μ) = 2/(2 + 98).",
    ),
    returns_table=True,
)
def MARKOV_P(model: Grid, state: Grid | None = None, t: Grid | None = None, start: Grid | None = None) -> Result:
    """The probability of a state of a Markov model, in the long run or at time t.

    With no state, the result is a list of states and their probabilities. A range of times gives a table with a row
    for each time and a column for each state; with a state, it gives one probability a time, in the shape of the range.
    Even the smallest probabilities keep their significant digits.
    """
    import numpy as np

    from xlreli.tables.readers.markov import read_states

    chain = _chain(model)
    chosen = None
    faults = Faults()
    with faults:
        chosen = None if state is None else read_states(state, chain, "state")
    with faults:
        times, found = _solution(model, t, start)
    faults.raise_any()

    shape = (1, 1) if t is None else (len(t.rows), max(map(len, t.rows)))
    if chosen is not None:
        totals = np.minimum(found[:, chosen].sum(axis=1), 1.0).tolist()
        if shape == (1, 1):
            return float(totals[0])
        by_cell = dict(zip(times, totals, strict=True))
        return [[by_cell.get((row, column), "") for column in range(shape[1])] for row in range(shape[0])]
    names = [values.name_for_cell(name) for name in chain.states]
    if shape == (1, 1):
        return [[name, probability] for name, probability in zip(names, found[0].tolist(), strict=True)]
    return [["t", *names], *([time, *row] for time, row in zip(times.values(), found.tolist(), strict=True))]


@function(
    {
        "model": _MODEL,
        "failed": "The state, or the states, in which the system has failed.",
        "start": "The state at time 0, or two columns: state and probability. The default is the first working state.",
    },
    Example(
        ([["from", "to", "rate"], ["up", "down", 2], ["down", "up", 98]], "down"),
        [
            ["probability", 0.02],
            ["frequency", 1.96],
            ["duration", 1 / 98],
            ["time_between_failures", 0.5],
            ["time_to_first_failure", 0.5],
            ["availability", 0.98],
        ],
        "By hand: λ/(λ + μ), λ·μ/(λ + μ), 1/μ, 1/λ, 1/λ and μ/(λ + μ).",
    ),
    returns_table=True,
)
def MARKOV_INDICES(model: Grid, failed: Grid, start: Grid | None = None) -> Rows:
    """The probability, frequency and mean duration of failure, the times between failures and to the first failure,
    and the availability.

    Times and the frequency are in the unit of the rates: with rates per year, multiply the duration by 8760 for hours.
    The time between failures is the mean time at work. A figure that does not exist is left empty.
    """
    from xlreli.markov.indices import indices
    from xlreli.tables.readers.markov import read_start

    chain = _chain(model)
    faults = Faults()
    with faults:
        chosen = _required_states(failed, chain)
    with faults:
        initial = None if start is None else read_start(start, chain)
    faults.raise_any()
    found = indices(chain, chosen, initial, model.place)
    return [[name, "" if figure is None else figure] for name, figure in found._asdict().items()]


@remembered(lambda solution, _model, t, _start: table_bytes(t) + solution[1].nbytes)
def _solution(model: Grid, t: Grid | None, start: Grid | None) -> tuple[dict[tuple[int, int], float], np.ndarray]:
    """The times by their cells, and a row of probabilities for each; with no time, one row for the long run."""
    import numpy as np

    from xlreli.markov.steady import steady
    from xlreli.markov.transient import transient
    from xlreli.tables.readers.markov import read_start, read_times

    with warnings_held():  # the caller has raised them
        chain = _chain(model)
    initial, times = None, {}
    faults = Faults()
    with faults:
        times = {} if t is None else read_times(t)
    with faults:
        initial = None if start is None else read_start(start, chain)
    faults.raise_any()
    if t is None:
        return times, steady(chain, initial, model.place)[None, :]
    initial = np.eye(1, len(chain))[0] if initial is None else initial
    return times, transient(chain, initial, np.array([*times.values()]))


@remembered(lambda chain, model: table_bytes(model) + 8 * len(chain) ** 2)
def _chain(model: Grid) -> Chain:
    from xlreli.tables.readers.markov import read_chain

    chain, reading = read_chain(model)
    reading.raise_warnings()
    return chain


def _required_states(grid: Grid, chain: Chain) -> list[int]:
    from xlreli.tables.readers.markov import read_states

    if grid.is_empty():
        values.name(grid.cell(0, 0), grid.label)  # which says that it is missing
    return read_states(grid, chain, grid.label)


@function(
    {
        "model": "A table with the headings from, to and rate, or a matrix. Rates may be names such as λ or 2*λ, or "
        "numbers with their names in a column headed name.",
        "state": "A state, or several for their total.",
        "style": '"text" (the default), "latex" or "excel". "excel;" is for a decimal comma.',
        "cells": 'For the Excel styles, as text: the top left cell of the model, such as "B2". Leave out for the '
        "cells of the model itself.",
    },
    Example(
        ([["from", "to", "rate"], ["up", "down", "λ"], ["down", "up", "μ"]], "down"),
        "λ/(λ + μ)",
        "The textbook unavailability of a repairable element.",
    ),
)
def MARKOV_FORMULA(model: Grid, state: Grid, style: Grid | None = None, cells: Grid | None = None) -> str:
    """The long-run probability of a state in closed form, as plain text, LaTeX or an Excel formula.

    An Excel formula refers to the cell of each rate, and equals MARKOV_P once those cells hold numbers. To use it, copy
    its text into a cell.
    """
    from xlreli.markov.chain import Chain
    from xlreli.symbolic.algebra import symbol
    from xlreli.symbolic.markov import steady_formula
    from xlreli.symbolic.printers import printed
    from xlreli.tables.readers.named_rates import read_named_model
    from xlreli.udfs.formula_inputs import reference_from

    states, transitions, _reading = read_named_model(model)
    chosen = _required_states(state, Chain.of(states, {}))
    printer, separator = read_style(style)
    corner = _corner(model, cells) if printer in ("excel", "macros") else None
    positions: dict[str, int] = {}
    rates: dict[tuple[int, int], dict[int | None, Fraction]] = {}
    for source, target, terms, cell in transitions:
        if corner:
            terms = {reference_from(corner, cell): Fraction(1)}
        for name, share in terms.items():
            key = positions.setdefault(name, len(positions)) if name else None
            rate = rates.setdefault((source, target), {})
            rate[key] = rate.get(key, 0) + share
    formula = steady_formula(states, rates, chosen, model.place)
    try:
        text = printed(formula, {symbol(key): name for name, key in positions.items()}, printer, separator)
    except LimitError:
        raise LimitError(
            "the formula is too long for a cell; merge states that behave alike, or use MARKOV_P"
        ) from None
    return "=" + text if corner else text


def _corner(model: Grid, cells: Grid | None) -> Origin:
    from xlreli.udfs.formula_inputs import cell_ranges, own_corner

    if cells is None and model.origin is not None:
        return own_corner(model.origin)
    ranges = [] if cells is None else cell_ranges(cells)
    if len(ranges) != 1 or (ranges[0].area.size > 1 and ranges[0].area.left == ranges[0].area.right):
        raise InputError(
            'an Excel formula needs the top left cell of the model; give it as text in cells, such as "A1"',
            place=model.place,
        )
    return Origin(ranges[0].sheet, ranges[0].area.top - 1, ranges[0].area.left - 1)
