"""Common causes, like blocks and sub-diagrams in block diagrams."""

import json
from math import comb

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftconv
from ftconv._output.conversion import converted

from strategies import diagrams
from support import call, model_of, near, problems_of, schema

TRAIN = "digraph train { node [q=0.1]; in -> P -> V -> out }"
PAIR = "digraph pair { node [q=0.1, ccf=pumps, beta=0.2]; in -> {A B} -> out }"
Q_TRAIN = 1 - 0.9**2
Q_PAIR = 1 - (1 - 0.02) * (1 - 0.08**2)


def fewer_than(need, copies, q):
    return sum(comb(copies, up) * (1 - q) ** up * q ** (copies - up) for up in range(need))


def one_block(words, parts=""):
    return f"digraph g {{ X [{words}]; in -> X -> out }} {parts}"


CASES = {
    PAIR.replace("pair", "g"): Q_PAIR,
    'graph g { edge [q=0.1, ccf=c, beta="20%"]; in -- out [component=A]; in -- out [component=B] }': Q_PAIR,
    one_block("q=0.1, copies=4, need=3"): fewer_than(3, 4, 0.1),
    one_block("q=0.1, copies=3"): 0.1**3,
    one_block("q=0.1, copies=4, need=3, ccf=c, beta=0.2"): 0.02 + 0.98 * fewer_than(3, 4, 0.08),
    one_block("diagram=train, copies=3, need=2", TRAIN): fewer_than(2, 3, Q_TRAIN),
    one_block("diagram=pair, copies=2", PAIR): Q_PAIR**2,
    one_block("diagram=h, copies=2", "digraph h { Y [diagram=train, copies=2]; in -> Y -> out }" + TRAIN): (
        Q_TRAIN**4
    ),
    "digraph g { node [q=0.1]; A [diagram=train]; in -> {A P} -> out }" + TRAIN: Q_TRAIN * 0.1,
    "digraph g { node [diagram=train, component=T]; in -> {A B} -> out }" + TRAIN: Q_TRAIN,
    "digraph g { node [diagram=train]; B [q=0.5]; in -> {A B} -> out }" + TRAIN: Q_TRAIN * 0.5,
    'digraph g { node [q=0.1]; X [copies=2]; in -> {X "X.1"} -> out }': 0.1**3,
    "digraph g { out [q=0.1, copies=2]; in [diagram=train]; in -> out }" + TRAIN: 1 - 0.99 * (1 - Q_TRAIN),
}


def dot(text):
    return model_of(text, "dot")


def probability(model, top="g", **settings):
    return ftconv.analyze(model, ftconv.Settings(**settings))[top].probability.value


def written(model, format):
    return converted(model, "out", format, False, None)[0].decode()


@pytest.mark.parametrize("text", CASES)
def test_against_closed_forms(text):
    model = dot(text)
    assert not model.warnings
    assert probability(model) == near(CASES[text])


@pytest.mark.parametrize("format", ["dot", "json", "xml", "dft"])
@pytest.mark.parametrize("text", CASES)
def test_a_conversion_keeps_the_figure(text, format):
    model = dot(text)
    content = written(model, format)
    again = model_of(content, format)
    assert probability(again) == near(CASES[text])
    if format in ("dot", "json"):
        assert again.diagrams["g"].has_composites() == model.diagrams["g"].has_composites()
        assert again.ccf_groups.keys() == model.ccf_groups.keys()
        assert written(again, format) == content
        assert not again.warnings
    if format == "json":
        jsonschema.validate(json.loads(content), schema("model"))


@given(diagrams(), st.data())
def test_a_composite_block_anywhere_is_as_one_of_its_probability(system, data):
    stored = json.loads(written(system.model, "json"))
    [diagram] = stored["diagrams"]
    on_links = {edge.get("component") for edge in diagram["edges"]}
    names = sorted({node.get("component") for node in diagram["nodes"]} - on_links - {None})
    if not names:
        return
    name = data.draw(st.sampled_from(names))
    for node in diagram["nodes"]:
        if node.get("component") == name:
            node.update(diagram="part", copies=3, need=2)
    part = json.loads(written(dot("graph part { node [q=0.1]; in -- pp -- vv -- out }"), "json"))
    stored["diagrams"] += part["diagrams"]
    stored["basic_events"] += part["basic_events"]
    expected = probability(system.model, diagram["name"], overrides={name: fewer_than(2, 3, Q_TRAIN)})
    assert probability(model_of(json.dumps(stored), "json"), diagram["name"]) == near(expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (one_block("diagram=g"), "loop"),
        (one_block("diagram=h", "digraph h { Y [diagram=g]; in -> Y -> out }"), "loop"),
        (one_block("q=0.1, copies=2, need=3"), "need must be from 1 to copies"),
        (one_block("q=0.1, copies=0"), "need must be from 1 to copies"),
        (one_block("q=0.1, copies=2, need=all"), "need of 'X'"),
        (one_block("diagram=train, copies=90000", TRAIN), "limit of 100,000"),
        (one_block("q=0.1, copies=2, ccf=c, beta=5"), "not a fraction from 0 to 1"),
        (
            "digraph { node [ccf=c, beta=0.1]; A [q=0.1]; B [q=0.2]; in -> A -> B -> out }",
            "same failure data",
        ),
        ("digraph { node [ccf=c, beta=0.1]; A [q=0.1]; in -> A -> B -> out }", "same failure data"),
        ("digraph { node [ccf=c, q=0.1]; A [beta=0.1]; B [beta=0.2]; in -> A -> B -> out }", "keep one"),
        ("digraph { A [q=0.1, copies=2]; B [component=A]; in -> A -> B -> out }", "the same copies"),
    ],
)
def test_contradictions_are_refused_in_a_text_and_left_out_of_a_file(text, words):
    with pytest.raises(ftconv.InputError, match=words):
        ftconv.loads(text, format="dot")
    warning = dot(text).warnings[0].message
    assert words in warning
    assert "is not applied to any block" in warning


@pytest.mark.parametrize(
    "note", ["standby=yes", "standby=2", "standby=cold, switch=auto", "copies=2, need=3", "copies=0"]
)
def test_a_stored_note_that_cannot_be_applied_leaves_the_other_words_in_force(note, write):
    others = "A [ccf=c, beta=0.2]; B [ccf=c]; F [copies=2]"
    write(
        "m.dot", f"digraph g {{ node [q=0.1]; {others}\nY [{note}]; in -> {{A B}} -> F -> {{X Y}} -> out }}"
    )
    model = ftconv.load("m.dot")
    assert model.warnings[0].message.startswith(note.split(",")[0])
    assert probability(model) == near(1 - (1 - Q_PAIR) * 0.99 * 0.99)


def test_a_common_cause_outlasts_a_standby_that_it_rules_out(write):
    text = "digraph g { node [q=0.1]; B [standby=cold]; A, B [ccf=c, beta=0.2]; in -> {A B} -> out }"
    assert float(ftconv.report(write("m.dot", text), "m.pdf")[0].probability) == near(Q_PAIR)
    assert ftconv.verify("m.pdf") == []
    assert ftconv.diff("m.pdf", "m.dot").same


def test_another_fault_is_told_without_those_of_the_notes():
    (problem,) = problems_of(one_block("q=2, standby=yes"), "dot")
    assert "standby" not in problem


@pytest.mark.parametrize(
    "note", ["beta=2", "ccf=yes", "ccf=c, beta=0.1", "copies=two", "need=2", 'diagram="P&ID 7"', "diagram=g"]
)
def test_notes_of_the_first_release_read_as_they_did(note):
    model = dot(one_block(f"q=0.1, {note}"))
    [warning] = model.warnings
    assert "has no effect" in warning.message
    assert probability(model) == near(0.1)
    assert probability(dot(written(model, "dot"))) == near(0.1)


def test_a_json_model_of_the_first_release_keeps_such_words_as_notes():
    stored = json.loads(written(dot(one_block("q=0.1")), "json"))
    stored["diagrams"][0]["nodes"][0]["style"] = [["copies", "2"]]
    model = model_of(json.dumps(stored), "json")
    assert probability(model) == probability(dot(written(model, "dot"))) == near(0.1)


@pytest.mark.parametrize(
    ("key", "value", "is_told"),
    [("copies", "2", True), ("unit", "per year", True), ("unit", "hours", False), ("color", "red", False)],
)
def test_data_in_the_style_of_a_json_model_is_told(key, value, is_told):
    stored = json.loads(written(dot(one_block("q=0.1")), "json"))
    stored["diagrams"][0]["nodes"][0]["style"] = [[key, value]]
    warnings = model_of(json.dumps(stored), "json").warnings
    assert [f"{key}={value}" in warning.message for warning in warnings] == [True] * is_told


@pytest.mark.parametrize(
    ("default", "q"), [("diagram=train", Q_TRAIN), ("lognormal_median=8760, lognormal_sigma=1", 0.5)]
)
def test_a_default_that_the_first_release_copied_to_the_ends_does_not_make_them_fail(default, q):
    text = f"digraph g {{ source=in; sink=out; in, X, out [{default}]; in -> X -> out }}" + TRAIN
    assert probability(dot(text)) == near(q)
    assert "add kind=block" in dot(text).warnings[0].message
    assert probability(dot(text.replace("in -> X", "in [kind=block]; in -> X"))) == near(1 - (1 - q) ** 2)


def test_a_group_and_a_part_may_be_in_other_files(tmp_path):
    texts = [
        "digraph g { X [diagram=train]; node [q=0.1, ccf=c, beta=0.2]; in -> X -> A -> out }",
        TRAIN + "digraph h { B [q=0.1, ccf=c]; in -> B -> out }",
    ]
    paths = [tmp_path / "first.dot", tmp_path / "second.dot"]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    model = ftconv.load(*paths)
    assert model.ccf_groups["c"].members == ("A", "B")
    assert probability(model) == near(1 - 0.81 * 0.98 * 0.92)


def test_a_part_may_hold_a_gate(tmp_path):
    (tmp_path / "tree.dft").write_text('toplevel "X"; "X" or "a" "b"; "a" prob=0.1; "b" prob=0.1;')
    (tmp_path / "g.dot").write_text(one_block("copies=2"))
    assert probability(ftconv.load(tmp_path / "tree.dft", tmp_path / "g.dot")) == near(Q_TRAIN**2)


TWO_TRAINS = one_block("diagram=train, copies=2", TRAIN)
FANS = one_block("q=0.1, copies=2, ccf=c, beta=0.2")
PAIR_AND_FANS = (
    "digraph g { X [diagram=pair]; fan [q=0.1, copies=2, ccf=c, beta=0.2]; in -> {X fan} -> out }" + PAIR
)


@pytest.mark.parametrize(
    ("text", "overrides", "expected"),
    [
        (TWO_TRAINS, {"P": 0}, 0.1**2),
        (TWO_TRAINS, {"X.1.P": 0.5, "P": 0}, 0.55 * 0.1),
        (TWO_TRAINS, {"X": True}, 1),
        (FANS, {"X": True}, 1),
        (FANS, {"X.2": True}, 1 - 0.98 * 0.92),
        (FANS, {"c.beta": 0}, 0.1**2),
        (PAIR_AND_FANS, {"A": True}, (1 - 0.98 * 0.92) * Q_PAIR),
        (PAIR_AND_FANS, {"fan": True}, Q_PAIR),
        (PAIR_AND_FANS, {"X": True}, Q_PAIR),
    ],
)
def test_a_setting_holds_for_all_copies_or_for_one(text, overrides, expected):
    assert probability(dot(text), overrides=overrides) == near(expected)


@pytest.mark.parametrize(("name", "expected"), [("P", [0.01, 0.55**2]), ("X.1.P", [0.019, 0.55 * Q_TRAIN])])
def test_a_sweep_reaches_the_copies(name, expected):
    result = ftconv.analyze(dot(TWO_TRAINS), ftconv.Settings(sweep={name: [0, 0.5]}))["g"]
    assert [point.probability.value for point in result.sweep.points] == [near(each) for each in expected]


def test_a_workbook_has_the_copies_and_not_their_original(tmp_path):
    model = dot(one_block("q=0.1, copies=2"))
    (tmp_path / "g.xlsx").write_bytes(converted(model, "g.xlsx", None, False, None)[0])
    assert list(ftconv.load(tmp_path / "g.xlsx").basic_events) == ["X.1", "X.2"]


def test_diff_sees_another_need():
    old, new = (dot(one_block(f"q=0.1, copies=3, need={need}")) for need in (1, 2))
    assert not ftconv.diff(old, new).same
    assert ftconv.diff(old, model_of(written(old, "json"), "json")).same


@pytest.mark.slow
def test_they_are_drawn_as_written_and_a_report_verifies(tmp_path):
    text = (
        "digraph g { A [diagram=train]; fan [q=0.1, copies=4, need=3, ccf=fans, beta=0.1];"
        " in -> A -> fan -> out }" + TRAIN
    )
    drawing = written(dot(text), "svg")
    assert all(words in drawing for words in ("see train", "need 3 of 4", "CCF fans"))
    assert "fan.1" not in drawing
    (tmp_path / "g.dot").write_text(text)
    assert call("report", tmp_path / "g.dot", "-o", tmp_path / "g.pdf").returncode == 0
    assert call("verify", tmp_path / "g.pdf").returncode == 0
