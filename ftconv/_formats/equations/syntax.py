"""The tokens of a statement as its parts. Which functions and keywords there are is not said here."""

from typing import NamedTuple, TypeAlias

from ftconv._formats.equations.mistakes import explained
from ftconv._input import grammar
from ftconv._input.grammar import Call, Operators, Syntax, UnexpectedTokenError, ValueParser
from ftconv._input.tokens import NAMES, Token, TypingError

_LOGIC: Operators = ({"PLUS": "or", "OR": "or"}, {"STAR": "and", "AND": "and"})


class DescribedName(NamedTuple):
    """A name where it is defined, and its description."""

    name: Token
    description: Token | None


class KeyValue(NamedTuple):
    """`key=value`, `key=(value, value)` or a word alone."""

    key: Token
    values: list[Syntax]


class GateStatement(NamedTuple):
    """`NAME = formula`"""

    head: DescribedName
    formula: Syntax


class EventStatement(NamedTuple):
    """`NAMES: data`"""

    heads: list[DescribedName]
    data: list[KeyValue]


class ParameterStatement(NamedTuple):
    """`param NAME = value`"""

    head: DescribedName
    value: Syntax | None


class MissionTimeStatement(NamedTuple):
    """`mission_time 30 days`"""

    figure: Token


class WordStatement(NamedTuple):
    """`measure pfd`, `flight_time 5 h` or `target pfd <= 1e-3`"""

    word: Token
    value: Token


class Directive(NamedTuple):
    """`keyword NAMES`, perhaps with `: data`."""

    keyword: Token
    heads: list[DescribedName]
    data: list[KeyValue]


Statement: TypeAlias = (
    GateStatement | EventStatement | ParameterStatement | MissionTimeStatement | WordStatement | Directive
)


def parse(tokens: list[Token]) -> Statement:
    """The statement that the tokens make. Raises TypingError."""
    parser = _StatementParser(tokens)
    try:
        statement = parser.statement()
        parser.expect("END")
    except UnexpectedTokenError as error:
        raise explained(tokens, error.token, error.wants_operand) from None
    return statement


class _StatementParser(ValueParser):
    def statement(self) -> Statement:
        if self.take("PARAM"):
            return ParameterStatement(self._head(), self.value() if self.take("EQUALS") else None)
        if self.take("MISSION_TIME"):
            return MissionTimeStatement(self.expect("FIGURE"))
        if word := self.take("MODEL_WORD"):
            return WordStatement(word, self.expect(*NAMES, "FIGURE", "TARGET"))
        keyword = self.take("KEYWORD")
        heads = [self._head()]
        while self.take("COMMA"):
            heads.append(self._head())
        if keyword:
            return Directive(keyword, heads, self._data() if self.take("COLON") else [])
        if len(heads) == 1 and self.take("EQUALS"):
            return GateStatement(heads[0], grammar.shallow(self.chain(self._input, _LOGIC, 0)))
        self.expect("COLON")
        return EventStatement(heads, [] if self.is_at("END") else self._data())

    def _head(self) -> DescribedName:
        return DescribedName(self.expect(*NAMES), self.take("QUOTED"))

    def _data(self) -> list[KeyValue]:
        """Commas between the items may be left out."""
        items = [self._item()]
        while self.take("COMMA") or not self.is_at("END"):
            items.append(self._item())
        return items

    def _item(self) -> KeyValue:
        key = self.expect(*NAMES, "TRUTH")
        if not self.take("EQUALS"):
            return KeyValue(key, [])
        value = self.value()
        if isinstance(value, Call) and value.function == grammar.SERIES:
            return KeyValue(key, value.arguments)
        return KeyValue(key, [value])

    def _input(self, depth: int) -> Syntax:
        token = self.expect(*NAMES, "TRUTH", "NOT", "FIGURE", "AND", "OR", "OPEN")
        if token.type == "NOT":
            return Call("not", token, [self._input(grammar.deeper(depth, token))])
        if token.type == "OPEN":
            formula = self.chain(self._input, _LOGIC, grammar.deeper(depth, token))
            self.expect("CLOSE")
            return formula
        if token.type == "FIGURE":
            counts = self._counts(token)
            function = "atleast" if len(counts) == 1 else "cardinality"
        elif token.type in ("AND", "OR") or (token.type == "NAME" and self.is_at("OPEN")):
            function, counts = grammar.function_of(token), ()
        else:
            return token
        self.expect("OPEN")
        return Call(
            function, token, self.bracketed(self._input, _LOGIC, grammar.deeper(depth, token)), counts
        )

    def _counts(self, least: Token) -> tuple[Token, ...]:
        """Those of `2 of`, or of `1 to 2 of`."""
        word = self.take("NAME")
        counts = (least, self.expect("FIGURE")) if word else (least,)
        self.expect("OF")
        if word and word.lower() != "to":
            raise TypingError("write a vote like 2 of (A, B, C), or like 1 to 2 of (A, B, C)", word)
        return counts
