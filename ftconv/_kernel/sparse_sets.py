"""Small sets out of many numbers, each stored once, so that a set is one integer."""

from collections.abc import Sequence

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import grown, words, zeros

_FIRST_CAPACITY = 16
_MOST_PAIRS = 1 << 30
_GOLDEN = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, for hashing
_END = cython.declare(cython.uint, 0xFFFFFFFF)  # in place of a member: a kept set ends here


class Pairs:
    """Gives each pair of words a number, counting from 1."""

    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self.size = 1
        self.pair_store = zeros("I", 2, meter)
        self._resize(_FIRST_CAPACITY)

    def number(self, first: cython.uint, second: cython.uint) -> cython.uint:
        """The number of a pair, which is the next one if the pair is new."""
        slot: cython.Py_ssize_t = self._slot(first, second)
        if self.slots[slot]:
            return self.slots[slot]
        if self.size == self.capacity:
            self._resize(2 * self.capacity)
            return self.number(first, second)
        self.pairs[2 * self.size] = first
        self.pairs[2 * self.size + 1] = second
        self.slots[slot] = self.size
        self.size += 1
        return self.slots[slot]

    def find(self, first: cython.uint, second: cython.uint) -> cython.uint:
        """The number of a pair, or 0 if it has none."""
        return self.slots[self._slot(first, second)]

    def _slot(self, first: cython.ulonglong, second: cython.ulonglong) -> cython.Py_ssize_t:
        """Where the hash table has a pair's number, or else would put it. Half of the slots stay free."""
        mask: cython.Py_ssize_t = 2 * self.capacity - 1
        slot: cython.Py_ssize_t = ((first * 0x2545F491 + second) * _GOLDEN >> 32) & mask
        at: cython.Py_ssize_t = self.slots[slot]
        while at and (self.pairs[2 * at] != first or self.pairs[2 * at + 1] != second):
            slot = (slot + 1) & mask
            at = self.slots[slot]
        return slot

    def _resize(self, capacity: int) -> None:
        if capacity > _MOST_PAIRS:
            raise MemoryError
        stores = grown(self.pair_store, 2 * capacity, self.meter), zeros("I", 2 * capacity, self.meter)
        self.pair_store, self.slot_store = stores
        self.pairs, self.slots = words(self.pair_store), words(self.slot_store)
        self.capacity = capacity
        at: cython.Py_ssize_t
        for at in range(1, self.size):
            self.slots[self._slot(self.pairs[2 * at], self.pairs[2 * at + 1])] = at


class SparseSets:
    """The empty set is 0. Any other is the number of a pair: its lowest member, and the set of the rest.

    Some sets are *kept*, in a trie of rising members, so that those within a given set are found fast.
    """

    def __init__(self, meter: Meter) -> None:
        self.chains = Pairs(meter)
        self.kept = Pairs(meter)  # a node of the trie is its parent and a member; the root is 0

    def of(self, rising: Sequence[int]) -> int:
        """The set of these members."""
        members: cython.uint = 0
        for member in reversed(rising):
            members = self.with_lowest(member, members)
        return members

    def listed(self, members: cython.uint) -> list[int]:
        """The members of a set, rising."""
        rising = []
        while members:
            rising.append(self.lowest(members))
            members = self.rest(members)
        return rising

    def lowest(self, members: cython.Py_ssize_t) -> cython.uint:
        """The lowest member of a set that has some."""
        return self.chains.pairs[2 * members]

    def rest(self, members: cython.Py_ssize_t) -> cython.uint:
        """A set without its lowest member."""
        return self.chains.pairs[2 * members + 1]

    def with_lowest(self, member: cython.uint, rest: cython.uint) -> cython.uint:
        """A set with one more member, which is below all others."""
        return self.chains.number(member, rest)

    def union(self, some: cython.uint, others: cython.uint) -> cython.uint:
        """The members of either set."""
        if not some or some == others:
            return others
        if not others:
            return some
        member: cython.uint = min(self.lowest(some), self.lowest(others))
        if self.lowest(some) == member:
            some = self.rest(some)
        if self.lowest(others) == member:
            others = self.rest(others)
        return self.with_lowest(member, self.union(some, others))

    def without(self, members: cython.uint, member: cython.uint) -> cython.uint:
        """A set without one member, which it has."""
        if self.lowest(members) == member:
            return self.rest(members)
        return self.with_lowest(self.lowest(members), self.without(self.rest(members), member))

    def among(self, members: cython.uint, bits: bytes) -> cython.uint:
        """The members whose bit is set in these bytes, of which the lowest comes first."""
        if not members:
            return 0
        member: cython.Py_ssize_t = self.lowest(members)
        if member >> 3 >= len(bits):
            return 0
        rest: cython.uint = self.among(self.rest(members), bits)
        if not bits[member >> 3] >> (member & 7) & 1:
            return rest
        return members if rest == self.rest(members) else self.with_lowest(member, rest)

    def count(self, members: cython.uint) -> cython.Py_ssize_t:
        """The size of a set."""
        count: cython.Py_ssize_t = 0
        while members:
            count += 1
            members = self.rest(members)
        return count

    def keep(self, members: cython.uint) -> None:
        """Add a set to those that are kept."""
        node: cython.uint = 0
        for member in self.listed(members):
            node = self.kept.number(node, member)
        self.kept.number(node, _END)

    def holds_a_kept_set(self, members: cython.uint) -> cython.bint:
        """Whether a set that was kept lies within this one."""
        return self._completes(0, members)

    def _completes(self, start: cython.uint, members: cython.uint) -> cython.bint:
        """Whether some of the members lead from a node of the trie to the end of a kept set."""
        if self.kept.find(start, _END):
            return True
        while members:
            node: cython.uint = self.kept.find(start, self.lowest(members))
            members = self.rest(members)
            if node and self._completes(node, members):
                return True
        return False
