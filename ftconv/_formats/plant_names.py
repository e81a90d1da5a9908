"""Adding the definitions of a plant to a model, and resolving the names in them.

They are all public. One that stands in a fault tree sees that tree's private names, and once those are
resolved it has no scope any more.
"""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar, assert_never

from ftconv._errors import NOWHERE, Location, some
from ftconv._formats.reading import Reading, Reference
from ftconv._input import text, units
from ftconv._model.definition import Definition
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, Target, ToBranch, ToSequence
from ftconv._model.event_trees.instructions import Instruction, rewritten
from ftconv._model.event_trees.plant import (
    Alignment,
    Consequence,
    ConsequenceGroup,
    Frequency,
    FrequencyKind,
    InitiatingEvent,
    InitiatorGroup,
    Plant,
    Rule,
    Substitution,
)
from ftconv._model.expressions.expression import EVENT_TESTS, Expression, Value, rewrite
from ftconv._model.trees.formula import substitute

_Definition = TypeVar("_Definition", bound=Definition)

NOUNS: dict[type[Definition], str] = {
    InitiatingEvent: "initiating event",
    InitiatorGroup: "initiating event group",
    EventTree: "event tree",
    Rule: "rule",
    Consequence: "consequence",
    ConsequenceGroup: "consequence group",
    Substitution: "substitution",
    Alignment: "alignment",
}
KINDS = {held: noun.removesuffix(" group") for held, noun in NOUNS.items()}
"""The name space of each definition. A group shares that of its members."""


def _in_own_unit(value: Value, stated: str, own: str) -> Value:
    """A value in the unit of its parameter. Raises ValueError with a message for the user."""
    given, wanted = units.unit_named(stated), units.unit_named(own)
    if given == wanted:
        return value
    if not given or not wanted or given.dimension is not wanted.dimension:
        has = f"is in {own}" if own else "declares no unit"
        raise ValueError(f"the value is in {stated}, but the parameter {has}; give both the same unit")
    if isinstance(value, Expression):
        raise ValueError(f"only a number is converted from {stated}; give the expression in {own}")
    ratio = units.Unit(given.dimension, given.factor / wanted.factor)
    return float(text.within_floats(ratio.convert(Decimal(repr(float(value)))), f"{value} {stated}"))


def tables_of(plant: Plant) -> dict[type[Definition], dict[str, Any]]:
    """Each of a plant's tables of definitions, by the class that it holds."""
    return {
        InitiatingEvent: plant.initiators,
        InitiatorGroup: plant.initiator_groups,
        EventTree: plant.event_trees,
        Rule: plant.rules,
        Consequence: plant.consequences,
        ConsequenceGroup: plant.consequence_groups,
        Substitution: plant.substitutions,
        Alignment: plant.alignments,
    }


def plant_of(reading: Reading) -> Plant:
    """The model's plant, to add to. Its names will be resolved when all files are read."""
    if reading.model.plant is None:
        reading.model.plant = Plant()
    if _resolve not in reading.when_resolving:
        reading.when_resolving.append(_resolve)
    return reading.model.plant


def define(reading: Reading, definition: Definition) -> None:
    """Add a definition to the plant. It may be repeated, but not changed."""
    kind = KINDS[type(definition)]
    tables = tables_of(plant_of(reading))
    for held, table in tables.items():
        earlier = table.get(definition.name)
        if KINDS[held] == kind and earlier not in (None, definition):
            message = f"the {kind} '{definition.name}' is defined differently at {earlier.where}; rename one"
            reading.error(message, definition.where)
            return
    tables[type(definition)][definition.name] = definition


def add_part(reading: Reading, table: dict[str, _Definition], part: _Definition, kind: str) -> None:
    """Add a part of an event tree or of an alignment."""
    if table.setdefault(part.name, part) is not part:
        reading.error(f"the {kind} '{part.name}' is defined twice; rename one", part.where)


def _resolve(reading: Reading) -> None:
    _Resolver(reading, plant_of(reading)).run()


class _Resolver:
    def __init__(self, reading: Reading, plant: Plant) -> None:
        self._reading = reading
        self._plant = plant
        self._owner = Definition("")
        self._title = ""
        self._resolved: dict[int, tuple[Instruction, Instruction]] = {}
        self._changed_events: list[tuple[str, str, Location]] = []
        self._initiators = {*plant.initiators, *plant.initiator_groups}
        self._consequences = {*plant.consequences, *plant.consequence_groups}
        self._trees_by_sequence: dict[str, list[str]] = {}
        self._states: dict[str, set[str]] = {}
        for tree in plant.event_trees.values():
            for name in tree.sequences:
                self._trees_by_sequence.setdefault(name, []).append(tree.name)
            for name in tree.functional_events:
                self._states.setdefault(name, set())
            for fork in tree.forks():
                self._states.setdefault(fork.functional_event, set()).update(state for state, _ in fork.paths)

    def run(self) -> None:
        plant, model = self._plant, self._reading.model
        for table in tables_of(plant).values():
            for name, definition in table.items():
                self._owner = definition
                self._title = f"{KINDS[type(definition)]} '{name}'"
                table[name] = replace(self._definition(definition), scope=())
        self._owner = Definition("")
        plant.success_rules = {
            self._event(system): rule._replace(placeholder=rule.placeholder and self._event(rule.placeholder))
            for system, rule in plant.success_rules.items()
        }
        for title, name, where in self._changed_events:
            if not self._reading.is_event(name):
                hint = self._reading.hint(name, list(model.basic_events))
                self._reading.error(f"{title}: the basic event '{name}' is not defined{hint}", where)
        if self._reading.written_names:
            model.rewrite_values(lambda value: rewrite(value, self._real_test))

    def _definition(self, found: Definition) -> Definition:
        match found:
            case InitiatingEvent():
                frequency = found.frequency and self._frequency(found.frequency)
                return replace(found, event_tree=self._tree_name(found.event_tree), frequency=frequency)
            case InitiatorGroup():
                members = self._names("initiating event", found.members, self._initiators)
                return replace(found, event_tree=self._tree_name(found.event_tree), members=members)
            case EventTree():
                return found.rewritten(self._shared_instruction, partial(self._branch, found))
            case Rule():
                return replace(found, instructions=rewritten(found.instructions, self._shared_instruction))
            case Consequence():
                initiator = self._name("initiating event", found.initiator, self._initiators)
                sequence = self._name("sequence", found.sequence, self._trees_by_sequence)
                return replace(found, initiator=initiator, sequence=sequence)
            case ConsequenceGroup():
                return replace(found, members=self._names("consequence", found.members, self._consequences))
            case Substitution():
                hypothesis = substitute(found.hypothesis, self._known_event)
                source = tuple(map(self._known_event, found.source))
                target = self._event(found.target) if isinstance(found.target, str) else found.target
                return replace(found, hypothesis=hypothesis, source=source, target=target)
            case Alignment():
                return found.rewritten(self._shared_instruction)
        return found

    def _error(self, message: str, where: Location) -> None:
        self._reading.error(f"{self._title}: {message}", where if where.file else self._owner.where)

    def _real(self, kind: str, name: str, known: Collection[str]) -> str:
        return str(name) if name in known else self._reading.written_names.get((kind, name), str(name))

    def _name(self, kind: str, name: str, known: Collection[str], where: Location = NOWHERE) -> str:
        """The real name of one of the plant's own definitions."""
        real = self._real(kind, name, known)
        if real not in known:
            hint = self._reading.hint(real, sorted(known))
            where = name.where if isinstance(name, Reference) else where
            self._error(f"the {kind} '{real}' is not defined{hint}", where)
        return real

    def _names(self, kind: str, names: tuple[str, ...], known: Collection[str]) -> tuple[str, ...]:
        return tuple(self._name(kind, name, known) for name in names)

    def _tree_name(self, name: str | None) -> str | None:
        return name and self._name("event tree", name, self._plant.event_trees)

    def _event(self, name: str) -> str:
        if not isinstance(name, Reference):
            return name  # another reader has resolved it
        return self._reading.resolve_event(name, self._owner.scope)

    def _known_event(self, name: str) -> str:
        """An event that is changed or looked for. To add one that nothing else names would hide a slip."""
        if not isinstance(name, Reference):
            return name
        if name.kind in ("event", "basic event") and not self._reading.find("event", name, self._owner.scope):
            self._changed_events.append((self._title, str(name), name.where))
            return str(name)
        return self._event(name)

    def _parameter(self, name: str) -> str:
        found = self._reading.find("parameter", name, self._owner.scope)
        return found or self._name("parameter", name, self._reading.model.parameters)

    def _frequency(self, frequency: Frequency) -> Frequency:
        kind, name = frequency
        if kind is FrequencyKind.PARAMETER:
            return Frequency(kind, self._parameter(name))
        if kind is FrequencyKind.CONSEQUENCE:
            return Frequency(kind, self._name("consequence", name, self._consequences))
        return Frequency(kind, self._event(name))

    def _branch(self, tree: EventTree, branch: Branch) -> Branch:
        instructions = rewritten(branch.instructions, self._shared_instruction)
        return Branch(instructions, self._target(tree, branch.target))

    def _target(self, tree: EventTree, target: Target) -> Target:
        match target:
            case Fork(_, ()):
                return target  # it could not be read
            case Fork(heading, paths, where):
                heading = self._name("functional event", heading, tree.functional_events, where)
                paths = tuple((state, self._branch(tree, below)) for state, below in paths)
                return Fork(heading, paths, where)
            case ToBranch(name, where):
                return ToBranch(self._name("branch", name, tree.branches, where), where)
            case ToSequence(name, where):
                name = self._name("sequence", name, self._trees_by_sequence, where)
                owners = self._trees_by_sequence.get(name, [])
                if len(owners) > 1 and name not in tree.sequences:
                    self._error(f"the sequence '{name}' is defined in {some(owners)}; rename one", where)
                return ToSequence(name, where)
            case _:
                assert_never(target)

    def _shared_instruction(self, instruction: Instruction) -> Instruction:
        """Thousands of sequences may share one setting, which is resolved once. Keeping it keeps its id."""
        if id(instruction) not in self._resolved:
            self._resolved[id(instruction)] = instruction, self._instruction(instruction)
        _, resolved = self._resolved[id(instruction)]
        return resolved

    def _instruction(self, instruction: Instruction) -> Instruction:
        where = instruction.where
        match instruction:
            case steps.CollectFormula(formula):
                return steps.CollectFormula(substitute(formula, self._event), where=where)
            case steps.CollectExpression(value):
                return steps.CollectExpression(self._value(value, where), where=where)
            case steps.SetHouseEvent(name, state):
                return steps.SetHouseEvent(self._event(name), state, where=where)
            case steps.SetGate(name, formula):
                return steps.SetGate(self._event(name), substitute(formula, self._event), where=where)
            case steps.SetBasicEvent(name, value):
                return steps.SetBasicEvent(self._known_event(name), self._value(value, where), where=where)
            case steps.SetParameter(name, value):
                return self._parameter_setting(name, self._value(value, where), where)
            case steps.If(condition):
                return replace(instruction, condition=self._value(condition, where))
            case steps.RunRule(name):
                return steps.RunRule(self._name("rule", name, self._plant.rules, where), where=where)
            case steps.TreeLink(name):
                name = self._name("event tree", name, self._plant.event_trees, where)
                return steps.TreeLink(name, where=where)
            case _:
                assert_never(instruction)

    def _parameter_setting(self, name: str, value: Value, where: Location) -> steps.SetParameter:
        """The value is in the parameter's unit, or is converted to that from the one that it states."""
        real = self._parameter(name)
        parameter = self._reading.model.parameters.get(real)
        if parameter and isinstance(name, Reference) and name.unit:
            try:
                value = _in_own_unit(value, name.unit, parameter.unit)
            except ValueError as error:
                self._error(f"cannot set '{real}': {error}", where)
        return steps.SetParameter(real, value, where=where)

    def _value(self, value: Value, where: Location) -> Value:
        def checked(part: Expression) -> Value:
            part = self._real_test(part)
            if part.operation in EVENT_TESTS:
                self._check_test(part, where)
            return part

        return rewrite(self._reading.resolve_value(value, self._title, self._owner.scope, where), checked)

    def _real_test(self, part: Expression) -> Expression:
        if part.operation == "test-initiating-event":
            return part._replace(name=self._real("initiating event", part.name, self._initiators))
        if part.operation == "test-functional-event":
            name = self._real("functional event", part.name, self._states)
            return part._replace(name=name, state=self._real("state", part.state, self._states.get(name, ())))
        return part

    def _check_test(self, test: Expression, where: Location) -> None:
        if test.operation == "test-functional-event":
            self._name("functional event", test.name, self._states, where)
        elif test.name in self._plant.initiator_groups:
            self._error(f"'{test.name}' is a group, which cannot be tested for; test for each member", where)
        else:
            self._name("initiating event", test.name, self._plant.initiators, where)


def warn_of_idle_tests(reading: Reading) -> None:
    """Name the tests for an initiating event, or for a state, that the model does not have."""
    tests = reading.owned_operations(EVENT_TESTS)
    if not tests:
        return
    plant = reading.model.plant or Plant()
    possible = {("test-initiating-event", name, "") for name in plant.initiators}
    for fork in plant.forks():
        possible.update(("test-functional-event", fork.functional_event, state) for state, _ in fork.paths)
    idle = {
        f"{test.name}: {test.state}" if test.state else test.name: owner.where
        for owner, test in tests
        if (test.operation, test.name, test.state) not in possible
    }
    if idle:
        message = "a test is taken as false, as no event tree has the event or the state that it tests for"
        reading.caveat(f"{message}: {some(list(idle))}", next(iter(idle.values())))
