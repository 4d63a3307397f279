"""What passes between a button in a spreadsheet program and its Python side."""

import ctypes
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

from xlreli.errors import InputError
from xlreli.files import write_whole
from xlreli.formats.grid import Grid
from xlreli.i18n import _

_MY_DOCUMENTS = 5  # CSIDL_PERSONAL

PromptKind = Literal["text", "folder", "file", "range"]
Reply = str | Grid  # to a range: its cells, the path of a file that holds the table, or "" for none


class Prompt(NamedTuple):
    """The host asks this, and presses the button again with the answer added."""

    kind: PromptKind
    label: str
    default: str = ""


class Outcome(NamedTuple):
    message: str
    open: Path | None = None
    recalculate: bool = False  # the file calls our functions, so the host enters its formulas again


class Unanswered(Exception):
    def __init__(self, prompt: Prompt) -> None:
        self.prompt = prompt


class Request:
    def __init__(self, selection: Grid | None, workbook: Path | None, answers: Sequence[Reply]) -> None:
        self._selection = selection
        self._workbook = workbook
        self._answers: Iterator[Reply] = iter(answers)

    @property
    def selection(self) -> Grid:
        if self._selection is None or self._selection.is_empty():
            raise InputError("Nothing is selected. Click a cell of your table and press the button again.")
        return self._selection

    @property
    def workbook(self) -> Path:
        if self._workbook is None:
            raise InputError("The workbook has no file yet. Save it and press the button again.")
        return self._workbook

    def _reply(self, prompt: Prompt) -> Reply:
        reply = next(self._answers, None)
        if reply is None:
            raise Unanswered(prompt)
        return reply.strip() if isinstance(reply, str) else reply

    def ask(self, label: str, default: str = "", kind: PromptKind = "text") -> str:
        reply = self._reply(Prompt(kind, label, default))
        assert isinstance(reply, str)
        return reply

    def option(self, name: str, question: str) -> Grid | None:
        """An Asker. A table is pointed at, and anything else is typed."""
        from xlreli.studies.sources import read_table

        if not question:
            return None
        reply = self._reply(Prompt("range" if _is_table(name) else "text", question))
        if _is_table(name) and reply and isinstance(reply, str):
            reply = read_table(reply, name)
        grid = Grid.of(reply, name)
        return None if grid.is_empty() else grid

    def with_tables(self, name: str, question: str) -> Grid | None:
        """An Asker that also asks for the tables that a study takes, but has no question for."""
        from xlreli.studies.registry import kinds

        if _is_table(name) and not question:
            title = next((_(kind.title) for kind in kinds() if kind.name == name), name)
            question = _("A further table: {table}. Select it, or press Cancel if there is none.", table=title)
        return self.option(name, question)


def _is_table(name: str) -> bool:
    from xlreli.studies.registry import options

    return name in options() and options()[name].form == "table"


class Button(NamedTuple):
    id: str  # ASCII letters, for names in VBA and in the ribbon
    label: str  # in English, like the tip; the host translates both
    tip: str
    icon: str  # an Office imageMso
    takes: Literal["selection", "workbook", "nothing"]
    run: Callable[[Request], Outcome]


def _documents() -> Path:
    """Windows is asked, since OneDrive or the user may have moved the folder."""
    if sys.platform == "win32":
        found = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.shell32.SHGetFolderPathW(None, _MY_DOCUMENTS, None, 0, found) == 0:
            return Path(found.value)
    return Path.home() / "Documents"


def unused_path(stem: str, suffix: str = ".xlsx") -> Path:
    """A name that nothing has yet, in the folder for what buttons write."""
    documents = _documents()
    folder = Path(os.environ.get("XLRELI_OUTPUT") or (documents if documents.is_dir() else Path.home()) / "xlreli")
    names = (folder / f"{stem}_{number}{suffix}" for number in count(1))
    return next(path for path in names if not path.exists())


def new_file(stem: str, content: bytes) -> Path:
    path = unused_path(stem)
    write_whole(path, content)
    return path
