"""The first sheet of a plan: the recommendation, what it changes, and what more or less money would buy."""

import math

from xlreli.common.masks import members
from xlreli.i18n import _
from xlreli.reports.notes import made_by, told, write_reading, write_warnings
from xlreli.reports.planning.frame import Column, Frame, change, changes_column, spelt
from xlreli.reports.supply.operation import symbols_key
from xlreli.reports.supply.summary import waiting_time
from xlreli.sheets import styles
from xlreli.sheets.charts import line_chart
from xlreli.sheets.one_line.diagram import one_line_pictures
from xlreli.sheets.sheet import Sheet, Spot, Styled
from xlreli.tables.reading import Reading
from xlreli.tables.values import name_for_cell, shown

_LEAD = styles.Look(size=12, bold=True, fill=styles.ANSWER.fill, wrap=True)
_LAST_COLUMN = 5  # one past the table of indices


def write_summary(frame: Frame, curve: tuple[Spot, int], chances: list[str]) -> list[str]:
    """Gives the lines for the terminal."""
    title = _("What to buy")
    sheet = frame.book.sheet(_("Summary"), f"{title}: {frame.name}" if frame.name else title)
    reading = Reading()
    for part in (frame.given, frame.answer.given, frame.limits):
        reading.extend(part.reading if part else Reading())
    lines = [_recommendation(frame), *_grounds(frame), *chances]
    sheet.text(lines[0], _LEAD)
    for line in lines[1:]:
        sheet.text(line)
    write_warnings(sheet, reading)
    _write_indices(frame, sheet)
    if frame.chosen.options:
        sheet.heading(_("{index} against spending", index=frame.index))
        first, count = curve
        line_chart(sheet, first, first.moved(right=1), count, styles.GENERAL, _("Spending"), frame.index)
        _write_purchases(frame, sheet)
    _write_diagram(frame, sheet)
    write_reading(sheet, reading)
    sheet.heading(_("Conventions"))
    sheet.text(_("Plans count single outages, as at order 1. For overlaps, analyse the upgraded scheme."))
    sheet.text(waiting_time(frame.given.repair_includes_switching))
    sheet.text(_("The values in this report are fixed. After a change, make the report again."), styles.WARNING)
    sheet.note(made_by())
    return [*lines, *told(reading)]


def _recommendation(frame: Frame) -> str:
    if not frame.chosen.options:
        return _("Buy nothing: no plan within the budget lowers {index}.", index=frame.index)
    before, after = (plan.indices[frame.index] for plan in (frame.nothing, frame.chosen))
    figures = [spelt(each) if frame.index == "COST" else f"{each:.4g}" for each in (before, after)]
    units = {"SAIFI": _("outages a year"), "SAIDI": _("hours a year"), "ENS": _("MWh a year"), "COST": _("a year")}
    return _(
        "For {cost}, buy {options}: {index} falls from {before} to {after} {unit}.",
        cost=spelt(frame.chosen.cost),
        options=frame.names(frame.chosen, 10),
        index=frame.index,
        before=figures[0],
        after=figures[1],
        unit=units[frame.index],
    )


def _grounds(frame: Frame) -> list[str]:
    plan, budget, lines = frame.chosen, frame.answer.budget, []
    if not plan.options:
        return [] if frame.answer.is_proven else [_found_by_search()]
    if math.isfinite(budget):
        lines.append(_("The budget is {budget}.", budget=spelt(budget)))
    elif plan is not frame.answer.plans[-1]:
        lines.append(
            _("No budget was given, so this is the plan beyond which money buys less than it does on average.")
        )
    is_proven = frame.answer.is_proven if math.isfinite(budget) else plan.proven
    lines.append(_("It is proven that no plan for this money does better.") if is_proven else _found_by_search())
    if frame.has_prices and (years := frame.payback_years(plan)) is not None:
        lines.append(
            _(
                "It saves {saving} a year in outages, so the payback is {years:.1f} years, with no interest or upkeep.",
                saving=spelt(frame.saving(plan)),
                years=years,
            )
        )
    elif frame.has_prices:
        lines.append(_("It saves nothing at the prices of the loads, so it never pays back."))
    return lines


def _found_by_search() -> str:
    return _("The plans were too many to try, so this is the best that a search found.")


def _write_indices(frame: Frame, sheet: Sheet) -> None:
    sheet.gap()
    columns = [(_("Index"), styles.GENERAL), (_("Now"), styles.SMALL), (_("With the plan"), styles.SMALL)]
    figures = {index: (frame.nothing.indices[index], frame.chosen.indices[index]) for index in frame.known}
    momentary = [analysis.per_customer(analysis.momentary) or 0.0 for analysis in (frame.before, frame.after)]
    if any(momentary):  # a recloser turns long interruptions into these
        figures["MAIFI"] = momentary[0], momentary[1]
    rows = []
    for index, (before, after) in figures.items():
        heading, number_format = frame.column(index)
        look = styles.ANSWER if index == frame.index else None
        cells = [Styled(before, number_format), Styled(after, number_format, look), change(before, after)]
        rows.append([Styled(heading, look=styles.LABEL), *cells])
    sheet.table([*columns, changes_column()], rows)


def _write_purchases(frame: Frame, sheet: Sheet) -> None:
    sheet.heading(_("Options bought"))
    columns = [Column(_("Option"), styles.GENERAL), Column(_("Spending"), frame.money)]
    formats = [column.number_format for column in columns]
    header = sheet.table(columns, []).moved(down=-1)
    sheet.span(header.moved(right=2), header._replace(column=_LAST_COLUMN), _("What changes"), styles.HEADER)
    sheet.widen(_LAST_COLUMN, 20)
    for option in members(frame.chosen.options):
        upgrade = frame.answer.given.upgrades[option]
        changes = (
            f"{name}: " + ", ".join(f"{key} {shown(cell.value)}" for key, cell in cells.items() if key != "name")
            for name, cells in upgrade.changes.items()
        )
        first = sheet.line([name_for_cell(upgrade.name), upgrade.cost], formats)
        sheet.span(first.moved(right=2), first._replace(column=_LAST_COLUMN), "; ".join(changes))
    sheet.line([_("Total"), frame.chosen.cost], formats, styles.LABEL)


def _write_diagram(frame: Frame, sheet: Sheet) -> None:
    """An element is marked if it is new or differs, but not if a new switch has only moved its end."""
    scheme = frame.upgraded.scheme
    old = {each.name: each._replace(start=0, end=0) for each in frame.given.scheme.elements}
    upgrades = (frame.answer.given.upgrades[option] for option in members(frame.chosen.options))
    moved = {name for each in upgrades for name, cells in each.changes.items() if cells.keys() & {"from", "to"}}
    marked = {
        place
        for place, each in enumerate(scheme.elements)
        if each.name in moved or old.get(each.name) != each._replace(start=0, end=0)
    }
    pictures = one_line_pictures(scheme, marked)
    sheet.heading(_("One-line diagram"))
    if not pictures:
        sheet.note(_("The scheme is too large to draw."))
    elif marked:
        note = _("This is the upgraded scheme. What the plan adds or changes is red.")
        sheet.note(f"{note} {symbols_key(scheme)}".strip())
    for picture in pictures:
        sheet.picture(picture)
