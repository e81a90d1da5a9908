"""The failure rate and the MTTF in closed form, for a small system of constant failure rates.

Its reliability is a sum of exponentials, as is that of each small dynamic module in it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ftconv._exponentials import ONE, ZERO, ExponentialSum
from ftconv._kernel import probability, sensitivity
from ftconv._kernel.circuit import Circuit
from ftconv._logic.literals import FALSE, TRUE, literal_of, negated
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import MISSION_TIME, Expression
from ftconv._model.model import BasicEvent, Model
from ftconv._solve.probabilities import MayNeverFail, Probabilities, Undefined
from ftconv._solve.time.b10_life import b10_life

_MOST_PRODUCTS = 6_000  # of two terms; beyond that, numerical integration is quicker
_LEAST_PRODUCTS_A_NODE = 4
_MOST_HOURS = 1e308  # that a float holds
_LEAST_RELIABILITY = 1e-250  # below it, the flow of failures may have underflowed


class ConstantRates(NamedTuple):
    """A diagram whose events each have a constant probability, or one of `rates`, or are `modules`."""

    diagram: Circuit
    probabilities: Probabilities
    mission_time: float
    rates: dict[int, float]
    modules: dict[int, ExponentialSum]
    """The reliability of each."""
    reliability: ExponentialSum

    @staticmethod
    def of(
        diagram: Circuit,
        events: Sequence[BasicEvent],
        probabilities: Probabilities,
        model: Model,
        mission_time: float,
    ) -> ConstantRates | None:
        """The system, or None if it has another law or is too large."""
        if diagram.size > _MOST_PRODUCTS // _LEAST_PRODUCTS_A_NODE:
            return None
        evaluator = Evaluator(model.parameters, 0.0)
        rates = {}
        modules = {}
        for event in diagram.leaves:
            law = evaluator.resolved(events[event].value or 0.0)
            if not isinstance(law, Expression) or not varies_with_time(model, [law]):
                continue
            if law.operation != "exponential" and not law.lifetime:
                return None
            *figures, time = law.arguments
            if evaluator.resolved(time) != MISSION_TIME or varies_with_time(model, figures):
                return None
            values = tuple(map(evaluator.value, figures))
            if not law.lifetime:
                [rates[event]] = values
            elif (of_module := law.lifetime.closed_form(values)) is not None:
                modules[event] = of_module
            else:
                return None
        survivals = {event: ExponentialSum.decay(rate) for event, rate in rates.items()} | modules
        reliability = _reliability(diagram, probabilities, survivals)
        if reliability is None:
            return None
        return ConstantRates(diagram, probabilities, mission_time, rates, modules, reliability)

    def failure_rate(self) -> float:
        """The rate at which the system fails at the mission time, given that it is up."""
        conditionals = sensitivity.conditionals(self.diagram, *self.probabilities)
        birnbaum = {event: slope for event, (_, _, slope) in conditionals.items()}
        working = self.probabilities.false
        flow = sum(birnbaum[event] * rate * working[event] for event, rate in self.rates.items())
        for event, reliability in self.modules.items():
            flow -= birnbaum[event] * reliability.slope().at(self.mission_time)
        _, up = probability.evaluate(self.diagram, *self.probabilities)
        return rate_while_up(flow, up)

    def mean_time_to_failure(self) -> float:
        """The integral of the reliability over all time."""
        hours = self.reliability.integral()
        if hours is None:
            raise MayNeverFail
        return float(hours) if hours < _MOST_HOURS else math.inf

    def b10_life(self) -> float:
        """The time by which a tenth have failed."""
        return b10_life(lambda times: list(map(self._probability_at, times)), at_once=1)

    def _probability_at(self, hours: float) -> float:
        true = {event: self.probabilities.true[event] for event in self.diagram.leaves}
        false = {event: self.probabilities.false[event] for event in self.diagram.leaves}
        for event, rate in self.rates.items():
            true[event] = -math.expm1(-rate * hours)
            false[event] = math.exp(-rate * hours)
        for event, reliability in self.modules.items():
            false[event] = reliability.roughly_at(hours)
            true[event] = 1 - false[event]
        down, _ = probability.evaluate(self.diagram, true, false)
        return down


def rate_while_up(flow: float, up: float) -> float:
    """A system's failure rate, from its failures an hour and its probability of being up."""
    if up < _LEAST_RELIABILITY:
        raise Undefined("the system is certain to be down at the mission time")
    return flow / up


def _reliability(
    diagram: Circuit, probabilities: Probabilities, survivals: dict[int, ExponentialSum]
) -> ExponentialSum | None:
    """The probability that the diagram is false, or None if that takes too many products."""
    functions = {FALSE: ZERO, TRUE: ONE}
    products = 0
    for edge in map(literal_of, range(1, diagram.size)):
        test, high, low = diagram.node(edge)
        if test:
            products += 2 * len(functions[test]) * (len(functions[high]) + len(functions[low]))
            if products > _MOST_PRODUCTS:
                return None
            functions[edge] = functions[test] * functions[high] + functions[negated(test)] * functions[low]
        elif high in survivals:  # a leaf holds its event in `high`
            functions[edge] = survivals[high].complement()
        else:
            functions[edge] = _constant(probabilities.true[high], probabilities.false[high])
        functions[negated(edge)] = functions[edge].complement()
    return functions[negated(diagram.root)]


def _constant(true: float, false: float) -> ExponentialSum:
    """From the smaller of a probability and its complement, which has more digits."""
    return ExponentialSum.constant(Fraction(true) if true < false else 1 - Fraction(false))
