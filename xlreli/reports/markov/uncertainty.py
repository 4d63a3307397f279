"""What the ranges of the data do to the results, and which parameter matters most."""

from xlreli.i18n import _
from xlreli.markov.intervals import Intervals, elasticities, intervals
from xlreli.reports.markov.frame import Frame
from xlreli.sheets import styles
from xlreli.sheets.charts import bar_chart

_CHARTED = 10


def write_intervals(frame: Frame, eps: float | None) -> Intervals:
    found = intervals(frame.family, frame.failed)
    if eps is None:
        explanation = _("The least and the greatest results while each figure stays within its range.")
    else:
        explanation = _(
            "The least and the greatest results while each figure stays within ±{percent:g} %.", percent=100 * eps
        )
    sheet = frame.sheet(_("Intervals"), _("Intervals"), explanation, is_live=False)
    sheet.text(basis(found))
    frame.explain_letters(sheet)
    sheet.note(
        _(
            "Random points tried inside the ranges: {tried}. Outside the bounds: {outside}.",
            tried=found.tried,
            outside=found.outside,
        )
    )
    sheet.gap()
    labels = (_("Probability, low"), _("Probability, high"), _("Frequency, low"), _("Frequency, high"))
    sheet.table(
        [(_("State"), styles.GENERAL), *((label, styles.SMALL) for label in labels)],
        (
            [frame.state(state), *probability, *frequency]
            for state, (probability, frequency) in enumerate(
                zip(found.probability.tolist(), found.frequency.tolist(), strict=True)
            )
        ),
        freeze=True,
    )
    return found


def basis(found: Intervals) -> str:
    if found.basis == "proven":
        return _("These bounds are proven. Corners of the ranges that were solved: {count}.", count=found.corners)
    if found.basis == "corners":
        return _(
            "These bounds are heuristic, since a figure drives transitions out of several states. All corners of the "
            "ranges were solved: {count}.",
            count=found.corners,
        )
    return _("These bounds are heuristic: the corners are too many, so a search guided by sensitivities found them.")


def write_sensitivity(frame: Frame) -> str | None:
    """Gives the name of the parameter that matters most."""
    names = frame.family.parameters
    slopes = elasticities(frame.family, frame.failed).tolist()
    if frame.per_year:  # a duration is typed, not its rate
        slopes = [-slope if name.endswith("_h") else slope for name, slope in zip(names, slopes, strict=True)]
    ranked = sorted((index for index, slope in enumerate(slopes) if slope), key=lambda i: -round(abs(slopes[i]), 9))
    if not ranked:
        return None
    sheet = frame.sheet(
        _("Sensitivity"),
        _("Which figure matters most"),
        _("By how many per cent the probability of failure changes when one figure grows by 1 %."),
        is_live=False,
    )
    top = sheet.under_chart()
    bar_chart(sheet, top, top.moved(right=1), min(_CHARTED, len(ranked)), "0.0", signed=True)
    sheet.gap()
    sheet.table(
        [(_("Figure"), styles.GENERAL), (_("Change, %"), "+0.000;-0.000;0")], ([names[i], slopes[i]] for i in ranked)
    )
    return names[ranked[0]]
