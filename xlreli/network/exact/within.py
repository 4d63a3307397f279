"""Results within one block, given that its entry is supplied."""

from collections.abc import Callable, Mapping

from xlreli.network.exact import limits
from xlreli.network.exact.backward import supplies
from xlreli.network.exact.blocks import Block
from xlreli.network.exact.ordering import ordered
from xlreli.network.exact.plan import planned
from xlreli.network.exact.reductions import End, Supply, inner_nodes, mix, reduced
from xlreli.network.exact.sweep import sweep
from xlreli.network.model import CERTAIN, IMPOSSIBLE, Chance, series

Results = dict[int, Chance]

_FIRST_DROP = 0.2 * limits.ABSOLUTE_ERROR  # a margin that costs little
_BOTH_WAYS_WORK = 6.0  # a forward and a backward pass, beside a forward one
_FAILING_NODES_WORK = 8.0  # likewise a sweep in which nodes fail
_BLIND_TIGHTENING = 1e-15  # when a result is still 0, and so gives no scale


def to_one(block: Block, target: int, failing: Mapping[int, Chance], budget: limits.Budget) -> Chance:
    """The chance that the target works and is joined to the entry."""
    own = failing.get(target, CERTAIN)
    if len(block.links) == 1:
        return series(block.links[0][2], own)
    terminals = (block.entry, target)
    branches = reduced(block, terminals, failing)
    if len(branches) == 1:
        return series(branches[0].chance, own)
    plan = planned(ordered(branches, terminals, budget, state_work(block, failing)), terminals, failing)

    def attempt(may_drop: float) -> tuple[Results, float]:
        swept = sweep(plan, budget, may_drop)
        return {target: series(Chance(swept.works, swept.fails), own)}, swept.dropped * own.p.real

    return accurate(attempt, budget)[target]


def to_all(block: Block, failing: Mapping[int, Chance], budget: limits.Budget) -> Results:
    """The same for every node but the entry."""
    if len(block.links) == 1:
        return {block.others[0]: to_one(block, block.others[0], failing, budget)}
    terminals = (block.entry,)
    branches = reduced(block, terminals, failing)
    if len(branches) == 1:
        branch = branches[0]
        far = branch.end if branch.start == block.entry else branch.start
        own = failing.get(far, CERTAIN)
        supply = Supply({block.entry: End(CERTAIN, CERTAIN), far: End(IMPOSSIBLE, own)}, CERTAIN)
        return {far: series(branch.chance, own), **dict(inner_nodes(branch, supply, failing))}
    plan = planned(
        ordered(branches, terminals, budget, _BOTH_WAYS_WORK * state_work(block, failing)), terminals, failing
    )

    def attempt(may_drop: float) -> tuple[Results, float]:
        swept = sweep(plan, budget, may_drop, record=True)
        results = {}
        for branch, supply in supplies(swept.layers, plan.width, budget):
            for node, (down, up) in supply.ends.items():
                results[node] = mix(branch.chance, up, down)
            results.update(inner_nodes(branch, supply, failing))
        del results[block.entry]
        return results, swept.dropped

    return accurate(attempt, budget)


def state_work(block: Block, failing: Mapping[int, Chance]) -> float:
    return _FAILING_NODES_WORK if any(node in failing for node in block.others) else 1.0


def accurate(attempt: Callable[[float], tuple[Results, float]], budget: limits.Budget) -> Results:
    """Repeat, dropping less, until what was dropped is small beside every p and q, or the budget refuses."""
    share = budget.error_share / 2  # the errors of blocks in series add up
    may_drop = share * _FIRST_DROP
    while True:
        results, dropped = attempt(may_drop)
        smallest = min(abs(part) for chance in results.values() for part in chance)
        tolerated = share * limits.RELATIVE_ERROR * smallest
        if dropped <= tolerated:
            if dropped:
                budget.error_share -= share
                if budget.error:
                    budget.error += dropped / smallest
            return results
        may_drop = min(tolerated, may_drop) / 2 or may_drop * _BLIND_TIGHTENING
