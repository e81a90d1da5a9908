"""PFDavg without --curve, and the bands that a mission time must not flatter. Against closed forms."""

import json
import math
import subprocess
import sys

import pytest
from tampering import RESULT, altered, at

import ftconv

from support import FIXTURES, TIME, events, model_of, near, needs, pdf_text, tag, tree

YEAR = 8760


def law(rate, interval, first=None, time=TIME):
    return tag("periodic-test", rate, interval, interval if first is None else first, time)


def analysed(law, **settings):
    return ftconv.analyze(model_of(tree(events("a"), a=law)), ftconv.Settings(**settings))


def mean_down(rate, *teeth):
    return sum(length + math.expm1(-rate * length) / rate for length in teeth) / sum(teeth)


def test_a_tested_component_has_its_average_in_every_output():
    results = analysed(law(1e-6, 4380))
    time = results[0].time
    assert (time.average, time.average_band) == (near(mean_down(1e-6, 4380)), "in the SIL 2 band")
    assert (time.curve, time.failure_frequency, results.warnings) == (None, None, ())
    assert "2.18681e-03  (an integral), in the SIL 2 band" in ftconv.render(results)
    assert f"average,,,,,{time.average}" in ftconv.render(results, "csv")
    assert json.loads(ftconv.render(results, "json"))["results"][0]["time"]["average"] == time.average


@pytest.mark.parametrize("untested", [tag("GLM", 0, 1e-4, 0.1, TIME), law(1e-6, 43800, time=100)])
def test_without_tests_over_time_there_is_none(untested):
    results = analysed(untested)
    assert not (results[0].time and results[0].time.average)
    assert results.warnings == ()


def test_it_needs_no_scipy():
    code = "import sys, ftconv; ftconv.analyze(sys.argv[1]); print('scipy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, FIXTURES / "cooling.xml"], capture_output=True)
    assert done.stdout.strip() == b"False"


def test_too_much_work_for_it_limits_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr("ftconv._analysis.run.policy.UNASKED_AVERAGE_EFFORT", 10)
    settings = ftconv.Settings(measure="probability")
    results = ftconv.report(model_of(tree(events("a"), a=law(1e-6, 730))), tmp_path / "r.pdf", settings)
    assert (results[0].time.average, results[0].limited, results.warnings) == (None, False, ())
    assert "--curve" in results[0].time.notes[-1]
    assert analysed(law(1e-6, 730), curve=1)[0].time.average == near(mean_down(1e-6, 730))


def test_a_vast_number_of_tests_with_repair_is_left_to_the_option():
    [result] = analysed(tag("periodic-test", 1e-5, 10, 1, 1, TIME), mission_time="20y", measure="probability")
    assert (result.time.average, result.limited) == (None, False)


@pytest.mark.parametrize("curve", [None, 2])
@pytest.mark.parametrize(
    "tested",
    [
        law(1e-6, 5 * YEAR),
        law(1e-6, 730, first=5 * YEAR),
        law(1e-6, 5 * YEAR, first=0),
        law(1e-6 * 24, 5 * 365, time=tag("div", TIME, 24)),
    ],
    ids=["interval", "first test", "tested at the start", "in days"],
)
def test_a_short_mission_has_a_warning_and_no_band(tested, curve):
    results = analysed(tested, curve=curve)
    time = results[0].time
    assert time.average == near(mean_down(1e-6, YEAR))
    assert (time.average_band, time.failure_frequency_band) == (None, None)
    [warning] = results.warnings
    assert "interval" in warning
    assert "'a'" in warning
    assert "at least 43800 hours" in warning


def test_an_age_at_the_start_shifts_the_tests():
    results = analysed(law(1e-6, YEAR, time=tag("add", TIME, YEAR / 2)))
    assert results[0].time.average == near(mean_down(1e-6, YEAR))
    assert (results[0].time.average_band, results.warnings) == ("in the SIL 2 band", ())


def test_a_mission_of_no_time_is_short():
    assert "at least 730 hours" in analysed(law(1e-6, 730), mission_time=0).warnings[0]


@pytest.mark.parametrize("intervals", [1, 3, 20.5])
def test_whole_or_many_intervals_have_their_band(intervals):
    results = analysed(law(1e-6, 5 * YEAR), mission_time=5 * YEAR * intervals)
    assert (results[0].time.average_band, results.warnings) == ("in the SIL 1 band", ())


@pytest.mark.parametrize(
    ("rate", "first", "hours", "teeth", "band"),
    [
        (2.2e-6, 1000, 1500, (1000, 500), None),
        (2.2e-6, 500, 1000, (500, 500), None),
        (9e-6, 1000, 1500, (1000, 500), "in the SIL 2 band"),
    ],
)
def test_part_of_an_interval_does_not_flatter_in_silence(rate, first, hours, teeth, band):
    results = analysed(law(rate, 1000, first), mission_time=hours)
    time = results[0].time
    assert (time.average, time.average_band) == (near(mean_down(rate, *teeth)), band)
    [warning] = results.warnings
    assert f"it is {mean_down(rate, 1000):.3g}" in warning


def test_the_band_of_pfh_is_checked_on_its_own():
    """Two channels fail together (rate x interval)^2 times in an interval, and a quarter of that in half."""
    text = tree(tag("and", events("a", "b")), a=law(1.05e-5, 1000), b=law(1.05e-5, 1000))
    time = ftconv.analyze(model_of(text), ftconv.Settings(mission_time=1500, curve=1))[0].time
    assert time.failure_frequency == near(1.25 * 0.0105**2 / 1500, 0.02)
    assert (time.average_band, time.failure_frequency_band) == ("in the SIL 4 band", None)


@pytest.mark.parametrize("format", ["text", "json", "csv"])
def test_pfh_says_what_it_counts(format):
    assert "detected ones too" in ftconv.render(analysed(law(1e-6, 730), curve=1), format)
    assert "detected" not in ftconv.render(analysed(law(1e-6, 730)), format)


@needs("pdftotext")
@pytest.mark.parametrize("more", ["", tag('define-gate name="other"', events("b"))], ids=["one top", "two"])
def test_page_one_has_the_average(more, tmp_path):
    model = model_of(tree(events("a"), more, a=law(1e-6, 4380), b=0.1))
    ftconv.report(model, tmp_path / "r.pdf", ftconv.Settings(curve=1))
    first, *rest = pdf_text(tmp_path / "r.pdf").split("\f")
    assert "PFDavg" in first
    assert ("2.1868e-03" if more else "2.18681e-03") in first
    assert "PFH counts every failure" in "".join(rest)
    assert ftconv.verify(tmp_path / "r.pdf") == []


def test_a_withdrawn_band_is_told_as_a_correction():
    found = ftconv.verify(FIXTURES / "archive" / "short-mission-1.pdf")
    assert found == []
    assert "average_band is in the SIL 2 band in the report, and is now not given" in " ".join(
        found.corrections
    )


def test_a_band_that_holds_is_still_compared(write):
    report = FIXTURES / "archive" / "cooling-1.pdf"
    assert not ftconv.verify(report).corrections
    changed = at(RESULT, "results.0.time.average_band", "in the SIL 4 band")
    assert "average_band is in the SIL 4 band" in altered(report, changed, rehash=True)
