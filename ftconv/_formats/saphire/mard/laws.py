"""SAPHIRE's calculation types and distributions as expressions, and the way back."""

import math
from statistics import NormalDist
from typing import NamedTuple

from ftconv._model.expressions.dependence import has_deviates, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import MISSION_TIME, Expression, Value, apply, subexpressions
from ftconv._model.model import Model

ERROR_FACTOR_LEVEL = 0.95
DISTRIBUTIONS = {
    "L": "lognormal-deviate",
    "N": "normal-deviate",
    "B": "beta-deviate",
    "G": "gamma-deviate",
    "U": "uniform-deviate",
}
SCALABLE = ("L", "G")
"""The distributions whose own value gives only their shape, whatever the mean."""

_SERIES_BELOW = 1e-5  # failures in a test interval. Both formulas are good to ten digits there

_LETTERS = {operation: letter for letter, operation in DISTRIBUTIONS.items()}


def mean_between_tests(rate: Value, mean_rate: float, interval: float) -> Expression:
    """Type 7. `rate` stands in it twice, so a deviate must come as a parameter."""
    series, closed = forms_between_tests(rate, interval)
    return series if mean_rate * interval < _SERIES_BELOW else closed


def forms_between_tests(rate: Value, interval: float) -> tuple[Expression, Expression]:
    """Type 7 as the start of its series, and in the closed form, which cancels for rare failures."""
    failures = apply("mul", rate, interval)
    series = apply("mul", failures, apply("sub", 0.5, apply("div", failures, 6.0)))
    return series, apply("sub", 1.0, apply("div", apply("exponential", rate, interval), failures))


def deviate(distribution: str, mean: float, value: float) -> Expression | None:
    """The distribution with this mean, if it is known and its own value fits. The mean is above 0."""
    arguments: tuple[float, ...]
    if distribution == "L" and value >= 1:  # the error factor
        arguments = (mean, value, ERROR_FACTOR_LEVEL)
    elif distribution == "N" and value >= 0:  # the standard deviation
        arguments = (mean, value)
    elif distribution == "B" and value > 0 and mean < 1:  # the second shape
        arguments = (value * mean / (1 - mean), value)
    elif distribution == "G" and value > 0:  # the shape
        arguments = (value, mean / value)
    elif distribution == "U" and mean <= value <= 2 * mean:  # the upper end
        arguments = (2 * mean - value, value)
    else:
        return None
    return apply(DISTRIBUTIONS[distribution], *arguments)


class UncertainValue(NamedTuple):
    """A probability or a rate, with its distribution. Figures that share a parameter are one draw."""

    mean: float
    distribution: str = ""
    spread: float = 0.0
    parameter: str = ""


class Calculation(NamedTuple):
    """An event as SAPHIRE has it. A mission time of 0 is the project's."""

    calculation: str
    figure: UncertainValue
    calculated: float
    tau: float = 0.0
    mission: float = 0.0


class DataFinder:
    """Finds SAPHIRE's form of each expression, and counts those that have none."""

    def __init__(self, model: Model, hours: float) -> None:
        self._model = model
        self._evaluator = Evaluator(model.parameters, hours)
        self.frozen = self.averaged = self.computed = 0
        self.classes: set[str] = set()
        """The parameters that are kept as correlation classes."""

    def data(self, value: Value, *, is_frequency: bool = False) -> Calculation:
        """It has the same value at the mission time."""
        calculated = self._evaluator.value(value)
        law = self._evaluator.resolved(value)
        if isinstance(law, Expression) and not is_frequency:
            found = self._running(law, calculated) or self._tested(law, calculated)
            if found:
                return found
        return Calculation("N" if is_frequency else "1", self._figure(value), calculated)

    def _running(self, law: Expression, calculated: float) -> Calculation | None:
        """Types 3 and 5."""
        if law.operation not in ("exponential", "GLM"):
            return None
        *settings, time = law.arguments
        follows_mission = self._evaluator.resolved(time) == MISSION_TIME
        if varies_with_time(self._model, settings if follows_mission else law.arguments):
            return None
        mission = 0.0 if follows_mission else self._evaluator.value(time)
        on_demand, rate, repair = settings if law.operation == "GLM" else (0.0, settings[0], 0.0)
        if self._evaluator.value(on_demand) or not (follows_mission or mission):
            return None
        self.averaged += has_deviates(self._model, [on_demand, repair, time])
        repair_rate = self._evaluator.value(repair)
        if repair_rate:
            return Calculation("5", self._figure(rate), calculated, 1 / repair_rate, mission)
        return Calculation("3", self._figure(rate), calculated, mission=mission)

    def _tested(self, law: Expression, calculated: float) -> Calculation | None:
        """Type 7, in the form that the reader gives it."""
        if law.operation not in ("sub", "mul") or varies_with_time(self._model, [law]):
            return None
        for part in subexpressions(law):
            match part:
                case Expression("mul", (rate, float(interval))) if any(
                    law == form for form in forms_between_tests(rate, interval)
                ):
                    return Calculation("7", self._figure(rate), calculated, interval)
        return None

    def _figure(self, value: Value) -> UncertainValue:
        mean = self._evaluator.value(value)
        is_uncertain = has_deviates(self._model, [value])
        if varies_with_time(self._model, [value]):
            self.frozen += 1
        elif found := self._distributed(value, mean):
            self.classes.add(found.parameter)
            return found
        elif isinstance(self._model.resolved(value), Expression) and not is_uncertain:
            self.computed += 1
        self.averaged += is_uncertain
        return UncertainValue(mean)

    def _distributed(self, value: Value, mean: float) -> UncertainValue | None:
        """The figure, if the value is a distribution of SAPHIRE's, or a multiple of one that scales."""
        is_scaled = False
        match value:
            case Expression("mul", (float(), scaled)):
                is_scaled = True
                value = scaled
        parameter = ""
        while isinstance(value, Expression) and value.operation == "parameter":
            parameter = value.name
            value = self._model.parameters[parameter].value
        if not isinstance(value, Expression) or value.operation not in _LETTERS:
            return None
        letter = _LETTERS[value.operation]
        if has_deviates(self._model, value.arguments) or (is_scaled and letter not in SCALABLE):
            return None
        spread = _spread(letter, [self._evaluator.value(argument) for argument in value.arguments])
        if mean <= 0 or not deviate(letter, mean, spread):
            return None
        return UncertainValue(mean, letter, spread, parameter)


def _spread(letter: str, arguments: list[float]) -> float:
    """The one value that SAPHIRE keeps beside the mean."""
    first, second, *level = arguments
    if letter == "G":
        return first
    if letter != "L" or level == [ERROR_FACTOR_LEVEL]:
        return second
    score = NormalDist().inv_cdf
    sigma = math.log(second) / score(level[0]) if level else second
    return math.exp(sigma * score(ERROR_FACTOR_LEVEL))
