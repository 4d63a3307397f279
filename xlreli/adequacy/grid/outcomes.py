"""The joint outcomes of independent variables: listed likeliest first, or drawn with a lean towards the rare ones.

The *rarity* of an outcome is about the logarithm of how much less likely it is than the likeliest. A small fixed jitter
makes all rarities differ, and they are always added in the same order. So one number tells exactly whether an outcome,
listed or drawn, is among the first n.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from xlreli.adequacy.grid.work import Work
from xlreli.adequacy.model import Floats

_JITTER = 1e-3


class Listed(NamedTuple):
    values: np.ndarray  # a row for each outcome, and in it the position of each variable's value
    rarity: Floats  # ascending
    probability: Floats
    left: Floats  # item n is the probability of all outcomes but the first n


class Drawn(NamedTuple):
    values: np.ndarray
    rarity: Floats
    weight: Floats  # its true probability, over that of drawing it


class Outcomes:
    def __init__(self, chances: Sequence[Floats]) -> None:
        random = np.random.Generator(np.random.PCG64(0))
        self.positions = [np.flatnonzero(each) for each in chances]
        self.chances = [each[each > 0] for each in chances]
        rough = [np.round(-np.log(each), 6) + _JITTER * random.random(len(each)) for each in self.chances]
        self.rarities = [each - each.min() for each in rough]
        self.count = math.prod(map(len, self.chances))
        self.dtype = np.min_scalar_type(max(map(len, chances), default=0))

    def likeliest(self, most: int, work: Work) -> Listed:
        """Keeps the `most` likeliest beginnings after each variable: any other has that many ahead of it for good.

        For the same reason the i-th beginning goes with the j-th value only if i × j is at most `most`.
        """
        rarity, probability, steps = np.zeros(1), np.ones(1), []
        for rarities, chances in zip(self.rarities, self.chances, strict=True):
            order = rarities.argsort()
            worst = rarity[-1] if len(rarity) == most else np.inf
            counts = np.minimum(
                most // np.arange(1, len(order) + 1), rarity.searchsorted(worst - rarities[order] + 1e-9)
            )
            work.spend(40 + 0.06 * counts.sum())
            value = np.repeat(order, counts)
            parent = np.arange(len(value)) - np.repeat(counts.cumsum() - counts, counts)
            sums = rarity[parent] + rarities[value]
            kept = sums.argsort(kind="stable")[:most]
            parent, value = parent[kept], value[kept]
            rarity, probability = sums[kept], probability[parent] * chances[value]
            steps.append((parent.astype(np.int32), value.astype(self.dtype)))
        values, row = np.empty((len(rarity), len(steps)), self.dtype), np.arange(len(rarity))
        for index, (parent, value) in reversed(list(enumerate(steps))):
            values[:, index], row = self.positions[index][value[row]], parent[row]
        rounding = 2e-16 * (len(steps) + 2)
        unlisted = 0.0 if len(rarity) == self.count else max(1 - math.fsum(probability.tolist()), 0.0) + rounding
        return Listed(values, rarity, probability, unlisted + np.append(probability[::-1].cumsum()[::-1], 0.0))


class Lean:
    """Multiplies the chance of each value by exp(strength × score), so that the mean total score reaches a goal.

    It stops short where the draws would lie so far out that their weights are typically below exp(-farthest).
    """

    def __init__(self, outcomes: Outcomes, scores: Sequence[Floats], goal: float, farthest: float) -> None:
        sizes = np.array([len(each) for each in scores], int)
        starts, logs = sizes.cumsum() - sizes, np.log(np.concatenate([[], *outcomes.chances]))
        flat = np.concatenate([[], *scores])

        def leaning(strength: float) -> tuple[Floats, Floats]:
            raised = logs + strength * flat
            raised = np.exp(raised - np.repeat(np.maximum.reduceat(raised, starts), sizes))
            chances = raised / np.repeat(np.add.reduceat(raised, starts), sizes)
            return chances, np.log(np.maximum(chances, 1e-300)) - logs

        def is_too_weak(strength: float) -> bool:
            chances, gains = leaning(strength)
            return bool(chances @ flat < goal and chances @ gains < farthest)

        widest = max((float(np.ptp(each)) for each in scores), default=0.0)
        chances, gains = leaning(_greatest(is_too_weak, 60 / widest) if widest else 0.0)
        self.chances, self.gains = np.split(chances, starts[1:]), np.split(gains, starts[1:])


def _greatest(holds: Callable[[float], bool], high: float) -> float:
    low = 0.0
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


class Drawer:
    """Draws from an even mixture of the true chances and some leans, so no weight is above their number."""

    def __init__(self, outcomes: Outcomes, leans: Sequence[Lean], random: np.random.Generator) -> None:
        self._outcomes, self._random, self._kinds = outcomes, random, len(leans) + 1
        # The steps of kind k run from k to k + 1, so one search serves the draws of all kinds.
        self._steps, self._gains = [], []
        for index, chances in enumerate(outcomes.chances):
            steps = np.minimum(np.cumsum([chances, *(lean.chances[index] for lean in leans)], axis=1), 1.0)
            steps[:, -1] = 1.0
            self._steps.append((steps + np.arange(self._kinds)[:, None]).ravel())
            self._gains.append(np.array([lean.gains[index] for lean in leans]).T.copy())
        self.cost = 0.05 + 0.04 * len(self._steps)  # the work of one draw

    def draw(self, count: int) -> Drawn:
        outcomes = self._outcomes
        kind = np.floor(self._kinds * self._random.random(count))
        values = np.empty((len(self._steps), count), outcomes.dtype)
        rarity, gain = np.zeros(count), np.zeros((count, self._kinds - 1))
        for index, steps in enumerate(self._steps):
            value = steps.searchsorted(kind + self._random.random(count), "right") % len(outcomes.chances[index])
            rarity += outcomes.rarities[index][value]
            gain += self._gains[index].take(value, axis=0)
            values[index] = outcomes.positions[index][value]
        return Drawn(values.T, rarity, self._kinds / (1 + np.exp(np.minimum(gain, 600.0)).sum(axis=1)))
