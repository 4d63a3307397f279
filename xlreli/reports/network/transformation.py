"""The working of the structural transformation."""

from xlreli.errors import LimitError, sample
from xlreli.i18n import _, explain
from xlreli.network.comparison import stuck
from xlreli.network.transformation import Transformation
from xlreli.reports.network.frame import MAX_WORKING_ROWS, Frame, row_with
from xlreli.sheets import styles
from xlreli.sheets.live import CELLS, ZERO, Live
from xlreli.sheets.sheet import Sheet
from xlreli.tables.values import name_for_cell


def write_transformation(frame: Frame) -> Live | None:
    try:
        state = frame.study.transformation
    except LimitError:
        return None
    if len(state.links) - len(frame.links) > MAX_WORKING_ROWS:
        return None
    sheet = frame.sheet(
        _("Transformation"),
        _("Structural transformation"),
        _(
            "Series and parallel steps are exact. A triangle becomes a star that joins each pair of corners with the "
            "same probability e, but not all three together, so that step can err either way."
        ),
    )
    sheet.heading(frame.pair_text(frame.pair))
    values = _write_steps(frame, sheet, state)
    if state.result is None:
        sheet.gap()
        sheet.text(_("No result: {reason}.", reason=explain(stuck(state))), styles.WARNING)
        return None
    return frame.result(sheet, _("Result"), values[state.left[0]] if state.left else ZERO, guarded=True)


def _write_steps(frame: Frame, sheet: Sheet, state: Transformation) -> dict[int, Live]:
    labels = (_("Step"), _("Operation"), _("Links used"), _("New link"), _("From"), _("To"))
    columns = [(label, styles.GENERAL) for label in labels] + frame.chance_columns
    sheet.table(columns, [])
    operations = {"series": _("series"), "parallel": _("parallel"), "delta-star": _("delta to star")}
    values = dict(enumerate(frame.links))

    def write(number: int, operation: str, used: str, link: int, value: Live, name: str = "") -> Live:
        own, start, end, _p, _q = state.links[link]
        ends = (name_for_cell(state.nodes[node]) for node in (start, end))
        return row_with(sheet, columns, [number, operation, used, name or own, *ends], value)

    for number, (operation, used, made) in enumerate(state.steps, 1):
        names = sample((state.links[link].name for link in used), most=12)
        parts = [values[link] for link in used]
        if operation == "drop":
            sheet.line([number, _("on no route"), names, *[None] * 5], [column[1] for column in columns])
            continue
        if operation == "delta-star":
            e = [
                write(number, _("pair of corners"), names, link, _through(parts, side), f"e({state.links[link].name})")
                for side, link in enumerate(used)
            ]
            results = [
                Live(state.links[link].chance, *_arm([parts[side] for side in sides], [e[side] for side in sides]))
                for link, sides in zip(made, ((0, 1, 2), (0, 2, 1), (1, 2, 0)), strict=True)
            ]
        else:
            results = [CELLS.series(*parts) if operation == "series" else CELLS.parallel(parts)]
        for link, value in zip(made, results, strict=True):
            values[link] = write(number, operations[operation], names, link, value)
    return values


def _through(sides: list[Live], side: int) -> Live:
    return CELLS.parallel([sides[side], CELLS.series(*sides[:side], *sides[side + 1 :])])


def _arm(sides: list[Live], e: list[Live]) -> tuple[str, str]:
    """The formulas of the arm between the first two sides; its risk is the subtraction-free form of `delta_star`."""
    (a, b, c), (left, right, opposite) = sides, (pair.p for pair in e)
    if not opposite:
        return "", ""
    arm = f"SQRT(IF({opposite}=0,{left}+{right},{left}*{right}/{opposite}))"
    gap = f"{c.p}*{a.q}*{b.q}*(1+{a.p}*{b.p}+{c.p}*({a.p}*{b.q}+{a.q}*{b.p})+{c.q}*({a.p}+{a.q}*{b.p}))"
    return arm, f"IF({opposite}=0,1-{arm},{gap}/{opposite}/(1+{arm}))"
