"""Sums over a circuit that stands for a family of sets, without listing the sets.

A set weighs the product of its variables' weights, and costs the sum of their costs.
"""

import math
import sys
from collections.abc import Mapping
from typing import Any

import cython

from ftconv._kernel.protocols import Weights

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, integers, zeros
    from ftconv._kernel.circuit import Circuit

INFINITE = 1 << 61
_INFINITE = cython.declare(cython.longlong, 1 << 61)
_LARGEST_PLAIN = cython.declare(cython.double, 1e50)
_SMALLEST_PLAIN = cython.declare(cython.double, 1e-200)
_WHOLE = cython.declare(cython.double, 2.0**52)  # the sum of two whole numbers below it is exact
_WHOLE_BITS = cython.declare(cython.ulonglong, (1 << 52) - 1)
_LOG_OF_LARGEST = math.log(sys.float_info.max)


def weight(family: Circuit, weights: Weights) -> float:
    """The sum of the weights of all sets. It is infinite, or 0, only if no float can hold it."""
    store: Any = _weights(family, weights)
    if _is_in_range(family, store):
        total: float = store[family.root]
        return total
    logarithm = _log_weights(family, weights)[family.root]
    return math.exp(logarithm) if logarithm < _LOG_OF_LARGEST else math.inf


def log_weight(family: Circuit, weights: Weights) -> float:
    """The natural logarithm of `weight`, which no family takes out of range."""
    store: Any = _weights(family, weights)
    if _is_in_range(family, store):
        return math.log(store[family.root])
    logarithm: float = _log_weights(family, weights)[family.root]
    return logarithm


def shares(family: Circuit, weights: Weights) -> dict[int, float] | None:
    """For each variable, the share of the summed weight in sets that hold it; None if no set has weight."""
    stores: Any = _weights(family, weights), zeros("d", 2 * family.size, family.meter)
    if not _is_in_range(family, stores[0]):
        return _shares_by_logarithms(family, weights)
    values: cython.p_double = doubles(stores[0])
    above: cython.p_double = doubles(stores[1])
    nodes: cython.p_uint = family.nodes
    at: cython.Py_ssize_t
    above[family.root] = 1.0
    for at in range(family.size - 1, 0, -1):
        if nodes[3 * at]:
            above[nodes[3 * at]] += above[2 * at] * values[nodes[3 * at + 1]]
            above[nodes[3 * at + 1]] += above[2 * at] * values[nodes[3 * at]]
            above[nodes[3 * at + 2]] += above[2 * at]
    total = values[family.root]
    return {variable: stores[1][leaf] * stores[0][leaf] / total for variable, leaf in family.leaves.items()}


def cost_range(family: Circuit, costs: Mapping[int, int]) -> tuple[Any, Any]:
    """For each edge, the cost of its cheapest and of its dearest set; INFINITE and -INFINITE for none."""
    stores: Any = zeros("q", 2 * family.size, family.meter), zeros("q", 2 * family.size, family.meter)
    least: cython.p_longlong = integers(stores[0])
    most: cython.p_longlong = integers(stores[1])
    nodes: cython.p_uint = family.nodes
    at: cython.Py_ssize_t
    least[0], most[0] = _INFINITE, -_INFINITE
    for variable, at in family.leaves.items():
        least[at] = most[at] = costs[variable]
    for at in range(1, family.size):
        test: cython.uint = nodes[3 * at]
        if test:
            high: cython.uint = nodes[3 * at + 1]
            least[2 * at] = min(_sum(least[test], least[high]), least[nodes[3 * at + 2]])
            most[2 * at] = max(_sum(most[test], most[high]), most[nodes[3 * at + 2]])
    return stores[0], stores[1]


def weight_by_order(family: Circuit, weights: Weights) -> dict[int, float]:
    """For each size of set from the smallest to the largest, the sum of the weights."""
    return _sums_by_order(family, weights, False)


@cython.cfunc
def _sums_by_order(family: Circuit, weights: Any, wraps: cython.bint) -> dict[int, float]:
    """If it `wraps`, the weights are whole numbers, and the sums are exact modulo `_WHOLE`."""
    if family.root < 2:
        return {0: 1.0} if family.root else {}
    orders: Any = cost_range(family, dict.fromkeys(family.leaves, 1))
    least: cython.p_longlong = integers(orders[0])
    most: cython.p_longlong = integers(orders[1])
    nodes: cython.p_uint = family.nodes
    # An edge's sums stand in the arena, order k at starts[edge] + k, until their last use.
    stores: Any = zeros("q", 2 * family.size, family.meter), _last_uses(family)
    starts: cython.p_longlong = integers(stores[0])
    room: cython.longlong = 4 * family.size + 64
    store: Any = zeros("d", room, family.meter)
    arena: cython.p_double = doubles(store)
    arena[0] = 1.0
    used: cython.longlong = 1
    at: cython.Py_ssize_t
    i: cython.longlong
    j: cython.longlong
    for at in range(1, family.size):
        edge: cython.Py_ssize_t = 2 * at
        width: cython.longlong = most[edge] - least[edge] + 1
        if used + width > room:
            store, used = _compacted(family, store, starts, integers(stores[1]), least, most, edge)
            arena, room = doubles(store), len(store)
        start: cython.longlong = used - least[edge]
        starts[edge] = start
        used += width
        test: cython.uint = nodes[3 * at]
        high: cython.uint = nodes[3 * at + 1]
        low: cython.uint = nodes[3 * at + 2]
        if not test:
            arena[start + 1] = weights[high]
            continue
        for i in range(least[test], most[test] + 1):
            factor: cython.double = arena[starts[test] + i]
            if wraps and factor != 1.0:
                for j in range(least[high], most[high] + 1):
                    product: cython.double = _wrapped_product(factor, arena[starts[high] + j])
                    arena[start + i + j] = _wrapped(arena[start + i + j] + product)
            elif wraps:
                for j in range(least[high], most[high] + 1):
                    arena[start + i + j] = _wrapped(arena[start + i + j] + arena[starts[high] + j])
            else:
                for j in range(least[high], most[high] + 1):
                    arena[start + i + j] += factor * arena[starts[high] + j]
        if low:
            for i in range(least[low], most[low] + 1):
                total: cython.double = arena[start + i] + arena[starts[low] + i]
                arena[start + i] = _wrapped(total) if wraps else total
    first = starts[family.root]
    return {
        order: store[first + order] for order in range(orders[0][family.root], orders[1][family.root] + 1)
    }


def count_by_order(family: Circuit) -> dict[int, int]:
    """For each size that occurs, how many sets have it, exactly."""
    ones = dict.fromkeys(family.leaves, 1.0)
    total = weight(family, ones)
    if total < _WHOLE:
        return {order: int(count) for order, count in weight_by_order(family, ones).items() if count}
    # A set passes each node at most once, and its share is rounded there at most once for each order.
    rounding = total * family.size * (len(ones) + 2) * sys.float_info.epsilon / 2
    if rounding < _WHOLE / 4:
        rough, remainders = weight_by_order(family, ones), _sums_by_order(family, ones, True)
        wraps = {order: round((rough[order] - remainders[order]) / _WHOLE) for order in rough}
        return {order: wraps[order] * int(_WHOLE) + int(remainders[order]) for order in rough if rough[order]}
    # Too many for doubles: in Python's integers, with the counts of the orders as digits in a huge base.
    least: Any = cost_range(family, dict.fromkeys(family.leaves, 1))[0]
    bits = _whole_weight(family, least, 0).bit_length()
    packed, mask = _whole_weight(family, least, bits), (1 << bits) - 1
    counts = [(packed >> shift) & mask for shift in range(0, packed.bit_length(), bits)]
    return {least[family.root] + extra: count for extra, count in enumerate(counts) if count}


def _whole_weight(family: Circuit, least: Any, bits: int) -> int:
    """The sum over all sets of 2 ** (bits * (its order - the least order))."""
    last_uses = _last_uses(family)
    values: dict[int, int] = {0: 0, 1: 1}
    for edge in range(2, 2 * family.size, 2):
        test, high, low = family.node(edge)
        values[edge] = (
            values[test] * values[high] << bits * (least[test] + least[high] - least[edge]) if test else 1
        )
        if test:
            values[edge] += values[low] << bits * (least[low] - least[edge]) if low else 0
            for child in (test, high, low):
                if child > 1 and last_uses[child] == edge:
                    values.pop(child, None)
        family.meter.spend(4 + (values[edge].bit_length() >> 9))
    total: int = values[family.root]
    return total


def _last_uses(family: Circuit) -> Any:
    store: Any = zeros("q", 2 * family.size, family.meter)
    last: cython.p_longlong = integers(store)
    nodes: cython.p_uint = family.nodes
    at: cython.Py_ssize_t
    for at in range(1, family.size):
        if nodes[3 * at]:
            last[nodes[3 * at]] = last[nodes[3 * at + 1]] = last[nodes[3 * at + 2]] = 2 * at
    last[family.root] = _INFINITE
    return store


@cython.cfunc
def _compacted(
    family: Circuit,
    store: Any,
    starts: cython.p_longlong,
    last: cython.p_longlong,
    least: cython.p_longlong,
    most: cython.p_longlong,
    current: cython.Py_ssize_t,
) -> tuple[Any, int]:
    """A new arena with the sums that are still needed and room for more; and how much of it is used."""
    used: cython.longlong = most[current] - least[current] + 2
    edge: cython.Py_ssize_t
    order: cython.longlong
    for edge in range(2, current, 2):
        if last[edge] >= current:
            used += most[edge] - least[edge] + 1
    fresh: Any = zeros("d", max(2 * used, len(store)), family.meter)
    old: cython.p_double = doubles(store)
    new: cython.p_double = doubles(fresh)
    new[0], used = 1.0, 1
    for edge in range(2, current, 2):
        if last[edge] >= current:
            for order in range(least[edge], most[edge] + 1):
                new[used + order - least[edge]] = old[starts[edge] + order]
            starts[edge] = used - least[edge]
            used += most[edge] - least[edge] + 1
    family.meter.spend(len(store) >> 4)
    return fresh, used


def _weights(family: Circuit, weights: Weights) -> Any:
    store: Any = zeros("d", 2 * family.size, family.meter)
    values: cython.p_double = doubles(store)
    nodes: cython.p_uint = family.nodes
    at: cython.Py_ssize_t
    values[1] = 1.0
    for variable, at in family.leaves.items():
        values[at] = weights[variable]
    for at in range(1, family.size):
        if nodes[3 * at]:
            values[2 * at] = values[nodes[3 * at]] * values[nodes[3 * at + 1]] + values[nodes[3 * at + 2]]
    return store


def _is_in_range(family: Circuit, store: Any) -> bool:
    """Whether no sum has overflowed, and what may have underflowed is too small to show in the total."""
    values: cython.p_double = doubles(store)
    at: cython.Py_ssize_t
    for at in range(1, family.size):
        if not values[2 * at] < _LARGEST_PLAIN:
            return False
    return values[family.root] > _SMALLEST_PLAIN


def _log_weights(family: Circuit, weights: Weights) -> Any:
    """As `_weights`, in natural logarithms, which no family takes out of range."""
    logs: Any = zeros("d", 2 * family.size, family.meter)
    logs[0] = -math.inf
    for variable, leaf in family.leaves.items():
        logs[leaf] = math.log(weights[variable]) if weights[variable] else -math.inf
    for edge in range(2, 2 * family.size, 2):
        test, high, low = family.node(edge)
        if test:
            smaller, larger = sorted((logs[test] + logs[high], logs[low]))
            logs[edge] = larger if smaller == -math.inf else larger + math.log1p(math.exp(smaller - larger))
    family.meter.spend(4 * family.size)
    return logs


def _shares_by_logarithms(family: Circuit, weights: Weights) -> dict[int, float] | None:
    """Each node passes its share on to its two branches, in the ratio of their weights."""
    logs = _log_weights(family, weights)
    if logs[family.root] == -math.inf:
        return None
    share: Any = zeros("d", 2 * family.size, family.meter)
    share[family.root] = 1.0
    for edge in range(2 * family.size - 2, 0, -2):
        test, high, low = family.node(edge)
        if test and share[edge]:
            with_test = share[edge] * math.exp(logs[test] + logs[high] - logs[edge])
            share[test] += with_test
            share[high] += with_test
            share[low] += share[edge] * math.exp(logs[low] - logs[edge])
    return {variable: share[leaf] for variable, leaf in family.leaves.items()}


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _sum(a: cython.longlong, b: cython.longlong) -> cython.longlong:
    return _INFINITE if a >= _INFINITE or b >= _INFINITE else min(a + b, _INFINITE)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _wrapped(total: cython.double) -> cython.double:
    return total - (_WHOLE if total >= _WHOLE else 0.0)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _wrapped_product(a: cython.double, b: cython.double) -> cython.double:
    product: cython.ulonglong = cython.cast(cython.ulonglong, a) * cython.cast(cython.ulonglong, b)
    return cython.cast(cython.double, product & _WHOLE_BITS)
