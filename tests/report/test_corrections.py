"""Reports of release 0.1.0 whose figures a later release corrects: they are not damaged, unless they are."""

import pytest
from tampering import RESULT, altered, at, in_file, on_pages, verified

import ftconv
from ftconv._archive.checks.allowances import is_newly_given
from ftconv._archive.checks.changes import Change, Evidence
from ftconv._archive.checks.release import Release
from ftconv._compat import corrections, faults
from ftconv._compat.corrections import Correction, correction_of
from ftconv._compat.faults import error_is, warns_of
from ftconv._errors import NOWHERE, Code, bad_input
from ftconv._formats.loading import load_sources
from ftconv._model.model import Source

from support import FIXTURES, call, events, model_of, tag, tree

CORRECTED = FIXTURES / "archive" / "corrected-1.pdf"
BRIDGE = FIXTURES / "archive" / "bridge-1.pdf"
TOPS = ("initiated", "flagged", "faint", "tiny", "sound")


def in_top(top, field, *value):
    return at(RESULT, f"results.{TOPS.index(top)}.{field}", *value)


def test_each_correction_is_told_with_the_old_and_the_new_figure():
    found = ftconv.verify(CORRECTED)
    assert found == []
    told = {top: " ".join(line for line in found.corrections if f"'{top}'" in line) for top in TOPS}
    # 0.01 (1 - 0.99 * 0.999) after the first initiator, and 5 * 0.001 after the one that was lost
    assert "frequency.value is 0.0001099 in the report, and is now 0.0051099" in told["initiated"]
    assert "cut_sets.count is 2 in the report, and is now 1" in told["flagged"]
    assert "importance.h.birnbaum is" in told["faint"]
    assert "probability.value is 0.0 in the report, and is now 1e-300" in told["tiny"]
    assert not told["sound"]
    assert found.remarks[: len(found.corrections)] == found.corrections


def test_the_command_does_not_call_such_a_report_damaged():
    done = call("verify", CORRECTED)
    assert done.returncode == 0
    assert "Note: release 0.2.0 corrected" in done.stdout
    assert done.stdout.endswith(
        "is intact, but this release corrects some of what it says; make the report again.\n"
    )


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ([in_top("initiated", "frequency.value", 1e-9)], "for frequency.value of 'initiated'"),
        ([on_pages(b"1.09900e-04", b"1.09900e-09")], "prints 1.09900e-09"),
        ([in_top("initiated", "label", "Safe")], "label is Safe"),
        ([in_top("initiated", "frequency")], "lacks the field frequency"),
        ([in_top("flagged", "reliability.value", 0.5)], "top 'flagged': reliability.value is 0.5"),
        ([in_top("faint", "importance.0.birnbaum", 0.5)], "birnbaum is 0.5"),
        ([in_top("tiny", "cut_sets.count", 2)], "top 'tiny': cut_sets.count is 2"),
        ([in_top("tiny", "reliability.value", 0.5)], "top 'tiny': reliability.value is 0.5"),
        ([in_top("sound", "cut_sets.total_probability", 0.0)], "total_probability is 0.0"),
        ([in_top("sound", "cut_sets.cutoff", 0.1)], "cutoff is 0.1"),
        ([in_file(RESULT, b"count once", b"count twice")], "does not print warning"),
    ],
    ids=range(11),
)
@pytest.mark.slow
def test_a_correction_covers_up_no_alteration(changes, told, write):
    assert told in altered(CORRECTED, *changes, rehash=True)


def test_a_correction_applies_only_to_reports_from_before_it():
    evidence = Evidence([], old={"limited": True, "frequency": {"value": 1.0}})
    change = Change("top", ("cut_sets", "cutoff"), 1e-300, None)
    assert "cut-off" in correction_of(change, evidence, Release("0.1.0")).what
    assert correction_of(change, evidence, Release("0.2.0")) is None
    evidence.old["frequency"] = None
    assert correction_of(change, evidence, Release("0.1.0")) is None


def test_a_sum_may_have_overflowed_on_the_way_only_if_its_sets_are_very_many():
    change = Change("top", ("cut_sets", "total_probability"), "inf", 1e38)
    sets = {"count": 10**400, "total_probability": 1e38}
    evidence = Evidence([], new={"cut_sets": sets, "path_sets": None, "probability": {"value": 1e-300}})
    assert "overflowed" in correction_of(change, evidence, Release("0.1.0")).what
    sets["count"] = 10**40
    assert correction_of(change, evidence, Release("0.1.0")) is None


def test_a_figure_that_is_newly_given_is_no_mismatch(write):
    cooling = FIXTURES / "archive" / "cooling-1.pdf"
    found = verified(cooling, at(RESULT, "results.0.uncertainty.standard_deviation", None), rehash=True)
    assert found == []
    assert "the report gives no uncertainty.standard_deviation" in found.remarks[-1]
    assert is_newly_given(Change("top", ("time", "average"), None, 0.1))
    assert not is_newly_given(Change("top", ("probability",), None, {"value": 0.1}))


@pytest.mark.parametrize(
    ("from_cut_sets", "mttf", "is_corrected"), [(False, None, False), (True, None, True), (False, 1e5, True)]
)
def test_a_note_that_is_only_reworded_is_no_correction(from_cut_sets, mttf, is_corrected):
    notes = ["no MTTF: the system may never fail"]
    old = {"time": {"notes": notes, "from_cut_sets": from_cut_sets}}
    change = Change("Top", ("time", "notes"), notes, ["other words"])
    assert faults.note_was_wrong(Evidence([], old=old, new={"time": {"mttf": mttf}}), change) == is_corrected


def test_a_model_that_is_now_refused(monkeypatch):
    def refuse(sources):
        raise bad_input("the unit 'fortnight' is unknown", NOWHERE, Code.COLUMN_UNIT)

    monkeypatch.setattr("ftconv._archive.checks.reanalysis.load_sources", refuse)
    assert "no longer give a result" in ftconv.verify(BRIDGE)[0]
    entry = Correction("0.2.0", "unknown units", (corrections.REFUSAL,), error_is(Code.COLUMN_UNIT))
    monkeypatch.setattr(corrections, "CORRECTIONS", (entry,))
    found = ftconv.verify(BRIDGE)
    assert found == []
    assert "corrected unknown units" in found.corrections[0]
    assert "no figure could be recomputed" in found.remarks[-1]


def test_a_model_that_is_now_read_otherwise(monkeypatch):
    def read_otherwise(sources):
        model = load_sources(
            [source._replace(data=source.data.replace(b"0.99", b"0.98")) for source in sources]
        )
        model.warnings.append(ftconv.Problem("the unit is now heeded", code=Code.FILE_CUTOFF))
        return model

    monkeypatch.setattr("ftconv._archive.checks.reanalysis.load_sources", read_otherwise)
    assert "but the embedded model gives" in ftconv.verify(BRIDGE)[0]
    entry = Correction("0.2.0", "a misread unit", ("*",), warns_of(Code.FILE_CUTOFF))
    monkeypatch.setattr(corrections, "CORRECTIONS", (entry,))
    found = ftconv.verify(BRIDGE)
    assert found == []
    assert "corrected a misread unit" in found.corrections[0]


@pytest.mark.parametrize(("probability", "corrected"), [(0.0, True), (0.5, False)])
def test_path_sets_are_corrected_only_beside_a_negated_impossible_event(probability, corrected):
    model = model_of(tree(tag("or", events("a"), tag("not", events("b"))), a=0.1, b=probability))
    evidence = Evidence(
        [], model, new={"top": "top", "coherent": False, "probability": None, "frequency": None}
    )
    change = Change("top", ("path_sets", "count"), 2, 1)
    assert bool(correction_of(change, evidence, Release("0.1.0"))) == corrected


@pytest.mark.parametrize(
    ("new_warning", "corrected"),
    [("in any words: 'maker'", True), ("in any words: 'unit', 'maker'", False)],
)
def test_a_table_is_corrected_only_if_more_of_it_is_read(new_warning, corrected):
    old_warning = "d.csv:1: these columns are not read: 'unit', 'maker'; did you mean 'name'?"
    evidence = Evidence(
        [], warnings=[ftconv.Problem(new_warning, code=Code.UNREAD_COLUMNS)], old_warnings=[old_warning]
    )
    change = Change("", ("event_data", "P"), 1.0, 0.001)
    assert bool(correction_of(change, evidence, Release("0.1.0"))) == corrected


@pytest.mark.parametrize(("file", "corrected"), [("d.csv", True), ("m.xml", False)])
def test_only_a_refusal_in_the_table_is_a_correction_of_tables(file, corrected):
    evidence = Evidence(
        [Source("d.csv", b"", "data", "csv", "d.csv")], old_warnings=["these columns are not read: 'x'"]
    )
    change = Change("", (corrections.REFUSAL,), None, ftconv.Problem("something is wrong", file, 2))
    assert bool(correction_of(change, evidence, Release("0.1.0"))) == corrected


def test_a_substitution_that_was_not_applied():
    found = ftconv.verify(FIXTURES / "archive" / "substituted-1.pdf")
    assert found == []
    (correction,) = found.corrections
    assert "corrected substitutions" in correction
    assert "cut_sets.count is 4 in the report, and is now 3" in correction


def test_a_faulty_event_tree_that_was_not_checked():
    change = Change("", (corrections.REFUSAL,), None, ftconv.Problem("the linked event trees form a loop"))
    plant = ftconv.load(FIXTURES / "archive" / "reactor-2.pdf")
    evidence = Evidence([], plant, old_warnings=["not applied, so the results leave it out: event tree 't'"])
    assert "were not checked" in correction_of(change, evidence, Release("0.1.0")).what
    assert correction_of(change, Evidence([], plant), Release("0.1.0")) is None
    evidence.model = None  # the fault lies in the rest of the files
    assert correction_of(change, evidence, Release("0.1.0")) is None


@pytest.mark.parametrize(
    ("old", "new", "is_corrected"),
    [
        (1 - 0.999999876543, 1.23456789e-7, True),
        (1 - 0.999999876543, 2e-7, False),
        (1.234567e-7, 1.234568e-7, False),
    ],
)
def test_a_reliability_from_a_rounded_probability_is_corrected(old, new, is_corrected):
    evidence = Evidence([], old={"probability": {"value": 0.999999876543, "exact": True}})
    change = Change("top", ("reliability", "value"), old, new)
    assert faults.from_a_rounded_probability(evidence, change) == is_corrected


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("ef-in-dot", "corrected error factors"),
        ("ef-in-a-table", "corrected error factors"),
        ("beta", "is 0.0001 in the report, and is now 0.001080919"),  # 1 - 0.999 (1 - 0.009^2)
        ("mgl", "corrected common causes in DOT"),
        ("availability", "is 0.1 in the report, and is now 0.01"),
        ("exposure-in-dot", "and is now 0.007571193"),  # 1 - exp(-1e-5 * 760)
        ("exposure-in-a-table", "and is now 0.007571193"),
        ("pattern", "corrected patterns of --set"),
    ],
)
def test_the_corrections_of_the_third_release(name, told):
    found = ftconv.verify(FIXTURES / "archive" / "corrected-2" / f"{name}.pdf")
    assert found == []
    assert told in " ".join(found.corrections)


@pytest.mark.parametrize(("count", "is_corrected"), [("1 name", True), ("2 names", False)])
def test_a_pattern_that_matches_as_it_did_explains_nothing(count, is_corrected):
    source = Source("m.ft", b"Top = A * B\nA: q=0.01, ef=3\nB: q=0.02", "model", "ft", "m.ft")
    evidence = Evidence([source], old_warnings=[f"--set '*.q' sets {count}: 'B'"])
    change = Change("Top", ("probability", "value"), 0.001, 0.01)
    assert bool(correction_of(change, evidence, Release("0.2.0"))) == is_corrected


@pytest.mark.parametrize(
    ("statement", "word", "field", "is_corrected"),
    [
        ("A [q=0.1, availability=0.99]", "availability", "probability", False),
        ("A [q=0.1, exposure=100]", "exposure", "probability", False),
        ("flight_time=5", "flight_time", "probability", True),
        ("flight_time=long", "flight_time", "probability", False),
        ("measure=pfd", "measure", "target", True),
        ("measure=pfd", "measure", "probability", False),
    ],
)
def test_a_new_word_explains_only_what_it_changes(statement, word, field, is_corrected):
    model = model_of(f"digraph T {{ {statement}; in -> A -> out }}", "dot")
    evidence = Evidence(model.sources, model, old_warnings=[f"the attribute '{word}' has no effect on 'A'"])
    change = Change("T", (field, "value"), 0.001, 0.01)
    assert bool(correction_of(change, evidence, Release("0.2.0"))) == is_corrected
