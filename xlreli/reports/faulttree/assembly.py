"""The order of the sheets, the answer with the drawn tree, and the ranked cuts."""

from collections.abc import Mapping

from xlreli.errors import LimitError
from xlreli.faulttree.cuts import Cut, minimal_cuts
from xlreli.faulttree.diagram import Diagram, build
from xlreli.faulttree.flat import flattened
from xlreli.faulttree.model import NEGATING, FaultTree
from xlreli.faulttree.probability import top_probability
from xlreli.faulttree.ranking import ranked_importance
from xlreli.i18n import _
from xlreli.reports.faulttree.course import write_course
from xlreli.reports.faulttree.events import Chance, write_events
from xlreli.reports.faulttree.importance import write_importance
from xlreli.reports.faulttree.inputs import write_inputs
from xlreli.reports.faulttree.picture import draw_tree
from xlreli.reports.faulttree.working import MAX_LIVE_NODES, write_diagram
from xlreli.reports.notes import made_by, told, write_reading, write_warnings
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount, product
from xlreli.sheets.book import Book, Report
from xlreli.sheets.sheet import Sheet
from xlreli.tables.readers.faulttree import TreeInput

MAX_CUTS_SHOWN = 500
_MAX_LIVE_ORDER = 50  # a longer product could pass Excel's limit on a formula


def fault_tree_report(given: TreeInput) -> Report:
    tree, top = given.tree, given.plant.top
    diagram = build(tree)
    cuts, order = _cuts(tree, diagram)
    flat = flattened(diagram, MAX_LIVE_NODES) if all(len(cut.events) <= _MAX_LIVE_ORDER for cut in cuts) else None
    title = _("Fault tree: {top}", top=top)
    book = Book("fault_tree", title)
    summary = book.sheet(_("Summary"), title)
    ranking = book.sheet(_("Importance"), _("Which events matter most"))
    listing = book.sheet(_("Cuts"), _("Minimal cuts"))
    if flat is None:
        for sheet in (ranking, listing):
            sheet.note(_("These are fixed numbers: they do not follow the inputs."))
    typed = write_inputs(book, given, flat is not None)
    chances = write_events(book, given, diagram.events, typed)
    working = flat and write_diagram(book, flat, chances)
    write_course(book, given, diagram, flat, typed, chances)

    answer = Amount(top_probability(tree, diagram), working.top if working else "")
    summary.gap()
    answer = answer.at(summary.facts([(_("Probability of the top event"), answer.cell(), styles.SMALL)], styles.ANSWER))
    measures, rates = ranked_importance(tree, diagram), given.plant.frequencies(given.t)
    frequency = write_importance(ranking, measures, chances, answer, working.birnbaum if working else {}, bool(rates))
    if frequency:
        summary.facts([(_("Frequency of the top event, per year"), frequency.cell(), styles.SMALL)], styles.ANSWER)
    if given.t is not None:
        summary.facts([(_("Time t, hours"), Amount(given.t, typed.t if typed else "").cell(), styles.GENERAL)])
    _write_summary(summary, given, flat is not None, _frequency_note(rates, diagram))
    write_reading(summary, given.reading)
    summary.gap()
    summary.note(made_by())
    _write_cuts(listing, tree, cuts, order, chances, answer)

    sentences = [_("The probability of {top} is {value}.", top=top, value=f"{answer.value:.6g}")]
    sentences += _time_note(given)
    if frequency:
        sentences.append(_("Its frequency is {value} per year.", value=f"{frequency.value:.6g}"))
        sentences += filter(None, [_frequency_note(rates, diagram)])
    name, first = next(iter(measures.items()), ("", None))
    if first and first.fussell_vesely and first.fussell_vesely > 0:
        share = f"{first.fussell_vesely:.1%}"
        sentences.append(_("{event} matters most: without it the risk falls by {share}.", event=name, share=share))
    return Report(book.to_bytes(), [*sentences, *told(given.reading)])


def _time_note(given: TreeInput) -> list[str]:
    if given.t is None or not given.plant.follows_time:
        return []
    return [_("The results are for the time t, from a start with every part working, and not for the long run.")]


def _frequency_note(rates: Mapping[str, float] | None, diagram: Diagram) -> str:
    if rates is None:
        return _("The frequency is left out: an event with a rate is under a negation, so its repair can be a cause.")
    if 0 < len(rates) < len(diagram.events):
        return _(
            "The frequency counts only the events with a failure rate as setting the top event off. Those with a "
            "probability or a mission time count as conditions."
        )
    return ""


def _cuts(tree: FaultTree, diagram: Diagram) -> tuple[list[Cut], int | None]:
    """The most probable of all cuts, or else of the small ones, with the order at which the search stopped."""
    for order in (None, 3, 2, 1):
        try:
            cuts = minimal_cuts(tree, diagram, order)
        except LimitError:
            continue
        return sorted(cuts, key=lambda cut: -float(f"{cut.probability:.12e}")), order
    return [], 0


def _write_summary(sheet: Sheet, given: TreeInput, is_live: bool, frequency_note: str) -> None:
    tree = given.plant.as_drawn(given.t)
    used = tree.bottom_up()
    gates, events = sum(bool(tree.inputs(name)) for name in used), sum(name in tree.events for name in used)
    sheet.facts([(_("Gates"), gates, "0"), (_("Basic events"), events, "0")])
    if houses := len(used) - gates - events:
        sheet.facts([(_("House events"), houses, "0")])
    sheet.gap()
    write_warnings(sheet, given.reading)
    for note in _time_note(given):
        sheet.note(note)
    if frequency_note:
        sheet.note(frequency_note)
    if given.plant.groups:
        sheet.note(
            _(
                "An event marked (CCF) is the failure of a whole common-cause group. In the results, a member stands "
                "for its own failure; in the drawing, for both."
            )
        )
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
    if houses:
        sheet.note(_("A house is a house event: 1 is TRUE, and 0 is FALSE."))
    if not drawn.is_whole:
        sheet.note(_("The drawing is cut to fit the page. To see a branch, make a report with its gate as the top."))


def _write_cuts(
    sheet: Sheet, tree: FaultTree, cuts: list[Cut], order: int | None, chances: Mapping[str, Chance], answer: Amount
) -> None:
    sheet.note(
        _(
            "A minimal cut is a least set of events that causes the top event. The most probable come first. Cuts "
            "overlap, so their shares can add up to more than 100 %."
        )
    )
    if any(tree.gates[name].kind in NEGATING for name in tree.bottom_up() if name in tree.gates):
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
        chance = product(chances[name].q for name in cut.events)
        share = chance.at(sheet.spot(3)).over(answer)
        sheet.line([", ".join(cut.events) or _("no event"), len(cut.events), chance.cell(), share], formats)
