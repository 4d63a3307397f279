"""``xlreli report`` and ``xlreli demo``."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from xlreli.cli.console import Lang, check_output, use_language, working
from xlreli.files import write_whole
from xlreli.formats.grid import Grid
from xlreli.formats.parts import display_name, file_of
from xlreli.i18n import _
from xlreli.studies import registry
from xlreli.studies.asking import Options, comparing_study
from xlreli.studies.sources import is_a_level, read_input, read_table, read_together
from xlreli.studies.study import Option

if TYPE_CHECKING:
    from xlreli.sheets.book import Report

_TYPES: dict[str, object] = {"one": str | None, "table": str | None, "several": list[str] | None, "flag": bool}


def report_command() -> Callable[..., None]:
    """With an option for each one that a study declares."""

    def report(
        tables: Annotated[
            list[str],
            typer.Argument(
                metavar="INPUT",
                help="A CSV file or a workbook with the table. Several schemes are compared; units, branches and loads "
                "make one system, and Open-PSA files one model.",
            ),
        ],
        output: Annotated[Path | None, typer.Option("-o", "--output", help="Default: INPUT_report.xlsx.")] = None,
        lang: Lang = "en",
        **given: Any,
    ) -> None:
        """Write a workbook with the answer and the working, for whichever kind of table this is."""
        use_language(lang)
        _report(tables, output, {name: value for name, value in given.items() if value})

    tables, output, lang, _given = inspect.signature(report).parameters.values()
    declared = map(_parameter, registry.options().values())
    report.__signature__ = inspect.Signature([tables, output, *declared, lang])  # type: ignore[attr-defined]
    report.__annotations__ = {name: each.annotation for name, each in inspect.signature(report).parameters.items()}
    return report


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _parameter(option: Option) -> inspect.Parameter:
    titles = ", ".join(
        study.title for study in registry.STUDIES if any(each.name == option.name for each in study.options)
    )
    form, flag = _TYPES[option.form], typer.Option(_flag(option.name), help=f"{titles}: {option.help}")
    annotation = Annotated[form, flag]  # type: ignore[valid-type]
    default = False if option.form == "flag" else None
    return inspect.Parameter(
        option.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default, annotation=annotation
    )


def _report(tables: list[str], output: Path | None, given: dict[str, Any]) -> None:
    from xlreli.reports.analyse import analyse, compare

    files = {
        name: text
        for name, text in given.items()
        if registry.options()[name].form == "table" and not is_a_level(text, name)
    }
    path = file_of(tables[0])
    output = output or path.parent / f"{path.stem}_report.xlsx"
    check_output(output, map(file_of, [*tables, *files.values()]))
    given = given | {name: read_table(text, name) for name, text in files.items()}
    with working(_("Calculating")):
        if found := read_input(tables[0], given) if len(tables) == 1 else read_together(tables, given):
            made = analyse(found[0], asker := Options(given, _flag, found[1]))
        else:
            kind, asker = comparing_study().kind.name, Options(given, _flag)
            made = compare([(display_name(table), read_table(table, kind)) for table in tables], asker)
    asker.refuse_unused()
    _deliver(made, output)


def demo(
    output: Annotated[Path, typer.Option("-o", "--output", help="The folder to write to.")] = Path(), lang: Lang = "en"
) -> None:
    """Write the report on the five-node network of the published example."""
    from xlreli.reports.analyse import analyse

    use_language(lang)
    example = registry.starters()[0]
    path = output / f"{example.key}_report.xlsx"
    check_output(path)
    with working(_("Calculating")):
        made = analyse(Grid(example.rows()), Options({}))
    _deliver(made, path)


def _deliver(made: "Report", output: Path) -> None:
    write_whole(output, made.content)
    print(*made.summary, _("Written: {path}", path=output), sep="\n")
