"""The sheet of inputs: the scheme's own table, with each figure in one cell."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xlreli.i18n import _
from xlreli.reports.supply.frame import Frame
from xlreli.sheets import styles
from xlreli.sheets.sheet import Sheet, Spot, Styled
from xlreli.supply.model import AT_A_NODE, MOMENTARY_MIN
from xlreli.tables.readers.scheme import CONVENTION, RATE_COLUMNS, THRESHOLD, SchemeInput
from xlreli.tables.readers.scheme_rows import FIGURE_COLUMNS
from xlreli.tables.values import name_for_cell

_NAMES = ("name", "kind", "type", "from", "to", "normally_open", "fuse_saving")
_ZERO_IF_BLANK = (*RATE_COLUMNS, "temporary_failure_rate")


class Written(NamedTuple):
    corners: tuple[Spot, Spot]
    cells: dict[tuple[int, str], Spot]  # if they are live: by element and column


def units_note() -> str:
    return _("Rates are per year, and per km where there is a length. Times are in hours.")


def write_inputs(frame: Frame) -> tuple[Spot, Spot]:
    """Gives the corners of the table."""
    sheet = frame.sheet(_("Inputs"), _("Inputs"), units_note())
    if frame.is_live:
        sheet.note(_("The results follow the yellow cells. After any other change, make the report again."))
    corners, frame.cells = write_scheme(sheet, frame.given, frame.is_live)
    return corners


def write_scheme(sheet: Sheet, given: SchemeInput, is_live: bool = False) -> Written:
    if given.types:
        sheet.note(_("An element takes the figures that it lacks from the row of its type."))
    types = [{"name": name, "kind": "type", **figures} for name, figures in given.types.items()]
    elements = [_own(given, index) for index in range(len(given.scheme.elements))]
    used = {"to"}.union(*types, *elements)
    columns = [column for column in (*_NAMES, *FIGURE_COLUMNS) if column in used]
    corner = write_settings(sheet, given)
    formats = [styles.GENERAL if column in _NAMES else _format(column, elements) for column in columns]
    sheet.header(columns, formats, freeze=True)
    sheet.worksheet.freeze_panes = f"B{sheet.row}"
    sheet.worksheet.print_title_cols = "A:A"
    starts = [sheet.line(_cells(row, columns, is_live), formats) for row in (*types, *elements)]
    cells, type_starts = {}, dict(zip(given.types, starts, strict=False))
    for index, (type_name, inherited) in enumerate(given.typed if is_live else ()):
        for place, column in enumerate(columns):
            start = type_starts[type_name] if column in inherited else starts[len(types) + index]
            cells[index, column] = start.moved(right=place)
    return Written((corner, starts[-1].moved(right=len(columns) - 1)), cells)


def write_settings(sheet: Sheet, given: SchemeInput) -> Spot:
    """They change the results, so they are read back with the table. Gives where it then begins."""
    sheet.gap()
    corner = sheet.spot()
    settings: list[tuple[str, Any, str]] = [(CONVENTION, True, styles.GENERAL)] * given.repair_includes_switching
    if given.scheme.momentary_min != MOMENTARY_MIN:
        settings.append((THRESHOLD, given.scheme.momentary_min, styles.GENERAL))
    if settings:
        sheet.facts(settings)
        sheet.gap()
    return corner


def _own(given: SchemeInput, index: int) -> dict[str, Any]:
    """What the element's row holds."""
    element, nodes = given.scheme.elements[index], given.scheme.nodes
    type_name, inherited = given.typed[index]
    end = "" if element.kind in AT_A_NODE else nodes[element.end]
    names = (
        element.name,
        element.kind,
        type_name,
        nodes[element.start],
        end,
        element.normally_open,
        element.fuse_saving,
    )
    row: dict[str, Any] = {column: name for column, name in zip(_NAMES, names, strict=True) if name}
    for column in FIGURE_COLUMNS:
        value = getattr(element, column)
        zero_is_blank = column in _ZERO_IF_BLANK and column not in given.types.get(type_name, ())
        is_needed = column == "switch_h" and element.fails  # beside a manual tie, a blank would not read back
        if column not in inherited and value is not None and (value or is_needed or not zero_is_blank):
            row[column] = value
    return row


def _format(column: str, rows: Sequence[Mapping[str, Any]]) -> str:
    return "0" if column == "customers" and not any(row.get(column, 0) % 1 for row in rows) else styles.TYPED


def _cells(row: Mapping[str, Any], columns: Sequence[str], is_live: bool) -> list[Any]:
    def cell(column: str, value: Any) -> Any:
        if isinstance(value, str):
            return name_for_cell(value)
        if isinstance(value, bool):
            return value
        follows = is_live and value and (column, value) != ("open_circuit_share", 1)  # at 1 there are no S states
        return Styled(value, look=styles.INPUT) if follows else value

    return [cell(column, row.get(column)) for column in columns]
