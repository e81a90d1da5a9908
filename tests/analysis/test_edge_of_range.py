"""Estimates at 1e-300, the smallest figure that is given, and sums that no float holds."""

import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

import ftconv
from ftconv._analysis.run.stages import run_for_report
from ftconv._budget import Exhausted
from ftconv._kernel import families

from strategies import Initiated, any_of, gate, tree_of
from support import TIME, events, model_of, near, result_of, tag, tree, without_diagrams

TOO_SMALL = ftconv.Estimate(1e-300, 0.0, 1e-300, False)
ZERO = ftconv.Estimate(0.0, 0.0, 0.0, True)
FAR_GONE = tag("exponential", 0.05, TIME)  # it works with a probability of 1e-190
CONTRADICTION = gate("and", gate("or", "a", "b"), gate("not", "a"), gate("not", "b"))


def test_the_smallest_figure_is_still_exact():
    smallest = ftconv.Estimate(1e-300, 1e-300, 1e-300, True)
    assert result_of(tree(events("a"), a=1e-300)).probability == smallest
    assert result_of(tree(tag("not", events("a")), a=1e-300)).reliability == smallest


def test_beside_a_probability_below_the_range_the_reliability_is_1():
    system = tree_of({"top": any_of("ab", "c")}, {"a": 1e-160, "b": 1e-160, "c": 1e-310})
    result = result_of(system.model, method="sdp", max_order=0)
    assert result.probability == ftconv.Estimate(0.0, 0.0, 1e-300, False)
    assert result.reliability == ftconv.Estimate(1.0, 1.0, 1.0, True)


def test_a_lower_bound_below_the_range_is_given_as_0():
    system = tree_of({"top": any_of("a", "bc")}, {"a": 1e-310, "b": 0.5, "c": 0.5})
    estimate = result_of(system.model, method="sdp", max_order=1).probability
    assert (estimate.lower, estimate.upper) == (0, near(0.25))


def test_a_frequency_below_the_range_is_no_zero_if_all_its_sets_are_dropped(monkeypatch):
    without_diagrams(monkeypatch)
    system = Initiated(tree_of({"top": any_of("ab")}, {"a": 0.5, "b": 1e-200}), {"a": 1e-200})
    assert result_of(system.model, method="sdp", cut_sets="mocus", max_order=1).frequency.upper == 1e-300


def test_an_infinite_rare_event_sum_gives_no_infinite_reliability(monkeypatch):
    monkeypatch.setattr("ftconv._analysis.methods.answers.rare_event", lambda *_: math.inf)
    result = result_of(tree(tag("or", events("a", "b")), a=0.5, b=0.5), method="rare-event")
    assert (result.probability.value, result.reliability.value) == (math.inf, 0)


@pytest.mark.parametrize(
    ("formula", "chances", "expected"),
    [
        (any_of("ab"), {"a": 1e-200, "b": 1e-200}, TOO_SMALL),
        (gate("and", "a", "b", gate("not", "c")), {"a": 1e-200, "b": 1e-200, "c": 1.0}, ZERO),
        (gate("and", gate("not", "a"), gate("not", "b")), {"a": FAR_GONE, "b": FAR_GONE}, TOO_SMALL),
        (gate("and", CONTRADICTION, "c"), {"a": 0.5, "b": 0.5, "c": 1.0}, ZERO),
        (gate("and", "a", "b", "c"), {"a": 1e-200, "b": 1e-200, "c": 1.0}, TOO_SMALL),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("has_diagram", [True, False])
def test_a_zero_is_told_from_an_underflow(formula, chances, expected, has_diagram, monkeypatch):
    def out_of_time(*_):
        raise Exhausted("time")

    monkeypatch.setattr("ftconv._analysis.run.study.ever_simpler", out_of_time)
    if not has_diagram:
        without_diagrams(monkeypatch)
    model = tree_of({"top": formula}, chances).model
    assert result_of(model, method="decomposition", cut_sets="none").probability == expected


def test_a_diagram_proves_a_zero_however_rare_the_events(monkeypatch):
    monkeypatch.setattr("ftconv._analysis.run.study.ever_simpler", lambda graph, root: [root])
    assert result_of(tree_of({"top": CONTRADICTION}, {"a": 1e-200, "b": 1e-200}).model).probability == ZERO


def test_a_frequency_that_itself_underflows_is_no_zero():
    model = model_of(tree(tag("and", events("i", "b")), i=tag("exp", -1000.0), b=0.5))
    model.basic_events["i"] = replace(model.basic_events["i"], initiator=True)
    assert result_of(model).frequency == TOO_SMALL


def test_the_smallest_probability_times_a_frequency_is_no_zero(monkeypatch):
    without_diagrams(monkeypatch)
    system = Initiated(tree_of({"top": any_of("ab")}, {"a": 0.5, "b": 1e-300}), {"a": 0.5})
    assert result_of(system.model, method="decomposition").frequency == TOO_SMALL


def test_a_sum_that_no_float_holds_gives_no_table_by_order(monkeypatch):
    monkeypatch.setattr(
        "ftconv._analysis.run.examination.families",
        SimpleNamespace(**vars(families) | {"weight": lambda *_: math.inf}),
    )
    record = run_for_report(model_of(tree(events("a"), a=0.5)), ftconv.Settings())
    assert record.details["top"].orders == ()
