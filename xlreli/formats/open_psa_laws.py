"""The basic events and common-cause groups of an Open-PSA model, as our laws."""

import math
from contextlib import suppress

from xlreli.common.year import HOURS_PER_YEAR
from xlreli.errors import InputError
from xlreli.faulttree.laws import Fixed, Hidden, Revealed, Whole, steady_value
from xlreli.formats.open_psa_model import OUR_FIGURE, Definition, Model, Scope, members_of
from xlreli.formats.open_psa_numbers import MAX_NESTING, Numbers, has_no_value, timed_otherwise
from xlreli.formats.open_psa_xml import Element


class Laws:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.numbers = Numbers(model)
        self._groups: dict[Element, tuple[Whole, float]] = {}

    def of_event(self, event: Definition) -> Whole:
        if not event.element.content():
            raise InputError(
                'the event {name} has no probability; give it an expression, such as <float value="0.01"/>',
                place=event.element.place,
                name=event.name,
            )
        return _restored(self._law(event.element.only(), event.scope), event.element)

    def of_group(self, group: Definition) -> tuple[Whole, float]:
        """The law of each member, and β."""
        if group.element not in self._groups:
            self._groups[group.element] = self._group(group.element, group.scope)
        return self._groups[group.element]

    def _group(self, group: Element, scope: Scope) -> tuple[Whole, float]:
        if group.get("model") != "beta-factor":
            raise InputError(
                "the common-cause model {model} is not taken; use beta-factor, or give each common cause an event",
                place=group.place,
                model=group.get("model"),
            )
        parts = {part.tag.removesuffix("s"): part for part in group.content(3, 3)}
        for other in (part for tag, part in parts.items() if tag not in ("member", "distribution", "factor")):
            raise other.not_taken()
        if len(parts) < 3:
            raise group.not_taken()
        factor = parts["factor"].only() if parts["factor"].tag == "factors" else parts["factor"]
        if "level" in factor.attributes and factor.count("level") != len(members_of(group)):
            raise factor.bad("level")
        law = self._law(parts["distribution"].only(), scope)
        return _restored(law, group), self.numbers.number(factor.only(), scope)

    def _law(self, element: Element, scope: Scope) -> Whole:
        """A built-in keeps its figures where our table has columns for them. Anything else is a probability."""
        inner, inner_scope = element, scope
        for _ in range(MAX_NESTING):
            if inner.tag != "parameter":
                break
            found = self._model.find(inner, inner_scope)
            inner, inner_scope = found.element.only(), found.scope
        if inner.tag in ("exponential", "GLM", "periodic-test") and (law := self._built_in(inner, inner_scope)):
            return law
        return Fixed(self.numbers.number(element, scope))

    def _built_in(self, element: Element, scope: Scope) -> Whole | None:
        *values, time = (self.numbers.value(each, scope) for each in self.numbers.arguments(element))
        figures = [value.number for value in values]
        if any(value.is_timed for value in values):
            raise timed_otherwise(element)
        if min(*figures, time.number) < 0:
            raise has_no_value(element)
        if unit := next((value.unit for value in (*values, time) if value.unit), ""):
            if not time.is_timed:
                return None
            raise InputError(
                "a parameter of <{tag}> is in {unit}, but the mission time is in hours; give it in hours or hours-1",
                place=element.place,
                tag=element.tag,
                unit=unit,
            )
        if not time.number:
            return None
        # With k times the mission time, all happens k times as fast.
        pace, mission = (time.number, None) if time.is_timed else (1.0, time.number)
        match element.tag, figures:
            case ("exponential", [rate]) | ("GLM", [0, rate, 0]):
                return Revealed(_tidy(rate * pace * HOURS_PER_YEAR), None, mission)
            case "GLM", [0, rate, repairs]:
                return Revealed(_tidy(rate * pace * HOURS_PER_YEAR), _tidy(1 / repairs / pace), mission)
            case "periodic-test", [rate, interval, first] if time.is_timed and interval:
                return Hidden(_tidy(rate * pace * HOURS_PER_YEAR), interval / pace, 0.0, first / pace)
        return None


def _tidy(number: float) -> float:
    """Without the last bit that a change of unit leaves."""
    return float(f"{number:.15g}")


def _restored(law: Whole, element: Element) -> Whole:
    """Our export keeps the figures behind a probability. They hold as long as they still give that probability."""
    if isinstance(law, Fixed) and (texts := element.remarks(OUR_FIGURE)):
        with suppress(TypeError, ValueError, ArithmeticError):
            figures = {column: float(text) for column, text in texts.items()}
            ours = Hidden(**figures) if "test_interval_h" in figures else Revealed(**figures)
            steady = steady_value(ours)
            if steady is not None and math.isclose(steady, law.probability, rel_tol=1e-12):
                return ours
    return law
