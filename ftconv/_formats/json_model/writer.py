"""Writing a model as JSON, with one line for each definition."""

import json
from collections.abc import Sequence
from typing import assert_never

from ftconv._errors import Problem
from ftconv._model.definition import Attribute, Definition
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Group, Node
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.event_tree import Branch, EventTree, ToBranch, ToSequence
from ftconv._model.event_trees.instructions import Instruction, Instructions
from ftconv._model.event_trees.plant import Alignment, InitiatingEvent, Plant, Substitution
from ftconv._model.expressions.expression import UNSET, Expression, Value
from ftconv._model.model import BasicEvent, CcfGroup, Model, Parameter
from ftconv._model.trees.dependency import Dependency
from ftconv._model.trees.formula import COUNT_KEYS, Formula, Term

SCHEMA = "ftconv-model/1"
HOLDS = (
    *("gates", "diagrams", "negation", "connectives", "nesting", "constants", "house events", "common cause"),
    *("undeveloped", "lifetimes", "expressions", "unset"),
    *("labels", "gate labels", "sources", "attributes", "scopes", "event trees", "dynamic gates", "any text"),
    *("measures", "availability", "frequency unit"),
)
_IN_MANY_LINES = ("diagrams", "event_trees", "alignments")

_Object = dict[str, object]


def write(model: Model, warnings: Sequence[Problem] = ()) -> bytes:
    """The file for any model. Reading it gives the `warnings` again."""
    whole = _filled(
        name=model.name,
        label=model.label,
        attributes=_attributes(model.attributes),
        tops=model.declared_tops,
        warnings=[warning.message for warning in warnings],
    )
    if warnings:
        whole["caveats"] = tuple(warning.message for warning in warnings if warning.is_caveat)
    if model.mission_time is not None:
        whole["mission_time"] = model.mission_time
    if model.flight_time is not None:
        whole["flight_time"] = model.flight_time
    whole |= _filled(
        frequency_unit=model.frequency_unit,
        measure=model.measure,
        targets=[str(target) for target in model.targets],
        containers=[_head(container) for container in model.containers.values()],
        gates=[_head(gate) | {"formula": _term(gate.formula)} for gate in model.gates.values()],
        basic_events=[_basic_event(event) for event in model.basic_events.values()],
        house_events=[_head(house) | {"state": house.state} for house in model.house_events.values()],
        parameters=[_parameter(parameter) for parameter in model.parameters.values()],
        ccf_groups=[_group(group) for group in model.ccf_groups.values()],
        dependencies=[_dependency(dependency) for dependency in model.dependencies.values()],
        diagrams=[_diagram(diagram) for diagram in model.diagrams.values()],
    )
    if model.plant:
        whole |= _plant(model.plant)
    return (_laid_out({"schema": SCHEMA} | whole, "") + "\n").encode()


def _basic_event(event: BasicEvent) -> _Object:
    fields = _head(event)
    if event.value is not None:
        fields["value"] = _value(event.value)
    if event.dormancy is not None:
        fields["dormancy"] = _value(event.dormancy)
    return fields | _filled(initiator=event.initiator)


def _dependency(dependency: Dependency) -> _Object:
    fields = _head(dependency) | {"kind": dependency.kind.value, "inputs": dependency.inputs}
    if dependency.probability != 1:
        fields["probability"] = _value(dependency.probability)
    return fields


def _parameter(parameter: Parameter) -> _Object:
    value = UNSET.operation if parameter.value == UNSET else _value(parameter.value)
    return _head(parameter) | {"value": value} | _filled(unit=parameter.unit)


def _group(group: CcfGroup) -> _Object:
    factors = [{"level": level, "value": _value(value)} for level, value in group.factors]
    return _head(group) | {
        "model": group.model,
        "members": group.members,
        "distribution": _value(group.distribution),
        "factors": factors,
    }


def _subgraph(group: Group) -> _Object:
    inner = [_subgraph(each) for each in group.groups]
    return _filled(name=group.name, style=group.style, nodes=group.nodes, groups=inner)


def _diagram(diagram: BlockDiagram) -> _Object:
    return _filled(
        name=diagram.name,
        label=diagram.label,
        source=diagram.source,
        sink=diagram.sink,
        style=diagram.style,
        nodes=[_node(name, node) for name, node in diagram.nodes.items()],
        edges=[_edge(edge) for edge in diagram.edges],
        groups=[_subgraph(group) for group in diagram.groups],
    )


def _node(name: str, node: Node) -> _Object:
    k = node.k if node.k > 1 else None
    copies: _Object = {"copies": node.copies, "need": node.need} if node.copies > 1 else {}
    shares = {"standby": node.standby, "switch": node.switch}
    waiting: _Object = {key: share for key, share in shares.items() if share is not None}
    rest = _filled(diagram=node.diagram, label=node.label, style=node.style)
    return _filled(name=name, component=node.component, k=k) | copies | waiting | rest


def _edge(edge: Edge) -> _Object:
    return _filled(
        tail=edge.tail, head=edge.head, two_way=edge.two_way, component=edge.component, style=edge.style
    )


def _plant(plant: Plant) -> _Object:
    return _filled(
        sequences_only=plant.sequences_only,
        initiating_events=[_initiator(initiator) for initiator in plant.initiators.values()],
        initiating_event_groups=[
            _head(group) | _filled(event_tree=group.event_tree, members=group.members)
            for group in plant.initiator_groups.values()
        ],
        rules=[_head(rule) | _instructions(rule.instructions) for rule in plant.rules.values()],
        event_trees=[_tree(tree) for tree in plant.event_trees.values()],
        end_states=[{"name": name} | _filled(label=label) for name, label in plant.end_state_labels.items()],
        consequences=[
            _head(consequence) | {"initiating_event": consequence.initiator, "sequence": consequence.sequence}
            for consequence in plant.consequences.values()
        ],
        consequence_groups=[
            _head(group) | _filled(members=group.members) for group in plant.consequence_groups.values()
        ],
        success_rules=[
            _filled(system=system, flag=rule.flag.value, placeholder=rule.placeholder)
            for system, rule in plant.success_rules.items()
        ],
        substitutions=[_substitution(substitution) for substitution in plant.substitutions.values()],
        alignments=[_alignment(alignment) for alignment in plant.alignments.values()],
    )


def _initiator(initiator: InitiatingEvent) -> _Object:
    fields = _head(initiator) | _filled(event_tree=initiator.event_tree)
    if initiator.frequency:
        fields["frequency"] = {"kind": initiator.frequency.kind.value, "name": initiator.frequency.name}
    return fields


def _tree(tree: EventTree) -> _Object:
    return _head(tree) | _filled(
        functional_events=[_head(heading) for heading in tree.functional_events.values()],
        sequences=[
            _head(sequence) | _filled(end_state=sequence.end_state) | _instructions(sequence.instructions)
            for sequence in tree.sequences.values()
        ],
        branches=[_head(named) | _branch(named.branch) for named in tree.branches.values()],
        initial_state=_branch(tree.initial_state),
    )


def _branch(branch: Branch) -> _Object:
    fields = _instructions(branch.instructions)
    target = branch.target
    if isinstance(target, ToSequence):
        return fields | {"sequence": target.name}
    if isinstance(target, ToBranch):
        return fields | {"branch": target.name}
    paths = [{"state": state} | _branch(below) for state, below in target.paths]
    return fields | {"fork": target.functional_event, "paths": paths}


def _substitution(substitution: Substitution) -> _Object:
    fields = _head(substitution) | _filled(type=substitution.type)
    fields["hypothesis"] = _term(substitution.hypothesis)
    return fields | _filled(source=substitution.source) | {"target": substitution.target}


def _alignment(alignment: Alignment) -> _Object:
    phases = [
        _head(phase) | {"time_fraction": phase.time_fraction} | _instructions(phase.instructions)
        for phase in alignment.phases.values()
    ]
    return _head(alignment) | {"phases": phases}


def _instructions(instructions: Instructions, key: str = "instructions") -> _Object:
    return {key: [_instruction(instruction) for instruction in instructions]} if instructions else {}


def _instruction(instruction: Instruction) -> _Object:
    match instruction:
        case steps.SetHouseEvent(name, state):
            return {"op": "set-house-event", "name": name, "state": state}
        case steps.CollectFormula(formula):
            return {"op": "collect-formula", "formula": _term(formula)}
        case steps.CollectExpression(value):
            return {"op": "collect-expression", "value": _value(value)}
        case steps.SetGate(name, formula):
            return {"op": "set-gate", "name": name, "formula": _term(formula)}
        case steps.SetBasicEvent(name, value):
            return {"op": "set-basic-event", "name": name, "value": _value(value)}
        case steps.SetParameter(name, value):
            return {"op": "set-parameter", "name": name, "value": _value(value)}
        case steps.If(condition, then, otherwise):
            sides = _instructions(then, "then") | _instructions(otherwise, "else")
            return {"op": "if", "condition": _value(condition)} | sides
        case steps.RunRule(name):
            return {"op": "rule", "name": name}
        case steps.TreeLink(name):
            return {"op": "event-tree", "name": name}
        case _:
            assert_never(instruction)


def _filled(**fields: object) -> _Object:
    """The fields that are not empty."""
    return {key: value for key, value in fields.items() if value}


def _attributes(attributes: tuple[Attribute, ...]) -> list[_Object]:
    return [{"name": name, "value": value} | _filled(type=kind) for name, value, kind in attributes]


def _head(d: Definition) -> _Object:
    """The fields that every definition has."""
    return _filled(
        name=d.name, label=d.label, attributes=_attributes(d.attributes), scope=d.scope, private=d.private
    )


def _term(term: Term) -> object:
    """A name, a truth value, or an object."""
    if not isinstance(term, Formula):
        return term
    counts = dict(zip(COUNT_KEYS.get(term.connective, ()), (term.low, term.high), strict=False))
    return {"op": term.connective.value, **counts, "inputs": [_term(part) for part in term.inputs]}


def _value(value: Value) -> object:
    """A number, or an object."""
    if not isinstance(value, Expression):
        return value
    arguments = [_value(part) for part in value.arguments]
    return _filled(
        op=value.operation, arguments=arguments, name=value.name, unit=value.unit, state=value.state
    )


def _laid_out(whole: _Object, indent: str) -> str:
    """An object with a line for each field, and for each object in a list."""
    inner = indent + "    "
    lines = []
    for key, value in whole.items():
        if isinstance(value, list) and isinstance(value[0], dict):
            items = [_laid_out(item, inner) if key in _IN_MANY_LINES else _one_line(item) for item in value]
            text = "[\n" + ",\n".join(inner + item for item in items) + f"\n{indent}  ]"
        else:
            text = _one_line(value)
        lines.append(f'{indent}  "{key}": {text}')
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _one_line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
