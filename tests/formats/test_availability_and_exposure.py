"""The mark of an availability, and files that hold `availability` or `exposure` as a note."""

import math

import pytest

import ftconv
from ftconv._analysis.run.study import with_checked_values
from ftconv._model.definition import AVAILABILITY
from ftconv._model.trees.common_cause import expand_groups

from support import model_of, near, result_of

pytestmark = pytest.mark.usefixtures("write")  # for its empty folder

EVENT = "T = A\nA: availability=99.95%"
GROUP = "T = A * B\nA, B: availability=0.99, ccf=G, beta=0.1"
OF_A_YEAR = -math.expm1(-1e-5 * 8760)


def is_marked(model):
    return all(AVAILABILITY in event.attributes for event in expand_groups(model).basic_events.values())


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (EVENT, "ft"),
        (GROUP, "ft"),
        ("T = A * B\nccf G: availability=0.99, beta=0.1\nA, B: ccf=G", "ft"),
        ("digraph T { in -> A -> out; A [availability=0.99, copies=2, ccf=G, beta=0.1] }", "dot"),
        ("digraph T { node [q=0.5]; in -> A -> out; A [availability=0.99, copies=2] }", "dot"),
        ("Name,Type,Inputs,Availability (%)\nT,OR,A\nA,Basic,,99.9", "csv"),
        (
            "Name,Type,Inputs,Availability,CCF group,Beta\nT,OR,A;B\nA,Basic,,0.9,G,0.1\nB,Basic,,0.9,G,0.1",
            "csv",
        ),
    ],
)
def test_an_availability_is_marked(text, format):
    model = model_of(text, format)
    assert is_marked(model)
    assert not model.warnings


@pytest.mark.parametrize("format", ["ft", "dot", "json", "xml", "tree-csv", "xlsx", "dft"])
@pytest.mark.parametrize("text", [EVENT, GROUP, "T = A\nA: availability=x\nparam x = 0.5"])
def test_the_mark_survives_a_conversion_or_its_loss_is_told(text, format):
    path = f"m.{format.removeprefix('tree-')}"
    model = model_of(text, "ft")
    losses = ftconv.save(model, path, format=format)
    assert is_marked(ftconv.load(path)) or "every availability" in str(losses)
    assert float(result_of(ftconv.load(path)).probability) == near(float(result_of(model).probability))
    if text == EVENT:
        assert bool(losses) == (format == "dft")
    if text == EVENT and format in ("ft", "dot"):
        with open(path) as file:
            assert "availability=0.9995" in file.read()


@pytest.mark.parametrize(
    ("text", "name", "keeps"),
    [
        (EVENT, "A", False),
        (EVENT, "A.q", False),
        (EVENT, "A.availability", True),
        (GROUP, "G.q", False),
        (GROUP, "G.beta", True),
    ],
)
def test_a_value_that_is_set_loses_the_mark(text, name, keeps):
    assert is_marked(with_checked_values(model_of(text, "ft"), {name: 0.5}, None)) == keeps


@pytest.mark.parametrize(("old", "word"), [(EVENT, "q"), ("T = A\nA: q=0.1", "availability")])
def test_the_mark_goes_with_the_data_of_a_table_or_a_script(old, word, write):
    by_table = ftconv.load(write("m.ft", old), data=write("d.csv", f"name,{word}\nA,0.5"))
    by_script = ftconv.changed(ftconv.load("m.ft"), ftconv.Event("A", **{word: 0.5}))
    assert is_marked(by_table) == is_marked(by_script) == (word == "availability")


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("A [q=0.1, availability=0.99]", 0.1),
        ('A [rate="1e-5", availability=99.9]', OF_A_YEAR),
        ("node [q=0.1]; A [availability=high]", 0.1),
        ("node [q=0.1]; A [availability=99.9]", 0.1),
        ('node [rate="1e-5"]; A [availability=0.5, mttr=8]', 1e-5 / (1e-5 + 1 / 8)),
        ("A [diagram=Part, availability=0.99]", 0.1),
        ('A [rate="1e-5", exposure=outdoors]', OF_A_YEAR),
        ("A [q=0.1, exposure=100]", 0.1),
    ],
)
def test_a_note_in_dot_leaves_the_figure_as_it_was_with_a_caveat(statements, expected):
    part = "digraph Part { in -> P -> out; P [q=0.1] }"
    model = model_of(f"digraph T {{ {statements}; in -> A -> out }} {part}", "dot")
    assert float(result_of(model, tops=["T"]).probability) == near(expected)
    assert [warning.is_caveat for warning in model.warnings] == [True]


@pytest.mark.parametrize(
    ("heading", "cell"), [("Exposure", "High"), ("Exposure (miles)", "100"), ("Exposure", "0")]
)
def test_a_column_of_notes_on_exposure_leaves_the_figure_as_it_was_with_a_caveat(heading, cell, write):
    as_data = ftconv.load(write("m.ft", "T = A"), data=write("d.csv", f"name,rate,{heading}\nA,1e-5,{cell}"))
    as_tree = model_of(f"Name,Type,Inputs,Rate,{heading}\nT,OR,A\nA,Basic,,1e-5,{cell}", "csv")
    for model in (as_data, as_tree):
        assert float(result_of(model).probability) == near(OF_A_YEAR)
        assert "exposure is not applied to any event" in model.warnings[0].message
        assert model.warnings[0].is_caveat
