"""A top over time: its curve and average, failure rate, failure frequency and mean time to failure."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ftconv._model.array_evaluation import Arrays, Intensities
from ftconv._model.dependence import operations_under, varies_with_time
from ftconv._model.evaluation import Evaluator
from ftconv._model.expression import MISSION_TIME, Expression
from ftconv._model.laws import tests_of
from ftconv._model.model import Model
from ftconv._quantify.chances import Undefined
from ftconv._quantify.constant_rates import rate_while_up
from ftconv._quantify.many_points import Array, System

_TOLERANCE = 1e-8
_MOST_TESTS = 2_000_000
_COMPARISONS = ("lt", "gt", "leq", "geq", "min", "max")


class OverTime:
    """The figures of one system. Each raises Undefined, with the reason, where it does not exist."""

    def __init__(self, system: System, model: Model, mission_time: float) -> None:
        self._system, self._model, self._end = system, model, mission_time
        self._point = Evaluator(model.parameters, mission_time)
        self._operations = list(operations_under(model, system.values))
        self._laws = [part for part in self._operations if part.operation in ("GLM", "periodic-test")]
        self._laws = [law for law in self._laws if varies_with_time(model, [law])]

    @property
    def is_restored(self) -> bool:
        """Whether any component is repaired or tested."""
        return any(
            law.operation == "periodic-test" or self._point.value(law.arguments[2]) for law in self._laws
        )

    @np.errstate(all="ignore")
    def curve(self, steps: int) -> list[tuple[float, float]]:
        """The probability at even steps after time 0, the last of them the mission time."""
        times = np.append(self._end * np.arange(1, steps) / steps, self._end)
        return list(zip(times.tolist(), self._chance(times).tolist(), strict=True))

    @np.errstate(all="ignore")
    def fine_curve(self, steps: int) -> list[tuple[float, float]]:
        """The probability from time 0 on, at even steps and on both sides of each test if those are few."""
        breaks = self._breaks(self._end)
        edges = [breaks, _just_after(breaks[:-1])] if len(breaks) <= steps else []
        times = np.unique(np.concatenate([np.linspace(0, self._end, steps + 1), *edges]))
        return list(zip(times.tolist(), self._chance(times).tolist(), strict=True))

    @np.errstate(all="ignore")
    def average(self) -> float:
        """The probability, averaged over the mission."""
        return self._mean(self._chance)

    @np.errstate(all="ignore")
    def failure_rate(self) -> float:
        """The rate at which the system fails at the mission time, given that it is up."""
        times = np.array([self._end])
        return rate_while_up(float(self._intensity(times)[0]), float(self._chance(times, up=True)[0]))

    @np.errstate(all="ignore")
    def failure_frequency(self) -> float:
        """The expected number of system failures an hour, averaged over the mission."""
        frequency = self._mean(self._intensity)
        if self._end and any(
            len(law.arguments) == 11 for law in self._laws
        ):  # a test itself can fail a component
            frequency += float(np.sum(self._in_parts(self._breaks(self._end)[:-1], self._jumps))) / self._end
        return frequency

    @np.errstate(all="ignore")
    def mean_time_to_failure(self) -> float:
        """The integral of the reliability over all time."""
        if self.is_restored:
            raise Undefined("components are repaired or tested")
        times = 2.0 ** np.concatenate(
            [np.arange(-400, -40, 24), np.arange(-40, 80, 2), np.arange(80, 1000, 24)]
        )
        true, false = self._event_chances(times)
        if np.any(np.diff(true) < -1e-9 * true[:, 1:]):
            raise Undefined("a probability falls with time")
        up = self._system.chance(true, false, up=True)
        if up[-1] > 0:
            raise Undefined("the system may never fail")
        if not up[0]:
            return 0.0
        # Reliability only falls, so between two times it adds at most its earlier value times the later time.
        least, most = np.max(up * times), up[:-1] * times[1:]
        first, last = np.flatnonzero(most > 1e-13 * least)[[0, -1]]
        breaks = self._breaks(times[last + 1])[1:]
        logs = np.log(np.unique(np.concatenate([times[first : last + 2 : 2], breaks[breaks > times[first]]])))
        return _integral(lambda s: self._chance(np.exp(s), up=True) * np.exp(s), logs.tolist())

    def _mean(self, function: Callable[[Array], Array]) -> float:
        """All smooth pieces of the mission are integrated together, each stretched at its ends, where change
        is fast.
        """
        if not self._end:
            return float(function(np.zeros(1))[0])
        breaks = self._breaks(self._end)
        starts, widths = breaks[:-1], np.diff(breaks)

        def summed(stretched: Array) -> Array:
            shares = 1 / (1 + np.exp(-stretched))
            times = np.maximum(starts + np.outer(shares, widths), _just_after(starts))
            return np.asarray(
                function(times.ravel()).reshape(times.shape) @ widths * shares / (1 + np.exp(stretched))
            )

        return _integral(summed, [-300, -30, -12, -4, 4, 30]) / self._end

    def _breaks(self, end: float) -> Array:
        """0, `end` and the times between at which a law jumps or bends."""
        found = [np.array([0.0, end])]
        for part in dict.fromkeys(self._operations):
            timed = [self._point.resolved(argument) == MISSION_TIME for argument in part.arguments]
            if part.operation in ("periodic-test", "Weibull", *_COMPARISONS) and any(timed):
                found.append(self._breaks_of(part, end))
        times = np.unique(np.concatenate(found))
        times = times[(times > 0) & (times < end * (1 - 1e-13))]
        distinct = np.diff(times, prepend=0) > 1e-13 * times
        return np.concatenate([[0.0], times[distinct], [end]])

    def _breaks_of(self, part: Expression, end: float) -> Array:
        try:
            arguments = [self._point.value(argument) for argument in part.arguments]
        except (ValueError, ArithmeticError):
            return np.zeros(0)  # it stands in a branch that is not taken
        if part.operation != "periodic-test":
            return np.array(arguments[2:3] if part.operation == "Weibull" else arguments)
        interval, first, duration = tests_of(arguments)
        if interval <= 0 or end / interval > _MOST_TESTS:
            raise Undefined(f"the mission holds more than {_MOST_TESTS:,} tests")
        starts = first + interval * np.arange(max(0, math.ceil((end - first) / interval)))
        return np.concatenate([starts, starts + duration])

    def _event_chances(self, times: Array) -> tuple[Array, Array]:
        true, false = self._system.event_chances(
            Evaluator(self._model.parameters, times, Arrays()), len(times)
        )
        rows, points = np.nonzero(~((true >= -1e-12) & (true <= 1 + 1e-12)))
        if len(rows):
            name = self._system.events[rows[0]].name
            raise Undefined(f"the probability of '{name}' is outside 0 to 1 at {times[points[0]]:.6g} hours")
        return np.clip(true, 0, 1), np.clip(false, 0, 1)

    def _chance(self, times: Array, up: bool = False) -> Array:
        return self._in_parts(times, lambda part: self._system.chance(*self._event_chances(part), up))

    def _intensity(self, times: Array) -> Array:
        def of_part(part: Array) -> Array:
            evaluator = Intensities(self._model.parameters, part)
            try:
                intensities = [evaluator.intensity(value) for value in self._system.values]
            except (ValueError, ArithmeticError) as error:
                raise Undefined(str(error)) from None
            return self._system.slopes(*self._event_chances(part), intensities)

        return self._in_parts(times, of_part)

    def _jumps(self, times: Array) -> Array:
        """The chance that the tests that start at each time fail the system."""
        (true, false), (later_true, later_false) = (
            self._event_chances(times),
            self._event_chances(_just_after(times)),
        )
        rises = later_true - true > 1e-9 * later_true
        worst = self._system.chance(np.where(rises, later_true, true), np.where(rises, later_false, false))
        return worst - self._system.chance(true, false)

    def _in_parts(self, times: Array, function: Callable[[Array], Array]) -> Array:
        size = self._system.points_at_a_time
        return np.concatenate([function(times[at : at + size]) for at in range(0, len(times), size)], axis=-1)


def _just_after(times: Array) -> Array:
    return times * (1 + 1e-14) + 1e-200


def _integral(function: Callable[[Array], Array], cuts: list[float]) -> float:
    from scipy.integrate import cubature

    starts, widths = np.array([(a, b - a) for a, b in pairwise(cuts)]).T

    def folded(points: Array) -> Array:
        """All stretches between cuts at once, so that one call of `function` serves them all."""
        places = starts + points * widths
        return np.asarray(function(places.ravel()).reshape(places.shape) @ widths)

    result = cubature(folded, [0.0], [1.0], rtol=_TOLERANCE, max_subdivisions=2000)
    if not result.error <= 10 * _TOLERANCE * abs(result.estimate):
        raise Undefined("its integral does not converge to 1e-6")
    return float(result.estimate)
