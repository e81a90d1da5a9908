"""What a model of a whole plant has above its fault trees: event trees, end states, substitutions, phases."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from typing import NamedTuple

from ftconv._model.definition import Definition
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, Sequence
from ftconv._model.event_trees.instructions import (
    Instruction,
    Instructions,
    Rewrite,
    all_instructions,
    rewritten_in,
)
from ftconv._model.expressions.expression import Value
from ftconv._model.trees.formula import Term, names_in

SUBSTITUTION_TYPES = ("delete-terms", "recovery-rule", "exchange-event")


class FrequencyKind(Enum):
    """What can give an initiating event its frequency, by Open-PSA's name for it."""

    PARAMETER = "parameter"
    BASIC_EVENT = "basic-event"
    GATE = "gate"
    CONSEQUENCE = "consequence"
    """A consequence, or a group of them."""


class Frequency(NamedTuple):
    """The definition whose value is an initiating event's frequency."""

    kind: FrequencyKind
    name: str


@dataclass(slots=True)
class InitiatingEvent(Definition):
    """What starts an event tree. Without a tree of its own, it takes that of a group that it is in."""

    event_tree: str | None = None
    frequency: Frequency | None = None


@dataclass(slots=True)
class InitiatorGroup(Definition):
    """Initiating events, and groups of them, that are summed together."""

    event_tree: str | None = None
    members: tuple[str, ...] = ()


@dataclass(slots=True)
class Rule(Definition):
    """Instructions under a name."""

    instructions: Instructions = ()


@dataclass(slots=True)
class Consequence(Definition):
    """A sequence after an initiating event, or after any of a group."""

    initiator: str = ""
    sequence: str = ""


@dataclass(slots=True)
class ConsequenceGroup(Definition):
    """Consequences, and groups of them, that are summed together: an end state."""

    members: tuple[str, ...] = ()


Groups = Mapping[str, InitiatorGroup | ConsequenceGroup]


@dataclass(slots=True)
class Substitution(Definition):
    """Without a source, every top also needs "the hypothesis implies the target".

    With one, the target replaces the source in each cut set in which the hypothesis holds.
    """

    hypothesis: Term = False
    source: tuple[str, ...] = ()
    target: str | bool = False
    type: str = ""
    """Open-PSA's word for its purpose, such as delete-terms. The analysis does not read it."""


@dataclass(slots=True)
class Phase(Definition):
    """A share of the time, with the instructions that set the plant's state for it."""

    time_fraction: float = 1.0
    instructions: Instructions = ()


@dataclass(slots=True)
class Alignment(Definition):
    """Phases that together fill the time."""

    phases: dict[str, Phase] = field(default_factory=dict)

    def rewritten(self, rewrite: Rewrite) -> Alignment:
        return replace(self, phases=rewritten_in(self.phases, rewrite))


class ProcessFlag(Enum):
    """How `--success delete-term` takes a system, by SAPHIRE's letter. An exact analysis does not read it."""

    COMPLEMENT = "I"
    """Its success is the complement of its logic."""
    PLACEHOLDER_FOR_SUCCESS = "W"
    """Its success is the complement of its placeholder."""
    PLACEHOLDER = "Y"
    """Its placeholder stands for it on both branches."""


class SuccessRule(NamedTuple):
    """A system's process flag, with the basic or house event that stands for the system where one does."""

    flag: ProcessFlag
    placeholder: str | None = None


@dataclass
class Plant:
    """All by name. Initiating events share their names with their groups, and so do consequences."""

    initiators: dict[str, InitiatingEvent] = field(default_factory=dict)
    initiator_groups: dict[str, InitiatorGroup] = field(default_factory=dict)
    event_trees: dict[str, EventTree] = field(default_factory=dict)
    rules: dict[str, Rule] = field(default_factory=dict)
    consequences: dict[str, Consequence] = field(default_factory=dict)
    consequence_groups: dict[str, ConsequenceGroup] = field(default_factory=dict)
    end_state_labels: dict[str, str] = field(default_factory=dict)
    substitutions: dict[str, Substitution] = field(default_factory=dict)
    alignments: dict[str, Alignment] = field(default_factory=dict)
    success_rules: dict[str, SuccessRule] = field(default_factory=dict)
    """By the name of the system's top gate."""
    sequences_only: bool = False
    """Whether the fault trees are tops only where `--top` names them, as in SAPHIRE's models."""

    def sequence(self, tree: EventTree, name: str) -> tuple[EventTree, Sequence] | None:
        """The sequence that a tree means by a name, with the tree that defines it."""
        for owner in (tree, *self.event_trees.values()):
            if name in owner.sequences:
                return owner, owner.sequences[name]
        return None

    def forks(self) -> list[Fork]:
        """Those of all event trees."""
        return [fork for tree in self.event_trees.values() for fork in tree.forks()]

    def instructions(self) -> Iterator[Instruction]:
        """Every instruction of the event trees, the rules and the phases."""
        for tree in self.event_trees.values():
            for branch in tree.all_branches():
                yield from all_instructions(branch.instructions)
            for sequence in tree.sequences.values():
                yield from all_instructions(sequence.instructions)
        for rule in self.rules.values():
            yield from all_instructions(rule.instructions)
        for alignment in self.alignments.values():
            for phase in alignment.phases.values():
                yield from all_instructions(phase.instructions)

    def formulas(self) -> list[Term]:
        """All that instructions collect, or give to a gate."""
        holders = (steps.CollectFormula, steps.SetGate)
        return [each.formula for each in self.instructions() if isinstance(each, holders)]

    def names_in_formulas(self) -> list[str]:
        """The gates and events that those formulas name."""
        return [name for formula in self.formulas() for name in names_in(formula)]

    def substituted(self) -> list[str]:
        """The events that substitutions may bring into any result."""
        return [each.target for each in self.substitutions.values() if isinstance(each.target, str)]

    def names_set(self) -> set[str]:
        """The events and parameters to which an instruction gives another state or value."""
        settings = (steps.SetBasicEvent, steps.SetHouseEvent, steps.SetParameter)
        return {each.name for each in self.instructions() if isinstance(each, settings)}

    def values(self) -> Iterator[Value]:
        """The expression of every instruction that has one."""
        return (value for value in map(steps.value_in, self.instructions()) if value is not None)

    def rewritten(self, rewrite: Rewrite) -> Plant:
        """The plant with each instruction replaced. Deviates are numbered for sampling in this order."""
        change = partial(Branch.rewritten, rewrite=rewrite)
        trees = {name: tree.rewritten(rewrite, change) for name, tree in self.event_trees.items()}
        rules = rewritten_in(self.rules, rewrite)
        alignments = {name: alignment.rewritten(rewrite) for name, alignment in self.alignments.items()}
        return replace(self, event_trees=trees, rules=rules, alignments=alignments)

    def with_values(self, change: Callable[[Value], Value]) -> Plant:
        """The plant with each of `values` changed."""
        return self.rewritten(lambda instruction: steps.with_value(instruction, change))
