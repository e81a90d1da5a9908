"""Probabilities of a circuit that stands for a Boolean function.

Every pass carries the chance of true and the chance of false side by side, and only multiplies
and adds them, so that neither loses digits however near the other is to 1.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import cython

from ftconv._dd.protocols import Weights

if not cython.compiled:
    from ftconv._dd.arrays import doubles, words, zeros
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
    circuit: Circuit,
    root: cython.uint,
    true: Any,
    false: Any,
    rows: Mapping[int, int],
    count: cython.Py_ssize_t,
) -> Any:
    """The chance that an edge is true, at each of `count` points.

    `true` and `false` are flat arrays of doubles, with a row of `count` for each variable.
    """
    plan, size = _places(circuit, root)
    lanes: cython.Py_ssize_t = max(1, min(count, 32, (1 << 22) // size))
    stores: Any = zeros("d", lanes * size, circuit.meter), zeros("d", count, circuit.meter)
    places: cython.p_uint = words(plan)
    values: cython.p_double = doubles(stores[0])
    results: cython.p_double = doubles(stores[1])
    trues: cython.p_double = doubles(true)
    falses: cython.p_double = doubles(false)
    starts = [(places[leaf] * lanes, rows[variable] * count) for variable, leaf in circuit.leaves.items()]
    lane: cython.Py_ssize_t
    first: cython.Py_ssize_t
    at: cython.Py_ssize_t
    row: cython.Py_ssize_t
    for lane in range(lanes):
        values[places[1] * lanes + lane] = 1.0
    for first in range(0, count, lanes):
        width: cython.Py_ssize_t = min(lanes, count - first)
        for at, row in starts:
            for lane in range(width):
                values[at + lane] = trues[row + first + lane]
                values[at + lanes + lane] = falses[row + first + lane]
        _sweep_lanes(circuit, places, values, lanes)
        for lane in range(width):
            results[first + lane] = values[places[root] * lanes + lane]
    return stores[1]


def slopes_along(
    circuit: Circuit, true: Any, false: Any, change: Any, rows: Mapping[int, int], count: cython.Py_ssize_t
) -> Any:
    """At each point, how fast the chance of true moves while each variable's moves by `change`."""
    stores: Any = zeros("d", 2 * circuit.size, circuit.meter), zeros("d", 2 * circuit.size, circuit.meter)
    results: Any = zeros("d", count, circuit.meter)
    values: cython.p_double = doubles(stores[0])
    moves: cython.p_double = doubles(stores[1])
    nodes: cython.p_uint = circuit.nodes
    trues: cython.p_double = doubles(true)
    falses: cython.p_double = doubles(false)
    changes: cython.p_double = doubles(change)
    starts = [(leaf, rows[variable] * count) for variable, leaf in circuit.leaves.items()]
    at: cython.Py_ssize_t
    row: cython.Py_ssize_t
    point: cython.Py_ssize_t
    values[1] = 1.0
    for point in range(count):
        for at, row in starts:
            values[at], values[at + 1] = trues[row + point], falses[row + point]
            moves[at], moves[at + 1] = changes[row + point], -changes[row + point]
        _sweep(circuit, values)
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
    _sweep(circuit, doubles(store))
    return store


def _given(circuit: Circuit, store: Any, leaf: cython.uint, certain: cython.uint) -> float:
    """The chance of true if the edge `certain` to a leaf is true. It spoils all values but the leaves'."""
    before = store[leaf], store[leaf + 1]
    store[certain], store[certain ^ 1] = 1.0, 0.0
    _sweep(circuit, doubles(store))
    result: float = store[circuit.root]
    store[leaf], store[leaf + 1] = before
    return result


def _places(circuit: Circuit, root: cython.uint) -> tuple[Any, int]:
    """Where each edge keeps its values, or 0 if the root does not rest on it; and the number of places.

    Without negation, only one of a node's two edges is needed. An edge hands its place on after its last
    use, so that the values stay in the processor's cache.
    """
    store: Any = zeros("I", 2 * circuit.size, circuit.meter)
    places: cython.p_uint = words(store)
    nodes: cython.p_uint = circuit.nodes
    edge: cython.Py_ssize_t
    used: cython.Py_ssize_t
    size, free = 1, list[int]()
    for edge in [0, *circuit.leaves.values()]:
        places[edge], places[edge + 1] = size, size + 1
        size += 2
    if not places[root]:
        places[root], size = size, size + 1
    for edge in range(2 * circuit.size - 1, 1, -1):
        at: cython.Py_ssize_t = 3 * (edge >> 1)
        if places[edge] and nodes[at]:
            for used in (nodes[at], nodes[at] ^ 1, nodes[at + 1] ^ (edge & 1), nodes[at + 2] ^ (edge & 1)):
                if not places[used]:
                    places[used], size = (free.pop(), size) if free else (size, size + 1)
            free.append(places[edge])
    return store, size


@cython.cfunc
def _sweep(circuit: Circuit, values: cython.p_double) -> cython.void:
    nodes: cython.p_uint = circuit.nodes
    at: cython.Py_ssize_t
    for at in range(1, circuit.size):
        test: cython.uint = nodes[3 * at]
        if test:
            high: cython.uint = nodes[3 * at + 1]
            low: cython.uint = nodes[3 * at + 2]
            values[2 * at] = values[test] * values[high] + values[test ^ 1] * values[low]
            values[2 * at + 1] = values[test] * values[high ^ 1] + values[test ^ 1] * values[low ^ 1]
    if circuit.size > 255:  # a look at the limits costs more than a small sweep
        circuit.meter.spend(circuit.size >> 4)


@cython.cfunc
def _sweep_lanes(
    circuit: Circuit, places: cython.p_uint, values: cython.p_double, lanes: cython.Py_ssize_t
) -> cython.void:
    """As `_sweep`, for the edges that have a place, with `lanes` values in each."""
    nodes: cython.p_uint = circuit.nodes
    edge: cython.Py_ssize_t
    lane: cython.Py_ssize_t
    for edge in range(2, 2 * circuit.size):
        at: cython.Py_ssize_t = 3 * (edge >> 1)
        if places[edge] and nodes[at]:
            own: cython.Py_ssize_t = lanes * places[edge]
            yes: cython.Py_ssize_t = lanes * places[nodes[at]]
            no: cython.Py_ssize_t = lanes * places[nodes[at] ^ 1]
            high: cython.Py_ssize_t = lanes * places[nodes[at + 1] ^ (edge & 1)]
            low: cython.Py_ssize_t = lanes * places[nodes[at + 2] ^ (edge & 1)]
            for lane in range(lanes):
                values[own + lane] = (
                    values[yes + lane] * values[high + lane] + values[no + lane] * values[low + lane]
                )
    circuit.meter.spend(circuit.size * lanes >> 5)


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
