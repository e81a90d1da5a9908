"""Writing a plant as Open-PSA. What SCRAM would refuse goes into attributes, where those can carry it."""

import json
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from typing import assert_never

from lxml import etree

from ftconv._errors import OutputError
from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import Element, tag_for
from ftconv._formats.openpsa.histograms import SPECIFICATION
from ftconv._formats.openpsa.names import PlantNames
from ftconv._formats.openpsa.term_writer import TermWriter
from ftconv._formats.openpsa.votes import spelled_out
from ftconv._formats.plant_names import KINDS, NOUNS, tables_of
from ftconv._model.definition import Definition
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, ToBranch, ToSequence
from ftconv._model.event_trees.instructions import Instruction, Instructions
from ftconv._model.event_trees.plant import (
    Alignment,
    Consequence,
    FrequencyKind,
    InitiatingEvent,
    InitiatorGroup,
    Plant,
    Rule,
    Substitution,
)
from ftconv._model.expressions.expression import Expression, Value, rewrite, subexpressions
from ftconv._model.model import Model, unused_name
from ftconv._walk import inputs_first

_FEWEST_SHARED = 3  # settings in a row that are worth a rule

_Settings = tuple[tuple[str, bool], ...]


def prepared(model: Model, plant: Plant) -> tuple[Model, dict[str, str]]:
    """The model with its tests and its votes as they are written, and the attributes of its root."""
    names = PlantNames(plant)

    def with_written_names(part: Expression) -> Value:
        if part.operation == "test-initiating-event":
            return part._replace(name=names.of("initiating event", part.name))
        if part.operation == "test-functional-event":
            return part._replace(
                name=names.of("functional event", part.name), state=names.of("state", part.state)
            )
        return part

    written = model.fork()
    written.rewrite_values(lambda value: rewrite(value, with_written_names))
    notes = _notes_on(plant)
    instructions = list(plant.instructions()) if plant.event_trees else []
    if any(isinstance(instruction, steps.SetHouseEvent) for instruction in instructions):
        written.gates = {
            name: replace(gate, formula=spelled_out(gate.formula)) for name, gate in model.gates.items()
        }
    collected = {each.formula for each in instructions if isinstance(each, steps.CollectFormula)}
    if written.gates != model.gates or any(spelled_out(formula) != formula for formula in collected):
        notes[marks.VOTES_SPELLED_OUT] = "true"
    return written, notes


def _notes_on(plant: Plant) -> dict[str, str]:
    rules = plant.success_rules
    tables = {
        marks.END_STATE_LABELS: plant.end_state_labels,
        marks.PROCESS_FLAGS: {system: rule.flag.value for system, rule in rules.items()},
        marks.PLACEHOLDERS: {system: rule.placeholder for system, rule in rules.items() if rule.placeholder},
    }
    notes = {mark: json.dumps(table) for mark, table in tables.items() if table}
    if plant.sequences_only:
        notes[marks.SEQUENCES_ONLY] = "true"
    return notes


class PlantWriter:
    """Makes the elements of a plant, all of which stand at the root."""

    def __init__(self, terms: TermWriter, plant: Plant) -> None:
        self._terms = terms
        self._plant = plant
        self._names = PlantNames(plant)
        self._shared = _shared_settings(plant, set(self._names.all_of("rule")))

    def elements(self) -> Iterator[Element]:
        plant = self._plant
        yield from map(self._initiator, plant.initiators.values())
        for group in plant.initiator_groups.values():
            element = self._starter(group, {})
            for member in group.members:
                self._reference(element, "initiating event", member, plant.initiator_groups)
            yield element
        for settings, name in self._shared.items():
            element = etree.Element("define-rule")
            self._terms.head(element, Definition(name), name, name, {marks.SHARED: "true"})
            self._instructions(element, tuple(steps.SetHouseEvent(*setting) for setting in settings))
            yield element
        yield from map(self._rule, plant.rules.values())
        yield from map(self._tree, plant.event_trees.values())
        yield from map(self._consequence, plant.consequences.values())
        for end_state in plant.consequence_groups.values():
            element = self._define(end_state)
            for member in end_state.members:
                self._reference(element, "consequence", member, plant.consequence_groups)
            yield element
        yield from map(self._substitution, plant.substitutions.values())
        yield from map(self._alignment, plant.alignments.values())

    def _define(self, definition: Definition, notes: Mapping[str, str] = {}) -> Element:
        alone = Plant()
        tables_of(alone)[type(definition)][definition.name] = definition
        operations = {part.operation for value in alone.values() for part in subexpressions(value)}
        if {"histogram", "mixture"} <= operations:
            raise OutputError(
                f"{definition.where}: '{definition.name}' has both a histogram and a mixture, which Open-PSA"
                " cannot tell apart there; make one of them a parameter"
            )
        if "mixture" in operations:
            notes = {**notes, marks.HISTOGRAM: SPECIFICATION}
        element = etree.Element(tag_for(NOUNS[type(definition)]))
        written = self._names.of(KINDS[type(definition)], definition.name)
        return self._terms.head(element, definition, written, definition.name, notes)

    def _part(self, parent: Element, kind: str, part: Definition) -> Element:
        element = etree.SubElement(parent, tag_for(kind))
        return self._terms.head(element, part, self._names.of(kind, part.name), part.name, {})

    def _starter(self, starter: InitiatingEvent | InitiatorGroup, notes: Mapping[str, str]) -> Element:
        element = self._define(starter, notes)
        if starter.event_tree is not None:
            element.set("event-tree", self._names.of("event tree", starter.event_tree))
        return element

    def _initiator(self, initiator: InitiatingEvent) -> Element:
        """SCRAM refuses a frequency. A file that it refuses anyway has that as the standard says."""
        plant, frequency = self._plant, initiator.frequency
        is_standard = bool(plant.initiator_groups or plant.consequences or plant.consequence_groups)
        notes = {}
        if frequency and not is_standard:
            notes[f"{marks.FREQUENCY}-{frequency.kind.value}"] = frequency.name
        element = self._starter(initiator, notes)
        if frequency and is_standard:
            if frequency.kind is FrequencyKind.CONSEQUENCE:
                self._reference(element, "consequence", frequency.name, plant.consequence_groups)
            elif frequency.kind is FrequencyKind.PARAMETER:
                self._terms.value(element, Expression("parameter", name=frequency.name), ())
            else:
                self._terms.formula(element, frequency.name, ())
        return element

    def _reference(self, parent: Element, kind: str, name: str, groups: Container[str] = ()) -> None:
        tag = kind.replace(" ", "-") + ("-group" if name in groups else "")
        etree.SubElement(parent, tag, name=self._names.of(kind, name))

    def _consequence(self, consequence: Consequence) -> Element:
        """Of the sequences that have its name, it gets that of the initiator's own tree."""
        plant = self._plant
        starter = plant.initiators.get(consequence.initiator) or plant.initiator_groups[consequence.initiator]
        sequence = self._names.of_sequence(starter.event_tree or "", consequence.sequence)
        element = self._define(consequence)
        self._reference(element, "initiating event", consequence.initiator)
        etree.SubElement(element, "sequence", name=sequence)
        return element

    def _rule(self, rule: Rule) -> Element:
        element = self._define(rule)
        self._instructions(element, rule.instructions)
        if not rule.instructions:
            etree.SubElement(element, "block")
        return element

    def _tree(self, tree: EventTree) -> Element:
        forks = tree.forks()
        order = _order_of_forks(tree, forks)
        states = {self._names.of("state", state): state for fork in forks for state, _ in fork.paths}
        notes = {}
        if renamed := {written: state for written, state in states.items() if written != state}:
            notes[marks.STATES] = json.dumps(renamed)
        if order != list(tree.functional_events) and len(order) == len(tree.functional_events):
            notes[marks.HEADINGS] = json.dumps(list(tree.functional_events))
        element = self._define(tree, notes)
        for name in order:
            self._part(element, "functional event", tree.functional_events.get(name) or Definition(name))
        for name, sequence in tree.sequences.items():
            part = etree.SubElement(element, "define-sequence")
            notes = {marks.END_STATE: sequence.end_state} if sequence.end_state else {}
            self._terms.head(part, sequence, self._names.of_sequence(tree.name, name), name, notes)
            instructions = sequence.instructions
            start = _first_settings(instructions)
            if start in self._shared:
                etree.SubElement(part, "rule", name=self._shared[start])
                instructions = instructions[len(start) :]
            self._instructions(part, instructions)
        for named in tree.branches.values():
            self._branch(self._part(element, "branch", named), named.branch, tree)
        self._branch(etree.SubElement(element, "initial-state"), tree.initial_state, tree)
        return element

    def _branch(self, parent: Element, branch: Branch, tree: EventTree) -> None:
        self._instructions(parent, branch.instructions)
        target = branch.target
        if isinstance(target, ToSequence):
            etree.SubElement(parent, "sequence", name=self._names.of_sequence(tree.name, target.name))
        elif isinstance(target, ToBranch):
            self._reference(parent, "branch", target.name)
        else:
            heading = self._names.of("functional event", target.functional_event)
            fork = etree.SubElement(parent, "fork", {"functional-event": heading})
            for state, below in target.paths:
                path = etree.SubElement(fork, "path", state=self._names.of("state", state))
                self._branch(path, below, tree)

    def _substitution(self, substitution: Substitution) -> Element:
        element = self._define(substitution)
        if substitution.type:
            element.set("type", substitution.type)
        self._terms.formula(etree.SubElement(element, "hypothesis"), substitution.hypothesis, ())
        if substitution.source:
            source = etree.SubElement(element, "source")
            for name in substitution.source:
                self._terms.formula(source, name, ())
        self._terms.formula(etree.SubElement(element, "target"), substitution.target, ())
        return element

    def _alignment(self, alignment: Alignment) -> Element:
        element = self._define(alignment)
        for phase in alignment.phases.values():
            part = self._part(element, "phase", phase)
            part.set("time-fraction", repr(phase.time_fraction))
            self._instructions(part, phase.instructions)
        return element

    def _instructions(self, parent: Element, instructions: Instructions) -> None:
        for instruction in instructions:
            self._instruction(parent, instruction)

    def _instruction(self, parent: Element, instruction: Instruction) -> None:
        terms = self._terms
        match instruction:
            case steps.CollectFormula(formula):
                terms.formula(etree.SubElement(parent, "collect-formula"), spelled_out(formula), ())
            case steps.CollectExpression(value):
                terms.value(etree.SubElement(parent, "collect-expression"), value, ())
            case steps.SetHouseEvent(name, state):
                terms.formula(self._setting(parent, "set-house-event", name), state, ())
            case steps.SetGate(name, formula):
                terms.formula(self._setting(parent, "set-gate", name), formula, ())
            case steps.SetBasicEvent(name, value):
                terms.value(self._setting(parent, "set-basic-event", name), value, ())
            case steps.SetParameter(name, value):
                element = etree.SubElement(parent, "set-parameter", name=terms.parameters.reference(name, ()))
                terms.value(element, value, ())
            case steps.If(condition, then, otherwise):
                element = etree.SubElement(parent, "if")
                terms.value(element, condition, ())
                self._as_one(element, then)
                if otherwise:
                    self._as_one(element, otherwise)
            case steps.RunRule(name):
                self._reference(parent, "rule", name)
            case steps.TreeLink(name):
                self._reference(parent, "event tree", name)
            case _:
                assert_never(instruction)

    def _setting(self, parent: Element, tag: str, event: str) -> Element:
        return etree.SubElement(parent, tag, name=self._terms.events.reference(event, ()))

    def _as_one(self, parent: Element, instructions: Instructions) -> None:
        self._instructions(
            parent if len(instructions) == 1 else etree.SubElement(parent, "block"), instructions
        )


def _order_of_forks(tree: EventTree, forks: list[Fork]) -> list[str]:
    """The functional events, each after those that a path asks before it, as SCRAM wants them."""
    earlier: dict[str, dict[str, None]] = {name: {} for name in tree.functional_events}
    for fork in forks:
        earlier.setdefault(fork.functional_event, {})
        for _, below in fork.paths:
            target = below.target
            while isinstance(target, ToBranch):
                target = tree.branches[target.name].branch.target
            if isinstance(target, Fork):
                earlier.setdefault(target.functional_event, {})[fork.functional_event] = None
    loops: list[list[str]] = []
    order = inputs_first(earlier, lambda name: list(earlier[name]), loops.append)
    return list(earlier) if loops else order


def _shared_settings(plant: Plant, taken: set[str]) -> dict[_Settings, str]:
    """The settings of house events that several sequences start with are written once, as a rule."""
    sequences = [sequence for tree in plant.event_trees.values() for sequence in tree.sequences.values()]
    starts = Counter(_first_settings(sequence.instructions) for sequence in sequences)
    shared = [start for start, count in starts.items() if count > 1 and len(start) >= _FEWEST_SHARED]
    return {start: unused_name(f"flags-{number}", taken) for number, start in enumerate(shared, 1)}


def _first_settings(instructions: Instructions) -> _Settings:
    settings = []
    for instruction in instructions:
        if not isinstance(instruction, steps.SetHouseEvent):
            break
        settings.append((instruction.name, instruction.state))
    return tuple(settings)
