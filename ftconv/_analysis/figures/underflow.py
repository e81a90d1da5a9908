"""Figures that come out as 0, or nearly: whether they are 0, or only too small for a float."""

import math

from ftconv._analysis.results import Estimate
from ftconv._analysis.run.function import Function, MethodAnswer
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor
from ftconv._kernel import probability
from ftconv._logic.literals import FALSE, TRUE, Literal, Node, negated, negated_if
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.expressions.underflow import can_be_false, can_be_true
from ftconv._solve.bounds.interval import SMALLEST


def with_proved_zeros(study: Study, function: Function, answer: MethodAnswer) -> MethodAnswer:
    """The answer, marked where its probability or its complement is 0, and not only too small."""
    if not answer.bounds.upper:
        return answer._replace(never_true=_is_never(study, function, TRUE))
    if answer.complement == 0:
        return answer._replace(never_false=_is_never(study, function, FALSE))
    return answer


def factor_of(study: Study, law: Value) -> Factor:
    """An expression as a weight."""
    return factor_at(Evaluator(study.model.parameters, study.mission_time), law)


def factor_at(evaluator: Evaluator, law: Value) -> Factor:
    """The same, for any parameters and time."""
    value = evaluator.value(law)
    if isinstance(law, Expression) and law.lifetime:
        *figures, time = map(evaluator.value, law.arguments)
        if (lower := law.lifetime.at(tuple(figures), time).lower) < value:
            return Factor(Estimate(value, lower, value, False), law)
    if not value and can_be_true(evaluator, law):
        return Factor(Estimate(0.0, 0.0, SMALLEST, False), law)
    return Factor(Estimate(value, value, value, True), law)


def _is_never(study: Study, function: Function, value: Literal) -> bool:
    """Whether no state of the events that can occur gives the function a value that came out as 0."""
    events = study.graph.events_under(function.root)
    constants = _constants(study, events)
    if function.diagram:
        edge = negated_if(function.diagram.root, value == FALSE)
        return not probability.is_possible(function.diagram, edge, constants)
    if study.graph.restricted(function.root, constants) == negated(value):
        return True
    # If even the rarest state is within the range of floats, a figure of 0 has lost nothing.
    true, false = study.probabilities
    rarest = math.prod(min(true[event], false[event]) for event in events if event not in constants)
    return rarest >= SMALLEST


def _constants(study: Study, events: list[Node]) -> dict[Node, Literal]:
    """The events that are certain, or impossible."""
    evaluator = Evaluator(study.model.parameters, study.mission_time)
    true, false = study.probabilities
    constants = {}
    for event in events:
        value = study.events[event].value or 0.0
        if not true[event] and not can_be_true(evaluator, value):
            constants[event] = FALSE
        elif not false[event] and not can_be_false(evaluator, value):
            constants[event] = TRUE
    return constants
