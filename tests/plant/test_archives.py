"""The report of a plant: what it embeds, what `verify` finds in it, and its rows in a batch."""

import csv
import json

import pikepdf
import pytest
from pikepdf import pdfa
from tampering import RESULT, altered, at, embedded, on_pages, verified

import ftconv

from support import FIXTURES, near

PLANT = FIXTURES / "reactor.xml"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("plant") / "r.pdf"
    ftconv.report(PLANT, path, ftconv.Settings(listed=3), ftconv.Document(tree_pages=2))
    return path


@pytest.fixture(params=["by this release", "by a later one"])
def verifier(request, monkeypatch, write):
    if request.param == "by a later one":
        monkeypatch.setattr("ftconv._version.VERSION", "99.0.0")


def stored_in(report):
    with pikepdf.open(report) as pdf:
        return json.loads(embedded(pdf, RESULT))


def place_of(report, list_name, name):
    return [result["top"] for result in stored_in(report)[list_name]].index(name)


def test_the_report_of_a_plant_verifies(report, verifier):
    assert ftconv.verify(report) == []


def test_an_altered_result_is_found(report, verifier):
    damage = f"totals.{place_of(report, 'totals', '*/CoreDamage')}"
    found = altered(
        report,
        at(RESULT, f"{damage}.frequency.value", 1e-9),
        at(RESULT, f"{damage}.cut_sets.ranked.0.sequence", "GridLoss/G1"),
        at(RESULT, f"sequences.{place_of(report, 'sequences', 'GridLoss/G1')}.cut_sets.count", 7),
        rehash=True,
    )
    assert "for frequency.value of '*/CoreDamage', but the result is 1e-09" in found
    assert "top '*/CoreDamage': frequency.value is 1e-09 in the report" in found
    assert "cut_sets.ranked.0.sequence is GridLoss/G1 in the report" in found
    assert "top 'GridLoss/G1': cut_sets.count is 7" in found


@pytest.mark.parametrize(
    ("path", "told"), [("sequences.8", "sequences.8.top is not given"), ("phases", "lacks the field phases")]
)
def test_a_missing_result_is_found(report, write, path, told):
    assert told in altered(report, at(RESULT, path), rehash=True)


def test_a_name_that_is_altered_on_the_pages_is_found(report, verifier):
    found = altered(report, on_pages(b"Switchover", b"Switchoven"), rehash=True)
    assert "prints 'Switchoven'" in found or "does not print set 1 of '*/CoreDamage'" in found


def test_a_limit_may_change_the_warnings_of_a_plant(report, write):
    warning = "'GridLoss/G1': no exact answer was reached within the time and memory limits"
    changes = [at(RESULT, "warnings", [warning]), at(RESULT, "sequences.0.limited", True)]
    found = verified(report, *changes, rehash=True)
    assert not [line for line in found if "a new analysis does not give" in line]
    assert any(warning in remark for remark in found.remarks)
    assert "a new analysis does not give" in altered(report, changes[0], rehash=True)


def test_the_index_of_a_batch_shows_the_total_and_the_end_states(write):
    settings = ftconv.Settings(listed=1)
    (outcome,) = ftconv.batch(PLANT, "out", settings, ftconv.Document(tree_pages=0), jobs=1)
    assert outcome.status == "written"
    with open("out/index.csv") as stream:
        rows = {row["top"]: row for row in csv.DictReader(stream)}
    assert next(iter(rows)) == "*/CoreDamage"
    assert float(rows["*/*"]["probability"]) == near(0.032)
    assert rows["*/*"]["message"] == "a frequency; includes successes, so it is no measure of risk"
    assert "NoTrip" in rows


def test_a_large_file_is_packed_quickly_and_reads_back(write, monkeypatch):
    monkeypatch.setattr("ftconv._archive.writing._LARGE_FILE", 0)
    ftconv.report(FIXTURES / "bridge.dot", "r.pdf")
    assert ftconv.verify("r.pdf") == []
    assert pdfa.validate_written("r.pdf", "3b").verdict == "pass"


@pytest.mark.parametrize("room", [1_000, 5_000])
def test_no_report_is_written_that_could_not_be_read_back(write, monkeypatch, room):
    model = ftconv.load(FIXTURES / "bridge.dot")
    monkeypatch.setattr("ftconv._input.limits.MOST_FILE_BYTES", room)
    with pytest.raises(ftconv.OutputError, match="list fewer sets"):
        ftconv.report(model, "r.pdf")
