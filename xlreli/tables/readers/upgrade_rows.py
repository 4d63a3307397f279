"""A table of options: what each costs, and which cells of which rows of the scheme it types over."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from xlreli.errors import InputError, LimitError
from xlreli.formats.grid import Cell, Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.fates import open_table
from xlreli.tables.kinds import Kind
from xlreli.tables.readers.amounts import amount
from xlreli.tables.readers.line_ends import LOAD_COLUMNS, Role
from xlreli.tables.readers.scheme import KEYS, SCHEME, SchemeInput
from xlreli.tables.readers.scheme_cells import Cells, cells_of
from xlreli.tables.reading import Reading
from xlreli.tables.table import Row, Table
from xlreli.tables.vocabulary import CHOICES


def _is_a_scheme(grid: Grid) -> bool:
    """A scheme may have columns of these names among its extra ones, but no option adds a source and a load."""
    kinds = {values.in_english(cell.value) for cell in grid.filled() if isinstance(cell.value, str)}
    return {"source", "load"} <= kinds and SCHEME.fits(grid)


OPTIONS = Kind(
    "options",
    N_("a table of options"),
    (("option", "cost", "name"), ("option", "cost_km", "name")),
    unless=_is_a_scheme,
)

MAX_OPTIONS = 5_000

_ANY = re.compile(
    r"(?:any|each|every|all|будь-як\w+|кож\w+|усі|всі|dowoln\w+|każd\w+|wszystkie|люб\w+|кажд\w+|все) (.+)"
    r"|(?:kind|type|вид|тип|rodzaj|typ) ?[:=] ?(.+)"
)
_TIES = ("tie", "перемичка", "podział", "перемычка")
# The endings of a plural, each with that of its singular.
_PLURALS = (
    *(("s", ""), ("es", ""), ("і", ""), ("и", ""), ("ї", "я"), ("і", "ь"), ("ки", "ка")),
    *(("i", ""), ("y", ""), ("ie", "ia"), ("le", "el"), ("ы", ""), ("и", "ь"), ("и", "я")),
)
_OF_A_SWITCH = {"kind": "", "type": "_type", "operate_h": "_operate_h", "normally_open": "_open"}


class Target(NamedTuple):
    row: str  # the name of a row of the scheme, or of a new one
    role: Role
    name: str  # of the element
    length_km: float | None = None


@dataclass
class Upgrade:
    option: str
    element: str = ""  # if the option stands for each of a class
    cost: float = 0.0
    changes: dict[str, Cells] = field(default_factory=dict)  # by the name of the row

    @property
    def name(self) -> str:
        return f"{self.option} ({self.element})" if self.element else self.option


def open_options(grid: Grid) -> Table:
    # Its columns are a scheme's, and so are the ones that must not be ignored.
    table = open_table(grid, OPTIONS._replace(name=SCHEME.name), ("option", "cost", "cost_km", *KEYS), ("name",))
    if table is None:
        raise InputError(
            "this is not a table of options; select one with the headings option, cost and name", place=grid.place
        )
    table.require("option", *["cost"] * ("cost_km" not in table))
    return table


def check_options(grid: Grid) -> Reading:
    """As far as it goes without the scheme."""
    table = open_options(grid)
    for name, rows in _grouped(table).items():
        _check_costs(table, name, rows)
        for row in rows:
            row.name("name"), cells_of(row), _cost(row, "cost"), _cost(row, "cost_km")
    table.faults.raise_any()
    table.reading.applied("the names are checked when the table is used with its scheme", place=grid.place)
    return table.reading


def read_upgrades(table: Table, given: SchemeInput) -> list[Upgrade]:
    elements, found = _Elements(given), []
    for name, rows in _grouped(table).items():
        with table.faults:
            _check_costs(table, name, rows)
            found += _expanded(name, rows, elements)
        if len(found) > MAX_OPTIONS:
            raise LimitError(
                "there are more than {limit} options; give fewer, or plan the feeders apart",
                place=rows[0].cell("name").place,
                limit=MAX_OPTIONS,
            )
    table.faults.raise_any()
    return found


def _grouped(table: Table) -> dict[str, list[Row]]:
    """A row with neither an option nor a cost goes on with the one above, as under merged cells."""
    groups: dict[str, list[Row]] = defaultdict(list)
    name = ""
    for row in table:
        if not name or any(map(row.has, ("option", "cost", "cost_km"))):
            name = row.name("option")
        if name:
            groups[name].append(row)
    return groups


def _cost(row: Row, key: str) -> float:
    if row.has(key):
        with row.table.faults:
            amount(row.cell(key), key)
            return row.number(key)  # which also compares its decimal mark with the table's
    return 0.0


def _check_costs(table: Table, name: str, rows: list[Row]) -> None:
    key = "cost" if "cost" in table else "cost_km"
    if not any(row.has("cost") or row.has("cost_km") for row in rows):
        table.faults.note("{what} is missing; type a number", place=rows[0].cell(key).place, what=key)
    elif len(rows) > 1 and len(costs := {row.peek("cost") for row in rows}) == 1 and min(costs) > 0:
        table.reading.warn(
            "the costs of the rows of {name} are added up; if this is the cost of the whole option, type it once",
            place=rows[1].cell("cost").place,
            name=values.shown(name),
        )


class _Elements:
    """What a name in the table of options can stand for."""

    def __init__(self, given: SchemeInput) -> None:
        names = {row.index: name for row, _kind, name in given.rows}
        self.named = {name: Target(name, "", name, row.peek("length_km")) for row, _kind, name in given.rows}
        self._classes: dict[str, dict[Target, None]] = defaultdict(dict)
        self._twins = {}
        # Such as the winding of a transformer: lines in name only.
        self.wires = {e.name for e in given.scheme.elements if e.kind == "line" and not (e.states or e.length_km)}
        for element, row, role, (type_name, _taken), _is_untimed in given.made:
            own = names[row.index]
            target = self.named.setdefault(element.name, Target(own, role, element.name)) if role else self.named[own]
            if element.name != target.name:
                self._twins[element.name] = own
            typed = values.tidy(str(row.cell("type").value)) if row.has("type") else ""
            for word in {element.kind, type_name, typed, *(_TIES if element.normally_open else ())} - {""}:
                self._classes[values.plain(word)][target] = None

    def targets(self, row: Row) -> tuple[list[Target], bool]:
        """With whether the row stands for each of a class, and not for one element."""
        cell = row.cell("name")
        name = values.name(cell, "name")
        if name in self.named:
            return [self.named[name]], False
        if name in self._twins:
            raise InputError(
                "{name} is one of the circuits of the row {other}; name that row, or give each circuit its own",
                place=cell.place,
                name=values.shown(name),
                other=values.shown(self._twins[name]),
            )
        if row.has("kind") and row.has("from"):
            return [Target(name, "", name)], False
        text = values.plain(name)
        if "*" in text:
            return self._some(self._matching(text.split("*")), cell), True
        if said := _ANY.fullmatch(text):
            return self._some(self._of_class(said[1] or said[2]), cell), True
        if members := self._of_class(text):
            return members, True
        return [Target(name, "", name)], False  # another option may add it

    def _matching(self, pieces: list[str]) -> list[Target]:
        def fits(text: str) -> bool:
            at = len(pieces[0])
            for piece in pieces[1:-1]:
                if (at := text.find(piece, at)) < 0:
                    return False
                at += len(piece)
            return text.startswith(pieces[0]) and text[at:].endswith(pieces[-1])

        found = {name: target for name, target in self.named.items() if fits(values.plain(name))}
        # L* means the lines, and not also the switches and loads that are named after them.
        return [target for target in found.values() if not (target.role and target.row in found)]

    def _of_class(self, word: str) -> list[Target]:
        singulars = (word.removesuffix(many) + one for many, one in _PLURALS if word.endswith(many))
        spellings = (each for stem in (word, *singulars) for each in (stem, CHOICES.get(stem)))
        return next((list(self._classes[each]) for each in spellings if each in self._classes), [])

    def _some(self, targets: list[Target], cell: Cell) -> list[Target]:
        if not targets:
            raise InputError(
                "{name} fits no element of the scheme; give a kind or a type that it has, as in: any disconnector",
                place=cell.place,
                name=values.shown(cell.value),
            )
        return targets


def unknown_element(name: str, cell: Cell, known: list[str]) -> InputError:
    alike = [each for each in known if values.skeleton(each) == values.skeleton(name)]
    if close := alike or difflib.get_close_matches(name, known[:2000], 1, 0.75):
        return InputError(
            "the scheme has no element {name}; correct it, perhaps to {other}, or give kind, from and to for a new one",
            place=cell.place,
            name=values.shown(name),
            other=values.shown(close[0]),
        )
    return InputError(
        "the scheme has no element {name}; correct it, or give kind, from and to for a new one",
        place=cell.place,
        name=values.shown(name),
    )


def _expanded(name: str, rows: list[Row], elements: _Elements) -> list[Upgrade]:
    """One option, or one for each element that its rows stand for."""
    aims = [elements.targets(row) for row in rows]
    typed = [(row, cells_of(row), _cost(row, "cost"), _cost(row, "cost_km")) for row in rows]
    if not any(is_class for _targets, is_class in aims):
        return [_upgrade(Upgrade(name), typed, [targets[0] for targets, _is_class in aims])]
    if odd := next((row for row, aim in zip(rows, aims, strict=True) if aim != aims[0]), None):
        raise InputError(
            "an option for each element of a kind cannot name anything else; give this row an option of its own",
            place=odd.cell("name").place,
        )
    targets = aims[0][0]
    if any(per_km and "length_km" not in cells for _row, cells, _whole, per_km in typed):
        targets = [each for each in targets if each.name not in elements.wires] or targets
    targets = targets[: MAX_OPTIONS + 1]
    rows[0].table.reading.applied(
        "{name} stands for {count} options, each at this cost",
        place=rows[0].cell("name").place,
        name=values.shown(rows[0].cell("name").value),
        count=len(targets),
    )
    return [_upgrade(Upgrade(name, each.name), typed, [each] * len(rows)) for each in targets]


def _upgrade(upgrade: Upgrade, typed: list[tuple[Row, Cells, float, float]], targets: list[Target]) -> Upgrade:
    for (row, cells, cost, per_km), target in zip(typed, targets, strict=True):
        if cells.keys() == {"name"}:
            raise InputError(
                "this row changes nothing; fill in a column of the scheme, such as kind or operate_h",
                place=row.cell("name").place,
            )
        upgrade.cost += cost + (per_km and per_km * _length(row, target))
        changes = upgrade.changes.setdefault(target.row, {"name": cells["name"]._replace(value=target.row)})
        for key, cell in cells.items():
            if target.role and (key, cell.value) == ("normally_open", "in"):
                cell = cell._replace(value="closed")
            if key != "name" and not agree(key, changes.setdefault(_column(key, cell, target), cell), cell):
                raise InputError(
                    "this cell and {other} give {what} of one element differently, in one option; correct one of them",
                    place=cell.place,
                    other=changes[_column(key, cell, target)].place,
                    what=key,
                )
    return upgrade


def _length(row: Row, target: Target) -> float:
    length = row.number("length_km") if row.has("length_km") else target.length_km
    if length is None or not length >= 0:
        raise InputError(
            "{name} has no length; give length_km, or a cost for the whole element",
            place=row.cell("cost_km").place,
            name=values.shown(target.name),
        )
    return length


def _column(key: str, cell: Cell, target: Target) -> str:
    """Where the scheme's row keeps this figure of the element."""
    if not target.role or (target.role == "load" and key in LOAD_COLUMNS):
        return key
    if target.role == "load" or key not in _OF_A_SWITCH:
        raise InputError(
            "{name} stands on the row of its line, which has no {what} for it; give it a row of its own in the scheme, "
            "or a type",
            place=cell.place,
            name=values.shown(target.name),
            what=key,
        )
    return f"{target.role}_switch{_OF_A_SWITCH[key]}"


def agree(key: str, first: Cell, second: Cell) -> bool:
    """Whether two cells of one column say the same."""

    def said(cell: Cell) -> object:
        if not isinstance(cell.value, str | bool):
            return cell.value
        word = values.plain(str(cell.value))
        is_name = key in ("from", "to") or key.endswith("type")
        return word if is_name else word in values.YES or CHOICES.get(word, word)

    return said(first) == said(second)
