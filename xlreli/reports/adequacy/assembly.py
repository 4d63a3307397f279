"""Solving the case, and putting its sheets together."""

import math
from collections.abc import Sequence

import numpy as np

from xlreli.adequacy.capacity import capacity_table
from xlreli.adequacy.grid.result import COMMAND_WORK, GridAdequacy
from xlreli.adequacy.indices import Indices, indices
from xlreli.adequacy.model import Generator, GridCase, Load
from xlreli.i18n import _
from xlreli.reports.adequacy import risk, summary
from xlreli.reports.adequacy.building import possible_outages
from xlreli.reports.adequacy.capacity import write_capacity_table
from xlreli.reports.adequacy.frame import Frame, figure
from xlreli.reports.adequacy.grid import write_buses, write_grid, write_outages
from xlreli.reports.adequacy.inputs import MAX_HOURS_WRITTEN, write_inputs
from xlreli.reports.notes import live_values, made_by, told, write_reading, write_warnings
from xlreli.sheets import styles
from xlreli.sheets.book import Book, Report
from xlreli.tables.reading import Reading


def adequacy_report(units: Sequence[Generator], load: Load | None, grid: GridCase | None, reading: Reading) -> Report:
    """A grid brings its own load. With neither, the report has the capacity table alone."""
    table, found = capacity_table(units, with_frequency=True), None
    if grid:
        from xlreli.adequacy.grid.assessment import assess

        peak = math.fsum(demand.load_mw for demand in grid.system.demands)
        load = Load(peak * (np.ones(1) if grid.curve is None else grid.curve))
        found = assess(grid, COMMAND_WORK)
    title = _("Adequacy of generation and grid") if grid else _("Adequacy of generation")
    is_live = bool(possible_outages(units)) and (load is None or len(load.mw) <= MAX_HOURS_WRITTEN)
    frame = Frame(Book("adequacy", title), units, table, load, grid, is_live)
    sheet = frame.book.sheet(_("Summary"), title)
    inputs = write_inputs(frame)
    formulas = write_capacity_table(frame, inputs)

    if load is None:
        sentences = [_("The capacity table is made. Give a load to get LOLE and the other indices.")]
        sheet.text(sentences[0])
    else:
        alone = indices(table, load)
        sentences = _sentences(load, alone, found)
        summary.write_indices(sheet, load, alone, formulas, found)
    if is_live:
        summary.write_guard(sheet, inputs)
    else:
        sheet.gap()
    write_warnings(sheet, reading)
    for sentence in sentences[1:]:
        sheet.text(sentence, styles.PROSE._replace(bold=True))
    if load is not None:
        summary.write_period(sheet, load)
    if grid and found:
        summary.write_basis(sheet, grid, found)
    if is_live:
        sheet.note(_("Only the figures of generation alone follow the yellow cells.") if grid else live_values())
    else:
        sheet.note(_("The fleet is too large for live formulas, so all results are fixed numbers."))
    if load is not None:
        risk.draw_load_and_capacity(frame, load, sheet)
        if len(load.mw) > 1:
            risk.write_risk_in_time(frame, load)
        risk.write_risk_and_peak(frame, load)
    if grid and found:
        write_buses(frame, grid, found)
        write_outages(frame, found)
        write_grid(frame, grid, found)
    summary.write_facts(sheet, frame, inputs)
    summary.write_assumptions(sheet, frame)
    write_reading(sheet, reading)
    sheet.gap()
    sheet.text(made_by(), styles.NOTE)
    return Report(frame.book.to_bytes(), [*sentences, *told(reading)])


def _sentences(load: Load, alone: Indices, found: GridAdequacy | None) -> list[str]:
    lole, eens = (found.indices[name].value for name in ("LOLE_h", "EENS")) if found else (alone.lole_h, alone.eens)
    gaps = {"lole": figure(lole), "hours": summary.hours_of(load), "eens": figure(eens)}
    sentences = [
        _("Load is expected to be lost in {lole} of {hours} hours, and {eens} MWh not to be supplied.", **gaps)
    ]
    if not found or not eens:
        return sentences
    if found.basis != "exact":
        _value, low, high = map(figure, found.indices["EENS"])
        sentences.append(_("EENS lies from {low} to {high} MWh.", low=low, high=high))
    share = f"{max(0.0, 1 - alone.eens / eens):.1%}"
    sentences.append(_("A perfect grid would save {share} of the energy that is not supplied.", share=share))
    if found.outages and (worst := found.outages[0]).name:
        gaps = {"name": worst.name, "share": f"{worst.share:.1%}"}
        sentences.append(_("The outage that matters most is {name}, with {share} of EENS.", **gaps))
    if found.bottlenecks:
        sentences.append(_("The worst bottleneck is {name}.", name=found.bottlenecks[0].name))
    return sentences
