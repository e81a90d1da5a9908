"""Rows that name an initiating event of a plant, or the parameter that is its frequency."""

from dataclasses import replace
from fractions import Fraction

from ftconv._errors import Location
from ftconv._formats.frequencies import UNIT_NAMES, declared_scale
from ftconv._formats.openpsa.dimensions import DerivedUnits
from ftconv._input.units import Unit, rate_unit_name
from ftconv._model.definition import Definition
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, Plant
from ftconv._model.expressions.expression import parameters_in
from ftconv._model.model import Model, Parameter, unused_name
from ftconv._model.validation import parameter_loops


class Initiators:
    """The frequencies of a model's initiating events, by the names that are no events."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._initiators = (model.plant or Plant()).initiators

    def has(self, name: str) -> bool:
        """Whether a row of this name is for a frequency."""
        return not self._model.event(name) and self.named(name) is not None

    def named(self, name: str) -> Definition | None:
        """The initiating event of this name, or else the parameter that is the frequency of one."""
        parameter = self._model.parameters.get(name)
        return self._initiators.get(name) or (parameter if parameter and self._users(name) else None)

    def set_frequency(self, name: str, number: float, unit: Unit | None, where: Location) -> bool:
        """Whether the model declares a unit, to which it is then converted.

        Raises ValueError with a message for the user.
        """
        if parameter_loops(self._model):
            return False  # the model is refused for them
        target = self._own_parameter(name) if name in self._initiators else self._model.parameters[name]
        scale = declared_scale(DerivedUnits(self._model), target)
        if scale and unit:
            number = float(Fraction(number) * unit.factor / scale)
        unit_name = UNIT_NAMES.get(scale, target.unit) if scale else target.unit
        self._model.parameters[target.name] = replace(
            target,
            value=number,
            unit=unit_name,
            where=where,
            frequency_unit="" if scale else rate_unit_name(unit),
        )
        return scale is not None

    def _users(self, name: str) -> list[str]:
        frequency = Frequency(FrequencyKind.PARAMETER, name)
        return [each.name for each in self._initiators.values() if each.frequency == frequency]

    def _own_parameter(self, name: str) -> Parameter:
        """A parameter that is the frequency of this initiating event, and that nothing else rests on."""
        model, initiator = self._model, self._initiators[name]
        source = initiator.frequency
        if source and source.kind is not FrequencyKind.PARAMETER:
            kind = source.kind.value.replace("-", " ")
            raise ValueError(f"its frequency comes from the {kind} '{source.name}'; change that instead")
        if source:
            is_in_values = any(source.name in parameters_in(value) for value in model.values())
            if is_in_values or len(self._users(source.name)) > 1:
                raise ValueError(
                    f"its frequency is the parameter '{source.name}', which has other uses too; name that"
                    " to change them all, or give the initiating event a parameter of its own"
                )
            return model.parameters[source.name]
        own = Parameter(unused_name(f"{name}-frequency", set(model.parameters)), 0.0)
        model.parameters[own.name] = own
        self._initiators[name] = replace(initiator, frequency=Frequency(FrequencyKind.PARAMETER, own.name))
        return own
