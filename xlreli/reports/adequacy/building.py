"""The capacity table of a small fleet, built one unit at a time in formulas.

Its rows are all the outages that any probabilities would allow, so that a q of 0 can be changed too.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from xlreli.adequacy.capacity import capacity_table
from xlreli.adequacy.model import Generator
from xlreli.i18n import _
from xlreli.reports.adequacy.frame import POWER, Frame
from xlreli.reports.adequacy.inputs import LiveUnit
from xlreli.sheets import styles
from xlreli.sheets.amounts import ONE, ZERO, Amount, total
from xlreli.sheets.sheet import Sheet, Styled

MAX_LIVE_UNITS, MAX_LIVE_LEVELS = 16, 120
_APART = 1e-7  # MW between two outages that count as different rows

Column = dict[int, Amount]  # by the row of an outage; one that cannot occur yet has no entry


class Built(NamedTuple):
    outages: list[float]  # ascending
    probability: Column
    rise: Column | None  # as in adequacy/convolution.py
    rises: str = ""  # their range


def possible_outages(units: Sequence[Generator]) -> list[float]:
    """Empty if they are too many for formulas."""
    if len(units) > MAX_LIVE_UNITS or sum(unit.alike for unit in units) > MAX_LIVE_UNITS:
        return []
    table = capacity_table([unit._replace(q=0.25, derated_q=0.25 * bool(unit.derated_q)) for unit in units])
    outages: list[float] = table.outage_mw[::-1].tolist()
    is_clear = all(higher - lower > 10 * _APART for lower, higher in pairwise(outages))
    return outages if 1 < len(outages) <= MAX_LIVE_LEVELS and is_clear else []


def build(frame: Frame, listed: Sequence[LiveUnit]) -> Built:
    outages = possible_outages(frame.units)
    units = [live for live in listed for _copy in range(live.unit.alike) if live.unit.capacity_mw]
    sheet = frame.book.sheet(_("Unit by unit"), _("The capacity table, unit by unit"))
    sheet.text(
        _(
            "Each column adds one unit to those on its left. With a unit of c MW that is out with the probability q, "
            "an outage of x MW has the probability (1 − q)·P(x) + q·P(x − c), where P is the column before. A derated "
            "state adds a third term. The last column is the capacity table."
        )
    )
    facts: dict[str, list[Amount | None]] = {
        _("Capacity, MW"): [Amount(live.unit.capacity_mw) for live in units],
        "q": [live.q for live in units],
    }
    if any(live.derated_q for live in units):
        facts["derated_q"] = [live.derated_q for live in units]
    _capacity, out, *derated = _write_head(sheet, units, facts, outages)
    columns: list[Column] = [{0: ONE}]
    moves = []
    for index, (unit, *_cells) in enumerate(units):
        lost = [(unit.capacity_mw, out[index])]
        if unit.derated_q:
            lost.append((unit.capacity_mw - unit.derated_mw, derated[0][index]))
        full = ONE
        for _mw, chance in lost:
            full -= chance
        moves.append([(0.0, full), *lost])
        columns.append(_write_column(sheet, index, _added(outages, (columns[-1], moves[-1]))))
    sheet.row += len(outages)
    if frame.load is None or not frame.table.has_frequency:
        return Built(outages, columns[-1], None)
    return Built(outages, columns[-1], *_write_rises(frame, units, outages, columns, moves))


def _write_rises(
    frame: Frame,
    units: Sequence[LiveUnit],
    outages: list[float],
    chances: Sequence[Column],
    moves: Sequence[list[tuple[float, Amount]]],
) -> tuple[Column, str]:
    sheet = frame.book.sheet(_("Frequency"), _("How often each outage is left"))
    sheet.text(
        _(
            "R(x) is how often per hour an outage of x MW is left by a repair, less how often by a failure. A unit "
            "that fails f = (1 − q)/mttf_h times an hour turns it into (1 − q)·R(x) + q·R(x − c) + "
            "f·(P(x − c) − P(x)). The sum of R over the outages that lose a load is how often a failure starts a "
            "shortage."
        )
    )

    def failures(live: LiveUnit) -> Amount:
        q, unit = live.q.text, live.unit
        value = (1 - unit.q) / unit.mttf_h if unit.q and unit.mttf_h else 0.0
        return Amount(value, f"IF(OR({q}=0,{q}=1),0,{f'(1-{q})/{live.mttf}' if live.mttf else 'NA()'})")

    (rates,) = _write_head(sheet, units, {"f": [failures(live) for live in units]}, outages)
    column: Column = {}
    for index, live in enumerate(units):
        flows = [(live.unit.capacity_mw, rates[index]), (0.0, Amount(-rates[index].value, f"(-{rates[index].text})"))]
        terms = _added(outages, (column, moves[index]), (chances[index], flows))
        column = _write_column(sheet, index, terms, styles.SIGNED)
    area = sheet.spot(len(units) + 1).area(len(outages), 1, "")
    sheet.row += len(outages)
    return column, area


def _write_head(
    sheet: Sheet, units: Sequence[LiveUnit], facts: Mapping[str, Sequence[Amount | None]], outages: Sequence[float]
) -> list[list[Amount]]:
    """Leaves the sheet at the row of the first outage. Gives the facts by their new cells."""
    sheet.gap()
    formats = [POWER, *[styles.TYPED] * len(units)]
    sheet.header([_("Unit added"), *(live.unit.name for live in units)], formats, freeze=True)
    sheet.worksheet.freeze_panes = f"B{sheet.row}"
    placed = []
    for label, amounts in facts.items():
        first = sheet.line([Styled(label, look=styles.LABEL), *(each and each.cell() for each in amounts)], formats)
        placed.append([(each or ZERO).at(first.moved(right=column)) for column, each in enumerate(amounts, 1)])
    sheet.gap()
    sheet.header([_("Outage, MW"), *[None] * len(units)], formats)
    for row, outage in enumerate(outages, sheet.row):
        sheet.put(row, 1, outage, POWER, styles.LABEL)
    return placed


def _added(outages: Sequence[float], *parts: tuple[Column, Sequence[tuple[float, Amount]]]) -> Column:
    """Each part is a column, and the MW by which its outages grow, each with a factor."""
    terms: dict[int, list[Amount]] = {}
    for column, moves in parts:
        for lost, factor in moves:
            for row, amount in column.items():
                target = next(index for index, outage in enumerate(outages) if outage > outages[row] + lost - _APART)
                terms.setdefault(target, []).append(factor * amount)
    return {row: total(terms[row]) for row in sorted(terms)}


def _write_column(sheet: Sheet, index: int, column: Column, number_format: str = styles.SMALL) -> Column:
    return {
        row: amount.at(sheet.put(sheet.row + row, index + 2, amount.cell(), number_format))
        for row, amount in column.items()
    }
