"""The values in a `.ft` file, and the words that follow the colon of an event or of a common-cause group."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ftconv._errors import Location
from ftconv._formats.equations.syntax import KeyValue
from ftconv._formats.noted_figures import note_figure
from ftconv._formats.reading import Reading, Reference
from ftconv._input import text, units
from ftconv._input.event_words import EventWords, KeywordError, key_for
from ftconv._input.figures import field_value, fitted
from ftconv._input.grammar import Call, Syntax
from ftconv._input.keywords import DIMENSIONS, Stated
from ftconv._input.quantities import Dimensioned, ValueReader
from ftconv._input.tokens import Token, TypingError, name_of, text_of, told_at
from ftconv._model.expressions.expression import MISSION_TIME


class FileValues(ValueReader):
    """The values of one file, whose own parameters are the known ones."""

    def __init__(self, file: str, reading: Reading) -> None:
        super().__init__({})
        self._file = file
        self._reading = reading

    def where(self, token: Token) -> Location:
        return Location(self._file, token.line)

    def reference(self, token: Token, kind: str) -> Reference:
        return Reference.to(name_of(token), kind, self.where(token), absolute=True)

    @contextmanager
    def words_in(self, items: list[KeyValue]) -> Iterator[EventWords]:
        """The words of a line. What is wrong with them, now or in use, raises TypingError at its word."""
        words = EventWords()
        tokens = {}
        for item in items:
            with told_at(item.key):
                key = _key(item)
                words.add(key, _GivenInLine(item, self))
            tokens[key] = item.key
        try:
            yield words
        except KeywordError as error:
            raise TypingError(str(error), tokens[error.key]) from None

    def stated(self, key: str, syntax: Syntax) -> Stated:
        """What a word is given. A typed number keeps all its digits."""
        if isinstance(syntax, Call) or syntax.type != "FIGURE":
            return fitted(key, self.quantity(syntax))
        self._check_unit_is_no_parameter(syntax)
        if syntax.endswith("%") and DIMENSIONS.get(key):
            hint = "give a probability as q, or add a unit, as in rate=2%/yr"
            raise TypingError(
                f"'{syntax}' has no unit of time, but {key} needs a time or a rate; {hint}", syntax
            )
        with told_at(syntax):
            number = field_value(key, syntax)
        note_figure(key, syntax, None, self._reading, self.where(syntax))
        return number

    def _named(self, token: Token) -> Dimensioned:
        if token.type == "TRUTH":
            return Dimensioned(token.lower() == "true")
        if token.lower() == "mission_time":
            return Dimensioned(MISSION_TIME)
        name = name_of(token)
        if name not in self.parameters:
            self._check_for_slips(token, name)
        return self._reference(token, self.reference(token, "parameter"))

    def _figure(self, figure: Token) -> Dimensioned:
        self._check_unit_is_no_parameter(figure)
        return super()._figure(figure)

    def _check_unit_is_no_parameter(self, figure: Token) -> None:
        """Raises TypingError for `2/d` if there is a parameter d."""
        _, slash, name = figure.partition("/")
        if slash and name.strip() in self.parameters:
            message = f"'{name.strip()}' is both a unit and a parameter; quote the parameter, or write 'per'"
            raise TypingError(message, figure)

    def _check_for_slips(self, token: Token, name: str) -> None:
        """Raises TypingError if what looks like a parameter of another file is sure to be something else."""
        if text.looks_like_number(units.split(name)[0]):
            raise TypingError(f"a figure has no quotes here; write {name}", token)
        first, minus, rest = name.partition("-")
        if token.type == "NAME" and minus and first in self.parameters:
            message = f"{name} is read as one name; write {first} - {rest}, or quote it if it is a parameter"
            raise TypingError(message, token)


class _GivenInLine(NamedTuple):
    item: KeyValue
    values: FileValues

    def figure(self, key: str) -> Stated:
        return self.values.stated(key, single_value(self.item))

    def figures(self, key: str) -> list[Stated]:
        return [self.values.stated(key, syntax) for syntax in self.item.values] or [self.figure(key)]

    def text(self, key: str, example: str) -> str:
        word = single_word(self.item, example)
        return name_of(word) if key == "ccf" else text_of(word)

    def truth(self) -> bool:
        state = self.item.key if self.item.key.type == "TRUTH" else single_word(self.item, "house=false")
        with told_at(state):
            return text.truth(state)

    def flag(self, key: str) -> bool:
        if self.item.values:
            raise ValueError(f"{key} takes no value; write the word alone, or leave it out")
        return True


def _key(item: KeyValue) -> str:
    if item.key.type == "TRUTH" and not item.values:
        return "house"
    if item.key.type == "QUOTED":
        raise ValueError("a description stands before the colon; move it there")
    try:
        return key_for(item.key)
    except ValueError:
        if item.key.column > 1:
            raise
    hint = "if it starts a statement, remove the comma that ends the line before"
    raise ValueError(f"'{item.key}' is not a known keyword; {hint}")


def single_value(item: KeyValue) -> Syntax:
    """The one value of an item. Raises TypingError."""
    if len(item.values) != 1:
        raise TypingError(f"{item.key} takes one value; write {item.key}=VALUE", item.key)
    return item.values[0]


def single_word(item: KeyValue, example: str) -> Token:
    """The value of an item that is a name or a text. Raises TypingError."""
    if len(item.values) != 1 or isinstance(item.values[0], Call):
        raise TypingError(f"write this like {example}", item.key)
    return item.values[0]
