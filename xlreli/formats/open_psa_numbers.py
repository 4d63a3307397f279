"""The expressions of an Open-PSA model, worked out as numbers or as multiples of the mission time."""

import math
import operator
import re
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from xlreli.common.budget import Budget
from xlreli.errors import InputError, LimitError, Message
from xlreli.formats.open_psa_model import Model, Scope
from xlreli.formats.open_psa_xml import Element
from xlreli.i18n import N_

MAX_NESTING = 200  # of an expression, through the parameters that it uses
MAX_STEPS = 2_000_000

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_OTHER_UNITS = ("years", "years-1", "fit")
_MEAN = N_("a distribution such as <{tag}> counts as its mean, and its uncertainty is not carried into the result")
_UNIT = N_("the unit {unit} is not converted: the number is taken as it stands")


class Operation(NamedTuple):
    least: int  # of its arguments
    most: int | None
    work: Callable[..., float]


def _folded(join: Callable[[float, float], float]) -> Operation:
    return Operation(1, None, lambda *numbers: reduce(join, numbers))


_OF_ONE = ("acos", "asin", "atan", "cos", "cosh", "exp", "log", "log10", "sin", "sinh", "tan", "tanh", "sqrt")
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
_OPERATIONS = {
    **{name: Operation(1, 1, getattr(math, name)) for name in (*_OF_ONE, "ceil", "floor")},
    **{name: Operation(2, 2, getattr(operator, own)) for name, own in _COMPARISONS.items()},
    **{"add": _folded(operator.add), "sub": _folded(operator.sub), "min": _folded(min), "max": _folded(max)},
    **{"mul": _folded(operator.mul), "div": _folded(operator.truediv)},
    **{"neg": Operation(1, 1, operator.neg), "abs": Operation(1, 1, abs), "not": Operation(1, 1, operator.not_)},
    "pi": Operation(0, 0, lambda: math.pi),
    "pow": Operation(2, 2, math.pow),
    "mod": Operation(2, 2, lambda number, divisor: math.fmod(int(number), int(divisor))),
    "mean": Operation(1, None, lambda *numbers: math.fsum(numbers) / len(numbers)),
    "and": Operation(1, None, lambda *truths: all(truths)),
    "or": Operation(1, None, lambda *truths: any(truths)),
    "ite": Operation(3, 3, lambda test, yes, no: yes if test else no),
}
_MEANS = {
    "uniform-deviate": Operation(2, 2, lambda low, high: (low + high) / 2),
    "normal-deviate": Operation(2, 2, lambda mean, _deviation: mean),
    # With three arguments, it is the mean, an error factor and its level. With two, it is μ and σ of the logarithm.
    "lognormal-deviate": Operation(2, 3, lambda first, σ, *level: first if level else math.exp(first + σ**2 / 2)),
    "gamma-deviate": Operation(2, 2, operator.mul),
    "beta-deviate": Operation(2, 2, lambda α, β: α / (α + β)),
}
# What a built-in gives at a fixed time, which is its last argument. Rates are per hour.
_BUILT_INS = {
    "exponential": Operation(2, 2, lambda λ, t: -math.expm1(-λ * t)),
    "GLM": Operation(4, 4, lambda γ, λ, μ, t: γ - (λ / (λ + μ) - γ) * math.expm1(-(λ + μ) * t) if λ + μ else γ),
    "Weibull": Operation(4, 4, lambda α, β, start, t: -math.expm1(-math.pow(max(0, t - start) / α, β))),
    "periodic-test": Operation(4, 4, lambda λ, τ, θ, t: -math.expm1(-λ * (t if t <= θ else (t - θ) % τ or τ))),
}


class Value(NamedTuple):
    number: float
    is_timed: bool = False  # then it stands for that many times the mission time
    unit: str = ""  # that a parameter declares, if it is not of hours


class Numbers:
    """`notes` has one message for each kind of thing that was lost."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._parameters: dict[Element, Value | None] = {}  # None while it is being worked out
        # An expression that a fault cuts short, or that gives a law, is gone through again for each event that uses it.
        refusal = LimitError(
            "the expressions take more than {limit} steps; put numbers in their place", limit=MAX_STEPS
        )
        self._budget = Budget(MAX_STEPS, refusal)
        self.notes: dict[str, Message] = {}

    def number(self, element: Element, scope: Scope) -> float:
        value = self.value(element, scope)
        if value.is_timed:
            raise timed_otherwise(element)
        return value.number

    def value(self, element: Element, scope: Scope, depth: int = 0) -> Value:
        self._budget.spend(1)
        if depth > MAX_NESTING:
            raise LimitError(
                "this expression runs through more than {limit} others; put a number in its place",
                place=element.place,
                limit=MAX_NESTING,
            )
        match element.tag:
            case "float" | "int":
                if not _NUMBER.fullmatch(text := element.get("value")) or math.isinf(float(text)):
                    raise element.bad("value")
                return Value(float(text))
            case "bool":
                return Value(float(element.truth()))
            case "system-mission-time":
                if element.attributes.get("unit", "hours") != "hours":
                    raise element.bad("unit")
                return Value(1.0, is_timed=True)
            case "parameter":
                return self._parameter(element, scope, depth)
        return self._worked(element, [self.value(each, scope, depth + 1) for each in self.arguments(element)])

    def arguments(self, element: Element) -> list[Element]:
        operation = _operation(element)
        if element.tag == "periodic-test" and len(element.content()) > operation.least:
            raise InputError(
                "xlreli takes <periodic-test> only with four arguments, for a test and a repair that are instant; "
                "leave the others out, or put a number in its place",
                place=element.place,
            )
        if element.tag in _MEANS:
            self.notes.setdefault(_MEAN, Message(_MEAN, place=element.place, tag=element.tag))
        return element.content(operation.least, operation.most)

    def _parameter(self, reference: Element, scope: Scope, depth: int) -> Value:
        _kind, name, element, own_scope, _group = self._model.find(reference, scope)
        if element not in self._parameters:
            self._parameters[element] = None
            try:
                found = self.value(element.only(), own_scope, depth + 1)
            finally:
                del self._parameters[element]
            if (unit := element.attributes.get("unit")) in _OTHER_UNITS:
                self.notes.setdefault(_UNIT, Message(_UNIT, place=element.place, unit=unit))
                found = found._replace(unit=unit)
            self._parameters[element] = found
        if (value := self._parameters[element]) is None:
            raise InputError("the parameter {name} depends on itself; mend it", place=element.place, name=name)
        return value

    def _worked(self, element: Element, values: list[Value]) -> Value:
        numbers, timed = [value.number for value in values], [value.is_timed for value in values]
        keeps_proportion = sum(timed) == 1 and (element.tag == "mul" or (element.tag == "div" and timed[0]))
        if any(timed) and not keeps_proportion:
            raise timed_otherwise(element)
        try:
            is_allowed = element.tag not in _BUILT_INS or min(numbers) >= 0
            number = float(_operation(element).work(*numbers)) if is_allowed else math.nan
        except (ArithmeticError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise has_no_value(element)
        return Value(number, any(timed))


def _operation(element: Element) -> Operation:
    if operation := _OPERATIONS.get(element.tag) or _MEANS.get(element.tag) or _BUILT_INS.get(element.tag):
        return operation
    raise element.not_taken()


def has_no_value(element: Element) -> InputError:
    return InputError("<{tag}> has no value for these arguments; check them", place=element.place, tag=element.tag)


def timed_otherwise(element: Element) -> InputError:
    return InputError(
        "<{tag}> follows the mission time in a way that xlreli does not take; an event may be an <exponential>, a "
        "<GLM> whose first argument is 0, or a <periodic-test>; or put a number of hours in place of the mission time",
        place=element.place,
        tag=element.tag,
    )
