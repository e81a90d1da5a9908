"""Large models, and runs that meet a limit.

Nothing here is timed: a run that ignored its limit would never end.
"""

import itertools
import math
import time
from itertools import pairwise

import pytest

import ftconv
from ftconv._budget import Exhausted
from ftconv._output.conversion import converted
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.d4 import Compiler

from support import (
    CORPUS,
    FIXTURES,
    events,
    model_of,
    near,
    needs_compiled,
    needs_corpus,
    result_of,
    tag,
    tangle,
    tree,
)

DEPTH = 20_000


def pairs(count):
    """An AND of ORs: 2 ** count cut sets."""
    return model_of(
        tree(
            tag("and", *(tag("or", events(f"a{n}", f"b{n}")) for n in range(count))),
            **{f"{x}{n}": p for x, p in (("a", 0.5), ("b", 0.25)) for n in range(count)},
        )
    )


@needs_compiled
@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.slow
def test_a_chain_of_gates(shared):
    """With `shared`, both ends use one event, so that no gate is a module."""
    gates = [
        tag(f'define-gate name="g{n}"', tag(("or", "and")[n % 2], events(f"e{n}", f"g{n + 1}")))
        for n in range(DEPTH)
    ]
    gates.append(tag(f'define-gate name="g{DEPTH}"', events("x")))
    top = tag("or", tag("and", events("x", "y")), events("g0")) if shared else events("g0")
    model = model_of(
        tree(top, "".join(gates), x=0.0, y=0.5, **{f"e{n}": (1e-4, 0.9999)[n % 2] for n in range(DEPTH)})
    )
    expected = 0.0
    for _ in range(DEPTH // 2):
        expected = 1e-4 + (1 - 1e-4) * 0.9999 * expected
    result = result_of(model, listed=3, time_limit=600)
    assert result.probability.value == near(expected)
    assert result.cut_sets.count == DEPTH // 2 + 1 + shared
    if not shared:
        assert converted(model, "out", "dot", False, None)[0].count(b"shape=box") == DEPTH + 1


@needs_compiled
@pytest.mark.slow
def test_a_chain_of_blocks():
    model = model_of(
        'digraph { node [q="1e-6"]; in -> ' + " -> ".join(f"b{n}" for n in range(DEPTH)) + " -> out }", "dot"
    )
    assert result_of(model, time_limit=600).probability.value == near(-math.expm1(DEPTH * math.log1p(-1e-6)))
    assert converted(model, "out", "ftp", False, None)[0].count(b"1E-06") == DEPTH


@needs_compiled
@pytest.mark.parametrize("method", ["auto", "decomposition"])
def test_a_ladder_network_against_its_transfer_matrix(method):
    """Two rails of 60 links with a rung at each step.

    States: both rails are fed, just the upper, just the lower.
    """
    rungs, q, r = 60, 0.1, 0.9
    links = [f"{rail}{n} -- {rail}{n + 1}" for rail in "uv" for n in range(rungs)] + [
        f"u{n} -- v{n}" for n in range(rungs + 1)
    ]
    both, upper, lower = r, q, 0.0
    for _ in range(rungs):
        both, upper, lower = both * r * r, (both * q + upper) * r, (both * q + lower) * r
        both, upper, lower = both + (upper + lower) * r, upper * q, lower * q
    text = f"graph {{ source=u0; sink=v{rungs}; edge [q={q}]; {'; '.join(links)} }}"
    assert result_of(text, "dot", method=method, cut_sets="none").reliability.value == near(both + lower)


def test_astronomical_families_are_counted_ranked_and_streamed():
    sets = result_of(pairs(70), listed=None).cut_sets
    assert (sets.count, sets.by_order) == (2**70, {70: 2**70})
    assert sets.ranked[0].probability == near(0.5**70)


def test_a_long_list_is_in_order(monkeypatch):
    monkeypatch.setattr("ftconv._solve.cut_sets.ranking._BATCH", 3000)
    keys = [(-found.probability, found.events) for found in result_of(pairs(13), listed=None).cut_sets.ranked]
    assert len(keys) == 2**13
    assert all(a < b for a, b in pairwise(keys))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "ie"},
        {"method": "sdp"},
        {"method": "bdd"},
        {"method": "decomposition"},
        {"cut_sets": "mocus"},
    ],
    ids=str,
)
def test_a_named_method_stops_at_the_limit_and_names_another(options):
    model = pairs(40) if options.get("method") in ("ie", "sdp") else model_of(tangle())
    with pytest.raises(ftconv.LimitError, match=r"use --(method|cut-sets) (auto|bdd)"):
        result_of(model, time_limit=0.5, **options)


@needs_compiled
@pytest.mark.slow
def test_a_hard_top_gets_bounds_and_starves_no_other(monkeypatch):
    monkeypatch.setattr(time, "monotonic", time.process_time)  # so that a busy machine gets as far
    model = model_of(
        tangle().replace(
            "</define-fault-tree>",
            tag('define-gate name="easy"', tag("or", events("e1", "e2"))) + "</define-fault-tree>",
        )
    )
    phases = set()
    results = ftconv.analyze(
        model, ftconv.Settings(time_limit=4), progress=lambda progress: phases.add(progress.phase)
    )
    hard, easy = results
    assert easy.probability == ftconv.Estimate(near(0.0199), near(0.0199), near(0.0199), True)
    assert hard.limited
    assert not hard.probability.exact
    # Each side fails with at most 280 x 1e-6.
    assert 0.999e-3 <= hard.probability.lower <= 1e-3 + 280e-6
    assert hard.probability.lower < hard.probability.upper
    assert hard.cut_sets.ranked[0].events == ("single",)
    assert hard.cut_sets.cutoff
    assert "building the decision diagram" in phases


@pytest.mark.parametrize("limits", [{"time_limit": 0.001}, {"memory_limit": 1, "time_limit": 1}], ids=str)
def test_limits_that_allow_nothing_still_give_true_bounds(limits):
    result = result_of(tangle(), **limits)
    assert result.probability.lower <= 1e-3 + 280e-6
    assert result.probability.upper >= 1e-3
    assert not result.cut_sets.complete


@pytest.mark.skipif(not Compiler.is_available(), reason="d4 does not run here")
def test_the_same_figures_whichever_wins_the_race(monkeypatch):
    monkeypatch.setattr("ftconv._analysis.run.policy.QUICK_MODULE_EFFORT", 0)

    def losing(turns):
        class Slow(BddBuilder):
            def of_top(self, *arguments):
                if next(turns, False):
                    time.sleep(0.01)
                    raise Exhausted("work")
                return super().of_top(*arguments)

        monkeypatch.setattr("ftconv._analysis.run.study.BddBuilder", Slow)
        return ftconv.render(
            ftconv.analyze(FIXTURES / "grid_4x4.dot", ftconv.Settings(cut_sets="none")), "json"
        )

    by_compiler = losing(itertools.repeat(True))
    monkeypatch.setattr(Compiler, "is_available", lambda: False)
    assert '"engine": "knowledge compilation"' in by_compiler
    assert losing(itertools.repeat(True, 6)) == by_compiler.replace(
        "knowledge compilation", "binary decision diagram"
    )
    assert '"value": 0.00555920274021,' in by_compiler


@needs_corpus
@needs_compiled
@pytest.mark.slow
def test_every_top_of_a_plant_model_is_exact_and_ranked():
    results = ftconv.analyze(CORPUS / "pwr" / "FRI-AB-LOOP-DIVA.xml")
    assert all(
        result.probability.exact and result.cut_sets.complete and result.cut_sets.ranked for result in results
    )


def test_overrides():
    model = ftconv.load(FIXTURES / "cooling.xml")
    changed = result_of(model, tops=["TrainB"], overrides={"PumpRate": 0, "ValveB": 0.5, "GridLost": 0})
    assert changed.probability.value == 0.5
    assert result_of(model, tops=["TrainB"], overrides={"MaintenanceB": True}).probability.value == 1
    for overrides, words in (
        ({"Valve": 0.1}, "did you mean"),
        ({"ValveA": 2}, "not a probability"),
        ({"DieselA": 0.1}, "common-cause"),
        ({"PumpRate": -1}, "negative"),
    ):
        with pytest.raises(ftconv.InputError, match=words):
            result_of(model, overrides=overrides)


def test_a_named_method_that_gets_no_sets_gives_no_value():
    with pytest.raises(ftconv.LimitError, match="use --method auto"):
        result_of(tangle(), method="rare-event", time_limit=0.001)
