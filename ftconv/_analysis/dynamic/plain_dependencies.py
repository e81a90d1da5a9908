"""Functional dependencies as OR gates, wherever the order of failures cannot matter."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ftconv._analysis.dynamic.ties import Ties, names_set
from ftconv._errors import Location, bad_input, some
from ftconv._model.model import BasicEvent, Gate, Model, unused_name
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.dynamic_parts import spare_gates
from ftconv._model.trees.formula import MONOTONE_CONNECTIVES, Connective, Formula, Term, substitute, subterms
from ftconv._walk import inputs_first


def lower_dependencies(model: Model, used_by_name: Collection[str], taken: set[str]) -> None:
    """Change the model, so that it keeps only the dependencies that need a chain. Raises InputError.

    `used_by_name` is what tops, diagrams and event trees name. Such a dependent becomes a gate, and its own
    failure the event `[name]`, as a member of a common-cause group does.
    """
    functional = [each for each in model.dependencies.values() if each.kind is DependencyKind.FUNCTIONAL]
    in_order = _where_order_matters(model, functional)
    causes: dict[str, list[Term]] = {}
    for dependency in functional:
        trigger, *dependents = dependency.inputs
        plain = [name for name in dependents if name not in in_order]
        if len(plain) == len(dependents):
            del model.dependencies[dependency.name]
        elif dependency.probability == 1:
            kept = [name for name in dependents if name in in_order]
            model.dependencies[dependency.name] = replace(dependency, inputs=(trigger, *kept))
        if plain:
            cause = _cause(model, dependency, taken)
            for name in plain:
                causes.setdefault(name, []).append(cause)
    _add_causes(model, causes, used_by_name, taken)


def _where_order_matters(model: Model, functional: list[Dependency]) -> set[str]:
    """All that a dynamic gate or a restriction rests on."""
    triggers: dict[str, list[str]] = {}
    same_throw: dict[str, list[str]] = {}
    for dependency in functional:
        trigger, *dependents = dependency.inputs
        for name in dependents:
            triggers.setdefault(name, []).append(trigger)
            if dependency.probability != 1:
                same_throw.setdefault(name, []).extend(dependents)

    def needs(name: str) -> list[str]:
        return [*model.inputs_of(name), *triggers.get(name, ()), *same_throw.get(name, ())]

    dynamic = [gate.name for gate in model.dynamic_gates()]
    roots = [name for gate in dynamic for name in model.inputs_of(gate)]
    for dependency in model.dependencies.values():
        if dependency.kind is not DependencyKind.FUNCTIONAL:
            roots += dependency.inputs
    roots += triggers.keys() & dynamic
    roots += _with_dormant_triggers(model, functional)
    return set(inputs_first(roots, needs))


def _with_dormant_triggers(model: Model, functional: list[Dependency]) -> list[str]:
    """The dependents whose trigger rests on a spare, which an OR gate under the top would wake."""
    waiting = Ties(model).waiting
    spares = spare_gates(model)
    resting: set[str] = set()
    for name in inputs_first([each.inputs[0] for each in functional], model.inputs_of):
        if name in waiting or (name not in spares and not resting.isdisjoint(model.inputs_of(name))):
            resting.add(name)
    return [name for each in functional if each.inputs[0] in resting for name in each.inputs[1:]]


def _cause(model: Model, dependency: Dependency, taken: set[str]) -> Term:
    trigger = dependency.inputs[0]
    if dependency.probability == 1:
        return trigger
    throw = unused_name(dependency.name, taken)
    label = dependency.label or f"The failure of {trigger} spreads"
    model.basic_events[throw] = BasicEvent(throw, dependency.probability, label=label, where=dependency.where)
    return Formula(Connective.AND, (trigger, throw))


def _add_causes(
    model: Model, causes: dict[str, list[Term]], used_by_name: Collection[str], taken: set[str]
) -> None:
    stand_ins = {
        name: unused_name(f"[{name} or its trigger]", taken)
        for name in causes
        if name not in model.gates and name not in used_by_name
    }

    if stand_ins:
        for name, gate in model.gates.items():
            model.gates[name] = replace(gate, formula=_with_inputs(gate.formula, stand_ins))
    redefined = names_set(model)
    for name, triggers in causes.items():
        if name in redefined and name not in stand_ins:
            raise bad_input(
                f"'{name}' is set here, and depends on a trigger too; write the dependency as an OR gate",
                redefined[name],
            )
        further = tuple(_with_inputs(trigger, stand_ins) for trigger in triggers)
        if name in stand_ins:
            formula = Formula(Connective.OR, (name, *further))
            model.gates[stand_ins[name]] = Gate(stand_ins[name], formula)
        else:
            gate = model.gates.get(name) or _as_gate(model, name, taken)
            model.gates[name] = replace(gate, formula=Formula(Connective.OR, (gate.formula, *further)))
    dependents = [stand_ins.get(name, name) for name in causes]
    loops: list[list[str]] = []
    inputs_first(dependents, model.inputs_of, on_loop=loops.append)
    if loops:
        _unroll_loops(model, set(dependents), redefined, taken)


def _as_gate(model: Model, name: str, taken: set[str]) -> Gate:
    """Take an event out of the model, for a gate that says the same."""
    if name in model.house_events:
        house = model.house_events.pop(name)
        return Gate(name, house.state, label=house.label, where=house.where)
    event = model.basic_events.pop(name)
    own = unused_name(f"[{name}]", taken)
    label = f"Independent failure: {event.label or name}"
    model.basic_events[own] = replace(event, name=own, label=label, private=False)
    return Gate(name, own, label=event.label, where=event.where)


def _unroll_loops(
    model: Model, dependents: Collection[str], redefined: Mapping[str, Location], taken: set[str]
) -> None:
    """Change each loop of gates so that nothing fails without a first cause.

    Each passes one of the `dependents`, which can set off its own trigger.
    """
    import networkx as nx

    graph = nx.DiGraph((gate, name) for gate in model.gates for name in model.inputs_of(gate))
    for members in nx.strongly_connected_components(graph):
        if len(members) > 1 or any(graph.has_edge(name, name) for name in members):
            loop = [model.gates[name] for name in sorted(members)]
            _check_loop(loop, redefined)
            _unroll(model, loop, [gate for gate in loop if gate.name in dependents], taken)


def _check_loop(loop: list[Gate], redefined: Mapping[str, Location]) -> None:
    for gate in loop:
        formulas = [term for term in subterms(gate.formula) if isinstance(term, Formula)]
        negates = any(formula.connective not in MONOTONE_CONNECTIVES for formula in formulas)
        if negates or gate.name in redefined:
            what = "has negation" if negates else "is set by an event tree or a phase"
            raise bad_input(
                f"the gate '{gate.name}' {what}, and lies in a loop of functional dependencies"
                f" ({some([each.name for each in loop])}); write those as OR gates",
                gate.where,
            )


def _unroll(model: Model, loop: list[Gate], dependents: list[Gate], taken: set[str]) -> None:
    """Each round fails a further dependent or changes nothing, so there are as many rounds as dependents."""
    before: dict[str, Term] = {gate.name: False for gate in dependents}
    for _ in dependents:
        copies = {gate.name: unused_name(f"[{gate.name}]", taken) for gate in loop}
        inputs: dict[str, Term] = {**copies, **before}
        for gate in loop:
            name = copies[gate.name]
            model.gates[name] = Gate(name, _with_inputs(gate.formula, inputs), where=gate.where)
        before = {gate.name: copies[gate.name] for gate in dependents}
    for gate in dependents:
        model.gates[gate.name] = replace(gate, formula=before[gate.name])


def _with_inputs(term: Term, inputs: Mapping[str, Term]) -> Term:
    return substitute(term, lambda name: inputs.get(name, name))
