"""What the drawing of a tree says of dynamic gates and dependencies."""

from typing import assert_never

from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.model import Model
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.formula import Connective, Formula, Term, is_dynamic, names_in
from ftconv._walk import inputs_first

LEGEND = (
    "A gate with a double base heeds the order of its numbered inputs: a priority AND needs all to fail in"
    " that order, a priority OR the first no later than any other. A spare gate uses its primary, then each"
    " spare in turn; CSP has cold spares, HSP hot ones, WSP warm or mixed ones. Dependencies stand apart,"
    " as they have no output: the trigger of FDEP fails its dependents, that of PDEP does so by chance,"
    " and that of WAKE ends their wait. The inputs of SEQ can fail only in order, and of MUTEX only one."
    " Within a dynamic module, only its top has a probability."
)


def dependencies_on(model: Model, top: str) -> list[Dependency]:
    """Those that act on anything under a top, or under another of them."""
    found: dict[str, Dependency] = {}
    reached = set(model.under(top)) if model.dependencies else set()
    while more := [
        dependency
        for name, dependency in model.dependencies.items()
        if name not in found and not reached.isdisjoint(_acted_on(dependency))
    ]:
        found |= {dependency.name: dependency for dependency in more}
        reached.update(inputs_first([name for each in more for name in each.inputs], model.inputs_of))
    return list(found.values())


def _acted_on(dependency: Dependency) -> tuple[str, ...]:
    has_trigger = dependency.kind in (DependencyKind.FUNCTIONAL, DependencyKind.STANDBY)
    return dependency.inputs[1:] if has_trigger else dependency.inputs


def dependency_mark(dependency: Dependency) -> str:
    """The word in its symbol."""
    if dependency.kind is DependencyKind.STANDBY:
        return "WAKE"
    return dependency.kind.upper() if dependency.probability == 1 else "PDEP"


def spare_mark(model: Model, formula: Formula) -> str:
    """The word in the symbol of a spare gate, by how the events of its spares wait."""
    names = inputs_first(names_in(formula)[1:], model.inputs_of)
    events = [model.basic_events[name] for name in names if name in model.basic_events]
    shares = {
        1.0 if event.dormancy is None else event.dormancy
        for event in events
        if event.value is None or varies_with_time(model, [event.value])
    }
    if shares <= {1.0}:
        return "HSP"
    return "CSP" if shares == {0.0} else "WSP"


def role_of(place: int, formula: Term | None, dependency: Dependency | None) -> str:
    """What stands beside the input at a place, from 0. It is empty where the order does not count."""
    if dependency is None:
        if not isinstance(formula, Formula) or not is_dynamic(formula):
            return ""
        if formula.connective is Connective.SPARE:
            return f"spare {place}" if place else "primary"
        return str(place + 1)
    match dependency.kind:
        case DependencyKind.FUNCTIONAL:
            return "dependent" if place else "trigger"
        case DependencyKind.STANDBY:
            return "waits" if place else "trigger"
        case DependencyKind.SEQUENCE:
            return str(place + 1)
        case DependencyKind.EXCLUSION:
            return ""
        case _:
            assert_never(dependency.kind)
