"""The importance of every link, from the derivatives that one backward pass gives."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np

from xlreli.network.exact import limits, within
from xlreli.network.exact.blocks import Block, blocks_between
from xlreli.network.exact.graph import bundles, rooted_graph
from xlreli.network.exact.ordering import ordered
from xlreli.network.exact.plan import planned
from xlreli.network.exact.reductions import Branch, reduced
from xlreli.network.exact.sweep import DOWN, DROPPED, FAILS, KEEP_ALL, UP, WORKS, Layer, sweep
from xlreli.network.model import CERTAIN, Chance, Network, series

Slopes = list[tuple[Branch, float]]  # the derivative of a reliability by the p of each branch


class Importance(NamedTuple):
    birnbaum: float  # ∂R/∂p
    fussell_vesely: float  # 1 − Q(link perfect)/Q, or 0 when there is no risk
    risk_removed_perfect: float
    risk_removed_doubled: float  # by a second circuit like it, which fails independently


def importance(network: Network, sources: Sequence[int], target: int) -> list[Importance]:
    """One for each link, in the network's order."""
    graph = rooted_graph(network, sources, every_link=True)
    budget = limits.Budget()
    crossed = blocks_between(graph.neighbours, graph.root, graph.stands_for[target]) or []
    solved = [_block_slopes(block, way_out, graph.failing, budget) for block, way_out in crossed]
    at_root = whole = graph.failing.get(graph.root, CERTAIN)
    circuits = bundles(network, graph)
    for source in sources:  # one that can fail hangs from the root by a perfect link, beside which no other matters
        circuits.pop(frozenset((graph.root, graph.stands_for[source])), None)
    birnbaum = [0.0] * len(network.links)
    for (chance, slopes), rest in zip(solved, products_of_others([chance.p for chance, _ in solved]), strict=True):
        whole = series(whole, chance)
        for branch, slope in slopes:
            numbers = circuits.get(frozenset(branch[:2]), [])
            for number, alone in zip(numbers, products_of_others([network.links[n].q for n in numbers]), strict=True):
                birnbaum[number] = min(1.0, at_root.p * rest * slope * alone)
    return [
        Importance(
            slope, min(1.0, link.q * slope / whole.q) if whole.q else 0.0, link.q * slope, link.p * link.q * slope
        )
        for link, slope in zip(network.links, birnbaum, strict=True)
    ]


def products_of_others(factors: Sequence[float]) -> list[float]:
    """Nothing is divided, as a factor may be 0."""
    if len(factors) == 1:
        return [1.0]
    after = list(accumulate(reversed(factors), mul, initial=1.0))[-2::-1]
    return list(map(mul, accumulate(factors, mul, initial=1.0), after))


def _block_slopes(
    block: Block, target: int, failing: Mapping[int, Chance], budget: limits.Budget
) -> tuple[Chance, Slopes]:
    """The target's supply from the block's entry, and its slopes."""
    own = failing.get(target, CERTAIN)
    terminals = (block.entry, target)
    branches = reduced(block, terminals, failing)
    if len(branches) == 1:
        chance = branches[0].chance
        return series(chance, own), list(_to_links([(branches[0], own.p)], failing))
    plan = planned(ordered(branches, terminals, budget, 2 * within.state_work(block, failing)), terminals, failing)
    # A derivative compares a branch down and up, so dropped mass counts for more by the rarer of the two.
    rarest = min(min(step.chance) for step in plan.steps if step.branch is not None)
    layers: list[Layer] = []

    def attempt(may_drop: float) -> tuple[within.Results, float]:
        layers.clear()
        swept = sweep(plan, budget, may_drop * rarest or KEEP_ALL, record=True)
        layers.extend(swept.layers)
        return {target: Chance(swept.works, swept.fails)}, swept.dropped and swept.dropped / rarest

    chance = within.accurate(attempt, budget)[target]
    slopes = [(branch, slope * own.p) for branch, slope in _backward(layers, chance)]
    return series(chance, own), list(_to_links(slopes, failing))


def _backward(layers: Sequence[Layer], chance: Chance) -> Iterator[tuple[Branch, float]]:
    """Carries the chance of the rarer ending, so that rounding is small beside the risk, however tiny that is."""
    rarer, sign = (FAILS, 1.0) if chance.q < chance.p else (WORKS, -1.0)
    endings = np.zeros(-DROPPED)
    endings[rarer] = 1.0
    values = endings
    for layer in reversed(layers):
        outcomes = values.take(layer.children)
        down, up = outcomes[DOWN], outcomes[UP]
        if layer.step.branch is not None:
            yield layer.step.branch, max(0.0, sign * float(((down - up) * layer.weights).sum()))
        values = np.concatenate((layer.step.chance.q * down + layer.step.chance.p * up, endings))


def _to_links(slopes: Slopes, failing: Mapping[int, Chance]) -> Iterator[tuple[Branch, float]]:
    """The chain rule, back through the series and parallel steps."""
    waiting = list(slopes)
    while waiting:
        branch, slope = waiting.pop()
        if not branch.parts:
            yield branch, slope
            continue
        first, second = branch.parts
        if branch.middle is None:
            waiting += (first, slope * second.chance.q), (second, slope * first.chance.q)
        else:
            slope *= failing.get(branch.middle, CERTAIN).p
            waiting += (first, slope * second.chance.p), (second, slope * first.chance.p)
