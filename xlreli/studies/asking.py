"""From tables and options to a study and its answer."""

from collections.abc import Callable, Mapping, Sequence

from xlreli.errors import InputError, XlreliError
from xlreli.formats.grid import Converted, Grid
from xlreli.i18n import _, explain
from xlreli.studies import adequacy, markov, network
from xlreli.studies.power_sources import part_of
from xlreli.studies.registry import STUDIES, kind_of, reported
from xlreli.studies.study import Answer, Asker, Study
from xlreli.tables.kinds import Kind
from xlreli.tables.readers.family import read_transitions
from xlreli.tables.readers.power_tables import needs_types
from xlreli.tables.readers.power_types import lacks_rates, with_rates


class Options:
    """An Asker that answers from options given beforehand. `label` gives an option's name as its user spells it.

    `kept` has the tables that the input's own file holds. They give way to options, and need not be used.
    """

    def __init__(
        self, given: Mapping[str, object], label: Callable[[str], str] = str, kept: Mapping[str, Grid] | None = None
    ) -> None:
        self._given = set(given)
        grids = {name: Grid.of(value, label(name)) for name, value in {**(kept or {}), **given}.items()}
        self._unused = {name: grid for name, grid in grids.items() if not grid.is_empty()}

    def __call__(self, name: str, question: str) -> Grid | None:
        return self._unused.pop(name, None)

    def __contains__(self, name: str) -> bool:
        return name in self._unused

    def refuse_unused(self) -> None:
        for grid in (grid for name, grid in self._unused.items() if name in self._given):
            raise InputError("this option does not apply to this kind of table; leave it out", place=grid.label)


def answered(grid: Grid, asker: Asker) -> tuple[Study, Answer]:
    kind = kind_of(grid)
    if _is_adequacy(grid, kind, asker):
        return adequacy.STUDY, adequacy.answer(grid, asker)
    if lacks_rates(grid) and (isinstance(grid, Converted) or (isinstance(asker, Options) and "types" in asker)):
        if (types := adequacy.TYPES.ask(asker)) is None:
            raise needs_types(grid.place)
        return network.STUDY, network.answer(with_rates(grid, types), asker)
    study = next((study for study in STUDIES if study.kind == kind), None)
    if study is None:
        return _matrix(grid, asker, may_be_rates=kind is None)
    return study, study.answer(grid, asker)


def _is_adequacy(grid: Grid, kind: Kind | None, asker: Asker) -> bool:
    """Its tables may have the headings of other kinds, which win unless an option of adequacy is given."""
    part, is_reported = part_of(grid), kind is not None and kind.name in reported()
    if isinstance(asker, Options) and any(option.name in asker for option in adequacy.OWN_OPTIONS):
        return part is not None or not is_reported
    return part in ("units", "loads") and not is_reported


def comparing_study() -> Study:
    return next(study for study in STUDIES if study.compare)


def compared(tables: Sequence[tuple[str, Grid]], asker: Asker) -> tuple[Study, Answer]:
    study = comparing_study()
    assert study.compare is not None
    return study, study.compare(tables, asker)


def _matrix(grid: Grid, asker: Asker, may_be_rates: bool) -> tuple[Study, Answer]:
    """A matrix has no headings to tell its kind by. It is a network, unless its diagonal or the user says otherwise."""
    names_failed = isinstance(asker, Options) and markov.FAILED.name in asker
    if may_be_rates and (names_failed or markov.is_generator(grid)):
        return markov.STUDY, markov.STUDY.answer(grid, asker)
    try:
        given = network.read_network(grid)
    except InputError as error:
        try:
            model = read_transitions(grid) if may_be_rates else None
        except XlreliError:
            model = None
        question = _(
            "As a network, this has faults:\n{faults}\nIf it is a matrix of rates, type the failed states.",
            faults=explain(error).partition("\n")[0],
        )
        if model is None or (failed := asker(markov.FAILED.name, question)) is None:
            raise
        return markov.STUDY, markov.with_failed(model, failed, asker)
    return network.STUDY, network.answer_for(given, asker)
