"""The values in a Galileo file: numbers, and arithmetic on numbers and parameters."""

import re
from collections.abc import Container
from functools import partial, reduce

from ftconv._input import text
from ftconv._input.grammar import NEGATIVE, Call, Syntax, UnexpectedTokenError, ValueParser
from ftconv._input.tokens import Token
from ftconv._model.expressions.expression import Value, apply, parameter

NAME = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|\S")
_SIGNS = {"+": "PLUS", "-": "MINUS", "*": "STAR", "/": "SLASH", "^": "CARET", "(": "OPEN", ")": "CLOSE"}
_MOST_TOKENS = 64  # which keeps an expression shallow


def value_of(typed: str, parameters: Container[str]) -> Value:
    """A value such as `0.1` or `2*x`. Raises ValueError with a message for the user."""
    try:
        return text.number(typed)
    except ValueError:
        tokens = _TOKEN.findall(typed)
        is_arithmetic = any(token in _SIGNS for token in tokens)
        if not is_arithmetic and not NAME.fullmatch(typed):
            raise
    if len(tokens) > _MOST_TOKENS:
        raise ValueError(f"a value has more than {_MOST_TOKENS} numbers, names and signs; shorten it")
    parser = ValueParser([Token.of(_kind(token), token) for token in tokens])
    try:
        syntax = parser.value()
        parser.expect("END")
        return _value(syntax, parameters)
    except UnexpectedTokenError:
        raise ValueError(
            f"'{typed}' is not a finite number, nor arithmetic; write one like 0.001, 1/3 or 2*x"
        ) from None


def _kind(token: str) -> str:
    """Galileo has no units, and no hyphens in names: `2/h` divides, and `a-b` subtracts."""
    if _NUMBER.fullmatch(token):
        return "FIGURE"
    return "NAME" if NAME.fullmatch(token) else _SIGNS.get(token, "STRAY")


def _value(syntax: Syntax, parameters: Container[str]) -> Value:
    if isinstance(syntax, Call):
        if syntax.token.type == "NAME":  # nor has it functions
            raise UnexpectedTokenError(syntax.token)
        operands = [_value(argument, parameters) for argument in syntax.arguments]
        return (
            apply("neg", *operands)
            if syntax.function == NEGATIVE
            else reduce(partial(apply, syntax.function), operands)
        )
    if syntax.type == "FIGURE":
        return text.number(syntax)
    if syntax not in parameters:
        raise ValueError(
            f"'{syntax}' is not a finite number, nor a parameter; write a number, or declare it with"
            f" param {syntax};"
        )
    return parameter(str(syntax))
