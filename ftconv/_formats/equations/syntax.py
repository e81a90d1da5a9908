"""The tokens of a statement as its parts, by `grammar.lark`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias, cast

from lark import Lark, Token, Transformer, UnexpectedToken
from lark.lexer import Lexer

from ftconv._formats.equations.mistakes import explained
from ftconv._formats.equations.tokens import TypingError
from ftconv._input import limits

_ARITHMETIC = {"PLUS": "add", "MINUS": "sub", "STAR": "mul", "SLASH": "div"}


class Call(NamedTuple):
    """An operator or a function on its arguments, in a formula or in a value. `token` is where it stands."""

    function: str
    token: Token
    arguments: list[Node]
    counts: tuple[Token, ...] = ()
    """Of a vote: the least number of inputs, and perhaps the most."""


Node: TypeAlias = Token | Call


class Head(NamedTuple):
    """A name where it is defined, and its description."""

    name: Token
    description: Token | None


class Item(NamedTuple):
    """`key=value`, `key=(value, value)` or a word alone."""

    key: Token
    values: list[Node]


class GateLine(NamedTuple):
    """`NAME = formula`"""

    head: Head
    formula: Node


class EventLine(NamedTuple):
    """`NAMES: data`"""

    heads: list[Head]
    data: list[Item]


class ParameterLine(NamedTuple):
    """`param NAME = value`"""

    head: Head
    value: Node | None


class MissionTimeLine(NamedTuple):
    """`mission_time 30 days`"""

    figure: Token


class Directive(NamedTuple):
    """`keyword NAMES`, perhaps with `: data`."""

    keyword: Token
    heads: list[Head]
    data: list[Item]


Statement: TypeAlias = GateLine | EventLine | ParameterLine | MissionTimeLine | Directive


def parse(tokens: list[Token]) -> Statement:
    """The statement that the tokens make. Raises TypingError."""
    try:
        return cast(Statement, _parser().parse(cast(Any, tokens)))
    except UnexpectedToken as error:
        raise explained(tokens, error.token, error.expected) from None


def _shallow(node: Node) -> Node:
    """The node, if recursion can walk it. Raises TypingError."""
    level = [node]
    for _ in range(limits.MOST_NESTING + 1):
        calls = [part for part in level if isinstance(part, Call)]
        if not calls:
            return node
        level = [argument for call in calls for argument in call.arguments]
    raise TypingError(limits.TOO_DEEP, calls[0].token)


class _Parts(Transformer[Token, Any]):
    """A method for each rule of the grammar, which gets the rule's parts."""

    def gate(self, parts: list[Any]) -> GateLine:
        head, formula = parts
        return GateLine(head, _shallow(formula))

    def events(self, parts: list[Any]) -> EventLine:
        heads, data = parts
        return EventLine(heads, data or [])

    def parameter(self, parts: list[Any]) -> ParameterLine:
        _, head, value = parts
        return ParameterLine(head, None if value is None else _shallow(value))

    def mission_time(self, parts: list[Any]) -> MissionTimeLine:
        return MissionTimeLine(parts[1])

    def directive(self, parts: list[Any]) -> Directive:
        keyword, heads, data = parts
        return Directive(keyword, heads, data or [])

    def head(self, parts: list[Any]) -> Head:
        return Head(*parts)

    def item(self, parts: list[Any]) -> Item:
        key, value = parts
        values = value if isinstance(value, list) else [value]
        return Item(key, [_shallow(each) for each in values if each is not None])

    def heads(self, parts: list[Any]) -> list[Any]:
        return parts

    data = series = inputs = heads

    def formula(self, parts: list[Any]) -> Call:
        return Call("or", parts[1], parts[::2])

    def all_of(self, parts: list[Any]) -> Call:
        return Call("and", parts[1], parts[::2])

    def negation(self, parts: list[Any]) -> Call:
        return Call("not", parts[0], parts[1:])

    def vote(self, parts: list[Any]) -> Call:
        least, word, most, inputs = parts
        if word is None:
            return Call("atleast", least, inputs, (least,))
        if word.lower() != "to":
            raise TypingError("write a vote like 2 of (A, B, C), or like 1 to 2 of (A, B, C)", word)
        return Call("cardinality", least, inputs, (least, most))

    def connective(self, parts: list[Any]) -> Call:
        word, inputs = parts
        return Call(_function(word), word, inputs)

    def sum(self, parts: list[Any]) -> Node:
        """From left to right, with one call for each run of one operator."""
        result: Node = parts[0]
        for kind, run in groupby(zip(parts[1::2], parts[2::2], strict=True), lambda step: step[0].type):
            operators, operands = zip(*run, strict=True)
            result = Call(_ARITHMETIC[kind], operators[0], [result, *operands])
        return result

    product = sum

    def negative(self, parts: list[Any]) -> Call:
        return Call("-", parts[0], parts[1:])

    def power(self, parts: list[Any]) -> Call:
        return Call("pow", parts[1], parts[::2])

    def call(self, parts: list[Any]) -> Call:
        word, *arguments = parts
        return Call(_function(word), word, arguments)


def _function(word: Token) -> str:
    """A function's name in lower case, with hyphens. That of `&` is "and"."""
    return (word if word.type == "NAME" else word.type).lower().replace("_", "-")


class _GivenTokens(Lexer):
    """The parser's input is tokens already."""

    def __init__(self, settings: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer=_GivenTokens, transformer=_Parts())
