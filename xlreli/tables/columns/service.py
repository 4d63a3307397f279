"""Columns that say whether a row is in service, or a switch closed, and the words that people type in them."""

import re
from typing import NamedTuple

from xlreli.errors import InputError, Message
from xlreli.formats.grid import Cell
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import Extra, Words, spelt
from xlreli.tables.columns.service_words import CLOSED, IN, ON, OPEN, OUT, SURELY_OFF, UNDECIDED, state_named
from xlreli.tables.table import RANKED_STATES, Service, State
from xlreli.tables.vocabulary import CHOICES

_TICKS, _CROSSES = frozenset("+✓✔✅"), frozenset("✗✘❌")
_MARKS = _TICKS | frozenset("xхv*")
_INITIALS = frozenset("cozwзр")  # of closed and open


class _Sense(NamedTuple):
    heading: Words
    yes: State | None
    no: State | None
    key: str
    meaning: str


_IN_SERVICE, _IS_OPEN = N_("whether the row is in service"), N_("whether the row is open or closed")
_SPLIT = "точка (розриву|поділу|раздела|разрыва|деления)|нормальн* (розрив|разрыв)|podział sieci|rozcięcie"
_OPENED = _Sense(Words(f"{OPEN}|{_SPLIT}|nop|n o|no nc"), "open", "in", "normally_open", _IS_OPEN)
_SHUT = _Sense(Words(f"{CLOSED}|{ON}|^on$"), "closed", "open", "closed", _IS_OPEN)
_STATUS = _Sense(Words("status|статус|on off"), "in", "open", "status", _IS_OPEN)
# Also a condition, or a part of a country.
_STATE = _STATUS._replace(heading=Words("state|stat|^st$|стан|stan|состояние|сост"))
_WORDS_ONLY = _Sense(Words("position|положення|położenie|pozycja|положение"), None, None, "status", _IS_OPEN)
_SENSES = (
    _Sense(Words(OUT), "out", "in", "out_of_service", _IN_SERVICE),
    _OPENED,
    _SHUT,
    _Sense(Words(IN), "in", "out", "in_service", _IN_SERVICE),
    _STATUS,
    _STATE,
    _WORDS_ONLY,
)
# With flags under them, these may take rows out, but do not say so for certain.
_MAYBE_OFF = _OPENED._replace(heading=Words("tie|перемичка|перемычка|^(sta|outage|excluded?|ignored?)$"))
_MAYBE_ON = _STATUS._replace(
    heading=Words("^(service|operating|live|working|used|included?|справн*|исправн*|sprawn*)$")
)
# What else such a heading may say, and still be about its own row.
_SUBJECT = Words(
    "is|the|or|of|flag|point|line|branch|br|link|circuit|switch|sw|breaker|cb|device|element|node|bus|normal|initial|"
    "operating|service|code|connection|чи|або|или|czy|lub|ліні*|лини*|віт*|ветв*|вимикача|выключателя|ап+арата|[еэ]лемент*|нормальн*|"
    "linii|gałęzi|(wy)?łącznika|elementu|normaln*|pracy"
)
_OF_OTHER_THINGS = Words("monitor*|scada|spare|tickets?|inspection|customers|power")
_LEGEND = re.compile(r"(\d)\s*[-–—=:]\s*([^\W\d][^,;/)\]\d]*)|([^\W\d][^,;/(\[\d=]*?)\s*=\s*(\d)")


class Column(NamedTuple):
    extra: Extra
    sense: _Sense
    legend: dict[str, State | None]  # as in "Status (1 = open)"
    is_sure: bool  # the heading says nothing else

    def state(self, word: str) -> State | None:
        if word in self.legend:
            return self.legend[word]
        if CHOICES.get(word, word) in ("manual", "auto") and self.sense.yes == "open":
            return "auto" if CHOICES.get(word, word) == "auto" else "manual"
        if word == "no" and ("nc" in self.extra.distinct or "no nc" in self.extra.text):
            return "open"
        if self.extra.distinct & _CROSSES and word in _TICKS | _CROSSES:
            return self.sense.yes if word in _TICKS else self.sense.no
        # Under "closed" a tick leaves it unclear what a blank means.
        if word in values.YES or (word in _MARKS and self.sense.yes in ("open", "out")):
            return self.sense.yes
        return self.sense.no if word in values.NO else state_named(word)

    @property
    def takes_out(self) -> bool:
        return any(self.state(word) not in ("in", "closed", None) for word in self.extra.distinct)


def service_column(extra: Extra) -> Column | None:
    """By the heading, if the values bear it out; or by values that can mean nothing else."""
    return _by_heading(extra) or _by_values(extra)


def _by_heading(extra: Extra) -> Column | None:
    rest = extra.name or extra.text
    senses: list[_Sense] = []
    for sense in _SENSES:
        if sense.heading.occur_in(rest):
            rest, senses = sense.heading.taken_from(rest), [*senses, sense]
    if extra.is_descriptive or extra.has_unit or extra.says(_OF_OTHER_THINGS):
        return None
    if not senses:
        is_no = extra.title == "NO" and not _numbers_the_rows(extra)
        doubted = _MAYBE_OFF if is_no or extra.says(_MAYBE_OFF.heading) else _MAYBE_ON
        return _if_all_known(Column(extra, doubted, {}, False)) if is_no or extra.says(doubted.heading) else None
    is_either = _OPENED in senses and _SHUT in senses
    if is_either and extra.name.startswith(("вкл", "увімк", "zał")):  # as in On/Off
        senses, is_either = [_STATUS], False
    legend = _legend(extra.aside)
    is_sure = not _SUBJECT.taken_from(rest) and bool(legend or _only_lists_values(extra.aside))
    column = Column(extra, _WORDS_ONLY if is_either else senses[0], legend, is_sure)
    if column.sense is _WORDS_ONLY and extra.distinct <= {"0", "1"} and not legend and not _numbers_the_rows(extra):
        return Column(extra, _STATUS, {}, is_sure=False)
    return _if_borne_out(column, is_weak=senses[0] in (_STATE, _WORDS_ONLY)) if is_sure else _if_all_known(column)


def _if_borne_out(column: Column, is_weak: bool) -> Column | None:
    extra, words = column.extra, column.extra.distinct
    if any((state_named(word) and (len(word) > 2 or not is_weak)) or UNDECIDED.make_up(word) for word in words):
        return column
    if is_weak:
        return column if len(words) > 1 and words <= _INITIALS else _if_all_known(column)
    is_uniform = len(words) == 1 and not extra.has_blanks
    is_short = any(len(word) <= (1 if word.isdigit() else 2) and word != "ok" for word in words)
    is_worded = column.sense is not _STATUS and not any(word[0].isdigit() for word in words if word)
    has_error = any(values.is_error(value) for value in extra.contents)
    if any(map(column.state, words)) or (is_short and not is_uniform) or is_worded or has_error:
        return column
    if column.sense is _STATUS and not is_uniform:
        extra.table.reading.warn(
            "the values under {heading} are not known, so every row counts as in service; if one is not, type no",
            place=extra.heading.place,
            heading=values.shown(extra.title),
        )
    return None


def _by_values(extra: Extra) -> Column | None:
    """A lone "open" may be said of terrain or of a switchyard, so it takes the pair, or a surer word."""
    is_pair = extra.texts in ({"open", "closed"}, {"on", "off"}) and not extra.is_descriptive
    return Column(extra, _WORDS_ONLY, {}, False) if is_pair or any(map(SURELY_OFF.make_up, extra.texts)) else None


def _numbers_the_rows(extra: Extra) -> bool:
    return not extra.has_blanks and len(extra.distinct) == len(extra.table.rows) and extra.holds_only(r"\d+")


def _only_lists_values(aside: str) -> bool:
    """As "(yes/no)" does, and "(monitoring)" does not."""
    parts = (spelt(part) for part in re.split(r"[/,;()\[\]{}?]| or ", aside))
    known = values.YES | values.NO | {"", "t", "f", "bool", "boolean", "manual", "auto"}
    return all(part in known or state_named(part) for part in parts)


def _if_all_known(column: Column) -> Column | None:
    return column if all(map(column.state, column.extra.spellings())) else None


def _legend(aside: str) -> dict[str, State | None]:
    """A digit that the heading explains in unknown words has no meaning, and neither has the other."""
    pairs = ((match[1] or match[4], spelt(match[2] or match[3])) for match in _LEGEND.finditer(aside))
    legend = {digit: state_named(word) for digit, word in pairs if word not in values.YES | values.NO}
    if len(legend) == 1:
        ((digit, state),) = legend.items()
        legend["1" if digit == "0" else "0"] = state and ("open" if state in ("in", "closed") else "in")
    return legend


def read_service(column: Column) -> None:
    """Add what the column says to the table's `service`. Out of service outranks open, and a stated tie a bare one."""
    table = column.extra.table
    states = {word: "in" if word == "ok" else column.state(word) for word in column.extra.distinct}
    for row, cell in column.extra.entries():
        with table.faults:
            state, before = states[spelt(cell.value)], table.service.get(row.index)
            if state is None:
                values.refuse_error(cell)
                raise _unknown(column, cell)
            if before and "closed" in (both := {state, before.state}) and both & {"open", "manual", "auto"}:
                raise InputError(
                    "this cell and {other} disagree on whether the row is open; correct one of them",
                    place=cell.place,
                    other=before.cell.place,
                )
            table.stated.setdefault(column.sense.key, {})[row.index] = Service(state, cell)
            rank = RANKED_STATES.index
            if before is None or rank(state) > rank(before.state):
                table.service[row.index] = Service(state, cell)
    if (
        column.sense.yes == "open"
        and {cell.value for _row, cell in column.extra.entries()} == {"NO"}
        and not column.takes_out
    ):
        table.reading.warn(
            "NO is taken as the word no; if it stands for normally open, type yes", place=column.extra.heading.place
        )
    if column.extra.has_blanks and column.sense.yes in ("in", "closed") and column.extra.distinct <= values.YES:
        table.reading.warn(
            "a blank here counts as yes; type no in the rows that are open or out of service",
            place=column.extra.heading.place,
        )
    table.describe(column.extra.column, column.sense.key, Message(column.sense.meaning))


def _unknown(column: Column, cell: Cell) -> InputError:
    choices = "manual, auto, yes, no" if column.sense.yes == "open" else "closed, open, in service, out of service"
    return InputError(
        "{what} is {value}; choose from {known}",
        place=cell.place,
        what=column.sense.key,
        value=values.shown(cell.value),
        known=choices,
    )
