"""Changing one attribute of a failure law, such as its `mttf`, and keeping the others."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from ftconv._formats.component_data import LAW_KEYS, fields_of, is_whole, law_from
from ftconv._model.expressions.expression import MISSION_TIME, Expression, Value, apply
from ftconv._model.model import BasicEvent, CcfGroup, Model
from ftconv._model.trees.dynamic_parts import waiting_events

ATTRIBUTES = (*LAW_KEYS, "beta", "dorm")

_SAME_AS = {"r": "q", "lambda": "rate", "mttf": "rate", "mtbf": "rate", "mttr": "repair_rate"}
_INVERSES = ("mttf", "mtbf", "mttr")
# For a law and the number of its arguments: the place of each attribute among them.
_PLACES: Mapping[tuple[str, int], Mapping[str, int]] = {
    ("exponential", 2): {"rate": 0},
    ("GLM", 4): {"rate": 1, "repair_rate": 2},
    ("Weibull", 4): {"weibull_scale": 0, "weibull_shape": 1},
    ("periodic-test", 4): {"rate": 0, "test_interval": 1},
    ("periodic-test", 5): {"rate": 0, "repair_rate": 1, "test_interval": 2},
    ("periodic-test", 11): {"rate": 0, "repair_rate": 2, "test_interval": 3},
}

Owner = BasicEvent | CcfGroup


def figure_named(key: str) -> str:
    """The one name for attributes that say the same, as `mttf` and `rate` do."""
    return _SAME_AS.get(key, key)


def has_attribute(model: Model, owner: Owner, key: str) -> bool:
    """Whether a law has this attribute already, by any of its names."""
    if key == "beta":
        return isinstance(owner, CcfGroup) and owner.model == "beta-factor"
    if key == "dorm":
        return isinstance(owner, BasicEvent) and owner.dormancy is not None
    if isinstance(owner, BasicEvent) and owner.initiator:
        return key == "frequency"
    law = _law_of(model, owner)
    if law is None:
        return False
    figures = map(figure_named, fields_of(law) or _places_in(model, law))
    return figure_named(key) in figures


def argument_for(model: Model, owner: Owner, key: str) -> Value | None:
    """The argument of a law that an attribute sets: for a mean time, the rate. None if it has none."""
    law = _law_of(model, owner)
    place = None if law is None else _places_in(model, law).get(figure_named(key))
    return law.arguments[place] if isinstance(law, Expression) and place is not None else None


def with_attribute(model: Model, owner: Owner, key: str, number: Decimal) -> Owner:
    """An event or a group with one attribute changed, in hours. Raises ValueError for the user."""
    if key == "beta":
        if not isinstance(owner, CcfGroup) or owner.model != "beta-factor":
            raise ValueError("only a common-cause group of the beta-factor model has a beta")
        return replace(owner, factors=((len(owner.members), float(number)),))
    if key == "dorm":
        return _with_dormancy(model, owner, float(number))
    is_initiator = isinstance(owner, BasicEvent) and owner.initiator
    if is_initiator != (key == "frequency"):
        raise ValueError("an initiator has a frequency" if is_initiator else "it is not an initiator")
    law = _changed(model, _law_of(model, owner), key, number)
    return replace(owner, value=law) if isinstance(owner, BasicEvent) else replace(owner, distribution=law)


def _with_dormancy(model: Model, owner: Owner, share: float) -> BasicEvent:
    if isinstance(owner, CcfGroup) or owner.name not in waiting_events(model, with_primaries=True):
        raise ValueError("it is in no spare gate and no wake rule, so dorm has no effect")
    if not 0 <= share <= 1:
        raise ValueError(
            "dorm is the fraction of its failure rate at which a spare fails while it waits, from 0 to 1"
        )
    return replace(owner, dormancy=share)


def _changed(model: Model, law: Value | None, key: str, number: Decimal) -> Value:
    figure = figure_named(key)
    if law is None or figure in ("q", "frequency"):
        return law_from({key: number})
    fields = fields_of(law)
    if fields is None:
        return _with_argument(model, law, key, number)
    kept = {other: Decimal(repr(value)) for other, value in fields.items() if figure_named(other) != figure}
    is_new = len(kept) == len(fields)
    if is_new and ("q" in fields or is_whole({key: number})):
        raise ValueError(f"its law has no {key}, only {' and '.join(fields)}; use --data for another law")
    return law_from({**kept, key: number})


def _with_argument(model: Model, law: Value, key: str, number: Decimal) -> Value:
    """For a law with parameters or deviates, which its other arguments keep."""
    places = _places_in(model, law)
    if not isinstance(law, Expression) or figure_named(key) not in places:
        raise ValueError(f"its expression has no {key} in hours that can be set; set a parameter of it")
    if key in _INVERSES and number <= 0:
        raise ValueError(f"{key}={float(number):.15g} must be above 0")
    arguments = list(law.arguments)
    place = places[figure_named(key)]
    argument = apply("div", 1.0, float(number)) if key in _INVERSES else float(number)
    if key == "test_interval" and arguments[place + 1] == arguments[place]:
        arguments[place + 1] = argument  # the first test stays one interval from the start
    arguments[place] = _with_error_factor(arguments[place], number, key in _INVERSES) or argument
    return law._replace(arguments=tuple(arguments))


def _with_error_factor(old: Value, number: Decimal, is_inverse: bool) -> Value | None:
    """A figure that has an error factor, with another mean. None for any other figure, and for 0."""
    if number <= 0:
        return None
    match old:
        case Expression("lognormal-deviate", (_, factor, level)):
            return apply("lognormal-deviate", float(1 / number if is_inverse else number), factor, level)
        case Expression("div", (1.0, mean_time)):
            uncertain = _with_error_factor(mean_time, number, not is_inverse)
            return None if uncertain is None else apply("div", 1.0, uncertain)
    return None


def _places_in(model: Model, law: Value) -> Mapping[str, int]:
    """Only a law of the mission time is sure to be in hours."""
    if not isinstance(law, Expression) or not law.arguments:
        return {}
    in_hours = _resolved(model, law.arguments[-1]) == MISSION_TIME
    return _PLACES.get((law.operation, len(law.arguments)), {}) if in_hours else {}


def _law_of(model: Model, owner: Owner) -> Value | None:
    value = owner.value if isinstance(owner, BasicEvent) else owner.distribution
    return None if value is None else _resolved(model, value)


def _resolved(model: Model, value: Value) -> Value:
    while isinstance(value, Expression) and value.operation == "parameter":
        value = model.parameters[value.name].value
    return value
