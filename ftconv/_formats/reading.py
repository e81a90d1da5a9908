"""What all readers fill in: one model, and every problem met on the way."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, NamedTuple, Protocol, TypedDict, TypeVar, cast

from ftconv._errors import NOWHERE, Code, InputError, Location, Problem, some, suggestion
from ftconv._input import text
from ftconv._input.bare_rates import BareRates
from ftconv._input.units import Unit
from ftconv._model.definition import (
    AVAILABILITY,
    Attribute,
    Definition,
    Scope,
    with_availability,
    with_source,
)
from ftconv._model.event_trees.instructions import If, Instruction, SetBasicEvent, SetParameter, value_in
from ftconv._model.expressions.expression import UNREADABLE, Expression, Value, rewrite, subexpressions
from ftconv._model.model import BasicEvent, CcfGroup, Gate, HouseEvent, Model, Parameter, Source
from ftconv._model.trees.dependency import Dependency
from ftconv._model.trees.formula import substitute

_KINDS: dict[type[Definition], str] = {
    Gate: "gate",
    BasicEvent: "basic event",
    HouseEvent: "house event",
    Parameter: "parameter",
    CcfGroup: "common-cause group",
}
_MOST_SUGGESTIONS = 20  # each one compares the name with all others


class MissingIncludeError(InputError):
    """A file names another that is not there."""


class CommonFields(TypedDict):
    """The keyword arguments that every `Definition` takes."""

    label: str
    attributes: tuple[Attribute, ...]
    scope: Scope
    private: bool
    where: Location


class Reference(str):
    """A name as a file uses it, before it is known what it stands for.

    `kind` is what the file says it is; an "event" or "basic event" need not be declared.
    """

    __slots__ = ("absolute", "kind", "unit", "where")
    absolute: bool
    """Whether it is a full name, which no private one can hide."""
    kind: str
    unit: str
    """For a parameter that an instruction sets: the unit that is stated for the value, if any."""
    where: Location

    @staticmethod
    def to(name: str, kind: str, where: Location, *, absolute: bool = False) -> Reference:
        reference = Reference(name)
        reference.kind, reference.where, reference.absolute, reference.unit = kind, where, absolute, ""
        return reference


class LaterWord(NamedTuple):
    """A word that was once passed over: a use in DOT, known by its text, as `standby=yes`; or a column."""

    use: str
    where: Location


class KeptDefinition(NamedTuple):
    """An event tree or the like that was once stored without a check, and the lines that it takes up."""

    title: str
    where: Location
    lines: Iterable[Location]


Unchecked = LaterWord | KeptDefinition


class Gatherer(Protocol):
    """What a reader keeps from file to file, where it can define nothing until it has seen them all."""

    def finish(self) -> None:
        """Add the definitions to the model. Raises InputError."""


_Gatherer = TypeVar("_Gatherer", bound=Gatherer)


class Reading:
    """A model while its files are read. Names are resolved last, as any file may define them."""

    def __init__(
        self,
        include: Callable[[Source, str, Location], Source] = lambda source, *_: source,
        admits: Callable[[Unchecked], bool] = lambda _: True,
    ) -> None:
        self.model = Model()
        self.include = include
        self.admits = admits
        """Whether to read a part that must not get an old file refused."""
        self.problems: list[Problem] = []
        self.blocks: list[BasicEvent] = []
        """Components that a diagram names without data, which another file may define."""
        self.frequency_units: dict[Unit, Location] = {}
        """The units that initiators' frequencies are typed in, and where each first stands."""
        self.frequency_units_of_files: dict[str, str] = {}
        """For a file that states it: the unit of those of its frequencies that have none."""
        self.bare_rates: BareRates = {}
        self.when_resolving: list[Callable[[Reading], None]] = []
        """Steps that resolve further names, and may come upon events that no file defines."""
        self.when_resolved: list[Callable[[Reading], None]] = []
        self.when_all_read: list[Callable[[], None]] = []
        """Steps for after the tables of event data, too, have been read."""
        self.written_scopes: dict[Scope, Scope] = {}
        """For a container that a file calls by another name than its real one, the path as written."""
        self.written_names: dict[tuple[str, str], str] = {}
        """Likewise for the parts of a plant: the real name, by the kind and the name as written."""
        self.spellings: dict[str, str] = {}
        """For a set of files whose names ignore letter case: how to spell some, by their capitals."""
        self._gatherers: dict[object, Gatherer] = {}
        self._real: set[tuple[str, str]] = set()
        self._names: dict[tuple[str, str], str] = {}
        self._paths: dict[tuple[str, Scope, str], str] = {}
        self._undeclared: dict[str, Location] = {}
        self._suggestions = 0

    def error(self, message: str, where: Location, code: Code = Code.NONE) -> None:
        """Note a problem and read on, so that one run tells them all."""
        self.problems.append(Problem(message, *where, code=code))

    def warn(
        self, message: str, where: Location = NOWHERE, code: Code = Code.NONE, *, is_caveat: bool = False
    ) -> None:
        """Note something that the user should check."""
        self.model.warnings.append(Problem(message, *where, code=code, is_caveat=is_caveat))

    def caveat(self, message: str, where: Location = NOWHERE, code: Code = Code.NONE) -> None:
        """Warn that the figures may not be those of the user's system. No target is then met."""
        self.warn(message, where, code, is_caveat=True)

    def text(self, source: Source) -> str:
        return text.decode(source, self.warn)

    def gatherer(self, kind: Callable[[Reading], _Gatherer]) -> _Gatherer:
        """The one of this kind for the model. It is finished before the names are resolved."""
        if kind not in self._gatherers:
            self._gatherers[kind] = kind(self)
        return cast(_Gatherer, self._gatherers[kind])

    def set_mission_time(self, hours: float, where: Location) -> None:
        if hours < 0:
            self.error(f"the mission time is {hours:g}; give hours that are not negative", where)
        elif self.model.mission_time not in (None, hours):
            self.error(
                f"the mission time is {hours:g} here and {self.model.mission_time:g} before; keep one", where
            )
        else:
            self.model.mission_time = hours

    def define(self, definition: Definition, written: str | None = None) -> None:
        """Add a definition. `written` is its local name in the file, if that is not its real one."""
        name = definition.name
        kind = _KINDS[type(definition)]
        space = kind if isinstance(definition, Parameter | CcfGroup) else "event"
        table = self._table(definition)
        earlier = self.model.event(name) if space == "event" else table.get(name)
        if earlier and type(earlier) is not type(definition):
            other = _KINDS[type(earlier)]
            self.error(
                f"'{name}' is a {kind} here and a {other} at {earlier.where}; rename one", definition.where
            )
            return
        if earlier and earlier != definition:
            message = f"{kind} '{name}' was defined before, at {earlier.where}; this last definition is used"
            described_alike = replace(earlier, label=definition.label, attributes=definition.attributes)
            self.warn(message, definition.where, is_caveat=described_alike != definition)
        table[name] = definition
        written = written or definition.local_name
        self._names.setdefault((space, name), name)
        self._real.add((space, name))
        written_scope = self.written_scopes.get(definition.scope, definition.scope)
        self._names[space, ".".join([*written_scope, written])] = name
        self._paths[space, definition.scope, written] = name
        if not definition.private:
            self._names[space, written] = name

    def add_dependency(self, dependency: Dependency) -> None:
        """Add a dependency. Nothing refers to one, so a gate may have the same name."""
        earlier = self.model.dependencies.setdefault(dependency.name, dependency)
        if earlier != dependency:
            message = f"another dependency is called '{dependency.name}', at {earlier.where}; rename one"
            self.error(message, dependency.where)

    def finish(self) -> None:
        """Resolve every name."""
        model = self.model
        for gatherer in self._gatherers.values():
            gatherer.finish()
        for block in self.blocks:
            known = model.event(block.name)
            if not known:
                self.define(block)
                continue
            known.label = known.label or block.label
            if block.data_source and not known.data_source:
                known.attributes = with_source(known.attributes, block.data_source)
        for group in model.ccf_groups.values():
            self._resolve_group(group)
        for gate in model.gates.values():
            gate.formula = substitute(gate.formula, partial(self.resolve_event, scope=gate.scope))
        model.declared_tops = list(
            dict.fromkeys(self.resolve_event(name, ()) for name in model.declared_tops)
        )
        for event in model.basic_events.values():
            if event.value is not None:
                event.value = self._value(event.value, event)
            if event.dormancy is not None:
                event.dormancy = self._value(event.dormancy, event)
        for dependency in model.dependencies.values():
            dependency.inputs = tuple(
                self.resolve_event(name, dependency.scope) for name in dependency.inputs
            )
            dependency.probability = self._value(dependency.probability, dependency)
        for parameter in model.parameters.values():
            parameter.value = self._value(parameter.value, parameter)
        for name, diagram in model.diagrams.items():
            if name in model.gates:
                self.error(f"'{name}' names both this diagram and a gate; rename one", diagram.where)
        for step in self.when_resolving:
            step(self)
        for name, where in self._undeclared.items():
            model.basic_events[name] = BasicEvent(name, where=where)
        for step in dict.fromkeys(self.when_resolved):
            step(self)

    def owned_values(self) -> Iterator[tuple[Definition, Value]]:
        """Every expression, those of instructions too, with what a message about it should name."""
        yield from self.model.owned_values()
        for instruction in self.model.plant.instructions() if self.model.plant else ():
            value = value_in(instruction)
            if value is not None:
                yield _owner(self.model, instruction, value), value

    def owned_operations(self, wanted: Container[str]) -> list[tuple[Definition, Expression]]:
        """The parts of `owned_values` that are one of these operations."""
        parts = ((owner, part) for owner, value in self.owned_values() for part in subexpressions(value))
        return [(owner, part) for owner, part in parts if part.operation in wanted]

    def is_event(self, name: str) -> bool:
        """Whether a file defines an event of this full name, or a formula that is resolved uses one."""
        return ("event", name) in self._real or name in self._undeclared

    def _table(self, definition: Definition) -> dict[str, Any]:
        model = self.model
        tables: dict[type[Definition], dict[str, Any]] = {
            Gate: model.gates,
            BasicEvent: model.basic_events,
            HouseEvent: model.house_events,
            Parameter: model.parameters,
            CcfGroup: model.ccf_groups,
        }
        return tables[type(definition)]

    def find(self, space: str, name: str, scope: Scope) -> str | None:
        """Open-PSA's rule: the innermost container, then the model, then the containers between."""
        if isinstance(name, Reference) and name.absolute:
            return str(name) if (space, name) in self._real else None
        *path, last = name.split(".")
        found = self._paths.get((space, (*scope, *path), last)) or self._names.get((space, name))
        while not found and len(scope) > 1:
            scope = scope[:-1]
            found = self._paths.get((space, (*scope, *path), last))
        return found

    def resolve_event(self, reference: str, scope: Scope) -> str:
        """The full name of a gate or event. A basic event that no file defines is added."""
        name = str(reference)
        kind = reference.kind if isinstance(reference, Reference) else "event"
        where = reference.where if isinstance(reference, Reference) else NOWHERE
        if found := self.find("event", reference, scope):
            actual = _KINDS[type(self.model.event(found) or Gate(""))]
            if kind not in (actual, "event", "top"):
                self.error(f"'{name}' is used as a {kind} but is a {actual}; correct one of them", where)
            return found
        if kind in ("event", "basic event"):
            self._undeclared.setdefault(name, where)
        else:
            known = self.model.house_events if kind == "house event" else self.model.gates
            self.error(f"the {kind} '{name}' is not defined{self.hint(name, list(known))}", where)
        return name

    def _value(self, value: Value, owner: Definition) -> Value:
        return self.resolve_value(value, owner.title, owner.scope, owner.where)

    def resolve_value(self, value: Value, used_in: str, scope: Scope, place: Location) -> Value:
        """An expression with the full name of each parameter."""

        def resolve(part: Expression) -> Value:
            if part.operation != "parameter":
                return part
            where = part.name.where if isinstance(part.name, Reference) else place
            found = self.find("parameter", part.name, scope)
            if not found and part.arguments:
                return part.arguments[0]
            if not found:
                hint = self.hint(part.name, list(self.model.parameters))
                self.error(f"{used_in}: the parameter '{part.name}' is not defined{hint}", where)
                return UNREADABLE
            unit = self.model.parameters[found].unit
            if part.unit and unit and part.unit != unit:
                self.error(
                    f"{used_in}: the parameter '{found}' is in {unit}, but is used here in {part.unit}", where
                )
            return part._replace(name=found, arguments=())

        return rewrite(value, resolve)

    def _resolve_group(self, group: CcfGroup) -> None:
        members = []
        for reference in group.members:
            found = self.find("event", reference, group.scope)
            written = str(reference)
            if found is None:
                found = ".".join([*group.scope, written]) if group.private else written
                self.define(BasicEvent(found, scope=group.scope, private=group.private, where=group.where))
            event = self.model.basic_events.get(found)
            if event is None or event.initiator:
                self.error(
                    f"'{found}' in the common-cause group '{group.name}' is not a basic event", group.where
                )
            elif event.value is not None:
                self.caveat(
                    f"'{found}' takes its probability from the group '{group.name}', not from here",
                    event.where,
                )
                attributes = with_availability(event.attributes, False)
                event = self.model.basic_events[found] = replace(event, value=None, attributes=attributes)
            if event and AVAILABILITY in event.attributes:
                group.attributes = with_availability(group.attributes, True)
                event.attributes = with_availability(event.attributes, False)
            members.append(found)
        group.members = tuple(members)
        group.distribution = self._value(group.distribution, group)
        group.factors = tuple((level, self._value(value, group)) for level, value in group.factors)

    def undeclared_without_data(self) -> dict[str, Location]:
        """The events that no file defines and no table gives data, each with its first use."""
        events = self.model.basic_events
        return {name: where for name, where in self._undeclared.items() if events[name].value is None}

    def warn_of_undeclared(self) -> None:
        """Name the events that no file defines and no table gives data. This comes after all files."""
        model = self.model
        missing = self.undeclared_without_data()
        known = [
            name for name in (*model.gates, *model.basic_events, *model.house_events) if name not in missing
        ]
        plain = []
        for name, where in missing.items():
            hint = self.hint(name, known)
            if hint.endswith("?"):
                self.caveat(
                    f"'{name}' is not defined and is taken as a basic event without data{hint}", where
                )
            else:
                plain.append(name)
        if plain:
            message = (
                f"these names are not defined, and are taken as basic events without data: {some(plain)}"
            )
            self.caveat(message, self._undeclared[plain[0]])

    def hint(self, name: str, known: list[str]) -> str:
        """The end of a message about a name that is not defined."""
        self._suggestions += 1
        hint = ""
        if self._suggestions <= _MOST_SUGGESTIONS:
            private = next((other for other in known if other.endswith(f".{name}")), None)
            hint = f"; did you mean '{private}'?" if private else suggestion(name, known)
        return hint or "; define it, or add the file that does"


@dataclass(slots=True)
class _InstructionOwner(Definition):
    """What a message names for an expression that sets nothing."""

    NOUN: ClassVar[str] = "instruction"


def _owner(model: Model, instruction: Instruction, value: Value) -> Definition:
    """A value that is set has an owner like the definition that it replaces, at the instruction's line."""
    where = instruction.where
    if isinstance(instruction, SetParameter):
        parameter = model.parameters.get(instruction.name)
        return Parameter(instruction.name, value, parameter.unit if parameter else "", where=where)
    if isinstance(instruction, SetBasicEvent):
        event = model.basic_events.get(instruction.name)
        return BasicEvent(instruction.name, value, bool(event and event.initiator), where=where)
    return _InstructionOwner("if" if isinstance(instruction, If) else "collect-expression", where=where)
