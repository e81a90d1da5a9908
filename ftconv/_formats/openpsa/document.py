"""XML files as trees of elements, with includes followed and nothing fetched or expanded."""

import re
from collections.abc import Iterator
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree

from ftconv._errors import Location, bad_input, suggestion
from ftconv._formats.reading import Reading
from ftconv._input import limits
from ftconv._input.notes import heads_a_note
from ftconv._model.model import Source

Element: TypeAlias = etree._Element

ROOTS = ("opsa-mef", "open-psa")  # the standard's, and that of XFTA and AltaRica
ROOT_ATTRIBUTES = ("name", "pure")  # the second is AltaRica's note on its dialect

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*>", re.IGNORECASE)
_PROLOG = re.compile(
    r"""(?:[\s\ufeff]+|<!--.*?-->|<\?.*?\?>)*+<!DOCTYPE(?:[^>\["']|"[^"]*"|'[^']*')*+(\[)""", re.DOTALL
)
_MARKUP = re.compile(r"<(?:!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>|([^!/]))", re.DOTALL)
_LAST_COUNTED_LINE = 65_534  # of lxml
_STEP = r"/{1,2}(?:\*|[\w-]+)(?:\[(?:\d+|@[\w-]+=(?:'[^']*'|\"[^\"]*\"))\])?"
_CAPITALISED = {name.lower(): name for name in ("GLM", "Weibull", "define-CCF-group")}
_XML_NAMESPACES = ("{http://www.w3.org/2001/XMLSchema-instance}", "{http://www.w3.org/XML/1998/namespace}")
_HOLD_TEXT = ("label",)


class Documents:
    """A model file and those that it includes."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._chains: dict[Element, tuple[Source, ...]] = {}
        self._only: str | None = None
        self._lines: dict[Element, int] = {}
        self._warned: set[str] = set()

    def open(self, source: Source, parents: tuple[Source, ...] = ()) -> Element:
        """The root element of a file."""
        text = self._reading.text(source)
        root = parse(text, source.path)
        if text.count("\n") >= _LAST_COUNTED_LINE:
            self._lines |= zip(root.iter(), _start_lines(text), strict=False)
        self._only = None if self._chains else source.path
        self._chains[root] = (*parents, source)
        for element, message in stray_text(root):
            self._reading.error(message, self.where(element))
        return root

    def where(self, element: Element) -> Location:
        line: int = self._lines.get(element) or element.sourceline or 0  # type: ignore[assignment]
        return Location(self._only or self._chain(element)[-1].path, line)

    def warn_once(self, message: str, element: Element, *, is_caveat: bool = True) -> None:
        """Warn at the first element that gives cause, as a program may have written thousands."""
        if message not in self._warned:
            self._warned.add(message)
            self._reading.warn(message, self.where(element), is_caveat=is_caveat)

    def allow(self, element: Element, *keys: str) -> None:
        """Warn of any other attribute than these."""
        for key in map(str, element.keys()):
            if key not in keys:
                message = f"the attribute '{key}' of <{element.tag}> is unknown and has no effect"
                self.warn_once(message + suggestion(key, keys), element, is_caveat=not heads_a_note(key))

    def allow_nothing_inside(self, element: Element) -> None:
        """Warn of the elements inside one whose meaning does not depend on them."""
        for child in element:
            message = f"<{child.tag}> inside <{element.tag}> is unknown and has no effect"
            self.warn_once(message, child, is_caveat=element.tag != "label")

    def children(self, element: Element) -> list[Element]:
        """The elements inside one, each include replaced by what it names."""
        found: list[Element] = []
        for child in element:
            if child.tag == "include":
                found += self._included(child)
            else:
                found.append(child)
        return found

    def _chain(self, element: Element) -> tuple[Source, ...]:
        return self._chains[element.getroottree().getroot()]

    def _included(self, include: Element) -> Iterator[Element]:
        where = self.where(include)
        chain = self._chain(include)
        self.allow(include, "file" if include.get("file") else "href", "parse", "xpointer")
        if any(child.tag != "fallback" for child in include):
            self.allow_nothing_inside(include)
        target = include.get("file", "").strip() or unquote(include.get("href", "").strip())
        if not target or include.get("parse", "xml") != "xml":
            raise bad_input('an include must name an XML file: <include file="events.xml"/>', where)
        source = self._reading.include(chain[-1], target, where)
        if source.name in (parent.name for parent in chain):
            loop = " -> ".join(parent.name for parent in (*chain, source))
            raise bad_input(f"the includes form a loop: {loop}; remove one", where)
        if len(chain) > limits.MOST_INCLUDE_DEPTH:
            raise bad_input(
                f"includes are nested deeper than the limit of {limits.MOST_INCLUDE_DEPTH}", where
            )
        for part in _pointed_at(self.open(source, chain), include.get("xpointer"), where):
            if part.tag == "include":
                yield from self._included(part)
            elif part.tag in ROOTS:
                self.allow(part, *ROOT_ATTRIBUTES)
                yield from self.children(part)
            else:
                yield part


def parse(text: str, file: str) -> Element:
    """The elements of a text, without namespaces and with names in their usual letter case."""
    # The text is decoded already. Dropping the declaration but not its line ends keeps line numbers right.
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text)
    prolog = _PROLOG.match(text)
    entity = text.find("<!ENTITY", prolog.start(1)) if prolog else -1
    if entity >= 0:
        where = Location(file, text.count("\n", 0, entity) + 1)
        raise bad_input(
            'XML entities are not expanded; write the text out, or use <include file="..."/>', where
        )
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        reason = re.sub(r", line \d+, column \d+.*", "", error.msg, flags=re.DOTALL).strip()
        message = f"the XML is not well-formed ({reason}); check that the file is whole and each tag closed"
        raise bad_input(
            limits.TOO_DEEP if "depth" in reason else message, Location(file, error.lineno or 1)
        ) from None
    for warning in parser.error_log:
        if "ENTITY" in warning.type_name:
            raise bad_input(f"{warning.message}; entities are not expanded", Location(file, warning.line))
    for element in root.iter():
        _normalise(element)
    return root


def tag_for(noun: str) -> str:
    """That of the element which defines such a thing."""
    return f"define-{noun.replace(' ', '-')}"


def noun_for(tag: str) -> str:
    return tag.removeprefix("define-").replace("-", " ")


def _start_lines(text: str) -> list[int]:
    """The line of each element of a well-formed text."""
    lines = []
    line = 1
    counted = 0
    for start in (match.start() for match in _MARKUP.finditer(text) if match[1]):
        line += text.count("\n", counted, start)
        counted = start
        lines.append(line)
    return lines


def _normalise(element: Element) -> None:
    if not element.tag.islower() or element.tag[0] == "{" or element.tag in _CAPITALISED:
        name = element.tag.rpartition("}")[2].lower()
        element.tag = _CAPITALISED.get(name, name)
    for key in map(str, element.keys()):
        if key.startswith(_XML_NAMESPACES):
            del element.attrib[key]  # xsi:schemaLocation and the like
        elif key[0] != "{" and not key.islower() and element.get(key.lower()) is None:
            element.set(key.lower(), element.attrib.pop(key, ""))


def stray_text(root: Element) -> Iterator[tuple[Element, str]]:
    """Each element that holds text where the format has none, and a message for it."""
    for element in root.iter():
        stray = (element.text or "").strip() or "".join([child.tail or "" for child in element]).strip()
        if stray and element.tag not in _HOLD_TEXT:
            yield element, f"<{element.tag}> holds the text '{stray[:40]}'; values belong in attributes"


def _pointed_at(root: Element, pointer: str | None, where: Location) -> list[Element]:
    if pointer is None:
        return [root]
    by_position = re.fullmatch(r"element\(((?:/\d+)+)\)", pointer.strip())
    by_path = re.fullmatch(rf"xpointer\(((?:{_STEP})+)\)", pointer.strip())
    if by_position:
        path = re.sub(r"\d+", r"*[\g<0>]", by_position[1])
    elif by_path and pointer.count("//") < 2:
        path = by_path[1]
    else:
        raise bad_input(
            f"the xpointer '{pointer}' is not read; use a plain path: xpointer(/opsa-mef/*)", where
        )
    try:
        found = root.xpath(path)
    except etree.XPathError:
        found = []
    if not found or not isinstance(found, list):
        raise bad_input(f"the xpointer '{pointer}' finds nothing; check its path", where)
    return [part for part in found if isinstance(part, Element)]
