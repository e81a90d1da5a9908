"""The keywords of an `Event`: from what a program gives to a definition, and back."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import NamedTuple, SupportsFloat, TypeAlias

from ftconv._errors import suggestion
from ftconv._formats.component_data import (
    LAW_KEYS,
    RATES,
    doubt_about,
    event_fields,
    field_value,
    law_from,
)
from ftconv._input import text, units
from ftconv._input.quantities import ERROR_FACTOR_LEVEL
from ftconv._model.definition import with_source
from ftconv._model.expressions.expression import Expression, Value, apply, rewrite
from ftconv._model.model import BasicEvent, CcfGroup, HouseEvent, Model
from ftconv._numbers import plain

Figure: TypeAlias = SupportsFloat | str
"""A number of Python or NumPy, or a text with a unit."""

_KEYS = (*LAW_KEYS, "ef", "dorm", "house", "ccf", "beta", "source")
_UNCERTAIN = ("q", "frequency", *RATES)


class Membership(NamedTuple):
    """What one member says of its beta-factor group."""

    group: str
    law: Value
    beta: float


class Meaning(NamedTuple):
    """All that an event's keywords say."""

    definition: BasicEvent | HouseEvent
    membership: Membership | None = None
    frequency_unit: units.Unit | None = None
    doubts: tuple[str, ...] = ()


def meaning_of(name: str, label: str, data: Mapping[str, object]) -> Meaning:
    """Read an event's keywords. Raises ValueError with a message for the user."""
    given = {"lambda" if key == "lambda_" else key: plain(value) for key, value in data.items()}
    if len(given) < len(data):
        raise ValueError("lambda and lambda_ give two different failure laws; keep one")
    for key in given:
        if key not in _KEYS:
            advice = suggestion(key, _KEYS) or f"; use {', '.join(_KEYS)}"
            raise ValueError(f"the keyword '{key}' is unknown{advice}")
    if "house" in given:
        return Meaning(HouseEvent(name, _state(given), label=label))
    typed = {key: _as_typed(key, value) for key, value in given.items() if key in LAW_KEYS}
    fields = {key: field_value(key, value) for key, value in typed.items()}
    law = law_from(fields) if fields else None
    if "ef" in given:
        law = _uncertain_law(fields, text.number(_as_typed("ef", given["ef"])))
    texts = {key: value for key, value in typed.items() if isinstance(given[key], str)}
    doubts = tuple(filter(None, (doubt_about(key, value) for key, value in texts.items())))
    dormancy = text.number(_as_typed("dorm", given["dorm"])) if "dorm" in given else None
    event = BasicEvent(name, label=label, dormancy=dormancy, attributes=with_source((), _source(given)))
    if "ccf" in given or "beta" in given:
        return Meaning(event, _membership(given, law), doubts=doubts)
    unit = units.frequency_unit(units.split(typed["frequency"])[1]) if "frequency" in typed else None
    return Meaning(replace(event, value=law, initiator="frequency" in typed), None, unit, doubts)


def _source(given: Mapping[str, object]) -> str:
    source = given.get("source", "")
    if not isinstance(source, str):
        raise ValueError(f"source is {source!r}; give a text that says where the data come from")
    return text.tidy(source)


def _as_typed(key: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise ValueError(f"{key} is {value!r}; give a number, or a text such as '100 FIT'")
    return f"{Decimal(repr(float(value))):e}"  # with an exponent, 1.234 cannot be taken for 1,234


def _uncertain_law(fields: Mapping[str, Decimal], error_factor: float) -> Value:
    """The law with a lognormal distribution, of that mean, for its main figure."""
    from ftconv._formats.equations import laws

    key = next((key for key in _UNCERTAIN if key in fields), None)
    if key is None:
        raise ValueError(f"an error factor needs one of {', '.join(_UNCERTAIN)} beside it")
    deviate = apply("lognormal-deviate", float(fields[key]), error_factor, ERROR_FACTOR_LEVEL)
    return laws.law_from({**fields, key: deviate})


def _state(given: Mapping[str, object]) -> bool:
    if len(given) > 1:
        raise ValueError("a house event is True or False, and has no other data")
    if given["house"] not in (True, False):
        raise ValueError(f"house is {given['house']!r}; give True or False")
    return bool(given["house"])


def _membership(given: Mapping[str, object], law: Value | None) -> Membership:
    group = given.get("ccf")
    if not (isinstance(group, str) and group.strip() and "beta" in given and law is not None):
        raise ValueError("a member of a common-cause group needs ccf='NAME', beta and failure data")
    if "frequency" in given:
        raise ValueError("an initiator cannot be in a common-cause group")
    beta = text.number(_as_typed("beta", given["beta"]))
    if not 0 <= beta <= 1:
        raise ValueError(f"beta={beta:g} is not a fraction; give a value from 0 to 1")
    return Membership(group, law, beta)


def keywords_of(model: Model, name: str, group: CcfGroup | None) -> dict[str, Figure] | None:
    """The keywords that give a model's event its data, with parameters at their values; None if none do."""
    if name in model.house_events:
        return {"house": model.house_events[name].state}
    event = model.basic_events[name]
    keywords = _keywords_of_law(model, event, group)
    if keywords is not None and event.data_source:
        keywords["source"] = event.data_source
    if keywords is None or event.dormancy is None:
        return keywords
    dormancy = _without_parameters(event.dormancy, model)
    return None if isinstance(dormancy, Expression) else {**keywords, "dorm": dormancy}


def _keywords_of_law(model: Model, event: BasicEvent, group: CcfGroup | None) -> dict[str, Figure] | None:
    law = group.distribution if group else event.value
    if law is None:
        return {}
    fields = event_fields(replace(event, value=_without_parameters(law, model)))
    if not fields:
        return None
    if not group:
        return {**fields}
    beta = _without_parameters(group.factors[0][1], model)
    if group.model != "beta-factor" or isinstance(beta, Expression):
        return None
    return {**fields, "ccf": group.name, "beta": beta}


def _without_parameters(value: Value, model: Model) -> Value:
    """The value, with each parameter replaced by its own expression. Parameters inside that one stay."""

    def resolved(part: Value) -> Value:
        while isinstance(part, Expression) and part.operation == "parameter":
            part = model.parameters[part.name].value
        return part

    return rewrite(resolved(value), resolved)
