"""The sheet of failure states: a row of formulas for each, which all the other sheets add up."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xlreli.errors import sample
from xlreli.i18n import _
from xlreli.reports.supply.frame import COUNT, HOURS, Entry, Frame
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount, total
from xlreli.sheets.sheet import Spot
from xlreli.supply.figures import part_of, rank
from xlreli.supply.model import SWITCHING, FailureState

MAX_LISTED_STATES = 1000  # when the values are fixed


def part_names() -> tuple[str, str, str]:
    return _("Forced"), _("Maintenance"), _("Overhaul")


def letters_note(frame: Frame) -> str:
    note = _(
        "A state has a letter for each element: S short circuit, until switching ends; R repair; V maintenance; "
        "C overhaul; O open circuit, until a manual tie is closed."
    )
    if any(element.temporary_failure_rate for element in frame.elements):
        note += " " + _("T is a temporary fault that no recloser clears.")
    if frame.shed:
        note += " " + _("With a lack of capacity, an outage counts in the share of the load that is shed.")
    return note


def overlaps_note() -> str:
    return _("The scheme is too large to list its overlapping outages one by one. The results include their sum.")


def in_words(states: Sequence[str]) -> str:
    """Letters with their meaning, as in "SR, SV: short circuit + repair / maintenance"."""
    words = {
        "S": _("short circuit"),
        "R": _("repair"),
        "V": _("maintenance"),
        "C": _("overhaul"),
        "O": _("open circuit"),
        "T": _("temporary fault"),
    }
    endings: dict[str, list[str]] = defaultdict(list)
    for letters in states:
        endings[letters[:-1]].append(words[letters[-1]])
    groups = (" + ".join([*map(words.__getitem__, start), " / ".join(last)]) for start, last in endings.items())
    return f"{', '.join(states)}: {'; '.join(groups)}"


def told_in_full(frame: Frame, states: Sequence[FailureState]) -> str:
    """The letters and their meaning, and then whatever ends a state other than the usual switching."""
    details = [_("lack of capacity")] if states[0].shed else []
    for state in states:
        if state.until == state.elements[0]:
            details.append(_("until the repair ends"))
        elif state.until != SWITCHING:
            details.append(_("until {device} is operated", device=frame.elements[state.until].name))
    words = in_words([state.letters for state in states])
    return f"{words} ({'; '.join(dict.fromkeys(details))})" if details else words


def write_states(frame: Frame) -> Spot:
    """Gives the place of the first frequency. The hours stand to its right."""
    sheet = frame.sheet(_("States"), _("Failure states"), letters_note(frame))
    if frame.overlaps_are_summed:
        sheet.note(overlaps_note())
    _work_out(frame)
    listed = list(frame.entries)
    if not frame.is_live and len(listed) > MAX_LISTED_STATES:
        listed = sorted(listed, key=lambda state: rank(*(figure.value for figure in frame.entries[state][:2])))
        listed = listed[:MAX_LISTED_STATES]
        note = _(
            "Of {count} states, the {shown} with the most hours are listed. The results count them all.",
            count=len(frame.entries),
            shown=len(listed),
        )
        sheet.note(note)
    columns = [(label, styles.GENERAL) for label in (_("Elements"), _("State"), _("Part"), _("Loads lost"))]
    columns += [(_("Outages a year"), styles.SMALL), (_("Hours a year"), styles.SMALL), (_("Mean outage, h"), HOURS)]
    columns += [(_("Customers"), COUNT), *([(_("Load, MW"), styles.AMOUNT)] if frame.has_power else [])]
    formats = [column[1] for column in columns]
    sheet.gap()
    first = sheet.table(columns, [], freeze=True).moved(right=4)
    earlier: dict[int, Entry] = {}
    for state in listed:
        entry = frame.entries[state]
        placed = Entry(*(amount.at(sheet.spot(column)) for amount, column in zip(entry, (5, 6, 8, 9), strict=True)))
        if state.shed:
            weights, loads = entry, [shortfall.load for shortfall in frame.shed[state][:4]]
        else:
            reach = frame.reach[state]
            weights, loads = (
                earlier.get(reach, entry),
                [frame.loads[place] for place in frame.analysis.reached(reach)[:4]],
            )
            earlier.setdefault(reach, placed)
        row = [frame.label(state.elements, state.stuck), told_in_full(frame, [state]), part_names()[part_of(state)]]
        row.append(sample((frame.elements[load].name for load in loads), most=3))
        figures = [entry.frequency.cell(), entry.hours.cell(), placed.hours.over(placed.frequency)]
        sheet.line([*row, *figures, weights.customers.cell(), weights.power.cell()][: len(formats)], formats)
        frame.entries[state] = placed
    return first


def _work_out(frame: Frame) -> None:
    data = [[frame.datum(load, column) for load in frame.loads] for column in ("customers", "load_mw")]
    values = np.array([[amount.value for amount in column] for column in data], float)
    weights = {}
    for reach in set(frame.reach.values()):
        lost = frame.analysis.reached(reach)
        if frame.is_live:
            weights[reach] = [total(column[place] for place in lost) for column in data]
        else:
            weights[reach] = list(map(Amount, values[:, lost].sum(axis=1).tolist()))
    for state in frame.states:
        if frame.is_live:
            frequency, hours = frame.calculator.figures(state)
        else:
            frequency, hours = map(Amount, frame.analysis.calculator.figures(state))
        frame.entries[state] = Entry(frequency, hours, *weights[frame.reach[state]])
    for state, own in frame.shed.items():
        shed = (total(frame.datum(each.load, column) for each in own) for column in ("customers", "load_mw"))
        frame.entries[state] = Entry(*map(Amount, frame.analysis.calculator.figures(state)), *shed)
