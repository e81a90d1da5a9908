"""Answers in each measure, against closed forms and a separate integration."""

import math
import random

import pytest
from measure_oracle import Component, System, random_system

import ftconv

from support import TIME, events, model_of, near, result_of, tag, tree, without_diagrams

MEASURES = ("pfd", "pfh", "mean-frequency", "per-flight-hour", "unavailability", "unreliability")
SEEDS = [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 40))]
PAIR = """mission_time 6 years
param T1 = 1 year
Trip = V1 * V2 + Logic
V1, V2: rate=1e-5, test_interval=T1
Logic: q=0.003"""
LATENT = """flight_time 5 h
param T1 = 1000 h
Brakes = Active * Monitor
Active: rate=1e-5
Monitor: rate=1e-6, test_interval=T1"""


def analysed(text, **settings):
    return ftconv.analyze(model_of(text, "ft"), ftconv.Settings(**settings))


def answer_of(text, **settings):
    return analysed(text, **settings)[0].answer


def mean_down(rate, interval):
    return 1 + math.expm1(-rate * interval) / (rate * interval)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("measure", MEASURES)
def test_the_answer_and_all_that_explains_it(measure, seed):
    system = random_system(random.Random(f"{measure}{seed}"), measure)
    answer = answer_of(system.text(), measure=measure)
    truth = system.measure(measure)
    assert (answer.measure, answer.value) == (measure, near(truth, 1e-7))
    assert answer.exact == (answer.lower == answer.upper == answer.value) == (answer.error is None)
    by_set = {tuple(names): system.only(names).measure(measure) for names in system.cut_sets}
    listed = {
        tuple(name for name in found.events if name != "Demand"): found.value for found in answer.cut_sets
    }
    assert listed == near(by_set, 1e-6)
    assert list(listed.values()) == sorted(listed.values(), reverse=True)
    assert answer.cut_sets_total == near(sum(by_set.values()), 1e-6)
    for row in (row for row in answer.importance if row.event != "Demand"):
        failed, working = (system.given(row.event, state).measure(measure) for state in (1, 0))
        share = sum(value for names, value in by_set.items() if row.event in names) / sum(by_set.values())
        assert (row.fussell_vesely, row.criticality) == pytest.approx((share, 1 - working / truth), abs=1e-6)
        if measure == "pfh":
            failed, working = (system.given(row.event, state).measure("pfd") for state in (1, 0))
        assert row.raw == (None if measure == "pfh" else near(failed / truth, 1e-6))
        assert row.birnbaum == near(failed - working, 1e-5)


@pytest.mark.parametrize(
    ("data", "measure"),
    [
        ("A, B: q=0.1", "probability"),
        ("A, B: rate=1e-5", "probability"),
        ("A: rate=1e-5\nB: rate=1e-5, mttr=8", "probability"),
        ("A: q=0.1\nB: rate=1e-5, mttr=8", "unavailability"),
        ("A, B: availability=0.99", "unavailability"),
        ("A: rate=1e-5, test_interval=730\nB: rate=1e-5, mttr=8", "pfd"),
        ("A: frequency=2/yr\nB: rate=1e-5", "probability"),
        ("A: frequency=2/yr\nB: rate=1e-5, mttr=8", "mean-frequency"),
        ("A: rate=1e-5, test_interval=730\nB: rate=1e-5\nflight_time 2 h", "per-flight-hour"),
        ("A, B: rate=1e-5, test_interval=730\nmeasure pfh\ntarget pfd <= 1", "pfh"),
        ("A, B: rate=1e-5\ntarget reliability >= 0.5", "unreliability"),
    ],
)
def test_which_measure_leads(data, measure):
    assert answer_of(f"Top = A * B\n{data}").measure == measure
    assert answer_of(f"Top = A * B\n{data}", measure="probability").measure == "probability"


def test_each_top_has_the_measure_of_its_own_components():
    results = analysed("One = A + B\nTwo = B + C\nA: rate=1e-5, test_interval=730\nB, C: rate=1e-5")
    assert [result.answer.measure for result in results] == ["pfd", "probability"]
    assert results["Two"].answer.value == results["Two"].probability.value


def test_the_released_figures_stay_those_at_the_mission_time():
    [result] = analysed(PAIR)
    both = math.expm1(-0.0876) ** 2
    assert result.probability.value == near(1 - (1 - both) * 0.997)
    assert [found.events for found in result.cut_sets.ranked] == [("V1", "V2"), ("Logic",)]
    assert [(found.events, found.at_mission_time) for found in result.answer.cut_sets] == [
        (("Logic",), 0.003),
        (("V1", "V2"), near(both)),
    ]


def test_a_set_leads_that_is_last_at_the_mission_time():
    """Hour 8760 is one day after its test."""
    others = [f"E{number}" for number in range(30)]
    text = (
        f"Top = Trip + {' + '.join(others)}\n{', '.join(others)}: q=1e-3\nTrip: rate=1e-6, test_interval=8736"
    )
    [result] = analysed(text, listed=1)
    assert (result.cut_sets.ranked[0].events, result.answer.cut_sets[0].events) == (("E0",), ("Trip",))


def test_a_ranking_that_is_not_proved_says_so(monkeypatch):
    monkeypatch.setattr("ftconv._analysis.measures.breakdown._FURTHER_SETS", 1)
    text = "Top = A + B + C + D\nA, B, C: rate=1e-6, test_interval=8760\nD: q=0.006"
    results = analysed(text, listed=1)
    assert "one that is not listed may reach 0.008" in results.warnings[0]
    assert analysed(text, listed=3).warnings == ()


def test_a_cutoff_is_said_to_apply_at_the_mission_time():
    results = analysed(PAIR, cutoff=0.005)
    assert results[0].answer.value == answer_of(PAIR).value
    assert "--cutoff applies at the mission time" in results.warnings[0]


def test_flights():
    results = analysed(LATENT)
    latent = sum(-math.expm1(-5e-6 * flight) for flight in range(1, 201)) / 200
    assert results.mission_time == 1000
    assert results[0].answer.value == near(-math.expm1(-5e-5) * latent / 5)
    assert results[0].probability.value == near(math.expm1(-5e-5) * math.expm1(-1e-3))
    assert (results[0].answer.unit, results.warnings) == ("1/FH", ())
    assert analysed(LATENT, overrides={"T1": 500}).mission_time == 500
    assert analysed("flight_time 2 h\nTop = A\nA: rate=1e-5").mission_time == 2


def test_a_flight_renews_a_dynamic_module_but_not_a_life():
    spare = "flight_time 10 h\nTop = Pumps * M\nPumps = spare(A, B)\nA: rate=1e-3\nB: rate=1e-3, dorm=0\n"
    latent = sum(-math.expm1(-1e-4 * flight) for flight in range(1, 11)) / 10
    answer = answer_of(spare + "M: rate=1e-5, test_interval=100 h")
    assert answer.value == near((1 - 1.01 * math.exp(-0.01)) * latent / 10, 1e-7)
    [caveat] = analysed(spare + "M: weibull_shape=2, weibull_scale=1000").caveats
    assert "these events age through the mission of 10 hours" in caveat


def test_the_mttf_leads_without_cut_sets_of_its_own():
    answer = answer_of("Top = A * B\nA, B: mttf=1000", measure="mttf")
    assert (answer.value, answer.unit, answer.cut_sets) == (near(1500, 1e-7), "h", None)


@pytest.mark.parametrize(
    ("text", "measure", "reason"),
    [
        ("Top = A\nA: mttf=500, mttr=20", "unreliability", "repaired, tested or renewed"),
        ("Top = A\nA: availability=0.9", "unreliability", "repaired, tested or renewed"),
        ("Top = A\nA: rate=1e-5, test_interval=730", "mttf", "repaired, tested or renewed"),
        ("Top = A\nA: q=0.5 * exp(0 - t / 1 y)", "unreliability", "falls with time"),
        ("Top = A * not B\nA, B: rate=1e-5", "unreliability", "negation"),
        ("Top = A\nA: rate=1e-5", "unavailability", "never repaired"),
        ("Top = A\nA: rate=1e-5\nmission_time 0", "pfd", "no length"),
        ("Top = A\nA: q=0.1", "pfh", "no rates"),
        ("Top = A\nA: rate=1e-5", "per-flight-hour", "no flight_time"),
        ("Top = A\nA: rate=1e-5", "mean-frequency", "no frequency"),
        ("Top = A * B\nA: frequency=1\nB: rate=1e-5", "pfd", "use mean-frequency"),
    ],
)
def test_a_measure_that_does_not_fit_has_no_figure_and_meets_nothing(text, measure, reason):
    results = analysed(text, target=f"{measure}{'>=0' if measure == 'mttf' else '<=1'}")
    assert (results[0].answer.value, results[0].target.verdict) == (None, "undecided")
    assert reason in results[0].answer.note
    assert any(reason in warning for warning in results.warnings)


def test_failures_at_an_instant_leave_pfh_without_a_breakdown():
    """A component is out of service in each test, of which the mission holds eleven."""
    law = tag("periodic-test", 1e-6, 1e-6, 1, 730, 730, 0, 2, 0, 1, 0, TIME)
    results = ftconv.analyze(model_of(tree(events("a"), a=law)), ftconv.Settings(measure="pfh"))
    assert (results[0].answer.value, results[0].answer.cut_sets) == (near(11 / 8760, 1e-2), None)
    assert "given only at the mission time" in results.warnings[0]


def test_staggered_tests_with_a_long_repair():
    laws = {
        name: tag("periodic-test", 1e-4, 0.01, 1000, first, TIME) for name, first in (("a", 500), ("b", 1000))
    }
    result = result_of(tree(tag("and", events("a", "b")), **laws), curve=20_000)
    mean = sum(probability for _, probability in result.time.curve) / 20_000
    assert result.answer.cut_sets[0].value == near(result.answer.value, 1e-6) == near(mean, 1e-3)


def test_from_the_likeliest_cut_sets_it_is_an_estimate_and_decides_nothing(monkeypatch):
    without_diagrams(monkeypatch)
    for limit in (1, 1e-9):
        [result] = analysed(PAIR, target=f"pfd<={limit}")
        assert (result.answer.error, result.answer.upper, result.target.verdict) == (None, None, "undecided")
        assert "likeliest cut sets" in result.answer.note


@pytest.mark.parametrize("measure", ["pfd", "pfh", "per-flight-hour", "unavailability"])
def test_samples_are_of_the_measure(measure):
    """The figure is linear in an uncertain probability, and rises with an uncertain rate."""
    law = (
        Component(rate=1e-5, mttr=8.0)
        if measure == "unavailability"
        else Component(rate=1e-5, interval=730.0)
    )
    system = System(
        {"A": law, "B": Component(q=0.01)}, [["A", "B"]], 8760.0, 5.0 * (measure == "per-flight-hour")
    )
    uncertain_q = answer_of(system.text() + ", ef=3", measure=measure, samples=2000).uncertainty
    assert uncertain_q.mean == near(system.measure(measure), 1e-2)
    assert uncertain_q.error_factor == near(3, 1e-2)
    text = system.text().replace("\nB:", ", ef=3\nB:")
    median = law._replace(rate=1e-5 * math.exp(-((math.log(3) / 1.6448536) ** 2) / 2))
    at_median = system._replace(components=system.components | {"A": median}).measure(measure)
    assert answer_of(text, measure=measure, samples=2000).uncertainty.p50 == near(at_median, 2e-3)


def test_uncertain_test_intervals_are_not_sampled_over_time():
    law = tag("periodic-test", 1e-5, tag("uniform-deviate", 500, 900), 100, TIME)
    results = ftconv.analyze(model_of(tree(events("a"), a=law)), ftconv.Settings(samples=10))
    assert results[0].uncertainty and not results[0].answer.uncertainty
    assert "the times of tests are uncertain" in results.warnings[0]


@pytest.mark.parametrize("method", ["auto", "mcub"])
@pytest.mark.parametrize(
    ("text", "measure", "name", "values"),
    [
        (PAIR, None, "T1", ["1 y", "2 y", "3 y"]),
        (PAIR, "pfh", "Logic", [0, 0.1, 0.5]),
        (PAIR, None, "V1", [0, 0.25, 1]),
        (LATENT, None, "T1", [100, 2000]),
        ("Top = D * A\nD: frequency=2/yr\nA: rate=1e-5, test_interval=730", None, "D", [1, 3]),
        ("Top = A * B\nA, B: mttf=1000", "mttf", "A.mttf", [500, 2000]),
        ("Top = A + H * B\nH: house=false\nA: rate=1e-5\nB: mttf=900, test_interval=73", None, "H", [0, 1]),
    ],
)
def test_each_point_of_a_sweep_is_the_answer_with_that_value_set(text, measure, name, values, method):
    [result] = analysed(text, measure=measure, sweep={name: values}, method=method)
    for value, point in zip(values, result.sweep.points, strict=True):
        alone = answer_of(text, measure=result.answer.measure, overrides={name: value}, method=method)
        assert (point.answer.measure, point.answer.unit) == (alone.measure, alone.unit)
        assert point.answer.value == near(alone.value, 1e-8 if method == "auto" else 1e-2)


def test_a_sweep_of_the_test_interval_rises_and_warns_beyond_the_mission():
    results = analysed("param T = 1\nTop = A\nA: rate=1e-5, test_interval=T", sweep="T=730,4380,17520")
    values = [point.answer.value for point in results[0].sweep.points]
    assert values == near([mean_down(1e-5, hours) for hours in (730, 4380, 8760)], 1e-8)
    assert "in the sweep at 17520, the mission of 8760 hours is shorter" in results.warnings[0]


def test_a_huge_diagram_is_evaluated_one_time_after_another(monkeypatch):
    monkeypatch.setattr("ftconv._kernel.probability._MOST_PLACES", 0)
    assert answer_of(PAIR).value == near(0.005389335684163401)


@pytest.mark.parametrize("order", [2, 12])
def test_a_large_diagram_takes_fewer_moments_only_where_they_do(order, monkeypatch):
    monkeypatch.setattr("ftconv._analysis.measures.breakdown._LARGE_DIAGRAM", 0)
    names = [f"E{number}" for number in range(order)]
    answer = answer_of(f"Top = {' * '.join(names)}\n{', '.join(names)}: rate=1e-12, test_interval=1 y")
    assert answer.cut_sets[0].value == near(8760e-12**order / (order + 1), 1e-6)


@pytest.mark.parametrize(
    ("text", "sweep"),
    [
        ("Top = A\nA: rate=1e-4", "A.test_interval=728,8736"),
        ("Top = A + H * B\nH: house=false\nA: q=0.1\nB: rate=1e-4, test_interval=728", "H=false,true"),
    ],
)
def test_a_sweep_that_brings_in_a_test_asks_for_a_measure(text, sweep):
    assert "give a --measure" in analysed(text, sweep=sweep).warnings[0]
    assert not analysed(text, sweep=sweep, measure="pfd").warnings


def test_a_point_without_an_answer_says_why():
    text = "Top = A + H * B\nH: house=false\nA: mttf=990, mttr=10\nB: rate=1e-5"
    assert "in the sweep at 1, there is no sure answer" in analysed(text, sweep="H=false,true").warnings[0]
