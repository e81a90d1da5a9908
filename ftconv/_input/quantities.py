"""Parsed values as expressions in hours, with a check of their units."""

from collections.abc import Mapping
from typing import NamedTuple

from ftconv._errors import suggestion
from ftconv._input import text, units
from ftconv._input.grammar import IN_UNIT, NEGATIVE, SERIES, Call, Syntax
from ftconv._input.tokens import Token, TypingError, told_at
from ftconv._model.expressions import expression
from ftconv._model.expressions.expression import (
    EVENT_TESTS,
    MISSION_TIME,
    OPERATIONS,
    Expression,
    Value,
    apply,
)
from ftconv._model.laws.table import SIGNATURES, Dimension

SHORT_DEVIATES = {name: f"{name}-deviate" for name in ("lognormal", "normal", "uniform", "gamma", "beta")}
"""The short names. Only `lognormal` differs from its long one: its second argument is an error factor."""
ERROR_FACTOR_LEVEL = 0.95
POWERS = {Dimension.TIME: 1, Dimension.RATE: -1, None: 0}
PARAMETER_UNITS = {1: "hours", -1: "hours-1"}

_CONSTANTS: dict[str, Value] = {"t": MISSION_TIME, "pi": apply("pi")}
_CONSTANTS_IN_ANY_CASE: dict[str, Value] = {"mission_time": MISSION_TIME, "true": True, "false": False}
_NO_FUNCTIONS = {"parameter", *EVENT_TESTS}
_FUNCTIONS = {name.lower(): name for name in OPERATIONS if name not in _NO_FUNCTIONS} | SHORT_DEVIATES
_OF_LIKE_FIGURES = ("add", "sub", "min", "max", "mean", "uniform-deviate", "normal-deviate")
_OF_PURE_NUMBERS = ("exp", "beta-deviate")
_QUANTITIES = {1: "a time", -1: "a rate", 0: "a pure number"}


class Dimensioned(NamedTuple):
    """A value, and what its units show."""

    value: Value
    power: int | None = None
    """Of time: 1 for a time, -1 for a rate, 0 for a pure number. None if the units do not settle it."""
    is_converted: bool = False
    """Whether it rests on a figure that was typed in another unit than hours."""


class ValueReader:
    """Gives parsed values their meaning. A subclass says what names stand for in its kind of text."""

    def __init__(self, parameters: Mapping[str, Dimensioned]) -> None:
        self.parameters = parameters
        """Those that are known. One hides a constant of its name, so that `t` must be written `t()`."""

    def quantity(self, syntax: Syntax) -> Dimensioned:
        """A value in hours, or per hour. Raises TypingError."""
        if isinstance(syntax, Call):
            return self._call(syntax)
        return self._figure(syntax) if syntax.type == "FIGURE" else self._named(syntax)

    def _named(self, token: Token) -> Dimensioned:
        raise NotImplementedError

    def _reference(self, token: Token, name: str) -> Dimensioned:
        """A parameter that any file may define. If none does, a word such as `t` is the constant."""
        if name in self.parameters:
            return self.parameters[name]._replace(value=expression.parameter(name))
        constant = constant_named(token)
        return Dimensioned(Expression("parameter", () if constant is None else (constant,), name))

    def _figure(self, figure: Token) -> Dimensioned:
        digits, unit_text = units.split(figure)
        with told_at(figure):
            if not unit_text:
                return Dimensioned(text.number(digits))
            if units.is_per_demand(unit_text):
                return Dimensioned(text.number(digits), POWERS[None])
            if unit := units.unit_named(unit_text):
                number = float(units.figure(figure, unit.dimension))
                return Dimensioned(number, POWERS[unit.dimension], is_converted=unit.factor != 1)
        raise TypingError(
            f"'{unit_text}' is not a known unit; use one like h, days, years, /yr or FIT", figure
        )

    def _call(self, call: Call) -> Dimensioned:
        arguments = [self.quantity(argument) for argument in call.arguments]
        values = [argument.value for argument in arguments]
        if call.function == SERIES:
            message = "brackets that follow no function name can contain only one expression"
            raise TypingError(f"{message}; write decimals with a point", call.token)
        if call.function == IN_UNIT:
            return arguments[0]._replace(value=_in_unit(values[0], call.token))
        if not arguments and (constant := constant_named(call.token)) is not None:
            return Dimensioned(constant)
        if call.function == NEGATIVE:
            (value,) = values
            return arguments[0]._replace(value=0.0 - value if type(value) is float else apply("neg", value))
        if call.function not in _FUNCTIONS:
            hint = suggestion(call.function, _FUNCTIONS) or "; for a product, put * before the bracket"
            raise TypingError(f"the function '{call.token}' is unknown{hint}", call.token)
        if call.function == "lognormal" and len(values) == 2:
            values.append(ERROR_FACTOR_LEVEL)
        result = apply(_FUNCTIONS[call.function], *values)
        if problem := expression.problem_in(result):
            raise TypingError(problem, call.token)
        is_converted = any(argument.is_converted for argument in arguments)
        with told_at(call.token):
            return Dimensioned(result, _power(result, arguments, call.token), is_converted)


def constant_named(word: Token) -> Value | None:
    """What a word such as `t` or `true` stands for, unless it is a parameter."""
    return _CONSTANTS.get(word, _CONSTANTS_IN_ANY_CASE.get(word.lower()))


def _in_unit(value: Value, unit: Token) -> Value:
    if not isinstance(value, Expression) or value.operation != "parameter":
        raise TypingError(f"only a parameter takes a unit such as {unit}; remove it", unit)
    return value._replace(unit=unit.strip("[]"))


def required(found: Dimensioned, dimension: Dimension | None, what: str) -> Value:
    """The value. Raises ValueError for the user if the units show that it is not of this dimension."""
    if found.power is not None and found.power != POWERS[dimension]:
        given = _QUANTITIES.get(found.power, f"in hours^{found.power}")
        raise ValueError(
            f"{what} must be {_QUANTITIES[POWERS[dimension]]}, but this is {given}; check the units"
        )
    return found.value


def as_frequency(found: Dimensioned) -> Value:
    """The value, if it is fit for a frequency. Raises ValueError with a message for the user."""
    if found.is_converted:
        raise ValueError(
            "a frequency keeps its unit, but parameters and expressions are converted to hours;"
            " remove the units from those that this frequency uses"
        )
    return required(found, Dimension.RATE, "frequency")


def _power(result: Expression, arguments: list[Dimensioned], token: Token) -> int | None:
    """The power of time of an operation's result. Raises ValueError if its arguments do not fit."""
    operation = result.operation
    known = [argument.power for argument in arguments if argument.power is not None]
    if signature := SIGNATURES.get((operation, len(arguments))):
        for place, (argument, wanted) in enumerate(zip(arguments, signature, strict=True), start=1):
            required(argument, wanted.dimension, f"argument {place} of {token}")
        return None
    if operation in _OF_LIKE_FIGURES:
        has_bare = any(each.power is None and type(each.value) is float and each.value for each in arguments)
        if len(set(known)) > 1 or (has_bare and any(each.is_converted and each.power for each in arguments)):
            raise ValueError(f"the figures of '{token}' must all be times or rates; give each its unit")
        return known[0] if known else None
    if operation == "lognormal-deviate" and len(result.arguments) == 3:
        required(arguments[1], None, "an error factor")
        return arguments[0].power
    if operation in _OF_PURE_NUMBERS or operation == "lognormal-deviate":
        for argument in arguments:
            required(argument, None, f"an argument of {token}")
    elif operation == "pow":
        required(arguments[1], None, "an exponent")
    elif operation == "mul" and len(known) == len(arguments):  # a bare number may be a factor or hours
        return sum(known)
    elif operation == "div" and len(known) == len(arguments):
        return known[0] - sum(known[1:])
    elif operation == "div" and known and all(type(value) is float for value in result.arguments):
        first, *divisors = (argument.power or 0 for argument in arguments)
        return first - sum(divisors)  # so 1/2 year is a rate, and is not taken for hours
    return None
