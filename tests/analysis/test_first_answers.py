"""What a slow run does first, so that a short limit leaves no top without an answer."""

import time
from itertools import count
from types import SimpleNamespace

import pytest

import ftconv
from ftconv._budget import Exhausted
from ftconv._logic import simplify
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets import gate_by_gate
from ftconv._solve.exact.bdd_builder import BddBuilder

from strategies import any_of, gate, tree_of
from support import model_of, near, result_of, sets_of, tightening_by, without_diagrams

CHANCES = {"a": 0.02, "b": 0.3, "c": 0.2, "d": 0.1, "e": 0.4}
BRIDGE = tree_of({"top": any_of("ab", "cd", "aed", "ceb")}, CHANCES)
NEGATED = tree_of({"top": gate("or", any_of("ab", "ac"), gate("and", "b", gate("not", "c")))}, CHANCES)
RARE = tree_of({"top": any_of("ab", "bc", "ca")}, dict.fromkeys("abc", 2e-5))
BY_MOCUS = {"cut_sets": "mocus", "method": "rare-event"}


@pytest.fixture
def clock(monkeypatch):
    """Stands still, unless a test adds to its one item."""
    now = [1000.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])
    return now


def endless_diagrams(patch, clock, is_hard=lambda modules: True):
    """A million steps take a second. Returns the steps of each turn in vain."""
    turns, of_top = [], BddBuilder.of_top

    def endless(self, root, modules, budget):
        if not is_hard(modules):
            return of_top(self, root, modules, budget)
        turns.append(budget.steps)
        clock[0] += min(budget.steps / 1e6, budget.seconds + 1e-3)
        raise Exhausted("work")

    without_diagrams(patch, endless)
    return turns


def test_a_short_limit_gives_every_top_an_answer_before_any_gets_a_second_turn(clock, monkeypatch):
    hard = {f"hard{i}": any_of("ab", f"b{x}", f"{x}a") for i, x in enumerate("cdefghij")}
    system = tree_of(hard | {"top": any_of("kl", "mn", "kon", "mol")}, dict.fromkeys("abcdefghijklmno", 0.1))
    turns = endless_diagrams(monkeypatch, clock, lambda modules: len(modules[-1].leaves) == 3)
    turns_before = []

    def step(tightener, budget):
        turns_before.append(len(turns))
        clock[0] += 0.05
        return Bounds(0.01, 0.05) if len(turns_before) <= len(hard) else Bounds()

    tightening_by(monkeypatch, step)
    *others, easy = ftconv.analyze(system.model, ftconv.Settings(tops=[*hard, "top"], time_limit=4))
    assert easy.probability.exact
    assert not easy.limited
    assert turns_before[len(hard) - 1] == len(hard)
    for result in others:
        assert result.probability.lower >= 0.01
        assert result.probability.upper == 0.05
        assert len(result.cut_sets.ranked) == 3


def test_the_diagrams_do_not_wait_long_for_a_compiler_that_gives_no_answer(clock, monkeypatch):
    calls, naps = count(), []

    def sleep(seconds):
        naps.append(seconds)
        clock[0] += seconds

    endless_diagrams(monkeypatch, clock, lambda _: next(calls) < 8)
    monkeypatch.setattr("ftconv._analysis.engines.EnginePool.have_queue", lambda _: True)
    fake_time = SimpleNamespace(monotonic=time.monotonic, sleep=sleep)
    monkeypatch.setattr("ftconv._analysis.engines.time", fake_time)
    assert not result_of(BRIDGE.model, time_limit=600).limited
    assert 1 < sum(naps) < 3


def test_a_sweep_that_is_exact_spares_the_diagram_where_only_the_probability_is_wanted(clock, monkeypatch):
    turns = endless_diagrams(monkeypatch, clock)
    monkeypatch.setattr("ftconv._analysis.run.policy.ROUGH_RATIO", 0)
    result = result_of(BRIDGE.model, cut_sets="none", time_limit=600)
    assert (result.probability.value, result.probability.exact) == (near(BRIDGE.probability()), True)
    assert sum(turns) < 10e6


def test_a_sweep_does_not_spare_the_diagram_that_gives_the_digits_of_a_reliability(clock, monkeypatch):
    calls = count()
    endless_diagrams(monkeypatch, clock, lambda _: next(calls) < 8)
    monkeypatch.setattr("ftconv._analysis.run.policy.ROUGH_RATIO", 0)
    system = tree_of({"top": any_of(*"abcde")}, dict.fromkeys("abcde", 1 - 2**-12))
    assert result_of(system.model, cut_sets="none", time_limit=600).reliability.value == near(2**-60)


def test_beside_mocus_the_lower_bound_comes_from_a_sweep_and_repeats(clock, monkeypatch):
    turns = endless_diagrams(monkeypatch, clock)
    result = result_of(NEGATED.model, time_limit=600, **BY_MOCUS)
    assert sum(turns) < 4e6
    assert NEGATED.probability() / 1.01 < result.probability.lower < NEGATED.probability() * (1 + 1e-12)
    assert not result.limited
    assert result_of(NEGATED.model, time_limit=100, **BY_MOCUS).probability == result.probability


def test_beside_mocus_a_bound_that_the_time_limit_shaped_says_so(clock, monkeypatch):
    def out_of_time(*_):
        raise Exhausted("time")

    endless_diagrams(monkeypatch, clock)
    tightening_by(monkeypatch, out_of_time)
    assert result_of(NEGATED.model, **BY_MOCUS).limited


@pytest.mark.parametrize("first_fails", [False, True])
def test_the_search_for_sets_skips_the_cutoffs_far_above_them(first_fails, monkeypatch):
    limits, cheap_sets = [], gate_by_gate.cheap_sets

    def counted(orientation, modules, cost, limit, budget):
        limits.append(limit)
        if first_fails and len(limits) == 1:
            raise Exhausted("work")
        return cheap_sets(orientation, modules, cost, limit, budget)

    without_diagrams(monkeypatch)
    monkeypatch.setattr("ftconv._analysis.run.minimal_sets.cheap_sets", counted)
    result = result_of(RARE.model, cutoff=1e-12)
    assert sets_of(result.cut_sets) == [["a", "b"], ["a", "c"], ["b", "c"]]
    # The top has 1.2e-9, so the cut-offs are 1e-11 and 1e-12; or 1e-11, and then 0.1 to 1e-10.
    assert (len(limits), result.cut_sets.cutoff) == ((11, 1e-10) if first_fails else (2, 1e-12))


def test_a_huge_common_cause_group_is_neither_simplified_nor_given_to_the_diagrams(monkeypatch):
    members = "".join(f'<basic-event name="m{i}"/>' for i in range(12))
    factors = "".join(f'<factor level="{k}"><float value="0.5"/></factor>' for k in range(2, 13))
    model = model_of(
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and>{members}</and></define-gate>'
        f'</define-fault-tree><define-CCF-group name="g" model="MGL"><members>{members}</members>'
        f'<distribution><float value="0.125"/></distribution><factors>{factors}</factors>'
        "</define-CCF-group></opsa-mef>"
    )
    without_diagrams(monkeypatch, None)
    monkeypatch.setattr(simplify, "absorb", None)
    result = result_of(model, cut_sets="none")
    assert (result.probability.exact, result.engine) == (True, "sweep over the events")
