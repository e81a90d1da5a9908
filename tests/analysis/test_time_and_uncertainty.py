"""Figures over time and from samples, against closed forms and SCRAM."""

import math
import tracemalloc

import pytest
from scipy import integrate, stats

import ftconv

from support import (
    SCRAM_EXAMPLES,
    TIME,
    events,
    model_of,
    near,
    needs,
    result_of,
    scram,
    tag,
    tree,
    without_diagrams,
)


def time_of(body, **settings):
    return result_of(f"digraph {{ {body} }}", "dot", **settings).time


def exactly(value):
    return near(value, 1e-6)


@pytest.fixture(params=["closed form", "integral"])
def either_route(request, monkeypatch):
    if request.param == "integral":
        monkeypatch.setattr("ftconv._solve.time.constant_rates._MOST_PRODUCTS", 0)


@pytest.mark.parametrize(("a", "b"), [(1e-3, 2e-3), (1e-9, 1e-3), (1e-2, 1e-8), (50.0, 1e-14)])
def test_series_and_parallel(a, b, either_route):
    blocks, t = f'mission_time=10; a [rate="{a}"]; b [rate="{b}"];', 10
    series, parallel = time_of(blocks + "in -> a -> b -> out"), time_of(blocks + "in -> {a b} -> out")
    assert (series.mttf, series.failure_rate) == exactly((1 / (a + b), a + b))
    assert parallel.mttf == exactly(1 / a + 1 / b - 1 / (a + b))
    qa, qb = -math.expm1(-a * t), -math.expm1(-b * t)
    assert parallel.failure_rate == exactly(
        (a * math.exp(-a * t) * qb + b * math.exp(-b * t) * qa) / (1 - qa * qb)
    )


@pytest.mark.parametrize("k", [1, 2, 4])
def test_k_out_of_five(k, either_route):
    time = time_of(f"node [mttf=1000]; v [shape=point, k={k}]; in -> {{a b c d e}} -> v -> out")
    assert time.mttf == exactly(sum(1000 / working for working in range(k, 6)))


def test_constant_rates_beside_a_constant_probability(either_route):
    """The bridge of equal blocks lasts 49/60 of one block's life."""
    bridge = "in -> p -> {a b}; a -> c; b -> d; {a b} -> e -> {c d} -> out"
    assert time_of(f"p [q=0.25]; node [mttf=600]; {bridge}").mttf == exactly(0.75 * 490)


def test_many_different_rates():
    rates = [1e-4 * math.sqrt(n) for n in range(2, 40)]
    blocks = "".join(f'b{n} [rate="{rate}"]; in -> b{n} -> out;' for n, rate in enumerate(rates))
    life = integrate.quad(lambda t: 1 - math.prod(-math.expm1(-r * t) for r in rates), 0, 1e6, limit=200)
    assert time_of(blocks).mttf == exactly(life[0])


@pytest.mark.parametrize("shape", [0.3, 1.0, 2.5, 40.0])
def test_weibull(shape):
    time = time_of(f"a [weibull_shape={shape}, weibull_scale=12000]; in -> a -> out")
    assert time.mttf == exactly(12000 * math.gamma(1 + 1 / shape))
    assert time.failure_rate == exactly(shape / 12000 * (8760 / 12000) ** (shape - 1))


def test_a_law_that_is_written_out_by_hand():
    time = result_of(tree(events("a"), a=tag("sub", 1, tag("exp", tag("mul", -1e-4, TIME))))).time
    assert (time.mttf, time.failure_rate) == exactly((1e4, 1e-4))


@pytest.mark.parametrize("steps", [1, 7])
@pytest.mark.parametrize("interval", [2190, 8, 8760])
def test_one_and_two_tested_channels(steps, interval):
    def mean_up(rate):
        return -math.expm1(-rate * interval) / (rate * interval)

    rate, blocks = 2e-4, f"node [rate=0.0002, test_interval={interval}];"
    one, two = (
        time_of(blocks + "in -> a -> out", curve=steps),
        time_of(blocks + "in -> {a b} -> out", curve=steps),
    )
    assert (one.average, one.failure_frequency) == exactly((1 - mean_up(rate), rate * mean_up(rate)))
    assert two.average == exactly(1 - 2 * mean_up(rate) + mean_up(2 * rate))
    assert two.failure_frequency == exactly(math.expm1(-rate * interval) ** 2 / interval)
    assert [at for at, _ in one.curve] == near([8760 * (step + 1) / steps for step in range(steps)])
    assert one.curve[-1][1] == exactly(-math.expm1(-rate * interval))
    assert one.mttf is None


def test_a_fast_repair_is_not_missed():
    rate, both = 1e-4, 1e-4 + 10
    time = time_of("a [rate=0.0001, mttr=0.1]; in -> a -> out", curve=1)
    average = rate / both * (1 - 1 / (both * 8760))
    assert (time.average, time.failure_frequency, time.failure_rate) == near(
        (average, rate * (1 - average), rate), 1e-7
    )
    assert (time.average_band, time.failure_frequency_band) == (
        "below the SIL 4 band",
        "above the SIL 1 band",
    )


def test_tests_that_take_a_channel_out_count_as_failures():
    law = tag("periodic-test", 0, 0, 1, 1000, 500, 0, 10, 0, 1, 0, TIME)
    time = result_of(tree(events("a"), a=law), curve=1).time
    assert (time.average, time.failure_frequency) == exactly((9 * 10 / 8760, 9 / 8760))
    assert time.average_band == "in the SIL 1 band"


def test_a_step_in_time():
    law = tag("ite", tag("lt", TIME, 1234.5), 0.1, 0.3)
    assert result_of(tree(events("a"), a=law), curve=2).time.average == exactly(0.3 - 0.2 * 1234.5 / 8760)


DAYS = tag("div", TIME, 24)


@pytest.mark.parametrize(
    ("condition", "hours"),
    [
        (tag("and", tag("gt", DAYS, 100), tag("lt", DAYS, 107)), 168),
        (tag("and", tag("geq", DAYS, 100), tag("leq", DAYS, 100.001)), 0.024),
        (tag("lt", tag("mod", TIME, 2190), 4), 16),
        (tag("lt", tag("mod", tag("add", TIME, 2), 3), 0.001), 2.92),
        (tag("eq", tag("floor", DAYS), 17), 24),
        (tag("lt", tag("abs", tag("sub", TIME, 5000)), 0.01), 0.02),
    ],
    ids=range(6),
)
def test_an_outage_that_is_written_out_by_hand(condition, hours):
    time = result_of(tree(events("a"), a=tag("ite", condition, 1, 0)), curve=1).time
    assert time.average == exactly(hours / 8760)


def test_a_test_on_a_time_of_its_own():
    law, exposure = tag("periodic-test", 1e-3, 0.5, 0.5, DAYS), 1e-3 * 0.5
    assert result_of(tree(events("a"), a=law), curve=1).time.average == exactly(
        1 + math.expm1(-exposure) / exposure
    )


@pytest.mark.parametrize(
    ("law", "failures"),
    [
        (tag("ite", tag("and", tag("gt", TIME, 2400), tag("lt", TIME, 2568)), 1, 0), 1),
        (tag("Weibull", 1e6, 0.2, 100, TIME), -math.expm1(-((8660 / 1e6) ** 0.2))),
    ],
    ids=["step", "all but a step"],
)
def test_the_failure_frequency_counts_sudden_failures(law, failures):
    text = tree(tag("or", events("a", "b")), a=law, b=tag("periodic-test", 0, 730, 730, TIME))
    assert result_of(text, curve=1).time.failure_frequency == exactly(failures / 8760)


@pytest.mark.parametrize(("connective", "failures"), [("and", 0), ("or", 12)])
def test_tests_back_to_back_are_one_outage(connective, failures):
    a, b = (tag("periodic-test", 0, 0, 1, 730, first, 0, 4, 0, 1, 0, TIME) for first in (365, 369))
    time = result_of(tree(tag(connective, events("a", "b")), a=a, b=b), curve=1).time
    assert time.failure_frequency == exactly(failures / 8760)


LOMAX = tag("pow", tag("add", 1, tag("div", TIME, 1000)), -1.2)


@pytest.mark.parametrize(
    ("law", "mttf"),
    [
        (tag("Weibull", 4104, 3000, 0, TIME), 4104 * math.gamma(1 + 1 / 3000)),
        (tag("Weibull", 30, 2, 1e5, TIME), 1e5 + 30 * math.gamma(1.5)),
        (tag("sub", 1, LOMAX), 5000),
        (tag("add", 1, tag("neg", LOMAX)), None),
    ],
    ids=range(4),
)
def test_the_mttf_of_steep_laws_and_long_tails(law, mttf):
    assert result_of(tree(events("a"), a=law)).time.mttf == (mttf and exactly(mttf))


def test_the_failure_rate_of_a_system_that_is_all_but_down():
    up = tag("exp", tag("mul", -0.004, TIME))
    assert result_of(tree(events("a"), a=tag("sub", 1, up))).time.failure_rate == exactly(0.004)
    assert result_of(tree(events("a"), a=tag("add", 1, tag("neg", up)))).time.failure_rate is None


@pytest.mark.parametrize(("shape", "rate"), [(0.5, None), (1, 1e-3), (2, 0)])
def test_weibull_at_time_0(shape, rate):
    body = f"a [weibull_shape={shape}, weibull_scale=1000]; in -> a -> out"
    assert time_of(body, mission_time=0).failure_rate == (rate and exactly(rate))


def test_memory_does_not_grow_with_the_points_of_an_integral():
    time_of("a [rate=0.001, test_interval=100]; in -> a -> out", curve=1)
    tracemalloc.start()
    time_of("a [rate=0.001, test_interval=1]; in -> a -> out", curve=1, mission_time=3000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


def test_draws_that_a_law_forbids_are_counted():
    law = tag("Weibull", tag("uniform-deviate", -1e5, 9e5), 2, 0, TIME)
    results = ftconv.analyze(model_of(tree(events("a"), a=law)), ftconv.Settings(samples=1000))
    assert (
        "100 draws were used although they are outside the valid range of a failure law"
        in results.warnings[0]
    )


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (tag("and", events("a", "b")), "may never fail"),
        (tag("xor", events("a", "b")), "negation"),
        (events("c"), "repaired"),
    ],
)
def test_an_mttf_that_is_undefined_has_its_reason(formula, reason, either_route):
    time = result_of(
        tree(formula, a=tag("exponential", 1e-3, TIME), b=0.1, c=tag("GLM", 0, 1e-3, 0.1, TIME))
    ).time
    assert time.mttf is None
    assert reason in time.notes[0]


@pytest.mark.parametrize(
    ("deviate", "distribution"),
    [
        (tag("uniform-deviate", 0.1, 0.3), stats.uniform(0.1, 0.2)),
        (tag("normal-deviate", 0.5, 0.05), stats.norm(0.5, 0.05)),
        (tag("lognormal-deviate", -7, 0.5), stats.lognorm(0.5, scale=math.exp(-7))),
        (
            tag("lognormal-deviate", math.exp(-6.875), math.exp(0.5 * stats.norm.ppf(0.9)), 0.9),
            stats.lognorm(0.5, scale=math.exp(-7)),
        ),
        (tag("gamma-deviate", 2, 0.001), stats.gamma(2, scale=0.001)),
        (tag("beta-deviate", 2, 38), stats.beta(2, 38)),
        (
            tag("histogram", 0, tag("bin", 0.1, 3), tag("bin", 0.2, 0), tag("bin", 0.5, 1)),
            stats.rv_histogram(([3, 0, 1], [0, 0.1, 0.2, 0.5]), density=False),
        ),
    ],
    ids=range(7),
)
def test_each_deviate(deviate, distribution):
    """Plain sampling would be ten times further off than this."""
    spread = result_of(tree(events("a"), a=deviate), samples=30_001).uncertainty
    assert (spread.mean, spread.p05, spread.p50, spread.p95) == near(
        (distribution.mean(), *distribution.ppf([0.05, 0.5, 0.95])), 1e-3
    )
    assert spread.standard_error == near(distribution.std() / math.sqrt(30_001), 1e-2)
    assert sum(count for _, _, count in spread.histogram) == 30_001


def test_a_parameter_is_drawn_once_and_equal_deviates_apart():
    deviate, use = tag("uniform-deviate", 0, 0.2), '<parameter name="p"/>'
    shared = tree(tag("and", events("a", "b")), tag('define-parameter name="p"', deviate), a=use, b=use)
    apart = tree(tag("and", events("a", "b")), a=deviate, b=deviate)
    assert result_of(shared, samples=20_000).uncertainty.mean == near(0.04 / 3, 1e-4)
    first, again, other = (result_of(apart, samples=20_000, seed=seed).uncertainty for seed in (1, 1, 2))
    assert first.mean == near(0.01, 0.01)
    assert first == again != other


def test_clipped_draws_are_counted():
    results = ftconv.analyze(
        model_of(tree(events("a"), a=tag("uniform-deviate", -0.1, 0.9))), ftconv.Settings(samples=1000)
    )
    assert results[0].uncertainty.clipped == 100
    assert "100 draws" in results.warnings[0]


def test_memory_grows_only_by_the_samples_of_the_top():
    names = [f"e{n}" for n in range(30)]
    model, peaks = (
        model_of(tree(tag("or", events(*names)), **dict.fromkeys(names, tag("uniform-deviate", 0, 0.01)))),
        [],
    )
    for count in (2, 8192, 10 * 8192):
        tracemalloc.start()
        result_of(model, samples=count)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 3 * 8 * 9 * 8192


def test_without_a_diagram_the_cut_sets_serve_and_the_result_says_so(monkeypatch):
    without_diagrams(monkeypatch)
    result = result_of("digraph { node [mttf=1000]; in -> {a b} -> out }", "dot", samples=10)
    assert result.time.mttf == exactly(1500)
    assert result.time.from_cut_sets
    assert result.uncertainty.from_cut_sets


@needs("scram")
@pytest.mark.parametrize("example", ["HIPPS/HIPPS.xml", "BSCU/BSCU.xml", "SmallTree/SmallTree.xml"])
def test_curves_and_means_agree_with_scram(example):
    path = SCRAM_EXAMPLES / example
    ours = result_of(ftconv.load(path), curve=73, samples=50_000)
    theirs = scram(path, "--time-step", 120, "--uncertainty", "true", "--num-trials", 50_000, "--seed", 1)
    points = [(float(point.get("X")), float(point.get("Y"))) for point in theirs.iter("point")]
    assert [x for pair in ours.time.curve for x in pair] == near(
        [x for pair in points[1:] for x in pair], 1e-5
    )
    mean, deviation = (
        float(theirs.find(f".//measure/{name}").get("value")) for name in ("mean", "standard-deviation")
    )
    assert ours.uncertainty.mean == pytest.approx(mean, abs=5 * deviation / math.sqrt(50_000) + 1e-5 * mean)
    # SCRAM's average is a trapezoid sum, which nears the integral as its step shrinks.
    fine = scram(path, "--time-step", 0.1, "--sil", "true").find(".//safety-integrity-levels")
    assert ours.time.average == near(float(fine.get("PFD-avg")), 2e-4)


def test_figures_from_too_few_cut_sets_say_which_way_they_err(monkeypatch):
    """a in series with the pair b, c. Up to order 1, only a is seen."""
    text = "digraph { node [mttf=1000]; in -> a -> {b c} -> out }"
    whole = result_of(text, "dot", curve=1, mission_time=500).time
    without_diagrams(monkeypatch)
    partial = result_of(text, "dot", curve=1, mission_time=500, max_order=1).time
    assert (whole.mttf, partial.mttf) == exactly((2000 / 3, 1000))
    assert partial.average < whole.average
    assert "probabilities may be too low, the MTTF too high" in partial.notes[-1]


def test_too_few_cut_sets_do_not_say_that_the_system_may_never_fail(monkeypatch):
    without_diagrams(monkeypatch)
    text = "digraph { a [q=0.1]; node [mttf=1000]; in -> a -> {b c} -> out }"
    notes = result_of(text, "dot", max_order=1).time.notes
    assert notes[0] == "no MTTF: the likeliest cut sets alone may never occur"


def test_no_band_and_no_zeros_from_too_few_cut_sets(monkeypatch):
    without_diagrams(monkeypatch)
    text = 'digraph { node [rate="1e-6", test_interval=730]; in -> a -> {b c} -> out }'
    time = result_of(text, "dot", curve=1, max_order=1).time
    assert time.average > 0
    assert (time.average_band, time.failure_frequency_band) == (None, None)
    without_sets = result_of(text, "dot", curve=1, samples=10, max_order=0)
    assert (without_sets.time.average, without_sets.time.failure_rate, without_sets.uncertainty) == (
        None,
    ) * 3


@pytest.mark.parametrize("repair", [1e-3, 0.1, 100.0])
def test_a_quick_change_after_a_test_is_not_missed(repair):
    """The top is 0 at the test and all but 0 soon after, with a hump between."""
    text = tree(
        tag("and", events("a", "b")),
        a=tag("periodic-test", 1e-4, 8760, 8760, TIME),
        b=tag("GLM", 1, 0, repair, TIME),
    )

    def decayed(rate):
        return -math.expm1(-rate * 8760) / rate

    assert result_of(text, curve=1).time.average == exactly((decayed(repair) - decayed(repair + 1e-4)) / 8760)
