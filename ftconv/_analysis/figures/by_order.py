"""The report's table by order: how well a top is known if its cut sets stop at each order.

The top is at least the union of the sets up to an order, and at most that plus the sum of the rest.
"""

import math
from collections import defaultdict
from contextlib import suppress
from itertools import accumulate

from ftconv._analysis.record import OrderRow
from ftconv._analysis.results import Result
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Quantity, Top
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import families
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.costs import Truncation
from ftconv._solve.cut_sets.coverage import coverage_of_sum, dropped_by
from ftconv._solve.cut_sets.family import Family
from ftconv._solve.exact.bdd_builder import probability_of, union_of

_NEGLIGIBLE = 1e-12  # of what is kept: a rest below this is not worth a diagram
_ROUNDING = 1e-15  # of the upper bound: a distance below this is lost in the subtraction


def rows_by_order(
    study: Study, top: Top, result: Result, budget: Budget, effort: float
) -> tuple[OrderRow, ...]:
    """A row for each order that has cut sets. The unions of all rows share the effort.

    There are none if no float can hold the sums.
    """
    if not result.cut_sets or result.cut_sets.total_probability == math.inf:
        return ()
    counts = result.cut_sets.by_order
    known = top.bounds
    is_probability = top.quantity is Quantity.PROBABILITY
    cut_sets = top.only_function.cut_sets if top.only_function else None
    weights, dropped = _summed_by_order(study, top, budget)
    sums = [weights[order] for order in counts]
    rests = _sums_of_later(sums, beyond=known.upper if dropped is None else dropped)
    for_unions = budget.part(steps=effort)
    rows = []
    lower = 0.0
    for (order, count), added, kept, rest in zip(counts.items(), sums, accumulate(sums), rests, strict=True):
        union = Bounds(max(0.0, known.lower - rest), min(kept, known.upper) if top.coherent else kept)
        if cut_sets and top.coherent and rest > _NEGLIGIBLE * kept:
            with suppress(Exhausted):
                union = _union_up_to(study, cut_sets, order, for_unions, budget)
        lower = max(lower, union.lower)
        upper = known.upper if dropped is None else union.upper + rest
        if is_probability:
            upper = min(upper, 1.0)
        error = max(upper - lower, min(rest, _ROUNDING * upper))
        rows.append(OrderRow(order, count, added, kept, Bounds.between(lower, upper), error))
    return tuple(rows)


def _summed_by_order(study: Study, top: Top, budget: Budget) -> tuple[dict[int, float], float | None]:
    """The summed probability of the cut sets of each order, and a bound for those that were dropped."""
    sums = defaultdict[int, float](float)
    coverages = []
    for term in top.terms:
        if family := term.function.cut_sets:
            weight = term.weight(top.quantity)
            family.circuit.meter = budget
            for order, total in families.weight_by_order(family.circuit, study.probabilities.true).items():
                sums[order + 1 if term.lists_initiator else order] += weight * total
            coverages.append((weight, family.coverage))
    return sums, dropped_by(coverage_of_sum(coverages))


def _sums_of_later(sums: list[float], beyond: float) -> list[float]:
    """For each of the sums, the total of those after it and of `beyond`."""
    from_the_end = list(accumulate(reversed(sums[1:]), initial=beyond))
    return from_the_end[::-1]


def _union_up_to(study: Study, cut_sets: Family, order: int, building: Budget, evaluating: Budget) -> Bounds:
    sets = cut_sets.within(Truncation(order), study.probabilities.true, building).circuit
    diagram = union_of(sets, study.graph.names, building)
    probability, _ = probability_of(diagram, study.probabilities, evaluating)
    return Bounds(probability, probability)
