"""Erlang and lognormal lifetimes, wherever a law is used."""

import json
import math
import subprocess
import sys
from decimal import Decimal, localcontext

import jsonschema
import numpy as np
import pytest
from scipy import special, stats

import ftconv
from ftconv._model.expressions import incomplete_gamma
from ftconv._model.expressions.array_evaluation import ArrayEvaluator
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import MISSION_TIME, apply
from ftconv._output.conversion import converted

from support import TIME, model_of, near, needs, problems_of, result_of, schema, scram_probability, tag, tree

T = {"op": "system-mission-time"}


def law(name, *arguments, time=T):
    return {"op": name, "arguments": [*arguments, time]}


def one_event(value):
    return json.dumps(
        {
            "schema": "ftconv-model/1",
            "gates": [{"name": "top", "formula": "a"}],
            "basic_events": [{"name": "a", "value": value}],
        }
    )


def both_ways(name, *arguments, time):
    """The probabilities of being down and up: on floats, then on arrays."""
    value = apply(name, *arguments, MISSION_TIME)
    yield Evaluator({}, time).probabilities(value)
    with np.errstate(all="ignore"):
        down, up = ArrayEvaluator({}, np.array([0, time])).probabilities(value)
    assert (down[0], up[0]) == (0, 1)
    yield down[1], up[1]


@pytest.mark.parametrize(
    ("phases", "age"),
    [
        *((phases, age) for phases in (1, 2, 3, 29, 30) for age in (1e-9, 0.5, 2.9, 4, 30, 31, 600)),
        *((10_000, age) for age in (7000, 9500, 10_000, 10_001, 13_000)),
    ],
)
def test_erlang_against_the_poisson_sum_in_400_digits(phases, age):
    with localcontext(prec=400):
        term = (-Decimal(age)).exp()
        up = 0
        for step in range(1, phases + 1):
            up += term
            term = term * Decimal(age) / step
        expected = float(1 - up), float(up)
    on_floats, on_arrays = both_ways("Erlang", 1.0, float(phases), time=age)
    assert on_floats == near(expected, 1e-12)
    assert on_arrays == near(expected, 1e-10)


@pytest.mark.parametrize("shape", [0.01, 0.5, 2.5, 77.7])
@pytest.mark.parametrize("x", [1e-3, 1, 3.6, 80, 500])
def test_the_incomplete_gamma_functions_take_any_shape(shape, x):
    assert incomplete_gamma.lower(shape, x) == near(special.gammainc(shape, x), 1e-12)
    assert incomplete_gamma.upper(shape, x) == near(special.gammaincc(shape, x), 1e-12)


@pytest.mark.parametrize(
    ("score", "tail"),
    [(0, 0.5), (1, 0.15865525393145705), (10, 7.619853024160526e-24), (20, 2.7536241186062337e-89)],
)
def test_lognormal_against_published_tails(score, tail):
    for early in both_ways("lognormal-lifetime", 3.0, 0.5, time=math.exp(3 - score / 2)):
        assert early == near((tail, 1 - tail), 1e-12)
    for late in both_ways("lognormal-lifetime", 3.0, 0.5, time=math.exp(3 + score / 2)):
        assert late == near((1 - tail, tail), 1e-12)


@pytest.mark.parametrize(
    ("value", "lifetime"),
    [
        (law("Erlang", 0.01, 3), stats.gamma(3, scale=100)),
        (law("Erlang", 20, 10_000), stats.gamma(10_000, scale=0.05)),
        (law("lognormal-lifetime", 7, 2), stats.lognorm(2, scale=math.exp(7))),
        (law("lognormal-lifetime", 6.2146, 1e-5), stats.lognorm(1e-5, scale=math.exp(6.2146))),
        (
            law("Erlang", 10, 10_000, time={"op": "mul", "arguments": [2, T]}),
            stats.gamma(10_000, scale=0.05),
        ),
    ],
)
def test_figures_over_time(value, lifetime):
    time = result_of(one_event(value), "json", mission_time=500, curve=2).time
    assert time.mttf == near(lifetime.mean(), 1e-7)
    assert time.failure_rate == near(lifetime.pdf(500) / lifetime.sf(500), 1e-7)
    assert [value for _, value in time.curve] == near(list(lifetime.cdf([250, 500])))
    time_down = lifetime.expect(lambda failure: 500 - failure, lb=lifetime.ppf(1e-14), ub=500)
    assert time.average == near(time_down / 500, 1e-5)


@pytest.mark.parametrize(
    ("name", "second", "median"),
    [("Erlang", 2, 1 - 3 * math.exp(-2)), ("lognormal-lifetime", 1, stats.norm.cdf(-2))],
)
def test_samples(name, second, median):
    value = law(name, {"op": "uniform-deviate", "arguments": [1, 3]}, second)
    assert result_of(one_event(value), "json", mission_time=1, samples=2000).uncertainty.p50 == near(
        median, 0.01
    )


@pytest.mark.parametrize("value", [law("Erlang", 1e-9, 500), law("lognormal-lifetime", 20, 0.1)])
def test_a_probability_too_small_for_a_float_is_not_exactly_0(value):
    assert result_of(one_event(value), "json").probability.upper > 0
    assert result_of(one_event(value), "json", mission_time=0).probability.upper == 0


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (law("Erlang", 1, 2.5), "whole number"),
        (law("Erlang", 1, 0), "whole number"),
        (law("Erlang", -1, 2), "negative"),
        (law("Erlang", 1), "takes 3 arguments"),
        (law("lognormal-lifetime", 1, 0), "above 0"),
    ],
)
def test_bad_arguments(value, words):
    assert words in problems_of(one_event(value), "json")[0]


def test_open_psa_has_no_such_element():
    assert "not an expression" in problems_of(tree('<event name="a"/>', a=tag("Erlang", 1.0, 2.0, TIME)))[0]


@pytest.mark.parametrize("value", [law("Erlang", 1e-4, 3), law("lognormal-lifetime", 9, 1)])
@pytest.mark.parametrize("format", ["json", "xml", "dot", "dft", "ftp"])
def test_a_conversion_keeps_the_law_or_counts_its_loss(value, format):
    model = model_of(one_event(value), "json")
    content, losses = converted(model, "out", format, False, None)
    difference = ftconv.diff(model, model_of(content, format))
    assert difference.same
    if format == "json":
        jsonschema.validate(json.loads(content), schema("model"))
    if format in ("json", "dft"):
        assert (losses, difference.notes) == ([], ())
    elif format == "dot":
        assert losses == []
        at_another_time = [result_of(each, mission_time=99) for each in (model, model_of(content, format))]
        assert at_another_time[0].probability.value == near(at_another_time[1].probability.value)
    else:
        assert "1 was replaced by the probability at the mission time of 8760 hours" in losses[0]
        assert "another failure law" in difference.notes[0]


@needs("scram")
def test_scram_loads_a_lifetime_inside_an_expression(write):
    value = {"op": "mul", "arguments": [0.5, law("Erlang", 1 / 8760, 2)]}
    ftconv.save(model_of(one_event(value), "json"), "m.xml")
    assert scram_probability("m.xml") == near((1 - 2 / math.e) / 2, 1e-5)


def test_a_point_value_needs_no_scipy(write):
    value = {"op": "mul", "arguments": [law("Erlang", 1e-4, 3), law("lognormal-lifetime", 9, 1)]}
    write("m.json", one_event(value))
    script = "import ftconv, sys; ftconv.save('m.json', 'm.ftp'); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
