"""Whether components come back after a failure, and when they have settled."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value
from ftconv._model.model import Model
from ftconv._solve.probabilities import Undefined

_TIME_CONSTANTS = 800  # after so many, exp(-t / tau) is exactly 0 as a float
_NOT_ALL_REPAIRED = "some components are never repaired"


def is_restored(model: Model, values: Iterable[Value | None], mission_time: float) -> bool:
    """Whether any of these values rests on a component that is repaired or tested."""
    evaluator = Evaluator(model.parameters, mission_time)
    for law in operations_under(model, values):
        if law.operation not in ("GLM", "periodic-test") or not varies_with_time(model, [law]):
            continue
        if law.operation == "periodic-test":
            return True
        _, _, repair_rate, _ = law.arguments
        with suppress(ValueError, ArithmeticError):  # it may stand in a branch that is not taken
            if evaluator.value(repair_rate):
                return True
    return False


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
