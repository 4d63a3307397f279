"""The sheets of inputs, under the headings that xlreli reads, so that the report can be made again from itself."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlreli.adequacy.indices import FORECAST_STEPS, forecasts
from xlreli.adequacy.model import Floats, Generator, GridCase, Load
from xlreli.formats.workbooks import INPUT_NAME, companion_name
from xlreli.i18n import _
from xlreli.reports.adequacy.frame import POWER, Frame
from xlreli.sheets import styles
from xlreli.sheets.amounts import Amount
from xlreli.sheets.sheet import Formula, Sheet, Spot, Styled
from xlreli.sheets.validation import input_rules
from xlreli.tables.values import name_for_cell

MAX_HOURS_WRITTEN = 100_000
_NAMES = ("name", "node", "from", "to")
_FORMATS = dict.fromkeys((*_NAMES, "hour"), styles.GENERAL) | {"count": "0"}

Columns = Mapping[str, Sequence[Any]]


class LiveUnit(NamedTuple):
    unit: Generator
    q: Amount
    derated_q: Amount | None
    mttf: str  # a reference, or empty


@dataclass
class Inputs:
    """The cells that formulas refer to."""

    units: list[LiveUnit] = field(default_factory=list)
    load: str = ""  # a constant load that can be changed
    forecast: Spot | None = None  # the first weight of its seven steps; the load of each is to the right
    unchanged: list[str] = field(default_factory=list)  # tests of the cells that the formulas do not follow

    def hold(self, formula: str, value: float) -> None:
        self.unchanged.append(f"ABS({formula}-({value:.15G}))<{1e-9 * max(1.0, abs(value)):.0E}")


def write_inputs(frame: Frame) -> Inputs:
    inputs = Inputs()
    _write_units(frame, inputs)
    if frame.grid:
        _write_grid(frame, frame.grid, inputs)
    elif frame.load is not None:
        _write_load(frame, frame.load, inputs)
    return inputs


def _write_table(frame: Frame, sheet: Sheet, name: str, columns: Columns) -> dict[str, Spot]:
    """Columns with no value are left out. Gives the first cell of each."""
    kept = {key: values for key, values in columns.items() if any(value is not None for value in values)} or columns
    cells = [list(map(name_for_cell, values)) if key in _NAMES else values for key, values in kept.items()]
    sheet.gap()
    first = sheet.table([(key, _FORMATS.get(key, styles.TYPED)) for key in kept], zip(*cells, strict=True), freeze=True)
    frame.book.define(name, first.moved(down=-1), sheet.spot(len(kept)).moved(down=-1))
    return {key: first.moved(right=column) for column, key in enumerate(kept)}


def _write_units(frame: Frame, inputs: Inputs) -> None:
    units, sheet = frame.units, frame.book.sheet(_("Inputs"), _("Generating units"))
    if frame.is_live:
        sheet.note(_("The yellow cells are the inputs. After a change to any other, make the report again."))
    else:
        sheet.note(_("The results are fixed numbers. After a change here, make the report again."))

    def typed(value: float | None) -> Styled | float | None:
        return Styled(value, look=styles.INPUT) if frame.is_live and value is not None else value

    has_counts = any(unit.alike != 1 for unit in units)
    columns: Columns = {
        "name": [unit.name for unit in units],
        "node": [frame.grid.system.buses[unit.bus] if frame.grid else None for unit in units],
        "capacity_mw": [unit.capacity_mw for unit in units],
        "count": [unit.alike if has_counts else None for unit in units],
        "q": [typed(unit.q) for unit in units],
        "derated_mw": [unit.derated_mw if unit.derated_q else None for unit in units],
        "derated_q": [typed(unit.derated_q or None) for unit in units],
        "mttf_h": [typed(unit.mttf_h if unit.mttf_h and math.isfinite(unit.mttf_h) else None) for unit in units],
    }
    firsts = _write_table(frame, sheet, INPUT_NAME, columns)
    if not frame.is_live:
        return
    probability, amount = input_rules(sheet)
    for row, unit in enumerate(units):
        spots = {key: first.moved(down=row) for key, first in firsts.items() if columns[key][row] is not None}
        for key, spot in spots.items():
            if isinstance(columns[key][row], Styled):
                (amount if key == "mttf_h" else probability).add(spot.address())
            elif key not in _NAMES:
                inputs.hold(spot.reference, columns[key][row])
        derated = Amount(unit.derated_q, spots["derated_q"].reference) if "derated_q" in spots else None
        mttf = spots["mttf_h"].reference if "mttf_h" in spots else ""
        inputs.units.append(LiveUnit(unit, Amount(unit.q, spots["q"].reference), derated, mttf))


def _write_load(frame: Frame, load: Load, inputs: Inputs) -> None:
    sheet = frame.book.sheet(_("System load"), _("System load"))
    is_constant = len(load.mw) == 1 and load.renewable_mw is None
    is_live = frame.is_live and is_constant
    look = styles.INPUT if is_live else styles.BODY
    if not is_live:
        sheet.note(_("After a change here, make the report again."))
    if is_constant:
        sheet.gap()
        level = sheet.facts([(_("Load all year, MW"), float(load.mw[0]), POWER)], look)
        frame.book.define(companion_name("load"), level)
    if load.uncertainty:
        spread = sheet.facts([(_("Forecast uncertainty"), load.uncertainty, "0.0#%")], look)
        frame.book.define(companion_name("uncertainty"), spread)
        if not is_live:
            inputs.hold(spread.reference, load.uncertainty)
    if not is_constant:
        series = {"load_mw": load.mw} | ({} if load.renewable_mw is None else {"renewable_mw": load.renewable_mw})
        _write_hours(frame, sheet, "load", series, inputs)
    elif is_live:
        inputs.load = level.reference
        probability, amount = input_rules(sheet)
        amount.add(level.address())
        if load.uncertainty:
            probability.add(spread.address())
            inputs.forecast = _write_forecast(sheet, load, level, spread)


def _write_forecast(sheet: Sheet, load: Load, level: Spot, spread: Spot) -> Spot:
    sheet.heading(_("The seven steps of the forecast"))
    formats = ["+0;-0;0", "0.000", POWER]
    sheet.header([_("Standard deviations"), _("Weight"), _("Load, MW")], formats)
    first = sheet.spot(2)
    for step, (weight, demand) in zip(FORECAST_STEPS, forecasts(load), strict=True):
        text = f"{level.address()}*(1+A{sheet.row}*{spread.address()})"
        sheet.line([step, weight, Formula(text, float(demand[0]))], formats)
    return first


def _write_hours(frame: Frame, sheet: Sheet, option: str, series: Mapping[str, Floats], inputs: Inputs) -> None:
    hours = len(next(iter(series.values())))
    if hours > MAX_HOURS_WRITTEN:
        sheet.text(_("Hours: {count}. They are too many to be copied here.", count=hours))
        return
    columns: Columns = {"hour": range(1, hours + 1)} | {key: values.tolist() for key, values in series.items()}
    firsts = _write_table(frame, sheet, companion_name(option), columns)
    for key, values in series.items():
        inputs.hold(f"SUM({firsts[key].area(hours, 1, '')})", math.fsum(values))


def _write_grid(frame: Frame, grid: GridCase, inputs: Inputs) -> None:
    buses, branches, demands = grid.system.buses, grid.system.branches, grid.system.demands
    again = _("After a change here, make the report again.")
    sheet = frame.book.sheet(_("Branches"), _("Lines and transformers"))
    sheet.note(again)
    sheet.note(_("q is the probability that a branch is out. One with no capacity_mw carries any flow."))
    frame.book.define(companion_name("model"), sheet.facts([(_("Model"), grid.model, styles.GENERAL)]))
    columns: Columns = {
        "name": [branch.name for branch in branches],
        "from": [buses[branch.start] for branch in branches],
        "to": [buses[branch.end] for branch in branches],
        "reactance": [branch.reactance for branch in branches],
        "capacity_mw": [branch.capacity_mw if math.isfinite(branch.capacity_mw) else None for branch in branches],
        "q": [branch.q for branch in branches],
    }
    _write_table(frame, sheet, companion_name("branches"), columns)

    sheet = frame.book.sheet(_("Bus loads"), _("The loads at the buses"))
    sheet.note(again)
    is_ranked = len({demand.worth for demand in demands}) > 1
    columns = {
        "name": [demand.name for demand in demands],
        "node": [buses[demand.bus] for demand in demands],
        "load_mw": [demand.load_mw for demand in demands],
        "priority": [demand.worth if is_ranked else None for demand in demands],
    }
    first = _write_table(frame, sheet, companion_name("loads"), columns)["load_mw"]
    inputs.hold(f"SUM({first.area(len(demands), 1, '')})", math.fsum(columns["load_mw"]))

    if grid.curve is not None:
        sheet = frame.book.sheet(_("Curve"), _("The share of the peak in each hour"))
        sheet.note(again)
        _write_hours(frame, sheet, "curve", {"share_of_peak": grid.curve}, inputs)
