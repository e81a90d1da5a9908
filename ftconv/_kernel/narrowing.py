"""Fewer rows for a layer that is too wide: light rows that are alike give way to their bitwise OR.

Which rows are merged is a guess. All that a bound needs is that each row's mass goes to a row that
has at least its bits.
"""

from typing import Any

import cython

from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, integers, zeros
    from ftconv._kernel.residuals import Residuals


def narrow(
    wide: Residuals,
    into: Residuals,
    heavy: cython.Py_ssize_t,
    groups: cython.Py_ssize_t,
    weights: Any,
    meter: Meter,
) -> None:
    """Keep up to `heavy` rows as they are, and merge the others to at most `groups`. `wide` is spoilt.

    `weights` is a `d` array that tells how much each bit matters. It does not rise from bit to bit.
    """
    length: cython.Py_ssize_t = wide.length
    rows: cython.p_ulonglong = wide.rows
    masses: cython.p_double = wide.masses
    into.begin(heavy + groups, length)
    least: cython.double = _largest_but(masses, wide.count, heavy, meter)
    light: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    word: cython.Py_ssize_t
    for at in range(wide.count):
        if masses[at] > least:
            into.add(rows, at * length, masses[at])
        else:
            _swap(wide, light, at)
            light += 1
    harm_store: Any = zeros("d", light, meter)
    harms: cython.p_double = doubles(harm_store)
    _sort(wide, light, doubles(weights), harms, meter)
    least = _largest_but(harms, light, groups - 1, meter)
    first: cython.Py_ssize_t = 0
    for at in range(1, light):
        if harms[at] > least:
            into.add(rows, first * length, masses[first])
            first = at
        else:
            masses[first] += masses[at]
            for word in range(length):
                rows[first * length + word] |= rows[at * length + word]
    into.add(rows, first * length, masses[first])


@cython.cfunc
def _sort(
    layer: Residuals, count: cython.Py_ssize_t, weights: cython.p_double, harms: cython.p_double, meter: Any
) -> cython.Py_ssize_t:
    """Sort the first rows, by splitting each run of them at the first bit in which they differ.

    Where a run is split, `harms` gets a guess at the cost of merging it: its mass times the bit's weight.
    """
    length: cython.Py_ssize_t = layer.length
    rows: cython.p_ulonglong = layer.rows
    end_store: Any = zeros("q", 64 * length + 2, meter)
    ends: cython.p_longlong = integers(end_store)
    ends[0] = count
    depth: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t = 0
    visits: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    while depth >= 0:
        end: cython.Py_ssize_t = ends[depth]
        if end - start < 2:
            start = end
            depth -= 1
            continue
        word: cython.Py_ssize_t = -1
        differing: cython.ulonglong = 0
        while not differing:
            word += 1
            for at in range(start + 1, end):
                differing |= rows[at * length + word] ^ rows[start * length + word]
        bit: cython.Py_ssize_t = 0
        while not differing >> bit & 1:
            bit += 1
        middle: cython.Py_ssize_t = start
        mass: cython.double = 0.0
        for at in range(start, end):
            mass += layer.masses[at]
            if rows[at * length + word] >> bit & 1:
                _swap(layer, middle, at)
                middle += 1
        harms[middle] = mass * weights[64 * word + bit]
        depth += 1
        ends[depth] = middle
        visits += end - start
        if visits > 1 << 20:
            meter.spend(0)
            visits = 0
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _swap(layer: Residuals, a: cython.Py_ssize_t, b: cython.Py_ssize_t) -> cython.void:
    rows: cython.p_ulonglong = layer.rows
    length: cython.Py_ssize_t = layer.length
    word: cython.Py_ssize_t
    layer.masses[a], layer.masses[b] = layer.masses[b], layer.masses[a]
    for word in range(length):
        rows[a * length + word], rows[b * length + word] = rows[b * length + word], rows[a * length + word]


@cython.cfunc
def _largest_but(
    numbers: cython.p_double, count: cython.Py_ssize_t, skipped: cython.Py_ssize_t, meter: Any
) -> cython.double:
    """The largest number once so many larger ones are left out, by Hoare's selection; -1 if none is left."""
    if skipped >= count:
        return -1.0
    store: Any = zeros("d", count, meter)
    copy: cython.p_double = doubles(store)
    at: cython.Py_ssize_t
    for at in range(count):
        copy[at] = numbers[at]
    low: cython.Py_ssize_t = 0
    high: cython.Py_ssize_t = count - 1
    while low < high:
        pivot: cython.double = copy[(low + high) // 2]
        left: cython.Py_ssize_t = low
        right: cython.Py_ssize_t = high
        while left <= right:
            while copy[left] > pivot:
                left += 1
            while copy[right] < pivot:
                right -= 1
            if left <= right:
                copy[left], copy[right] = copy[right], copy[left]
                left += 1
                right -= 1
        if right < skipped:
            low = left
        if skipped < left:
            high = right
    return copy[skipped]
