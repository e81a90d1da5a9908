"""Sequences and totals in a measure, and the total that a target is about. Against closed forms."""

import math

import pytest

import ftconv

from plant_xml import (
    SPLIT,
    alignment,
    collect,
    consequence,
    end,
    event_tree,
    fork,
    initiator,
    named,
    plant,
    share,
)
from support import TIME, events, model_of, near, tag

RATE, INTERVAL = 1e-5, 4380
TESTED = tag("periodic-test", RATE, INTERVAL, INTERVAL, TIME)
ONE = 1 + math.expm1(-RATE * INTERVAL) / (RATE * INTERVAL)
BOTH = 2 * ONE - 1 - math.expm1(-2 * RATE * INTERVAL) / (2 * RATE * INTERVAL)
"""The means of a tested barrier's probability, and of its square."""
OFTEN = initiator("I", named("parameter", "p"))  # 0.5
TWO_BARRIERS = fork(
    "F",
    collect("/a") + end("ok"),
    collect("a") + fork("G", collect("/b") + end("ok"), collect("b") + end("bad")),
)


def analysed(*definitions, settings=None, **data):
    return ftconv.analyze(model_of(plant(*definitions, **data)), ftconv.Settings(**settings or {}))


def ends(**sequences):
    return [consequence(name, "I", sequence) for name, sequence in sequences.items()]


@pytest.mark.parametrize(
    "settings", [{}, {"success": "delete-term"}, {"cut_sets": "none"}, {"tops": ["I/bad", "I/ok"]}]
)
def test_a_sequence_has_the_mean_of_the_product(settings):
    results = analysed(OFTEN, event_tree(TWO_BARRIERS), a=TESTED, b=TESTED, settings=settings)
    bad, ok = results["I/bad"].answer, results["I/ok"].answer
    assert (bad.measure, bad.value, ok.value) == (
        "mean-frequency",
        near(0.5 * BOTH, 1e-7),
        near(0.5 - 0.5 * BOTH, 1e-7),
    )
    assert BOTH > 1.3 * ONE**2


def test_a_total_sums_its_sequences_with_their_sets_and_importance():
    tree = event_tree(fork("F", collect("/a") + collect("b") + end("ok"), collect("a") + end("bad")))
    answer = analysed(OFTEN, tree, a=TESTED, b=0.01)["*/*"].answer
    whole = 0.5 * (ONE + 0.01 * (1 - ONE))
    assert answer.value == near(whole, 1e-7)
    assert [(found.events, found.sequence, found.value) for found in answer.cut_sets] == [
        (("a",), "I/bad", near(0.5 * ONE, 1e-7)),
        (("b",), "I/ok", near(0.005)),
    ]
    assert {row.event: row.raw for row in answer.importance}["a"] == near(0.5 / whole, 1e-7)


def test_a_collected_expression_that_is_tested_counts_with_the_logic():
    tree = event_tree(
        fork("F", share(TESTED) + collect("a") + end("bad"), share(0.1) + collect("/a") + end("ok"))
    )
    results = analysed(OFTEN, tree, a=TESTED, settings={"sweep": {"p": [1, 2]}, "samples": 4})
    bad = results["I/bad"]
    assert [bad.answer.value, bad.answer.cut_sets[0].value, bad.answer.uncertainty.mean] == near(
        [0.5 * BOTH] * 3, 1e-7
    )
    assert [point.answer.value for point in bad.sweep.points] == near([BOTH, 2 * BOTH], 1e-7)
    assert results["I/ok"].answer.value == near(0.05 * (1 - ONE), 1e-7)


def test_a_law_that_a_phase_sets_makes_the_mean_lead():
    phases = alignment(normal=(0.75, ""), outage=(0.25, named("set-basic-event", "a", TESTED)))
    results = analysed(OFTEN, event_tree(fork("F", collect("a") + end("bad"))), phases)
    assert results["I/bad@year"].answer.value == near(0.5 * (0.75 * 0.1 + 0.25 * ONE), 1e-7)


def test_without_a_frequency_the_mean_is_a_pfd():
    answer = analysed(initiator(), event_tree(TWO_BARRIERS), a=TESTED, b=TESTED)["I/bad"].answer
    assert (answer.measure, answer.value) == ("pfd", near(BOTH, 1e-7))


def test_the_sets_of_a_plain_sequence_are_in_the_unit_of_its_answer():
    result = analysed(OFTEN, event_tree(TWO_BARRIERS))["I/bad"]
    assert (result.cut_sets.ranked[0].probability, result.answer.cut_sets[0].value) == near((0.02, 0.01))


@pytest.mark.parametrize(
    ("source", "data", "words"),
    [
        (named("basic-event", "c"), {"c": ""}, "has no data"),
        (named("basic-event", "c"), {"c": TESTED}, "taken at the mission time"),
        (named("gate", "h"), {"c": TESTED, "h": events("c")}, "taken at the mission time"),
        (
            named("parameter", "p"),
            {"a": tag("periodic-test", RATE, 9000, 9000, TIME)},
            "shorter than the test",
        ),
    ],
)
def test_caveats_of_a_sequence(source, data, words):
    results = analysed(initiator("I", source), event_tree(SPLIT), settings={"target": "I/bad<=0.8"}, **data)
    assert results["I/bad"].target.verdict == "undecided"
    assert words in results.caveats[0] and results.caveats[0] in results.warnings


@pytest.mark.parametrize("fails", [0.001, 1])
def test_the_likeliest_end_state_is_not_taken_for_the_success(fails):
    tree = event_tree(fork("F", collect("/a") + end("ok"), collect("a") + end("bad")))
    results = analysed(OFTEN, tree, *ends(OK="ok", Damage="bad"), a=fails, settings={"target": 0.01})
    judged = {result.top: result.target.verdict for result in results.totals if result.target}
    assert (results.leading_total, judged) == ("*/Damage", {"*/Damage": "missed" if fails == 1 else "met"})


@pytest.mark.parametrize(
    ("names", "asked_for"),
    [({"Mild": "ok", "Fire": "bad"}, r"'\*/Mild', '\*/Fire'"), ({}, "'I/ok', 'I/bad'")],
)
def test_where_the_risk_is_not_certain_its_name_is_asked_for(names, asked_for):
    definitions = OFTEN, event_tree(SPLIT), *ends(**names)
    results = analysed(*definitions)
    assert results.leading_total is None
    assert ftconv.render(results).startswith("No total leads")
    with pytest.raises(ftconv.InputError, match=asked_for) as refusal:
        analysed(*definitions, settings={"target": 1})
    assert refusal.value.problems[0].code == "uncertain-risk"
    assert analysed(*definitions, settings={"target": "I/bad<=0.2"})["I/bad"].target.verdict == "met"


def test_a_failure_outside_every_end_state_leaves_the_risk_uncertain():
    start = fork(
        "F",
        collect("/a") + end("ok"),
        collect("a") + fork("G", collect("/b") + end("odd"), collect("b") + end("bad")),
    )
    tree = event_tree(start, ok="", odd="", bad="")
    assert analysed(OFTEN, tree, *ends(OK="ok", Damage="bad")).leading_total is None


def test_a_phase_that_fixes_the_only_tested_event_has_its_answer():
    phases = alignment(normal=(0.75, ""), outage=(0.25, named("set-basic-event", "a", 1)))
    results = analysed(OFTEN, event_tree(fork("F", collect("a") + end("bad"))), phases, a=TESTED)
    assert results["I/bad@year"].answer.value == near(0.5 * (0.75 * ONE + 0.25), 1e-7)


@pytest.mark.parametrize("measure", ["pfd", "pfh"])
def test_no_measure_leaves_out_the_frequency_of_the_initiator(measure):
    tree = event_tree(fork("F", collect("a") + end("bad")))
    result = analysed(OFTEN, tree, a=TESTED, settings={"target": f"{measure}<=1"})["*/*"]
    assert (result.answer.value, result.target.verdict) == (None, "undecided")


def test_a_gate_over_an_initiator_has_its_unit(write):
    start = (
        "<opsa-mef>"
        + initiator("I", named("gate", "IE"))
        + event_tree(fork("F", collect("V") + end("bad")), bad="")
    )
    files = write("m.xml", start + "</opsa-mef>"), write("m.ft", "IE = D * W\nD: frequency=1/yr\nV, W: q=0.1")
    results = ftconv.analyze(ftconv.load(*files))
    assert (results["I/bad"].answer.value, results["I/bad"].answer.unit, results.caveats) == (
        near(0.01),
        "1/yr",
        (),
    )


def test_the_index_of_a_batch_has_the_phase_that_misses_the_target(write):
    phases = alignment(normal=(0.99, ""), outage=(0.01, named("set-basic-event", "a", 1)))
    model = write("m.xml", plant(OFTEN, event_tree(fork("F", collect("a") + end("bad"))), phases))
    ftconv.batch(model, "out", ftconv.Settings(target=0.1), jobs=1)
    with open("out/index.csv") as stream:
        assert "target missed" in next(line for line in stream if "*/*@year.outage" in line)


def test_a_total_without_sequences_hides_no_other():
    tree = event_tree(fork("F", collect("a") + end("bad")))
    settings = {"tops": ["*/Never", "*/Damage"], "target": "mean-frequency<=1e-5", "sweep": {"p": [1, 2]}}
    results = analysed(OFTEN, tree, *ends(Never="ok", Damage="bad"), a=TESTED, settings=settings)
    assert {total.top: total.target.verdict for total in results.totals} == {
        "*/Never": "undecided",  # that no path leads to it is a caveat
        "*/Damage": "missed",
    }


def test_an_end_state_is_not_harmless_for_holding_the_success():
    works = '<path state="works">' + collect("/a") + end("ok") + "</path>"
    fails = (
        '<path state="fails">'
        + collect("a")
        + fork("G", collect("/b") + end("odd"), collect("b") + end("bad"))
    )
    tree = event_tree(f'<fork functional-event="F">{works}{fails}</path></fork>', ok="", odd="", bad="")
    members = named("consequence", "c1") + named("consequence", "c2")
    release = named("define-consequence-group", "Release", members)
    assert analysed(OFTEN, tree, *ends(c1="ok", c2="odd", Fire="bad"), release).leading_total is None


def test_the_sets_of_a_mean_over_phases_have_the_frequency_of_each():
    phases = alignment(normal=(0.75, ""), outage=(0.25, named("set-parameter", "p", 8)))
    answer = analysed(OFTEN, event_tree(fork("F", collect("a") + end("bad"))), phases)["I/bad@year"].answer
    assert [found.value for found in answer.cut_sets] == near([0.25 * 8 * 0.1, 0.75 * 0.5 * 0.1])
    assert answer.cut_sets_total == near(answer.value)


def test_a_sequence_has_the_caveat_of_a_common_cause(write):
    start = initiator() + event_tree(fork("F", collect("Both") + end("bad")), bad="")
    systems = write("m.ft", "Both = A * B\nA, B: rate=5e-5, ccf=G, beta=0.1")
    model = ftconv.load(write("m.xml", f"<opsa-mef>{start}</opsa-mef>"), systems)
    assert (
        ftconv.analyze(model, ftconv.Settings(tops="I/bad", target=0.8))["I/bad"].target.verdict
        == "undecided"
    )
