"""The joint outcomes of independent variables: listed likeliest first, or drawn from those that are not listed.

The *rarity* of an outcome is about the logarithm of how much less likely it is than the likeliest. A small fixed jitter
makes all rarities differ, and they are always added in the same order. So one number tells exactly whether an outcome,
listed or drawn, is among the first n.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlreli.adequacy.grid.work import Work
from xlreli.adequacy.model import Floats

_JITTER = 1e-3
_LEANS = np.array([0, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9, 1, 1.25, 1.6, 2.5, 4])
_FEWEST_TRIES, _MOST_TRIES = 2_048, 32_768  # at once


class Listed(NamedTuple):
    values: np.ndarray  # a row for each outcome, and in it the position of each variable's value
    rarity: Floats  # ascending
    probability: Floats
    left: Floats  # item n is the probability of all outcomes but the first n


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


class Tail:
    """Draws outcomes by their true chances, given that they are not among the first n of the list.

    Rejection alone would take a million tries for a tail of a millionth. So each chance is multiplied by
    exp(lean × rarity), which brings the tries near the tail's start, and a try inside the tail is accepted with
    exp(-lean × how far inside), which undoes that exactly. With the chances 0.99, 0.009 and 0.001, n = 1 and a lean of
    1, each outcome is tried about as often; the second is always accepted, and the third one time in nine.
    """

    def __init__(self, outcomes: Outcomes, listed: Listed, random: np.random.Generator, work: Work) -> None:
        self._outcomes, self._listed, self._random, self._work = outcomes, listed, random, work
        work.spend(sum(60 + 0.3 * len(each) for each in outcomes.chances))
        self._steps, self._log_sums = [], np.zeros(len(_LEANS))
        for chances, rarities in zip(outcomes.chances, outcomes.rarities, strict=True):
            logs = np.log(chances) + np.outer(_LEANS, rarities)
            top = logs.max(axis=1)
            sums = np.exp(logs - top[:, None]).cumsum(axis=1)
            self._steps.append(sums[:, :-1] / sums[:, -1:])
            self._log_sums += top + np.log(sums[:, -1])
        self._spare: dict[int, tuple[np.ndarray, Floats]] = {}

    def draw(self, count: int, first: int) -> np.ndarray:
        """A row for each draw, as in `Listed.values`. None is among the `first` of the list."""
        listed = self._listed
        last = listed.rarity[first - 1] if first else -1.0
        start = listed.rarity[min(first, len(listed.rarity) - 1)]
        logs = self._log_sums - _LEANS * start
        lean = int(logs.argmin())
        accepted = max(listed.left[first] / math.exp(max(logs[lean], -700)), 1e-6)
        found = []
        while count > 0:
            values, rarity = self._tries(lean, min(int(1.1 * (count + 2) / accepted) + 1, _MOST_TRIES))
            chance = np.exp(-_LEANS[lean] * np.maximum(rarity - start, 0.0)) * (rarity > last)
            found.append(values[self._random.random(len(chance)) < chance][:count])
            count -= len(found[-1])
        return np.concatenate(found)

    def _tries(self, lean: int, count: int) -> tuple[np.ndarray, Floats]:
        """Made in blocks, since most callers want only a few."""
        outcomes = self._outcomes
        self._work.spend(50 + (0.05 + 0.03 * len(self._steps)) * count)
        if lean not in self._spare or len(self._spare[lean][1]) < count:
            block = max(count, _FEWEST_TRIES)
            values, rarity = np.empty((len(self._steps), block), outcomes.dtype), np.zeros(block)
            for index, steps in enumerate(self._steps):
                value = steps[lean].searchsorted(self._random.random(block), "right")
                rarity += outcomes.rarities[index][value]
                values[index] = outcomes.positions[index][value]
            self._spare[lean] = values.T, rarity
        values, rarity = self._spare[lean]
        self._spare[lean] = values[count:], rarity[count:]
        return values[:count], rarity[:count]
