"""A small diagram in one piece, each of whose nodes asks about an event: the form that a report writes out."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from xlreli.faulttree.diagram import ALWAYS, NEVER, Diagram, Piece


class Node(NamedTuple):
    event: int
    high: int  # the node to go to if the event occurs
    low: int  # and if it does not


class FlatDiagram(NamedTuple):
    events: list[str]
    nodes: dict[int, Node]  # numbered from 2, each after the two that it leads to
    root: int


def flattened(diagram: Diagram, most_nodes: int) -> FlatDiagram | None:
    """None if it has more nodes than that."""
    flats: list[FlatDiagram | None] = [
        FlatDiagram(diagram.events, {2: Node(event, ALWAYS, NEVER)}, 2) for event in range(len(diagram.events))
    ]
    for piece in diagram.pieces:
        flats.append(_flat(diagram, piece, flats, most_nodes))
    return flats[-1]


def _flat(diagram: Diagram, piece: Piece, flats: Sequence[FlatDiagram | None], most_nodes: int) -> FlatDiagram | None:
    """Each node gives way to a copy of its variable's diagram, whose two ends lead to the node's two branches."""
    nodes: dict[int, Node] = {}
    numbers = {NEVER: NEVER, ALWAYS: ALWAYS}
    for variable, start, stop in piece.layers:
        inner = flats[variable]
        if inner is None or len(nodes) + (stop - start) * max(1, len(inner.nodes)) > most_nodes:
            return None
        for number in range(start, stop):
            copy = {ALWAYS: numbers[diagram.high[number]], NEVER: numbers[diagram.low[number]]}
            for old, (event, high, low) in inner.nodes.items():
                copy[old] = len(nodes) + 2
                nodes[copy[old]] = Node(event, copy[high], copy[low])
            numbers[number] = copy[inner.root]
    # A piece that proved to be constant cuts a branch off.
    reached = {numbers[piece.root]}
    for number, node in reversed(nodes.items()):
        if number in reached:
            reached.update((node.high, node.low))
    kept = {number: node for number, node in nodes.items() if number in reached}
    return FlatDiagram(diagram.events, kept, numbers[piece.root])


def node_probabilities(flat: FlatDiagram, chances: Sequence[tuple[Any, Any]]) -> dict[int, Any]:
    """For each node, the probability of the top event once that node is reached. `chances` holds each q and p."""
    values: dict[int, Any] = {NEVER: 0, ALWAYS: 1}
    for number, (event, high, low) in flat.nodes.items():
        q, p = chances[event]
        values[number] = q * values[high] + p * values[low]
    return values


def reach_probabilities(flat: FlatDiagram, chances: Sequence[tuple[float, float]]) -> dict[int, float]:
    """For each node, the probability that the way down from the root passes through it."""
    reach = dict.fromkeys((NEVER, ALWAYS, *flat.nodes), 0.0) | {flat.root: 1.0}
    for number, (event, high, low) in reversed(flat.nodes.items()):
        q, p = chances[event]
        reach[high] += reach[number] * q
        reach[low] += reach[number] * p
    return reach
