"""Passes over a chain from its ends to its start, and the figures that one such pass gives."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftconv._markov.chain import FAILED, UNEXPLORED, Chain, StepKind

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


class ChainLayer(NamedTuple):
    """States none of which leads to another, with their transitions."""

    states: Indices
    transitions: Indices
    firsts: Indices
    """Where those of each state begin among `transitions`."""


def layer_of(states: Indices, offsets: Indices) -> ChainLayer:
    """`offsets` says where the transitions of each state of the chain begin."""
    lengths = offsets[states + 1] - offsets[states]
    firsts = np.cumsum(lengths) - lengths
    transitions = np.repeat(offsets[states] - firsts, lengths) + np.arange(lengths.sum())
    return ChainLayer(states, transitions, firsts)


def offsets_of(sources: Indices, size: int) -> Indices:
    """Where the transitions of each state begin, and at last their number."""
    return np.concatenate([[0], np.cumsum(np.bincount(sources, minlength=size))])


def layers_of(sources: Indices, targets: Indices, size: int) -> list[ChainLayer]:
    """The states that have transitions. Each leads only to later layers."""
    offsets = offsets_of(sources, size)
    has_exit = np.diff(offsets) > 0
    waiting = np.bincount(targets, minlength=size)
    layers = []
    while len(ready := np.flatnonzero(has_exit & (waiting == 0))):
        layers.append(layer_of(ready, offsets))
        has_exit[ready] = False
        np.subtract.at(waiting, targets[layers[-1].transitions], 1)
    return layers


class ChainShape:
    """What is known of a chain whatever its figures are."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.sources = np.array(chain.sources, np.intp)
        self.targets = np.array(chain.targets, np.intp)
        self.steps = np.array(chain.steps, np.int8)
        self.figures = np.asarray(chain.figures, np.int32)
        self.counts = np.asarray(chain.counts, np.int32)
        self.offsets = offsets_of(self.sources, chain.size)
        self.is_instant = np.zeros(chain.size, bool)
        self.is_instant[self.sources[self.steps != StepKind.DELAY]] = True
        self.is_choice = np.zeros(chain.size, bool)
        self.is_choice[self.sources[self.steps == StepKind.CHOICE]] = True
        self.has_choices = bool(self.is_choice.any())

    @cached_property
    def layers(self) -> list[ChainLayer]:
        """From the start to the ends."""
        return layers_of(self.sources, self.targets, self.chain.size)

    @cached_property
    def depth(self) -> int:
        """No path has more delays."""
        return sum(not self.is_instant[layer.states].all() for layer in self.layers)


class Weighted:
    """A chain with some vectors of figures. Each array has a row for each vector."""

    def __init__(self, shape: ChainShape, figures: Array) -> None:
        self.shape = shape
        chain = shape.chain
        padded = np.hstack([figures, np.zeros((len(figures), 1))])  # a chain of choices needs no figure
        weights = padded.take(shape.figures, axis=1)
        is_tails = shape.steps == StepKind.TAILS
        weights[:, is_tails] = 1 - weights[:, is_tails]
        weights *= np.where(shape.steps == StepKind.DELAY, shape.counts, 1)
        weights[:, shape.steps == StepKind.CHOICE] = 1
        self.weights: Array = weights
        """The rate or the probability of each transition."""
        self.totals = summed_by(shape.sources, weights, chain.size)
        self.exits: Array = np.where(shape.is_instant, 0, self.totals)
        """The rate at which each state is left after a delay."""
        self.slowest: Array = np.min(self.exits, axis=1, where=self.exits > 0, initial=np.inf)

    def ends(self, *states: int) -> Array:
        """1 in these states, and 0 in all others."""
        values = np.zeros(self.exits.shape)
        values[:, states] = 1
        return values

    def settle(
        self,
        values: Array,
        pick: np.ufunc,
        after_delay: Callable[[Array, Indices], Array] = lambda means, _: means,
    ) -> Array:
        """Give each state the mean of the values that it leads to, or at a choice the one that is picked.

        A state that is never left keeps its value.
        """
        for states, transitions, firsts in reversed(self.shape.layers):
            weights = self.weights.take(transitions, axis=1)
            reached = np.where(weights > 0, values.take(self.shape.targets[transitions], axis=1), 0)
            totals = self.totals[:, states]
            means = np.add.reduceat(weights * reached, firsts, axis=1) / np.where(totals > 0, totals, 1)
            if self.shape.has_choices:
                means = np.where(self.shape.is_choice[states], pick.reduceat(reached, firsts, axis=1), means)
            means = np.where(self.shape.is_instant[states], means, after_delay(means, states))
            values[:, states] = np.where(totals > 0, means, values[:, states])
        return values

    def ever_failed(self) -> tuple[Array, Array]:
        """The least and the greatest probability of failing at all."""
        start = self.shape.chain.start
        least = self.settle(self.ends(FAILED), np.minimum)
        greatest = self.settle(self.ends(FAILED, UNEXPLORED), np.maximum)
        return least[:, start], greatest[:, start]

    @np.errstate(divide="ignore", over="ignore")
    def mean_time_to_failure(self) -> tuple[Array, Array]:
        """The least and the greatest. It is infinite if the top may never fail."""

        def mean_time(failed: Array, pick: np.ufunc) -> Array:
            never = np.where(failed > 0, 0, np.inf)
            times = self.settle(never, pick, lambda means, states: means + 1 / self.exits[:, states])
            return times[:, self.shape.chain.start]

        return mean_time(self.ends(FAILED, UNEXPLORED), np.minimum), mean_time(self.ends(FAILED), np.maximum)

    def in_one_order(self) -> Array:
        """The weights, with each choice fixed as the one by which the top fails soonest, on the whole."""
        if not self.shape.has_choices:
            return self.weights
        discount = np.where(np.isfinite(self.slowest), self.slowest, 1)[:, np.newaxis]

        def discounted(means: Array, states: Indices) -> Array:
            return means * self.exits[:, states] / (self.exits[:, states] + discount)

        values = self.settle(self.ends(FAILED, UNEXPLORED), np.maximum, discounted)
        _, options, firsts = choices = layer_of(np.flatnonzero(self.shape.is_choice), self.shape.offsets)
        is_best = values[:, self.shape.targets[options]] == values[:, self.shape.sources[options]]
        chosen = np.maximum.reduceat(np.where(is_best, choices.transitions, 0), firsts, axis=1)
        weights = self.weights.copy()
        weights[:, options] = 0
        np.put_along_axis(weights, chosen, 1, axis=1)
        return weights


def summed_by(groups: Indices, values: Array, size: int) -> Array:
    """In each row, the sum of the values of each of `size` groups."""
    rows = len(values)
    places = groups if rows == 1 else (groups + size * np.arange(rows)[:, np.newaxis]).ravel()
    return np.bincount(places, values.ravel(), rows * size).astype(float, copy=False).reshape(rows, size)
