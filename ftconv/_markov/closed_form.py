"""A small chain's reliability in closed form. It spares a small run the import of NumPy."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from ftconv._exponentials import ONE, RATE_UNIT, ZERO, ExponentialSum, exact_rate
from ftconv._markov.chain import FAILED, SAFE, Chain, StepKind

_MOST_STATES = 64
_MOST_PRODUCTS = 1500  # of two fractions; beyond that, the numerical solver is quicker

_Term = tuple[tuple[int, int], Fraction]


def reliability_of(chain: Chain, figures: Sequence[float]) -> ExponentialSum | None:
    """The probability of not having failed. None if the chain is large, has choices or is not whole."""
    if chain.size > _MOST_STATES or chain.has_choices or not chain.is_whole:
        return None
    if not all(0 <= figure < math.inf for figure in figures):
        return None
    rates = [exact_rate(float(figure)) for figure in figures]
    from_state = {FAILED: ZERO, SAFE: ONE}
    products = 0
    for state, transitions in groupby(range(len(chain.sources)), chain.sources.__getitem__):
        exit_rate = 0
        onward: list[_Term] = []
        for at in transitions:
            step, figure = chain.steps[at], chain.figures[at]
            if step == StepKind.DELAY:
                rate = chain.counts[at] * rates[figure]
                exit_rate += rate
                weight = Fraction(rate, RATE_UNIT)
            else:
                heads = Fraction(figures[figure])
                weight = heads if step == StepKind.HEADS else 1 - heads
            terms = from_state[chain.targets[at]].terms
            products += sum(1 + power for _, power in terms)
            if products > _MOST_PRODUCTS:
                return None
            onward += [(key, weight * factor) for key, factor in terms.items()]
        mean = ExponentialSum(onward)
        from_state[state] = ExponentialSum(_after_delay(mean, exit_rate)) if step == StepKind.DELAY else mean
    return from_state[chain.start]


def _after_delay(onward: ExponentialSum, exit_rate: int) -> Iterator[_Term]:
    """The terms of the R with R' = onward - exit_rate R and R(0) = 1."""
    yield (exit_rate, 0), Fraction(1)
    for (rate, power), factor in onward.terms.items():
        if rate == exit_rate:
            yield (rate, power + 1), factor / (power + 1)
            continue
        hours = Fraction(RATE_UNIT, exit_rate - rate)
        factor *= hours
        for higher in range(power, 0, -1):
            yield (rate, higher), factor
            factor *= -higher * hours
        yield (rate, 0), factor
        yield (exit_rate, 0), -factor
