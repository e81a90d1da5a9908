"""A plant's pieces on other processes: the same bytes, within the limits, and nothing left behind."""

import logging
import math
import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from dataclasses import replace

import psutil
import pytest
from small_plant import small_plant

import ftconv
from ftconv._analysis.event_trees import dispatch
from ftconv._analysis.run import policy
from ftconv._budget import Budget, Exhausted, Limits, ShareOutgrown
from ftconv._model.event_trees.event_tree import Branch, EventTree, Sequence, ToSequence
from ftconv._model.event_trees.instructions import CollectFormula
from ftconv._model.event_trees.plant import InitiatingEvent, Plant
from ftconv._model.trees.formula import Connective, Formula
from ftconv._workers import cluster as cluster_module
from ftconv._workers.cluster import ClusterError
from ftconv._workers.own_process import OwnProcess
from ftconv._workers.pool import LocalPool, spread

from support import FIXTURES, events, model_of, tag, tangle, tree

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


@pytest.fixture
def log(monkeypatch, caplog):
    """Every plant counts as large, and the log is kept."""
    monkeypatch.setattr(policy, "LEAST_SIZE_FOR_WORKERS", 0)
    caplog.set_level(logging.INFO, "ftconv")
    return caplog


def as_json(model, settings=None, **placement):
    return ftconv.render(ftconv.analyze(model, settings, **placement), "json")


def workers_of(process=None):
    found = []
    for child in (process or psutil.Process()).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if OwnProcess.__module__ in child.cmdline():
                found.append(child)
    return found


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never came about")


def plant_of(text, **collected):
    """A piece for each initiator, whose one sequence collects the given event."""
    trees = {
        name: EventTree(
            name,
            initial_state=Branch((CollectFormula(event),), ToSequence(f"{name}-end")),
            sequences={f"{name}-end": Sequence(f"{name}-end")},
        )
        for name, event in collected.items()
    }
    plant = Plant(initiators={name: InitiatingEvent(name, name) for name in trees}, event_trees=trees)
    return replace(model_of(text), plant=plant)


def two_hard_pieces():
    return plant_of(tangle(), fails="top", works=Formula(Connective.NOT, ("top",)))


@pytest.mark.parametrize(
    "options",
    [
        {"path_sets": True},
        {"success": "delete-term", "method": "mcub"},
        pytest.param({"samples": 50}, marks=pytest.mark.slow),
    ],
)
def test_any_number_of_jobs_gives_the_same_bytes(log, options):
    settings = ftconv.Settings(**options)
    alone = as_json(small_plant(), settings, jobs=1)
    assert "workers" not in log.text
    assert as_json(small_plant(), settings, jobs=2) == alone
    assert "on 2 workers" in log.text and "start again" not in log.text
    assert not workers_of()


def test_a_list_that_is_computed_while_it_is_read_comes_from_a_worker(log):
    sides = [[f"{side}{number}" for number in range(72)] for side in "ab"]
    formula = tag("and", *(tag("or", events(*names)) for names in sides))
    model = plant_of(tree(formula, **dict.fromkeys(sides[0] + sides[1], 0.1)), one="top", other="a0")
    results = ftconv.analyze(model, ftconv.Settings(listed=None), jobs=2)
    assert "on 2 workers" in log.text and "start again" not in log.text
    listed = {found.events for found in results["one/one-end"].cut_sets.ranked}
    assert listed == {(a, b) for a in sides[0] for b in sides[1]}


def test_a_small_plant_starts_no_process_unless_it_proves_slow(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "ftconv")
    with monkeypatch.context() as patch:
        patch.setattr(policy, "SECONDS_WITHOUT_WORKERS", math.inf)
        patch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("a process was started"))
        quick = as_json(small_plant(), jobs=2)
    monkeypatch.setattr(policy, "SECONDS_WITHOUT_WORKERS", -1)
    assert as_json(small_plant(), jobs=2) == quick
    assert "on 2 workers" in caplog.text


def test_killed_workers_cost_no_figure(log):
    def kill(progress):
        for worker in workers_of():
            worker.kill()

    assert as_json(small_plant(), jobs=2, progress=kill) == as_json(small_plant(), jobs=1)
    assert "will start again: its process" in log.text


def test_a_system_that_allows_no_process_costs_no_figure(log, monkeypatch):
    monkeypatch.setattr(sys, "executable", os.devnull)
    assert as_json(small_plant(), jobs=2) == as_json(small_plant(), jobs=1)


@posix
def test_workers_that_hang_are_not_waited_for(log, monkeypatch):
    def stop(progress):
        for worker in workers_of():
            worker.suspend()

    monkeypatch.setattr(policy, "SECONDS_FOR_OVERDUE_WORKERS", 0)
    settings = ftconv.Settings(time_limit=0.5)
    damage = ftconv.analyze(small_plant(), settings, jobs=2, progress=stop)["*/damage"].frequency
    assert damage.lower - 1e-12 <= 0.51 * (1 - 0.9 * 0.95 * 0.8) <= damage.upper + 1e-12
    assert not workers_of()


def test_no_more_workers_start_than_the_memory_has_room_for(log):
    used = psutil.Process().memory_info().rss / 1e6
    ftconv.analyze(small_plant(), ftconv.Settings(memory_limit=used + 300), jobs=4)
    assert "workers" not in log.text
    ftconv.analyze(small_plant(), ftconv.Settings(memory_limit=used + 550), jobs=4)
    assert "on 2 workers" in log.text


@pytest.mark.slow
def test_a_piece_that_outgrows_its_share_of_memory_is_solved_with_all_of_it(log, monkeypatch):
    monkeypatch.setattr(policy, "MEGABYTES_TO_START_A_WORKER", 1)
    monkeypatch.setattr(policy, "MEGABYTES_TO_KEEP_A_WORKER", 1)
    monkeypatch.setattr(dispatch.Dispatcher, "_free_megabytes", lambda self: 10)
    settings = ftconv.Settings(samples=100_000)
    model = plant_of(tree(tag("or", events("a", "b")), a=0.1, b=0.2), one="top", other="a")
    assert as_json(model, settings, jobs=2) == as_json(model, settings, jobs=1)
    assert "more than a worker's share of the memory" in log.text


@pytest.mark.parametrize(("is_share", "error"), [(False, Exhausted), (True, ShareOutgrown)])
def test_only_a_share_of_the_memory_can_be_outgrown(is_share, error):
    with pytest.raises(error):
        Budget(Limits(1, is_share=is_share), math.inf).reserve(10**7)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_a_hard_piece_starves_no_other(log, jobs, monkeypatch):
    if jobs == 1:  # count CPU time, so that a busy machine gets as far
        monkeypatch.setattr(time, "monotonic", time.process_time)
        monkeypatch.setattr(time, "time", time.process_time)
    model = plant_of(tangle(), hard="top", easy="single")
    settings = ftconv.Settings(time_limit=5, tops=["hard/hard-end", "easy/easy-end"])
    results = ftconv.analyze(model, settings, jobs=jobs)
    assert results["hard/hard-end"].limited
    assert results["easy/easy-end"].probability == ftconv.Estimate(1e-3, 1e-3, 1e-3, True)


@pytest.mark.parametrize("options", [{}, {"success": "delete-term", "samples": 10, "path_sets": True}])
def test_a_piece_whose_turn_comes_too_late_has_bounds_that_hold(monkeypatch, write, options):
    monkeypatch.setattr(policy, "GRACE_SECONDS", -100)
    results = ftconv.report(small_plant(), "late.pdf", ftconv.Settings(**options))
    assert results["leak/late"].limited and not results["leak/late"].cut_sets.complete
    assert results["leak/late"].frequency == ftconv.Estimate(0.01, 0, 0.01, False)
    assert results["*/damage"].frequency.upper == pytest.approx(2 * 0.51)
    with pytest.raises(ftconv.LimitError, match="--method mcub cannot finish"):
        ftconv.analyze(small_plant(), ftconv.Settings(method="mcub"))


def test_a_pool_takes_jobs_in_order_and_outlives_a_worker():
    with closing(LocalPool(lambda: pickle.dumps(math.sqrt), quiet=True)) as pool:
        pool.resize(2)
        results = dict(filter(None, spread(pool, [-1, 4, 9, 16], float)))
    assert "exit status 1" in results.pop(-1).reason
    assert results == {4: 2, 9: 3, 16: 4}


def script(write, model, *lines):
    """A program without a `__main__` guard."""
    write("model.pickle", pickle.dumps(model))
    start = [
        "import logging, pickle, ftconv, ftconv._analysis.run.policy",
        "logging.basicConfig(level=logging.INFO)",
        "ftconv._analysis.run.policy.LEAST_SIZE_FOR_WORKERS = 0",
        "model = pickle.load(open('model.pickle', 'rb'))",
    ]
    return [sys.executable, write("script.py", "\n".join([*start, *lines]))]


def test_a_script_needs_no_guard(write):
    command = script(write, small_plant(), "print('once')", "ftconv.analyze(model, jobs=2)")
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == "once\n"
    assert "on 2 workers" in done.stderr and "start again" not in done.stderr


@posix
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
@pytest.mark.slow
def test_no_worker_outlives_its_parent(write, how):
    command = script(write, two_hard_pieces(), "ftconv.analyze(model, jobs=2)")
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as parent:
        try:
            wait_until(lambda: [worker.num_threads() > 2 for worker in workers_of(parent)] == [True, True])
            family = parent.children(recursive=True)
            parent.send_signal(getattr(signal, how))
            wait_until(lambda: not any(map(is_alive, [parent, *family])))
        finally:
            if parent.poll() is None:
                parent.kill()


@pytest.mark.parametrize("jobs", [0, -1, 1.5, "2"])
def test_the_number_of_jobs_is_checked(jobs):
    with pytest.raises(ftconv.InputError, match="--jobs"):
        ftconv.analyze(small_plant(), jobs=jobs)


@pytest.mark.slow
def test_a_batch_solves_a_plant_on_one_core_and_verify_on_any_number(log, write):
    (outcome,) = ftconv.batch(FIXTURES / "reactor.xml", "out")
    assert "were solved by" in log.text and "workers" not in log.text
    assert ftconv.verify(f"out/{outcome.report}", jobs=2) == []
    assert "on 2 workers" in log.text


def test_a_cluster_that_cannot_be_used_is_no_mismatch_of_a_report(write, monkeypatch):
    def refuse(address, seconds):
        raise ClusterError([ftconv.Problem(f"nothing answers at {address}")])

    monkeypatch.setattr(cluster_module, "_connect", refuse)
    ftconv.report(FIXTURES / "reactor.xml", "plant.pdf")
    with pytest.raises(ftconv.InputError, match="nothing answers at nowhere"):
        ftconv.verify("plant.pdf", scheduler="nowhere")


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed", reason="the extra 'cluster' is not installed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        yield cluster


@pytest.mark.slow
def test_a_cluster_gives_the_same_bytes_with_one_process_for_each_thread(log, cluster):
    seen = set()
    found = as_json(
        small_plant(), scheduler=cluster.scheduler_address, progress=lambda _: seen.update(workers_of())
    )
    assert found == as_json(small_plant(), jobs=1)
    assert "on 2 workers" in log.text and "start again" not in log.text
    assert len(seen) == 2
    wait_until(lambda: not any(map(is_alive, seen)))


@pytest.mark.slow
def test_an_interrupted_run_leaves_no_process_on_the_cluster(cluster):
    seen = set()

    def interrupt(progress):
        seen.update(worker for worker in workers_of() if worker.num_threads() > 2)
        if len(seen) == 2:
            raise KeyboardInterrupt

    model = two_hard_pieces()
    with pytest.raises(KeyboardInterrupt):
        ftconv.analyze(
            model, ftconv.Settings(time_limit=120), scheduler=cluster.scheduler_address, progress=interrupt
        )
    wait_until(lambda: not any(map(is_alive, seen)))


@pytest.mark.slow
def test_a_cluster_that_goes_costs_no_figure(log, cluster):
    def close(progress):
        if workers_of():
            cluster.close()

    found = as_json(small_plant(), jobs=1, scheduler=cluster.scheduler_address, progress=close)
    assert found == as_json(small_plant(), jobs=1)
    assert "will start again" in log.text
