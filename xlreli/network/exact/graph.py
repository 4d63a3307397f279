"""A network as a simple graph with one root, which stands for all the sources."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlreli.common.grouping import leaders
from xlreli.network.model import CERTAIN, Chance, Network, parallel

Adjacency = dict[int, dict[int, Chance]]


class Graph(NamedTuple):
    neighbours: Adjacency
    failing: Mapping[int, Chance]  # only the nodes that can fail
    root: int
    stands_for: list[int]  # for each node of the network, its node in the graph


def rooted_graph(network: Network, sources: Sequence[int], *, every_link: bool = False) -> Graph:
    """Merge parallel links, drop what never works, and fuse nodes that are always joined.

    Several sources hang by perfect links from an added root, so each of them can fail on its own. With `every_link`,
    the links of the network, and the nodes that it lists, stay whatever their probability.
    """
    count = len(network.nodes)
    failing = {node: chance for node, chance in network.node_chances.items() if every_link or chance.q != 0}
    links = [(link.start, link.end, Chance(link.p, link.q)) for link in network.links if every_link or link.p != 0]
    fusible_from = len(links) if every_link else 0
    root = sources[0] if len(sources) == 1 else count
    links += [(root, source, CERTAIN) for source in sources if source != root]
    if not every_link and (dead := {node for node, chance in failing.items() if chance.p == 0}):
        links = [link for link in links if dead.isdisjoint(link[:2])]

    perfect = (link[:2] for link in links[fusible_from:] if link[2].q == 0)
    stands_for = leaders(count + 1, (ends for ends in perfect if failing.keys().isdisjoint(ends)))
    neighbours: Adjacency = {node: {} for node in stands_for}
    for start, end, chance in links:
        start, end = stands_for[start], stands_for[end]
        if start != end:
            twin = neighbours[start].get(end)
            neighbours[start][end] = neighbours[end][start] = parallel(twin, chance) if twin else chance
    return Graph(neighbours, failing, stands_for[root], stands_for[:count])


def bundles(network: Network, graph: Graph) -> dict[frozenset[int], list[int]]:
    """For each pair of the graph's nodes, the positions of the network's links that were merged between them."""
    found: dict[frozenset[int], list[int]] = {}
    for number, link in enumerate(network.links):
        found.setdefault(frozenset((graph.stands_for[link.start], graph.stands_for[link.end])), []).append(number)
    return found
