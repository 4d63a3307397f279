"""The load of a system hour by hour, in MW or as shares of its peak, and the wind and solar output beside it."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from xlreli.adequacy.model import Floats, Load
from xlreli.errors import InputError, Message, sample
from xlreli.formats.grid import Grid
from xlreli.i18n import N_
from xlreli.tables import values
from xlreli.tables.columns.extras import Words
from xlreli.tables.header import has_headings
from xlreli.tables.kinds import Kind
from xlreli.tables.readers.hourly_columns import RENEWABLE, TOTAL, Column, Hourly, Unit, has_hourly_headings
from xlreli.tables.readers.power_tables import RANK, is_of_equipment
from xlreli.tables.reading import Reading

_TITLE = N_("a load, hour by hour")
HOURLY = Kind(
    "curve",
    _TITLE,
    (("share_of_peak",),),
    rank=RANK + 3,
    unless=is_of_equipment,
    also=lambda grid: has_hourly_headings(grid) and not has_headings(grid, ("node",)),
)
MOST_UNCERTAINTY = 1 / 3  # at three deviations below, the load is then 0
YEARS = (8736, 8760, 8784)  # hours

_LARGEST_SHARE = 2.0
_NET = Words("net|residual|нетто|залишков*|netto|rezydualn*|остаточн*")
_VERSION = Words("forecast*|actual|measured|day ahead|real time|прогноз*|факт*|prognoz*|rzeczywist*")
_PERIOD_PEAK = Words(
    "^(daily|weekly|monthly) (peak|max)*|(добов|тижнев|місячн|суточн|недельн|месячн)* (максимум|пік|пик)*|"
    "szczyt* (dobow|tygodniow|miesięczn)*"
)
_WHOLES = (1, 24, 100, 364, 365, *YEARS)  # what the weights of the steps of a load add up to


class LoadInput(NamedTuple):
    load: Load
    reading: Reading


class CurveInput(NamedTuple):
    shares: Floats  # of the load, after wind and solar; one value for a load that lasts all year
    reading: Reading


class Series(NamedTuple):
    figures: Floats | None  # None where there is only wind or solar
    unit: Unit
    renewable_mw: Floats | None
    place: str | Message
    reading: Reading


def read_series(grid: Grid) -> Series:
    hourly = Hourly(grid)
    reading = hourly.reading
    for column in hourly.columns:
        if column.label.role == "weight" or _holds_weights(hourly, column):
            raise InputError(
                "this column gives each load a duration or a weight; give one row for each hour instead",
                place=hourly.place(column),
            )
    loads, outputs = _load_columns(hourly), [each for each in hourly.columns if each.label.role == "renewable"]
    if not loads and not outputs:
        raise InputError("no column here holds the load; head it load_mw or share_of_peak", place=grid.place)
    place = hourly.place((loads or outputs)[0])
    figures = (
        sum((_figures(hourly, each, "load") for each in loads[1:]), _figures(hourly, loads[0], "load"))
        if loads
        else None
    )
    renewable = _total_output(hourly, outputs) if outputs else None
    if loads and outputs and _NET.occur_in(loads[0].label.words):
        raise InputError(
            "this load is net already, so wind and solar would be taken off twice; give the gross load, or leave them "
            "out",
            place=place,
        )
    hours = int(np.size(figures if figures is not None else np.asarray(renewable)))
    reading.add("table", Message(_TITLE if hours > 1 else N_("a load that lasts all year"), place=place))
    _describe(hourly, loads, outputs)
    _note_length(hours, loads[0].label.words if loads else "", reading, place)
    unit = loads[0].label.unit if loads and loads[0].label.role != "region" else "MW"
    if loads and "%" in str(hourly.cell(loads[0], 0).value):
        unit = "share"  # the cells have been divided already
    return Series(figures, unit, renewable, place, reading)


def _holds_weights(hourly: Hourly, column: Column) -> bool:
    """Whatever its heading, as "p" or "T, h" beside a few steps of load."""
    if column.label.role not in ("time", "other") or column.label.unit == "MW":
        return False
    figures = [values.as_number(value) or 0.0 for value in hourly.contents(column)]
    is_beside_load = any(each.label.role == "load" for each in hourly.columns)
    is_whole = any(math.isclose(sum(figures), whole, rel_tol=1e-6) for whole in _WHOLES)
    return is_beside_load and is_whole and 1 < len(figures) == len(hourly.rows) and min(figures) > 0


def _load_columns(hourly: Hourly) -> list[Column]:
    """One, or those of the numbered regions that RTS-GMLC has."""

    def having(role: str) -> list[Column]:
        return [each for each in hourly.columns if each.label.role == role]

    named = having("load")
    if len(named) > 1:
        raise InputError(
            "the columns {columns} could each be the load; keep one, or add them up in a column of their own",
            place=hourly.place(named[1]),
            columns=sample(values.shown(each.heading and each.heading.value) for each in named),
        )
    if named or having("renewable"):
        return named
    if (regions := having("region")) and len(having("time")) > 1 and len(regions) < 23:
        hourly.reading.applied("the numbered columns are regions, and are added up", place=hourly.place(regions[0]))
        return regions
    others = [each for each in having("other") if values.as_number(hourly.cell(each, 0).value) is not None]
    return others if len(others) == 1 and not regions else []


def _figures(hourly: Hourly, column: Column, what: str) -> Floats:
    if column.label.unit == "unknown":
        raise InputError(
            "the unit in this heading is not known; write MW, kW or %, or none", place=hourly.place(column)
        )
    return hourly.figures(column, what)


def _output(hourly: Hourly, column: Column) -> Floats:
    figures, unit = _figures(hourly, column, "renewable_mw"), column.label.unit
    if unit in ("%", "share") or (not unit and 0 < figures.max() <= 1):
        raise InputError(
            "wind and solar are taken in MW; multiply these shares by the installed MW, and put MW in the heading",
            place=hourly.place(column),
        )
    return figures


def _total_output(hourly: Hourly, outputs: list[Column]) -> Floats:
    """A subtotal, or a forecast beside the actual output, must not be added in."""
    figures = [_output(hourly, each) for each in outputs]
    total: Floats = np.sum(figures, axis=0)
    repeated = [
        column
        for column, own in zip(outputs, figures, strict=True)
        if (TOTAL.occur_in(column.label.words) or RENEWABLE.occur_in(column.label.words))
        and own.any()
        and np.allclose(own, total - own, rtol=0, atol=0.01 * own.max())
    ]
    for first, second in combinations(outputs, 2):
        one, other = first.label.words, second.label.words
        if one != other and _VERSION.taken_from(one) == _VERSION.taken_from(other):
            repeated.append(second)
    if repeated:
        raise InputError(
            "this column repeats the output in other columns, so it would be taken off twice; remove it, or start "
            "its heading with the word note",
            place=hourly.place(repeated[0]),
        )
    return total


def _describe(hourly: Hourly, loads: list[Column], outputs: list[Column]) -> None:
    reading = hourly.reading
    for column in hourly.columns:
        if column.heading is None:
            continue
        place, title = column.heading.place, values.tidy(str(column.heading.value or ""))
        heading = values.shown(title)
        if column in loads or column in outputs:
            is_share = column.label.unit in ("%", "share")
            key = "renewable_mw" if column in outputs else "share_of_peak" if is_share else "load_mw"
            what = N_("output that is taken off the load") if column in outputs else N_("the load in each hour")
            message = Message("{heading} is {key}: {what}", place=place, heading=heading, key=key, what=Message(what))
            reading.add("column", message, key if title == key else f"{title} → {key}")
            if column.label.scale != 1:
                sentence = N_("the figures were multiplied by {factor:.6g}, from {unit} to the standard unit")
                reading.applied(sentence, place=place, factor=column.label.scale, unit=heading)
        else:
            reading.add("ignored", Message("{heading} is passed over", place=place, heading=heading), title)
            if column.label.unit == "MW" or column.label.role == "region" or _may_be_power(hourly, column):
                sentence = N_("{heading} may be a power, but it is neither added to the load nor taken off it")
                reading.warn(sentence, place=place, heading=heading)


def _may_be_power(hourly: Hourly, column: Column) -> bool:
    """As "hydro" or "import" may, and a numbering or a flag may not."""
    if column.label.role != "other":
        return False
    figures = {number for value in hourly.contents(column) if (number := values.as_number(value))}
    return bool(figures) and figures != set(range(1, len(figures) + 1))


def _note_length(hours: int, heading: str, reading: Reading, place: str | Message) -> None:
    if hours > 1 and hours not in YEARS:
        is_doubtful = hours > YEARS[-1] or hours in (52, 364, 365, 366) or _PERIOD_PEAK.occur_in(heading)
        note = reading.warn if is_doubtful else reading.applied
        sentence = N_("each value is one hour, so LOLE and EENS are for {count} hours, and not for a year")
        note(sentence, place=place, count=hours)


def _load_in(series: Series) -> Floats:
    if series.figures is None:
        raise InputError("no column here holds the load; head it load_mw or share_of_peak", place=series.place)
    return series.figures


def read_load(grid: Grid) -> LoadInput:
    series = read_series(grid)
    figures = _load_in(series)
    if series.unit in ("%", "share") or (not series.unit and len(figures) > 1 and figures.max() == 1):
        raise InputError(
            "these are shares of the peak, but MW are needed; multiply them by the peak, and head the column load_mw",
            place=series.place,
        )
    if not series.unit and len(figures) > 1 and (figures.max() <= _LARGEST_SHARE or figures.max() == 100):
        sentence = N_("these figures are taken as MW; if they are shares or per cent of the peak, turn them into MW")
        series.reading.warn(sentence, place=series.place)
    return LoadInput(Load(figures, series.renewable_mw), series.reading)


def read_output(grid: Grid) -> tuple[Floats, Reading]:
    """Of wind or solar, in MW."""
    series = read_series(grid)
    typed = list(grid.filled())
    is_a_unit = len(typed) == 2 and typed[0].row == typed[1].row and 0 < (values.as_number(typed[1].value) or 0) < 1
    if is_a_unit or series.unit in ("%", "share") or (series.figures is not None and series.renewable_mw is not None):
        raise InputError(
            "give either a table of units, or the output alone, in MW for each hour, under a heading such as wind_mw",
            place=series.place,
        )
    return _load_in(series) if series.renewable_mw is None else series.renewable_mw, series.reading


def read_shaped(grid: Grid, peak_mw: float, keeps_peak: bool) -> LoadInput:
    """A curve in shares, per cent or MW, as a system's load. One in MW stands as it is, unless `keeps_peak`."""
    series = read_series(grid)
    if keeps_peak and series.unit == "MW" and (top := _load_in(series).max()) > 0:
        series.reading.applied("the curve is scaled to a peak of {peak:.6g} MW", place=series.place, peak=peak_mw)
        return LoadInput(Load(_load_in(series) / top * peak_mw, series.renewable_mw), series.reading)
    return LoadInput(Load(_shares(series, peak_mw) * peak_mw, series.renewable_mw), series.reading)


def read_curve(grid: Grid, peak_mw: float) -> CurveInput:
    """For a grid, whose loads all follow one curve."""
    series = read_series(grid)
    shares = _shares(series, peak_mw)
    if series.renewable_mw is not None:
        sentence = N_("wind and solar have no bus here, so they are taken off all the loads in proportion")
        series.reading.warn(sentence, place=series.place)
        shares = np.maximum(shares - series.renewable_mw / peak_mw, 0)
    return CurveInput(shares, series.reading)


def _shares(series: Series, peak_mw: float) -> Floats:
    figures, unit, reading, place = _load_in(series), series.unit, series.reading, series.place
    top = float(figures.max())
    if unit == "MW" or (not unit and top != 1 and math.isclose(top, peak_mw, rel_tol=0.005)):
        note = reading.applied if 1 / _LARGEST_SHARE <= top / peak_mw <= _LARGEST_SHARE else reading.warn
        sentence = N_(
            "the curve is in MW, up to {top:.6g}; the loads, {total:.6g} MW in all, are scaled to add up to it"
        )
        note(sentence, place=place, top=top, total=peak_mw)
        return figures / peak_mw
    if top <= _LARGEST_SHARE:  # also under a heading with %, as in cells that are formatted as per cent
        reading.applied("the curve is in shares, by which every load is multiplied", place=place)
        return figures
    if (unit == "%" and top <= 100 * _LARGEST_SHARE) or top == 100:
        note = reading.applied if unit or peak_mw > 100 * _LARGEST_SHARE else reading.warn
        note(N_("the curve is taken in per cent of the loads; if it is in MW, head it load_mw"), place=place)
        return figures / 100
    raise InputError(
        "the curve reaches {top:.6g}, and the loads add up to {total:.6g} MW, so its unit is unclear; head it load_mw "
        "if it is in MW, or share_of_peak, % if it is in per cent",
        place=place,
        top=top,
        total=peak_mw,
    )


def read_uncertainty(grid: Grid | None) -> float:
    if grid is None:
        return 0.0
    cell = values.single(grid)
    share = values.non_negative(cell, "uncertainty")
    if share >= MOST_UNCERTAINTY:
        raise InputError(
            "uncertainty is {value}; type the standard deviation as a share of the load, below a third, such as 0.05 "
            "or 5%",
            place=cell.place,
            value=values.shown(share),
        )
    return share
