"""Small chains, however stiff: the matrix of a short time is squared again and again."""

import math

import numpy as np

from ftconv._kernel.protocols import Meter
from ftconv._markov.flows import Flows
from ftconv._markov.layers import Array, summed_by

_SPARE_TERMS = 19  # of the series, beyond the length of a path: 1 / 19! is below rounding
_MOST_TERMS = 180  # 1 / 180! underflows
_MOST_ENTRIES = 1 << 22  # of the matrices of all vectors
_KEPT_ENTRIES = 1 << 23  # of the squares that are kept for later calls
_FLUSHED = 1e-305  # smaller entries become 0, as floats near underflow are slow
_PRODUCTS_A_STEP = 600  # of work, in a product of dense matrices
_ENTRIES_A_STEP = 10
_STEPS_A_MATRIX = 3
_STEPS_A_CALL = 150


class Squares:
    """The matrices of 1, 2, 4, ... ticks. A tick is a power of 2 hours, at most the shortest mean stay."""

    def __init__(self, flows: Flows) -> None:
        self._flows = flows
        self._tick = np.ldexp(1.0, -np.frexp(flows.fastest)[1])[:, np.newaxis]
        self._terms = min(flows.depth + _SPARE_TERMS, _MOST_TERMS)
        self._entries = flows.vectors * flows.size**2
        self._kept: list[Array] = []

    def cost(self, mean: float, times: int) -> float:
        """About the work for so many times of each vector, up to so many expected jumps."""
        if self._entries > _MOST_ENTRIES:
            return math.inf
        squares = math.log2(2 + 2 * mean)
        products = max(0, squares - len(self._kept)) + (0 if self._kept else self._terms)
        return products * self._work(self._flows.size) + (squares + self._terms) * self._work(times)

    def at(self, times: Array, meter: Meter) -> Array:
        """The readings. `times` has a row for each vector."""
        flows = self._flows
        meter.reserve(8 * (4 * self._entries + 3 * times.size * flows.size))
        shares, ticks = np.modf(times / self._tick)
        jump = self._jump()
        masses = self._advance(flows.initial[:, np.newaxis], shares[..., np.newaxis], jump, meter)
        matrix = jump
        for level in range(math.frexp(ticks.max())[1]):
            matrix = self._kept[level] if level < len(self._kept) else self._square(level, matrix, meter)
            meter.spend(self._work(times.shape[1]))
            halves = np.floor(ticks / 2)
            masses = np.where((ticks > 2 * halves)[..., np.newaxis], masses @ matrix, masses)
            ticks = halves
        return flows.read(masses)

    def _jump(self) -> Array:
        """The probabilities of a jump, if there is one a tick on average."""
        flows = self._flows
        places = flows.sources * flows.size + flows.targets
        jump = summed_by(places, flows.rates * self._tick, flows.size**2)
        jump[:, :: flows.size + 1] = 1 - flows.exits * self._tick
        return jump.reshape(-1, flows.size, flows.size)

    def _advance(self, masses: Array, shares: Array, jump: Array, meter: Meter) -> Array:
        """The distributions after shares of a tick."""
        total = term = masses * np.exp(-shares)
        for count in range(1, self._terms + 1):
            meter.spend(self._work(term.shape[1]))
            term = (term @ jump) * (shares / count)
            total = total + term
        return total

    def _square(self, level: int, previous: Array, meter: Meter) -> Array:
        """The matrix of a level, from that of the level before; or for the first, from that of a jump."""
        flows = self._flows
        if level:
            meter.spend(self._work(flows.size))
            matrix = previous @ previous
        else:
            matrix = self._advance(np.eye(flows.size)[np.newaxis], np.ones(1), previous, meter)
        # Squaring would double the error of the diagonal each time.
        states = np.arange(flows.size)
        matrix[:, states, states] = np.exp(-np.ldexp(flows.exits * self._tick, level))
        matrix[matrix < _FLUSHED] = 0
        if level == len(self._kept) and (level + 1) * self._entries <= _KEPT_ENTRIES:
            self._kept.append(matrix)
        return matrix

    def _work(self, rows: int) -> int:
        """Of the product of so many rows with a matrix."""
        size = self._flows.size
        of_vector = _STEPS_A_MATRIX + rows * size * (size / _PRODUCTS_A_STEP + 1 / _ENTRIES_A_STEP)
        return _STEPS_A_CALL + int(self._flows.vectors * of_vector)
