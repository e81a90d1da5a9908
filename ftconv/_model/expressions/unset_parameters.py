"""Parameters that a file declares without a value. They get one for each run, or the run is refused."""

from dataclasses import replace

from ftconv._errors import Problem
from ftconv._model.expressions.dependence import operations_under
from ftconv._model.expressions.expression import UNSET
from ftconv._model.model import Model, Parameter


def needed_parameters(model: Model) -> list[Parameter]:
    """The parameters without a value that an event or a common-cause group rests on."""
    unset = [each for each in model.parameters.values() if each.value == UNSET]
    if not unset:
        return []
    parts = operations_under(model, replace(model, parameters={}).values())
    used = {part.name for part in parts if part.operation == "parameter"}
    return [each for each in unset if each.name in used]


def unset_problems(model: Model) -> list[Problem]:
    """A problem for each of `needed_parameters`."""
    return [
        Problem(
            f"the parameter '{each.name}' has no value; give it with --set {each.name}=VALUE", *each.where
        )
        for each in needed_parameters(model)
    ]
