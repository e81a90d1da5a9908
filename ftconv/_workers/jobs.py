"""Long jobs that share nothing. Each gets a result, whichever workers die."""

import math
import pickle
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from typing import Any, TypeVar

from ftconv._workers.cluster import ClusterPool, WorkerGone
from ftconv._workers.own_process import Lost
from ftconv._workers.placement import Placement
from ftconv._workers.pool import LocalPool, spread

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_SECONDS_TO_REPLACE_A_WORKER = 30  # after the last one of a cluster has died
_MOST_WORKERS_LOST = 3  # under one job, which is then taken for the cause
_NOT_STARTED = Lost("no process could be started for it")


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
