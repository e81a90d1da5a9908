"""The one printer of expressions. Its own notation is that of a cell; `.ft` files and reports adapt it."""

import json
from collections.abc import Container, Mapping
from enum import IntEnum
from typing import ClassVar

from ftconv._input.tokens import BARE_NAME
from ftconv._model.expressions.expression import EVENT_TESTS, MISSION_TIME, UNSET, Expression, Value
from ftconv._model.laws.table import Dimension


class Binding(IntEnum):
    """How tightly a text holds together. A looser one takes brackets inside a tighter one."""

    WORDS = 0
    COMPARISON = 1
    SUM = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


class Printer:
    """Writes values so that they read back to the last bit, where these `parameters` are known."""

    OPERATORS: ClassVar[Mapping[str, tuple[str, Binding]]] = {
        "add": (" + ", Binding.SUM),
        "sub": (" - ", Binding.SUM),
        "mul": (" * ", Binding.PRODUCT),
        "div": (" / ", Binding.PRODUCT),
    }

    def __init__(self, parameters: Container[str] = ()) -> None:
        self._parameters = parameters

    def text(self, value: Value, dimension: Dimension | None = None) -> str:
        """A value. A notation with units gives it one of this dimension."""
        text, _ = self._written(value, dimension)
        return text

    def _within(self, value: Value, binding: int) -> str:
        text, own = self._written(value, None)
        return text if own >= binding else f"({text})"

    def _written(self, value: Value, dimension: Dimension | None) -> tuple[str, Binding]:
        if isinstance(value, bool):
            return self._constant(str(value).lower()), Binding.ATOM
        if not isinstance(value, Expression):
            return self._number(value, dimension), Binding.ATOM
        if value.operation == MISSION_TIME.operation:
            return self._constant("t"), Binding.ATOM
        if value == UNSET:
            return "no value", Binding.ATOM
        if value.operation == "parameter":
            return self._parameter(value), Binding.ATOM
        if value.operation not in self.OPERATORS or len(value.arguments) == 1:
            return self._call(value, dimension), Binding.ATOM
        sign, binding = self.OPERATORS[value.operation]
        return sign.join(map(self._within, value.arguments, self._least_bindings(value, binding))), binding

    def _least_bindings(self, value: Expression, own: Binding) -> list[int]:
        """For each operand, how tightly it must hold together to need no brackets."""
        return [Binding.ATOM] * len(value.arguments)

    def _number(self, value: float, dimension: Dimension | None) -> str:
        return repr(value).removesuffix(".0")

    def _constant(self, word: str) -> str:
        return f"{word}()" if word in self._parameters else word

    def _parameter(self, value: Expression) -> str:
        name = value.name if BARE_NAME.fullmatch(value.name) else quoted_in_cell(value.name)
        return f"{name}[{value.unit}]" if value.unit else name

    def _call(self, value: Expression, dimension: Dimension | None) -> str:
        if value.operation in EVENT_TESTS:
            texts = [quoted_in_cell(name) for name in (value.name, value.state) if name]
        else:
            texts = list(map(self.text, value.arguments))
        return f"{value.operation}({', '.join(texts)})"


def quoted_in_cell(name: str) -> str:
    """A name in quotes, with JSON's escapes."""
    return json.dumps(name, ensure_ascii=not name.isprintable())
