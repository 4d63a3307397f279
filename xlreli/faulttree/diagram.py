"""The top event as binary decision diagrams (Bryant, 1986), one for each module of the simplified tree.

A node asks about a variable, which is an event or an earlier piece. No edge is negated, so a probability is made of
sums and products alone and never loses digits.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlreli.common.budget import Budget
from xlreli.common.memory import recall
from xlreli.errors import LimitError
from xlreli.faulttree.circuit import Circuit
from xlreli.faulttree.logic import logic_of
from xlreli.faulttree.model import FaultTree, Gate
from xlreli.faulttree.modules import Module, modules_of
from xlreli.faulttree.orders import orders_of
from xlreli.faulttree.race import first_made
from xlreli.faulttree.simplify import simplified
from xlreli.faulttree.workshop import Made

NEVER, ALWAYS = 0, 1
MAX_EVENTS = 20_000
MAX_INPUTS = 400_000
MAX_TIED_EVENTS = 4000  # an AND recurses on the machine's stack, once for each
MAX_STEPS = 20_000_000
MAX_NODES = 3_000_000

_FEW_LEAVES = 12  # then any order will do
_BYTES_PER_NODE, _BYTES_PER_NAME = 8, 500


class Layer(NamedTuple):
    """The nodes, from `start` up to `stop`, that ask about one variable. The events come first among the variables."""

    variable: int
    start: int
    stop: int


class Piece(NamedTuple):
    root: int
    layers: list[Layer]  # each after those that it leads to


class Diagram(NamedTuple):
    events: list[str]  # all those under the top
    high: np.ndarray  # for each node, the one to go to if its variable is true
    low: np.ndarray  # and if it is not
    pieces: list[Piece]  # the last is the top event


def build(tree: FaultTree) -> Diagram:
    """It depends on the gates alone, so it is remembered while the figures change. So is a refusal."""

    def outcome() -> Diagram | LimitError:
        try:
            return _built(tree)
        except LimitError as error:
            return error.again()

    def size(made: Diagram | LimitError) -> int:
        names = _BYTES_PER_NAME * sum(len(gate.inputs) for gate in tree.gates.values())
        return names + (_BYTES_PER_NODE * len(made.high) if isinstance(made, Diagram) else 0)

    found = recall((build, tree.top, tuple(tree.gates.items())), outcome, size)
    if isinstance(found, LimitError):
        raise found.again()
    return found


def _built(tree: FaultTree) -> Diagram:
    _check_size(tree)
    logic, events = logic_of(tree)
    modules, top = modules_of(simplified(logic))
    refusal = LimitError(
        "the tree's decision diagram passes the limit of {steps} steps or {nodes} nodes; calculate its main gates one "
        "at a time with top, or join events that always come together into one",
        steps=MAX_STEPS,
        nodes=MAX_NODES,
    )
    steps, nodes = Budget(MAX_STEPS, refusal), Budget(MAX_NODES, refusal)
    leaves = {module.root: module.leaves() for module in modules}
    easy, hard = [], []
    for module in modules:
        count = len(leaves[module.root])
        if len(module.gates) == 1 or count <= _FEW_LEAVES:
            easy.append(module)
        elif count <= MAX_TIED_EVENTS:
            hard.append(module)
        else:
            raise LimitError(
                "{count} events are tied together by shared inputs, and the limit is {limit}; calculate the main "
                "gates one at a time with top",
                count=count,
                limit=MAX_TIED_EVENTS,
            )
    batches = [(easy, iter([[leaf for module in easy for leaf in leaves[module.root]]]))] if easy else []
    batches += [([module], orders_of(module)) for module in hard]
    made = []
    for batch, orders in batches:
        made.append((batch, first_made((Circuit(batch, order) for order in orders), steps)))
        nodes.spend(len(made[-1][1].high))
    return _assembled(events, leaves, made, top)


def _check_size(tree: FaultTree) -> None:
    def inputs(gate: Gate) -> int:
        count = len(gate.inputs)
        return gate.k * (count - gate.k + 1) if gate.kind == "ATLEAST" else count

    under = tree.bottom_up()
    gates = [tree.gates[name] for name in under if name in tree.gates]
    if len(under) - len(gates) > MAX_EVENTS:
        raise LimitError(
            "the tree has {count} events, and the limit is {limit}; calculate independent branches apart",
            count=len(under) - len(gates),
            limit=MAX_EVENTS,
        )
    if (count := sum(map(inputs, gates))) > MAX_INPUTS:
        raise LimitError(
            "the gates have {count} inputs in all, where a vote of k of n counts as k·(n − k + 1), and the limit is "
            "{limit}; calculate independent branches apart",
            count=count,
            limit=MAX_INPUTS,
        )


def _assembled(
    events: list[str], leaves: dict[int, list[int]], made: Sequence[tuple[list[Module], Made]], top: int
) -> Diagram:
    """`leaves` has the modules by their roots, each after those within it. Node 2 asks about the top's wire."""
    variables = {node: variable for variable, node in enumerate([*range(1, len(events) + 1), *leaves])}
    highs, lows = [np.array([NEVER, ALWAYS, ALWAYS ^ (top & 1)])], [np.array([NEVER, ALWAYS, NEVER ^ (top & 1)])]
    roots: dict[int, int] = {}
    layers, first = {}, 3
    for modules, part in made:
        renumbered = np.r_[NEVER, ALWAYS, first : first + len(part.high) - 2]
        highs.append(renumbered[part.high[2:]])
        lows.append(renumbered[part.low[2:]])
        roots.update(zip((module.root for module in modules), renumbered[part.roots].tolist(), strict=True))
        starts = (np.flatnonzero(np.diff(part.leaves)) + 1).tolist()
        for start, stop in zip(starts, [*starts[1:], len(part.leaves)], strict=False):
            leaf = int(part.leaves[start])
            layers[leaf] = Layer(variables[leaf], first + start - 2, first + stop - 2)
        first += len(part.high) - 2
    pieces = [
        Piece(roots[root], sorted((layers[leaf] for leaf in own if leaf in layers), key=lambda layer: layer.start))
        for root, own in leaves.items()
    ]
    pieces.append(Piece(2, [Layer(variables[top >> 1], 2, 3)]) if top >> 1 else Piece(top, []))
    return Diagram(events, np.concatenate(highs, dtype=np.int32), np.concatenate(lows, dtype=np.int32), pieces)
