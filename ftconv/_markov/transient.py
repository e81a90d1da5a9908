"""The probability that a chain has failed, over time. docs/bounds.md proves the bounds.

`figures` is one vector, which serves any number of times; or it has a column for each of many points, and
there is one time for all of them, or one for each.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ftconv._budget import Exhausted
from ftconv._kernel.protocols import Meter
from ftconv._markov import orders
from ftconv._markov.chain import FAILED, UNEXPLORED, Chain
from ftconv._markov.contour import Contour, cost_by_contour
from ftconv._markov.flows import DENSITY, UP, Flows
from ftconv._markov.jumps import Jumps
from ftconv._markov.layers import Array, ChainShape, Weighted
from ftconv._markov.squaring import Squares

_ROUNDING = 5e-12  # bounds that are closer than this share are one figure
_NEGLIGIBLE = 1e-18  # in a curve, a complement below this need not keep its digits
_LARGE = 250  # states; fewer are not worth the import of SciPy
_FEW_JUMPS = 1000.0  # expected; up to so many, the contour is of no help
_WORST_CONTOUR = 1e-8  # relative error; beyond it, a slower method takes over
_TRANSITIONS_AT_A_TIME = 1 << 16  # of all the vectors that are solved together


class ChainSolution(NamedTuple):
    """Figures at each point. The first three are those of one order, with what is unexplored as failed."""

    probability: Array
    complement: Array
    density: Array
    """The slope of the probability. It is NaN if the limits ended the work."""
    lower: Array
    upper: Array
    """Over all orders. Both are equal to the probability where that is exact."""


class Curve(NamedTuple):
    """The first three figures of a `ChainSolution`."""

    probability: Array
    complement: Array
    density: Array


def solve(chain: Chain, figures: ArrayLike, times: ArrayLike, meter: Meter) -> ChainSolution:
    """For one call. A `ChainSolver` keeps its work for the next."""
    return ChainSolver(chain).solve(figures, times, meter)


class ChainSolver:
    """Solves one chain. It keeps what it has learnt about the last single vector of figures."""

    def __init__(self, chain: Chain) -> None:
        self._shape = ChainShape(chain)
        self._last: tuple[bytes, _Vectors] | None = None

    def solve(self, figures: ArrayLike, times: ArrayLike, meter: Meter) -> ChainSolution:
        """With bounds. If the meter runs out they are wider, and the probability is the upper one."""
        return ChainSolution(*self._gathered(figures, times, lambda batch, part: batch.solve(part, meter)))

    def curve(self, figures: ArrayLike, times: ArrayLike, meter: Meter) -> Curve:
        """Without bounds, which is much faster if there are choices. Raises Exhausted."""
        return Curve(*self._gathered(figures, times, lambda batch, part: batch.in_one_order(part, meter)[:3]))

    def ever_failed(self, figures: ArrayLike) -> tuple[Array, Array]:
        """The least and the greatest probability after infinite time, for each vector."""
        least, greatest = self._gathered(figures, 0.0, lambda batch, _: batch.weighted.ever_failed())
        return least, greatest

    def mean_time_to_failure(self, figures: ArrayLike) -> tuple[Array, Array]:
        """The least and the greatest, for each vector. It is infinite if the top may never fail."""
        least, greatest = self._gathered(figures, 0.0, lambda batch, _: batch.weighted.mean_time_to_failure())
        return least, greatest

    def _gathered(
        self, figures: ArrayLike, times: ArrayLike, function: Callable[["_Vectors", Array], tuple[Array, ...]]
    ) -> list[Array]:
        batches = self._batches(np.asarray(figures, float), np.asarray(times, float).ravel())
        parts = [function(batch, part) for batch, part in batches]
        return [np.concatenate([array.ravel() for array in arrays]) for arrays in zip(*parts, strict=True)]

    def _batches(self, figures: Array, times: Array) -> Iterator[tuple["_Vectors", Array]]:
        """Some vectors at a time, with a row of times for each."""
        vectors = figures[np.newaxis] if figures.ndim == 1 else figures.T
        if len(vectors) > 1:
            times = np.broadcast_to(times, len(vectors))
        if np.all(vectors == vectors[0]):
            key = vectors[0].tobytes()
            if self._last is None or self._last[0] != key:
                self._last = key, _Vectors(self._shape, vectors[:1])
            yield self._last[1], times[np.newaxis]
            return
        chain = self._shape.chain
        count = max(1, _TRANSITIONS_AT_A_TIME // (len(chain.sources) + chain.size))
        for first in range(0, len(vectors), count):
            yield (
                _Vectors(self._shape, vectors[first : first + count]),
                times[first : first + count, np.newaxis],
            )


class _Vectors:
    """Vectors of figures that are solved together. Times and results have a row for each."""

    def __init__(self, shape: ChainShape, vectors: Array) -> None:
        self._vectors = vectors
        self.weighted = Weighted(shape, vectors)
        self._contours: dict[int, Contour] = {}

    @cached_property
    def _flows(self) -> Flows:
        return Flows(self.weighted)

    @cached_property
    def _jumps(self) -> Jumps:
        return Jumps(self._flows)

    @cached_property
    def _squares(self) -> Squares:
        return Squares(self._flows)

    def solve(self, times: Array, meter: Meter) -> ChainSolution:
        try:
            solution = self.in_one_order(times, meter)
        except Exhausted:
            solution = self._unfinished(times)
        if not self.weighted.shape.has_choices:
            return solution
        lower, upper = np.empty((2, *times.shape))
        for row, vector in enumerate(self._vectors):
            weighted = Weighted(self.weighted.shape, vector[np.newaxis])
            within = np.minimum(times[row], self._flows.horizon[row])
            lower[row] = orders.least(weighted, within, meter)
            upper[row] = orders.greatest(weighted, within, meter)
        return _enclosed(solution, lower, upper)

    def in_one_order(self, times: Array, meter: Meter) -> ChainSolution:
        flows = self._flows
        is_over = times >= flows.horizon[:, np.newaxis]
        readings, errors = self._readings(np.where(is_over, 0, times), meter)
        if is_over.any():
            readings = np.where(is_over[..., np.newaxis], flows.final[:, np.newaxis], readings)
        failed = readings[..., FAILED]
        probability = _lost(readings)
        # Of the two, the smaller has more digits.
        up = readings[..., UP]
        complement = np.where(probability < up, 1 - probability, up)
        probability = np.where(probability < up, probability, 1 - up)
        solution = ChainSolution(probability, complement, readings[..., DENSITY], failed, failed)
        return _enclosed(solution, failed - errors, _lost(readings) + errors)

    def _readings(self, times: Array, meter: Meter) -> tuple[Array, Array]:
        """By the cheapest method, with a bound on the error of what has failed."""
        if not times.size:
            return self._jumps.at(times)
        flows = self._flows
        mean = float(np.max(times * flows.fastest[:, np.newaxis]))
        negligible = _NEGLIGIBLE if times.shape[1] > 1 else 0.0
        by_squares = self._squares.cost(mean, times.shape[1])
        by_jumps = self._jumps.cost(mean, negligible)
        if flows.size >= _LARGE and mean > _FEW_JUMPS:
            is_late = times * flows.fastest[:, np.newaxis] > _FEW_JUMPS
            if cost_by_contour(flows, times[is_late]) < min(by_squares, by_jumps):
                readings, errors = self._by_contour(times, is_late, meter)
                if np.all(errors <= _WORST_CONTOUR * _lost(readings)):
                    return readings, errors
        if by_squares < by_jumps:
            return self._squares.at(times, meter), np.zeros(times.shape)
        self._jumps.extend(times, negligible, meter)
        readings, errors = self._jumps.at(times)
        return readings, errors + self._jumps.rounding(times) * _lost(readings)

    def _by_contour(self, times: Array, is_late: NDArray[np.bool_], meter: Meter) -> tuple[Array, Array]:
        readings, errors = self._readings(np.where(is_late, 0, times), meter)
        for row in np.flatnonzero(is_late.any(axis=1)).tolist():
            if row not in self._contours:
                self._contours = {row: Contour(self._flows, row)}
            late = row, is_late[row]
            readings[late], errors[late] = self._contours[row].at(times[late], meter)
        return readings, errors

    def _unfinished(self, times: Array) -> ChainSolution:
        """What the jumps that were made already prove."""
        flows = self._flows
        readings, errors = self._jumps.at(np.minimum(times, flows.horizon[:, np.newaxis]))
        upper = np.minimum(_lost(readings) + errors, _lost(flows.final)[:, np.newaxis])
        upper = np.minimum(upper, 1)
        solution = ChainSolution(upper, 1 - upper, np.full(times.shape, np.nan), upper, upper)
        return _enclosed(solution, readings[..., FAILED], upper)


def _lost(readings: Array) -> Array:
    return readings[..., FAILED] + readings[..., UNEXPLORED]


def _enclosed(solution: ChainSolution, lower: Array, upper: Array) -> ChainSolution:
    """With these bounds. One that differs from the probability only by rounding becomes equal to it."""
    probability = solution.probability
    return solution._replace(
        lower=np.where(lower < probability * (1 - _ROUNDING), np.maximum(lower, 0), probability),
        upper=np.where(upper > probability * (1 + _ROUNDING), np.minimum(upper, 1), probability),
    )
