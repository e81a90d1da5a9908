"""The values in a Galileo file: numbers, and arithmetic on numbers and parameters."""

import re
from collections.abc import Container

from ftconv._input import text
from ftconv._model.expressions.expression import Value, apply, parameter

NAME = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|\S")
_SUMS = {"+": "add", "-": "sub"}
_PRODUCTS = {"*": "mul", "/": "div"}
_MOST_TOKENS = 64  # which keeps an expression shallow


def value_of(typed: str, parameters: Container[str]) -> Value:
    """A value such as `0.1` or `2*x`. Raises ValueError with a message for the user."""
    try:
        return text.number(typed)
    except ValueError:
        tokens = _TOKEN.findall(typed)
        is_arithmetic = any(token in (*_SUMS, *_PRODUCTS, "(", "^") for token in tokens)
        if not is_arithmetic and not NAME.fullmatch(typed):
            raise
    if len(tokens) > _MOST_TOKENS:
        raise ValueError(f"a value has more than {_MOST_TOKENS} numbers, names and signs; shorten it")
    return _Parser(typed, tokens, parameters).whole()


class _Parser:
    def __init__(self, typed: str, tokens: list[str], parameters: Container[str]) -> None:
        self._typed = typed
        self._pending = ["", *reversed(tokens)]  # the next is last, and "" is the end
        self._parameters = parameters

    def whole(self) -> Value:
        value = self._sum()
        self._expect("")
        return value

    def _sum(self) -> Value:
        value = self._product()
        while self._pending[-1] in _SUMS:
            value = apply(_SUMS[self._pending.pop()], value, self._product())
        return value

    def _product(self) -> Value:
        value = self._factor()
        while self._pending[-1] in _PRODUCTS:
            value = apply(_PRODUCTS[self._pending.pop()], value, self._factor())
        return value

    def _factor(self) -> Value:
        if self._pending[-1] == "-":
            self._pending.pop()
            return apply("neg", self._factor())
        value = self._operand()
        if self._pending[-1] == "^":
            self._pending.pop()
            return apply("pow", value, self._factor())
        return value

    def _operand(self) -> Value:
        token = self._pending.pop()
        if token == "(":
            value = self._sum()
            self._expect(")")
            return value
        if _NUMBER.fullmatch(token):
            return text.number(token)
        if not NAME.fullmatch(token):
            raise self._malformed()
        if token not in self._parameters:
            raise ValueError(
                f"'{token}' is not a finite number, nor a parameter; write a number, or declare it with"
                f" param {token};"
            )
        return parameter(token)

    def _expect(self, token: str) -> None:
        if self._pending.pop() != token:
            raise self._malformed()

    def _malformed(self) -> ValueError:
        return ValueError(
            f"'{self._typed}' is not a finite number, nor arithmetic; write one like 0.001, 1/3 or 2*x"
        )
