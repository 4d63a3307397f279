"""Generating units, and the grid between them and the loads. Power is in MW, and times are in hours."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

DECIMALS = 9  # capacity and load are compared to 1e-9 MW, so that a sum such as 0.1 + 0.2 MW still covers 0.3 MW


class Generator(NamedTuple):
    """`alike` such units. Each gives 0 with `q`, `derated_mw` with `derated_q`, and otherwise `capacity_mw`."""

    name: str
    capacity_mw: float
    q: float
    derated_mw: float = 0.0
    derated_q: float = 0.0
    alike: int = 1
    mttf_h: float | None = None  # None where only q is known, and then no frequency is
    bus: int = 0  # a position in PowerSystem.buses

    @property
    def states(self) -> list[tuple[float, float]]:
        """What one such unit may give, each with its probability, which is above 0."""
        full = round(1 - self.q - self.derated_q, 15) if self.derated_q else 1 - self.q
        listed = (0.0, self.q), (self.derated_mw, self.derated_q), (self.capacity_mw, full)
        return [(mw, chance) for mw, chance in listed if chance > 0]


class Load(NamedTuple):
    """The load of a whole system, hour after hour. A single value stands for a load that lasts all year."""

    mw: Floats
    renewable_mw: Floats | None = None  # wind and solar in the same hours, which are taken off the load
    uncertainty: float = 0.0  # the forecast's standard deviation, as a share of `mw`; below 1/3

    @property
    def net_mw(self) -> Floats:
        return self.mw if self.renewable_mw is None else self.mw - self.renewable_mw


class Branch(NamedTuple):
    name: str
    start: int
    end: int
    q: float
    capacity_mw: float = math.inf
    reactance: float | None = None  # on any one base; a maximum flow needs none


class Demand(NamedTuple):
    name: str
    bus: int
    load_mw: float  # where the curve is 1
    worth: float = 0.0  # a price or a priority: the lowest is shed first


@dataclass(frozen=True)
class PowerSystem:
    buses: tuple[str, ...]
    branches: tuple[Branch, ...]
    generators: tuple[Generator, ...]
    demands: tuple[Demand, ...]


@dataclass(frozen=True)
class GridCase:
    system: PowerSystem
    curve: Floats | None = None  # the share of each demand in each hour; with none, the peak lasts all year
    model: str = "dc"  # or "flow"
    positions: Mapping[int, tuple[float, float]] | None = None  # of the buses on a map, with y upward
