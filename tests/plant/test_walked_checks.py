"""What `validate` finds on the paths of a plant, and the forks whose paths overlap."""

import pytest
from typer.testing import CliRunner

import ftconv
from ftconv._analysis.event_trees.checks import walked
from ftconv._cli.commands import app

from plant_xml import (
    SPLIT,
    alignment,
    collect,
    end,
    event_tree,
    fork,
    house,
    initiator,
    named,
    plant,
    share,
)
from support import events, model_of, tag, tangle

TREE = event_tree(SPLIT)
OTHER = event_tree(end("far"), "U", far="")


def found_by_walking(*definitions, **data):
    model = model_of(plant(*definitions, initiator(), **data))
    _, warnings = walked(model, model.plant)
    return warnings


ON_A_PATH = {
    "a collected expression is -1": [event_tree(share(-1.0) + SPLIT)],
    "two probabilities": [event_tree(collect("a") + named("set-basic-event", "a", 0.5) + SPLIT)],
    "the probability of 'a' is 2": [event_tree(named("set-basic-event", "a", 2.0) + SPLIT)],
    "has no value": [event_tree(tag("if", tag("log", -1.0), collect("a")) + SPLIT)],
    "links to both": [event_tree(SPLIT, ok="", bad=2 * named("event-tree", "U")), OTHER],
    "'I/ok@year.x'": [TREE, alignment(x=(1, named("set-basic-event", "a", 2.0)))],
}


@pytest.mark.parametrize("words", ON_A_PATH)
def test_validate_refuses_what_an_analysis_would(words):
    with pytest.raises(ftconv.InputError, match=f"m.xml:2: .*{words}"):
        found_by_walking(*ON_A_PATH[words])


def test_validate_counts_trees_and_sequences(write):
    tree = event_tree(fork("F", share(0.5) + end("ok"), share(0.5) + end("bad")))
    done = CliRunner().invoke(
        app, ["validate", write("m.xml", tag("opsa-mef", tree, initiator(), initiator("J")))]
    )
    assert done.output == "The model is valid: 0 tops, 0 gates, 0 basic events, 1 event tree, 4 sequences.\n"


def forking(*paths, before=""):
    return event_tree(before + fork("F", *(path + end("ok") for path in paths)), ok="")


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (forking(collect("a"), collect("b")), "the formulas of 's0', 's1' can hold together"),
        (forking("", collect("g")), "'s0' is certain"),
        (forking(collect("/g"), house("out") + collect("g")), "can hold together"),
        (forking(collect("/h"), collect("h"), collect("/a") + collect("b")), "'s0', 's2' can hold"),
        (forking(share(0.5), share(0.3), share(0.3)), "sum to 1.1"),
        (
            forking(collect("/a"), collect("a") + share(0.5), collect("a") + share(0.6)),
            "'s1', 's2' sum to 1.1",
        ),
    ],
)
def test_overlapping_paths(tree, words):
    (warning,) = found_by_walking(tree)
    assert warning.startswith("m.xml:2: event tree 'T': the paths of the fork at 'F' overlap")
    assert words in warning
    assert warning in ftconv.analyze(model_of(plant(tree, initiator()))).warnings


@pytest.mark.parametrize(
    "tree",
    [
        TREE,
        forking("", ""),
        forking(collect("/g"), collect("h")),
        forking(collect("a"), collect("b"), before=collect(tag("xor", events("a", "b")))),
        forking(share(0.1), share(0.2), share(0.7)),
        forking(collect("/a"), collect("a") + share(0.4), collect("a") + share(0.6)),
        event_tree(fork("F", collect("/a") + end("ok"), end("bad")), ok="", bad=collect("a")),
    ],
)
def test_paths_that_are_alternatives(tree):
    assert found_by_walking(tree) == []


def test_one_warning_for_a_tree():
    inner = fork("G", collect("b") + end("ok"), end("bad"))
    (warning,) = found_by_walking(event_tree(fork("F", collect("a") + inner, inner)), initiator("J"))
    assert "(and 2 other forks)" in warning


def test_a_fork_that_is_too_hard_to_judge(monkeypatch):
    monkeypatch.setattr("ftconv._analysis.run.policy.OVERLAP_EFFORT", 1000)
    tree = forking(collect("top"), collect(tag("nor", events("single", "e0"))))
    model = model_of(tangle(4).replace("</opsa-mef>", f"{tree}{initiator()}</opsa-mef>"))
    _, (warning,) = walked(model, model.plant)
    assert "too hard to decide" in warning


def test_the_run_goes_on_after_the_forks_are_judged(monkeypatch):
    monkeypatch.setattr("ftconv._budget._FIRST_PULSE", 0.0)
    monkeypatch.setattr("ftconv._budget._PULSE", 0.0)
    model = model_of(plant(TREE, initiator()))
    assert ftconv.analyze(model)["g"].probability.exact
    assert ftconv.diff(model, model_of(plant(TREE, initiator(), h=events("a")))).same is False
