"""``xlreli convert``."""

from pathlib import Path
from typing import Annotated

import typer

from xlreli.cli.console import Lang, check_output, use_language
from xlreli.errors import InputError
from xlreli.files import write_whole
from xlreli.formats.grid import Converted, Grid
from xlreli.formats.open_psa_file import model_files, read_model
from xlreli.formats.parts import file_of
from xlreli.i18n import _

_INPUT = "A pandapower network (its JSON or Excel export), a MATPOWER case, an Open-PSA model, or a fault tree."
_OUTPUT = "Default: INPUT_scheme, _grid or _tree.xlsx, or INPUT.xml. A tree named .xml is written as Open-PSA."
_GRID = "Write a pandapower network as units, branches and loads, and not as a supply scheme."


def convert(
    network: Annotated[str, typer.Argument(metavar="INPUT", help=_INPUT)],
    more: Annotated[list[str] | None, typer.Argument(help="The other files of an Open-PSA model.")] = None,
    output: Annotated[Path | None, typer.Option("-o", "--output", help=_OUTPUT)] = None,
    as_grid: Annotated[bool, typer.Option("--grid", help=_GRID)] = False,
    lang: Lang = "en",
) -> None:
    """Write another program's file as our tables, or a fault tree as Open-PSA XML."""
    from xlreli.reports.converted import converted_system, converted_workbook
    from xlreli.studies.registry import kind_of
    from xlreli.studies.sources import read_foreign_system, read_table
    from xlreli.tables.readers.faulttree import TREE

    use_language(lang)
    files = model_files(network, *(more or []))
    if more and not files:
        raise InputError("only the .xml files of one model are converted together; give one file", place=more[0])
    paths = files or [file_of(network)]
    if not files and (tables := read_foreign_system(network, as_grid)):
        _deliver(_checked(output, paths[0], "grid"), *converted_system(tables))
        return
    if as_grid:
        raise InputError("this option does not apply to this kind of table; leave it out", place="--grid")
    grid = read_model(files) if files else read_table(network)
    if kind_of(grid) == TREE:
        _convert_tree(grid, paths, output)
    elif output is not None and output.suffix.lower() == ".xml":
        raise InputError(
            "this is not a fault tree; its table needs the headings name, kind, inputs and probability",
            place=grid.place,
        )
    else:
        _deliver(_checked(output, paths[0], "scheme"), *converted_workbook(grid))


def _checked(output: Path | None, path: Path, ending: str) -> Path:
    output = output or path.parent / f"{path.stem}_{ending}.xlsx"
    check_output(output, [path])
    return output


def _convert_tree(grid: Grid, paths: list[Path], output: Path | None) -> None:
    from xlreli.reports.faulttree.converted import as_open_psa, as_workbook

    stem = paths[0].stem
    output = output or paths[0].parent / (f"{stem}_tree.xlsx" if isinstance(grid, Converted) else f"{stem}.xml")
    if output.suffix.lower() not in (".xml", ".xlsx"):
        raise InputError("end the output's name with .xlsx for a table, or .xml for Open-PSA", place=str(output))
    check_output(output, paths, output.suffix)
    _deliver(output, *(as_open_psa(grid, stem) if output.suffix.lower() == ".xml" else as_workbook(grid)))


def _deliver(output: Path, content: bytes, summary: list[str]) -> None:
    write_whole(output, content)
    print(*summary, _("Written: {path}", path=output), sep="\n")
