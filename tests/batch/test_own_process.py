import operator
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from ftconv._workers.own_process import KILLED
from ftconv._workers.placement import Placement
from ftconv._workers.pool import run_jobs

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def on_two_processes(*calls):
    return dict(run_jobs(operator.call, calls, Placement(jobs=2)))


def in_own_process(work, job):
    return on_two_processes(partial(work, job), int)[0]


def test_large_jobs_and_results_get_through():
    assert in_own_process(bytes.upper, b"a" * 1_000_000) == b"A" * 1_000_000


def test_what_a_job_prints_does_not_spoil_its_result():
    assert in_own_process(os.system, "echo noise") == 0


@posix
def test_a_job_that_dies_is_lost():
    assert in_own_process(signal.raise_signal, signal.SIGKILL) == KILLED
    assert "exit status 3" in in_own_process(os._exit, 3).reason


@posix
def test_the_jobs_go_on_when_all_processes_have_died():
    die = partial(signal.raise_signal, signal.SIGKILL)
    assert on_two_processes(die, die, int, str) == {0: KILLED, 1: KILLED, 2: 0, 3: ""}


@posix
def test_a_job_whose_process_is_killed_runs_again(write):
    mark = Path(write("mark", "")).resolve()
    assert in_own_process(os.system, f"if rm '{mark}'; then kill -9 $PPID; fi") == 0
    assert not mark.exists()


@posix
def test_the_process_ends_with_its_parent():
    program = (
        f"import time; from {run_jobs.__module__} import *; [*run_jobs(time.sleep, [600] * 2, Placement(2))]"
    )
    with psutil.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as parent:
        while not parent.children() or parent.children()[0].num_threads() < 2:
            time.sleep(0.01)
        parent.kill()
        assert parent.stdout.read() == b""  # which waits until the child too has closed the pipe
