"""The basic events of a fault tree: the law of each, and the groups that share a cause."""

import math
from collections import defaultdict
from collections.abc import Mapping

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.errors import InputError
from xlreli.faulttree.laws import Fixed, Hidden, Revealed, Whole, figures_of
from xlreli.faulttree.plant import Group
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import NOTHING, spelt
from xlreli.tables.table import Row, Table

FIGURES = ("probability", "failure_rate", "repair_h")
_TIMES = ("test_interval_h", "first_test_h", "mission_h")
OPTIONAL = (*_TIMES, "ccf_group", "beta")

_LEAST_UNSTATED_INTERVAL = 25  # below this, a bare figure is more likely in months or years than in hours
_STEADY = N_("the probability of failing is λ·r / (8760 + λ·r), from the rate λ a year and r hours of repair")
_UNREPAIRED = N_("with no repair time, the part is never repaired, and fails within t hours with 1 − exp(−λ·t / 8760)")
_MISSION = N_("the part works at the start, and its probability of failing is that after its own mission time")
_MEAN = N_("a failure is hidden until the next test, and its probability is the mean over the test interval")
_SAW = N_("at a time t, the probability is that of failing since the last test; with no t, it is the mean")


def states(row: Row, key: str) -> bool:
    """Whether an optional cell says anything. A 0 or a "no" does not."""
    return row.has(key) and spelt(row.cell(key).value) not in NOTHING


def read_law(row: Row, name: str) -> Whole:
    if row.has("failure_rate") or row.has("repair_h"):
        return _by_rate(row)
    if not row.has("probability"):
        raise InputError(
            "the event {name} has no probability; give it one, or a failure_rate and a repair_h",
            place=row.cell("probability" if "probability" in row.table else "name").place,
            name=name,
        )
    for key in _TIMES:
        if states(row, key):
            sentence = N_("the event has a probability of its own, so this time is not used")
            row.table.reading.tally("rule", sentence, row.cell(key))
    law = Fixed(row.number("probability"))
    if law.probability in (0, 1):
        sentence = N_("an event of probability 0 or 1 still appears in cuts; if it is a switch, make its kind HOUSE")
        row.table.reading.tally("rule", sentence, row.cell("probability"))
    return law


def _by_rate(row: Row) -> Whole:
    cell = row.cell("failure_rate" if row.has("failure_rate") else "repair_h")
    if row.has("probability"):
        raise InputError("this event also has a probability; keep either that or the rate and time", place=cell.place)
    if not row.has("failure_rate"):
        raise InputError("this repair time has no failure rate; give failure_rate, per year", place=cell.place)
    rate, repair = row.failure_rate(), row.number("repair_h") if row.has("repair_h") else None
    interval, mission = (row.number(key) if states(row, key) else None for key in ("test_interval_h", "mission_h"))
    if math.inf in (rate, *(rate * hours for hours in (repair, interval, mission) if hours)):
        raise InputError("this rate is too large; check its unit", place=cell.place)
    if interval is not None:
        return _hidden(row, rate, interval, repair or 0.0)
    if states(row, "first_test_h"):
        raise InputError(
            "this first test has no interval; give test_interval_h, or clear this cell",
            place=row.cell("first_test_h").place,
        )
    if mission is not None:
        row.table.reading.tally("rule", _MISSION, row.cell("mission_h"))
    else:
        row.table.reading.tally("rule", _UNREPAIRED if repair is None else _STEADY, cell)
    return Revealed(rate, repair, mission)


def _hidden(row: Row, rate: float, interval: float, repair: float) -> Hidden:
    reading, cell = row.table.reading, row.cell("test_interval_h")
    if states(row, "mission_h"):
        raise InputError(
            "this event has both a test interval and a mission time; make two events under an OR gate, one for "
            "failing to start and one for failing to run",
            place=row.cell("mission_h").place,
        )
    if rate * repair > HOURS_PER_YEAR:
        raise InputError(
            "the repair lasts longer than the mean time to a failure, which the formula for tested parts does not "
            "allow; check the units",
            place=row.cell("repair_h").place,
        )
    has_first = row.has("first_test_h") and spelt(row.cell("first_test_h").value) not in NOTHING - {"0"}
    if has_first and repair:
        raise InputError(
            "with a first test, a repair is taken to be instant; clear repair_h, or clear this cell to get the mean "
            "over the interval",
            place=row.cell("first_test_h").place,
        )
    if interval < _LEAST_UNSTATED_INTERVAL and not row.table.states_unit("test_interval_h"):
        sentence = N_("the test interval has no unit, and is taken as {value:.6g} hours; put its unit in the heading")
        reading.tally("warning", sentence, cell, value=interval)
    reading.tally("rule", _SAW if has_first else _MEAN, cell)
    return Hidden(rate, interval, repair, row.number("first_test_h") if has_first else None)


def read_groups(table: Table, events: Mapping[str, Row], laws: Mapping[str, Whole]) -> dict[str, Group]:
    """Those with a β above 0. `laws` lacks the events that were refused."""
    if "ccf_group" not in table and "beta" not in table:
        return {}
    members: dict[str, dict[str, Row]] = defaultdict(dict)
    spellings = values.Spellings()
    has_betas = any(states(row, "beta") for row in events.values())
    for name, row in events.items():
        with table.faults:
            if states(row, "ccf_group"):
                group = row.name("ccf_group")
                members[spellings.checked(group, row.cell("ccf_group")) if has_betas else group][name] = row
            elif states(row, "beta"):
                raise InputError(
                    "this beta has no group; give the events that share a cause one name under ccf_group",
                    place=row.cell("beta").place,
                )
    groups = {}
    for name, rows in members.items():
        with table.faults:
            if beta := _beta(name, list(rows.values()), has_betas):
                _require_alike(name, rows, laws)
                groups[name] = Group(tuple(rows), beta)
                sentence = N_("the share beta of an event's probability is the failure of its whole group")
                for row in rows.values():
                    table.reading.tally("rule", sentence, row.cell("ccf_group"))
    return groups


def _beta(name: str, rows: list[Row], has_betas: bool) -> float:
    """It is enough that one member gives it. `has_betas` tells whether any row of the table has one above 0."""
    table, cell = rows[0].table, rows[0].cell("ccf_group")
    given = [(row, row.number("beta") if states(row, "beta") else 0.0) for row in rows if row.has("beta")]
    if not given:
        sentence = N_("the group {name} has no beta; give the share of failures that strike it whole, such as 0.1")
        tells_of_a_cause = len(rows) > 1 or spelt(name) in values.YES or values.as_number(name)
        if has_betas or (tells_of_a_cause and "beta" not in table):
            raise InputError(sentence, place=cell.place, name=name)
        table.reading.tally("warning", sentence, cell, name=name)
        return 0.0
    first, beta = given[0]
    if any(math.isnan(each) for _row, each in given):
        return 0.0
    for row, other in given:
        if not math.isclose(other, beta):
            raise InputError(
                "this beta differs from that at {other}; a group has one beta",
                place=row.cell("beta").place,
                other=first.cell("beta").place,
            )
    if beta and len(rows) == 1:
        raise InputError(
            "the group {name} has only this member; give its name to the others, or clear it and its beta",
            place=cell.place,
            name=name,
        )
    return beta


def _require_alike(group: str, rows: Mapping[str, Row], laws: Mapping[str, Whole]) -> None:
    read = [name for name in rows if name in laws]
    for name in read:
        if not _are_alike(laws[name], laws[read[0]]):
            raise InputError(
                "{name} and {first} of the group {group} have different figures, but the beta model is for like "
                "parts; make them the same, or give the common cause an event of its own",
                place=rows[name].cell("ccf_group").place,
                name=name,
                first=read[0],
                group=group,
            )


def _are_alike(one: Whole, other: Whole) -> bool:
    """A faulty figure is NaN, and has had its message."""
    ours, theirs = figures_of(one), figures_of(other)
    return ours.keys() == theirs.keys() and all(
        math.isclose(value, theirs[key]) or math.isnan(value + theirs[key]) for key, value in ours.items()
    )
