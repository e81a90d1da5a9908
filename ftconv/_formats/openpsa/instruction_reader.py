"""The instructions of event trees, rules and phases from their elements."""

from ftconv._formats.openpsa.document import Element
from ftconv._formats.openpsa.terms import TermReader
from ftconv._formats.plant_names import InUnit
from ftconv._model.event_trees.instructions import (
    CollectExpression,
    CollectFormula,
    If,
    Instruction,
    Instructions,
    RunRule,
    SetBasicEvent,
    SetGate,
    SetHouseEvent,
    SetParameter,
    TreeLink,
)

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

    def _some(self, element: Element, depth: int) -> Instructions:
        where = self._documents.where(element)
        match element.tag:
            case "block":
                self._terms.allow(element)
                return self.instructions(self._terms.nested(element, depth), depth + 1)
            case "if":
                return self._choice(element, depth)
            case "rule":
                name = self._terms.reference(element, "rule")
                return self.shared.get(name, (RunRule(name, where=where),))
            case "event-tree":
                return (TreeLink(self._terms.reference(element, "event tree"), where=where),)
            case "collect-formula":
                self._terms.allow(element)
                return (CollectFormula(self._terms.formula_in(element), where=where),)
            case "collect-expression":
                self._terms.allow(element)
                return (CollectExpression(self._terms.value_in(element), where=where),)
            case tag if tag in _SETTINGS:
                return (self._setting(element),)
        self._terms.unknown(element, "an instruction", _INSTRUCTIONS)
        return ()

    def _choice(self, element: Element, depth: int) -> Instructions:
        self._terms.allow(element)
        parts = self._terms.nested(element, depth)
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
        name = self._terms.name(element, element.tag.removeprefix("set-").replace("-", " "))
        direction = self._terms.choice(element, "direction", ("forward", "backward", "both"))
        if direction not in ("", "forward"):
            self._terms.error(
                f"the direction '{direction}' of <{element.tag}> '{name}' has no defined meaning; remove it,"
                " and put the instruction before all that it should change",
                element,
            )
        match element.tag:
            case "set-house-event":
                return SetHouseEvent(
                    name, self._terms.state(self._terms.only(element, "constant")), where=name.where
                )
            case "set-gate":
                return SetGate(name, self._terms.formula_in(element), where=name.where)
            case "set-basic-event":
                return SetBasicEvent(name, self._terms.value_in(element), where=name.where)
        if unit := self._terms.unit(element):
            name = InUnit.of(name, unit)
        return SetParameter(name, self._terms.value_in(element), where=name.where)
