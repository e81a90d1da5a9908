"""The figures of a sum for other data, from the diagrams that are built already."""

import math
from array import array
from collections.abc import Sequence

from ftconv._analysis.figures.estimates import combined
from ftconv._analysis.figures.underflow import factor_at
from ftconv._analysis.results import SweepPoint
from ftconv._analysis.run.findings import KeptDiagram
from ftconv._analysis.run.function import MethodAnswer
from ftconv._analysis.run.weighted_sum import Found, Quantity
from ftconv._analysis.what_if.points import PointData
from ftconv._budget import Budget
from ftconv._kernel import probability
from ftconv._logic.literals import FALSE, TRUE
from ftconv._model.expressions.underflow import can_be_false, can_be_true
from ftconv._solve.bounds.interval import SMALLEST, Bounds

# A circuit that is not ordered takes complements as 1 less a probability. It was compiled the way round in
# which that loses no digits for the model's own data, and other data may lose some.
_LOST_IN_A_COMPLEMENT = 1e-12  # at most, absolutely
_SOUND_PROBABILITY = 1e-3  # from which that loss does not show
_SOUND_SHRINKING = 1e-2  # of the probability of any state, down to which the way round still serves


def of_top(
    top: Found, values: Sequence[float], data: Sequence[PointData], budget: Budget
) -> list[SweepPoint]:
    """The points of a top whose terms have all kept their diagrams, for complete data. Raises Exhausted."""
    by_term = [answers_of(kept, data, budget) for found in top.functions if (kept := found.kept)]
    points = []
    for place, (value, own) in enumerate(zip(values, data, strict=True)):
        answers = [each[place] for each in by_term]
        if top.quantity is Quantity.FREQUENCY:
            laws = [own.model.basic_events[term.initiator].value for term in top.terms if term.initiator]
            frequencies = [[factor_at(own.evaluator, law or 0.0)] for law in laws]
            points.append(SweepPoint(value, frequency=combined(frequencies, answers)))
        else:
            points.append(SweepPoint(value, probability=combined([()], answers)))
    return points


def answers_of(kept: KeptDiagram, data: Sequence[PointData], budget: Budget) -> list[MethodAnswer]:
    """A function's probability for each of the data, in one pass over its diagram. Raises Exhausted."""
    circuit = kept.circuit
    circuit.meter = budget
    rows = [[own.probabilities(name) for own in data] for name in kept.names.values()]
    true = array("d", [pair[0] for row in rows for pair in row] or [0.0])
    false = array("d", [pair[1] for row in rows for pair in row] or [0.0])
    places = {variable: place for place, variable in enumerate(kept.names)}
    flat = memoryview(true), memoryview(false)
    values = probability.evaluate_many(circuit, circuit.root, *flat, places, len(data))
    return [_answer(kept, min(values[place], 1.0), own) for place, own in enumerate(data)]


def _answer(kept: KeptDiagram, value: float, data: PointData) -> MethodAnswer:
    if value < SMALLEST and _is_impossible(kept, data):
        return MethodAnswer(0.0, Bounds(0.0, 0.0), exact=True, never_true=True)
    if not kept.circuit.is_ordered and value < _SOUND_PROBABILITY and not _is_near_own_data(kept, data):
        bounds = Bounds(max(0.0, value - _LOST_IN_A_COMPLEMENT), value + _LOST_IN_A_COMPLEMENT)
        return MethodAnswer(value, bounds, exact=False)
    return MethodAnswer(value, Bounds(value, value), exact=True)


def _is_impossible(kept: KeptDiagram, data: PointData) -> bool:
    constants = {}
    for variable, name in kept.names.items():
        law = data.model.basic_events[name].value or 0.0
        if not can_be_true(data.evaluator, law):
            constants[variable] = FALSE
        elif not can_be_false(data.evaluator, law):
            constants[variable] = TRUE
    return not probability.is_possible(kept.circuit, kept.circuit.root, constants)


def _is_near_own_data(kept: KeptDiagram, data: PointData) -> bool:
    shrinking = math.prod(
        min(new / old for new, old in zip(data.probabilities(name), own, strict=True) if old)
        for name, own in zip(kept.names.values(), kept.probabilities, strict=True)
    )
    return shrinking >= _SOUND_SHRINKING
