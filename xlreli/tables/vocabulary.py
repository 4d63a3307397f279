"""The columns that tables can have: what each measures, and the headings that stand for it.

The words are in English, Ukrainian, Polish and Russian. Case, "_", "-" and dots do not matter, and a column's own key
always works. A word may stand for several columns, if no table has two of them.
"""

from enum import Enum, auto
from typing import NamedTuple

from xlreli.i18n import N_
from xlreli.tables.power_words import POWER_WORDS


class Measure(Enum):
    TEXT = auto()
    COUNT = auto()
    PROBABILITY = auto()
    RATE = auto()  # per year
    OWN_RATE = auto()  # of a Markov model: in any one unit, which its times then share
    DURATION = auto()  # hours
    PERIOD = auto()  # years
    LENGTH = auto()  # km
    POWER = auto()  # MW
    PRICE = auto()  # of a MWh
    POWER_PRICE = auto()  # of a MW
    MONEY = auto()
    REACTANCE = auto()  # on any one base
    RATIO = auto()


class Column(NamedTuple):
    measure: Measure
    synonyms: str = ""  # separated by "|"


_PROBABILITY = "probability|prob|імовірність|ймовірність|prawdopodobieństwo|вероятность|р"
_FAILURE_PROBABILITY = (
    "failure probability|probability of failure|unreliability|unavailability|forced outage rate|імовірність відмови|"
    "ймовірність відмови|ненадійність|prawdopodobieństwo awarii|prawdopodobieństwo uszkodzenia|zawodność|"
    "вероятность отказа|ненадежность"
)

COLUMNS: dict[str, Column] = {
    "name": Column(
        Measure.TEXT,
        "id|label|element|назва|найменування|елемент|позначення|nazwa|oznaczenie|название|наименование|элемент|имя",
    ),
    "student": Column(
        Measure.TEXT, "name|students|full name|студент|студенти|піб|п і б|ім'я|imię i nazwisko|фио|ф и о"
    ),
    "from": Column(
        Measure.TEXT,
        "from bus|from node|from state|f bus|fbus|frombus|source|start|bus 1|bus1|node 1|node1|від|з|із|початок|від "
        "вузла|початковий вузол|вузол 1|зі стану|od|z|początek|węzeł początkowy|węzeł 1|ze "
        "stanu|от|из|начало|начальный узел|узел 1",
    ),
    "to": Column(
        Measure.TEXT,
        "to bus|to node|to state|t bus|tbus|tobus|target|end|bus 2|bus2|node 2|node2|до|кінець|до вузла|кінцевий вузол|"
        "вузол 2|у стан|do|koniec|węzeł końcowy|węzeł 2|do stanu|конец|конечный узел|узел 2",
    ),
    "node": Column(Measure.TEXT, "bus|name|вузол|шина|węzeł|узел"),
    "x": Column(Measure.TEXT, "longitude|lon|довгота|długość geograficzna|долгота"),
    "y": Column(Measure.TEXT, "latitude|lat|широта|szerokość geograficzna"),
    "p": Column(
        Measure.PROBABILITY,
        f"{_PROBABILITY}|reliability|availability|probability of failure free operation|надійність|коефіцієнт "
        f"готовності|"
        "імовірність безвідмовної роботи|ймовірність безвідмовної роботи|niezawodność|współczynnik gotowości|"
        "prawdopodobieństwo bezawaryjnej pracy|надежность|коэффициент готовности|вероятность безотказной работы",
    ),
    "q": Column(Measure.PROBABILITY, _FAILURE_PROBABILITY),
    "rate": Column(
        Measure.OWN_RATE,
        "transition rate|λ|lambda|інтенсивність|інтенсивність переходу|intensywność|intensywność "
        "przejścia|интенсивность|интенсивность перехода",
    ),
    "failure_rate": Column(
        Measure.RATE,
        "λ|lambda|ω|failure frequency|інтенсивність відмов|параметр потоку відмов|частота відмов|intensywność "
        "uszkodzeń|częstość uszkodzeń|интенсивность отказов|параметр потока отказов|частота отказов",
    ),
    "repair_h": Column(
        Measure.DURATION,
        "repair time|mean repair time|mean time to repair|mttr|тв|час відновлення|середній час відновлення|час ремонту|"
        "czas naprawy|średni czas naprawy|czas odnowy|время восстановления|среднее время восстановления|время ремонта",
    ),
    "switch_h": Column(
        Measure.DURATION,
        "switching|isolation time|sectionalizing time|switching time|switch time|час перемикань|час перемикання|czas "
        "przełączeń|czas przełączania|время переключений|время переключения",
    ),
    "maintenance_rate": Column(
        Measure.RATE,
        "maintenance frequency|частота поточних ремонтів|інтенсивність поточних ремонтів|częstość remontów bieżących|"
        "частота текущих ремонтов",
    ),
    "maintenance_h": Column(
        Measure.DURATION,
        "maintenance time|maintenance duration|тривалість поточного ремонту|час поточного ремонту|czas remontu "
        "bieżącego|продолжительность текущего ремонта|время текущего ремонта",
    ),
    "overhaul_rate": Column(
        Measure.RATE,
        "overhaul frequency|частота капітальних ремонтів|інтенсивність капітальних ремонтів|częstość remontów "
        "kapitalnych|частота капитальных ремонтов",
    ),
    "overhaul_h": Column(
        Measure.DURATION,
        "overhaul time|overhaul duration|тривалість капітального ремонту|час капітального ремонту|"
        "czas remontu kapitalnego|продолжительность капитального ремонта|время капитального ремонта",
    ),
    "length_km": Column(
        Measure.LENGTH,
        "length|l|len|distance|line length|cable length|dline|протяженность|протяжність|довжина|długość|длина",
    ),
    "kind": Column(Measure.TEXT, "вид|rodzaj"),
    "type": Column(Measure.TEXT, "equipment type|тип|typ"),
    "normally_open": Column(Measure.TEXT, "нормально розімкнений|normalnie otwarty|нормально разомкнут"),
    "open_circuit_share": Column(Measure.PROBABILITY, "частка обривів|udział przerw|доля обрывов"),
    "stuck": Column(
        Measure.PROBABILITY,
        "stuck probability|імовірність неспрацювання|prawdopodobieństwo niezadziałania|вероятность несрабатывания",
    ),
    "customers": Column(
        Measure.COUNT,
        "number of customers|споживачі|кількість споживачів|odbiorcy|liczba odbiorców|потребители|число потребителей",
    ),
    "load_mw": Column(Measure.POWER, "load|average load|навантаження|потужність|obciążenie|moc|нагрузка|мощность"),
    "price": Column(Measure.PRICE, "voll|ціна|питомий збиток|cena|цена|удельный ущерб"),
    "price_mw": Column(Measure.POWER_PRICE),
    "option": Column(Measure.TEXT, "upgrade|measure|варіант|захід|wariant|opcja|działanie|вариант|мероприятие"),
    "cost": Column(
        Measure.MONEY, "investment|capex|вартість|витрати|капіталовкладення|koszt|nakłady|стоимость|затраты"
    ),
    "cost_km": Column(
        Measure.MONEY,
        "cost per km|cost/km|вартість за км|вартість 1 км|koszt za km|koszt na km|koszt/km|"
        "стоимость за км|стоимость 1 км",
    ),
    "capacity_mw": Column(Measure.POWER),  # a bare "capacity" is as often in MVA or amperes
    "operate_h": Column(
        Measure.DURATION,
        "operate time|operating time|operation time|час спрацювання|час оперування|czas zadziałania|время срабатывания",
    ),
    "temporary_failure_rate": Column(
        Measure.RATE,
        "temporary fault rate|transient failure rate|transient fault rate|інтенсивність нестійких відмов|частота "
        "нестійких відмов|intensywność uszkodzeń przemijających|интенсивность неустойчивых отказов",
    ),
    "temporary_repair_h": Column(
        Measure.DURATION,
        "temporary repair time|час усунення нестійкої відмови|czas usunięcia uszkodzenia przemijającego|"
        "время устранения неустойчивого отказа",
    ),
    "fuse_saving": Column(Measure.TEXT, "збереження запобіжника|oszczędzanie bezpiecznika|сохранение предохранителя"),
    "units": Column(Measure.COUNT, "number of units|кількість одиниць|liczba urządzeń|число единиц"),
    "years": Column(
        Measure.PERIOD, "years observed|роки|період спостереження|lata|okres obserwacji|годы|период наблюдения"
    ),
    "failures": Column(
        Measure.COUNT, "number of failures|відмови|кількість відмов|liczba uszkodzeń|отказы|число отказов"
    ),
    "total_repair_h": Column(
        Measure.DURATION, "total repair time|сумарний час відновлення|łączny czas napraw|суммарное время восстановления"
    ),
    "demands": Column(Measure.COUNT, "кількість запитів|liczba żądań|число требований"),
    "protection_failures": Column(Measure.COUNT, "відмови захисту|uszkodzenia zabezpieczeń|отказы защиты"),
    "device_failures": Column(Measure.COUNT, "відмови апарата|uszkodzenia łącznika|отказы аппарата"),
    "gate": Column(Measure.TEXT, "вентиль|bramka"),
    "inputs": Column(Measure.TEXT, "входи|wejścia|входы"),
    "parent": Column(Measure.TEXT, "parents|rodzic|родитель"),
    "k": Column(Measure.COUNT),
    "test_interval_h": Column(
        Measure.DURATION,
        "test interval|proof test interval|test period|inspection interval|surveillance interval|time between tests|"
        "інтервал перевірок|інтервал між перевірками|період перевірок|періодичність перевірок|інтервал випробувань|"
        "okres między testami|odstęp między testami|okres testowania|interwał testów|okres prób|okres sprawdzeń|"
        "интервал проверок|период проверок|периодичность проверок",
    ),
    "first_test_h": Column(
        Measure.DURATION,
        "time to first test|час до першої перевірки|czas do pierwszego testu|время до первой проверки",
    ),
    "mission_h": Column(
        Measure.DURATION,
        "mission time|exposure time|час місії|тривалість місії|заданий час роботи|czas misji|время миссии",
    ),
    "ccf_group": Column(
        Measure.TEXT,
        "ccf|common cause|common cause group|спільна причина|загальна причина|група спільної причини|група взп|"
        "wspólna przyczyna|grupa ccf|grupa wspólnej przyczyny|общая причина|группа ооп",
    ),
    "beta": Column(
        Measure.PROBABILITY,
        "β|beta factor|β factor|ccf beta|бета|бета фактор|β фактор|współczynnik beta|współczynnik β",
    ),
    "count": Column(Measure.COUNT),
    "derated_mw": Column(Measure.POWER),
    "derated_q": Column(Measure.PROBABILITY),
    "reactance": Column(Measure.REACTANCE),
    "tap": Column(Measure.RATIO),
    "priority": Column(Measure.RATIO),
    "supply_category": Column(Measure.TEXT),
    "share_of_peak": Column(Measure.RATIO),
    # These two are known by the words within a heading.
    "parallel": Column(Measure.COUNT),
    "length_unit": Column(Measure.TEXT),
    # That an event of a fault tree occurs.
    "probability": Column(Measure.PROBABILITY, f"p|q|{_PROBABILITY}|{_FAILURE_PROBABILITY}"),
}


def _end(key: str, words: str) -> Column:
    measure, synonyms = COLUMNS[key]
    ends = [f"{heading} {word}" for heading in (key, *synonyms.split("|")) for word in words.split("|")]
    return Column(measure, "|".join([*ends, *([words] if key == "rate" else [])]))


# "min" is left out, since it also means minutes.
COLUMNS |= {
    f"{key}_{end}": _end(key, words)
    for key in ("rate", "failure_rate", "switch_h", "repair_h", "maintenance_rate", "maintenance_h")
    for end, words in (("low", "low|нижня межа|dolna granica"), ("high", "high|верхня межа|górna granica"))
}


def _switch_columns(end: str, english: str, ukrainian: str, polish: str) -> dict[str, Column]:
    """The switch at one end of a line, on the line's own row."""
    switches = [f"{word} {thing}" for word in english.split("|") for thing in ("switch", "device")]
    switches += [f"switch at {word}" for word in english.split("|")]
    switches += [f"{thing} {ukrainian}" for thing in ("апарат", "комутаційний апарат")] + [f"łącznik {polish}"]

    def detail(measure: Measure, words: str, *others: str) -> Column:
        return Column(
            measure, "|".join([*(f"{each} {word}" for each in switches for word in words.split("|")), *others])
        )

    return {
        f"{end}_switch": Column(Measure.TEXT, "|".join(switches)),
        f"{end}_switch_type": detail(Measure.TEXT, "type", f"тип апарата {ukrainian}", f"typ łącznika {polish}"),
        f"{end}_switch_open": detail(Measure.TEXT, "open|normally open|розімкнений|otwarty"),
        f"{end}_switch_operate_h": detail(
            Measure.DURATION, "operate time", f"час спрацювання {ukrainian}", f"czas zadziałania {polish}"
        ),
    }


COLUMNS |= _switch_columns("from", "from|start|sending end", "на початку", "na początku")
COLUMNS |= _switch_columns("to", "to|end|receiving end", "в кінці", "na końcu")


class StandIn(NamedTuple):
    """A heading that serves for the column `key` where that is missing or empty, and is otherwise an extra one."""

    key: str
    beside: str  # the column or stand-in without which it could mean something else
    column: Column


STAND_INS = {
    "mttf_h": StandIn(
        "failure_rate",
        "repair_h",
        Column(
            Measure.DURATION,
            "mttf|mtbf|mean time to failure|mean time between failures|напрацювання на відмову|напрацювання до відмови|"
            "середнє напрацювання на відмову|середнє напрацювання до відмови|середній час безвідмовної роботи|"
            "średni czas do uszkodzenia|średni czas do awarii|średni czas między uszkodzeniami|"
            "średni czas bezawaryjnej pracy|наработка на отказ|наработка до отказа|средняя наработка на отказ|"
            "средняя наработка до отказа|среднее время безотказной работы",
        ),
    ),
    # The headings of RTS-GMLC, whose rate is for the whole circuit.
    "perm_outrate": StandIn("failure_rate", "repair_h", Column(Measure.RATE, "permanent outage rate")),
    "duration_h": StandIn(
        "repair_h", "failure_rate", Column(Measure.DURATION, "duration|outage duration|permanent outage duration")
    ),
    "uid": StandIn("name", "perm_outrate", Column(Measure.TEXT)),
}
# With nothing to stand beside, these serve only a reader that names them among its columns.
STAND_INS |= {name: StandIn(key, "", Column(COLUMNS[key].measure, words)) for name, (key, words) in POWER_WORDS.items()}


def column_of(name: str) -> str:
    """The column that a stand-in serves for, or else the column itself."""
    return STAND_INS[name].key if name in STAND_INS else name


STANDARD_UNITS = {
    Measure.PROBABILITY: N_("from 0 to 1"),
    Measure.RATE: N_("per year"),
    Measure.OWN_RATE: N_("the model's own"),
    Measure.DURATION: N_("hours"),
    Measure.PERIOD: N_("years"),
    Measure.LENGTH: N_("km"),
    Measure.POWER: N_("MW"),
    Measure.PRICE: N_("per MWh"),
    Measure.POWER_PRICE: N_("per MW"),
    Measure.REACTANCE: N_("on any one base"),
}

# The most that is plausible, in the standard unit. More is calculated, with a warning.
PLAUSIBLE = {
    "failure_rate": 50,
    "maintenance_rate": 100,
    "overhaul_rate": 12,
    "repair_h": 8760,
    "switch_h": 100,
    "operate_h": 100,
    "temporary_failure_rate": 100,
    "temporary_repair_h": 100,
    "maintenance_h": 8760,
    "overhaul_h": 8760,
    "length_km": 2000,
    "stuck": 0.5,
    "load_mw": 20_000,
}

_CHOICES = {
    "source": "джерело|źródło|источник",
    "load": "навантаження|споживач|odbiór|нагрузка|потребитель",
    "bus": "busbar|шина|шини|szyna|szyny|шины",
    "line": "cable|лінія|кабель|linia|kabel|линия",
    "transformer": "трансформатор|transformator",
    "breaker": "circuit breaker|вимикач|wyłącznik|выключатель",
    "fuse": "запобіжник|bezpiecznik|предохранитель",
    "disconnector": "роз'єднувач|роз’єднувач|розʼєднувач|odłącznik|разъединитель",
    "recloser": "auto-recloser|autorecloser|реклоузер|апв|reklozer|spz",
    "sectionalizer": "sectionaliser|секціоналізатор|відокремлювач|sekcjonalizator|секционалайзер|отделитель",
    "switch": "load break switch|load-break switch|вимикач навантаження|rozłącznik|выключатель нагрузки",
    "type": "тип|typ",
    "manual": "ручний|вручну|ręczny|ручной",
    "auto": "automatic|авр|автоматичний|szr|automatyczny|автоматический",
    "and": "і|та|i|и",
    "or": "або|lub|или",
    "not": "не|ні|nie",
    "xor": "exclusive or|виключне або|виключаюче або|albo|alternatywa wykluczająca|alternatywa rozłączna|"
    "исключающее или",
    "nand": "not and|і-не|і-ні|не-і|nie-i|i-nie|и-не",
    "nor": "not or|або-не|або-ні|не-або|nie-lub|lub-nie|или-не",
    "inhibit": "заборона|zakaz|blokada|bramka warunkowa|запрет",
    "atleast": "at least|k of n|щонайменше|k з n|co najmniej|k z n|не менее|k из n",
    "event": "basic|basic event|подія|базова подія|базисна подія|zdarzenie|zdarzenie podstawowe|zdarzenie bazowe|"
    "событие",
    "house": "house event|будинок|подія-перемикач|постульована подія|dom|zdarzenie typu dom|zdarzenie zewnętrzne|дом",
}
# The English for a word in a cell that takes a choice.
CHOICES = {word: english for english, words in _CHOICES.items() for word in words.split("|")}
