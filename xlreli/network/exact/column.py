"""One target after another, as a column of formulas asks for them, for about the cost of all nodes at once."""

from collections.abc import Sequence
from contextlib import suppress

from xlreli.common.memory import recall
from xlreli.errors import LimitError
from xlreli.network.exact import limits
from xlreli.network.exact.graph import rooted_graph
from xlreli.network.exact.solve import between, tidy, to_all
from xlreli.network.model import Chance, Network

_FIRST_SHARE = 0.01  # of the most work: about a tenth of a second
_GROWTH = 4
_BYTES_PER_ELEMENT = 400


class _Column:
    """All nodes are tried first, with little work. If that is not enough, targets are solved one by one.

    Invariant: a later try at all nodes may spend only twice what single targets have cost so far. So a lone cell waits
    little longer than it must, and a long column soon has its whole solution.
    """

    def __init__(self, network: Network, sources: Sequence[int], error_share: float) -> None:
        self._network, self._sources, self._error_share = network, sources, error_share
        self._found: dict[int, Chance] = {}
        self._spent = 0.0  # on single targets, as a share of the most work
        self._tried = 0.0

    def at(self, target: int) -> Chance:
        share = min(1.0, max(_FIRST_SHARE, 2 * self._spent))
        if target not in self._found and share > self._tried and share >= min(1.0, _GROWTH * self._tried):
            self._tried = share
            with suppress(LimitError):
                whole = to_all(rooted_graph(self._network, self._sources), limits.Budget(share, self._error_share))
                self._found = dict(enumerate(whole)) | self._found
        if target not in self._found:
            budget = limits.Budget(1.0, self._error_share)
            self._found[target] = tidy(between(self._network, self._sources, target, budget))
            self._spent += 1 - budget.work / limits.MOST_WORK
        return self._found[target]


def reliability_in_column(network: Network, sources: Sequence[int], target: int, error_share: float = 1.0) -> Chance:
    """As `reliability`, to this share of its stated error."""
    key = _Column, len(network.nodes), network.links, tuple(network.node_chances.items()), tuple(sources), error_share
    size = _BYTES_PER_ELEMENT * (len(network.nodes) + len(network.links))
    return recall(key, lambda: _Column(network, sources, error_share), lambda _: size).at(target)
