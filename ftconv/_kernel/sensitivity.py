"""How the probability of a circuit moves with those of its variables: Birnbaum importance.

A variable's *slope* is the sum, over the nodes that test it, of the probability of reaching the node
times P(high) - P(low). Where both sides share their likeliest causes, that subtraction leaves only
rounding. Such a difference is taken apart instead, variable by variable, until the shared part has
cancelled as equal nodes and not as numbers. Without negation, no term that is left is negative.
That takes an ordered circuit; `precise_slopes.py` serves the others.
"""

from collections.abc import Mapping
from typing import Any

import cython

from ftconv._kernel.precise_slopes import precise_slopes
from ftconv._kernel.probability import edge_probabilities
from ftconv._kernel.protocols import Weights

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, words, zeros
    from ftconv._kernel.circuit import Circuit
    from ftconv._kernel.layer import Layer
    from ftconv._kernel.probability import sweep

# A difference of at least this share of its operands has lost no more than 5 of its 16 digits.
_SOUND = cython.declare(cython.double, 1e-5)
# Operands of at most this many times the slope so far add no rounding that shows in it.
_HARMLESS = cython.declare(cython.double, 1e3)
_STEPS_A_PAIR = cython.declare(cython.Py_ssize_t, 4)
_FEW_PAIRS = 10_000
_NODES_A_PAIR = 4  # of a pass in 32 digits, which take as long as one pair does
_SOUND_IN_32_DIGITS = 1e-19  # as `_SOUND`, of the probability


class _ManyPairs(Exception):
    """Taking the differences apart has become dear."""


def conditionals(circuit: Circuit, true: Weights, false: Weights) -> dict[int, tuple[float, float, float]]:
    """For each variable: the probability if it is true, that if it is false, and their difference."""
    values: Any = edge_probabilities(circuit, true, false)
    total = values[circuit.root]
    if circuit.is_ordered:
        slopes = _refined_slopes(circuit, values, true, false)
    else:
        slopes = precise_slopes(circuit, true, false)
    found = {}
    for variable, leaf in circuit.leaves.items():
        slope = slopes[variable]
        if_true = total + false[variable] * slope
        if_false = total - true[variable] * slope
        if if_true < _SOUND * total:
            if_true = _given(circuit, values, leaf)
        if if_false < _SOUND * total:
            if_false = _given(circuit, values, leaf ^ 1)
        found[variable] = (if_true, if_false, slope)
    return found


def _refined_slopes(circuit: Circuit, values: Any, true: Weights, false: Weights) -> dict[int, float]:
    slopes: _Slopes = _Slopes(circuit, values)
    slopes.most_pairs = _FEW_PAIRS + circuit.size // _NODES_A_PAIR
    try:
        slopes.compute(True)
    except _ManyPairs:  # as in a meshed network, where 32 digits mostly do, and are much quicker
        precise = precise_slopes(circuit, true, false)
        if min(map(abs, precise.values())) > _SOUND_IN_32_DIGITS * values[circuit.root]:
            return precise
        slopes.most_pairs = 0
        slopes.compute(True)
    found = {}
    for variable, leaf in circuit.leaves.items():
        found[variable] = slopes.slopes[leaf >> 1] + 0.0
    return found


def slopes_along(
    circuit: Circuit, true: Any, false: Any, change: Any, rows: Mapping[int, int], count: cython.Py_ssize_t
) -> Any:
    """At each point, how fast the probability moves while each variable's moves by `change`.

    The three are flat arrays of doubles, with a row of `count` points for each variable.
    """
    store: Any = zeros("d", 2 * circuit.size, circuit.meter)
    results: Any = zeros("d", count, circuit.meter)
    slopes: _Slopes = _Slopes(circuit, store)
    values: cython.p_double = doubles(store)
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
        sweep(circuit, values)
        for careful in (False, True):  # the quick way mostly does, as the large slopes decide the sum
            slopes.compute(careful)
            total: cython.double = 0.0
            operands: cython.double = 0.0
            for at, row in starts:
                total += slopes.slopes[at >> 1] * changes[row + point]
                operands += slopes.operands[at >> 1] * abs(changes[row + point])
            results[point] = total
            if not abs(total) < _SOUND * operands:
                break
            if not circuit.is_ordered:
                results[point] = _precisely_along(circuit, store, change, rows, count, point)
                break
    return results


def _precisely_along(
    circuit: Circuit, values: Any, change: Any, rows: Mapping[int, int], count: int, point: int
) -> float:
    """One point of `slopes_along`, where `values` are those of that point."""
    true, false = {}, {}
    for variable, leaf in circuit.leaves.items():
        true[variable], false[variable] = values[leaf], values[leaf + 1]
    changes: cython.p_double = doubles(change)
    total: cython.double = 0.0
    for variable, slope in precise_slopes(circuit, true, false).items():
        total += slope * changes[rows[variable] * count + point]
    return total


def _given(circuit: Circuit, store: Any, certain: cython.uint) -> float:
    """The probability if the edge `certain` to a leaf is true. It spoils all values but the leaves'."""
    before = store[certain], store[certain ^ 1]
    store[certain], store[certain ^ 1] = 1.0, 0.0
    sweep(circuit, doubles(store))
    result: float = store[circuit.root]
    store[certain], store[certain ^ 1] = before
    return result


@cython.final
@cython.cclass
class _Slopes:
    """For each node, the slope of the root's probability against the node's."""

    circuit: Circuit
    stores: tuple[Any, ...]
    values: cython.p_double
    slopes: cython.p_double
    operands: cython.p_double  # the slope as it would be if nothing cancelled, which its rounding grows with
    levels: cython.p_uint
    known: Layer  # of pairs of edges, each with its difference as its mass
    pair: cython.p_uint
    most_pairs: cython.Py_ssize_t  # or 0, for no limit

    def __init__(self, circuit: Circuit, values: Any) -> None:
        self.circuit = circuit
        size, meter = circuit.size, circuit.meter
        self.stores = values, zeros("d", size, meter), zeros("d", size, meter), zeros("I", size, meter)
        self.values = doubles(self.stores[0])
        self.slopes = doubles(self.stores[1])
        self.operands = doubles(self.stores[2])
        self.levels = words(self.stores[3])
        for test, level in circuit.levels.items():
            self.levels[test >> 1] = level + 1
        self.known = Layer(2, meter)
        self.stores += (zeros("I", 2, meter),)
        self.pair = words(self.stores[4])
        self.most_pairs = 0

    @cython.cfunc
    def compute(self, careful: cython.bint) -> cython.Py_ssize_t:
        """One pass from the root down. Unless it is `careful`, differences are left as they come."""
        values: cython.p_double = self.values
        slopes: cython.p_double = self.slopes
        operands: cython.p_double = self.operands
        nodes: cython.p_uint = self.circuit.nodes
        at: cython.Py_ssize_t
        for at in range(self.circuit.size):
            slopes[at] = operands[at] = 0.0
        self.known.clear()
        slopes[self.circuit.root >> 1] = _signed(1.0, self.circuit.root)
        operands[self.circuit.root >> 1] = 1.0
        for at in range(self.circuit.size - 1, 0, -1):
            test: cython.uint = nodes[3 * at]
            if not test or not operands[at]:
                continue
            high: cython.uint = nodes[3 * at + 1]
            low: cython.uint = nodes[3 * at + 2]
            if test == 1:  # a disjoint OR
                slopes[high >> 1] += _signed(slopes[at], high)
                slopes[low >> 1] += _signed(slopes[at], low)
                operands[high >> 1] += operands[at]
                operands[low >> 1] += operands[at]
                continue
            size: cython.double = _operand_size(values, high, low)
            if careful and abs(slopes[at]) * size > _HARMLESS * abs(slopes[test >> 1]):
                difference: cython.double = self.difference(high, low)
            else:
                difference = _subtracted(values, high, low)
            slopes[test >> 1] += _signed(slopes[at] * difference, test)
            slopes[high >> 1] += _signed(slopes[at] * values[test], high)
            slopes[low >> 1] += _signed(slopes[at] * values[test ^ 1], low)
            operands[test >> 1] += operands[at] * size
            operands[high >> 1] += operands[at] * values[test]
            operands[low >> 1] += operands[at] * values[test ^ 1]
        return 0

    @cython.cfunc
    def difference(self, f: cython.uint, g: cython.uint) -> cython.double:
        """P(f) - P(g), for two edges within one module."""
        if f == g:
            return 0.0
        values: cython.p_double = self.values
        result: cython.double = _subtracted(values, f, g)
        if not abs(result) < _SOUND * _operand_size(values, f, g):
            return result
        self.pair[0], self.pair[1] = f, g
        pairs_before: cython.Py_ssize_t = self.known.count
        number: cython.Py_ssize_t = self.known.number_of(self.pair)
        if number < pairs_before:
            return self.known.masses[number]
        if number & 1023 == 1023:
            self.circuit.meter.spend(1024 * _STEPS_A_PAIR)
            if 0 < self.most_pairs < number:
                raise _ManyPairs
        nodes: cython.p_uint = self.circuit.nodes
        at_f: cython.Py_ssize_t = 3 * (f >> 1)
        at_g: cython.Py_ssize_t = 3 * (g >> 1)
        f_first: cython.bint = self.levels[nodes[at_f] >> 1] <= self.levels[nodes[at_g] >> 1]
        test: cython.uint = nodes[at_f] if f_first else nodes[at_g]
        f_high: cython.uint = f
        f_low: cython.uint = f
        g_high: cython.uint = g
        g_low: cython.uint = g
        if nodes[at_f] == test:
            f_high, f_low = nodes[at_f + 1] ^ (f & 1), nodes[at_f + 2] ^ (f & 1)
        if nodes[at_g] == test:
            g_high, g_low = nodes[at_g + 1] ^ (g & 1), nodes[at_g + 2] ^ (g & 1)
        result = 0.0
        if values[test]:
            result += values[test] * self.difference(f_high, g_high)
        if values[test ^ 1]:
            result += values[test ^ 1] * self.difference(f_low, g_low)
        self.known.masses[number] = result
        return result


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _subtracted(values: cython.p_double, f: cython.uint, g: cython.uint) -> cython.double:
    """P(f) - P(g), from the probabilities of true or from those of false, whichever are smaller."""
    if values[f] + values[g] > 1.0:
        return values[g ^ 1] - values[f ^ 1]
    return values[f] - values[g]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _operand_size(values: cython.p_double, f: cython.uint, g: cython.uint) -> cython.double:
    """The sum of the two numbers that `_subtracted` takes."""
    return min(values[f] + values[g], values[f ^ 1] + values[g ^ 1])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _signed(value: cython.double, edge: cython.uint) -> cython.double:
    return -value if edge & 1 else value
