"""Which figures over time are given, and what is said beside them."""

import math

import pytest

import ftconv
from ftconv._budget import Exhausted

from support import TIME, events, model_of, near, result_of, tag, tree, without_diagrams

AGEING = tag("exponential", 1e-4, TIME)
NEVER_DUE = tag("periodic-test", 0, 730, 730, TIME)
EITHER, ONLY_A = tag("or", events("a", "b")), tag("and", events("a"), tag("not", events("b")))


@pytest.mark.parametrize(
    ("average", "band"),
    [(0.2, "above the SIL 1"), (0.05, "in the SIL 1"), (5e-4, "in the SIL 3"), (2e-5, "in the SIL 4")],
)
def test_the_band_of_an_average(average, band):
    time = result_of(tree(EITHER, a=average, b=NEVER_DUE), curve=1).time
    assert (time.average, time.average_band) == (near(average), f"{band} band")


def test_a_band_holds_its_lower_end(monkeypatch):
    monkeypatch.setattr("ftconv._solve.time.over_time.OverTime.average", lambda _: 1e-3)
    assert result_of(tree(EITHER, a=0.1, b=NEVER_DUE), curve=1).time.average_band == "in the SIL 2 band"


def test_without_repair_there_is_no_band_and_no_note():
    time = result_of(tree(EITHER, a=AGEING, b=0.05), curve=1).time
    assert (time.average_band, time.failure_frequency, time.failure_frequency_band) == (None,) * 3
    assert (time.notes, time.from_cut_sets) == ((), False)


def test_constant_data_give_a_flat_curve_and_no_rate():
    time = result_of(tree(events("a"), a=0.1), curve=2).time
    assert (time.curve, time.failure_rate, time.notes) == (((4380, 0.1), (8760, 0.1)), None, ())


def test_with_negation_the_rate_is_net():
    time = result_of(tree(ONLY_A, a=0.5, b=AGEING)).time
    top = 0.5 * math.exp(-0.876)
    assert time.failure_rate == near(-1e-4 * top / (1 - top), 1e-6)
    assert "the failure rate is net" in time.notes[-1]
    repaired = result_of(tree(ONLY_A, a=0.5, b=NEVER_DUE), curve=1).time
    assert (repaired.failure_frequency, repaired.failure_frequency_band) == (None, None)
    assert "no failure frequency: the logic has negation" in repaired.notes


def test_with_negation_figures_from_cut_sets_may_err_either_way(monkeypatch):
    without_diagrams(monkeypatch)
    results = ftconv.analyze(model_of(tree(ONLY_A, a=AGEING, b=0.5)), ftconv.Settings(max_order=1))
    assert "too low or too high" in results[0].time.notes[-1]
    assert results.warnings[0] == f"top 'top': {results[0].time.notes[-1]}"


def test_a_frequency_has_no_figures_over_time():
    text = "digraph { a [frequency=2]; b [rate=0.001]; in -> {a b} -> out }"
    results = ftconv.analyze(model_of(text, "dot"))
    assert results[0].time == ftconv.TimeFigures(
        notes=("no figures over time: the top has initiating events, so its result is a frequency",)
    )
    assert results.warnings == ()


def test_a_figure_that_meets_the_limits_is_left_out_with_a_warning(monkeypatch):
    def out_of_time(*_):
        raise Exhausted("time")

    monkeypatch.setattr("ftconv._solve.time.over_time.OverTime.average", out_of_time)
    results = ftconv.analyze(model_of(tree(events("a"), a=AGEING)), ftconv.Settings(curve=1))
    assert (results[0].time.average, results[0].time.mttf, results[0].limited) == (None, near(1e4), True)
    assert results.warnings == ("top 'top': no time average: the limits were reached",)


def test_a_figure_that_is_not_finite_is_left_out_with_a_note(monkeypatch):
    monkeypatch.setattr("ftconv._solve.time.over_time.OverTime.average", lambda _: math.nan)
    time = result_of(tree(events("a"), a=0.1), curve=1).time
    assert (time.average, time.notes) == (None, ("no time average: it is not finite",))
