"""The values of `--set` as they are typed, and in the units that a model has for them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from ftconv._errors import InputError, Problem
from ftconv._input import text, units
from ftconv._input.figures import constant_of, is_expression, own_unit, parsed, quantity_in, stated_value
from ftconv._input.grammar import Syntax, leaves
from ftconv._input.keywords import as_value
from ftconv._input.overrides.attributes import with_attribute
from ftconv._input.overrides.names import owner_of, pattern_notes, places_of
from ftconv._input.quantities import required
from ftconv._input.tokens import BARE_NAME, NAMES
from ftconv._input.units import Unit
from ftconv._model.diagrams.composite import copies_in
from ftconv._model.expressions import expression
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value
from ftconv._model.frequencies import frequency_sources
from ftconv._model.laws.table import SIGNATURES, Dimension
from ftconv._model.model import BasicEvent, CcfGroup, Model, Parameter
from ftconv._model.overrides import Override, block_settings, override_warnings

_TRUTH_WORDS = ("true", "false", "yes", "no", "on", "off")
_PLAIN_UNITS = {"hours": "in hours", "hours-1": "per hour"}
_MISSION_YEARS = expression.apply("div", MISSION_TIME, float(units.YEARS.factor))


def set_value(typed: str) -> float | str:
    """A number; or the tidied text, if only the model can tell what its units and names come to.

    Raises ValueError with a message for the user.

    >>> set_value("1%"), set_value("True"), set_value("2^-3"), set_value(" 100  FIT")
    (0.01, 1.0, 0.125, '100 FIT')
    """
    if typed.strip().lower() in _TRUTH_WORDS:
        return float(text.truth(typed))
    if not is_expression(typed):
        digits, unit_text = units.split(typed)
        number = text.number(digits)
        return text.tidy(typed) if unit_text else number
    if BARE_NAME.fullmatch(typed.strip()):  # most likely a slip, as in `ture`
        raise ValueError(
            f"'{typed.strip()}' is not a finite number; write one like 0.001, or a parameter in brackets"
        )
    syntax = parsed(typed, {})
    if any(token.type in NAMES for token in leaves(syntax)):
        return text.tidy(typed)
    constant = constant_of(quantity_in(typed, {}).value)
    return text.tidy(typed) if constant is None or _has_units(syntax) else constant


def in_model_units(model: Model, values: Mapping[str, float | str]) -> dict[str, Override]:
    """What each definition becomes: a number in the unit that the model has for it, or another law."""
    if not values:
        return {}
    model_units = _ModelUnits(model)
    changes: dict[str, Override] = {}
    problems = []
    places = places_of(model, values)
    for typed in sorted(places, key=lambda typed: any(place.attribute == "ef" for place in places[typed])):
        value = values[typed]  # an error factor comes last, as it spreads the figure that is set beside it
        for name, attribute in places[typed]:
            try:
                given = model_units.value_at(name, attribute, value)
                changes[name] = _override(model, name, attribute, given, changes.get(name))
            except ValueError as error:
                place = f"{name}.{attribute}" if attribute else name
                problems.append(Problem(f"cannot set '{place}' to '{value}': {error}"))
    if problems:
        raise InputError(problems)
    return changes


def _override(model: Model, name: str, attribute: str, value: Value, so_far: Override | None) -> Override:
    """Raises ValueError with a message for the user."""
    if not attribute:
        if not isinstance(value, Expression):
            return value
        if name in model.parameters and not model.event(name):
            return replace(model.parameters[name], value=value)
        if name in model.parameters or name not in model.basic_events:
            raise ValueError(
                "an expression is for a name that is just one parameter or basic event; give a number"
            )
    owner = so_far if isinstance(so_far, BasicEvent | CcfGroup) else owner_of(model, name)
    whole = "frequency" if isinstance(owner, BasicEvent) and owner.initiator else "q"
    return with_attribute(model, owner, attribute or whole, value)


def number_for(model: Model, typed: str, value: float | str) -> float:
    """A value in the unit that the model has for a name, or for a pattern's first match.

    Raises InputError, or ValueError with a message for the user.
    """
    if not isinstance(value, str):
        return value
    name, attribute = places_of(model, [typed])[typed][0]
    given = _ModelUnits(model).value_at(name, attribute, value)
    try:
        return Evaluator(model.parameters, model.hours()).value(given)
    except (ValueError, ArithmeticError):
        raise ValueError(
            "it has no value with the model's own data, so it gives no point of a sweep"
        ) from None


def set_warnings(model: Model, values: Mapping[str, float | str]) -> list[str]:
    """What each pattern has matched, and the doubts."""
    return [*pattern_notes(model, values).values(), *set_doubts(model, values)] if values else []


def set_doubts(model: Model, values: Mapping[str, float | str]) -> list[str]:
    """Where the values may be meant in another unit, and where they do not hold."""
    changed = [place.name for places in places_of(model, values).values() for place in places]
    doubts = [doubt for typed, value in values.items() for doubt in unit_doubts(model, typed, [value])]
    return [*doubts, *override_warnings(model, changed)]


def unit_doubts(model: Model, typed: str, values: Collection[float | str]) -> list[str]:
    """A warning for each parameter that the model has in years or the like, and that gets a plain number."""
    if not any(value and not isinstance(value, str) for value in values):
        return []
    if not any(each.was_converted for each in model.parameters.values()):
        return []
    return [
        f"a plain number for '{name}' is {_PLAIN_UNITS[found.unit]}, though the model gives it in another"
        " unit; add the unit that you mean"
        for name, _ in places_of(model, [typed])[typed]
        if (found := model.parameters.get(name)) and found.was_converted and found.unit in _PLAIN_UNITS
    ]


def _has_units(syntax: Syntax) -> bool:
    return any(token.type == "FIGURE" and units.split(token)[1] for token in leaves(syntax))


class _ModelUnits:
    """The unit of a parameter is the declared one, or else the one in which the failure laws take it."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def value_at(self, name: str, attribute: str, value: float | str) -> Value:
        """A value for a definition, or in hours for an attribute. Raises ValueError for the user."""
        if not isinstance(value, str):
            return float(value)
        if attribute not in ("", "frequency"):
            given = as_value(stated_value(attribute, value, self._model.parameters))
        elif is_expression(value) or units.is_per_demand(own_unit(value)):
            given = self._expression(name, value)
        else:
            given = self._number(name, value)
        constant = constant_of(given)
        return given if constant is None else constant

    def _number(self, name: str, typed: str) -> float:
        """A figure with a unit, in the unit of `name`."""
        digits, unit_text = units.split(typed)
        number, given = text.decimal(digits), units.unit_named(units.without_counted_words(unit_text))
        wanted = self._unit_of(name)
        if not wanted or not given:
            return float(number)  # the unknown name is refused when it is set
        if given.dimension is not wanted.dimension:
            raise ValueError(f"it is a {wanted.dimension.value}, and that is a {given.dimension.value}")
        ratio = Unit(given.dimension, given.factor / wanted.factor)
        return float(text.within_floats(ratio.convert(number), typed))

    def _expression(self, name: str, typed: str) -> Value:
        """It is in hours, and is not converted. Without units it suits what has none, as a number does."""
        found = quantity_in(typed, self._model.parameters)
        has_units = found.is_converted or _has_units(parsed(typed, self._model.parameters))
        if self._model.frequency_unit and found.power is None and not has_units:
            without_unit = replace(self._model, frequency_unit="")  # it is in that unit, as a plain number is
            return _ModelUnits(without_unit)._expression(name, typed)
        try:
            wanted = self._unit_of(name)
        except ValueError:
            is_probability = name in self._model.basic_events and not self._model.basic_events[name].initiator
            is_plain = found.power == 0 or not has_units
            if not (is_probability or is_plain):
                raise
            return required(found, None, "it") if is_probability else found.value
        if wanted and wanted.factor != 1:
            raise ValueError(
                "an expression is in hours, but the model has another unit for this; give a number"
            )
        return required(found, wanted.dimension, "it") if wanted else found.value

    def _unit_of(self, name: str) -> Unit | None:
        """None for an unknown name. Raises ValueError for one that takes no unit."""
        if name in self._model.house_events:
            raise ValueError("a house event is true or false")
        if name in self._model.gates and name not in self._model.parameters:
            raise ValueError("a gate is set to true or false")
        if event := self._model.basic_events.get(name):
            if not event.initiator:
                raise ValueError(
                    "an event takes a probability, which has no unit; for a rate or a time, set a parameter"
                    f" of its law, or an attribute such as {name}.rate"
                )
            return self._unit_of_frequency(event.value)
        if name in self._model.parameters:
            return self._unit_of_parameter(name)
        if block_settings(self._model, [name]):
            raise ValueError("it is a plain number from 0 to 1, which has no unit")
        if name in copies_in(self._model):
            raise ValueError("one copy takes a plain number, or true or false")
        return None

    def _unit_of_frequency(self, value: Value | None) -> Unit:
        unit = self._declared_along(value) or units.unit_named(self._model.frequency_unit)
        if unit is None or unit.dimension is not Dimension.RATE:
            raise ValueError(
                "a frequency keeps the model's unit, which the model does not declare; give a plain number"
                " in that unit"
            )
        return unit

    def _unit_of_parameter(self, name: str) -> Unit:
        if unit := self._declared_along(expression.parameter(name)):
            return unit
        found = self._units_by_use[name]
        if None in found or self._model.parameters[name].unit in ("bool", "demands"):
            raise ValueError("it is a probability or another plain number, which has no unit")
        if len(found) != 1:
            raise ValueError(
                "the model declares no unit for it, and none follows from how it is used; give a plain"
                " number, or declare the parameter's unit"
            )
        [unit] = filter(None, found)
        return unit

    @cached_property
    def _units_by_use(self) -> dict[str, set[Unit | None]]:
        found = defaultdict[str, set[Unit | None]](set)
        for value, unit in self._uses():
            declared = self._declared_along(value)
            for alias in self._aliases(value):
                found[alias.name].add(declared or unit)
        return found

    def _uses(self) -> Iterator[tuple[Value | None, Unit | None]]:
        """The values whose unit is known from where they stand. A plain number has None."""
        for event in self._model.basic_events.values():
            if not event.initiator:
                yield event.value, None
        if unit := units.unit_named(self._model.frequency_unit):
            for source in frequency_sources(self._model):
                if isinstance(source, Parameter):
                    yield expression.parameter(source.name), unit
                elif isinstance(source, BasicEvent):
                    yield source.value, unit
        for name in self._model.parameters:
            if unit := self._declared_along(expression.parameter(name)):
                yield expression.parameter(name), unit
        for value in self._model.values():
            for part in expression.subexpressions(value):
                if part.operation in LAWS:
                    yield from self._uses_in_law(part)
                elif unit := self._declared_along(part):
                    yield part, unit

    def _uses_in_law(self, law: Expression) -> Iterator[tuple[Value, Unit | None]]:
        time_unit = self._unit_of_time(law.arguments[-1])
        signature = SIGNATURES[law.operation, len(law.arguments)]
        for argument, wanted in zip(law.arguments, signature, strict=True):
            if wanted.dimension is None:
                yield argument, None
            elif time_unit:
                unit = time_unit if wanted.dimension is Dimension.TIME else time_unit.inverse()
                yield argument, unit
                match self._model.resolved(argument):
                    case Expression("div", (1.0, divisor)):  # such as 1 / MTTF
                        yield divisor, (self._declared_along(argument) or unit).inverse()

    def _unit_of_time(self, time: Value) -> Unit | None:
        resolved = self._model.resolved(time)
        if resolved == MISSION_TIME:
            return units.HOURS
        if resolved == _MISSION_YEARS:
            return units.YEARS
        unit = self._declared_along(time)
        return unit if unit and unit.dimension is Dimension.TIME else None

    def _declared_along(self, value: Value | None) -> Unit | None:
        """The first unit of a time or a rate that is declared on the way from a reference to its value."""
        for alias in self._aliases(value):
            if unit := units.unit_named(alias.unit or self._model.parameters[alias.name].unit):
                return unit
        return None

    def _aliases(self, value: Value | None) -> Iterator[Expression]:
        while isinstance(value, Expression) and value.operation == "parameter":
            yield value
            value = self._model.parameters[value.name].value
