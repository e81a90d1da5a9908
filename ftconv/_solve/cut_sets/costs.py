"""Probabilities as whole costs that add where probabilities multiply, so that ties are exact."""

import math
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ftconv._kernel.families import INFINITE

UNIT = 1 << 42  # the cost of a factor of 1/e
_PRIMES = [n for n in range(2, 200) if all(n % d for d in range(2, math.isqrt(n) + 1))]
_SLACK = 256  # more than the rounding of a set's cost, and less than 1e-10 of its probability


@lru_cache(maxsize=1 << 16)
def cost_of(probability: float) -> int:
    """-log p, summed over the prime factors of p as a decimal, so 0.1 x 0.2 costs just what 0.02 does."""
    if probability <= 0:
        return INFINITE
    numerator, denominator = Decimal(repr(probability)).as_integer_ratio()
    cost = _logarithm(denominator) - _logarithm(numerator)
    return max(cost, 0) if probability <= 1 else cost


def _logarithm(whole: int) -> int:
    """In units of cost, and rounded for each small prime factor apart."""
    total = 0
    for prime in _PRIMES:
        while whole % prime == 0:
            whole //= prime
            total += round(math.log(prime) * UNIT)
    return total + round(math.log(whole) * UNIT)


class Truncation(NamedTuple):
    """Which sets are kept: those of at most `max_order` events and of probability at least `cutoff`."""

    max_order: int | None = None
    cutoff: float | None = None

    @property
    def order_limit(self) -> int:
        return INFINITE if self.max_order is None else min(self.max_order, INFINITE)

    @property
    def cost_limit(self) -> int:
        return cost_of(self.cutoff) + _SLACK if self.cutoff else INFINITE
