"""What is said of the samples, against the standard library and closed forms."""

import math
import statistics
from collections import Counter

import numpy as np
import pytest

import ftconv
from ftconv._budget import Exhausted
from ftconv._solve.sampling.latin_hypercube import Samples, Sampling

from strategies import Initiated, any_of, tree_of
from support import events, model_of, near, result_of, tag, tree, without_diagrams

UNIFORM = tag("uniform-deviate", 0.1, 0.3)
ONE = tree(events("a"), a=UNIFORM)


@pytest.fixture
def spread_of(monkeypatch):
    def spread_of(samples):
        monkeypatch.setattr(Sampling, "of_system", lambda *_: Samples(np.array(samples), {}, Counter(), True))
        return result_of(ONE, samples=len(samples), seed=7).uncertainty

    return spread_of


def test_each_statistic(spread_of):
    samples = [0.31, 0.12, 0.5, 0.2, 0.17, 0.44]
    spread, deviation = spread_of(samples), statistics.stdev(samples)
    p05, p50, p95 = statistics.quantiles(samples, n=20, method="inclusive")[::9]
    assert (spread.samples, spread.seed, spread.from_cut_sets) == (6, 7, False)
    assert (spread.mean, spread.standard_deviation) == near((statistics.mean(samples), deviation))
    assert spread.standard_error == near(deviation / math.sqrt(6))
    assert (spread.p05, spread.p50, spread.p95) == near((p05, p50, p95))
    assert spread.error_factor == near(math.sqrt(p95 / p05))
    assert spread_of([0.0, 0.0, 0.5]).error_factor is None


@pytest.mark.parametrize(
    ("low", "high", "middle"),
    [(0.1, 0.3, 0.2), (0.0625, 0.625, 0.34375), (0.0, 0.4, 0.2), (0.01, 0.16, 0.04), (1e-20, 3e-20, 2e-20)],
)
def test_the_histogram_is_logarithmic_beyond_a_decade(spread_of, low, high, middle):
    bins = spread_of([low, high, high]).histogram
    assert [count for _, _, count in bins] == [1, *[0] * 28, 2]
    assert (bins[0][0], bins[15][0], bins[-1][1]) == near((low, middle, high))


@pytest.mark.parametrize(("low", "high"), [(0.0, 0.0), (0.25, 0.25 + 1e-15)])
def test_samples_that_are_all_equal_have_one_bin(spread_of, low, high):
    assert spread_of([low, high]).histogram == ((low, high, 2),)


def test_a_deviate_among_constants_gets_no_warning():
    model = model_of(tree(events("a"), a=tag("mul", 0.5, UNIFORM)))
    assert ftconv.analyze(model, ftconv.Settings(samples=10)).warnings == ()


@pytest.mark.parametrize(
    ("other", "ending"), [(events("b"), "may be too low"), (tag("not", events("b")), "too low or too high")]
)
def test_samples_from_cut_sets_say_which_way_they_err(other, ending, monkeypatch):
    without_diagrams(monkeypatch)
    model = model_of(tree(tag("and", events("a"), other), a=UNIFORM, b=0.5))
    results = ftconv.analyze(model, ftconv.Settings(samples=100, cut_sets="none", cutoff=0.01))
    assert results[0].uncertainty.from_cut_sets
    assert results.warnings[0].endswith(ending)


def test_samples_that_do_not_fit_the_limits(monkeypatch):
    def out_of_time(*_):
        raise Exhausted("time")

    monkeypatch.setattr(Sampling, "of_system", out_of_time)
    results = ftconv.analyze(model_of(ONE), ftconv.Settings(samples=1000))
    assert (results[0].uncertainty, results[0].limited) == (None, True)
    assert "1,000 samples do not fit the time and memory limits" in results.warnings[0]


def test_samples_that_would_pass_the_memory_limit_are_not_drawn(monkeypatch):
    monkeypatch.setattr("ftconv._budget.Limits.free_memory", lambda _: 10e6)
    monkeypatch.delattr(Sampling, "of_system")
    assert result_of(ONE, samples=10**6, memory_limit=1000).uncertainty is None


def test_samples_that_are_undefined_have_their_reason():
    model = model_of(tree(events("a"), a=tag("sqrt", tag("uniform-deviate", -0.1, 0.9))))
    results = ftconv.analyze(model, ftconv.Settings(samples=100))
    assert results[0].uncertainty is None
    assert "no uncertainty is given: " in results.warnings[0]


def test_an_initiator_that_has_no_cut_set_does_not_void_the_samples(monkeypatch):
    without_diagrams(monkeypatch)
    system = Initiated(
        tree_of({"top": any_of("ia", "jab")}, dict.fromkeys("ijab", 0.1)), {"i": 2.0, "j": 3.0}
    )
    assert result_of(system.model, max_order=2, samples=10).uncertainty.mean == near(0.2)
