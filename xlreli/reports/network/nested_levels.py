"""The nested matrices of one pair as the book sets them out: at each level, a matrix and the vector it multiplies."""

from collections.abc import Sequence
from itertools import combinations

from xlreli.common.masks import members
from xlreli.errors import LimitError
from xlreli.i18n import _
from xlreli.network.nested import Expansion
from xlreli.reports.network.frame import MAX_FORMULA_CHARACTERS, Frame, Pair, shown
from xlreli.sheets import styles
from xlreli.sheets.live import CELLS, ONE, ZERO, Live
from xlreli.sheets.sheet import Sheet, Styled
from xlreli.symbolic.network import link_symbols, nested_formula
from xlreli.symbolic.printers import printed

MAX_NODES = 7  # 37 matrices; with one node more there are 158

_Nodes = tuple[int, ...]


def nodes_in_play(frame: Frame) -> _Nodes:
    return tuple(sorted((*frame.pair, *members(Expansion(frame.direct).on_routes(*frame.pair)))))


def write_levels(frame: Frame, nodes: _Nodes) -> None:
    sheet = frame.sheet(
        _("Nested"),
        _("Nested matrices"),
        _(
            "At each level, a row of the matrix is multiplied by the vector under it, and the products are joined by "
            "a ∨ b = a + b − ab. The results make a row of the next matrix. Routes that share a link count as "
            "independent, so the last result is never below the exact one."
        ),
    )
    sheet.text(frame.pair_text(frame.pair))
    source, target = frame.pair
    levels, inner = _Levels(frame, sheet), _without(nodes, source)
    others = _without(inner, target)
    for three in [inner] if len(inner) == 3 else combinations(others, 3):
        levels.write_three(three)
    for size in range(4, len(others) + 1):
        for subset in combinations(others, size):
            for start in subset:
                levels.write_product(start, subset, _without(subset, start))
    if len(inner) > 3:
        levels.write_product(target, inner, others)
    levels.write_product(source, nodes, [target], is_last=True)
    write_macro_formula(frame, sheet)


def write_macro_formula(frame: Frame, sheet: Sheet) -> None:
    """Nothing, if it is too long to read."""
    network = frame.study.network
    symbols = link_symbols(network)
    names = (link.name if link.name.isidentifier() else f"[{link.name}]" for link in network.links)
    try:
        expression = nested_formula(network, *frame.pair, symbols)
        text = printed(expression, dict(zip(symbols, names, strict=True)), "macros", ", ")
    except LimitError:
        return
    if len(text) <= MAX_FORMULA_CHARACTERS:
        sheet.heading(_("The whole formula"))
        sheet.note(_("PAR, PP and PA join two, three and four terms by ∨, and FF(d, f, g) is d ∨ f·g."))
        sheet.text(f"R = {text}")


def _without(nodes: _Nodes, node: int) -> _Nodes:
    return tuple(other for other in nodes if other != node)


class _Levels:
    """Writes from the inside out, so that each matrix refers to the cells of the one before."""

    def __init__(self, frame: Frame, sheet: Sheet) -> None:
        self._frame, self._sheet = frame, sheet
        self._found: dict[tuple[Pair, _Nodes], Live] = {}

    def _link(self, start: int, end: int) -> Live:
        return ONE if start == end else self._frame.direct[start].get(end, ZERO)

    def _entry(self, start: int, end: int, nodes: _Nodes) -> Live:
        return self._link(start, end) if start == end or len(nodes) == 2 else self._found[(start, end), nodes]

    def _names(self, nodes: Sequence[int]) -> str:
        return ", ".join(str(self._frame.node(node)) for node in nodes)

    def _row(self, label: object, values: Sequence[Live]) -> list[Live]:
        """Write the probabilities, and give them as their cells. Their risks are not written, and not used."""
        formats = [styles.GENERAL, *[self._frame.digits] * len(values)]
        first = self._sheet.line([Styled(label, look=styles.LABEL), *map(shown, values)], formats)
        return [value.at(first.moved(right=place)) for place, value in enumerate(values, 1)]

    def _header(self, corner: str, labels: Sequence[object]) -> None:
        self._sheet.header([corner, *labels], [styles.GENERAL, *[self._frame.digits] * len(labels)])

    def write_three(self, nodes: _Nodes) -> None:
        """The innermost level: the direct links, and their complement of detours through the third node."""
        node, sheet = self._frame.node, self._sheet
        sheet.heading(_("Among the nodes {nodes}", nodes=self._names(nodes)))
        sheet.note(_("The direct links and the detours through the third node, joined by ∨, make the next matrix."))
        self._header(_("Direct links"), list(map(node, nodes)))
        links = {a: self._row(node(a), [self._link(a, b) for b in nodes]) for a in nodes}
        self._header(_("Detour"), list(map(node, nodes)))
        for i, a in enumerate(nodes):
            detours = [
                ZERO if i == j else CELLS.series(links[a][3 - i - j], links[b][3 - i - j]) for j, b in enumerate(nodes)
            ]
            for b, link, detour in zip(nodes, links[a], self._row(node(a), detours), strict=True):
                self._found[(a, b), nodes] = CELLS.parallel([link, detour])

    def write_product(self, start: int, nodes: _Nodes, ends: Sequence[int], is_last: bool = False) -> None:
        """R(start, end, nodes) for each end: its row of the matrix without `start`, times the links of `start`."""
        frame, sheet, rest = self._frame, self._sheet, _without(nodes, start)
        sheet.heading(_("From node {node} through the nodes {nodes}", node=frame.node(start), nodes=self._names(rest)))
        self._header(_("Matrix"), [*map(frame.node, rest), _("Result")])
        top = sheet.row
        rows = [self._row(frame.node(end), [self._entry(end, other, rest) for other in rest]) for end in ends]
        label = _("× links of {node}", node=frame.node(start))
        vector = self._row(label, [self._link(start, other) for other in rest])
        for number, (end, row) in enumerate(zip(ends, rows, strict=True), top):
            value = CELLS.parallel([CELLS.series(*factors) for factors in zip(vector, row, strict=True)])
            look = styles.ANSWER if is_last else styles.LABEL
            spot = sheet.put(number, len(rest) + 2, shown(value), frame.digits, look)
            self._found[(start, end), nodes] = value.at(spot)
