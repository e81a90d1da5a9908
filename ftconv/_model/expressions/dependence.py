"""What expressions rest on, through any chain of parameters: time, deviates, or an unset parameter."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ftconv._errors import Problem
from ftconv._model.expressions.expression import (
    DEVIATES,
    UNSET,
    Expression,
    Value,
    parameters_in,
    subexpressions,
)
from ftconv._model.model import Model, Parameter
from ftconv._walk import inputs_first


def operations_under(model: Model, values: Iterable[Value | None]) -> Iterator[Expression]:
    """Every operation in these values and in the parameters that they lead to."""
    expressions = [value for value in values if isinstance(value, Expression)]
    named = [name for value in expressions for name in parameters_in(value)]
    names = inputs_first(named, model.parameters_of)
    for value in [*expressions, *(model.parameters[name].value for name in names)]:
        yield from subexpressions(value)


def varies_with_time(model: Model, values: Iterable[Value | None]) -> bool:
    """Whether any of these values depends on the mission time."""
    return any(part.operation == "system-mission-time" for part in operations_under(model, values))


def has_deviates(model: Model, values: Iterable[Value | None]) -> bool:
    """Whether any of these values is uncertain."""
    return any(part.operation in DEVIATES for part in operations_under(model, values))


def needed_parameters(model: Model) -> list[Parameter]:
    """The parameters without a value that an event or a common-cause group rests on."""
    unset = [each for each in model.parameters.values() if each.value == UNSET]
    if not unset:
        return []
    parts = operations_under(model, replace(model, parameters={}).values())
    used = {part.name for part in parts if part.operation == "parameter"}
    return [each for each in unset if each.name in used]


def unset_problems(model: Model) -> list[Problem]:
    """A problem for each of `needed_parameters`, which get a value for each run, or the run is refused."""
    return [
        Problem(
            f"the parameter '{each.name}' has no value; give it with --set {each.name}=VALUE", *each.where
        )
        for each in needed_parameters(model)
    ]
