"""The sheet of the events' importance."""

import math
from collections.abc import Mapping

from xlreli.faulttree.probability import Importance
from xlreli.i18n import _
from xlreli.reports.faulttree.events import Chance
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount
from xlreli.sheets.charts import bar_chart
from xlreli.sheets.sheet import Formula, Sheet, Spot

_MAX_BARS = 15
_SIGNED_SMALL = "0.000E+00;-0.000E+00;0"
_SIGNED_SHARE = "0.00%"
_RATIO = "[>=100000]0.00E+00;0.000"


def write_importance(
    sheet: Sheet,
    measures: Mapping[str, Importance],
    chances: Mapping[str, Chance],
    answer: Amount,
    birnbaum: Mapping[str, str],
    has_frequency: bool,
) -> Amount | None:
    """Gives the top event's frequency, if it has one. `birnbaum` holds the formulas of a live report."""
    _explain(sheet, has_frequency)
    is_long = len(measures) > _MAX_BARS  # then the chart comes first, or nobody would find it
    if is_long:
        _draw(sheet, measures, None)
    sheet.gap()
    labels = [_("Event"), _("Probability"), _("Birnbaum"), _("Fussell–Vesely"), "RAW", "RRW"]
    formats = [styles.GENERAL, styles.SMALL, _SIGNED_SMALL, _SIGNED_SHARE, _RATIO, _RATIO]
    if has_frequency:
        labels.append(_("Top events set off, per year"))
        formats.append(styles.SMALL)
    sheet.header(labels, formats)
    first, parts = sheet.spot(), []
    for name, measure in measures.items():
        slope, (q, _p, frequency) = Amount(measure.birnbaum, birnbaum.get(name, "")), chances[name]
        cells: list[object] = [name, q.cell(), slope.cell(), *_ratios(measure, sheet.row, answer.text)]
        if has_frequency:
            part = frequency and frequency * Amount(slope.value, f"C{sheet.row}")
            cells.append(part and part.cell())
            parts.append(part.value if part else 0.0)
        sheet.line(cells, formats)
    if measures and not is_long:
        _draw(sheet, measures, first)
    if not has_frequency:
        return None
    return Amount(math.fsum(parts), answer.text and f"SUM({first.moved(right=6).area(len(measures), 1, '')})")


def _explain(sheet: Sheet, has_frequency: bool) -> None:
    sheet.note(_("Birnbaum: the top event's probability Q if the event occurs, less Q if it does not."))
    sheet.note(
        _(
            "Fussell–Vesely, in its risk-decrease form: (Q − Q without the event) / Q, the share of the risk that goes "
            "if the event never occurs. Under a NOT gate both measures can be negative."
        )
    )
    sheet.note(
        _(
            "RAW, the risk achievement worth: how many times Q grows once the event has occurred, as when the part is "
            "out for work. RRW, the risk reduction worth: how many times Q falls if the event never occurs."
        )
    )
    if has_frequency:
        sheet.note(_("An event sets the top event off at its own frequency times its Birnbaum measure."))


def _draw(sheet: Sheet, measures: Mapping[str, Importance], first: Spot | None) -> None:
    """`first` is the table's first event, or None if the table is to follow."""
    sheet.heading(_("Fussell–Vesely importance of the leading events"))
    first = first or sheet.under_chart()
    shares = [measure.fussell_vesely or 0 for measure in measures.values()][:_MAX_BARS]
    scale = "0%" if max(shares) >= 0.1 else _SIGNED_SHARE
    bar_chart(sheet, first, first.moved(right=3), len(shares), scale, signed=min(shares) < 0)


def _ratios(measure: Importance, row: int, top: str) -> list[Formula | float | str]:
    """Fussell–Vesely, RAW and RRW. A share within rounding of 1 leaves no risk."""
    ratios = (measure.fussell_vesely, measure.raw, measure.rrw)
    shown: list[float | str] = ["" if ratio is None else "∞" if ratio == math.inf else ratio for ratio in ratios]
    texts = (f"B{row}*C{row}/{top}", f"MAX(0,1+(1-B{row})*C{row}/{top})", f'IF(D{row}>1-1E-13,"∞",1/(1-D{row}))')
    return [
        Formula(f'IF({top}=0,"",{text})', value) if top else value for text, value in zip(texts, shown, strict=True)
    ]
