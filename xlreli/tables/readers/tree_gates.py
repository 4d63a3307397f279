"""The kind of a fault tree's row, and the gates and house events among them."""

import re
from functools import lru_cache

from xlreli.errors import InputError
from xlreli.faulttree.model import Gate, GateKind
from xlreli.formats.grid import Cell
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.readers.tree_events import FIGURES, OPTIONAL, states
from xlreli.tables.table import Row
from xlreli.tables.vocabulary import CHOICES

_GATES: dict[str, GateKind] = {
    "and": "AND",
    "or": "OR",
    "not": "NOT",
    "atleast": "ATLEAST",
    "xor": "XOR",
    "nand": "NAND",
    "nor": "NOR",
    "inhibit": "INHIBIT",
}
_VOTE = re.compile(r"(\d{1,6})(?:/|of|oo|з|із|z|из)(\d{1,6})", re.ASCII)
_BY_ORDER = re.compile(
    r"pand|por|sand|seq|[cwh]sp|fdep|functionaldependency|"
    r".*(priorit|priorytet|пріоритет|приоритет|sequen|sekwenc|послідовн|последоват|spare|rezerw|резерв).*"
)


def _squeezed(text: str) -> str:
    return re.sub(r"[ _–-]|\b(gate|bramka|вентиль)\b", "", text.casefold())


_OTHER_WORDS = {
    "event": "undeveloped|undeveloped event|condition|умова|warunek|условие",
    "true": "істина|prawda|истина",
    "false": "хибність|fałsz|ложь",
}
# By skeleton, since І-НЕ is as often typed with a Latin I.
_ENGLISH = {values.skeleton(_squeezed(word)): english for word, english in CHOICES.items()} | {
    values.skeleton(_squeezed(word)): english for english, words in _OTHER_WORDS.items() for word in words.split("|")
}


@lru_cache(maxsize=256)
def _word(text: str) -> str:
    word = _squeezed(text) or text
    return _ENGLISH.get(values.skeleton(word), word)


def read_gate(row: Row, inputs: tuple[str, ...]) -> Gate | None:
    """None for a basic event. A house event is a gate with no inputs."""
    cell = row.cell("kind")
    word = _word(values.name(cell, "kind")) if row.has("kind") else "event"
    if word in ("event", "house", "true", "false"):
        if inputs:
            raise InputError("this row has inputs, so it is a gate; choose AND, OR, NOT or ATLEAST", place=cell.place)
        return None if word == "event" else _house(row, word)
    vote = _VOTE.fullmatch(word)
    if not vote and word not in _GATES:
        raise _unknown(cell, word)
    kind: GateKind = "ATLEAST" if vote else _GATES[word]
    for key in _filled(row):
        row.table.faults.note(
            "a gate takes its probability from its inputs; clear this cell", place=row.cell(key).place
        )
    _check_inputs(row, kind, len(inputs))
    if kind == "ATLEAST":
        k, count = _k(row, vote, len(inputs)), len(inputs)
        if vote and "oo" in word and 2 * k != count + 1:  # IEC 61508 counts the channels that must work
            sentence = N_("{value} is read as {k} of {n} failing; if that many must work, type {other} of {n}")
            row.table.reading.warn(
                sentence, place=cell.place, value=values.shown(cell.value), k=k, n=count, other=count - k + 1
            )
        return Gate(kind, inputs, k)
    if row.has("k"):
        row.table.faults.note(
            "only an ATLEAST gate takes k; clear this cell or change the kind", place=row.cell("k").place
        )
    return Gate(kind, inputs)


def _unknown(cell: Cell, word: str) -> InputError:
    if _BY_ORDER.fullmatch(word):
        return InputError(
            "the gate {value} depends on the order of events, which a fault tree cannot follow; write this part as a "
            "Markov model, and enter the result of MARKOV_P as the probability of an event",
            place=cell.place,
            value=values.shown(cell.value),
        )
    return InputError(
        "kind is {value}; choose from AND, OR, NOT, XOR, NAND, NOR, INHIBIT, ATLEAST, EVENT, HOUSE, or a vote such as "
        "2 of 3",
        place=cell.place,
        value=values.shown(cell.value),
    )


def _filled(row: Row) -> list[str]:
    return [*filter(row.has, FIGURES), *(key for key in OPTIONAL if states(row, key))]


def _house(row: Row, word: str) -> Gate:
    for key in _filled(row):
        if key != "probability":
            row.table.faults.note("a house event is only TRUE or FALSE; clear this cell", place=row.cell(key).place)
    if word != "house" and not row.has("probability"):
        return Gate("TRUE" if word == "true" else "FALSE", ())
    cell = row.cell("probability" if "probability" in row.table else "kind")
    values.refuse_error(cell)
    number = values.as_number(cell.value)
    if number is not None and "%" not in str(cell.value):
        number *= row.table.scale("probability")
    state = values.plain(str(cell.value)) if number is None else f"{number:.15g}"
    is_on = state in values.YES
    if not (is_on or state in values.NO):
        raise InputError("a house event is a switch; type 1 or TRUE under probability, or 0 or FALSE", place=cell.place)
    if word != "house" and is_on != (word == "true"):
        raise InputError("this contradicts the kind; clear this cell, or make the kind HOUSE", place=cell.place)
    return Gate("TRUE" if is_on else "FALSE", ())


def _check_inputs(row: Row, kind: GateKind, count: int) -> None:
    faults, cell = row.table.faults, row.cell("inputs" if "inputs" in row.table else "kind")
    if not count:
        raise InputError("this gate has no inputs; give it one or more", place=cell.place)
    if kind == "NOT" and count > 1:
        faults.note("NOT takes one input, but has {count}; join them by another gate", place=cell.place, count=count)
    if kind == "INHIBIT" and count == 1:
        faults.note("INHIBIT takes an input and its condition; add the condition as a second input", place=cell.place)
    if kind == "XOR" and count == 2:
        row.table.reading.tally("rule", N_("XOR occurs with one of its two inputs, but not with both"), cell)
    if kind == "XOR" and count > 2:
        sentence = N_(
            "XOR occurs with any odd number of its inputs, such as three; for exactly one, join OR and the NOT of a "
            "vote of 2 by AND"
        )
        row.table.reading.tally("warning", sentence, cell)


def _k(row: Row, vote: re.Match[str] | None, count: int) -> int:
    cell: Cell = row.cell("k" if row.has("k") else "kind")
    if vote and int(vote[2]) != count:
        raise InputError(
            "the vote is among {n} inputs, but the gate has {count}; make them agree",
            place=row.cell("kind").place,
            n=int(vote[2]),
            count=count,
        )
    if row.has("k"):
        k = values.whole_number(cell, "k", least=1)
    elif vote:
        k = int(vote[1])
    else:
        raise InputError("this gate needs k; fill the column k, or type a kind such as 2 of 3", place=cell.place)
    if vote and k != int(vote[1]):
        raise InputError("k is {k}, which differs from the kind; clear this cell", place=cell.place, k=k)
    if not 1 <= k <= count:
        raise InputError(
            "k is {k}; type a whole number from 1 to {count}, the number of inputs", place=cell.place, k=k, count=count
        )
    return k
