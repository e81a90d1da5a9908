"""Expressions as the numbers and standard laws that simpler formats have."""

from dataclasses import replace

from ftconv._errors import OutputError
from ftconv._formats.codec import Lose
from ftconv._input.keywords import event_figures, figures_of
from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import (
    DEVIATES,
    LAWS,
    MISSION_TIME,
    UNSET,
    Expression,
    Value,
    parameters_in,
    rewrite,
    subexpressions,
)
from ftconv._model.laws.table import FAILURE_LAWS, LIFETIMES
from ftconv._model.model import Model


def plain_values(model: Model, holds: frozenset[str], lose: Lose) -> None:
    """Give each event a number, or a law on numbers if the format holds it.

    No value at the mission time changes.
    """
    hours = model.hours()
    evaluator = Evaluator(model.parameters, hours)
    events = model.basic_events
    with_ef = {name for name in events if "laws" in holds and "ef" in event_figures(events[name])}
    values = [event.value for name, event in events.items() if name not in with_ef]
    values += [event.dormancy for event in events.values()]
    values += [dependency.probability for dependency in model.dependencies.values()]
    lose(len(model.parameters), "parameters", "replaced by the value")
    deviates = sum(part.operation in DEVIATES for part in operations_under(model, values))
    lose(deviates, "deviates", "replaced by the mean")
    frozen = computed = 0
    for name, dependency in model.dependencies.items():
        model.dependencies[name] = replace(dependency, probability=evaluator.value(dependency.probability))
    for name, event in model.basic_events.items():
        if event.dormancy is not None:
            event = model.basic_events[name] = replace(event, dormancy=float(evaluator.value(event.dormancy)))
        if event.value is None or name in with_ef:
            continue
        law = None
        if not event.initiator:
            law = _standard_law(evaluator.resolved(event.value), model, evaluator, holds)
        if not law and varies_with_time(model, [event.value]):
            frozen += 1
        elif _loses_arithmetic(event.value, keeps_law=law is not None):
            computed += 1
        model.basic_events[name] = replace(event, value=law or evaluator.value(event.value))
    laws = "some kinds of failure law" if "rates" in holds else "failure laws"
    lose(frozen, laws, f"replaced by the probability at the mission time of {hours:g} hours")
    lose(computed, "expressions", "replaced by the value")
    model.parameters = {}


def freeze_lifetimes(model: Model, lose: Lose) -> None:
    """Replace each law that Open-PSA lacks by its value at the mission time."""
    hours = model.hours()
    evaluator = Evaluator(dict(model.parameters), hours)

    def freeze(part: Expression) -> Value:
        if part.operation not in LIFETIMES:
            return part
        try:
            return evaluator.value(part)
        except (ValueError, ArithmeticError):
            return 0.0  # the model is valid, so it stands in a branch that is not taken

    count = sum(part.operation in LIFETIMES for value in model.values() for part in subexpressions(value))
    if count:
        model.rewrite_values(lambda value: rewrite(value, freeze))
    *others, last = (law.title.removesuffix(" lifetime") for law in FAILURE_LAWS.values() if law.rising_times)
    fate = f"replaced by the probability at the mission time of {hours:g} hours"
    lose(count, f"{', '.join(others)} and {last} lifetimes", fate)


def drop_unset_parameters(model: Model, lose: Lose) -> None:
    """Leave out the parameters without a value. Raises OutputError if anything rests on one."""
    unset = [name for name, each in model.parameters.items() if each.value == UNSET]
    if not unset:
        return
    used = {name for value in model.values() for name in parameters_in(value)}
    for name in unset:
        if name in used:
            raise OutputError(
                f"{model.parameters[name].where}: the parameter '{name}' has no value, which only JSON and"
                f" .ft files can store; give it one, in Galileo as param {name}=VALUE;"
            )
        del model.parameters[name]
    lose(len(unset), "parameters without a value", "left out")


def _loses_arithmetic(value: Value, keeps_law: bool) -> bool:
    """Whether an operation is computed away that no other warning tells of."""
    if not isinstance(value, Expression) or figures_of(value):
        return False
    accounted_for = LAWS | DEVIATES if keeps_law else DEVIATES
    return any(part.arguments and part.operation not in accounted_for for part in subexpressions(value))


def _standard_law(
    value: Value, model: Model, evaluator: Evaluator, holds: frozenset[str]
) -> Expression | None:
    """The value as a law on numbers that the format holds, if it is one."""
    if not isinstance(value, Expression) or value.operation not in LAWS:
        return None
    *arguments, time = value.arguments
    if evaluator.resolved(time) != MISSION_TIME or varies_with_time(model, arguments):
        return None
    if "laws" in holds and figures_of(value) and "ef" not in figures_of(value):
        return value
    law = value._replace(arguments=(*map(evaluator.value, arguments), MISSION_TIME))
    if "laws" in holds and figures_of(law):
        return law
    if "rates" in holds and law.operation == "exponential":
        return law
    if "lifetimes" in holds and "laws" not in holds:
        return _as_plain_lifetime(law)
    return None


def _as_plain_lifetime(law: Expression) -> Expression | None:
    """A law on numbers as an Erlang, lognormal or Weibull lifetime that starts at time 0, if it is one."""
    match law.operation, law.arguments:
        case ("Erlang" | "lognormal-lifetime", _) | ("Weibull", (_, _, 0, _)):
            return law
        case "gamma-lifetime", (float(scale), float(shape), time) if shape.is_integer():
            return Expression("Erlang", (1 / scale, shape, time))
    return None
