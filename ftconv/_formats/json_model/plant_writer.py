"""The fields of a JSON model that hold its plant."""

from typing import assert_never

from ftconv._formats.json_model.term_writer import Object, filled, head, term_data, value_data
from ftconv._model.event_trees.event_tree import Branch, EventTree, ToBranch, ToSequence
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
from ftconv._model.event_trees.plant import Alignment, InitiatingEvent, Plant, Substitution


def plant_fields(plant: Plant) -> Object:
    """Those that are not empty."""
    return filled(
        sequences_only=plant.sequences_only,
        initiating_events=[_initiator(initiator) for initiator in plant.initiators.values()],
        initiating_event_groups=[
            head(group) | filled(event_tree=group.event_tree, members=group.members)
            for group in plant.initiator_groups.values()
        ],
        rules=[head(rule) | _instructions(rule.instructions) for rule in plant.rules.values()],
        event_trees=[_tree(tree) for tree in plant.event_trees.values()],
        end_states=[{"name": name} | filled(label=label) for name, label in plant.end_state_labels.items()],
        consequences=[
            head(consequence) | {"initiating_event": consequence.initiator, "sequence": consequence.sequence}
            for consequence in plant.consequences.values()
        ],
        consequence_groups=[
            head(group) | filled(members=group.members) for group in plant.consequence_groups.values()
        ],
        success_rules=[
            filled(system=system, flag=rule.flag.value, placeholder=rule.placeholder)
            for system, rule in plant.success_rules.items()
        ],
        substitutions=[_substitution(substitution) for substitution in plant.substitutions.values()],
        alignments=[_alignment(alignment) for alignment in plant.alignments.values()],
    )


def _initiator(initiator: InitiatingEvent) -> Object:
    fields = head(initiator) | filled(event_tree=initiator.event_tree)
    if initiator.frequency:
        fields["frequency"] = {"kind": initiator.frequency.kind.value, "name": initiator.frequency.name}
    return fields


def _tree(tree: EventTree) -> Object:
    return head(tree) | filled(
        functional_events=[head(heading) for heading in tree.functional_events.values()],
        sequences=[
            head(sequence) | filled(end_state=sequence.end_state) | _instructions(sequence.instructions)
            for sequence in tree.sequences.values()
        ],
        branches=[head(named) | _branch(named.branch) for named in tree.branches.values()],
        initial_state=_branch(tree.initial_state),
    )


def _branch(branch: Branch) -> Object:
    fields = _instructions(branch.instructions)
    target = branch.target
    if isinstance(target, ToSequence):
        return fields | {"sequence": target.name}
    if isinstance(target, ToBranch):
        return fields | {"branch": target.name}
    paths = [{"state": state} | _branch(below) for state, below in target.paths]
    return fields | {"fork": target.functional_event, "paths": paths}


def _substitution(substitution: Substitution) -> Object:
    return (
        head(substitution)
        | filled(type=substitution.type)
        | {"hypothesis": term_data(substitution.hypothesis)}
        | filled(source=substitution.source)
        | {"target": substitution.target}
    )


def _alignment(alignment: Alignment) -> Object:
    phases = [
        head(phase) | {"time_fraction": phase.time_fraction} | _instructions(phase.instructions)
        for phase in alignment.phases.values()
    ]
    return head(alignment) | {"phases": phases}


def _instructions(instructions: Instructions, key: str = "instructions") -> Object:
    return {key: [_instruction(instruction) for instruction in instructions]} if instructions else {}


def _instruction(instruction: Instruction) -> Object:
    match instruction:
        case SetHouseEvent(name, state):
            return {"op": "set-house-event", "name": name, "state": state}
        case CollectFormula(formula):
            return {"op": "collect-formula", "formula": term_data(formula)}
        case CollectExpression(value):
            return {"op": "collect-expression", "value": value_data(value)}
        case SetGate(name, formula):
            return {"op": "set-gate", "name": name, "formula": term_data(formula)}
        case SetBasicEvent(name, value):
            return {"op": "set-basic-event", "name": name, "value": value_data(value)}
        case SetParameter(name, value):
            return {"op": "set-parameter", "name": name, "value": value_data(value)}
        case If(condition, then, otherwise):
            sides = _instructions(then, "then") | _instructions(otherwise, "else")
            return {"op": "if", "condition": value_data(condition)} | sides
        case RunRule(name):
            return {"op": "rule", "name": name}
        case TreeLink(name):
            return {"op": "event-tree", "name": name}
        case _:
            assert_never(instruction)
