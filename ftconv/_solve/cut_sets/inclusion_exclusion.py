"""Inclusion-exclusion, whole or stopped after some sums, with Bonferroni's bounds."""

import math
from collections.abc import Sequence
from decimal import MAX_PREC, MIN_EMIN, Decimal, localcontext
from itertools import accumulate
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.bits import members, union
from ftconv._solve.probabilities import Probabilities

_STEPS_PER_PRODUCT = 10
_STEPS_PER_FACTOR = 3
_STEPS_PER_UNION = 2
_BYTES_PER_UNION = 100
_UNIONS_PER_REPORT = 4096


class AlternatingSums(NamedTuple):
    """The sums S1, S2, ..., and after each the estimate of the probability of failure."""

    sums: list[float]
    estimates: list[float]
    bounds: Bounds
    complete: bool


def inclusion_exclusion(
    sets: Sequence[int], probabilities: Probabilities, budget: Budget, terms: int | None, paths: bool
) -> AlternatingSums:
    """Failure is the union of the sets or, for `paths`, its complement. `probabilities` are their events'.

    The sums alternate in sign and may cancel almost wholly, so they are taken in decimals, unrounded.
    """
    count = len(sets) if terms is None else min(terms, len(sets))
    complete = count == len(sets)
    unions = _unions(sets, count, budget)
    with localcontext(prec=MAX_PREC, Emin=MIN_EMIN):
        decimals = {event: _as_decimal(probabilities, event) for event in members(union(sets))}
        sums = [_sum_of_products(level, decimals, budget) for level in unions]
        signed_sums = [-total if index % 2 else total for index, total in enumerate(sums)]
        partial_sums = list(accumulate(signed_sums, initial=Decimal(0)))
        if complete:
            lower = upper = partial_sums[-1]
        else:  # an even number of sums gives too little, and an odd number too much
            likeliest_set = max(_product(mask, decimals) for mask in sets)
            lower = max(likeliest_set, *partial_sums[::2])
            upper = min(Decimal(1), *partial_sums[1::2])
        estimates = partial_sums[1:]
        if paths:
            estimates = [1 - estimate for estimate in estimates]
            lower, upper = 1 - upper, 1 - lower
    bounds = Bounds(_clamped(lower), _clamped(upper))
    return AlternatingSums(list(map(float, sums)), list(map(float, estimates)), bounds, complete)


def _as_decimal(probabilities: Probabilities, event: int) -> Decimal:
    """An event's probability, from whichever of it and its complement is smaller, and so more precise."""
    if probabilities.true[event] < 0.5:
        return Decimal(repr(probabilities.true[event]))
    return 1 - Decimal(repr(probabilities.false[event]))


def _product(mask: int, decimals: dict[int, Decimal], times: int = 1) -> Decimal:
    return math.prod([decimals[event] for event in members(mask)], start=Decimal(times))


def _sum_of_products(unions: dict[int, int], decimals: dict[int, Decimal], budget: Budget) -> Decimal:
    total = Decimal(0)
    for mask, ways in unions.items():
        total += _product(mask, decimals, ways)
        budget.spend(_STEPS_PER_PRODUCT + _STEPS_PER_FACTOR * mask.bit_count())
    return total


def _clamped(probability: Decimal) -> float:
    return min(1.0, max(0.0, float(probability)))


def _unions(sets: Sequence[int], count: int, budget: Budget) -> list[dict[int, int]]:
    """For k from 1 to `count`, each union of k sets and in how many ways it arises."""
    levels: list[dict[int, int]] = [{0: 1}]
    for mask in sets:
        if len(levels) <= count:
            levels.append({})
        for k in reversed(range(1, len(levels))):  # downward, so that no union takes this set twice
            fewer = levels[k - 1]
            more = levels[k]
            budget.reserve(_BYTES_PER_UNION * len(fewer))
            for done, (events, ways) in enumerate(fewer.items()):
                widened = events | mask
                more[widened] = more.get(widened, 0) + ways
                if done % _UNIONS_PER_REPORT == 0:
                    budget.spend(_STEPS_PER_UNION * min(_UNIONS_PER_REPORT, len(fewer)))
    return levels[1:]
