"""The distribution of a sum of independent capacities, with no rounding to a coarser step.

Capacities are whole numbers of ticks, so equal sums are equal. Each level carries its probability, and may carry its
*rise*: how often per hour it is left upwards, less how often downwards. A move between two levels below x adds to
one's rise what it takes from the other's, so the rises below x add up to the frequency of crossing x. The rise of a sum
follows the product rule, (p, r) * (p', r') = (p p', p r' + r p').

A unit of 10 ticks with q = 0.1 that fails f times an hour has the levels 0 and 10, with the probabilities 0.1 and 0.9
and the rises f and -f. Two of them have 0, 10 and 20, with 0.01, 0.18 and 0.81, and 0.2 f, 1.6 f and -1.8 f.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlreli.adequacy.model import Floats
from xlreli.common.budget import Budget

MOST_LEVELS = 4_000_000  # held at once
_SORTING = 40  # the work of merging one level, where multiplying and adding one is 1
_CALL = 2_000  # the work of a call to NumPy, however short its arrays
_VANISHING = 1e-290  # near the least float, where arithmetic turns slow and loses its digits


class Levels(NamedTuple):
    ticks: NDArray[np.int64]  # ascending
    weights: Floats  # a row of probabilities, and perhaps a row of rises


def merged(ticks: NDArray[np.int64], weights: Floats) -> Levels:
    """In order, with equal levels added up."""
    if (ticks[1:] > ticks[:-1]).all():
        return Levels(ticks, weights)
    order = ticks.argsort(kind="stable")
    ticks = ticks[order]
    firsts = np.flatnonzero(np.concatenate([[True], ticks[1:] != ticks[:-1]]))
    return Levels(ticks[firsts], np.add.reduceat(weights[:, order], firsts, axis=1))


def copies(part: Levels, count: int, budget: Budget) -> Levels:
    """The sum of `count` such parts, at least one, by doubling."""
    if count == 1:
        return part
    half = copies(part, count // 2, budget)
    return total([half, half, *[part] * (count % 2)], budget)


def total(parts: Sequence[Levels], budget: Budget) -> Levels:
    """Lists the levels while they are few for their range, and then holds every multiple of the common step."""
    whole, *rest = sorted(parts, key=_span)
    step = math.gcd(*{high - low for part in parts for low, high in pairwise(part.ticks.tolist())}) or 1
    has_room = sum(map(_span, parts)) // step < MOST_LEVELS
    for index, part in enumerate(rest):
        pairs = len(whole.ticks) * len(part.ticks)
        is_crowded = _SORTING * len(whole.ticks) + 5 * _CALL > _span(whole) // step
        if has_room and (is_crowded or pairs > MOST_LEVELS):
            return _on_lattice(whole, rest[index:], step, budget)
        budget.spend(_SORTING * pairs + 10 * _CALL if pairs <= MOST_LEVELS else math.inf)
        weights = whole.weights[:, None, :] * part.weights[0][:, None]
        if len(weights) > 1:
            weights[1] += whole.weights[0] * part.weights[1][:, None]
        whole = _kept(merged(np.add.outer(part.ticks, whole.ticks).ravel(), weights.reshape(len(weights), -1)))
    return whole


def _span(part: Levels) -> int:
    return int(part.ticks[-1] - part.ticks[0])


def _kept(levels: Levels) -> Levels:
    is_kept = levels.weights[0] > _VANISHING
    return Levels(levels.ticks[is_kept], levels.weights[:, is_kept])


def _on_lattice(first: Levels, rest: Sequence[Levels], step: int, budget: Budget) -> Levels:
    """Column i of `held` is the level `lowest + i * step`, so adding a part adds up shifted copies of it."""
    rows, lowest = len(first.weights), int(first.ticks[0])
    held = np.zeros((rows, _span(first) // step + 1))
    held[:, (first.ticks - lowest) // step] = first.weights
    for part in rest:
        width = held.shape[1]
        budget.spend((2 * rows - 1) * len(part.ticks) * (width + _CALL) + rows * (_span(part) // step))
        grown = np.zeros((rows, width + _span(part) // step))
        shifts = (part.ticks - part.ticks[0]) // step
        for shift, (chance, *rise) in zip(shifts.tolist(), part.weights.T.tolist(), strict=True):
            product = np.array([[chance, 0.0], [*rise, chance]]) @ held if rise else chance * held
            grown[:, shift : shift + width] += product
        vanished = 0 if grown[0, 0] > _VANISHING else int((grown[0] > _VANISHING).argmax())
        held, lowest = grown[:, vanished:], lowest + int(part.ticks[0]) + vanished * step
    return _kept(Levels(lowest + step * np.arange(held.shape[1], dtype=np.int64), held))
