"""The sheets of results: the answer with the drawn tree, the importance of events, and the ranked cuts."""

from xlreli.errors import LimitError
from xlreli.faulttree.cuts import Cut, minimal_cuts
from xlreli.faulttree.diagram import Diagram, build
from xlreli.faulttree.model import FaultTree
from xlreli.faulttree.probability import Importance, importance, top_probability
from xlreli.i18n import _
from xlreli.reports.faulttree.picture import draw_tree
from xlreli.reports.faulttree.working import MAX_LIVE_NODES, write_diagram, write_inputs
from xlreli.reports.notes import told, write_reading, write_warnings
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount, product
from xlreli.sheets.book import Book, Report
from xlreli.sheets.charts import bar_chart
from xlreli.sheets.sheet import Formula, Sheet
from xlreli.tables.readers.faulttree import TreeInput
from xlreli.tables.reading import Reading

MAX_CUTS_SHOWN = 500
_MAX_BARS = 15
_MAX_LIVE_ORDER = 50  # a longer product could pass Excel's limit on a formula
_SIGNED_SMALL = "0.000E+00;-0.000E+00;0"
_SIGNED_SHARE = "0.00%"


def fault_tree_report(given: TreeInput) -> Report:
    tree = given.tree
    diagram = build(tree)
    cuts, order = _cuts(tree, diagram)
    is_live = len(diagram.nodes) <= MAX_LIVE_NODES and all(len(cut.events) <= _MAX_LIVE_ORDER for cut in cuts)
    title = _("Fault tree: {top}", top=tree.top)
    book = Book("fault_tree", title)
    summary = book.sheet(_("Summary"), title)
    ranking = book.sheet(_("Importance"), _("Which events matter most"))
    listing = book.sheet(_("Cuts"), _("Minimal cuts"))
    chances = write_inputs(book, given, is_live)
    working = write_diagram(book, tree, diagram, chances) if is_live else None

    answer = Amount(top_probability(tree, diagram), working.top if working else "")
    summary.gap()
    spot = summary.facts([(_("Probability of the top event"), answer.cell(), styles.SMALL)], styles.ANSWER)
    answer = answer.at(spot)
    _write_summary(summary, tree, is_live, given.reading)
    write_reading(summary, given.reading)
    measures = dict(sorted(importance(tree, diagram).items(), key=lambda item: -abs(item[1].fussell_vesely or 0)))
    occurs = {name: chance[0] for name, chance in chances.items()}
    _write_importance(ranking, measures, occurs, answer, working.birnbaum if working else {})
    _write_cuts(listing, tree, cuts, order, occurs, answer)
    if not is_live:
        for sheet in (ranking, listing):
            sheet.gap()
            sheet.note(_("These are fixed numbers: they do not follow the inputs."))

    sentences = [_("The probability of {top} is {value}.", top=tree.top, value=f"{answer.value:.6g}")]
    name, first = next(iter(measures.items()))
    if first.fussell_vesely and first.fussell_vesely > 0:
        share = f"{first.fussell_vesely:.1%}"
        sentences.append(_("{event} matters most: without it the risk falls by {share}.", event=name, share=share))
    return Report(book.to_bytes(), [*sentences, *told(given.reading)])


def _cuts(tree: FaultTree, diagram: Diagram) -> tuple[list[Cut], int | None]:
    """The most probable of all cuts, or else of the small ones, with the order at which the search stopped."""
    for order in (None, 3, 2, 1):
        try:
            cuts = minimal_cuts(tree, diagram, order)
        except LimitError:
            continue
        return sorted(cuts, key=lambda cut: -float(f"{cut.probability:.12e}")), order
    return [], 0


def _write_summary(sheet: Sheet, tree: FaultTree, is_live: bool, reading: Reading) -> None:
    used = tree.bottom_up()
    events = sum(name in tree.events for name in used)
    sheet.facts([(_("Gates"), len(used) - events, "0"), (_("Basic events"), events, "0")])
    sheet.gap()
    write_warnings(sheet, reading)
    sheet.note(_("The result is exact for independent events, even where an event feeds several gates."))
    if is_live:
        sheet.note(_("The results follow the yellow cells of the inputs. The drawing and the order of rows stay."))
    else:
        sheet.text(_("The tree is too large for live formulas, so all results are fixed numbers."), styles.WARNING)
    if unused := len(tree.gates) + len(tree.events) - len(used):
        sheet.note(_("Rows of the table that are not under this top event: {count}.", count=unused))
    sheet.heading(_("The tree"))
    drawn = draw_tree(tree)
    if drawn is None:
        sheet.note(_("The drawing is left out, since the top gate has too many inputs for a page."))
        return
    sheet.picture(drawn.picture)
    sheet.note(
        _(
            "A circle is a basic event, with its probability. Amber marks what feeds several gates. A filled triangle "
            "stands for a gate whose inputs are not drawn at that place."
        )
    )
    if not drawn.is_whole:
        sheet.note(_("The drawing is cut to fit the page. To see a branch, make a report with its gate as the top."))


def _write_importance(
    sheet: Sheet, measures: dict[str, Importance], occurs: dict[str, Amount], answer: Amount, formulas: dict[str, str]
) -> None:
    sheet.note(_("Birnbaum: the top event's probability Q if the event occurs, less Q if it does not."))
    sheet.note(
        _(
            "Fussell–Vesely, in its risk-decrease form: (Q − Q without the event) / Q, the share of the risk that goes "
            "if the event never occurs. Under a NOT gate both measures can be negative."
        )
    )
    sheet.gap()
    formats = [styles.GENERAL, styles.SMALL, _SIGNED_SMALL, _SIGNED_SHARE]
    sheet.header([_("Event"), _("Probability"), _("Birnbaum"), _("Fussell–Vesely")], formats)
    first = sheet.spot()
    for name, (birnbaum, fussell_vesely, *_ratios) in measures.items():
        value: float | str = "" if fussell_vesely is None else fussell_vesely
        share: Formula | float | str = value
        if answer.text:
            text = f'IF({answer.text}=0,"",B{sheet.row}*C{sheet.row}/{answer.text})'
            share = Formula(text, value)
        sheet.line([name, occurs[name].cell(), Amount(birnbaum, formulas.get(name, "")).cell(), share], formats)
    sheet.heading(_("Fussell–Vesely importance of the leading events"))
    bar_chart(sheet, first, first.moved(right=3), min(len(measures), _MAX_BARS), "0%")


def _write_cuts(
    sheet: Sheet, tree: FaultTree, cuts: list[Cut], order: int | None, occurs: dict[str, Amount], answer: Amount
) -> None:
    sheet.note(
        _(
            "A minimal cut is a least set of events that causes the top event. The most probable come first. Cuts "
            "overlap, so their shares can add up to more than 100 %."
        )
    )
    if any(tree.gates[name].kind == "NOT" for name in tree.bottom_up() if name in tree.gates):
        sheet.note(_("With NOT gates, events that must not occur are left out of a cut and of its probability."))
    if order is not None:
        sheet.text(
            _("There are too many cuts, so those above order {order} are left out.", order=order), styles.WARNING
        )
    if len(cuts) > MAX_CUTS_SHOWN:
        sheet.note(_("Cuts found: {count}. The first {shown} are shown.", count=len(cuts), shown=MAX_CUTS_SHOWN))
    sheet.gap()
    formats = [styles.GENERAL, "0", styles.SMALL, styles.SHARE]
    sheet.header([_("Events"), _("Order"), _("Probability"), _("Share of the risk")], formats, freeze=True)
    for cut in cuts[:MAX_CUTS_SHOWN]:
        chance = product(occurs[name] for name in cut.events)
        share = chance.at(sheet.spot(3)).over(answer)
        sheet.line([", ".join(cut.events) or _("no event"), len(cut.events), chance.cell(), share], formats)
