"""What fuzzing has found, each with others of its kind."""

import json

import pytest

from ftconv import OutputError
from ftconv._output.conversion import converted

from support import events, model_of, problems_of, tag, tree


@pytest.mark.parametrize("run", ["¾", "7", "a"])
@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("dot", "digraph { a [q=RUN.2.]; in -> a -> out }"),
        ("dft", "toplevel a; a prob=RUN.2.;"),
        ("ftp", "T + a\nENDTREE\nIMPORT\nRUN.2. a"),
        ("xml", tree(events("a"), a='<float value="RUN.2."/>')),
        ("dft", "toplevel RUNa; RUNb or a;"),
    ],
)
def test_a_long_run_of_one_character_is_refused(format, text, run):
    """A pattern that backtracks over it would never end."""
    assert problems_of(text.replace("RUN", run * 300_000), format)


def test_kept_xml_in_json_is_held_to_the_rules_of_xml():
    kept = {"xml": tag('define-rule name="r"', "words")}
    problems = problems_of(json.dumps({"schema": "ftconv-model/1", "unapplied": [kept]}), "json")
    assert "holds the text 'words'" in problems[0]


def test_a_whole_number_in_json_may_have_a_point():
    def vote(k):
        gate = {"name": "T", "formula": {"op": "atleast", "min": k, "inputs": ["a", "b", "c"]}}
        return json.dumps({"schema": "ftconv-model/1", "gates": [gate]})

    assert model_of(vote(2.0), "json").gates["T"].formula.low == 2
    assert "whole number" in problems_of(vote(2.5), "json")[0]


@pytest.mark.parametrize("misplaced", ["q=0.3", "a [dir=back]", "a -> out [k=2]", '""=1', "{ sink=a; a }"])
def test_a_misplaced_attribute_goes_through_json(misplaced):
    model = model_of(f"digraph {{ a [q=0.1]; in -> a -> out; {misplaced} }}", "dot")
    back = model_of(converted(model, "out", "json", False, None)[0], "json")
    assert converted(back, "out", "dot", False, None) == converted(model, "out", "dot", False, None)


def test_a_top_that_cafta_cannot_declare():
    with pytest.raises(OutputError, match="'a' is an event without data"):
        converted(model_of("toplevel a; a dorm=0;", "dft"), "out", "ftp", False, None)
