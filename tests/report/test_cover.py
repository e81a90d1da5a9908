"""A cover is printed, archived and verified."""

import json
import shutil

import jsonschema
import pikepdf
import pytest
from pikepdf import pdfa
from PIL import Image
from tampering import MANIFEST, altered, embedded, in_file, on_page

import ftconv
from ftconv import _version
from ftconv._pdf.logo import pixels_of

from support import FIXTURES, call, needs, pdf_text, schema

pytestmark = pytest.mark.usefixtures("write")
PAIR = "digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("cover") / "r.pdf"
    ftconv.report(ftconv.loads(PAIR), path, document=ftconv.Document(cover=FIXTURES / "cover.toml"))
    return path


def pages_of(path):
    return [" ".join(page.split()) for page in pdf_text(path).split("\f")[:-1]]


@needs("pdftotext")
def test_what_is_printed_and_embedded(report):
    first, *rest = pages = pages_of(report)
    for words in ("Safety analysis group", "ECW-FTA-001", "Revision B", "Approved by", "is 0.125000"):
        assert words in first
    assert all("ECW-FTA-001, revision B" in page for page in rest)
    for words in ("First issue, for comment", "Fire, flood", "A1 A test finds", "[1] IEC 61025"):
        assert words in " ".join(pages)
    assert pdfa.validate_written(report, "3b").verdict == "pass"
    with pikepdf.open(report) as pdf:
        jsonschema.validate(json.loads(embedded(pdf, MANIFEST)), schema("manifest"))
        assert embedded(pdf, "logo.png") == (FIXTURES / "logo.png").read_bytes()


def test_it_verifies_now_and_in_a_later_release(report, monkeypatch):
    assert ftconv.verify(report) == []
    monkeypatch.setattr(_version, "VERSION", "99.0.0")
    assert ftconv.verify(report) == []
    assert "does not fit cover.14 = 'Safety manager'" in altered(
        report, on_page(b"Safety manager", b"Safety officer"), rehash=True
    )


def blacken(pdf):
    image = pdf.pages[0].Resources.XObject.Logo
    image.write(b"\0" + image.read_bytes()[1:])


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (in_file("cover.toml", b"are not covered", b"are covered"), "prints 'Fire, flood"),
        (blacken, "the logo on page 1 is not the embedded file"),
        (on_page(b"q 44.00", b"q 440.00"), "not in its place"),
    ],
    ids=["word", "pixel", "size"],
)
def test_a_change_is_found_whatever_the_hashes(report, change, told):
    assert told in altered(report, change, rehash=True)


def test_a_report_of_the_report_keeps_it(report):
    ftconv.report(report, "again.pdf")
    with pikepdf.open("again.pdf") as pdf:
        assert embedded(pdf, "cover.toml") == (FIXTURES / "cover.toml").read_bytes()
        assert "/Logo" in pdf.pages[0].Resources.XObject
    with pytest.raises(ftconv.InputError, match="the cover says 'B'"):
        ftconv.report(report, "again.pdf", document=ftconv.Document(revision="C"))


@pytest.mark.parametrize(
    ("toml", "told"),
    [
        ('scope = """\nnumbr = 1\n"""\nnumbr = "1"', "4: 'numbr' is not a known key; did you mean 'number'?"),
        ("\nrevision = 2", "2: 'revision' must be a text"),
        ('[checked]\nname = ""\n[approved]\nname = 3', "4: 'approved.name' must be a text"),
        ('[checked]\nscope = ""', "2: 'checked.scope' is not a known key; put it above"),
        ('revision = "A"\n[[revisions]]\nrevision = "A"\n[[revisions]]\nby = 1', "5: 'revisions.by' must"),
        ('revision = "C"\n[[revisions]]\nrevision = "A"', "1: 'revision' is 'C', which no"),
        ('\n[revisions]\nby = ""', "2: 'revisions' must be a list"),
        ('\nassumptions = ["a", 2]', "2: item 2 of 'assumptions' must be a text"),
        ('prepared = "me"', "1: 'prepared' must be a table"),
        (f'number = "{"9" * 49}"', "1: 'number' has 49 characters"),
        ('\nlogo = "c.toml"', "2: 'logo' cannot be used: it is no whole PNG or JPEG"),
        ('logo = "none.png"', "1: 'logo' cannot be used: none.png"),
        ("\nnumber = A", "2: this is not valid TOML"),
        (b'\nnumber = "\xe9"', "2: this is not UTF-8"),
    ],
)
def test_a_fault_has_its_line(write, toml, told):
    with pytest.raises(ftconv.InputError) as caught:
        ftconv.Document(cover=write("c.toml", toml))
    assert f"c.toml:{told}" in str(caught.value)


@pytest.mark.parametrize(
    ("name", "mode", "colour", "seen"),
    [
        ("l.png", "RGBA", (0, 0, 0, 0), 255),
        ("l.png", "I;16", 128 * 257, 128),
        ("l.jpg", "L", 128, 128),
        ("l.jpg", "CMYK", (0, 0, 0, 255), 0),
    ],
)
def test_kinds_of_logos(name, mode, colour, seen):
    Image.new(mode, (3, 2), colour).save(name)
    with open(name, "rb") as file:
        assert pixels_of(file.read()).rgb == bytes([seen] * 18)


def test_the_cover_is_never_written_over(write):
    done = call("report", write("m.dot", PAIR), "--cover", write("c.toml", 'number = "1"'), "-o", "c.toml")
    assert done.returncode == 2 and ftconv.Document(cover="c.toml")


@pytest.mark.slow
def test_a_batch_is_made_anew_for_another_logo(write):
    shutil.copy(FIXTURES / "cover.toml", ".")
    statuses = []
    for colour in ("red", "red", "blue"):
        Image.new("RGB", (3, 2), colour).save("logo.png", "JPEG")
        [outcome] = ftconv.batch(
            write("m.dot", PAIR), "out", None, ftconv.Document(cover="cover.toml"), jobs=1
        )
        statuses.append(outcome.status)
    assert statuses == ["written", "current", "written"]
    assert ftconv.verify(f"out/{outcome.report}") == []
