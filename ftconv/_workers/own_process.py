"""A process that runs one function on job after job, and whose memory no other job adds to.

`multiprocessing` will not do. It runs the caller's script again, or forks a process that may have threads;
and a Dask worker is a daemon, and so may not start processes with it.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue
from typing import IO

from ftconv._garbage import collect_seldom

_STDIN, _STDOUT, _STDERR = 0, 1, 2  # file descriptors
_LENGTH_BYTES = 8  # before each message


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a job whose process or cluster failed."""

    reason: str


KILLED = Lost("its process was killed, perhaps for lack of memory")


class OwnProcess:
    """Starts at once, and ends with this process at the latest, as its input closes then. Raises OSError."""

    def __init__(self, *, quiet: bool = False) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the caller
        )
        assert self._process.stdin and self._process.stdout
        self._input = self._process.stdin
        self._output = self._process.stdout
        self._teaching: threading.Thread | None = None
        self.is_gone = False

    def teach(self, work: bytes) -> None:
        """Send the pickled function, without waiting for the process to start."""
        self._teaching = threading.Thread(target=self._send, args=(work,), daemon=True)
        self._teaching.start()

    def run(self, job: bytes) -> bytes | Lost:
        """The pickled result of a pickled job."""
        if self._teaching:
            self._teaching.join()
        self._send(job)
        with suppress(EOFError, OSError, ValueError):  # the last, if another thread has closed the pipe
            return _read(self._output)
        self.is_gone = True
        status = self._process.wait()
        if status < 0:
            return KILLED
        return Lost(f"its process ended with exit status {status}; see the log of the worker")

    def close(self) -> None:
        """End the process, whatever it is doing. Any thread may call this."""
        self._process.kill()
        self._process.wait()
        for pipe in (self._input, self._output):
            with suppress(OSError):
                pipe.close()

    def _send(self, message: bytes) -> None:
        with suppress(OSError, ValueError):  # the process has ended, which `run` reports
            _write(self._input, message)


def _write(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def _read(pipe: IO[bytes]) -> bytes:
    return _read_exactly(pipe, int.from_bytes(_read_exactly(pipe, _LENGTH_BYTES)))


def _read_exactly(pipe: IO[bytes], size: int) -> bytes:
    data = pipe.read(size)
    if len(data) < size:
        raise EOFError
    return data


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows has no sessions to keep Ctrl-C away
    gc.disable()  # while the function and its modules are loaded, there is nothing to collect
    messages: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(os.dup(_STDIN), messages), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), _STDIN)  # else NumPy's import waits for that thread on Windows
    with open(os.dup(_STDOUT), "wb") as answers:
        os.dup2(_STDERR, _STDOUT)  # so that nothing that is printed gets into an answer
        work = pickle.loads(messages.get())
        collect_seldom()
        while True:
            job = pickle.loads(messages.get())
            _write(answers, pickle.dumps(work(job)))


def _listen(descriptor: int, messages: SimpleQueue[bytes]) -> None:
    """Pass the messages on, and end the process as soon as its input closes."""
    try:
        with open(descriptor, "rb") as pipe:
            while True:
                messages.put(_read(pipe))
    finally:
        os._exit(1)


if __name__ == "__main__":
    _serve()
