"""The table-logic grid of a load: a row for each failure, and a column for each repair state."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from xlreli.i18n import _
from xlreli.reports.supply.frame import Frame
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount, total
from xlreli.sheets.sheet import Sheet
from xlreli.supply.figures import rank
from xlreli.supply.model import FailureState

MAX_GRIDS, MAX_FAILURES, MAX_REPAIR_STATES = 3, 15, 12  # one A4 page, which holds all states of two circuits
_WIDEST_NAME = 30

_Failure = tuple[tuple[int, ...], tuple[int, ...]]  # the element, if any, and the stuck devices
_Background = tuple[tuple[int, str], ...]  # what is out already; nothing in the normal state


class _Outage(NamedTuple):
    failure: _Failure
    background: _Background
    kind: str
    frequency: Amount
    hours: Amount


def write_grids(frame: Frame) -> None:
    sheet = frame.sheet(
        _("Table logic"),
        _("Table logic"),
        _(
            "A row is a failure, and a column is the state that the scheme is in. A filled cell is an outage of the "
            "load: it lasts until switching ends, or until a repair or planned work does. Only minimal states are "
            "entered: an outage that happens in the normal state too is not counted again in the others."
        ),
    )
    sheet.note(
        _(
            "Two overlapping repairs, or two short circuits, are divided between two cells by which began first. Any "
            "other overlap stands in one cell, whichever began first."
        )
    )
    sheet.is_grid = True
    if len(frame.loads) > MAX_GRIDS:
        sheet.note(_("Of {count} loads, the worst {shown} are shown.", count=len(frame.loads), shown=MAX_GRIDS))
    for load in frame.worst_loads[:MAX_GRIDS]:
        sheet.heading(_("Outages of {name}", name=frame.elements[load].name))
        states = frame.analysis.states_of(load, with_summed=True)
        outages = [outage for state in states for outage in _outages(frame, state)]
        if outages:
            _write_grid(frame, sheet, outages)
        else:
            sheet.text(_("No cut was found at this order."))
    _narrow(sheet)


def _narrow(sheet: Sheet) -> None:
    """Give each state's column the width of its longest word, and let its heading wrap."""
    for column in range(3, max((table.right for table in sheet.tables), default=0) + 1):
        longest = 0
        for table in (table for table in sheet.tables if column <= table.right):
            kinds = (sheet.shown(row, column) or "" for row in range(table.top + 1, table.bottom, 3))
            words = " ".join([sheet.shown(table.top, column), *kinds]).split()
            longest = max(longest, *map(len, words))
        sheet.set_width(column, max(12, 1.1 * longest + 2.5))


def _lasts_for(state: FailureState) -> str:
    if state.shed:
        return _("lack of capacity")
    if state.letters in ("V", "C"):
        return _("planned work")
    if state.letters == "T":
        return _("temporary fault")
    return _("switching") if {"S", "O"} & set(state.letters) and state.until != state.elements[0] else _("repair")


def _outages(frame: Frame, state: FailureState) -> Iterator[_Outage]:
    frequency, hours = frame.figures(state)
    members = list(zip(state.elements, state.letters, strict=True))
    kind = _lasts_for(state)
    if state.letters in ("V", "C"):
        yield _Outage(((), state.stuck), tuple(members), kind, frequency, hours)
        return
    if state.letters in ("RR", "SS"):
        times = [frame.calculator.duration(*member) for member in members]
        both = total(times)
        for later, earlier in ((0, 1), (1, 0)):
            share = times[earlier] / both if both.value else frame.constant(0.5)
            failure = (state.elements[later],), state.stuck
            yield _Outage(failure, (members[earlier],), kind, frequency * share, hours * share)
        return
    last = min(members, key=lambda member: "TSORVC".index(member[1]))
    members.remove(last)
    yield _Outage(((last[0],), state.stuck), tuple(members), kind, frequency, hours)


def _write_grid(frame: Frame, sheet: Sheet, outages: list[_Outage]) -> None:
    cells: dict[tuple[_Failure, _Background], list[_Outage]] = defaultdict(list)
    by_failure: dict[_Failure, float] = defaultdict(float)
    for outage in outages:
        cells[outage.failure, outage.background].append(outage)
        by_failure[outage.failure] += outage.hours.value
    failures = sorted(by_failure, key=lambda failure: (rank(0, by_failure[failure]), failure))[:MAX_FAILURES]
    by_background: dict[_Background, float] = defaultdict(float)
    for outage in outages:
        if outage.background and outage.failure in failures:
            by_background[outage.background] += outage.hours.value
    worst = [background for background, _hours in Counter(by_background).most_common(MAX_REPAIR_STATES)]
    backgrounds = [(), *sorted(worst, key=lambda out: (len(out), [(at, "SRVC".index(letter)) for at, letter in out]))]
    if len(failures) < len(by_failure) or len(worst) < len(by_background):
        shown = sum(o.hours.value for f in failures for b in backgrounds for o in cells.get((f, b), ()))
        note = _(
            "The grid is cut down to its worst rows and columns, which held {share} of the load's hours when the "
            "report was made.",
            share=f"{shown / (sum(by_failure.values()) or 1):.1%}",
        )
        sheet.note(note)
    formats = [styles.GENERAL, styles.GENERAL, *[styles.SMALL] * len(backgrounds)]
    sheet.header([_("Failure"), None, *(_heading(frame, background) for background in backgrounds)], formats)
    plain = styles.Look(fill="FFFFFF")  # a fill keeps the indent
    kind_look = plain._replace(bold=True, wrap=True)
    for failure in failures:
        row = [cells.get((failure, background), []) for background in backgrounds]
        name = frame.label(*failure) if failure[0] else _no_failure(frame, failure[1])
        kinds = [", ".join(sorted({outage.kind for outage in cell})) or None for cell in row]
        frequencies = [total(outage.frequency for outage in cell).cell() if cell else None for cell in row]
        hours = [total(outage.hours for outage in cell).cell() if cell else None for cell in row]
        first = sheet.line([None, _("Lasts for"), *kinds], formats, kind_look)
        sheet.line([None, _("Outages a year"), *frequencies], formats, plain)
        sheet.line([None, _("Hours a year"), *hours], formats)
        sheet.span(first, first.moved(down=2), name, styles.LABEL)
        sheet.widen(1, min(_WIDEST_NAME, 1.2 * max(map(len, name.split()), default=0) + 3.5))


def _no_failure(frame: Frame, stuck: tuple[int, ...]) -> str:
    return _("No failure; {devices} stuck", devices=frame.names(stuck)) if stuck else _("No failure")


def _heading(frame: Frame, background: _Background) -> str:
    def one(name: str, letter: str) -> str:
        return {
            "S": _("{name} short circuit", name=name),
            "R": _("{name} in repair", name=name),
            "V": _("{name} in maintenance", name=name),
            "C": _("{name} in overhaul", name=name),
        }[letter]

    return ", ".join(one(frame.elements[element].name, letter) for element, letter in background) or _("Normal")
