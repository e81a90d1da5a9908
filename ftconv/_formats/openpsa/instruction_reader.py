"""The instructions of event trees, rules and phases from their elements."""

from ftconv._errors import bad_input
from ftconv._formats.openpsa.document import Element
from ftconv._formats.openpsa.terms import TRUTHS, TermReader
from ftconv._formats.reading import Reference
from ftconv._formats.stated_units import InUnit
from ftconv._input import limits
from ftconv._model.event_trees.instructions import (
    CollectExpression,
    CollectFormula,
    If,
    Instruction,
    Instructions,
    Link,
    RunRule,
    SetBasicEvent,
    SetGate,
    SetHouseEvent,
    SetParameter,
)
from ftconv._model.expressions.expression import UNREADABLE, Value
from ftconv._model.trees.formula import Term

_SETTINGS = ("set-house-event", "set-gate", "set-basic-event", "set-parameter")
_INSTRUCTIONS = (*_SETTINGS, "collect-formula", "collect-expression", "if", "block", "rule", "event-tree")


class InstructionReader:
    """An invalid instruction is noted and left out."""

    def __init__(self, terms: TermReader) -> None:
        self._terms = terms
        self._documents = terms.documents
        self.shared: dict[str, Instructions] = {}
        """The rules that only keep a file short, and whose instructions stand in their place."""

    def instructions(self, elements: list[Element], depth: int = 0) -> Instructions:
        """The instructions in a row, without blocks."""
        return tuple(found for element in elements for found in self._some(element, depth))

    def name(self, element: Element, kind: str, key: str = "name") -> Reference:
        """The name that an attribute refers to."""
        name = self._terms.attribute(element, key, str, "?")
        return Reference.to(name, kind, self._documents.where(element))

    def reference(self, element: Element, kind: str) -> Reference:
        """The name in an element that holds nothing else."""
        self._terms.leaf(element, "name")
        return self.name(element, kind)

    def inside(self, element: Element, depth: int) -> list[Element]:
        """The elements in one that may be nested in its like. Raises InputError."""
        if depth >= limits.MOST_NESTING:
            raise bad_input(limits.TOO_DEEP, self._documents.where(element))
        return self._documents.children(element)

    def only(self, element: Element, what: str) -> Element | None:
        """The one element inside another."""
        inside = self._documents.children(element)
        if len(inside) == 1:
            return inside[0]
        self._terms.error(f"<{element.tag}> needs one {what}, but has {len(inside)}", element)
        return None

    def formula_in(self, element: Element) -> Term:
        """The one formula inside an element."""
        inside = self.only(element, "formula")
        return False if inside is None else self._terms.formula(inside)

    def _value_in(self, element: Element) -> Value:
        inside = self.only(element, "expression")
        return UNREADABLE if inside is None else self._terms.value(inside)

    def _some(self, element: Element, depth: int) -> Instructions:
        where = self._documents.where(element)
        match element.tag:
            case "block":
                self._terms.allow(element)
                return self.instructions(self.inside(element, depth), depth + 1)
            case "if":
                return self._choice(element, depth)
            case "rule":
                name = self.reference(element, "rule")
                return self.shared.get(name, (RunRule(name, where=where),))
            case "event-tree":
                return (Link(self.reference(element, "event tree"), where=where),)
            case "collect-formula":
                self._terms.allow(element)
                return (CollectFormula(self.formula_in(element), where=where),)
            case "collect-expression":
                self._terms.allow(element)
                return (CollectExpression(self._value_in(element), where=where),)
            case tag if tag in _SETTINGS:
                return (self._setting(element),)
        self._terms.unknown(element, "an instruction", _INSTRUCTIONS)
        return ()

    def _choice(self, element: Element, depth: int) -> Instructions:
        self._terms.allow(element)
        parts = self.inside(element, depth)
        if len(parts) not in (2, 3):
            message = "<if> needs a condition and one or two instructions; put several in a <block>"
            self._terms.error(message, element)
            return ()
        condition, then, *otherwise = parts
        choice = If(
            self._terms.value(condition),
            self.instructions([then], depth + 1),
            self.instructions(otherwise, depth + 1),
            where=self._documents.where(element),
        )
        return (choice,)

    def _setting(self, element: Element) -> Instruction:
        self._terms.allow(element, "name", "direction", *(["unit"] if element.tag == "set-parameter" else []))
        name = self.name(element, element.tag.removeprefix("set-").replace("-", " "))
        direction = self._terms.choice(element, "direction", ("forward", "backward", "both"))
        if direction not in ("", "forward"):
            self._terms.error(
                f"the direction '{direction}' of <{element.tag}> '{name}' has no defined meaning; remove it,"
                " and put the instruction before all that it should change",
                element,
            )
        match element.tag:
            case "set-house-event":
                return SetHouseEvent(name, self._truth_in(element), where=name.where)
            case "set-gate":
                return SetGate(name, self.formula_in(element), where=name.where)
            case "set-basic-event":
                return SetBasicEvent(name, self._value_in(element), where=name.where)
        if unit := self._terms.unit(element):
            name = InUnit.of(name, unit)
        return SetParameter(name, self._value_in(element), where=name.where)

    def _truth_in(self, element: Element) -> bool:
        inside = self.only(element, "constant")
        if inside is not None and inside.tag in TRUTHS:
            return self._terms.truth(inside)
        if inside is not None:
            self._terms.unknown(inside, 'a house event\'s state; use <constant value="true"/>', [])
        return False
