"""Jobs on workers that were each given the function once, with all that the jobs share."""

import math
import pickle
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from ftconv._workers.cluster import ClusterPool, WorkerGone
from ftconv._workers.own_process import Lost, OwnProcess
from ftconv._workers.placement import Placement

_PULSE = 0.1  # seconds

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_SECONDS_TO_REPLACE_A_WORKER = 30  # after the last one of a cluster has died
_MOST_WORKERS_LOST = 3  # under one job, which is then taken for the cause
_NOT_STARTED = Lost("no process could be started for it")


class Worker(Protocol):
    """Does one job at a time."""

    is_gone: bool

    def run(self, job: bytes) -> bytes | Lost:
        """The pickled result of a pickled job."""


class Pool(Protocol):
    """Workers that all know the same function."""

    def workers(self) -> Sequence[Worker]:
        """Those that it has now."""

    def close(self) -> None:
        """End their work. This may be called twice."""


class LocalPool:
    """Processes of this machine."""

    def __init__(self, work: Callable[[], bytes], *, quiet: bool) -> None:
        """`work` gives the pickled function. It is called while the processes start."""
        self._work = work
        self._quiet = quiet
        self._processes: list[OwnProcess] = []

    def resize(self, count: int) -> None:
        """Start or end processes. If the system allows no more, the pool stays smaller."""
        while len(self._processes) > count:
            self._processes.pop().close()
        taught = len(self._processes)
        with suppress(OSError):
            while len(self._processes) < count:
                self._processes.append(OwnProcess(quiet=self._quiet))
        for process in self._processes[taught:]:
            process.teach(self._work())

    def workers(self) -> Sequence[Worker]:
        return self._processes

    def close(self) -> None:
        """End the processes. `resize` starts new ones."""
        self.resize(0)


def spread(
    pool: Pool, numbers: Sequence[int], job_of: Callable[[int], object]
) -> Iterator[tuple[int, Any] | None]:
    """Each job's number with its result, or `Lost`; and None after each pulse in which no result came.

    The jobs start in the order given, each as soon as a worker is free, even while the caller is busy. Only
    then is `job_of` called, in another thread. A worker that is gone gets no other, and if none is left,
    the jobs that wait have no result. The caller closes the pool.
    """
    waiting = deque(numbers)
    arrived: SimpleQueue[tuple[int, bytes | Lost] | None] = SimpleQueue()
    joined: set[Worker] = set()
    finished = 0
    try:
        while True:
            for worker in pool.workers():
                if worker not in joined:
                    joined.add(worker)
                    threading.Thread(
                        target=_feed, args=(worker, waiting, job_of, arrived), daemon=True
                    ).start()
            if finished == len(joined):
                return
            try:
                message = arrived.get(timeout=_PULSE)
            except Empty:
                yield None
                continue
            if message is None:
                finished += 1
            else:
                number, answer = message
                yield number, answer if isinstance(answer, Lost) else pickle.loads(answer)
    finally:
        waiting.clear()


def _feed(
    worker: Worker,
    waiting: deque[int],
    job_of: Callable[[int], object],
    arrived: SimpleQueue[tuple[int, bytes | Lost] | None],
) -> None:
    """Keep one worker busy, and put None last."""
    while not worker.is_gone:
        try:
            number = waiting.popleft()
        except IndexError:
            break
        try:
            arrived.put((number, worker.run(pickle.dumps(job_of(number)))))
        except BaseException as error:  # a cancelled job may raise asyncio's error, which is no Exception
            arrived.put((number, Lost(f"it could not be run: {error!r}")))
            break
    arrived.put(None)


def run_jobs(
    work: Callable[[_Job], _Result], jobs: Sequence[_Job], placement: Placement
) -> Generator[tuple[int, _Result | Lost], None, None]:
    """Each job's number with its result, as soon as that is there. Raises ClusterError."""
    count = min(placement.processes, len(jobs))
    if placement.scheduler and jobs:
        yield from _on_cluster(pickle.dumps(work), jobs, placement.scheduler)
    elif count > 1:
        yield from _on_processes(pickle.dumps(work), jobs, count)
    else:
        yield from enumerate(map(work, jobs))


def _on_processes(work: bytes, jobs: Sequence[object], count: int) -> Iterator[tuple[int, Any]]:
    """A job whose process dies runs again alone, as the others may have taken its memory."""
    left = set(range(len(jobs)))
    with closing(LocalPool(lambda: work, quiet=False)) as pool:
        pool.resize(count)
        for number, result in filter(None, spread(pool, sorted(left), jobs.__getitem__)):
            if not isinstance(result, Lost):
                left.remove(number)
                yield number, result
        for number in sorted(left):
            pool.close()
            pool.resize(1)
            results = dict(filter(None, spread(pool, [number], jobs.__getitem__)))
            yield number, results.get(number, _NOT_STARTED)


def _on_cluster(work: bytes, jobs: Sequence[object], address: str) -> Iterator[tuple[int, Any]]:
    """Each job gets a new process, so that no other counts against its memory limit."""
    left = set(range(len(jobs)))
    workers_lost = Counter[int]()
    with closing(ClusterPool(address, work, math.inf, reuses_processes=False)) as pool:
        while left and pool.wait_for_a_worker(_SECONDS_TO_REPLACE_A_WORKER):
            for number, result in filter(None, spread(pool, sorted(left), jobs.__getitem__)):
                if isinstance(result, WorkerGone) and workers_lost[number] < _MOST_WORKERS_LOST:
                    workers_lost[number] += 1
                else:
                    left.remove(number)
                    yield number, result
    abandoned = Lost(f"the Dask cluster at {address} has lost all its workers; start one and run again")
    for number in sorted(left):
        yield number, abandoned
