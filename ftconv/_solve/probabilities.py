"""The numbers that all quantifiers take, and what they raise for a figure that does not exist."""

from typing import NamedTuple

from ftconv._kernel.protocols import Weights

Pair = tuple[float, float]
"""The probabilities that something is true and that it is false; for a link, the weights of either."""


class Probabilities(NamedTuple):
    """For each event's node, the probability that it is true and that it is false."""

    true: Weights
    false: Weights

    def swapped(self) -> "Probabilities":
        """The probabilities of the events' complements, in which path sets are reckoned."""
        return Probabilities(self.false, self.true)


class Undefined(Exception):
    """A figure does not exist for this model. The message says why, for the user."""


class MayNeverFail(Undefined):
    """There is no mean time to failure, as the reliability does not fall to 0."""

    def __init__(self) -> None:
        super().__init__("the system may never fail")
