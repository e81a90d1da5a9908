"""Running work that recurses once for each variable, however many there are."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ftconv._budget import Limits
from ftconv._errors import LimitError


def on_deep_stack(
    work: Callable[[], None], variables: int, limits: Limits, pulse: Callable[[], None]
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

    with _recursion_limit(10_000 + 4 * variables):
        with _lock:
            usual = threading.stack_size((32 + variables // 512) << 20)
            try:
                threading.Thread(target=guarded, daemon=True).start()
            finally:
                threading.stack_size(usual)
        try:
            while not done.wait(0.1):
                pulse()
        finally:
            limits.cancelled = True
            done.wait(0.7)
    if failures and isinstance(failures[0], MemoryError):
        raise LimitError(
            "the machine has run out of memory; give a --memory-limit below what it has free"
        ) from None
    if failures:
        raise failures[0]


_lock = threading.Lock()
_depths: list[int] = []


@contextmanager
def _recursion_limit(depth: int) -> Iterator[None]:
    """Raise the interpreter's limit while any analysis runs. The first entry is the caller's own."""
    with _lock:
        _depths.extend([depth] if _depths else [sys.getrecursionlimit(), depth])
        sys.setrecursionlimit(max(_depths))
    try:
        yield
    finally:
        with _lock:
            del _depths[_depths.index(depth, 1)]
            sys.setrecursionlimit(max(_depths))
            if len(_depths) == 1:
                _depths.clear()
