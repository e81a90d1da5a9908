"""Uniformisation: the chain jumps at the ticks of one Poisson clock. One pass of jumps serves all times."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ftconv._kernel.protocols import Meter
from ftconv._markov.chain import FAILED, UNEXPLORED
from ftconv._markov.flows import ENDS, READINGS, Flows
from ftconv._markov.layers import Array, Indices
from ftconv._markov.poisson import enough_counts, poisson, poisson_tail

TRUNCATION = 1e-16
"""The share of a probability that the jumps which were not made may hold."""

ROUNDING_A_JUMP = 3e-16

_JUMPS_A_ROUND = 16
_FLUSHED = 1e-305  # smaller masses become 0, as floats near underflow are slow
_WEIGHTS_AT_A_TIME = 1 << 18
_WORTH_SCIPY = 5e7  # products of a mass and a rate, which without SciPy take as long as its import
_PRODUCTS_A_STEP = 20  # of work
_STEPS_A_JUMP = 200  # of work, however small the chain is


class Jumps:
    """The readings after each number of jumps, as far as they were needed yet."""

    def __init__(self, flows: Flows) -> None:
        self._flows = flows
        self._masses = flows.initial
        self._readings = [flows.read(self._masses[:, np.newaxis])]
        self._moving_at_first = self._moving = self._moving_mass()
        self._products = (len(flows.sources) + flows.size) * flows.vectors
        self._sparse_jump: Callable[[Array], Array] | None = None

    @property
    def count(self) -> int:
        """The number of jumps that were made."""
        return len(self._readings) - 1

    def cost(self, mean: float, negligible: float) -> float:
        """About the work that is still needed for so many expected jumps."""
        flows = self._flows
        if self._is_over(negligible):
            return 0.0
        lifetimes = 2 * flows.depth - np.log(max(negligible, _FLUSHED))
        until_over = float(np.max(flows.fastest / flows.slowest)) * lifetimes
        jumps = max(0.0, min(enough_counts(mean, flows.depth), until_over) - self.count)
        return float(jumps * (_STEPS_A_JUMP + self._products / _PRODUCTS_A_STEP))

    def extend(self, times: Array, negligible: float, meter: Meter) -> None:
        """Jump until these times are served, or until only a negligible share still moves."""
        latest = times.max(axis=1, keepdims=True)
        mean = float(np.max(latest[:, 0] * self._flows.fastest))
        wanted = enough_counts(mean, self._flows.depth)
        while not self._is_over(negligible):
            if self.count >= wanted:
                readings, errors = self.at(latest)
                if np.all(errors <= TRUNCATION * (readings[..., FAILED] + readings[..., UNEXPLORED])):
                    return
                wanted = self.count * 9 / 8
            if self._sparse_jump is None and wanted * self._products > _WORTH_SCIPY:
                self._sparse_jump = self._with_scipy()
            meter.spend(_JUMPS_A_ROUND * (_STEPS_A_JUMP + self._products // _PRODUCTS_A_STEP))
            self._round(self._sparse_jump or self._jump)

    def at(self, times: Array) -> tuple[Array, Array]:
        """The readings, and how much more may have failed than they say."""
        flows = self._flows
        known = np.concatenate(self._readings, axis=1)
        # What still moves is left out of the rest, so that no reading is too high.
        rest = flows.read((self._masses * (flows.exits == 0))[:, np.newaxis])
        readings = np.empty((*times.shape, READINGS))
        tails = np.empty(times.shape)
        width = max(1, _WEIGHTS_AT_A_TIME // (flows.vectors * len(self._readings)))
        for first in range(0, times.shape[1], width):
            part = np.s_[:, first : first + width]
            means = times[part] * flows.fastest[:, np.newaxis]
            weights = poisson(means, len(self._readings))
            tails[part] = poisson_tail(means, weights)
            readings[part] = weights @ known + tails[part][..., np.newaxis] * rest
        return readings, tails * self._moving[:, np.newaxis]

    def rounding(self, times: Array) -> Array:
        """The share of a reading that rounding may have changed. It grows with each jump."""
        return ROUNDING_A_JUMP * np.minimum(times * self._flows.fastest[:, np.newaxis], self.count)

    def _is_over(self, negligible: float) -> bool:
        failed = self._masses[:, FAILED] + self._masses[:, UNEXPLORED]
        return bool(np.all(self._moving <= negligible * np.minimum(failed, self._moving_at_first)))

    def _moving_mass(self) -> Array:
        return np.asarray(np.sum(self._masses * (self._flows.exits > 0), axis=1))

    def _round(self, jump: Callable[[Array], Array]) -> None:
        for _ in range(_JUMPS_A_ROUND):
            before = self._masses
            self._masses = jump(before.ravel()).reshape(before.shape)
            self._masses[:, :ENDS] += before[:, :ENDS]  # last, lest it swallow the many small inflows
            self._readings.append(self._flows.read(self._masses[:, np.newaxis]))
        self._masses[self._masses < _FLUSHED] = 0
        self._moving = self._moving_mass()

    @cached_property
    def _matrix(self) -> tuple[Array, tuple[Indices, Indices]]:
        """The probabilities of one jump, with their targets and sources. Each vector has its own states."""
        flows = self._flows
        clock = flows.fastest[:, np.newaxis]
        states = np.arange(flows.size)
        shifts = flows.size * np.arange(flows.vectors)[:, np.newaxis]
        shares = np.hstack([flows.rates, clock - flows.exits]) / clock
        shares[:, len(flows.sources) :][:, :ENDS] = 0
        targets = np.append(flows.targets, states) + shifts
        sources = np.append(flows.sources, states) + shifts
        return shares.ravel(), (targets.ravel(), sources.ravel())

    def _jump(self, masses: Array) -> Array:
        shares, (targets, sources) = self._matrix
        return np.asarray(np.bincount(targets, shares * masses.take(sources)), float)

    def _with_scipy(self) -> Callable[[Array], Array]:
        from scipy.sparse import csr_array

        shares, (targets, sources) = self._matrix
        matrix = csr_array((shares, (targets.astype(np.int32), sources.astype(np.int32))))
        return lambda masses: np.asarray(matrix @ masses)
