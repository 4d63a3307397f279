"""Which outages shed the most load, and which ratings are to blame."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from xlreli.adequacy.grid.enumeration import REMEMBERED, Enumeration
from xlreli.adequacy.grid.layout import Layout, unnamed
from xlreli.adequacy.grid.outcomes import Outcomes
from xlreli.adequacy.grid.result import Bottleneck, Outage
from xlreli.adequacy.grid.sampling import Sample
from xlreli.adequacy.grid.work import Work
from xlreli.adequacy.model import Floats, Generator

MOST_OUTAGES = 50
_MOST_NAMES = 4  # of like units or circuits
_MOST_CELLS = 2_000_000
_MOST_OUT = 200  # of like units, counted from the fewest that are at all likely
_DIGITS = 10  # to which two figures are equal, so that rounding does not decide their order


def worst_outages(known: Enumeration, sample: Sample | None, epns: float) -> tuple[Outage, ...]:
    outages = [*_of_branches(known, sample), *_of_units(known)]
    outages.sort(key=lambda outage: (-_rounded(outage.epns), _natural(outage.name)))
    return tuple(outage._replace(share=outage.epns / epns) for outage in outages[:MOST_OUTAGES] if epns)


def bottlenecks(known: Enumeration, sample: Sample | None) -> tuple[Bottleneck, ...]:
    layout = known.layout
    chance, relief = known.limits + (sample.sums.limits / sample.size if sample else 0.0)
    found = [
        Bottleneck(_corridor_name(layout, index), layout.corridors[index], float(chance[index]), float(relief[index]))
        for index in np.flatnonzero(relief).tolist()
    ]
    return tuple(sorted(found, key=lambda each: (-_rounded(each.relief), _natural(each.name))))


def _of_branches(known: Enumeration, sample: Sample | None) -> Iterator[Outage]:
    layout, visited = known.layout, len(known.done)
    probability = known.topologies.probability[:visited]
    epns = probability * known.pool.expected[1, 0] + np.reshape(known.excess_in, (-1, 2))[:, 1]
    if sample:
        epns += sample.sums.excess_in[:visited] / sample.size
    for index in _largest(epns * known.topologies.values[:visited].any(axis=1)):
        topology = known.topologies.values[index]
        relief = known.relief_in.get(index, np.zeros(len(topology)))
        if sample:
            relief = relief + sample.sums.relief_in.get(index, 0.0) / sample.size
        corridors = {layout.corridors[each]: int(topology[each]) for each in np.flatnonzero(topology).tolist()}
        names = [
            name
            for circuits, out in corridors.items()
            for name in _some_of([layout.system.branches[each].name for each in circuits], len(circuits), out)
        ]
        branches = tuple(sorted(each for circuits in corridors for each in circuits))
        yield Outage(
            _listed(names), branches, float(probability[index]), float(epns[index]), 0.0, _worst(layout, relief)
        )


def _of_units(known: Enumeration) -> Iterator[Outage]:
    """Enumeration knows only the capacity of each station, so the likeliest states of the units are looked up in it."""
    layout = known.layout
    intact = np.flatnonzero(~known.topologies.values[: len(known.done)].any(axis=1))
    if not len(intact):
        return
    groups = [(station, unit) for station, fleet in enumerate(layout.fleets) for unit in fleet]
    counts, chances = zip(*(_group_states(unit) for _, unit in groups), strict=True) if groups else ((), ())
    most = min(REMEMBERED, _MOST_CELLS // (len(groups) + 1), 30 * known.done[intact[0]])
    listed = Outcomes(chances).likeliest(most, Work(math.inf))
    capacity = np.zeros((len(listed.rarity), len(layout.stations)))
    for (station, unit), states, values in zip(groups, counts, listed.values.T, strict=True):
        out, derated = states[values].T
        capacity[:, station] += (unit.alike - out - derated) * unit.capacity_mw + derated * unit.derated_mw
    places = np.empty(capacity.shape, known.fleets.values.dtype)
    for index, table in enumerate(layout.stations):
        places[:, index] = ((table.available_mw[1:] + table.available_mw[:-1]) / 2).searchsorted(capacity[:, index])
    examined = known.fleets.values[: min(known.done[intact[0]], REMEMBERED)]
    fleet_of = {row.tobytes(): index for index, row in enumerate(examined)}
    fleets = [fleet_of.get(row.tobytes(), -1) for row in places]
    nothing = 0.0, np.zeros(0)
    total = capacity.sum(axis=1)
    shed = layout.curve.loss(-total, np.full(len(total), layout.load_mw), 0, len(layout.curve.levels))[1]
    shed += [known.intact.get(fleet, nothing)[0] for fleet in fleets]
    probability = known.topologies.probability[intact[0]] * listed.probability
    epns = probability * shed * (np.array(fleets) >= 0)
    names_of: dict[Generator, list[str]] = defaultdict(list)
    for unit in layout.system.generators:
        names_of[unnamed(unit)] += [unit.name] * (unit.alike > 0)
    for index in _largest(epns):
        names = []
        for (_, unit), states, value in zip(groups, counts, listed.values[index], strict=True):
            alike, (out, derated) = names_of[unnamed(unit)], states[value].tolist()
            names += _some_of(alike, unit.alike, out)
            names += [f"{name} → {unit.derated_mw:g} MW" for name in _some_of(alike, unit.alike, derated)]
        bottleneck = _worst(layout, known.intact.get(fleets[index], nothing)[1])
        yield Outage(_listed(names), (), float(probability[index]), float(epns[index]), 0.0, bottleneck)


def _group_states(unit: Generator) -> tuple[np.ndarray, Floats]:
    """How many of the like units are out and how many derated, and the chance of each such pair."""
    from scipy.special import gammaln, xlogy

    def near(q: float) -> np.ndarray:
        first = max(round(unit.alike * q) - _MOST_OUT // 2, 0)
        return np.arange(first, min(first + _MOST_OUT, unit.alike) + 1) if q else np.zeros(1, int)

    out, derated = (each.ravel() for each in np.meshgrid(near(unit.q), near(unit.derated_q)))
    counts = np.column_stack([out, derated, unit.alike - out - derated])[out + derated <= unit.alike]
    chances = [unit.q, unit.derated_q, max(round(1 - unit.q - unit.derated_q, 15), 0.0)]
    return counts[:, :2], np.exp(gammaln(unit.alike + 1) + (xlogy(counts, chances) - gammaln(counts + 1)).sum(axis=1))


def _some_of(names: list[str], count: int, taken: int) -> list[str]:
    """Of `count` like ones, which share these names."""
    if taken == count == len(names):
        return names
    return [_either(names) if taken == 1 else f"{taken} × {_either(names)}"] if taken else []


def _either(names: Iterable[str]) -> str:
    ordered = sorted(set(names), key=_natural)
    return "/".join(ordered if len(ordered) <= _MOST_NAMES else [ordered[0], "…", ordered[-1]])


def _listed(names: list[str]) -> str:
    return ", ".join(sorted(names, key=lambda name: _natural(name.split(" × ")[-1])))


def _corridor_name(layout: Layout, corridor: int) -> str:
    return _either(layout.system.branches[each].name for each in layout.corridors[corridor])


def _worst(layout: Layout, relief: Floats) -> str:
    return _corridor_name(layout, int((relief >= (1 - 1e-6) * relief.max()).argmax())) if relief.any() else ""


def _largest(values: Floats) -> list[int]:
    """Some more than are shown, to leave the order of equals to their names."""
    order = (-values).argsort(kind="stable")[: 2 * MOST_OUTAGES]
    return order[values[order] > 0].tolist()


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _natural(name: str) -> list[tuple[int, str]]:
    """L2 comes before L10."""
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(re.split(r"([0-9]+)", name))]
