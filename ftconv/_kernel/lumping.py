"""States without a cycle, numbered from the end. Those with the same future become one."""

from array import array
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import cython

if not cython.compiled:
    from ftconv._kernel.arrays import integers

# As in `_markov/chain.py`.
_SAFE = cython.declare(cython.longlong, 1)
_UNEXPLORED = cython.declare(cython.longlong, 2)
_DELAY = cython.declare(cython.longlong, 0)
_HEADS = cython.declare(cython.longlong, 1)
_CHOICE = cython.declare(cython.longlong, 3)

# A transition is sorted as one integer: its step, then its figure, then its target.
_FIGURE_SHIFT = cython.declare(cython.uint, 31)
_STEP_SHIFT = cython.declare(cython.uint, 60)
_TARGET_MASK = cython.declare(cython.longlong, 0x7FFFFFFF)
_FIGURE_MASK = cython.declare(cython.longlong, 0x1FFFFFFF)
_UNNUMBERED = cython.declare(cython.longlong, -1)

_MOST_TERMS = 300_000
"""The work that is spent on showing that an order of coins makes no difference."""


class Lumping:
    """It takes the `moves` and `spans` of a `StateSpace` with so many states.

    `table` has the source, target, step, figure and count of each transition that is left.
    """

    def __init__(self, moves: Any, spans: dict[int, tuple[int, int]], states: int) -> None:
        self.move_store = moves or array("q", [0])
        self.moves = integers(self.move_store)
        self.spans = spans
        self.number_store = array("q", [0, _SAFE]) + array("q", [_UNEXPLORED]) * (states - 2)
        self.numbers = integers(self.number_store)
        for state in spans:
            self.numbers[state] = _UNNUMBERED
        self.known: dict[Hashable, int] = {}
        self.futures: list[Hashable] = [None] * (_UNEXPLORED + 1)
        self.terms_left = _MOST_TERMS if _CHOICE in moves[::3] else 0
        self.table = array("i")
        self.size = _UNEXPLORED + 1

    def number_of(self, start: int) -> int:
        """The new number of a state, which is given after those of all that it leads to."""
        stack = [start]
        state: cython.Py_ssize_t
        begin: cython.Py_ssize_t
        end: cython.Py_ssize_t
        at: cython.Py_ssize_t
        while stack:
            state = stack.pop()
            if self.numbers[state] != _UNNUMBERED:
                continue
            begin, end = self.spans[state]
            waiting = []
            for at in range(begin, end, 3):
                if self.numbers[self.moves[at + 2]] == _UNNUMBERED:
                    waiting.append(self.moves[at + 2])
            if waiting:
                stack.append(state)
                stack += waiting
            else:
                self.numbers[state] = self._lump(begin, end)
        return self.numbers[start]

    def _lump(self, begin: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
        if begin == end:
            return _SAFE
        step: cython.longlong = self.moves[begin]
        first: cython.longlong = self.numbers[self.moves[begin + 2]]
        has_one_target: cython.bint = True
        keys = []
        at: cython.Py_ssize_t
        for at in range(begin, end, 3):
            target: cython.longlong = self.numbers[self.moves[at + 2]]
            has_one_target &= target == first
            keys.append(self.moves[at] << _STEP_SHIFT | self.moves[at + 1] << _FIGURE_SHIFT | target)
        if has_one_target and (step != _DELAY or first == _SAFE):
            return first
        keys = sorted(set(keys) if step == _CHOICE else keys)
        future: Hashable = array("q", keys).tobytes()
        if step == _HEADS and self.terms_left > 0:
            future = self._outcomes(self.moves[begin + 1], first, self.numbers[self.moves[begin + 5]])
        number: cython.longlong = self.known.setdefault(future, self.size)
        if number == self.size:
            self.futures.append(future)
            self._add(keys)
        return number

    def _outcomes(self, coin: int, heads: int, tails: int) -> Hashable:
        """Where a run of coins ends, as a polynomial. It is the same in whatever order they are thrown.

        A term is a state with the coins whose probabilities are multiplied, and has an integer factor.
        """
        terms = Counter(self._terms_of(tails))
        for sign, side in (1, heads), (-1, tails):
            for (state, coins), factor in self._terms_of(side).items():
                terms[state, tuple(sorted((*coins, coin)))] += sign * factor
        self.terms_left -= len(terms)
        return frozenset([(term, factor) for term, factor in terms.items() if factor])

    def _terms_of(self, state: int) -> dict[Any, int]:
        future = self.futures[state]
        return dict(future) if isinstance(future, frozenset) else {(state, ()): 1}

    def _add(self, keys: Sequence[int]) -> None:
        fields: list[int] = []
        previous: cython.longlong = -1
        key: cython.longlong
        for key in keys:
            if key == previous:
                fields[len(fields) - 1] += 1
            else:
                fields += (
                    self.size,
                    key & _TARGET_MASK,
                    key >> _STEP_SHIFT,
                    key >> _FIGURE_SHIFT & _FIGURE_MASK,
                    1,
                )
            previous = key
        self.table.fromlist(fields)
        self.size += 1
