"""The regularized incomplete gamma functions on floats, as importing SciPy takes longer than a small run.

The smaller of the two is computed, and the other is its complement. That keeps the relative accuracy of
both for shapes from about 0.01 on.
"""

import math
from itertools import count

_PRECISION = 1e-17  # a term below this share of a sum changes nothing
_CONVERGED = 4e-16  # a factor this near to 1 differs from it by rounding
_LARGE_SHAPE = 30  # from which Stirling's series is exact to rounding
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680)
_MOST_STEPS = 10_000  # of the continued fraction, which needs about the root of the shape


def lower(shape: float, x: float) -> float:
    """P(shape, x): the probability that a gamma variable of rate 1 is at most x."""
    return _by_series(shape, x) if x < shape + 1 else 1 - _by_fraction(shape, x)


def upper(shape: float, x: float) -> float:
    """Q(shape, x): the probability that it is above x."""
    return 1 - _by_series(shape, x) if x < shape + 1 else _by_fraction(shape, x)


def _by_series(shape: float, x: float) -> float:
    """P, for x below shape + 1."""
    total = term = 1.0
    for step in count(1):
        term *= x / (shape + step)
        total += term
        if not term > _PRECISION * total:
            break
    return total * _poisson_term(shape, x)


def _by_fraction(shape: float, x: float) -> float:
    """Q, for x from shape + 1 on: Legendre's continued fraction, by Lentz's method."""
    denominator = x + 1 - shape
    forward = math.inf
    backward = fraction = 1 / denominator
    for step in range(1, _MOST_STEPS):
        numerator = step * (shape - step)
        denominator += 2
        forward = denominator + numerator / forward
        backward = 1 / (denominator + numerator * backward)
        fraction *= forward * backward
        if abs(forward * backward - 1) < _CONVERGED:
            break
    return fraction * shape * _poisson_term(shape, x)


def _poisson_term(shape: float, x: float) -> float:
    """x^shape exp(-x) / shape!"""
    if x == 0:
        return 0.0
    if shape < _LARGE_SHAPE or x < shape / 2:
        return math.exp(shape * math.log(x) - x - math.lgamma(shape + 1))
    # Those three logarithms are large and nearly cancel. Stirling's series cancels them beforehand.
    excess = (x - shape) / shape
    rest = sum(factor / shape ** (2 * power + 1) for power, factor in enumerate(_STIRLING))
    return math.exp(shape * (math.log1p(excess) - excess) - rest) / math.sqrt(2 * math.pi * shape)
