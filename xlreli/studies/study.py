"""What a study declares. The command, the API, the buttons, the blank table and the examples derive from it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from xlreli.formats.grid import Grid
from xlreli.i18n import N_, _
from xlreli.tables.kinds import Kind
from xlreli.tables.reading import Reading

# Takes the name of an option and a question for the user, and gives the answer, or None for a blank.
Asker = Callable[[str, str], Grid | None]
Check = Callable[[Grid], Reading]
Answer = tuple[Any, ...]  # the arguments of the study's report


class Option(NamedTuple):
    name: str  # as Python spells it
    help: str  # for the command
    question: str = ""  # for a button, in English; with none, a button does not ask
    form: Literal["one", "several", "flag", "table"] = "one"

    def ask(self, asker: Asker, **gaps: object) -> Grid | None:
        return asker(self.name, self.question and _(self.question, **gaps))


class Field(NamedTuple):
    """A column of a blank table."""

    key: str
    meaning: str
    unit: str = ""  # none for a column of text
    choices: Sequence[str] = ()
    only_choices: bool = True


class Blank(NamedTuple):
    file: str  # its name, with no suffix
    about: str
    fields: Sequence[Field]
    example: Sequence[Sequence[object]]
    options: str = ""  # of the command that reports on the example
    further: Mapping[str, "Blank"] = {}  # tables on sheets of their own, by option; `file` is then the sheet's name


class Call(NamedTuple):
    label: str
    function: str
    arguments: tuple[object, ...] = ()  # those after the table; an `examples.Bundled` is a further table


class Starter(NamedTuple):
    """An example table, with formulas that work on it."""

    key: str
    title: str
    rows: Callable[[], Sequence[Sequence[object]]]
    calls: tuple[Call, ...]
    note: str = ""


class Study(NamedTuple):
    title: str  # in English, like all its texts
    # Its own table first, then those that its arguments take. The first check that accepts a table gives the account.
    tables: Mapping[Kind, Sequence[Check]]
    options: Sequence[Option]
    answer: Callable[[Grid, Asker], Answer]  # reads the table, once, and asks for the options
    report: str  # "module:function", loaded when it is first needed: reports are heavy, and stand above studies
    blank: Blank | None = None
    examples: Sequence[Starter] = ()
    compare: Callable[[Sequence[tuple[str, Grid]], Asker], Answer] | None = None  # several tables, with their names

    @property
    def kind(self) -> Kind:
        return next(iter(self.tables))


CHANCE = N_("from 0 to 1")
LENGTH = Field("length_km", N_("Optional. If it is given, failure_rate is per km."), N_("km"))
ILLUSTRATIVE = N_("The rates are illustrative.")


def chance_field(key: str, meaning: str) -> Field:
    return Field(key, meaning, CHANCE)
