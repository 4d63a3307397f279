"""One cell to a number, a name or a choice. `what` is the column or argument, for the message."""

import datetime
import difflib
import math
import numbers
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence

from xlreli.errors import InputError, sample
from xlreli.formats.grid import NOT_CALCULATED, Cell, CellError, Grid, is_blank
from xlreli.tables.vocabulary import CHOICES

_ERROR_TEXT = re.compile(r"#(N/A|[^\W\d_][\w/. ]*[!?]|Н/Д|N/D|GETTING_DATA)|Err:\d{3}")
_NUMBER = re.compile(r"[+-]?(\d{1,3}( \d{3})+|\d+|(?=[.,]\d))([.,]\d*)?([eEеЕ][+-]?\d{1,4})?", re.ASCII)
_WHOLE_NAME = re.compile(r"(0|-?[1-9]\d{0,14})([.,]0+)?", re.ASCII)
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b-\u200f\u2060\ud800-\udfff\ufeff\ufffe\uffff]")
_NONE_MARKS = frozenset("-–—−")
YES = frozenset({"true", "yes", "y", "1", "так", "істина", "tak", "prawda", "да", "истина"})
_MONTHS = (
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру|sty|lut|kwi|maj|cze|"
    "lip|sie|wrz|paź|lis|gru|янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек"
)
# As a spreadsheet writes a date into a CSV file.
_DATE_TEXT = re.compile(
    rf"\d\d?[-. ]({_MONTHS})\.?|\d\d?([./-])\d\d?\2(19|20)\d\d|(19|20)\d\d-\d\d-\d\d( 00:00:00)?", re.IGNORECASE
)
_LOOK_ALIKES = str.maketrans("авсенікмортху", "abcehikmoptxy")
NO = frozenset({"false", "no", "n", "0", "ні", "хибність", "nie", "fałsz", "нет", "ложь"})


def tidy(text: str) -> str:
    """Text without what the eye cannot tell apart: kinds of space, invisible marks, composed letters."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def plain(text: str) -> str:
    """Text as headings and choices are compared."""
    return tidy(text).casefold().replace("ё", "е").replace("’", "'").replace("ʼ", "'")


def skeleton(text: str) -> str:
    """The same for names that differ only in case, or by Cyrillic letters that look like Latin ones."""
    return text.casefold().translate(_LOOK_ALIKES)


class Spellings:
    """The names met so far, to catch one that is spelt in two ways."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, Cell]] = {}
        self._seen: set[str] = set()

    def checked(self, text: str, cell: Cell) -> str:
        if text not in self._seen:
            self._seen.add(text)
            first, where = self._first.setdefault(skeleton(text), (text, cell))
            if first != text:
                raise InputError(
                    "{name} and {first} at {other} differ only in case, or by Cyrillic and Latin letters that look "
                    "alike; spell them the same, or tell them apart",
                    place=cell.place,
                    name=shown(text),
                    first=shown(first),
                    other=where.place,
                )
        return text


def is_word(value: object) -> bool:
    """Whether the cell holds text that is neither a number nor an error."""
    return isinstance(value, str) and as_number(value) is None and not _ERROR_TEXT.fullmatch(value.strip())


def is_none(value: object) -> bool:
    """Whether the cell is blank or holds a dash."""
    return is_blank(value) or (isinstance(value, str) and value.strip() in _NONE_MARKS)


def shown(value: object) -> str:
    """A value as a message quotes it."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    text = str(value)
    text = text if len(text) <= 60 else text[:59] + "…"
    return f'"{text}"' if isinstance(value, str) else text


def as_number(value: object) -> float | None:
    """The finite number that the value is or spells (``0,85``, ``85 %``, ``1,5E-03``), or None."""
    if isinstance(value, str):
        text = tidy(value).replace("−", "-")
        digits = text.removesuffix("%").rstrip()
        if not _NUMBER.fullmatch(digits):
            return None
        value = float(re.sub("[еЕ]", "e", digits).replace(" ", "").replace(",", "."))
        value = value / 100 if digits != text else value
    if isinstance(value, bool) or not isinstance(value, float | int | numbers.Real):
        return None
    try:
        return float(value) if math.isfinite(value) else None
    except OverflowError:
        return None


def is_error(value: object) -> bool:
    return isinstance(value, CellError) or (isinstance(value, str) and bool(_ERROR_TEXT.fullmatch(value.strip())))


def refuse_error(cell: Cell) -> None:
    value = cell.value
    if isinstance(value, CellError) and value == NOT_CALCULATED:
        raise InputError(
            "the formula here has no saved value; open and save the workbook, or run xlreli calc on it",
            place=cell.place,
        )
    if is_error(value):
        code = value.code if isinstance(value, CellError) else value
        raise InputError("the cell shows the error {error}; mend that cell first", place=cell.place, error=code)


def number(cell: Cell, what: str) -> float:
    value = as_number(cell.value)
    if value is not None:
        return value
    refuse_error(cell)
    if is_none(cell.value):
        raise InputError("{what} is missing; type a number", place=cell.place, what=what)
    if isinstance(cell.value, datetime.date | datetime.time | datetime.timedelta):
        raise InputError(
            "{what} is a date or a time, {value}; format the cell as a number and type it again",
            place=cell.place,
            what=what,
            value=str(cell.value),
        )
    raise InputError(
        "{what} is {value}, which is not a number; type a number such as 0.95",
        place=cell.place,
        what=what,
        value=shown(cell.value),
    )


def probability(cell: Cell, what: str, scale: float = 1.0) -> float:
    value = number(cell, what) * scale
    if not 0 <= value <= 1:
        raise InputError(
            "{what} is {value}; a probability lies between 0 and 1", place=cell.place, what=what, value=shown(value)
        )
    return value


def non_negative(cell: Cell, what: str) -> float:
    value = number(cell, what)
    if value < 0:
        raise InputError(
            "{what} is {value}; it cannot be negative, so type 0 or more",
            place=cell.place,
            what=what,
            value=shown(value),
        )
    return value


def whole_number(cell: Cell, what: str, least: int = 0) -> int:
    value = number(cell, what)
    if not value.is_integer() or value < least:
        raise InputError(
            "{what} is {value}; type a whole number, {least} or more",
            place=cell.place,
            what=what,
            value=shown(value),
            least=least,
        )
    return int(value)


def name(cell: Cell, what: str) -> str:
    """A name as text. ``1``, ``1.0`` and ``"1 "`` are the same name."""
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    refuse_error(cell)
    is_date_text = isinstance(value, str) and len(value) > 4 and _DATE_TEXT.fullmatch(value.strip())
    if is_date_text or isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        raise InputError(
            "{what} is the date {value}; a spreadsheet turns a name such as 1-2 into a date, so format the cell as "
            "text and type the name again",
            place=cell.place,
            what=what,
            value=str(value).removesuffix(" 00:00:00"),
        )
    text = "" if is_none(value) else tidy(str(value).upper() if isinstance(value, bool) else str(value))
    if not text or (isinstance(value, float) and not math.isfinite(value)):
        raise InputError("{what} is missing; type a name", place=cell.place, what=what)
    whole = _WHOLE_NAME.fullmatch(text)
    return whole[1] if whole else text


def name_for_cell(text: str) -> str | int:
    """A name as a result shows it: node 7 goes back as a number, so that MATCH and VLOOKUP find it."""
    whole = _WHOLE_NAME.fullmatch(text)
    return int(text) if whole and whole[1] == text else text


def position(cell: Cell, what: str, positions: Mapping[str, int]) -> int:
    """The position of the node, state or other thing that the cell names."""
    text = name(cell, what)
    if text in positions:
        return positions[text]
    close = [known for known in positions if skeleton(known) == skeleton(text)]
    if not close and as_number(text) is None and len(positions) <= 5000:
        close = difflib.get_close_matches(text, positions, n=1, cutoff=0.75)
    if close:
        raise InputError(
            "{what} is {value}, which is not in the table; did you mean {close}?",
            place=cell.place,
            what=what,
            value=shown(name_for_cell(text)),
            close=shown(close[0]),
        )
    raise InputError(
        "{what} is {value}, which is not in the table; choose from {known}",
        place=cell.place,
        what=what,
        value=shown(name_for_cell(text)),
        known=sample(positions),
    )


def listed(grid: Grid, known: Collection[str]) -> list[Cell]:
    """The names in a range, one cell each. A lone cell may list several: ``2 5 3`` or ``A, B``."""
    cells = list(grid.filled())
    if len(cells) != 1 or not isinstance(cells[0].value, str) or name(cells[0], grid.label) in known:
        return cells
    text = tidy(cells[0].value)
    separator = next((mark for mark in ";," if mark in text), " ")
    parts = [part.strip() for part in text.split(separator) if part.strip()]
    if separator == " " and not any(part in known for part in parts):
        return cells
    return [cells[0]._replace(value=part) for part in parts] or cells


def single(grid: Grid) -> Cell:
    """The one cell of an argument that takes a single value."""
    cells = list(grid.filled())
    if len(cells) > 1:
        raise InputError(
            "{what} takes one value, but {count} were given; select one cell",
            place=cells[0].place,
            what=grid.label,
            count=len(cells),
        )
    return cells[0] if cells else grid.cell(0, 0)


def in_english(value: object) -> str:
    """The English for a word of choice, such as a kind, unchecked."""
    word = plain(str(value))
    return CHOICES.get(word, word)


def choice(cell: Cell, what: str, choices: Sequence[str]) -> str:
    refuse_error(cell)
    text = tidy(str(cell.value)).casefold()
    for option in choices:
        if option.casefold() in (text, CHOICES.get(text)):
            return option
    raise InputError(
        "{what} is {value}; choose from {known}",
        place=cell.place,
        what=what,
        value=shown(cell.value or ""),
        known=", ".join(choices),
    )


def flag(cell: Cell, what: str) -> bool:
    text = name(cell, what).casefold()
    if text not in YES | NO:
        raise InputError("{what} is {value}; type TRUE or FALSE", place=cell.place, what=what, value=shown(cell.value))
    return text in YES
