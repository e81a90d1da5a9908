"""Batches on a Dask cluster of this machine."""

import operator
import os
import sys
import time
from contextlib import contextmanager
from functools import partial

import psutil
import pytest

import ftconv
from ftconv._workers import cluster as cluster_module
from ftconv._workers import pool
from ftconv._workers.own_process import Lost
from ftconv._workers.placement import Placement

from support import FIXTURES

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("distributed", reason="the extra 'cluster' is not installed")


@contextmanager
def scheduler(workers, threads=1):
    with distributed.LocalCluster(
        n_workers=workers, threads_per_worker=threads, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        yield cluster.scheduler_address


def models(write, count):
    for number in range(count):
        write(f"models/m{number}.xml", (FIXTURES / "cooling.xml").read_bytes())
    return "models"


def test_a_batch_ends_when_its_last_worker_has_died_and_can_be_taken_up_again(write, monkeypatch):
    monkeypatch.setattr(pool, "_SECONDS_TO_REPLACE_A_WORKER", 1)
    with scheduler(workers=0) as address:
        command = ["-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1", "--nthreads", "1"]
        with psutil.Popen([sys.executable, *command, "--no-nanny", "--no-dashboard"]) as worker:

            def kill_after_the_first(done, total):
                if done == 1:
                    worker.kill()

            try:
                outcomes = ftconv.batch(
                    models(write, 4), "out", scheduler=address, progress=kill_after_the_first
                )
            finally:
                if worker.poll() is None:
                    worker.kill()
    assert {outcome.status for outcome in outcomes} == {"written", "failed"}
    assert all("has lost all its workers" in error for outcome in outcomes for error in outcome.errors)
    assert os.path.exists("out/index.csv")
    again = ftconv.batch("models", "out", jobs=1)
    assert [outcome.status == "current" for outcome in again] == [
        outcome.status == "written" for outcome in outcomes
    ]


def test_each_job_on_a_threaded_worker_has_its_own_memory_limit(write):
    def take_memory(dask_worker):
        dask_worker.ballast = b"x" * 400_000_000

    with scheduler(workers=1, threads=2) as address, distributed.Client(address) as client:
        client.run(take_memory)
        settings = ftconv.Settings(memory_limit=300)
        outcomes = ftconv.batch(models(write, 2), "out", settings, scheduler=address)
        processes = [
            process
            for _, process in pool.run_jobs(operator.call, [os.getpid] * 3, Placement(scheduler=address))
        ]
        assert len({*processes, *client.run(os.getpid).values()}) == 4
    assert [outcome.status for outcome in outcomes] == ["written", "written"]
    assert not [warning for outcome in outcomes for warning in outcome.warnings if "limit" in warning]


def test_a_batch_ends_when_its_scheduler_has_gone(monkeypatch):
    monkeypatch.setattr(pool, "_SECONDS_TO_REPLACE_A_WORKER", 1)
    monkeypatch.setattr(cluster_module, "_SECONDS_TO_CONNECT", 2)
    with scheduler(workers=1, threads=2) as address:
        results = pool.run_jobs(time.sleep, [0, 600], Placement(scheduler=address))
        assert next(results) == (0, None)
    assert [(number, type(result)) for number, result in results] == [(1, Lost)]


def test_a_job_whose_process_dies_costs_no_thread():
    with scheduler(workers=1) as address:
        work = [partial(os._exit, 3), int]
        results = dict(pool.run_jobs(operator.call, work, Placement(scheduler=address)))
    assert "exit status 3" in results[0].reason
    assert results[1] == 0


def test_the_job_of_a_worker_that_goes_is_taken_by_the_next():
    with scheduler(workers=1) as address, distributed.Client(address) as client:
        results = pool.run_jobs(time.sleep, [0, 3], Placement(scheduler=address))
        assert next(results) == (0, None)
        client.restart_workers(list(client.nthreads()))
        assert list(results) == [(1, None)]
