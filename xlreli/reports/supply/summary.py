"""The first sheet of a scheme: the answer, the diagram, and the conventions behind them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.i18n import _
from xlreli.reports.notes import live_values, made_by, told, write_reading, write_warnings
from xlreli.reports.supply.cuts import Members
from xlreli.reports.supply.frame import MAX_LIVE_ELEMENTS, MAX_LIVE_LOADS, MAX_LIVE_STATES, MONEY, Frame
from xlreli.reports.supply.operation import operating_rules, symbols_key, write_quality
from xlreli.reports.supply.states import overlaps_note
from xlreli.sheets import styles
from xlreli.sheets.one_line.diagram import one_line_pictures
from xlreli.sheets.sheet import Formula, Sheet, Styled

_MARKED_CUTS = 3


class Index(NamedTuple):
    label: str
    unit: str
    meaning: str
    number_format: str


class Answer(NamedTuple):
    cells: dict[str, Any]  # for another sheet that shows the same indices
    lines: list[str]


def described(saidi: float | None) -> dict[str, Index]:
    available = styles.probability_format((saidi or 0) / HOURS_PER_YEAR)
    return {
        "SAIFI": Index("SAIFI", _("outages a year"), _("How often the average customer loses supply."), styles.SMALL),
        "SAIDI": Index("SAIDI", _("hours a year"), _("How long the average customer is without it."), styles.SMALL),
        "CAIDI": Index("CAIDI", _("hours"), _("How long the average outage lasts."), styles.AMOUNT),
        "ASAI": Index("ASAI", _("of the time"), _("How much of the year a customer has supply."), available),
        "ENS": Index("ENS", _("MWh a year"), _("The energy that is not supplied."), styles.AMOUNT),
        "COST": Index(_("Cost"), _("a year"), _("That energy, at the prices of the loads."), MONEY),
    }


def write_summary(frame: Frame, indices: Mapping[str, Any], cuts: Sequence[Members]) -> Answer:
    sheet = frame.sheet(_("Summary"), _("Reliability of supply"))
    answer = _write_indices(frame, sheet, indices)
    sheet.gap()
    write_warnings(sheet, frame.given.reading)
    nothing = overlaps_note() if frame.overlaps_are_summed else _("No cut was found at this order.")
    findings = _write_worst(frame, sheet, cuts) if cuts else [nothing]
    if not cuts:
        sheet.text(findings[0])
    write_quality(frame, sheet)
    marked = {element for cut in cuts[:_MARKED_CUTS] for group in cut for element in group}
    pictures = one_line_pictures(frame.given.scheme, marked)
    sheet.heading(_("One-line diagram"))
    if not pictures:
        sheet.note(_("The scheme is too large to draw."))
    elif marked:
        worst = ", ".join(f"({frame.label(*cut)})" for cut in cuts[:_MARKED_CUTS])
        sheet.note(_("The elements of the worst cuts are marked: {cuts}.", cuts=worst))
    if pictures and (key := symbols_key(frame.given.scheme)):
        sheet.note(key)
    for picture in pictures:
        sheet.picture(picture)
    write_reading(sheet, frame.given.reading)
    _write_conventions(frame, sheet)
    basis = _("The order is {order}.", order=frame.analysis.order)
    return Answer(
        answer.cells,
        [
            *answer.lines,
            *findings,
            basis,
            waiting_time(frame.analysis.repair_includes_switching),
            *told(frame.given.reading),
        ],
    )


def _write_indices(frame: Frame, sheet: Sheet, indices: Mapping[str, Any]) -> Answer:
    values, answer = frame.analysis.indices, Answer({}, [])
    formats = [styles.GENERAL, styles.SMALL, styles.GENERAL, styles.GENERAL]
    sheet.gap()
    sheet.header([_("Index"), _("Value"), _("Unit"), _("Meaning")], formats)
    for name, index in described(values["SAIDI"]).items():
        if name not in values:
            continue
        value = values[name]
        if value is not None:
            answer.cells[name] = Formula(sheet.spot(2).reference, value) if frame.is_live else value
            answer.lines.append(f"{index.label}: {value:{_digits(name, value)}} {index.unit}")
        shown = Styled(indices.get(name, _("none")), index.number_format, styles.ANSWER)
        meaning = _("Give the loads a load_mw to find it.") if name == "ENS" and value is None else index.meaning
        if name == "COST" and frame.elements[frame.loads[0]].price_mw is not None:
            meaning = _("That energy and the power interrupted, at the prices of the loads.")
        sheet.line([Styled(index.label, look=styles.LABEL), shown, index.unit, meaning], formats)
    if maifi := frame.analysis.quality["MAIFI"]:
        answer.lines.append(f"MAIFI: {maifi:.6g} {_('outages a year')}")
    return answer


def _digits(name: str, value: float) -> str:
    """ASAI is all but 1, so it keeps the first three digits of what it lacks."""
    return f".{styles.probability_decimals(1 - value)}g" if name == "ASAI" else ".6g"


def _write_worst(frame: Frame, sheet: Sheet, cuts: Sequence[Members]) -> list[str]:
    load = frame.worst_loads[0]
    name, (frequency, hours) = frame.elements[load].name, frame.results[load]
    findings = [
        _("The load that is longest without supply is {name}.", name=name),
        _("The cut that matters most is {cut}.", cut=frame.label(*cuts[0])),
    ]
    sheet.text(findings[1])
    sheet.text(findings[0])
    sheet.facts(
        [
            (_("Outages a year"), frequency.cell(), styles.SMALL),
            (_("Hours a year"), hours.cell(), styles.SMALL),
            (_("Mean outage, h"), hours.over(frequency), styles.AMOUNT),
        ]
    )
    return findings


def waiting_time(repair_includes_switching: bool) -> str:
    if repair_includes_switching:
        return _("repair_includes_switching is TRUE: a load with no other route waits repair_h.")
    return _("repair_includes_switching is FALSE: a load with no other route waits switch_h + repair_h.")


def _write_conventions(frame: Frame, sheet: Sheet) -> None:
    sheet.heading(_("Conventions"))
    paragraphs = [
        _(
            "The order is {order}: that many elements, at most, are out together. Only minimal failure states count, "
            "and two planned outages never overlap.",
            order=frame.analysis.order,
        ),
        _(
            "A short circuit leaves everything dead out to the nearest closed breakers and fuses, for switch_h. For "
            "repair, maintenance and overhaul, an element is isolated at the nearest switching devices of any kind."
        ),
        waiting_time(frame.analysis.repair_includes_switching),
        _(
            "A manual tie closes when switching ends, and before planned work. An automatic tie closes as soon as the "
            "fault is cleared. A tie fails to close with the probability stuck."
        ),
        _(
            "A breaker or a fuse that feeds a fault fails to open with the probability stuck. The dead zone then runs "
            "on to the next ones, until switching ends."
        ),
        _(
            "The formulas are the first-order ones of Billinton and Allan, which hold while outages are rare and "
            "short. Two faults overlap λ₁·λ₂·(T₁ + T₂) times a year, and a fault meets planned work λ₁·λ₂·T₂ times, "
            "with T in years of 8760 hours. The customer indices follow IEEE 1366."
        ),
        *operating_rules(frame),
    ]
    if frame.elements[frame.loads[0]].customers is None:
        paragraphs.append(_("No customers are given, so each load counts as one."))
    for paragraph in paragraphs:
        sheet.text(paragraph)
    if frame.is_live:
        sheet.text(live_values())
        sheet.text(
            _(
                "A figure that was 0 or blank, an open_circuit_share that was 1, the topology, the ranking and the "
                "diagram do not follow. To change those, make the report again."
            )
        )
        sheet.text(
            _(
                "If you change a time to {minutes} minutes or less, make the report again: the interruption becomes "
                "momentary.",
                minutes=f"{frame.given.scheme.momentary_min:g}",
            )
        )
    elif frame.fixed_because:
        warning = _(
            "The values in this report are fixed, because {reasons}. After a change, make the report again.",
            reasons="; ".join(frame.fixed_because),
        )
        sheet.text(warning, styles.WARNING)
    else:
        warning = _(
            "The values in this report are fixed. Live formulas are written for up to {elements} elements, {loads} "
            "loads and {states} failure states, if each load's sum fits in a formula.",
            elements=MAX_LIVE_ELEMENTS,
            loads=MAX_LIVE_LOADS,
            states=MAX_LIVE_STATES,
        )
        sheet.text(warning, styles.WARNING)
    sheet.note(made_by())
