"""A sweep over the variables of a circuit of AND gates, which keeps what is left of the circuit in each case.

A gate is *open* from the first variable under it to the last. What is left of the circuit, a
*residual*, is a row with a bit for each open gate: whether one of its inputs has been false. The bit
is stored flipped where the caller asks, and is 0 if the gate can no longer matter.

Rows are worked on 64 at a time, turned so that a word holds one gate of all of them. Each node has two
such words side by side, for the variable being false and being true.
"""

from array import array
from collections.abc import Sequence
from typing import Any

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import integers, zeros
    from ftconv._kernel.residuals import Residuals, bits

_ALL = cython.declare(cython.ulonglong, 0xFFFFFFFFFFFFFFFF)


class LeafSweep:
    """The residuals after some variables, and the masses of the cases that have decided the root."""

    def __init__(self, starts: Any, uses: Any, all_begun: Any, flipped: Sequence[bool], meter: Meter) -> None:
        """Nodes come inputs first, and the root last. The first three arguments are `q` arrays.

        Node n has the `uses` from `starts[n]` to `starts[n + 1]`: twice a gate, plus 1 if that negates it.
        From level `all_begun[n]` on, each input of n is open or past.
        """
        self.meter = meter
        flips = array("Q", [_ALL if flip else 0 for flip in flipped])
        false, true, needed = [zeros("Q", 2 * len(flipped), meter) for _ in range(3)]
        self.stores = starts, uses, all_begun, flips, false, true, needed
        self.starts, self.uses, self.all_begun = integers(starts), integers(uses), integers(all_begun)
        self.flips, self.false, self.true, self.needed = bits(flips), bits(false), bits(true), bits(needed)
        self.root = len(flipped) - 1
        self.level = 0
        self.true_mass = self.false_mass = 0.0
        self.layer, self.spare = Residuals(meter), Residuals(meter)
        self.layer.add(self.false, 0, 1.0)

    def advance(
        self,
        variable: cython.Py_ssize_t,
        if_true: cython.double,
        if_false: cython.double,
        open_before: Sequence[int],
        involved: Sequence[int],
        open_after: Sequence[int],
    ) -> None:
        """Split each residual by a variable that has these probabilities.

        The open gates come in the order of their bits. Those `involved` are the ones that were open and
        the ones that open now, in rising order.
        """
        lists: Any = [array("q", [*some, 0]) for some in (open_before, involved, open_after)]
        before: cython.p_longlong = integers(lists[0])
        gates: cython.p_longlong = integers(lists[1])
        after: cython.p_longlong = integers(lists[2])
        before_count: cython.Py_ssize_t = len(open_before)
        gate_count: cython.Py_ssize_t = len(involved)
        after_count: cython.Py_ssize_t = len(open_after)
        length: cython.Py_ssize_t = max(1, (after_count + 63) // 64)
        old: Residuals = self.layer
        new: Residuals = self.spare
        new.begin(2 * old.count, length)
        block_store: Any = zeros("Q", 64, self.meter)
        row_store: Any = zeros("Q", 128 * length, self.meter)
        block: cython.p_ulonglong = bits(block_store)
        rows: cython.p_ulonglong = bits(row_store)
        false: cython.p_ulonglong = self.false
        true: cython.p_ulonglong = self.true
        false[2 * variable] = true[2 * variable + 1] = _ALL
        true_mass: cython.double = 0.0
        false_mass: cython.double = 0.0
        first: cython.Py_ssize_t
        at: cython.Py_ssize_t
        gate: cython.Py_ssize_t
        value: cython.Py_ssize_t
        word: cython.Py_ssize_t
        for first in range(0, old.count, 64):
            if first & 0xFFFF == 0:
                self.meter.spend(0)
            for at in range(gate_count):
                gate = gates[at]
                false[2 * gate] = false[2 * gate + 1] = 0
                true[2 * gate] = true[2 * gate + 1] = _ALL if self.all_begun[gate] <= self.level else 0
            self._load(block, first, before, before_count)
            self._tell_users(variable)
            for at in range(gate_count):
                self._tell_users(gates[at])
            for at in range(gate_count - 1, -1, -1):
                self._find_needed(gates[at])
            differing: cython.ulonglong = 0
            for at in range(after_count):
                differing |= _stored(self, after[at], 0) ^ _stored(self, after[at], 1)
            for value in range(2):
                for word in range(length):
                    for at in range(64):
                        block[at] = (
                            _stored(self, after[64 * word + at], value) if 64 * word + at < after_count else 0
                        )
                    _transpose(block)
                    for at in range(64):
                        rows[(64 * value + at) * length + word] = block[at]
            for value in range(2):
                differing |= true[2 * self.root + value] | false[2 * self.root + value]
            for at in range(min(64, old.count - first)):
                if not differing >> at & 1:
                    new.add(rows, at * length, old.masses[first + at])
                    continue
                for value in range(2):
                    mass: cython.double = old.masses[first + at] * (if_true if value else if_false)
                    if false[2 * self.root + value] >> at & 1:
                        false_mass += mass
                    elif true[2 * self.root + value] >> at & 1:
                        true_mass += mass
                    elif mass > 0:
                        new.add(rows, (64 * value + at) * length, mass)
        self.true_mass += true_mass
        self.false_mass += false_mass
        self.layer, self.spare = new, old
        self.level += 1

    def _load(
        self,
        block: cython.p_ulonglong,
        first: cython.Py_ssize_t,
        gates: cython.p_longlong,
        count: cython.Py_ssize_t,
    ) -> cython.void:
        """Note for each of these gates in which of the 64 rows from `first` on it is false."""
        rows: cython.p_ulonglong = self.layer.rows
        length: cython.Py_ssize_t = self.layer.length
        word: cython.Py_ssize_t
        at: cython.Py_ssize_t
        for word in range(length):
            for at in range(64):
                block[at] = rows[(first + at) * length + word] if first + at < self.layer.count else 0
            _transpose(block)
            for at in range(min(64, count - 64 * word)):
                gate: cython.Py_ssize_t = gates[64 * word + at]
                self.false[2 * gate] = self.false[2 * gate + 1] = block[at] ^ self.flips[gate]

    def _tell_users(self, node: cython.Py_ssize_t) -> cython.void:
        """Pass what is known of a node, which has heard from all its inputs, to the gates that use it."""
        false: cython.p_ulonglong = self.false
        true: cython.p_ulonglong = self.true
        true[2 * node] &= false[2 * node] ^ _ALL
        true[2 * node + 1] &= false[2 * node + 1] ^ _ALL
        at: cython.Py_ssize_t
        for at in range(self.starts[node], self.starts[node + 1]):
            use: cython.Py_ssize_t = self.uses[at]
            user: cython.Py_ssize_t = use & ~1
            fails: cython.p_ulonglong = true if use & 1 else false
            holds: cython.p_ulonglong = false if use & 1 else true
            false[user] |= fails[2 * node]
            false[user + 1] |= fails[2 * node + 1]
            true[user] &= holds[2 * node]
            true[user + 1] &= holds[2 * node + 1]

    def _find_needed(self, gate: cython.Py_ssize_t) -> cython.void:
        """A gate is needed if it is the root, or if a gate that is needed and not yet false uses it."""
        if_false: cython.ulonglong = _ALL if gate == self.root else 0
        if_true: cython.ulonglong = if_false
        at: cython.Py_ssize_t
        for at in range(self.starts[gate], self.starts[gate + 1]):
            user: cython.Py_ssize_t = self.uses[at] & ~1
            if_false |= self.needed[user] & (self.false[user] ^ _ALL)
            if_true |= self.needed[user + 1] & (self.false[user + 1] ^ _ALL)
        self.needed[2 * gate] = if_false
        self.needed[2 * gate + 1] = if_true


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _stored(sweep: LeafSweep, gate: cython.Py_ssize_t, value: cython.Py_ssize_t) -> cython.ulonglong:
    """A gate's bit in each of 64 rows, for one value of the variable."""
    bit: cython.ulonglong = sweep.false[2 * gate + value] ^ sweep.flips[gate]
    return bit & sweep.needed[2 * gate + value]


@cython.cfunc
@cython.exceptval(check=False)
def _transpose(block: cython.p_ulonglong) -> cython.void:
    """Mirror 64 words of 64 bits in their diagonal."""
    _swap_corners(block, 32, 0x00000000FFFFFFFF)
    _swap_corners(block, 16, 0x0000FFFF0000FFFF)
    _swap_corners(block, 8, 0x00FF00FF00FF00FF)
    _swap_corners(block, 4, 0x0F0F0F0F0F0F0F0F)
    _swap_corners(block, 2, 0x3333333333333333)
    _swap_corners(block, 1, 0x5555555555555555)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _swap_corners(block: cython.p_ulonglong, half: cython.Py_ssize_t, low: cython.ulonglong) -> cython.void:
    """In each square of twice `half` bits a side, swap the two quarters that lie off its diagonal."""
    square: cython.Py_ssize_t
    at: cython.Py_ssize_t
    for square in range(32 // half):
        for at in range(2 * half * square, 2 * half * square + half):
            moved: cython.ulonglong = ((block[at] >> half) ^ block[at + half]) & low
            block[at + half] ^= moved
            block[at] ^= moved << half
