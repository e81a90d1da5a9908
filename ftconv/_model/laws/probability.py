"""Failure laws: the probability that a component is down at a time. docs/events.md has the formulas.

Each law computes both probabilities without subtracting one from 1, as either may be tiny.
"""

import math
import operator
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from ftconv._model.expressions.arithmetic import Arithmetic, Condition, Number

_N = TypeVar("_N")

_MOST_HAZARD = 1e4  # exp(-hazard) is 0 long before; an infinite one would make the intensity undefined
# A time that is a test's but for rounding (3 x 0.1) still counts as before that test.
_JUST_BELOW_ONE = 1 - 4e-16
_MOST_PHASES = 10_000  # up to which the incomplete gamma functions keep their accuracy
_LEAST_SHAPE = 0.01  # and down to which they do
_MOST_AGE = 1e300  # in phases; an infinite one would make the intensity undefined


class LawState(NamedTuple):
    """The probabilities of being down and up, and the expected number of failures an hour."""

    down: Number
    up: Number
    intensity: Number


def exponential(a: Arithmetic, rate: Number, time: Number) -> LawState:
    """A constant failure rate and no repair."""
    a.require(rate >= 0, "the failure rate is negative")
    a.require(time >= 0, "the time is negative")
    up = a.call("exp", -rate * time)
    return LawState(-a.call("expm1", -rate * time), up, rate * up)


def glm(a: Arithmetic, on_demand: Number, rate: Number, repair: Number, time: Number) -> LawState:
    """Constant failure and repair rates, from a start that fails with a probability."""
    a.require((on_demand >= 0) & (on_demand <= 1), "the probability on demand is outside 0 to 1")
    a.require((rate >= 0) & (repair >= 0), "a failure or repair rate is negative")
    a.require(time >= 0, "the time is negative")
    transient = a.call("exp", -(rate + repair) * time)
    span = _decayed(a, rate + repair, time)
    down = on_demand * transient + rate * span
    up = (1 - on_demand) * transient + repair * span
    return LawState(down, up, rate * up)


def weibull(a: Arithmetic, scale: Number, shape: Number, shift: Number, time: Number) -> LawState:
    """Wear-out or burn-in, from the time `shift` on."""
    a.require((scale > 0) & (shape > 0), "the Weibull scale and shape must be above 0")
    a.require((shift >= 0) & (time >= 0), "the time or its shift is negative")
    age = a.call("max", time - shift, 0.0)
    hazard = a.call("min", a.call("pow", age / scale, shape), _MOST_HAZARD)
    up = a.call("exp", -hazard)

    def at_age_0() -> Number:
        finite_limit = a.choose(shape == 1, lambda: 1 / scale, lambda: 0.0)
        limit = a.choose(shape < 1, lambda: math.inf, lambda: finite_limit)
        return a.choose(time + shift == 0, lambda: limit, lambda: 0.0)

    intensity = a.choose(age > 0, lambda: shape * hazard / age * up, at_age_0)
    return LawState(-a.call("expm1", -hazard), up, intensity)


def erlang(a: Arithmetic, rate: Number, phases: Number, time: Number) -> LawState:
    """Failure at the end of several phases, each of which ends at a constant rate."""
    a.require(
        (phases >= 1) & (phases <= _MOST_PHASES) & (phases % 1 == 0),
        f"the number of phases must be a whole number from 1 to {_MOST_PHASES:,}",
    )
    return _gamma_lifetime(a, rate, phases, time)


def gamma_lifetime(a: Arithmetic, scale: Number, shape: Number, time: Number) -> LawState:
    """A lifetime with a gamma distribution, whose mean is the scale times the shape."""
    a.require(scale > 0, "the scale of a gamma lifetime must be above 0")
    a.require(
        (shape >= _LEAST_SHAPE) & (shape <= _MOST_PHASES),
        f"the shape of a gamma lifetime must be from {_LEAST_SHAPE} to {_MOST_PHASES:,}",
    )
    return _gamma_lifetime(a, 1 / scale, shape, time)


def _gamma_lifetime(a: Arithmetic, rate: Number, shape: Number, time: Number) -> LawState:
    """A lifetime with a gamma distribution, whose shape need not be whole."""
    a.require(rate >= 0, "the failure rate is negative")
    a.require(time >= 0, "the time is negative")
    age = a.call("min", rate * time, _MOST_AGE)

    def density() -> Number:
        return a.call("exp", (shape - 1) * a.call("log", age) - age - a.call("lgamma", shape))

    def density_at_age_0() -> Number:
        return a.choose(shape < 1, lambda: math.inf, lambda: 1.0 * (shape == 1))

    intensity = rate * a.choose(age > 0, density, density_at_age_0)
    return LawState(a.call("lower_gamma", shape, age), a.call("upper_gamma", shape, age), intensity)


def lognormal_lifetime(a: Arithmetic, mu: Number, sigma: Number, time: Number) -> LawState:
    """A lifetime whose natural logarithm is normal, with the mean `mu` and the deviation `sigma`."""
    a.require(sigma > 0, "the standard deviation of a lognormal lifetime must be above 0")
    a.require(time >= 0, "the time is negative")
    log_time = a.choose(time > 0, lambda: a.call("log", time), lambda: -math.inf)
    normal = _standard_normal(a, (log_time - mu) / sigma)
    intensity = a.choose(time > 0, lambda: normal.intensity / sigma / time, lambda: 0.0)
    return normal._replace(intensity=intensity)


def normal_lifetime(a: Arithmetic, mean: Number, deviation: Number, time: Number) -> LawState:
    """A normal lifetime. The share of it that lies before time 0 has failed from the start."""
    a.require(deviation > 0, "the standard deviation of a normal lifetime must be above 0")
    a.require(time >= 0, "the time is negative")
    normal = _standard_normal(a, (time - mean) / deviation)
    return normal._replace(intensity=normal.intensity / deviation)


def _standard_normal(a: Arithmetic, score: Number) -> LawState:
    """The probabilities of a standard normal variable below and above a score, and its density."""
    below = a.call("erfc", -score / math.sqrt(2)) / 2
    above = a.call("erfc", score / math.sqrt(2)) / 2
    return LawState(below, above, a.call("exp", -score * score / 2) / math.sqrt(2 * math.pi))


def periodic_test(a: Arithmetic, *arguments: Number) -> LawState:
    """Hidden failures that tests reveal. At the instant of a test, the state is that before it."""
    if len(arguments) == 4:
        rate, interval, first, time = arguments
        a.require((interval > 0) & (first >= 0), _BAD_SCHEDULE)
        _, since = _cycles_and_rest(a, interval, first, time)
        return exponential(a, rate, a.choose(time > first, lambda: since, lambda: time))
    if len(arguments) == 5:
        rate, repair, interval, first, time = arguments
        component = _TestedComponent(a, rate, rate, repair, interval, first)
    else:
        *settings, time = arguments
        component = _TestedComponent(a, *settings)
    return component.at(time)


_BAD_SCHEDULE = "the test interval must be above 0, and the first test not before time 0"


def schedule_of(arguments: Sequence[_N]) -> tuple[_N, _N, _N | float]:
    """The interval, first time and duration of the tests, from periodic-test's arguments."""
    if len(arguments) == 11:
        _rate, _rate_in_test, _repair, interval, first, _caused_by_test, duration, *_ = arguments
        return interval, first, duration
    *_, interval, first, _time = arguments
    return interval, first, 0.0


def _decayed(a: Arithmetic, rate: Number, time: Number) -> Number:
    """The integral of exp(-rate s) from 0 to `time`."""
    return a.choose(rate > 0, lambda: -a.call("expm1", -rate * time) / rate, lambda: time)


def _cycles_and_rest(a: Arithmetic, interval: Number, first: Number, time: Number) -> tuple[Number, Number]:
    """How many whole test cycles have passed, and how far the current one has come."""
    elapsed = a.call("max", time - first, 0.0)
    tests_begun = a.call("ceil", elapsed / interval * _JUST_BELOW_ONE)
    cycles = a.call("max", tests_begun - 1.0, 0.0)
    return cycles, elapsed - cycles * interval


class _Distribution(NamedTuple):
    """The probability of each state of a tested component. `failed` is failed and not yet noticed."""

    working: Number = 0.0
    failed: Number = 0.0
    in_repair: Number = 0.0


class _TestedComponent(NamedTuple):
    """The Markov model of a tested component, in the order of periodic-test's 11 arguments.

    The defaults are those of a perfect test that takes no time.
    """

    a: Arithmetic
    rate: Number
    rate_in_test: Number
    repair: Number
    interval: Number
    first: Number
    caused_by_test: Number = 0.0
    duration: Number = 0.0
    available_in_test: Number = 1.0
    coverage: Number = 1.0
    bad_restart: Number = 0.0

    def at(self, time: Number) -> LawState:
        a = self.a
        self._check()
        cycles, since = _cycles_and_rest(a, self.interval, self.first, time)
        untested = exponential(a, self.rate, a.call("min", time, self.first))
        before_last_test = self._after_cycles(_Distribution(untested.up, untested.down), cycles)
        in_test = self._state_in_test(before_last_test, a.call("min", since, self.duration))
        after_test = self._state_after_test(before_last_test, a.call("max", since - self.duration, 0.0))
        tested = _choose_state(a, since <= self.duration, in_test, after_test)
        return _choose_state(a, time > self.first, tested, untested)

    def _check(self) -> None:
        require = self.a.require
        require((self.rate_in_test >= 0) & (self.repair >= 0), "a failure or repair rate is negative")
        require((self.interval > 0) & (self.first >= 0), _BAD_SCHEDULE)
        require((self.duration >= 0) & (self.duration <= self.interval), "a test must fit in its interval")
        for probability in (self.caused_by_test, self.coverage, self.bad_restart):
            require((probability >= 0) & (probability <= 1), "a probability of the test is outside 0 to 1")

    def _state_in_test(self, start: _Distribution, time: Number) -> LawState:
        """The state `time` hours into a test."""
        tested, skipped = self._in_test(start, time)
        in_service = _choose(self.a, self.available_in_test != 0, tested.working, 0.0)
        out_of_service = tested.working - in_service
        down = skipped.failed + skipped.in_repair + tested.failed + out_of_service
        up = skipped.working + in_service
        intensity = in_service * self.rate_in_test + self.rate * skipped.working
        return LawState(down, up, intensity)

    def _state_after_test(self, start: _Distribution, time: Number) -> LawState:
        """The state `time` hours after the end of a test."""
        now = self._run(self._test(start), time)
        return LawState(now.failed + now.in_repair, now.working, self.rate * now.working)

    def _run(self, start: _Distribution, time: Number) -> _Distribution:
        """The distribution after `time` hours outside a test."""
        a = self.a
        slower = a.call("min", self.rate, self.repair)
        gap = a.call("abs", self.rate - self.repair)
        repaired = -a.call("expm1", -self.repair * time)
        repaired_and_up = self.repair * a.call("exp", -slower * time) * _decayed(a, gap, time)
        repaired_and_up = repaired_and_up * (1 - self.bad_restart)
        repaired_and_failed = a.call("max", repaired - repaired_and_up, 0.0)
        survives = a.call("exp", -self.rate * time)
        fails = -a.call("expm1", -self.rate * time)
        return _Distribution(
            working=start.working * survives + start.in_repair * repaired_and_up,
            failed=start.failed + start.working * fails + start.in_repair * repaired_and_failed,
            in_repair=start.in_repair * a.call("exp", -self.repair * time),
        )

    def _in_test(self, start: _Distribution, time: Number) -> tuple[_Distribution, _Distribution]:
        """`time` hours into a test: what is under test, and what was in repair and so skips it."""
        law = glm(self.a, self.caused_by_test, self.rate_in_test, 0.0, time)
        tested = _Distribution(start.working * law.up, start.failed + start.working * law.down)
        skipped = self._run(_Distribution(in_repair=start.in_repair), time)
        return tested, skipped

    def _test(self, start: _Distribution) -> _Distribution:
        """The distribution just after a test."""
        tested, skipped = self._in_test(start, self.duration)
        return _Distribution(
            working=tested.working + skipped.working,
            failed=tested.failed * (1 - self.coverage) + skipped.failed,
            in_repair=tested.failed * self.coverage + skipped.in_repair,
        )

    def _after_cycles(self, start: _Distribution, cycles: Number) -> _Distribution:
        """The distribution after whole cycles, by repeated squaring of one cycle's transition matrix."""
        certain = _Distribution(working=1.0), _Distribution(failed=1.0), _Distribution(in_repair=1.0)
        matrix = [self._run(self._test(state), self.interval - self.duration) for state in certain]
        now = start
        while self.a.anywhere(cycles > 0):
            odd = cycles % 2
            now = _mixture([odd, 1 - odd], [_mixture(now, matrix), now])
            matrix = [_mixture(row, matrix) for row in matrix]
            cycles = cycles // 2
        return now


def _mixture(weights: Sequence[Number], rows: Sequence[_Distribution]) -> _Distribution:
    """The weighted sum of distributions: a row vector times a matrix."""
    columns = zip(*rows, strict=True)
    return _Distribution(*[sum(map(operator.mul, weights, column)) for column in columns])


def _choose(a: Arithmetic, condition: Condition, then: Number, otherwise: Number) -> Number:
    """One of two numbers that are both computed already."""
    return a.choose(condition, lambda: then, lambda: otherwise)


def _choose_state(a: Arithmetic, condition: Condition, then: LawState, otherwise: LawState) -> LawState:
    return LawState(*[_choose(a, condition, *pair) for pair in zip(then, otherwise, strict=True)])
