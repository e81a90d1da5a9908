"""The heads, formulas and expressions of definitions as elements."""

import json
from collections.abc import Mapping

from lxml import etree

from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import Element
from ftconv._formats.openpsa.names import name_spaces
from ftconv._model.definition import Attribute, Definition, Scope
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME, MISSION_TIME, Expression, Value
from ftconv._model.model import Model
from ftconv._model.trees.formula import Formula, Term


class TermWriter:
    """Knows the names under which a model's definitions are written."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.paths, self.events, self.parameters, self.groups = name_spaces(model)
        # Other programs know no mission time in a file, and take 8760 hours. A parameter gives them ours.
        unusual_time = model.mission_time not in (None, DEFAULT_MISSION_TIME)
        self.own_time = unusual_time and varies_with_time(model, model.values())

    def head(
        self, element: Element, definition: Definition, written: str, real: str, notes: Mapping[str, str]
    ) -> Element:
        """Give an element the name, role, label and attributes of a definition, and our own `notes`."""
        if written:
            element.set("name", written)
        outer = self._model.containers.get(definition.scope)
        if definition.private != bool(outer and outer.private):
            element.set("role", "private" if definition.private else "public")
        if definition.label:
            etree.SubElement(element, "label").text = definition.label
        notes = {marks.NAME: real, **notes} if written != real else notes
        if attributes := [*definition.attributes, *(_mark(name, value) for name, value in notes.items())]:
            inside = etree.SubElement(element, "attributes")
            for name, value, kind in attributes:
                attribute = etree.SubElement(inside, "attribute", name=name, value=value)
                if kind:
                    attribute.set("type", kind)
        return element

    def formula(self, parent: Element, term: Term, scope: Scope) -> None:
        """Add a formula, as it is named from within a scope."""
        if isinstance(term, Formula):
            element = etree.SubElement(
                parent, term.connective.value, {"min": str(term.low)} if term.low else {}
            )
            for part in term.inputs:
                self.formula(element, part, scope)
        elif isinstance(term, str):
            etree.SubElement(parent, self._event_tag(term), name=self.events.reference(term, scope))
        else:
            etree.SubElement(parent, "constant", value=str(term).lower())

    def _event_tag(self, name: str) -> str:
        if name in self._model.gates:
            return "gate"
        return "basic-event" if name in self._model.basic_events else "house-event"

    def value(self, parent: Element, value: Value, scope: Scope) -> None:
        """Add an expression, as it is named from within a scope."""
        if not isinstance(value, Expression):
            etree.SubElement(parent, type(value).__name__, value=repr(value).lower())
            return
        if value == MISSION_TIME and self.own_time:
            etree.SubElement(parent, "parameter", name=marks.MISSION_TIME)
            return
        operation, arguments = value.operation, value.arguments
        if len(arguments) == 1 and operation in ("add", "sub", "mul", "div", "min", "max", "mean"):
            self.value(parent, arguments[0], scope)  # SCRAM wants two arguments
            return
        if len(arguments) == 1 and operation in ("and", "or"):
            operation, arguments = "df", (*arguments, 0)
        if operation == "mixture":
            operation = "histogram"
        name = self.parameters.reference(value.name, scope) if operation == "parameter" else value.name
        attributes = {"name": name, "unit": value.unit, "state": value.state}
        holder = element = etree.SubElement(
            parent, operation, {key: text for key, text in attributes.items() if text}
        )
        for place, argument in enumerate(arguments):
            if operation == "switch" and place % 2 == 0:
                holder = etree.SubElement(element, "case") if place < len(arguments) - 1 else element
            elif operation == "histogram" and place % 2:
                holder = etree.SubElement(element, "bin")
            self.value(holder, argument, scope)


def _mark(name: str, value: str) -> Attribute:
    if value.isprintable() and value == " ".join(value.split()):
        return Attribute(name, value)
    return Attribute(name, json.dumps(value), "escaped")
