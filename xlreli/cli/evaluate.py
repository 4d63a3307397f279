"""``xlreli eval``: one spreadsheet function on the command line."""

import csv
import difflib
import sys
import warnings
from typing import Annotated

import typer

from xlreli.cli.console import Lang, use_language, working
from xlreli.errors import InputError, XlreliWarning
from xlreli.i18n import _

Types = Annotated[
    str | None,
    typer.Option("--types", help="A file of equipment types, with the rates for a MATPOWER case or a pandapower grid."),
]


def evaluate(
    function: Annotated[str, typer.Argument(help="A spreadsheet function, such as RELIABILITY.")],
    arguments: Annotated[
        list[str] | None, typer.Argument(help="A file stands for a range, and _ skips an argument.")
    ] = None,
    types: Types = None,
    lang: Lang = "en",
) -> None:
    """Calculate one function. A number prints alone, at full precision; a table prints as CSV."""
    from xlreli.studies.sources import names_a_file, read_input, read_table
    from xlreli.tables.readers.power_tables import Rated
    from xlreli.udfs.catalogue import CATALOGUE

    use_language(lang)
    entry = CATALOGUE.get(function.upper())
    if entry is None:
        known = difflib.get_close_matches(function.upper(), CATALOGUE) or sorted(CATALOGUE)
        raise InputError("there is no function {name}; choose from {known}", name=function, known=", ".join(known))
    given: list[object] = []
    rates = None if types is None else read_table(types, "types")
    texts = arguments or []
    is_whole = len(texts) == 1 and [each.name for each in entry.arguments[:3]] == ["branches", "units", "loads"]
    if is_whole:
        texts = texts * 3  # a case, or a workbook, has them all
    for index, text in enumerate(texts):
        name, _help, is_optional, _repeats = entry.argument_at(index)
        is_file = text != "_" and names_a_file(text, name, is_optional)
        given.append(read_table(text, name, types=rates) if is_file else None if text == "_" else text)
    if is_whole:
        further = read_input(texts[0], ["model"])[1]
        given += [further.get(each.name) for each in entry.arguments[3:]]
    if rates is not None and not any(isinstance(each, Rated) for each in given):
        raise InputError("this option does not apply to this kind of table; leave it out", place="--types")
    with warnings.catch_warnings(record=True) as noted, working(_("Calculating")):
        warnings.simplefilter("always", XlreliWarning)
        result = entry(*given)
    for warning in noted:
        print(_("Warning: {warning}", warning=warning.message), file=sys.stderr)
    if isinstance(result, list):
        csv.writer(sys.stdout, lineterminator="\n").writerows([_as_text(value) for value in row] for row in result)
    else:
        print(result)


def _as_text(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from reading a name as a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
