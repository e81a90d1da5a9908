"""The start of a definition: its name, role, label and attributes."""

import json
from collections.abc import Callable
from typing import TypeVar

from ftconv._errors import suggestion
from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import Element
from ftconv._formats.openpsa.histograms import operation_for
from ftconv._formats.openpsa.terms import TermReader
from ftconv._formats.reading import CommonFields
from ftconv._input import text
from ftconv._model.definition import Attribute, Scope

_T = TypeVar("_T")


class XmlHead:
    """What every definition starts with: a name, a role, a label and attributes. `body` is the rest."""

    def __init__(self, reader: TermReader, element: Element, scope: Scope, private: bool) -> None:
        self.reader, self.element, self.scope = reader, element, scope
        self.where = reader.documents.where(element)
        self.written = element.get("name", "").strip()
        role = reader.choice(element, "role", ("public", "private"))
        self.private = bool(scope) and (role == "private" if role else private)
        self.body: list[Element] = []
        self.marks: dict[str, str] = {}
        self._used_marks = {marks.NAME}
        self.attributes: list[Attribute] = []
        labels = []
        for child in reader.documents.children(element):
            if child.tag == "label":
                reader.allow(child)
                reader.documents.allow_nothing_inside(child)
                labels.append("".join(map(str, child.itertext())))
            elif child.tag == "attributes":
                reader.allow(child)
                for part in reader.documents.children(child):
                    self._note(part)
            else:
                self.body.append(child)
        self.label = text.tidy(" ".join(labels))

    @property
    def name(self) -> str:
        """The real name, with the scope if it is private."""
        local = self.marks.get(marks.NAME) or self.reader.attribute(self.element, "name", str, "?")
        return ".".join([*self.scope, local]) if self.private else local

    def common(self) -> CommonFields:
        """The fields that every definition has."""
        attributes = tuple(self.attributes)
        return CommonFields(
            label=self.label, attributes=attributes, scope=self.scope, private=self.private, where=self.where
        )

    def error(self, message: str) -> None:
        self.reader.error(message, self.element)

    def mark(self, key: str, convert: Callable[[str], _T]) -> _T | None:
        """The value of one of our own attributes, if it is there."""
        self._used_marks.add(key)
        try:
            return convert(self.marks[key]) if key in self.marks else None
        except ValueError as error:
            self.error(f"the attribute '{key}': {error}")
            return None

    def read_with(self, read: Callable[["XmlHead"], _T]) -> _T:
        """Read the definition, with histograms as it says or else as those around it do."""
        outer = self.reader.histogram
        self.reader.histogram = self.mark(marks.HISTOGRAM, operation_for) or outer
        found = read(self)
        self.reader.histogram = outer
        for key in self.marks:
            if key not in self._used_marks:
                message = f"the attribute '{key}' is unknown in <{self.element.tag}> and has no effect"
                self.reader.documents.warn_once(message + suggestion(key, self._used_marks), self.element)
        return found

    def only(self, what: str, required: bool) -> Element | None:
        """The one element of the body."""
        if len(self.body) > 1 or (required and not self.body):
            self.error(f"<{self.element.tag}> '{self.written}' needs one {what}, but has {len(self.body)}")
        return self.body[0] if self.body else None

    def _note(self, element: Element) -> None:
        if element.tag != "attribute":
            self.reader.unknown(element, "an <attribute>", ["attribute"])
            return
        self.reader.allow(element, "name", "value", "type")
        self.reader.documents.allow_nothing_inside(element)
        name = self.reader.attribute(element, "name", str, "")
        value, kind = element.get("value", "").strip(), element.get("type", "").strip()
        if name in self.marks:
            self.reader.documents.warn_once(
                f"the attribute '{name}' is given twice; the last one is used", element
            )
        if not name.startswith("ftconv-"):
            self.attributes.append(Attribute(name, value, kind))
        elif kind == "escaped":
            self.marks[name] = self.reader.attribute(element, "value", lambda v: strings(f"[{v}]")[0], "")
        else:
            self.marks[name] = value


def strings(written: str) -> list[str]:
    """The names in a JSON list. Raises ValueError."""
    names = _parsed(written)
    if not isinstance(names, list) or not names or not all(isinstance(name, str) for name in names):
        raise ValueError('write a list of names, such as ["top"]')
    return [_whole(name) for name in names]


def texts_by_name(written: str) -> dict[str, str]:
    """The fields of a JSON object of texts. Raises ValueError."""
    texts = _parsed(written)
    if not isinstance(texts, dict) or not all(isinstance(value, str) for value in texts.values()):
        raise ValueError('write a text for each name, such as {"name": "text"}')
    return {_whole(name): _whole(value) for name, value in texts.items()}


def _parsed(written: str) -> object:
    try:
        return json.loads(written)
    except (ValueError, RecursionError):
        return None


def _whole(characters: str) -> str:
    """Without the halves of characters that an escape in JSON can give."""
    return characters.encode(errors="replace").decode()
