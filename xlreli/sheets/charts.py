"""Native charts, which follow their cells."""

from collections.abc import Mapping
from typing import Any

from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.data_source import AxDataSource, NumData, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties

from xlreli.sheets import styles
from xlreli.sheets.sheet import Sheet, Spot
from xlreli.xlsx.cells import Area
from xlreli.xlsx.formulas import unquoted

_WIDTH_CM = 16
# The colour and dashes of each curve, which stay apart on a black and white printer too.
_LINES: list[tuple[str, Any]] = [
    (styles.ACCENT, None),
    ("009E73", "lgDash"),
    ("B8860B", "dash"),
    ("D55E00", "sysDot"),
    ("CC79A7", "dashDot"),
]


def _cells(sheet: Sheet, first: Spot, count: int) -> Reference:
    workbook: Any = sheet.worksheet.parent
    return Reference(workbook[first.sheet], first.column, first.row, first.column, first.row + count - 1)


def _small_text() -> RichText:
    small = ParagraphProperties(defRPr=CharacterProperties(sz=900))
    return RichText(p=[Paragraph(pPr=small, r=[], endParaRPr=CharacterProperties(sz=900))])


def _dress(chart: Any, height_cm: float, number_format: str) -> None:
    chart.width, chart.height = _WIDTH_CM, height_cm
    chart.roundedCorners = False
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete = False  # openpyxl's default hides the axes in current Excel
        axis.txPr = _small_text()
    chart.y_axis.number_format = number_format
    chart.y_axis.numFmt.sourceLinked = False
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E3E7EC"))


def bar_chart(sheet: Sheet, labels: Spot, values: Spot, count: int, number_format: str, signed: bool = False) -> None:
    """Level bars for `count` rows, the first on top. A heading above the chart serves as its title."""
    chart: Any = BarChart(barDir="bar", gapWidth=45, varyColors=False)
    series = Series(_cells(sheet, values, count))
    series.graphicalProperties.solidFill = styles.ACCENT
    series.invertIfNegative = False
    # A value shows as its cell does. Excel takes a part that is not mentioned as wanted.
    unwanted: dict[str, Any] = dict.fromkeys(
        ("showLegendKey", "showCatName", "showSerName", "showPercent", "showBubbleSize"), False
    )
    unbroken = _small_text()
    # LibreOffice would break a number over two lines in a low chart. openpyxl's setter turns "none" into no value.
    vars(unbroken.bodyPr)["wrap"] = "none"
    series.dLbls = DataLabelList(txPr=unbroken, dLblPos="outEnd", showVal=True, **unwanted)
    chart.series.append(series)
    series.cat = AxDataSource(strRef=StrRef(str(_cells(sheet, labels, count))))
    chart.legend = None
    _dress(chart, 1.8 + 0.6 * count, number_format)
    chart.y_axis.scaling.min = None if signed else 0  # left to itself, an axis can start above 0 and mislead
    if signed:  # see _clear_of_names, after which the ticks would not be round
        chart.y_axis.delete, chart.y_axis.majorGridlines = True, None
    chart.x_axis.scaling.orientation, chart.x_axis.tickLblPos = "maxMin", "low"
    sheet.chart(chart)


def line_chart(sheet: Sheet, across: Spot, values: Spot, count: int, number_format: str, title: str, name: str) -> None:
    """The curve `name` over the column `across`, whose axis has this title."""
    curves_chart(sheet, across, {name: values}, count, number_format, title)


def curves_chart(
    sheet: Sheet,
    across: Spot,
    curves: Mapping[str, Spot],
    count: int,
    number_format: str,
    title: str,
    span: tuple[float, float] | None = None,
    logarithmic: bool = False,
) -> None:
    """Up to five curves by their names. `span` fixes the ends of the level axis. A logarithm needs values above 0."""
    chart: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for (name, values), (colour, dash) in zip(curves.items(), _LINES[: len(curves)], strict=True):
        series = Series(_cells(sheet, values, count), _cells(sheet, across, count), title=name)
        series.marker.symbol, series.smooth = "none", False
        series.graphicalProperties.line = LineProperties(solidFill=colour, w=22000, prstDash=dash)
        chart.series.append(series)
    _dress(chart, 8 if len(curves) < 3 else 9.5, number_format)
    chart.legend.position, chart.legend.overlay = "b", False
    _name_level_axis(chart, title)
    if span:
        chart.x_axis.scaling.min, chart.x_axis.scaling.max = span
    if logarithmic:
        chart.y_axis.scaling.logBase = 10
        chart.x_axis.crosses = chart.y_axis.crosses = "min"  # or the level axis would run through 1
    sheet.chart(chart)


def column_chart(sheet: Sheet, labels: Spot, values: Spot, count: int, number_format: str, title: str) -> None:
    """Upright bars, for values in the order of time. `title` is that of the level axis."""
    chart: Any = BarChart(barDir="col", gapWidth=25, varyColors=False)
    series = Series(_cells(sheet, values, count))
    series.graphicalProperties.solidFill = styles.ACCENT
    series.cat = AxDataSource(strRef=StrRef(str(_cells(sheet, labels, count))))
    chart.series.append(series)
    chart.legend = None
    _dress(chart, 7, number_format)
    _name_level_axis(chart, title)
    chart.y_axis.scaling.min = 0
    sheet.chart(chart)


def _name_level_axis(chart: Any, title: str) -> None:
    chart.x_axis.title, chart.x_axis.majorGridlines = title, None
    chart.x_axis.title.overlay = False
    chart.x_axis.number_format = styles.GENERAL
    chart.x_axis.numFmt.sourceLinked = False


def _clear_of_names(chart: Any, values: list[float]) -> None:
    """Leave room for the value at the end of a negative bar. A live relative error can fall as far as -1."""
    lowest = min([-1, *values])
    chart.y_axis.scaling.min = lowest - 0.25 * (max([0, *values]) - lowest)


def store_points(chart: Any, sheets: Mapping[str, Sheet]) -> None:
    """Copy the values of its cells into a chart, for previews that do not look them up."""

    def points(reference: str) -> list[Any]:
        title, _, cells = reference.rpartition("!")
        area = Area.parse(cells)
        return [sheets[unquoted(title)].shown(row, area.left) for row in range(area.top, area.bottom + 1)]

    def number_format(reference: str) -> str:
        title, _, cells = reference.rpartition("!")
        area = Area.parse(cells)
        return sheets[unquoted(title)].worksheet.cell(area.top, area.left).number_format

    for series in chart.series:
        for source in filter(None, (series.val, series.xVal, series.yVal)):
            found = points(source.numRef.f)
            numbers = [NumVal(index, v=value) for index, value in enumerate(found) if isinstance(value, float | int)]
            source.numRef.numCache = NumData(number_format(source.numRef.f), len(found), numbers)
            if chart.y_axis.delete:
                _clear_of_names(chart, [value for value in found if isinstance(value, float | int)])
        if series.cat:
            labels = [StrVal(index, str(value)) for index, value in enumerate(points(series.cat.strRef.f))]
            series.cat.strRef.strCache = StrData(len(labels), labels)
