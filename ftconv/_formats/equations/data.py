"""What follows the colon of an event or of a common-cause group."""

from collections.abc import Iterator
from contextlib import contextmanager

from ftconv._errors import Location
from ftconv._formats.equations.syntax import KeyValue
from ftconv._formats.equations.values import FileValues
from ftconv._formats.noted_figures import note_figure
from ftconv._formats.reading import Reading
from ftconv._input import text
from ftconv._input.event_words import EventWords, KeywordError, key_for
from ftconv._input.figures import field_value, fitted
from ftconv._input.grammar import Call, Syntax
from ftconv._input.keywords import DIMENSIONS, Stated
from ftconv._input.tokens import Token, TypingError, name_of, text_of, told_at


@contextmanager
def words_in(items: list[KeyValue], values: FileValues, reading: Reading) -> Iterator[EventWords]:
    """The words of a line. What is wrong with them, now or in their use, raises TypingError at its word."""
    words = EventWords()
    tokens = {}
    for item in items:
        with told_at(item.key):
            key = _key(item)
            words.add(key, _GivenInLine(item, values, reading))
        tokens[key] = item.key
    try:
        yield words
    except KeywordError as error:
        raise TypingError(str(error), tokens[error.key]) from None


class _GivenInLine:
    def __init__(self, item: KeyValue, values: FileValues, reading: Reading) -> None:
        self._item = item
        self._values = values
        self._reading = reading

    def figure(self, key: str) -> Stated:
        return self._stated(key, single_value(self._item))

    def figures(self, key: str) -> list[Stated]:
        return [self._stated(key, syntax) for syntax in self._item.values] or [self.figure(key)]

    def text(self, key: str, example: str) -> str:
        word = single_word(self._item, example)
        return name_of(word) if key == "ccf" else text_of(word)

    def truth(self) -> bool:
        state = self._item.key if self._item.key.type == "TRUTH" else single_word(self._item, "house=false")
        with told_at(state):
            return text.truth(state)

    def flag(self, key: str) -> bool:
        if self._item.values:
            raise ValueError(f"{key} takes no value; write the word alone, or leave it out")
        return True

    def _stated(self, key: str, syntax: Syntax) -> Stated:
        if isinstance(syntax, Call) or syntax.type != "FIGURE":
            return fitted(key, self._values.quantity(syntax))
        self._values.check_unit_is_no_parameter(syntax)
        if syntax.endswith("%") and DIMENSIONS.get(key):
            hint = "give a probability as q, or add a unit, as in rate=2%/yr"
            raise TypingError(
                f"'{syntax}' has no unit of time, but {key} needs a time or a rate; {hint}", syntax
            )
        with told_at(syntax):
            number = field_value(key, syntax)
        note_figure(key, syntax, None, self._reading, Location(self._values.file, syntax.line))
        return number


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
