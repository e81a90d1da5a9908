"""Minimal families under a limit on cost, for cut sets that are built gate by gate.

Each level has a whole cost, and a set costs the sum of its levels. A set's subsets cost no more
than it does, so the minimal sets within a limit are the same as without one.
"""

from collections.abc import Sequence
from typing import Any

import cython

if not cython.compiled:
    from ftconv._kernel.arrays import grown, words, zeros
    from ftconv._kernel.node_table import NodeTable
    from ftconv._kernel.zbdd import having, lacking, node, top, unite, without

_PRODUCT = cython.declare(cython.uint, 6)
_WITHIN = cython.declare(cython.uint, 7)
_NEVER = cython.declare(cython.uint, 1 << 26)
MOST_COST = (1 << 25) - 1


@cython.final
@cython.cclass
class Products:
    """Operations on the families of one table, whose nodes must not be collected meanwhile."""

    table: NodeTable
    cost_store: object
    range_store: object
    costs: cython.p_uint
    ranges: cython.p_uint  # for each edge to a node, its cheapest set; in the next word, its dearest
    measured: cython.Py_ssize_t
    capacity: cython.Py_ssize_t

    def __init__(self, table: NodeTable, costs: Sequence[int]) -> None:
        self.table = table
        self.cost_store = zeros("I", len(costs), table.meter)
        self.costs = words(self.cost_store)
        for level, cost in enumerate(costs):
            self.costs[level] = min(cost, _NEVER)
        self.capacity, self.measured = 1, 1
        self.range_store = zeros("I", 2, table.meter)
        self.ranges = words(self.range_store)

    @cython.ccall
    def cheapest(self, f: cython.uint) -> cython.longlong:
        """The cost of the cheapest set."""
        if f < 2:
            return 0 if f else _NEVER
        if f >> 1 >= self.measured:
            self._measure()
        return self.ranges[f]

    @cython.ccall
    def either(self, f: cython.uint, g: cython.uint) -> cython.uint:
        """The minimal sets of two minimal families."""
        f = without(self.table, f, g)
        return unite(self.table, f, without(self.table, g, f))

    @cython.ccall
    def within(self, f: cython.uint, limit: cython.longlong) -> cython.uint:
        """The sets that cost at most `limit`."""
        if self.cheapest(f) > limit:
            return 0
        if f == 1 or self.ranges[f + 1] <= limit:
            return f
        table: NodeTable = self.table
        known: cython.Py_ssize_t = table.recall(_WITHIN, f, limit)
        if known >= 0:
            return known
        level: cython.uint = top(table, f)
        high: cython.uint = self.within(having(table, f, level), limit - self.costs[level])
        return table.remember(
            _WITHIN, f, limit, node(table, level, high, self.within(lacking(table, f, level), limit))
        )

    @cython.ccall
    def both(self, f: cython.uint, g: cython.uint, limit: cython.longlong) -> cython.uint:
        """The minimal unions of a set of f with a set of g that cost at most `limit`."""
        if f > g:
            f, g = g, f
        if self.cheapest(f) > limit or self.cheapest(g) > limit:
            return 0
        if f == 1 or f == g:
            return self.within(g, limit)
        dearest: cython.longlong = self.ranges[f + 1] + self.ranges[g + 1]
        limit = min(limit, dearest)
        table: NodeTable = self.table
        operation: cython.uint = _PRODUCT + 16 * limit
        known: cython.Py_ssize_t = table.recall(operation, f, g)
        if known >= 0:
            return known
        level: cython.uint = min(top(table, f), top(table, g))
        f_high: cython.uint = having(table, f, level)
        f_low: cython.uint = lacking(table, f, level)
        g_high: cython.uint = having(table, g, level)
        g_low: cython.uint = lacking(table, g, level)
        rest: cython.longlong = limit - self.costs[level]
        low: cython.uint = self.both(f_low, g_low, limit)
        high: cython.uint = self.either(self.both(f_high, g_low, rest), self.both(f_low, g_high, rest))
        high = self.either(high, self.both(f_high, g_high, rest))
        return table.remember(operation, f, g, node(table, level, without(table, high, low), low))

    @cython.ccall
    def discharge(self, f: cython.uint, level: cython.uint, refuting: cython.uint) -> cython.uint:
        """Take the variable of a level, the top one of f or above it, out of all sets.

        Those that had it and contain a set of `refuting` are dropped. The result need not be minimal.
        """
        table: NodeTable = self.table
        return unite(table, lacking(table, f, level), without(table, having(table, f, level), refuting))

    @cython.cfunc
    def _measure(self) -> cython.void:
        table: NodeTable = self.table
        if table.size > self.capacity:
            store: Any = grown(self.range_store, 2 * table.capacity, table.meter)
            self.range_store, self.ranges, self.capacity = store, words(store), table.capacity
        ranges: cython.p_uint = self.ranges
        at: cython.Py_ssize_t
        for at in range(self.measured, table.size):
            cost: cython.uint = self.costs[table.nodes[4 * at]]
            high: cython.uint = table.nodes[4 * at + 1] >> 1 << 1
            low: cython.uint = table.nodes[4 * at + 2]
            cheapest: cython.uint = min(cost + ranges[high], _NEVER)
            ranges[2 * at] = min(cheapest, ranges[low >> 1 << 1]) if low else cheapest
            ranges[2 * at + 1] = max(min(cost + ranges[high + 1], _NEVER), ranges[low | 1])
        self.measured = table.size
