"""A supply scheme has two reports: on how it stands, and, given options, on what to buy."""

from collections.abc import Sequence

from xlreli.reports.planning import planning_report
from xlreli.reports.supply import supply_report
from xlreli.sheets.book import Report
from xlreli.studies.planning import Planned
from xlreli.supply.analysis import Analysis
from xlreli.tables.readers.scheme import SchemeInput


def scheme_report(answer: Planned | Sequence[tuple[str, SchemeInput, Analysis]]) -> Report:
    return planning_report(answer) if isinstance(answer, Planned) else supply_report(answer)
