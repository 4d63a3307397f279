"""Further headings in the tables of adequacy, in English, Ukrainian, Polish and Russian, and those of RTS-GMLC.

Each counts only in a table whose reader names it, since "capacity", "x" or "for" mean other things elsewhere.
"""

_IN_MW = "|".join(f"{p}{mark}{mw}" for p in "pр" for mark in (" ", ", ", ",", " (", " [") for mw in ("mw", "мвт"))
_NOMINAL = "|".join(
    f"{p}{gap}{tail}" for p in "pр" for gap in ("", " ") for tail in ("max", "nom", "ном", "вст", "уст")
)

# The name of the entry, the column that it stands for, and the headings.
POWER_WORDS: dict[str, tuple[str, str]] = {
    "unit_name": (
        "name",
        "unit|unit id|unit no|gen uid|generator|plant|station|блок|енергоблок|агрегат|генератор|станція|blok|"
        "jednostka|elektrownia|энергоблок|станция",
    ),
    "bus_number": (
        "node",
        "bus id|bus no|bus i|node id|node no|gen bus|номер вузла|номер шини|nr węzła|numer węzła|szyna|номер узла",
    ),
    "bus_name": ("name", "bus name|load name|load point|назва вузла|nazwa węzła|название узла"),
    "bus_longitude": ("x", "lng|long"),
    "unit_type": ("type", "тип блока|тип агрегата|typ bloku|typ jednostki"),
    "unit_capacity": (
        "capacity_mw",
        f"capacity|size|unit size|rating|power|rated power|rated capacity|installed capacity|net capacity|max p|mw|"
        f"{_IN_MW}|{_NOMINAL}|pn|потужність|номінальна потужність|встановлена потужність|одинична потужність|"
        "потужність блока|потужність агрегата|наявна потужність|moc|moc znamionowa|moc zainstalowana|moc osiągalna|"
        "moc bloku|мощность|номинальная мощность|установленная мощность|единичная мощность|располагаемая мощность",
    ),
    "unit_count": (
        "count",
        "units|number of units|no of units|num units|quantity|qty|кількість|кількість блоків|кількість агрегатів|"
        "кількість одиниць|число блоків|число агрегатів|liczba|ilość|liczba bloków|liczba jednostek|liczba urządzeń|"
        "количество|количество блоков|количество агрегатов|число блоков|число агрегатов|of units|n units|"
        "number of generators|no of generators|number of sets|no of sets|units installed|кількість генераторів|"
        "кількість енергоблоків|liczba generatorów|liczba sztuk|szt|к-сть|кол-во|количество генераторов",
    ),
    "forced_outage": (
        "q",
        "for|f o r|efor|eford|equivalent forced outage rate|outage probability|аварійність|коефіцієнт аварійності|"
        "коефіцієнт вимушеного простою|імовірність аварійного простою|ймовірність аварійного простою|awaryjność|"
        "wskaźnik awaryjności|współczynnik awaryjności|аварийность|коэффициент аварийности|"
        "коэффициент вынужденного простоя",
    ),
    "derated_capacity": (
        "derated_mw",
        "derated output|derated power|знижена потужність|moc obniżona|obniżona moc|сниженная мощность",
    ),
    "derated_probability": (
        "derated_q",
        "probability of derating|імовірність зниженої потужності|ймовірність зниженої потужності|"
        "prawdopodobieństwo obniżenia mocy|prawdopodobieństwo mocy obniżonej|вероятность сниженной мощности",
    ),
    "branch_name": ("name", "branch|line|branch id|line id|вітка|гілка|лінія|gałąź|linia|ветвь|линия"),
    "branch_reactance": (
        "reactance",
        "x|х|br x|series reactance|реактивний опір|індуктивний опір|reaktancja|реактивное сопротивление|"
        "индуктивное сопротивление",
    ),
    "tap_ratio": ("tap", "tr ratio|off nominal ratio"),
    "branch_capacity": (
        "capacity_mw",
        f"capacity|rating|cont rating|continuous rating|normal rating|limit|thermal limit|flow limit|rate a|ratea|"
        f"s nom|{_NOMINAL}|пропускна здатність|пропускна спроможність|допустима потужність|допустимий переток|"
        "przepustowość|obciążalność|zdolność przesyłowa|пропускная способность|допустимая мощность|допустимый переток|"
        "pдоп|рдоп|p доп|р доп|pdop|p dop",
    ),
    "peak_load": (
        "load_mw",
        f"mw load|peak|demand|peak demand|pd|mw|{_IN_MW}|максимальне навантаження|пікове навантаження|"
        "максимум навантаження|споживання|zapotrzebowanie|moc szczytowa|obciążenie szczytowe|максимальная нагрузка|"
        "максимум нагрузки|потребление",
    ),
    "load_priority": ("priority", "пріоритет|priorytet|приоритет"),
    "reliability_category": (
        "supply_category",
        "категорія|категорія надійності|kategoria zasilania|категория|категория надежности",
    ),
    "load_share": (
        "share_of_peak",
        "share|curve|load curve|profile|load profile|fraction of peak|per unit|pu|частка максимуму|частка піку|"
        "графік навантаження|udział w szczycie|krzywa obciążenia|доля максимума|график нагрузки",
    ),
}
