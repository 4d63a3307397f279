"""The typed functions for Python programs. Every use of xlreli loads this module, so it imports the rest late."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from xlreli.errors import InputError

if TYPE_CHECKING:
    from xlreli.formats.grid import Grid

File = str | os.PathLike[str]
Table = File | Sequence[Sequence[object]]
Name = str | int


def load_table(path: File, *, types: Table | None = None) -> list[list[object]]:
    """The cells of a file, as rows of equal length. ``book.xlsx!Links`` picks a sheet, a range or a defined name.

    ``case.m!units``, ``!branches`` and ``!loads`` pick a table of a MATPOWER case or a pandapower network, whose
    rates come from `types`.
    """
    from xlreli.formats.grid import Converted, ConvertedRows
    from xlreli.studies.sources import read_table

    grid = read_table(os.fspath(path), types=None if types is None else _grid(types, "types", "types"))
    return ConvertedRows(grid) if isinstance(grid, Converted) else grid.padded()


def reliability(network: Table, source: Name | Sequence[Name], target: Name, *, nodes: Table | None = None) -> float:
    """The exact probability that the target is connected to a source. `nodes` is a table of those that can fail."""
    return _exact(network, source, target, nodes)[0]


def unreliability(network: Table, source: Name | Sequence[Name], target: Name, *, nodes: Table | None = None) -> float:
    """The exact risk that the target is cut off, with all its digits even when it is tiny."""
    return _exact(network, source, target, nodes)[1]


def write_report(
    table: Table,
    output: File,
    *,
    source: Name | Sequence[Name] | None = None,
    target: Name | None = None,
    failed: Name | Sequence[Name] | None = None,
    eps: float | None = None,
    order: int | None = None,
    repair_includes_switching: bool | None = None,
    types: Table | None = None,
    top: Name | None = None,
    nodes: Table | None = None,
    options: Table | None = None,
    budget: float | None = None,
    index: Literal["SAIDI", "SAIFI", "ENS", "COST"] | None = None,
    limits: Table | None = None,
    load: Table | float | Sequence[float] | None = None,
    uncertainty: float | None = None,
    units: Table | None = None,
    branches: Table | None = None,
    loads: Table | None = None,
    curve: Table | Sequence[float] | None = None,
    model: Literal["dc", "flow"] | None = None,
    t: float | None = None,
    lang: Literal["en", "uk", "pl"] = "en",
    **others: Any,
) -> None:
    """Write the workbook of ``xlreli report``, whose options these are, for whichever kind of table this is."""
    named = dict(locals())  # the keywords above are spelt out for editors and type checkers
    from xlreli.files import refuse_overwriting, write_whole
    from xlreli.formats.grid import Grid
    from xlreli.formats.parts import file_of
    from xlreli.i18n import LANGUAGES, language
    from xlreli.reports.analyse import analyse
    from xlreli.studies import registry
    from xlreli.studies.asking import Options
    from xlreli.studies.sources import read_input

    path, declared = Path(output), registry.options()
    if unknown := others.keys() - declared.keys():
        raise TypeError(f"write_report() got an unexpected keyword argument {min(unknown)!r}")
    if lang not in LANGUAGES:
        raise InputError("{what} is {value}; choose from {known}", what="lang", value=lang, known=", ".join(LANGUAGES))
    if path.suffix.lower() != ".xlsx":
        raise InputError("the output is a workbook; end its name with {suffix}", place=str(path), suffix=".xlsx")
    given = {name: value for name, value in (named | others).items() if name in declared and value is not None}
    tables = {name: value for name, value in given.items() if declared[name].form == "table"}
    files = (each for each in (table, *tables.values()) if isinstance(each, str | os.PathLike))
    refuse_overwriting(path, [file_of(os.fspath(each)) for each in files])
    given |= {name: _grid(value, name, name) for name, value in tables.items()}
    with language(lang):
        grid, kept = read_input(os.fspath(table), given) if isinstance(table, str | os.PathLike) else (table, {})
        made = analyse(Grid.of(grid, "table"), asker := Options(given, kept=kept))
    asker.refuse_unused()
    write_whole(path, made.content)


def _grid(table: Table, label: str, *kinds: str) -> "Grid":
    from xlreli.formats.grid import Grid
    from xlreli.studies.sources import read_table

    return Grid.of(read_table(os.fspath(table), *kinds) if isinstance(table, str | os.PathLike) else table, label)


def _exact(network: Table, source: Name | Sequence[Name], target: Name, nodes: Table | None) -> tuple[float, float]:
    from xlreli.formats.grid import Grid
    from xlreli.studies.network import ask, network_of

    given = network_of(_grid(network, "network", "network"))
    failing = None if nodes is None else _grid(nodes, "nodes", "nodes")
    (chance,) = ask(given, Grid.of(source, "source"), Grid.of(target, "target"), failing).exact()
    return float(chance.p), float(chance.q)
