"""Intervals that hold a probability."""

from typing import NamedTuple

from ftconv._errors import InternalError

SMALLEST = 1e-300
"""Below this, floating-point numbers lose their digits and then turn into 0."""

_ROUNDING = 1e-9  # of a bound: far above what long sums and the 12 digits of a raced top can lose


class Bounds(NamedTuple):
    """An interval that holds a probability."""

    lower: float = 0.0
    upper: float = 1.0

    @staticmethod
    def between(lower: float, upper: float) -> "Bounds":
        """The interval from two bounds that were proved apart. Ends that cross by rounding meet at the upper.

        Both hold the same figure, so a wider crossing means that one is wrong: that raises InternalError.
        """
        if not lower <= upper * (1 + _ROUNDING) + SMALLEST:
            raise InternalError(f"the lower bound {lower!r} lies above the upper bound {upper!r}")
        return Bounds(min(lower, upper), upper)

    def meet(self, other: "Bounds") -> "Bounds":
        """What both intervals tell together. Raises InternalError if they have nothing in common."""
        return Bounds.between(max(self.lower, other.lower), min(self.upper, other.upper))
