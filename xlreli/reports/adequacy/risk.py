"""The load against the capacity, and how the risk of generation alone moves with time and with the peak."""

import numpy as np

from xlreli.adequacy.indices import HOURS_PER_DAY, hourly_risk, indices
from xlreli.adequacy.model import Floats, Load
from xlreli.i18n import _
from xlreli.reports.adequacy.frame import POWER, Frame
from xlreli.sheets import styles
from xlreli.sheets.charts import bar_chart, column_chart, curves_chart
from xlreli.sheets.sheet import Sheet, Styled

_WEEK = 7 * HOURS_PER_DAY
_DURATION_POINTS = 150
_PEAK_SHARES = [percent / 100 for percent in range(80, 121, 2)]
_FIRM = 0.99


def draw_load_and_capacity(frame: Frame, load: Load, summary: Sheet) -> None:
    table = frame.table
    levels = {
        _("Installed capacity"): table.installed_mw,
        _("Mean available capacity"): float(table.available_mw @ table.probability),
        _("Available 99 % of the time"): float(table.available_mw[table.cumulative.searchsorted(1 - _FIRM + 1e-12)]),
    }
    loads = {_("System load"): load.mw}
    if load.renewable_mw is not None:
        loads[_("Load less wind and solar")] = load.net_mw
    number_format = "#,##0" if table.installed_mw >= 20 else styles.GENERAL
    if len(load.mw) > 1:
        _draw_duration_curve(frame, summary, loads, levels, number_format)
    else:  # its duration curve would be one more level line
        levels |= {name: float(mw[0]) for name, mw in loads.items()}
        summary.heading(_("The load against capacity, MW"))
        first = summary.spot().moved(down=1)
        bar_chart(summary, first, first.moved(right=1), len(levels), number_format)
        summary.facts((name, level, "#,##0.0") for name, level in levels.items())
    if frame.is_live:
        summary.note(_("The chart shows the data as they were when the report was made."))


def _draw_duration_curve(
    frame: Frame, summary: Sheet, loads: dict[str, Floats], levels: dict[str, float], number_format: str
) -> None:
    count = len(next(iter(loads.values())))
    # Closer together near the peak, where the risk lies.
    ranks = np.unique(np.round((count - 1) * np.linspace(0, 1, _DURATION_POINTS) ** 2).astype(int))
    curves = {name: np.sort(mw)[::-1][ranks].tolist() for name, mw in loads.items()}
    curves |= {name: [level] * len(ranks) for name, level in levels.items()}
    across = _("Hours with at least this load")
    sheet = frame.fixed_sheet(_("Load duration"), _("The load duration curve"), _("Loads and capacities are in MW."))
    sheet.gap()
    columns = [(across, "#,##0"), *((name, "#,##0.0") for name in curves)]
    first = sheet.table(columns, zip((ranks + 1).tolist(), *curves.values(), strict=True), freeze=True)
    summary.heading(_("The load duration curve against capacity, MW"))
    spots = {name: first.moved(right=column) for column, name in enumerate(curves, 1)}
    curves_chart(summary, first, spots, len(ranks), number_format, across, span=(0, count))


def write_risk_in_time(frame: Frame, load: Load) -> None:
    """By weeks, or by days or hours if the load is short."""
    count = len(load.mw)
    periods = ((_WEEK, _("Week"), _("LOLE by week, h")), (HOURS_PER_DAY, _("Day"), _("LOLE by day, h")))
    length, period, title = next((each for each in periods if count > 2 * each[0]), (1, _("Hour"), _("LOLP by hour")))
    starts = np.arange(0, count, length)
    hours, energy = (np.add.reduceat(each, starts) for each in hourly_risk(frame.table, load))
    explanation = _("Time is counted from the first hour of the load. No unit is taken out for maintenance.")
    sheet = frame.fixed_sheet(_("Risk in time"), _("When the risk lies"), explanation)
    frame.note_generation_alone(sheet)
    sheet.heading(title)
    first = sheet.under_chart(has_gap=False)
    column_chart(sheet, first, first.moved(right=2), len(starts), styles.GENERAL, period)
    columns = [(period, styles.GENERAL), (_peak_label(load), "#,##0.0"), ("LOLE_h", styles.AMOUNT)]
    columns += [(_("EENS, MWh"), styles.AMOUNT), (_("Share of LOLE"), "0.0%")]
    shares = hours / hours.sum() if hours.any() else hours
    figures = np.column_stack([np.maximum.reduceat(load.net_mw, starts), hours, energy, shares]).tolist()
    sheet.table(columns, ([number, *row] for number, row in enumerate(figures, 1)))


def write_risk_and_peak(frame: Frame, load: Load) -> None:
    found = {share: indices(frame.table, load._replace(mw=share * load.mw)) for share in _PEAK_SHARES}
    explanation = _("The load of every hour is scaled alike. The units, and any wind and solar, stay as they are.")
    sheet = frame.fixed_sheet(_("Risk and peak"), _("The risk against the peak load"), explanation)
    frame.note_generation_alone(sheet)
    peak, label = float(load.mw.max()), _("Peak load, MW")
    at_risk = sum(each.lole_h > 1e-12 for each in found.values())  # the last rows; a logarithm cannot show the others
    if at_risk > 1 and peak:
        sheet.heading(_("LOLE against the peak load, h"))
        first = sheet.under_chart(has_gap=False).moved(down=len(found) - at_risk)
        curves = {"LOLE_h": first.moved(right=2)}
        curves_chart(sheet, first.moved(right=1), curves, at_risk, styles.GENERAL, label, _around(peak), True)
    else:
        sheet.gap()
    columns = [(_("Share of today's load"), "0%"), (label, POWER), ("LOLE_h", styles.AMOUNT), ("LOLE_d", styles.AMOUNT)]
    rows = (
        [
            Styled(value, look=styles.ANSWER if share == 1 else None)
            for value in (share, share * peak, each.lole_h, each.lole_d, each.eens)
        ]
        for share, each in found.items()
    )
    sheet.table([*columns, (_("EENS, MWh"), styles.AMOUNT)], rows)


def _peak_label(load: Load) -> str:
    return _("Peak load, MW") if load.renewable_mw is None else _("Peak less wind and solar, MW")


def _around(peak: float) -> tuple[float, float]:
    """Round ends for the axis, which by itself might start at 0."""
    step = 10.0 ** np.floor(np.log10(peak / 5))
    return float(step * np.floor(_PEAK_SHARES[0] * peak / step)), float(step * np.ceil(_PEAK_SHARES[-1] * peak / step))
