"""The sheets of all the best plans, of each option by itself, and of each load before and after."""

import math
from typing import Any

from xlreli.i18n import _
from xlreli.reports.planning.frame import FIGURE, YEARS, Column, Frame, change, changes_column, spelt
from xlreli.reports.supply.frame import COUNT
from xlreli.sheets import styles
from xlreli.sheets.sheet import Sheet, Spot, Styled
from xlreli.supply.analysis import Analysis, summed
from xlreli.supply.planning.model import Plan
from xlreli.tables.values import name_for_cell

_MOST_NAMES = 30  # in one cell
_MOST_STEPS = 500  # of the curve


def basis_of(plan: Plan) -> str:
    return _("proven") if plan.proven else _("search")


def write_plans(frame: Frame) -> None:
    sheet = frame.book.sheet(_("Plans"), _("The best plan for every budget"))
    sheet.note(
        _(
            "Each plan beats all cheaper ones on {index}. For any budget, take the last plan that it pays for. The "
            "recommended one is green.",
            index=frame.index,
        )
    )
    if math.isfinite(budget := frame.answer.budget):
        sheet.note(
            _("The list ends at the budget, {budget}. To see dearer plans, give a larger one.", budget=spelt(budget))
        )
    columns = [Column(_("Spending"), frame.money), *map(frame.column, frame.known)]
    columns += [Column(_("Payback, years"), YEARS)] * frame.has_prices
    columns += [Column(_("Basis"), styles.GENERAL), Column(_("Options bought"), styles.GENERAL)]
    sheet.gap()
    sheet.table(columns, [], freeze=True)
    for plan in frame.answer.plans:
        row: list[Any] = [plan.cost, *(plan.indices[index] for index in frame.known)]
        row += [frame.payback_years(plan)] * frame.has_prices
        row += [basis_of(plan), frame.names(plan, _MOST_NAMES) or _("nothing")]
        look = styles.ANSWER if plan is frame.chosen else styles.BODY
        sheet.line(row, [column.number_format for column in columns], look)
    if any(plan.options.bit_count() > _MOST_NAMES for plan in frame.answer.plans):
        sheet.note(_("Long lists are cut short. SUPPLY_UPGRADES gives them whole."))


def write_curve(frame: Frame, sheet: Sheet) -> tuple[Spot, int]:
    """The corners of a staircase, since money between two plans buys nothing. Gives the first, and their number."""
    plans = frame.answer.plans
    plans = [*plans[: -1 : math.ceil(len(plans) / _MOST_STEPS)], plans[-1]]
    points = [(0.0, plans[0].indices[frame.index])]
    for plan in plans[1:]:
        points += [(plan.cost, points[-1][1]), (plan.cost, plan.indices[frame.index])]
    sheet.heading(_("{index} against spending", index=frame.index))
    return sheet.table([Column(_("Spending"), frame.money), frame.column(frame.index)], points), len(points)


def write_options_alone(frame: Frame) -> None:
    sheet = frame.book.sheet(_("One by one"), _("Each option by itself"))
    sheet.note(
        _(
            "The most gain for the money comes first. Gains do not add up: one option may take over the work of "
            "another, or be of use only with it."
        )
    )
    index, before = frame.index, frame.nothing.indices[frame.index]
    columns = [Column(_("Option"), styles.GENERAL), Column(_("Spending"), frame.money), frame.column(index)]
    columns += [changes_column(), *[Column(_("Payback, years"), YEARS)] * frame.has_prices]

    def row(plan: Plan) -> list[Any]:
        name, value = Styled(name_for_cell(frame.names(plan, 1)), look=styles.LABEL), plan.indices[index]
        remark = _("recommended") if plan.options & frame.chosen.options else None
        if math.isinf(value):
            return [name, plan.cost, *[None] * (len(columns) - 2), remark or _("cannot be bought alone")]
        return [name, plan.cost, value, change(before, value), *[frame.payback_years(plan)] * frame.has_prices, remark]

    def worth(plan: Plan) -> float:
        return float(f"{(plan.indices[index] - before) / (plan.cost or 1e-100):.9g}")

    ranked = sorted(frame.answer.planner.alone(), key=worth)
    sheet.gap()
    sheet.table([*columns, Column(_("Remark"), styles.GENERAL)], map(row, ranked), freeze=True)


def _by_load(analysis: Analysis) -> list[tuple[float, float, float]]:
    return [(*summed(result.sustained), result.ens_mwh or 0.0) for result in analysis.loads.values()]


def write_loads(frame: Frame) -> None:
    sheet = frame.book.sheet(_("Loads"), _("Each load before and after"))
    sheet.note(_("SAIFI and SAIDI count only sustained interruptions. ENS counts them all."))
    figures = [_("Outages a year"), _("Hours a year"), *[_("ENS, MWh a year")] * ("ENS" in frame.known)]
    columns = [Column(_("Load"), styles.GENERAL), Column(_("Customers"), COUNT)]
    for figure in figures:
        columns += [Column(_("{what}: now", what=figure), FIGURE), Column(_("{what}: after", what=figure), FIGURE)]
    rows = []
    for load, before, after in zip(frame.before.loads, _by_load(frame.before), _by_load(frame.after), strict=True):
        name = Styled(name_for_cell(frame.given.scheme.elements[load].name), look=styles.LABEL)
        pairs = [value for pair in zip(before, after, strict=True) for value in pair][: 2 * len(figures)]
        rows.append([name, frame.before.customers(load), *pairs, change(before[1], after[1])])
    sheet.gap()
    sheet.table([*columns, Column(_("Change in hours"), styles.SIGNED_PERCENT)], rows, freeze=True)
