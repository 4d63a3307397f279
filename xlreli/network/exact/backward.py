"""The backward pass over a sweep without a target: the chance of supply at both ends of every branch.

For each state and each label it carries the chance that the part with that label will yet be joined to the source.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from xlreli.network.exact import limits
from xlreli.network.exact.packing import DEAD, SOURCE
from xlreli.network.exact.reductions import Branch, End, Supply
from xlreli.network.exact.sweep import DOWN, DROPPED, STEP_WORK, UP, Layer, Weights
from xlreli.network.model import CERTAIN, IMPOSSIBLE, Chance

_LABEL_WORK = 0.3  # for one label of one state


def supplies(layers: Sequence[Layer], width: int, budget: limits.Budget) -> Iterator[tuple[Branch, Supply]]:
    """Dropped states count neither as supplied nor as cut off, so p and q are both lower bounds."""
    labels = width + DEAD + 1
    counts = [len(layer.weights) for layer in layers]
    kind = layers[0].weights.dtype
    reals = kind.itemsize // 8  # in one value
    budget.spend(STEP_WORK * len(layers) + _LABEL_WORK * reals * labels * sum(counts))
    limits.check_memory(reals * (20 * sum(counts) + max(counts) * (96 * labels + 200)))

    endings = np.empty((-DROPPED, labels, 2), kind)
    endings[:] = IMPOSSIBLE
    endings[DROPPED] = 0.0
    endings[:, width + SOURCE] = CERTAIN
    values = endings.copy()  # [state, label, p or q]
    cut_off = np.array(IMPOSSIBLE)
    for step, weights, children, parting, failed in reversed(layers):
        for slot in step.leaving:
            values[:, slot] = cut_off
        outcomes = values.take(children, axis=0)  # [DOWN or UP, state, label, p or q]
        for slot, last_labels in zip(step.leaving, parting, strict=True):
            outcomes[:, :, slot] = values.reshape(-1, 2).take(children * labels + last_labels, axis=0)

        if step.branch is not None:
            yield step.branch, _supply(step.branch, outcomes[:, :, step.slots], weights, failed)

        values = np.empty((len(weights) - DROPPED, labels, 2), kind)
        values[DROPPED:] = endings
        outcomes[DOWN] *= step.chance.q
        outcomes[UP] *= step.chance.p
        np.add(outcomes[DOWN], outcomes[UP], out=values[:DROPPED])


def _supply(branch: Branch, at_ends: Weights, weights: Weights, failed: float) -> Supply:
    """`at_ends` is indexed [DOWN or UP, state, start or end, p or q]."""
    # Plain sums along contiguous rows are accurate, and leave the threads of BLAS asleep.
    masses = np.multiply(at_ends.transpose(2, 0, 3, 1), weights, order="C")
    start, end = (End(*(Chance(p, q + failed) for p, q in side)) for side in masses.sum(axis=3).tolist())
    # Over a working branch the two ends fare alike, unless one of them has failed itself.
    start_lead, end_lead = (at_ends[UP, :, :, 0].real - at_ends[UP, :, :, 1].real).T
    p, q = np.where(start_lead < end_lead, masses[1, UP], masses[0, UP]).sum(axis=1).tolist()
    return Supply({branch.start: start, branch.end: end}, Chance(p, q + failed))
