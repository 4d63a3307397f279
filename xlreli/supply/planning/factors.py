"""The sums of a plan, as those of factors that each depend on a few options and remember what they have worked out."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from xlreli.common.grouping import leaders
from xlreli.common.masks import members
from xlreli.supply.planning.area_sums import IMPOSSIBLE, AnalysedSums, cut_out
from xlreli.supply.planning.areas import areas_of
from xlreli.supply.planning.model import INDICES, Choices, Site
from xlreli.supply.planning.radial_sums import RadialSums, Unsuited

Spend = Callable[[float], None]


class _Allowed:
    """Nothing for the sets of options that a site has a variant for, and infinity for the others."""

    work, work_of_a_call = 1.0, 0.0

    def __init__(self, site: Site) -> None:
        self._site = site

    def __call__(self, plans: Sequence[int]) -> np.ndarray:
        return np.array([(0.0,) * len(INDICES) if plan in self._site.variants else IMPOSSIBLE for plan in plans])


class Factor:
    def __init__(self, options: int, sums: AnalysedSums | RadialSums | _Allowed) -> None:
        self.options, self._sums = options, sums
        self._known: dict[int, list[float]] = {}

    def work(self, plans: float) -> float:
        """For that many new plans."""
        return plans and self._sums.work_of_a_call + plans * self._sums.work

    def new_among(self, plans: Sequence[int]) -> list[int]:
        return [own for own in {plan & self.options for plan in plans} if own not in self._known]

    def __call__(self, plans: Sequence[int], spend: Spend) -> np.ndarray:
        new = self.new_among(plans)
        spend(self.work(len(new)) + len(plans))
        if new:
            self._known.update(zip(new, self._sums(new).tolist(), strict=True))
        return np.array([self._known[plan & self.options] for plan in plans])


def sums_of(factors: Sequence[Factor], plans: Sequence[int], spend: Spend) -> np.ndarray:
    return sum((factor(plans, spend) for factor in factors), np.zeros((len(plans), len(INDICES))))


def options_of(factors: Sequence[Factor]) -> int:
    found = 0
    for factor in factors:
        found |= factor.options
    return found


def factors_of(choices: Choices, spend: Spend) -> list[Factor]:
    found = []
    for area in areas_of(choices, spend):
        spend(40 * len(area.sites))
        sites = cut_out(choices, area)
        try:
            found.append(Factor(area.options, RadialSums(choices, sites)))
        except Unsuited:
            found.append(Factor(area.options, AnalysedSums(choices, sites)))
    limited = (site for site in choices.sites if len(site.variants) < 2 ** site.options.bit_count())
    return found + [Factor(site.options, _Allowed(site)) for site in limited]


def independent_groups(factors: Sequence[Factor], count: int) -> list[list[Factor]]:
    """No two groups share one of the `count` options."""
    own = [list(members(factor.options)) for factor in factors]
    leader = leaders(count, ((options[0], other) for options in own for other in options))
    groups = defaultdict(list)
    for factor, options in zip(factors, own, strict=True):
        groups[leader[options[0]] if options else -1].append(factor)
    return list(groups.values())


def clusters(factors: Sequence[Factor]) -> list[list[Factor]]:
    """Each factor goes with a wider one that has all its options, if there is one. That stands first."""
    found: list[list[Factor]] = []
    for factor in sorted(factors, key=lambda factor: -factor.options.bit_count()):
        wider = next((cluster for cluster in found if not factor.options & ~cluster[0].options), None)
        if wider is None:
            found.append([factor])
        else:
            wider.append(factor)
    return found
