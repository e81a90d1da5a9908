"""JSON read piece by piece. The files of one plant repeat most pieces, and each is parsed only once."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from ftconv._errors import InputError, Location, bad_input
from ftconv._formats.json_model.fields import Fields
from ftconv._input import limits

_T = TypeVar("_T")

_SPACE = re.compile(r"[ \t\n]*")
_COMMA = re.compile(r"[ \t\n]*,[ \t\n]*")
_KEY_LENGTH = 100  # so much of a piece's text holds its id
_MOST_WITH_ONE_KEY = 8  # each of them is compared with the text


class JsinpObject(Fields):
    """A JSON object of which only some fields are of use."""

    def unread(self) -> list[str]:
        """The keys that nobody has asked for."""
        return list(self._left)

    def number(self, key: str) -> int:
        """An id or a count that must be there. Some are written as text."""
        value = self._left.get(key)
        if isinstance(value, str) and re.fullmatch(r" *[0-9]{1,18} *", value):
            self._left[key] = int(value)
        return self.need(key, int)

    def letter(self, key: str) -> str:
        """A flag or a type, which is empty where the file has a blank."""
        return self.get(key, str, "").strip().upper()


class Seen(Generic[_T]):
    """What has been made of the objects of one kind, by their text."""

    def __init__(self, make: Callable[[JsinpObject], _T]) -> None:
        self.make = make
        self.by_start: dict[str, list[tuple[str, _T]]] = {}


class Cursor:
    """A place in a JSON text. Every method raises InputError."""

    def __init__(self, content: str, file: str) -> None:
        self._content = content
        self._file = file
        self._at = 0
        self._line = 1
        self._counted = 0
        self._start = Location(file, 1)
        self._decoder = json.JSONDecoder(object_pairs_hook=lambda pairs: JsinpObject(pairs, self._start))

    @property
    def where(self) -> Location:
        self._line += self._content.count("\n", self._counted, self._at)
        self._counted = self._at
        return Location(self._file, self._line)

    def fields(self) -> Iterator[str]:
        """The keys of the object that comes next. The caller takes the value of each."""
        keys = set()
        for _ in self._parts("{", "}"):
            key = self.value()
            if not isinstance(key, str):
                raise self._expected("a key in quotes")
            if key in keys:
                raise bad_input(f"the field {key!r} is there twice; keep one", self.where)
            keys.add(key)
            if not self._takes(":"):
                raise self._expected("':'")
            yield key

    def items(self, seen: Seen[_T]) -> Iterator[tuple[_T, Location]]:
        """What is made of each object in the list that comes next, with the place of the object."""
        content = self._content
        if self._takes("null"):
            return
        for _ in self._parts("[", "]"):
            start = self._at
            where = self.where
            alike = seen.by_start.setdefault(content[start : start + _KEY_LENGTH], [])
            for text, made in alike:
                if content.startswith(text, start):
                    self._at += len(text)
                    yield made, where
                    break
            else:
                made = seen.make(self.item())
                alike.insert(0, (content[start : self._at], made))
                del alike[_MOST_WITH_ONE_KEY:]
                yield made, where

    def item(self) -> JsinpObject:
        """The object that comes next."""
        value = self.value()
        if not isinstance(value, JsinpObject):
            raise bad_input("this must be a JSON object, in { }", self._start)
        return value

    def value(self) -> object:
        """Whatever comes next. All objects in it have the line at which it starts."""
        self._skip_space()
        self._start = self.where
        try:
            value, self._at = self._decoder.raw_decode(self._content, self._at)
        except RecursionError:
            raise bad_input(limits.TOO_DEEP, self._start) from None
        except ValueError as error:
            where = Location(self._file, getattr(error, "lineno", self._start.line))
            raise _malformed(getattr(error, "msg", "a number is too long"), where) from None
        return value

    def end(self) -> None:
        """Refuse any text that is left."""
        self._skip_space()
        if self._at < len(self._content):
            raise self._expected("the end of the file")

    def _parts(self, opening: str, closing: str) -> Iterator[None]:
        """Stops at the start of each part between two brackets."""
        if not self._takes(opening):
            raise self._expected(f"'{opening}'")
        if self._takes(closing):
            return
        yield
        while comma := _COMMA.match(self._content, self._at):
            self._at = comma.end()
            yield
        if not self._takes(closing):
            raise self._expected(f"',' or '{closing}'")

    def _takes(self, token: str) -> bool:
        self._skip_space()
        found = self._content.startswith(token, self._at)
        if found:
            self._at += len(token)
        return found

    def _skip_space(self) -> None:
        if space := _SPACE.match(self._content, self._at):
            self._at = space.end()

    def _expected(self, what: str) -> InputError:
        return _malformed(f"Expecting {what}", self.where)


def _malformed(reason: str, where: Location) -> InputError:
    return bad_input(f"the JSON is not well-formed ({reason}); check that the file is whole", where)
