"""An undirected network whose links, and if given its nodes, work or fail independently."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Chance(NamedTuple):
    """The probability that something works, and that it fails.

    Both are kept, because ``1 - p`` has no correct digit left when the risk is 1e-16. For `network.frequency`, the
    exact engine also takes complex values, whose tiny imaginary parts carry a derivative.
    """

    p: float
    q: float

    @classmethod
    def of(cls, p: float) -> "Chance":
        return cls(p, 1.0 - p)


CERTAIN = Chance(1.0, 0.0)
IMPOSSIBLE = Chance(0.0, 1.0)


def series(first: Chance, second: Chance) -> Chance:
    return Chance(first.p * second.p, _capped(first.q + first.p * second.q))


def parallel(first: Chance, second: Chance) -> Chance:
    return Chance(_capped(first.p + first.q * second.p), first.q * second.q)


def _capped(probability: float) -> float:
    return probability if probability.real <= 1.0 else probability / probability.real


class Link(NamedTuple):
    """One circuit between the nodes at positions `start` and `end`, which differ."""

    name: str
    start: int
    end: int
    p: float
    q: float

    @property
    def chance(self) -> Chance:
        return Chance(self.p, self.q)


@dataclass(frozen=True)
class Network:
    """Nodes are known by their position in `nodes`. Parallel circuits are separate links; p may be 0 or 1."""

    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    node_chances: Mapping[int, Chance] = field(default_factory=dict)  # a node not listed never fails

    def merged_sources(self, sources: Sequence[int]) -> "Network":
        """The same network with every link of a source moved to the first source; links between sources go."""
        if len(sources) == 1:
            return self
        into = dict.fromkeys(sources, sources[0])
        moved = (
            link._replace(start=into.get(link.start, link.start), end=into.get(link.end, link.end))
            for link in self.links
        )
        return Network(self.nodes, tuple(link for link in moved if link.start != link.end), self.node_chances)


class Rated(NamedTuple):
    """A link or node that is repaired on its own, in the steady state."""

    chance: Chance
    failure_rate: float  # per year, while it works


class Rates(NamedTuple):
    links: tuple[Rated, ...]  # in the network's order
    nodes: Mapping[int, Rated]
