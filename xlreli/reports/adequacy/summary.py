"""The first sheet: the indices with their meaning, and the facts that they rest on."""

from typing import Any

from xlreli.adequacy.capacity import lacks_frequency
from xlreli.adequacy.grid.result import CONFIDENCE, GridAdequacy
from xlreli.adequacy.indices import Indices, hours_each
from xlreli.adequacy.model import GridCase, Load
from xlreli.errors import sample
from xlreli.i18n import _
from xlreli.reports.adequacy.capacity import Formulas
from xlreli.reports.adequacy.frame import POWER, Frame, figure
from xlreli.reports.adequacy.inputs import Inputs
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount
from xlreli.sheets.sheet import Formula, Sheet, Styled

_MEANING_WIDTH = 46
_ABOUT_A_YEAR = range(8736, 8785)  # hours: from 52 weeks to a leap year


def _meanings() -> dict[str, str]:
    return {
        "LOLE_h": _("Loss of load expectation: the hours in which some load cannot be supplied."),
        "EENS": _("Expected energy not supplied, in MWh."),
        "LOLP": _("Loss of load probability: the chance of a shortage in an hour taken at random."),
        "EPNS": _("Expected power not supplied: the mean shortage over all hours, in MW."),
        "LOLE_d": _("The days on which the peak of the day cannot be supplied."),
        "LOLF": _("Loss of load frequency: the number of separate shortages."),
    }


def hours_of(load: Load) -> int:
    return round(hours_each(load) * len(load.mw))


def write_indices(sheet: Sheet, load: Load, alone: Indices, formulas: Formulas, found: GridAdequacy | None) -> None:
    hours = hours_of(load)
    figures = {
        "LOLE_h": Amount(alone.lole_h, formulas.lole_h).cell(),
        "EENS": Amount(alone.eens, formulas.eens).cell(),
        "LOLP": Amount(alone.lolp, formulas.lolp).cell(),
        "EPNS": Amount(alone.eens / hours, formulas.eens and f"{formulas.eens}/{hours}").cell(),
        "LOLE_d": Amount(alone.lole_d, formulas.lole_d).cell(),
        "LOLF": "—" if alone.lolf is None else Amount(alone.lolf, formulas.lolf).cell(),
    }
    labels = [_("Value")]
    if found:
        labels = [_("With the grid"), *([] if found.basis == "exact" else [_("Low"), _("High")]), _("Generation alone")]
    sheet.gap()
    sheet.header([_("Index"), *labels, _("Meaning")], [styles.GENERAL, *[styles.AMOUNT] * len(labels), styles.GENERAL])
    for name, meaning in _meanings().items():
        cells: list[Any] = [figures[name]]
        if found:
            cells[:0] = found.indices.get(name, ("—",) * 3)[: len(labels) - 1]
        cells[0] = Styled(cells[0], look=styles.ANSWER)
        formats = [styles.GENERAL, *[styles.SMALL if name == "LOLP" else styles.AMOUNT] * len(cells), styles.GENERAL]
        sheet.line(
            [Styled(name, look=styles.LABEL), *cells, Styled(meaning, look=styles.BODY._replace(wrap=True))], formats
        )
    sheet.set_width(len(labels) + 2, _MEANING_WIDTH)


def write_guard(sheet: Sheet, inputs: Inputs) -> None:
    """A line that stays empty until a cell is changed that the formulas do not follow."""
    warning = _("Data outside the yellow cells have changed. Make the report again.").replace('"', '""')
    text = f'IF(AND({",".join(inputs.unchanged)}),"","{warning}")'
    sheet.put(sheet.row, 1, Formula(text, ""), look=styles.WARNING._replace(bold=True, wrap=False))
    sheet.row += 1


def write_period(sheet: Sheet, load: Load) -> None:
    hours = hours_of(load)
    if len(load.mw) == 1:
        sheet.text(_("The load is taken to last all year, 8760 h. If it is the peak, the real risk is much lower."))
    elif hours in _ABOUT_A_YEAR:
        sheet.text(_("The indices are for one year, of {hours} hours.", hours=hours))
    else:
        sheet.text(_("The indices are for the {hours} hours given, and not for a year.", hours=hours), styles.WARNING)


def write_basis(sheet: Sheet, grid: GridCase, found: GridAdequacy) -> None:
    if grid.model == "dc":
        sheet.text(_("Power divides among the branches by a DC load flow, within their ratings."))
    else:
        sheet.text(_("Power takes any route within the ratings. This maximum flow can understate the risk."))
    if found.basis == "exact":
        sheet.text(_("The figures are exact."))
        return
    counts = {"states": found.states, "rest": f"{found.unexplored:.2g}"}
    sheet.text(_("States solved: {states}. All others together have the probability {rest}.", **counts))
    if found.basis == "proven":
        sheet.text(_("Low and High are proven bounds."))
        return
    proven = found.proven_epns.times(found.hours)
    sheet.text(
        _(
            "Of those, {samples} were drawn at random, so Low and High hold with a confidence of {percent} %. It is "
            "proven that EENS lies from {low} to {high} MWh.",
            samples=found.samples,
            percent=f"{100 * CONFIDENCE:g}",
            low=figure(proven.low),
            high=figure(proven.high),
        )
    )


def write_facts(sheet: Sheet, frame: Frame, inputs: Inputs) -> None:
    installed, load = frame.table.installed_mw, frame.load
    sheet.heading(_("The system"))
    sheet.facts([(_("Generating units"), sum(unit.alike for unit in frame.units), "#,##0")])
    capacity = Amount(installed, sheet.facts([(_("Installed, MW"), installed, POWER)]).reference)
    if load is not None:
        peak = Amount(float(load.mw.max()), inputs.load)
        peak = peak.at(sheet.facts([(_("Peak load, MW"), peak.cell(), POWER)]))
        sheet.facts([(_("Reserve margin"), (capacity - peak).over(peak), "0.0%")])
        if load.renewable_mw is not None:
            sheet.facts([(_("Net peak, MW"), float(load.net_mw.max()), POWER)])
    if frame.grid:
        system = frame.grid.system
        sheet.facts([(_("Buses"), len(system.buses), "#,##0"), (_("Branches"), len(system.branches), "#,##0")])


def write_assumptions(sheet: Sheet, frame: Frame) -> None:
    load = frame.load
    sheet.heading(_("What is assumed"))
    sheet.text(_("Outages are independent of each other and of the load. A load equal to the capacity is supplied."))
    if load is None:
        return
    if not frame.grid:
        sheet.text(_("The grid never fails and carries any flow. The figures are exact."))
    if load.renewable_mw is not None:
        sheet.text(_("Wind and solar are taken off the load of each hour, which leaves the net load."))
    if load.uncertainty:
        sheet.text(_("The forecast of the load is uncertain, in seven steps of one standard deviation."))
    if not frame.table.has_frequency:
        names = sample(unit.name for unit in frame.units if lacks_frequency(unit))
        sheet.text(_("LOLF is not known, since these units have a derated state or no mttf_h: {names}.", names=names))
