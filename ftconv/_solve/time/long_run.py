"""When repairable components have settled, and what a system's steady state is made of."""

from collections.abc import Sequence
from typing import NamedTuple

from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value
from ftconv._model.model import Model
from ftconv._solve.probabilities import Undefined

_TIME_CONSTANTS = 800  # after so many, exp(-t / tau) is exactly 0 as a float
_NOT_ALL_REPAIRED = "some components are never repaired"


class SteadyState(NamedTuple):
    """A system in the long run: its probabilities of being down and up, and its failures an hour."""

    down: float
    up: float
    frequency: float

    def mean_time_between_failures(self) -> float:
        """A whole cycle: the time up, and the time down."""
        return 1 / self._frequency_above_0()

    def mean_down_time(self) -> float:
        """The length of one outage."""
        return self.down / self._frequency_above_0()

    def _frequency_above_0(self) -> float:
        if self.frequency <= 0:
            raise Undefined("in the long run, the system has a failure frequency too small to compute")
        return self.frequency


def settling_time(model: Model, values: Sequence[Value]) -> float:
    """A time from which these values no longer change. Raises Undefined unless all laws have repair."""
    evaluator = Evaluator(model.parameters, 0.0)
    hours = 0.0
    seen: set[int] = set()
    pending = list(values)
    while pending:
        value = evaluator.resolved(pending.pop())
        if not isinstance(value, Expression) or id(value) in seen:
            continue
        seen.add(id(value))
        if value == MISSION_TIME:
            raise Undefined("a probability changes with time, but not by failure and repair")
        if value.operation not in LAWS or not varies_with_time(model, [value]):
            pending += value.arguments
            continue
        if value.operation == "periodic-test":
            raise Undefined("periodically tested components have no steady state")
        if value.operation != "GLM":
            raise Undefined(_NOT_ALL_REPAIRED)
        *settings, time = value.arguments
        if evaluator.resolved(time) != MISSION_TIME or varies_with_time(model, settings):
            raise Undefined(
                "a repairable event has rates that change with time, or a mission time of its own"
            )
        _, rate, repair = map(evaluator.value, settings)
        if not repair:
            raise Undefined(_NOT_ALL_REPAIRED)
        hours = max(hours, _TIME_CONSTANTS / (rate + repair))
    return hours
