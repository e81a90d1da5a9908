"""The unit of an expression, as far as it follows from the units of its parameters."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ftconv._input import units
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value
from ftconv._model.laws.table import Dimension
from ftconv._model.model import Model
from ftconv._walk import inputs_first

TIME, RATE, NUMBER = 1, -1, 0  # as powers of time
HOUR = Fraction(1)
YEAR = units.unit_of("years", Dimension.TIME).factor
FIT = units.unit_of("fit", Dimension.RATE).factor

_SCALES = {TIME: (HOUR, YEAR), RATE: (HOUR, 1 / YEAR, FIT)}
_CONVERSION_TOLERANCE = 0.005  # 8766 and 1.14e-4 are meant as the factors for a year too
_LARGEST_PLAIN_FACTOR = 100  # a larger one, or its inverse, may have a conversion folded into it
_LARGEST_SCALE = 10**100  # beyond it, a unit counts as not known
_COMPARISONS = ("eq", "df", "lt", "gt", "leq", "geq")
_KEEP_UNIT = ("add", "sub", "neg", "abs", "min", "max", "mean", "mod", "uniform-deviate", "normal-deviate")


class DerivedUnit(NamedTuple):
    """A value times `scale` is in hours to the `power`."""

    power: int
    scale: Fraction = HOUR
    parameter: str = ""
    """One that it rests on and that is not in hours."""
    from_years: bool = False
    computed: bool = False
    factor: float = 1.0
    """The product of the numbers without a unit that it was multiplied by. NaN if it is not known."""
    mixed: bool = False
    """Whether figures in different units were combined without a conversion."""

    @staticmethod
    def declared(unit_name: str, parameter: str) -> "DerivedUnit | None":
        """The measure of a parameter with one of Open-PSA's units; None if that is no time or rate."""
        unit = units.unit_named(unit_name)
        if unit is None:
            return None
        power = TIME if unit.dimension is Dimension.TIME else RATE
        if unit.factor == HOUR:
            return DerivedUnit(power)
        return DerivedUnit(power, unit.factor, parameter, from_years=unit.factor == YEAR**power)

    @property
    def in_hours(self) -> bool:
        """Whether it needs no conversion."""
        return self.scale == HOUR and not self.mixed

    @property
    def is_settled(self) -> bool:
        """Whether no conversion can be hidden in its arithmetic."""
        return self.in_hours or 1 / _LARGEST_PLAIN_FACTOR <= abs(self.factor) <= _LARGEST_PLAIN_FACTOR

    @property
    def is_unfit_as_number(self) -> bool:
        """Whether it is wrong where a pure number belongs, as a rate per year times hours is."""
        return self.mixed or (self.power == NUMBER and not self.in_hours and self.is_settled)


class DerivedUnits:
    """The measures of a model's expressions. None stands for a number that has no unit."""

    def __init__(self, model: Model) -> None:
        self._evaluator = Evaluator(model.parameters, model.hours())
        self._of_parameter: dict[str, DerivedUnit | None] = {}
        for name in inputs_first(model.parameters, model.parameters_of):
            parameter = model.parameters[name]
            unit = parameter.unit
            self._of_parameter[name] = DerivedUnit.declared(unit, name) if unit else self.of(parameter.value)

    def of(self, value: Value) -> DerivedUnit | None:
        if not isinstance(value, Expression) or value.operation in LAWS:
            return None
        if value == MISSION_TIME:
            return DerivedUnit(TIME)
        if value.operation == "parameter":
            name, unit = value.name, value.unit
            return DerivedUnit.declared(unit, name) if unit else self._of_parameter[name]
        if value.operation in ("mul", "div"):
            return self._product(value)
        parts = [self.of(argument) for argument in value.arguments]
        carrying = _carrying_the_unit(value)
        common = _common([part for place, part in enumerate(parts) if part and place in carrying])
        if value.operation in _COMPARISONS and common and common.is_settled and not common.mixed:
            return None
        for place, part in enumerate(parts):
            if part and place not in carrying and not part.in_hours:
                return part._replace(computed=True, factor=math.nan, mixed=part.is_unfit_as_number)
        return common

    def _product(self, product: Expression) -> DerivedUnit | None:
        found = None
        plain = []
        for place, argument in enumerate(product.arguments):
            exponent = -1 if place and product.operation == "div" else 1
            if part := self.of(argument):
                found = _times(found or DerivedUnit(NUMBER), part, exponent)
            else:
                plain.append((argument, exponent))
        if found is None:
            return None
        found = _with_factors(found, [_raised(self._number(part), exponent) for part, exponent in plain])
        return None if found.power == NUMBER and found.in_hours else found

    def _number(self, value: Value) -> float:
        try:
            return self._evaluator.value(value)
        except (ValueError, ArithmeticError):
            return math.nan


def _carrying_the_unit(value: Expression) -> Sequence[int]:
    """The places of the arguments that have the unit of the result, or that are compared."""
    count = len(value.arguments)
    match value.operation:
        case "ite" | "switch":
            return [*range(1, count, 2), count - 1]
        case "lognormal-deviate" if count == 3:
            return [0]
        case "gamma-deviate":
            return [1]
        case "histogram":
            return [0, *range(1, count, 2)]
        case "mixture":
            return range(2, count, 2)
    return range(count) if value.operation in (*_KEEP_UNIT, *_COMPARISONS) else []


def _common(parts: Sequence[DerivedUnit]) -> DerivedUnit | None:
    """The measure of terms that should all have the same unit."""
    if not parts:
        return None
    chief = max(parts, key=lambda part: (part.mixed, not part.is_settled, not part.in_hours, part.from_years))
    chief = chief._replace(computed=True)
    if chief.mixed or chief.in_hours or not chief.is_settled:
        return chief
    if any(part.power != chief.power for part in parts):
        return chief._replace(factor=math.nan)
    return chief._replace(mixed=any(part.scale != chief.scale for part in parts))


def _times(left: DerivedUnit, right: DerivedUnit, exponent: int) -> DerivedUnit:
    return DerivedUnit(
        power=left.power + right.power * exponent,
        scale=left.scale * right.scale**exponent,
        parameter=left.parameter or right.parameter,
        from_years=left.from_years or right.from_years,
        computed=True,
        factor=left.factor * _raised(right.factor, exponent),
        mixed=left.mixed or right.mixed,
    )


def _with_factors(measure: DerivedUnit, factors: Sequence[float]) -> DerivedUnit:
    """A measure times pure numbers, of which one, or all together, may convert it to another unit."""
    if not 1 / _LARGEST_SCALE < measure.scale < _LARGEST_SCALE:
        return measure._replace(scale=YEAR, factor=math.nan)
    total = measure.factor * math.prod(factors)
    for scale in _SCALES.get(measure.power, (HOUR,)):
        conversion = measure.scale / scale
        for factor in (*factors, total):
            if conversion != 1 and math.isclose(abs(factor), conversion, rel_tol=_CONVERSION_TOLERANCE):
                return measure._replace(scale=scale, factor=total / factor)
    return measure._replace(factor=total)


def _raised(number: float, exponent: int) -> float:
    if exponent > 0:
        return number
    return 1 / number if number else math.nan
