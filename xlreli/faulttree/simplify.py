"""Rewritings that keep the top event's logic, and leave fewer shared events and more independent modules."""

from collections import Counter, defaultdict

from xlreli.faulttree.logic import FALSE, TRUE, Junction, Logic

_MOST_ROUNDS = 6
_MOST_CONTEXT_BITS = 1 << 29  # a tree that needs more goes without that rewriting


def simplified(logic: Logic) -> Logic:
    size = _size(logic)
    for _ in range(_MOST_ROUNDS):
        logic = _factored(_absorbed(_merged(logic)))
        before, size = size, _size(logic)
        if size == before:
            break
    return _bundled(_merged(logic))


def _size(logic: Logic) -> int:
    return sum(len(gate.wires) for gate in logic.in_use().values())


def _uses(gates: dict[int, Junction]) -> Counter[int]:
    return Counter(wire >> 1 for gate in gates.values() for wire in gate.wires)


def _merged(logic: Logic) -> Logic:
    """a·(b·c) = a·b·c, where nothing else uses b·c."""
    gates = logic.in_use()
    uses = _uses(gates)
    # From the top down, so that a long chain is copied once.
    for node in reversed(list(gates)):
        if node in gates and gates[node].kind == "AND":
            waiting, wires = list(gates[node].wires), []
            while waiting:
                wire = waiting.pop()
                if not wire & 1 and uses[wire >> 1] == 1 and wire >> 1 in gates and gates[wire >> 1].kind == "AND":
                    waiting += gates.pop(wire >> 1).wires
                else:
                    wires.append(wire)
            gates[node] = Junction("AND", tuple(wires))
    return logic.rewritten(gates, lambda new, node, gate, wires: new.like(gate, wires))


def _absorbed(logic: Logic) -> Logic:
    """a·(b + a·c) = a·(b + c): under an AND, its other inputs may be taken as true, for else nothing there matters.

    A gate's context is the set of wires, as bits, that may be so taken on every way down to it from the top.
    """
    gates = logic.in_use()
    shared = [node for node, count in _uses(gates).items() if count > 1]
    if 2 * len(shared) * len(gates) > _MOST_CONTEXT_BITS:
        return logic
    bits = {2 * node + sign: 2 * at + sign for at, node in enumerate(shared) for sign in (0, 1)}
    contexts = {logic.top >> 1: 0}
    for node, gate in reversed(gates.items()):
        context = contexts[node]
        if gate.kind == "AND":
            context |= sum(1 << bits[wire] for wire in gate.wires if wire in bits)
        for wire in gate.wires:
            if wire >> 1 in gates:
                contexts[wire >> 1] = contexts.get(wire >> 1, context) & context

    def rule(new: Logic, node: int, gate: Junction, wires: list[int]) -> int:
        if context := contexts[node]:
            for at, wire in enumerate(gate.wires):
                if wire in bits and context >> bits[wire] & 1:
                    wires[at] = TRUE
                elif wire in bits and context >> bits[wire ^ 1] & 1:
                    wires[at] = FALSE
        return new.like(gate, wires)

    return logic.rewritten(gates, rule)


def _factored(logic: Logic) -> Logic:
    """(a + b)·(a + c) = a + b·c, where nothing else uses the two sums."""
    gates = logic.in_use()
    uses = _uses(gates)

    def rule(new: Logic, node: int, gate: Junction, wires: list[int]) -> int:
        if gate.kind != "AND":
            return new.like(gate, wires)
        kept, sums = [], []
        for old, wire in zip(gate.wires, wires, strict=True):
            below = new.gates.get(wire >> 1)
            if wire & 1 and uses[old >> 1] == 1 and below and below.kind == "AND":
                sums.append(set(below.wires))
            else:
                kept.append(wire)
        if len(sums) < 2:
            return new.all_of(wires)
        holders = defaultdict(list)
        for at, terms in enumerate(sums):
            for term in terms:
                holders[term].append(at)
        free = set(range(len(sums)))
        for term in sorted(holders, key=lambda term: (-len(holders[term]), term)):
            group = [at for at in holders[term] if at in free]
            if len(group) > 1:
                free.difference_update(group)
                common = set.intersection(*(sums[at] for at in group))
                kept.append(new.all_of([*common, new.any_of([new.all_of(sums[at] - common) for at in group])]) ^ 1)
        return new.all_of([*kept, *(new.all_of(sums[at]) ^ 1 for at in sorted(free))])

    return logic.rewritten(gates, rule)


def _bundled(logic: Logic) -> Logic:
    """Inputs that always come together get a gate of their own: a·b·c + a·b·d = x·c + x·d, with x = a·b."""
    gates = logic.in_use()
    users, alone = defaultdict(list), set()
    for node, gate in gates.items():
        for wire in gate.wires:
            users[wire].append(node)
            if gate.kind != "AND":
                alone.add(wire)
    companies: dict[tuple[int, ...], int] = {}
    company = {
        wire: companies.setdefault(tuple(nodes), wire)
        for wire, nodes in users.items()
        if len(nodes) > 1 and wire not in alone and wire ^ 1 not in users
    }

    def rule(new: Logic, node: int, gate: Junction, wires: list[int]) -> int:
        if gate.kind != "AND":
            return new.like(gate, wires)
        bundles = defaultdict(list)
        for old, wire in zip(gate.wires, wires, strict=True):
            bundles[company.get(old, old)].append(wire)
        return new.all_of([new.all_of(bundle) for bundle in bundles.values()])

    return logic.rewritten(gates, rule)
