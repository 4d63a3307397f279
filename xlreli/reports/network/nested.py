"""The terms of the nested matrices for every pair, each with its risk, and the blocks of four nodes."""

from itertools import combinations, groupby

from xlreli.common.masks import members
from xlreli.errors import LimitError, sample
from xlreli.i18n import _
from xlreli.network.nested import Expansion, Term, term_value
from xlreli.reports.network import nested_levels
from xlreli.reports.network.frame import MAX_WORKING_ROWS, Frame, Pair, row_with, shown
from xlreli.sheets import styles
from xlreli.sheets.live import CELLS, ONE, ZERO, Live
from xlreli.sheets.sheet import Sheet


def write_nested(frame: Frame) -> dict[Pair, Live]:
    """Nothing, if the working is too long to show."""
    try:
        expansion = Expansion(frame.direct, max_steps=100 * MAX_WORKING_ROWS)
        roots = {pair: expansion.add(*pair) for pair in frame.pairs}
    except LimitError:
        return {}
    terms = expansion.terms
    if sum(bool(term.detours) for term in terms) > MAX_WORKING_ROWS:
        return {}
    nodes = nested_levels.nodes_in_play(frame)
    if as_matrices := len(nodes) <= nested_levels.MAX_NODES:
        nested_levels.write_levels(frame, nodes)
    sheet = frame.sheet(
        _("Nested terms") if as_matrices else _("Nested"),
        _("Nested matrices"),
        _(
            "A term joins two nodes by their direct link W, or by a link to a third node and an inner term T that "
            "starts from the other end. a ∨ b stands for a + b − ab. Routes that share a link count as independent, "
            "so the result is never below the exact one."
        ),
    )
    if not as_matrices:
        sheet.note(_("The levels are shown as matrices for up to {limit} nodes.", limit=nested_levels.MAX_NODES))
    labels = [_link_label(frame, term.start, term.end) for term in terms]
    values = [frame.direct[term.start].get(term.end, ZERO) for term in terms]
    columns = [(label, styles.GENERAL) for label in (_("Term"), _("From"), _("To"), _("Through"), _("Formula"))]
    columns += frame.chance_columns

    def level(position: int) -> int:
        return terms[position].between.bit_count() + 2

    ordered = sorted((position for position, term in enumerate(terms) if term.detours), key=level)
    for size, positions in groupby(enumerate(ordered, 1), key=lambda entry: level(entry[1])):
        sheet.heading(_("Nodes in play: {count}", count=size))
        sheet.table(columns, [])
        for number, position in positions:
            term, labels[position] = terms[position], f"T{number}"
            through = sample(str(frame.node(node)) for node in members(term.between))
            leading = [
                labels[position],
                frame.node(term.start),
                frame.node(term.end),
                through,
                _text(frame, term, labels),
            ]
            values[position] = row_with(sheet, columns, leading, term_value(term, frame.direct, values, CELLS))

    sheet.heading(_("Results"))
    sheet.table(columns, [])
    results = {}
    for (source, target), root in roots.items():
        label, value = ("0", ZERO) if root is None else (labels[root], values[root])
        results[source, target] = row_with(
            sheet, columns, ["R", frame.node(source), frame.node(target), None, label], value
        )
    if not as_matrices:
        nested_levels.write_macro_formula(frame, sheet)
    if len(frame.direct) == 4:
        _write_blocks(frame)
    return results


def _link_label(frame: Frame, start: int, end: int) -> str:
    return f"W[{frame.name(start)}; {frame.name(end)}]"


def _text(frame: Frame, term: Term, labels: list[str]) -> str:
    routes = [_link_label(frame, term.start, term.end)] if term.end in frame.direct[term.start] else []
    routes += [f"{_link_label(frame, term.start, node)}·{labels[inner]}" for node, inner in term.detours]
    return " ∨ ".join(routes)


def _write_blocks(frame: Frame) -> None:
    """With a source and three loads, the method is a product of matrices."""
    source, direct = frame.study.source, frame.direct
    loads = [node for node in range(4) if node != source]
    sheet = frame.sheet(
        _("Nested blocks"),
        _("Nested matrices for a source and three loads"),
        _("The load matrix, joined by ∨ with its complement, is multiplied by the source's vector of links."),
    )

    def link(start: int, end: int) -> Live:
        return direct[start].get(end, ZERO)

    detours = {}
    for start, end in combinations(loads, 2):
        (third,) = set(loads) - {start, end}
        detours[start, end] = detours[end, start] = CELLS.series(link(start, third), link(third, end))
    joined = {pair: CELLS.parallel([link(*pair), detour]) for pair, detour in detours.items()}
    _block(frame, sheet, _("The load matrix"), loads, {pair: link(*pair) for pair in detours}, ONE)
    _block(frame, sheet, _("Its complement: detours of two links"), loads, detours, ZERO)
    _block(frame, sheet, _("The two joined"), loads, joined, ONE)
    sheet.heading(_("The source's vector, and the product"))

    def product(load: int) -> Live:
        routes = [CELLS.series(link(source, other), joined[load, other]) for other in loads if other != load]
        return CELLS.parallel([link(source, load), *routes])

    sheet.table(
        [(_("Load"), styles.GENERAL), (_("Link from the source"), frame.digits), (_("Result"), frame.digits)],
        ([frame.node(load), shown(link(source, load)), shown(product(load))] for load in loads),
    )


def _block(
    frame: Frame, sheet: Sheet, heading: str, loads: list[int], entries: dict[Pair, Live], diagonal: Live
) -> None:
    sheet.heading(heading)
    rows = ([shown(entries.get((a, b), diagonal)) for b in loads] for a in loads)
    sheet.matrix(_("Load"), [frame.node(load) for load in loads], rows, frame.digits)
