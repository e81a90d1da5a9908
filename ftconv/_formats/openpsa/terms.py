"""Formulas, expressions and instructions from their elements."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ftconv._errors import Code, bad_input, suggestion
from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import Documents, Element
from ftconv._formats.openpsa.units import MISSION_YEARS
from ftconv._formats.openpsa.votes import as_vote
from ftconv._formats.reading import Reading, Reference
from ftconv._input import limits, text, units
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.instructions import Instruction, Instructions
from ftconv._model.expressions import expression
from ftconv._model.expressions.expression import ARGUMENT_COUNTS, UNITS, UNREADABLE, Expression, Value
from ftconv._model.trees import formula
from ftconv._model.trees.formula import CONNECTIVES, COUNT_KEYS, Formula, Term

_T = TypeVar("_T")

NO_EXTERN = "is refused: ftconv runs no outside code; write its value as an expression or a parameter"
_EVENT_KINDS = {"event": "event", "gate": "gate", "basic-event": "basic event", "house-event": "house event"}
_NUMBERS: dict[str, Callable[[str], float]] = {"float": text.number, "int": text.whole_number}
TRUTHS = ("constant", "bool", "true", "false")
_MISSION_TIMES = ("system-mission-time", "mission-time")
_REFERENCE_KEYS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_MISSION_TIMES, ("unit",)),
    "parameter": ("name", "unit"),
    "test-initiating-event": ("name",),
    "test-functional-event": ("name", "state"),
}
_PAIRS = {"switch": "case", "histogram": "bin"}
_SETTINGS = ("set-house-event", "set-gate", "set-basic-event", "set-parameter")
_INSTRUCTIONS = (*_SETTINGS, "collect-formula", "collect-expression", "if", "block", "rule", "event-tree")


class TermReader:
    """Reads what stands inside a definition. An invalid part is noted and read as a placeholder."""

    def __init__(self, documents: Documents, reading: Reading) -> None:
        self.documents = documents
        self.reading = reading
        self.histogram = "histogram"
        """The operation that <histogram> stands for here."""
        self.votes_are_spelled_out = False
        self.shared_rules: dict[str, Instructions] = {}
        """The rules that only keep a file short, and whose instructions stand in their place."""
        self._owner = ""

    @contextmanager
    def inside(self, kind: str, name: str) -> Iterator[None]:
        """Name this definition in each error."""
        outer = self._owner
        self._owner = f"{kind} '{name}': "
        try:
            yield
        finally:
            self._owner = outer

    def error(self, message: str, element: Element, code: Code = Code.NONE) -> None:
        self.reading.error(self._owner + message, self.documents.where(element), code)

    def unknown(self, element: Element, wanted: str, known: Iterable[str]) -> None:
        """Note an element that does not belong where it stands."""
        self.error(f"<{element.tag}> is not {wanted}{suggestion(element.tag, known)}", element)

    def attribute(self, element: Element, key: str, convert: Callable[[str], _T], fallback: _T) -> _T:
        """The value of an attribute that must be there."""
        value = element.get(key, "").strip()
        try:
            if value:
                return convert(value)
            self.error(f'<{element.tag}> lacks its {key}; add {key}="..."', element)
        except ValueError as error:
            self.error(f'<{element.tag} {key}="..."/>: {error}', element)
        return fallback

    def choice(self, element: Element, key: str, choices: Iterable[str]) -> str:
        """The value of an optional attribute that is one of a few words."""
        value = element.get(key, "").strip()
        found = next((choice for choice in choices if choice.lower() == value.lower()), "")
        if value and not found:
            self.error(f"the {key} '{value}' is unknown; use one of {', '.join(choices)}", element)
        return found

    def allow(self, element: Element, *keys: str) -> None:
        """Warn of any other attribute than these. Refuse one without which a number would be wrong."""
        for key in map(str, element.keys()):
            if key not in keys and (advice := _advice_on(element, key)):
                message = f"the attribute '{key}' of <{element.tag}> cannot be applied; {advice}"
                self.error(message, element, Code.ATTRIBUTE_NOT_APPLIED)
        self.documents.allow(element, *keys)

    def unit(self, element: Element) -> str:
        """The unit that an element states, if any, by its name in Open-PSA."""
        stated = units.unit_named(element.get("unit", ""))
        same = [name for name in UNITS if stated and units.unit_named(name) == stated]
        return same[0] if same else self.choice(element, "unit", UNITS)

    def name(self, element: Element, kind: str, key: str = "name") -> Reference:
        """The name that an attribute refers to."""
        name = self.attribute(element, key, str, "?")
        return Reference.to(name, kind, self.documents.where(element))

    def reference(self, element: Element, kind: str) -> Reference:
        """The name in an element that holds nothing else."""
        self.leaf(element, "name")
        return self.name(element, kind)

    def only(self, element: Element, what: str) -> Element | None:
        """The one element inside another."""
        inside = self.documents.children(element)
        if len(inside) == 1:
            return inside[0]
        self.error(f"<{element.tag}> needs one {what}, but has {len(inside)}", element)
        return None

    def formula_in(self, element: Element) -> Term:
        inside = self.only(element, "formula")
        return False if inside is None else self.formula(inside)

    def value_in(self, element: Element) -> Value:
        inside = self.only(element, "expression")
        return UNREADABLE if inside is None else self.value(inside)

    def truth(self, element: Element) -> bool:
        """A Boolean constant, as the standard or XFTA spells it."""
        if element.tag in ("true", "false"):
            self.leaf(element)
            return element.tag == "true"
        self.leaf(element, "value")
        return self.attribute(element, "value", text.truth, False)

    def state(self, element: Element | None) -> bool:
        """That of a house event, which is false without an element."""
        if element is not None and element.tag in TRUTHS:
            return self.truth(element)
        if element is not None:
            self.unknown(element, 'a house event\'s state; use <constant value="true"/>', [])
        return False

    def formula(self, element: Element, depth: int = 0) -> Term:
        tag = element.tag
        if tag in _EVENT_KINDS:
            self.leaf(element, "name", "type")
            stated = self.choice(element, "type", _EVENT_KINDS) if "type" in element.attrib else ""
            kind = _EVENT_KINDS[stated or tag]
            name = self.attribute(element, "name", str, "")
            return Reference.to(name, kind, self.documents.where(element)) if name else False
        if tag in TRUTHS:
            return self.truth(element)
        if tag not in CONNECTIVES:
            self.unknown(
                element, "a static connective or an event", [*CONNECTIVES, *_EVENT_KINDS, "constant"]
            )
            return False
        connective = CONNECTIVES[tag]
        keys = COUNT_KEYS.get(connective, ())
        self.allow(element, *keys)
        inputs = tuple([self.formula(child, depth + 1) for child in self.nested(element, depth)])
        counts = [self.attribute(element, key, text.whole_number, 1) for key in keys]
        found = Formula(connective, inputs, *counts)
        if problem := formula.problem_in(found):
            self.error(problem, element)
        return as_vote(found) if self.votes_are_spelled_out else found

    def value(self, element: Element, depth: int = 0) -> Value:
        tag = element.tag
        if tag in TRUTHS:
            return self.truth(element)
        if tag in _NUMBERS:
            self.leaf(element, "value")
            unreadable: Value = UNREADABLE
            return self.attribute(element, "value", _NUMBERS[tag], unreadable)
        if tag in _REFERENCE_KEYS:
            return self._reference(element)
        if tag == "extern-function":
            self.error(f"the extern-function '{element.get('name')}' {NO_EXTERN}", element)
            return UNREADABLE
        if tag not in ARGUMENT_COUNTS:
            self.unknown(element, "an expression", [*ARGUMENT_COUNTS, *_NUMBERS, "bool"])
            return UNREADABLE
        self.allow(element)
        parts = self._paired(element, depth) if tag in _PAIRS else self.nested(element, depth)
        found = Expression(tag, tuple([self.value(part, depth + 1) for part in parts]))
        if tag == "exponential" and len(parts) in ARGUMENT_COUNTS["GLM"]:
            return found._replace(operation="GLM")  # the specification calls it by both names
        if problem := expression.problem_in(found):
            self.error(problem, element)
            return UNREADABLE
        return found._replace(operation=self.histogram) if tag == "histogram" else found

    def _reference(self, element: Element) -> Value:
        where = self.documents.where(element)
        self.leaf(element, *_REFERENCE_KEYS[element.tag])
        unit = self.unit(element)
        if element.tag in _MISSION_TIMES:
            if unit not in ("", "hours", "years", "float"):
                self.error(f"the mission time cannot be in {unit}; use hours or years", element)
            return MISSION_YEARS if unit == "years" else expression.MISSION_TIME
        name = self.attribute(element, "name", str, "")
        if not name:
            return UNREADABLE
        if element.tag == "parameter" and name == marks.MISSION_TIME:
            return expression.MISSION_TIME
        if element.tag == "parameter":
            return Expression("parameter", name=Reference.to(name, "parameter", where), unit=unit)
        state = element.get("state", "").strip() if element.tag == "test-functional-event" else ""
        return Expression(element.tag, name=name, state=state)

    def _paired(self, element: Element, depth: int) -> list[Element]:
        """The arguments of a switch or histogram, with those of each case or bin in a row."""
        parts = []
        children = self.nested(element, depth)
        lone = len(children) - 1 if element.tag == "switch" else 0
        for position, child in enumerate(children):
            pair = self.documents.children(child)
            if position == lone:
                parts.append(child)
            elif child.tag == _PAIRS[element.tag] and len(pair) == 2:
                self.allow(child)
                parts += pair
            else:
                self.error(f"a <{_PAIRS[element.tag]}> with two expressions belongs here", child)
        return parts

    def instructions(self, elements: list[Element], depth: int = 0) -> Instructions:
        """The instructions in a row, without blocks. An invalid one is left out."""
        return tuple(found for element in elements for found in self._instruction(element, depth))

    def _instruction(self, element: Element, depth: int) -> Instructions:
        where = self.documents.where(element)
        match element.tag:
            case "block":
                self.allow(element)
                return self.instructions(self.nested(element, depth), depth + 1)
            case "if":
                return self._if(element, depth)
            case "rule":
                name = self.reference(element, "rule")
                return self.shared_rules.get(name, (steps.RunRule(name, where=where),))
            case "event-tree":
                return (steps.TreeLink(self.reference(element, "event tree"), where=where),)
            case "collect-formula":
                self.allow(element)
                return (steps.CollectFormula(self.formula_in(element), where=where),)
            case "collect-expression":
                self.allow(element)
                return (steps.CollectExpression(self.value_in(element), where=where),)
            case tag if tag in _SETTINGS:
                return (self._setting(element),)
        self.unknown(element, "an instruction", _INSTRUCTIONS)
        return ()

    def _if(self, element: Element, depth: int) -> Instructions:
        self.allow(element)
        parts = self.nested(element, depth)
        if len(parts) not in (2, 3):
            message = "<if> needs a condition and one or two instructions; put several in a <block>"
            self.error(message, element)
            return ()
        condition, then, *otherwise = parts
        value = self.value(condition)
        sides = self.instructions([then], depth + 1), self.instructions(otherwise, depth + 1)
        return (steps.If(value, *sides, where=self.documents.where(element)),)

    def _setting(self, element: Element) -> Instruction:
        self.allow(element, "name", "direction", *(["unit"] if element.tag == "set-parameter" else []))
        name = self.name(element, element.tag.removeprefix("set-").replace("-", " "))
        direction = self.choice(element, "direction", ("forward", "backward", "both"))
        if direction not in ("", "forward"):
            self.error(
                f"the direction '{direction}' of <{element.tag}> '{name}' has no defined meaning; remove it,"
                " and put the instruction before all that it should change",
                element,
            )
        match element.tag:
            case "set-house-event":
                return steps.SetHouseEvent(name, self.state(self.only(element, "constant")), where=name.where)
            case "set-gate":
                return steps.SetGate(name, self.formula_in(element), where=name.where)
            case "set-basic-event":
                return steps.SetBasicEvent(name, self.value_in(element), where=name.where)
        name.unit = self.unit(element)
        return steps.SetParameter(name, self.value_in(element), where=name.where)

    def nested(self, element: Element, depth: int) -> list[Element]:
        """The elements in one that may be nested in its like. Raises InputError."""
        if depth >= limits.MOST_NESTING:
            raise bad_input(limits.TOO_DEEP, self.documents.where(element))
        return self.documents.children(element)

    def leaf(self, element: Element, *keys: str) -> None:
        """Check an element that has these attributes and nothing inside."""
        self.allow(element, *keys)
        if len(element):
            message = f"<{element.tag}> must be empty, but holds <{element[0].tag}>; close it with />"
            self.error(message, element, Code.ELEMENT_NOT_EMPTY)


def _advice_on(element: Element, key: str) -> str | None:
    """How to mend an unknown attribute that bears on a number."""
    unit = units.unit_named(element.get(key, "")) if "unit" in key else None
    if unit and unit.factor != 1:
        return 'state the unit as <define-parameter name="..." unit="...">, and use that parameter'
    if key == "value" and element.tag in _MISSION_TIMES:
        return "remove it, and give the time with --mission-time"
    return None
