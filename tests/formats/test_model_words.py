"""A model's measure, flight time and targets, in each format."""

import json

import jsonschema
import networkx
import pytest

import ftconv

from support import call, model_of, needs, schema, scram_probability, warnings_of

pytestmark = pytest.mark.usefixtures("write")  # for its empty folder

TREE = "Top = A * B\nA, B: q=0.1\n"
WORDS = """measure PFD
flight_time 67.5 min  # 1.125 hours, which look like thousands
target per-flight-hour <= 1e-9/FH
Target */Spill≤1e-5/yr // a total
target "Pump #2" >= 0,5 %;
"""
TARGETS = [("per-flight-hour", False, 1e-9), ("*/Spill", False, 1e-5 / 8760), ("Pump #2", True, 0.005)]
DIAGRAM = "digraph Top {{\n{}\nin -> A -> out; A [q=0.1] }}"


def assert_has_the_words(model):
    assert (model.measure, model.flight_time) == ("pfd", 1.125)
    found = [
        (each.name, each.is_minimum, pytest.approx(each.limit, rel=1e-15, abs=0)) for each in model.targets
    ]
    assert found == TARGETS
    assert not model.warnings


@pytest.mark.parametrize("format", ["ft", "dot", "json", "xml", "tree-csv", "xlsx"])
def test_the_words_are_read_and_survive_a_conversion(format):
    model = model_of(TREE + WORDS, "ft")
    assert_has_the_words(model)
    path = f"m.{format.removeprefix('tree-')}"
    losses = ftconv.save(model, path, format=format)
    assert_has_the_words(ftconv.load(path))
    assert ["other tools do not apply" in loss for loss in losses] == ([True] if format == "xml" else [])
    if format == "json":
        with open(path) as file:
            jsonschema.validate(json.load(file), schema("model"))


@pytest.mark.parametrize("path", ["m.dft", "m.ftp", "m.MARD", "m.csv"])
def test_a_format_without_the_words_tells_of_each(path):
    losses = "\n".join(ftconv.save(model_of(TREE + WORDS, "ft"), path))
    assert "a flight time; 1 was left out, which changes the figures" in losses
    assert "a measure; 1 was left out" in losses
    assert "targets; 3 were left out" in losses


@needs("scram")
def test_scram_takes_a_file_with_the_words():
    ftconv.save(model_of(TREE + WORDS, "ft"), "m.xml")
    assert scram_probability("m.xml") == pytest.approx(0.01)


def test_no_word_is_reserved():
    lines = (
        'target "The top" = measure +\n  target2 * flight_time\nmeasure, target2: q=0.1\nflight_time: q=0.5'
    )
    for text in (lines, "T = A +\n  target // a < b\nA: q=0.1\ntarget: q=0.05"):
        model = model_of(text, "ft")
        assert (model.measure, model.flight_time, model.targets) == (None, None, ())
        assert float(ftconv.analyze(model)[model.tops[0]].probability) == pytest.approx(0.145)


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("measure pdf", "not a measure"),
        ("measure", "like measure pfd"),
        ("measure pfd pfh", "like measure pfd"),
        ("flight_time 0", "above 0"),
        ("flight_time -5 h", "like flight_time 5 h"),
        ("flight_time 5 FIT", "a time is needed"),
        ("target 1e-4", "does not say what it limits"),
        ("target pfd < 1e-4", "NAME<=LIMIT"),
        ("target <= 1e-4", "no name"),
        ("target pfd 1e-4", "like target pfd <= 1e-3"),
        ("target pfd <= 1e-4, pfh <= 1e-7", "each target"),
    ],
)
def test_a_wrong_statement_is_refused_at_its_line(line, told):
    with pytest.raises(ftconv.InputError, match=f"m.ft:3: .*{told}"):
        model_of(TREE + line, "ft")


@pytest.mark.parametrize(
    ("other", "told"), [("measure=pfh", "measure is pfh"), ("flight_time=2", "time is 2")]
)
def test_two_files_must_agree(other, told, write):
    with pytest.raises(ftconv.InputError, match=f"b.dot:2: .*{told} here"):
        ftconv.load(write("a.ft", WORDS), write("b.dot", DIAGRAM.format(other)))


def test_the_targets_of_two_files_add_up(write):
    second = DIAGRAM.format('measure=pfd; target="pfd<=1e-3; per-flight-hour<=1e-9/h;"')
    model = ftconv.load(write("a.ft", WORDS), write("b.dot", second))
    assert [target.name for target in model.targets] == ["per-flight-hour", "*/Spill", "Pump #2", "pfd"]


@pytest.mark.parametrize(
    "setting",
    [
        "measure=metric",
        "flight_time=long",
        "flight_time=0",
        "flight_time=90 min",
        'target="SIL 2"',
        "target=0.999",
        'subgraph { target="pfd<=1e-3" }',
        'A [target="pfd<=1e-3"]',
    ],
)
def test_in_dot_a_word_that_cannot_be_read_is_left_out_with_a_caveat(setting):
    model = model_of(DIAGRAM.format(setting), "dot")
    assert (model.measure, model.flight_time, model.targets) == (None, None, ())
    assert (model.warnings[0].line, model.warnings[0].is_caveat) == (2, True)


def test_the_target_of_a_link_stays_that_of_graphviz():
    model = model_of(DIAGRAM.format('target="_blank"'), "dot")
    assert (model.targets, warnings_of(model)) == ((), "")
    assert model.diagrams["Top"].style == (("target", "_blank"),)


def test_a_unit_attribute_applies_to_the_flight_time():
    assert model_of(DIAGRAM.format("time_unit=min; flight_time=90"), "dot").flight_time == 1.5


def test_a_script_states_the_words_and_a_change_keeps_them():
    targets = ["per-flight-hour<=1e-9", "*/Spill<=1e-5/yr", "Pump #2>=0.005"]
    top = ftconv.Gate("Top", ftconv.Event("A", q=0.1))
    model = ftconv.build(top, measure="pfd", flight_time="67.5 min", targets=targets)
    assert_has_the_words(ftconv.changed(model, ftconv.Event("A", q=0.2)))
    assert ftconv.build(ftconv.gates(model)["Top"]).flight_time == 1.125
    graph = networkx.DiGraph(measure="pfd", flight_time=1.125, target="; ".join(targets))
    graph.add_edge(0, 1, q=0.1)
    assert_has_the_words(ftconv.from_networkx(graph, 0, 1))
    for wrong in ({"flight_time": 0}, {"flight_time": "long"}, {"measure": "pdf"}, {"targets": "1e-4"}):
        with pytest.raises(ftconv.InputError):
            ftconv.build(top, **wrong)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("flight_time 5 h", "flight_time 300 min\nmeasure pfd", ["the measure goes from none to pfd"]),
        ("flight_time 5 h", "", ["the flight time goes from 5 hours to none"]),
        (
            "target pfd <= 0.1%\ntarget pfh <= 1e-7",
            "target pfd<=1e-3",
            ["the target pfh<=1e-7 is only in the old model"],
        ),
    ],
)
def test_diff_tells_of_a_changed_word(old, new, told, write):
    paths = write("old.ft", TREE + old), write("new.ft", TREE + new)
    done = call("diff", *paths)
    assert (done.returncode, told[0] in done.stdout) == (1, True)
    found = json.loads(call("diff", *paths, "--json").stdout)
    jsonschema.validate(found, schema("diff"))
    assert (found["same"], found["stated"]) == (False, told)
