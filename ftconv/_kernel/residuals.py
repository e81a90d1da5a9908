"""One layer of a sweep: distinct rows of bits, each with a probability, its *mass*.

A row is `length` words. Its bits are numbered from the lowest of the first word.
"""

from typing import Any

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, words, zeros


class Residuals:
    """Equal rows are one row, with the sum of their masses."""

    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self.row_store = zeros("Q", 1, meter)
        self.mass_store = zeros("d", 1, meter)
        self.slot_store = zeros("I", 1, meter)
        self.begin(1, 1)

    def begin(self, most: cython.Py_ssize_t, length: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Forget all rows, and make room for so many of this length."""
        slot_count: cython.Py_ssize_t = 4
        while slot_count < 2 * most:
            slot_count *= 2
        if len(self.row_store) < most * length:
            self.row_store = zeros("Q", most * length * 5 // 4, self.meter)
        if len(self.mass_store) < most:
            self.mass_store = zeros("d", most * 5 // 4, self.meter)
        if len(self.slot_store) < slot_count:
            self.slot_store = zeros("I", slot_count, self.meter)
        self.rows, self.masses = bits(self.row_store), doubles(self.mass_store)
        self.slots = words(self.slot_store)
        slots: cython.p_uint = self.slots
        slot: cython.Py_ssize_t
        for slot in range(slot_count):
            slots[slot] = 0
        self.count, self.length, self.slot_mask = 0, length, slot_count - 1
        return 0

    def add(self, source: cython.p_ulonglong, start: cython.Py_ssize_t, mass: cython.double) -> cython.void:
        """Add mass to the row that stands in `source` from `start` on."""
        length: cython.Py_ssize_t = self.length
        rows: cython.p_ulonglong = self.rows
        mixed: cython.ulonglong = 0
        word: cython.Py_ssize_t
        for word in range(length):
            mixed = ((mixed ^ source[start + word]) * _ODD) & _ALL
            mixed ^= mixed >> 32
        slot: cython.Py_ssize_t = (((mixed * _ODD) & _ALL) >> 32) & self.slot_mask
        at: cython.Py_ssize_t
        while self.slots[slot]:
            at = self.slots[slot] - 1
            word = 0
            while word < length and rows[at * length + word] == source[start + word]:
                word += 1
            if word == length:
                self.masses[at] += mass
                return
            slot = (slot + 1) & self.slot_mask
        at = self.count
        self.count += 1
        self.slots[slot] = self.count
        self.masses[at] = mass
        for word in range(length):
            rows[at * length + word] = source[start + word]


_ALL = cython.declare(cython.ulonglong, 0xFFFFFFFFFFFFFFFF)
_ODD = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)


def bits(array: Any) -> cython.p_ulonglong:
    """A `Q` array, for fast indexing."""
    if cython.compiled:
        view = cython.declare(cython.ulonglong[::1], array)  # type: ignore[misc]
        return cython.address(view[0])
    else:
        return array  # type: ignore[no-any-return]
