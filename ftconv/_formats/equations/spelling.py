"""Formulas and values as a person would type them. Each reads back to the last bit."""

import re
from collections.abc import Container

from ftconv._errors import OutputError
from ftconv._formats.equations.lines import spelled_name
from ftconv._input import units
from ftconv._input.figures import unambiguous_hours
from ftconv._input.printing import Binding, Printer
from ftconv._input.quantities import ERROR_FACTOR_LEVEL, SHORT_DEVIATES
from ftconv._input.tokens import quoted
from ftconv._model.expressions.expression import EVENT_TESTS, Expression, Value
from ftconv._model.laws.table import SIGNATURES, Dimension
from ftconv._model.trees.formula import Connective, Formula, Term

WIDTH = 100
INDENT = "    "

_LOGIC_SIGNS = {Connective.OR: "+", Connective.AND: "*"}
_TIGHTNESS = {"+": 1, "*": 2, "": 3}
_SHORT_NAMES = {long: short for short, long in SHORT_DEVIATES.items() if short != "lognormal"}
_IN_FIT = (1e-9, 1e-5)  # the rates that data books give in FIT
_MOST_DIGITS_CONVERTED = 6
_LONGEST_IN_HOURS = 72
_PER_TIME = re.compile(
    r'"(?:[^"\\]|\\.)*+"|/(?P<time>h|yr|month|week|day|min|sec)\b'
)  # quoted text is matched to pass over it


def formula_lines(start: str, term: Term, indent: str = "") -> list[str]:
    """A formula after `start`: on that line if it fits, else with a line for each input."""
    line = f"{indent}{start}{in_one_line(term)}"
    if len(line) <= WIDTH or not isinstance(term, Formula):
        return [line]
    sign = _logic_sign(term)
    if not sign:
        return _listed(start, term, indent)
    lines = [f"{indent}{start}".rstrip()]
    for place, part in enumerate(term.inputs):
        lines += _operand_lines(f"{sign} " if place else "  ", part, sign, indent + INDENT)
    return lines


def _operand_lines(start: str, term: Term, sign: str, indent: str) -> list[str]:
    line = f"{indent}{start}{_operand(term, sign)}"
    if len(line) <= WIDTH or not isinstance(term, Formula):
        return [line]
    if not _logic_sign(term):
        return _listed(start, term, indent)
    return [*formula_lines(f"{start}(", term, indent), f"{indent}  )"]


def _listed(start: str, formula: Formula, indent: str) -> list[str]:
    lines = [f"{indent}{start}{_opening(formula)}("]
    for place, part in enumerate(formula.inputs, start=1):
        lines += [line for line in formula_lines("", part, indent + INDENT) if line]
        lines[-1] += "," if place < len(formula.inputs) else ""
    return [*lines, f"{indent})"]


def _logic_sign(term: Term) -> str:
    """The operator that stands between a term's inputs, if one does."""
    return _LOGIC_SIGNS.get(term.connective, "") if isinstance(term, Formula) and len(term.inputs) > 1 else ""


def _opening(formula: Formula) -> str:
    if formula.connective is Connective.ATLEAST:
        return f"{formula.low} of "
    if formula.connective is Connective.CARDINALITY:
        return f"{formula.low} to {formula.high} of "
    return "not " if formula.connective is Connective.NOT else formula.connective.value


def in_one_line(term: Term) -> str:
    """A formula, however long."""
    if not isinstance(term, Formula):
        return spelled_name(term) if isinstance(term, str) else str(term).lower()
    if sign := _logic_sign(term):
        return f" {sign} ".join([_operand(part, sign) for part in term.inputs])
    if term.connective is Connective.NOT:
        return f"not {_operand(term.inputs[0], '')}"
    return f"{_opening(term)}({', '.join(map(in_one_line, term.inputs))})"


def _operand(term: Term, sign: str) -> str:
    own = _logic_sign(term)
    return f"({in_one_line(term)})" if own and _TIGHTNESS[own] <= _TIGHTNESS[sign] else in_one_line(term)


def without_clashes(text: str, parameters: Container[str]) -> str:
    """The text with `per h` for `/h`, if that would look like a division by a parameter."""

    def reworded(found: re.Match[str]) -> str:
        return f" per {found['time']}" if found["time"] and found["time"] in parameters else found[0]

    return _PER_TIME.sub(reworded, text)


def value_text(value: Value, dimension: Dimension | None = None) -> str:
    """A value, with a unit wherever `dimension` shows which."""
    return _WithUnits().text(value, dimension)


class _WithUnits(Printer):
    def _least_bindings(self, value: Expression, own: Binding) -> list[int]:
        """`a + b - c` needs no brackets, but `(a + b) + c` would be read as one sum."""
        first, *others = value.arguments
        would_merge = isinstance(first, Expression) and first.operation == value.operation
        return [own + 1 if would_merge else own] + [own + 1] * len(others)

    def _number(self, value: float, dimension: Dimension | None) -> str:
        return _figure(float(value), dimension)

    def _constant(self, word: str) -> str:
        return "mission_time" if word == "t" else word

    def _parameter(self, value: Expression) -> str:
        return quoted(value.name) if units.is_unit(f"/{value.name}") else spelled_name(value.name)

    def _call(self, value: Expression, dimension: Dimension | None) -> str:
        operation, arguments = value.operation, value.arguments
        if operation in EVENT_TESTS:
            raise OutputError(
                f"an expression tests the event '{value.name}', which needs its event tree; use XML"
            )
        name = _SHORT_NAMES.get(operation, operation.lower().replace("-", "_"))
        signature = SIGNATURES.get((operation, len(arguments)), ())
        dimensions = [each.dimension for each in signature] or [None] * len(arguments)
        if operation == "lognormal-deviate" and len(arguments) == 3:
            name, dimensions = "lognormal", [dimension, None, None]
            arguments = arguments[:2] if arguments[2] == ERROR_FACTOR_LEVEL else arguments
        elif operation in ("normal-deviate", "uniform-deviate"):
            dimensions = [dimension, dimension]
        return f"{name}({', '.join(map(self.text, arguments, dimensions))})"


def _figure(number: float, dimension: Dimension | None) -> str:
    if dimension is None or number == 0:
        return _digits(number)
    if dimension is Dimension.TIME:
        return _time(number)
    fit, yearly = _in_unit(number, " FIT"), _in_unit(number, "/yr")
    if fit and _IN_FIT[0] <= number < _IN_FIT[1]:
        return f"{_digits(fit)} FIT"
    if yearly and not _in_unit(number, "/h"):
        return f"{_digits(yearly)}/yr"
    return f"{_digits(number)}/h"


def _time(hours: float) -> str:
    for unit in ("year", "month", "day"):
        count = _in_unit(hours, f" {unit}")
        if count and count.is_integer() and hours > _LONGEST_IN_HOURS:
            return f"{_digits(count)} {unit}{'' if count == 1 else 's'}"
    return f"{unambiguous_hours(_digits(hours))} h"


def _in_unit(number: float, unit_text: str) -> float | None:
    """The number in another unit, if a few digits of that give it exactly."""
    unit = units.unit_named(unit_text)
    assert unit is not None
    converted = float(f"{number / unit.factor:.{_MOST_DIGITS_CONVERTED}g}")
    try:
        back = units.figure(f"{_digits(converted)}{unit_text}", unit.dimension)
    except ValueError:
        return None
    return converted if float(back) == number else None


def _digits(number: float) -> str:
    """The fewest digits that give a number, with a power of ten if it is below 0.001.

    >>> [_digits(x) for x in (2000.0, 0.02, 0.00025, 1e-7, 1e22, 1.125)]
    ['2000', '0.02', '2.5e-4', '1e-7', '1e22', '1.125']
    """
    plain = repr(number).removesuffix(".0")
    if plain.startswith("0.000"):
        digits = plain.removeprefix("0.000")
        return f"{digits[0]}.{digits[1:]}".removesuffix(".") + "e-4"
    digits, _, exponent = plain.partition("e")
    return f"{digits}e{int(exponent)}" if exponent else plain
