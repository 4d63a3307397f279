"""What the commands share: the language, the check of an output, and progress (only on a terminal)."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from xlreli.common.progress import listening
from xlreli.errors import InputError
from xlreli.files import check_writable, refuse_overwriting
from xlreli.i18n import LANGUAGES, set_language
from xlreli.xlsx.cells import CellValue, ErrorValue

T = TypeVar("T")

Lang = Annotated[str, typer.Option(help="The language of sheets and messages: en, uk or pl.")]


def use_language(code: str) -> str:
    """For the rest of the run, its error messages included."""
    if code.lower() not in LANGUAGES:
        raise InputError(
            "{what} is {value}; choose from {known}", what="--lang", value=code, known=", ".join(LANGUAGES)
        )
    set_language(code.lower())
    return code.lower()


def check_output(output: Path, inputs: Iterable[Path] = (), suffix: str = ".xlsx") -> None:
    """Call it before the work, so that nobody waits for a file that cannot be written."""
    refuse_overwriting(output, inputs)
    check_writable(output)
    if output.suffix.lower() != suffix.lower():
        raise InputError("the output is a workbook; end its name with {suffix}", place=str(output), suffix=suffix)


@contextmanager
def working(text: str) -> Iterator[None]:
    """A spinner, with the share that is done if the work tells it."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(text) as status, listening(lambda share: status.update(f"{text} {share:.0%}")):
        yield


def tracked(items: Sequence[T], text: str) -> Iterable[T]:
    if not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, text, console=Console(stderr=True), transient=True)


def cell_text(value: CellValue) -> str:
    if isinstance(value, ErrorValue):
        return value.code
    return f"{value:.13g}" if isinstance(value, float) else '""' if value in (None, "") else str(value)
