"""The figures of a sum for other data, from the diagrams that are built already."""

import math
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from ftconv._analysis.figures.estimates import combined
from ftconv._analysis.figures.underflow import factor_at
from ftconv._analysis.measures.answers import changing_laws, in_measure, misfit, quantity_of, summed
from ftconv._analysis.measures.values import LOST_IN_A_COMPLEMENT, Measuring
from ftconv._analysis.results import Answer, SweepPoint
from ftconv._analysis.run.findings import KeptDiagram, Measured
from ftconv._analysis.run.function import MethodAnswer
from ftconv._analysis.run.weighted_sum import Found, Quantity, WeightedTerm
from ftconv._analysis.what_if.points import PointData, WhatIfPoint
from ftconv._budget import Budget
from ftconv._kernel import probability
from ftconv._logic.literals import FALSE, TRUE
from ftconv._model.expressions.underflow import can_be_false, can_be_true
from ftconv._model.measures import Measure
from ftconv._solve.bounds.interval import SMALLEST, Bounds

# A circuit that is not ordered takes complements as 1 less a probability. It was compiled the way round in
# which that loses no digits for the model's own data, and other data may lose some.
_SOUND_PROBABILITY = 1e-3  # from which that loss does not show
_SOUND_SHRINKING = 1e-2  # of the probability of any state, down to which the way round still serves


class TermAtPoint(NamedTuple):
    """A term of a sum, with the data and the figures of one point of a sweep."""

    term: WeightedTerm[KeptDiagram]
    data: PointData
    answer: MethodAnswer


class PointFigures:
    """Sums the terms of a point. `budget` is for the `measures`, which results have by their names."""

    def __init__(self, measures: Mapping[str, Measure], budget: Budget) -> None:
        self._measures = measures
        self._budget = budget
        self._known: dict[object, tuple[Measured, tuple[str, ...]]] = {}

    def point(
        self, name: str, value: float, quantities: Sequence[Quantity], terms: Sequence[TermAtPoint]
    ) -> SweepPoint:
        """It has no answer if the measure is `probability`."""
        answers = [each.answer for each in terms]
        estimates = {
            quantity: combined([each.term.factors(quantity) for each in terms], answers)
            for quantity in quantities
        }
        measure = self._measures.get(name, Measure.PROBABILITY)
        answer = None if measure is Measure.PROBABILITY else self._answer(measure, quantities, terms)
        return SweepPoint(
            value, estimates.get(Quantity.PROBABILITY), estimates.get(Quantity.FREQUENCY), answer
        )

    def _answer(
        self, measure: Measure, quantities: Sequence[Quantity], terms: Sequence[TermAtPoint]
    ) -> Answer:
        is_one_system = len(terms) == 1 and terms[0].term.is_bare
        if reason := misfit(measure, quantities, is_one_system):
            return Answer(measure.value, note=reason)
        if not terms:  # no path leads to it
            return Answer(measure.value, 0.0, 0.0, 0.0, exact=True)
        model = terms[0].data.model
        weights = [in_measure(model, measure, each.term).factors(quantity_of(measure)) for each in terms]
        parts, caveats = zip(*(self._measured(measure, each) for each in terms), strict=True)
        return replace(summed(model, measure, weights, parts), caveats=tuple(dict.fromkeys(chain(*caveats))))

    def _measured(self, measure: Measure, at_point: TermAtPoint) -> tuple[Measured, tuple[str, ...]]:
        """With its caveats. A sequence and its totals share both."""
        term, data, answer = at_point
        kept, factors = term.function, changing_laws(data.model, term.fractions)
        key = measure, id(kept), data, factors
        if key not in self._known:
            events = {variable: data.model.basic_events[name] for variable, name in kept.names.items()}
            of = Measuring(data.model, data.mission_time, kept.circuit, events, kept.coherent, factors)
            self._known[key] = of.measured(measure, answer, self._budget), of.short_mission()
        return self._known[key]


def of_top(
    top: Found, points: Mapping[WhatIfPoint, PointData], figures: PointFigures, budget: Budget
) -> list[SweepPoint]:
    """The points of a top whose terms have all kept their diagrams, for complete data. Raises Exhausted."""
    terms = [term.of(kept) for term in top.terms if (kept := term.function.kept)]
    by_term = [answers_of(term.function, list(points.values()), budget) for term in terms]
    found = []
    for place, (point, data) in enumerate(points.items()):
        at_point = []
        for term, answers in zip(terms, by_term, strict=True):
            if term.initiator:
                law = data.model.basic_events[term.initiator].value or 0.0
                term = term._replace(frequency=factor_at(data.evaluator, law))
            at_point.append(TermAtPoint(term, data, answers[place]))
        found.append(figures.point(top.name, point.value, top.quantities, at_point))
    return found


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
        bounds = Bounds(max(0.0, value - LOST_IN_A_COMPLEMENT), value + LOST_IN_A_COMPLEMENT)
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
