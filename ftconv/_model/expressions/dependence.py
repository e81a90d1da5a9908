"""What expressions rest on, through any chain of parameters."""

from collections.abc import Iterable, Iterator

from ftconv._model.expressions.expression import DEVIATES, Expression, Value, parameters_in, subexpressions
from ftconv._model.model import Model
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
