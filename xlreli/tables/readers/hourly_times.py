"""Whether the rows of a series are an hour apart, as far as its columns of dates and times tell."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from xlreli.errors import InputError
from xlreli.formats.grid import Grid
from xlreli.tables import values
from xlreli.tables.columns.extras import Words

CLOCK = Words(
    "hours?|hrs?|h|t|he|period|interval|time|timestamp|datetime|minutes?|годин*|год|час|період|хвилин*|godz*|czas|"
    "okres|minut*|время|часы|период"
)
CALENDAR = Words(
    "year|month|week|day|weekday|date|рік|місяць|тиждень|день|доба|дата|rok|miesiąc|tydzień|dzień|doba|data|месяц|"
    "неделя|сутки"
)
_TIME = re.compile(r"(?<!\d)(\d\d?):(\d\d)")
_SPAN = re.compile(r"\s*(\d\d?)\s*(?:[-–—÷…]|\.\.+)\s*\d\d?\s*")  # of hours, as 8–16
_LOOKED_AT = 400  # rows
_LONGEST_DAY = 25  # hours, when the clocks go back
_ROUNDS = (24, 168)  # the hours after which a count may begin again


def check_times(grid: Grid, rows: Sequence[int], columns: Sequence[tuple[str, int]]) -> None:
    """Each column comes with the words of its heading."""
    if len(rows) < 3:
        return
    clocks = [at for words, at in columns if CLOCK.occur_in(words)]
    for at in clocks or [at for _words, at in columns]:
        found = [grid.cell(index, at).value for index in rows[:_LOOKED_AT]]
        is_hourly = _steps_by_an_hour(found, is_clock=bool(clocks))
        if is_hourly is False and not _is_shuffled(grid, rows, at):
            raise InputError(
                "by this column, the rows are not an hour apart; give one row for each hour, or start the heading "
                "with the word note",
                place=grid.place_of(rows[1], at),
            )


def names_a_time(value: object) -> bool:
    """As a date or "hour 5" does, and a figure or the name of a bus does not."""
    if not isinstance(value, str):
        return isinstance(value, datetime.date | datetime.time)
    has_digits = re.search(r"^\s*\d|\d[-:./, ]+\d", value) is not None
    return values.is_word(value) and (has_digits or CLOCK.occur_in(re.sub(r"\d", " ", values.plain(value))))


def _steps_by_an_hour(found: list[object], is_clock: bool) -> bool | None:
    """None where the values do not tell, as the same date in many rows does not."""
    if is_clock:
        found = [f"{span[1]}:00" if (span := _SPAN.fullmatch(str(value))) else value for value in found]
    minutes = [_minute(value) for value in found]
    if None not in minutes and len(set(minutes)) > 1:
        return _usual([(after - before) % 1440 for before, after in pairwise(minutes)]) == 60  # type: ignore[operator]
    numbers = [number for value in found if (number := values.as_number(value)) is not None]
    if len(numbers) < len(found) or None not in minutes:
        is_repeated = _usual([before == after for before, after in pairwise(found)])
        return None if is_repeated or (is_clock and None in minutes) else False
    step = _usual([round(after - before, 4) for before, after in pairwise(numbers)])
    if step == round(1 / 24, 4):  # a spreadsheet's dates are in days
        return True
    if not is_clock:
        return None if step == 0 else False
    ends = {before - after + 1 for before, after in pairwise(numbers) if after < before}
    return step == 1 and all(end <= _LONGEST_DAY or end in _ROUNDS for end in ends)


def _minute(value: object) -> int | None:
    """Of the day."""
    if isinstance(value, datetime.datetime | datetime.time):
        return round(value.hour * 60 + value.minute + value.second / 60)
    found = _TIME.search(value) if isinstance(value, str) else None
    return int(found[1]) * 60 + int(found[2]) if found else None


def _usual(steps: Sequence[float]) -> float:
    return Counter(steps).most_common(1)[0][0]


def _is_shuffled(grid: Grid, rows: Sequence[int], at: int) -> bool:
    """Whether the column numbers every hour once, as after sorting by load."""
    numbers = {values.as_number(grid.cell(index, at).value) for index in rows}
    heading = str(grid.cell(max(rows[0] - 1, 0), at).value)
    return CLOCK.occur_in(values.plain(heading)) and any(
        numbers == set(range(first, first + len(rows))) for first in (0, 1)
    )
