"""A run that departs from the model says so beside its answer."""

import csv
from pathlib import Path

import pytest
from tampering import altered, on_page

import ftconv
from ftconv import _version

from support import FIXTURES, call, needs, pdf_text

PAIR = "digraph Top { in -> {A B} -> out; A [q=0.5]; B [mttf=2000] }"
CHANGED = "NOT THE BASELINE"
pytestmark = pytest.mark.usefixtures("write")


def page_one(path):
    return " ".join(pdf_text(path).split("\f")[0].split())


def text_of(model, **settings):
    return " ".join(ftconv.render(ftconv.analyze(model, ftconv.Settings(**settings))).split())


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"overrides": {"A": 0.1}}, "A = 0.1 (the model has 0.5)"),
        ({"overrides": {"B.mttf": "1 year"}}, "B.mttf = 1 year (the model has 2000)"),
        ({"overrides": {"B.rate": 0.1}}, "B.rate = 0.1 (the model has 0.0005)"),
        ({"overrides": {"A.r": 0.9}}, "A.r = 0.9 (the model has 0.5)"),
        ({"overrides": {"[A]*": 0}}, "[A]* = 0 (the model has A: 0.5)"),
    ],
)
def test_the_text_starts_with_what_was_changed(settings, said):
    text = text_of(ftconv.loads(PAIR), **settings)
    assert text.startswith(CHANGED) and said in text


def test_truncation_and_approximation_are_conditions_but_no_change_of_the_model():
    text = text_of(ftconv.loads(PAIR), max_order=1, cutoff=1e-3, method="mcub")
    assert text.startswith("Conditions of this run")
    assert all(said in text for said in ("more than 1 event", "below 0.001", "the min-cut upper bound"))
    assert text_of(ftconv.loads(PAIR), mission_time=8760).startswith("Top")


@pytest.mark.parametrize("name", ["spares.dft", "standby.dot", "reactor.xml", "cooling.xml"])
def test_no_kind_of_model_loses_the_account(name):
    assert (
        text_of(FIXTURES / name, mission_time=7).split("= Mission time ")[1].startswith("7 hours (the model")
    )


def test_the_own_value_of_an_attribute_is_found_behind_a_parameter():
    text = text_of(FIXTURES / "cooling.xml", overrides={"PumpA.mttf": 10, "PumpRate": "1 FIT"})
    assert "PumpA.mttf = 10 (the model has 125000)" in text
    assert "PumpRate = 1 FIT (the model has 8e-06 per hour)" in text


def test_only_a_mission_time_that_the_model_has_can_be_changed():
    text = text_of(FIXTURES / "standby.dot", mission_time=7)
    assert text.startswith(CHANGED) and "7 hours (the model has 720 hours)" in text
    assert text_of(ftconv.loads(PAIR), mission_time=7).startswith("Conditions of this run")


@needs("pdftotext")
def test_page_one_has_them_also_in_a_report_of_the_report():
    Path("m.dot").write_text(PAIR)
    Path("d.csv").write_text("name,mttf\nB,100\n")
    done = call("report", "m.dot", "--data", "d.csv", "--set", "A=0.1", "--target", "0.5", "-o", "r.pdf")
    assert done.returncode == 0
    ftconv.report("r.pdf", "again.pdf")
    for path in ("r.pdf", "again.pdf"):
        page = page_one(path)
        assert CHANGED in page and "A = 0.1 (the model has 0.5)" in page
        assert "d.csv (the model has other data for 'B')" in page
        assert ftconv.verify(path) == []
    assert "The target of 0.5 is met" in page_one("r.pdf")


@needs("pdftotext")
def test_many_overrides_leave_the_answer_on_page_one():
    names = [f"E{number}" for number in range(70)]
    model = ftconv.loads(f"digraph Top {{ node [q=0.5]; {' -> '.join(['in', *names, 'out'])} }}")
    ftconv.report(model, "r.pdf", ftconv.Settings(overrides=dict.fromkeys(names, 0), listed=1))
    assert "The probability that" in page_one("r.pdf")
    printed = pdf_text("r.pdf")
    assert all(f"{name} = 0 (the model has 0.5)" in printed for name in names)


@needs("pdftotext")
def test_the_index_of_a_batch_has_them():
    Path("m.dot").write_text(PAIR)
    ftconv.batch("m.dot", "out", ftconv.Settings(overrides={"A": 0.1}), jobs=1)
    [row] = csv.DictReader(Path("out/index.csv").read_text().splitlines())
    assert row["conditions"] == "Value set: A = 0.1 (the model has 0.5)"
    assert CHANGED in page_one("out/index.pdf") and "A = 0.1" in page_one("out/index.pdf")


@needs("pdftotext")
def test_a_plain_run_has_no_filler_and_a_drawing_on_page_one():
    model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    text = ftconv.render(ftconv.report(model, "r.pdf"))
    page = page_one("r.pdf")
    assert "has failed is 0.125000. This figure is exact for the model. Method: binary" in page
    assert not any(word in page + text for word in ("8760", "automatic", "between", "Warnings", "Conditions"))
    assert "--seed" not in pdf_text("r.pdf") and "All settings have their default" in pdf_text("r.pdf")
    ftconv.report(model, "bare.pdf", document=ftconv.Document(tree_pages=0))
    assert page.split().count("B") > page_one("bare.pdf").split().count("B")


@pytest.mark.slow
def test_a_later_release_misses_a_box_that_was_taken_off(monkeypatch):
    ftconv.report(ftconv.loads(PAIR), "r.pdf", ftconv.Settings(overrides={"A": 0.1}, mission_time=9))
    monkeypatch.setattr(_version, "VERSION", "99.0.0")
    assert ftconv.verify("r.pdf") == []
    assert "does not fit the conditions" in altered("r.pdf", on_page(b"NOT THE", b"THE"), rehash=True)
