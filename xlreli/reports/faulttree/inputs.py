"""The tree as our own table, in the standard units."""

from collections.abc import Mapping
from typing import NamedTuple

from xlreli.faulttree.rows import TEXT_COLUMNS, columns_of, rows_of
from xlreli.formats.workbooks import companion_name
from xlreli.i18n import _
from xlreli.sheets import styles
from xlreli.sheets.book import Book
from xlreli.sheets.sheet import Formula, Styled
from xlreli.sheets.validation import input_rules
from xlreli.tables.readers.faulttree import TreeInput

_SHARES = ("probability", "beta")


class Typed(NamedTuple):
    """The addresses of the input cells."""

    figures: Mapping[str, Mapping[str, str]]  # by event and column
    t: str  # empty for the long run


def write_inputs(book: Book, given: TreeInput, is_live: bool) -> Typed | None:
    """None where the results do not follow the cells."""
    plant, sheet = given.plant, book.sheet(_("Inputs"), _("Gates and events"))
    rows = rows_of(plant, given.descriptions())
    labels = columns_of(rows.values())
    if is_live:
        sheet.note(_("The yellow cells are the inputs. After a change to the gates, make the report again."))
    else:
        sheet.note(_("The results are fixed numbers. After a change here, make the report again."))
    if is_live and not all(gate.inputs for gate in plant.gates.values()):
        sheet.note(_("A house event changes the cuts, so it too needs a new report."))
    if "failure_rate" in labels:
        sheet.note(_("Failure rates are per year, and times are in hours."))
    sheet.gap()
    share_rule, amount_rule = input_rules(sheet)
    t = ""
    if given.t is not None:
        spot = sheet.facts([(_("Time t, hours"), given.t, styles.GENERAL)], styles.INPUT)
        amount_rule.add(spot.address())
        book.define(companion_name("t"), spot)
        t = spot.reference
        sheet.gap()
    formats = [styles.GENERAL if label in TEXT_COLUMNS else styles.TYPED for label in labels]
    corner = sheet.spot()
    sheet.header(labels, formats, freeze=True)
    # The members of a group are alike, so only the first has cells to type in.
    leaders = {member: group.members[0] for group in plant.groups.values() for member in group.members[1:]}
    figures: dict[str, dict[str, str]] = {}
    for name, row in rows.items():
        cells: list[object] = [row.get(label) for label in labels]
        for column, label in enumerate(labels):
            if isinstance(value := row.get(label), float) and name in plant.laws:
                spot = sheet.spot(column + 1)
                figures.setdefault(name, {})[label] = spot.reference
                if name in leaders and is_live:
                    cells[column] = Formula(figures[leaders[name]][label], value)
                elif label != "repair_h" or "first_test_h" not in row:  # with a first test, a repair is instant
                    cells[column] = Styled(value, look=styles.INPUT)
                    (share_rule if label in _SHARES else amount_rule).add(spot.address())
        sheet.line(cells, formats)
    book.define_input(corner, sheet.spot(len(labels)).moved(down=-1))
    return Typed(figures, t) if is_live else None
