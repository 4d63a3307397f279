"""Orders in which to ask about a module's leaves. The diagram's size hangs on it, and no one rule suits every tree."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from xlreli.faulttree.modules import Module

_MOST_INPUTS_RESORTED = 40  # a wider gate is sorted once, since doing so after each input is quadratic
_PULLS = 30


class _Graph:
    def __init__(self, module: Module) -> None:
        self.root = module.root
        self.inputs = {node: [wire >> 1 for wire in gate.wires] for node, gate in module.gates.items()}
        self.users: dict[int, list[int]] = defaultdict(list)
        self.weights: dict[int, float] = defaultdict(float, {self.root: 1.0})  # a gate shares its own among its inputs
        for node, inputs in reversed(self.inputs.items()):
            for below in inputs:
                self.users[below].append(node)
                self.weights[below] += self.weights[node] / len(inputs)
        self.under = {leaf: 1 << at for at, leaf in enumerate(module.leaves())}  # the leaves under a node, as bits
        for node, inputs in self.inputs.items():
            self.under[node] = 0
            for below in inputs:
                self.under[node] |= self.under[below]
        self.sizes = {node: bits.bit_count() for node, bits in self.under.items()}

    def walked(self, key: Callable[[int, int], Any]) -> list[int]:
        """Depth first, which keeps related leaves together. `key(node, the leaves met so far)` picks the next input."""
        order, met, seen = [], 0, set()
        stack = [([self.root], True)]
        while stack:
            waiting, is_new = stack.pop()
            if is_new or len(waiting) <= _MOST_INPUTS_RESORTED:
                waiting.sort(key=lambda node: (key(node, met), node), reverse=True)
            node = waiting.pop()
            if waiting:
                stack.append((waiting, False))
            if node not in seen:
                seen.add(node)
                if node in self.inputs:
                    stack.append((list(self.inputs[node]), True))
                else:
                    order.append(node)
                    met |= self.under[node]
        return order

    def pulled(self, order: list[int]) -> list[int]:
        """FORCE, of Aloul, Markov and Sakallah (2003), doi:10.1145/764808.764839, with the weighty leaves first.

        A node and the gates that use it are a net. Again and again, each node moves to the mean centre of its nets.
        """
        places: dict[int, float] = {leaf: at for at, leaf in enumerate(order)}
        for node, inputs in self.inputs.items():
            places[node] = sum(map(places.__getitem__, inputs)) // len(inputs)
        numbers = {node: number for number, node in enumerate(places)}
        nets, members = np.array(
            [(net, numbers[each]) for net, (node, users) in enumerate(self.users.items()) for each in (node, *users)]
        ).T
        ranks = np.array(list(places.values()))
        for _ in range(_PULLS):
            centres = np.bincount(nets, ranks[members]) / np.bincount(nets)
            ranks = np.argsort(np.argsort(np.bincount(members, centres[nets]) / np.bincount(members), kind="stable"))
        order = [order[at] for at in np.argsort(ranks[: len(order)])]
        lean = sum(self.weights[leaf] * (2 * at + 1 - len(order)) for at, leaf in enumerate(order))
        return order if lean < 0 else order[::-1]


def orders_of(module: Module) -> Iterator[list[int]]:
    """The likeliest to do well first. Each is worked out only when it is asked for."""
    graph = _Graph(module)
    yield graph.walked(
        lambda node, met: ((graph.under[node] & ~met).bit_count() / graph.sizes[node], -graph.weights[node])
    )
    most_used = graph.walked(lambda node, _met: (-len(graph.users.get(node, ())), -graph.sizes[node]))
    largest = graph.walked(lambda node, _met: (-graph.sizes[node], -len(graph.users.get(node, ()))))
    yield graph.pulled(most_used)
    yield graph.pulled(largest)[::-1]
    yield most_used
    yield largest
