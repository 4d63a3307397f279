"""Fault trees in the Open-PSA Model Exchange Format 2.0, as our table."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from xlreli.errors import Faults, InputError, Message, sample
from xlreli.faulttree.model import Gate
from xlreli.faulttree.rows import Row, columns_of, event_row, gate_row
from xlreli.files import read_bytes
from xlreli.formats.foreign import refuse_foreign
from xlreli.formats.grid import Converted
from xlreli.formats.open_psa_gates import Formula
from xlreli.formats.open_psa_laws import Laws
from xlreli.formats.open_psa_model import EVENTS, Definition, Model
from xlreli.formats.open_psa_xml import MAX_ELEMENTS, ROOTS, Element, is_open_psa, parsed
from xlreli.formats.workbooks import Workbook

_JOINT = re.compile(r"(?<=\.xml)\+", re.IGNORECASE)


def read_open_psa(content: bytes, name: str) -> Workbook:
    return Workbook({name: _table([(content, name)])}, {}, {})


def model_files(*texts: str) -> list[Path]:
    """Those of a model in several files, named one by one or as tree.xml+data.xml. Empty for anything else."""
    # Path.is_file raises on a name that is too long.
    names = [name for text in texts for name in ([text] if os.path.isfile(text) else _JOINT.split(text))]  # noqa: PTH113
    return list(map(Path, names)) if len(names) > 1 and all(name.lower().endswith(".xml") for name in names) else []


def read_model(paths: Iterable[Path]) -> Converted:
    return _table((read_bytes(path), path.name) for path in paths)


def _table(files: Iterable[tuple[bytes, str]]) -> Converted:
    roots, names, room = [], [], MAX_ELEMENTS
    for content, name in files:
        if not is_open_psa(content):
            refuse_foreign(content, name)
        root, count = parsed(content, name, room)
        if root.tag not in ROOTS:
            raise InputError("this is not an Open-PSA model, which starts with <opsa-mef>; give one", place=name)
        roots.append(root)
        names.append(name)
        room -= count
    model, label = Model(roots), "+".join(names)
    if not any(definition.kind == "gate" for definition in model.definitions):
        raise InputError(
            "the model defines no gate; if it has several files, name them all, as in tree.xml+data.xml", place=label
        )
    placed, notes = _rows(model)
    columns = columns_of(row for row, _place in placed)
    rows = [[row.get(column) for column in columns] for row, _place in placed]
    return Converted([columns, *rows], label, [label, *(place for _row, place in placed)], notes)


def _rows(model: Model) -> tuple[list[tuple[Row, str]], list[Message]]:
    """Each with its place. An event that no gate uses is left out, or it would pass for a top event."""
    faults, laws = Faults(), Laws(model)
    placed: list[tuple[Row, str]] = []
    used: set[Element] = set()

    def add(row: Row, definition: Definition) -> None:
        label = model.label(definition)
        placed.append((row | {"description": label} if label else row, definition.element.place))

    for gate in (definition for definition in model.definitions if definition.kind == "gate"):
        with faults:
            formula = Formula(model, gate)
            add(gate_row(model.shown(gate), formula.gate), gate)
            placed += [(gate_row(name, nested), place) for name, nested, place in formula.nested]
            used.update(formula.uses)
    faults.raise_any()
    events = [definition for definition in model.definitions if definition.kind in EVENTS[1:]]
    groups = {event.group.element for event in events if event.group and event.element in used}
    unused = []
    for event in events:
        if event.element in used or (event.group and event.group.element in groups):
            with faults:
                add(_event_row(model, laws, event), event)
        else:
            unused.append(event)
    faults.raise_any()
    notes = list(laws.numbers.notes.values())
    if unused:
        notes.append(
            Message(
                "events that no gate uses are left out ({count}): {names}",
                place=unused[0].element.place,
                count=len(unused),
                names=sample(map(model.shown, unused)),
            )
        )
    return placed, notes


def _event_row(model: Model, laws: Laws, event: Definition) -> Row:
    name = model.shown(event)
    if event.kind == "house-event":
        constants = event.element.content(0, 1)  # with none it is false, by the standard
        for other in (each for each in constants if each.tag != "constant"):
            raise other.not_taken()
        return gate_row(name, Gate("TRUE" if constants and constants[0].truth() else "FALSE", ()))
    if event.group is None:
        return event_row(name, laws.of_event(event))
    law, beta = laws.of_group(event.group)
    return event_row(name, law) | {"ccf_group": model.shown(event.group), "beta": beta}
