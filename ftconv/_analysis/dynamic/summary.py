"""What a run tells of its dynamic modules."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from ftconv._analysis.results import DynamicModule, Estimate
from ftconv._errors import counted, some
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression
from ftconv._model.model import Model
from ftconv._solve.bounds.interval import Bounds

Doubt = Literal["order", "states", "solver"]

_REASONS: dict[Doubt, str] = {
    "order": (
        "the order in which dependents fail changes the probability, so the bounds are the least and the"
        " greatest over all orders; to fix the order, make one dependent the trigger of the next"
    ),
    "states": (
        "only the likeliest states of its Markov chain were explored,"
        " and the upper bound takes all others as failed;"
        " split the module, or raise --time-limit or --memory-limit if those were reached"
    ),
    "solver": "its Markov chain was not solved exactly in the time given; raise --time-limit",
}
_OVER_TIME: dict[Doubt, str] = {
    "order": "assume one order of the dependent failures in",
    "states": "count as failed the unexplored Markov states of",
}


class Solved(NamedTuple):
    """A module at the mission time."""

    states: int
    bounds: Bounds
    doubts: tuple[Doubt, ...]
    is_limited: bool


def solved_modules(model: Model, evaluator: Evaluator) -> dict[str, Solved]:
    """Each event of a static model whose law is that of a module."""
    return {
        name: _solved(event.value, evaluator)
        for name, event in model.basic_events.items()
        if isinstance(event.value, Expression) and event.value.lifetime
    }


def _solved(law: Expression, evaluator: Evaluator) -> Solved:
    lifetime = law.lifetime
    assert lifetime
    *values, time = map(evaluator.value, law.arguments)
    figures = tuple(values)
    point = lifetime.at(figures, time, evaluator.meter)
    doubts: list[Doubt] = []
    if lifetime.order_matters(figures, time):
        doubts.append("order")
    if not lifetime.is_whole:
        doubts.append("states")
    if not point.is_finished or (not doubts and point.lower < point.upper):
        doubts.append("solver")
    is_limited = not (lifetime.is_whole and point.is_finished)
    return Solved(lifetime.chain.size, Bounds(point.lower, point.upper), tuple(doubts), is_limited)


def modules_in(model: Model, solved: dict[str, Solved]) -> Iterator[DynamicModule]:
    for name, parts in model.modules.items():
        if name not in solved:
            yield DynamicModule(name, parts.events)
            continue
        states, (lower, upper), doubts, _ = solved[name]
        yield DynamicModule(name, parts.events, states, Estimate(upper, lower, upper, lower == upper), doubts)


def module_warnings(model: Model, solved: dict[str, Solved]) -> Iterator[str]:
    """Of the modules that are not exact, and of those without data."""
    for doubt, reason in _REASONS.items():
        if names := [name for name, module in solved.items() if doubt in module.doubts]:
            yield f"in {_named(names)}, {reason}"
    if any(module.bounds.lower < module.bounds.upper for module in solved.values()):
        yield "cut sets and importance take each dynamic module at its upper bound"
    events = model.as_drawn.basic_events
    for name, parts in model.modules.items():
        if lacking := [event for event in parts.events if event in events and events[event].value is None]:
            yield f"in {_named([name])}, these events have no data: {some(lacking)}"


def one_sided_notes(solved: dict[str, Solved], events: Iterable[str], figures: str) -> Iterator[str]:
    """What figures that carry no bounds rest on, if they rest on these events."""
    modules = [name for name in events if name in solved]
    for doubt, words in _OVER_TIME.items():
        if names := [name for name in modules if doubt in solved[name].doubts]:
            yield f"{figures} {words} {_named(names)}, and have no bounds"


def _named(names: list[str]) -> str:
    if len(names) == 1:
        return f"the dynamic module {some(names)}"
    return f"{counted(len(names), 'dynamic module')} ({some(names)})"
