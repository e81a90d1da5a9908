"""The B10 life: the time by which a tenth of the systems have failed."""

import math
from collections.abc import Callable, Iterable, Sequence

from ftconv._solve.probabilities import Undefined

_SHARE = 0.1
_ALL_TIME = [1e-320, 1e308]  # hours
_PRECISION = 1e-10  # of the logarithm of the time, and so relative


def b10_life(
    probabilities_at: Callable[[list[float]], Sequence[float]],
    at_once: int,
    survey: Iterable[tuple[float, float]] = (),
) -> float:
    """Where a probability that only rises reaches a tenth. Each round asks for `at_once` times.

    A `survey` has times from the earliest to the latest, with their probabilities.
    """
    known = list(survey) or list(zip(_ALL_TIME, probabilities_at(_ALL_TIME), strict=True))
    before = [hours for hours, probability in known if probability < _SHARE]
    after = [hours for hours, probability in known if probability >= _SHARE]
    if not before:
        raise Undefined("the probability of failure is 10% or more from the start")
    if not after:
        raise Undefined("the probability of failure never reaches 10%")
    low, high = math.log(before[-1]), math.log(after[0])
    while high - low > _PRECISION:
        step = (high - low) / (at_once + 1)
        logarithms = [low + step * place for place in range(1, at_once + 1)]
        probabilities = probabilities_at([math.exp(logarithm) for logarithm in logarithms])
        for logarithm, probability in zip(logarithms, probabilities, strict=True):
            if probability >= _SHARE:
                high = logarithm
                break
            low = logarithm
    return math.exp((low + high) / 2)
