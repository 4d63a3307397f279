"""The studies that there are, and which of them a table belongs to."""

from collections.abc import Sequence

from xlreli.formats.grid import Grid
from xlreli.studies import adequacy, faulttree, markov, network, supply
from xlreli.studies.study import Check, Option, Starter, Study
from xlreli.tables.header import has_headings
from xlreli.tables.kinds import Kind
from xlreli.tables.vocabulary import column_of

# In the order of the command's options and of the examples.
STUDIES: list[Study] = [
    network.STUDY,
    markov.STUDY,
    markov.ELEMENTS_STUDY,
    supply.STUDY,
    faulttree.STUDY,
    adequacy.STUDY,
]


def options() -> dict[str, Option]:
    return {option.name: option for study in STUDIES for option in study.options}


def starters() -> list[Starter]:
    return [example for study in STUDIES for example in study.examples]


def reported() -> list[str]:
    """The names of the kinds that have a report."""
    return [study.kind.name for study in STUDIES]


def kinds() -> dict[Kind, Sequence[Check]]:
    """In the order in which they are tried."""
    return dict(sorted((entry for study in STUDIES for entry in study.tables.items()), key=lambda entry: entry[0].rank))


def kind_of(grid: Grid) -> Kind | None:
    """None for a matrix, and for anything else with no known headings."""
    return next((kind for kind in kinds() if kind.fits(grid)), None)


def likely_kind_of(grid: Grid) -> Kind | None:
    hinted = (kind for kind in kinds() if any(has_headings(grid, keys) for keys in kind.hints))
    return kind_of(grid) or (markov.STUDY.kind if markov.is_generator(grid) else next(hinted, None))


def headings_wanted(*names: str) -> str:
    """One set of headings for each of the kinds with these names, or for all."""
    wanted = (kind for kind in kinds() if kind.headings and (kind.name in names or not names))
    return " | ".join(dict.fromkeys(", ".join(map(column_of, kind.headings[0])) for kind in wanted))
