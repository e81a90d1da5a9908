"""What one word of an event is given, in DOT, a table, Python or `--set`: a figure, or an expression."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

from ftconv._errors import suggestion
from ftconv._input import text, units
from ftconv._input.cell_values import CellValues, name_in_cell, parsed_list
from ftconv._input.grammar import Syntax
from ftconv._input.keywords import DIMENSIONS, KEYWORDS, Allowed, Stated
from ftconv._input.quantities import PARAMETER_UNITS, Dimensioned, as_frequency, constant_named, required
from ftconv._input.tokens import Token, TypingError
from ftconv._input.units import Unit, frequency_unit, is_per_demand
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import DEVIATES, Value, parameter, parameters_in, subexpressions
from ftconv._model.laws.table import Dimension
from ftconv._model.model import Parameter
from ftconv._walk import inputs_first

_ONLY_LIKE_ARITHMETIC = re.compile(
    r"""(?<![\w.])(?!1[-−])[0-9.]++(?:[eE][-+]?[0-9]++)?+%?[-−][0-9.]  # a range, or 10-6 for 10^-6
    | \+\ ?[-−]                                                        # a tolerance: 5 +- 1
    | ^[0-9]+/[0-9]+/[0-9]+$                                           # a date
    | (?<![\w.])[1-9][0-9]{0,2}\.[0-9]00(?![\w.])                      # perhaps thousands: 1/10.000
    """,
    re.VERBOSE,
)
_POWER_OF_UNIT = {unit: power for power, unit in PARAMETER_UNITS.items()}


class _NoExpressionError(ValueError):
    """A text is no expression at all, or has an unknown name."""


def is_expression(typed: str) -> bool:
    """Whether a text is anything but a number, with or without a known unit."""
    digits, unit_text = units.split(typed)
    return not text.looks_like_number(digits) or bool(unit_text and not units.is_unit(unit_text))


def own_unit(typed: str) -> str:
    """The unit that follows a number. The `/2` of `1/2` is none."""
    return "" if is_expression(typed) else units.split(typed)[1]


def frequency_unit_name(typed: str, default_unit: Unit | None = None) -> str:
    """That of a frequency which has been read."""
    return units.rate_unit_name(frequency_unit(own_unit(typed)) or default_unit)


def stated_value(
    key: str,
    typed: str,
    parameters: Mapping[str, Parameter],
    default_unit: Unit | None = None,
    *,
    comma_is_decimal: bool = False,
) -> Stated:
    """As `field_value`, or an expression of these parameters. Raises ValueError for the user."""
    if not is_expression(typed):
        return field_value(key, typed, default_unit, comma_is_decimal=comma_is_decimal)
    try:
        found = quantity_in(typed, parameters)
    except _NoExpressionError:
        if units.split(typed)[1]:  # what follows the number is more likely a slip in a unit
            field_value(key, typed)
        raise
    if default_unit and default_unit.factor != 1:
        raise ValueError(
            f"'{text.tidy(typed)}' is an expression, which is in hours and takes no unit from a heading or an"
            " attribute; write a number, or move that unit to the figures"
        )
    return fitted(key, found)


def fitted(key: str, found: Dimensioned) -> Value:
    """The value of an expression, if its units suit a word. Raises ValueError with a message for the user."""
    if isinstance(found.value, bool) and (key in KEYWORDS or key == "ef"):
        raise ValueError(
            f"{str(found.value).lower()} is not a finite number, as {key} needs; only a house event is true"
            " or false"
        )
    return as_frequency(found) if key == "frequency" else required(found, DIMENSIONS.get(key), key)


def parsed(typed: str, parameters: Mapping[str, Parameter]) -> Syntax:
    """The one expression that stands for a figure. Raises ValueError with a message for the user."""
    no_number = f"'{text.tidy(typed)}' is not a finite number"
    if _ONLY_LIKE_ARITHMETIC.search(typed):
        raise ValueError(f"{no_number}; write one like 1e-3, or arithmetic like 10 - 6 or 1/10000")
    try:
        [syntax] = parsed_list(typed, parameters)
    except TypingError:  # it is too deep
        raise
    except ValueError:
        raise _NoExpressionError(
            f"{no_number}, nor an expression; write one like 0.001, 1e-3 or 2 * x"
        ) from None
    return syntax


def quantity_in(typed: str, parameters: Mapping[str, Parameter]) -> Dimensioned:
    """An expression, whose parameters must be defined already. Raises ValueError for the user."""
    return _KnownValues(parameters).quantity(parsed(typed, parameters))


def constant_of(value: Value) -> float | None:
    """The number that mere arithmetic gives; None for all else. Raises ValueError for the user."""
    varying = {"parameter", "system-mission-time", *DEVIATES}
    if any(part.operation in varying or part.name for part in subexpressions(value)):
        return None
    try:
        number = Evaluator({}, 0.0).value(value)
    except (ValueError, ArithmeticError) as error:
        raise ValueError(f"the expression has no value ({error})") from None
    if not math.isfinite(number):
        raise ValueError("the expression has no finite value")
    return number


class _KnownValues(CellValues):
    def __init__(self, defined: Mapping[str, Parameter]) -> None:
        super().__init__({})
        self._defined = defined

    def _named(self, token: Token) -> Dimensioned:
        name = name_in_cell(token)
        if found := self._defined.get(name):
            self._check_units_under(name)
            return Dimensioned(parameter(name), _POWER_OF_UNIT.get(found.unit), found.was_converted)
        if (constant := constant_named(token)) is not None:
            return Dimensioned(constant)
        hint = suggestion(name, self._defined) or "; write one like 0.001, or give its file before this one"
        raise _NoExpressionError(f"'{name}' is not a finite number, nor a known parameter{hint}")

    def _check_units_under(self, name: str) -> None:
        """Laws are converted to hours as their files are read, which may be over by now."""
        defined = self._defined

        def inputs_of(each: str) -> list[str]:
            return [used for used in parameters_in(defined[each].value) if used in defined]

        for used in inputs_first([name], inputs_of):
            unit = units.unit_named(defined[used].unit)
            if unit and unit.factor != 1:
                raise ValueError(
                    f"the parameter '{used}' is in {defined[used].unit}, and not in hours; give a figure"
                )


def field_value(
    key: str, typed: str, default_unit: Unit | None = None, *, comma_is_decimal: bool = False
) -> Decimal:
    """One typed figure, in hours or per hour. A frequency keeps its number, whatever its unit.

    `default_unit` is for a number without a unit of its own. Raises ValueError with a message for the user.

    >>> print(field_value("mttr", "2 d"), field_value("q", "1% per demand"), field_value("frequency", "3/yr"))
    48 0.01 3
    """
    dimension = DIMENSIONS.get(key)
    digits, unit_text = units.split(typed)
    number = text.decimal(digits, comma_is_decimal=comma_is_decimal)
    if default_unit and not unit_text and default_unit.dimension is not dimension:
        needed = f"a {dimension.value}" if dimension else "a pure number"
        raise ValueError(f"the unit is that of a {default_unit.dimension.value}, but {key} is {needed}")
    if key == "frequency":
        frequency_unit(unit_text)
        return number
    if dimension:
        return units.figure(typed, dimension, default_unit, comma_is_decimal=comma_is_decimal)
    is_share = key not in KEYWORDS or KEYWORDS[key].allowed is Allowed.PROBABILITY
    if not unit_text or (is_share and is_per_demand(unit_text)):
        return number
    if key == "q" and (unit := units.unit_named(unit_text)) and unit.dimension is Dimension.RATE:
        raise ValueError(f"'{text.tidy(typed)}' is a rate, not a probability; give it as rate")
    raise ValueError(
        f"'{text.tidy(typed)}' is not a finite number, and {key} has no unit; write one like 0.001"
    )


def doubt_about(key: str, typed: str, default_unit: Unit | None = None) -> str | None:
    """A warning for times such as 10.000, which many countries write for ten thousand."""
    digits, unit_text = units.split(typed)
    if DIMENSIONS.get(key) is not Dimension.TIME or not re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", digits):
        return None
    in_hours = default_unit in (None, units.HOURS)
    unit_name = unit_text or ("hours" if in_hours else "of its unit")
    return (
        f"{key}={typed} is read as {float(digits):g} {unit_name}; if you mean thousands, leave the point out"
    )


def unambiguous_hours(digits: str) -> str:
    """With one more digit, if they look like thousands, as 1.125 does."""
    return f"{digits}0" if doubt_about("mission_time", digits) else digits
