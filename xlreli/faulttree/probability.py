"""The probability of the top event, by Shannon's expansion over its diagram, and the importance of each event."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np

from xlreli.faulttree.diagram import Diagram
from xlreli.faulttree.model import FaultTree

_DIGITS = 80


class Importance(NamedTuple):
    birnbaum: float  # Q if the event occurs, less Q if it does not
    fussell_vesely: float | None  # (Q − Q if the event does not occur) / Q, or None where Q is 0
    raw: float | None
    rrw: float | None


def node_probabilities(diagram: Diagram, chances: Sequence[tuple[Any, Any]]) -> list[Any]:
    """For each node, the probability of the top event once that node is reached. `chances` holds each q and p."""
    values: list[Any] = [0, 1]
    for event, high, low in diagram.nodes.values():
        q, p = chances[event]
        values.append(q * values[high] + p * values[low])
    return values


def reach_probabilities(diagram: Diagram, chances: Sequence[tuple[Any, Any]]) -> list[Any]:
    """For each node, the probability that the way down from the root passes through it."""
    reach: list[Any] = [0] * (len(diagram.nodes) + 2)
    reach[diagram.root] = 1
    for number, (event, high, low) in reversed(diagram.nodes.items()):
        q, p = chances[event]
        reach[high] += reach[number] * q
        reach[low] += reach[number] * p
    return reach


def top_probability(tree: FaultTree, diagram: Diagram) -> float:
    return min(1.0, float(node_probabilities(diagram, [tree.events[name] for name in diagram.events])[diagram.root]))


def top_probabilities(diagram: Diagram, q: np.ndarray, p: np.ndarray) -> np.ndarray:
    return node_probabilities(diagram, list(zip(q, p, strict=True)))[diagram.root] + np.zeros(q.shape[1])


def importance(tree: FaultTree, diagram: Diagram) -> dict[str, Importance]:
    """Birnbaum's measure is a difference of close numbers, so it is worked out with many more digits."""
    with localcontext(Context(prec=_DIGITS)):
        events = (tree.events[name] for name in diagram.events)
        chances = [(Decimal(q), 1 - Decimal(q)) if q <= p else (1 - Decimal(p), Decimal(p)) for q, p in events]
        values, reach = node_probabilities(diagram, chances), reach_probabilities(diagram, chances)
        slopes = [Decimal(0)] * len(chances)
        for number, (event, high, low) in diagram.nodes.items():
            slopes[event] += reach[number] * (values[high] - values[low])
        top = values[diagram.root]
        return {
            name: Importance(
                float(slope),
                float(slope * chance[0] / top),
                float(1 + slope * chance[1] / top),
                float(top / (top - slope * chance[0])) if top > slope * chance[0] else math.inf,
            )
            if top
            else Importance(float(slope), None, None, None)
            for name, slope, chance in zip(diagram.events, slopes, chances, strict=True)
        }
