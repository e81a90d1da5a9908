"""What a report embeds, and what `verify` catches."""

import json
import math
import os
import shutil

import jsonschema
import pikepdf
import pytest
from tampering import MANIFEST, RESULT, altered, embedded, in_file, on_page

import ftconv
from ftconv._analysis.record import Details, OrderRow
from ftconv._archive.plain_data import as_data, from_data
from ftconv._solve.bounds.interval import Bounds

from support import FIXTURES, events, near, result_of, run, schema, tag, tree


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("archive") / "r.pdf"
    ftconv.report(FIXTURES / "bridge.dot", path)
    return path


def test_the_sources_are_embedded_byte_for_byte(original):
    with pikepdf.open(original) as pdf:
        assert embedded(pdf, "bridge.dot") == (FIXTURES / "bridge.dot").read_bytes()
        jsonschema.validate(json.loads(embedded(pdf, MANIFEST)), schema("manifest"))
        jsonschema.validate(json.loads(embedded(pdf, RESULT)), schema("result"))


def test_details_keep_numbers_that_json_lacks():
    details = Details(orders=(OrderRow(2, 10**5000, math.inf, 0.5, Bounds(0.25, 0.5), 0.25),))
    assert from_data(Details, json.loads(json.dumps(as_data(details), allow_nan=False))) == details


def test_saving_it_anew_is_no_alteration(original, write):
    with pikepdf.open(original) as pdf:
        pdf.save(
            "again.pdf",
            compress_streams=False,
            stream_decode_level=pikepdf.StreamDecodeLevel.all,
            linearize=True,
        )
    assert ftconv.verify("again.pdf") == []


@pytest.mark.parametrize(
    ("change", "plain", "rehashed"),
    [
        (in_file("bridge.dot", b"0.99", b"0.98"), "'bridge.dot' was altered", "but the embedded model gives"),
        (in_file(RESULT, b'"count": 4', b'"count": 3'), f"'{RESULT}' was altered", "cut_sets.count is 3"),
        (
            in_file(RESULT, b'["A", "B"]', b'["A", "C"]'),
            f"'{RESULT}' was altered",
            "cut_sets.ranked.0.events is [A, C]",
        ),
        (
            on_page(b"2.01950e-04", b"2.01950e-05"),
            "page 1 was altered",
            "page 1 prints 2.01950e-05 for probability.value",
        ),
        (lambda pdf: pdf.pages.remove(p=1), "pages, but had", "no page prints the probability"),
    ],
    ids=range(5),
)
def test_alterations(original, change, plain, rehashed, write):
    assert plain in altered(original, change)
    assert rehashed in altered(original, change, rehash=True)


def test_a_bound_that_is_rounded_inward_is_found(write):
    change = on_page(b"2.01990e-04", b"2.01980e-04")
    assert "for probability.upper" in altered(FIXTURES / "archive" / "bridge-1.pdf", change, rehash=True)


def test_other_alterations(original, write):
    assert "page 1 was altered" in altered(original, on_page(b"no single point", b"a single point"))
    assert "manifest" in altered(original, lambda pdf: pdf.attachments.__delitem__(MANIFEST))
    assert "'bridge.dot' is missing" in altered(
        original, lambda pdf: pdf.attachments.__delitem__("bridge.dot")
    )
    assert "was added" in altered(original, lambda pdf: pdf.attachments.__setitem__("more", b""))
    altered(original, in_file("bridge.dot", b"0.99", b"0.98"))
    with pytest.raises(ftconv.InputError, match="was altered"):
        ftconv.load("altered.pdf")


def test_what_is_no_report(original, write, monkeypatch):
    with pikepdf.new() as pdf:
        pdf.save("other.pdf")
    for path in ("other.pdf", write("text.pdf", "hello"), write("short.pdf", original.read_bytes()[:300])):
        with pytest.raises(ftconv.InputError, match="give a report that ftconv wrote"):
            ftconv.verify(path)
    monkeypatch.setattr("ftconv._input.limits.MOST_FILE_BYTES", 1 << 20)
    with pytest.raises(ftconv.InputError, match="larger than the limit"):
        altered(original, lambda pdf: pdf.attachments.__setitem__("bridge.dot", bytes(2 << 20)))


def test_a_report_is_a_model_with_its_includes_data_and_settings(write):
    write("plant/sub/b.xml", tag("opsa-mef", tag('define-basic-event name="b"', 0.5)))
    model = ftconv.load(
        write("plant/m.xml", tree(tag("and", events(*"abc")), '<include file="sub/b.xml"/>', a=0.1, c=0.1)),
        data=write("d.csv", "name,rate\na,1e-3"),
    )
    expected = ftconv.report(model, "r.pdf", ftconv.Settings(mission_time=1, overrides={"c": 0.25}))[
        0
    ].probability
    shutil.rmtree("plant")
    ftconv.report("r.pdf", "again.pdf")
    assert expected.value == near(0.125 * 9.995001666250083e-4)
    assert result_of(ftconv.load("again.pdf")).probability == expected
    assert ftconv.verify("again.pdf") == []
    ftconv.save("r.pdf", "m.json")
    assert ftconv.diff("r.pdf", "m.json").same


@pytest.mark.slow
def test_the_same_input_gives_the_same_bytes_from_any_folder(write):
    text, made = "digraph { a [q=1e-3]; in -> {a b} -> c -> out }", []
    for seed, folder in enumerate(("one", "two/deeper")):
        environment = os.environ | {"SOURCE_DATE_EPOCH": "1700000000", "PYTHONHASHSEED": str(seed)}
        made.append(
            run("report", write(f"{folder}/m.dot", text), "-o", "-", env=environment, text=False).stdout
        )
    assert made[0].startswith(b"%PDF")
    assert made[0] == made[1]


@pytest.mark.parametrize("path", sorted((FIXTURES / "archive").glob("*.pdf")), ids=lambda path: path.name)
def test_reports_of_every_released_format_still_verify(path):
    assert ftconv.verify(path) == []
    assert ftconv.diff(path, path.with_suffix(".json")).same
