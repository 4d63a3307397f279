"""The probability of the top event in time: its table and curve, and the diagram worked out for each time."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from xlreli.faulttree.diagram import Diagram
from xlreli.faulttree.flat import ALWAYS, NEVER, FlatDiagram, node_probabilities
from xlreli.faulttree.laws import Hidden, Part, Revealed, Whole
from xlreli.faulttree.plant import Plant
from xlreli.faulttree.probability import top_probabilities
from xlreli.i18n import _
from xlreli.reports.faulttree.events import Chance, formulas
from xlreli.reports.faulttree.inputs import Typed
from xlreli.reports.notes import fixed_values
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount
from xlreli.sheets.book import Book
from xlreli.sheets.charts import line_chart
from xlreli.sheets.sheet import Formula, Spot, Styled
from xlreli.sheets.validation import input_rules
from xlreli.tables.readers.faulttree import TreeInput

_STEPS = 20
_MAX_TESTS = 24
_MAX_LIVE_CELLS = 12_000
_SETTLED = 5  # repair times, after which q is within 1 % of its steady value


def write_course(
    book: Book,
    given: TreeInput,
    diagram: Diagram,
    flat: FlatDiagram | None,
    typed: Typed | None,
    chances: Mapping[str, Chance],
) -> None:
    """Nothing if no event under the top changes with time."""
    plant = given.plant
    laws = [law.whole if isinstance(law := plant.independent.laws[name], Part) else law for name in diagram.events]
    changing = [law for law in laws if law.follows_time]
    end = given.t or _long_enough(changing)
    if not changing or not end:
        return
    tests = _tests(changing, end)
    times = _times(changing, end, tests or [])
    found = top_probabilities(diagram, *plant.course(diagram.events, times)).tolist()

    sheet = book.sheet(_("In time"), _("The top event in time"))
    sheet.note(_("At time 0, every part with a failure rate works."))
    if len(changing) < len(laws):
        sheet.note(_("An event with a probability, a mission time or a mean over its test interval stays as it is."))
    if tests is None:
        sheet.text(_("There are too many tests to draw, so the curve misses their peaks."), styles.WARNING)
    is_live = flat is not None and (len(flat.nodes) + 2 * len(changing)) * len(times) <= _MAX_LIVE_CELLS
    sheet.note(_("The curve follows the inputs, and you can type other times.") if is_live else fixed_values())
    first = sheet.under_chart()
    scale = "0.00E+00" if max(found) < 0.001 else styles.GENERAL
    line_chart(sheet, first, first.moved(right=1), len(times), scale, _("Time t, hours"), plant.top)
    sheet.gap()
    formats = [styles.GENERAL, styles.SMALL]
    sheet.header([_("Time t, hours"), _("Probability of the top event")], formats)
    texts = [""] * len(times)
    if is_live and flat and typed:
        texts = _write_working(book, plant, flat, typed, chances, times, first)
        input_rules(sheet)[1].add(first.area(len(times), 1))
    for time, value, text in zip(times, found, texts, strict=True):
        sheet.line([Styled(time, look=styles.INPUT) if is_live else time, Amount(value, text).cell()], formats)


def _long_enough(laws: Sequence[Whole]) -> float:
    """For the repaired parts to settle, and for two rounds of tests."""
    repairs = [_SETTLED * law.repair_h for law in laws if isinstance(law, Revealed) and law.repair_h]
    rounds = [(law.first_test_h or 0) + 2 * law.test_interval_h for law in laws if isinstance(law, Hidden)]
    end = max([0, *repairs, *rounds])
    return end if math.isfinite(end) else 0


def _tests(laws: Sequence[Whole], end: float) -> list[float] | None:
    """The times of the tests before the end, or None if they are too many."""
    schedules = {(law.first_test_h or 0, law.test_interval_h) for law in laws if isinstance(law, Hidden)}
    times = {first + count * interval for first, interval in schedules for count in range(_MAX_TESTS + 2)}
    tests = sorted(time for time in times if 0 < time < end)
    return tests if len(tests) <= _MAX_TESTS else None


def _times(laws: Sequence[Whole], end: float, tests: Sequence[float]) -> list[float]:
    """Even steps, and more where the curve bends between them: on each side of a test, and as repairs settle."""
    step = end / _STEPS
    repairs = [law.repair_h for law in laws if isinstance(law, Revealed) and law.repair_h]
    early = [min(repairs) * 2**power for power in range(-1, 12)] if repairs else []
    further = [*(time for time in early if time < step / 2), *(min(end, time + step / 100) for time in tests)]
    even = (step * count for count in range(_STEPS))
    return sorted({*(float(f"{time:.10g}") for time in (*even, *further)), *tests, end})


def _write_working(
    book: Book,
    plant: Plant,
    flat: FlatDiagram,
    typed: Typed,
    chances: Mapping[str, Chance],
    times: Sequence[float],
    first_time: Spot,
) -> list[str]:
    """Gives the cell of the top event for each time."""
    sheet = book.sheet(_("Diagram in time"), _("The decision diagram at each time"))
    sheet.note(_("A column for each time: first the events that change, then Q at each node of the diagram."))
    sheet.gap()
    columns = range(2, len(times) + 2)
    formats = [styles.GENERAL, *[styles.SMALL] * len(times)]
    clocks = [sheet.spot(column).reference for column in columns]
    hours = [Formula(first_time.moved(down=at).reference, time) for at, time in enumerate(times)]
    sheet.header([_("Time t, hours"), *hours], formats, freeze=True)

    def write_row(label: str | int, texts: Sequence[str], values: np.ndarray) -> list[str]:
        first = sheet.line([label, *map(Formula, texts, values.tolist())], formats)
        return [first._replace(column=column).reference for column in columns]

    q, p = plant.course(flat.events, times)
    events = []
    for name, occurs, does_not in zip(flat.events, q, p, strict=True):
        law = plant.independent.laws[name]
        if law.follows_time:
            texts = [formulas(name, law, typed, clock) for clock in clocks]
            yes = write_row(f"q: {name}", [each.q for each in texts], occurs)
            events.append((yes, write_row(f"1 − q: {name}", [each.p for each in texts], does_not)))
        else:
            events.append(([chances[name].q.text] * len(times), [chances[name].p.text] * len(times)))
    values = node_probabilities(flat, list(zip(q, p, strict=True)))
    nodes = {NEVER: ["0"] * len(times), ALWAYS: ["1"] * len(times)}
    for number, (event, high, low) in flat.nodes.items():
        terms = zip(events[event][0], nodes[high], events[event][1], nodes[low], strict=True)
        nodes[number] = write_row(number, ["{}*{}+{}*{}".format(*each) for each in terms], values[number])
    return nodes[flat.root]
