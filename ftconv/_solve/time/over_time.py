"""A top over time: its curve and average, failure rate, failure frequency and mean time to failure."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ftconv._model.expressions.array_evaluation import ArrayEvaluator, Intensities
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.model import Model
from ftconv._solve.many_points import Array, System
from ftconv._solve.probabilities import MayNeverFail, Undefined
from ftconv._solve.time.b10_life import b10_life
from ftconv._solve.time.breaks import MARGIN, breaks_of, just_after, just_before
from ftconv._solve.time.constant_rates import rate_while_up
from ftconv._solve.time.proof_tests import tests_under
from ftconv._solve.time.quadrature import (
    LEAST_POINTS,
    SMOOTH_POINTS,
    TOLERANCE,
    Pieces,
    integral,
    smooth_part,
)
from ftconv._solve.time.repair import is_restored, settling_time

_BYTES_A_POINT = 300  # of a curve
_MARKOV_STEPS = 25  # of work for one point of a tested component with repair
_RECOVERY_STEPS = 257  # of the mission, at which a probability is looked at for a fall
_POINTS_A_ROUND = 15  # of the search for the B10 life

# Rounding
_ROUNDING = 1e-16  # of a complement that is taken from 1
_SOUND = 1e7  # a reliability of so many times its rounding has digits enough
_OUT_OF_RANGE = 1e-12  # a probability that is further below 0 or above 1 is an error
_FALL = 1e-9  # a probability that loses more than this share of itself falls with time

_NEGLIGIBLE = 1e-13  # the share of the MTTF below which a span of time is left out

# The hours at which the MTTF first looks at the reliability: over the range of floats, and closely where
# lifetimes lie. Powers of 2 would meet a law that repeats, say every 24 hours, at one phase only.
_SURVEY_TIMES = 2.01 ** np.concatenate(
    [np.arange(-400, -40, 24), np.arange(-40, 80, 2), np.arange(80, 1000, 24)]
)


class SteadyState(NamedTuple):
    """A system in the long run: its probabilities of being down and up, and its failures an hour."""

    down: float
    up: float
    frequency: float

    def mean_time_between_failures(self) -> float:
        """A whole cycle: the time up, and the time down."""
        return 1 / self._frequency_above_0()

    def mean_down_time(self) -> float:
        """The length of one outage."""
        return self.down / self._frequency_above_0()

    def _frequency_above_0(self) -> float:
        if self.frequency <= 0:
            raise Undefined("in the long run, the system has a failure frequency too small to compute")
        return self.frequency


class OverTime:
    """The figures of one system. Each raises Undefined, with the reason, where it does not exist."""

    def __init__(self, system: System, model: Model, mission_time: float, start: float = 0.0) -> None:
        """The averages are taken from `start` to the mission time."""
        self._system = system
        self._model = model
        self._start = start
        self._end = mission_time
        self._point = Evaluator(model.parameters, mission_time)
        coarse = [value for value in system.values if not self._point.has_own_complement(value)]
        self._rounding = _ROUNDING if varies_with_time(model, coarse) else 0.0

    @cached_property
    def is_restored(self) -> bool:
        """Whether any component is repaired or tested."""
        return is_restored(self._model, self._system.values, self._end)

    @np.errstate(all="ignore")
    def curve(self, steps: int) -> list[tuple[float, float]]:
        """The probability at even steps after time 0, the last of them the mission time."""
        self._system.budget.reserve(_BYTES_A_POINT * steps)
        times = np.append(self._end * np.arange(1, steps) / steps, self._end)
        return list(zip(times.tolist(), self._probability(times).tolist(), strict=True))

    @np.errstate(all="ignore")
    def fine_curve(self, steps: int) -> list[tuple[float, float]]:
        """The probability from time 0 on, at even steps and on both sides of each test if those are few."""
        breaks = self._mission_breaks
        edges = [just_before(breaks), just_after(breaks[:-1])] if len(breaks) <= steps else []
        times = np.unique(np.concatenate([np.linspace(0, self._end, steps + 1), *edges]))
        return list(zip(times.tolist(), self._probability(times).tolist(), strict=True))

    @np.errstate(all="ignore")
    def average(self) -> float:
        """The probability, averaged over the mission."""
        tests = list(tests_under(self._model, self._system.values))
        if not (tests and self._end):
            return self._mean(self._probability)
        size = self._system.points_at_a_time
        pieces = Pieces.between(self._mission_breaks)
        # Laws with repair cost far more than the system counts. Paid first, too much work ends at once.
        steps_a_point = _MARKOV_STEPS * sum(len(law.arguments) > 4 for law in tests)
        self._system.budget.spend(steps_a_point * SMOOTH_POINTS * len(pieces.widths))
        total, rough = smooth_part(self._top_and_events, pieces, size)
        self._system.budget.spend(steps_a_point * LEAST_POINTS * len(rough.widths))
        if len(rough.widths):
            total += integral(self._probability, rough, size)
        return total / (self._end - self._start)

    @np.errstate(all="ignore")
    def probability_at(self, time: float) -> float:
        return float(self._probability(np.array([time]))[0])

    def long_run_probability(self) -> float:
        """The limit for a long time, where all that fails with time is repaired."""
        return self.probability_at(settling_time(self._model, self._system.values))

    @np.errstate(all="ignore")
    def mean_at_steps(self, hours: float) -> float:
        """The mean of the probability at the end of each whole step, before any test that is due."""
        before, last = (math.floor(time / hours * (1 + MARGIN)) for time in (self._start, self._end))
        count = max(1, last - before)
        self._system.budget.reserve(_BYTES_A_POINT * count)
        times = np.linspace(hours * (before + 1), hours * (before + count), count)
        return float(self._probability(just_before(times)).mean())

    @np.errstate(all="ignore")
    def check_that_none_recovers(self) -> None:
        """Raises Undefined if the probability of an event falls during the mission."""
        breaks = self._mission_breaks
        times = [np.linspace(0, self._end, _RECOVERY_STEPS), just_before(breaks), just_after(breaks[:-1])]
        true, _ = self._event_probabilities(np.unique(np.concatenate(times)))
        _check_rising(true)

    @np.errstate(all="ignore")
    def failure_rate(self) -> float:
        """The rate at which the system fails at the mission time, given that it is up."""
        times = np.array([self._end])
        up = float(self._probability(times, up=True)[0])
        if up < _SOUND * self._rounding:
            raise Undefined("the system is all but certain to be down at the mission time")
        return rate_while_up(float(self._intensity(times)[0]), up)

    @np.errstate(all="ignore")
    def failure_frequency(self) -> float:
        """The expected number of system failures an hour, averaged over the mission."""
        frequency = self._mean(self._intensity)
        if self._end:  # a test, or a step in a law, can fail the system at an instant
            jumps = self._in_parts(self._mission_breaks[:-1], self._jumps)
            frequency += float(np.sum(jumps)) / (self._end - self._start)
        return frequency

    @np.errstate(all="ignore")
    def mean_time_to_failure(self) -> float:
        """The integral of the reliability over all time."""
        times = _SURVEY_TIMES
        up = self._surveyed_reliability
        if up[-1] > 0:
            raise MayNeverFail
        if not up[0]:
            return 0.0
        # Reliability only falls, so between two times it adds at most its earlier value times the later time.
        most_added = up[:-1] * times[1:]
        least_mttf = np.max(up * times)
        spans_that_count = np.flatnonzero(most_added > _NEGLIGIBLE * least_mttf)
        first, last = spans_that_count[0], spans_that_count[-1]
        horizon = times[last + 1]
        if self._rounding * horizon > TOLERANCE * least_mttf:
            raise Undefined(
                "a failure law is too close to 1 at late times to integrate;"
                " write it as 1 minus the reliability"
            )
        cuts = np.concatenate([times[first : last + 1 : 2], self._breaks(horizon)])
        return self._integral(lambda times: self._probability(times, up=True), np.unique(cuts))

    @np.errstate(all="ignore")
    def b10_life(self) -> float:
        """The time by which a tenth have failed."""
        return b10_life(
            lambda times: self._probability(np.array(times)).tolist(),
            _POINTS_A_ROUND,
            zip(_SURVEY_TIMES.tolist(), (1 - self._surveyed_reliability).tolist(), strict=True),
        )

    @np.errstate(all="ignore")
    def steady_state(self) -> SteadyState:
        """The limit for a long time, where all that fails with time is repaired."""
        times = np.array([settling_time(self._model, self._system.values)])
        [down] = self._probability(times).tolist()
        [up] = self._probability(times, up=True).tolist()
        [frequency] = self._intensity(times).tolist()
        return SteadyState(down, up, frequency)

    @cached_property
    def _surveyed_reliability(self) -> Array:
        """The reliability at the survey's times. Raises Undefined unless it only falls."""
        if self.is_restored:
            raise Undefined("components are repaired or tested")
        true, false = self._event_probabilities(_SURVEY_TIMES)
        _check_rising(true)
        return self._system.probability(true, false, up=True)

    def _mean(self, function: Callable[[Array], Array]) -> float:
        if not self._end:
            return float(function(np.zeros(1))[0])
        return self._integral(function, self._mission_breaks) / (self._end - self._start)

    def _integral(self, function: Callable[[Array], Array], breaks: Array) -> float:
        return integral(function, Pieces.between(breaks), self._system.points_at_a_time)

    @cached_property
    def _mission_breaks(self) -> Array:
        breaks = self._breaks(self._end)
        if not self._start:
            return breaks
        return np.concatenate(
            [[self._start], breaks[just_before(breaks) > just_after(np.array(self._start))]]
        )

    def _breaks(self, end: float) -> Array:
        return breaks_of(self._model, self._system.values, end, self._system.budget)

    def _event_probabilities(self, times: Array) -> tuple[Array, Array]:
        evaluator = ArrayEvaluator(self._model.parameters, times)
        true, false = self._system.event_probabilities(evaluator, len(times))
        in_range = (true >= -_OUT_OF_RANGE) & (true <= 1 + _OUT_OF_RANGE)
        rows, points = np.nonzero(~in_range)
        if len(rows):
            name = self._system.events[rows[0]].name
            raise Undefined(f"the probability of '{name}' is outside 0 to 1 at {times[points[0]]:.6g} hours")
        return np.clip(true, 0, 1), np.clip(false, 0, 1)

    def _probability(self, times: Array, up: bool = False) -> Array:
        def of_part(part: Array) -> Array:
            true, false = self._event_probabilities(part)
            return self._system.probability(true, false, up=up)

        return self._in_parts(times, of_part)

    def _top_and_events(self, times: Array) -> Array:
        true, false = self._event_probabilities(times)
        return np.vstack([self._system.probability(true, false), true, false])

    def _intensity(self, times: Array) -> Array:
        def of_part(part: Array) -> Array:
            intensities = self._system.intensities(Intensities(self._model.parameters, part), len(part))
            return self._system.slopes(*self._event_probabilities(part), intensities)

        return self._in_parts(times, of_part)

    def _jumps(self, times: Array) -> Array:
        """The probability that the system fails within the margin of each time.

        Some components may go down just as others come back. Taking either kind first can only count too
        much, so the smaller figure is the better one.
        """
        before = np.array(self._event_probabilities(just_before(times)))
        after = np.array(self._event_probabilities(just_after(times)))
        true_before, _ = before
        true_after, _ = after
        rises = true_after > true_before
        worst = np.where(rises, after, before)
        best = np.where(rises, before, after)
        return np.minimum(self._system.change(before, worst), self._system.change(best, after))

    def _in_parts(self, times: Array, function: Callable[[Array], Array]) -> Array:
        size = self._system.points_at_a_time
        return np.concatenate([function(times[at : at + size]) for at in range(0, len(times), size)])


def _check_rising(true: Array) -> None:
    if np.any(np.diff(true) < -_FALL * true[:, 1:]):
        raise Undefined("a probability falls with time")
