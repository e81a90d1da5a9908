from math import comb

import pytest

import ftconv
from ftconv._model.expressions.evaluation import Evaluator

from support import events, near, needs, problems_of, result_of, scram, tag, tree


def grouped(model, factors, members="abc", formula=None):
    group = tag(
        f'define-CCF-group name="g" model="{model}"',
        tag("members", *(f'<basic-event name="{name}"/>' for name in members)),
        tag("distribution", 0.1),
        tag("factors", *(tag("factor", factor) for factor in factors)),
    )
    return tree(formula or tag('atleast min="2"', events(*members)), group)


GROUPS = [
    ("beta-factor", [0.2], {"[a]": 0.08, "[a b c]": 0.02}),
    ("MGL", [0.2, 0.1], {"[a]": 0.08, "[a b]": 0.009, "[a c]": 0.009, "[a b c]": 0.002}),
    (
        "alpha-factor",
        [0.7, 0.2, 0.1],
        {"[a]": 0.07 / 1.4, "[a b]": 0.02 / 1.4, "[a c]": 0.02 / 1.4, "[a b c]": 0.03 / 1.4},
    ),
    ("phi-factor", [0.7, 0.2, 0.1], {"[a]": 0.07, "[a b]": 0.02, "[a c]": 0.02, "[a b c]": 0.01}),
]


@pytest.mark.parametrize(("model", "factors", "causes"), GROUPS)
def test_the_causes_of_one_member(model, factors, causes):
    ranked = result_of(grouped(model, factors, formula=events("a"))).cut_sets.ranked
    assert {found.events[0]: found.probability for found in ranked} == near(causes)


@needs("scram")
@pytest.mark.parametrize(("model", "factors"), [*(group[:2] for group in GROUPS), ("MGL", [0.3, 0.2, 0.5])])
def test_scram_agrees(model, factors, write):
    text = grouped(model, factors, "abcd")
    theirs, ours = scram(write("m.xml", text)).find(".//sum-of-products"), result_of(text)
    assert ours.probability.value == near(float(theirs.get("probability")), 1e-5)
    assert ours.cut_sets.count == int(theirs.get("products"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (grouped("phi-factor", [0.5, 0.2, 0.1]), "sum to 0.8"),
        (grouped("beta-factor", [1.5]), "factor of level 3 is 1.5"),
        (grouped("MGL", [0.1, 0.1, 0.1]), "levels"),
        (grouped("gamma", [0.1]), "unknown"),
        (grouped("MGL", [0.1] * 39, [f"m{n}" for n in range(40)]), "limit"),
    ],
)
def test_a_bad_group(text, words):
    assert words in problems_of(text)[0]


def large_group(size, formula):
    """Phi factors of 0.001 above level 1, so that each shared cause has the probability 0.0001."""
    members = [f"m{n}" for n in range(size)]
    return grouped("phi-factor", [1 - 0.001 * (size - 1), *[0.001] * (size - 1)], members, formula)


def all_fail(count, size):
    """For `count` members of a `large_group`, by inclusion and exclusion over those that work."""
    alone = 0.1 * (1 - 0.001 * (size - 1))

    def all_work(some):
        shared = sum(comb(size, level) - comb(size - some, level) for level in range(2, size + 1))
        return (1 - alone) ** some * (1 - 0.0001) ** shared

    return sum((-1) ** some * comb(count, some) * all_work(some) for some in range(count + 1))


def test_a_large_group_has_the_probability_of_its_closed_form():
    result = result_of(large_group(12, tag("and", events("m0", "m1", "m2"))))
    assert result.probability.value == near(all_fail(3, 12))


def test_the_work_on_expressions_does_not_grow_with_the_causes(monkeypatch):
    evaluated = []
    evaluate = Evaluator.probabilities
    monkeypatch.setattr(Evaluator, "probabilities", lambda *both: evaluated.append(both) or evaluate(*both))
    result_of(large_group(11, events("m0")))
    assert 11 <= len(evaluated) < 50


@pytest.mark.parametrize("seconds", [0.001, 0.3])
@pytest.mark.usefixtures("stepping_clock")
def test_the_bounds_of_a_large_group_hold_when_time_runs_out(seconds):
    members = events(*(f"m{n}" for n in range(12)))
    result = result_of(large_group(12, tag("and", members)), time_limit=seconds)
    assert result.limited
    assert result.probability.lower <= all_fail(12, 12) <= result.probability.upper


def test_a_member_that_no_gate_uses_is_no_top(write):
    results = ftconv.analyze(write("m.xml", grouped("beta-factor", [0.2], formula=events("a"))))
    assert [result.top for result in results] == ["top"]
