"""What the add-in's VBA calls, through xlwings.

Each entry takes the language first. It replies with one flat row of at least two values, the one shape that xlwings
and COM hand over unchanged.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import xlwings

from xlreli.errors import InputError, LimitError
from xlreli.formats.grid import CellError, Grid, Origin
from xlreli.hosts.excel import environment  # noqa: F401  # for add-ins whose command does not import it
from xlreli.hosts.prefixes import function_of, unprefixed
from xlreli.hosts.results import BAD_INPUT, PAST_LIMIT, Shown, failure, rectangle
from xlreli.i18n import _, language
from xlreli.udfs import catalogue
from xlreli.xlsx.formulas import TOKEN

_ERROR_NUMBERS = {BAD_INPUT: 2015, PAST_LIMIT: 2036}  # for CVErr
_LONGEST_TEXT = 32_767
LONGEST_IN_TABLE = 255
# COM gives an error cell as 0x800A0000 plus its number; xlwings turns only the seven oldest into text.
_COM_ERRORS = range(-2146826288, -2146826188)
_NEWER_ERRORS = {-2146826243: "#SPILL!", -2146826238: "#CALC!"}

Rows = list[list[Any]]


def _entry(body: Callable[..., list[object]]) -> Any:
    def udf(*values):  # type: ignore[no-untyped-def]  # xlwings would take annotations for converters
        with language(_text(values[0]) or "en"):
            return body(*values[1:])

    # Without these options a row and a column look alike, and an error cell looks blank.
    return xlwings.func(xlwings.arg("values", ndim=2, err_to_str=True)(udf))


def _text(rows: Rows) -> str:
    return rows[0][0] or ""


def _grid(place: Rows, rows: Rows) -> Grid:
    def value(cell: object) -> object:
        if type(cell) is int and cell in _COM_ERRORS:
            return CellError(_NEWER_ERRORS.get(cell, "#VALUE!"))
        return cell

    return Grid([list(map(value, row)) for row in rows], Origin.from_address(_text(place)))


def _shortened(value: Shown, function: str) -> Shown:
    """One longer text would turn the whole table into #VALUE!. Excel counts in UTF-16."""
    if not isinstance(value, str) or len(coded := value.encode("utf-16-le", "replace")) <= 2 * LONGEST_IN_TABLE:
        return value
    mark = _("… [cut short; whole in: xlreli eval {function}]", function=function)
    return coded[: 2 * (LONGEST_IN_TABLE - len(mark))].decode("utf-16-le", "ignore") + mark


def _cell(value: Shown) -> object:
    """Every number is a float, which leaves whole numbers free to stand for errors."""
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        raise LimitError("the text is longer than the {most} characters that a cell holds", most=_LONGEST_TEXT)
    return _ERROR_NUMBERS[value] if isinstance(value, CellError) else value


@_entry
def calculate(name: Rows, *given: Rows) -> list[object]:
    """`given` is an address and the values for each argument. The reply is read by Unpacked in XlreliCalls.bas."""
    try:
        entry = catalogue.CATALOGUE.get(_text(name))
        if entry is None:
            raise InputError("the add-in is of another version than xlreli; run xlreli addin install again")
        rows = rectangle(entry(*map(_grid, given[::2], given[1::2])))
        if len(rows) * len(rows[0]) > 1:
            rows = [[_shortened(value, entry.name) for value in row] for row in rows]
        return [0, len(rows[0]), *(_cell(value) for row in rows for value in row)]
    except Exception as error:
        code, reason = failure(error)
        return [_ERROR_NUMBERS[code], reason[:_LONGEST_TEXT]]


@_entry
def converse(button: Rows, workbook: Rows, place: Rows, values: Rows, *given: Rows) -> list[object]:
    """`given` is an address, if any, and the value of each answer. Converse in XlreliButtons.bas reads the reply."""
    pairs = zip(given[::2], given[1::2], strict=True)
    answers = [_grid(*pair) if _text(pair[0]) else _text(pair[1]) for pair in pairs]
    return _pressed(button, workbook, place, values, answers)


@_entry
def press(button: Rows, workbook: Rows, place: Rows, values: Rows, *answers: Rows) -> list[object]:
    """For earlier add-ins. They cannot ask for a range, so they ask for a file with the table."""
    kind, *rest = _pressed(button, workbook, place, values, list(map(_text, answers)))
    return ["file" if kind == "range" else kind, *rest]


def _pressed(button: Rows, workbook: Rows, place: Rows, values: Rows, answers: Sequence[str | Grid]) -> list[object]:
    from xlreli.hosts import buttons
    from xlreli.hosts.dialogue import Prompt

    selection = _grid(place, values) if _text(place) else None
    path = Path(_text(workbook)) if _text(workbook) else None
    try:
        reply = buttons.press(_text(button), selection, path, answers)
    except Exception as error:
        return ["say", failure(error)[1], ""]
    if isinstance(reply, Prompt):
        return list(reply)
    if reply.open is None:
        return ["say", reply.message, ""]
    action = "browse" if reply.open.is_dir() else "recalculate" if reply.recalculate else "open"
    return [action, reply.message, str(reply.open.resolve())]


@_entry
def repair(formulas: Rows) -> list[object]:
    """After a leading 0, each formula as it is to be entered, or "" for one that calls nothing of ours."""
    return [0, *(_repaired(formula or "") for formula in formulas[0])]


def _repaired(formula: str) -> str:
    ours = {*catalogue.CATALOGUE, "REL_WHY"}
    return "" if ours.isdisjoint(map(function_of, TOKEN.finditer(formula))) else unprefixed(formula, ours)
