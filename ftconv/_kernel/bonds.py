"""The minimal cuts of a connected network of two-way links, without its BDD.

They are its *bonds*: the links between two sides, the source's and the sink's, each of which hangs together.
A state has a word for each slot of the frontier: 0 if it is free, or else the label of its point's piece.
That is twice the piece's first slot, plus 2, plus its side. The source keeps slot 0, and the sink slot 1.
"""

from collections.abc import Sequence
from typing import Any

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import words, zeros
    from ftconv._kernel.layer import Layer
    from ftconv._kernel.node_table import NodeTable
    from ftconv._kernel.zbdd import node, unite

_NO_BOND = cython.declare(cython.Py_ssize_t, 0)
_FIRST_STATE = cython.declare(cython.Py_ssize_t, 2)
_STATES_PER_REPORT = cython.declare(cython.Py_ssize_t, 1 << 12)


@cython.final
@cython.cclass
class BondSweep:
    """The states before a link, and those after it. After an exception it is of no more use."""

    before: Layer
    after: Layer
    size: cython.Py_ssize_t
    stores: list[Any]
    state: cython.p_uint  # the one at hand
    done: cython.p_uint  # for the source and the sink, whether it has had its last link
    leaving: cython.p_uint  # the slots that the link uses last
    leaving_count: cython.Py_ssize_t

    def __init__(self, slots: int, meter: Meter) -> None:
        self.size = slots
        self.stores = [zeros("I", slots, meter) for _ in range(3)]
        self.state = words(self.stores[0])
        self.done = words(self.stores[1])
        self.leaving = words(self.stores[2])
        self.before = Layer(slots, meter)
        self.after = Layer(slots, meter)
        self.state[0] = _label(0, 0)
        self.state[1] = _label(1, 1)
        self.after.number_of(self.state)

    def count(self) -> int:
        """The number of states after the link, with the two final ones."""
        return self.after.count

    def enter(self, slot: cython.Py_ssize_t) -> Any:
        """Put a point on either side. Returns the next states of state n, at 2 n and 2 n + 1."""
        store: Any = self._begin([])
        successors: cython.p_uint = words(store)
        number: cython.Py_ssize_t
        side: cython.uint
        for number in range(_FIRST_STATE, self.before.count):
            for side in range(2):
                self._load(number)
                self.state[slot] = _label(slot, side)
                successors[2 * number + side] = self._placed()
        return store

    def decide(
        self, known: cython.Py_ssize_t, other: cython.Py_ssize_t, can_fail: cython.bint, last: Sequence[int]
    ) -> Any:
        """Decide a link from a slot that is in use. Returns the next states if it is cut, and if not."""
        store: Any = self._begin(last)
        successors: cython.p_uint = words(store)
        state: cython.p_uint = self.state
        number: cython.Py_ssize_t
        for number in range(_FIRST_STATE, self.before.count):
            self._load(number)
            side: cython.uint = state[known] & 1
            is_new: cython.bint = not state[other]
            crosses: cython.bint = state[other] & 1 != side
            if can_fail and (is_new or crosses):
                if is_new:
                    state[other] = _label(other, side ^ 1)
                successors[2 * number] = self._placed()
                self._load(number)
            if is_new or not crosses:
                if is_new:
                    state[other] = _label(other, side)
                self._relabel(max(state[known], state[other]), min(state[known], state[other]))
                successors[2 * number + 1] = self._placed()
        return store

    @cython.cfunc
    def _begin(self, last: Any) -> Any:
        self.before, self.after = self.after, self.before
        self.after.clear()
        self.leaving_count = 0
        for slot in last:
            if slot < 2:
                self.done[slot] = 1
            else:
                self.leaving[self.leaving_count] = slot
                self.leaving_count += 1
        return zeros("I", 2 * self.before.count, self.after.meter)

    @cython.cfunc
    def _load(self, number: cython.Py_ssize_t) -> cython.void:
        if number % _STATES_PER_REPORT == 0:
            self.after.meter.spend(_STATES_PER_REPORT)
        slot: cython.Py_ssize_t
        for slot in range(self.size):
            self.state[slot] = self.before.states[number * self.size + slot]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _relabel(self, old: cython.uint, new: cython.uint) -> cython.void:
        state: cython.p_uint = self.state
        slot: cython.Py_ssize_t
        for slot in range(self.size):
            state[slot] = new if state[slot] == old else state[slot]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_slot(self, label: cython.uint, start: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """The first slot from `start` on that has this label, or -1."""
        slot: cython.Py_ssize_t
        for slot in range(start, self.size):
            if self.state[slot] == label:
                return slot
        return -1

    @cython.cfunc
    def _placed(self) -> cython.Py_ssize_t:
        """The number of the state at hand, unless a piece can no longer join the rest of its side."""
        state: cython.p_uint = self.state
        at: cython.Py_ssize_t
        side: cython.uint
        for at in range(self.leaving_count):
            label: cython.uint = state[self.leaving[at]]
            state[self.leaving[at]] = 0
            first: cython.Py_ssize_t = self._first_slot(label, 0)
            if first < 0:
                return _NO_BOND
            self._relabel(label, _label(first, label & 1))
        for side in range(2):
            if self.done[side] and self._first_slot(state[side], 2) < 0:
                for at in range(2, self.size):
                    if state[at] and state[at] & 1 == side:
                        return _NO_BOND
        return self.after.number_of(state)


def families_before(table: NodeTable, level: cython.Py_ssize_t, successors: Any, later: Any) -> Any:
    """For each state before a step, the ZBDD of the ways to end in a bond, from those after it.

    A step that decides no variable has the level -1.
    """
    store: Any = zeros("I", len(successors) // 2, table.meter)
    edges: cython.p_uint = words(store)
    following: cython.p_uint = words(successors)
    below: cython.p_uint = words(later)
    number: cython.Py_ssize_t
    for number in range(_FIRST_STATE, len(store)):
        high: cython.uint = below[following[2 * number]]
        low: cython.uint = below[following[2 * number + 1]]
        edges[number] = unite(table, high, low) if level < 0 else node(table, level, high, low)
    table.meter.spend(len(store))
    return store


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _label(slot: cython.Py_ssize_t, side: cython.uint) -> cython.uint:
    return 2 * slot + 2 + side
