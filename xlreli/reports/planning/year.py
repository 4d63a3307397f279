"""The sheet of a year's spread, before and after the plan."""

from typing import Any

from xlreli.i18n import _
from xlreli.reports.planning.frame import FIGURE, Column, Frame
from xlreli.sheets import styles
from xlreli.sheets.charts import curves_chart
from xlreli.sheets.sheet import Sheet, Styled
from xlreli.supply.planning.risk import PERCENTILES, yearly_spread
from xlreli.supply.planning.risk_sum import YearlySum

_POINTS = 121
_CHANCE = "[=0]0%;[<0.001]0.0E+00;0.0%"


def write_year(frame: Frame, curves: Sheet) -> list[str]:
    """Gives a sentence for each limit."""
    sheet = frame.book.sheet(_("A bad year"), _("How bad a year can be"))
    sheet.note(
        _(
            "The indices are means over many years. Nine years in ten stay at or below p90. Outages come at random, "
            "and one fault takes all its customers together. Switching times are fixed; repair and planned work take "
            "exponential times."
        )
    )
    spreads = {_("now"): yearly_spread(frame.before)}
    if frame.chosen.options:
        spreads[_("with the plan")] = yearly_spread(frame.after)
    limits = frame.limits.figures if frame.limits else {}
    years = {index: {when: own[index] for when, own in spreads.items()} for index in spreads[_("now")]}
    columns = [Column(_("Index"), styles.GENERAL), Column(_("Scheme"), styles.GENERAL), Column(_("Mean"), FIGURE)]
    columns += [Column(f"p{percentile}", FIGURE) for percentile in PERCENTILES]
    columns += [Column(_("Limit"), FIGURE), Column(_("Chance of exceeding it"), _CHANCE)] if limits else []
    rows = []
    for index, own in years.items():
        for when, year in own.items():
            row: list[Any] = [Styled(frame.column(index).heading, look=styles.LABEL), when, year.mean]
            row += [year.percentile(percentile / 100) for percentile in PERCENTILES]
            row += [limits[index], year.chance_over(limits[index])] if index in limits else [None, None]
            rows.append(row[: len(columns)])
    sheet.gap()
    sheet.table(columns, rows)
    for index in dict.fromkeys([frame.index if frame.index in years else "ENS", *limits]):
        _write_chart(frame, sheet, curves, index, years[index])
    return [
        _(
            "The chance that a year's {index} exceeds {limit:.6g} is {chances}.",
            index=index,
            limit=limit,
            chances="; ".join(f"{year.chance_over(limit):.1%} {when}" for when, year in years[index].items()),
        )
        for index, limit in limits.items()
    ]


def _write_chart(frame: Frame, sheet: Sheet, curves: Sheet, index: str, years: dict[str, YearlySum]) -> None:
    widest = max(max(year.percentile(0.99), 2 * year.mean) for year in years.values())
    if not widest:
        return
    top = float(f"{1.1 * widest:.2g}")
    title, column = _("The chance that a year's {index} exceeds a value", index=index), frame.column(index)
    levels = (top * point / (_POINTS - 1) for point in range(_POINTS))
    curves.heading(title)
    first = curves.table(
        [column, *(Column(when, _CHANCE) for when in years)],
        ([level, *(year.chance_over(level) for year in years.values())] for level in levels),
    )
    sheet.heading(title)
    named = {when: first.moved(right=place) for place, when in enumerate(years, 1)}
    curves_chart(sheet, first, named, _POINTS, "0%", column.heading, (0, top))
