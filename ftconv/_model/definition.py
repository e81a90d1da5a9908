"""What everything with a name in a model shares."""

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from ftconv._errors import NOWHERE, Location

Scope = tuple[str, ...]
"""The fault tree and the components that a definition stands in, outermost first."""


class Attribute(NamedTuple):
    """A note on a definition, which the analysis does not read."""

    name: str
    value: str
    type: str = ""


UNDEVELOPED = Attribute("flavor", "undeveloped")
"""The mark of a basic event whose causes were not followed up, as Open-PSA models have it."""

AVAILABILITY = Attribute("given-as", "availability")
"""The mark of a basic event whose fixed probability is the share of the time that it is down.

That of a common-cause group's members stands on the group, and on each cause once that is expanded.
"""

SOURCE = "source"
"""The attribute that says where an event's data come from."""
SOURCE_NAMES = (SOURCE, "reference")


def is_source(attribute: Attribute) -> bool:
    return attribute.name.lower() in SOURCE_NAMES


def with_source(attributes: tuple[Attribute, ...], source: str) -> tuple[Attribute, ...]:
    """The attributes with this source in the place of any other. An empty one leaves none."""
    others = tuple(attribute for attribute in attributes if not is_source(attribute))
    return (*others, Attribute(SOURCE, source)) if source else others


def with_availability(attributes: tuple[Attribute, ...], is_availability: bool) -> tuple[Attribute, ...]:
    """The attributes with the mark `AVAILABILITY`, or without it."""
    others = tuple(attribute for attribute in attributes if attribute != AVAILABILITY)
    return (AVAILABILITY, *others) if is_availability else others


@dataclass(slots=True)
class Definition:
    """Anything with a name. A private one is named with its scope: `Tree.Gate`."""

    NOUN: ClassVar[str] = "event"

    name: str
    label: str = field(default="", kw_only=True)
    attributes: tuple[Attribute, ...] = field(default=(), kw_only=True)
    scope: Scope = field(default=(), kw_only=True)
    private: bool = field(default=False, kw_only=True)
    where: Location = field(default=NOWHERE, kw_only=True, compare=False)
    frequency_unit: str = field(default="", kw_only=True, compare=False)
    """If it gives a frequency: the unit that the files have for it. `Model.frequency_unit` is that of all."""

    @property
    def title(self) -> str:
        """What a message about its expression calls it."""
        return f"{self.NOUN} '{self.name}'"

    @property
    def data_source(self) -> str:
        """Where its data come from, in the user's words."""
        return "; ".join(attribute.value for attribute in self.attributes if is_source(attribute))

    @property
    def local_name(self) -> str:
        """The name without the scope."""
        if not self.private:
            return self.name
        path = ".".join([*self.scope, ""])
        return self.name.removeprefix(path)
