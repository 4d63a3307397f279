"""Cuts ranked by their contribution: to the whole scheme, and to each load."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from xlreli.i18n import _
from xlreli.reports.supply.frame import HOURS, Frame
from xlreli.reports.supply.loads import Totals
from xlreli.reports.supply.states import letters_note, overlaps_note, told_in_full
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount, total
from xlreli.sheets.charts import bar_chart
from xlreli.sheets.sheet import Sheet
from xlreli.supply.analysis import CAPACITY
from xlreli.supply.figures import rank
from xlreli.supply.model import FailureState

MAX_SCHEME_CUTS, _MAX_CHARTED_CUTS = 200, 12
MAX_LOADS, MAX_LOAD_CUTS = 30, 20

Members = tuple[tuple[int, ...], tuple[int, ...]]  # a cut's elements, and its stuck devices


def write_scheme_cuts(frame: Frame, totals: Totals) -> list[Members]:
    """Gives the cuts, the worst first."""
    sheet = frame.sheet(
        _("Cuts"),
        _("Cuts of the whole scheme"),
        _("A cut is a set of elements that leave a load without supply when they are out together."),
    )
    customers, whole = totals.customers, totals.customer_hours
    cuts: dict[Members, list[FailureState]] = defaultdict(list)
    for state in frame.entries:
        cuts[state.elements, state.stuck].append(state)
    if frame.overlaps_are_summed:
        sheet.note(overlaps_note())
    elif not cuts:
        sheet.text(_("No cut was found at this order."))
        return []

    counted = {state: frame.counted(state) for state in frame.entries}

    def weight(cut: Members) -> tuple[float, float]:
        figures = [counted[state] if customers.value else frame.entries[state] for state in cuts[cut]]
        return rank(*(sum(each[side].value for each in figures) for side in (0, 1)))

    ranked = sorted(cuts, key=lambda cut: (weight(cut), cut))
    if frame.has_short_states:
        sheet.note(_("SAIFI and SAIDI count only sustained interruptions. ENS counts them all."))
    listed = ranked[:MAX_SCHEME_CUTS]
    if len(listed) < len(ranked):
        sheet.note(_("Of {count} cuts, the worst {shown} are listed.", count=len(ranked), shown=len(listed)))
    sheet.gap()
    whole = whole.at(sheet.facts([(_("Customer hours lost a year"), whole.cell(), styles.AMOUNT)]))
    columns = [(_("Cut"), styles.GENERAL), (_("Part of SAIFI"), styles.SMALL), (_("Part of SAIDI, h"), styles.SMALL)]
    columns += [(_("Share of SAIDI"), styles.PART)]
    columns += [(_("Part of ENS, MWh"), styles.SMALL)] if frame.has_power else []

    def sums(states: Collection[FailureState]) -> list[Amount]:
        energy = total(frame.entries[state].hours * frame.entries[state].power for state in states)
        return [*(total(counted[state][side] for state in states) for side in (0, 1)), energy]

    def row(label: str, interruptions: Amount, lost: Amount, energy: Amount) -> list[Any]:
        shares = [interruptions.over(customers), lost.over(customers), lost.over(whole)]
        return [label, *shares, energy.cell()][: len(columns)]

    rows = [row(frame.label(*cut), *sums(cuts[cut])) for cut in listed]
    if frame.overlaps_are_summed:
        indices = frame.analysis.indices
        everything = ((indices["SAIFI"] or 0) * customers.value, whole.value, indices["ENS"] or 0)
        rest = (Amount(max(0.0, value - single.value)) for value, single in zip(everything, sums(counted), strict=True))
        rows.append(row(_("All overlapping outages"), *rest))
    if customers.value and listed:
        sheet.heading(_("The worst cuts: hours a year for the average customer"))
        count = min(len(listed), _MAX_CHARTED_CUTS)
        first = sheet.under_chart()
        bar_chart(sheet, first, first.moved(right=2), count, styles.GENERAL)
    sheet.gap()
    sheet.table(columns, rows)
    return ranked


def write_load_cuts(frame: Frame) -> None:
    sheet = frame.sheet(_("Cuts by load"), _("Cuts of each load"), letters_note(frame))
    sheet.note(
        _(
            "A class is a set of states. J1: R, V, C. J2: S. J3: RR, VR, CR, RV, RC. J4: SR, SV, SC. J5: SS. "
            "J6: SR, SV, SC, RS, VS, CS. The load with the most hours comes first."
        )
    )
    if len(frame.loads) > MAX_LOADS:
        note = _(
            "Of {count} loads, the worst {shown} are shown. SUPPLY_CUTS lists the cuts of any load.",
            count=len(frame.loads),
            shown=MAX_LOADS,
        )
        sheet.note(note)
    for load in frame.worst_loads[:MAX_LOADS]:
        sheet.heading(_("Outages of {name}", name=frame.elements[load].name))
        _write_cuts_of(frame, sheet, load)


def _write_cuts_of(frame: Frame, sheet: Sheet, load: int) -> None:
    cuts = frame.analysis.cuts(load, with_summed=True)
    if not cuts:
        sheet.text(_("No cut was found at this order."))
        return
    columns = [(label, styles.GENERAL) for label in (_("Cut"), _("Class"), _("States"))]
    columns += [(_("Outages a year"), styles.SMALL), (_("Hours a year"), styles.SMALL), (_("Mean outage, h"), HOURS)]
    columns += [(_("Share of hours"), styles.PART)]
    first, whole = sheet.table(columns, []), frame.results[load]

    def write(labels: list[Any], frequency: Amount, hours: Amount, look: styles.Look = styles.BODY) -> None:
        placed = hours.at(sheet.spot(5))
        row = [frequency.cell(), hours.cell(), placed.over(frequency.at(sheet.spot(4))), placed.over(whole.hours)]
        sheet.line([*labels, *row], [column[1] for column in columns], look)

    listed = []
    for cut in cuts[:MAX_LOAD_CUTS]:
        entries = [frame.figures(_in_table_order(state)) for state in cut.states]
        frequency, hours = (total(entry[side] for entry in entries) for side in (0, 1))
        listed.append((frequency, hours))
        letters = ", ".join(state.letters for state in cut.states)
        kind = None if cut.cut_class in (letters, CAPACITY) else cut.cut_class
        write([frame.label(cut.elements, cut.stuck), kind, told_in_full(frame, cut.states)], frequency, hours)
    if len(cuts) > len(listed):
        frequency, hours = (
            whole[side] - frame.sum_of(first.moved(0, 3 + side), range(len(listed)), (c[side].value for c in listed))
            for side in (0, 1)
        )
        write([_("Other cuts: {count}", count=len(cuts) - len(listed)), None, None], frequency, hours)
    write([_("Total"), None, None], whole.frequency, whole.hours, styles.LABEL)


def _in_table_order(state: FailureState) -> FailureState:
    """A cut names its elements in the order of its class."""
    elements, letters = zip(*sorted(zip(state.elements, state.letters, strict=True)), strict=True)
    return state._replace(elements=elements, letters="".join(letters))
