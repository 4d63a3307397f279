"""What goes into the report on a plan."""

from xlreli.i18n import _
from xlreli.reports.planning.frame import Frame
from xlreli.reports.planning.plans import write_curve, write_loads, write_options_alone, write_plans
from xlreli.reports.planning.summary import write_summary
from xlreli.reports.planning.tables import write_tables
from xlreli.reports.planning.year import write_year
from xlreli.sheets.book import Book, Report
from xlreli.studies.planning import Planned
from xlreli.tables.readers.limits import check_limits


def planning_report(answer: Planned) -> Report:
    book = Book("planning", _("What to buy"))
    frame = Frame(book, answer)
    if answer.limits is not None:
        check_limits(answer.limits, frame.before.indices)
    curves = book.sheet(_("Curves"), _("The points of the charts"))
    write_plans(frame)
    write_options_alone(frame)
    write_loads(frame)
    chances = write_year(frame, curves)
    lines = write_summary(frame, write_curve(frame, curves), chances)
    write_tables(frame)
    book.arrange(_("Summary"))
    return Report(book.to_bytes(), lines)
