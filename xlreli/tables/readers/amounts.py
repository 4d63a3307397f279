"""Costs, budgets and limits. People type these with a mark for thousands, and often with no decimal to tell it by."""

import re

from xlreli.errors import InputError
from xlreli.formats.grid import Cell
from xlreli.tables import values

# A decimal such as 1.125 is too common to refuse; one with a needless last 0 is not.
_TWO_WAYS = re.compile(r"([1-9]\d{0,2})(,\d{3}|\.\d\d0)")


def amount(cell: Cell, what: str) -> float:
    """A number of 0 or more. The text 9,000 is refused, since it would be read as 9."""
    if isinstance(cell.value, str) and (found := _TWO_WAYS.fullmatch(values.tidy(cell.value))):
        raise InputError(
            "{value} could be thousands or a decimal; type {whole} or {decimal}",
            place=cell.place,
            value=values.shown(cell.value),
            whole=found[1] + found[2][1:],
            decimal=found[0] + "0",
        )
    return values.non_negative(cell, what)
