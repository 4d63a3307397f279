"""Work on tables is remembered by their content and their address, so a column of formulas reads its table once.

The address is in the key because errors and formulas name cells. Refusals and warnings are remembered with the rest.
"""

import functools
import hashlib
import io
import pickle
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar

from xlreli.common.memory import recall
from xlreli.errors import XlreliError, messages_of
from xlreli.formats.grid import Grid
from xlreli.i18n import current_language
from xlreli.tables.reading import Reading, warnings_held

_BYTES_PER_ROW, _BYTES_PER_CELL = 200, 300  # of a table that was read, with all that is made from it
_BYTES_PER_FAULT = 1_000

Given = ParamSpec("Given")
Made = TypeVar("Made")


class _Outcome(NamedTuple):
    value: Any
    error: XlreliError | None
    warned: list[Reading]


def table_bytes(*grids: Grid | None) -> int:
    rows = [row for grid in grids if grid is not None for row in grid.rows]
    return sum(_BYTES_PER_ROW + _BYTES_PER_CELL * (len(row) - row.count(None)) for row in rows)


def remembered(size: Callable[..., int]) -> Callable[[Callable[Given, Made]], Callable[Given, Made]]:
    """For a function of Grids whose result nobody changes. `size(result, *grids)` estimates the bytes to be held."""

    def wrap(work: Callable[..., Made]) -> Callable[..., Made]:
        @functools.wraps(work)
        def call(*grids: Grid | None) -> Made:
            if (digest := _digest(grids)) is None:
                return work(*grids)
            outcome = recall(
                (work, digest, current_language()),
                lambda: _outcome(work, grids),
                lambda made: (
                    (_BYTES_PER_FAULT * len(messages_of(made.error)) if made.error else size(made.value, *grids))
                    + (table_bytes(*grids) if made.warned else 0)
                ),
            )
            for reading in outcome.warned:
                reading.raise_warnings()
            if outcome.error is not None:
                raise outcome.error.again()
            return outcome.value

        return call

    return wrap


def _digest(grids: tuple[Grid | None, ...]) -> bytes | None:
    """Unlike ==, a pickle tells 1 from TRUE and "1". None for a value that it cannot write. It is never read back."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.fast = True  # equal texts give equal bytes, whether or not they are one object
    try:
        pickler.dump([grid and grid.identity() for grid in grids])
    except (pickle.PicklingError, TypeError, AttributeError, ValueError, RecursionError):
        return None
    return hashlib.blake2b(stream.getvalue(), digest_size=32).digest()


def _outcome(work: Callable[..., object], grids: tuple[Grid | None, ...]) -> _Outcome:
    """The work gets copies, since what it keeps must not change when a program edits its own lists."""
    copies = [grid and grid.copy() for grid in grids]
    with warnings_held() as warned:
        try:
            return _Outcome(work(*copies), None, warned)
        except XlreliError as error:
            return _Outcome(None, error.again(), warned)
