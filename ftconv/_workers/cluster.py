"""The threads of a Dask cluster as a pool. Each drives a process of its own, as threads share one core."""

import threading
import time
import weakref
import zlib
from contextlib import ExitStack
from typing import Any
from uuid import uuid4

from ftconv._errors import InputError, Problem
from ftconv._version import VERSION
from ftconv._workers.own_process import Lost, OwnProcess

_SECONDS_TO_CONNECT = 10
_LEAST_SECONDS_FOR_A_WORKER, _MOST_SECONDS_FOR_A_WORKER = 1, 60  # to wait for the first one
_SECONDS_BETWEEN_LOOKS = 0.5  # for workers that have come or gone, and for a job that is cancelled


class ClusterError(InputError):
    """The cluster that was named cannot be used, which is no fault of the model."""


class WorkerGone(Lost):
    """The job is not to blame, as far as is known, and another worker may take it."""


class ClusterPool:
    """Connects at once, and waits at most so many seconds for a first worker. Raises ClusterError."""

    def __init__(self, address: str, work: bytes, seconds: float, *, reuses_processes: bool) -> None:
        self._client = _connect(address, seconds)
        try:
            _check_versions(self._client, address)
            packed = zlib.compress(work, level=zlib.Z_BEST_SPEED)
            self._processes = self._client.submit(_Processes, packed, reuses_processes, key=_new_key())
        except BaseException:
            self._client.close()
            raise
        self._threads: dict[tuple[str, int], _Thread] = {}
        self._look()
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def workers(self) -> list["_Thread"]:
        """The threads that the cluster has now."""
        return [thread for thread in list(self._threads.values()) if not thread.is_gone]

    def wait_for_a_worker(self, seconds: float) -> bool:
        """Whether it has one, at the latest after so long."""
        end = time.monotonic() + seconds
        while not self.workers() and time.monotonic() < end:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        return bool(self.workers())

    def close(self) -> None:
        """Leave the cluster, which then cancels the jobs and ends the processes."""
        self._closed.set()
        self._client.close()

    def _watch(self) -> None:
        while not self._closed.wait(_SECONDS_BETWEEN_LOOKS):
            self._look()

    def _look(self) -> None:
        try:
            present = dict(self._client.nthreads())
        except Exception:  # the scheduler has gone too, which Dask tells in many ways
            present = {}
        for address, count in present.items():
            for number in range(count):
                if (address, number) not in self._threads:
                    self._threads[address, number] = _Thread(self._client, address, self._processes)
        for (address, _), thread in self._threads.items():
            thread.is_gone = address not in present


class _Thread:
    """One thread of a Dask worker, as the client sees it."""

    def __init__(self, client: Any, address: str, processes: Any) -> None:
        self._client = client
        self._address = address
        self._processes = processes
        self.is_gone = False

    def run(self, job: bytes) -> bytes | Lost:
        future = self._client.submit(_run_job, self._processes, job, key=_new_key(), workers=[self._address])
        done = threading.Event()
        future.add_done_callback(lambda _: done.set())
        while not done.wait(_SECONDS_BETWEEN_LOOKS):
            if self.is_gone:
                return WorkerGone(f"the Dask worker at {self._address} has gone")
        answer: bytes | Lost = future.result()
        return answer


class _Processes:
    """The processes of one run on one Dask worker. They end when Dask drops this object."""

    def __init__(self, packed_work: bytes, are_reused: bool) -> None:
        self._packed_work = packed_work
        self._are_reused = are_reused
        self._idle: list[OwnProcess] = []

    def __reduce__(self) -> tuple[type["_Processes"], tuple[bytes, bool]]:
        """Dask copies it once to each worker, which starts its own processes."""
        return _Processes, (self._packed_work, self._are_reused)

    def take(self) -> OwnProcess:
        try:
            return self._idle.pop()
        except IndexError:
            process = OwnProcess()
            weakref.finalize(self, process.close)
            process.teach(zlib.decompress(self._packed_work))
            return process

    def give_back(self, process: OwnProcess) -> None:
        if self._are_reused and not process.is_gone:
            self._idle.append(process)
        else:
            process.close()


def _run_job(processes: _Processes, job: bytes) -> bytes | Lost:
    """A task on a Dask worker. Dask cannot stop one that is cancelled, so a thread looks out for that."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    process = processes.take()
    done = threading.Event()

    def close_if_cancelled() -> None:
        while not done.wait(_SECONDS_BETWEEN_LOOKS):
            if task.state == "cancelled":
                process.close()

    threading.Thread(target=close_if_cancelled, daemon=True).start()
    try:
        return process.run(job)
    finally:
        done.set()
        processes.give_back(process)


def _connect(address: str, seconds: float) -> Any:
    """A client of a cluster that has a worker, for which it waits at most so long. Raises ClusterError."""
    try:
        import distributed
    except ImportError:
        raise _bad_cluster(
            '--scheduler needs Dask; install ftconv with its extra: pip install ".[cluster]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise _bad_cluster(f"no Dask scheduler answers at {address}; check the address") from error
    with ExitStack() as on_failure:
        on_failure.callback(client.close)
        try:
            patience = min(_MOST_SECONDS_FOR_A_WORKER, max(_LEAST_SECONDS_FOR_A_WORKER, seconds))
            client.wait_for_workers(1, timeout=patience)
        except TimeoutError:
            raise _bad_cluster(f"the Dask scheduler at {address} has no workers; start one") from None
        on_failure.pop_all()
    return client


def _check_versions(client: Any, address: str) -> None:
    """Another release might give other figures."""
    advice = f"install ftconv {VERSION} on all workers of the Dask cluster at {address}"
    try:
        versions = set(client.run(_version).values())
    except Exception as error:  # Dask tells in many ways that a worker cannot import this module
        raise _bad_cluster(f"a worker cannot run ftconv ({error!r}); {advice}") from None
    if others := versions - {VERSION}:
        raise _bad_cluster(f"a worker has ftconv {min(others)}; {advice}")


def _version() -> str:
    return VERSION


def _new_key() -> str:
    return f"ftconv-{uuid4()}"


def _bad_cluster(message: str) -> ClusterError:
    return ClusterError([Problem(message)])
