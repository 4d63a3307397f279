"""The overlaps of two outages on tied feeders, summed a feeder at a time, with no search.

Invariant: a feeder with nothing out is live from end to end, unless a single outage has taken the bus. So two outages
are minimal for a load only if they lie on its feeder or on a tied neighbour, and in one of four ways::

    bus --+-- Q1 -- a -- P -- b --+
          |                      tie
          +-- Q2 -- c --+-- d ----+
                        R

======  ======================================================  ===============================
load    what is out                                             example
======  ======================================================  ===============================
P       two of its feeder, which together block every exit      a and b
P       one leaves it a single tie, and one cuts that tie off   a and c
P       one moves it to a neighbour, which then trips           a, and a short circuit at R
P       its feeder has taken on a part that then has a fault    c, and a short circuit at d
======  ======================================================  ===============================

Two short circuits are never minimal: each takes a whole trunk, or nothing that another load depends on.
"""

from collections.abc import Iterator, Mapping
from itertools import compress
from typing import NamedTuple

import numpy as np

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.supply.effects import MAX_WORK
from xlreli.supply.figures import PARTS, Calculator
from xlreli.supply.model import FailureState
from xlreli.supply.momentary import Sorter
from xlreli.supply.tied import Feeder, Outage, tied_feeders
from xlreli.supply.topology import Topology

MIN_PAIRS = 5_000  # with fewer pairs within the feeders, the search lists every state in a few seconds
_MAX_PAIRS = 1_000_000  # of one feeder: about 200 MB
_PAIRS_PER_STEP = 4  # of MAX_WORK
_CELLS_PER_PAIR = 50  # a pair's figures cost as much as spreading them over this many places


class Block(NamedTuple):
    first: list[Outage]
    second: list[Outage]
    fails: np.ndarray  # by first, second and place of a load. An axis of length 1 stands for all.


def feeders_to_sum(topology: Topology) -> list[Feeder]:
    """None if the search should list the overlaps: the scheme is small or of another kind, or a feeder is too long."""
    feeders = tied_feeders(topology)
    if sum(len(feeder.outs) ** 2 for feeder in feeders) < MIN_PAIRS:
        return []
    work = 0.0
    for feeder in feeders:
        near = sum(len(other.outs) + len(other.shorts) for _tie, _end, other in feeder.ties)
        pairs = len(feeder.outs) * (len(feeder.outs) + len(feeder.shorts) * len(feeder.ties) + near)
        cells = len(feeder.outs) ** 2 * len(feeder.loads) + len(feeder.place) ** 2 * len(feeder.ties)
        work += (pairs + cells / _CELLS_PER_PAIR) / _PAIRS_PER_STEP
        if max(pairs, len(feeder.place) ** 2, cells / _CELLS_PER_PAIR) > _MAX_PAIRS or work > MAX_WORK:
            return []
    return feeders


class Overlaps:
    def __init__(self, topology: Topology, feeders: list[Feeder], calculator: Calculator, sorter: Sorter) -> None:
        self._topology, self._feeders = topology, [feeder for feeder in feeders if feeder.loads]
        self._calculator, self._sorter = calculator, sorter
        self._data: dict[Outage, tuple[float, float, int, bool]] = {}

    def sums(self) -> Iterator[tuple[int, list[float]]]:
        """Each load, and for each of PARTS the frequency and hours of all overlaps, then of the sustained ones."""
        for feeder in self._feeders:
            totals = np.zeros((4 * len(PARTS), len(feeder.loads)))
            for first, second, fails in self._blocks(feeder):
                if first and second:
                    pooled = tuple(1 + axis for axis in (0, 1) if fails.shape[axis] == 1)
                    figures = self._figures(first, second).sum(axis=pooled)
                    totals += figures.reshape(len(totals), -1) @ fails.reshape(-1, fails.shape[2]).astype(float)
            for loads, sums in zip(feeder.loads.values(), totals.T.tolist(), strict=True):
                yield from ((load, sums) for load in loads)

    def pairs(self, weights: Mapping[int, float]) -> Iterator[np.ndarray]:
        """A block of pairs at a time: their frequency, hours and sustained frequency, and the weight that they fail."""
        for feeder in self._feeders:
            own = np.array([sum(weights[load] for load in loads) for loads in feeder.loads.values()])
            for first, second, fails in self._blocks(feeder):
                if first and second:
                    figures = self._figures(first, second).reshape(len(PARTS), 4, len(first), len(second)).sum(axis=0)
                    lost = np.broadcast_to(fails, (*fails.shape[:2], len(own))) @ own
                    yield np.stack(np.broadcast_arrays(*figures[:3], lost)).reshape(4, -1)

    def states_of(self, load: int) -> Iterator[FailureState]:
        for feeder in self._feeders:
            for place in (place for place, loads in enumerate(feeder.loads.values()) if load in loads):
                for first, second, fails in self._blocks(feeder):
                    own = np.broadcast_to(fails, (len(first), len(second), len(feeder.loads)))[:, :, place]
                    for row, column in np.argwhere(own).tolist():
                        a, b = sorted((first[row], second[column]))
                        if a.letter in "SR" or b.letter in "SR":
                            yield FailureState((a.element, b.element), a.letter + b.letter, a.stuck + b.stuck)

    def _blocks(self, feeder: Feeder) -> Iterator[Block]:
        """The four ways, in the order of the table above. No pair is in two blocks for one load."""
        topology, places = self._topology, list(feeder.loads)
        is_open, fed_by = feeder.is_open[:, :, places], feeder.fed_by[:, places]
        exits = is_open.sum(axis=0)
        fails = (exits[:, None] > 0) & (exits > 0) & ~np.tri(len(feeder.outs), dtype=bool)[:, :, None]
        for way in is_open:
            fails &= ~(way[:, None] & way)
        yield Block(feeder.outs, feeder.outs, fails)

        is_instant = [False, *(topology.scheme.elements[tie.tie or 0].closes_at_once for tie, _, _ in feeder.ties)]
        for number, (tie, _end, other) in enumerate(feeder.ties, 1):
            back = other.exit_to(feeder)
            onward = np.delete(other.is_open[:, :, other.ties[back - 1][1]], back, axis=0)
            cutting = list(compress(other.outs, np.ravel(~onward.any(axis=0))))
            moved = fed_by == number
            yield Block(feeder.outs, cutting, (moved & (exits == 1))[:, None])

            conducts = topology.home[tie.tie or 0] not in topology.protective
            if not conducts:  # the short circuit stops at the tie, so another one can take over at once
                moved &= is_open[is_instant].sum(axis=0) == is_instant[number]
            cutters = {outage.element for outage in cutting}  # where their repair fails a load, S is not minimal
            yield Block(feeder.outs, [s for s in other.shorts if s.element not in cutters], moved[:, None])
            yield Block(feeder.outs, [s for s in other.shorts if s.element in cutters], (moved & (exits > 1))[:, None])

            if conducts and other.shorts:
                taken = other.fed_by == back
                taken &= taken[:, list(other.loads)].any(axis=1, keepdims=True)  # a tie closes only for a load
                yield Block(other.outs, other.shorts, taken[:, np.array(other.entries)].any(axis=2, keepdims=True))

    def _datum(self, outage: Outage) -> tuple[float, float, int, bool]:
        """The rate, the hours, the position in PARTS, and whether it is sustained."""
        if outage not in self._data:
            element, letter, stuck = outage
            chance = self._calculator.chance_stuck(FailureState((element,), letter, stuck))
            self._data[outage] = (
                self._calculator.rate(element, letter) * chance,
                self._calculator.duration(element, letter),
                {"V": 1, "C": 2}.get(letter, 0),
                not self._sorter.is_short(element, letter),
            )
        return self._data[outage]

    def _figures(self, first: list[Outage], second: list[Outage]) -> np.ndarray:
        """`Calculator.figures` of every pair at once, in the order of `sums`."""
        rate, time, part, lasts = np.array([self._datum(outage) for outage in first]).T[:, :, None]
        rate2, time2, part2, lasts2 = np.array([self._datum(outage) for outage in second]).T[:, None, :]
        # A fault can begin during any outage, and planned work during none.
        frequency = rate * rate2 / HOURS_PER_YEAR * (time * (part2 == 0) + time2 * (part == 0)) * (part * part2 == 0)
        hours = frequency * time * time2 / np.where(time + time2 > 0, time + time2, 1)
        figures = np.array([frequency, hours, frequency * lasts * lasts2, hours * lasts * lasts2])
        return np.concatenate([figures * (part + part2 == place) for place in range(len(PARTS))])
