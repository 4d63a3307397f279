"""Probabilities of independent elements in parallel, in series and in k-out-of-n groups."""

import math
from collections.abc import Iterable, Sequence

from xlreli.errors import LimitError

MAX_K_OF_N = 20_000


def any_of(probabilities: Iterable[float]) -> float:
    """a ∨ b ∨ …, summed from positive terms so that tiny values keep their digits."""
    total = 0.0
    for probability in probabilities:
        total += probability * (1.0 - total)
    return total


def all_of(probabilities: Iterable[float]) -> float:
    return math.prod(probabilities, start=1.0)


def at_least(count: int, probabilities: Sequence[float]) -> float:
    """The probability that `count` or more elements work."""
    if len(probabilities) > MAX_K_OF_N:
        raise LimitError("K_OF_N takes at most {limit} elements; split the group", limit=MAX_K_OF_N)
    if count == 0:
        return 1.0
    import numpy as np  # late, since Excel waits for this module

    working = np.zeros(count + 1)  # the last place holds "count or more"
    working[0] = 1.0
    for probability in probabilities:
        gained = working[:-1] * probability
        working[:-1] *= 1.0 - probability
        working[1:] += gained
    return min(1.0, float(working[-1]))
