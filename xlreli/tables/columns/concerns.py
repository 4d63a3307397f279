"""What a column may say that a model cannot take in. Each concern is known by words of the heading, in four languages,
and is raised only if the values could change the answer.
"""

import math
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import NOTHING, Extra, Words, spelt
from xlreli.tables.table import Row
from xlreli.tables.units import read_unit
from xlreli.tables.vocabulary import Measure


def _both(first: str, second: str) -> str:
    return f"({first}) (\\w+ ){{0,3}}({second})|({second}) (\\w+ ){{0,3}}({first})"


_FAULT = "failures?|fail|faults?|outages?|out|trip*|interruptions?|відмов*|пошкодж*|uszkodz*|awari*|отказ*|поврежд*"
_RATE = "rates?|freq*|per (year|yr|km)|інтенсивн*|частот*|пот[іо]к*|intensywn*|często*|интенсивн*"
_SYMBOL = "[λω]*|lambda|lam|failurerate|faultrate|outrate|fr"
_MTTF = "mttf|mtbf|time (to|between) failures?|напрацюванн*|наработк*|czas (do|między) (uszkodz|awari)*"
_TIME = "time|duration|mttr|repair|h|hrs?|hours|min|час|тривал*|czas|врем*|продолжит*|длительн*"
_CHANCE = "prob*|(un)?reliability|(un)?availability|[ій]мовірн*|надійн*|prawdopodob*|(nie)?zawodn*|вероятн*|надежн*"
_PLANNED = "maint*|overhaul*|planned|scheduled|планов*|поточн*|капітальн*|remont*|planow*|текущ*|капитальн*"
_TEMPORARY = (
    "temporary|temp|transient|tran|momentary|нестійк*|тимчасов*|короткочасн*|przemijaj*|chwilow*|неустойчив*|временн*|"
    "кратковременн*"
)
_DEVICE = (
    "breakers?|cb|disconnect(ors?)?|isolators?|fuses?|switch(es|gear|ing)?|reclos*|sectionali[sz]*|stuck|"
    "isolation time|вимикач*|роз єднувач*|запобіжник*|реклоузер*|перемикан*|неспрацюв*|апв|авр|(wy|od|roz)?łącznik*|"
    "bezpiecznik*|reklozer*|przełącz*|niezadział*|spz|szr|выключател*|разъединител*|предохранител*|переключен*|"
    "несрабатыв*"
)
_EQUIPMENT = "transformers?|trafo|nodes?|bus|terminals?|трансформатор*|вузл*|шин*|transformator*|węzł*|узл*"
_BETA = "^(ccf )?(beta|β|бета)( (factor|ccf|фактор))?$"
_DIRECTED = (
    "directed|one ?way|uni ?directional|односторон*|одно(на)?(прям|правл|спрям)*|орієнтован*|ориентирован*|"
    "jednokierunk*|skierowan*"
)
_UNDIRECTED = "undirected|reversible|two ?way|bi ?directional|both( ways| directions)?|дв[оу](сторон|напр)*|dwukierunk*"

_SPREAD = Words("low|high|min|max|lower|upper|std|sd|deviation|uncertainty|error|межа|granica|граница")
_TEMPORARY_TIME = Words(_both(_TEMPORARY, _TIME))
_TEMPORARY_RATE = Words(_both(_TEMPORARY, f"{_RATE}|{_SYMBOL}|{_FAULT}"))
_PLANNED_RATE = Words(_both(_PLANNED, f"{_RATE}|{_SYMBOL}|interval|weeks|days|probability"))
_ANY_RATE = Words(f"{_both(_FAULT, _RATE)}|{_SYMBOL}|{_MTTF}")
_COMMON_CAUSE = Words(
    f"ccf|{_BETA}|(common|shared) (cause|mode|tower|structure|corridor|trench)|(спільн|загальн)* причин*|"
    "wspóln* przyczyn*|общ* причин*"
)
_TEST_INTERVAL = Words(
    _both(
        "test*|proof|перевір*|випробув*|провер*|испытан*|prób*|sprawdz*",
        "interval|period|every|between|freq*|інтервал|період*|интервал|период*|okres|odstęp|interwał",
    )
)
_LABEL = Words("name|type|make|rating|назва|тип|nazwa|typ|название")
_ONE_WAY, _TWO_WAY = Words(_DIRECTED), Words(_UNDIRECTED)
_WAY = re.compile(
    r"-?1|[udfr]|fwd|rev|forwards?|backwards?|reversed?|(up|down)stream|прям\w+|зворотн\w+|.*(→|←|->|<-).*"
)


def _is_one_way(extra: Extra) -> bool:
    if extra.says(_TWO_WAY):
        return any(word not in values.YES and not _TWO_WAY.make_up(word) for word in extra.distinct)
    if extra.says(_ONE_WAY):
        return any(word not in NOTHING and not _TWO_WAY.make_up(word) for word in extra.distinct)

    if extra.distinct <= NOTHING | {"both"}:
        return False

    def runs_one_way(row: Row, word: str) -> bool:
        ends = [spelt(row.cell(key).value) for key in ("from", "to") if key in row.table]
        parts = re.split(r" ?> ?| to | ", word)
        by_ends = (
            word in ends or (len(parts) == 2 and parts == ends[::-1]) or (parts == ends and word != " ".join(ends))
        )
        return by_ends or word in values.YES or bool(_ONE_WAY.make_up(word) or _WAY.fullmatch(word))

    return any(runs_one_way(row, word) for row, cell in extra.entries() if "<->" not in (word := spelt(cell.value)))


def _has_one_way_values(extra: Extra) -> bool:
    return any(map(_ONE_WAY.make_up, extra.texts))


def _rests_on_rates(row: Row) -> bool:
    return row.has("failure_rate") or not any(map(row.has, ("p", "q", "probability")))


def _adds_to_rates(extra: Extra) -> bool:
    """A figure above 0 in a row that is not settled by its own probability."""
    return any(values.as_number(cell.value) and _rests_on_rates(row) for row, cell in extra.entries())


def _lacks(key: str) -> Callable[[Extra], bool]:
    """A figure above 0, or a yes, beside a failure rate in a row that says nothing under `key`."""

    def matters(extra: Extra) -> bool:
        cells = (cell for row, cell in extra.entries() if row.has("failure_rate") and not row.has(key))
        return any(values.as_number(cell.value) or spelt(cell.value) in values.YES for cell in cells)

    return matters


def _shapes_a_rate(extra: Extra) -> bool:
    return any(
        values.as_number(cell.value) not in (None, 0, 1) for row, cell in extra.entries() if row.has("failure_rate")
    )


def _is_another_rate(extra: Extra) -> bool:
    """One that only repeats the row's own rate is none: people keep λ·L, or 1/λ, beside λ."""
    if (extra.says(_SPREAD) and "failure_rate" in extra.table) or extra.says(Words("rad|hz|date")):
        return False
    if extra.says(_TEMPORARY_RATE) or extra.says(_PLANNED_RATE):
        return False
    is_time = extra.says(Words(_MTTF))
    is_of_other_equipment = extra.says(Words(f"{_EQUIPMENT}|{_DEVICE}")) or extra.text[-1:].isdigit()

    is_beside_every_rate = sum(row.has("failure_rate") for row in extra.table) <= sum(1 for _entry in extra.entries())

    def repeats(row: Row, figure: float) -> bool:
        if not row.has("failure_rate") or not (is_time or (is_beside_every_rate and not is_of_other_equipment)):
            return False
        rate, length = row.peek("failure_rate"), row.peek("length_km")
        rates = [rate, rate * length, rate / length] if length > 0 else [rate]
        same = [unit / each for each in rates if each for unit in (1, HOURS_PER_YEAR)] if is_time else rates
        return any(math.isclose(figure, each, rel_tol=0.05) for each in same)

    figures = ((row, values.as_number(cell.value), cell) for row, cell in extra.entries() if _rests_on_rates(row))
    return any(
        not repeats(row, figure) if figure else values.is_error(cell.value) or spelt(cell.value)[:1] in "123456789"
        for row, figure, cell in figures
    )


def _lasts(extra: Extra) -> bool:
    """A temporary fault with no duration takes nothing from the share of time in service."""
    others = (Extra(extra.table, column) for column in extra.table.extra_columns() if column != extra.column)
    is_rate = not extra.says(_TEMPORARY_TIME) and _adds_to_rates(extra)
    return is_rate and any(other.says(_TEMPORARY_TIME) and other.holds_something() for other in others)


def _is_switchgear(extra: Extra) -> bool:
    """In a scheme, "Breaker type" describes the row of a breaker. In a network it tells of one."""
    return extra.holds_something() and not (extra.table.kind == "scheme" and extra.says(_LABEL))


def _can_bind(extra: Extra) -> bool:
    """No element carries more than all the loads together."""
    unit = next(filter(None, (_power(word) for word in extra.text.split())), None)
    if "load_mw" not in extra.table or (unit is None and extra.says(Words("a|amps?|current|а|струм|ток|prąd"))):
        return False
    total = math.fsum(load for row in extra.table if (load := row.peek("load_mw")) > 0)

    def is_low(text: str) -> bool:
        figure = re.fullmatch(r"([\d.e+-]+) ?(\D*)", text)
        limit = figure and values.as_number(figure[1])
        return figure is not None and limit is not None and limit * (_power(figure[2]) or unit or 1) < total

    limits = (spelt(cell.value) for row, cell in extra.entries() if not row.has("load_mw"))
    return extra.holds_something() and any(map(is_low, limits))


def _power(word: str) -> float | None:
    unit = read_unit(re.sub("va$", "w", re.sub("ва$", "вт", word)), Measure.POWER)
    return unit and unit.scale


def _has_common_cause(extra: Extra) -> bool:
    """A group needs two members, and a β above 0."""
    others = [Extra(extra.table, column) for column in extra.table.extra_columns()]
    if betas := [other for other in others if other.says(Words(_BETA))]:
        return extra.holds_something() and any(map(Extra.holds_something, betas))
    members = Counter(word for _row, cell in extra.entries() if (word := spelt(cell.value)) not in NOTHING)
    return any(count > 1 or word in values.YES or values.as_number(word) for word, count in members.items())


def _is_a_count(extra: Extra) -> bool:
    counts = [values.as_number(cell.value) for _row, cell in extra.entries()]
    is_numbering = extra.name in ("n", "number") and len(set(counts)) == len(counts)
    return not is_numbering and all(count is not None and count.is_integer() for count in counts) and set(counts) != {1}


def _is_a_chance(extra: Extra) -> bool:
    return any(0 < (values.as_number(word) or 0) < 1 for word in extra.spellings())


def _is_the_only_figure(extra: Extra) -> bool:
    def is_rateless(row: Row) -> bool:
        return not (row.has("failure_rate") or row.has("type") or row.choice("kind") in ("load", "source"))

    return any(0 < (values.as_number(cell.value) or 0) < 1 and is_rateless(row) for row, cell in extra.entries())


def _is_a_second_transition(extra: Extra) -> bool:
    """Not the row's own rate in another unit, which is the same multiple of it in every row."""
    if extra.says(_TWO_WAY):
        return not values.YES.isdisjoint(extra.distinct)
    if extra.says(_SPREAD) or extra.says(Words("total|exit|sum")) or extra.name in ("frequency", "частота", "częstość"):
        return False
    pairs = [(values.as_number(cell.value), row.peek("rate")) for row, cell in extra.entries()]
    ratios = [figure / rate if rate > 0 else math.inf for figure, rate in pairs if figure]
    scales = (1, HOURS_PER_YEAR, 1 / HOURS_PER_YEAR)
    return not any(all(math.isclose(ratio, scale, rel_tol=0.05) for ratio in ratios) for scale in scales)


class Concern(NamedTuple):
    kinds: str  # of table
    heading: Words
    matters: Callable[[Extra], bool]
    sentence: str
    refuses: bool = True  # or else it warns


_SCHEMES = "scheme types cut"
_BY_AVAILABILITY = "network nodes tree elements series units branches"
_WITH_RATES = f"{_SCHEMES} {_BY_AVAILABILITY}"
_ANY = Words("|*")
_ONE_WAY_LINKS = N_("{heading} makes links one-way, but xlreli's links carry supply both ways; remove the column")
_TEMPORARY_FAULTS = N_(
    "{heading} gives temporary faults; a scheme takes them, as temporary_failure_rate and temporary_repair_h. In "
    "another table, give them as the failures of an element of their own, in series"
)
_PLANNED_WORK = N_(
    "{heading} gives planned outages, which this table cannot count; a scheme takes them, as maintenance_rate and "
    "maintenance_h, or overhaul_rate and overhaul_h"
)

SECOND_RATE = Concern(
    _WITH_RATES,
    _ANY_RATE,
    _is_another_rate,
    N_(
        "{heading} gives a failure rate that would be left out; a row has one rate, under failure_rate, so give "
        "other equipment a row of its own, in series"
    ),
)

# The first that applies decides.
CONCERNS = (
    Concern(
        "scheme",
        Words(_DEVICE),
        _is_switchgear,
        N_(
            "{heading} tells of switchgear that would be left out; give each device a row of its own, with its state "
            "under status or normally_open"
        ),
    ),
    Concern(
        "network",
        Words(_DEVICE),
        _is_switchgear,
        N_(
            "{heading} tells of switchgear that would be left out; write the table as a scheme, with a column kind, a "
            "row for each switching device, and its time under switch_h"
        ),
    ),
    Concern(
        "network scheme branches",
        Words(f"{_DIRECTED}|{_UNDIRECTED}|direction*|dir|напрям*|kierun*|направлен*"),
        _is_one_way,
        _ONE_WAY_LINKS,
    ),
    Concern("network scheme branches", _ANY, _has_one_way_values, _ONE_WAY_LINKS),
    Concern(
        "network",
        Words(_both("reverse|backward|back|зворотн*|обратн*|odwrotn*", f"p|q|{_CHANCE}")),
        Extra.holds_something,
        _ONE_WAY_LINKS,
    ),
    Concern(
        "tree",
        _COMMON_CAUSE,
        _has_common_cause,
        N_("{heading} tells of common-cause failures; head the groups ccf_group, and the common share beta"),
    ),
    Concern(
        _WITH_RATES,
        _COMMON_CAUSE,
        _has_common_cause,
        N_(
            "{heading} gives common-cause failures, but xlreli takes failures as independent; model the common cause "
            "as an event or element of its own"
        ),
    ),
    Concern(_SCHEMES, _TEMPORARY_RATE, _adds_to_rates, _TEMPORARY_FAULTS),
    Concern(_BY_AVAILABILITY, _TEMPORARY_RATE, _lasts, _TEMPORARY_FAULTS),
    Concern(
        "tree",
        _TEST_INTERVAL,
        _adds_to_rates,
        N_("{heading} tells of tests; give the hours between them, under the heading test_interval_h"),
    ),
    Concern(
        _WITH_RATES,
        _TEST_INTERVAL,
        _adds_to_rates,
        N_(
            "{heading} gives a test interval, but xlreli takes a failure to be found at once; add half the interval "
            "to repair_h, and remove the column"
        ),
    ),
    Concern(
        "tree",
        Words("mission|exposure|(inspection|surveillance) (interval|period)|місі*|misj*|мисси*"),
        _adds_to_rates,
        N_("{heading} may be a mission time or a test interval; if so, head it mission_h or test_interval_h"),
    ),
    # With a time t, a rate alone is a part that is never repaired, so a repair under another heading is not missed.
    Concern(
        "tree",
        Words(
            "^(μ|mu|r|τ|tau|[tт] ?в|mdt)|down ?time|(repair|restor*|recovery) rate|"
            + _both(_RATE, "відновл*|восстановл*|odnow*|napraw*")
        ),
        _lacks("repair_h"),
        N_("{heading} may tell of repairs; if so, give the mean time of one, in hours, under the heading repair_h"),
    ),
    Concern(
        "tree",
        Words(
            "^(ti|t 1|τ|tau)|(tests|inspections) (per|a) (year|yr)|hidden|dormant|latent|unrevealed|"
            "прихован*|ukryt*|скрыт*"
        ),
        _lacks("test_interval_h"),
        N_("{heading} may be a mission time or a test interval; if so, head it mission_h or test_interval_h"),
    ),
    Concern(
        "tree",
        Words("weibull*|вейбул*|^shape( factor| parameter)?$|coverage|покритт*|pokryci*|покрыти*"),
        _shapes_a_rate,
        N_("{heading} would change what a failure rate gives; work out that event's probability, and type it instead"),
    ),
    Concern(f"{_SCHEMES} network nodes tree elements", _PLANNED_RATE, _adds_to_rates, _PLANNED_WORK),
    Concern("series branches", _PLANNED_RATE, _adds_to_rates, _PLANNED_WORK, refuses=False),
    Concern(
        "units branches",
        Words("maint*|overhaul*|planned|scheduled|por|планов*|капітальн*|remont*|planow*|капитальн*"),
        lambda extra: any(map(values.as_number, extra.contents)),
        N_("{heading} gives planned outages, which are not counted, so the true risk is higher"),
        refuses=False,
    ),
    SECOND_RATE,
    Concern(
        "model",
        Words(f"{_RATE}|{_SYMBOL}|μ*|mu|{_UNDIRECTED}"),
        _is_a_second_transition,
        N_("{heading} gives a second rate; a row is one transition, so give the other a row of its own"),
    ),
    Concern(
        "network nodes",
        Words(_both(_EQUIPMENT, f"{_CHANCE}|p|q")),
        lambda extra: extra.says(Words(_CHANCE)) and _is_a_chance(extra),
        N_("{heading} gives the reliability of other equipment; give that a row of its own, or put it in nodes"),
    ),
    Concern(
        "scheme",
        Words(f"{_CHANCE}|^[pq]$"),
        _is_the_only_figure,
        N_("{heading} gives a probability, but a scheme works from rates; give failure_rate and repair_h"),
    ),
    Concern(
        "scheme",
        Words(
            "capacity|rating|rated|limit|ampacity|max (mw|mva|p|power|load)|rate [abc]|[sp] nom|"
            "p ?max|sn|mva|kva|пропускн*|номінальн*|"
            "номинальн*|к?м?ва|przepustow*|obciążaln*|znamionow*"
        ),
        _can_bind,
        N_(
            "{heading} limits what an element carries to less than the total load; give the limits in MW, under the "
            "heading capacity_mw"
        ),
    ),
    Concern(
        "scheme types",
        Words("operate|operating time|operation time|price (per )?[mk]w"),
        _adds_to_rates,
        N_("{heading} may be a time to operate or a price of power; if so, head it operate_h or price_mw"),
    ),
    Concern(
        "scheme types",
        Words("remote*|scada|motori[sz]ed|телекерув*|телемехан*|телеуправл*|дистанц*|zdaln*|telesterow*"),
        lambda extra: not values.YES.isdisjoint(extra.distinct),
        N_("{heading} does not make a device faster; for remote control, give its hours under operate_h"),
        refuses=False,
    ),
    Concern(
        "elements",
        Words("open circuit share|частка обривів|udział przerw|доля обрывов"),
        Extra.holds_something,
        N_("{heading} gives open circuits, which these states lack; CUT_CLASS and a scheme take them"),
    ),
    Concern(
        f"{_WITH_RATES} model",
        Words(
            "multiplier|scaling|(correction|weather|environment*|stress|scale|rate|ag(e)?ing) (factor|coefficient)|"
            "множник|поправ*|mnożnik|korekcyjn*|множитель"
        ),
        lambda extra: any(values.as_number(word) not in (None, 1) for word in extra.spellings()),
        N_("{heading} gives a factor that would not be applied; multiply the figures by it, and remove the column"),
    ),
    Concern(
        f"{_WITH_RATES} model",
        Words(
            "^(n|no of|number|count|qty|quantity|pcs|units|кількість|шт|ilość|liczba|szt|количество|кол во|число)"
            "( (of )?(n|шт|szt|pcs|units|elements|items|lines|cables|"
            "transformers|ліній|линий|linii|елементів|elementów|элементов)){0,2}$"
        ),
        _is_a_count,
        N_("{heading} counts like elements, which may be in series or in parallel; give each a row of its own"),
    ),
    Concern(
        "network nodes tree branches",
        Words(_CHANCE),
        _is_a_chance,
        N_("{heading} looks like a probability, but is not used; if it is the one that counts, head it p or q"),
        refuses=False,
    ),
    Concern(
        _WITH_RATES,
        Words(
            "(replace*|travel|locat*|response|restor*|detect*|repair|outage) (time|h|duration)|"
            "(час|время) (замін|замен|пошук|поиск|проїзд|проезд)*|czas (wymiany|lokalizacji|dojazdu)"
        ),
        lambda extra: not extra.says(_SPREAD) and not extra.says(_TEMPORARY_TIME) and _adds_to_rates(extra),
        N_("{heading} looks like a part of the outage, but is not used; if it counts, include it in repair_h"),
        refuses=False,
    ),
)


def concern_of(extra: Extra) -> Concern | None:
    if extra.is_descriptive and not extra.says(_ANY_RATE):
        return None
    applying = (each for each in CONCERNS if extra.table.kind in each.kinds.split() and extra.says(each.heading))
    return next((each for each in applying if each.matters(extra)), None)
