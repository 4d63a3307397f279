"""The account of how a table was read: its kind, its columns, the rules applied, and what looks like a slip."""

import warnings
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from xlreli.errors import Message, XlreliWarning
from xlreli.formats.grid import Cell
from xlreli.i18n import N_, _, explain, translate
from xlreli.tables.values import shown

Level = Literal["error", "warning", "table", "column", "rule", "ignored"]
LEVELS: dict[Level, str] = {
    "table": N_("Read as"),
    "error": N_("Faults"),
    "warning": N_("Warnings"),
    "column": N_("Columns"),
    "rule": N_("Rules applied"),
    "ignored": N_("Passed over"),
}
MOST_NOTES = 200  # of one level
_MOST_IN_BRIEF = 10


class Note(NamedTuple):
    level: Level
    message: Message
    brief: str = ""  # stands for the message in a list of its like


_held: ContextVar["list[Reading] | None"] = ContextVar("held", default=None)


@contextmanager
def warnings_held() -> Iterator["list[Reading]"]:
    """Gather the readings that would warn, for the caller to raise later."""
    readings: list[Reading] = []
    token = _held.set(readings)
    try:
        yield readings
    finally:
        _held.reset(token)


class Reading:
    def __init__(self) -> None:
        self._notes: list[Note] = []
        self._repeats: dict[Hashable, tuple[Message, set[int]]] = {}  # each with the rows that it counts

    def add(self, level: Level, message: Message, brief: str = "") -> None:
        self._notes.append(Note(level, message, brief))

    def applied(self, sentence: str, /, *, place: str | Message, **values: object) -> None:
        self.add("rule", Message(sentence, place=place, **values))

    def warn(self, sentence: str, /, *, place: str | Message, **values: object) -> None:
        self.add("warning", Message(sentence, place=place, **values))

    def tally(self, level: Level, sentence: str, cell: Cell, /, **values: object) -> None:
        """For what may hold in every row: one note for the column, at the first such cell, with a count of rows."""
        key = sentence, cell.column, id(cell.grid)
        if key not in self._repeats:
            first = Message(sentence, place="", **values)
            self._repeats[key] = Message("{note} (rows: {count})", place=cell.place, note=first, count=0), set()
            self.add(level, self._repeats[key][0])
        counted, rows = self._repeats[key]
        rows.add(cell.row)
        counted.values["count"] = len(rows)

    def pass_over_row(self, cell: Cell) -> None:
        text = shown(cell.value)
        sentence = N_("the row {text} is taken for a note or a total, and passed over")
        self.add("ignored", Message(sentence, place=cell.place, text=text), text)

    def extend(self, other: "Reading") -> None:
        self._notes += other._notes

    def _at(self, level: Level) -> list[Note]:
        return [note for note in self._notes if note.level == level]

    def messages(self, level: Level, most: int = MOST_NOTES) -> list[Message]:
        found = [note.message for note in self._at(level)]
        more = [Message("More like these, not listed: {count}.", count=len(found) - most)] if len(found) > most else []
        return found[:most] + more

    @property
    def warnings(self) -> list[Message]:
        return self.messages("warning")

    def raise_warnings(self) -> None:
        """A cell cannot show them, except through REL_CHECK, but the command line and Python programs do."""
        found, held = self.warnings, _held.get()
        if held is None:
            for message in found:
                warnings.warn(explain(message), XlreliWarning, stacklevel=3)
        elif found:
            held.append(self)

    def notes(self) -> Iterator[Note]:
        return (Note(level, message) for level in LEVELS for message in self.messages(level))

    def verdict(self) -> str:
        if faults := len(self._at("error")):
            return _("The table cannot be calculated. Faults: {count}.", count=faults)
        return _("The table can be calculated. Warnings: {count}.", count=len(self._at("warning")))

    def brief(self) -> list[str]:
        """For a report, in the current language: all but the warnings, with a line for each list of columns."""
        lines = [_("Read as {what}.", what=note.message.parts(translate)[1]) for note in self._at("table")]
        if used := dict.fromkeys(note.brief for note in self._at("column")):  # several tables may share a heading
            lines.append(_("Columns used: {columns}.", columns="; ".join(used)))
        lines += map(explain, self.messages("rule", _MOST_IN_BRIEF))
        if ignored := [note.brief for note in self._at("ignored") if note.brief]:
            listed = "; ".join(ignored[: 4 * _MOST_IN_BRIEF]) + "; …" * (len(ignored) > 4 * _MOST_IN_BRIEF)
            lines.append(_("Passed over: {columns}.", columns=listed))
        return lines

    def brief_warnings(self) -> list[str]:
        return [_("Warning: {warning}", warning=explain(each)) for each in self.messages("warning", _MOST_IN_BRIEF)]
