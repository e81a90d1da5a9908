"""Binary decision diagrams with complement edges. No low edge is complemented."""

import cython

if not cython.compiled:
    from ftconv._kernel.node_table import NodeTable

_AND = cython.declare(cython.uint, 1)


def variable(table: NodeTable, level: cython.uint) -> int:
    """The function that is true when the variable of this level is."""
    return table.make(level, 1, 0)


@cython.ccall
def conjoin(table: NodeTable, f: cython.uint, g: cython.uint) -> cython.uint:
    """f and g."""
    if f > g:
        f, g = g, f
    if f == 0 or f == g ^ 1:
        return 0
    if f == 1 or f == g:
        return g
    known: cython.Py_ssize_t = table.recall(_AND, f, g)
    if known >= 0:
        return known
    nodes: cython.p_uint = table.nodes
    at_f: cython.Py_ssize_t = f >> 1
    at_g: cython.Py_ssize_t = g >> 1
    level: cython.uint = min(nodes[4 * at_f], nodes[4 * at_g])
    f_high: cython.uint = f
    f_low: cython.uint = f
    g_high: cython.uint = g
    g_low: cython.uint = g
    if nodes[4 * at_f] == level:
        f_high, f_low = nodes[4 * at_f + 1] ^ (f & 1), nodes[4 * at_f + 2] ^ (f & 1)
    if nodes[4 * at_g] == level:
        g_high, g_low = nodes[4 * at_g + 1] ^ (g & 1), nodes[4 * at_g + 2] ^ (g & 1)
    high: cython.uint = conjoin(table, f_high, g_high)
    low: cython.uint = conjoin(table, f_low, g_low)
    # Often one operand absorbs the other here, which saves the search of the unique table.
    if high == f_high and low == f_low:
        return table.remember(_AND, f, g, f)
    if high == g_high and low == g_low:
        return table.remember(_AND, f, g, g)
    return table.remember(_AND, f, g, _node(table, level, high, low))


def disjoin(table: NodeTable, f: cython.uint, g: cython.uint) -> int:
    """f or g."""
    return conjoin(table, f ^ 1, g ^ 1) ^ 1


def choose(table: NodeTable, test: cython.uint, high: cython.uint, low: cython.uint) -> int:
    """If test then high else low."""
    nodes: cython.p_uint = table.nodes
    at: cython.Py_ssize_t = test >> 1
    at_high: cython.Py_ssize_t = high >> 1
    at_low: cython.Py_ssize_t = low >> 1
    is_variable: cython.bint = nodes[4 * at + 1] == 1 and nodes[4 * at + 2] == 0
    if is_variable and nodes[4 * at] < min(nodes[4 * at_high], nodes[4 * at_low]):
        return _node(table, nodes[4 * at], low, high) if test & 1 else _node(table, nodes[4 * at], high, low)
    return conjoin(table, conjoin(table, test, high) ^ 1, conjoin(table, test ^ 1, low) ^ 1) ^ 1


@cython.cfunc
@cython.inline
def _node(table: NodeTable, level: cython.uint, high: cython.uint, low: cython.uint) -> cython.uint:
    if high == low:
        return low
    return table.make(level, high ^ (low & 1), low ^ (low & 1)) | (low & 1)
