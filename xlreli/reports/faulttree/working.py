"""The decision diagram written out as formulas over the events' probabilities."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from xlreli.faulttree.diagram import ALWAYS, NEVER
from xlreli.faulttree.flat import FlatDiagram, node_probabilities, reach_probabilities
from xlreli.i18n import _
from xlreli.reports.faulttree.events import Chance
from xlreli.sheets import styles
from xlreli.sheets.book import Book
from xlreli.sheets.sheet import Formula

MAX_LIVE_NODES = 500  # keeps every formula under Excel's 8,192 characters


class Working(NamedTuple):
    top: str  # the formula of the top event's probability
    birnbaum: dict[str, str]  # the formula for each event


def write_diagram(book: Book, diagram: FlatDiagram, chances: Mapping[str, Chance]) -> Working:
    sheet = book.sheet(_("Diagram"), _("The decision diagram"))
    sheet.note(
        _(
            "Each node asks whether one event occurs, and leads on to another node. Node 1 means that the top event "
            "occurs, and node 0 that it does not. No way down asks about an event twice, so repeated events are exact."
        )
    )
    sheet.note(_("Q = q × Q(if yes) + (1 − q) × Q(if no). The first row holds the answer."))
    sheet.gap()
    labels = [_("Node"), _("Event"), _("If yes"), _("If no"), "q", "1 − q", "Q", _("Reached"), _("Part of Birnbaum")]
    formats = [*[styles.GENERAL] * 4, *[styles.SMALL] * 4, styles.SIGNED]
    sheet.header(labels, formats, freeze=True)
    events = [(chances[name].q.value, chances[name].p.value) for name in diagram.events]
    values, reach = node_probabilities(diagram, events), reach_probabilities(diagram, events)
    rows = {number: row for row, number in enumerate([*reversed(diagram.nodes), ALWAYS, NEVER], sheet.row)}
    ways_in, parts = defaultdict(list), defaultdict(list)
    for number, (event, high, low) in reversed(diagram.nodes.items()):
        name, row, yes, no = diagram.events[event], rows[number], f"G{rows[high]}", f"G{rows[low]}"
        ways_in[high].append(f"H{row}*E{row}")
        ways_in[low].append(f"H{row}*F{row}")
        parts[name].append(sheet.spot(9).reference)
        cells = [
            chances[name].q.cell(),
            chances[name].p.cell(),
            Formula(f"E{row}*{yes}+F{row}*{no}", values[number]),
            Formula("+".join(ways_in[number]), reach[number]) if ways_in[number] else 1,
            Formula(f"H{row}*({yes}-{no})", reach[number] * (values[high] - values[low])),
        ]
        sheet.line([number, name, high, low, *cells], formats)
    for number in (ALWAYS, NEVER):
        sheet.line([number, *[None] * 5, number, None, None], formats)
    top = sheet.spot(7)._replace(row=rows[diagram.root]).reference
    return Working(top, {name: "+".join(cells) for name, cells in parts.items()})
