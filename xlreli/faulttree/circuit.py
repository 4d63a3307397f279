"""Modules as a circuit of ANDs of two wires, in the sequence in which their diagrams are to be made."""

from collections.abc import Sequence
from functools import reduce

from xlreli.faulttree.logic import FALSE, TRUE, Junction
from xlreli.faulttree.modules import Module


class Circuit:
    """Signal 0 is false, and signal n is the variable of level n, up to the highest. The ANDs follow.

    `order` lists the modules' leaves, the one to be asked about first at its head.
    """

    def __init__(self, modules: Sequence[Module], order: Sequence[int]) -> None:
        self.leaves = [0, *reversed(order)]  # by level
        self.inputs = [FALSE, FALSE] * len(self.leaves)  # two wires for each signal
        levels = {leaf: level for level, leaf in enumerate(self.leaves)}
        wires = {leaf: 2 * level for leaf, level in levels.items()}
        for module in modules:
            for node, gate in module.gates.items():
                # The lowest first: an input that lies above all the earlier ones is joined without a walk through them.
                below = sorted(gate.wires, key=lambda wire: levels[wire >> 1])
                made = self._gate(gate, [wires[wire >> 1] ^ (wire & 1) for wire in below])
                # A module that is a leaf of a later one stays a variable there.
                if node == module.root:
                    wires[~node] = made
                else:
                    wires[node], levels[node] = made, levels[below[-1] >> 1]
        self.outputs = [wires[~module.root] for module in modules]

    def __len__(self) -> int:
        return len(self.inputs) // 2

    def _both(self, one: int, other: int) -> int:
        self.inputs += one, other
        return len(self.inputs) - 2

    def _choice(self, test: int, yes: int, no: int) -> int:
        return self._both(self._both(test, yes) ^ 1, self._both(test ^ 1, no) ^ 1) ^ 1

    def _gate(self, gate: Junction, wires: list[int]) -> int:
        if gate.kind == "AND":
            return reduce(self._both, wires)
        if gate.kind == "XOR":
            return reduce(lambda odd, wire: self._choice(wire, odd ^ 1, odd), wires)
        reached = [TRUE, *[FALSE] * gate.k]  # at least 0, 1, … k of the inputs so far
        for seen, wire in enumerate(wires, 1):
            for count in range(min(gate.k, seen), max(0, gate.k - len(wires) + seen - 1), -1):
                reached[count] = self._choice(wire, reached[count - 1], reached[count])
        return reached[-1]
