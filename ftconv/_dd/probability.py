"""Probabilities of a circuit that stands for a Boolean function.

Every pass carries the chance of true and the chance of false side by side, and only multiplies
and adds them, so that neither loses digits however near the other is to 1.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import cython

from ftconv._dd.protocols import Weights

if not cython.compiled:
    from ftconv._dd.arrays import doubles, zeros
    from ftconv._dd.circuit import Circuit
    from ftconv._dd.table import Table


def chances(circuit: Circuit, true: Weights, false: Weights) -> tuple[float, float]:
    """The chances that the function is true and false, given those of each variable."""
    values = _forward(circuit, true, false)
    return values[circuit.root], values[circuit.root ^ 1]


def all_chances(table: Table, true: Sequence[float], false: Sequence[float]) -> Any:
    """For every edge of a table of BDDs, the chance that it is true, given those of each level."""
    store: Any = zeros("d", 2 * table.size, table.meter)
    values: cython.p_double = doubles(store)
    at: cython.Py_ssize_t
    values[1] = 1.0
    for at in range(1, table.size):
        yes: cython.double = true[table.nodes[4 * at]]
        no: cython.double = false[table.nodes[4 * at]]
        high: cython.uint = table.nodes[4 * at + 1]
        low: cython.uint = table.nodes[4 * at + 2]
        values[2 * at] = yes * values[high] + no * values[low]
        values[2 * at + 1] = yes * values[high ^ 1] + no * values[low ^ 1]
    return store


def conditionals(circuit: Circuit, true: Weights, false: Weights) -> dict[int, tuple[float, float, float]]:
    """For each variable: the chance of true given it is true, given it is false, and their difference."""
    stores: Any = _forward(circuit, true, false), zeros("d", circuit.size, circuit.meter)
    values: cython.p_double = doubles(stores[0])
    slopes: cython.p_double = doubles(stores[1])
    nodes: cython.p_uint = circuit.nodes
    at: cython.Py_ssize_t
    slopes[circuit.root >> 1] = _signed(1.0, circuit.root)
    for at in range(circuit.size - 1, 0, -1):
        test: cython.uint = nodes[3 * at]
        if test:
            high: cython.uint = nodes[3 * at + 1]
            low: cython.uint = nodes[3 * at + 2]
            slopes[test >> 1] += _signed(slopes[at] * _difference(values, high, low), test)
            slopes[high >> 1] += _signed(slopes[at] * values[test], high)
            slopes[low >> 1] += _signed(slopes[at] * values[test ^ 1], low)
    total = values[circuit.root]
    found = {}
    for variable, leaf in circuit.leaves.items():
        slope = slopes[leaf >> 1] + 0.0
        given = [total + false[variable] * slope, total - true[variable] * slope]
        for side in (0, 1):
            if given[side] < 1e-5 * total:  # the subtraction has lost digits, so evaluate afresh
                given[side] = _given(circuit, stores[0], leaf, leaf ^ side)
        found[variable] = (given[0], given[1], slope)
    return found


def evaluate_many(
    circuit: Circuit, true: Any, false: Any, rows: Mapping[int, int], count: cython.Py_ssize_t
) -> Any:
    """`chances` for many points: `count` chances of true, then `count` of false.

    `true` and `false` are flat arrays of doubles, with a row of `count` for each variable.
    """
    lanes: cython.Py_ssize_t = max(1, min(count, 32, (1 << 21) // circuit.size))
    stores: Any = zeros("d", 2 * lanes * circuit.size, circuit.meter), zeros("d", 2 * count, circuit.meter)
    values: cython.p_double = doubles(stores[0])
    results: cython.p_double = doubles(stores[1])
    trues: cython.p_double = doubles(true)
    falses: cython.p_double = doubles(false)
    starts = [(leaf * lanes, rows[variable] * count) for variable, leaf in circuit.leaves.items()]
    lane: cython.Py_ssize_t
    first: cython.Py_ssize_t
    at: cython.Py_ssize_t
    row: cython.Py_ssize_t
    for lane in range(lanes):
        values[lanes + lane] = 1.0
    for first in range(0, count, lanes):
        width: cython.Py_ssize_t = min(lanes, count - first)
        for at, row in starts:
            for lane in range(width):
                values[at + lane] = trues[row + first + lane]
                values[at + lanes + lane] = falses[row + first + lane]
        _sweep(circuit, values, lanes)
        for lane in range(width):
            results[first + lane] = values[circuit.root * lanes + lane]
            results[count + first + lane] = values[(circuit.root ^ 1) * lanes + lane]
    return stores[1]


def slopes_along(
    circuit: Circuit, true: Any, false: Any, change: Any, rows: Mapping[int, int], count: int
) -> Any:
    """At each point, how fast the chance of true moves while each variable's moves by `change`."""
    stores: Any = zeros("d", 2 * circuit.size, circuit.meter), zeros("d", 2 * circuit.size, circuit.meter)
    results: Any = zeros("d", count, circuit.meter)
    values: cython.p_double = doubles(stores[0])
    moves: cython.p_double = doubles(stores[1])
    nodes: cython.p_uint = circuit.nodes
    at: cython.Py_ssize_t
    values[1] = 1.0
    for point in range(count):
        for variable, at in circuit.leaves.items():
            cell = rows[variable] * count + point
            values[at], values[at + 1] = true[cell], false[cell]
            moves[at], moves[at + 1] = change[cell], -change[cell]
        _sweep(circuit, values, 1)
        for at in range(1, circuit.size):
            test: cython.uint = nodes[3 * at]
            if test:
                high: cython.uint = nodes[3 * at + 1]
                low: cython.uint = nodes[3 * at + 2]
                moves[2 * at] = (
                    moves[test] * _difference(values, high, low)
                    + values[test] * moves[high]
                    + values[test ^ 1] * moves[low]
                )
                moves[2 * at + 1] = -moves[2 * at]
        results[point] = moves[circuit.root]
    return results


def _forward(circuit: Circuit, true: Weights, false: Weights) -> Any:
    """For each edge, the chance that it is true."""
    store: Any = zeros("d", 2 * circuit.size, circuit.meter)
    store[1] = 1.0
    for variable, leaf in circuit.leaves.items():
        store[leaf], store[leaf + 1] = true[variable], false[variable]
    _sweep(circuit, doubles(store), 1)
    return store


def _given(circuit: Circuit, store: Any, leaf: cython.uint, certain: cython.uint) -> float:
    """The chance of true if the edge `certain` to a leaf is true. It spoils all values but the leaves'."""
    before = store[leaf], store[leaf + 1]
    store[certain], store[certain ^ 1] = 1.0, 0.0
    _sweep(circuit, doubles(store), 1)
    result: float = store[circuit.root]
    store[leaf], store[leaf + 1] = before
    return result


@cython.cfunc
def _sweep(circuit: Circuit, values: cython.p_double, lanes: cython.Py_ssize_t) -> cython.void:
    nodes: cython.p_uint = circuit.nodes
    at: cython.Py_ssize_t
    lane: cython.Py_ssize_t
    for at in range(1, circuit.size):
        test: cython.uint = nodes[3 * at]
        if test:
            high: cython.uint = nodes[3 * at + 1]
            low: cython.uint = nodes[3 * at + 2]
            for lane in range(lanes):
                yes: cython.double = values[test * lanes + lane]
                no: cython.double = values[(test ^ 1) * lanes + lane]
                true: cython.double = yes * values[high * lanes + lane] + no * values[low * lanes + lane]
                false: cython.double = (
                    yes * values[(high ^ 1) * lanes + lane] + no * values[(low ^ 1) * lanes + lane]
                )
                values[2 * at * lanes + lane] = true
                values[(2 * at + 1) * lanes + lane] = false
    circuit.meter.spend(circuit.size * lanes >> 4)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _difference(values: cython.p_double, high: cython.uint, low: cython.uint) -> cython.double:
    """P(high) - P(low), from the pair of chances that is smaller."""
    if values[high] + values[low] > 1.0:
        return values[low ^ 1] - values[high ^ 1]
    return values[high] - values[low]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _signed(value: cython.double, edge: cython.uint) -> cython.double:
    return -value if edge & 1 else value
