"""The loss with a perfect grid, where all capacity is one pool. It is known exactly, and no real grid sheds less.

So only the *excess* over it has to be enumerated or sampled, and in most states there is none. Figures have two rows,
the chance of a loss and its mean MW, and the columns of the layout.
"""

import numpy as np

from xlreli.adequacy.grid.layout import Layout
from xlreli.adequacy.grid.result import NO_LOSS_MW
from xlreli.adequacy.grid.work import Work
from xlreli.adequacy.model import Floats


class Pool:
    """The lowest rank is shed first, and the loads of a rank lose equal shares."""

    def __init__(self, layout: Layout, work: Work) -> None:
        self._curve = curve = layout.curve
        in_rank = np.arange(layout.lot_rank.max() + 1)[:, None] == layout.lot_rank
        self.rank_mw = in_rank @ layout.lot_mw
        self.kept_mw = self.rank_mw[::-1].cumsum()[::-1]  # of each rank and all higher ones
        self.lot_shares = in_rank * layout.lot_mw / self.rank_mw[:, None]
        self._column_shares = self.lot_shares @ layout.in_column
        self._first_rank = (self._column_shares > 0).argmax(axis=0)
        work.spend(len(self.rank_mw) * (50 + 0.2 * len(curve.levels)))
        short = [
            [
                layout.whole.chance_short(load - NO_LOSS_MW) @ curve.chances,
                layout.whole.mean_short(load) @ curve.chances,
            ]
            for load in (kept * curve.levels for kept in self.kept_mw)
        ]
        self.expected = self._figures(*np.array(short).T)

    def loss(self, capacity_mw: Floats) -> Floats:
        """The figures of each total capacity."""
        base, slope = np.broadcast_arrays(-capacity_mw[:, None], self.kept_mw)
        return self._figures(*self._curve.loss(base, slope, 0, len(self._curve.levels)))

    def served(self, capacity_mw: Floats, level: Floats) -> Floats:
        """The MW of each rank, in a row for each state."""
        higher = level[:, None] * (self.kept_mw - self.rank_mw)
        return np.minimum(np.maximum(capacity_mw[:, None] - higher, 0.0), level[:, None] * self.rank_mw)

    def _figures(self, chance: Floats, short_mw: Floats) -> Floats:
        """From the shortage against each `kept_mw`."""
        own = -np.diff(short_mw, append=0.0)
        return np.stack([chance[..., self._first_rank], own @ self._column_shares], axis=-2)
