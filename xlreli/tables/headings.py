"""Which column a heading stands for, and what is left of it for a unit."""

import difflib
import re
from functools import cache, lru_cache
from typing import NamedTuple

from xlreli.tables import values
from xlreli.tables.units import Unit, is_power, read_unit
from xlreli.tables.vocabulary import COLUMNS, STAND_INS, Measure, column_of

_LONGEST = 120
_ALL = COLUMNS | {key: stand_in.column for key, stand_in in STAND_INS.items()}
_UNIT_ENDINGS = {"h": Measure.DURATION, "km": Measure.LENGTH, "mw": Measure.POWER}
_RUSSIAN = re.compile(r"[ыэъё]|интенсивн|отказ|поток[ао]|врем|продолжит|текущ|капитал|наблюден")
_UKRAINIAN = re.compile(r"[іїєґ]|час |напрацюв")


class Heading(NamedTuple):
    key: str
    rest: str = ""  # after the column's name: its unit, if all is well
    is_set_off: bool = False  # by brackets or a comma, so it is meant as a unit
    text: str = ""


def _joined(text: str) -> str:
    return " ".join(re.sub(r"[_.\-–]", " ", text).split())


@cache
def _spellings(keys: tuple[str, ...]) -> dict[str, str]:
    spellings = {_joined(values.plain(word)): key for key in keys for word in _ALL[key].synonyms.split("|") if word}
    return spellings | {_joined(key): key for key in keys}


def _prefix(text: str, keys: tuple[str, ...]) -> tuple[str, str] | None:
    """The column whose name the text begins with, and the remainder."""
    known = _spellings(keys)
    for end in reversed([match.end() for match in re.finditer(r"[^\W_]+", text)]):
        if (key := known.get(_joined(text[:end]))) is not None:
            return key, text[end:]
    return None


@lru_cache(maxsize=4096)
def read_heading(cell: str, keys: tuple[str, ...]) -> Heading | None:
    text = values.plain(cell).strip("#*: ")
    if len(text) > _LONGEST:
        return None
    if (found := _prefix(text, keys)) is None:
        # repair_min and length_m are repair_h and length_km in another unit.
        stems = {key.rpartition("_")[0]: key for key in keys if key.rpartition("_")[2] in _UNIT_ENDINGS}
        stem = next((stem for stem in stems if _joined(text).startswith(_joined(stem) + " ")), None)
        if stem is None or read_unit(text[len(stem) + 1 :], _ALL[stems[stem]].measure) is None:
            return None
        found = stems[stem], text[len(stem) :]
    key, rest = found
    is_set_off = rest.lstrip()[:1] in ("(", "[", ",", ";", "{") and bool(rest)
    # "Failure rate λ, 1/yr" names its column twice, and "Probability (q)" narrows it down.
    while not is_power(rest.strip(" ,")) and (again := _prefix(rest.lstrip(" ([,"), keys)):
        if column_of(again[0]) != column_of(key) and (key, again[0]) != ("p", "q"):
            break
        key, rest = again[0], again[1].lstrip(" )]")
        is_set_off = is_set_off or rest[:1] in ("(", "[", ",")
    rest = rest.strip(" ,;:[]{}_")
    rest = rest[1:-1] if rest.startswith("(") and rest.endswith(")") else rest
    if _ALL[key].measure is Measure.PROBABILITY and is_power(rest):
        return None
    return Heading(key, rest.strip(" ."), is_set_off, text)


def unit_of(heading: Heading) -> Unit | None:
    """None if the heading's rest is no unit of its column."""
    measure = _ALL[heading.key].measure
    if measure is Measure.TEXT:
        return None
    if heading.key == "branch_capacity" and heading.rest in ("mva", "мва"):  # a DC load flow has no reactive power
        return Unit()
    is_russian = bool(_RUSSIAN.search(heading.text))
    # "1/год" is per hour in Ukrainian and per year in Russian, so the rest of the heading has to tell which.
    in_doubt = measure in (Measure.RATE, Measure.OWN_RATE, Measure.PERIOD) or heading.key == "mttf_h"
    if in_doubt and not (is_russian or _UKRAINIAN.search(heading.text)) and re.search(r"\bгод\b", heading.rest):
        return None
    return read_unit(heading.rest, measure, is_russian)


def is_clear(heading: Heading) -> bool:
    """Whether this is surely the column, as against one whose heading merely begins alike."""
    return not heading.rest or heading.is_set_off or unit_of(heading) is not None


def resembled(cell: str, keys: tuple[str, ...]) -> str | None:
    """The column of figures that an unknown heading may have been meant for."""
    other = read_heading(cell, tuple(COLUMNS))
    if other is not None and is_clear(other):
        return None
    spellings = {word: key for word, key in _spellings(keys).items() if _ALL[key].measure is not Measure.TEXT}
    text = _joined(re.split(r"[(\[,]", values.plain(cell)[:_LONGEST])[0])
    begun = (word for word in spellings if len(word) > 4 and text.startswith(word + " "))
    close = next(begun, None) or next(iter(difflib.get_close_matches(text, spellings, 1, 0.84)), None)
    return column_of(spellings[close]) if close and len(close) > 4 else None


def measured(cell: str) -> Measure | None:
    """What an unknown heading holds, going by its unit alone: a length, a rate, or a time of hours or less."""
    text = re.split(r"[(\[,]", values.plain(cell)[:_LONGEST], maxsplit=1)
    if len(text) == 1 and text[0] not in ("km", "км", "miles", "feet", "metres", "meters"):
        return None
    for measure in (Measure.LENGTH, Measure.RATE, Measure.DURATION):
        unit = read_unit(text[-1].strip(" )]"), measure)
        if unit is not None and (measure is not Measure.DURATION or unit.scale <= 1):
            return measure
    return None
