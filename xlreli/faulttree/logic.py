"""A fault tree as bare logic: numbered nodes, three kinds of gate, and negation on the wires.

A wire is twice a node's number, plus one if it is negated, so `wire ^ 1` is its opposite. Node 0 is the constant false,
the events come next, and each gate comes after its inputs. OR is an AND with all its wires negated, so every rule is
written once.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from xlreli.faulttree.model import FaultTree, Gate

FALSE, TRUE = 0, 1


class Junction(NamedTuple):
    kind: Literal["AND", "ATLEAST", "XOR"]
    wires: tuple[int, ...]  # sorted
    k: int = 0


class Logic:
    """Equal gates are one node, and no gate has a constant input."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.gates: dict[int, Junction] = {}
        self.top = FALSE
        self._nodes: dict[Junction, int] = {}

    def all_of(self, wires: Iterable[int]) -> int:
        distinct = set(wires) - {TRUE}
        if FALSE in distinct or any(wire ^ 1 in distinct for wire in distinct):
            return FALSE
        if len(distinct) < 2:
            return distinct.pop() if distinct else TRUE
        return self._wire(Junction("AND", tuple(sorted(distinct))))

    def any_of(self, wires: Iterable[int]) -> int:
        return self.all_of(wire ^ 1 for wire in wires) ^ 1

    def at_least(self, k: int, wires: Sequence[int]) -> int:
        k -= wires.count(TRUE)
        varying = sorted(wire for wire in wires if wire > TRUE)
        if not 0 < k <= len(varying):
            return TRUE if k <= 0 else FALSE
        if k in (1, len(varying)):
            return self.any_of(varying) if k == 1 else self.all_of(varying)
        return self._wire(Junction("ATLEAST", tuple(varying), k))

    def odd_of(self, wires: Sequence[int]) -> int:
        odd = sorted(wire for wire, count in Counter(wire & ~1 for wire in wires).items() if wire and count % 2)
        plain = self._wire(Junction("XOR", tuple(odd))) if len(odd) > 1 else odd[0] if odd else FALSE
        return plain ^ (sum(wires) & 1)

    def like(self, gate: Junction, wires: Sequence[int]) -> int:
        """The same kind of gate over other wires."""
        if gate.kind == "AND":
            return self.all_of(wires)
        return self.odd_of(wires) if gate.kind == "XOR" else self.at_least(gate.k, wires)

    def _wire(self, gate: Junction) -> int:
        node = self._nodes.setdefault(gate, self.events + 1 + len(self._nodes))
        self.gates[node] = gate
        return 2 * node

    def in_use(self) -> dict[int, Junction]:
        """The gates under the top, each after its inputs."""
        needed = {self.top >> 1}
        for node, gate in reversed(self.gates.items()):
            if node in needed:
                needed.update(wire >> 1 for wire in gate.wires)
        return {node: gate for node, gate in self.gates.items() if node in needed}

    def rewritten(
        self, gates: dict[int, Junction], rule: Callable[["Logic", int, Junction, list[int]], int]
    ) -> "Logic":
        """`rule` makes each gate in the new logic, from its old node, its old form, and its inputs' new wires."""
        new = Logic(self.events)
        wires = {node: 2 * node for node in range(self.events + 1)}
        for node, gate in gates.items():
            wires[node] = rule(new, node, gate, [wires[wire >> 1] ^ (wire & 1) for wire in gate.wires])
        new.top = wires[self.top >> 1] ^ (self.top & 1)
        return new


def logic_of(tree: FaultTree) -> tuple[Logic, list[str]]:
    """Also the names of the events, from node 1 on. No number depends on the order of the rows or of the inputs."""
    heights: dict[str, int] = {}
    layers = defaultdict(list)
    for name in tree.bottom_up():
        heights[name] = 1 + max(map(heights.__getitem__, tree.inputs(name)), default=0) if name in tree.gates else 0
        layers[heights[name]].append(name)
    events = sorted(layers.pop(0, []))
    logic = Logic(len(events))
    wires = {name: 2 * node for node, name in enumerate(events, 1)}
    for height in sorted(layers):
        gates = ((tree.gates[name], name) for name in layers[height])
        layer = [(sorted(wires[below] for below in gate.inputs), gate.kind, gate.k, name) for gate, name in gates]
        for inputs, *_, name in sorted(layer):
            wires[name] = _gate(logic, tree.gates[name], inputs)
    logic.top = wires[tree.top]
    return logic, events


def _gate(logic: Logic, gate: Gate, wires: list[int]) -> int:
    match gate.kind:
        case "AND" | "INHIBIT":
            return logic.all_of(wires)
        case "NAND":
            return logic.all_of(wires) ^ 1
        case "OR":
            return logic.any_of(wires)
        case "NOR" | "NOT":
            return logic.any_of(wires) ^ 1
        case "ATLEAST":
            return logic.at_least(gate.k, wires)
        case "XOR":
            return logic.odd_of(wires)
        case "TRUE" | "FALSE":
            return TRUE if gate.kind == "TRUE" else FALSE
