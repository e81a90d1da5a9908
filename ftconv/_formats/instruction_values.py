"""The expressions in a plant's instructions, each with what a message about it should name."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from ftconv._model.definition import Definition
from ftconv._model.event_trees.instructions import If, Instruction, SetBasicEvent, SetParameter, value_in
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.expression import Value
from ftconv._model.model import BasicEvent, Model, Parameter


@dataclass(slots=True)
class _Instruction(Definition):
    NOUN: ClassVar[str] = "instruction"


def instruction_values(model: Model, plant: Plant) -> Iterator[tuple[Definition, Value]]:
    """A value that is set has an owner like the definition that it replaces, at the instruction's line."""
    for instruction in plant.instructions():
        value = value_in(instruction)
        if value is not None:
            yield _owner(model, instruction, value), value


def _owner(model: Model, instruction: Instruction, value: Value) -> Definition:
    where = instruction.where
    if isinstance(instruction, SetParameter):
        parameter = model.parameters.get(instruction.name)
        return Parameter(instruction.name, value, parameter.unit if parameter else "", where=where)
    if isinstance(instruction, SetBasicEvent):
        event = model.basic_events.get(instruction.name)
        return BasicEvent(instruction.name, value, bool(event and event.initiator), where=where)
    return _Instruction("if" if isinstance(instruction, If) else "collect-expression", where=where)
