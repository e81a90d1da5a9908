"""What the engines and the relaxed trees are asked to do, and what becomes of their answers."""

import logging
import os

import pytest

import ftconv
from ftconv._analysis.engines import D4Solver
from ftconv._analysis.run.function import Function, Solution
from ftconv._analysis.run.tighteners import TIGHTENINGS, Tightening
from ftconv._budget import Exhausted
from ftconv._errors import InternalError
from ftconv._logic.literals import FALSE, TRUE
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.costs import Truncation
from ftconv._solve.exact.bdd_builder import BddBuilder, union_of
from ftconv._solve.exact.d4 import AndGates, Compiler

from strategies import Initiated, any_of, gate, tree_of
from support import near, result_of, sets_of, tightening_by, without_diagrams

CHANCES = {"a": 0.02, "b": 0.3, "c": 0.2, "d": 0.1, "e": 0.4}
BRIDGE = tree_of({"top": any_of("ab", "cd", "aed", "ceb")}, CHANCES)
NEGATED = tree_of({"top": gate("or", "a", gate("and", "b", gate("not", "c")))}, CHANCES)
BDD = "binary decision diagram"
SWEEP = "sweep over the events"


def diagram_after(patch, failures, error):
    """The diagram is there only at the turn after so many. Returns the turns that were taken."""
    turns, of_top = [], BddBuilder.of_top

    def slow(self, *arguments):
        turns.append(arguments)
        if len(turns) <= failures:
            raise error
        return of_top(self, *arguments)

    without_diagrams(patch, slow)
    return turns


@pytest.mark.parametrize(
    "settings", [{}, {"method": "bdd", "cut_sets": "none"}, {"cut_sets": "mocus"}], ids=str
)
def test_a_diagram_that_takes_many_turns_is_still_built(settings, monkeypatch):
    turns = diagram_after(monkeypatch, 20, Exhausted("work"))
    result = result_of(BRIDGE.model, **settings)
    assert len(turns) == 21
    assert (result.probability.value, result.engine) == (near(BRIDGE.probability()), BDD)
    assert (result.limited, result.importance_truncated) == (False, ())


@pytest.mark.parametrize("error", [MemoryError(), Exhausted("memory")], ids=repr)
def test_a_diagram_that_does_not_fit_is_not_tried_again(error, monkeypatch):
    turns = diagram_after(monkeypatch, 1, error)
    with pytest.raises(ftconv.LimitError, match="the decision diagram cannot finish"):
        result_of(BRIDGE.model, method="bdd")
    assert len(turns) == 1


@pytest.mark.parametrize("system", [BRIDGE, NEGATED], ids=["coherent", "negated"])
@pytest.mark.parametrize(("first", "engine"), [(0, SWEEP), (-1, BDD)], ids=["sweeps", "relaxed trees"])
def test_a_tightener_ends_in_the_exact_probability_and_is_named(system, first, engine, monkeypatch):
    without_diagrams(monkeypatch)
    monkeypatch.setattr("ftconv._analysis.run.tighteners.TIGHTENINGS", TIGHTENINGS[first:])
    result = result_of(system.model, cut_sets="none")
    assert result.probability == ftconv.Estimate(*[near(system.probability())] * 3, True)
    assert (result.engine, result.limited) == (engine, False)


@pytest.mark.parametrize(
    "settings", [{"method": "decomposition"}, {"method": "sdp", "cut_sets": "mocus"}], ids=str
)
def test_a_method_that_proves_its_own_bounds_waits_for_no_others(settings, monkeypatch):
    turns = diagram_after(monkeypatch, 1000, Exhausted("work"))
    tightening_by(monkeypatch, None)
    result = result_of(BRIDGE.model, cutoff=1e-4, **settings)
    assert result.probability == ftconv.Estimate(*[near(BRIDGE.probability())] * 3, True)
    # Cut sets need the diagram, unless MOCUS finds them. Importance alone gets it only a few turns.
    assert len(turns) == 1001 if settings["method"] == "decomposition" else 1 < len(turns) < 20


def test_a_sum_is_exact_only_if_each_term_is(monkeypatch):
    def out_of_time(*_):
        raise Exhausted("time")

    diagram_after(monkeypatch, 1, Exhausted("memory"))
    tightening_by(monkeypatch, out_of_time)
    system = Initiated(tree_of({"top": any_of("ab", "cd")}, CHANCES), {"a": 2.0, "c": 3.0})
    result = result_of(system.model, max_order=2)
    assert result.frequency == ftconv.Estimate(near(2 + 0.3), near(0.6 + 0.3), near(2 + 0.3), False)
    assert (result.engine, result.limited) == (None, True)
    assert "birnbaum" in result.importance_truncated


def test_a_sum_is_coherent_only_if_each_term_is():
    formula = gate("or", any_of("ab"), gate("and", "c", gate("not", "d")))
    assert not result_of(Initiated(tree_of({"top": formula}, CHANCES), {"a": 2.0, "c": 3.0}).model).coherent


@pytest.mark.parametrize(("attempts", "cut_sets"), [(1, ["cd", "ceb"]), (2, ["cd", "ceb", "ab"]), (4, None)])
def test_a_union_that_is_too_large_grows_from_the_likeliest_sets(attempts, cut_sets, monkeypatch):
    """The cut-off falls from 0.024, the likeliest set, to a third of that at each attempt."""
    allowed = iter([False, *[True] * attempts])

    def limited(*arguments):
        if not next(allowed, False):
            raise Exhausted("work")
        return union_of(*arguments)

    without_diagrams(monkeypatch)
    monkeypatch.setattr("ftconv._analysis.run.minimal_sets.union_of", limited)
    kept = tree_of({"top": any_of(*cut_sets)}, CHANCES) if cut_sets else BRIDGE
    assert result_of(BRIDGE.model, method="mcub", cut_sets="mocus").probability.lower == near(
        kept.probability()
    )


def test_without_a_diagram_a_set_just_at_the_cutoff_is_kept(monkeypatch):
    without_diagrams(monkeypatch)
    assert sets_of(result_of(tree_of({"top": any_of("a", "b")}, CHANCES).model, cutoff=0.02).cut_sets) == [
        ["a"],
        ["b"],
    ]


def test_a_raced_probability_has_12_digits_whoever_wins(monkeypatch):
    diagram_after(monkeypatch, 1, Exhausted("time"))
    result = result_of(tree_of({"top": any_of("ab")}, {"a": 2 / 3, "b": 1.0}).model)
    assert (result.probability.value, result.reliability.value) == (0.666666666667, 0.333333333333)


def test_an_exact_answer_outside_the_proved_bounds_is_a_bug():
    function = Function(TRUE, [], True, Truncation(), [], True, Bounds(0.1, 0.2))
    with pytest.raises(InternalError):
        function.take(Solution(0.3), BDD)


def test_the_falling_cutoff_finds_every_set_in_the_end(monkeypatch):
    without_diagrams(monkeypatch)
    system = tree_of({"top": any_of("a", "bc", "d")}, {"a": 0.5, "b": 1e-100, "c": 1e-100, "d": 0.0})
    for cutoff, truncation in [(None, "limits"), (1e-250, "settings")]:
        result = result_of(system.model, cutoff=cutoff, path_sets=True)
        assert sets_of(result.cut_sets) == [["a"], ["b", "c"]]
        assert (result.cut_sets.truncation, result.cut_sets.cutoff) == (truncation, cutoff or 1e-300)
        assert sets_of(result.path_sets) == system.path_sets()
        assert result.limited


@pytest.mark.parametrize("settings", [{"method": "decomposition"}, {"tops": ["bare"]}], ids=str)
def test_no_bounds_are_sought_that_the_result_cannot_use(settings, monkeypatch):
    without_diagrams(monkeypatch)
    tightening_by(monkeypatch, None)
    system = tree_of({"bare": any_of("az"), "top": any_of("ab")}, CHANCES | {"z": ""})
    result = result_of(system.model, cut_sets="none", **settings)
    assert (result.limited, result.engine) == (False, None)


def test_both_bounds_are_tightened_in_turn_and_kept(monkeypatch):
    steps = {TRUE: iter([Bounds(upper=0.5), Bounds(upper=0.6)]), FALSE: iter([Bounds(lower=0.01)] * 9)}

    class Scripted:
        is_exact = False
        work = 0

        def __init__(self, value):
            self.steps = steps[value]

        def step(self, budget):
            self.work += 1
            for bounds in self.steps:
                return bounds
            raise Exhausted("time")

    without_diagrams(monkeypatch)
    scripted = Tightening(lambda *_: [Scripted(TRUE), Scripted(FALSE)], BDD)
    monkeypatch.setattr("ftconv._analysis.run.tighteners.TIGHTENINGS", [scripted])
    assert result_of(BRIDGE.model, cut_sets="none").probability == ftconv.Estimate(0.5, 0.01, 0.5, False)


@pytest.fixture
def compiler(monkeypatch):
    """Stands in for d4, never answers, and notes what it is told."""
    calls = []
    monkeypatch.setattr("ftconv._analysis.run.policy.QUICK_MODULE_EFFORT", 0)
    monkeypatch.setattr("ftconv._analysis.engines.formula_of", lambda *_: (AndGates(0, ((),), 1), []))
    monkeypatch.setattr(Compiler, "submit", lambda *_: calls.append("submit"))
    monkeypatch.setattr(Compiler, "withdraw", lambda *_: calls.append("withdraw"))
    monkeypatch.setattr(Compiler, "close", lambda *_: calls.append("close"))
    return calls


@pytest.mark.parametrize(
    ("turns", "lacking", "joins"), [(3, "work", False), (5, "work", True), (1, "time", True)]
)
def test_the_compiler_joins_in_only_for_a_slow_top_and_is_then_stopped(
    turns, lacking, joins, compiler, monkeypatch, caplog
):
    diagram_after(monkeypatch, turns, Exhausted(lacking))
    monkeypatch.setattr(Compiler, "is_available", lambda: True)
    with caplog.at_level(logging.INFO, "ftconv"):
        assert result_of(BRIDGE.model).engine == BDD
    assert list(dict.fromkeys(compiler)) == (["submit", "withdraw", "close"] if joins else [])
    assert caplog.text.count("take on top 'top'") == joins
    assert f"top 'top' was solved by {BDD}" in caplog.text


def test_a_compiler_that_cannot_run_is_given_nothing(compiler, monkeypatch):
    without_diagrams(monkeypatch)
    assert result_of(BRIDGE.model, cut_sets="none").engine == SWEEP
    assert "submit" not in compiler


def test_a_sum_is_limited_if_one_of_its_terms_is(monkeypatch):
    diagram_after(monkeypatch, 1, Exhausted("memory"))
    system = Initiated(tree_of({"top": any_of("ab", "cd")}, CHANCES), {"a": 2.0, "c": 3.0})
    result = result_of(system.model, max_order=2)
    assert (result.frequency.exact, result.limited) == (True, True)


def test_the_memory_limit_sees_the_compiler_and_can_end_it(compiler, monkeypatch):
    turns = diagram_after(monkeypatch, 1, Exhausted("time"))
    monkeypatch.setattr(Compiler, "processes", lambda _: [os.getpid()])
    result_of(BRIDGE.model)
    _, _, budget = turns[0]
    compiler.clear()
    budget.limits.dismiss_children()
    assert (budget.limits.children(), compiler) == ([os.getpid()], ["close"])


def test_an_answer_that_comes_at_the_last_moment_is_taken(compiler, monkeypatch):
    def out_of_time(*_):
        raise Exhausted("time")

    without_diagrams(monkeypatch)
    tightening_by(monkeypatch, out_of_time)
    monkeypatch.setattr(D4Solver, "solve", lambda *_: Solution(0.25) if "close" in compiler else None)
    assert result_of(BRIDGE.model, cut_sets="none").probability == ftconv.Estimate(0.25, 0.25, 0.25, True)


def test_tops_without_an_answer_go_before_those_that_only_want_their_bdds(monkeypatch):
    system = tree_of({"compiled": any_of("ab"), "top": any_of("ab", "bc", "ca")}, CHANCES)
    turns, of_top = [], BddBuilder.of_top

    def slow(self, root, modules, budget):
        turns.append("compiled" if len(modules[-1].gates) == 1 else "top")
        if turns.count(turns[-1]) <= 5:
            raise Exhausted("time")
        return of_top(self, root, modules, budget)

    def solve(solver, function, budget):
        return Solution(0.006) if len(function.modules[-1].gates) == 1 else None

    without_diagrams(monkeypatch, slow)
    monkeypatch.setattr("ftconv._analysis.run.tighteners.TIGHTENINGS", [])
    monkeypatch.setattr(D4Solver, "solve", solve)
    results = ftconv.analyze(system.model, ftconv.Settings(tops=["top", "compiled"]))
    assert turns == ["compiled", *["top"] * 6, *["compiled"] * 5]
    assert [(result.engine, result.limited) for result in results] == [(BDD, False)] * 2


def test_bounds_are_made_useful_before_the_sets_are_sought_and_narrow_after(monkeypatch):
    truth, calls = BRIDGE.probability(), []
    margins = iter([0.5, 0.1, 0.001, 0.0001])

    def step(*_):
        calls.append("bounds")
        for margin in margins:
            return Bounds(truth * (1 - margin), truth * (1 + margin))
        raise Exhausted("time")

    without_diagrams(monkeypatch)
    tightening_by(monkeypatch, step)
    monkeypatch.setattr("ftconv._analysis.run.schedule.find_sets", lambda *_: calls.append("sets"))
    assert result_of(BRIDGE.model, cut_sets="none").probability.upper == truth * 1.0001
    assert calls == ["bounds"] * 3 + ["sets"] + ["bounds"] * 2


@pytest.mark.parametrize("error", [MemoryError(), Exhausted("memory")], ids=repr)
def test_a_tightener_without_memory_leaves_the_work_to_the_others(error, monkeypatch):
    def step(*_):
        raise error

    without_diagrams(monkeypatch)
    monkeypatch.setattr("ftconv._solve.bounds.limited_width.LimitedWidth.step", step)
    estimate = result_of(BRIDGE.model, cut_sets="none").probability
    assert estimate == ftconv.Estimate(*[near(BRIDGE.probability())] * 3, True)
