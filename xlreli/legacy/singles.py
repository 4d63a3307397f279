"""Checking a row of results, or a lone formula.

No place in a matrix says which pair such a formula is for, or even that it means to be a nested one. So it is called
wrong only if its links make no routes between two nodes, and a few other references would make it one pair's formula.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import xor
from typing import NamedTuple

from xlreli.common.masks import members
from xlreli.i18n import _
from xlreli.legacy.differences import differences
from xlreli.legacy.expressions import Expression, Place, Unreadable, number
from xlreli.legacy.following import Reading, substituted
from xlreli.legacy.judging import MAX_LEAVES, Judge
from xlreli.legacy.matrices import Pair, ordered, right_formulas
from xlreli.legacy.networks import Wiring, labelled, shaped
from xlreli.legacy.reading import Reader
from xlreli.legacy.results import Audit, Remark, shown

_MOST_TRIALS = 40  # networks tried, so that a sheet of unrelated formulas stays quick
_LEAST_NODES_TO_VOUCH = 5  # with fewer, one formula names most links only once

_Rights = dict[Pair, Expression]


class _Match(NamedTuple):
    pair: Pair  # it expands from the first
    rights: _Rights
    is_right: bool


class Trial:
    """These formulas against one network."""

    def __init__(self, reader: Reader, result: Audit, wiring: Wiring, places: Sequence[Place]) -> None:
        self.wiring, self.result, self.reader = wiring, result, reader
        self.judge = Judge(reader, result, wiring.nodes, wiring.links, wiring.twins)
        self._ends = {
            leaf.fingerprint: 1 << a | 1 << b for (a, b), link in wiring.links.items() for leaf in link.leaves()
        }
        live = {pair: link for pair, link in wiring.links.items() if link.value(reader.value) != 0}
        # People may leave out the links that are 0.
        versions = [wiring.links, live] if live != wiring.links else [live]
        self._versions = [
            found for links in versions if (found := right_formulas(links, len(wiring.nodes), reader.budget))
        ]
        self.formulas: dict[Place, Expression] = {}
        for place in places:
            with suppress(Unreadable):
                formula = self.judge.formula(place)
                if place not in self.judge.inputs and 2 * len(formula.cells() & self.judge.inputs) > len(
                    formula.cells()
                ):
                    self.formulas[place] = formula
        # A result may be used by another formula, so a helper cell is dropped only once its user is checked.
        stages = self.judge.reading.helpers(list(self.formulas))
        self.matches: dict[Place, _Match] = {}
        self.covered: set[Place] = set()
        for place in sorted(self.formulas, key=lambda place: -self.formulas[place].size):
            match = None if place in self.covered else self._match(self.formulas[place])
            if match and (place not in stages or (match.is_right and wiring.source != "shape")):
                self.matches[place] = match
                self.covered |= {place, *self.judge.reading.helpers([place])}

    @property
    def score(self) -> tuple[int, int]:
        return len(self.matches), sum(match.is_right for match in self.matches.values())

    @property
    def is_convincing(self) -> bool:
        if self.wiring.source != "shape":
            return bool(self.matches)
        pairs = {ordered(*match.pair) for match in self.matches.values()}
        return len(pairs) >= (1 if len(self.wiring.nodes) >= _LEAST_NODES_TO_VOUCH else 2)

    def _match(self, formula: Expression) -> _Match | None:
        candidates = [(pair, rights) for rights in self._versions for pair in rights]
        self.reader.budget.spend(len(candidates) + formula.size)
        for pair, rights in candidates:
            if rights[pair].fingerprint == formula.fingerprint:
                return _Match(pair, rights, True)
        if ends := self._joins(formula):
            without = self._without_zeros(formula).fingerprint
            rights = self._versions[-1] if self._versions else {}
            same = (pair for pair in (ends, ends[::-1]) if pair in rights and rights[pair].fingerprint == without)
            return next((_Match(pair, rights, True) for pair in same), None)
        near = [
            (slips, _Match(pair, rights, False))
            for pair, rights in candidates
            if rights[pair].size == formula.size <= MAX_LEAVES and (slips := self._slips(formula, rights[pair]))
        ]
        best = [match for slips, match in near if slips == min(slips for slips, _each in near)]
        if len({ordered(*match.pair) for match in best}) != 1:
            return None
        return best[0]._replace(is_right=self.judge.agrees(formula, best[0].rights[best[0].pair]))

    def _without_zeros(self, formula: Expression) -> Expression:
        return substituted(formula, lambda leaf: leaf if leaf.value(self.reader.value) else number("0"))

    def _slips(self, formula: Expression, right: Expression) -> int:
        """How many references are wrong; 0 if it is another formula altogether."""
        self.reader.budget.spend(5 * formula.size)
        parts = differences(formula, right, lambda _part: False)
        is_alike = all(part.typed.size == part.right.size == 1 for part in parts)
        return len(parts) if is_alike and 3 * len(parts) <= formula.size else 0

    def _joins(self, formula: Expression) -> Pair | None:
        """The two nodes between which every route of the formula runs, as it does by any method."""

        def ends(part: Expression) -> int | None:
            if not part.parts:
                return self._ends.get(part.fingerprint)
            inner = [ends(each) for each in part.parts if each.fingerprint]
            known = [each for each in inner if each is not None]
            if part.kind == "sum" or not known or len(known) < len(inner):
                return None
            return reduce(xor, known) if part.kind == "product" else known[0] if len(set(known)) == 1 else None

        nodes = list(members(ends(formula) or 0))
        return (nodes[0], nodes[1]) if len(nodes) == 2 else None

    def report(self) -> set[Place]:
        """Adds to the result, and gives the cells that it has dealt with."""
        matches, about = sorted(self.matches.items()), [self._source()]
        for place, match in matches:
            if match.is_right:
                self.judge.mender.keep(place)
                about.append(_("{cell} is right for nodes {nodes}.", cell=place, nodes=self.judge.named(match.pair)))
        for place, (pair, rights, is_right) in matches:
            if pair != ordered(*pair) and self.wiring.source != "shape":
                self.judge.note_turned(place, pair, rights)
            if not is_right:
                self.judge.wrong(place, pair, self.formulas[place], rights[pair])
        others = [place for place in self.formulas if place not in self.covered]
        stages = self.judge.reading.helpers(others)
        strays = [place for place in others if place not in stages]
        self.result.unchecked += [Remark(place, self._stray(self.formulas[place])) for place in strays]
        largest = max((self.formulas[place].size for place in self.matches), default=0)
        self.result.has_gaps |= any(2 * self.formulas[place].size > largest for place in strays)
        if matches:
            self.result.singles += [place for place, _match in matches]
            title = _(
                "Formulas outside a matrix. Nodes: {nodes}; formulas: {count}",
                nodes=len(self.wiring.nodes),
                count=len(matches),
            )
            self.result.networks.append(self.judge.overview(title, about, matches[0][0]))
        return self.covered | set(strays)

    def _stray(self, formula: Expression) -> str:
        if not (self._versions and (pair := self._joins(formula))):
            return _("This formula is not near the nested formula of any one pair of the network.")
        return _(
            "This formula joins nodes {nodes} by another method, or leaves routes out: it gives {value}, and nested "
            "matrices give {right}.",
            nodes=self.judge.named(pair),
            value=shown(self.judge.value(formula)),
            right=shown(self.judge.value(self._versions[0][pair])),
        )

    def _source(self) -> str:
        if self.wiring.source == "given":
            return _("The network is the one that you gave.")
        if self.wiring.source == "labels":
            return _("The network was read from the labels beside the inputs.")
        return _(
            "The network was worked out from the formulas alone, and its nodes are numbered as they come. "
            "Compare its links with your own: a link that is named only once cannot be checked."
        )


def inferred(reader: Reader, result: Audit, readings: Sequence[Reading], places: Sequence[Place]) -> set[Place]:
    """Check the formulas whose network can be worked out. Gives the cells dealt with."""
    done: set[Place] = set()
    tried: set[frozenset[tuple[Pair, int]]] = set()

    def trials(wirings: Iterator[Wiring | None]) -> Iterator[Trial]:
        for wiring in filter(None, wirings):
            key = frozenset((pair, link.fingerprint) for pair, link in wiring.links.items())
            if key not in tried and len(tried) < _MOST_TRIALS:
                tried.add(key)
                trial = Trial(reader, result, wiring, [place for place in places if place not in done])
                if trial.is_convincing:
                    yield trial

    def formulas(among: Sequence[Place]) -> Iterator[Expression]:
        return (
            found for place in among for reading in readings if (found := reading.readable(place)) and found.size > 2
        )

    for place in places:
        if place not in done and len(tried) < _MOST_TRIALS:
            wirings = (wiring for formula in formulas([place]) for wiring in labelled(reader, formula))
            if best := max(trials(wirings), key=lambda trial: trial.score, default=None):
                done |= best.report()
    stages = readings[-1].helpers(places) | readings[0].helpers(places)
    roots = [(place, formula) for place in places if place not in stages for formula in formulas([place])]
    for place, own in sorted(roots, key=lambda root: -root[1].size):
        if place not in done and len(tried) < _MOST_TRIALS and (shape := shaped(own)):
            # A slip may spoil the network that one formula tells of, so those with the same inputs are asked too.
            reader.budget.spend(len(roots) + own.size)
            kin = (formula for other, formula in roots if other not in done and formula.size == own.size)
            shapes = (shaped(formula) for formula in kin if 2 * len(formula.cells() & shape.inputs) > len(shape.inputs))
            if best := max(trials(shapes), key=lambda trial: trial.score, default=None):
                done |= best.report()
    return done
