"""Whether the paths through a plant's event trees are the same for other data."""

from ftconv._model.event_trees.instructions import If, SetBasicEvent, SetParameter
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.expression import EVENT_TESTS, Value
from ftconv._model.model import Model


class Steering:
    """All that a model's paths rest on. Their factors and frequencies are expressions, and do not count."""

    def __init__(self, model: Model, mission_time: float) -> None:
        self._model = model
        self._mission_time = mission_time
        instructions = list((model.plant or Plant()).instructions())
        settings = [each for each in instructions if isinstance(each, SetBasicEvent)]
        values: list[Value] = [each.condition for each in instructions if isinstance(each, If)]
        values += [each.value for each in settings]
        self.events = {each.name for each in settings}
        """The basic events that instructions set."""
        parts = operations_under(model, values)
        self._parameters = {part.name for part in parts if part.operation == "parameter"}
        self._rests_on_time = varies_with_time(model, values)
        sets_parameters = any(isinstance(each, SetParameter) for each in instructions)
        self._copies_definitions = sets_parameters or _tests_events(model)

    def is_same_in(self, other: Model, mission_time: float) -> bool:
        """Whether a model with the same logic has the same paths, which change the same events."""
        own = self._model
        if self._copies_definitions or (self._rests_on_time and mission_time != self._mission_time):
            return False
        return (
            (other.plant is own.plant or other.plant == own.plant)
            and all(other.parameters[name].value == own.parameters[name].value for name in self._parameters)
            and all(other.basic_events.get(name) == own.basic_events.get(name) for name in self.events)
        )


def _tests_events(model: Model) -> bool:
    values = [event.value for event in model.basic_events.values()]
    values += [parameter.value for parameter in model.parameters.values()]
    return any(part.operation in EVENT_TESTS for part in operations_under(model, values))
