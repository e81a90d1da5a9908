"""The structure of one dynamic module, without names or figures. Equal modules are equal values.

Its *figures* are a vector that the tree refers to by position: rates, and probabilities of dependencies.
Events that refer to the same positions are alike, whatever the figures are.
"""

from enum import Enum, auto
from typing import NamedTuple


class DynamicEvent(NamedTuple):
    """A component that fails after `phases` steps, each at a constant rate. It is never repaired."""

    rate: int | None
    """The position of its rate while awake; None if it never fails by itself."""
    dormant_rate: int | None
    """The same while it waits."""
    phases: int = 1
    initial: int | None = None
    """The position of the probability that it has failed at time 0, if it may have."""


class GateKind(Enum):
    """`_model/trees/formula.py` says what the dynamic ones mean."""

    VOTE = auto()
    """At least `k` inputs have failed: 1 for an OR, all for an AND. It is true for 0."""
    PAND = auto()
    POR = auto()
    SPARE = auto()


class DynamicGate(NamedTuple):
    """A gate over elements that come before it."""

    kind: GateKind
    inputs: tuple[int, ...]
    k: int = 0


class RuleKind(Enum):
    """`_model/trees/dependency.py` says what they mean."""

    FUNCTIONAL = auto()
    STANDBY = auto()
    SEQUENCE = auto()
    EXCLUSION = auto()


class DynamicRule(NamedTuple):
    """A dependency among elements."""

    kind: RuleKind
    inputs: tuple[int, ...]
    probability: int | None = None
    """The position of the probability that a functional dependency takes effect; None if it always does."""


class DynamicTree(NamedTuple):
    """Elements are numbered from 0: first the events, then the gates."""

    events: tuple[DynamicEvent, ...]
    gates: tuple[DynamicGate, ...]
    rules: tuple[DynamicRule, ...]
    top: int
