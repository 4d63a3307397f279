"""What the sheets of a plan share: the recommended plan, and the scheme before and after it."""

from collections import defaultdict
from typing import NamedTuple

from xlreli.common.masks import members
from xlreli.errors import sample
from xlreli.i18n import _
from xlreli.sheets import styles
from xlreli.sheets.book import Book
from xlreli.studies.planning import Planned, known_indices
from xlreli.supply.analysis import Analysis
from xlreli.supply.planning.model import Plan

FIGURE = "[=0]0;[<0.001]0.000E+00;#,##0.0000"
YEARS = "#,##0.0"


class Column(NamedTuple):
    heading: str
    number_format: str


class Frame:
    def __init__(self, book: Book, answer: Planned) -> None:
        self.book, self.answer, self.limits = book, answer, answer.limits
        self.index, self.nothing, self.chosen = answer.goal, answer.plans[0], answer.recommended
        self.given = answer.given.given
        self.name = self.given.table.grid.place
        self.upgraded = answer.given.upgraded(self.chosen.options)
        self.before, self.after = (
            Analysis(each.topology, 1, each.repair_includes_switching) for each in (self.given, self.upgraded)
        )
        self.known = known_indices(self.given.scheme)
        self.has_prices = "COST" in self.known
        # Costs typed in thousands or millions keep their decimals.
        self.money = "#,##0" if all(cost >= 100 or cost % 1 == 0 for cost in answer.given.choices.costs) else "#,##0.00"

    def names(self, plan: Plan, most: int) -> str:
        """As in "Recloser (D1, D4), New tie"."""
        elements: dict[str, list[str]] = defaultdict(list)
        for upgrade in (self.answer.given.upgrades[option] for option in members(plan.options)):
            elements[upgrade.option].append(upgrade.element)
        return sample((f"{name} ({sample(own, most)})" if own[0] else name for name, own in elements.items()), most)

    def column(self, index: str) -> Column:
        headings = {"SAIDI": _("SAIDI, h"), "ENS": _("ENS, MWh a year"), "COST": _("Cost of outages a year")}
        return Column(headings.get(index, index), "#,##0.00" if index == "COST" else FIGURE)

    def saving(self, plan: Plan) -> float:
        """A year, at the prices of the loads."""
        return self.nothing.indices["COST"] - plan.indices["COST"]

    def payback_years(self, plan: Plan) -> float | None:
        saving = self.saving(plan)
        return plan.cost / saving if saving > 1e-11 * self.nothing.indices["COST"] else None


def change(before: float, after: float) -> float | None:
    return round(after / before - 1, 12) + 0.0 if before else None


def changes_column() -> Column:
    return Column(_("Change"), styles.SIGNED_PERCENT)


def spelt(amount: float) -> str:
    """Money in a sentence. A space parts the thousands, as it does in all three languages."""
    return (f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}").replace(",", "\u00a0")
