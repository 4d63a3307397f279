"""The load curve as distinct levels, with the sums that price a whole range of them in one step."""

import numpy as np

from xlreli.adequacy.grid.result import NO_LOSS_MW
from xlreli.adequacy.model import Floats


class Curve:
    def __init__(self, hourly: Floats) -> None:
        """Hours without load count in the whole, but have no level."""
        self.levels, hours = np.unique(hourly[hourly > 0], return_counts=True)
        self.chances = hours / len(hourly)
        # Item i is for level i and all above it.
        self._chance_from = np.append(hours[::-1].cumsum()[::-1] / len(hourly), 0.0)
        self._load_from = np.append((self.chances * self.levels)[::-1].cumsum()[::-1], 0.0)
        self.chance_of_load, self.mean = float(self._chance_from[0]), float(self._load_from[0])

    def top(self, share: float) -> tuple[float, float]:
        """The lowest level with at most this share of the energy above it, and the share that is."""
        first = max(int((self._load_from > share * self.mean).sum()), 1)
        return float(self.levels[first - 1]), float(self._load_from[first] / self.mean)

    def loss(self, base: Floats, slope: Floats, first: np.ndarray | int, stop: np.ndarray | int) -> Floats:
        """The chance and the mean MW of shedding `base + slope × level`, at the levels `first` to before `stop`."""
        is_flat = np.abs(slope) < 1e-200
        crossing = np.where(
            is_flat, np.where(base > NO_LOSS_MW, -np.inf, np.inf), (NO_LOSS_MW - base) / np.where(is_flat, 1.0, slope)
        )
        cut = np.clip(self.levels.searchsorted(crossing, "right"), first, stop)
        falls = (slope < 0) & ~is_flat
        first, stop = np.where(falls, first, cut), np.where(falls, cut, stop)
        chance = self._chance_from[first] - self._chance_from[stop]
        return np.stack([chance, base * chance + slope * (self._load_from[first] - self._load_from[stop])])
