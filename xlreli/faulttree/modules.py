"""Modules: parts of a tree that share no event with the rest, so that each is solved apart and then acts as one event.

The test is Dutuit and Rauzy's (1996), doi:10.1109/24.537011. A walk down the tree dates every visit to a node. A gate
is a module if all visits to the nodes under it fall between entering it and leaving it.
"""

from collections import defaultdict
from typing import NamedTuple

from xlreli.faulttree.logic import Junction, Logic


class Module(NamedTuple):
    root: int
    gates: dict[int, Junction]  # each after its inputs; an input that is not among them is an event or another module

    def leaves(self) -> list[int]:
        return sorted({wire >> 1 for gate in self.gates.values() for wire in gate.wires}.difference(self.gates))


class _Dates(NamedTuple):
    entered: dict[int, int]
    left: dict[int, int]
    spans: dict[int, tuple[int, int]]  # the first and the last visit to a node or to anything under it


def modules_of(logic: Logic) -> tuple[list[Module], int]:
    """The modules, each after those within it, and the top's wire."""
    logic = _grouped(logic)
    gates = logic.in_use()
    dates = _dated(gates, logic.top >> 1)
    owner: dict[int, int] = {}
    members = defaultdict(list)
    for node, gate in reversed(gates.items()):
        if all(_is_within(dates, node, dates.spans[wire >> 1]) for wire in gate.wires):
            owner[node] = node
        members[owner[node]].append(node)
        owner.update((wire >> 1, owner[node]) for wire in gate.wires)
    modules = [Module(root, {node: gates[node] for node in reversed(nodes)}) for root, nodes in members.items()]
    return modules[::-1], logic.top


def _is_within(dates: _Dates, node: int, span: tuple[int, int]) -> bool:
    return dates.entered[node] < span[0] and span[1] < dates.left[node]


def _dated(gates: dict[int, Junction], top: int) -> _Dates:
    entered: dict[int, int] = {}
    left, last = {}, {}
    stack, date = [top], 0
    while stack:
        node, date = stack.pop(), date + 1
        if node < 0:
            left[~node] = last[~node] = date
            continue
        last[node] = date
        if entered.setdefault(node, date) == date and node in gates:
            stack += [~node, *(wire >> 1 for wire in gates[node].wires)]
    spans = {node: (entered[node], last[node]) for node in entered}
    for node, gate in gates.items():
        firsts, lasts = zip(spans[node], *(spans[wire >> 1] for wire in gate.wires), strict=True)
        spans[node] = min(firsts), max(lasts)
    return _Dates(entered, left, spans)


def _grouped(logic: Logic) -> Logic:
    """Those inputs of an AND that share events only with each other get a gate of their own, which is a module."""
    gates = logic.in_use()
    dates = _dated(gates, logic.top >> 1)

    def rule(new: Logic, node: int, gate: Junction, wires: list[int]) -> int:
        if gate.kind != "AND":
            return new.like(gate, wires)
        groups: list[tuple[int, int, list[int]]] = []  # of inputs whose spans overlap
        for (first, last), wire in sorted(zip((dates.spans[old >> 1] for old in gate.wires), wires, strict=True)):
            if groups and first <= groups[-1][1]:
                groups[-1][2].append(wire)
                groups[-1] = groups[-1][0], max(last, groups[-1][1]), groups[-1][2]
            else:
                groups.append((first, last, [wire]))
        apart, tied = [], []
        for first, last, group in groups:
            if _is_within(dates, node, (first, last)):
                apart.append(new.all_of(group))
            else:
                tied += group
        return new.all_of([new.all_of(apart), *tied])

    return logic.rewritten(gates, rule)
