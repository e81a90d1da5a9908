"""The instructions of event trees and phases, as Open-PSA has them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from ftconv._errors import NOWHERE, Location
from ftconv._model.expressions.expression import Value
from ftconv._model.trees.formula import Term


@dataclass(frozen=True)
class _Located:
    where: Location = field(default=NOWHERE, kw_only=True, compare=False)


@dataclass(frozen=True)
class CollectFormula(_Located):
    """The path is taken only if this formula holds."""

    formula: Term


@dataclass(frozen=True)
class CollectExpression(_Located):
    """The path's probability is multiplied by this value."""

    value: Value


@dataclass(frozen=True)
class SetHouseEvent(_Located):
    """For what is collected later, the house event has this state."""

    name: str
    state: bool


@dataclass(frozen=True)
class SetGate(_Located):
    """For what is collected later, the gate has this formula."""

    name: str
    formula: Term


@dataclass(frozen=True)
class SetBasicEvent(_Located):
    """For what is collected later, the basic event has this probability."""

    name: str
    value: Value


@dataclass(frozen=True)
class SetParameter(_Located):
    """For what is collected later, the parameter has this value."""

    name: str
    value: Value


@dataclass(frozen=True)
class If(_Located):
    """One of two lists of instructions, by whether the condition is other than 0."""

    condition: Value
    then: tuple[Instruction, ...]
    otherwise: tuple[Instruction, ...] = ()


@dataclass(frozen=True)
class RunRule(_Located):
    """The instructions of a rule."""

    name: str


@dataclass(frozen=True)
class TreeLink(_Located):
    """In a sequence: the path goes on in another event tree, and this sequence is not reported."""

    event_tree: str


Instruction: TypeAlias = (
    CollectFormula
    | CollectExpression
    | SetHouseEvent
    | SetGate
    | SetBasicEvent
    | SetParameter
    | If
    | RunRule
    | TreeLink
)
"""Open-PSA's `block` only groups, so its instructions stand in its place."""

Instructions: TypeAlias = tuple[Instruction, ...]
Rewrite: TypeAlias = Callable[[Instruction], Instruction]


def all_instructions(instructions: Iterable[Instruction]) -> Iterator[Instruction]:
    """These instructions and those on both sides of each `if`."""
    for instruction in instructions:
        yield instruction
        if isinstance(instruction, If):
            yield from all_instructions(instruction.then + instruction.otherwise)


def rewritten(instructions: Instructions, rewrite: Rewrite) -> Instructions:
    """The instructions with each replaced, those inside an `if` first."""

    def one(instruction: Instruction) -> Instruction:
        if isinstance(instruction, If):
            then = rewritten(instruction.then, rewrite)
            otherwise = rewritten(instruction.otherwise, rewrite)
            instruction = replace(instruction, then=then, otherwise=otherwise)
        return rewrite(instruction)

    return tuple(map(one, instructions))


def rewritten_in(table: dict[str, Any], rewrite: Rewrite) -> dict[str, Any]:
    """Sequences, rules or phases, with their instructions replaced."""
    return {name: replace(d, instructions=rewritten(d.instructions, rewrite)) for name, d in table.items()}


def value_in(instruction: Instruction) -> Value | None:
    """The expression that an instruction holds, if any."""
    if isinstance(instruction, CollectExpression | SetBasicEvent | SetParameter):
        return instruction.value
    return instruction.condition if isinstance(instruction, If) else None


def with_value(instruction: Instruction, change: Callable[[Value], Value]) -> Instruction:
    """The instruction with its expression changed, if it has one."""
    if isinstance(instruction, CollectExpression | SetBasicEvent | SetParameter):
        return replace(instruction, value=change(instruction.value))
    if isinstance(instruction, If):
        return replace(instruction, condition=change(instruction.condition))
    return instruction
