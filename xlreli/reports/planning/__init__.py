"""The report on what to buy for a supply scheme."""

from xlreli.reports.planning.assembly import planning_report

__all__ = ["planning_report"]
