"""A finished diagram, in which modules stand where variables would.

A node is a leaf, which holds a variable's number, or three edges (test, high, low).
As a Boolean function it is "if test then high else low", and `test` shares no variable with the others.
As a family of sets it is test x high + low: `test` shares no variable with `high`, and no set arises twice.

A circuit is *ordered* if it is made of BDDs: within each module, all paths meet the tests in one order.
One with a part that d4 compiled is not. It may also hold a *disjoint OR*, marked by the test 1: "high or
low", which exclude each other. The probability of its negation is 1 less its own.
"""

from collections.abc import Mapping
from typing import Any

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import grown, words, zeros


class Circuit:
    """Nodes in the order children first, and the edge to the root."""

    def __init__(self, meter: Meter, capacity: int = 8, *, of_sets: bool = False) -> None:
        self.of_sets = of_sets
        self.meter = meter
        self.store = zeros("I", 3 * capacity, meter)
        self.nodes = words(self.store)
        self.capacity = capacity
        self.size = 1
        self.root = 0
        self.leaves: dict[int, int] = {}
        self.levels: dict[int, int] = {}  # for each edge that is a test, its place in its module's order
        self.is_ordered = True

    def __getstate__(self) -> tuple[Any, ...]:
        data = bytes(self.store[: 3 * self.size])
        return self.of_sets, data, self.root, self.leaves, self.levels, self.is_ordered

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        """A circuit that has crossed to another process needs a meter before it is used."""
        self.of_sets, data, self.root, self.leaves, self.levels, self.is_ordered = state
        self.store = memoryview(bytearray(data)).cast("I")
        self.nodes = words(self.store)
        self.size = self.capacity = len(self.store) // 3

    def add(self, test: cython.uint, high: cython.uint, low: cython.uint) -> cython.uint:
        """The edge to a new node. A leaf has test 0 and its variable as `high`."""
        at: cython.Py_ssize_t = self.size
        if at == self.capacity:
            self.store = grown(self.store, 6 * at, self.meter)
            self.nodes = words(self.store)
            self.capacity *= 2
        self.nodes[3 * at] = test
        self.nodes[3 * at + 1] = high
        self.nodes[3 * at + 2] = low
        self.size += 1
        return 2 * self.size - 2

    def leaf(self, variable: int) -> int:
        """The edge to a variable."""
        if variable not in self.leaves:
            self.leaves[variable] = self.add(0, variable, 0)
        return self.leaves[variable]

    def node(self, edge: cython.uint) -> tuple[int, int, int]:
        """The three words of a node."""
        at: cython.Py_ssize_t = edge >> 1
        return self.nodes[3 * at], self.nodes[3 * at + 1], self.nodes[3 * at + 2]

    def graft(self, other: Any, substitutes: Mapping[int, int] | None = None) -> int:
        """Copy what is under another circuit's root, with edges of this one for its variables."""
        source: Circuit = other
        store: Any = zeros("I", source.size, self.meter)
        moved: cython.p_uint = words(store)
        old: cython.p_uint = source.nodes
        at: cython.Py_ssize_t
        self.is_ordered = self.is_ordered and source.is_ordered
        moved[source.root >> 1] = 1
        for at in range(source.size - 1, 0, -1):
            if moved[at] and old[3 * at]:
                moved[old[3 * at] >> 1] = moved[old[3 * at + 1] >> 1] = moved[old[3 * at + 2] >> 1] = 1
        moved[0] = 0
        for at in range(1, source.size):
            if not moved[at]:
                continue
            if old[3 * at]:
                test: cython.uint = _moved(moved, old[3 * at])
                high: cython.uint = _moved(moved, old[3 * at + 1])
                low: cython.uint = _moved(moved, old[3 * at + 2])
                # A constant module has the edge 0 or 1, which as a test would mark a leaf or a disjoint OR.
                if test == 1 and old[3 * at] != 1 and not self.of_sets:
                    moved[at] = high
                else:
                    moved[at] = self.add(test, high, low) if test and (high or not self.of_sets) else low
            else:
                moved[at] = (
                    self.leaf(old[3 * at + 1]) if substitutes is None else substitutes[old[3 * at + 1]]
                )
        return _moved(moved, source.root)


def compiled_circuit(data: bytes, variables: int, meter: Meter) -> Circuit:
    """A circuit that is not ordered, from the words of its nodes and its root. Variable v is at node v."""
    root = memoryview(data).cast("I")[len(data) // 4 - 1]
    leaves = {variable: 2 * variable for variable in range(1, variables + 1)}
    circuit = Circuit(meter)
    circuit.__setstate__((False, data[: len(data) - 4], root, leaves, {}, False))
    return circuit


@cython.cfunc
@cython.inline
def _moved(moved: cython.p_uint, edge: cython.uint) -> cython.uint:
    return moved[edge >> 1] ^ (edge & 1)
