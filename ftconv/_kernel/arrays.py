"""Flat arrays of zeros, and their use as C pointers where the kernel is compiled."""

import mmap
import sys
from contextlib import suppress
from typing import Any

import cython

_LARGE = 1 << 21


def zeros(code: str, length: cython.Py_ssize_t, meter: Any) -> Any:
    """An array of `I` (32-bit words), `q` (64-bit integers) or `d` (doubles)."""
    size = max(length, 1) * (4 if code == "I" else 8)
    if size < _LARGE or not hasattr(mmap, "MAP_PRIVATE"):
        memory: Any = bytearray(size)
    else:
        meter.reserve(size)
        try:
            memory = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
        except OSError as error:
            raise MemoryError from error
        with suppress(AttributeError, OSError):  # lookups are random, so large pages pay
            memory.madvise(mmap.MADV_HUGEPAGE)
    view: Any = memoryview(memory)
    return view.cast(code)


def grown(array: Any, length: cython.Py_ssize_t, meter: Any) -> Any:
    """A longer copy of an array."""
    longer = zeros(array.format, length, meter)
    longer[: len(array)] = array
    return longer


def lengthened(array: Any, length: cython.Py_ssize_t, meter: Any) -> Any:
    """As `grown`, but the old array is given up, so that Linux can extend it without a copy."""
    memory, code, size = array.obj, array.format, length * array.itemsize
    if sys.platform != "linux" or not isinstance(memory, mmap.mmap):
        return grown(array, length, meter)
    meter.reserve(size - len(memory))
    try:
        # If the machine refuses, it should do so now, while the caller still has its array.
        mmap.mmap(-1, size - len(memory), flags=mmap.MAP_PRIVATE).close()
    except OSError as error:
        raise MemoryError from error
    array.release()
    memory.resize(size)
    view: Any = memoryview(memory)
    return view.cast(code)


# The caller keeps the array alive for as long as it uses the pointer.


def words(array: Any) -> cython.p_uint:
    """An `I` array, for fast indexing."""
    if cython.compiled:
        view = cython.declare(cython.uint[::1], array)  # type: ignore[misc]
        return cython.address(view[0])
    else:
        return array  # type: ignore[no-any-return]


def integers(array: Any) -> cython.p_longlong:
    """A `q` array, for fast indexing."""
    if cython.compiled:
        view = cython.declare(cython.longlong[::1], array)  # type: ignore[misc]
        return cython.address(view[0])
    else:
        return array  # type: ignore[no-any-return]


def doubles(array: Any) -> cython.p_double:
    """A `d` array, for fast indexing."""
    if cython.compiled:
        view = cython.declare(cython.double[::1], array)  # type: ignore[misc]
        return cython.address(view[0])
    else:
        return array  # type: ignore[no-any-return]
