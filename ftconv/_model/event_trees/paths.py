"""Walking an event tree: every path from an initiating event to a sequence, with what it collects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, assert_never

from ftconv._errors import bad_input
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.event_tree import EventTree, Fork, Sequence, ToBranch, ToSequence
from ftconv._model.event_trees.instructions import Instruction, Instructions
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import EVENT_TESTS, Expression, Value, rewrite
from ftconv._model.model import Model
from ftconv._model.trees.formula import Term

MOST_PATHS = 200_000  # after one initiating event. Named branches and links multiply them

Redefinitions = frozenset[tuple[str, Term]]
"""Gates and house events, each with the formula or the state that it has been set to."""

States = tuple[tuple[str, str], ...]
"""Each functional event of the current tree that a path has passed, with its state."""


class Data(NamedTuple):
    """The basic events and the parameters that have been set, each with its new expression."""

    events: frozenset[tuple[str, Value]] = frozenset()
    parameters: frozenset[tuple[str, Value]] = frozenset()


class Collected(NamedTuple):
    """A formula, with the logic, the data and the states as they stood when it was collected."""

    formula: Term
    logic: Redefinitions = frozenset()
    data: Data = Data()
    states: States = ()


@dataclass(frozen=True)
class Path:
    """A walk so far. Its value is the product of its factors, times the probability of all its formulas."""

    formulas: tuple[Collected, ...] = ()
    factors: tuple[Value, ...] = ()
    """They name no parameter that was set, and test no event: those have been put in."""
    logic: Redefinitions = frozenset()
    data: Data = field(default_factory=Data)
    initiator: str = ""
    states: States = ()
    link: str | None = None

    def taking(self, fork: Fork, state: str) -> Path:
        """The path when it has gone one way at a fork."""
        return replace(self, states=(*self.states, (fork.functional_event, state)))


class Ending(NamedTuple):
    """A whole path, and the sequence in which it ends."""

    tree: EventTree
    sequence: Sequence
    path: Path


_AtFork = tuple[EventTree, Fork, Path]


class Walk:
    """Runs the instructions of a model whose names are resolved, and which has no loops."""

    def __init__(self, model: Model, plant: Plant, mission_time: float) -> None:
        self._model = model
        self._plant = plant
        self._evaluator = Evaluator(model.parameters, mission_time)

    def endings(self, initiator: str, tree: EventTree, start: Path) -> list[Ending]:
        """Every path through a tree and those it links to, in the order of the trees. Raises InputError."""
        return [stop for stop in self._stops(initiator, tree, start) if isinstance(stop, Ending)]

    def forks(self, initiator: str, tree: EventTree, start: Path) -> Iterator[_AtFork]:
        """Each fork with its tree, once for each path that comes to it. Raises InputError."""
        return (stop for stop in self._stops(initiator, tree, start) if not isinstance(stop, Ending))

    def after(self, instructions: Instructions, path: Path) -> Path:
        """The path when these instructions have run. Raises InputError."""
        for instruction in instructions:
            path = self._run(instruction, path)
        return path

    def _stops(self, initiator: str, first: EventTree, start: Path) -> Iterator[_AtFork | Ending]:
        pending = [(first, first.initial_state, replace(start, initiator=initiator))]
        count = 0
        while pending and count <= MOST_PATHS:
            tree, branch, path = pending.pop()
            path = self.after(branch.instructions, path)
            match branch.target:
                case Fork(_, paths) as fork:
                    yield tree, fork, path
                    pending += [(tree, below, path.taking(fork, state)) for state, below in reversed(paths)]
                case ToBranch(name):
                    pending.append((tree, tree.branches[name].branch, path))
                case ToSequence(name, where):
                    found = self._plant.sequence(tree, name)
                    if found is None:
                        raise bad_input(f"the sequence '{name}' is not defined", where)
                    owner, sequence = found
                    path = self.after(sequence.instructions, path)
                    if path.link is None:
                        count += 1
                        yield Ending(owner, sequence, path)
                    else:
                        linked = self._plant.event_trees[path.link]
                        pending.append((linked, linked.initial_state, replace(path, states=(), link=None)))
                case _:
                    assert_never(branch.target)
        if count > MOST_PATHS:
            message = f"has more than the limit of {MOST_PATHS:,} paths; split it"
            raise bad_input(f"the event tree '{first.name}' {message}", first.where)

    def _run(self, instruction: Instruction, path: Path) -> Path:
        match instruction:
            case steps.CollectFormula(formula):
                collected = Collected(formula, path.logic, path.data, path.states)
                return replace(path, formulas=(*path.formulas, collected))
            case steps.CollectExpression(value):
                return replace(path, factors=(*path.factors, self._as_it_stands(value, path)))
            case steps.SetHouseEvent(name, formula) | steps.SetGate(name, formula):
                return replace(path, logic=frozenset((dict(path.logic) | {name: formula}).items()))
            case steps.SetBasicEvent(name, value):
                events = _with(path.data.events, name, self._as_it_stands(value, path))
                return replace(path, data=path.data._replace(events=events))
            case steps.SetParameter(name, value):
                parameters = _with(path.data.parameters, name, self._as_it_stands(value, path))
                return replace(path, data=path.data._replace(parameters=parameters))
            case steps.If(_, then, otherwise):
                return self.after(then if self._holds(instruction, path) else otherwise, path)
            case steps.RunRule(name):
                return self.after(self._plant.rules[name].instructions, path)
            case steps.TreeLink(event_tree):
                if path.link is not None:
                    message = f"this path links to both '{path.link}' and '{event_tree}'; keep one link"
                    raise bad_input(message, instruction.where)
                return replace(path, link=event_tree)
            case _:
                assert_never(instruction)

    def _holds(self, choice: steps.If, path: Path) -> bool:
        try:
            return self._evaluator.value(self._as_it_stands(choice.condition, path)) != 0
        except (ValueError, ArithmeticError) as error:
            raise bad_input(f"the condition of this 'if' has no value ({error})", choice.where) from None

    def _as_it_stands(self, value: Value, path: Path) -> Value:
        return value_on_path(self._model, value, path, dict(path.data.parameters))


def value_on_path(model: Model, value: Value, path: Path, parameters: Mapping[str, Value]) -> Value:
    """An expression with these parameters put in, and with its tests of events decided for the path.

    A parameter that rests on neither stays a reference, so that its deviates are still drawn once.
    """
    known = dict(parameters)

    def put_in(part: Expression) -> Value:
        if part.operation in EVENT_TESTS:
            return float(_passes(part, path))
        if part.operation != "parameter":
            return part
        if part.name not in known:
            definition = model.parameters[part.name].value
            changed = rewrite(definition, put_in)
            known[part.name] = part if changed == definition else changed
        return known[part.name]

    return rewrite(value, put_in)


def _passes(test: Expression, path: Path) -> bool:
    if test.operation == "test-initiating-event":
        return test.name == path.initiator
    return dict(path.states).get(test.name) == test.state


def _with(settings: frozenset[tuple[str, Value]], name: str, value: Value) -> frozenset[tuple[str, Value]]:
    return frozenset((dict(settings) | {name: value}).items())
