"""Whether a value that evaluates to 0 really is 0, or only too small for a float."""

from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, Expression, Value
from ftconv._model.laws.table import LIFETIMES


def can_be_true(evaluator: Evaluator, value: Value) -> bool:
    """Whether an event's probability, or any other value, is not 0."""
    value = evaluator.resolved(value)
    if evaluator.value(value):
        return True
    if not isinstance(value, Expression):
        return False
    if value.operation in ("mul", "exponential", "Erlang"):
        return all(can_be_true(evaluator, factor) for factor in value.arguments)
    if value.lifetime:
        *figures, time = map(evaluator.value, value.arguments)
        return bool(time) and value.lifetime.may_fail(tuple(figures))
    if value.operation in ("div", "pow"):
        return can_be_true(evaluator, value.arguments[0])
    if value.operation in LIFETIMES - {"normal-lifetime"}:  # which alone has failures before time 0
        return can_be_true(evaluator, value.arguments[-1])
    if value.operation == "Weibull":
        _, _, shift, time = map(evaluator.value, value.arguments)
        return time > shift
    return value.operation in ("exp", "normal-lifetime")


def can_be_false(evaluator: Evaluator, value: Value) -> bool:
    """Whether an event's probability may be below 1. That of a failure law only comes near it."""
    value = evaluator.resolved(value)
    _, complement = evaluator.probabilities(value)
    if complement or not isinstance(value, Expression):
        return bool(complement)
    if value.operation == "sub" and evaluator.has_own_complement(value):
        return can_be_true(evaluator, value.arguments[1])
    if value.lifetime:
        *figures, _ = map(evaluator.value, value.arguments)
        return value.lifetime.at(tuple(figures), 0.0).lower < 1
    return value.operation in LAWS
