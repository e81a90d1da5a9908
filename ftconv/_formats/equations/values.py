"""Typed values as expressions in hours, with a check of their units."""

from collections.abc import Iterator
from typing import NamedTuple

from lark import Token

from ftconv._errors import Location, suggestion
from ftconv._formats import component_data
from ftconv._formats.equations.syntax import Call, Node
from ftconv._formats.equations.tokens import TypingError, name_of
from ftconv._formats.reading import Reference
from ftconv._input import text, units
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

DEVIATES = {name: f"{name}-deviate" for name in ("lognormal", "normal", "uniform", "gamma", "beta")}
"""The short names. Only `lognormal` differs from its long one: its second argument is an error factor."""
ERROR_FACTOR_LEVEL = 0.95
POWERS = {Dimension.TIME: 1, Dimension.RATE: -1, None: 0}
PARAMETER_UNITS = {1: "hours", -1: "hours-1"}

_NO_FUNCTIONS = {"parameter", "system-mission-time", *EVENT_TESTS}
_FUNCTIONS = {name.lower(): name for name in OPERATIONS if name not in _NO_FUNCTIONS} | DEVIATES
_OF_LIKE_FIGURES = ("add", "sub", "min", "max", "mean", "uniform-deviate", "normal-deviate")
_OF_PURE_NUMBERS = ("exp", "beta-deviate")
_QUANTITIES = {1: "a time", -1: "a rate", 0: "a pure number"}


class Measured(NamedTuple):
    """A value, and what its units show."""

    value: Value
    power: int | None = None
    """Of time: 1 for a time, -1 for a rate, 0 for a pure number. None if the units do not settle it."""
    is_converted: bool = False
    """Whether it rests on a figure that was typed in another unit than hours."""


class Values:
    """The values of one file."""

    def __init__(self, file: str) -> None:
        self._file = file
        self.parameters: dict[str, Measured] = {}
        """The file's own parameters, as far as they are known."""

    def measured(self, node: Node) -> Measured:
        """A value in hours, or per hour. Raises TypingError."""
        if isinstance(node, Call):
            return self._call(node)
        if node.type == "FIGURE":
            return self._figure(node)
        if node.type == "TRUTH":
            return Measured(node.lower() == "true")
        if node.type == "NAME" and node.lower() == "mission_time":
            return Measured(MISSION_TIME)
        name = name_of(node)
        if name not in self.parameters:
            self._check_for_slips(node, name)
        reference = Reference.to(name, "parameter", Location(self._file, node.line or 1), absolute=True)
        return self.parameters.get(name, Measured(0.0))._replace(value=expression.parameter(reference))

    def check_unit_is_no_parameter(self, figure: Token) -> None:
        """Raises TypingError for `2/d` if there is a parameter d."""
        _, slash, name = figure.partition("/")
        if slash and name.strip() in self.parameters:
            message = f"'{name.strip()}' is both a unit and a parameter; quote the parameter, or write 'per'"
            raise TypingError(message, figure)

    def _check_for_slips(self, token: Token, name: str) -> None:
        """Raises TypingError if what looks like a parameter of another file is sure to be something else."""
        if text.looks_like_number(units.split(name)[0]):
            raise TypingError(f"a figure has no quotes here; write {name}", token)
        first, minus, rest = name.partition("-")
        if token.type == "NAME" and minus and first in self.parameters:
            message = f"{name} is read as one name; write {first} - {rest}, or quote it if it is a parameter"
            raise TypingError(message, token)

    def _figure(self, figure: Token) -> Measured:
        self.check_unit_is_no_parameter(figure)
        digits, unit_text = units.split(figure)
        try:
            if not unit_text:
                return Measured(text.number(digits))
            if component_data.is_per_demand(unit_text):
                return Measured(text.number(digits), POWERS[None])
            if unit := units.unit_named(unit_text):
                number = float(units.figure(figure, unit.dimension))
                return Measured(number, POWERS[unit.dimension], is_converted=unit.factor != 1)
        except ValueError as error:
            raise TypingError(str(error), figure) from None
        raise TypingError(
            f"'{unit_text}' is not a known unit; use one like h, days, years, /yr or FIT", figure
        )

    def _call(self, call: Call) -> Measured:
        arguments = [self.measured(argument) for argument in call.arguments]
        values = [argument.value for argument in arguments]
        if call.function == "-":
            (value,) = values
            return arguments[0]._replace(value=0.0 - value if type(value) is float else apply("neg", value))
        if call.function not in _FUNCTIONS:
            hint = suggestion(call.function, _FUNCTIONS) or "; for a product, put * before the bracket"
            raise TypingError(f"there is no function '{call.token}'{hint}", call.token)
        if call.function == "lognormal" and len(values) == 2:
            values.append(ERROR_FACTOR_LEVEL)
        result = apply(_FUNCTIONS[call.function], *values)
        if problem := expression.problem_in(result):
            raise TypingError(problem, call.token)
        is_converted = any(argument.is_converted for argument in arguments)
        return Measured(result, _power(result, arguments, call.token), is_converted)


def names_under(node: Node | None) -> Iterator[str]:
    """The parameters that a typed value names."""
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from names_under(argument)
    elif node is not None and node.type in ("NAME", "QUOTED"):
        yield name_of(node)


def require(found: Measured, dimension: Dimension | None, what: str, token: Token) -> None:
    """Raises TypingError if the units show that a value is not of this dimension."""
    if found.power is not None and found.power != POWERS[dimension]:
        given = _QUANTITIES.get(found.power, f"in hours^{found.power}")
        message = f"{what} must be {_QUANTITIES[POWERS[dimension]]}, but this is {given}; check the units"
        raise TypingError(message, token)


def _power(result: Expression, arguments: list[Measured], token: Token) -> int | None:
    """The power of time of an operation's result. Raises TypingError if its arguments do not fit."""
    operation = result.operation
    known = [argument.power for argument in arguments if argument.power is not None]
    if signature := SIGNATURES.get((operation, len(arguments))):
        for place, (argument, wanted) in enumerate(zip(arguments, signature, strict=True), start=1):
            require(argument, wanted.dimension, f"argument {place} of {token}", token)
        return None
    if operation in _OF_LIKE_FIGURES:
        has_bare = any(each.power is None and type(each.value) is float and each.value for each in arguments)
        if len(set(known)) > 1 or (has_bare and any(each.is_converted and each.power for each in arguments)):
            raise TypingError(
                f"the figures of '{token}' must all be times or rates; give each its unit", token
            )
        return known[0] if known else None
    if operation == "lognormal-deviate" and len(result.arguments) == 3:
        require(arguments[1], None, "an error factor", token)
        return arguments[0].power
    if operation in _OF_PURE_NUMBERS or operation == "lognormal-deviate":
        for argument in arguments:
            require(argument, None, f"an argument of {token}", token)
    elif operation == "pow":
        require(arguments[1], None, "an exponent", token)
    elif operation == "mul" and len(known) == len(arguments):  # a bare number may be a factor or hours
        return sum(known)
    elif operation == "div" and len(known) == len(arguments):
        return known[0] - sum(known[1:])
    elif operation == "div" and known and all(type(value) is float for value in result.arguments):
        first, *divisors = (argument.power or 0 for argument in arguments)
        return first - sum(divisors)  # so 1/2 year is a rate, and is not taken for hours
    return None
