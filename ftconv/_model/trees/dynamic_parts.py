"""The parts of a model in which the order of failures counts, and the checks on them."""

from collections import Counter
from collections.abc import Iterator

from ftconv._errors import Problem, some
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.model import Model
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.formula import Connective, Formula, names_in
from ftconv._walk import inputs_first


def spare_gates(model: Model) -> dict[str, list[str]]:
    """The inputs of each spare gate."""
    return {
        name: names_in(gate.formula)
        for name, gate in model.gates.items()
        if isinstance(gate.formula, Formula) and gate.formula.connective is Connective.SPARE
    }


def waiting_events(model: Model, *, with_primaries: bool = False) -> list[str]:
    """The basic events in a spare, or in what a standby rule wakes. Only their dormancy can count."""
    first = 0 if with_primaries else 1
    roots = [name for inputs in spare_gates(model).values() for name in inputs[first:]]
    for dependency in model.dependencies.values():
        if dependency.kind is DependencyKind.STANDBY:
            roots += dependency.inputs[1:]
    return [name for name in inputs_first(roots, model.inputs_of) if name in model.basic_events]


def timed_elements(model: Model) -> list[str]:
    """The gates and events whose time of failure a dynamic gate or a dependency looks at, or changes."""
    roots = [gate.name for gate in model.dynamic_gates()]
    roots += [name for dependency in model.dependencies.values() for name in dependency.inputs]
    return inputs_first(roots, model.inputs_of)


def dynamic_problems(model: Model) -> Iterator[Problem]:
    """What is wrong with the inputs of spare gates and dependencies."""
    user_of: dict[str, str] = {}
    for name, inputs in spare_gates(model).items():
        where = model.gates[name].where
        if twice := _repeated(inputs):
            yield Problem(f"the spare gate '{name}' lists {some(twice)} twice; keep one", *where)
        elif user_of.setdefault(inputs[0], name) != name:
            message = (
                f"the spare gates '{user_of[inputs[0]]}' and '{name}' both start with '{inputs[0]}', which"
                " only one can use; give each a first input of its own"
            )
            yield Problem(message, *where)
    for dependency in model.dependencies.values():
        if problem := _problem_in(dependency):
            yield Problem(f"{dependency.title}: {problem}", *dependency.where)


def dormancy_warnings(model: Model) -> Iterator[Problem]:
    """Of spares that do not say how they wait, and of a dormancy that nothing reads."""
    waiting = [model.basic_events[name] for name in waiting_events(model)]
    silent = [event for event in waiting if event.dormancy is None and varies_with_time(model, [event.value])]
    if silent:
        message = (
            f"these spares have no dorm, and so fail at their full rate while they wait:"
            f" {some([event.name for event in silent])}; give dorm=0 for a cold one, or dorm=1 for a hot one"
        )
        yield Problem(message, *silent[0].where, is_caveat=True)
    in_spare_gates = set(waiting_events(model, with_primaries=True))
    with_dormancy = (event for event in model.basic_events.values() if event.dormancy is not None)
    idle = [event for event in with_dormancy if event.name not in in_spare_gates]
    if idle:
        message = (
            "dorm has no effect on events that are not under a spare gate:"
            f" {some([event.name for event in idle])}; remove it, or check the gates"
        )
        yield Problem(message, *idle[0].where, is_caveat=True)


def _problem_in(dependency: Dependency) -> str | None:
    if len(dependency.inputs) < 2:
        return f"'{dependency.kind}' needs two or more gates or events; add what is missing"
    if dependency.kind is DependencyKind.FUNCTIONAL:
        return None
    if twice := _repeated(list(dependency.inputs)):
        return f"it lists {some(twice)} twice; keep one"
    if dependency.probability != 1:
        return f"'{dependency.kind}' takes no probability; remove it"
    return None


def _repeated(names: list[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
