"""The states of a sweep between two links: a hash set of equally long rows of words, each with a mass."""

from typing import Any

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, grown, words, zeros

FIRST_STATE = 2
"""The numbers 0 and 1 are those of the final states. They have a mass, and no words."""

_FIRST_STATE = cython.declare(cython.Py_ssize_t, 2)
_FIRST_CAPACITY = 16
_MOST_STATES = 1 << 29


class Layer:
    """States are numbered as they come. One that has *moved* has passed its mass on to another."""

    def __init__(self, size: int, meter: Meter) -> None:
        self.meter = meter
        self.size = size
        self.count = _FIRST_STATE
        self.state_store = zeros("I", 1, meter)
        self.moved_store = zeros("I", 1, meter)
        self.mass_store = zeros("d", 1, meter)
        self.factor_store = zeros("I", size, meter)
        self.factors = words(self.factor_store)
        for word in range(size):
            self.factors[word] = pow(0x2545F491, word + 1, 0xFFFFFFFB) | 1
        self._resize(_FIRST_CAPACITY)

    def clear(self) -> None:
        """Forget all states, and keep their memory."""
        at: cython.Py_ssize_t
        for at in range(self.bucket_mask + 1):
            self.buckets[at] = 0
        self.masses[0] = self.masses[1] = 0.0
        self.count = _FIRST_STATE

    def number_of(self, state: cython.p_uint) -> cython.Py_ssize_t:
        """The number of a state, which is added without mass if it is new."""
        if self.count == self.capacity:
            self._resize(2 * self.capacity)
        size: cython.Py_ssize_t = self.size
        states: cython.p_uint = self.states
        bucket: cython.Py_ssize_t = self._bucket_of(state)
        number: cython.Py_ssize_t = self.buckets[bucket]
        word: cython.Py_ssize_t
        while number:
            difference: cython.uint = 0
            for word in range(size):
                difference |= states[number * size + word] ^ state[word]
            if not difference:
                return number
            bucket = (bucket + 1) & self.bucket_mask
            number = self.buckets[bucket]
        number = self.count
        self.count += 1
        self.buckets[bucket] = number
        self.masses[number] = 0.0
        self.moved[number] = number
        for word in range(size):
            states[number * size + word] = state[word]
        return number

    def destination(self, number: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """The state that now holds the mass of this one."""
        while self.moved[number] != number:
            number = self.moved[number]
        return number

    def compact(self, successors: Any) -> None:
        """Take out the states that have moved, and number `successors` anew. No state may be added after."""
        store: Any = zeros("I", self.count, self.meter)
        renumbered: cython.p_uint = words(store)
        size: cython.Py_ssize_t = self.size
        kept: cython.Py_ssize_t = 0
        number: cython.Py_ssize_t
        at: cython.Py_ssize_t
        for number in range(self.count):
            if self.moved[number] == number:
                renumbered[number] = kept
                self.masses[kept] = self.masses[number]
                for at in range(size):
                    self.states[kept * size + at] = self.states[number * size + at]
                kept += 1
        if successors is not None:
            numbers: cython.p_uint = words(successors)
            for at in range(len(successors)):
                numbers[at] = renumbered[self.destination(numbers[at])]
        self.count = kept

    def _bucket_of(self, state: cython.p_uint) -> cython.Py_ssize_t:
        """It takes bits that are the same whether the sum wraps around, as in C, or not."""
        total: cython.ulonglong = 0
        word: cython.Py_ssize_t
        for word in range(self.size):
            factor: cython.ulonglong = self.factors[word]
            total += factor * state[word]
        low_half: cython.ulonglong = 0xFFFFFFFF
        total = ((total ^ (total >> 32)) & low_half) * 0x61C88647
        return (total ^ (total >> 29)) & self.bucket_mask

    def _resize(self, capacity: int) -> None:
        if capacity > _MOST_STATES:
            raise MemoryError
        self.state_store = grown(self.state_store, capacity * self.size, self.meter)
        self.states = words(self.state_store)
        self.moved_store = grown(self.moved_store, capacity, self.meter)
        self.moved = words(self.moved_store)
        self.moved[1] = 1
        self.mass_store = grown(self.mass_store, capacity, self.meter)
        self.masses = doubles(self.mass_store)
        self.bucket_store = zeros("I", 2 * capacity, self.meter)
        self.buckets = words(self.bucket_store)
        self.capacity, self.bucket_mask = capacity, 2 * capacity - 1
        store: Any = zeros("I", self.size, self.meter)
        state: cython.p_uint = words(store)
        number: cython.Py_ssize_t
        word: cython.Py_ssize_t
        for number in range(_FIRST_STATE, self.count):
            for word in range(self.size):
                state[word] = self.states[number * self.size + word]
            bucket: cython.Py_ssize_t = self._bucket_of(state)
            while self.buckets[bucket]:
                bucket = (bucket + 1) & self.bucket_mask
            self.buckets[bucket] = number
