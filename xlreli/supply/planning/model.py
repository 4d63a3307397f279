"""Priced options for a scheme, and the plans made of them. A set of options is a bit mask."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xlreli.supply.model import Element

INDICES = ("SAIFI", "SAIDI", "ENS", "COST")


class Site(NamedTuple):
    """A row of the scheme, or one that an option adds, as each set of options leaves it."""

    options: int  # those that touch it
    variants: dict[int, tuple[Element, ...]]  # by those bought; a set that is missing cannot be bought

    def elements(self) -> Iterator[Element]:
        """Of all its variants."""
        return (element for variant in self.variants.values() for element in variant)


@dataclass(frozen=True)
class Choices:
    """Every variant of a site has the same customers, so the indices of all plans share one denominator."""

    sites: tuple[Site, ...]  # the whole scheme
    names: tuple[str, ...]  # of the options
    costs: tuple[float, ...]
    momentary_min: float
    repair_includes_switching: bool


class Plan(NamedTuple):
    cost: float
    options: int
    indices: dict[str, float]  # all of INDICES, for single outages; 0 where the loads lack the figures
    proven: bool  # that no plan within this cost is better; otherwise it was found by search
