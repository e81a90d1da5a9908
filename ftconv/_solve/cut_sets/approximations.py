"""The rare-event sum and the min-cut upper bound, over a family that need not be listed."""

import math

from ftconv._kernel import families
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.protocols import Weights
from ftconv._solve.cut_sets.ranking import Ranking

_LIKELY = 0.1  # a set of at least this probability is kept out of the series
_CERTAIN = -40  # the logarithm of a product so small that 1 minus it is 1
_MOST_LIKELY_SETS = 400  # so many reach that logarithm
_MOST_TERMS = 18  # each is under a tenth of the one before
_NEGLIGIBLE = 1e-17  # a term's share of the sum


def rare_event(family: Circuit, probabilities: Weights) -> float:
    """The sum of the sets' probabilities."""
    return families.weight(family, probabilities)


def min_cut_upper_bound(family: Circuit, probabilities: Weights) -> float:
    """1 - the product of (1 - p) over all sets.

    The logarithm of that product is -(sum of p) - (sum of p^2)/2 - ..., and each of these sums is one
    pass over the family. The series is slow for likely sets, so those are listed and taken apart.
    """
    of_events = {event: probabilities[event] for event in family.leaves}
    likely = []
    logarithm = 0.0
    for _, probability in Ranking(family, of_events).sets(_MOST_LIKELY_SETS):
        if probability is None or probability < _LIKELY:
            break
        if probability >= 1 or logarithm < _CERTAIN:
            return 1.0
        likely.append(probability)
        logarithm += math.log1p(-probability)
    for power in range(1, _MOST_TERMS + 1):
        powers = {event: probability**power for event, probability in of_events.items()}
        of_all_sets = families.weight(family, powers)
        of_likely_sets = math.fsum(probability**power for probability in likely)
        term = max(0.0, of_all_sets - of_likely_sets) / power
        logarithm -= term
        if term <= -_NEGLIGIBLE * logarithm:
            break
    return -math.expm1(logarithm) + 0.0  # adding 0 turns -0 into 0
