"""``xlreli check``."""

from typing import Annotated

import typer

from xlreli.cli.console import Lang, use_language
from xlreli.cli.evaluate import Types
from xlreli.i18n import _, explain


def check(
    table: Annotated[str, typer.Argument(metavar="INPUT", help="A CSV file or a workbook with the table.")],
    more: Annotated[
        list[str] | None, typer.Argument(help="The other files of a power system or an Open-PSA model.")
    ] = None,
    types: Types = None,
    lang: Lang = "en",
) -> None:
    """Say how a table is read. Exits with 1 if there are warnings, and with 2 if the table is refused."""
    from xlreli.studies.check import check_files
    from xlreli.tables.reading import LEVELS

    use_language(lang)
    reading = check_files([table, *(more or [])], types)
    for level, title in LEVELS.items():
        if messages := reading.messages(level):
            print(_(title), *(f"  {explain(message)}" for message in messages), sep="\n")
    print(reading.verdict())
    raise typer.Exit(2 if reading.messages("error") else 1 if reading.warnings else 0)
