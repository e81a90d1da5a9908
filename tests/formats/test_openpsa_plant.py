"""Reading event trees, substitutions and alignments from Open-PSA and from JSON."""

import json
import math
import re

import pytest
from every_construct import EVERY_CONSTRUCT

import ftconv
from ftconv._output.conversion import converted

from support import FIXTURES, TIME, events, model_of, near, problems_of, tag, tree, warnings_of
from token_rule import silent_changes


def one_path(instructions, more="", **data):
    """A model whose sequence `I/S` runs these instructions."""
    start = tag("initial-state", instructions, '<sequence name="S"/>')
    plant = '<define-initiating-event name="I" event-tree="E"/>\n'
    plant += tag('define-event-tree name="E"', '<define-sequence name="S"/>\n', start)
    return tree(events("a"), f"{plant}\n{more}", **{"a": 0.1, **data})


def probability(text, name="I/S"):
    return ftconv.analyze(model_of(text))[name].probability.value


def test_every_construct_is_applied():
    model = model_of(EVERY_CONSTRUCT)
    results = ftconv.analyze(model)
    assert model.warnings == []
    assert results["trip/ok"].probability.value == near(0.9 * 0.8)
    assert results["trip/bad"].frequency.value == near(2 * 0.28 * 0.5)
    assert results["leak/bad"].frequency.value == near(0.01 * 0.1 * 0.5)
    assert results["*/D"].frequency.value == near(2 * 0.28 * 0.5)
    assert results["leak/bad@Y.P"].probability.value == near(0.75 * 0.5)


def test_a_plant_may_be_spread_over_files(write):
    plant, rest = EVERY_CONSTRUCT.split('<define-event-tree name="U">')
    paths = [
        write("a.xml", f"{plant}</opsa-mef>"),
        write("b.xml", f'<opsa-mef><define-event-tree name="U">{rest}'),
    ]
    assert ftconv.load(*paths).plant == ftconv.load(*paths[::-1]).plant == model_of(EVERY_CONSTRUCT).plant


def test_an_event_tree_in_a_fault_tree_sees_its_private_names():
    hidden = tag('define-basic-event name="a" role="private"', 0.25)
    assert probability(one_path(tag("collect-formula", events("a")), hidden)) == 0.25


def test_an_initiator_inside_an_event_tree_starts_it():
    inside = '<define-initiating-event name="J"/><define-sequence name="S"/>'
    text = one_path(tag("collect-expression", 0.5)).replace('<define-sequence name="S"/>', inside)
    assert probability(text, "J/S") == 0.5


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"trip" event-tree="T"', '"trip" event-tree="V"', "the event tree 'V' is not defined"),
        ('<parameter name="f"/>', '<parameter name="g"/>', "the parameter 'g' is not defined"),
        ('<parameter name="f"/>', '<float value="1"/>', "<float> is not a frequency"),
        ('<initiating-event name="leak"/>', '<initiating-event name="lek"/>', "did you mean 'leak'"),
        ('<rule name="R"/>', '<rule name="Q"/>', "the rule 'Q' is not defined"),
        ('<branch name="B"/>', '<branch name="A"/>', "the branch 'A' is not defined"),
        ('<sequence name="on"/>', '<sequence name="off"/>', "the sequence 'off' is not defined"),
        ('<fork functional-event="F">', '<fork functional-event="E">', "functional event 'E' is not defined"),
        ('<consequence name="C"/>', '<consequence name="E"/>', "the consequence 'E' is not defined"),
        ('<set-gate name="S.g">', '<set-gate name="g">', "did you mean 'S.g'"),
        ('<set-gate name="S.g">', '<set-gate name="a">', "is used as a gate but is a basic event"),
        ('<set-basic-event name="b">', '<set-basic-event name="e">', "the basic event 'e' is not defined"),
        ('<test-initiating-event name="trip"/>', '<test-initiating-event name="G"/>', "'G' is a group"),
        ('direction="forward"', 'direction="backward"', "the direction 'backward'"),
        ('direction="forward"', 'direction="both"', "the direction 'both'"),
        ("<block/>", "<block/><block/>", "<if> needs a condition"),
        ('<branch name="B"/>', '<branch name="B"/><rule name="R"/>', "<path> must end in one"),
        ('<define-sequence name="ok"/>', '<define-sequence name="ok"/>' * 2, "'ok' is defined twice"),
        (
            '<define-house-event name="h"/>',
            '<define-house-event name="h"/><define-rule name="R"/>',
            "differently",
        ),
    ],
)
def test_a_fault_is_told_with_its_line(old, new, words):
    first_line = EVERY_CONSTRUCT.count("\n", 0, EVERY_CONSTRUCT.index(old)) + 1
    line = first_line - 1 if "<path>" in words else first_line
    (problem,) = [found for found in problems_of(EVERY_CONSTRUCT.replace(old, new)) if words in found]
    assert problem.startswith(f"m.xml:{line}: ")


def test_a_test_for_a_state_that_no_path_has_is_told():
    text = EVERY_CONSTRUCT.replace('name="F" state="down"', 'name="F" state="failure"')
    assert "taken as false" in warnings_of(model_of(text))


YEARLY = tag('define-parameter name="r" unit="years-1"', 0.5)
LAW = tag("exponential", '<parameter name="r"/>', TIME)


@pytest.mark.parametrize(
    ("instructions", "per_year"),
    [
        (tag("collect-expression", LAW), 0.5),
        (tag('set-basic-event name="a"', LAW) + tag("collect-formula", events("a")), 0.5),
        (tag('set-parameter name="r"', 2.0) + tag("collect-expression", LAW), 2),
    ],
)
def test_a_law_in_an_instruction_is_converted_once(instructions, per_year):
    model = model_of(one_path(instructions, YEARLY))
    for format in ("xml", "json"):
        assert ftconv.analyze(model)["I/S"].probability.value == near(1 - math.exp(-per_year))
        model = model_of(converted(model, "m", format, True, None)[0], format)
    assert ftconv.analyze(model)["I/S"].probability.value == near(1 - math.exp(-per_year))


@pytest.mark.parametrize("unit", ["", ' unit="hours-1"'])
def test_a_parameter_cannot_be_set_in_another_unit(unit):
    hourly = tag(f'define-parameter name="q"{unit}', 1e-4)
    text = one_path(tag('set-parameter name="q"', '<parameter name="r"/>'), YEARLY + hourly)
    assert "the units do not fit" in problems_of(text)[0]


def test_frequencies_in_two_units_are_refused():
    more = YEARLY + tag('define-parameter name="q" unit="hours-1"', 1e-4)
    for name in "rq":
        more += tag(f'define-initiating-event name="by-{name}" event-tree="E"', f'<parameter name="{name}"/>')
    assert "different units" in problems_of(one_path("", more))[0]


@pytest.mark.slow
def test_every_token_of_a_plant_in_open_psa_counts():
    silent = silent_changes(EVERY_CONSTRUCT, model_of, [' repair="2"', "<extra/>"])
    assert [change for change, _ in silent] == ["forward ->"]  # which is the default


def test_every_token_of_a_plant_in_json_counts():
    data = json.loads(converted(model_of(EVERY_CONSTRUCT), "m", "json", True, None)[0])
    data["end_states"] = [{"name": "melt", "label": "Damage"}]
    data["success_rules"] = [{"system": "S.g", "flag": "W", "placeholder": "a"}]
    text = json.dumps(data | {"sequences_only": True})
    assert silent_changes(text, lambda variant: model_of(variant, "json"), [', "name": "a"']) == []


KEPT = FIXTURES / "archive" / "kept-text-1.json"
KEPT_REPORT = FIXTURES / "archive" / "kept-text-1.pdf"


@pytest.mark.parametrize("path", [KEPT, KEPT_REPORT], ids=["json", "pdf"])
def test_what_the_first_release_kept_as_text_is_applied_where_it_is_valid(path):
    model = ftconv.load(path)
    results = ftconv.analyze(model)
    assert results["top"].probability.value == near(0.1 * 0.8 + 0.9 * 0.2)
    assert results["leak/lost"].frequency.value == near(0.01 * 0.26)
    left_out = re.findall(r"the ([a-z ]+ '\w+') is left out", warnings_of(model))
    assert sorted(left_out) == ["event tree 'endless'", "initiating event 'fire'", "rule 'dangling'"]


def test_a_report_whose_substitution_is_now_applied_is_told_as_corrected():
    found = ftconv.verify(KEPT_REPORT)
    assert found == []
    assert any("substitutions" in note for note in found.corrections)


def test_kept_text_that_names_no_event_of_the_model_is_left_out():
    data = json.loads(KEPT.read_text())
    data["unapplied"] = [item for item in data["unapplied"] if "substitution" in item["xml"]]
    model = model_of(json.dumps(data).replace(r"name=\"b\"", r"name=\"gone\""), "json")
    assert "the substitution 'not_both' is left out" in warnings_of(model)
    assert ftconv.analyze(model)["top"].probability.value == near(0.28)


def test_a_fault_beside_kept_text_is_still_refused():
    (problem,) = problems_of(KEPT.read_text().replace('"value": 0.2', '"value": 2'), "json")
    assert "its probability is 2" in problem
