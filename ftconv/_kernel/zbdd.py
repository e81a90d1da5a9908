"""Zero-suppressed diagrams: families of sets, and the minimal solutions of a BDD.

References: Minato, "Zero-suppressed BDDs for set manipulation in combinatorial problems" (1993);
Rauzy, "New algorithms for fault trees analysis" (1993).
"""

from collections.abc import Sequence
from typing import Any

import cython

if not cython.compiled:
    from ftconv._kernel.arrays import words, zeros
    from ftconv._kernel.circuit import Circuit
    from ftconv._kernel.node_table import NodeTable

_UNION = cython.declare(cython.uint, 2)
_DIFFERENCE = cython.declare(cython.uint, 3)
_WITHOUT = cython.declare(cython.uint, 4)
_MINIMAL = cython.declare(cython.uint, 5)


def node(table: NodeTable, level: cython.uint, high: cython.uint, low: cython.uint) -> cython.uint:
    """The sets of `high`, each with the variable of this level added, and those of `low`."""
    return table.make(level, high, low) if high else low


def unite(table: NodeTable, f: cython.uint, g: cython.uint) -> cython.uint:
    """The sets that are in f or in g."""
    if f > g:
        f, g = g, f
    if f == 0 or f == g:
        return g
    known: cython.Py_ssize_t = table.recall(_UNION, f, g)
    if known >= 0:
        return known
    level: cython.uint = min(top(table, f), top(table, g))
    high: cython.uint = unite(table, having(table, f, level), having(table, g, level))
    low: cython.uint = unite(table, lacking(table, f, level), lacking(table, g, level))
    return table.remember(_UNION, f, g, node(table, level, high, low))


def without(table: NodeTable, f: cython.uint, g: cython.uint) -> cython.uint:
    """The sets of f that contain no set of g."""
    if f == 0:
        return 0
    level: cython.uint = top(table, f)
    while top(table, g) < level:
        g = lacking(table, g, top(table, g))
    if g == 0:
        return f
    if g == 1 or f == g:
        return 0
    known: cython.Py_ssize_t = table.recall(_WITHOUT, f, g)
    if known >= 0:
        return known
    g_low: cython.uint = lacking(table, g, level)
    high: cython.uint = without(
        table, without(table, having(table, f, level), having(table, g, level)), g_low
    )
    return table.remember(
        _WITHOUT, f, g, node(table, level, high, without(table, lacking(table, f, level), g_low))
    )


def minimal(table: NodeTable, f: cython.uint) -> cython.uint:
    """The sets of f that contain no other."""
    if f < 2:
        return f
    known: cython.Py_ssize_t = table.recall(_MINIMAL, f, 0)
    if known >= 0:
        return known
    level: cython.uint = top(table, f)
    low: cython.uint = minimal(table, lacking(table, f, level))
    high: cython.uint = without(table, minimal(table, having(table, f, level)), low)
    return table.remember(_MINIMAL, f, 0, node(table, level, high, low))


def with_set(table: NodeTable, f: cython.uint, levels: Sequence[int]) -> int:
    """The family with one more set, given as rising levels."""
    added: cython.uint = 1
    for level in reversed(levels):
        added = table.make(level, added, 0)
    return unite(table, f, added)


def difference(table: NodeTable, f: cython.uint, g: cython.uint) -> cython.uint:
    """The sets of f that are not in g."""
    if f == 0:
        return 0
    level: cython.uint = top(table, f)
    while top(table, g) < level:
        g = lacking(table, g, top(table, g))
    if g == 0:
        return f
    if f == g:
        return 0
    known: cython.Py_ssize_t = table.recall(_DIFFERENCE, f, g)
    if known >= 0:
        return known
    high: cython.uint = difference(table, having(table, f, level), having(table, g, level))
    low: cython.uint = difference(table, lacking(table, f, level), lacking(table, g, level))
    return table.remember(_DIFFERENCE, f, g, node(table, level, high, low))


def minimal_solutions(
    table: NodeTable, bdd: Circuit, root: int, flipped: Sequence[bool], rising: Sequence[bool]
) -> int:
    """The minimal sets of variables that make an exported BDD true while all others are false.

    The variable of a level that is `flipped` is read as its complement. `rising` tells the levels
    whose variable, so read, can never turn the function from true to false.
    """
    stores: Any = zeros("I", 2 * bdd.size, table.meter), zeros("I", len(flipped), table.meter)
    for level in range(len(flipped)):
        stores[1][level] = flipped[level] + 2 * rising[level]
    return _solutions(table, bdd.nodes, words(stores[0]), words(stores[1]), root)


@cython.cfunc
def _solutions(
    table: NodeTable, bdd: cython.p_uint, done: cython.p_uint, flags: cython.p_uint, f: cython.uint
) -> cython.uint:
    if f < 2:
        return f
    if done[f]:
        return done[f] - 1
    at: cython.Py_ssize_t = f >> 1
    level: cython.uint = (bdd[3 * at] >> 1) - 1
    flip: cython.uint = flags[level] & 1
    low: cython.uint = _solutions(table, bdd, done, flags, bdd[3 * at + 2 - flip] ^ (f & 1))
    high: cython.uint = _solutions(table, bdd, done, flags, bdd[3 * at + 1 + flip] ^ (f & 1))
    if high == 1:  # minimal sets hold the empty set only alone, which spares a walk down all of `low`
        high = 0 if low == 1 else 1
    elif flags[level] & 2:
        # Where the variable is rising, a solution of the low side solves the high side too, so a
        # minimal solution of the high side can contain it only by being equal to it.
        high = difference(table, high, low)
    else:
        high = without(table, high, low)
    done[f] = node(table, level, high, low) + 1
    return done[f] - 1


def top(table: NodeTable, f: cython.uint) -> cython.uint:
    """The first level at which a family has a variable."""
    at: cython.Py_ssize_t = f >> 1
    return table.nodes[4 * at]


def having(table: NodeTable, f: cython.uint, level: cython.uint) -> cython.uint:
    """The sets that hold the variable of a level not below the top, without it."""
    at: cython.Py_ssize_t = f >> 1
    return table.nodes[4 * at + 1] if table.nodes[4 * at] == level else 0


def lacking(table: NodeTable, f: cython.uint, level: cython.uint) -> cython.uint:
    """The sets that lack the variable of a level not below the top."""
    at: cython.Py_ssize_t = f >> 1
    return table.nodes[4 * at + 2] if table.nodes[4 * at] == level else f
