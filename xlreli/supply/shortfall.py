"""What a lack of capacity adds to a single outage: the shares of loads that have a route, but not enough of one."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from xlreli.common.budget import Budget
from xlreli.errors import LimitError
from xlreli.supply.capacity import lost_shares
from xlreli.supply.effects import MAX_WORK
from xlreli.supply.model import SWITCHING, FailureState, Scheme
from xlreli.supply.stages import Restoration, Stage
from xlreli.supply.topology import MaskKey, key


class Shortfall(NamedTuple):
    load: int
    state: FailureState  # with `shed`
    sustained: FailureState  # the same, less what is momentary
    varying_h: tuple[float, ...]  # for each of the two, the hours that go with the length of the repair or work


class _Spell(NamedTuple):
    stage: Stage
    hours: float
    is_sustained: bool  # it lasts past the limit of a momentary interruption


def _budget() -> Callable[[float], None]:
    refusal = LimitError("the scheme is too large to check against its capacities; split it, or remove capacity_mw")
    return Budget(MAX_WORK, refusal).spend


def normal_shortage(scheme: Scheme) -> list[int]:
    """The loads that lack capacity while nothing is out."""
    ties = {index for index, element in enumerate(scheme.elements) if element.normally_open}
    return sorted(lost_shares(scheme, ties, _budget()))


def shortfalls(restoration: Restoration) -> Iterator[Shortfall]:
    topology, spend = restoration.topology, _budget()
    scheme = topology.scheme
    if all(each.capacity_mw is None for each in scheme.elements) or scheme.elements[scheme.loads[0]].load_mw is None:
        return
    known: dict[tuple[MaskKey, MaskKey], dict[int, float]] = {}

    def shares(stage: Stage) -> dict[int, float]:
        if not (stage.is_rerouted or topology.loops):  # every route is the normal one, and carries no more than then
            return {}
        if (state := (key(stage.dead), key(stage.open_ties))) not in known:
            spend(len(scheme.elements))
            barred = stage.dead | stage.open_ties
            out = {
                index
                for index, home in enumerate(topology.home)
                if any(barred >> vertex & 1 for vertex in (home, *topology.sides.get(index, ())))
            }
            known[state] = lost_shares(scheme, out, spend)
        return known[state]

    unsure = {tie.tie: tie.bit for tie in topology.ties if tie.tie is not None and scheme.elements[tie.tie].stuck}

    def sticking(index: int, letter: str) -> list[int]:
        """Besides those at the outage, the ties further off that relieve a bottleneck."""
        near = restoration.sticking(index, letter)
        far = {tie: bit for tie, bit in unsure.items() if tie != index and tie not in near}
        stages = [spell.stage for spell in _spells(restoration, index, letter, ())] if far else []

        def matter(ties: int) -> bool:
            return any(shares(stage._replace(open_ties=stage.open_ties | ties)) != shares(stage) for stage in stages)

        return near + ([tie for tie, bit in far.items() if matter(bit)] if matter(sum(far.values())) else [])

    for index, element in enumerate(scheme.elements):
        for letter in element.states.replace("R", "O" if element.open_circuit_share else ""):
            added: dict[int, list[float]] = defaultdict(lambda: [0.0] * 6)
            work_h = {"V": element.maintenance_h, "C": element.overhaul_h}.get(letter, element.repair_h)
            for stuck, chance in _chances(scheme, sticking(index, letter)):
                spells = [(spell, shares(spell.stage)) for spell in _spells(restoration, index, letter, stuck)]
                for load in {load for _, shed in spells for load in shed}:
                    spend(10 * len(spells))
                    for place, value in enumerate(_beyond_cut_off(spells, load, topology.home[load], work_h)):
                        added[load][place] += chance * value
            state = FailureState((index,), letter)
            for load, more in sorted(added.items()):
                whole, sustained = (state._replace(shed=tuple(more[at : at + 2])) for at in (0, 2))
                yield Shortfall(load, whole, sustained, tuple(more[4:]))


def _chances(scheme: Scheme, devices: list[int]) -> list[tuple[tuple[int, ...], float]]:
    """Each device that may stick, with the chance that it alone does. What is left goes to the course with none."""
    chances = {device: scheme.elements[device].stuck for device in devices}
    alone: list[tuple[tuple[int, ...], float]] = [
        ((device,), chance * math.prod(1 - each for other, each in chances.items() if other != device))
        for device, chance in chances.items()
    ]
    return [each for each in (((), 1 - sum(chance for _, chance in alone)), *alone) if each[1] > 0]


def _beyond_cut_off(spells: list[tuple[_Spell, dict[int, float]]], load: int, home: int, work_h: float) -> list[float]:
    """What shedding adds to the `_figures` of the time with no route, which is counted already; then `varying_h`."""
    if spells[-1][0].stage.lost >> home & 1:  # it is counted as off for the whole outage
        return []
    # A blank switch_h says nothing of a load that waits on for a device with its own time.
    waits = [not each[0].hours and later[0].stage.lost >> home & 1 for each, later in pairwise(spells)]
    spells = [each for each, is_passed in zip(spells, [*waits, False], strict=True) if not is_passed]
    cut_off = [(spell, float(spell.stage.lost >> home & 1)) for spell, _ in spells]
    whole = [(spell, off or shed.get(load, 0.0)) for (spell, off), (_, shed) in zip(cut_off, spells, strict=True)]
    added = [after - before for after, before in zip(_figures(whole), _figures(cut_off), strict=True)]
    last, share = whole[-1]
    return [*added, share * work_h, share * work_h * last.is_sustained]


def _spells(restoration: Restoration, index: int, letter: str, stuck: tuple[int, ...]) -> list[_Spell]:
    scheme = restoration.topology.scheme
    element, limit_h = scheme.elements[index], scheme.momentary_min / 60
    if letter in "VC":
        hours = element.maintenance_h if letter == "V" else element.overhaul_h
        return [_Spell(restoration.planned(index, stuck), hours, hours > limit_h)]
    end_h = restoration.repair_end_h(index, letter)
    stages = [stage for stage in restoration.stages(index, letter, stuck) if stage.start_h < end_h]
    spells = []
    for stage, later in pairwise(stages):
        is_unknown = later.by == SWITCHING and not later.start_h
        if later.start_h > stage.start_h or is_unknown:
            spells.append(_Spell(stage, later.start_h - stage.start_h, later.start_h > limit_h or is_unknown))
    return [*spells, _Spell(stages[-1], end_h - stages[-1].start_h, end_h > limit_h)]


def _figures(course: list[tuple[_Spell, float]]) -> tuple[float, float, float, float]:
    """The greatest share that is lost and the hours lost; then the same for the customers whose outage is sustained."""
    sustained = max((share for spell, share in course if spell.is_sustained), default=0.0)
    return (
        max(share for _, share in course),
        sum(spell.hours * share for spell, share in course),
        sustained,
        sum(spell.hours * min(share, sustained) for spell, share in course),
    )
