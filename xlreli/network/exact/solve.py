"""Results for a whole network: blocks share no element, so along a route they stand in series."""

from collections.abc import Sequence

from xlreli.errors import LimitError
from xlreli.network.exact import limits, within
from xlreli.network.exact.blocks import blocks_between, blocks_from, cut_off_trees
from xlreli.network.exact.graph import Graph, rooted_graph
from xlreli.network.model import CERTAIN, IMPOSSIBLE, Chance, Network, series


def reliability(network: Network, sources: Sequence[int], target: int) -> Chance:
    """The chance that the target works and is joined to at least one working source."""
    return tidy(between(network, sources, target, limits.Budget()))


def between(network: Network, sources: Sequence[int], target: int, budget: limits.Budget) -> Chance:
    graph = rooted_graph(network, sources)
    crossed = blocks_between(graph.neighbours, graph.root, graph.stands_for[target])
    if crossed is None:
        return IMPOSSIBLE
    chance = graph.failing.get(graph.root, CERTAIN)
    for block, way_out in crossed:
        chance = series(chance, within.to_one(block, way_out, graph.failing, budget))
    return chance


def reliability_to_all(network: Network, sources: Sequence[int]) -> list[Chance]:
    """The reliability of every node, in one pass."""
    return to_all(rooted_graph(network, sources), limits.Budget())


def reliability_matrix(network: Network) -> list[list[Chance]]:
    """The reliability of every pair, for up to `limits.MOST_MATRIX_NODES` nodes. The diagonal holds the nodes' own."""
    count = len(network.nodes)
    if count > limits.MOST_MATRIX_NODES:
        raise LimitError(
            "The network has {count} nodes, and the exact full matrix is limited to {limit}; give a source.",
            count=count,
            limit=limits.MOST_MATRIX_NODES,
        )
    budget = limits.Budget()
    rows: list[list[Chance]] = []
    for source in range(count):
        budget.error_share = 1.0  # the rows share the work, but their errors do not add up
        row = to_all(rooted_graph(network, [source]), budget)
        rows.append([earlier[source] for earlier in rows] + row[source:])
    return rows


def to_all(graph: Graph, budget: limits.Budget) -> list[Chance]:
    chances = {graph.root: graph.failing.get(graph.root, CERTAIN)}
    dangling = cut_off_trees(graph.neighbours, graph.root)
    for block in blocks_from(graph.neighbours, graph.root):
        at_entry = chances[block.entry]
        for node, chance in within.to_all(block, graph.failing, budget).items():
            chances[node] = series(at_entry, chance)
    for node in dangling:
        ((inner, link),) = graph.neighbours[node].items()
        if inner in chances:
            chances[node] = series(chances[inner], series(link, graph.failing.get(node, CERTAIN)))
    return [tidy(chances.get(node, IMPOSSIBLE)) for node in graph.stands_for]


def tidy(chance: Chance) -> Chance:
    """The smaller of p and q has the smaller error, so the larger is taken from it."""
    p, q = chance
    return Chance(p, 1.0 - p) if p.real < q.real else Chance(1.0 - q, q)
