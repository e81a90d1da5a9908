"""A better order for a BDD that is built already: each variable is moved to where it is smallest.

A node is four words: its variable, its high and low edges, and the next node of its variable, or the next
free one.

Reference: Rudell, "Dynamic variable ordering for ordered binary decision diagrams" (1993).
"""

from typing import Any

import cython

if not cython.compiled:
    from ftconv._kernel.arrays import grown, words, zeros
    from ftconv._kernel.circuit import Circuit


@cython.final
@cython.cclass
class Sifter:
    """A copy of a small exported BDD in which neighbouring variables can change places.

    A variable is named by its level in that BDD.
    """

    meter: Any
    stores: dict[str, Any]
    nodes: cython.p_uint
    parents: cython.p_uint  # for each node, the number of edges to it
    firsts: cython.p_uint  # for each variable, the first of its nodes
    widths: cython.p_uint  # and their number
    variables: cython.p_uint  # by level
    slots: cython.p_uint  # the unique table of the variable that is moving down
    mask: cython.Py_ssize_t
    levels: cython.Py_ssize_t
    capacity: cython.Py_ssize_t
    free: cython.Py_ssize_t
    visits: cython.Py_ssize_t
    size = cython.declare(cython.Py_ssize_t, visibility="readonly")

    def __init__(self, bdd: Circuit) -> None:
        self.meter = bdd.meter
        self.levels = levels = len(bdd.leaves)
        self.stores = {name: zeros("I", levels, self.meter) for name in ("firsts", "widths", "variables")}
        self.firsts = words(self.stores["firsts"])
        self.widths = words(self.stores["widths"])
        self.variables = words(self.stores["variables"])
        for level in range(levels):
            self.variables[level] = level
        self.stores |= {"nodes": zeros("I", 4, self.meter), "parents": zeros("I", 1, self.meter)}
        self.capacity = 1
        self.size = self.free = self.visits = 0
        while self.capacity <= bdd.size:
            self._grow()
        self.nodes[0] = levels  # the terminal's variable is none of the others
        store: Any = zeros("I", bdd.size, self.meter)
        copies: cython.p_uint = words(store)
        at: cython.Py_ssize_t
        for at in range(1 + levels, bdd.size):
            high: cython.uint = copies[bdd.nodes[3 * at + 1] >> 1] | (bdd.nodes[3 * at + 1] & 1)
            low: cython.uint = copies[bdd.nodes[3 * at + 2] >> 1]
            copies[at] = 2 * self._add((bdd.nodes[3 * at] >> 1) - 1, high, low)
        self.parents[copies[bdd.root >> 1] >> 1] += 1

    def order(self) -> list[int]:
        """The variables by level."""
        return list(self.stores["variables"][: self.levels])

    def narrowest_first(self) -> list[int]:
        """The variables that more than one node tests."""
        widths = self.stores["widths"]
        tested = [variable for variable in range(self.levels) if widths[variable] > 1]
        return sorted(tested, key=widths.__getitem__)

    def sift(self, variable: int, most_growth: cython.double) -> int:
        """Move a variable to its best level, and return how many nodes that visited.

        It goes each way until the BDD has grown by the factor `most_growth`.
        """
        self.visits = 0
        level: cython.Py_ssize_t = self.order().index(variable)
        start: cython.Py_ssize_t = level
        best_level: cython.Py_ssize_t = level
        least: cython.Py_ssize_t = self.size
        step: cython.Py_ssize_t
        for step in (-1, 1) if 2 * level < self.levels else (1, -1):
            level = self._move(level, start)
            while 0 <= level + step < self.levels and self.size <= most_growth * least:
                level = self._move(level, level + step)
                if self.size < least:
                    least, best_level = self.size, level
        self._move(level, best_level)
        return self.visits

    @cython.cfunc
    def _move(self, level: cython.Py_ssize_t, goal: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Take the variable of a level to another, which is returned."""
        while level < goal:
            self._swap(level)
            level += 1
        while level > goal:
            level -= 1
            self._swap(level)
        return goal

    @cython.cfunc
    def _swap(self, level: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Exchange the variables of this level and the next. Each edge keeps its meaning."""
        upper: cython.uint = self.variables[level]
        lower: cython.uint = self.variables[level + 1]
        width: cython.Py_ssize_t = self.widths[upper]
        self.visits += width + 1
        while self.size + 2 * width >= self.capacity:
            self._grow()
        self.variables[level], self.variables[level + 1] = lower, upper
        tangled: cython.Py_ssize_t = self._take_tangled(upper, lower)
        if tangled:
            self.visits += 2 * width + self.widths[lower]
            self._index(upper, 2 * width)
            self._turn_over(tangled, upper, lower)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _take_tangled(self, upper: cython.uint, lower: cython.uint) -> cython.Py_ssize_t:
        """Unchain the nodes of `upper` that have a child of `lower`; give the first of their new chain."""
        nodes: cython.p_uint = self.nodes
        tangled: cython.Py_ssize_t = 0
        others: cython.Py_ssize_t = 0
        width: cython.Py_ssize_t = 0
        at: cython.Py_ssize_t = self.firsts[upper]
        while at:
            following: cython.Py_ssize_t = nodes[4 * at + 3]
            high: cython.Py_ssize_t = nodes[4 * at + 1] >> 1
            low: cython.Py_ssize_t = nodes[4 * at + 2] >> 1
            if (nodes[4 * high] == lower) | (nodes[4 * low] == lower):
                nodes[4 * at + 3], tangled = tangled, at
            else:
                nodes[4 * at + 3], others = others, at
                width += 1
            at = following
        self.firsts[upper], self.widths[upper] = others, width
        return tangled

    @cython.cfunc
    @cython.exceptval(check=False)
    def _index(self, variable: cython.uint, most: cython.Py_ssize_t) -> cython.void:
        """Fill the unique table with the nodes of a variable, leaving room for `most` in all."""
        nodes: cython.p_uint = self.nodes
        slots: cython.p_uint = self.slots
        size: cython.Py_ssize_t = 4
        at: cython.Py_ssize_t
        while size < 2 * most:
            size *= 2
        self.mask = size - 1
        for at in range(size):
            slots[at] = 0
        at = self.firsts[variable]
        while at:
            slots[self._slot(nodes[4 * at + 1], nodes[4 * at + 2])] = at
            at = nodes[4 * at + 3]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _turn_over(self, at: cython.Py_ssize_t, upper: cython.uint, lower: cython.uint) -> cython.void:
        """Make each node of a chain test `lower` first, and then `upper`."""
        nodes: cython.p_uint = self.nodes
        while at:
            following: cython.Py_ssize_t = nodes[4 * at + 3]
            high: cython.uint = nodes[4 * at + 1]
            low: cython.uint = nodes[4 * at + 2]
            self.parents[high >> 1] -= 1
            self.parents[low >> 1] -= 1
            if_true: cython.uint = self._node(
                upper, _side(nodes, high, lower, 1), _side(nodes, low, lower, 1)
            )
            if_false: cython.uint = self._node(
                upper, _side(nodes, high, lower, 2), _side(nodes, low, lower, 2)
            )
            self._set(at, lower, if_true, if_false)
            at = following
        self._free_orphans(lower)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _free_orphans(self, variable: cython.uint) -> cython.void:
        """Their children have new parents, so none of those is orphaned in turn."""
        nodes: cython.p_uint = self.nodes
        parents: cython.p_uint = self.parents
        kept: cython.Py_ssize_t = 0
        freed: cython.Py_ssize_t = 0
        at: cython.Py_ssize_t = self.firsts[variable]
        while at:
            following: cython.Py_ssize_t = nodes[4 * at + 3]
            if parents[at]:
                nodes[4 * at + 3], kept = kept, at
            else:
                parents[nodes[4 * at + 1] >> 1] -= 1
                parents[nodes[4 * at + 2] >> 1] -= 1
                nodes[4 * at + 3], self.free = self.free, at
                freed += 1
            at = following
        self.firsts[variable] = kept
        self.widths[variable] -= freed
        self.size -= freed

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _node(self, variable: cython.uint, high: cython.uint, low: cython.uint) -> cython.uint:
        if high == low:
            return low
        sign: cython.uint = low & 1
        slot: cython.Py_ssize_t = self._slot(high ^ sign, low ^ sign)
        if not self.slots[slot]:
            self.slots[slot] = self._add(variable, high ^ sign, low ^ sign)
        return 2 * self.slots[slot] | sign

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _slot(self, high: cython.ulonglong, low: cython.ulonglong) -> cython.Py_ssize_t:
        """Where the unique table has the node with these children, or would have it."""
        slot: cython.Py_ssize_t = ((high * 0x2545F491 + low) * 0x61C88647 >> 24) & self.mask
        at: cython.Py_ssize_t = self.slots[slot]
        while at and (self.nodes[4 * at + 1] != high or self.nodes[4 * at + 2] != low):
            slot = (slot + 1) & self.mask
            at = self.slots[slot]
        return slot

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _add(self, variable: cython.uint, high: cython.uint, low: cython.uint) -> cython.Py_ssize_t:
        at: cython.Py_ssize_t = self.free
        self.free = self.nodes[4 * at + 3]
        self.size += 1
        self._set(at, variable, high, low)
        return at

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _set(
        self, at: cython.Py_ssize_t, variable: cython.uint, high: cython.uint, low: cython.uint
    ) -> cython.void:
        self.nodes[4 * at] = variable
        self.nodes[4 * at + 1] = high
        self.nodes[4 * at + 2] = low
        self.nodes[4 * at + 3] = self.firsts[variable]
        self.firsts[variable] = at
        self.widths[variable] += 1
        self.parents[high >> 1] += 1
        self.parents[low >> 1] += 1

    @cython.cfunc
    def _grow(self) -> cython.Py_ssize_t:
        capacity: cython.Py_ssize_t = 2 * self.capacity
        at: cython.Py_ssize_t
        self.stores |= {
            "nodes": grown(self.stores["nodes"], 4 * capacity, self.meter),
            "parents": grown(self.stores["parents"], capacity, self.meter),
            "slots": zeros("I", 2 * capacity, self.meter),
        }
        self.nodes = words(self.stores["nodes"])
        self.parents = words(self.stores["parents"])
        self.slots = words(self.stores["slots"])
        for at in range(capacity - 1, self.capacity - 1, -1):
            self.nodes[4 * at + 3], self.free = self.free, at
        self.capacity = capacity
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _side(
    nodes: cython.p_uint, edge: cython.uint, variable: cython.uint, word: cython.Py_ssize_t
) -> cython.uint:
    """An edge's function where a variable, not below its first, is true (`word` 1) or false (2)."""
    at: cython.Py_ssize_t = edge >> 1
    return nodes[4 * at + word] ^ (edge & 1) if nodes[4 * at] == variable else edge
