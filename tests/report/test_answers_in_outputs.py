"""Every output leads with the answer, and keeps the released fields as they were."""

import csv
import io
import json

import jsonschema
import openpyxl
import pytest
from tampering import RESULT, altered, at

import ftconv

from support import FIXTURES, call, model_of, near, needs, pdf_text, schema

TRIP = """param T1 = 1 year
Trip = Valves + Logic
Valves = V1 * V2
V1, V2: rate=1e-5, test_interval=T1, ef=3
Logic: q=0.003
mission_time 6 years"""
PFD, VALVES = 0.005389335684163401, 0.00239652525994323  # by a separate integration
BARRIER = "Overfill = Demand * Trip\nDemand: frequency=0.1/yr\nTrip: rate=2500 FIT, test_interval=52 weeks"
PAIR = "digraph plant { node [mttf=500, mttr=20]; in -> {A B} -> out }"
LATENT = "flight_time 5 h\nBrakes = Active * Monitor\nActive: rate=1e-5\nMonitor: rate=1e-6, exposure=1000 h"
EVERYTHING = ftconv.Settings(sweep="T1=1 y,2 y", samples=20, target="pfd<=6e-3", path_sets=True, curve=2)


@pytest.fixture(scope="module")
def results():
    return ftconv.analyze(model_of(TRIP, "ft"), EVERYTHING)


def words_of(text):
    return " ".join(text.split())


def pages_of(text, format, tmp_path, **settings):
    ftconv.report(model_of(text, format), tmp_path / "r.pdf", ftconv.Settings(**settings))
    assert ftconv.verify(tmp_path / "r.pdf") == []
    return [words_of(page) for page in pdf_text(tmp_path / "r.pdf").split("\f")]


def test_text(results):
    text = words_of(ftconv.render(results))
    assert text.startswith(
        "Trip ==== PFDavg 5.38934e-03 (an integral), in the SIL 2 band of IEC 61508"
        " Risk reduction factor 185.6"
    )
    assert "Probability at the mission time 1.00135e-02" in text
    assert "1 3.000e-03 55.6% 55.6% 1 Logic 2 2.397e-03" in text
    assert "T1 PFDavg 8760 5.38934e-03 (an integral) 17520 1.19636e-02" in text
    assert "Uncertainty of the PFDavg" in text and "Importance for the PFDavg" in text


def test_json(results):
    stored = json.loads(ftconv.render(results, "json"))
    jsonschema.validate(stored, schema("result"))
    [result] = stored["results"]
    answer = result["answer"]
    assert [answer[key] for key in ("measure", "value", "lower", "upper", "unit")] == [
        "pfd",
        near(PFD),
        None,
        None,
        "",
    ]
    assert [found["value"] for found in answer["cut_sets"]] == near([0.003, VALVES])
    assert (answer["importance"][0]["event"], result["importance"][0]["event"]) == ("Logic", "V1")
    assert answer["uncertainty"]["mean"] < result["uncertainty"]["mean"]
    assert result["sweep"]["points"][0]["answer"]["value"] == near(PFD)


def test_csv(results):
    rows = {
        (row["kind"], row["rank"] or row["events"]): row
        for row in csv.DictReader(io.StringIO(ftconv.render(results, "csv")))
    }
    assert (float(rows["answer", ""]["value"]), rows["answer", ""]["note"]) == (near(PFD), "pfd")
    assert (rows["cut_set", "1"]["events"], rows["answer_cut_set", "1"]["events"]) == ("V1 & V2", "Logic")
    assert float(rows["answer_raw", "Logic"]["value"]) == near(1 / PFD, 1e-7)
    assert float(rows["raw", "Logic"]["value"]) == near(1 / results[0].probability.value)
    assert float(rows["sweep_answer", "1"]["value"]) == near(PFD)
    assert rows["answer_uncertainty_mean", ""]["value"] != rows["uncertainty_mean", ""]["value"]
    assert rows["target_check", "1"]["note"].startswith("pfd<=6e-3 is met")


def test_workbook(results, tmp_path):
    ftconv.export(results, tmp_path / "r.xlsx")
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")}
    *remarks, headings, row = book["Summary"]
    assert dict(zip(headings, row, strict=True))["PFDavg"] == near(PFD)
    assert any("The target pfd<=6e-3 is met." in remark for remark in remarks)
    for title, value in (("Cut sets", 0.003), ("Sweep", PFD)):
        headings, first, *_ = book[title]
        assert first[headings.index("PFDavg")] == near(value)


def test_frames(results):
    summary, sets = results.frame().iloc[0], results.frame("cut_sets")
    assert (summary["measure"], summary["answer"], summary["probability"]) == (
        "pfd",
        near(PFD),
        results[0].probability.value,
    )
    assert list(sets["answer"]) == near([0.003, VALVES])
    assert list(sets["probability"]) == near([0.003, results[0].cut_sets.ranked[0].probability])
    assert list(results.frame("importance").iloc[0][["event", "measure"]]) == ["Logic", "pfd"]
    assert results.frame("sweep")["answer"][0] == near(PFD)
    assert "5.38934e-03" in results._repr_html_()


@pytest.mark.parametrize(
    ("format", "unit"),
    [("text", "per year"), ("json", "1/yr"), ("csv", "1/yr"), ("xml", "1/yr"), ("open-psa", "years-1")],
)
def test_a_frequency_has_its_unit(format, unit):
    assert unit in ftconv.render(ftconv.analyze(model_of(BARRIER, "ft")), format)


@pytest.mark.parametrize("measure", [None, "probability"])
def test_an_availability_is_never_called_a_reliability(measure, tmp_path):
    for text in (PAIR, PAIR.replace("mttf=500, mttr=20", "availability=0.99")):
        results = ftconv.analyze(model_of(text, "dot"), ftconv.Settings(measure=measure))
        ftconv.export(results, tmp_path / "r.xlsx")
        summary = str(list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"].values))
        for shown in (ftconv.render(results).lower(), summary.lower()):
            assert "reliability" not in shown and "availability" in shown


@needs("pdftotext")
@pytest.mark.parametrize(
    ("text", "format", "settings", "phrases"),
    [
        (TRIP, "ft", {}, ["The PFDavg of Trip is 5.38934e-03", "factor 185.6", "Valves 2.397e-03 44.4%"]),
        (
            PAIR,
            "dot",
            {},
            ["Availability 0.9985207", "12.96 hours a year", "Outages 1.296 a year", "6760.00 hours"],
        ),
        (
            TRIP.replace("Valves + Logic\nValves = V1 * V2", "V1 * V2 + Logic"),
            "ft",
            {},
            ["AND (V1, V2) 2.397e-03 44.4%"],
        ),
        (BARRIER, "ft", {"target": 1e-4}, ["is undecided for Overfill", "1.08113e-03 per year"]),
        (LATENT, "ft", {}, ["The probability per flight hour of Brakes is 5.02320e-09"]),
        (TRIP, "ft", {"measure": "pfh", "samples": 5}, ["The PFH of Trip is 8.00632e-07 per hour"]),
        ("Top = A * B\nA, B: mttf=1000", "ft", {"measure": "mttf"}, ["failure of Top is 1500.00 hours"]),
        (PAIR, "dot", {"target": "reliability>=0.9"}, ["No unreliability can be given"]),
        (
            TRIP,
            "ft",
            {"mission_time": 5, "target": [0.1, "pfd<=1"]},
            ["1 caveat: these figures", "0 of 2 checks"],
        ),
    ],
)
def test_page_one(text, format, settings, phrases, tmp_path):
    first, *_ = pages_of(text, format, tmp_path, **settings)
    places = [first.replace(" .", ".").find(phrase) for phrase in phrases]
    assert min(places) > 0 and places == sorted(places), first


@needs("pdftotext")
@pytest.mark.parametrize(
    ("edges", "rows"),
    [
        ("in -> L -> {A B} -> out", "A, B 4.000e-02 80.0% L 1.000e-02 20.0%"),
        ("in -> {A B C} -> v -> L -> out; v [k=2, shape=point]", "A, B, C 1.040e-01 91.2% L 1.000e-02 8.8%"),
        ("in -> {A B} -> L -> out [dir=both]", "A, B 4.000e-02 80.0% L 1.000e-02 20.0%"),
        ("in -> A -> L -> out; in -> L", "L 1.000e-02 100.0% A 0"),
        ("in -> {A B}; A -> C; B -> {C D}; {C D} -> L -> out", "PFDavg L 1.000e-02 It has 1 more input"),
    ],
)
def test_the_subsystems_of_a_diagram_have_shares(edges, rows, tmp_path):
    first, *_ = pages_of(f"digraph {{ L [q=0.01]; node [q=0.2]; {edges} }}", "dot", tmp_path, measure="pfd")
    assert rows in first


@needs("pdftotext")
def test_the_gates_and_the_sweep_in_a_report(tmp_path):
    whole = " ".join(pages_of(TRIP, "ft", tmp_path, sweep="T1=6 months,1 y,2 y", target="pfd<=6e-3"))
    assert "Inputs PFDavg" in whole and "Valves AND V1, V2 2.397e-03" in whole
    assert "The limit of 0.006 is crossed for T1 between 8760 and 17520." in whole


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("results.0.answer.value", 0.001),
        ("results.0.answer.measure", "pfh"),
        ("results.0.answer.cut_sets.1.value", 0.001),
        ("results.0.answer.importance.0.raw", 2.0),
        ("results.0.target.checks.0.verdict", "met"),
        ("caveats", []),
    ],
)
def test_a_changed_answer_does_not_verify(path, value, write):
    ftconv.report(model_of(TRIP, "ft"), "r.pdf", ftconv.Settings(mission_time=5, target="pfd<=1"))
    assert path.removeprefix("results.0.").partition(".")[0].rstrip("s") in altered(
        "r.pdf", at(RESULT, path, value), rehash=True
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("bare-limit", "rested on one instant"),
        ("guessed-total", "which was a guess"),
        ("uncertain-total", "which was a guess"),
    ],
)
def test_a_verdict_of_the_last_release_is_told_as_corrected(name, words):
    found = ftconv.verify(FIXTURES / "archive" / "corrected-2" / f"{name}.pdf")
    assert found == []
    assert any(words in line for line in found.corrections)


def test_the_index_of_a_batch(write):
    ftconv.batch([write("trip.ft", TRIP), write("barrier.ft", BARRIER)], "out", jobs=1)
    with open("out/index.csv") as stream:
        rows = {row["top"]: row for row in csv.DictReader(stream)}
    assert (rows["Trip"]["measure"], float(rows["Trip"]["answer"])) == ("pfd", near(PFD))
    assert (rows["Overfill"]["unit"], float(rows["Overfill"]["probability"])) == ("1/yr", near(6e-6, 1e-4))


def test_a_batch_judges_the_target_of_each_model(write):
    done = call("batch", write("trip.ft", f"{TRIP}\ntarget pfd <= 1e-3"), "-o", "out", "--jobs", "1")
    assert (done.returncode, done.stderr) == (1, "trip.ft: the target is missed\n")


def test_diff_sees_a_law_that_only_moves_the_mean(write):
    """At hour 8760 both are 4380 hours from their last test."""
    old = "Top = A\nA: q=exponential(1e-5, 4380)"
    new = "Top = A\nA: rate=1e-5, test_interval=4380"
    difference = ftconv.diff(model_of(old, "ft"), model_of(new, "ft"))
    [top] = difference.tops
    assert (difference.same, difference.data, top.old) == (False, (), None)
    assert (top.old_answer.measure, top.new_answer.value) == ("pfd", near(0.021584, 1e-4))
    done = call("diff", write("old.ft", old), write("new.ft", new))
    assert "  PFDavg: 4.28546e-02 -> 2.15837e-02 (-49.64%)\n" in done.stdout
    jsonschema.validate(json.loads(call("diff", "old.ft", "new.ft", "--json").stdout), schema("diff"))
    assert call("diff", "old.ft", "new.ft", "--measure", "probability").returncode == 0


def test_diff_gives_a_frequency_with_its_unit(write):
    done = call("diff", write("old.ft", BARRIER), write("new.ft", BARRIER.replace("52", "26")))
    assert "  mean frequency: 1.08113e-03 per year -> " in done.stdout


def test_diff_calls_no_frequency_a_probability(write):
    text = "Top = A * D\nA: q=0.1\nD: "
    done = call("diff", write("old.ft", text + "q=0.2"), write("new.ft", text + "frequency=0.1/yr"))
    assert "  figure: 2.00000e-02 -> 1.00000e-02 per year\n" in done.stdout


@pytest.mark.parametrize("format", ["xml", "open-psa"])
def test_xml_says_that_it_lacks_the_answer(format, write):
    done = call("analyze", write("m.ft", BARRIER), "--format", format)
    assert "not the answer of 'Overfill'" in done.stdout and "not the answer" in done.stderr


def test_nothing_is_derived_from_an_approximate_answer():
    settings = ftconv.Settings(measure="unreliability", method="rare-event", max_order=1)
    text = ftconv.render(ftconv.analyze(model_of("T = A + B * C\nA, B, C: rate=1e-4", "ft"), settings))
    assert "not exact" in text and "Reliability" not in text
