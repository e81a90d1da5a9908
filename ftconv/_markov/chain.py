"""The states of a dynamic module, and the ways from one to the next."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

FAILED = 0
"""The state in which the top has failed."""
SAFE = 1
"""The state in which the top can fail no more."""
UNEXPLORED = 2
"""It stands for all states that the limits left unvisited: failed in an upper bound, safe in a lower."""


class StepKind(IntEnum):
    """How a state is left. All transitions from one state are of one kind."""

    DELAY = 0
    """After a time, at the rate `count` times the figure."""
    HEADS = 1
    """At once, with the figure as its probability."""
    TAILS = 2
    """At once, with the figure's complement. It pairs with HEADS, and counts as the same kind."""
    CHOICE = 3
    """At once, by an order of dependents that the model leaves open."""


class Chain(NamedTuple):
    """Transitions as parallel arrays, sorted by source.

    Nothing is repaired, so there is no cycle: each transition leads to a state of a lower number.
    """

    size: int
    start: int
    sources: Sequence[int]
    targets: Sequence[int]
    steps: Sequence[int]
    figures: Sequence[int]
    """Positions in the module's vector of figures; 0 for a choice."""
    counts: Sequence[int]
    """How many like events may take the transition."""

    @property
    def is_whole(self) -> bool:
        """Whether all states were explored."""
        return self.start != UNEXPLORED and UNEXPLORED not in self.targets

    @property
    def has_choices(self) -> bool:
        """Whether the order of dependents may matter."""
        return StepKind.CHOICE.value in self.steps
