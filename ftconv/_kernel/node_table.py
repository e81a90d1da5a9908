"""The nodes of diagrams under construction: a unique table and a cache of results.

A node is four words: its level, its high and low edges, and the next node of its hash chain.
Level 0 is tested first; the terminal's level is below all.
Nodes that are added in bulk join the chains only when a search needs them, which often is never.
"""

from collections.abc import Sequence
from typing import Any

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import lengthened, words, zeros
    from ftconv._kernel.circuit import Circuit

_FIRST_CAPACITY = 64
_MOST_NODES = 1 << 29
_SMALL_CACHE = 1 << 16  # entries


class NodeTable:
    """Every node exists once, so equal functions, or equal families, are equal edges."""

    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self.size = self.chained = 1
        self.steps = self.misses = self.cache_mask = self.bucket_mask = 0
        self.capacity = _FIRST_CAPACITY
        self.node_store = zeros("I", 4 * self.capacity, meter)
        self.node_store[0] = 0x7FFFFFFF
        self.nodes = words(self.node_store)
        self.cache_store = zeros("I", 4, meter)
        self.chain()

    def make(self, level: cython.uint, high: cython.uint, low: cython.uint) -> cython.uint:
        """The edge to the node with these words. The caller has applied its reduction rule."""
        if self.chained < self.size:
            self.chain()
        # The newest node has no parent yet, so a node above it is new and need not be searched for.
        edge: cython.uint = 0 if max(high, low) >> 1 == self.size - 1 else self.find(level, high, low)
        if edge:
            return edge
        if self.size == self.capacity:
            self.make_room(1)
            self.chain()
        slot: cython.Py_ssize_t = _mix(level, high, low) & self.bucket_mask
        edge = self.add(level, high, low)
        self.nodes[4 * self.chained + 3] = self.buckets[slot]
        self.buckets[slot] = self.chained
        self.chained += 1
        return edge

    def find(self, level: cython.uint, high: cython.uint, low: cython.uint) -> cython.uint:
        """The edge to the node with these words, among those that are chained; or 0."""
        nodes: cython.p_uint = self.nodes
        at: cython.Py_ssize_t = self.buckets[_mix(level, high, low) & self.bucket_mask]
        while at and not (nodes[4 * at + 1] == high and nodes[4 * at + 2] == low and nodes[4 * at] == level):
            at = nodes[4 * at + 3]
        return 2 * at

    def add(self, level: cython.uint, high: cython.uint, low: cython.uint) -> cython.uint:
        """The edge to a node that is known to be new, and for which there is room. It is not yet chained."""
        at: cython.Py_ssize_t = self.size
        self.size += 1
        self.nodes[4 * at] = level
        self.nodes[4 * at + 1] = high
        self.nodes[4 * at + 2] = low
        return 2 * at

    def make_room(self, count: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Grow until so many more nodes fit."""
        while self.size + count > self.capacity:
            # After each growth all nodes are chained anew, so it strides far while memory is no concern.
            capacity: cython.Py_ssize_t = self.capacity * (4 if self.capacity < 1 << 22 else 2)
            if capacity > _MOST_NODES:
                raise MemoryError
            self.node_store = lengthened(self.node_store, 4 * capacity, self.meter)
            self.nodes, self.capacity = words(self.node_store), capacity
        return 0

    def chain(self) -> cython.Py_ssize_t:
        """Let `find` see every node."""
        if self.bucket_mask + 1 < self.capacity:
            self._fit_cache()
            self.bucket_store = zeros("I", self.capacity, self.meter)
            self.buckets, self.bucket_mask = words(self.bucket_store), self.capacity - 1
            self.chained = 1
        nodes: cython.p_uint = self.nodes
        at: cython.Py_ssize_t
        slot: cython.Py_ssize_t
        for at in range(self.chained, self.size):
            slot = _mix(nodes[4 * at], nodes[4 * at + 1], nodes[4 * at + 2]) & self.bucket_mask
            nodes[4 * at + 3] = self.buckets[slot]
            self.buckets[slot] = at
        self.chained = self.size
        return 0

    def recall(self, operation: cython.uint, f: cython.uint, g: cython.uint) -> cython.Py_ssize_t:
        """The cached result of an operation, or -1. A miss is one step of work."""
        at: cython.Py_ssize_t = 4 * (_mix(operation, f, g) & self.cache_mask)
        cache: cython.p_uint = self.cache
        if cache[at] == f and cache[at + 1] == g and cache[at + 2] == operation:
            return cache[at + 3]
        self.steps += 1
        self.misses += 1
        if self.misses & 4095 == 0:
            self._fit_cache()
            self.meter.spend(4096)
        return -1

    def remember(
        self, operation: cython.uint, f: cython.uint, g: cython.uint, result: cython.uint
    ) -> cython.uint:
        """Cache a result, and return it. No operation has the number 0."""
        at: cython.Py_ssize_t = 4 * (_mix(operation, f, g) & self.cache_mask)
        self.cache[at] = f
        self.cache[at + 1] = g
        self.cache[at + 2] = operation
        self.cache[at + 3] = result
        return result

    def level(self, edge: cython.uint) -> int:
        """The level of an edge's node."""
        at: cython.Py_ssize_t = edge >> 1
        return self.nodes[4 * at]

    def collect(self, roots: list[int]) -> list[int]:
        """Free every node that is not under `roots`, and return their new edges."""
        store: Any = self._marked(roots)
        moved: cython.p_uint = words(store)
        nodes: cython.p_uint = self.nodes
        kept: cython.Py_ssize_t = 1
        at: cython.Py_ssize_t
        for at in range(1, self.size):
            if moved[at]:
                moved[at] = 2 * kept
                nodes[4 * kept] = nodes[4 * at]
                nodes[4 * kept + 1] = moved[nodes[4 * at + 1] >> 1] | (nodes[4 * at + 1] & 1)
                nodes[4 * kept + 2] = moved[nodes[4 * at + 2] >> 1] | (nodes[4 * at + 2] & 1)
                kept += 1
        self.size = kept
        for at in range(4 * self.cache_mask + 4):
            self.cache[at] = 0
        for at in range(self.bucket_mask + 1):
            self.buckets[at] = 0
        self.chained = 1
        return [moved[root >> 1] | (root & 1) for root in roots]

    def export(self, root: cython.uint, variables: Sequence[int | None]) -> Circuit:
        """The diagram under `root` alone, whose first nodes are its variables in their order.

        The variable of level i is `variables[i]`, or None if the diagram does not test that level.
        """
        store: Any = self._marked([root])
        moved: cython.p_uint = words(store)
        nodes: cython.p_uint = self.nodes
        count: cython.Py_ssize_t = 1 + len(variables)
        at: cython.Py_ssize_t
        for at in range(1, self.size):
            count += moved[at]
        circuit: Circuit = Circuit(self.meter, count)
        test_store: Any = zeros("I", len(variables), self.meter)
        tests: cython.p_uint = words(test_store)
        for level, variable in enumerate(variables):
            if variable is not None:
                tests[level] = circuit.leaf(variable)
                circuit.levels[tests[level]] = level
        for at in range(1, self.size):
            if moved[at]:
                high: cython.uint = moved[nodes[4 * at + 1] >> 1] | (nodes[4 * at + 1] & 1)
                low: cython.uint = moved[nodes[4 * at + 2] >> 1] | (nodes[4 * at + 2] & 1)
                moved[at] = circuit.add(tests[nodes[4 * at]], high, low)
        circuit.root = moved[root >> 1] | (root & 1)
        return circuit

    def is_consistent(self) -> bool:
        """Whether all nodes are distinct and above their children; for tests."""
        nodes = [tuple(self.node_store[4 * at : 4 * at + 3]) for at in range(1, self.size)]
        ordered = all([level < min(self.level(high), self.level(low)) for level, high, low in nodes])  # noqa: C419
        return ordered and len(set(nodes)) == len(nodes)

    def _marked(self, roots: list[int]) -> Any:
        """An array with 1 for each node under `roots`, but for the terminal."""
        store: Any = zeros("I", self.size, self.meter)
        marks: cython.p_uint = words(store)
        at: cython.Py_ssize_t
        for root in roots:
            marks[root >> 1] = 1
        for at in range(self.size - 1, 0, -1):
            if marks[at]:
                marks[self.nodes[4 * at + 1] >> 1] = marks[self.nodes[4 * at + 2] >> 1] = 1
        marks[0] = 0
        return store

    def _fit_cache(self) -> None:
        """Let the cache grow with the table, but not far beyond the number of results that it was given."""
        most = max(self.capacity // 2, min(self.capacity * 2, _SMALL_CACHE))
        entries = min(most, max(_SMALL_CACHE, 4 * (self.cache_mask + 1)))
        is_roomy = self.cache_mask + 1 >= max(_SMALL_CACHE, self.misses)
        if is_roomy or entries == self.cache_mask + 1:
            return
        older: Any = self.cache_store
        self.cache_store = zeros("I", 4 * entries, self.meter)
        self.cache = words(self.cache_store)
        self.cache_mask = entries - 1
        old: cython.p_uint = words(older)
        at: cython.Py_ssize_t
        for at in range(len(older) // 4):
            if old[4 * at + 2]:
                self.remember(old[4 * at + 2], old[4 * at], old[4 * at + 1], old[4 * at + 3])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _mix(a: cython.ulonglong, b: cython.ulonglong, c: cython.ulonglong) -> cython.Py_ssize_t:
    """A hash that keeps edges of neighbouring nodes close in memory, as they are looked up together.

    It takes bits that are the same whether the products wrap around, as in C, or not.
    """
    page: cython.ulonglong = (((a >> 4) * 0x2545F491 + (b >> 7)) * 0x61C88647 + (c >> 7)) * 0x4F1BBCDD >> 24
    within: cython.ulonglong = ((a * 0x2545F491 + b) * 0x61C88647 + c) * 0x4F1BBCDD >> 32
    return (page ^ (within & 255)) & 0x3FFFFFFF
