"""All that may be said of an event by words, in a line of `.ft` or to Python's `Event`; and its group."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from ftconv._errors import NOWHERE, Location, suggestion
from ftconv._input.keywords import KEYWORDS, SYNONYMS, Stated, as_value, law_from
from ftconv._model.definition import UNDEVELOPED, Attribute, with_availability, with_source
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.model import BasicEvent, CcfGroup, HouseEvent
from ftconv._model.trees.common_cause import first_level

CCF_MODELS = {"beta": "beta-factor", "mgl": "MGL", "alpha": "alpha-factor", "phi": "phi-factor"}
"""Each model by the word for its factors."""
_TEXTS = {"label": 'label="Pump A fails"', "source": 'source="Plant records, 2024"', "ccf": "ccf=Pumps"}
"""With an example of each."""
_FLAGS = ("undeveloped", "initiator")
KEYS = (*KEYWORDS, "ef", "dorm", "house", *_TEXTS, *CCF_MODELS, *_FLAGS)
GROUP_KEYS = {*KEYWORDS, "ef", "label", "source", *CCF_MODELS} - {"frequency"}


class KeywordError(ValueError):
    """Words do not go together. `key` is the one to point at."""

    def __init__(self, message: str, key: str) -> None:
        super().__init__(message)
        self.key = key


class GivenValue(Protocol):
    """What stands after a word, read as the word needs it. Each method raises ValueError for the user."""

    def figure(self, key: str) -> Stated: ...
    def figures(self, key: str) -> list[Stated]: ...
    def text(self, key: str, example: str) -> str: ...
    def truth(self) -> bool: ...
    def flag(self, key: str) -> bool: ...


class CcfFactors(NamedTuple):
    """A common-cause model, such as "beta-factor", with its factors."""

    model: str
    values: tuple[Value, ...]


class Membership(NamedTuple):
    """What one member says of its group."""

    group: str
    law: Value | None
    factors: CcfFactors | None


def key_for(word: str) -> str:
    """The keyword that a word spells. Raises ValueError with a message for the user."""
    key = SYNONYMS.get(word.lower(), word.lower())
    if key not in KEYS:
        hint = suggestion(key, KEYS) or f"; use one of {', '.join(KEYS)}"
        raise ValueError(f"'{word}' is not a known keyword{hint}")
    return key


def factors_of(key: str, stated: list[Stated]) -> CcfFactors:
    """Those that a word such as `beta` gives. Raises ValueError with a message for the user."""
    values = tuple(map(as_value, stated))
    for value in values:
        if not isinstance(value, Expression) and not 0 <= value <= 1:
            raise ValueError(f"{key}={value:g} is not a fraction from 0 to 1; write one like 0.1 or 10%")
    return CcfFactors(CCF_MODELS[key], values)


class EventWords:
    """The words of one event or group, added one by one. Each method raises ValueError for the user."""

    def __init__(self) -> None:
        self.keys: list[str] = []
        self.texts = dict.fromkeys(_TEXTS, "")
        self.factors: CcfFactors | None = None
        self._figures: dict[str, Stated] = {}
        self._dormancy: Value | None = None
        self._state = False

    def add(self, key: str, given: GivenValue) -> None:
        """Take one of `KEYS`."""
        if key in self.keys:
            raise ValueError(f"{key} is given twice; keep one")
        if key in _FLAGS and not given.flag(key):
            return
        self.keys.append(key)
        if key in KEYWORDS or key == "ef":
            self._figures[key] = given.figure(key)
        elif key in _TEXTS:
            self.texts[key] = given.text(key, _TEXTS[key])
        elif key == "dorm":
            self._dormancy = as_value(given.figure(key))
        elif key == "house":
            self._state = given.truth()
        elif key in CCF_MODELS:
            if self.factors:
                raise ValueError(f"a group has one of {', '.join(CCF_MODELS)}; keep one")
            self.factors = factors_of(key, [given.figure(key)] if key == "beta" else given.figures(key))

    def law(self) -> Value | None:
        """The law, if the words give any figure."""
        try:
            return law_from(self._figures) if self._figures else None
        except ValueError as error:
            raise KeywordError(str(error), next(iter(self._figures))) from None

    def allow_only(self, allowed: Collection[str], owner: str, advice: str = "remove one of them") -> None:
        """Refuse any other word."""
        for key in self.keys:
            if key not in allowed:
                raise KeywordError(f"{owner} takes no {key}; {advice}", key)

    def event(self) -> tuple[BasicEvent | HouseEvent, Membership | None]:
        """The event, as yet without a name. The law of a member goes to its group."""
        law, group = self.law(), self.texts["ccf"]
        if "house" in self.keys:
            self.allow_only(("house", "label"), "a house event", "it has a state, and no other data")
            return HouseEvent("", self._state), None
        if "initiator" in self.keys and self._figures and "frequency" not in self.keys:
            raise KeywordError("an initiator has a frequency; write frequency=0.1/yr", "initiator")
        marks: tuple[Attribute, ...] = (UNDEVELOPED,) if "undeveloped" in self.keys else ()
        marks = with_availability(marks, "availability" in self.keys)
        event = BasicEvent("", dormancy=self._dormancy, attributes=with_source(marks, self.texts["source"]))
        if group:
            self.allow_only({*GROUP_KEYS, "ccf", "dorm", "undeveloped"}, "a member of a common-cause group")
            return event, Membership(group, law, self.factors)
        if key := next((key for key in self.keys if key in CCF_MODELS), None):
            raise KeywordError(f"{key} is for a common-cause group, and needs ccf=NAME beside it", key)
        return replace(event, value=law, initiator="frequency" in self.keys or "initiator" in self.keys), None


@dataclass
class GroupDraft:
    """A common-cause group while it is read. Any member may give the law and the factors."""

    name: str
    members: list[str] = field(default_factory=list)
    law: Value | None = None
    factors: CcfFactors | None = None
    label: str = ""
    source: str = ""
    is_availability: bool = False

    def add(self, law: Value | None, factors: CcfFactors | None) -> None:
        """Take what one member says. Raises ValueError if an earlier one said otherwise."""
        if None not in (law, self.law) and law != self.law:
            raise ValueError(
                f"the members of the group '{self.name}' must all have the same failure data; give it once,"
                " or the same each time"
            )
        if factors and self.factors and factors != self.factors:
            raise ValueError(
                f"the members of the group '{self.name}' need the same beta, or the same other factors;"
                " keep one beta, or one list of factors"
            )
        self.law = law if self.law is None else self.law
        self.factors = self.factors or factors

    def definition(self, where: Location = NOWHERE) -> CcfGroup:
        """Raises ValueError if no member gave the law or the factors."""
        if self.law is None:
            raise ValueError(f"the group '{self.name}' has no failure data; add one such as q=0.01")
        if self.factors is None:
            raise ValueError(
                f"the group '{self.name}' has no factors; give it one beta, such as 0.1, or the factors of"
                " another model"
            )
        group = CcfGroup(
            self.name, self.factors.model, tuple(self.members), self.law, label=self.label, where=where
        )
        group.attributes = with_availability(with_source((), self.source), self.is_availability)
        group.factors = tuple(enumerate(self.factors.values, start=first_level(group)))
        return group
