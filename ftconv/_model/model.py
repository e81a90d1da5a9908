"""A model: every definition of one or more files, with all names resolved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple

from ftconv._errors import Location, Problem, counted
from ftconv._forward import later
from ftconv._model.definition import Attribute, Definition, Scope
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME, Expression, Value, parameters_in
from ftconv._model.measures import Measure, Requirement
from ftconv._model.trees.dependency import Dependency
from ftconv._model.trees.formula import Term, is_dynamic, names_in
from ftconv._walk import inputs_first

_MOST_CONSECUTIVE_SUFFIXES = 16  # beyond it they double, which keeps many clashes on one name cheap


@dataclass(slots=True)
class Container(Definition):
    """A fault tree, or a component of one. Its name is always the local one."""


@dataclass(slots=True)
class Gate(Definition):
    """An event that a formula defines."""

    formula: Term = False


@dataclass(slots=True)
class BasicEvent(Definition):
    """An independent failure. The value is its probability or, for an initiator, its frequency."""

    value: Value | None = None
    initiator: bool = False
    dormancy: Value | None = field(default=None, kw_only=True)
    """The share of its rate at which it fails while it waits: 0 is cold. None is hot, as 1 is."""


@dataclass(slots=True)
class HouseEvent(Definition):
    """A switch in the logic."""

    state: bool = False


@dataclass(slots=True)
class Parameter(Definition):
    """A named expression."""

    NOUN: ClassVar[str] = "parameter"

    value: Value = 0.0
    unit: str = ""
    was_converted: bool = field(default=False, kw_only=True, compare=False)
    """Whether it was typed in another unit than hours, which a plain number for it may be meant in."""


@dataclass(slots=True)
class CcfGroup(Definition):
    """Basic events that share causes. `factors` pairs each level with its factor."""

    NOUN: ClassVar[str] = "common-cause group"

    model: str = "beta-factor"
    members: tuple[str, ...] = ()
    distribution: Value = 0.0
    factors: tuple[tuple[int, Value], ...] = ()


class Cause(NamedTuple):
    """What an event of an expanded group stands for: the failure of just these members.

    Its value is `share` times the group's distribution, unless it was given another than `value` since.
    """

    group: CcfGroup
    members: tuple[str, ...]
    share: Value
    value: Value


class ModuleParts(NamedTuple):
    """What the event of a dynamic module stands for. Two that have a part in common are not independent."""

    events: tuple[str, ...]
    dependencies: tuple[str, ...]
    label: str
    """That of its top."""


class Source(NamedTuple):
    """A file that was read. `name` holds no local folder; `path` is how the user gave it."""

    name: str
    data: bytes
    role: str  # "model", "include" or "data"; in a report also "cover" or "logo"
    format: str
    path: str
    encoding: str = ""
    """The encoding that the user named, if any."""
    archived: bool = False
    """Whether it comes out of a report."""


class Replacement(NamedTuple):
    """In words, a condition of a run: its kind, what was used, and what the model had, if that differs."""

    kind: str
    used: str
    own: str = ""


@dataclass()
class Model:
    """Fault trees and block diagrams with their data, from `load`, `loads`, `build` or `from_networkx`.

    `gates` and `events` read it, and `changed` makes a copy that differs. A notebook draws it.

    Attributes:
        name: The model's own, or "".
        tops: The names of what `analyze` solves.
        warnings: A `Problem` for each thing to check. All other attributes are private.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> model, model.tops
    (<Model with 1 top and 2 basic events>, ['Top'])
    """

    name: str = ""
    label: str = ""
    attributes: tuple[Attribute, ...] = ()
    mission_time: float | None = None
    declared_tops: list[str] = field(default_factory=list)
    containers: dict[Scope, Container] = field(default_factory=dict)
    gates: dict[str, Gate] = field(default_factory=dict)
    basic_events: dict[str, BasicEvent] = field(default_factory=dict)
    house_events: dict[str, HouseEvent] = field(default_factory=dict)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    ccf_groups: dict[str, CcfGroup] = field(default_factory=dict)
    diagrams: dict[str, BlockDiagram] = field(default_factory=dict)
    plant: Plant | None = None
    expanded_members: dict[str, str] = field(default_factory=dict, compare=False)
    """For drawings: the common-cause group that each of these gates was a member of."""
    causes: dict[str, Cause] = field(default_factory=dict, compare=False)
    """For tables of data: the events that the expansion of common-cause groups has made."""
    sources: list[Source] = field(default_factory=list, compare=False)
    paths: list[str] = field(default_factory=list, compare=False)
    warnings: list[Problem] = field(default_factory=list, compare=False)
    dependencies: dict[str, Dependency] = field(default_factory=dict)
    dormant_members: dict[str, Location] = field(default_factory=dict, compare=False)
    """Where those members of common-cause groups were defined whose dormancy the expansion has lost."""
    modules: dict[str, ModuleParts] = field(default_factory=dict, compare=False)
    """In an analysis: the events that stand for dynamic modules."""
    with_dynamics: Model | None = field(default=None, compare=False)
    """In an analysis: the model before its dynamic gates and dependencies were replaced."""
    cover_files: tuple[Source, ...] = field(default=(), compare=False)
    """If it was read from a report with a cover: the cover file and the logo."""
    replaced: tuple[Replacement, ...] = field(default=(), compare=False)
    """What data files and settings have laid over the model, in that order."""
    measure: Measure | None = None
    """The one that it states."""
    targets: tuple[Requirement, ...] = ()
    flight_time: float | None = None
    """In hours."""
    frequency_unit: str = ""
    """That of all its frequencies, such as "1/yr", if they have one. `units.unit_named` reads it."""

    def __repr__(self) -> str:
        tops = counted(len(self.tops), "top")
        return f"<Model with {tops} and {counted(len(self.basic_events), 'basic event')}>"

    def _repr_svg_(self) -> str | None:
        picture: str | None = later("_output.notebook", "picture_of")(self)
        return picture

    @property
    def tops(self) -> list[str]:
        """The tops that the files declare, else every gate that no gate uses; and each diagram."""
        tree_tops = self.declared_tops
        if not tree_tops and not (self.plant and self.plant.sequences_only):
            tree_tops = self.unused_gates()
        return list(dict.fromkeys([*tree_tops, *self.diagrams]))

    @property
    def as_drawn(self) -> Model:
        """With the user's own gates and events in the place of the dynamic modules."""
        return self.with_dynamics or self

    def hours(self, stated: float | None = None) -> float:
        """The mission time in force: that which the settings have stated, else its own, else the default."""
        return next(time for time in (stated, self.mission_time, DEFAULT_MISSION_TIME) if time is not None)

    def event_names(self) -> set[str]:
        """Those of all gates, basic events and house events."""
        return {*self.gates, *self.basic_events, *self.house_events}

    def groups_by_member(self) -> dict[str, CcfGroup]:
        """The common-cause group of each event that is in one."""
        return {member: group for group in self.ccf_groups.values() for member in group.members}

    def used_names(self) -> set[str]:
        """The gates and events that a gate or a diagram uses."""
        used = {name for gate in self.gates.values() for name in names_in(gate.formula)}
        return used.union(*(diagram.components() for diagram in self.diagrams.values()))

    def unused_gates(self) -> list[str]:
        """The gates that no gate and no diagram uses, and that do not just set off a dependency."""
        used = self.used_names()
        unused = [name for name in self.gates if name not in used]
        causes = {name for dependency in self.dependencies.values() for name in dependency.causes}
        return [name for name in unused if name not in causes] or unused

    def dynamic_gates(self) -> list[Gate]:
        """The gates that depend on the order of failures."""
        return [gate for gate in self.gates.values() if is_dynamic(gate.formula)]

    @property
    def is_dynamic(self) -> bool:
        """Whether it has a dynamic gate or a dependency."""
        return bool(self.dependencies or self.dynamic_gates())

    def event(self, name: str) -> Gate | BasicEvent | HouseEvent | None:
        """The gate or event of that name; they share one name space."""
        return self.gates.get(name) or self.basic_events.get(name) or self.house_events.get(name)

    def label_of(self, name: str) -> str:
        """The label of a gate or event; empty if there is no such one."""
        event = self.event(name)
        return event.label if event else ""

    def title_of(self, top: str) -> str:
        """The label that the user gave a diagram, a gate or an event."""
        if top in self.diagrams:
            return self.diagrams[top].label
        return self.modules[top].label if top in self.modules else self.label_of(top)

    def inputs_of(self, name: str) -> list[str]:
        """The names in a gate's formula; none for another event."""
        return names_in(self.gates[name].formula) if name in self.gates else []

    def parameters_of(self, name: str) -> list[str]:
        """The parameters that a parameter's expression names."""
        return parameters_in(self.parameters[name].value)

    def resolved(self, value: Value) -> Value:
        """The expression itself, or the one that a chain of parameters leads to."""
        while isinstance(value, Expression) and value.operation == "parameter":
            value = self.parameters[value.name].value
        return value

    def under(self, top: str) -> list[str]:
        """All gates and events that a top rests on, each after its inputs."""
        return inputs_first(self.roots_of(top), self.inputs_of)

    def events_among(self, names: Iterable[str]) -> list[BasicEvent]:
        """The basic events that these names stand for, without the gates and all else."""
        return [self.basic_events[name] for name in names if name in self.basic_events]

    def roots_of(self, top: str) -> list[str]:
        """The components of a diagram; any other top itself."""
        return self.diagrams[top].components() if top in self.diagrams else [top]

    def definitions(self) -> Iterator[Definition]:
        """Every gate, event, parameter, common-cause group and dependency."""
        for table in (self.gates, self.basic_events, self.house_events, self.parameters, self.ccf_groups):
            yield from table.values()
        yield from self.dependencies.values()

    def values(self) -> Iterator[Value]:
        """The expression of every event, parameter, common-cause group, dependency and instruction."""
        yield from (value for _, value in self.owned_values())
        if self.plant:
            yield from self.plant.values()

    def owned_values(self) -> Iterator[tuple[Definition, Value]]:
        """Each event, parameter, group and dependency with its expression, or with each of them."""
        yield from ((event, event.value) for event in self.basic_events.values() if event.value is not None)
        yield from ((parameter, parameter.value) for parameter in self.parameters.values())
        for group in self.ccf_groups.values():
            yield group, group.distribution
            yield from ((group, factor) for _, factor in group.factors)
        yield from ((each, each.dormancy) for each in self.basic_events.values() if each.dormancy is not None)
        yield from ((dependency, dependency.probability) for dependency in self.dependencies.values())

    def rewrite_values(self, change: Callable[[Value], Value]) -> None:
        """Replace each of `values` that is more than a number."""
        for name, event in self.basic_events.items():
            if isinstance(event.value, Expression):
                self.basic_events[name] = replace(event, value=change(event.value))
            if isinstance(event.dormancy, Expression):
                self.basic_events[name] = replace(self.basic_events[name], dormancy=change(event.dormancy))
        for name, dependency in self.dependencies.items():
            if isinstance(dependency.probability, Expression):
                self.dependencies[name] = replace(dependency, probability=change(dependency.probability))
        for name, parameter in self.parameters.items():
            self.parameters[name] = replace(parameter, value=change(parameter.value))
        for name, group in self.ccf_groups.items():
            factors = tuple((level, change(factor)) for level, factor in group.factors)
            self.ccf_groups[name] = replace(group, distribution=change(group.distribution), factors=factors)
        if self.plant:
            self.plant = self.plant.with_values(change)

    def fork(self) -> Model:
        """A model whose tables can be changed without changing this one's."""
        return Model(**{name: copy(value) for name, value in vars(self).items()})


def unused_name(wanted: str, taken: set[str]) -> str:
    """`wanted`, or it with a number if that is taken. The result is added to `taken`."""
    name = wanted
    number = 1
    while name in taken:
        number = number + 1 if number < _MOST_CONSECUTIVE_SUFFIXES else max(2 * number, len(taken))
        name = f"{wanted}_{number}"
    taken.add(name)
    return name
