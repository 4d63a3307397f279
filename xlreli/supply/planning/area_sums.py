"""What the outages of one area add to the indices under a plan, by analysing that area alone."""

import math
from collections.abc import Sequence

import numpy as np

from xlreli.supply.analysis import Analysis
from xlreli.supply.model import Element, Scheme
from xlreli.supply.planning.areas import Area, ends_of, has_outages
from xlreli.supply.planning.model import INDICES, Choices, Site
from xlreli.supply.shortfall import normal_shortage
from xlreli.supply.topology import Topology

IMPOSSIBLE = (math.inf,) * len(INDICES)


def cut_out(choices: Choices, area: Area) -> list[Site]:
    """The area as a scheme of its own, with its nodes numbered anew. Its other elements never fail."""
    nodes: dict[int, int] = {}

    def kept(site: int, element: Element) -> Element:
        if has_outages(element) and (site, ends_of(element)) not in area.outages:
            element = element._replace(failure_rate=0, temporary_failure_rate=0, maintenance_rate=0, overhaul_rate=0)
        start, end = (nodes.setdefault(node, len(nodes)) for node in ends_of(element))
        return element._replace(start=start, end=end)

    sites = []
    for number in area.sites:
        options, variants = choices.sites[number]
        seen = options if not options & ~area.options else 0  # otherwise its variants are all alike, seen from here
        own = {
            bought: tuple(kept(number, each) for each in variant if not area.nodes.isdisjoint(ends_of(each)))
            for bought, variant in variants.items()
            if seen or not bought
        }
        sites.append(Site(seen, own))
    sources = (Element("", "source", own, own) for node, own in nodes.items() if node not in area.nodes)
    return [*sites, Site(0, {0: tuple(sources)})]


class AnalysedSums:
    """Customer interruptions, customer hours, MWh and their cost, a year; all infinite for a plan that cannot work."""

    def __init__(self, choices: Choices, sites: list[Site]) -> None:
        self._choices, self._sites = choices, sites
        every = [element for site in sites for element in site.elements()]
        self._nodes = ("",) * (1 + max(max(ends_of(each)) for each in every))
        self._has_capacities = any(each.capacity_mw is not None for each in every)
        size = sum(max(map(len, site.variants.values())) for site in sites)
        failing = sum(any(map(has_outages, site.elements())) for site in sites)
        times = len({each.operate_h for each in every})
        per_outage = 40 + 25 * times + 60 * any(each.stuck for each in every) + 4 * size * self._has_capacities
        self.work = 150.0 + 10 * size + failing * per_outage  # for one plan
        self.work_of_a_call = 0.0

    def __call__(self, plans: Sequence[int]) -> np.ndarray:
        return np.array([self._sums(plan) for plan in plans]).reshape(-1, len(INDICES))

    def _sums(self, plan: int) -> Sequence[float]:
        variants = [site.variants.get(plan & site.options) for site in self._sites]
        if None in variants:
            return IMPOSSIBLE
        elements = tuple(element for variant in variants for element in variant or ())
        scheme = Scheme(self._nodes, elements, self._choices.momentary_min)
        if not scheme.loads:
            return [0.0] * len(INDICES)
        topology = Topology(scheme)
        if topology.loads & ~topology.supply(0, sum(tie.bit for tie in topology.ties))[0]:
            return IMPOSSIBLE
        if self._has_capacities and normal_shortage(scheme):
            return IMPOSSIBLE
        analysis = Analysis(topology, 1, self._choices.repair_includes_switching)
        sums = [0.0] * len(INDICES)
        for load, result in analysis.loads.items():
            customers = analysis.customers(load)
            for frequency, hours in result.sustained:
                sums[0] += customers * frequency
                sums[1] += customers * hours
            sums[2] += result.ens_mwh or 0.0
            sums[3] += result.cost or 0.0
        return sums
