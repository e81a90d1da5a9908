"""The systems of a sequence as its instructions have set them, with the figures that a drawing shows.

It rests on the model alone and counts work, not time, so it gives the same whenever a report is laid out.
"""

from contextlib import suppress
from dataclasses import replace

from ftconv._analysis.figures.underflow import factor_at
from ftconv._analysis.measures.gates import gate_figures
from ftconv._budget import Budget
from ftconv._logic.builder import Builder
from ftconv._model.event_trees.paths import Collected, Path, value_on_path
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.measures import Measure
from ftconv._model.model import Gate, Model
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.exact.every_gate import gate_bounds
from ftconv._solve.probabilities import Probabilities

_EFFORT = 400_000  # steps for the gates of one system


def as_collected(model: Model, system: str, collected: Collected, initiator: str) -> Model:
    """The model with the logic and the data that a system had when it was collected."""
    changed = model.fork()
    for name, formula in collected.logic:
        if name in model.house_events:
            changed.house_events[name] = replace(model.house_events[name], state=bool(formula))
        else:
            changed.gates[name] = Gate(name, formula, label=model.label_of(name))
            changed.basic_events.pop(name, None)
    were_set = dict(collected.data.events)
    parameters = dict(collected.data.parameters)
    so_far = Path(initiator=initiator, states=collected.states)
    for name in changed.under(system):
        event = changed.basic_events.get(name)
        if not event:
            continue
        if event.initiator:
            value = None
        elif name in were_set:  # with the parameters as they stood then
            value = were_set[name]
        else:
            value = None if event.value is None else value_on_path(model, event.value, so_far, parameters)
        changed.basic_events[name] = replace(event, value=value)
    return changed


def figures_under(model: Model, system: str, mission_time: float, measure: Measure) -> dict[str, Bounds]:
    """The bounds of each gate and event under a system that has a probability."""
    evaluator = Evaluator(model.parameters, mission_time)
    known: dict[str, tuple[float, float]] = {}
    names = []
    without = set[str]()
    for name in model.under(system):
        event = model.basic_events.get(name)
        if event and event.value is not None and not _is_an_interval(evaluator, event.value):
            known[name] = evaluator.probabilities(event.value)
        if (event and name not in known) or not without.isdisjoint(model.inputs_of(name)):
            without.add(name)
        else:
            names.append(name)
    if not names:
        return {}
    builder = Builder(model)
    pairs = [(0.0, 1.0), *(known.get(name, (1.0, 0.0)) for name in builder.graph.names[1:])]
    probabilities = Probabilities([true for true, _ in pairs], [false for _, false in pairs])
    literals = [builder.event(name) for name in names]
    budget = Budget.unlimited().part(steps=_EFFORT)
    if measure is not Measure.PROBABILITY:
        return gate_figures(
            measure, model, mission_time, builder.graph, dict(zip(names, literals, strict=True)), budget
        )
    bounds = gate_bounds(builder.graph, literals, [(1.0, probabilities)], budget)
    return dict(zip(names, bounds, strict=True))


def _is_an_interval(evaluator: Evaluator, value: Value) -> bool:
    """Whether it is the law of a dynamic module that has only bounds."""
    is_module = isinstance(value, Expression) and bool(value.lifetime)
    return is_module and not factor_at(evaluator, value).estimate.exact


def point_value(evaluator: Evaluator, value: Value | None) -> float | None:
    """The value of an expression, unless it has none or has one only on a path."""
    if value is not None:
        with suppress(ValueError, ArithmeticError):
            return evaluator.value(value)
    return None
