"""The arithmetic that expressions are evaluated in: on floats here, on arrays in a subclass."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

Number: TypeAlias = Any
"""A float, or whatever another arithmetic uses in its place."""


class DomainError(ValueError):
    """An argument is outside the range that its operation allows."""


def _saturating(function: Callable[..., float]) -> Callable[..., float]:
    def saturated(*arguments: float) -> float:
        try:
            return function(*arguments)
        except OverflowError:
            return math.inf

    return saturated


_FUNCTIONS: dict[str, Callable[..., float]] = {
    "abs": abs,
    "min": min,
    "max": max,
    "exp": _saturating(math.exp),
    "pow": _saturating(math.pow),
}


class Arithmetic:
    """Operations on floats. Code written against this class also runs on arrays."""

    def call(self, function: str, *arguments: Number) -> Number:
        """A function of the `math` module, or abs, min or max."""
        return (_FUNCTIONS.get(function) or getattr(math, function))(*arguments)

    def choose(
        self, condition: Number, then: Callable[[], Number], otherwise: Callable[[], Number]
    ) -> Number:
        """The value of one of two branches."""
        return then() if condition else otherwise()

    def anywhere(self, condition: Number) -> bool:
        """Whether a condition holds for any element."""
        return bool(condition)

    def require(self, condition: Number, message: str) -> None:
        """Refuse an argument that is out of range."""
        if not condition:
            raise DomainError(message)


FLOATS = Arithmetic()
