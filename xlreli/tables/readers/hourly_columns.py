"""Columns of figures, one for each hour: which they are, and their units. A year is read without a Cell each."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from xlreli.adequacy.model import Floats
from xlreli.errors import Faults, InputError, Message
from xlreli.formats.grid import Cell, Grid, is_blank
from xlreli.tables import values
from xlreli.tables.columns.extras import NOTE, Words
from xlreli.tables.readers.generators import VARIABLE
from xlreli.tables.readers.hourly_times import CALENDAR, CLOCK, check_times, names_a_time
from xlreli.tables.reading import Reading
from xlreli.tables.units import read_unit
from xlreli.tables.vocabulary import Measure

Role = Literal["load", "renewable", "time", "weight", "region", "bus", "aside", "other"]
Unit = Literal["MW", "share", "%", "unknown", ""]

_SHAPE = "curve|profile|графік|krzywa|profil|график"  # of the load, unless the heading names wind or solar
_LOAD = Words(
    "loads?|demand|consumption|peak|навантаженн*|споживанн*|максимум*|obciążeni*|zapotrzebowani*|zużycie|szczy*|"
    f"нагрузк*|потреблени*|{_SHAPE}"
)
_OF_SHAPE = Words(_SHAPE)
RENEWABLE = Words("renewables?|v?res|vre|csp|вде|oze|виэ")
_NOT_OUTPUT = Words(
    "installed|nameplate|rated|capacity(?! factor)|curtail*|spill*|встановлен*|обмеж*|zainstalowan*|redukcj*|"
    "установлен*|огранич*"
)
_NOT_POWER = Words(
    "speed|m s|m ?[2²]|direction|irradia*|radiation|insolation|ghi|temp*|price|cost|[mk]var|q|hz|швидкіст*|м с|м ?[2²]|"
    "радіаці*|інсоляці*|температур*|ціна|[мк]вар|гц|prędkoś*|nasłoneczn*|cena|скорост*|радиаци*|цена"
)
_PER_CENT = Words("percent*|per cent|pct|відсот*|procent*|процент*")
_SHARE = Words("share|fraction|factor|pu|p u|per unit|частка|в о|udział|j w|доля|о е")
_WEIGHT = Words(
    "duration|prob*|weight|days|occurrences?|^count$|тривал*|[ій]мовірн*|кількість (днів|діб|годин)|czas trwania|"
    "prawdopodob*|liczba (dni|godzin|wystąpień)|продолжит*|длительн*|вероятн*|количество (дней|часов)"
)
_MULTIPLE = Words("thousands?|millions?|тис|тыс|млн|tys|mln|10+|[mk]va|[мк]ва")
_BUS = Words(
    "(номер |nr |numer )?(bus|node|region|area|вузол|вузла|шин[аи]|węzeł|węzła|szyna|узел|узла)( id| i| no| name)?"
)
_START = Words("from|start|від|з|початок|od|początek|от|с|начало")
TOTAL = Words(
    "total|sum|max(imum)?|min(imum)?|peak|mean|average|разом|всього|усього|сума|макс*|середн*|razem|suma|średni*|"
    "итого|всего|средн*"
)
_POWER = re.compile(r"(?<!\w)([mkg]w|[мкг]вт|(?<=[,(\[] )w|(?<=[(\[])w)(?: ?(?:h|год|ч))?(?!\w)")
_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2},\d{3}\s*")
_MOST_ABOVE = 60  # rows, before the figures begin
_LOOKED_AT = 400  # rows
_HOURS_A_DAY = 24


class Label(NamedTuple):
    role: Role
    unit: Unit = ""
    scale: float = 1.0  # to MW
    words: str = ""


@lru_cache(maxsize=1024)
def label_of(heading: str) -> Label:
    text = values.plain(heading[:200]).replace("_", " ")
    words = " ".join(re.findall(r"[^\W\d]+|\d+", text))
    unit, scale = _unit(text, words)
    role: Role = "other"
    is_renewable = VARIABLE.occur_in(words) or RENEWABLE.occur_in(words)
    if NOTE.make_up(words.partition(" ")[0]) or _NOT_POWER.occur_in(words):
        role, unit = "aside", ""
    elif _LOAD.occur_in(_OF_SHAPE.taken_from(words) if is_renewable else words):
        role = "load"
    elif is_renewable:
        role = "other" if _NOT_OUTPUT.occur_in(words) else "renewable"
    elif _BUS.make_up(words):
        role = "bus"
    elif _WEIGHT.occur_in(words):
        role = "weight"
    elif unit in ("MW", "share", "%") and not _beside_unit(text):
        role = "load"
    elif CLOCK.occur_in(words) or CALENDAR.occur_in(words):
        role = "time"
    elif words.isdigit():
        role = "region"
    return Label(role, unit, scale, words)


def _unit(text: str, words: str) -> tuple[Unit, float]:
    aside = re.split(r"[(\[,]", text, maxsplit=1)[1:]
    if _MULTIPLE.occur_in(" ".join(re.findall(r"\w+", aside[0])) if aside else re.sub(r"\d", "", words)):
        return "unknown", 1.0
    if "%" in text or _PER_CENT.occur_in(words):
        return "%", 1.0
    if (power := _POWER.search(text)) and (unit := read_unit(power[1], Measure.POWER)):
        return "MW", unit.scale
    return "share" if _SHARE.occur_in(words) else "unknown" if aside else "", 1.0


def _beside_unit(text: str) -> bool:
    """Whether the heading names something, as "Hydro, MW" does, and "P, MW" does not."""
    rest = _SHARE.taken_from(_PER_CENT.taken_from(" ".join(re.findall(r"\w+", _POWER.sub("", text)))))
    return rest not in ("", "p", "р", "power", "value", "system", "total", "потужність", "moc", "мощность")


class Column(NamedTuple):
    heading: Cell | None
    label: Label
    position: int


class Hourly:
    """The grid as columns under their headings, if it has any. A lone row, or rows of 24, make one column."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.reading = grid, Reading()
        self._header, first = _start(grid)
        self.rows: Sequence[int] = self._data(first)
        self._across = 1  # the hours in a row
        self.columns = self._bare() if self._header is None else self._headed(self._header, first)
        times = [(each.label.words, each.position) for each in self.columns if each.label.role == "time"]
        times += [("hour", each.position) for each in self.columns if _START.make_up(each.label.words)]
        for column in self.columns:
            if column.label.role == "bus" and len(set(map(str, self.contents(column)))) > 1:
                raise InputError(
                    "this table has a load for each bus, and not for each hour; give the total of the buses, as one "
                    "number or with a row for each hour",
                    place=self.place(column),
                )
        if self._across == 1:
            check_times(grid, self.rows, times)

    def contents(self, column: Column) -> list[object]:
        """The first of them, which are enough to tell what a column is."""
        return [self.grid.cell(index, column.position).value for index in self.rows[:_LOOKED_AT]]

    def _data(self, first: int) -> Sequence[int]:
        """Without the blank rows, notes and totals at the end. A blank among one column's hours stays, as a gap."""
        rows, last = self.grid.rows, len(self.grid.rows)
        while last > first:
            filled = [(column, value) for column, value in enumerate(rows[last - 1]) if not is_blank(value)]
            is_total = len(filled) > 1 and isinstance(word := filled[0][1], str) and TOTAL.occur_in(values.plain(word))
            is_note = len(filled) == 1 and values.is_word(filled[0][1]) and len(str(filled[0][1]).split()) > 2
            if filled and not (is_total or is_note):
                break
            last -= 1
            if filled:
                self.reading.pass_over_row(self.grid.cell(last, filled[0][0]))
        if last == first:
            for cell in self.grid.filled():
                values.refuse_error(cell)
            raise InputError(
                "there are no figures here; give one number, or a column with a number for each hour",
                place=self.grid.place,
            )
        if sum(not is_blank(value) for value in rows[first]) == 1:
            return range(first, last)
        return [index for index in range(first, last) if not all(map(is_blank, rows[index]))]

    def _filled_columns(self) -> list[int]:
        rows = self.grid.rows[self.rows[0] : self.rows[-1] + 1]
        width = max(map(len, rows))
        return [at for at in range(width) if any(at < len(row) and not is_blank(row[at]) for row in rows)]

    def _bare(self) -> list[Column]:
        filled, rows = self._filled_columns(), self.rows
        load = Column(None, Label("load"), filled[0])
        if len(filled) == _HOURS_A_DAY and len(rows) > 1:
            top = [values.as_number(self.grid.cell(rows[0], at).value) for at in filled]
            self.rows = rows[1:] if top in (list(range(24)), list(range(1, 25))) else rows
            self.reading.applied("each row is taken as the 24 hours of a day", place=self.grid.place)
        if len(rows) == 1 or len(filled) in (1, _HOURS_A_DAY):
            self._across = filled[-1] - filled[0] + 1
            return [load]
        firsts = [self.grid.cell(index, filled[0]).value for index in rows[:3]]
        numbers = [values.as_number(value) for value in firsts]
        if len(filled) == 2 and (numbers in ([0, 1, 2], [1, 2, 3]) or all(map(names_a_time, firsts))):
            return [Column(None, Label("time", words="hour"), filled[0]), load._replace(position=filled[1])]
        raise InputError(
            "there are several columns and no headings; head them load_mw, wind_mw or solar_mw, or select one column",
            place=self.grid.place_of(rows[0], filled[1]),
        )

    def _headed(self, header: int, first: int) -> list[Column]:
        columns = []
        for position in self._filled_columns():
            cell = self.grid.cell(header, position)
            if position >= len(self.grid.rows[header]):
                raise InputError(
                    "this row has more cells than the header, as when a decimal comma splits a number; save the file "
                    "with semicolons, or as .xlsx",
                    place=self.grid.place_of(first, position),
                )
            parts = (self.grid.cell(row, position).value for row in range(header, min(first, header + 2)))
            title = ", ".join(values.shown(part).strip('"') for part in parts if not is_blank(part))
            columns.append(Column(cell, label_of(title), position))
        return columns

    def figures(self, column: Column, what: str) -> Floats:
        """In the column's own unit, or in MW if that is one of power. None is negative."""
        rows, at = self.grid.rows, column.position
        if self._across > 1:
            found = [self.grid.cell(index, at + hour).value for index in self.rows for hour in range(self._across)]
        else:
            found = [row[at] if at < len(row := rows[index]) else None for index in self.rows]
        sorts = set(map(type, found))
        if sorts == {float} or (sorts <= {float, int} and max(found) < 1e300):  # type: ignore[type-var, operator]
            figures = np.fromiter(found, np.float64, len(found))
        else:
            figures = np.array([_number(value) for value in found])
            self._refuse_thousands(column, found)
        faults = Faults()
        for hour in np.flatnonzero(~(figures >= 0) | np.isinf(figures))[:1000].tolist():
            with faults:
                values.non_negative(self.cell(column, hour), what)
        faults.raise_any()
        if (
            len(figures) > _HOURS_A_DAY
            and figures[-1] > 0
            and math.isclose(figures[-1], figures[:-1].sum(), rel_tol=1e-6)
        ):
            raise InputError("this is the sum of the hours above it; leave it out", place=self.cell(column, -1).place)
        return figures * column.label.scale

    def cell(self, column: Column, hour: int) -> Cell:
        row, along = divmod(hour, self._across)
        return self.grid.cell(self.rows[row], column.position + along)

    def _refuse_thousands(self, column: Column, found: list[object]) -> None:
        """Among 950 and 980, the text 1,200 is not a decimal."""
        marked = [hour for hour, value in enumerate(found) if isinstance(value, str) and "," in value]
        if marked and all(_THOUSANDS.fullmatch(str(found[hour])) for hour in marked):
            others = (value for value in found if "," not in str(value))
            if len(marked) > 100 or any(_number(value) >= 100 or "." in str(value) for value in others):
                raise InputError(
                    "{value} could be thousands or a decimal; take out the marks for thousands, or use a decimal point",
                    place=self.cell(column, marked[0]).place,
                    value=values.shown(found[marked[0]]),
                )

    def place(self, column: Column) -> str | Message:
        return (column.heading or self.cell(column, 0)).place


def _number(value: object) -> float:
    if isinstance(value, str) and value.isascii() and value.replace(".", "", 1).isdigit():
        return float(value)
    number = values.as_number(value)
    return math.nan if number is None else number


def has_hourly_headings(grid: Grid) -> bool:
    header = _start(grid)[0]
    roles = [label_of(str(value)).role for value in grid.rows[header]] if header is not None else []
    return "load" in roles or "renewable" in roles or ("time" in roles and "region" in roles)


def _start(grid: Grid) -> tuple[int | None, int]:
    """The row of the headings, if there is one, and the first row of figures. Titles and settings may come first."""
    known = worded = numbered = None
    for index, row in enumerate(grid.rows[:_MOST_ABOVE]):
        labels = [label_of(value) for value in row[:400] if isinstance(value, str) and values.is_word(value)]
        roles = {label.role for label in labels}
        has_figures = any(values.as_number(value) is not None or values.is_error(value) for value in row[:400])
        is_units = known == index - 1 and all(label.unit and not _LOAD.occur_in(label.words) for label in labels[-1:])
        if has_figures and known is not None:
            return known, index
        is_numbered_header = numbered is None and sum(label.role == "time" for label in labels) > 1
        if is_numbered_header or (not has_figures and not is_units and roles & {"load", "renewable"}):
            known = index
        elif has_figures and numbered is None:
            numbered = index
        elif labels and numbered is None:
            worded = index
    if numbered is None:
        return known, len(grid.rows)
    is_title = worded is not None and _count(grid.rows[worded]) == 1 < _count(grid.rows[numbered])
    return None if is_title else worded, numbered


def _count(row: Sequence[object]) -> int:
    return sum(not is_blank(value) for value in row)
