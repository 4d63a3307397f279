"""Generating units, and the grid between them and the loads. Power is in MW, and times are in hours."""

import math
from dataclasses import dataclass
from typing import NamedTuple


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
