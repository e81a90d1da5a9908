"""The arithmetic that expressions are evaluated in: on floats here, on arrays in a subclass."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from ftconv._model.expressions import incomplete_gamma

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Number: TypeAlias = "float | NDArray[np.inexact]"
"""A float, or an array with an element for each time or sample. Only slopes make it complex."""
Condition: TypeAlias = "bool | NDArray[np.bool_]"
"""The outcome of comparing numbers."""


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
    "lower_gamma": incomplete_gamma.lower,
    "upper_gamma": incomplete_gamma.upper,
}


class Arithmetic:
    """Operations on floats. Code written against this class also runs on arrays."""

    def call(self, function: str, *arguments: Number) -> Number:
        """A function of the `math` module, or abs, min, max, lower_gamma or upper_gamma."""
        implementation = _FUNCTIONS.get(function) or getattr(math, function)
        return implementation(*arguments)

    def choose(
        self, condition: Condition, then: Callable[[], Number], otherwise: Callable[[], Number]
    ) -> Number:
        """The value of one of two branches."""
        return then() if condition else otherwise()

    def anywhere(self, condition: Condition) -> bool:
        """Whether a condition holds for any element."""
        return bool(condition)

    def require(self, condition: Condition, message: str) -> None:
        """Refuse an argument that is out of range."""
        if not condition:
            raise DomainError(message)


FLOATS = Arithmetic()
