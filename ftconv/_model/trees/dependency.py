"""What ties failures to each other without being a gate: it has no output."""

from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from ftconv._model.definition import Definition
from ftconv._model.expressions.expression import Value


class DependencyKind(StrEnum):
    """The values are the names in JSON models."""

    FUNCTIONAL = "fdep"
    """The other inputs fail just after the first, the trigger; all with one throw of `probability`."""
    STANDBY = "standby"
    """The other inputs wait, at their dormant rates, until the first has failed."""
    SEQUENCE = "seq"
    """The inputs can fail only from left to right."""
    EXCLUSION = "mutex"
    """At most one input can fail."""


@dataclass(slots=True)
class Dependency(Definition):
    """A rule on the gates and events that `inputs` names."""

    NOUN: ClassVar[str] = "dependency"

    kind: DependencyKind = DependencyKind.FUNCTIONAL
    inputs: tuple[str, ...] = ()
    probability: Value = 1.0
    """That a functional dependency takes effect."""

    @property
    def causes(self) -> tuple[str, ...]:
        """The input that acts on the others and is not acted on, if there is one."""
        return () if self.kind is DependencyKind.EXCLUSION else self.inputs[:1]
