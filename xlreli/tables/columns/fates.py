"""Every column has one of three fates: it is used, it is refused because ignoring it would change the answer, or it
is passed over and listed.
"""

from collections.abc import Sequence

from xlreli.errors import Message
from xlreli.formats.grid import Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.circuits import tells_of_circuits
from xlreli.tables.columns.concerns import SECOND_RATE, concern_of
from xlreli.tables.columns.extras import NOTE, Extra, Words, spelt
from xlreli.tables.columns.service import Column, read_service, service_column
from xlreli.tables.columns.service_words import SURELY_OFF, state_named
from xlreli.tables.headings import measured, read_heading, resembled
from xlreli.tables.kinds import Kind
from xlreli.tables.table import Table
from xlreli.tables.units import Unit, read_unit
from xlreli.tables.vocabulary import CHOICES, COLUMNS, Measure, column_of

_SWITCHED = ("network", "nodes", "scheme", "units", "branches", "loads")  # a row of these can be open or out of service
_UNAFFECTED = ("types", "records")  # their rows are classes of equipment
_NEVER_GUESSED = ("test_interval_h", "first_test_h", "mission_h")  # a whole table seldom has them, so none is missed

_UNIT = Words("units?|uom|одиниц*|од вим*|jednostk*|j m|jm|единиц*|ед изм*")


def open_table(grid: Grid, kind: Kind, keys: Sequence[str], identifying: Sequence[str]) -> Table | None:
    """The table under the row that has all the `identifying` headings, with each column's fate decided."""
    table = Table.find(grid, keys, identifying)
    if table is None:
        return None
    table.kind = kind.name
    corner = grid.place_of(table.header_row, min(table.columns.values()))
    table.reading.add("table", Message(kind.title, place=corner))
    table.describe_columns()
    with table.faults:
        for column in table.extra_columns():
            extra = Extra(table, column)
            if not _is_settled(extra, tuple(keys)):
                _pass_over(extra)
    table.faults.raise_any()
    return table


def headless(grid: Grid, kind: Kind, keys: tuple[str, ...]) -> Table | None:
    """A table with no headings, if it has just as many columns as there are `keys`."""
    columns = sorted({cell.column for cell in grid.filled()})
    if len(columns) != len(keys):
        return None
    table = Table(grid, -1, dict(zip(keys, columns, strict=True)))
    table.reading.add("table", Message(kind.title, place=grid.place))
    table.reading.applied("with no headings, the columns are taken as {keys}", place=grid.place, keys=", ".join(keys))
    return table


def _is_settled(extra: Extra, keys: tuple[str, ...]) -> bool:
    """Use the column or refuse it, if it calls for either."""
    if extra.is_empty or NOTE.make_up(extra.text.partition(" ")[0]):
        _heed_comments(extra)
        return False
    if (column := service_column(extra)) is not None:
        return _settle_service(column)
    if _settle_parallel(extra) or _settle_units(extra):
        return True
    table = extra.table
    meant = resembled(extra.title, keys)
    if meant is None or meant in table:
        concern = concern_of(extra)
        is_the_only_rate = concern is SECOND_RATE and "failure_rate" not in table
        if concern is not None and not is_the_only_rate:
            if concern.refuses:
                return _refuse(extra, concern.sentence)
            table.reading.warn(concern.sentence, place=extra.heading.place, heading=values.shown(extra.title))
        meant = "failure_rate" if is_the_only_rate else _guessed(extra, keys)
    if meant is not None:
        table.faults.note(
            "the heading {heading} is not known; if it means {what}, write that, and otherwise rename it",
            place=extra.heading.place,
            heading=values.shown(extra.title),
            what=meant,
        )
    return meant is not None


def _refuse(extra: Extra, sentence: str) -> bool:
    extra.table.faults.note(
        "{reason}. To have the column passed over, start its heading with the word note",
        place=extra.heading.place,
        reason=Message(sentence, heading=values.shown(extra.title)),
    )
    return True


def _pass_over(extra: Extra) -> None:
    place, heading, reading = extra.heading.place, values.shown(extra.title), extra.table.reading
    if extra.title and extra.is_empty:
        reading.add("ignored", Message("{heading} is empty", place=place, heading=heading))
    elif extra.title:
        reading.add("ignored", Message("{heading} is passed over", place=place, heading=heading), extra.title)
    elif not extra.is_empty:
        reading.add("ignored", Message("this column has no heading, and is passed over", place=place), str(place))


def _heed_comments(extra: Extra) -> None:
    """A bare "out of service" among the comments is not acted on, but neither is it left unsaid."""
    if extra.table.kind in _SWITCHED and NOTE.make_up(extra.text):
        for _row, cell in extra.entries():
            if isinstance(cell.value, str) and _tells_of_outage(spelt(cell.value)):
                extra.table.reading.tally(
                    "warning",
                    N_("the comment says {value}, but the row counts as in service; add a column status"),
                    cell,
                    value=values.shown(cell.value),
                )


def _tells_of_outage(comment: str) -> bool:
    return SURELY_OFF.occur_in(comment) or state_named(comment) in ("open", "out")


def _settle_service(column: Column) -> bool:
    extra, kind = column.extra, column.extra.table.kind
    if kind in _SWITCHED and column.is_sure:
        read_service(column)
        return True
    if kind in _UNAFFECTED or not column.takes_out or (kind == "model" and column.sense.key == "status"):
        return False
    if kind in _SWITCHED:
        return _refuse(
            extra,
            N_(
                "{heading} may say which rows are open or out of service; if so, head it status, in_service or "
                "out_of_service, whichever its values answer"
            ),
        )
    return _refuse(extra, N_("{heading} takes rows out of service, which this table cannot state; delete those rows"))


def _settle_parallel(extra: Extra) -> bool:
    table, telling = extra.table, tells_of_circuits(extra)
    if telling is None or table.kind == "records":
        return False
    if telling == "count" and table.kind in ("network", "scheme", "branches") and "parallel" not in table:
        table.use("parallel", extra.column)
        return True
    if telling == "count" and extra.distinct == {"1"}:
        return False
    return _refuse(extra, N_("{heading} tells of parallel circuits; give each circuit a row of its own"))


def _settle_units(extra: Extra) -> bool:
    """A column of units is known by its heading, or by standing next to a column whose units it holds."""
    table, is_named = extra.table, extra.says(_UNIT)
    for key, column in list(table.columns.items()):
        measure, is_next = COLUMNS[key].measure, extra.column == column + 1
        if measure in (Measure.TEXT, Measure.COUNT) or not (is_named or is_next):
            continue
        words = {values.plain(value) for value in extra.contents if isinstance(value, str) and not value[0].isdigit()}
        units = {unit for word in words if len(word) < 30 and (unit := read_unit(word, measure))}
        if not is_named:  # under another heading, one letter may be a phase, a size or a material
            is_all_units = len(words) == len(extra.contents) and all(read_unit(word, measure) for word in words)
            if not is_all_units or (extra.title and max(map(len, words)) == 1):
                continue
        is_abbreviated = is_next and bool(words) and all(len(word) <= 4 for word in words)
        if key == "length_km" and "length_unit" not in table and (units or is_abbreviated):
            table.use("length_unit", extra.column)
            return True
        if units and key != "length_km" and _differs(table, key, units):
            table.faults.note(
                "units are read from the headings, not from a column; give each column one unit, in its heading",
                place=extra.heading.place,
            )
            return True
    return False


def _differs(table: Table, key: str, units: set[Unit]) -> bool:
    if COLUMNS[key].measure is Measure.OWN_RATE:
        return len(units) > 1
    stated = table.units.get(key, Unit(per_km=key == "failure_rate" and "length_km" in table))
    return units != {stated}


def _guessed(extra: Extra, keys: tuple[str, ...]) -> str | None:
    """The missing column that an unknown one may be, going by its unit or by what it holds."""
    table = extra.table
    lacks_ties = table.kind == "scheme" and not _has_heading(table, "normally_open")
    if lacks_ties and any(CHOICES.get(word, word) in ("manual", "auto") for word in extra.texts):
        return "normally_open"
    if "failure_rate" not in table or read_heading(extra.title, tuple(COLUMNS)) is not None:
        return None
    measure = measured(extra.title)
    if measure is Measure.LENGTH and "failure_rate" in table.units and not table.units["failure_rate"].per_km:
        return None
    if measure is not Measure.LENGTH and not extra.holds_something():
        return None
    missing = (key for key in map(column_of, keys) if key not in table and not key.endswith(("_low", "_high")))
    return next((key for key in missing if COLUMNS[key].measure is measure and key not in _NEVER_GUESSED), None)


def _has_heading(table: Table, key: str) -> bool:
    return any(isinstance(text, str) and read_heading(text, (key,)) for text in table.grid.rows[table.header_row])
