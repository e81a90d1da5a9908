"""JSON whose objects know their line, and whose fields are taken by type."""

import json
import math
import re
from collections.abc import Collection, Iterator
from typing import TypeVar

from ftconv._errors import InputError, Location, bad_input, suggestion
from ftconv._input import limits

_T = TypeVar("_T")
_Other = TypeVar("_Other")

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}\n]')
_MOST_BRACKETS = 2 * limits.MOST_NESTING + 4  # an object and a list a level, within those of the model
_KINDS = {str: "text", int: "a whole number", float: "a number", bool: "true or false", list: "a list"}


class Fields:
    """A JSON object. `done` refuses any field that was not asked for, so that none is dropped."""

    def __init__(self, pairs: list[tuple[str, object]], where: Location) -> None:
        self.where = where
        self._left = dict(pairs)
        self._asked: list[str] = []
        if len(self._left) < len(pairs):
            raise self.error("an object has the same key twice; keep one")

    @property
    def has_more(self) -> bool:
        """Whether a field is left that was not asked for."""
        return bool(self._left)

    def error(self, message: str) -> InputError:
        return bad_input(message, self.where)

    def raw(self, key: str) -> object:
        """A field of any type, or None."""
        self._asked.append(key)
        return self._left.pop(key, None)

    def get(self, key: str, kind: type[_T], default: _Other) -> _T | _Other:
        """An optional field."""
        value = self.raw(key)
        return default if value is None else self.checked(value, kind, key)

    def need(self, key: str, kind: type[_T]) -> _T:
        """A field that must be there, and not be empty."""
        value = self.get(key, kind, None)
        if value is None or value == "":
            raise self.error(f"'{key}' is missing; add it")
        return value

    def choice(self, key: str, words: Collection[str], *, is_needed: bool = False) -> str:
        """A field that is one of a few words; empty if it is not there."""
        word = self.need(key, str) if is_needed else self.get(key, str, "")
        if word and word not in words:
            raise self.error(f"the {key} '{word}' is unknown; use one of {', '.join(words)}")
        return word

    def each(self, key: str, kind: type[_T]) -> list[_T]:
        """An optional list."""
        return [self.checked(item, kind, key) for item in self.get(key, list, [])]

    def objects(self, key: str) -> Iterator["Fields"]:
        """An optional list of objects, each of which must be read whole."""
        for item in self.each(key, Fields):
            yield item
            item.done()

    def checked(self, value: object, kind: type[_T], key: str) -> _T:
        """A value of this object, if it has the type."""
        if kind is float and type(value) is int and abs(value) < 1e308:
            value = float(value)
        if kind is int and type(value) is float and value.is_integer():
            value = int(value)
        if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
            raise self.error(f"'{key}' must hold {_KINDS.get(kind, 'an object')}")
        if isinstance(value, str) and not value.isascii() and re.search("[\ud800-\udfff]", value):
            raise self.error(f"'{key}' has an incomplete Unicode character; correct its \\u escape")
        return value

    def done(self) -> None:
        """Refuse the fields that are left."""
        for key in self._left:
            raise self.error(f"the field {key!r} is unknown{suggestion(key, self._asked)}")


def parse(content: str, file: str) -> Fields:
    """The outermost object of a JSON text."""
    places = iter(_object_lines(content, file))
    try:
        root = json.loads(
            content, object_pairs_hook=lambda pairs: Fields(pairs, Location(file, next(places, 1)))
        )
    except ValueError as error:
        message = (
            f"the JSON is not well-formed ({getattr(error, 'msg', error)}); check that the file is whole"
        )
        raise bad_input(message, Location(file, getattr(error, "lineno", 1))) from None
    if not isinstance(root, Fields):
        raise bad_input("a model is a JSON object", Location(file, 1))
    return root


def _object_lines(content: str, file: str) -> list[int]:
    """The line at which each object starts, in the order in which they end, as the decoder makes them."""
    lines = []
    opened: list[int] = []
    line = 1
    for token in _TOKEN.findall(content):
        if token == "\n":
            line += 1
        elif token in "[{":
            opened.append(line)
            if len(opened) > _MOST_BRACKETS:
                raise bad_input(limits.TOO_DEEP, Location(file, line))
        elif token in "]}" and opened:
            start = opened.pop()
            if token == "}":
                lines.append(start)
    return lines
