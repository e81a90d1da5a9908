"""Birnbaum importance on a circuit that is not ordered, in numbers of 32 digits.

A slope is a difference. Without an order of the variables, what its two sides share cannot cancel as equal
nodes, as it does in `sensitivity.py`. So each number here is a pair of doubles, whose sum it is.

Reference: Dekker, "A floating-point technique for extending the available precision" (1971).
"""

from typing import Any

import cython

from ftconv._kernel.protocols import Weights

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, zeros
    from ftconv._kernel.circuit import Circuit

_SPLITTER = cython.declare(cython.double, 134217729.0)  # 2^27 + 1 cuts a double into halves
_ROUNDING = 1e-28  # a difference below this share of its operands is nothing but their rounding


def precise_slopes(circuit: Circuit, true: Weights, false: Weights) -> dict[int, float]:
    """For each variable: the probability if it is true, less that if it is false."""
    value_store: Any = zeros("d", 4 * circuit.size, circuit.meter)
    slope_store: Any = zeros("d", 4 * circuit.size, circuit.meter)
    values: cython.p_double = doubles(value_store)
    slopes: cython.p_double = doubles(slope_store)
    leaf: cython.uint
    values[2] = 1.0
    for variable, leaf in circuit.leaves.items():
        rarer: cython.uint = leaf if true[variable] <= false[variable] else leaf ^ 1
        values[2 * rarer] = min(true[variable], false[variable])
        _complete(values, rarer)
    _sweep_up(circuit, values)
    slopes[2 * circuit.root] = 1.0
    _sweep_down(circuit, values, slopes)
    circuit.meter.spend(circuit.size)
    found = {}
    for variable, leaf in circuit.leaves.items():
        operands = abs(slopes[2 * leaf]) + abs(slopes[2 * leaf + 2])
        _add(slopes, leaf, -slopes[2 * leaf + 2], -slopes[2 * leaf + 3])
        found[variable] = slopes[2 * leaf] if abs(slopes[2 * leaf]) > _ROUNDING * operands else 0.0
    return found


@cython.cfunc
def _sweep_up(circuit: Circuit, values: cython.p_double) -> cython.void:
    """The probability of each edge."""
    nodes: cython.p_uint = circuit.nodes
    edge: cython.Py_ssize_t
    for edge in range(2, 2 * circuit.size):
        at: cython.Py_ssize_t = 3 * (edge >> 1)
        test: cython.uint = nodes[at]
        if test > 1:
            _add_product(values, edge, test, values, nodes[at + 1] ^ (edge & 1))
            _add_product(values, edge, test ^ 1, values, nodes[at + 2] ^ (edge & 1))
        elif test and not edge & 1:  # a disjoint OR
            _add_product(values, edge, 1, values, nodes[at + 1])
            _add_product(values, edge, 1, values, nodes[at + 2])
            _complete(values, edge)


@cython.cfunc
def _sweep_down(circuit: Circuit, values: cython.p_double, slopes: cython.p_double) -> cython.void:
    """The slope of the root's probability against that of each edge."""
    nodes: cython.p_uint = circuit.nodes
    edge: cython.Py_ssize_t
    for edge in range(2 * circuit.size - 1, 1, -1):
        at: cython.Py_ssize_t = 3 * (edge >> 1)
        test: cython.uint = nodes[at]
        if not test or not slopes[2 * edge]:
            continue
        high: cython.uint = nodes[at + 1] ^ (edge & 1)
        low: cython.uint = nodes[at + 2] ^ (edge & 1)
        if test > 1:
            _add_product(slopes, test, edge, values, high)
            _add_product(slopes, high, edge, values, test)
            _add_product(slopes, test ^ 1, edge, values, low)
            _add_product(slopes, low, edge, values, test ^ 1)
        elif edge & 1:  # 1 less a disjoint OR, whose own edge comes next
            _add(slopes, edge ^ 1, -slopes[2 * edge], -slopes[2 * edge + 1])
        else:
            _add(slopes, high, slopes[2 * edge], slopes[2 * edge + 1])
            _add(slopes, low, slopes[2 * edge], slopes[2 * edge + 1])


@cython.cfunc
@cython.exceptval(check=False)
def _complete(values: cython.p_double, edge: cython.Py_ssize_t) -> cython.void:
    """Give an edge's negation what is left of 1."""
    values[2 * (edge ^ 1)] = 1.0
    _add(values, edge ^ 1, -values[2 * edge], -values[2 * edge + 1])


@cython.cfunc
@cython.exceptval(check=False)
def _add_product(
    pairs: cython.p_double,
    at: cython.Py_ssize_t,
    first: cython.Py_ssize_t,
    others: cython.p_double,
    second: cython.Py_ssize_t,
) -> cython.void:
    """pairs[at] += pairs[first] * others[second]."""
    a: cython.double = pairs[2 * first]
    b: cython.double = others[2 * second]
    a_high: cython.double = _SPLITTER * a - (_SPLITTER * a - a)
    b_high: cython.double = _SPLITTER * b - (_SPLITTER * b - b)
    a_low: cython.double = a - a_high
    b_low: cython.double = b - b_high
    product: cython.double = a * b
    error: cython.double = a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
    _add(pairs, at, product, error + a * others[2 * second + 1] + pairs[2 * first + 1] * b)


@cython.cfunc
@cython.exceptval(check=False)
def _add(
    pairs: cython.p_double, at: cython.Py_ssize_t, head: cython.double, tail: cython.double
) -> cython.void:
    """pairs[at] += head + tail."""
    before: cython.double = pairs[2 * at]
    total: cython.double = before + head
    taken: cython.double = total - before
    error: cython.double = (before - (total - taken)) + (head - taken) + pairs[2 * at + 1] + tail
    pairs[2 * at] = total + error
    pairs[2 * at + 1] = error - (pairs[2 * at] - total)
