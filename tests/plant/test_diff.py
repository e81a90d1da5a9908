"""Comparing plants."""

import json

import jsonschema
import pytest

import ftconv
from ftconv._model.event_trees.plant import ProcessFlag, SuccessRule
from ftconv._output.difference import as_json, as_text

from plant_xml import (
    SPLIT,
    P,
    alignment,
    collect,
    consequence,
    end,
    event_tree,
    fork,
    house,
    initiator,
    named,
    plant,
    share,
)
from support import events, model_of, near, schema, sets_of, tag

TREE = event_tree(SPLIT)
START = initiator(frequency=P)
BASE = plant(TREE, START)


def compared(old, new, **settings):
    difference = ftconv.diff(model_of(old), model_of(new), ftconv.Settings(**settings))
    jsonschema.validate(json.loads(as_json(difference)), schema("diff"))
    return difference


def shares(*paths):
    return plant(event_tree(fork("F", *(path + end("ok") for path in paths)), ok=""), START)


def before(instructions, **data):
    return plant(event_tree(instructions + SPLIT), START, **data)


def substitution(name, target, source=""):
    return named("define-substitution", name, tag("hypothesis", events("a")), source, tag("target", target))


FALSE = '<constant value="false"/>'
SOURCE = tag("source", named("basic-event", "a"))
EVENT = named("basic-event", "c")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (BASE, BASE),
        (
            BASE,
            plant(
                event_tree(
                    fork("G", end("bad"), end("ok")), ok=collect("/a") + collect("/b"), bad=collect("g")
                ),
                START,
            ),
        ),
        (BASE, before(named("set-basic-event", "a", tag("div", P, 5.0)))),
        (
            BASE,
            plant(TREE, initiator(frequency=named("parameter", "q")), named("define-parameter", "q", 0.5)),
        ),
        (shares(share(0.1), share(0.2)), shares(share(0.3))),
        (shares(collect("a"), collect("/a") + collect("b")), shares(collect("g"))),
        (
            plant(TREE, START, substitution("S", EVENT, SOURCE)),
            plant(TREE, START, substitution("R", EVENT, SOURCE)),
        ),
    ],
)
def test_another_spelling_is_no_difference(old, new):
    assert compared(old, new).same is True


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (BASE, before(house("out")), "only the new one occurs if nothing fails"),
        (BASE, before(share(0.5)), "the factors of its paths go from 1 to 0.5"),
        (BASE, before(named("set-basic-event", "a", 0.5)), "'a' on its paths goes from its own to 0.5"),
        (BASE, plant(TREE, START, p=0.25), "the frequency of 'I' goes from 0.5 to 0.25"),
        (BASE, plant(TREE, initiator()), "goes from 0.5 to none"),
        (BASE, plant(TREE, START, a=0.5), "frequency: 0.140000 -> 0.300000"),
        (BASE, plant(TREE, START, consequence("melt", "I", "bad")), "its end states go from none to 'melt'"),
        (BASE, plant(TREE, START, initiator("J")), "J/bad: only in the new model"),
        (BASE, plant(), "I/bad: only in the old model"),
        (BASE, plant(TREE, START, substitution("S", FALSE)), "g: the logic differs"),
        (BASE, plant(TREE, START, substitution("S", FALSE)), "I/bad: the logic differs"),
        (BASE, plant(TREE, START, substitution("S", EVENT, SOURCE)), "as these substitutions do: 'S'"),
        (
            BASE,
            plant(TREE, START, named("define-initiating-event-group", "all", named("initiating-event", "I"))),
            "to 'all'",
        ),
        (
            plant(alignment(x=(0.5, ""), y=(0.5, ""))),
            plant(alignment(x=(0.4, ""), y=(0.6, ""))),
            "'year.x' goes from 0.5 to 0.4",
        ),
        (plant(alignment(x=(1, ""))), plant(alignment(x=(1, house("out")))), "g@year.x: the logic differs"),
        (
            plant(TREE, START, alignment(x=(1, ""))),
            plant(TREE, START, alignment(x=(1, named("set-parameter", "p", 2.0)))),
            "the frequency of 'I@year.x' goes from 0.5 to 2.0",
        ),
        (
            plant(TREE, initiator(frequency=named("gate", "g"))),
            plant(TREE, initiator(frequency=named("gate", "h"))),
            "g -> h: the logic differs",
        ),
        (
            shares(collect("a") + share(0.1), collect("/a") + share(0.2)),
            shares(collect("a") + share(0.2), collect("/a") + share(0.1)),
            "divided differently",
        ),
        (shares(collect("a"), collect("b")), shares(collect("a") + share(1.0), collect("b")), "the factors"),
    ],
)
def test_a_difference(old, new, words):
    difference = compared(old, new)
    assert difference.same is False
    assert words in as_text(difference)


def test_sets_and_figures_of_a_sequence():
    new = plant(TREE, START, g=tag("or", events("a", "c")))
    (bad,) = compared(BASE, new, tops=["I/bad"]).sequences
    assert (bad.witness, bad.witness_fails_new) == (("b",), False)
    assert (sets_of(bad.lost), sets_of(bad.gained)) == ([["b"]], [["c"]])
    assert (bad.old.value, bad.new.value, bad.new_frequency.value) == near((0.28, 0.37, 0.185))


def test_a_total_stands_for_its_sequences():
    model = plant(TREE, START, initiator("J", P))
    difference = compared(model, model, tops=["J/*"])
    assert as_text(difference) == "2 sequences: the logic is equal\nThe logic and the data are the same.\n"


def test_a_process_flag():
    new = model_of(BASE)
    new.plant.success_rules["g"] = SuccessRule(ProcessFlag.PLACEHOLDER, "c")
    assert ftconv.diff(model_of(BASE), new).plant == ("the process flag of 'g' goes from none to Y with 'c'",)


def test_another_deviate_in_a_frequency_is_a_note():
    difference = compared(BASE, plant(TREE, START, p=tag("uniform-deviate", 0.25, 0.75)))
    assert difference.same is True
    assert "another failure law or uncertainty distribution: 'I/ok', 'I/bad'" in difference.notes[-1]


def test_a_gate_that_is_in_two_pairs_gets_the_verdict_of_each_in_a_phase():
    old, new = (
        plant(TREE, initiator(frequency=named("gate", gate)), alignment(run=(1, ""))) for gate in ("h", "g")
    )
    verdicts = [(each.old_name, each.new_name, each.same_logic) for each in compared(old, new).phases]
    assert ("h@year.run", "h@year.run", True) in verdicts
    assert ("h@year.run", "g@year.run", False) in verdicts
