"""The keywords of an `Event`: from what a program gives to a definition, and back."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import NamedTuple, SupportsFloat, TypeAlias

from ftconv._input import text, units
from ftconv._input.bare_rates import is_bare_rate
from ftconv._input.event_words import EventWords, Membership, key_for
from ftconv._input.figures import doubt_about, own_unit, stated_value
from ftconv._input.keywords import Stated, as_value, written_figures
from ftconv._model.expressions.expression import Expression, Value, rewrite
from ftconv._model.model import BasicEvent, CcfGroup, HouseEvent, Model
from ftconv._numbers import plain

Figure: TypeAlias = SupportsFloat | str
"""A number of Python or NumPy, or a text with a unit."""


class ScriptedEvent(NamedTuple):
    """All that an event's keywords say."""

    definition: BasicEvent | HouseEvent
    membership: Membership | None
    frequency_unit: units.Unit | None
    doubts: tuple[str, ...]
    bare_rates: tuple[Value, ...]


def meaning_of(name: str, label: str, data: Mapping[str, object]) -> ScriptedEvent:
    """Read an event's keywords. Raises ValueError with a message for the user."""
    words = EventWords()
    for word, value in data.items():
        words.add(key_for(word), _GivenInPython(plain(value)))
    event, membership = words.event()
    texts = {key_for(word): value for word, value in data.items() if isinstance(value, str)}
    doubts = tuple(filter(None, (doubt_about(key, typed) for key, typed in texts.items())))
    unit = units.frequency_unit(own_unit(texts.get("frequency", "")))
    named = replace(
        event, name=name, label=label or words.texts["label"], frequency_unit=units.rate_unit_name(unit)
    )
    bare = [plain(value) for word, value in data.items() if is_bare_rate(key_for(word), str(plain(value)))]
    bare_rates = tuple(as_value(_GivenInPython(value).figure("rate")) for value in bare)
    return ScriptedEvent(named, membership, unit, doubts, bare_rates)


class _GivenInPython(NamedTuple):
    value: object

    def figure(self, key: str) -> Stated:
        if isinstance(self.value, str):
            return stated_value(key, self.value, {})
        if isinstance(self.value, bool) or not isinstance(self.value, Real | Decimal):
            raise ValueError(f"{key} is {self.value!r}; give a number, or a text such as '100 FIT'")
        return text.decimal(f"{Decimal(repr(float(self.value))):e}")  # with an exponent, 1.234 is not 1,234

    def figures(self, key: str) -> list[Stated]:
        values = self.value if isinstance(self.value, list | tuple) else [self.value]
        return [_GivenInPython(plain(value)).figure(key) for value in values]

    def text(self, key: str, example: str) -> str:
        if not isinstance(self.value, str) or (key == "ccf" and not self.value.strip()):
            raise ValueError(f"{key} is {self.value!r}; give a text")
        return self.value if key == "ccf" else text.tidy(self.value)

    def truth(self) -> bool:
        return self.flag("house")

    def flag(self, key: str) -> bool:
        if self.value not in (True, False):
            raise ValueError(f"{key} is {self.value!r}; give True or False")
        return bool(self.value)


def data_of(model: Model, name: str, group: CcfGroup | None) -> dict[str, Figure] | None:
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
    fields = written_figures(
        replace(event, value=_without_parameters(law, model), attributes=(group or event).attributes)
    )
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
    return rewrite(model.resolved(value), model.resolved)
