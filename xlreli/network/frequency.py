"""How often a node loses supply, and for how long.

An outage starts when an element fails while it is critical: the node is supplied with it, and cut off without it. The
chance of being critical is the element's Birnbaum importance, so the frequency is Σ Birnbaum · p · λ over the links and
nodes. For two circuits in parallel, each is critical while the other is out: q2·p1·λ1 + q1·p2·λ2.

That sum is the derivative of the node's risk, as every q grows at the pace p·λ. So each q gets the imaginary part
h·p·λ, and one solution gives the risk of every node with h times its frequency beside it: the complex step of Squire
and Trapp (1998). For the two circuits, (q1 + i·h·p1·λ1)(q2 + i·h·p2·λ2) shows it, once h² is too small to count.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.errors import LimitError
from xlreli.network.exact import limits
from xlreli.network.exact.column import reliability_in_column
from xlreli.network.exact.graph import rooted_graph
from xlreli.network.exact.solve import between, tidy, to_all
from xlreli.network.model import Chance, Link, Network, Rated, Rates

_STEP = 2.0**-40  # of the quickest element's time
_LEAST_STEP = 2.0**-600  # for a repair that takes no time: its square is exactly 0
_SHARE_FOR_ALL = 0.5  # of the most work, before the targets are taken one by one
_TARGET_WORK = 200  # to split and reduce the network for one target, for each link


class Outages(NamedTuple):
    frequency: float  # per year
    duration_h: float | None  # None if no outage ever starts
    hours_per_year: float
    probability: float


def outages(network: Network, rates: Rates, sources: Sequence[int], targets: Iterable[int]) -> list[Outages]:
    """The network gives the shape alone: every probability is taken from the `rates`."""
    paces = [_pace(rated) for rated in (*rates.links, *rates.nodes.values()) if rated.failure_rate] or [1.0]
    step = max(_LEAST_STEP, _STEP / max(1.0, *paces))
    links = tuple(
        Link(*link[:3], *_moving(rated, step)) for link, rated in zip(network.links, rates.links, strict=True)
    )
    moving = Network(network.nodes, links, {node: _moving(rated, step) for node, rated in rates.nodes.items()})
    # Dropped states may change at the pace of all elements together, and an outage at only that of the slowest.
    error_share = 0.0 if inf in paces else min(paces) / sum(paces)
    found = []
    for chance in _solved(moving, sources, list(targets), error_share):
        risk, frequency = abs(chance.q.real), abs(chance.q.imag) / step
        hours = risk * HOURS_PER_YEAR
        found.append(Outages(frequency, hours / frequency if frequency else None, hours, risk))
    return found


def _pace(rated: Rated) -> float:
    """λ + μ."""
    return rated.failure_rate / rated.chance.q if rated.chance.q else inf


def _moving(rated: Rated, step: float) -> Chance:
    (p, q), rate = rated
    shift: Any = complex(0.0, step * p * rate)
    return Chance(p - shift, q + shift)


def _solved(network: Network, sources: Sequence[int], targets: list[int], error_share: float) -> list[Chance]:
    if len(targets) == 1:
        return [reliability_in_column(network, sources, targets[0], error_share)]
    with suppress(LimitError):
        every = to_all(rooted_graph(network, sources), limits.Budget(_SHARE_FOR_ALL, error_share))
        return [every[target] for target in targets]
    budget = limits.Budget()
    found = []
    try:
        for done, target in enumerate(targets, 1):
            budget.spend(_TARGET_WORK * len(network.links))
            budget.error_share = error_share  # errors do not add up from one target to the next
            found.append(tidy(between(network, sources, target, budget)))
            if done >= 4 and (limits.MOST_WORK - budget.work) / done * len(targets) > limits.MOST_WORK:
                raise limits.too_wide()
    except LimitError as error:
        raise LimitError(
            "The outages of {count} nodes of this network take too long to find; give one target, or a few.",
            count=len(targets),
        ) from error
    return found
