"""Sequences and totals of an event tree that is built in code, against closed forms."""

from dataclasses import replace

import pytest

import ftconv
from ftconv._budget import Exhausted
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, Sequence, ToSequence
from ftconv._model.event_trees.instructions import CollectFormula
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, InitiatingEvent, Plant
from ftconv._model.trees.formula import Connective, Formula

from support import events, model_of, near, sets_of, tag, tree


def fork(system, works, fails):
    success = Branch((CollectFormula(Formula(Connective.NOT, (system,))),), works)
    return Fork(system, (("works", success), ("fails", Branch((CollectFormula(system),), fails))))


@pytest.fixture(scope="module")
def model():
    """Injection needs the pump and power; cooling needs the fan, and power or the battery."""
    cool = tag('define-gate name="cool"', tag("or", events("fan"), tag("and", events("power", "battery"))))
    data = {"pump": 0.1, "power": 0.05, "fan": 0.2, "battery": 0.3, "often": 0.5, "seldom": 0.01}
    forks = fork("top", fork("cool", ToSequence("ok"), ToSequence("late")), ToSequence("early"))
    sequences = {name: Sequence(name, end_state="damage") for name in ("late", "early")} | {
        "ok": Sequence("ok")
    }
    plant = Plant(
        initiators={
            name: InitiatingEvent(name, "response", Frequency(FrequencyKind.BASIC_EVENT, event))
            for name, event in (("trip", "often"), ("leak", "seldom"))
        },
        event_trees={"response": EventTree("response", initial_state=Branch((), forks), sequences=sequences)},
    )
    return replace(model_of(tree(tag("or", events("pump", "power")), cool, **data)), plant=plant)


def test_sequences_and_totals(model):
    results = ftconv.analyze(model)
    late = results["leak/late"]
    assert (late.probability.value, late.frequency.value) == near((0.9 * 0.95 * 0.2, 0.00171))
    assert sets_of(late.cut_sets) == [["fan"]]
    assert results["trip/*"].probability.value == near(1)
    damage = results["*/damage"]
    assert (damage.probability, damage.frequency.value) == (None, near(0.51 * (1 - 0.9 * 0.95 * 0.8)))
    assert damage.cut_sets.ranked[0] == ftconv.MinimalSet(("fan",), 0.1, "trip/late")
    assert {row.event: row.birnbaum for row in damage.importance}["fan"] == near(0.51 * 0.9 * 0.95)


def test_delete_term_leaves_out_the_probability_of_success(model):
    late = ftconv.analyze(model, ftconv.Settings(success="delete-term", tops=["leak/late"]))["leak/late"]
    assert late.probability == ftconv.Estimate(near(0.2), near(0.171), near(0.171), False)


def test_the_probabilities_alone_are_the_same(model):
    full, alone = (ftconv.analyze(model, ftconv.Settings(cut_sets=route)) for route in ("auto", "none"))
    for whole, bare in zip(full.sequences, alone.sequences, strict=True):
        assert bare.probability == ftconv.Estimate(*[near(whole.probability.value)] * 3, True)


def test_delete_term_without_time_for_its_sets_gives_the_upper_bound(model, monkeypatch):
    def out_of_time(*_):
        raise Exhausted("time")

    monkeypatch.setattr("ftconv._analysis.methods.answers.min_cut_upper_bound", out_of_time)
    results = ftconv.analyze(model, ftconv.Settings(success="delete-term", tops=["leak/late"]))
    assert results["leak/late"].probability == ftconv.Estimate(near(0.171), near(0.171), near(0.171), False)
    assert results["leak/late"].limited
    assert "in part the upper bound" in results.warnings[0]
