"""The one grammar of expressions, from tokens to a tree of calls.

value  = factor, with + - * / between factors; products bind tighter, and both go from the left
factor = (+ | -) factor  |  operand [^ factor]
operand = FIGURE | TRUTH | name [UNIT] | [function] "(" value, value ... ")"
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from ftconv._input import limits
from ftconv._input.tokens import NAMES, Token, TypingError

SERIES, NEGATIVE, IN_UNIT = "()", "-", "[]"
"""The functions of `(a, b)`, `-a` and `a[hours]`."""


class Call(NamedTuple):
    """An operator or a function on its arguments, in a formula or in a value. `token` is where it stands."""

    function: str
    token: Token
    arguments: list[Syntax]
    counts: tuple[Token, ...] = ()
    """Of a vote: the least number of inputs, and perhaps the most."""


Syntax: TypeAlias = Token | Call
Operators: TypeAlias = Sequence[Mapping[str, str]]
"""From the loosest to the tightest: the function for each kind of token."""

_ARITHMETIC: Operators = ({"PLUS": "add", "MINUS": "sub"}, {"STAR": "mul", "SLASH": "div"})
_END = Token.of("END", "")


class UnexpectedTokenError(TypingError):
    """The grammar does not take a token. `wants_operand` tells whether a name would have fitted."""

    def __init__(self, token: Token, wants_operand: bool = False) -> None:
        super().__init__(f"'{token}' does not fit here", token)
        self.wants_operand = wants_operand


class ValueParser:
    """Takes tokens from left to right. Each method raises TypingError."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._pending = [_END, *reversed(tokens)]

    def is_at(self, *kinds: str) -> bool:
        """Whether the next token is of one of these kinds."""
        return self._pending[-1].type in kinds

    def take(self, *kinds: str) -> Token | None:
        """The next token, if it is of one of these kinds."""
        return self._pending.pop() if self.is_at(*kinds) else None

    def expect(self, *kinds: str) -> Token:
        """The next token, which must be of one of these kinds."""
        if not self.is_at(*kinds):
            raise UnexpectedTokenError(self._pending[-1], wants_operand="NAME" in kinds)
        return self._pending.pop()

    def value(self) -> Syntax:
        return shallow(self.chain(self._factor, _ARITHMETIC, 0))

    def chain(self, operand: Callable[[int], Syntax], operators: Operators, depth: int) -> Syntax:
        """Operands with operators between them."""
        kinds = [kind for level in operators for kind in level]
        operands, signs = [operand(depth)], []
        while sign := self.take(*kinds):
            signs.append(sign)
            operands.append(operand(depth))
        return _by_precedence(operands, signs, operators)

    def bracketed(self, operand: Callable[[int], Syntax], operators: Operators, depth: int) -> list[Syntax]:
        """The chains from an open bracket to its end, with commas between them."""
        chains = [self.chain(operand, operators, depth)]
        while self.take("COMMA"):
            chains.append(self.chain(operand, operators, depth))
        self.expect("CLOSE")
        return chains

    def _factor(self, depth: int) -> Syntax:
        token = self.expect(*NAMES, "FIGURE", "TRUTH", "OPEN", "PLUS", "MINUS", "AND", "OR", "NOT")
        operand: Syntax = token
        if token.type in ("PLUS", "MINUS"):
            operand = self._factor(deeper(depth, token))
            return operand if token.type == "PLUS" else Call(NEGATIVE, token, [operand])
        if token.type == "OPEN":
            inside = self.bracketed(self._factor, _ARITHMETIC, deeper(depth, token))
            operand = inside[0] if len(inside) == 1 else Call(SERIES, token, inside)
        elif token.type in ("AND", "OR", "NOT") or (token.type == "NAME" and self.is_at("OPEN")):
            self.expect("OPEN")
            inside = (
                [] if self.take("CLOSE") else self.bracketed(self._factor, _ARITHMETIC, deeper(depth, token))
            )
            operand = Call(function_of(token), token, inside)
        elif token.type in NAMES and (unit := self.take("UNIT")):
            operand = Call(IN_UNIT, unit, [token])
        if caret := self.take("CARET"):
            return Call("pow", caret, [operand, self._factor(deeper(depth, caret))])
        return operand


def function_of(word: Token) -> str:
    """A function's name in lower case, with hyphens. That of `&` is "and"."""
    return (word if word.type == "NAME" else word.type).lower().replace("_", "-")


def deeper(depth: int, token: Token) -> int:
    """The depth inside a bracket or a sign. Raises TypingError beyond the limit."""
    if depth == limits.MOST_NESTING:
        raise TypingError(limits.TOO_DEEP, token)
    return depth + 1


def shallow(syntax: Syntax) -> Syntax:
    """The tree, if recursion can walk it: `a + b - c + d` is deep without brackets. Raises TypingError."""
    level, depth = [syntax], 0
    while calls := [part for part in level if isinstance(part, Call)]:
        depth = deeper(depth, calls[0].token)
        level = [argument for call in calls for argument in call.arguments]
    return syntax


def leaves(syntax: Syntax) -> list[Token]:
    """The figures and names in a tree."""
    if isinstance(syntax, Token):
        return [syntax]
    return [leaf for part in syntax.arguments for leaf in leaves(part)]


def _by_precedence(operands: list[Syntax], signs: list[Token], operators: Operators) -> Syntax:
    """From left to right, with one call for each run of one operator."""
    if not signs:
        return operands[0]
    loosest, *tighter = operators
    cuts = [place for place, sign in enumerate(signs) if sign.type in loosest]
    result, *others = [
        _by_precedence(operands[before + 1 : last + 1], signs[before + 1 : last], tighter)
        for before, last in pairwise([-1, *cuts, len(signs)])
    ]
    steps = zip([signs[cut] for cut in cuts], others, strict=True)
    for function, run in groupby(steps, lambda step: loosest[step[0].type]):
        run_signs, run_operands = zip(*run, strict=True)
        result = Call(function, run_signs[0], [result, *run_operands])
    return result
