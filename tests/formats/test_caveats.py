"""Which warnings say that a figure may not be that of the user's system."""

import json
import pickle

import pytest

import ftconv

from support import events, model_of, tag, tree

PAIR = "digraph T {{ node [q=0.01]; in -> {{A B}} -> out; {} }}"
TABLE = "Name,Type,Inputs,{}\nT,OR,A\nA,Basic,,{}"


def flags(model):
    return [warning.is_caveat for warning in model.warnings]


@pytest.mark.parametrize(
    ("text", "format", "is_caveat"),
    [
        (PAIR.format("A [ccf=pumps]; B [ccf=pumps]"), "dot", True),
        (PAIR.format("A [tested=yearly]"), "dot", True),
        (PAIR.format("A [standby=warm]"), "dot", True),
        (PAIR.format("in -> C"), "dot", True),
        (PAIR.format("in -> out [style=invis]"), "dot", True),
        (PAIR.format('in -> {"C D" CD} -> out'), "dot", True),
        (PAIR.format('A [vendor="Acme"]'), "dot", False),
        (PAIR.format("A [part_no=4711]"), "dot", False),
        (PAIR.format("A [q=1e-3]"), "dot", False),
        (PAIR.format("A [q=0.1, ef=0.5]"), "dot", False),
        ("T = A + B\nA: q=0.1", "ft", True),
        ("T = A\nA: mttf=10.000", "ft", True),
        ("T = spare(A, B)\nA, B: rate=1e-6", "ft", True),
        ("T = Ä\nÄ: q=0.1".encode("cp1252"), "ft", False),
        (TABLE.format("q,Coverage", "0.1,0.9"), "csv", True),
        (TABLE.format("q,Tested", "0.1,yearly"), "csv", True),
        (TABLE.format("PFD,MTTR", "0.1,8"), "csv", True),
        (TABLE.format("q,Comment,Part no", "0.1,new,4711"), "csv", False),
        (TABLE.format("rate,MTBF", "1e-4,10000"), "csv", False),
        (tree(tag("or", events("a", "b")), a=0.1, b=0.1).replace("<or>", '<or min="2">'), "xml", True),
    ],
)
def test_a_warning_is_a_caveat_only_if_a_figure_is_in_doubt(text, format, is_caveat):
    assert set(flags(model_of(text, format))) == {is_caveat}


def test_a_changed_model_keeps_its_caveats_and_gains_none():
    model = model_of(PAIR.format("A [vendor=Acme]; B [tested=yearly]"), "dot")
    once = ftconv.changed(model, ftconv.Event("A", q=0.5))
    twice = ftconv.changed(once, ftconv.Event("B", mttf="10.000"))
    assert flags(model) == flags(once) == flags(pickle.loads(pickle.dumps(once))) == [False, True]
    assert flags(twice) == [True, False, True]


@pytest.mark.parametrize(("fields", "expected"), [({}, True), ({"caveats": []}, False)])
def test_stored_warnings_are_caveats_unless_the_file_tells_them_apart(fields, expected):
    stored = {"schema": "ftconv-model/1", "warnings": ["beta is not applied"], **fields}
    assert flags(model_of(json.dumps(stored), "json")) == [expected]
