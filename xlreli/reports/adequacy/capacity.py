"""The sheet with the capacity table. In formulas, it also carries each level's part in the indices."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from xlreli.adequacy.capacity import CapacityTable
from xlreli.adequacy.indices import FORECAST_STEPS, HOURS_PER_DAY, hours_each, if_certain
from xlreli.adequacy.model import DECIMALS, Floats, Load
from xlreli.common.year import HOURS_PER_YEAR
from xlreli.i18n import _
from xlreli.reports.adequacy.building import build
from xlreli.reports.adequacy.frame import POWER, Frame
from xlreli.reports.adequacy.inputs import Inputs
from xlreli.sheets import styles
from xlreli.sheets.amounts import ZERO
from xlreli.sheets.charts import curves_chart
from xlreli.sheets.sheet import Formula, Sheet

MAX_ROWS = 150
LEAST_SHOWN = 1e-10  # of the cumulative probability, in a chart and in a table that is put into bands
_TIME = "[=0]0;#,##0.0##"


class Formulas(NamedTuple):
    """Those of the indices, which are empty in a report of fixed numbers."""

    lolp: str = ""
    lole_h: str = ""
    lole_d: str = ""
    eens: str = ""
    lolf: str = ""


def write_capacity_table(frame: Frame, inputs: Inputs) -> Formulas:
    sheet = frame.book.sheet(_("Capacity table"), _("The capacity outage table"))
    sheet.text(_("The cumulative probability is that of this outage or a larger one."))
    if frame.is_live:
        return _write_live(frame, sheet, inputs)
    _write_fixed(sheet, frame.table)
    return Formulas()


def _draw(sheet: Sheet, cumulative: Iterable[float]) -> None:
    """The table must follow at once."""
    drawn = sum(1 for chance in cumulative if chance >= LEAST_SHOWN)
    if drawn > 2:
        sheet.heading(_("The probability of an outage of at least this size"))
        first = sheet.under_chart()
        curves = {_("Cumulative probability"): first.moved(right=3)}
        curves_chart(sheet, first, curves, drawn, "0E+00", _("Outage, MW"), logarithmic=True)
    sheet.gap()


def _columns() -> list[tuple[str, str]]:
    chances = [(label, styles.SMALL) for label in (_("Probability"), _("Cumulative probability"))]
    return [(_("Outage, MW"), POWER), (_("Available, MW"), POWER), *chances]


def _write_fixed(sheet: Sheet, table: CapacityTable) -> None:
    outages, chances = table.outage_mw[::-1], table.probability[::-1]
    if len(outages) > MAX_ROWS:
        outages, chances = _in_bands(sheet, table)
    cumulative = np.minimum(chances[::-1].cumsum()[::-1], 1.0)
    _draw(sheet, cumulative)
    available = np.round(table.installed_mw - outages, DECIMALS)
    sheet.table(_columns(), np.column_stack([outages, available, chances, cumulative]).tolist())


def _in_bands(sheet: Sheet, table: CapacityTable) -> tuple[Floats, Floats]:
    """The least outage of each band, which is a round number, and the band's probability."""
    likely = table.outage_mw[table.cumulative >= LEAST_SHOWN]
    least = max(likely[0] - likely[-1], 1e-3) / (MAX_ROWS - 2)
    scale = 10.0 ** math.floor(math.log10(least))
    step = next(factor * scale for factor in (1, 2, 5, 10) if factor * scale >= least)
    starts = np.round(step * np.arange(likely[-1] // step, likely[0] // step + 1), DECIMALS)
    sheet.note(
        _(
            "The whole table has {count} rows, so here a row gathers the outages from its own up to the next, {step} "
            "MW higher. The indices come from the whole table.",
            count=len(table.probability),
            step=f"{step:g}",
        )
    )
    bands = np.maximum(starts.searchsorted(table.outage_mw, side="right") - 1, 0)
    return starts, np.bincount(bands, table.probability, len(starts)).astype(float)


def _write_live(frame: Frame, sheet: Sheet, inputs: Inputs) -> Formulas:
    built, load, columns = build(frame, inputs.units), frame.load, _columns()
    has_steps = load is not None and built.rise is not None and len(load.mw) > 1
    if load is not None:
        sheet.text(
            _(
                "The columns on the right say what would be lost if just this capacity were always available. Each "
                "index adds up such a column, times the probabilities."
            )
        )
        labels = [_("Hours short"), _("Days short"), _("Energy short, MWh"), *[_("Rises of load past it")] * has_steps]
        columns += [(label, _TIME) for label in labels]
    count = len(built.outages)
    chances = [built.probability.get(index, ZERO) for index in range(count)]
    cumulative = [sum(each.value for each in chances[index:]) for index in range(count)]
    _draw(sheet, cumulative)
    first, formats = sheet.table(columns, []), [number_format for _label, number_format in columns]
    for index, outage in enumerate(built.outages):
        row, available = sheet.row, round(frame.table.installed_mw - outage, DECIMALS)
        text = f"C{row}+D{row + 1}" if index < count - 1 else f"C{row}"
        cells = [outage, available, chances[index].cell(), Formula(text, cumulative[index])]
        lost = [] if load is None else _lost(load, inputs, available, row)
        sheet.line([*cells, *lost][: len(columns)], formats)
    if load is None:
        return Formulas()

    def area(column: int) -> str:
        return first._replace(column=column).area(count, 1, "")

    hours, days, energy, steps = (f"SUMPRODUCT({area(3)},{area(column)})" for column in range(5, 9))
    starts = f"SUMPRODUCT({built.rises},{area(5)})" + f"+{steps}" * has_steps if built.rises else ""
    return Formulas(f"{hours}/{hours_each(load) * len(load.mw):.0f}", hours, days, energy, starts)


def _lost(load: Load, inputs: Inputs, available_mw: float, row: int) -> list[Formula | float | None]:
    _lolp, hours, days, energy, starts = if_certain(available_mw, load)
    if not inputs.load:
        return [hours, days, energy, starts]
    if inputs.forecast is None:
        time = f"IF(ROUND({inputs.load},{DECIMALS})>B{row},{HOURS_PER_YEAR:g},0)"
        short = f"E{row}*({inputs.load}-B{row})"
    else:
        weights, loads = (inputs.forecast.moved(right=right).area(len(FORECAST_STEPS), 1, "") for right in (0, 1))
        lasting = f"{HOURS_PER_YEAR:g}*SUMPRODUCT({weights}*(ROUND({loads},{DECIMALS})>B{row})"
        time, short = f"{lasting})", f"{lasting}*({loads}-B{row}))"
    return [Formula(time, hours), Formula(f"E{row}/{HOURS_PER_DAY}", days), Formula(short, energy)]
