"""Ranked sets that are computed while they are read."""

import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import overload

from ftconv._analysis.results import MinimalSet

MOST_HELD = 5_000
"""Ranked sets; a longer list is computed while it is read."""


class LazyRanking(Sequence[MinimalSet]):
    """A ranking too long to hold: each pass over it computes it anew, in bounded memory."""

    def __init__(self, length: int, sets: Callable[[], Iterator[MinimalSet]]) -> None:
        self._length, self._sets = min(length, sys.maxsize), sets

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[MinimalSet]:
        return self._sets()

    @overload
    def __getitem__(self, index: int) -> MinimalSet: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[MinimalSet]: ...
    def __getitem__(self, index: int | slice) -> MinimalSet | Sequence[MinimalSet]:
        places = range(self._length)[index]
        if isinstance(places, int):
            return next(islice(self, places, None))
        rising = places if places.step > 0 else places[::-1]
        found = tuple(islice(self, rising.start, rising.stop, rising.step)) if rising else ()
        return found if places.step > 0 else found[::-1]
