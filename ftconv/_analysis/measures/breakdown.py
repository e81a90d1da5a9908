"""A function's cut sets, sensitivity and samples in a measure: each is a weighted sum over its moments."""

import heapq
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ftconv._analysis.lazy_ranking import MOST_HELD
from ftconv._analysis.measures.values import Measuring
from ftconv._analysis.results import MinimalSet
from ftconv._analysis.run.findings import Sensitivity, SetSummary
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget
from ftconv._kernel import families, sensitivity
from ftconv._kernel.circuit import Circuit
from ftconv._model.expressions.dependence import has_deviates
from ftconv._model.laws.probability import schedule_of
from ftconv._model.measures import Measure
from ftconv._solve.cut_sets.ranking import Ranking
from ftconv._solve.many_points import Array
from ftconv._solve.probabilities import Undefined
from ftconv._solve.time.moments import POINTS, moments_of
from ftconv._solve.time.proof_tests import tests_under

_FURTHER_ORDERS = 5  # above the lowest, for whose cut sets the moments are made fine enough
_LEAST_AGREEMENT = 1e-4  # of the sum over the moments with the figure itself
_LARGE_DIAGRAM = 100_000  # nodes. Each moment is dear, so fewer are tried first
_FEW_POINTS = 4
_FURTHER_SETS = 3_000  # that are tried, beyond those that are listed
_DIGITS = 10  # of the value of a set, so that rounding does not decide among equal ones
_NOISE = 1e-14  # of a sum, as a share of the sizes of its terms
_TIE = 1e-6  # values that differ by less than this share are equal


def _without_noise(sums: Array, sizes: Array) -> Array:
    return np.where(np.abs(sums) < _NOISE * sizes, 0.0, sums)


class _WeightedSums:
    """Those of the elements of arrays. What is left of terms that cancel is only their rounding."""

    def __init__(self) -> None:
        self._sums = self._sizes = np.zeros(1)

    @np.errstate(all="ignore")
    def add(self, weight: float, terms: Array) -> None:
        self._sums = self._sums + weight * terms
        self._sizes = self._sizes + np.abs(weight * terms)

    def values(self) -> Any:
        return _without_noise(self._sums, self._sizes).tolist()


class Breakdown:
    """Raises Undefined unless the moments give back `value`, which is the figure; and Exhausted."""

    def __init__(
        self, study: Study, of: Measuring, measure: Measure, value: float, order: int, budget: Budget
    ) -> None:
        """`order` is the lowest of the cut sets."""
        self._study = study
        self._of = of
        self._budget = budget
        self._is_slope = measure is Measure.PFH
        self._system = system = of.system(budget)
        self._rows = {event: row for row, event in enumerate(of.events)}
        for points in (_FEW_POINTS, POINTS) if of.diagram.size > _LARGE_DIAGRAM else (POINTS,):
            moments = moments_of(measure, system, of.model, of.mission_time, order + _FURTHER_ORDERS, points)
            self._value = float(moments.weights @ system.probability(moments.true, moments.false))
            if math.isclose(self._value, value, rel_tol=_LEAST_AGREEMENT if points == POINTS else _TIE):
                break
        else:
            raise Undefined("a part of it comes from failures at an instant, or from a law that is too steep")
        self._moments = moments
        self._weights = moments.weights * system.scale(moments.true)

    def sensitivity(self, cut_sets: Circuit) -> tuple[Sensitivity, float]:
        """That of the function, and the summed value of its cut sets."""
        diagram, names = self._of.diagram, self._study.graph.names
        diagram.meter = cut_sets.meter = self._budget
        rows = [self._rows[event] for event in diagram.leaves]
        given, birnbaum, in_sets = _WeightedSums(), _WeightedSums(), _WeightedSums()
        # Of a frequency, the Birnbaum importance is what it grows by with an event's own: the plain mean.
        plain = np.abs(self._weights * self._moments.shifts) if self._is_slope else self._weights
        for place, (_, state) in enumerate(self._moments.each(list(self._rows))):
            self._budget.spend(len(rows))
            own = self._moments.true[rows, place]
            conditionals = list(sensitivity.conditionals(diagram, *state).values())
            if_failed, if_working, slopes = np.array(conditionals).reshape(-1, 3).T
            given.add(self._weights[place], np.array([if_failed, if_working, own * slopes, own * if_failed]))
            birnbaum.add(plain[place], slopes)
            shares = families.shares(cut_sets, state.true) or dict.fromkeys(cut_sets.leaves, 0.0)
            in_sets.add(
                self._weights[place] * families.weight(cut_sets, state.true),
                np.array([1.0, *shares.values()]),
            )
        failed, working, owed, with_failure = given.values()
        total, *parts = in_sets.values()
        events = [names[event] for event in diagram.leaves]
        of_sets = zip(cut_sets.leaves, parts, strict=True)
        has_shares = 0 < total < math.inf
        found = Sensitivity(
            value=self._value,
            conditionals=dict(zip(events, zip(failed, working, birnbaum.values(), strict=True), strict=True)),
            shares={names[event]: part / total for event, part in of_sets} if has_shares else {},
            log_total=math.log(total) if has_shares else -math.inf,
            products=dict(zip(events, zip(owed, with_failure, strict=True), strict=True)),
        )
        return found, total

    def ranked(self, cut_sets: Circuit, summary: SetSummary) -> tuple[tuple[MinimalSet, ...], float]:
        """The leading sets. With them, what a set that was not tried may reach, if that is above the last.

        Sets are tried by the product of their events' peaks, which bounds their value.
        """
        wanted = min(len(summary.ranked), MOST_HELD)
        if not wanted:
            return (), 0.0
        names = self._study.graph.names
        leading: list[float] = []  # a heap of the highest values
        tried: list[tuple[float, tuple[str, ...]]] = []
        untried = 0.0
        for events, bound in self._by_peaks(cut_sets, max(summary.by_order), wanted + _FURTHER_SETS + 1):
            if len(leading) == wanted and bound <= leading[0] * (1 + _TIE):
                break
            if len(tried) == wanted + _FURTHER_SETS:
                untried = bound
                break
            products = self._moments.true[[self._rows[event] for event in events]].prod(axis=0)
            unrounded = _without_noise(self._weights @ products, np.abs(self._weights) @ products)
            value = float(f"{unrounded:.{_DIGITS}g}")
            tried.append((value, tuple(names[event] for event in events)))
            heapq.heappush(leading, value)
            if len(leading) > wanted:
                heapq.heappop(leading)
        tried.sort(key=lambda found: (-found[0], len(found[1]), found[1]))
        return tuple(MinimalSet(events, value) for value, events in tried[:wanted]), untried

    def _by_peaks(self, cut_sets: Circuit, order: int, most: int) -> Iterator[tuple[list[int], float]]:
        """Each set, with a bound on its value and on that of all later ones."""
        cut_sets.meter = self._budget
        true = self._moments.true[[self._rows[event] for event in cut_sets.leaves]]
        peaks = true.max(axis=1)
        scale = float(self._weights.sum())
        if self._is_slope:  # each event of a set adds its own frequency times the others' peaks
            frequencies = true @ self._weights / np.where(peaks, peaks, 1.0)
            scale = float(np.sort(frequencies.clip(0))[::-1][:order].sum())
        ranking = Ranking(cut_sets, dict(zip(cut_sets.leaves, peaks.tolist(), strict=True)))
        return ((events, scale * (product or 0.0)) for events, product in ranking.sets(most))

    def samples(self) -> Array:
        """Those of the figure. The moments are fitted to the tests, so those must be certain."""
        model = self._of.model
        schedules = [schedule_of(law.arguments) for law in tests_under(model, self._system.values)]
        if has_deviates(model, [time for schedule in schedules for time in schedule]):
            raise Undefined("the times of tests are uncertain")
        return self._study.sampling.over_moments(self._system, self._moments)
