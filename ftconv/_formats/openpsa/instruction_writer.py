"""The instructions of a plant as elements."""

from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from typing import assert_never

from lxml import etree

from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import Element
from ftconv._formats.openpsa.plant_naming import PlantNames
from ftconv._formats.openpsa.term_writer import TermWriter
from ftconv._formats.openpsa.votes import spelled_out
from ftconv._model.definition import Definition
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
from ftconv._model.event_trees.plant import Plant
from ftconv._model.model import unused_name

_FEWEST_SHARED = 3  # settings in a row that are worth a rule

_Settings = tuple[tuple[str, bool], ...]


class InstructionWriter:
    """The settings of house events that several sequences start with are written once, as a rule."""

    def __init__(self, terms: TermWriter, plant: Plant, names: PlantNames) -> None:
        self._terms = terms
        self._names = names
        starts = Counter(
            _first_settings(sequence.instructions)
            for tree in plant.event_trees.values()
            for sequence in tree.sequences.values()
        )
        shared = [start for start, count in starts.items() if count > 1 and len(start) >= _FEWEST_SHARED]
        taken = set(names.all_of("rule"))
        self._shared = {
            start: unused_name(f"flags-{number}", taken) for number, start in enumerate(shared, 1)
        }

    def shared_rules(self) -> Iterator[Element]:
        """The definitions of those rules."""
        for settings, name in self._shared.items():
            rule = self._terms.head(
                etree.Element("define-rule"), Definition(name), name, name, {marks.SHARED: "true"}
            )
            self.write(rule, tuple(SetHouseEvent(*setting) for setting in settings))
            yield rule

    def write_in_sequence(self, parent: Element, instructions: Instructions) -> None:
        """Add the instructions of a sequence."""
        start = _first_settings(instructions)
        if start in self._shared:
            etree.SubElement(parent, "rule", name=self._shared[start])
            instructions = instructions[len(start) :]
        self.write(parent, instructions)

    def write(self, parent: Element, instructions: Instructions) -> None:
        """Add an element for each instruction."""
        for instruction in instructions:
            self._one(parent, instruction)

    def _one(self, parent: Element, instruction: Instruction) -> None:
        terms = self._terms
        match instruction:
            case CollectFormula(formula):
                terms.formula(etree.SubElement(parent, "collect-formula"), spelled_out(formula), ())
            case CollectExpression(value):
                terms.value(etree.SubElement(parent, "collect-expression"), value, ())
            case SetHouseEvent(name, state):
                terms.formula(self._setting(parent, "set-house-event", name), state, ())
            case SetGate(name, formula):
                terms.formula(self._setting(parent, "set-gate", name), formula, ())
            case SetBasicEvent(name, value):
                terms.value(self._setting(parent, "set-basic-event", name), value, ())
            case SetParameter(name, value):
                element = etree.SubElement(parent, "set-parameter", name=terms.parameters.reference(name, ()))
                terms.value(element, value, ())
            case If(condition, then, otherwise):
                element = etree.SubElement(parent, "if")
                terms.value(element, condition, ())
                self._as_one(element, then)
                if otherwise:
                    self._as_one(element, otherwise)
            case RunRule(name):
                etree.SubElement(parent, "rule", name=self._names.of("rule", name))
            case Link(name):
                etree.SubElement(parent, "event-tree", name=self._names.of("event tree", name))
            case _:
                assert_never(instruction)

    def _setting(self, parent: Element, tag: str, event: str) -> Element:
        return etree.SubElement(parent, tag, name=self._terms.events.reference(event, ()))

    def _as_one(self, parent: Element, instructions: Instructions) -> None:
        self.write(parent if len(instructions) == 1 else etree.SubElement(parent, "block"), instructions)


def _first_settings(instructions: Instructions) -> _Settings:
    first = takewhile(lambda instruction: isinstance(instruction, SetHouseEvent), instructions)
    return tuple((setting.name, setting.state) for setting in first if isinstance(setting, SetHouseEvent))
