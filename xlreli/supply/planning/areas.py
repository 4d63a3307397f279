"""Which options bear on which outages: a scheme is cut into areas, whose figures add up.

An outage depends on two things. The first is all that lies in its reach: the nodes that it may leave dead under any
plan. The second is how the nodes beyond, which may lose their route, are fed: lines, ties, capacities and loads, but
not the kind or the time of a closed device. Invariant: every other node has supply whatever is bought, so it can stand
as a source.

    source - Q1 - A - D1 - B - Tie - C - D2 - E - Q2 - source

The faults of A and B are one area, which a recloser at D1 bears on, and one at D2 does not. Remote control of the tie
bears on both areas, and so joins their options into one group.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from xlreli.common.grouping import leaders
from xlreli.supply.model import PROTECTIVE, Element
from xlreli.supply.planning.model import Choices, Site

GRID = -1  # the node behind every source

Ends = tuple[int, int]


class Area(NamedTuple):
    options: int  # those that bear on it
    outages: frozenset[tuple[int, Ends]]  # the elements whose outages count here, by site and ends
    nodes: frozenset[int]  # those that may lose supply
    sites: list[int]  # those that touch the nodes


class _Link(NamedTuple):
    """What a site has between two nodes, over all its variants."""

    site: int
    ends: Ends
    may_conduct: bool  # it is closed in some variant
    is_sure: bool  # it is closed in all
    is_barrier: bool  # whenever it is closed, it trips
    may_stick: bool


def ends_of(element: Element) -> Ends:
    return element.start, element.end


def has_outages(element: Element) -> bool:
    return bool(element.states or element.temporary_failure_rate)


def _joined(element: Element) -> Ends:
    return (GRID, element.start) if element.kind == "source" else ends_of(element)


def _wiring(variant: Iterable[Element]) -> list[object]:
    """What decides whether all loads are served while nothing is out."""
    closed = (each for each in variant if not each.normally_open)
    return [(_joined(each), each.capacity_mw, each.load_mw, each.kind == "load") for each in closed]


def _feeding(variant: tuple[Element, ...]) -> list[object]:
    """What an outage sees of a site outside its reach."""
    ties = [(ends_of(e), e.normally_open, e.operate_h, e.stuck, e.capacity_mw) for e in variant if e.normally_open]
    return [_wiring(variant), ties, [(each.price, each.price_mw) for each in variant if each.kind == "load"]]


def _varies(site: Site, seen: Callable[[tuple[Element, ...]], object]) -> bool:
    return bool(site.options) and any(seen(variant) != seen(site.variants[0]) for variant in site.variants.values())


def _links(number: int, site: Site, barriers: tuple[str, ...]) -> Iterator[_Link]:
    closed = [[each for each in variant if not each.normally_open] for variant in site.variants.values()]
    for ends in dict.fromkeys(map(_joined, site.elements())):
        here = [[each for each in variant if _joined(each) == ends] for variant in closed]
        every = [each for variant in here for each in variant]
        is_barrier = all(each.kind in barriers for each in every)
        yield _Link(number, ends, bool(every), all(here), is_barrier, any(each.stuck for each in every))


class _Map:
    """The scheme with all its variants laid over one another."""

    def __init__(self, choices: Choices, spend: Callable[[float], None]) -> None:
        self._sites, self._spend = choices.sites, spend
        every = [element for site in choices.sites for element in site.elements()]
        # A recloser that saves a fuse acts on the faults behind it.
        saves_fuses = any(each.fuse_saving for each in every)
        barriers = tuple(kind for kind in PROTECTIVE if not (saves_fuses and kind == "fuse"))
        self._at: dict[int, list[tuple[int, _Link]]] = defaultdict(list)  # the other end, and the link
        links = [link for number, site in enumerate(choices.sites) for link in _links(number, site, barriers)]
        for link in links:
            for near, far in {link.ends, link.ends[::-1]}:
                self._at[near].append((far, link))
        spread = (link.ends for link in links if link.may_conduct and not link.is_barrier and GRID not in link.ends)
        self.zone_of = leaders(max(self._at) + 1, spread)
        self._zones: dict[int, list[int]] = defaultdict(list)
        for node, zone in enumerate(self.zone_of):
            self._zones[zone].append(node)
        self._parent = self._sure_tree()
        self._outward = self._bridges()
        self._feeds_otherwise = [_varies(site, _feeding) for site in choices.sites]
        self._has_capacities = any(each.capacity_mw is not None for each in every)
        self._unlimited = {
            far
            for far, link in self._at[GRID]
            if link.is_sure and all(each.capacity_mw is None for each in choices.sites[link.site].elements())
        }

    def _sure_tree(self) -> dict[int, int]:
        """The parent of each node that has a route under every plan."""
        parent = {GRID: GRID}
        for node in (reached := [GRID]):
            for far, link in self._at[node]:
                if link.is_sure and far not in parent:
                    parent[far] = node
                    reached.append(far)
        return parent

    def _bridges(self) -> set[tuple[int, _Link]]:
        """The links, with their near end, beyond which no plan has a source: they never feed a fault (Tarjan)."""
        order, low, found = {GRID: 0}, {GRID: 0}, set()
        path: list[tuple[int, _Link | None, Iterator[tuple[int, _Link]]]] = [(GRID, None, iter(self._at[GRID]))]
        while path:
            node, entry, onward = path[-1]
            for far, link in onward:
                if link.may_conduct and link is not entry:
                    if far not in order:
                        order[far] = low[far] = len(order)
                        path.append((far, link, iter(self._at[far])))
                        break
                    low[node] = min(low[node], order[far])
            else:
                path.pop()
                if entry is not None:
                    above = path[-1][0]
                    low[above] = min(low[above], low[node])
                    if low[node] > order[above]:
                        found.add((above, entry))
        return found

    def _involved(self, nodes: Iterable[int]) -> Iterator[tuple[int, _Link]]:
        """The links that carry the current of a fault at these nodes, or may be opened to isolate it."""
        for node in nodes:
            for far, link in self._at[node]:
                if link.may_conduct and not (link.is_barrier and (node, link) in self._outward):
                    yield far, link

    def _reach(self, zones: frozenset[int]) -> set[int]:
        """One stuck device, at most, lets a fault into the next zone."""
        own = [node for zone in zones for node in self._zones[zone]]
        beyond = {self.zone_of[far] for far, link in self._involved(own) if link.may_stick and far != GRID}
        return {node for zone in zones | beyond for node in self._zones[zone]}

    def _at_risk(self, reach: set[int]) -> set[int]:
        """With capacities, all that shares a way to the sources; otherwise, all whose sure route crosses the reach."""
        found = reach | {GRID}
        for node in (pending := list(reach)):
            for far, _link in self._at[node]:
                is_safe = far in self._unlimited if self._has_capacities else self._parent.get(far, node) != node
                if far not in found and not is_safe:
                    found.add(far)
                    pending.append(far)
        self._spend(len(found))
        return found - {GRID}

    def sites_at(self, nodes: Iterable[int]) -> set[int]:
        return {link.site for node in nodes for _far, link in self._at[node]}

    def bearing(self, zones: frozenset[int]) -> tuple[int, set[int]]:
        """The options that bear on all outages in these zones, and the nodes that may lose supply."""
        reach = self._reach(zones)
        nodes = self._at_risk(reach)
        sites = {site for site in self.sites_at(nodes) if self._feeds_otherwise[site]}
        sites.update(link.site for _far, link in self._involved(reach) if self._acts_otherwise(link.site))
        options = 0
        for site in sites:
            options |= self._sites[site].options
        return options, nodes

    def _acts_otherwise(self, site: int) -> bool:
        """Not so a line that only fails less often."""
        return _varies(self._sites[site], lambda own: [(e.kind, e.operate_h, e.stuck, e.fuse_saving) for e in own])


def areas_of(choices: Choices, spend: Callable[[float], None]) -> list[Area]:
    """Each outage is in one area. So is each change of the wiring, which could leave a load without supply."""
    laid = _Map(choices, spend)
    bearings: dict[frozenset[int], tuple[int, set[int]]] = {}
    merged: dict[tuple[int, int], list[tuple[int, Ends, frozenset[int]]]] = defaultdict(list)
    for number, site in enumerate(choices.sites):
        is_rewired = _varies(site, _wiring)
        for ends in dict.fromkeys(ends_of(each) for each in site.elements() if is_rewired or has_outages(each)):
            zones = frozenset(laid.zone_of[node] for node in ends)
            if zones not in bearings:
                bearings[zones] = laid.bearing(zones)
            shared = bearings[zones][0]
            # Where nothing is shared, the options of each element stand alone.
            merged[shared, 0 if shared else site.options].append((number, ends, zones))
    areas = []
    for (options, _own), outages in merged.items():
        for number, _ends, _zones in outages:
            options |= choices.sites[number].options
        nodes = frozenset().union(*(bearings[zones][1] for zones in {outage[2] for outage in outages}))
        spend(len(nodes))
        areas.append(Area(options, frozenset(outage[:2] for outage in outages), nodes, sorted(laid.sites_at(nodes))))
    return areas
