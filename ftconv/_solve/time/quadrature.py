"""Integrals over the pieces of time between breaks. SciPy is imported only where fixed rules do not agree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftconv._solve.many_points import Array, gauss_rule
from ftconv._solve.probabilities import Undefined
from ftconv._solve.time.breaks import just_after, just_before

TOLERANCE = 1e-8
"""The relative error that is aimed at."""

_WORST_ERROR = 10 * TOLERANCE  # that is accepted
_MOST_SUBDIVISIONS = 2000
# Of a piece, as log-odds of the share of it that has passed.
_STRETCHED_CUTS = np.array([-300, -30, -12, -4, 4, 30])
_GAUSS_POINTS = (16, 24, 48)  # between two of those cuts, for one rule after another
_CHEBYSHEV_STEPS = 16  # of a smooth piece; the rule that checks it takes every other point

SMOOTH_POINTS = _CHEBYSHEV_STEPS + 1
"""That `smooth_part` takes of each piece."""

LEAST_POINTS = (len(_STRETCHED_CUTS) - 1) * sum(_GAUSS_POINTS[:2])
"""That `integral` takes of each piece."""


class Pieces(NamedTuple):
    """Stretches of time. `starts` and `spans` leave out the margins of the breaks; `widths` do not."""

    starts: Array
    spans: Array
    widths: Array

    @staticmethod
    def between(breaks: Array) -> Pieces:
        """The pieces from each break to the next."""
        starts = just_after(breaks[:-1])
        spans = np.maximum(just_before(breaks[1:]) - starts, 0)
        return Pieces(starts, spans, np.diff(breaks))

    def only(self, chosen: slice | NDArray[np.bool_]) -> Pieces:
        return Pieces(self.starts[chosen], self.spans[chosen], self.widths[chosen])

    def sampled(self, shares: Array, points_at_a_time: int) -> Iterator[tuple[Pieces, Array]]:
        """A few pieces at a time, with their times: a row for each share, and a column for each piece."""
        count = max(1, points_at_a_time // len(shares))
        for at in range(0, len(self.starts), count):
            part = self.only(slice(at, at + count))
            yield part, part.starts + np.outer(shares, part.spans)


def integral(function: Callable[[Array], Array], pieces: Pieces, points_at_a_time: int) -> float:
    """The integral over all pieces at once. Each is stretched at its ends, where change may be fast."""
    lows = _STRETCHED_CUTS[:-1]
    lengths = np.diff(_STRETCHED_CUTS)

    def summed(stretched: Array) -> Array:
        shares = 1 / (1 + np.exp(-stretched))
        total = np.zeros(len(stretched))
        for part, times in pieces.sampled(shares, points_at_a_time):
            total += function(times.ravel()).reshape(times.shape) @ part.widths
        return np.asarray(total * shares / (1 + np.exp(stretched)))  # times the slope of `shares`

    def folded(points: Array) -> Array:
        """All stretches between cuts at once, so that one call of `function` serves them all."""
        places = lows + points * lengths
        return np.asarray(summed(places.ravel()).reshape(places.shape) @ lengths)

    return _from_0_to_1(folded)


def smooth_part(
    functions: Callable[[Array], Array], pieces: Pieces, points_at_a_time: int
) -> tuple[float, Pieces]:
    """The integral over the pieces for which a few points are enough, and the other pieces.

    `functions` gives a row to integrate, and then rows of what that is made from. All must be smooth. The
    points include both ends of a piece, so that a quick change after a break, such as a repair, is seen.
    """
    shares, weights = clenshaw_curtis(_CHEBYSHEV_STEPS)
    _, coarse_weights = clenshaw_curtis(_CHEBYSHEV_STEPS // 2)
    total = 0.0
    is_rough = []
    for part, times in pieces.sampled(shares, points_at_a_time):
        values = functions(times.ravel()).reshape(-1, *times.shape)
        means = weights @ values
        errors = np.abs(means - coarse_weights @ values[:, ::2])
        is_smooth = np.all(errors <= TOLERANCE * means, axis=0)
        total += float(means[0, is_smooth] @ part.widths[is_smooth])
        is_rough.append(~is_smooth)
    return total, pieces.only(np.concatenate(is_rough))


def _from_0_to_1(function: Callable[[Array], Array]) -> float:
    """The integral of a function that takes a column of points."""
    previous = np.nan
    for count in _GAUSS_POINTS:
        points, weights = gauss_rule(count)
        estimate = float(weights @ function(points[:, np.newaxis]))
        if abs(estimate - previous) <= TOLERANCE * abs(estimate):
            return estimate
        previous = estimate
    from scipy.integrate import cubature

    result = cubature(function, [0.0], [1.0], rtol=TOLERANCE, max_subdivisions=_MOST_SUBDIVISIONS)
    if not result.error <= _WORST_ERROR * abs(result.estimate):
        raise Undefined("its integral does not converge to 1e-6")
    return float(result.estimate)


@cache
def clenshaw_curtis(steps: int) -> tuple[Array, Array]:
    """Chebyshev's points from 0 to 1, and the weights that are exact up to the degree `steps`."""
    degrees = np.arange(steps + 1)
    angles = np.pi * degrees / steps
    means = np.zeros(steps + 1)  # of Chebyshev's polynomials
    means[::2] = 1 / (1 - degrees[::2] ** 2)
    weights = np.linalg.solve(np.cos(np.outer(degrees, angles)), means)
    return (1 - np.cos(angles)) / 2, np.asarray(weights, float)
