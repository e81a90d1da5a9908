"""Operations, laws and deviates at point values, against closed forms and SCRAM."""

import math

import numpy as np
import pytest
from scipy.linalg import expm

from ftconv._model.expressions.arithmetic import FLOATS
from ftconv._model.expressions.array_evaluation import Arrays
from ftconv._model.laws.probability import periodic_test

from support import (
    TIME,
    events,
    model_of,
    near,
    needs,
    problems_of,
    result_of,
    scram_probability,
    tag,
    tree,
    warnings_of,
)

T = 8760
VALUES = [
    (tag("add", 0.1, 0.2, 0.3), 0.6),
    (tag("sub", 0.9, 0.2, 0.3), 0.4),
    (tag("mul", 0.5, 0.2, 0.3), 0.03),
    (tag("div", 0.9, 2, 3), 0.15),
    (tag("neg", -0.2), 0.2),
    (tag("abs", -0.2), 0.2),
    (tag("div", "<pi/>", 10), math.pi / 10),
    *(
        (tag(name, 0.3), getattr(math, name)(0.3))
        for name in ("sin", "cos", "tan", "asin", "atan", "sinh", "tanh", "sqrt")
    ),
    (tag("acos", 0.9), math.acos(0.9)),
    (tag("sub", tag("cosh", 0.3), 1), math.cosh(0.3) - 1),
    (tag("exp", -2), math.exp(-2)),
    (tag("log", 2), math.log(2)),
    (tag("log10", 2), math.log10(2)),
    (tag("div", tag("mod", '<int value="17"/>', '<int value="5"/>'), 10), 0.2),
    (tag("pow", 0.5, 3), 0.125),
    (tag("div", tag("ceil", 2.1), tag("floor", 10.9)), 0.3),
    (tag("min", 0.4, 0.2, 0.3), 0.2),
    (tag("max", 0.4, 0.2, 0.3), 0.4),
    (tag("mean", 0.4, 0.2, 0.3), 0.3),
    *(
        (tag("ite", tag(name, 1, 2), 0.1, 0.2), 0.1 if holds else 0.2)
        for name, holds in {"eq": 0, "df": 1, "lt": 1, "gt": 0, "leq": 1, "geq": 0}.items()
    ),
    (tag("ite", tag("and", '<bool value="true"/>', tag("not", tag("or", 0, 0))), 0.1, 0.2), 0.1),
    (tag("switch", tag("case", 0, 0.1), tag("case", 1, 0.2), tag("case", 1, 0.3), 0.4), 0.2),
    (tag("switch", tag("case", 0, 0.1), 0.4), 0.4),
    (tag("exponential", 1e-5, TIME), 1 - math.exp(-1e-5 * T)),
    (tag("exponential", 1e-25, TIME), 1e-25 * T),
    (tag("GLM", 0.1, 1e-4, 2e-4, TIME), 1 / 3 - (1 / 3 - 0.1) * math.exp(-3e-4 * T)),
    (tag("Weibull", 1e4, 2.5, 760, TIME), 1 - math.exp(-(0.8**2.5))),
    (tag("Weibull", 1e4, 2.5, 9000, TIME), 0.0),
    (tag("periodic-test", 1e-4, 1000, 500, TIME), 1 - math.exp(-1e-4 * 260)),
    (tag("periodic-test", 1e-4, 2190, 2190, TIME), 1 - math.exp(-1e-4 * 2190)),
    (tag("uniform-deviate", 0.1, 0.3), 0.2),
    (tag("normal-deviate", 0.1, 0.01), 0.1),
    (tag("lognormal-deviate", 1e-3, 3, 0.95), 1e-3),
    (tag("lognormal-deviate", -5, 1), math.exp(-4.5)),
    (tag("gamma-deviate", 2, 0.01), 0.02),
    (tag("beta-deviate", 2, 38), 0.05),
    (tag("histogram", 0, tag("bin", 0.1, 3), tag("bin", 0.5, 1)), (3 * 0.05 + 0.3) / 4),
]
TESTED = [
    *((1e-3, 0.02, 200, 100, t) for t in (50, 100, 105, 300, 1000)),
    *(
        (1e-3, 2e-3, 0.02, 200, 100, 0.01, 10, up, 0.9, 0.03, t)
        for t in (50, 105, 150, 1000)
        for up in (0, 1)
    ),
    (0.00012, 0.00032, 4e-4, 4020, 4740, 0.01, 20, 1, 0.9, 0.01, 8750),
]


@pytest.mark.parametrize(("expression", "expected"), VALUES)
def test_value(expression, expected):
    assert result_of(tree(events("a"), a=expression)).probability.value == near(expected)


@needs("scram")
@pytest.mark.parametrize(
    "expression", [*(value for value, _ in VALUES[-9:]), *(tag("periodic-test", *row) for row in TESTED)]
)
def test_scram_agrees(expression, write):
    text = tree(events("a"), a=expression)
    assert result_of(text).probability.value == near(scram_probability(write("m.xml", text)), 1e-5)


@pytest.mark.parametrize("repair", [0.02, 1e-3, 5.0])
def test_a_tested_and_repaired_component_is_its_markov_chain(repair):
    rates = np.array([[-1e-3, 1e-3, 0], [0, 0, 0], [repair, 0, -repair]])
    test = np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]])
    state = (
        expm(rates * 100)[0] @ np.linalg.matrix_power(test @ expm(rates * 200), 4) @ test @ expm(rates * 70)
    )
    assert periodic_test(FLOATS, 1e-3, repair, 200, 100, 970).down == near(1 - state[0])


def test_arrays_give_what_floats_give():
    times = np.array([0, 50, 100, 105, 110, 150, 300, 305, 1000.0])
    for row in ((1e-3, 200, 100), TESTED[0][:-1], TESTED[5][:-1]):
        with np.errstate(all="ignore"):
            together = periodic_test(Arrays(), *row, times).down
        assert together.tolist() == near([periodic_test(FLOATS, *row, t).down for t in times.tolist()])


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (1.2, "probability is 1.2"),
        (tag("exponential", -1e-3, TIME), "negative"),
        (tag("div", 1, 0), "no value"),
        (tag("log", -1), "no value"),
        (tag("exp", 1e6), "inf"),
        (tag("lognormal-deviate", 1e-3, 0.5, 0.95), "error factor"),
        (tag("periodic-test", 1e-3, 0, 0, TIME), "interval"),
        (tag("exponential", 1e-3), "takes 2 arguments"),
        ('<float value="NaN"/>', "not a finite number"),
        ('<extern-function name="f"/>', "refused"),
    ],
)
def test_a_bad_value_is_one_problem_with_its_line(expression, words):
    (problem,) = problems_of(tree(events("a"), a=expression))
    assert problem.startswith("m.xml:6:")
    assert words in problem


def test_a_branch_that_is_not_taken_may_have_no_value():
    assert result_of(tree(events("a"), a=tag("ite", 0, tag("div", 1, 0), 0.25))).probability.value == 0.25


@pytest.mark.parametrize(("unit", "rate"), [("hours-1", 1e-5), ("years-1", 0.0876), ("fit", 1e4)])
def test_a_law_takes_its_rate_in_hours(unit, rate):
    parameter = tag(f'define-parameter name="rate" unit="{unit}"', rate)
    model = model_of(tree(events("a"), parameter, a=tag("exponential", '<parameter name="rate"/>', TIME)))
    assert result_of(model).probability.value == near(1 - math.exp(-0.0876))
    assert ("converted to hours" in warnings_of(model)) == (unit != "hours-1")


def test_a_unit_inside_arithmetic_is_taken_as_written_with_a_warning():
    parameter = tag('define-parameter name="rate" unit="years-1"', 0.1)
    model = model_of(tree(events("a"), parameter, a=tag("mul", '<parameter name="rate"/>', 2)))
    assert result_of(model).probability.value == 0.2
    assert "taken as written" in warnings_of(model)
