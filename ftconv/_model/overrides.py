"""Values that replace a model's own for one run."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeAlias, TypeVar

from ftconv._errors import InputError, Problem, bad_input, some, suggestion
from ftconv._model.definition import Definition, with_availability, with_source
from ftconv._model.diagrams.composite import (
    copies_in,
    expand_composites,
    has_composites,
    part_blocks,
    with_part_as_gate,
)
from ftconv._model.expressions.expression import Expression
from ftconv._model.model import BasicEvent, CcfGroup, Model, Parameter
from ftconv._model.trees.common_cause import expand_groups
from ftconv._model.validation import parameter_loops

Override: TypeAlias = float | BasicEvent | CcfGroup | Parameter
"""A number, with 1 for true and 0 for false; or a definition in the place of the one of that name."""

_Definition = TypeVar("_Definition", bound=Definition)

_MARKS = (Expression("set to false"), Expression("set to true"))
"""For a moment the value of a member that is set, which its copies take over."""


def with_overrides(model: Model, values: Mapping[str, Override]) -> Model:
    """The model with events, gates, parameters and common-cause groups set by name."""
    if of_blocks := block_settings(model, values):
        model = _with_standby_set(model, {name: values[name] for name in of_blocks})
        values = {name: value for name, value in values.items() if name not in of_blocks}
    if values and has_composites(model):
        return _with_composites_set(model, values)
    return _with_values(model, values)


def block_settings(model: Model, names: Collection[str]) -> list[str]:
    """Those of the names that are the `standby` or the `switch` of a block, and nothing else."""
    candidates = [name for name in names if name.endswith((".standby", ".switch"))]
    if not candidates:
        return []
    blocks = {node.component for diagram in model.diagrams.values() for node in diagram.nodes.values()}
    defined = {definition.name for definition in model.definitions()}
    return [name for name in candidates if name.rpartition(".")[0] in blocks and name not in defined]


def _with_standby_set(model: Model, values: Mapping[str, Override]) -> Model:
    shares: dict[str, float] = {}
    for name, value in values.items():
        if not isinstance(value, float | int) or not 0 <= value <= 1:
            raise bad_input(f"cannot set '{name}': give a number from 0 to 1")
        shares[name] = float(value)
    changed = model.fork()
    for diagram in model.diagrams.values():
        nodes = dict(diagram.nodes)
        for name, node in diagram.nodes.items():
            standby = shares.get(f"{node.component}.standby", node.standby)
            switch = shares.get(f"{node.component}.switch", node.switch)
            if standby is None and switch is not None:
                raise bad_input(
                    f"cannot set '{node.component}.switch': it is not a standby block; set"
                    f" {node.component}.standby too"
                )
            if node.component:
                nodes[name] = node._replace(standby=standby, switch=switch)
        changed.diagrams[diagram.name] = replace(diagram, nodes=nodes)
    return changed


def _with_composites_set(model: Model, values: Mapping[str, Override]) -> Model:
    """What is set for an original holds for all its copies, but for those that are set themselves."""
    as_written = dict(values)
    for name in sorted(part_blocks(model).intersection(values)):
        if model.event(name) or name in model.parameters or name in model.ccf_groups:
            message = f"cannot set '{name}': it also names a block that stands for a diagram; rename one"
            raise bad_input(message)
        state = as_written.pop(name)
        if state not in (0, 1):
            raise bad_input(f"cannot set '{name}': a block that stands for a diagram is set to true or false")
        model = with_part_as_gate(model, name, bool(state))
    copies = copies_in(model)
    of_copies = {name: as_written.pop(name) for name in values if name in copies}
    model = _with_values(model, as_written)
    return _with_values(expand_composites(model), of_copies) if of_copies else model


def _with_values(model: Model, values: Mapping[str, Override]) -> Model:
    changed = model.fork()
    group_of = model.groups_by_member()
    problems = []
    states: dict[str, bool] = {}  # of gates and of members
    for name, value in values.items():
        try:
            if isinstance(value, BasicEvent):
                changed.basic_events[name] = _without_source(value)
            elif isinstance(value, CcfGroup):
                changed.ccf_groups[name] = _without_source(value)
            elif isinstance(value, Parameter):
                changed.parameters[name] = _without_source(value)
            elif name in group_of or (name in model.gates and name not in model.parameters):
                states[name] = _state(model, name, value, group_of.get(name))
            else:
                _override(changed, name, value)
        except ValueError as error:
            problems.append(Problem(f"cannot set '{name}': {error}"))
    if any(isinstance(value, Parameter) for value in values.values()):
        problems += parameter_loops(changed)
    if problems:
        raise InputError(problems)
    return _with_states(changed, states) if states else changed


def _without_source(definition: _Definition) -> _Definition:
    """A value that is set does not come from where the model's own did."""
    return replace(definition, attributes=with_source(definition.attributes, ""))


def override_warnings(model: Model, names: Collection[str], option: str = "--set") -> list[str]:
    """A warning for the names that the model's instructions set again."""
    set_again = sorted(model.plant.names_set().intersection(names)) if names and model.plant else []
    if not set_again:
        return []
    return [
        f"{option} has no effect where an event tree or a phase sets its own value, for {some(set_again)}"
    ]


def _state(model: Model, name: str, value: float, group: CcfGroup | None) -> bool:
    """That of a gate, or of a member of a group. Raises ValueError with a message for the user."""
    if name in model.parameters:
        raise ValueError("it names both an event and a parameter; rename one")
    if value in (0, 1):
        return bool(value)
    if group is None:
        raise ValueError("a gate is set to true or false")
    raise ValueError(
        f"its probability comes from the common-cause group '{group.name}'; set it to true or false, or set"
        f" an attribute of the group, such as {group.name}.q"
    )


def _with_states(model: Model, states: Mapping[str, bool]) -> Model:
    """Gates and members as constants, with all their copies."""
    tops = model.tops
    for name, state in states.items():
        if name in model.gates:
            model.gates[name] = replace(model.gates[name], formula=state)
        else:
            model.basic_events[name] = replace(model.basic_events[name], value=_MARKS[state])
    if not states.keys() <= model.gates.keys():
        model = _with_marked_members(expand_composites(model))
    if model.tops != tops:  # a gate that only these used is no top
        model.declared_tops = tops
    return model


def _with_marked_members(model: Model) -> Model:
    """Their groups are expanded first, so that the other members keep their causes."""
    states = {
        name: event.value == _MARKS[True]
        for name, event in model.basic_events.items()
        if event.value in _MARKS
    }
    groups = model.ccf_groups
    opened = {name: group for name, group in groups.items() if not states.keys().isdisjoint(group.members)}
    model = expand_groups(replace(model, ccf_groups=opened))
    model.ccf_groups = {name: group for name, group in groups.items() if name not in opened}
    for name, state in states.items():
        model.gates[name] = replace(model.gates[name], formula=state)
    return model


def _override(model: Model, name: str, value: float) -> None:
    """Set one value. Raises ValueError with a message for the user."""
    if name in model.parameters and (name in model.basic_events or name in model.house_events):
        raise ValueError("it names both an event and a parameter; rename one")
    if name in model.house_events:
        if value not in (0, 1):
            raise ValueError("a house event is true or false")
        model.house_events[name] = replace(model.house_events[name], state=bool(value))
    elif name in model.basic_events:
        event = model.basic_events[name]
        if not event.initiator and not 0 <= value <= 1:
            raise ValueError(f"{value:g} is not a probability from 0 to 1")
        attributes = with_availability(event.attributes, False)
        model.basic_events[name] = _without_source(replace(event, value=float(value), attributes=attributes))
    elif name in model.parameters:
        model.parameters[name] = _without_source(replace(model.parameters[name], value=float(value)))
    elif model.plant and name in model.plant.initiators:
        frequency = model.plant.initiators[name].frequency
        if frequency is None:
            raise ValueError("this initiating event has no frequency; give it one in the model")
        kind = frequency.kind.value.replace("-", " ")
        raise ValueError(f"its frequency comes from the {kind} '{frequency.name}'; change that instead")
    elif name in model.ccf_groups:
        raise ValueError(f"it is a common-cause group; set one of its attributes, such as {name}.q")
    else:
        known = [*model.house_events, *model.basic_events, *model.parameters, *model.gates]
        raise ValueError("no event, gate or parameter has that name" + suggestion(name, known))
