import json
import os
from dataclasses import replace

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftconv
from ftconv._budget import Exhausted
from ftconv._formats import registry
from ftconv._formats.codec import FEATURES
from ftconv._model.trees.formula import Connective
from ftconv._output.difference import as_json, as_text

from strategies import trees
from support import FIXTURES, events, model_of, near, schema, sets_of, tag, tangle, tree


def test_each_kind_of_loss_is_told_once_with_a_count(write):
    assert ftconv.save(FIXTURES / "cooling.xml", "m.ftp") == [
        "CAFTA files cannot store common-cause groups; 1 was expanded into events and gates",
        "CAFTA files cannot store parameters; 3 were replaced by the value",
        "CAFTA files cannot store deviates; 2 were replaced by the mean",
        "CAFTA files cannot store failure laws;"
        " 6 were replaced by the probability at the mission time of 8760 hours",
        "CAFTA files cannot store expressions; 3 were replaced by the value",
        "CAFTA files cannot store house events; 1 was replaced by true or false in the logic",
        "CAFTA files cannot store labels; 25 were left out",
    ]
    assert not ftconv.diff(FIXTURES / "cooling.xml", "m.ftp").same  # its PFDavg is lost with the laws
    difference = ftconv.diff(FIXTURES / "cooling.xml", "m.ftp", ftconv.Settings(measure="probability"))
    assert difference.same
    assert "another failure law" in difference.notes[0]


@pytest.mark.parametrize(
    ("target", "start"),
    [
        ("m.dft", "Galileo files cannot store some kinds of failure law;"),
        ("m.csv", "CSV files cannot store every label;"),
    ],
)
def test_a_loss_does_not_deny_what_the_format_stores_in_part(target, start, write):
    assert any(loss.startswith(start) for loss in ftconv.save(FIXTURES / "cooling.xml", target))


def test_strict_writes_nothing(write):
    with pytest.raises(ftconv.OutputError, match="replaced by the probability"):
        ftconv.save(FIXTURES / "three_of_four.dot", "m.ftp", strict=True)
    assert os.listdir() == []
    assert ftconv.save(FIXTURES / "three_of_four.dot", "m.dft", strict=True) == []


@pytest.mark.parametrize("target", ["m.dot", "m.dft"])
def test_negation_is_refused_with_its_gate(target, write):
    text = tree(
        tag("or", events("a", "inner")), tag('define-gate name="inner"', tag("xor", events("b", "c")))
    )
    with pytest.raises(ftconv.OutputError, match=r"m\.xml:4: the gate 'inner', under 'top', has negation"):
        ftconv.save(model_of(text), target)


def test_series_and_parallel_come_out_as_a_person_draws_them(write):
    ftconv.save(model_of(tree(tag("or", events("A"), tag("and", events("B", "C")), events("D")))), "m.dot")
    edges = {edge[:2] for edge in ftconv.load("m.dot").diagrams["top"].edges}
    assert edges == {("in", "A"), ("A", "B"), ("A", "C"), ("B", "D"), ("C", "D"), ("D", "out")}


def test_a_shared_gate_is_drawn_once(write):
    """Written out as a tree, this would have 2 ** 60 blocks."""
    ladder = [
        tag(
            f'define-gate name="g{n}"', tag("and", *(tag("or", events(f"{x}{n}", f"g{n + 1}")) for x in "ab"))
        )
        for n in range(60)
    ]
    model = model_of(tree(events("g0"), "".join(ladder)))
    ftconv.save(model, "m.dot")
    assert len(ftconv.load("m.dot").diagrams["top"].nodes) < 6 * 60
    assert ftconv.diff(model, "m.dot").same


def test_a_diagram_named_like_its_block(write):
    assert (
        "a top with the name of an event; 1 was renamed"
        in ftconv.save(write("pump.dot", "digraph { pump [q=0.1]; in -> pump -> out }"), "m.xml")[0]
    )
    assert ftconv.diff("pump.dot", "m.xml").same


def test_formats_hold_only_known_features():
    assert {feature for format in registry.FORMATS for feature in format.holds} == set(FEATURES)


@given(trees(names=list("abcde")), trees(names=list("abcde")), st.booleans())
def test_diff_against_enumeration(old, new, without_diagram):
    def out_of_memory(*_):
        raise Exhausted("memory")

    with pytest.MonkeyPatch.context() as patch:
        if without_diagram:
            patch.setattr("ftconv._diff.equivalence.all_sets", out_of_memory)
        difference = ftconv.diff(old.model, new.model, ftconv.Settings(listed=None))
    (top,), telling = difference.tops, old.failing ^ new.failing
    assert top.same_logic == (not telling)
    assert {change.event for change in difference.data} == {
        name for name in "abcde" if old.chances[name] != new.chances[name]
    }
    if telling:
        assert frozenset(top.witness) in telling
        assert len(top.witness) == min(map(len, telling))
        assert top.witness_fails_new == (frozenset(top.witness) in new.failing)
        assert sets_of(top.gained) == [cut for cut in new.cut_sets() if cut not in old.cut_sets()]
        assert sets_of(top.lost) == [cut for cut in old.cut_sets() if cut not in new.cut_sets()]
        assert (top.old.value, top.new.value) == near((old.probability(), new.probability()))
    jsonschema.validate(json.loads(as_json(difference)), schema("diff"))


def test_diff_says_when_it_cannot_decide():
    old = model_of(tangle())
    new = old.fork()
    whole = old.gates["top"].formula
    many = whole._replace(
        connective=Connective.AND, inputs=tuple(name for name in old.basic_events if name != "single")
    )
    new.gates["top"] = replace(old.gates["top"], formula=whole._replace(inputs=(*whole.inputs, many)))
    difference = ftconv.diff(old, new, ftconv.Settings(time_limit=1))
    assert difference.same is None
    assert "undecided" in as_text(difference)
