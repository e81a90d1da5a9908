"""Probabilities of a circuit that stands for a Boolean function.

Every pass carries the probabilities of true and of false side by side, and only multiplies
and adds them, so that neither loses digits however near the other is to 1. The exception is a disjoint
OR, which the test 1 marks: its probability of false is 1 less that of true.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import cython

from ftconv._kernel.protocols import Weights

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, words, zeros
    from ftconv._kernel.circuit import Circuit
    from ftconv._kernel.node_table import NodeTable

_LANES = 32  # points in one pass
_MOST_PLACES = 1 << 17  # beyond which lanes miss the cache so often that plain passes are quicker


def evaluate(circuit: Circuit, true: Weights, false: Weights) -> tuple[float, float]:
    """The probabilities that the function is true and false, given those of each variable."""
    values = edge_probabilities(circuit, true, false)
    return values[circuit.root], values[circuit.root ^ 1]


def evaluate_table(table: NodeTable, true: Sequence[float], false: Sequence[float]) -> Any:
    """For every edge of a table of BDDs, the probability that it is true, given those of each level."""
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


def is_possible(circuit: Circuit, root: cython.uint, constants: Mapping[int, int]) -> bool:
    """Whether an edge can be true while these variables are 0 or 1, however unlikely that is.

    The negation of a disjoint OR is taken to be possible, so only a "no" is a proof there.
    """
    store: Any = zeros("I", 2 * circuit.size, circuit.meter)
    possible: cython.p_uint = words(store)
    nodes: cython.p_uint = circuit.nodes
    edge: cython.Py_ssize_t
    possible[1] = 1
    for variable, edge in circuit.leaves.items():
        possible[edge] = constants.get(variable) != 0
        possible[edge + 1] = constants.get(variable) != 1
    for edge in range(2, 2 * circuit.size):
        at: cython.Py_ssize_t = 3 * (edge >> 1)
        if nodes[at] == 1:
            possible[edge] = (edge & 1) | possible[nodes[at + 1]] | possible[nodes[at + 2]]
        elif nodes[at]:
            by_high: cython.uint = possible[nodes[at]] & possible[nodes[at + 1] ^ (edge & 1)]
            by_low: cython.uint = possible[nodes[at] ^ 1] & possible[nodes[at + 2] ^ (edge & 1)]
            possible[edge] = by_high | by_low
    return possible[root] != 0


def evaluate_many(
    circuit: Circuit,
    root: cython.uint,
    true: Any,
    false: Any,
    rows: Mapping[int, int],
    count: cython.Py_ssize_t,
) -> Any:
    """The probability that an edge is true, at each of `count` points.

    `true` and `false` are flat arrays of doubles, with a row of `count` for each variable.
    """
    plan, size = _places(circuit, root)
    if size > _MOST_PLACES:
        return _one_at_a_time(circuit, root, true, false, rows, count)
    lanes: cython.Py_ssize_t = max(1, min(count, _LANES))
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


def _one_at_a_time(
    circuit: Circuit, root: int, true: Any, false: Any, rows: Mapping[int, int], count: int
) -> Any:
    store: Any = zeros("d", 2 * circuit.size, circuit.meter)
    results: Any = zeros("d", count, circuit.meter)
    store[1] = 1.0
    for point in range(count):
        for variable, leaf in circuit.leaves.items():
            at = rows[variable] * count + point
            store[leaf], store[leaf + 1] = true[at], false[at]
        sweep(circuit, doubles(store))
        results[point] = store[root]
    return results


def edge_probabilities(circuit: Circuit, true: Weights, false: Weights) -> Any:
    """For each edge, the probability that it is true."""
    store: Any = zeros("d", 2 * circuit.size, circuit.meter)
    store[1] = 1.0
    for variable, leaf in circuit.leaves.items():
        store[leaf], store[leaf + 1] = true[variable], false[variable]
    sweep(circuit, doubles(store))
    return store


def _places(circuit: Circuit, root: cython.uint) -> tuple[Any, int]:
    """Where each edge keeps its values, or 0 if the root does not rest on it; and the number of places.

    Without negation, only one of a node's two edges is needed. An edge hands its place on after its last
    use, so that the values stay in the processor's cache.
    """
    stores: Any = zeros("I", 2 * circuit.size, circuit.meter), zeros("I", 2 * circuit.size, circuit.meter)
    places: cython.p_uint = words(stores[0])
    free: cython.p_uint = words(stores[1])
    nodes: cython.p_uint = circuit.nodes
    free_count: cython.Py_ssize_t = 0
    size: cython.Py_ssize_t = 1
    edge: cython.Py_ssize_t
    which: cython.Py_ssize_t
    for edge in [0, *circuit.leaves.values()]:
        places[edge], places[edge + 1] = size, size + 1
        size += 2
    if not places[root]:
        places[root] = size
        size += 1
    for edge in range(2 * circuit.size - 1, 1, -1):
        at: cython.Py_ssize_t = 3 * (edge >> 1)
        if not (places[edge] and nodes[at]):
            continue
        sign: cython.uint = edge & 1 if nodes[at] != 1 else 0
        for which in range(4):  # both edges of its test, and its two branches
            used: cython.Py_ssize_t = nodes[at] ^ which if which < 2 else nodes[at + which - 1] ^ sign
            if not places[used] and free_count:
                free_count -= 1
                places[used] = free[free_count]
            elif not places[used]:
                places[used] = size
                size += 1
        free[free_count] = places[edge]
        free_count += 1
    return stores[0], size


def sweep(circuit: Circuit, values: cython.p_double) -> cython.Py_ssize_t:
    """Fill in the values of all edges from those of the leaves."""
    nodes: cython.p_uint = circuit.nodes
    at: cython.Py_ssize_t
    for at in range(1, circuit.size):
        test: cython.uint = nodes[3 * at]
        if test == 1:
            values[2 * at] = min(values[nodes[3 * at + 1]] + values[nodes[3 * at + 2]], 1.0)
            values[2 * at + 1] = 1.0 - values[2 * at]
        elif test:
            high: cython.uint = nodes[3 * at + 1]
            low: cython.uint = nodes[3 * at + 2]
            values[2 * at] = values[test] * values[high] + values[test ^ 1] * values[low]
            values[2 * at + 1] = values[test] * values[high ^ 1] + values[test ^ 1] * values[low ^ 1]
    if circuit.size > 255:  # a look at the limits costs more than a small sweep
        circuit.meter.spend(circuit.size >> 4)
    return 0


@cython.cfunc
def _sweep_lanes(
    circuit: Circuit, places: cython.p_uint, values: cython.p_double, lanes: cython.Py_ssize_t
) -> cython.void:
    """As `sweep`, for the edges that have a place, with `lanes` values in each."""
    nodes: cython.p_uint = circuit.nodes
    edge: cython.Py_ssize_t
    lane: cython.Py_ssize_t
    for edge in range(2, 2 * circuit.size):
        at: cython.Py_ssize_t = 3 * (edge >> 1)
        own: cython.Py_ssize_t = lanes * places[edge]
        if own and nodes[at] == 1:
            first: cython.Py_ssize_t = lanes * places[nodes[at + 1]]
            second: cython.Py_ssize_t = lanes * places[nodes[at + 2]]
            for lane in range(lanes):
                either: cython.double = min(values[first + lane] + values[second + lane], 1.0)
                values[own + lane] = 1.0 - either if edge & 1 else either
        elif own and nodes[at]:
            yes: cython.Py_ssize_t = lanes * places[nodes[at]]
            no: cython.Py_ssize_t = lanes * places[nodes[at] ^ 1]
            high: cython.Py_ssize_t = lanes * places[nodes[at + 1] ^ (edge & 1)]
            low: cython.Py_ssize_t = lanes * places[nodes[at + 2] ^ (edge & 1)]
            for lane in range(lanes):
                values[own + lane] = (
                    values[yes + lane] * values[high + lane] + values[no + lane] * values[low + lane]
                )
    circuit.meter.spend(circuit.size * lanes >> 5)
