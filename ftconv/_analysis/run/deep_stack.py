"""Running work that recurses once for each variable, however many there are."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ftconv._budget import Limits
from ftconv._errors import LimitError

_BASE_DEPTH = 10_000  # frames
_FRAMES_PER_VARIABLE = 4
_MEBIBYTE = 1 << 20
_BASE_STACK = 32  # MiB
_VARIABLES_PER_MEBIBYTE = 512
_PULSE = 0.1  # seconds
_TIME_TO_STOP = 0.7  # seconds that interrupted work gets to clean up

_lock = threading.Lock()
_depths: list[int] = []
"""The caller's own recursion limit, and then that of each analysis under way."""


def on_deep_stack(
    work: Callable[[], None], variables: int, limits: Limits, pulse: Callable[[], None] = lambda: None
) -> None:
    """Do the work in a thread whose stack lets the kernel recurse once for each variable.

    The calling thread stays free to show progress and to take Ctrl-C.
    """
    failures: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            failures.append(error)
        finally:
            done.set()

    with _recursion_limit(_BASE_DEPTH + _FRAMES_PER_VARIABLE * variables):
        _start_thread(guarded, stack_size=(_BASE_STACK + variables // _VARIABLES_PER_MEBIBYTE) * _MEBIBYTE)
        try:
            while not done.wait(_PULSE):
                pulse()
        finally:
            if not done.is_set():  # else the limits may serve for further work
                limits.cancelled = True
                done.wait(_TIME_TO_STOP)
    if not failures:
        return
    [failure] = failures
    if isinstance(failure, MemoryError):
        raise LimitError(
            "the machine has run out of memory; give a --memory-limit below what it has free"
        ) from None
    raise failure


def _start_thread(work: Callable[[], None], stack_size: int) -> None:
    with _lock:  # the size holds for every thread that the process starts
        usual = threading.stack_size(stack_size)
        try:
            threading.Thread(target=work, daemon=True).start()
        finally:
            threading.stack_size(usual)


@contextmanager
def _recursion_limit(depth: int) -> Iterator[None]:
    """Raise the interpreter's limit while any analysis runs."""
    with _lock:
        if not _depths:
            _depths.append(sys.getrecursionlimit())
        _depths.append(depth)
        sys.setrecursionlimit(max(_depths))
    try:
        yield
    finally:
        with _lock:
            del _depths[_depths.index(depth, 1)]
            sys.setrecursionlimit(max(_depths))
            if len(_depths) == 1:
                _depths.clear()
