"""The table in a file. Among several sheets, it is known by its headings."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TypeVar

from xlreli.errors import InputError, sample
from xlreli.formats.grid import Converted, Grid, Origin
from xlreli.formats.open_psa_file import model_files, read_model
from xlreli.formats.opening import read_workbook
from xlreli.formats.parts import is_file_name, pick, split
from xlreli.formats.workbooks import INPUT_NAME, Workbook, companion_name
from xlreli.i18n import N_
from xlreli.studies import adequacy
from xlreli.studies.power_sources import PARTS, only_one, part_of, parts_among
from xlreli.studies.registry import headings_wanted, kind_of, kinds, likely_kind_of, options, reported
from xlreli.tables import values
from xlreli.tables.readers.power_tables import needs_types
from xlreli.tables.readers.power_types import lacks_rates, with_rates
from xlreli.tables.readers.scheme import needs_a_table_of_types

# The parts of a power system that serve for an argument of another name.
_SERVING = {"network": "branches", "load": "curve"}
_OF_NETWORKS = frozenset({"source", "target", "nodes"})
_BESIDE = ("options", "types")

Kept = TypeVar("Kept")


def names_a_file(text: str, argument: str, is_optional: bool = False) -> bool:
    """An optional argument may share its name with a kind of table, as model does, and yet take a word."""
    is_word = is_optional and argument in options() and options()[argument].form != "table"
    is_table = argument in ("table", *(kind.name for kind in kinds())) and not is_word
    return is_file_name(text) or (is_table and not is_a_level(text, argument))


def is_a_level(text: str, argument: str) -> bool:
    """Whether it is a load, or a share of one, that lasts all year."""
    return argument in (adequacy.LOAD.name, adequacy.CURVE.name) and values.as_number(text) is not None


def read_table(text: str, *wanted: str, types: Grid | None = None) -> Grid:
    """The cells that the text names. Among several sheets, the one that holds a table of these kinds, or of any.

    Units or branches that have no rates take them from `types`. If they are wanted as such, the file's own will do.
    """
    if files := model_files(text):
        return read_model(files)
    path, part = split(text)
    book = read_workbook(path)
    grid = _table(book, path, part, wanted)
    if not (wanted or types) or not lacks_rates(grid):
        return grid
    types = types or _types_in(book, path)
    if types is None and isinstance(grid, Converted) and "network" in wanted:
        raise needs_types(grid.place)
    return with_rates(grid, types)


def read_input(text: str, given: Collection[str] = ()) -> tuple[Grid, dict[str, Grid]]:
    """The table to report on, and by option the further tables that its file keeps. `given` names the options."""
    if files := model_files(text):
        return read_model(files), {}
    path, part = split(text)
    book = read_workbook(path)
    if _OF_NETWORKS.isdisjoint(given) and (system := _system(book, path, part, given)):
        return system.pop("units"), system
    is_of_system = companion_name("branches") in book.names
    grid = _table(book, path, part, ("network",) if is_of_system and not _OF_NETWORKS.isdisjoint(given) else reported())
    kept = {"types": types} if lacks_rates(grid) and (types := _types_in(book, path)) else {}
    if "types" not in given and needs_a_table_of_types(grid) and len(titles := _titles_of(book, "types")) == 1:
        kept["types"] = book.sheets[titles[0]]
    if INPUT_NAME not in book.names or grid.place != pick(book, INPUT_NAME, path.name).place:
        return grid, kept
    kept |= {
        name: _marked(book, companion_name(name), path) for name in options() if companion_name(name) in book.names
    }
    return grid, _unless_load(given, {name: each for name, each in kept.items() if not _is_unfilled(name, each)})


def read_together(texts: Sequence[str], given: Collection[str] = ()) -> tuple[Grid, dict[str, Grid]] | None:
    """As `read_input`, for the files of one power system or Open-PSA model, in any order. None if they are neither."""
    if files := model_files(*texts):
        return read_model(files), {}
    found: dict[str, Grid] = {}
    faults = []
    for text in texts:
        path, part = split(text)
        book = read_workbook(path)
        sheets = _sheets(book, given) if part is None else {part: pick(book, part, path.name)}
        parts = {} if _is_scheme(sheets) else parts_among(sheets)
        if not parts:
            sentence = N_("this is not a table of units, branches, loads, hours or types; run xlreli check on it")
            faults.append(InputError(sentence, place=text))
        for name, titles in parts.items():
            grid = sheets[only_one(name, titles, path.name)]
            if found.setdefault(name, grid) is not grid:
                sentence = N_("this and {other} both hold a table of {what}; give only one")
                faults.append(InputError(sentence, place=text, other=found[name].place, what=name))
    if found.keys() <= {"types"}:
        return None
    for fault in faults:
        raise fault
    return found.pop(next(name for name in PARTS if name in found)), found


def read_system_tables(texts: Sequence[str], given: Collection[str] = ()) -> dict[str, Grid]:
    """By option, if the files hold more than one table of a power system."""
    try:
        found = read_input(texts[0], given) if len(texts) == 1 else read_together(texts, given)
    except InputError:
        if len(texts) == 1 and len(parts_among(_sheets(read_workbook(split(texts[0])[0]), given))) < 3:
            return {}  # some other table, which has no report
        raise
    if found is None or (part := part_of(found[0])) is None or (len(texts) == 1 and part != "units"):
        return {}
    return {part: found[0]} | found[1] if found[1] else {}


def read_foreign_system(text: str, as_grid: bool) -> dict[str, Grid] | None:
    """The units, branches and loads of another program's file, unless it is a scheme and not wanted `as_grid`."""
    book = read_workbook(split(text)[0])
    return book.power_tables() if book.power_tables and (as_grid or not _is_scheme(book.sheets)) else None


def _titles_of(book: Workbook, wanted: str) -> list[str]:
    return [title for title, grid in book.sheets.items() if (kind := kind_of(grid)) and kind.name == wanted]


def _is_scheme(sheets: dict[str, Grid]) -> bool:
    return any((kind := kind_of(grid)) and kind.name == "scheme" for grid in sheets.values())


def _asks_for_adequacy(given: Collection[str]) -> bool:
    return any(option.name in given for option in adequacy.OWN_OPTIONS)


def _sheets(book: Workbook, given: Collection[str]) -> dict[str, Grid]:
    """A pandapower network is a scheme, unless the options say otherwise."""
    if book.power_tables is not None and (_asks_for_adequacy(given) or not _is_scheme(book.sheets)):
        return book.power_tables()
    return book.sheets


def _system(book: Workbook, path: Path, part: str | None, given: Collection[str]) -> dict[str, Grid]:
    """The units with their further tables, if these are what the file is about. We mark those in our own files."""
    if INPUT_NAME in book.names:
        return {}
    sheets = _sheets(book, given)
    parts = parts_among(sheets) if len(sheets) > 1 else {}
    if "units" not in parts or "units" in given:
        return {}
    if part is not None:
        if part_of(units := pick(book, part, path.name)) != "units":
            return {}
    else:
        own = parts["units"] if parts.keys() & {"loads", "curve"} else []
        has_grid = "branches" in parts and (
            "loads" in parts or any(kind_of(sheets[title]) == adequacy.STUDY.kind for title in parts["units"])
        )
        own = [*own, *parts["branches"]] if has_grid else own
        kinds_here = (kind_of(grid) for title, grid in sheets.items() if title not in own)
        rivals = {kind.name for kind in kinds_here if kind and kind != adequacy.STUDY.kind}.intersection(reported())
        if rivals - ({"network"} if has_grid else set()) and not _asks_for_adequacy(given):
            return {}
        units = sheets[only_one("units", parts["units"], path.name)]
    further = _unless_load(given, {name: titles for name, titles in parts.items() if name not in (*given, "units")})
    return {"units": units} | {name: sheets[only_one(name, titles, path.name)] for name, titles in further.items()}


def _unless_load(given: Collection[str], kept: dict[str, Kept]) -> dict[str, Kept]:
    """A load for the whole system asks for generation alone, whatever grid the file has."""
    return {name: each for name, each in kept.items() if "load" not in given or name not in ("branches", "loads")}


def _is_unfilled(name: str, grid: Grid) -> bool:
    """As a sheet of a blank workbook that was not needed."""
    return name in PARTS[:-1] and all(cell.row == 0 and values.is_word(cell.value) for cell in grid.filled())


def _types_in(book: Workbook, path: Path) -> Grid | None:
    if companion_name("types") in book.names:
        return _marked(book, companion_name("types"), path)
    titles = parts_among(book.sheets).get("types")
    return book.sheets[only_one("types", titles, path.name)] if titles else None


def _marked(book: Workbook, name: str, path: Path) -> Grid:
    """From that corner on, so that rows and columns added to our own table count. A lone cell is a setting."""
    marked = pick(book, name, path.name)
    if ":" not in book.names[name] and name != INPUT_NAME:
        return marked
    sheet, top, left = marked.origin or Origin("")
    return Grid([row[left:] for row in book.sheets[sheet].rows[top:]], marked.origin)


def _table(book: Workbook, path: Path, part: str | None, wanted: Sequence[str]) -> Grid:
    if part is not None:
        return pick(book, part, path.name)
    asked = _SERVING.get(wanted[0], wanted[0]) if len(wanted) == 1 else ""
    if book.power_tables is not None and asked in PARTS[:3]:
        return book.power_tables()[asked]
    if book.power_tables is not None and asked == "curve":
        return book.power_tables()["loads"]  # which is then refused for what it is
    for name in (*map(companion_name, (*wanted, asked) if asked else ()), INPUT_NAME):
        # The marked input is the scheme; options or types that were added beside it are found by their headings.
        if name in book.names and not (name == INPUT_NAME and asked in _BESIDE and _titles_of(book, asked)):
            return _marked(book, name, path)
    filled = {title: grid for title, grid in book.sheets.items() if not grid.is_empty()}
    if not filled:
        raise InputError("the file is empty; put the table in it", place=path.name)
    if len(filled) > 1:
        filled = _fitting(filled, path, wanted, asked)
    if len(filled) > 1:
        raise InputError(
            "the table could be on any of the sheets {sheets}; name one, as in {example}",
            place=path.name,
            sheets=sample(filled),
            example=f"{path.name}!{next(iter(filled))}",
        )
    return next(iter(filled.values()))


def _fitting(filled: dict[str, Grid], path: Path, wanted: Sequence[str], asked: str) -> dict[str, Grid]:
    parts = {title: filled[title] for title in parts_among(filled).get(asked, ())} if asked in PARTS else {}
    if parts and "network" not in wanted and "types" not in wanted:
        return parts
    found = {title: kind for title, grid in filled.items() if (kind := kind_of(grid))}
    # The headings of adequacy are common among the notes of other tables, so those tables come first.
    ranks = {
        title: (kind in adequacy.STUDY.tables, kind.name not in reported())
        for title, kind in found.items()
        if kind.name in wanted or not wanted
    }
    if ranks:
        return {title: filled[title] for title, rank in ranks.items() if rank == min(ranks.values())}
    if parts and all(map(lacks_rates, parts.values())):
        return parts
    if headings := headings_wanted(*wanted):
        nearest = next((title for title, grid in filled.items() if likely_kind_of(grid)), next(iter(filled)))
        raise InputError(
            "none of the sheets {sheets} has the headings that are needed ({headings}); add them, or name the "
            "sheet, as in {example}, to have it read as a matrix or be told what it lacks",
            place=path.name,
            sheets=sample(filled),
            headings=headings,
            example=f"{path.name}!{nearest}",
        )
    return filled
