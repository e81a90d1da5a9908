"""Bounds on the least and the greatest probability of failure over all orders of dependents.

Each state's value is followed as the time that is left grows, one span after another. Within a span, choices
are made by one who knows how many jumps are still to come. No real order does better, and the shorter the
span, the less that knowledge is worth.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ftconv._budget import Exhausted
from ftconv._kernel.protocols import Meter
from ftconv._markov.chain import FAILED, UNEXPLORED
from ftconv._markov.jumps import ROUNDING_A_JUMP, TRUNCATION
from ftconv._markov.layers import Array, ChainLayer, Indices, Weighted, layer_of
from ftconv._markov.poisson import enough_counts, poisson, poisson_tail

_TOLERANCE = 1e-8  # the share of a value by which a span may do better than a fixed order
_PATIENCE = 5e6  # steps of work; each time that so many went into refused spans, the tolerance grows tenfold
_LEAST_JUMPS = 8.0  # expected in a span
_FIRST_JUMPS = 64.0
_WORK_ON_JUMPS = 2e7  # steps; to keep to them, the fastest states are made instant or slower
_FEWEST_ALLOWED = 256.0  # jumps in a span
_SHORTEST = 1e-7  # share of the time so far, or of the first span
_SMALL = 250  # states, up to which dense matrices are faster
_JUMPS_A_BLOCK = 1024
_SPARE_JUMPS = 200  # for probabilities that are very small
_TIE = 1e-13  # options whose values differ by a smaller share are equally good
_TINY = 1e-290
_TRANSITIONS_A_STEP = 10  # of work
_PRODUCTS_A_STEP = 600
_STEPS_A_CALL = 100


class _Instants(NamedTuple):
    """States that are left at once, none of which leads to another."""

    layer: ChainLayer
    targets: Indices
    shares: Array | None
    """The probabilities of the transitions; None for choices."""


class _TimeSpan(NamedTuple):
    values: Array
    """Of each state, at its end."""
    of_start: Array
    """The start's value after each number of jumps."""


def least(weighted: Weighted, times: Array, meter: Meter) -> Array:
    """No order fails with a lower probability. `weighted` has one vector of figures."""
    return _Extreme(weighted, meter, is_upper=False).at(times)


def greatest(weighted: Weighted, times: Array, meter: Meter) -> Array:
    """No order fails with a higher probability. `weighted` has one vector of figures."""
    return _Extreme(weighted, meter, is_upper=True).at(times)


class _Extreme:
    def __init__(self, weighted: Weighted, meter: Meter, is_upper: bool) -> None:
        self._shape = weighted.shape
        self._meter = meter
        self._is_upper = is_upper
        self._pick: np.ufunc = np.maximum if is_upper else np.minimum
        self._exits = weighted.exits[0]
        totals = weighted.totals[0, self._shape.sources]
        self._shares = weighted.weights[0] / np.where(totals > 0, totals, 1)
        self._failed = weighted.ends(FAILED, UNEXPLORED) if is_upper else weighted.ends(FAILED)
        self._finally = weighted.settle(self._failed.copy(), self._pick)[0]
        self._instants: list[_Instants] = []
        self._is_small = len(self._exits) <= _SMALL
        self._work = 0
        self._limit_rates(math.inf)

    def at(self, times: Array) -> Array:
        start = self._shape.chain.start
        values = self._resolved(self._failed[0].copy(), None)
        bounds = np.where(times > 0, self._finally[start] if self._is_upper else values[start], values[start])
        if self._exits.any() and times.any():
            with suppress(Exhausted):  # the bounds hold at every moment
                self._march(values, times, bounds)
        return np.asarray(np.minimum(bounds, self._finally[start]))

    def _march(self, values: Array, times: Array, bounds: Array) -> None:
        start = self._shape.chain.start
        end, fastest = float(times.max()), float(self._exits.max())
        first_length = length = min(end, _FIRST_JUMPS / fastest)
        doublings = 1 + math.log2(end) - math.log2(length)
        work = self._dense_work() if self._is_small else self._jump_work()
        allowed = max(_FEWEST_ALLOWED, _WORK_ON_JUMPS / work / doublings)
        now = 0.0
        outward = 1.0  # a factor that covers the rounding of all jumps so far
        wasted = 0
        while now < end and values[start] < self._finally[start] * (1 - 100 * TRUNCATION):
            until = min(end, now + length)
            length = until - now
            limit = allowed / max(now, length)
            rates = self._limit_rates(limit)
            mean = max(_LEAST_JUMPS, float(rates.max()) * length)
            moves = rates * length / mean
            work_before = self._work
            span = self._span(values, moves, mean, None)
            # Where rates are limited, a shorter span would gain no more than the limit loses.
            if limit >= fastest and length > _SHORTEST * max(now, first_length):
                fixed = self._span(values, moves, mean, self._best_options(span.values))
                tolerance = _TOLERANCE * 10 ** min(wasted / _PATIENCE, 20)
                if np.any(np.abs(span.values - fixed.values) > tolerance * span.values + _TINY):
                    wasted += self._work - work_before
                    length /= 4
                    continue
            outward += ROUNDING_A_JUMP * mean * (1 if self._is_upper else -1)
            for at in np.flatnonzero((times > now) & (times <= until)):
                bounds[at] = outward * self._value(span.of_start, mean * ((times[at] - now) / length))
            values, now, length = span.values, until, 2 * length
            if not self._is_upper:
                bounds[times > now] = outward * values[start]

    def _value(self, of_start: Array, mean: float) -> float:
        self._meter.spend(_STEPS_A_CALL + len(of_start) // _TRANSITIONS_A_STEP)
        weights = poisson(np.array(mean), len(of_start))
        rest = self._finally[self._shape.chain.start] if self._is_upper else 0.0
        return float(weights @ of_start + poisson_tail(np.array(mean), weights) * rest)

    def _limit_rates(self, limit: float) -> Array:
        """The rates of exit. Those above the limit become instant for an upper bound, and else the limit."""
        shape = self._shape
        is_hastened = (self._exits > limit) & self._is_upper
        self._instants = []
        for states, _, _ in reversed(shape.layers):
            is_choice = shape.is_choice[states]
            is_chance = (shape.is_instant[states] | is_hastened[states]) & ~is_choice
            for members, has_shares in ((states[is_choice], False), (states[is_chance], True)):
                if len(members):
                    layer = layer_of(members, shape.offsets)
                    shares = self._shares[layer.transitions] if has_shares else None
                    self._instants.append(_Instants(layer, shape.targets[layer.transitions], shares))
        return np.where(is_hastened, 0, np.minimum(self._exits, limit))

    def _span(self, values: Array, moves: Array, mean: float, options: list[Indices] | None) -> _TimeSpan:
        """`moves` is the probability that a jump leaves each state."""
        start = self._shape.chain.start
        least_count = enough_counts(mean, self._shape.depth)
        weights = poisson(np.array(mean), int(enough_counts(least_count, _SPARE_JUMPS)))
        values = self._resolved(values.copy(), options)
        is_dense = self._is_small and mean > _FEWEST_ALLOWED
        total = np.zeros(len(values))
        of_start = []
        count = 0
        for block in (self._by_powers if is_dense else self._one_by_one)(values, moves, options):
            block = block[:, : len(weights) - count]
            total += block @ weights[count : count + block.shape[1]]
            of_start.append(block[start].copy())
            count += block.shape[1]
            if count == len(weights) or (
                count >= least_count and weights[count] <= TRUNCATION * total[start]
            ):
                break
        if self._is_upper:
            total += poisson_tail(np.array(mean), weights[:count]) * self._finally
        return _TimeSpan(total, np.concatenate(of_start))

    def _one_by_one(self, values: Array, moves: Array, options: list[Indices] | None) -> Iterator[Array]:
        """The values after 0, 1, 2, ... jumps, each as a column."""
        shape = self._shape
        stays = 1 - moves
        shares = self._shares * moves[shape.sources]
        work = self._jump_work()
        while True:
            self._spend(work)
            yield values[:, np.newaxis]
            moved = np.bincount(shape.sources, shares * values[shape.targets], len(values))
            values = self._resolved(stays * values + moved, options)

    def _by_powers(self, values: Array, moves: Array, options: list[Indices] | None) -> Iterator[Array]:
        """The same, many columns at a time: while the best options stay the same, a jump is a matrix."""
        shape = self._shape
        delays = np.diag(1 - moves)
        np.add.at(delays, (shape.sources, shape.targets), self._shares * moves[shape.sources])
        while True:
            power = self._resolved(delays.copy(), options or self._best_options(values))
            block = values[:, np.newaxis]
            yield block
            while True:
                self._spend(self._jump_work() + int(block.shape[1] * self._dense_work()))
                later = power @ block
                best = later if options else self._resolved(later.copy(), None)
                changes = np.flatnonzero(np.any(np.abs(best - later) > _TIE * later + _TINY, axis=0))
                if len(changes):
                    yield later[:, : changes[0]]
                    values = best[:, changes[0]]
                    break
                yield later
                if block.shape[1] < _JUMPS_A_BLOCK:
                    self._spend(int(len(power) * self._dense_work()))
                    block, power = np.hstack([block, later]), power @ power
                else:
                    block = later

    def _resolved(self, values: Array, options: list[Indices] | None) -> Array:
        """Fill in the rows of the instant states, by the best options or by those that are given."""
        for place, ((states, _, firsts), targets, shares) in enumerate(self._instants):
            if shares is not None:
                values[states] = np.add.reduceat((shares * values[targets].T).T, firsts)
            elif options is None:
                values[states] = self._pick.reduceat(values[targets], firsts)
            else:
                values[states] = values[options[place]]
        return values

    def _best_options(self, values: Array) -> list[Indices]:
        options = []
        for (_, transitions, firsts), targets, _ in self._instants:
            best = np.repeat(
                self._pick.reduceat(values[targets], firsts), np.diff(firsts, append=len(transitions))
            )
            options.append(np.maximum.reduceat(np.where(values[targets] == best, targets, 0), firsts))
        return options

    def _jump_work(self) -> int:
        return _STEPS_A_CALL * (2 + len(self._instants)) + len(self._shares) // _TRANSITIONS_A_STEP

    def _dense_work(self) -> float:
        """Of one jump within a block."""
        size = len(self._exits)
        return 1 + size * (size / _PRODUCTS_A_STEP + 1 / _TRANSITIONS_A_STEP)

    def _spend(self, steps: int) -> None:
        self._meter.spend(steps)
        self._work += steps
