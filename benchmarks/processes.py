"""Timing a command as a whole process."""

import statistics
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

_SHORT = 2.0  # seconds, below which a command is run several times
_REPEATS = 5


class Run(NamedTuple):
    """`megabytes` is the peak of the process and its children together. A `stopped` run met its cap."""

    seconds: float
    megabytes: float
    output: str
    stopped: bool

    def __str__(self) -> str:
        return f"{'over ' * self.stopped}{self.seconds:.2f} s"


def timed(*command: object, cap: float = 600) -> Run:
    """The run of median length. Raises RuntimeError if the command fails."""
    runs = [_once(command, cap)]
    while runs[0].seconds < _SHORT and len(runs) < _REPEATS:
        runs.append(_once(command, cap))
    return statistics.median_low(runs)  # type: ignore[type-var]


def _once(command: tuple[object, ...], cap: float) -> Run:
    words, peak, done = list(map(str, command)), 0, threading.Event()

    def watch(process: psutil.Process) -> None:
        nonlocal peak
        while not done.wait(0.1):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                if time.perf_counter() - start > cap:
                    process.kill()

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(words, stdout=output, stderr=errors)
        threading.Thread(target=watch, args=[psutil.Process(child.pid)]).start()
        try:
            status = child.wait()
        finally:
            done.set()
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if status and seconds <= cap:
            raise RuntimeError(f"{' '.join(words)} ended with status {status}: {errors.read()}")
        return Run(seconds, peak / 1e6, output.read(), seconds > cap)
