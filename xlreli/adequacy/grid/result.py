"""What a study of generation and grid finds. Power is in MW; times `hours`, a chance is hours and a power is MWh."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Model = Literal["dc", "flow"]
Basis = Literal["exact", "proven", "sampled"]

NO_LOSS_MW = 1e-6
CONFIDENCE = 0.99
CELL_WORK = 10_000_000  # a unit is about a microsecond
COMMAND_WORK = 60_000_000


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor)


class BusResult(NamedTuple):
    bus: int  # a position in PowerSystem.buses
    load_mw: float  # where the curve is 1
    lolp: Estimate
    epns: Estimate


class Outage(NamedTuple):
    """Some branches are out and the others in, whatever the units do; or else all are in, and just these units out."""

    name: str  # "L5, L8"; "G1/G2" for either of two like ones, and "2 × G1/G2/G3"; "" where nothing is out
    branches: tuple[int, ...]  # positions in PowerSystem.branches, with all the like ones; none for an outage of units
    probability: float
    epns: float  # its part of the whole
    share: float
    bottleneck: str  # the branch whose rating costs most in this outage; "" where no rating does


class Bottleneck(NamedTuple):
    name: str
    branches: tuple[int, ...]  # like circuits side by side count as one
    probability: float  # that load is shed which a higher rating would save
    relief: float  # the fall of EPNS for each MW more on the rating of each circuit


@dataclass(frozen=True)
class GridAdequacy:
    hours: float
    basis: Basis  # of every `low` and `high` but those of `proven_epns`
    lolp: Estimate
    epns: Estimate
    proven_epns: Estimate
    generation_epns: float  # exact, with a grid that never fails and has no limits
    buses: tuple[BusResult, ...]  # those that have a load, in the order of their first loads
    outages: tuple[Outage, ...]  # the worst, in falling order
    other_epns: float  # of all the outages that are not listed
    bottlenecks: tuple[Bottleneck, ...]  # the greatest relief comes first
    states: int  # enumerated
    unexplored: float  # the probability of all other states
    samples: int  # drawn from those

    @property
    def indices(self) -> dict[str, Estimate]:
        return {
            "LOLP": self.lolp,
            "EPNS": self.epns,
            "LOLE_h": self.lolp.times(self.hours),
            "EENS": self.epns.times(self.hours),
        }
