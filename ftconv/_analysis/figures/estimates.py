"""The value and the bounds of a weighted sum, from a method's answer for each of its functions."""

import math
from collections.abc import Sequence

from ftconv._analysis.results import Estimate
from ftconv._analysis.run.function import MethodAnswer
from ftconv._analysis.run.weighted_sum import Factor, Found, Quantity
from ftconv._solve.bounds.interval import SMALLEST

_ROUNDING = 1e-11  # of a probability, at most


def estimates_of(top: Found) -> dict[Quantity, Estimate]:
    """By the method of the settings. There are none if events lack data."""
    if not top.quantified:
        return {}
    answers = [found.answer for found in top.functions if found.answer]
    return {
        quantity: combined([term.factors(quantity) for term in top.terms], answers)
        for quantity in top.quantities
    }


def combined(weights: Sequence[Sequence[Factor]], answers: Sequence[MethodAnswer]) -> Estimate:
    """The sum of the answers, each times its factors. As none is negative, bounds add up like values."""
    value = lower = upper = 0.0
    exact, can_occur = True, False
    for factors, answer in zip(weights, answers, strict=True):
        estimates = [factor.estimate for factor in factors]
        exact = exact and answer.exact and all(estimate.exact for estimate in estimates)
        if not all(estimate.upper for estimate in estimates):
            continue  # even where its value is infinite
        can_occur = can_occur or not answer.never_true
        value += math.prod([estimate.value for estimate in estimates]) * answer.value
        lower += math.prod([estimate.lower for estimate in estimates]) * answer.bounds.lower
        upper += math.prod([estimate.upper for estimate in estimates]) * answer.bounds.upper
    if upper < SMALLEST and can_occur:
        return Estimate(SMALLEST if all(answer.exact for answer in answers) else value, 0.0, SMALLEST, False)
    return Estimate(value, lower if lower >= SMALLEST else 0.0, upper, exact)


def is_too_small(estimate: Estimate | None) -> bool:
    """Whether all that is known of a figure is that it lies below the range of floats."""
    return estimate is not None and estimate.upper == SMALLEST and not estimate.exact


def reliability_of(top: Found, failure: Estimate | None) -> Estimate | None:
    """That of a plain function. Taken from 1, a small one is swamped by the rounding of the probability."""
    answer = top.only_function.answer if top.only_function else None
    if not failure or not answer:
        return None
    complement = answer.complement
    if is_too_small(failure):
        return Estimate(1.0, 1.0, 1.0, True)
    if complement is not None and complement < SMALLEST and not answer.never_false:
        return Estimate(0.0, 0.0, SMALLEST, False)
    value = 1 - failure.value if complement is None else complement
    if value == -math.inf:  # from a rare-event sum that no float holds
        value = 0.0
    if failure.exact and (complement is not None or value > 0.5):
        return Estimate(value, value, value, True)
    lower = 1 - failure.upper * (1 + _ROUNDING)
    upper = 1 - failure.lower * (1 - _ROUNDING)
    return Estimate(value, max(0.0, lower), upper, False)
