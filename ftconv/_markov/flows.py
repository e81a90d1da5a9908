"""A chain in one order of dependents and without its instant states: nothing but rates."""

from functools import cached_property

import numpy as np

from ftconv._markov.chain import FAILED, SAFE, UNEXPLORED
from ftconv._markov.layers import Array, ChainLayer, Indices, Weighted, layer_of, layers_of, summed_by

ENDS = 3
"""So many states come first: FAILED, SAFE and UNEXPLORED."""

# Beside those of FAILED and UNEXPLORED, a *reading* has the probability of all other states, and the rate
# at which that is lost. They are its last axis.
UP = SAFE
DENSITY = 3
READINGS = 4

_UNDERFLOW = 746  # exp(-746) is 0


class Flows:
    """Transitions sorted by source. Each array of floats has a row for each vector of figures."""

    def __init__(self, weighted: Weighted) -> None:
        shape = weighted.shape
        sources, targets, rates = _without_instants(weighted)
        numbers = np.cumsum(~shape.is_instant) - 1
        self.size = int(numbers[-1]) + 1
        self.vectors = len(rates)
        self.depth = shape.depth
        first_entry = np.searchsorted(sources, shape.chain.size)
        self.initial = summed_by(numbers[targets[first_entry:]], rates[:, first_entry:], self.size)
        self.sources: Indices = numbers[sources[:first_entry]]
        self.targets: Indices = numbers[targets[:first_entry]]
        self.rates: Array = rates[:, :first_entry]
        self.exits: Array = weighted.exits[:, ~shape.is_instant]
        fastest = self.exits.max(axis=1)
        self.fastest: Array = np.where(fastest > 0, fastest, 1)
        self.slowest: Array = np.minimum(weighted.slowest, self.fastest)
        is_fatal = (self.targets == FAILED) | (self.targets == UNEXPLORED)
        self.hazards = summed_by(self.sources[is_fatal], self.rates[:, is_fatal], self.size)

    @cached_property
    def layers(self) -> list[ChainLayer]:
        """From the start to the ends."""
        return layers_of(self.sources, self.targets, self.size)

    @property
    @np.errstate(over="ignore")
    def horizon(self) -> Array:
        """From this time on, the probability of any further step is too small for a float."""
        return 2 * (_UNDERFLOW + self.depth) / self.slowest

    @cached_property
    def final(self) -> Array:
        """The readings after infinite time."""
        masses = self.initial.copy()
        for states, transitions, _ in self.layers:
            sources = self.sources[transitions]
            exits = self.exits.take(sources, axis=1)
            shares = self.rates.take(transitions, axis=1) / np.where(exits > 0, exits, 1)
            masses += summed_by(self.targets[transitions], masses.take(sources, axis=1) * shares, self.size)
            masses[:, states] *= self.exits[:, states] == 0
        return self.read(masses[:, np.newaxis])[:, 0]

    def read(self, masses: Array) -> Array:
        """The readings of distributions, whose axes are the vector of figures, any other, and the state."""
        readings = np.empty((*masses.shape[:2], READINGS))
        readings[..., :ENDS] = masses[..., :ENDS]
        readings[..., UP] += masses[..., ENDS:].sum(axis=2)
        readings[..., DENSITY] = np.einsum("vts,vs->vt", masses, self.hazards)
        return readings


def _without_instants(weighted: Weighted) -> tuple[Indices, Indices, Array]:
    """Lead each delay past the instant states. Last come the ways to begin, as if from one more state."""
    shape = weighted.shape
    size = shape.chain.size
    weights = weighted.in_one_order()
    is_delay = ~shape.is_instant[shape.sources]
    sources = np.append(shape.sources[is_delay], size)
    targets = np.append(shape.targets[is_delay], shape.chain.start)
    rates = np.hstack([weights.compress(is_delay, axis=1), np.ones((len(weights), 1))])
    finished = []
    while (goes_on := shape.is_instant[targets]).any():
        finished.append((sources[~goes_on], targets[~goes_on], rates[:, ~goes_on]))
        _, transitions, firsts = layer_of(targets[goes_on], shape.offsets)
        before = np.repeat(np.flatnonzero(goes_on), np.diff(firsts, append=len(transitions)))
        products = rates[:, before] * weights[:, transitions]
        is_taken = products.any(axis=0)
        pairs = sources[before] * size + shape.targets[transitions]
        pairs, groups = np.unique(pairs[is_taken], return_inverse=True)
        sources, targets = np.divmod(pairs, size)
        rates = summed_by(groups, products[:, is_taken], len(pairs))
    if not finished:
        return sources, targets, rates
    sources, targets, rates = map(np.hstack, zip(*finished, (sources, targets, rates), strict=True))
    order = np.argsort(sources, kind="stable")
    return sources[order], targets[order], rates.take(order, axis=1)
