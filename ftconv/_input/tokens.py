"""Typed text as tokens: a line of a `.ft` file, or an expression in a cell, an attribute or an option."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from contextlib import contextmanager

from ftconv._input import units
from ftconv._model.expressions.expression import UNITS

NAMES = ("NAME", "QUOTED")
WORDS = {"and": "AND", "or": "OR", "not": "NOT", "of": "OF", "true": "TRUTH", "false": "TRUTH"}
"""Those that a `.ft` file reserves. In a cell they are names."""
_SIGNS = {
    "+": "PLUS",
    "-": "MINUS",
    "−": "MINUS",
    "*": "STAR",
    "·": "STAR",
    "/": "SLASH",
    "^": "CARET",
    "&": "AND",
    "&&": "AND",
    "|": "OR",
    "||": "OR",
    "~": "NOT",
    "!": "NOT",
    "=": "EQUALS",
    ":": "COLON",
    ",": "COMMA",
    "(": "OPEN",
    ")": "CLOSE",
}

BARE_NAME = re.compile(r"[^\W\d]\w*+(?:[-.]\w++)*+")
_QUOTED = r'"(?:[^"\\]|\\.)*+"|“[^“”"]*+”'
_POWER_OF_TEN = r"(?:[eEdD][-+−]?[0-9]++|\ ?[x×]\ ?10\^[-+−]?[0-9]++)?(?:\s?%)?"


def _token_pattern(digits: str, special: str) -> re.Pattern[str]:
    return re.compile(
        rf"\s*+(?:(?P<NAME>{BARE_NAME.pattern})|{special}|(?P<QUOTED>{_QUOTED})"
        rf"|(?P<FIGURE>(?:{digits}){_POWER_OF_TEN})|(?P<sign>&&|\|\||.))"
    )


_IN_LINE = _token_pattern(
    r"[0-9]++(?:\s[0-9]{3}\b)*+(?:\.[0-9]*+)?|\.[0-9]++", r"(?P<end>\#|//|;\s*+(?:\#|//|$)|$)"
)
_OF_CELLS = rf"(?P<UNIT>\[(?:{'|'.join(UNITS)})\])|(?P<COMMA>;)"
_IN_CELL = _token_pattern(r"\.?[0-9](?:[0-9.]|,[0-9]|\s[0-9]{3}\b)*+", _OF_CELLS)
_IN_BRACKETS_OF_CELL = _token_pattern(r"\.?[0-9](?:[0-9.]|\s[0-9]{3}\b)*+", _OF_CELLS)
_DIVISOR = re.compile(rf"\s*+/\s*+({BARE_NAME.pattern})")
_UNIT_PART = re.compile(
    r"\s*+(?:/\s*+)?(?!(?i:of|to)\b)[^\W\d]\w*+(?:[-.]\w++)*+(?:\^-1|⁻¹|\.)?+(?!\s*+[=(])"
    r"(?:(?<=[pP][eE][rR])\s++[0-9][0-9.e^]*+)?"
)
_MOST_UNIT_PARTS = 5  # "failures per million reactor years"
_ESCAPE = re.compile(r'\\(["\\nt]|u(?![dD][89a-fA-F])[0-9a-fA-F]{4})')
_ESCAPED = {'"': '"', "\\": "\\", "n": "\n", "t": "\t"}
_ESCAPES = {character: f"\\{letter}" for letter, character in _ESCAPED.items()}
_NEEDS_ESCAPE = re.compile('["\\\\\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]|\\A\\s|\\s\\Z')


class Token(str):
    """A word, a sign, or a figure with its unit. `type` is its kind, such as "NAME"."""

    __slots__ = ("column", "line", "type")
    type: str
    line: int
    column: int

    @staticmethod
    def of(kind: str, typed: str, line: int = 1, column: int = 1) -> Token:
        token = Token(typed)
        token.type, token.line, token.column = kind, line, column
        return token


class TypingError(ValueError):
    """Something that is wrong at one token. The message says how to mend it."""

    def __init__(self, message: str, token: Token) -> None:
        super().__init__(message)
        self.token = token


@contextmanager
def told_at(token: Token) -> Iterator[None]:
    """Give a ValueError the place of a token, unless it has one."""
    try:
        yield
    except TypingError:
        raise
    except ValueError as error:
        raise TypingError(str(error), token) from None


def tokens_in_line(line: str, number: int) -> list[Token]:
    """The tokens of a line of a `.ft` file, up to any comment."""
    tokens = []
    position = 0
    while (match := _IN_LINE.match(line, position)) and match.lastgroup != "end":
        token = _token(match, number, parameters=())
        if token.type == "NAME":
            token.type = WORDS.get(token.lower(), token.type)
        tokens.append(token)
        position = token.column - 1 + len(token)
        if token.type == "STRAY":  # no statement holds one, and what follows it may be inside a quote
            break
    return tokens


def tokens_in_cell(cell: str, parameters: Container[str]) -> list[Token]:
    """The tokens of a text that holds only values.

    Outside brackets a comma between digits is a decimal comma, so a semicolon separates values too.
    `2/d` is a division if d is one of the `parameters`.
    """
    tokens = []
    position = open_brackets = 0
    while match := (_IN_BRACKETS_OF_CELL if open_brackets else _IN_CELL).match(cell, position):
        token = _token(match, 1, parameters)
        tokens.append(token)
        position = token.column - 1 + len(token)
        open_brackets += (token.type == "OPEN") - (token.type == "CLOSE")
    return tokens


def _token(match: re.Match[str], line: int, parameters: Container[str]) -> Token:
    kind, typed = str(match.lastgroup), match.string
    start, end = match.span(kind)
    if kind == "sign":
        kind = _SIGNS.get(match[kind], "STRAY")
    elif kind == "FIGURE":
        divisor = _DIVISOR.match(typed, end)
        if not divisor or divisor[1] not in parameters:
            end = _end_of_unit(typed, end)
    return Token.of(kind, typed[start:end], line, start + 1)


def _end_of_unit(line: str, start: int) -> int:
    """Where the unit ends that may follow a number. A word there is one, known or not; `/ x` may divide."""
    ends = [start]
    while len(ends) <= _MOST_UNIT_PARTS and (part := _UNIT_PART.match(line, ends[-1])):
        ends.append(part.end())
    for end in reversed(ends[1:]):
        if units.is_unit(line[start:end]):
            return end
    return start if line[start : ends[-1]].lstrip().startswith("/") else ends[-1]


def text_of(token: Token) -> str:
    """A name or a description, without its quotes and escapes."""
    if token.type != "QUOTED":
        return str(token)
    return _ESCAPE.sub(lambda escape: _ESCAPED.get(escape[1]) or chr(int(escape[1][1:], 16)), token[1:-1])


def name_of(token: Token) -> str:
    """The name that a token spells. Raises TypingError for a space at one end that is not escaped."""
    typed = token[1:-1] if token.type == "QUOTED" else str(token)
    if not typed or typed != typed.strip():
        raise TypingError(f"the name {token} is empty, or has a space at one end; correct it", token)
    return text_of(token)


def quoted(text: str) -> str:
    """The reverse of `text_of`."""
    escaped = _NEEDS_ESCAPE.sub(lambda found: _ESCAPES.get(found[0], f"\\u{ord(found[0]):04x}"), text)
    return f'"{escaped}"'
