import pytest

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
