"""The sums of a plain radial area for many plans at once: what lets a search try thousands of them.

The area is one fixed tree, in which each edge has the time at which it is opened: at once for protection, never for a
line. At a given moment, the dead zone of a fault hangs from the nearest open edge above it, its top. All that hangs
from the top is lost, less the pieces behind open edges that closed ties join to something live.

    source - Q - A - D - B - E - C - Tie

With a fault at B, the top is A at first, and A, B and C are lost. Once D and E are open, the top is B; C is a piece,
and comes back when the tie has closed. Arrays run over outages, then plans.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from xlreli.common.masks import members
from xlreli.supply.model import CONDUCTORS, DEVICES, PROTECTIVE, Element
from xlreli.supply.momentary import longest_momentary_h
from xlreli.supply.planning.areas import Ends, ends_of, has_outages
from xlreli.supply.planning.model import Choices, Site

_AT_ONCE, _SWITCHING, _NEVER = -1.0, -2.0, np.inf  # in place of a device's time
_LIVE, _DEAD = -1, -2  # in place of a piece
_MOST_TIES, _MOST_NODES, _CELLS_AT_ONCE = 8, 3000, 1_000_000

Slot = tuple[int, list[Element | None]]  # a site, and what each of its variants has in one place


class Unsuited(Exception):
    """The area has something that only the full analysis takes."""


def _is_plain(element: Element) -> bool:
    if element.stuck or element.fuse_saving or element.capacity_mw is not None or element.kind == "sectionalizer":
        return False
    if element.normally_open:
        return not has_outages(element)
    has_faults = element.fails or element.temporary_failure_rate
    return not has_faults or (element.switch_h > 0 and not element.open_circuit_share)


def _time(element: Element | None) -> float:
    if element is None or element.kind in CONDUCTORS:
        return _NEVER
    if element.closes_at_once or (element.kind in PROTECTIVE and not element.normally_open):
        return _AT_ONCE
    return _SWITCHING if element.operate_h is None else element.operate_h


def _rate(element: Element, per_km: float) -> float:
    return per_km * (1 if element.length_km is None else element.length_km)


def _slots(sites: list[Site]) -> list[Slot]:
    slots: dict[tuple[int, Ends, str, bool], list[Element | None]] = {}
    for number, site in enumerate(sites):
        for place, variant in enumerate(site.variants.values()):
            for element in variant:
                role = element.kind if element.start == element.end else ""
                key = number, ends_of(element), role, bool(element.normally_open)
                slot = slots.setdefault(key, [None] * len(site.variants))
                if slot[place] is not None or not _is_plain(element):
                    raise Unsuited
                slot[place] = element
    return [(key[0], slot) for key, slot in slots.items()]


def _sample(slot: Slot) -> Element:
    return next(element for element in slot[1] if element is not None)


class _Column:
    """A figure of each of some slots, in each variant of its site."""

    def __init__(self, slots: Sequence[Slot], figure: Callable[[Element | None], float]) -> None:
        self._sites = np.array([site for site, _variants in slots], dtype=np.intp)
        self._first = np.cumsum([0, *(len(variants) for _site, variants in slots)])[:-1, None]
        self.values = np.array([figure(element) for _site, variants in slots for element in variants], dtype=float)

    def under(self, chosen: np.ndarray) -> np.ndarray:
        return np.asarray(self.values[self._first + chosen[self._sites]])


class _Tree:
    """Vertices are numbered so that each follows its parent. Vertex 0 stands behind the sources."""

    def __init__(self, sources: list[Slot], edges: list[Slot]) -> None:
        around: dict[int, list[tuple[int, Slot]]] = defaultdict(list)
        for slot in edges:
            start, end = ends_of(_sample(slot))
            around[start].append((end, slot))
            around[end].append((start, slot))
        self.vertex: dict[int, int] = {}  # by node
        self.parent, self.slots = [0], [sources[0]]  # with the edge or the source above each vertex
        pending = [(_sample(slot).start, 0, slot) for slot in sources]
        for node, parent, entry in pending:
            if node in self.vertex:  # a closed loop
                raise Unsuited
            self.vertex[node] = len(self.parent)
            self.parent.append(parent)
            self.slots.append(entry)
            pending += [(far, self.vertex[node], slot) for far, slot in around[node] if slot is not entry]
        if len(self.parent) > _MOST_NODES:
            raise Unsuited

    def at(self, node: int) -> int:
        if node not in self.vertex:
            raise Unsuited
        return self.vertex[node]

    def path(self, vertex: int) -> list[int]:
        """From this vertex up to 0."""
        path = [vertex]
        while path[-1]:
            path.append(self.parent[path[-1]])
        return path

    def meeting(self, path: list[int]) -> np.ndarray:
        """For each vertex, where its way up meets this path, as a place in the path."""
        places = {vertex: place for place, vertex in enumerate(path)}
        for vertex, parent in enumerate(self.parent):
            places.setdefault(vertex, places[parent])
        return np.array([places[vertex] for vertex in range(len(self.parent))])


class RadialSums:
    """As AnalysedSums. Plans may change times, rates and kinds, and add ties, but every load keeps its route."""

    def __init__(self, choices: Choices, sites: list[Site]) -> None:
        self._includes_switching = choices.repair_includes_switching
        self._brief_h = longest_momentary_h(choices.momentary_min)
        self._sites = sites
        self._places = [{bought: place for place, bought in enumerate(site.variants)} for site in sites]
        self._sites_of: dict[int, list[int]] = defaultdict(list)
        for number, site in enumerate(sites):
            for option in members(site.options):
                self._sites_of[option].append(number)
        slots = _slots(sites)
        sources = [slot for slot in slots if _sample(slot).kind == "source"]
        ties = [slot for slot in slots if _sample(slot).normally_open]
        edges = [s for s in slots if _sample(s).kind in (*CONDUCTORS, *DEVICES) and not _sample(s).normally_open]
        if not sources or len(ties) > _MOST_TIES:
            raise Unsuited
        self._tree = tree = _Tree(sources, edges)
        self._weights = self._weigh([slot for slot in slots if _sample(slot).kind == "load"])
        self._edge_time = _Column(tree.slots, lambda own: _AT_ONCE if own and own.kind == "source" else _time(own))
        self._recloses = _Column(tree.slots, lambda own: own is not None and own.kind == "recloser")
        self._is_there = _Column(tree.slots, lambda own: own is not None)
        self._tie_time = _Column(ties, _time)
        self._tie_ends = [tree.at(node) for slot in ties for node in ends_of(_sample(slot))]
        self._place_outages([slot for slot in slots if any(each and has_outages(each) for each in slot[1])])
        times = {*self._edge_time.values.tolist(), *self._tie_time.values.tolist()} - {_SWITCHING, _NEVER}
        self._times = sorted(times | {_AT_ONCE})
        stages, ends, vertices = 2 * len(self._times), len(self._tie_ends), len(tree.parent)
        self._cells = vertices + len(self._upper) * (8 + ends + ends**2 // 4)
        self.work = 4 + stages * self._cells / 150
        self.work_of_a_call = 100.0 + stages * (100 + 2 * vertices + 2 * sum(len(way[0]) + 15 for way in self._ways))

    def _weigh(self, loads: list[Slot]) -> np.ndarray:
        """What hangs from each vertex: customers, MW, the cost of an hour, and the cost of an interruption."""

        def weight(load: Element | None) -> tuple[float, ...]:
            if load is None or any(None in self._tree.slots[each][1] for each in path):
                raise Unsuited
            mw, customers = load.load_mw or 0.0, 1.0 if load.customers is None else load.customers
            return customers, mw, mw * (load.price or 0.0), mw * (load.price_mw or 0.0)

        weights = np.zeros((len(self._tree.parent) + 2, 4))  # the last two rows are those of _DEAD and _LIVE
        for slot in loads:
            path = self._tree.path(self._tree.at(_sample(slot).start))[:-1]
            own, *others = set(map(weight, slot[1]))
            if others:
                raise Unsuited
            weights[path] += own
        return weights

    def _place_outages(self, slots: list[Slot]) -> None:
        tree = self._tree
        ends = np.array([sorted(map(tree.at, ends_of(_sample(slot)))) for slot in slots], dtype=np.intp).reshape(-1, 2)
        self._upper, self._lower = ends.T
        self._ways = []  # for each end of a tie: its path, where each outage meets it, and the vertex there
        for end in self._tie_ends:
            path = tree.path(end)
            places = tree.meeting(path)[self._lower]
            self._ways.append((path, places, np.array(path)[places][:, None]))

        def column(figure: Callable[[Element], float]) -> _Column:
            return _Column(slots, lambda own: 0.0 if own is None else figure(own))

        self._figures = {
            "rate": column(lambda own: _rate(own, own.failure_rate)),
            "temporary_rate": column(lambda own: _rate(own, own.temporary_failure_rate)),
            "temporary_h": column(lambda e: e.switch_h if e.temporary_repair_h is None else e.temporary_repair_h),
            "is_protective": column(lambda own: own.kind in PROTECTIVE),
        }
        for name in ("switch_h", "repair_h", "maintenance_rate", "maintenance_h", "overhaul_rate", "overhaul_h"):
            self._figures[name] = column(lambda own: getattr(own, name))  # noqa: B023  it is used at once

    def __call__(self, plans: Sequence[int]) -> np.ndarray:
        chosen = np.zeros((len(self._sites), len(plans)), dtype=np.intp)
        for column, plan in enumerate(plans):
            for option in members(plan):
                for site in self._sites_of[option]:
                    chosen[site, column] = self._places[site].get(plan & self._sites[site].options, -1)
        step = max(1, _CELLS_AT_ONCE // self._cells)
        sums = np.vstack([self._sums(chosen[:, at : at + step].clip(0)) for at in range(0, len(plans), step)])
        sums[(chosen < 0).any(axis=0)] = np.inf
        return sums

    def _sums(self, chosen: np.ndarray) -> np.ndarray:
        own = {name: column.under(chosen) for name, column in self._figures.items()}
        edge_time, tie_time = self._edge_time.under(chosen), self._tie_time.under(chosen)
        is_fed = self._is_there.under(chosen) > 0  # a line that is not built leaves all behind it dead
        if not is_fed.all():
            for vertex, parent in enumerate(self._tree.parent[1:], 1):
                is_fed[vertex] = is_fed[vertex] & (is_fed[parent] if parent else True)
            tie_time[~(is_fed[self._tie_ends[::2]] & is_fed[self._tie_ends[1::2]])] = _NEVER
            for rate in ("rate", "temporary_rate", "maintenance_rate", "overhaul_rate"):
                own[rate] *= is_fed[self._upper]

        def lost(time: float, is_switched: bool) -> tuple[np.ndarray, np.ndarray]:
            def is_operated(times: np.ndarray) -> np.ndarray:
                return np.where(times == _SWITCHING, is_switched, times <= time)

            return self._lost(is_operated(edge_time), is_operated(tie_time), (own["is_protective"] > 0) & is_switched)

        sums = self._lasting_faults(own, lambda *moment: lost(*moment)[0])
        if own["temporary_rate"].any():
            tripped, top = lost(_AT_ONCE, False)
            rate = own["temporary_rate"] * (1 - np.take_along_axis(self._recloses.under(chosen), top, 0))
            sums += self._in_one_stage(rate, own["temporary_h"], tripped)
        if own["maintenance_rate"].any() or own["overhaul_rate"].any():
            isolated = lost(self._times[-1], True)[0]
            for work in ("maintenance", "overhaul"):
                sums += self._in_one_stage(own[f"{work}_rate"], own[f"{work}_h"], isolated)
        return sums

    def _lasting_faults(self, own: dict[str, np.ndarray], lost: Callable[[float, bool], np.ndarray]) -> np.ndarray:
        """Who is back stays back. So the first stage has all who are interrupted, and the first to outlast a momentary
        interruption has all who count in SAIFI and SAIDI.
        """
        switch_h = own["switch_h"]
        end_h = own["repair_h"] + (0 if self._includes_switching else switch_h)
        customers, brief_h, customer_h, power = (np.zeros_like(end_h) for _ in range(4))
        hourly = np.zeros((*end_h.shape, 2))
        for time, later in pairwise([*self._times, np.inf]):
            for is_switched in (False, True):
                start = np.maximum(max(time, 0), switch_h * is_switched)
                stop = np.minimum(later, end_h if is_switched else np.minimum(switch_h, end_h))
                if not (hours := np.maximum(stop - start, 0) * (own["rate"] > 0)).any():
                    continue
                weights, is_sustained = lost(time, is_switched), (hours > 0) & (stop > self._brief_h)
                customers = np.maximum(customers, weights[..., 0] * is_sustained)
                customer_h += weights[..., 0] * hours * is_sustained
                brief_h += hours * ~is_sustained
                hourly += weights[..., 1:3] * hours[..., None]
                power = np.maximum(power, weights[..., 3] * (hours > 0))
        each = customers, customer_h + customers * brief_h, hourly[..., 0], hourly[..., 1] + power
        return np.stack([(own["rate"] * figure).sum(axis=0) for figure in each], axis=1)

    def _in_one_stage(self, rate: np.ndarray, hours: np.ndarray, weights: np.ndarray) -> np.ndarray:
        customers, mw, hourly, power = np.moveaxis(weights, -1, 0)
        customers = customers * (hours > self._brief_h)
        each = customers, customers * hours, mw * hours, hourly * hours + power
        return np.stack([(rate * figure).sum(axis=0) for figure in each], axis=1)

    def _lost(
        self, is_open: np.ndarray, is_closed: np.ndarray, is_cut_out: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The weights without supply, and the top. A failed breaker that `is_cut_out` leaves no dead zone."""
        tops = np.zeros(is_open.shape, dtype=np.int16)
        for vertex, parent in enumerate(self._tree.parent[1:], 1):
            tops[vertex] = tops[parent]
            tops[vertex, is_open[vertex]] = vertex
        lower = self._lower[:, None].astype(np.int16)
        top = np.where(is_cut_out, lower, tops[self._upper])
        lost = self._weights[top]
        if is_closed.any():
            pieces = []
            for path, places, meeting in self._ways:
                first_open = np.full((len(path), is_open.shape[1]), _DEAD, dtype=np.int16)  # below each place
                for place, vertex in enumerate(path[:-1]):
                    first_open[place + 1] = first_open[place]
                    first_open[place + 1, is_open[vertex]] = vertex
                pieces.append(np.where(top > meeting, _LIVE, np.where(is_cut_out, lower, first_open[places])))
            for piece in _restored(np.array(pieces), is_closed):
                lost -= self._weights[piece]
            lost[lost < 1e-13 * self._weights.max(axis=0)] = 0  # what rounding leaves of a whole subtree
        return lost, top


def _restored(pieces: np.ndarray, is_closed: np.ndarray) -> list[np.ndarray]:
    """Each piece that has supply again, once; _DEAD elsewhere. `pieces` has one for each end of each tie."""
    across = np.arange(len(pieces)) ^ 1
    can_take = (pieces > 0) & is_closed.repeat(2, axis=0)[:, None]
    ends = np.flatnonzero((pieces > 0).any(axis=(1, 2)))
    is_live, found = pieces == _LIVE, []
    while (fed := [end for end in ends if (can_take[end] & is_live[across[end]] & ~is_live[end]).any()]) != []:
        for end in fed:
            is_new = can_take[end] & is_live[across[end]] & ~is_live[end]
            found.append(np.where(is_new, pieces[end], _DEAD))
            is_live[ends] |= is_new & (pieces[ends] == pieces[end])
    return found
