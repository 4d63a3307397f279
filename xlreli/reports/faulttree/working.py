"""The sheet of inputs, and the decision diagram written out as formulas over them."""

from collections import defaultdict
from typing import NamedTuple

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.faulttree.diagram import ALWAYS, NEVER, Diagram
from xlreli.faulttree.laws import Revealed
from xlreli.faulttree.model import FaultTree
from xlreli.faulttree.probability import node_probabilities, reach_probabilities
from xlreli.i18n import _
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount
from xlreli.sheets.book import Book
from xlreli.sheets.sheet import Formula, Styled
from xlreli.sheets.validation import input_rules
from xlreli.tables.readers.faulttree import TreeInput

MAX_LIVE_NODES = 500  # keeps every formula under Excel's 8,192 characters


class Working(NamedTuple):
    top: str  # the formula of the top event's probability
    birnbaum: dict[str, str]  # the formula for each event


def write_inputs(book: Book, given: TreeInput, is_live: bool) -> dict[str, tuple[Amount, Amount]]:
    """Gives each event's probabilities of occurring and of not occurring."""
    tree = given.tree
    repairable = {
        name: (law.failure_rate, law.repair_h)
        for name, law in given.plant.laws.items()
        if isinstance(law, Revealed) and law.repair_h is not None and law.follows_time
    }
    sheet = book.sheet(_("Inputs"), _("Gates and events"))
    if is_live:
        sheet.note(_("The yellow cells are the inputs. After a change to the gates, make the report again."))
    else:
        sheet.note(_("The results are fixed numbers. After a change here, make the report again."))
    if repairable:
        sheet.note(_("Failure rates are per year. Repair times are in hours."))
    sheet.gap()
    labels = ["name", "kind", "inputs", "probability", *(["failure_rate", "repair_h"] if repairable else [])]
    formats = [*[styles.GENERAL] * 3, *[styles.TYPED] * (len(labels) - 3)]
    corner = sheet.spot()
    sheet.header(labels, formats, freeze=True)
    for name, gate in tree.gates.items():
        kind = f"{gate.k} of {len(gate.inputs)}" if gate.kind == "ATLEAST" else gate.kind
        sheet.line([name, kind, "; ".join(gate.inputs), *[None] * (len(labels) - 3)], formats)
    probability, amount = input_rules(sheet)
    chances = {}
    for name, event in tree.events.items():
        q, rate, hours = (sheet.spot(column) for column in (4, 5, 6))
        typed: list[object]
        if name in repairable:
            typed = [None, *(Styled(value, look=styles.INPUT) for value in repairable[name])]
            down = f"{rate.reference}*{hours.reference}"
            texts = [f"({share}/({HOURS_PER_YEAR:g}+{down}))" for share in (down, f"{HOURS_PER_YEAR:g}")]
            amount.add(rate.area(1, 2))
        else:
            typed = [Styled(event.q, look=styles.INPUT), *[None] * (len(labels) - 4)]
            texts = [q.reference, f"(1-{q.reference})"]
            probability.add(q.address())
        sheet.line([name, "EVENT", None, *typed], formats)
        chances[name] = (Amount(event.q, texts[0]), Amount(event.p, texts[1]))
    book.define_input(corner, sheet.spot(len(labels)).moved(down=-1))
    return chances if is_live else {name: (Amount(q), Amount(p)) for name, (q, p) in tree.events.items()}


def write_diagram(book: Book, tree: FaultTree, diagram: Diagram, chances: dict[str, tuple[Amount, Amount]]) -> Working:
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
    events = [tree.events[name] for name in diagram.events]
    values, reach = node_probabilities(diagram, events), reach_probabilities(diagram, events)
    rows = {number: row for row, number in enumerate([*reversed(diagram.nodes), ALWAYS, NEVER], sheet.row)}
    ways_in, parts = defaultdict(list), defaultdict(list)
    for number, (event, high, low) in reversed(diagram.nodes.items()):
        name, row, yes, no = diagram.events[event], rows[number], f"G{rows[high]}", f"G{rows[low]}"
        ways_in[high].append(f"H{row}*E{row}")
        ways_in[low].append(f"H{row}*F{row}")
        parts[name].append(sheet.spot(9).reference)
        cells = [
            *(chance.cell() for chance in chances[name]),
            Formula(f"E{row}*{yes}+F{row}*{no}", values[number]),
            Formula("+".join(ways_in[number]), reach[number]) if ways_in[number] else 1,
            Formula(f"H{row}*({yes}-{no})", reach[number] * (values[high] - values[low])),
        ]
        sheet.line([number, name, high, low, *cells], formats)
    for number in (ALWAYS, NEVER):
        sheet.line([number, *[None] * 5, number, None, None], formats)
    top = sheet.spot(7)._replace(row=rows[diagram.root]).reference
    return Working(top, {name: "+".join(cells) for name, cells in parts.items()})
