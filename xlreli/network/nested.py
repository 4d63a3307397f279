"""The method of nested matrices (Bevz, Burbelo and Tomashevskyi, 2005). For the nodes V still in play,

    R(s, t, V) = W[s,t] ∨ ⋁ over k in V∖{s,t} of W[s,k] · R(t, k, V∖{s})

The inner term expands from t, so the ends alternate, as in the published formulas. Routes that share a link count
as independent, so the result is never below the exact one.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from xlreli.common.budget import Budget
from xlreli.common.masks import members
from xlreli.errors import LimitError
from xlreli.network.arithmetic import NUMBERS, Arithmetic, DirectLinks, T, as_arrays, direct_links
from xlreli.network.model import CERTAIN, Chance, Network

MAX_DENSE_NODES = 16
MAX_STEPS_PER_PAIR = 600_000
MAX_STEPS = 6_000_000
_FEW_NODES = 8  # up to here the recursion is quicker than the table of all subsets

_State = tuple[int, int, int]  # s, t, and V∖{s,t} as a bit mask


class Term(NamedTuple):
    """R(start, end, V): the direct link, if any, and for each detour the node k and the position of its inner term."""

    start: int
    end: int
    between: int  # V∖{start, end}, as a bit mask
    detours: tuple[tuple[int, int], ...]


class Expansion:
    """The terms of the method as data, shared between pairs. An inner term stands before the terms that use it."""

    def __init__(self, neighbours: Sequence[Collection[int]], max_steps: int = MAX_STEPS) -> None:
        self.terms: list[Term] = []
        self._neighbours = neighbours
        self._cost = 1 + len(neighbours) / 400  # long masks are slower
        self._refusal = LimitError(
            "the method would take too long on this network; it handles any {nodes} nodes, and "
            "larger networks with few loops. Use RELIABILITY, which is exact and much faster",
            nodes=MAX_DENSE_NODES,
        )
        self._budget = Budget(max_steps, self._refusal)
        self._budget.spend(len(neighbours) * self._cost)
        self._masks = [sum(1 << node for node in row) for row in neighbours]
        self._position: dict[_State, int | None] = {}  # None: no route

    def add(self, source: int, target: int) -> int | None:
        """Expand a pair. Gives the position of its term, or None if no route joins it."""
        budget = Budget(min(MAX_STEPS_PER_PAIR, self._budget.left), self._refusal)
        allowed = budget.left
        root = self._pruned(source, target, self.on_routes(source, target), budget)
        pending: list[tuple[_State, list[tuple[int, _State]] | None]] = [(root, None)]
        while pending:
            state, inner = pending.pop()
            if inner is not None:
                self._finish(state, inner)
            elif state not in self._position:
                start, end, between = state
                inner = [
                    (node, self._pruned(end, node, between ^ (1 << node), budget))
                    for node in members(self._masks[start] & between)
                ]
                budget.spend(4 * self._cost * (1 + len(inner)))
                pending.append((state, inner))
                pending.extend((child, None) for _, child in inner)
        self._budget.spend(allowed - budget.left)
        return self._position[root]

    def on_routes(self, source: int, target: int) -> int:
        """The other nodes, less the dead-end branches."""
        degree = [len(row) for row in self._neighbours]
        self._budget.spend(len(degree))
        degree[source] = degree[target] = 2 * len(degree)
        dead = [node for node, count in enumerate(degree) if count <= 1]
        for node in dead:
            for other in self._neighbours[node]:
                degree[other] -= 1
                if degree[other] == 1:
                    dead.append(other)
        return (1 << len(degree)) - 1 - sum(1 << node for node in {*dead, source, target})

    def _pruned(self, start: int, end: int, between: int, budget: Budget) -> _State:
        """Drop the nodes that cannot reach the end. Along a plain chain there is no choice to prune."""
        masks = self._masks
        if (masks[start] & between).bit_count() > 1:
            reached = fresh = masks[end] & between
            while fresh:
                lowest = fresh & -fresh
                found = masks[lowest.bit_length() - 1] & between & ~reached
                reached |= found
                fresh = fresh ^ lowest | found
            budget.spend(reached.bit_count() * self._cost)
            between = reached
        return start, end, between if masks[start] & between else 0

    def _finish(self, state: _State, inner: list[tuple[int, _State]]) -> None:
        start, end, between = state
        detours = tuple((node, found) for node, child in inner if (found := self._position[child]) is not None)
        if detours or end in self._neighbours[start]:
            self._position[state] = len(self.terms)
            self.terms.append(Term(start, end, between, detours))
        else:
            self._position[state] = None


def term_value(term: Term, direct: DirectLinks[T], earlier: Sequence[T], arithmetic: Arithmetic[T]) -> T:
    row = direct[term.start]
    routes = [row[term.end]] if term.end in row else []
    routes += [arithmetic.series(row[node], earlier[position]) for node, position in term.detours]
    return arithmetic.parallel(routes)


def expand(
    direct: DirectLinks[T], pairs: Sequence[tuple[int, int]], arithmetic: Arithmetic[T], max_steps: int = MAX_STEPS
) -> list[T]:
    """The method's result for each pair of different nodes, in any arithmetic."""
    expansion = Expansion(direct, max_steps)
    roots = [expansion.add(*pair) for pair in pairs]
    values: list[T] = []
    for term in expansion.terms:
        values.append(term_value(term, direct, values, arithmetic))
    return [arithmetic.parallel([]) if root is None else values[root] for root in roots]


def nested(network: Network, pairs: Sequence[tuple[int, int]]) -> list[Chance]:
    """The result for each pair, expanded from its first node."""
    direct = direct_links(network)
    apart = [(source, target) for source, target in pairs if source != target]
    nodes = sorted({node for node, row in enumerate(direct) if row}.union(*apart))
    if len(apart) == 1:
        nodes = [*apart[0], *members(Expansion(direct).on_routes(*apart[0]))]
    if _FEW_NODES < len(nodes) <= MAX_DENSE_NODES and sum(len(direct[node]) for node in nodes) > 3 * len(nodes):
        works, fails = _all_subsets(direct, nodes)
        places = ((nodes.index(source), nodes.index(target)) for source, target in apart)
        found = iter([Chance(min(1.0, float(works[place])), float(fails[place])) for place in places])
    else:
        found = iter(expand(direct, apart, NUMBERS))
    return [CERTAIN if source == target else next(found) for source, target in pairs]


def _all_subsets(direct: DirectLinks[Chance], nodes: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """The same recurrence for a dense network, where nothing can be pruned: a matrix for every V, size by size."""
    link_works, link_fails = as_arrays(direct, nodes)
    subsets = np.arange(1 << len(nodes))
    sizes = np.bitwise_count(subsets)
    place = np.zeros_like(subsets)
    works = fails = np.empty(0)
    for size in range(2, len(nodes) + 1):
        layer = subsets[sizes == size]
        place[layer] = np.arange(len(layer))
        inside = np.nonzero(layer[:, None] >> np.arange(len(nodes)) & 1)[1].reshape(-1, size)
        inner_works, inner_fails = works, fails
        works, fails = (matrix[inside[:, :, None], inside[:, None, :]] for matrix in (link_works, link_fails))
        for start in range(size if size > 2 else 0):
            others = np.delete(np.arange(size), start)
            without = place[layer ^ (1 << inside[:, start])]
            first_works, first_fails = works[:, start, others], fails[:, start, others]
            row_works, row_fails = first_works.copy(), first_fails.copy()
            for node in range(size - 1):  # the diagonal is "no link", which leaves out k = t
                step_works = first_works[:, node, None]
                row_works += row_fails * step_works * inner_works[without, :, node]
                row_fails *= first_fails[:, node, None] + step_works * inner_fails[without, :, node]
            works[:, start, others], fails[:, start, others] = row_works, np.minimum(row_fails, 1.0)
    return works[0], fails[0]
