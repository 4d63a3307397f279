"""What to buy for a supply scheme."""

from xlreli.formats.grid import Grid
from xlreli.tables import values
from xlreli.udfs.catalogue import Example, Rows, Value, function, table
from xlreli.udfs.supply import _FEEDER, _SCHEME

_COLUMNS = ["cost", "SAIFI", "SAIDI", "ENS", "options", "basis"]
_LONGEST_TEXT = 32_000  # a cell holds no more

_OPTIONS: list[list[object]] = [
    ["option", "cost", "name", "kind", "failure_rate"],
    ["Recloser", 10, "D", "recloser", None],
    ["Cable", 40, "L2", None, 0.1],
]


@function(
    _SCHEME
    | {
        "options": "A table with the columns option, cost and name, and any columns of a scheme. A row changes the "
        "element of that name, or adds it. The name 'any disconnector' stands for each of a kind or type.",
        "budget": "The most that may be spent. The default is no limit.",
        "index": "What to lower: SAIDI (the default), SAIFI, ENS, or COST, the yearly cost of outages.",
    },
    Example(
        (_FEEDER, _OPTIONS),
        [
            _COLUMNS,
            [0, 0.5, 1.6, 5.1, "", "proven"],
            [10, 0.275, 1.375, 4.5, "Recloser", "proven"],
            [40, 0.3, 1.2, 3.7, "Cable", "proven"],
            [50, 0.225, 1.125, 3.5, "Recloser, Cable", "proven"],
        ],
        "By hand: the recloser spares the town its hour for each fault of L2. With the cable there are fewer of those, "
        "so the two gains do not add up.",
    ),
    returns_table=True,
)
def SUPPLY_UPGRADES(
    scheme: Grid,
    options: Grid,
    budget: Grid | None = None,
    index: Grid | None = None,
    repair_includes_switching: Grid | None = None,
    types: Grid | None = None,
) -> Rows:
    """The best plan for every budget: a row for each set of options that beats all cheaper ones on the index.

    The first row is doing nothing, and the last is the best within the budget. Single outages count, as at order 1.
    `basis` is `proven` if no plan of that cost or less is better, and `search` if the plans were too many to try.
    """
    from xlreli.common.masks import members
    from xlreli.studies.planning import known_indices, planned
    from xlreli.studies.supply import scheme_with

    given = scheme_with(scheme, repair_includes_switching, types)
    answer, known = planned(given, options, budget, index), known_indices(given.scheme)
    for reading in (given.reading, answer.given.reading):
        reading.raise_warnings()
    rows: Rows = []
    for plan in answer.plans:
        names = ", ".join(answer.given.choices.names[option] for option in members(plan.options))
        names = names if len(names) <= _LONGEST_TEXT else names[:_LONGEST_TEXT] + "…"
        figures: list[Value] = [plan.indices[name] if name in known else "" for name in _COLUMNS[1:4]]
        rows.append([plan.cost, *figures, values.name_for_cell(names), "proven" if plan.proven else "search"])
    return table(_COLUMNS, rows)
