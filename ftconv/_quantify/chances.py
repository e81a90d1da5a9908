"""The numbers that all quantifiers take and give."""

from typing import NamedTuple

from ftconv._dd.protocols import Weights


class Chances(NamedTuple):
    """For each event's node, the probability that it is true and that it is false."""

    true: Weights
    false: Weights

    def swapped(self) -> "Chances":
        """The chances of the events' complements, in which path sets are reckoned."""
        return Chances(self.false, self.true)


class Bounds(NamedTuple):
    """An interval that holds a probability."""

    lower: float = 0.0
    upper: float = 1.0

    def meet(self, other: "Bounds") -> "Bounds":
        """What both intervals tell together. Ends that cross by rounding are put in order."""
        return Bounds(*sorted((max(self.lower, other.lower), min(self.upper, other.upper))))


class Undefined(Exception):
    """A figure does not exist for this model. The message says why, for the user."""
