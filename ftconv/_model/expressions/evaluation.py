"""Evaluating expressions at one mission time, with every deviate at its mean."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache, partial, reduce
from itertools import pairwise

from ftconv._kernel.protocols import Meter
from ftconv._markov.lifetime import Lifetime
from ftconv._model.expressions.arithmetic import FLOATS, Arithmetic, Condition, Number
from ftconv._model.expressions.expression import (
    DEVIATES,
    EVENT_TESTS,
    LAWS,
    UNREADABLE,
    UNSET,
    Expression,
    Value,
    parameters_in,
)
from ftconv._model.laws.probability import LawState
from ftconv._model.laws.table import FAILURE_LAWS
from ftconv._model.model import Parameter
from ftconv._walk import inputs_first

_COMPLEMENTS_KEPT = 4096  # a sweep asks for the same ones at each point
_FOLDS: dict[str, Callable[[Number, Number], Number]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
}
_COMPARISONS: dict[str, Callable[[Number, Number], Condition]] = {
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
}
_SPECIAL: dict[str, Callable[..., Number]] = {
    "pi": lambda: math.pi,
    "neg": operator.neg,
    "mean": lambda *x: sum(x) / len(x),
    "not": lambda x: _as_number(x == 0),
    "and": lambda *x: _as_number(reduce(operator.and_, [part != 0 for part in x])),
    "or": lambda *x: _as_number(reduce(operator.or_, [part != 0 for part in x])),
}


class UnreadableError(ValueError):
    """The expression holds a part that a reader has refused, or a parameter without a value."""


class BaseEvaluator:
    """The values of expressions, in any arithmetic. Each parameter is evaluated once.

    Raises ValueError or ArithmeticError for an expression that has no value.
    """

    def __init__(self, parameters: Mapping[str, Parameter], time: Number, arithmetic: Arithmetic) -> None:
        self.parameters = parameters
        self.time = time
        self.arithmetic = arithmetic
        self.meter: Meter | None = None
        """What the solving of dynamic modules answers to."""
        self._known: dict[str, Number | Exception] = {}

    def value(self, value: Value) -> Number:
        return self._value(value)

    def _value(self, value: Value) -> Number:
        if not isinstance(value, Expression):
            return float(value)
        operation = value.operation
        if operation == "parameter":
            return self._parameter(value.name)
        if operation == "system-mission-time":
            return self.time
        if operation in EVENT_TESTS:
            return 0.0
        if value in (UNREADABLE, UNSET):
            raise UnreadableError
        if operation in ("ite", "switch"):
            return self._switch(value.arguments)
        arguments = [self._value(argument) for argument in value.arguments]
        if operation in LAWS:
            return self.law(value, arguments).down
        if operation in DEVIATES:
            return self.deviate(value, arguments)
        if operation in _FOLDS:
            return reduce(_FOLDS[operation], arguments)
        if operation in _COMPARISONS:
            left, right = arguments
            return _as_number(_COMPARISONS[operation](left.real, right.real))
        if operation in _SPECIAL:
            return _SPECIAL[operation](*arguments)
        if operation in ("min", "max"):
            return reduce(partial(self.arithmetic.call, operation), arguments)
        function = "fmod" if operation == "mod" else operation
        return 1.0 * self.arithmetic.call(function, *arguments)  # floor and ceil give an int

    def probabilities(self, value: Value) -> tuple[Number, Number]:
        """A probability and its complement, each as precise as the expression allows."""
        value = self.resolved(value)
        if not isinstance(value, Expression):
            return float(value), complement(value)
        if value.operation in LAWS:
            state = self.law(value, [self._value(part) for part in value.arguments])
            return state.down, state.up
        probability = self._value(value)
        if _is_one_minus(value):
            _, subtracted = value.arguments
            return probability, self._value(subtracted)
        return probability, 1 - probability

    def has_own_complement(self, value: Value) -> bool:
        """Whether `probabilities` gives the complement without taking it from 1."""
        value = self.resolved(value)
        return not isinstance(value, Expression) or value.operation in LAWS or _is_one_minus(value)

    def resolved(self, value: Value) -> Value:
        """The expression itself, or the one that a chain of parameters leads to."""
        while isinstance(value, Expression) and value.operation == "parameter":
            value = self.parameters[value.name].value
        return value

    def law(self, law: Expression, arguments: Sequence[Number]) -> LawState:
        """A failure law on evaluated arguments."""
        if not law.lifetime:
            return FAILURE_LAWS[law.operation].state(self.arithmetic, *arguments)
        *figures, time = arguments
        for position, figure in enumerate(figures):
            if position in law.lifetime.throws:
                in_range = (figure >= 0) & (figure <= 1)
                self.arithmetic.require(in_range, "a probability in a dynamic module is outside 0 to 1")
            else:
                self.arithmetic.require(figure >= 0, "the failure rate is negative")
        return self.dynamic_module(law.lifetime, figures, time)

    def dynamic_module(self, lifetime: "Lifetime", figures: Sequence[Number], time: Number) -> LawState:
        """A module at one time: here its upper bound, of which no slope is known."""
        point = lifetime.at(tuple(map(float, figures)), float(time), self.meter)
        return LawState(point.upper, point.complement, math.nan)

    def deviate(self, expression: Expression, arguments: Sequence[Number]) -> Number:
        """A deviate on evaluated arguments: here, its mean."""
        return _MEANS[expression.operation](self.arithmetic, *arguments)

    def _switch(self, arguments: Sequence[Value]) -> Number:
        for start in range(0, len(arguments) - 1, 2):
            holds = self._value(arguments[start]) != 0
            if self.arithmetic.anywhere(holds):
                then = partial(self._value, arguments[start + 1])
                otherwise = partial(self._switch, arguments[start + 2 :])
                return self.arithmetic.choose(holds, then, otherwise)
        return self._value(arguments[-1])

    def _parameter(self, name: str) -> Number:
        if name not in self._known:
            for needed in inputs_first([name], self._unknown_inputs):
                try:
                    self._known[needed] = self._value(self.parameters[needed].value)
                except (ValueError, ArithmeticError) as error:
                    self._known[needed] = error  # it counts only if a branch that is taken asks for it
        outcome = self._known[name]
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _unknown_inputs(self, name: str) -> list[str]:
        return [used for used in parameters_in(self.parameters[name].value) if used not in self._known]


class Evaluator(BaseEvaluator):
    """The values of expressions at one time, as floats."""

    def __init__(self, parameters: Mapping[str, Parameter], time: float) -> None:
        super().__init__(parameters, time, FLOATS)

    def value(self, value: Value) -> float:
        return float(self._value(value))

    def probabilities(self, value: Value) -> tuple[float, float]:
        true, false = super().probabilities(value)
        return float(true), float(false)


@lru_cache(maxsize=_COMPLEMENTS_KEPT)
def complement(probability: float) -> float:
    """1 - p for the decimal that was typed, so that 0.999999999999 gives 1e-12 in full."""
    return float(1 - Decimal(repr(float(probability))))


def _as_number(condition: Condition) -> Number:
    """1 where it holds and 0 where it does not, as a float or an array alike."""
    return 1.0 * condition


def _is_one_minus(value: Expression) -> bool:
    return value.operation == "sub" and len(value.arguments) == 2 and value.arguments[0] == 1


def _uniform(a: Arithmetic, low: Number, high: Number) -> Number:
    a.require(low <= high, "the lower bound of a uniform deviate is above the upper")
    return (low + high) / 2


def _normal(a: Arithmetic, mean: Number, sigma: Number) -> Number:
    a.require(sigma >= 0, "a standard deviation is negative")
    return mean


def _lognormal(a: Arithmetic, first: Number, second: Number, level: "Number | None" = None) -> Number:
    """The arguments are mu and sigma; or the mean, an error factor and its confidence level."""
    if level is None:
        return a.call("exp", _normal(a, first, second) + second * second / 2)
    a.require(first > 0, "the mean of a lognormal deviate must be above 0")
    a.require(second >= 1, "an error factor must be at least 1")
    a.require((level > 0.5) & (level < 1), "the confidence level must lie between 0.5 and 1")
    return first


def _gamma(a: Arithmetic, shape: Number, scale: Number) -> Number:
    a.require((shape > 0) & (scale > 0), "the shape and scale of a gamma deviate must be above 0")
    return shape * scale


def _beta(a: Arithmetic, alpha: Number, beta: Number) -> Number:
    a.require((alpha > 0) & (beta > 0), "both shapes of a beta deviate must be above 0")
    return alpha / (alpha + beta)


def _histogram(a: Arithmetic, start: Number, *bins: Number) -> Number:
    total: Number = 0.0
    moment: Number = 0.0
    bounds = [start, *bins[::2]]
    weights = bins[1::2]
    for (low, high), weight in zip(pairwise(bounds), weights, strict=True):
        a.require(low < high, "the bounds of a histogram must be in ascending order")
        a.require(weight >= 0, "a weight of a histogram is negative")
        total = total + weight
        moment = moment + weight * (low + high) / 2
    a.require(total > 0, "the weights of a histogram are all 0")
    return moment / total


def _mixture(a: Arithmetic, start: Number, *bins: Number) -> Number:
    moment: Number = 0.0
    bounds = [start, *bins[::2]]
    for (low, high), value in zip(pairwise(bounds), bins[1::2], strict=True):
        a.require(low < high, "the bounds of a histogram must be in ascending order")
        moment = moment + (high - low) * value
    return moment / (bounds[-1] - start)


_MEANS: dict[str, Callable[..., Number]] = {
    "uniform-deviate": _uniform,
    "normal-deviate": _normal,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": _gamma,
    "beta-deviate": _beta,
    "histogram": _histogram,
    "mixture": _mixture,
}
