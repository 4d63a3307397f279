"""The probability of the top event, by Shannon's expansion over its diagram, and the importance of each event."""

import math
from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np

from xlreli.errors import LimitError
from xlreli.faulttree.diagram import ALWAYS, NEVER, Diagram
from xlreli.faulttree.model import FaultTree

MAX_NODE_TIMES = 200_000_000

_DIGITS = 80  # beyond the first of the top event's probability
_NOTHING = Decimal("1e-70")  # of that probability, as only rounding leaves
_VALUES_AT_ONCE = 4_000_000


class Importance(NamedTuple):
    birnbaum: float  # Q if the event occurs, less Q if it does not
    fussell_vesely: float | None  # (Q − Q if the event does not occur) / Q, or None where Q is 0
    raw: float | None  # Q if the event occurs / Q
    rrw: float | None  # Q / Q if the event does not occur


def top_probability(tree: FaultTree, diagram: Diagram) -> float:
    q, p = np.array([tree.events[name] for name in diagram.events]).reshape(-1, 2).T
    return float(top_probabilities(diagram, q[:, None], p[:, None])[0])


def top_probabilities(diagram: Diagram, q: np.ndarray, p: np.ndarray) -> np.ndarray:
    """`q` and `p` have a row for each event and a column for each time."""
    nodes, times = len(diagram.high), q.shape[1]
    if nodes * times > MAX_NODE_TIMES:
        raise LimitError(
            "a diagram of {nodes} nodes at {times} times passes the limit of {limit} steps; give fewer times",
            place="t",
            nodes=nodes,
            times=times,
            limit=MAX_NODE_TIMES,
        )
    found, width = np.empty(times), max(1, _VALUES_AT_ONCE // nodes)
    for start in range(0, times, width):
        some = slice(start, start + width)
        chances = list(zip(q[:, some], p[:, some], strict=True))
        # For each node, the chances of its piece being true and being false: neither is 1 less the other.
        values = np.zeros((nodes, 2, len(found[some])))
        values[ALWAYS, 0] = values[NEVER, 1] = 1
        for root, layers in diagram.pieces:
            for variable, first, stop in layers:
                (yes, no), high, low = chances[variable], diagram.high[first:stop], diagram.low[first:stop]
                values[first:stop] = yes * values.take(high, axis=0) + no * values.take(low, axis=0)
            chances.append((values[root, 0], values[root, 1]))
        found[some] = chances[-1][0]
    return np.minimum(found, 1.0)


def importance(tree: FaultTree, diagram: Diagram) -> dict[str, Importance]:
    """Birnbaum's measure is a difference of close numbers, so it is worked out with many more digits."""
    rough = top_probability(tree, diagram)
    with localcontext(Context(prec=_DIGITS - Decimal(rough).adjusted())):
        events = (tree.events[name] for name in diagram.events)
        chances = [(+Decimal(q), 1 - Decimal(q)) if q <= p else (1 - Decimal(p), +Decimal(p)) for q, p in events]
        top, slopes = _slopes(diagram, chances)
        return {
            name: _measures(top, slope, *chance) if rough and top else Importance(float(slope), None, None, None)
            for name, slope, chance in zip(diagram.events, slopes, chances, strict=False)
        }


def _slopes(diagram: Diagram, events: list[tuple[Decimal, Decimal]]) -> tuple[Decimal, list[Decimal]]:
    """Q, and its slope by the probability of each variable, from one pass up and one down.

    A node's weight is the slope of Q by its value: the chance of reaching it from its piece's root, times the slope of
    that piece. A variable's slope sums, over its nodes, the weight times the gap between the two branches.
    """
    chances = list(events)
    values, weights = np.full((2, len(diagram.high)), Decimal(0))
    values[ALWAYS] = Decimal(1)
    for root, layers in diagram.pieces:
        for variable, start, stop in layers:
            q, p = chances[variable]
            values[start:stop] = q * values[diagram.high[start:stop]] + p * values[diagram.low[start:stop]]
        chances.append((values[root], 1 - values[root]))
    slopes: list[Any] = [*[Decimal(0)] * (len(chances) - 1), Decimal(1)]
    for number, (root, layers) in reversed(list(enumerate(diagram.pieces, len(events)))):
        weights[root] = slopes[number]
        for variable, start, stop in reversed(layers):
            (q, p), own = chances[variable], weights[start:stop]
            high, low = diagram.high[start:stop], diagram.low[start:stop]
            slopes[variable] = own.dot(values[high] - values[low])
            np.add.at(weights, high, own * q)
            np.add.at(weights, low, own * p)
            own[:] = None  # frees them
    return chances[-1][0], slopes


def _measures(top: Decimal, slope: Decimal, q: Decimal, p: Decimal) -> Importance:
    with_it, without = ((share if share > _NOTHING else 0) for share in (1 + slope * p / top, 1 - slope * q / top))
    # Adding 0 rids a zero of its minus sign.
    return Importance(
        float(slope) + 0, float(slope * q / top) + 0, float(with_it), float(1 / without) if without else math.inf
    )
