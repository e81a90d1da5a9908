"""Uncertainty by Latin hypercube sampling, in blocks, so that only the top's samples are kept."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ftconv._model.expressions.arithmetic import Number
from ftconv._model.expressions.array_evaluation import ArrayEvaluator, Intensities
from ftconv._model.expressions.dependence import has_deviates
from ftconv._model.expressions.expression import DEVIATES, Expression, Value, subexpressions
from ftconv._model.model import Model, Parameter
from ftconv._solve.many_points import Array, System
from ftconv._solve.probabilities import Undefined
from ftconv._solve.sampling.random_numbers import LARGEST_BLOCK, random_numbers
from ftconv._solve.sampling.sample_stream import SampleStream
from ftconv._solve.time.moments import Moments

# These shape the samples, so they are part of the archive format.
_VALUES_A_BLOCK = 1 << 21  # draws of all events together
_SMALLEST_BLOCK = 256
_LEAST_SHARE = 1e-17  # the quantiles at 0 and 1 may be infinite
_GREATEST_SHARE = 1 - 1e-16


class Samples(NamedTuple):
    """The samples of one figure, and what is to be said of the draws behind them."""

    values: Array
    clipped: Mapping[str, int]
    """For each event, how many draws of its probability fell outside 0 to 1."""
    violations: Counter[str]
    """For each rule on the arguments of a law, how many draws broke it."""
    has_deviates: bool


class Sampling:
    """`count` samples of a model. Each deviate takes each of `count` equally likely strata once.

    Block b of B takes every B-th stratum from b on, turned by an offset that each deviate has for
    itself, and shuffled. So the blocks together are one hypercube, and no permutation of all
    samples is ever held.
    """

    def __init__(
        self, model: Model, mission_time: float, count: int, seed: int, stream: SampleStream
    ) -> None:
        self.model = model
        self.mission_time = mission_time
        self.count = count
        self.random = random_numbers(stream, seed)
        deviates = [
            part for value in model.values() for part in subexpressions(value) if part.operation in DEVIATES
        ]
        self.numbers = {id(deviate): number for number, deviate in enumerate(deviates)}
        named = [int(deviate.name) + 1 for deviate in deviates if deviate.name]
        self.offsets = self.random.offsets(max([len(deviates), *named]), count)
        fitting = _VALUES_A_BLOCK // max(1, len(model.basic_events))
        block_size = max(_SMALLEST_BLOCK, min(LARGEST_BLOCK, fitting))
        self.blocks = math.ceil(count / block_size)
        self._weights: dict[int, tuple[Value, Samples]] = {}

    @np.errstate(all="ignore")
    def of_system(self, system: System) -> Samples:
        """The samples of a system's probability. Raises Undefined or Exhausted."""
        values = np.zeros(self.count)
        clipped, violations = Counter[str](), Counter[str]()
        for block in range(self.blocks):
            part = values[block :: self.blocks]
            true, false = system.event_probabilities(_Draws(self, block, violations), len(part))
            undefined = np.isnan(true).any(axis=1)
            outside = np.count_nonzero((true < 0) | (true > 1), axis=1)
            if undefined.any():
                name = system.events[int(undefined.argmax())].name
                raise Undefined(
                    f"some draws leave '{name}' without a value; narrow its uncertainty distributions"
                )
            clipped.update({system.events[row].name: int(outside[row]) for row in np.flatnonzero(outside)})
            part += system.probability(np.clip(true, 0, 1), np.clip(false, 0, 1))
        return Samples(values, clipped, violations, has_deviates(self.model, system.values))

    @np.errstate(all="ignore")
    def over_moments(self, system: System, moments: Moments) -> Array:
        """The samples of a system's figure in a measure, from the draws that `of_system` has taken."""
        values = np.zeros(self.count)
        for block in range(self.blocks):
            part = values[block :: self.blocks]
            draws = _Draws(self, block, Counter())
            for time, shift, weight in zip(moments.times, moments.shifts, moments.weights, strict=True):
                at_moment = _DrawsAt(moments.parameters, time, draws)
                true, false = system.event_probabilities(at_moment, len(part))
                if shift:
                    moved = shift * system.intensities(
                        _IntensitiesAt(moments.parameters, time, draws), len(part)
                    )
                    true, false = true + moved, false - moved
                part += weight * system.probability(np.clip(true, 0, 1), np.clip(false, 0, 1))
        if np.isnan(values).any():
            raise Undefined("some draws leave an event without a value")
        return values.clip(0)

    @np.errstate(all="ignore")
    def of_weight(self, value: Value) -> Samples:
        """The samples of a frequency or another weight, which is never negative."""
        if id(value) not in self._weights:  # equal deviates that are written apart are drawn apart
            values, violations = np.zeros(self.count), Counter[str]()
            for block in range(self.blocks):
                values[block :: self.blocks] = _Draws(self, block, violations).value(value)
            clipped = {f"weight {id(value)}": int(np.count_nonzero(values < 0))}
            samples = Samples(np.maximum(values, 0), clipped, violations, has_deviates(self.model, [value]))
            self._weights[id(value)] = value, samples
        _, samples = self._weights[id(value)]
        return samples


class _Draws(ArrayEvaluator):
    """One block of samples. As each parameter is evaluated once, all its users get the same draws."""

    def __init__(self, sampling: Sampling, block: int, violations: Counter[str]) -> None:
        super().__init__(sampling.model.parameters, sampling.mission_time, violations)
        self._sampling = sampling
        self._block = block
        self._latest: dict[int, tuple[Sequence[Number], Number]] = {}

    def again(self, expression: Expression, arguments: Sequence[Number]) -> Number:
        """The draws of a deviate, which are worked out anew only if its arguments have changed."""
        latest = self._latest.get(id(expression))
        if not latest or not all(map(np.array_equal, latest[0], arguments)):
            latest = self._latest[id(expression)] = arguments, self.deviate(expression, arguments)
        return latest[1]

    def deviate(self, expression: Expression, arguments: Sequence[Number]) -> Number:
        sampling = self._sampling
        # In a plant, where expressions are copied, a deviate carries its number as its name.
        number = int(expression.name) if expression.name else sampling.numbers[id(expression)]
        strata = np.arange(self._block, sampling.count, sampling.blocks) + sampling.offsets[number]
        strata[np.searchsorted(strata, sampling.count) :] -= sampling.count  # a cheap modulo
        strata, within = sampling.random.shuffled(number, self._block, strata)
        shares = np.clip((strata + within) / sampling.count, _LEAST_SHARE, _GREATEST_SHARE)
        return _quantile(expression.operation, shares, arguments)


class _DrawsAt(ArrayEvaluator):
    """A block of samples at another time."""

    def __init__(self, parameters: Mapping[str, Parameter], time: float, draws: _Draws) -> None:
        super().__init__(parameters, time, Counter())
        self._draws = draws

    def deviate(self, expression: Expression, arguments: Sequence[Number]) -> Number:
        return self._draws.again(expression, [argument.real for argument in arguments])


class _IntensitiesAt(_DrawsAt, Intensities):
    """How often the events of those samples occur."""


def _quantile(deviate: str, share: Array, arguments: Sequence[Number]) -> Number:
    match deviate, arguments:
        case "uniform-deviate", [low, high]:
            return low + share * (high - low)
        case "normal-deviate", [mean, sigma]:
            return np.asarray(mean + sigma * special.ndtri(share))
        case "lognormal-deviate", [mu, sigma]:
            return np.asarray(np.exp(mu + sigma * special.ndtri(share)))
        case "lognormal-deviate", [mean, error_factor, level]:
            sigma = np.log(error_factor) / special.ndtri(level)
            return np.asarray(mean * np.exp(sigma * (special.ndtri(share) - sigma / 2)))
        case "gamma-deviate", [shape, scale]:
            return np.asarray(scale * special.gammaincinv(shape, share))
        case "beta-deviate", [alpha, beta]:
            return np.asarray(special.betaincinv(alpha, beta, share))
        case "mixture", [start, *bins]:
            return _value_of_bin(start + share * (bins[-2] - start), bins[::2], bins[1::2])
    return _histogram_quantile(share, arguments[0], arguments[1::2], arguments[2::2])


def _value_of_bin(point: Number, bounds: Sequence[Number], values: Sequence[Number]) -> Number:
    found = values[0]
    for low, value in zip(bounds[:-1], values[1:], strict=True):
        found = np.where(point > low, value, found)
    return found


def _histogram_quantile(
    share: Array, start: Number, bounds: Sequence[Number], weights: Sequence[Number]
) -> Number:
    remaining = share * sum(weights)  # of the weight that lies below the quantile
    value = low = start
    for high, weight in zip(bounds, weights, strict=True):
        in_this_bin = low + (high - low) * np.minimum(remaining / weight, 1)
        value = np.where((remaining > 0) & (weight > 0), in_this_bin, value)
        remaining = remaining - weight
        low = high
    return value
