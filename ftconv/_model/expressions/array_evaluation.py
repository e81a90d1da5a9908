"""Evaluating expressions at many times, or for many samples, at once."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ftconv._markov.lifetime import Lifetime
from ftconv._model.expressions.arithmetic import Arithmetic, Condition, DomainError, Number
from ftconv._model.expressions.evaluation import BaseEvaluator
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.laws.probability import LawState
from ftconv._model.model import Parameter

_NUMPY_NAMES = {
    "acos": "arccos",
    "asin": "arcsin",
    "atan": "arctan",
    "pow": "power",
    "min": "minimum",
    "max": "maximum",
}
_SCIPY_NAMES = {"erfc": "erfc", "lgamma": "gammaln", "lower_gamma": "gammainc", "upper_gamma": "gammaincc"}
_STEP = 2.0**-200  # small enough that its square vanishes beside any real part


class Arrays(Arithmetic):
    """Operations on NumPy arrays.

    Use it under `np.errstate(all="ignore")`: both branches of a choice are computed.
    """

    def __init__(self, violations: Counter[str] | None = None) -> None:
        """With `violations`, arguments that are out of range are counted there, and not refused."""
        self._violations = violations
        self._active: Condition = True

    def call(self, function: str, *arguments: Number) -> Number:
        if any(map(np.iscomplexobj, arguments)) and function in _KINKED:
            return _KINKED[function](*arguments)
        if function in _SCIPY_NAMES:
            from scipy import special

            ufunc = getattr(special, _SCIPY_NAMES[function])
        else:
            ufunc = getattr(np, _NUMPY_NAMES.get(function, function))
        values: Number = ufunc(*arguments)
        return values

    def choose(
        self, condition: Condition, then: Callable[[], Number], otherwise: Callable[[], Number]
    ) -> Number:
        if np.all(condition):
            return then()
        if not np.any(condition):
            return otherwise()
        outer = self._active
        try:
            self._active = outer & condition
            first = then()
            self._active = outer & np.logical_not(condition)
            return np.where(condition, first, otherwise())
        finally:
            self._active = outer

    def anywhere(self, condition: Condition) -> bool:
        return bool(np.any(condition))

    def require(self, condition: Condition, message: str) -> None:
        count = int(np.count_nonzero(self._active & np.logical_not(condition)))
        if not count:
            return
        if self._violations is None:
            raise DomainError(message)
        self._violations[message] += count


def _where(condition: Condition, then: Number, otherwise: Number) -> Number:
    return np.where(condition, then, otherwise)


# Functions with a kink, for complex arguments: the real part picks the branch, and the slope follows.
_KINKED: dict[str, Callable[..., Number]] = {
    "abs": lambda x: x * np.sign(x.real),
    "min": lambda x, y: _where(x.real <= y.real, x, y),
    "max": lambda x, y: _where(x.real >= y.real, x, y),
    "floor": lambda x: np.floor(x.real),
    "ceil": lambda x: np.ceil(x.real),
    "fmod": lambda x, y: x - y * np.trunc(x.real / y.real),
}


class ArrayEvaluator(BaseEvaluator):
    """The values of expressions, as arrays where they vary and as floats where they do not."""

    def __init__(
        self, parameters: Mapping[str, Parameter], times: Number, violations: Counter[str] | None = None
    ) -> None:
        """With `violations`, arguments that are out of range are counted there, and not refused."""
        super().__init__(parameters, times, Arrays(violations))

    def dynamic_module(self, lifetime: "Lifetime", figures: Sequence[Number], time: Number) -> LawState:
        """Draws that are out of range are clipped, as a probability that came of them would be."""
        if not all(np.all(np.isfinite(figure)) for figure in figures):
            raise DomainError("a rate or a probability in it is not finite")
        clipped = [
            np.clip(figure, 0, 1 if position in lifetime.throws else None)
            for position, figure in enumerate(figures)
        ]
        return LawState(*lifetime.curve(clipped, time, self.meter))


class Intensities(ArrayEvaluator):
    """How often an event occurs, an hour: the slope of its probability, were nothing repaired.

    Time gets a tiny imaginary part, which arithmetic carries along as an exact derivative. A failure
    law puts its intensity in the place of its slope.
    """

    def __init__(
        self, parameters: Mapping[str, Parameter], times: Number, violations: Counter[str] | None = None
    ) -> None:
        super().__init__(parameters, np.add(times, 1j * _STEP), violations)

    def intensity(self, value: Value) -> Number:
        """The expected number of occurrences an hour."""
        return self.value(value).imag / _STEP

    def law(self, law: Expression, arguments: Sequence[Number]) -> LawState:
        state = super().law(law, [argument.real for argument in arguments])
        *settings, time = arguments
        slope = state.intensity * time.imag
        if law.operation == "exponential":  # its rate may change with time too
            (rate,) = settings
            slope = slope + state.up * rate.imag * time.real
        elif any(np.any(setting.imag) for setting in settings):
            raise DomainError(f"an argument of {law.operation} changes with time")
        return state._replace(down=np.add(state.down, 1j * slope))

    def deviate(self, expression: Expression, arguments: Sequence[Number]) -> Number:
        if any(np.any(argument.imag) for argument in arguments):
            raise DomainError(f"an argument of {expression.operation} changes with time")
        return super().deviate(expression, [argument.real for argument in arguments])
