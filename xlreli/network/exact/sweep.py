"""The forward sweep: a vector of frontier partitions and their probabilities, carried over one step at a time.

The method is frontier-based search (Sekine and Imai, 1995; Hardy, Lucet and Limnios, 2007). The mass that succeeds and
the mass that fails are added up apart, and nothing is subtracted. Recorded, the layers are a decision diagram.
"""

import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlreli.network.exact import limits
from xlreli.network.exact.frontier import SourceFrontier, TerminalsFrontier
from xlreli.network.exact.plan import Plan, Step

Weights = NDArray[np.float64]

DOWN, UP = 0, 1
DROPPED, WORKS, FAILS = -3, -2, -1  # children that are not states: they index three rows put after the states

DROP_FROM_STATES = 50_000  # a sweep that stays smaller drops nothing
KEEP_ALL = -1.0  # as `may_drop`: keep even the states of no weight
_SUM_ROUNDINGS = 64  # of the products and the pairwise sums of one step
STEP_WORK = 1_500  # of a step, however few its states


class Layer(NamedTuple):
    """The states before a step, and what becomes of each."""

    step: Step
    weights: Weights
    children: NDArray[np.int32]  # [DOWN or UP, state]: a state of the next layer, or DROPPED, WORKS or FAILS
    parting: list[NDArray[np.uint8]]  # for each slot that leaves, its last label, laid out as `children`
    failed: float  # the mass that failed in earlier steps


class Sweep(NamedTuple):
    """The terminals are joined with a probability between `works` and `works + dropped`."""

    works: float
    fails: float
    dropped: float
    layers: list[Layer]


def sweep(
    plan: Plan,
    budget: limits.Budget,
    may_drop: float = 0.0,
    *,
    record: bool = False,
    kind: type[SourceFrontier | TerminalsFrontier] = SourceFrontier,
) -> Sweep:
    """Sweep the plan, dropping light states of at most `may_drop` in all.

    Without a target nothing works, and a state fails once the source can reach no further.

    Invariant: between steps, each way in which the decided elements can be up or down is counted once: in the weight
    of the state that it leads to, or in `works`, `fails` or `dropped`. Together these sum to 1.

    In the triangle of `SourceFrontier`, s-a splits the mass in two. With a-t, 0.81 works and the rest is one state
    again, of which s-t saves nine tenths.

    >>> from xlreli.network.exact.plan import planned
    >>> from xlreli.network.exact.reductions import Branch
    >>> from xlreli.network.model import Chance
    >>> s, a, t = range(3)
    >>> plan = planned([Branch(*ends, Chance(0.9, 0.1)) for ends in ((s, a), (a, t), (s, t))], [s, t], {})
    >>> swept = sweep(plan, limits.Budget(), record=True)
    >>> [layer.weights.round(12).tolist() for layer in swept.layers]
    [[1.0], [0.1, 0.9], [0.19]]
    >>> round(swept.works, 12), round(swept.fails, 12)
    (0.981, 0.019)
    """
    frontier = kind(plan)
    packing = frontier.packing
    states, weights = packing.empty(), np.ones(1, np.array([step.chance for step in plan.steps]).dtype)
    works = fails = dropped = 0.0
    layers: list[Layer] = []
    recorded_bytes = 0
    dropping = False
    for index, step in enumerate(plan.steps):
        count = len(weights)
        budget.spend(STEP_WORK + count * (2 * packing.words - 1))
        limits.check_memory(recorded_bytes + count * (80 + 5 * weights.itemsize + 80 * packing.words))

        outcomes, going, joined, parting = frontier.advance(states, step)
        masses = np.multiply.outer((step.chance.q, step.chance.p), weights).ravel()
        if record:
            children = np.full(2 * count, DROPPED, dtype=np.int32)
            layers.append(Layer(step, weights, children.reshape(2, count), parting, fails))
            recorded_bytes += count * (8 + weights.itemsize + 2 * len(parting))

        # An outcome that is settled leaves the sweep with its mass.
        ended = ~going
        ended[joined] = False
        stranded = ended.nonzero()[0]
        if len(stranded):
            fails += masses.take(stranded).sum().item()
        if len(joined):
            works += masses.take(joined).sum().item()

        # Equal outcomes have the same future, so each run of them becomes one state, with the sum of their masses.
        chosen = going.nonzero()[0]
        chosen = chosen.take(packing.sorting(outcomes.take(chosen, axis=1)))
        outcomes = outcomes.take(chosen, axis=1)
        fresh = packing.firsts(outcomes)
        groups = fresh.cumsum()  # for each chosen outcome, its state in the next layer
        groups -= 1
        states = outcomes.compress(fresh, axis=1)
        weights = _added(groups, masses.take(chosen))

        if budget.error:
            budget.error += (_SUM_ROUNDINGS + int(np.bincount(groups).max(initial=0))) * sys.float_info.epsilon / 2

        dropping = dropping or (len(weights) > DROP_FROM_STATES and may_drop != KEEP_ALL)
        if dropping and len(weights):  # what may still be dropped is shared evenly among the steps that are left
            heavy, light_mass = _heavy(np.abs(weights), (may_drop - dropped) / (len(plan.steps) - index))
            dropped += light_mass
            states, weights = states.compress(heavy, axis=1), weights.compress(heavy)
            if record:
                groups = np.where(heavy, heavy.cumsum() - 1, DROPPED).take(groups)
        if record:
            children[stranded], children[joined], children[chosen] = FAILS, WORKS, groups
    return Sweep(works, fails, dropped, layers)


def _added(groups: NDArray[np.intp], masses: Weights) -> Weights:
    sums = np.bincount(groups, masses.real).astype(masses.dtype, copy=False)
    if np.iscomplexobj(masses):
        sums.imag = np.bincount(groups, masses.imag)
    return sums


def _heavy(weights: Weights, may_drop: float) -> tuple[NDArray[np.bool_], float]:
    """Which states to keep, and the mass of the others. The lightest go, a power of two at a time."""
    exponents = weights.view(np.int64) >> 52
    mass_up_to = np.bincount(exponents, weights).cumsum()
    lowest_kept = int(mass_up_to.searchsorted(may_drop, side="right"))
    return exponents >= lowest_kept, float(mass_up_to[lowest_kept - 1]) if lowest_kept else 0.0
