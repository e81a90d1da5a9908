"""A mean over time as a weighted sum over a few moments.

The sum serves for all that is made of the same events: cut sets, importance, gates and samples. So the
moments are fitted to the events and their powers, and not to one function of them.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ftconv._model.expressions.array_evaluation import ArrayEvaluator, Intensities
from ftconv._model.measures import Measure
from ftconv._model.model import Model, Parameter
from ftconv._solve.many_points import Array, System, gauss_rule
from ftconv._solve.probabilities import Probabilities, Undefined
from ftconv._solve.time.breaks import breaks_of, just_before
from ftconv._solve.time.flights import ROUNDING, at_end_of_flight
from ftconv._solve.time.quadrature import SMOOTH_POINTS, Pieces, clenshaw_curtis
from ftconv._solve.time.repair import settling_time

POINTS = 6  # of Gauss's rule, in each piece of time
_TOLERANCE = 1e-7
_MOST_PIECES = 20_000
_MOST_HALVINGS = 50
_BEYOND = 1e9
_STEP = 1e-3  # as a share of a probability. A slope that is taken over it errs by its square
_BITS_DROPPED = 26  # of a float, for states to count as the same
_BYTES_A_STATE = 100  # of one event


class Moments(NamedTuple):
    """The states of a system's events, with a column and a weight for each moment.

    A failure frequency is a slope. Its moments come in pairs of opposite weights, in which the events have
    gone on failing for `shifts` hours and for as long less.
    """

    parameters: Mapping[str, Parameter]
    times: Array
    shifts: Array
    weights: Array
    true: Array
    false: Array

    def each(self, variables: list[int]) -> Iterator[tuple[float, Probabilities]]:
        """The weight and the probabilities of each moment. `variables` are those of the first rows."""
        for weight, *columns in zip(self.weights.tolist(), self.true.T, self.false.T, strict=True):
            true, false = (dict(zip(variables, column.tolist(), strict=False)) for column in columns)
            yield weight, Probabilities(true, false)


@np.errstate(all="ignore")
def moments_of(
    measure: Measure, system: System, model: Model, mission_time: float, order: int, points: int = POINTS
) -> Moments:
    """Those of a measure, which serve for products of `order` events. Raises Undefined and Exhausted.

    With fewer `points`, an integral has the same pieces, and fewer digits for products of many events.
    """
    is_slope = measure is Measure.PFH
    if measure is Measure.UNAVAILABILITY:  # far beyond the settling time, as samples may settle later
        times, weights = np.array([_BEYOND * settling_time(model, system.values)]), np.ones(1)
    elif measure is Measure.PER_FLIGHT_HOUR and model.flight_time:
        flight, model = model.flight_time, at_end_of_flight(model)
        cuts = _smooth_cuts(system, model, max(flight, mission_time), order, is_slope)
        times, weights = _ends_of_flights(cuts, flight)
    else:
        cuts = _smooth_cuts(system, model, mission_time, order, is_slope)
        shares, weights = gauss_rule(points)
        times = (cuts[:-1] + np.outer(shares, np.diff(cuts))).ravel()
        weights = np.outer(weights, np.diff(cuts)).ravel()
    system.budget.reserve(_BYTES_A_STATE * len(times) * len(system.values))
    true, false = system.event_probabilities(ArrayEvaluator(model.parameters, times), len(times))
    states = true.clip(0, 1), false.clip(0, 1)
    moments = _merged(Moments(model.parameters, times, 0 * times, weights / weights.sum(), *states))
    return _slopes(system, moments) if is_slope else moments


def _smooth_cuts(system: System, model: Model, end: float, order: int, is_slope: bool) -> Array:
    """The breaks, and the times that halve a piece until two rules agree on it. One sees its very ends."""

    def rows(times: Array) -> Array:
        true, _ = system.event_probabilities(ArrayEvaluator(model.parameters, times), len(times))
        rates = [system.intensities(Intensities(model.parameters, times), len(times))] if is_slope else []
        return np.vstack([true, true**order, *rates])

    cuts = breaks_of(model, system.values, end, system.budget)
    if len(cuts) > _MOST_PIECES:
        raise Undefined(f"there are more than {_MOST_PIECES:,} tests or steps in time")
    pieces = Pieces.between(cuts)
    allowed = None
    for _ in range(_MOST_HALVINGS):
        integrals, errors = _integrals_and_errors(rows, pieces, system)
        if allowed is None:
            allowed = _TOLERANCE * integrals.mean(axis=1, keepdims=True)
        rough = pieces.only(np.any(errors > np.maximum(allowed, _TOLERANCE * integrals), axis=0))
        if not len(rough.starts):
            break
        middles = rough.starts + rough.spans / 2
        cuts = np.concatenate([cuts, middles])
        halves = np.tile(rough.spans / 2, 2)
        pieces = Pieces(np.concatenate([rough.starts, middles]), halves, halves)
    return np.unique(cuts)


def _integrals_and_errors(
    rows: Callable[[Array], Array], pieces: Pieces, system: System
) -> tuple[Array, Array]:
    """Those of Gauss's rule, with a column for each piece."""
    shares, weights = gauss_rule(POINTS)
    fine_shares, fine_weights = clenshaw_curtis(SMOOTH_POINTS - 1)
    system.budget.reserve(_BYTES_A_STATE * len(pieces.starts) * len(system.values))
    integrals, errors = [], []
    for part, times in pieces.sampled(np.concatenate([shares, fine_shares]), system.points_at_a_time):
        values = rows(times.ravel()).reshape(-1, *times.shape) * part.widths
        integrals.append(weights @ values[:, :POINTS])
        errors.append(np.abs(integrals[-1] - fine_weights @ values[:, POINTS:]))
    return np.hstack(integrals), np.hstack(errors)


def _ends_of_flights(cuts: Array, flight: float) -> tuple[Array, Array]:
    """Gauss's rule for the sum over the flights that end in each piece, by the method of Golub and Welsch."""
    flown = np.unique(np.floor(cuts / flight * (1 + ROUNDING)))
    counts = np.diff(flown)[:, np.newaxis]
    degrees = np.arange(1, POINTS)
    recurrence = degrees**2 * (counts**2 - degrees**2) / (4 * (4 * degrees**2 - 1))  # of Gram's polynomials
    matrices = np.zeros((len(counts), POINTS, POINTS))
    matrices[:, degrees, degrees - 1] = np.sqrt(recurrence.clip(min=0))
    from_the_middle, vectors = np.linalg.eigh(matrices)
    times = flight * (flown[:-1, np.newaxis] + (counts + 1) / 2 + from_the_middle)
    return just_before(times.ravel()), (counts * vectors[:, 0] ** 2).ravel()


def _merged(moments: Moments) -> Moments:
    """With one moment for all in which the events are in the same state, as in each cycle of the tests."""
    parameters, times, shifts, weights, true, false = moments
    rounded = np.vstack([true, false]).view(np.int64) >> _BITS_DROPPED
    first_of: dict[bytes, int] = {}
    firsts = [first_of.setdefault(state.tobytes(), place) for place, state in enumerate(rounded.T)]
    weights = np.bincount(firsts, weights).astype(float)
    kept = np.flatnonzero(weights)
    return Moments(parameters, times[kept], shifts[kept], weights[kept], true[:, kept], false[:, kept])


def _slopes(system: System, moments: Moments) -> Moments:
    parameters, times, _, weights, true, false = moments
    rates = system.intensities(Intensities(parameters, times), len(times))
    room = np.minimum(true, false)
    hours_of_room = np.where(rates * room > 0, room / rates, np.inf).min(axis=0)
    steps = _STEP * np.where(np.isfinite(hours_of_room), hours_of_room, 1.0)
    shifts = np.outer(steps, [1, -1]).ravel()
    times, weights, true, false, rates = (
        np.repeat(each, 2, axis=-1) for each in (times, weights, true, false, rates)
    )
    states = (true + rates * shifts).clip(0, 1), (false - rates * shifts).clip(0, 1)
    return Moments(parameters, times, shifts, weights / (2 * shifts), *states)
