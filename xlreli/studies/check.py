"""How any table is read, without calculating it."""

from collections.abc import Callable, Sequence

from xlreli.errors import InputError, Message, XlreliError, messages_of, sample
from xlreli.formats.grid import Grid
from xlreli.formats.open_psa_file import model_files, read_model
from xlreli.i18n import N_
from xlreli.studies import adequacy, markov, network
from xlreli.studies.power_sources import part_of
from xlreli.studies.registry import headings_wanted, kind_of, kinds, likely_kind_of
from xlreli.studies.sources import read_system_tables, read_table
from xlreli.tables.matrix import find_matrix
from xlreli.tables.readers.power_tables import Rated
from xlreli.tables.readers.power_types import lacks_rates
from xlreli.tables.reading import Reading

_MATRICES = (network.STUDY.kind, markov.STUDY.kind)


def check(grid: Grid) -> Reading:
    """A table that is refused has its faults at the level "error"."""
    reading, part = _as_its_kind(grid), part_of(grid)
    other = next((kind for kind in adequacy.STUDY.tables if kind.name == part), None)
    if other is None or other == kind_of(grid) or not (other.fits(grid) or lacks_rates(grid)):
        return reading
    # It also has the headings of a table of adequacy.
    own = _gathered(lambda: adequacy.STUDY.tables[other][0](grid))
    if reading.messages("error") and (lacks_rates(grid) or (part == "units" and not own.messages("error"))):
        return own
    if part != "types" and not own.messages("error"):
        sentence = N_("a study of adequacy reads this as {what}, and then uses these columns: {columns}")
        reading.applied(
            sentence,
            place=grid.place,
            what=Message(other.title),
            columns=sample(str(each.values["key"]) for each in own.messages("column") if each.values.get("key")),
        )
    return reading


def check_files(texts: Sequence[str], types: str | None = None) -> Reading:
    """One table, or those of a power system. With `types`, a pandapower network is checked as one too."""
    if types is None and (files := model_files(*texts)):
        return check(read_model(files))
    rates = {} if types is None else {"types": read_table(types, "types")}
    if system := read_system_tables(texts, ("model",) if rates else ()):
        return _gathered(lambda: adequacy.check_together(system | rates))
    if len(texts) > 1:
        raise InputError("only the files of one power system are checked together; give one file", place=texts[1])
    grid = read_table(texts[0], types=rates.get("types"))
    if rates and not isinstance(grid, Rated):
        raise InputError("this option does not apply to this kind of table; leave it out", place="--types")
    return check(grid)


def _gathered(read: Callable[[], Reading]) -> Reading:
    try:
        return read()
    except XlreliError as error:
        reading = Reading()
        for message in messages_of(error):
            reading.add("error", message)
        return reading


def _as_its_kind(grid: Grid) -> Reading:
    kind, checks = likely_kind_of(grid), kinds()
    errors: list[XlreliError] = []
    for read in checks[kind] if kind else (each for matrix in _MATRICES for each in checks[matrix]):
        try:
            return read(grid)
        except XlreliError as error:
            errors.append(error)
    reading = Reading()
    if kind is not None:
        reading.add("table", Message(kind.title, place=grid.place))
    elif _is_unknown(grid):
        errors[0] = InputError(
            "this is not a table that xlreli knows; give a square matrix, or one of these sets of headings: {headings}",
            place=grid.place,
            headings=headings_wanted(),
        )
    for message in messages_of(errors[0]):
        reading.add("error", message)
    return reading


def _is_unknown(grid: Grid) -> bool:
    try:
        return find_matrix(grid) is None and len({cell.column for cell in grid.filled()}) != 3
    except InputError:
        return False
