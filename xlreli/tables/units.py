"""The unit in a heading, such as ``1/yr/km`` or ``хв``, as a factor to the standard unit of its column."""

import re
from typing import NamedTuple

from xlreli.tables.vocabulary import Measure


class Unit(NamedTuple):
    scale: float = 1.0
    per_km: bool = False
    is_reciprocal: bool = False  # the figure is scale / value, as a rate is of a time to failure


def _words(scales: dict[str, float]) -> dict[str, float]:
    return {word: scale for words, scale in scales.items() for word in words.split()}


# "год" is missing here: it is an hour in Ukrainian and a year in Russian.
_HOURS = _words(
    {
        "s sec second seconds с сек": 1 / 3600,
        "min mins minute minutes хв хвилин хвилини minuty minut мин минут": 1 / 60,
        "h hr hrs hour hours годин години годину godz godzin godziny godzinę ч час часов часы": 1,
        "d day days доба добу діб дні днів doba dobę dni сут сутки дни дней": 24,
        "wk week weeks тиждень тижні тижнів тиж tydzień tygodnie tygodni tyg нед недели недель": 168,
        "mo month months міс місяць місяці місяців mies miesiąc miesiące miesięcy мес месяц месяцы месяцев": 730,
        "a y yr yrs year years annum р рік року роки років rok roku lata lat г года лет": 8760,
    }
)
_KM = _words(
    {
        "km км kilometre kilometres kilometer kilometers": 1,
        "m м пм мп mb metre metres meter meters": 0.001,
        "mi mile miles миля милі миль мили mila": 1.609344,
        "ft foot feet фут фути футів футы футов stopa stopy stóp": 0.0003048,
        "yd yard yards": 0.0009144,
        "kft": 0.3048,
    }
)
_MW = _words({"mw мвт": 1, "kw квт": 0.001, "w вт": 1e-6, "gw гвт": 1000})
_PER_MWH = _words({"mwh мвтгод мвтч": 1, "kwh квтгод квтч": 1000})
_SHARES = _words({"% percent відсотки проценты": 0.01, "pu во ое jw 1 01 fraction": 1})
_OHMS = _words({"ohm ohms ω ом om": 1})
_PIECES = frozenset({"", "pcs", "no", "шт", "од", "szt"})
_EVENTS = "1|f|failures?|faults?|outages?|occ|times|відмов|відм|разів|uszk|uszkodzeń|отказов|отк|раз"
# With no multiplier and no "per": a cost is paid once, in the currency of the prices.
_CURRENCY = re.compile(
    r"(us)?[$€£₴]|usd|eur|uah|pln|gbp|chf|czk|cad|aud|nzd|sek|nok|dkk|ron|huf|inr|cny|jpy|brl|zar|euros?|zł|грн|гривень|євро|дол|руб|уо|уе"
)
_NOT_OURS = re.compile(r"[mkмк](w|var|va|вт|вар|ва)")  # so "P, MW" and "Q, Mvar" are powers, not probabilities


def is_power(text: str) -> bool:
    return _NOT_OURS.fullmatch(_letters(text)) is not None


def _letters(text: str) -> str:
    return re.sub(r"[\s.·*×()\[\]–…-]", "", text)


def read_unit(text: str, measure: Measure, is_russian: bool = False) -> Unit | None:
    """None for a unit that is unknown, or that does not fit the measure. The text is case-folded."""
    hours = _HOURS | {"год": 8760 if is_russian else 1}
    word = _letters(text).removeprefix("in") if text.startswith("in ") else _letters(text)
    if measure in (Measure.RATE, Measure.OWN_RATE):
        unit = _rate(text, hours)
        return unit if measure is Measure.RATE or unit is None else None if unit.per_km else Unit(unit.scale)
    if measure is Measure.PRICE:
        _currency, slash, energy = word.partition("/")
        return Unit(_PER_MWH[energy]) if slash and energy in _PER_MWH and not _is_thousands(text) else None
    if measure is Measure.POWER_PRICE:
        _currency, slash, power = word.partition("/")
        return Unit(1 / _MW[power]) if slash and power in _MW and not _is_thousands(text) else None
    if measure is Measure.MONEY:
        return Unit() if _CURRENCY.fullmatch(word) else None
    if measure is Measure.REACTANCE:
        base, slash, length = word.partition("/")
        scale = (_SHARES | _OHMS).get(base)
        return Unit(scale / _KM.get(length, 1), bool(slash)) if scale and (length in _KM or not slash) else None
    if measure is Measure.COUNT:
        return Unit() if word in _PIECES else None
    scales = {
        Measure.PROBABILITY: _SHARES | {"": 1},
        Measure.RATIO: _SHARES,
        Measure.DURATION: hours,
        Measure.PERIOD: {name: scale / 8760 for name, scale in hours.items()},
        Measure.LENGTH: _KM,
        Measure.POWER: _MW,
    }[measure]
    return Unit(scales[word]) if word in scales else None


def _is_thousands(text: str) -> bool:
    """Whether the currency has a multiplier. Costs come out in the currency of the price, so none may hide in it."""
    return re.search(r"\d|тис|тыс|млн|tys|mln|thousand|million|\bk[$€£]|\bk(eur|usd)", text) is not None


def _rate(text: str, hours: dict[str, float]) -> Unit | None:
    """One time, and at most one length, both in the denominator: ``1/(рік·100 км)``, ``per km per year``, ``h⁻¹``."""
    text, powers = re.subn(r"(?<=[^\W\d])\s*(⁻¹|\^?\(?[-−]1\)?)(?!\d)", " ", text)
    above, slash, below = re.sub(r"\b(per|на|за|в|na|za|w)\b", "/", text).partition("/")
    if not slash:
        above, below = "", above
    if not (slash or powers) or not re.fullmatch(rf"[\s.(]*({_EVENTS})?[\s.]*", above):
        return None
    found = [(float(count or 1), word) for count, word in re.findall(r"(?:(10{1,6})\s*)?([^\s/.·*×()\[\]-]+)", below)]
    times = [count * hours[word] for count, word in found if word in hours]
    lengths = [count * _KM[word] for count, word in found if word in _KM]
    if len(times) != 1 or len(lengths) > 1 or len(found) != 1 + len(lengths) or (not slash and powers != len(found)):
        return None
    return Unit(8760 / times[0] / (lengths[0] if lengths else 1), bool(lengths))
