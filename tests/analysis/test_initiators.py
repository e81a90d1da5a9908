"""Tops whose figure is a frequency, against enumeration of all states."""

import json
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftconv
from ftconv._analysis.run.stages import run_for_report
from ftconv._budget import Exhausted
from ftconv._solve.cut_sets.gate_by_gate import cheap_sets
from ftconv._solve.exact.bdd_builder import BddBuilder

from strategies import cutoffs, initiated_trees, kept_sets, orders
from support import model_of, near, result_of, sets_of, without_diagrams


def json_model(formula, initiators, **probabilities):
    events = [{"name": name, "value": value, "initiator": True} for name, value in initiators.items()]
    events += [{"name": name, "value": value} for name, value in probabilities.items()]
    model = {
        "schema": "ftconv-model/1",
        "gates": [{"name": "top", "formula": formula}],
        "basic_events": events,
        "house_events": [{"name": "off", "state": False}],
    }
    return model_of(json.dumps(model), "json")


def op(connective, *inputs):
    return {"op": connective, "inputs": list(inputs)}


SWITCHED_OFF = op("or", op("and", "I1", "A"), op("and", "I2", "off"), "B")


def assert_encloses(lower, upper, truth):
    assert 0 <= lower <= upper
    assert lower * (1 - 1e-11) <= truth <= upper * (1 + 1e-11)


def test_an_initiator_that_is_switched_off_still_occurs():
    result = result_of(json_model(SWITCHED_OFF, {"I1": 0.01, "I2": 5.0}, A=0.01, B=0.001))
    assert result.frequency.value == near(0.01 * (1 - 0.99 * 0.999) + 5 * 0.001)
    assert result.cut_sets.ranked[0].events == ("B", "I2")


def test_a_top_whose_only_initiator_cancels_is_still_a_frequency():
    result = result_of(json_model(op("or", op("and", "I", op("not", "I")), "B"), {"I": 5.0}, B=0.001))
    assert result.probability is None
    assert result.frequency.value == near(0.005)


def test_an_initiator_on_no_route_has_no_effect():
    text = "digraph { a [q=0.1]; spur [frequency=3]; in -> a -> out; in -> spur }"
    assert result_of(text, "dot").probability.value == 0.1


@pytest.mark.parametrize("method", ["auto", "sdp", "mcub"])
@given(initiated_trees(), st.sampled_from(["mocus", "zbdd"]), orders, cutoffs)
def test_bounds_and_sets(method, system, route, max_order, cutoff):
    options = {"max_order": max_order, "cutoff": cutoff}
    result = result_of(system.model, method=method, cut_sets=route, listed=None, **options)
    kept = kept_sets(system, max_order, cutoff)
    assert (result.probability, result.reliability) == (None, None)
    assert_encloses(result.frequency.lower, result.frequency.upper, system.frequency())
    assert not result.frequency.exact or result.frequency.value == near(system.frequency())
    assert [list(found.events) for found in result.cut_sets.ranked] == sorted(
        kept, key=lambda names: (-system.weight(names), len(names), names)
    )
    assert result.cut_sets.by_order == Counter(map(len, kept))
    assert result.cut_sets.total_probability == near(sum(map(system.weight, kept)))
    assert not result.cut_sets.complete or sets_of(result.cut_sets) == system.cut_sets()


@given(initiated_trees())
def test_importance(system):
    total, cut_sets = system.frequency(), system.cut_sets()
    summed = sum(map(system.weight, cut_sets))
    rows = result_of(system.model).importance
    assert system.frequencies.keys() <= {row.event for row in rows}
    for row in rows:
        failed, working = (system.frequency(**{row.event: state}) for state in (1, 0))
        own = system.exact(row.event)
        assert row.birnbaum == pytest.approx(failed - working, rel=1e-9, abs=1e-14 * max(failed, working))
        assert row.rrw == (near(total / working) if working else math.inf if total else None)
        assert row.criticality == (pytest.approx(1 - working / total, rel=1e-9, abs=1e-13) if total else None)
        held = sum(system.weight(names) for names in cut_sets if row.event in names)
        assert row.fussell_vesely == (near(held / summed) if summed else None)
        if row.event in system.frequencies:
            assert (row.raw, row.diagnostic) == (None, row.criticality)
        elif total:
            assert (row.raw, row.diagnostic) == (near(failed / total), near(own * failed / total))


@given(initiated_trees(), orders, cutoffs)
def test_every_figure_of_a_report_holds(system, max_order, cutoff):
    record = run_for_report(system.model, ftconv.Settings(max_order=max_order, cutoff=cutoff))
    details = record.details["top"]
    for row in details.orders:
        assert_encloses(*row.bounds, system.frequency())
    for estimate in filter(None, dict(details.methods).values()):
        assert_encloses(estimate.lower, estimate.upper, system.frequency())
    for name, frequency in system.frequencies.items():
        assert details.figures[name] == (frequency, frequency)


def test_an_uncertain_frequency_is_sampled():
    uniform = {"op": "uniform-deviate", "arguments": [2.0, 4.0]}
    model = json_model(op("or", op("and", "I1", "A"), "I2"), {"I1": uniform, "I2": 0.5}, A=0.1)
    spread = result_of(model, samples=2000).uncertainty
    assert (spread.p05, spread.mean, spread.p95) == near((0.71, 0.8, 0.89), 1e-3)


def test_one_starved_initiator_voids_the_cutoff_of_all(monkeypatch):
    """The search under I1 gets nowhere, while that under I2 goes down to the cut-off that was asked for."""

    def starved(orientation, modules, *rest):
        if modules:
            raise Exhausted("time")
        return cheap_sets(orientation, modules, *rest)

    without_diagrams(monkeypatch)
    monkeypatch.setattr("ftconv._analysis.run.minimal_sets.cheap_sets", starved)
    formula = op("or", op("and", "I1", op("or", "A", "B")), op("and", "I2", "C"))
    model = json_model(formula, {"I1": 1.0, "I2": 1.0}, A=0.1, B=0.1, C=1e-12)
    for options in ({}, {"cutoff": 1e-15}, {"max_order": 3}):
        results = ftconv.analyze(model, ftconv.Settings(**options))
        sets = results[0].cut_sets
        assert sets_of(sets) == [["C", "I2"]]
        assert (sets.truncation, sets.cutoff, sets.complete) == ("unknown", None, False)
        assert "cut short by the limits: even the likeliest may be missing" in ftconv.render(results)
        assert any("ended the search for cut sets early" in warning for warning in results.warnings)


def test_a_forced_cutoff_holds_for_every_initiator(monkeypatch):
    def shallow(orientation, modules, cost, limit, budget):
        if limit > 60:  # a cut-off below 1e-3
            raise Exhausted("work")
        return cheap_sets(orientation, modules, cost, limit, budget)

    without_diagrams(monkeypatch)
    monkeypatch.setattr("ftconv._analysis.run.minimal_sets.cheap_sets", shallow)
    formula = op("and", op("or", "I1", "I2"), op("or", "A", "B"))
    results = ftconv.analyze(json_model(formula, {"I1": 0.5, "I2": 20.0}, A=0.1, B=9e-4))
    sets = results[0].cut_sets
    assert sets_of(sets) == [["A", "I1"], ["A", "I2"]]
    assert (sets.truncation, sets.cutoff) == ("limits", near(20 * 1e-3))
    assert (
        "top 'top': the time or memory limit allowed only the cut sets of probability 0.02 or more"
        in results.warnings
    )


def test_a_hard_initiator_does_not_keep_an_easy_one_from_its_diagram(monkeypatch):
    solved = []

    def of_top(self, root, modules, budget):
        if modules:
            raise Exhausted("memory")
        solved.append(root)
        return original(self, root, modules, budget)

    original = BddBuilder.of_top
    without_diagrams(monkeypatch, of_top)
    formula = op("or", op("and", "I1", op("or", "A", "B")), op("and", "I2", "C"))
    result = result_of(json_model(formula, {"I1": 1.0, "I2": 2.0}, A=0.1, B=0.1, C=0.5))
    assert len(solved) == 1
    assert result.frequency.value == near(0.19 + 1.0)


@pytest.mark.parametrize("extension", ["xml", "json", "ftp", "dot"])
@pytest.mark.parametrize("formula", [SWITCHED_OFF, op("or", op("and", "I1", "A"), op("and", "I2", "off"))])
def test_a_conversion_keeps_the_frequency_or_says_so_and_diff_agrees(formula, extension, write):
    model = json_model(formula, {"I1": 0.01, "I2": 5.0}, A=0.01, B=0.001)
    losses = ftconv.save(model, f"m.{extension}")
    kept = result_of(ftconv.load(f"m.{extension}")).frequency.value == near(result_of(model).frequency.value)
    assert kept == (formula != SWITCHED_OFF or extension in ("xml", "json"))
    assert kept == all("whose figure changes" not in loss for loss in losses)
    difference = ftconv.diff(model, f"m.{extension}")
    assert difference.same == kept
    if not kept:
        assert difference.data[0].note == "no longer an initiator of 'top'"
        assert difference.tops[0].old.value == near(0.0051099)
        assert ftconv.diff(f"m.{extension}", model).data[0].note == "now an initiator of 'top'"
