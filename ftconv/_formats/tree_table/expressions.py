"""The expression in a cell: `exponential(2 * pump_rate, t)`."""

import re
from collections.abc import Container

from ftconv._errors import suggestion
from ftconv._formats.tree_table.names import QUOTED, quoted, unquoted
from ftconv._input import limits, text
from ftconv._model.expressions.expression import (
    EVENT_TESTS,
    MISSION_TIME,
    OPERATIONS,
    UNITS,
    Expression,
    Value,
    apply,
    parameter,
    problem_in,
)

_SPACES = re.compile(r"\s*")
_WORD = re.compile(r"[^\W\d]\w*(?:[.-]\w+)*")
_NUMBER = re.compile(r"[+-]?\.?[0-9][0-9.]*(?:[eE][+-]?[0-9]+)?%?")
_NUMBER_WITH_COMMAS = re.compile(r"[+-]?\.?[0-9](?:[0-9.]|,[0-9])*(?:[eE][+-]?[0-9]+)?%?")
_UNIT = re.compile(rf"\[({'|'.join(UNITS)})\]")
_SEPARATOR = re.compile("[,;]")
_OPEN, _CLOSE, _MINUS = re.compile(r"\("), re.compile(r"\)"), re.compile("-")
_BY_BINDING = (re.compile("[+-]"), re.compile("[*/]"))  # the loosest first
_OPERATORS = {"+": "add", "-": "sub", "*": "mul", "/": "div"}
_SIGNS = {operation: sign for sign, operation in _OPERATORS.items()}
_CONSTANTS: dict[str, Value] = {"t": MISSION_TIME, "pi": apply("pi"), "true": True, "false": False}
_FUNCTIONS = {name.lower(): name for name in OPERATIONS if name != "parameter"}


def values_in(cell: str, parameters: Container[str]) -> list[Value]:
    """The expressions that a cell lists. Raises ValueError with a message for the user.

    One of the `parameters` hides a constant of its name, such as `t`, which is then written `t()`.
    """
    return _Parser(cell, parameters).all()


def spelled_value(value: Value, parameters: Container[str]) -> str:
    """An expression as `values_in` reads it."""
    if isinstance(value, bool):
        return _constant(str(value).lower(), parameters)
    if not isinstance(value, Expression):
        return repr(value).removesuffix(".0")
    unit = f"[{value.unit}]" if value.unit else ""
    if value.operation == "parameter":
        return (value.name if _WORD.fullmatch(value.name) else quoted(value.name)) + unit
    if value.operation == MISSION_TIME.operation:
        return _constant("t", parameters)
    if value.operation in EVENT_TESTS:
        return f"{value.operation}({', '.join(map(quoted, filter(None, [value.name, value.state])))})"
    parts = [spelled_value(part, parameters) for part in value.arguments]
    if not _is_infix(value):
        return f"{value.operation}({', '.join(parts)})"
    pairs = zip(value.arguments, parts, strict=True)
    return f" {_SIGNS[value.operation]} ".join(
        f"({words})" if _is_infix(part) else words for part, words in pairs
    )


def _constant(word: str, parameters: Container[str]) -> str:
    return f"{word}()" if word in parameters else word


def _is_infix(value: Value) -> bool:
    return isinstance(value, Expression) and value.operation in _SIGNS and len(value.arguments) > 1


class _Parser:
    def __init__(self, cell: str, parameters: Container[str]) -> None:
        self._cell = cell
        self._parameters = parameters
        self._at = 0
        self._open_brackets = 0

    def all(self) -> list[Value]:
        values = [self._chain(0)]
        while self._take(_SEPARATOR):
            values.append(self._chain(0))
        if self._at < len(self._cell):
            raise self._stuck()
        return values

    def _stuck(self) -> ValueError:
        rest = self._cell[self._at :]
        place = f"cannot be read from '{rest}' on" if rest else "ends too early"
        return ValueError(f"the expression {place}; write one like exponential(2 * rate, t), without units")

    def _take(self, pattern: re.Pattern[str]) -> str:
        if spaces := _SPACES.match(self._cell, self._at):
            self._at = spaces.end()
        found = pattern.match(self._cell, self._at)
        if not found:
            return ""
        self._at = found.end()
        return found[0]

    def _chain(self, depth: int, binding: int = 0) -> Value:
        """Operands with signs that bind alike between them. A run of one sign is one operation."""
        operation = ""
        operands: list[Value] = []
        while True:
            operands.append(self._operand(depth) if binding else self._chain(depth, binding + 1))
            following = _OPERATORS.get(self._take(_BY_BINDING[binding]), "")
            if operation and following != operation:
                operands = [apply(operation, *operands)]
                depth += 1
            if not following:
                return operands[0]
            operation = following

    def _operand(self, depth: int) -> Value:
        if depth > limits.MOST_NESTING:
            raise ValueError(limits.TOO_DEEP)
        if number := self._take(_NUMBER if self._open_brackets else _NUMBER_WITH_COMMAS):
            return text.number(number)
        if self._take(_MINUS):
            return apply("neg", self._operand(depth + 1))
        if self._take(_OPEN):
            inside = self._arguments(depth)
            if len(inside) != 1:
                raise ValueError(
                    "brackets that follow no function name can contain only one expression;"
                    " write decimals with a point"
                )
            return inside[0]
        if name := self._take(QUOTED):
            return self._with_unit(parameter(unquoted(name)))
        word = self._take(_WORD)
        if not word:
            raise self._stuck()
        if self._take(_OPEN):
            return self._with_unit(_called(word, self._arguments(depth)))
        is_constant = word in _CONSTANTS and word not in self._parameters
        return self._with_unit(_CONSTANTS[word] if is_constant else parameter(word))

    def _arguments(self, depth: int) -> list[Value]:
        if self._take(_CLOSE):
            return []
        self._open_brackets += 1
        values = [self._chain(depth + 1)]
        while self._take(_SEPARATOR):
            values.append(self._chain(depth + 1))
        if not self._take(_CLOSE):
            raise self._stuck()
        self._open_brackets -= 1
        return values

    def _with_unit(self, value: Value) -> Value:
        if isinstance(value, Expression) and value.operation == "parameter":
            return value._replace(unit=self._take(_UNIT).strip("[]"))
        return value


def _called(word: str, arguments: list[Value]) -> Value:
    if word in _CONSTANTS and not arguments:
        return _CONSTANTS[word]
    operation = _FUNCTIONS.get(word.lower().replace("_", "-"))
    if not operation:
        raise ValueError(f"the function '{word}' is unknown{suggestion(word, _FUNCTIONS.values())}")
    if operation in EVENT_TESTS:
        names = [part.name for part in arguments if isinstance(part, Expression) and part.name]
        if len(names) != len(arguments) or len(names) not in (1, 2):
            raise ValueError(f"'{operation}' takes the name of an event, and perhaps a state")
        return Expression(operation, name=names[0], state="".join(names[1:]))
    expression = apply(operation, *arguments)
    if problem := problem_in(expression):
        raise ValueError(problem)
    return expression
