"""``xlreli template`` and ``xlreli grade``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from xlreli.cli.console import Lang, check_output, tracked, use_language
from xlreli.errors import InputError
from xlreli.i18n import _

_TOPICS = "nested, elimination, transformation, paths-cuts, decomposition, markov, intervals, substation or adequacy."


def template(
    context: typer.Context,
    topic: Annotated[str, typer.Argument(help=_TOPICS)],
    output: Annotated[Path, typer.Option("-o", "--output", help="The folder for students/ and key.xlsx.")],
    variants: Annotated[int | None, typer.Option(min=1, help="How many numbered variants to make.")] = None,
    students: Annotated[str | None, typer.Option(help="A file with a student's name in each row.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same variants.")] = 1,
    ranges: Annotated[list[str] | None, typer.Option("--range", help="As in p=0.6:0.9. Repeat it for several.")] = None,
    network: Annotated[str | None, typer.Option(help="A file with your own network, for a network topic.")] = None,
    source: Annotated[str | None, typer.Option(help="Its source node; by default the first.")] = None,
    target: Annotated[str | None, typer.Option(help="Its target node; by default the last.")] = None,
    spread: Annotated[float | None, typer.Option(min=0, max=0.9, help="How far its p vary; default 0.1.")] = None,
    lang: Lang = "en",
    secret: Annotated[bool, typer.Option("--secret", help="Draw a seed that only the key holds.")] = False,
    tolerance: Annotated[str | None, typer.Option(help="How far an answer may be off, in %; default 0.2.")] = None,
) -> None:
    """Write a different problem for each student, and the key."""
    from xlreli.coursework import variants as drawing
    from xlreli.coursework.assignment import earlier_key, secret_seed, seed_warning, students_of, write_assignment
    from xlreli.coursework.class_list import read_students
    from xlreli.coursework.scoring import promised_tolerance
    from xlreli.coursework.topics import TOPICS
    from xlreli.formats.grid import Grid
    from xlreli.formats.parts import file_of
    from xlreli.studies.sources import read_table
    from xlreli.tables import values
    from xlreli.tables.readers.network import read_network

    use_language(lang)
    topic = values.choice(Grid.of(topic).cell(0, 0), "TOPIC", list(TOPICS))
    if (variants is None) == (students is None):
        raise InputError("give either --variants or --students")
    if secret and getattr(context.get_parameter_source("seed"), "name", "DEFAULT") != "DEFAULT":
        raise InputError("give either --secret or --seed")
    check_output(output / "key.xlsx", map(file_of, filter(None, [students, network])))
    promised = None if tolerance is None else promised_tolerance(tolerance)
    earlier = earlier_key(output)
    seed = secret_seed(earlier, output / "key.xlsx") if secret else seed
    names = read_students(read_table(students), students_of(earlier)) if students else drawing.numbered(variants or 0)
    own = None
    if network is not None and TOPICS[topic].takes_network:
        given = read_network(read_table(network, "network"))
        nodes = given.network.nodes
        own = drawing.own_network(
            given, Grid.of(source or nodes[0], "--source"), Grid.of(target or nodes[-1], "--target")
        )
    elif (network, source, target, spread) != (None, None, None, None):
        raise InputError("--source, --target and --spread go with --network, which is for the five network topics")
    chosen = drawing.read_ranges(TOPICS[topic], ranges or [])
    made = drawing.make_variants(topic, names, seed, chosen, own, drawing.DEFAULT_SPREAD if spread is None else spread)
    kept = seed if secret else None
    print(write_assignment(topic, made, output, lambda items: tracked(items, _("Working")), kept, promised))
    if not secret and (warning := seed_warning(seed)):
        print(warning, file=sys.stderr)


def grade(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder or .zip with the returned workbooks.")],
    key: Annotated[Path, typer.Option(help="The key.xlsx that was made with them.")],
    output: Annotated[Path | None, typer.Option("-o", "--output", help="Default: marks.xlsx beside the key.")] = None,
    lang: Annotated[str | None, typer.Option(help="en, uk or pl; by default that of the key.")] = None,
    tolerance: Annotated[str | None, typer.Option(help="How far an answer may be off, in %; else the key's.")] = None,
    weights: Annotated[
        list[str] | None, typer.Option("--weight", help="As in 7=2, 7II=2 or 1-6=0.5. Repeat it.")
    ] = None,
    carried_cap: Annotated[str | None, typer.Option(help="The most that steps after a slip can earn, in %.")] = None,
    scale: Annotated[str, typer.Option(help="The grades: ects, 2-5 or 2-5-halves.")] = "ects",
) -> None:
    """Mark the returned workbooks. Exits with 1 if a file is broken or flagged."""
    from xlreli.coursework.key import read_key
    from xlreli.coursework.marking import grade_folder
    from xlreli.coursework.scoring import read_settings
    from xlreli.hosts.headless import recalculated

    use_language(lang or "en")
    stored = read_key(key)
    use_language(lang or stored.lang)
    output = output or key.with_name("marks.xlsx")
    check_output(output, [key])
    settings = read_settings(stored, tolerance, weights or [], carried_cap, scale)
    marking = grade_folder(
        folder, stored, key, output, recalculated, lambda items: tracked(items, _("Working")), settings
    )
    print(*marking.summary, sep="\n")
    if marking.has_findings:
        raise typer.Exit(1)
