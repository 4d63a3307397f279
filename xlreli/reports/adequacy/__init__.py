"""The report on adequacy: of generation alone, or with its grid."""

from xlreli.reports.adequacy.assembly import adequacy_report

__all__ = ["adequacy_report"]
