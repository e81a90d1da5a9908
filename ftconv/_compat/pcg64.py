"""The random numbers of release 0.1.0, with which `verify` draws the samples of its reports again."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

_HALF_WORD = (1 << 32) - 1


class Pcg64:
    """What it drew from `numpy.random.default_rng`, rebuilt on what NumPy promises to keep.

    That is the raw bits of PCG64 for a seed, and the methods of the frozen `RandomState`.
    """

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def offsets(self, deviates: int, count: int) -> list[int]:
        """By Lemire's method: the high half of 32 bits times `count`, unless the low half would bias it."""
        least_unbiased = (1 << 32) % count
        products = (half * count for half in _half_words(np.random.PCG64(self._seed)))
        unbiased = (product >> 32 for product in products if product & _HALF_WORD >= least_unbiased)
        return list(islice(unbiased, deviates))

    def shuffled(
        self, deviate: int, block: int, strata: NDArray[np.int64]
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """The strata of a block in random order, and for each a place within it, from 0 to below 1."""
        bits = np.random.PCG64([self._seed, deviate, 1 + block])
        order = np.random.RandomState(bits).permutation(len(strata))
        return strata[order], (bits.random_raw(len(strata)) >> np.uint64(11)) * 2.0**-53


def _half_words(bits: np.random.PCG64) -> Iterator[int]:
    while True:
        word = int(bits.random_raw())
        yield word & _HALF_WORD
        yield word >> 32
