"""The probabilities in time, from the first working state, as a table and a chart."""

import math
from itertools import product

import numpy as np

from xlreli.errors import LimitError
from xlreli.i18n import _
from xlreli.markov.chain import Floats
from xlreli.markov.transient import transient
from xlreli.reports.markov.frame import Frame
from xlreli.sheets import styles
from xlreli.sheets.amounts import ONE, ZERO, Amount, total
from xlreli.sheets.charts import line_chart
from xlreli.sheets.sheet import Styled

MAX_LIVE_COURSE_STATES = 6
MAX_COLUMNS = 8
_STEPS = 25
_SPARE_HALVINGS = 50  # the first, linear step then errs by 2⁻⁵⁰, with room for rates a thousand times higher


def write_course(frame: Frame) -> None:
    size, start = len(frame.chain), frame.working[0]
    initial = np.eye(1, size, start)[0]
    try:
        horizon = _horizon(frame, initial)
        values = transient(frame.chain, initial, np.linspace(0, horizon, _STEPS + 1))
    except LimitError:
        return
    is_live = frame.is_live and size <= MAX_LIVE_COURSE_STATES
    sheet = frame.sheet(
        _("In time"),
        _("Probabilities in time"),
        _("The model starts in the state {state} at t = 0.", state=frame.state(start)),
        is_live,
    )
    unit = frame.outage_unit
    end = Amount(horizon * unit.value)
    if is_live:
        sheet.gap()
        spot = sheet.facts([(_("Last time"), Styled(end.value, look=styles.INPUT), styles.AMOUNT)])
        end = Amount(end.value, spot.reference)
    time_label = _("t, h") if frame.per_year else "t"
    sheet.heading(_("Probability of failure"))
    top = sheet.under_chart()
    line_chart(sheet, top, top.moved(right=1), _STEPS + 1, "0.0E+00", time_label, _("Probability of failure"))
    sheet.gap()
    shown = range(size if size <= MAX_COLUMNS else 0)
    columns = [(time_label, styles.AMOUNT), (_("Failed"), styles.SMALL)]
    columns += [(f"P({frame.state(state)})", styles.SMALL) for state in shown]
    sheet.table(columns, [])
    step = _step_matrix(frame, end / unit / Amount.constant(_STEPS)) if is_live else None
    row = [ONE if state == start else ZERO for state in range(size)]
    for index, chances in enumerate(values.tolist()):
        if step is None:
            row = list(map(Amount, chances))
        elif index:
            row = [total(row[k] * step[k, state] for k in range(size)) for state in range(size)]
        placed = [amount.at(sheet.spot(3 + state)) for state, amount in enumerate(row)]
        time = end * Amount.constant(index) / Amount.constant(_STEPS)
        cells = [time, total(placed[state] for state in frame.failed), *(row[state] for state in shown)]
        sheet.line([amount.cell() for amount in cells], [column[1] for column in columns])
        row = placed


def _horizon(frame: Frame, initial: Floats) -> float:
    """A round time by which the probability of failure has settled to within 1 %."""
    rates = frame.chain.rates if len(frame.chain.rates) else np.ones(1)
    times = np.geomspace(0.1 / rates.max(), 1e3 / rates.min(), 120)
    if len(frame.chain) <= 100:  # failure can take far longer than any one transition
        times = np.geomspace(times[0], min(times[-1] * 1e12, 1e30 / rates.max()), 300)
    failed = transient(frame.chain, initial, times)[:, frame.failed].sum(axis=1)
    unsettled = np.flatnonzero(np.abs(failed - failed[-1]) > 0.01 * failed[-1])
    settled = float(times[unsettled[-1] + 1 if len(unsettled) else 0]) * frame.outage_unit.value
    power = 10.0 ** math.floor(math.log10(settled))
    return next(nice * power for nice in (1, 2.5, 5, 10) if nice * power >= settled) / frame.outage_unit.value


def _step_matrix(frame: Frame, step: Amount) -> dict[tuple[int, int], Amount]:
    """The chances of moving between states in one step of the table, by doubling a very short one again and again."""
    sheet = frame.sheet(
        _("Doubling"),
        _("The working for the probabilities in time"),
        _("Each row holds the chances of going from one state to another in the time Δt, and doubles the row above."),
    )
    states = range(len(frame.chain))
    pairs = list(product(states, states))
    fastest = max(sum(rate.value for (a, _b), rate in frame.rates.items() if a == state) for state in states)
    halvings = _SPARE_HALVINGS + max(0, math.ceil(math.log2(max(1.0, fastest * step.value))))
    columns = [("Δt", styles.SMALL), *((f"{frame.state(a)} → {frame.state(b)}", styles.SMALL) for a, b in pairs)]
    sheet.gap()
    sheet.table(columns, [], freeze=True)
    span = step / Amount(2.0**halvings, f"2^{halvings}")
    matrix: dict[tuple[int, int], Amount] = {}
    for _row in range(halvings + 1):
        moves = {
            (a, b): total(matrix[a, k] * matrix[k, b] for k in states)
            if matrix
            else frame.rates.get((a, b), ZERO) * span.at(sheet.spot())
            for a, b in pairs
            if a != b
        }
        matrix = {pair: moves[pair].at(sheet.spot(2 + index)) for index, pair in enumerate(pairs) if pair in moves}
        for a in states:  # staying is what is left, so rounding cannot make the rows drift from 1
            stay = ONE - total(matrix[a, b] for b in states if b != a)
            moves[a, a] = Amount(max(0.0, stay.value), f"MAX(0,{stay.text})")
            matrix[a, a] = moves[a, a].at(sheet.spot(2 + pairs.index((a, a))))
        first = sheet.line([span.cell(), *(moves[pair].cell() for pair in pairs)], [column[1] for column in columns])
        span = span.at(first) * Amount.constant(2)
    return matrix
