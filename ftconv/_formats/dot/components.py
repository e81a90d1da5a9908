"""The components that the blocks and links of one file name."""

from typing import NamedTuple

from ftconv._errors import Location
from ftconv._formats.carried_comments import Notes
from ftconv._formats.dot.attributes import Attributes
from ftconv._formats.dot.composites import Composites
from ftconv._formats.dot.syntax import Setting
from ftconv._formats.noted_figures import ErrorFactors
from ftconv._formats.reading import Reading
from ftconv._input import text
from ftconv._input.keywords import KEYWORDS, Stated, law_from
from ftconv._model.definition import SOURCE, Attribute, with_availability
from ftconv._model.expressions.expression import UNREADABLE, Value
from ftconv._model.model import BasicEvent


class _BlockLaw(NamedTuple):
    value: Value
    initiator: bool
    is_availability: bool
    frequency_unit: str
    own: bool
    where: Location


class Components:
    """The components of a file, with the law and the label that their blocks give them."""

    def __init__(self, reading: Reading, notes: Notes) -> None:
        self.reading, self.notes = reading, notes
        self._error_factors = reading.gatherer(ErrorFactors)
        self.composites = reading.gatherer(Composites)
        self.events: dict[str, BasicEvent] = {}
        self.laws: dict[str, list[_BlockLaw]] = {}

    def name_in(self, attributes: Attributes) -> str:
        return self.notes.real_name(attributes.get("component")) or attributes.name

    def add(self, attributes: Attributes, fields: dict[str, Stated] | None, frequency_unit: str) -> str:
        name = self.name_in(attributes)
        event = self.events.setdefault(name, BasicEvent(name, where=attributes.item.where))
        event.label = event.label or attributes.label()
        self._add_sources(event, attributes.sources())
        if factor := attributes.setting("ef"):
            self._error_factors.note(name, factor.value, fields or {}, factor.where)
            self.composites.applied.add(factor)
        if fields != {}:
            where = attributes.where(*(fields or KEYWORDS))
            try:
                value = UNREADABLE if fields is None else law_from(fields)
            except ValueError as error:
                self.reading.error(f"block '{name}': {error}", where)
                value = UNREADABLE
            keys, is_own = fields or (), bool(attributes.own_law())
            law = _BlockLaw(value, "frequency" in keys, "availability" in keys, frequency_unit, is_own, where)
            self.laws.setdefault(name, []).append(law)
        self.composites.add_member(name, attributes)
        return name

    def _add_sources(self, event: BasicEvent, settings: list[Setting]) -> None:
        """The blocks of one component may each name a source, and all are kept."""
        self.composites.applied.update(settings)
        texts = (text.tidy(setting.value.replace("\\\\", "\\")) for setting in settings)
        sources = [Attribute(SOURCE, each) for each in texts if each]
        event.attributes = tuple(dict.fromkeys([*event.attributes, *sources]))

    def define(self) -> None:
        for name, event in self.events.items():
            if name not in self.laws:
                self.reading.blocks.append(event)
                continue
            first, *others = [law for law in self.laws[name] if law.own] or self.laws[name]
            for other in others:
                differs = other.value != first.value or other.initiator != first.initiator
                if differs and UNREADABLE not in (first.value, other.value):
                    message = (
                        f"the component '{name}' has two different failure laws,"
                        f" here and at line {first.where.line}; keep one"
                    )
                    self.reading.error(message, other.where)
            event.value = first.value
            event.initiator = first.initiator
            event.attributes = with_availability(event.attributes, first.is_availability)
            event.frequency_unit = first.frequency_unit
            event.where = first.where
            self.reading.define(event)
