"""Options that can be bought, but are unlikely to do what their author meant."""

from collections.abc import Callable, Mapping, Sequence

from xlreli.i18n import N_
from xlreli.supply.model import CONDUCTORS, ISOLATING, KINDS, Element
from xlreli.supply.planning.model import Site
from xlreli.tables import values
from xlreli.tables.readers.scheme import SchemeInput
from xlreli.tables.readers.scheme_cells import Cells
from xlreli.tables.readers.upgrade_rows import Upgrade
from xlreli.tables.reading import Reading


def warn_of_slips(
    given: SchemeInput,
    upgrades: Sequence[Upgrade],
    sites: Mapping[str, Site],
    cells_now: Callable[[str], Cells],
    reading: Reading,
) -> None:
    acting = set()
    for number, upgrade in enumerate(upgrades):
        for name, changes in upgrade.changes.items():
            variants, own = sites[name].variants, cells_now(name)
            _warn_of_types(given, own, changes, reading)
            if after := variants.get(1 << number):
                _warn_of_elements(name, own, changes, variants[0], after, reading)
            if _differs(variants, 1 << number):
                acting.add(upgrade.option)
    for option, upgrade in {each.option: each for each in upgrades if each.option not in acting}.items():
        reading.warn(
            "{name} leaves the scheme as it is; fill in what it changes, such as type, failure_rate or operate_h",
            place=next(iter(upgrade.changes.values()))["name"].place,
            name=values.shown(option),
        )


def _differs(variants: Mapping[int, tuple[Element, ...]], option: int) -> bool:
    """Together with any others. The names of a line's switches and load are not the same in all its variants."""

    def nameless(bought: int) -> list[tuple[object, ...]] | None:
        return [each[1:] for each in variants[bought]] if bought in variants else None

    return any(nameless(bought) != nameless(bought ^ option) for bought in variants if bought & option)


def _text(cells: Cells, key: str) -> str:
    return values.tidy(str(cells[key].value)) if key in cells else ""


def _kind(cells: Cells, key: str) -> str:
    return values.in_english(_text(cells, key))


def _warn_of_types(given: SchemeInput, own: Cells, changes: Cells, reading: Reading) -> None:
    for key, figures in {"type": "", "from_switch_type": "from_switch_", "to_switch_type": "to_switch_"}.items():
        of_type = {figures + column for column in given.types.get(_text(changes, key), ())}
        if kept := sorted(of_type & own.keys() - changes.keys()):
            sentence = N_("the element's own {what} overrules that of this type; give it in this row too")
            reading.tally("warning", sentence, changes[key], what=kept[0])
    for key, column in {"kind": "type", "from_switch": "from_switch_type", "to_switch": "to_switch_type"}.items():
        kind, is_stated = _kind(changes, key), column in changes or (key == "kind" and "failure_rate" in changes)
        is_new = kind in KINDS and kind not in (_kind(own, key), _text(own, column))
        if is_new and not is_stated and any(given.types.get(kind, {}).values()):
            sentence = N_("a kind does not bring the figures of the type {name}; to have them, give it as the type too")
            reading.tally("warning", sentence, changes[key], name=values.shown(kind))


def _warn_of_elements(
    name: str, own: Cells, changes: Cells, before: Sequence[Element], after: Sequence[Element], reading: Reading
) -> None:
    old, new = (next((each for each in elements if each.name == name), None) for elements in (before, after))
    if new is None:
        return
    if old and {"kind", "from"} <= changes.keys() and {old.start, old.end} != {new.start, new.end}:
        sentence = N_("the scheme has an element of this name, which is moved; to add one, give it a new name")
        reading.tally("warning", sentence, changes["name"])
    is_rated = changes.keys() & {"failure_rate", "type"}
    if not own and new.kind in CONDUCTORS and "length_km" in changes and not is_rated:
        sentence = N_("this new line has no failure_rate and no type, so it never fails")
        reading.tally("warning", sentence, changes["name"])
    is_operated = old and (new.kind in ISOLATING or new.normally_open)
    only_switch_h = changes.keys() & {"switch_h", "operate_h", "failure_rate", "type"} == {"switch_h"}
    if is_operated and only_switch_h and new.operate_h != new.switch_h:
        sentence = N_("switch_h does not change how soon this device is operated; for remote control, give operate_h")
        reading.tally("warning", sentence, changes["switch_h"])
