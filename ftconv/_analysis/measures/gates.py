"""The figure of every gate under a top in a measure, for drawings and the table of gates."""

from collections.abc import Mapping
from typing import TypeVar

from ftconv._analysis.results import Result
from ftconv._budget import Budget, Exhausted
from ftconv._kernel.circuit import Circuit
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal
from ftconv._model.measures import Measure
from ftconv._model.model import Model
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.exact.every_gate import gate_bounds
from ftconv._solve.probabilities import Undefined

_Key = TypeVar("_Key")

_ORDER = 6  # of the products for which the moments are made fine enough
_MOMENTS_EFFORT = 20_000_000  # steps

_OF_GATES = {
    Measure.MEAN_FREQUENCY: Measure.PFD,
    Measure.UNRELIABILITY: Measure.PROBABILITY,
    Measure.MTTF: Measure.PROBABILITY,
}


def measure_of_gates(result: Result) -> Measure:
    """That of the gates under a result."""
    measure = Measure(result.answer.measure)
    return Measure.PROBABILITY if result.answer.value is None else _OF_GATES.get(measure, measure)


def gate_figures(
    measure: Measure,
    model: Model,
    mission_time: float,
    graph: Graph,
    gates: Mapping[_Key, Literal],
    budget: Budget,
) -> dict[_Key, Bounds]:
    """Those of the gates and events, of which the last is the top; none if the measure does not allow any."""
    from ftconv._solve.many_points import System
    from ftconv._solve.time.moments import moments_of

    literals = list(gates.values())
    nodes = [node for node in graph.under(*literals) if not graph.inputs[node]]
    events = {node: model.basic_events[graph.names[node]] for node in nodes}
    system = System(Circuit(budget), events, budget.part(steps=_MOMENTS_EFFORT))
    try:
        moments = moments_of(measure, system, model, mission_time, _ORDER)
        figures = dict(zip(gates, gate_bounds(graph, literals, moments.each(nodes), budget), strict=True))
    except (Undefined, Exhausted):
        return {}
    if measure is Measure.PFH:  # the bounds on a probability say nothing of its slope
        return {name: bounds for name, bounds in figures.items() if 0 < bounds.lower == bounds.upper}
    flight = model.flight_time if measure is Measure.PER_FLIGHT_HOUR else None
    return {
        name: Bounds(lower / (flight or 1), upper / (flight or 1)) for name, (lower, upper) in figures.items()
    }
