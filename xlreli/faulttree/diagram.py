"""The top event as a binary decision diagram (Bryant, 1986), built by OxiDD.

The diagram has no complemented edges, so a probability is made of sums and products alone and never loses digits.
"""

import time
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import xor
from typing import Any, NamedTuple

from xlreli.errors import LimitError
from xlreli.faulttree.model import FaultTree, Gate

NEVER, ALWAYS = 0, 1
MAX_EVENTS = 4000  # OxiDD recurses on the machine's stack, once for each event
MAX_NODES = 300_000
MAX_SECONDS = 15
_WORKING_NODES = 1 << 20


class Node(NamedTuple):
    event: int
    high: int  # the node to go to if the event occurs
    low: int  # and if it does not


class Diagram(NamedTuple):
    events: list[str]  # in the order in which they are asked about
    nodes: dict[int, Node]  # numbered from 2, each after the two that it leads to
    root: int


def build(tree: FaultTree) -> Diagram:
    from oxidd.util import DDMemoryError

    deadline = time.monotonic() + MAX_SECONDS
    for events in _orders(tree):
        if len(events) > MAX_EVENTS:
            raise LimitError(
                "the tree has {count} events, and the limit is {limit}; calculate independent branches apart",
                count=len(events),
                limit=MAX_EVENTS,
            )
        try:
            top = _top_function(tree, events, deadline)
        except DDMemoryError:
            continue
        if top.node_count() <= MAX_NODES:
            return _flattened(top, events)
    raise LimitError(
        "the tree's decision diagram passes the limit of {limit} nodes; calculate independent branches apart",
        limit=MAX_NODES,
    )


def _orders(tree: FaultTree) -> Iterator[list[str]]:
    """Depth first, which keeps related events together: with shallow branches first, and then with deep ones."""
    height: dict[str, int] = {}
    for name in tree.bottom_up():
        height[name] = 1 + max((height[below] for below in tree.inputs(name)), default=0)
    for arrange in (
        lambda names: sorted(names, key=height.__getitem__),
        lambda names: sorted(names, key=height.__getitem__, reverse=True),
    ):
        yield [name for name in tree.bottom_up(arrange) if name in tree.events]


def _top_function(tree: FaultTree, events: Sequence[str], deadline: float) -> Any:
    from oxidd.bdd import BDDManager

    manager = BDDManager(_WORKING_NODES, _WORKING_NODES if len(events) > 16 else 1 << 14, 1)
    functions = {name: manager.var(index) for name, index in zip(events, manager.add_vars(len(events)), strict=True)}
    for name in tree.bottom_up():
        if name in tree.gates:
            gate = tree.gates[name]
            # Taking the last events first adds each input on top of the diagram, which costs least.
            inputs = sorted((functions[below] for below in gate.inputs), key=lambda each: -(each.node_var() or 0))
            if not inputs:
                functions[name] = manager.true() if gate.kind == "TRUE" else manager.false()
            elif gate.kind == "XOR":
                functions[name] = reduce(xor, inputs)
            else:
                plain = _at_least(_needed(gate), inputs, deadline)
                functions[name] = ~plain if gate.kind in ("NOT", "NAND", "NOR") else plain
    return functions[tree.top]


def _needed(gate: Gate) -> int:
    return len(gate.inputs) if gate.kind in ("AND", "NAND", "INHIBIT") else gate.k or 1


def _at_least(k: int, inputs: Sequence[Any], deadline: float) -> Any:
    manager = inputs[0].manager
    reached = [manager.true(), *[manager.false()] * k]  # at least 0, 1, … k of the inputs so far
    for seen, function in enumerate(inputs, 1):
        for count in range(min(k, seen), max(0, k - len(inputs) + seen - 1), -1):
            reached[count] = function.ite(reached[count - 1], reached[count])
            if time.monotonic() > deadline:
                raise LimitError(
                    "the tree was not solved in {limit} seconds; calculate independent branches apart",
                    limit=MAX_SECONDS,
                )
    return reached[k]


def _flattened(top: Any, events: list[str]) -> Diagram:
    numbers = {top.manager.false(): NEVER, top.manager.true(): ALWAYS}
    nodes: dict[int, Node] = {}
    stack = [top]
    while stack:
        function = stack.pop()
        if function in numbers:
            continue
        high, low = function.cofactors()
        if high in numbers and low in numbers:
            number = numbers[function] = len(numbers)
            nodes[number] = Node(function.node_var(), numbers[high], numbers[low])
        else:
            stack += [function, high, low]
    return Diagram(events, nodes, numbers[top])
