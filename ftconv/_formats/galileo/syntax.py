"""The words and statements of a Galileo file, and its values: arithmetic on numbers and parameters."""

import re
from collections.abc import Container, Iterator
from functools import partial, reduce
from typing import NamedTuple

from ftconv._errors import Location, bad_input
from ftconv._input import text
from ftconv._input.grammar import NEGATIVE, Call, Syntax, UnexpectedTokenError, ValueParser
from ftconv._input.tokens import Token
from ftconv._model.expressions.expression import Value, apply, parameter

_TOKEN = re.compile(
    r'\s+|//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z)|"(?P<quoted>[^"\n]*)"'
    r'|(?P<bare>(?i:pand|por)<=|[;="]|(?:[^\s;="/]|/(?![/*]))+)',
    re.DOTALL,
)

NAME = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_VALUE_TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|\S")
_SIGNS = {"+": "PLUS", "-": "MINUS", "*": "STAR", "/": "SLASH", "^": "CARET", "(": "OPEN", ")": "CLOSE"}
_MOST_TOKENS = 64  # which keeps an expression shallow


class Word(NamedTuple):
    """A name, a keyword, a value or an equals sign."""

    text: str
    quoted: bool
    where: Location

    def means(self, keyword: str) -> bool:
        """Whether it is this keyword, and no name in quotes."""
        return not self.quoted and self.text.lower() == keyword


def statements(content: str, file: str) -> Iterator[list[Word]]:
    """The words of each statement, without comments."""
    words: list[Word] = []
    line = 1
    for match in _TOKEN.finditer(content):
        if match[0] == '"' or (match[0].startswith("/*") and not match[0].endswith("*/")):
            raise bad_input(f"this {match[0][:2]} is never closed", Location(file, line))
        if match["bare"] == ";":
            if words:
                yield words
            words = []
        elif match.lastgroup:
            is_quoted = match.lastgroup == "quoted"
            words.append(Word(match[match.lastgroup].strip(), is_quoted, Location(file, line)))
        line += match[0].count("\n")
    if words:
        raise bad_input("the last statement has no closing ';'; check that the file is whole", words[0].where)


def value_of(typed: str, parameters: Container[str]) -> Value:
    """A value such as `0.1` or `2*x`. Raises ValueError with a message for the user."""
    try:
        return text.number(typed)
    except ValueError:
        tokens = _VALUE_TOKEN.findall(typed)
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
        if syntax.function == NEGATIVE:
            return apply("neg", *operands)
        return reduce(partial(apply, syntax.function), operands)
    if syntax.type == "FIGURE":
        return text.number(syntax)
    if syntax not in parameters:
        raise ValueError(
            f"'{syntax}' is not a finite number, nor a parameter; write a number, or declare it with"
            f" param {syntax};"
        )
    return parameter(str(syntax))
