"""The random numbers of Latin hypercube sampling. docs/methods.md specifies them.

Archived reports are verified by drawing their samples again, so nothing here may ever give other
numbers. That rules out the methods of `numpy.random.Generator`, which NumPy is free to change.
"""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ftconv._solve.sampling.sample_stream import SampleStream

Words = NDArray[np.uint64]
Strata = NDArray[np.int64]
Fractions = NDArray[np.float64]

_PLACE_BITS = 12
LARGEST_BLOCK = 1 << _PLACE_BITS
"""The most strata that can be shuffled at once."""

_WORD = (1 << 64) - 1
_INCREMENT = 0x9E3779B97F4A7C15
_MIXING = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB))  # a shift and a factor for each round
_LAST_SHIFT = 31
_FRACTION_BITS = 53


class RandomNumbers(Protocol):
    """All the chance that there is in the samples of one seed."""

    def offsets(self, deviates: int, count: int) -> list[int]:
        """For each deviate, a whole number below `count`."""

    def shuffled(self, deviate: int, block: int, strata: Strata) -> tuple[Strata, Fractions]:
        """The strata of a block in random order, and for each a place within it, from 0 to below 1."""


class SplitMix64:
    """A stream in which each word follows from a key and its position alone."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._increments = np.arange(1, 2 * LARGEST_BLOCK + 1, dtype=np.uint64) * np.uint64(_INCREMENT)
        self._places = np.arange(LARGEST_BLOCK, dtype=np.uint64)

    def offsets(self, deviates: int, count: int) -> list[int]:
        return [_word(_word(self._seed, deviate), 0) % count for deviate in range(deviates)]

    def shuffled(self, deviate: int, block: int, strata: Strata) -> tuple[Strata, Fractions]:
        size = len(strata)
        words = self._words(_word(_word(self._seed, deviate), 1 + block), 2 * size)
        # With its place in the low bits, no two keys are equal: every way to sort gives the same order.
        keys = words[:size]
        keys &= np.uint64(_WORD - (LARGEST_BLOCK - 1))
        keys |= self._places[:size]
        keys.sort()
        keys &= np.uint64(LARGEST_BLOCK - 1)
        return strata[keys.view(np.int64)], _fractions(words[size:])

    def _words(self, key: int, count: int) -> Words:
        """As `_word`, for the first `count` positions."""
        words: Words = self._increments[:count] + np.uint64(key)
        for shift, factor in _MIXING:
            words ^= words >> np.uint64(shift)
            words *= np.uint64(factor)
        words ^= words >> np.uint64(_LAST_SHIFT)
        return words


def random_numbers(stream: SampleStream, seed: int) -> RandomNumbers:
    if stream is SampleStream.SPLITMIX64:
        return SplitMix64(seed)
    from ftconv._compat.pcg64 import Pcg64

    return Pcg64(seed)


def _word(key: int, position: int) -> int:
    """The word at a position, from 0, of the SplitMix64 sequence that starts from `key`."""
    word = (key + (position + 1) * _INCREMENT) & _WORD
    for shift, factor in _MIXING:
        word = ((word ^ (word >> shift)) * factor) & _WORD
    return word ^ (word >> _LAST_SHIFT)


def _fractions(words: Words) -> Fractions:
    high_bits = words >> np.uint64(64 - _FRACTION_BITS)
    return np.multiply(high_bits.view(np.int64), 2.0**-_FRACTION_BITS, dtype=np.float64)
