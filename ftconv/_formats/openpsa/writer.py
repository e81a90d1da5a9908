"""Writing a model as Open-PSA XML, in the subset that other programs load."""

import json
from collections.abc import Mapping
from dataclasses import replace

from lxml import etree

from ftconv._formats.carried_comments import portable_names
from ftconv._formats.model_words import words_of
from ftconv._formats.openpsa import marks, plant_writer
from ftconv._formats.openpsa.document import Element
from ftconv._formats.openpsa.histograms import SPECIFICATION
from ftconv._formats.openpsa.names import NameSpace, is_identifier
from ftconv._formats.openpsa.term_writer import TermWriter
from ftconv._model.definition import Definition, Scope
from ftconv._model.expressions.expression import subexpressions
from ftconv._model.model import BasicEvent, CcfGroup, Container, Model, unused_name


def write(model: Model) -> bytes:
    """The file for a model whose gates are layered."""
    root = _XmlWriter(_with_containers(model)).root
    etree.indent(root, "  ")
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(root, encoding="utf-8") + b"\n"


def losses(model: Model) -> list[tuple[int, str, str]]:
    """What only ftconv reads back."""
    fate = "kept as an attribute that other tools do not apply, so their figures differ"
    return [(bool(model.flight_time), "a flight time", fate)]


def _with_containers(model: Model) -> Model:
    """The model with a fault tree for the gates that have none."""
    if all(gate.scope for gate in model.gates.values()):
        return model
    model = model.fork()
    wanted = model.name if is_identifier(model.name) else "main"
    name = unused_name(wanted, {path[0] for path in model.containers})
    model.containers[name,] = Container(name)
    model.gates = {
        key: gate if gate.scope else replace(gate, scope=(name,)) for key, gate in model.gates.items()
    }
    return model


class _XmlWriter(TermWriter):
    def __init__(self, model: Model) -> None:
        plant_notes: dict[str, str] = {}
        if model.plant:
            model, plant_notes = plant_writer.prepared(model, model.plant)
        super().__init__(model)
        self._with_mixtures = {
            id(owner)
            for owner, value in model.owned_values()
            if any(part.operation == "mixture" for part in subexpressions(value))
        }
        self.root = self._root(plant_notes)
        model_data = etree.Element("model-data")
        self._parents: dict[Scope, Element] = {(): model_data}
        if model.plant:
            self.root.extend(list(plant_writer.PlantWriter(self, model.plant).elements()))
        self._containers()
        self._definitions()
        if len(model_data):
            self.root.append(model_data)

    def _containers(self) -> None:
        for path in sorted(self._model.containers, key=len):
            if len(path) == 1:
                element = etree.SubElement(self.root, "define-fault-tree")
            else:
                element = etree.SubElement(self._parents[path[:-1]], "define-component")
            container = self._model.containers[path]
            self._parents[path] = self.head(element, container, self.paths[path][-1], path[-1], {})

    def _definitions(self) -> None:
        model = self._model
        implicit = {
            name
            for group in model.ccf_groups.values()
            for name in group.members
            if self._is_implied(name, group)
        }
        for gate in model.gates.values():
            element = self._define("define-gate", gate, self.events)
            self.formula(element, gate.formula, gate.scope)
        for group in model.ccf_groups.values():
            self._group(group, implicit)
        for event in model.basic_events.values():
            if event.name not in implicit:
                self._basic_event(event)
        for house in model.house_events.values():
            element = self._define("define-house-event", house, self.events)
            self.formula(element, house.state, ())
        for parameter in model.parameters.values():
            element = self._define("define-parameter", parameter, self.parameters)
            if parameter.unit:
                element.set("unit", parameter.unit)
            self.value(element, parameter.value, parameter.scope)
        if self.own_time:
            element = etree.SubElement(
                self._parents[()], "define-parameter", name=marks.MISSION_TIME, unit="hours"
            )
            self.value(element, model.mission_time or 0.0, ())

    def _root(self, plant_notes: dict[str, str]) -> Element:
        model = self._model
        notes: dict[str, str] = {}
        if model.mission_time is not None and not self.own_time:
            notes[marks.MISSION_TIME] = repr(model.mission_time)
        notes |= {marks.MODEL_WORDS[word]: typed for word, typed in words_of(model) if word != "target"}
        if model.frequency_unit:
            notes[marks.MODEL_WORDS["frequency_unit"]] = model.frequency_unit
        if model.targets:
            notes[marks.TARGETS] = json.dumps([str(target) for target in model.targets])
        if model.declared_tops:
            notes[marks.TOPS] = json.dumps(model.declared_tops)
        written = portable_names([model.name], is_identifier)[model.name] if model.name else ""
        whole = Definition(model.name, label=model.label, attributes=model.attributes)
        return self.head(etree.Element("opsa-mef"), whole, written, model.name, notes | plant_notes)

    def _define(
        self, tag: str, definition: Definition, names: NameSpace, notes: Mapping[str, str] = {}
    ) -> Element:
        at_the_root = tag == "define-CCF-group" and not definition.scope
        parent = self.root if at_the_root else self._parents[definition.scope]
        element = etree.SubElement(parent, tag)
        if id(definition) in self._with_mixtures:
            notes = {**notes, marks.HISTOGRAM: SPECIFICATION}
        return self.head(element, definition, names.local[definition.name], definition.local_name, notes)

    def _basic_event(self, event: BasicEvent) -> None:
        notes = {marks.INITIATOR: "true"} if event.initiator else {}
        value = event.value
        if event.initiator and isinstance(value, int | float) and value > 1:
            notes[marks.FREQUENCY] = repr(value)
            value = 1.0
        element = self._define("define-basic-event", event, self.events, notes)
        if value is not None:
            self.value(element, value, event.scope)

    def _is_implied(self, member: str, group: CcfGroup) -> bool:
        """Whether its group defines all there is to a member. SCRAM refuses a second definition."""
        event = self._model.basic_events[member]
        return (
            not event.attributes
            and event.private == group.private
            and (event.scope == group.scope or not event.private)
        )

    def _group(self, group: CcfGroup, implicit: set[str]) -> None:
        notes = {}
        for event in (self._model.basic_events[name] for name in group.members if name in implicit):
            written = self.events.local[event.name]
            if written != event.local_name:
                notes[f"{marks.NAME}-{written}"] = event.local_name
            if event.label:
                notes[f"{marks.LABEL}-{written}"] = event.label
        element = self._define("define-CCF-group", group, self.groups, notes)
        element.set("model", group.model)
        members = etree.SubElement(element, "members")
        for name in group.members:
            self.formula(members, name, group.scope)
        self.value(etree.SubElement(element, "distribution"), group.distribution, group.scope)
        factors = etree.SubElement(element, "factors")
        for level, factor in group.factors:
            self.value(etree.SubElement(factors, "factor", level=str(level)), factor, group.scope)
