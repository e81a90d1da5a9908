"""What `verify` proves: of a report of this release, and of one that a later release only searches."""

import json
import re
import shutil
import sys
from pathlib import Path

import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name
from tampering import DETAILS, MANIFEST, RESULT, SETTINGS, altered, at, in_file, on_page, on_pages, verified

import ftconv
from ftconv._pdf.page_hashes import page_hashes

from support import FIXTURES, call, events, tag, tree

FIRST = FIXTURES / "archive" / "cooling-1.pdf"
SECOND = FIXTURES / "archive" / "feed-water-2.pdf"
"""The report of MODEL, as release 0.2.0 made it."""
WARNING = "--ie-terms has no effect on the value without --method ie"
MODEL = {
    "schema": "ftconv-model/1",
    "gates": [
        {
            "name": "top",
            "label": "No flow",
            "formula": {"op": "or", "inputs": ["VALVE", {"op": "and", "inputs": ["PUMP", "SPARE"]}]},
        }
    ],
    "basic_events": [
        {"name": "VALVE", "value": 0.001, "label": "Valve stuck"},
        {"name": "PUMP", "value": 0.125},
        {"name": "SPARE", "value": 0.25, "attributes": [{"name": "source", "value": "Handbook"}]},
    ],
}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verification")
    (folder / "m.json").write_text(json.dumps(MODEL))
    document = ftconv.Document(title="Feed water", author="Operations", project="Unit 2", revision="B")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOURCE_DATE_EPOCH", "1700000000")
        ftconv.report(folder / "m.json", folder / "r.pdf", ftconv.Settings(ie_terms=2), document)
    return folder / "r.pdf"


@pytest.fixture(params=["by this release", "by a later one"])
def verifier(request, monkeypatch, write):
    if request.param == "by a later one":
        monkeypatch.setattr("ftconv._version.VERSION", "99.0.0")


def test_a_report_of_this_release_is_checked_in_full(report):
    found = ftconv.verify(report)
    assert (found, found.remarks, found.corrections) == ([], [], [])


def test_a_later_release_says_what_it_could_not_check(report, monkeypatch):
    monkeypatch.setattr("ftconv._version.VERSION", "99.0.0")
    found = ftconv.verify(report)
    assert found == []
    (remark,) = found.remarks
    assert "searched for the results, and not rebuilt" in remark


def test_the_verdict_tells_that_not_all_was_checked():
    done = call("verify", FIRST)
    assert done.returncode == 0
    assert done.stdout.startswith("Note: the report is of release 0.1.0")
    assert "is consistent, as far as it could be checked" in done.stdout


def predictor(pdf):
    pdf.pages[0].Contents.DecodeParms = Dictionary(Predictor=12, Columns=7)


def another_filter(pdf):
    pdf.pages[0].Contents.Filter = Array([Name.FlateDecode, Name.ASCIIHexDecode])


def not_deflated(pdf):
    contents = pdf.pages[0].Contents
    contents.write(contents.read_bytes())
    contents.Filter = Name.FlateDecode


def unreadable_font(pdf):
    pdf.pages[0].Resources.Font["/F1+0"].FontDescriptor.FontFile2.DecodeParms = Dictionary(Predictor=2)


def links_of(pdf):
    return next(page.Annots for page in pdf.pages if "/Annots" in page.obj)


def annotated(**entries):
    return lambda pdf: links_of(pdf).append(Dictionary(Rect=[0, 0, 600, 800], **entries))


def entry(part, key, value):
    return lambda pdf: part(pdf).__setitem__(key, value)


def second_content(pdf):
    pdf.attachments[RESULT].obj.EF.F = pdf.make_stream(b"{}")


def appended(code):
    return lambda pdf: pdf.pages[0].contents_add(code)


APPEARANCE = {
    "predictor": (predictor, "page 1 is packed with a filter"),
    "another filter": (another_filter, "page 1 is packed with a filter"),
    "not deflated": (not_deflated, "page 1 is packed with a filter"),
    "font": (unreadable_font, "is not embedded as ftconv"),
    "inherited crop": (entry(lambda pdf: pdf.Root.Pages, "/CropBox", [0, 0, 9, 9]), "/CropBox"),
    "size": (entry(lambda pdf: pdf.pages[0].obj, "/MediaBox", [0, 0, 9, 841.89]), "another size"),
    "rotation": (entry(lambda pdf: pdf.pages[0].obj, "/Rotate", 180), "page 1 was turned"),
    "trim box": (entry(lambda pdf: pdf.pages[0].obj, "/TrimBox", [0, 0, 9, 9]), "/TrimBox"),
    "layers": (entry(lambda pdf: pdf.Root, "/OCProperties", Dictionary()), "/OCProperties"),
    "action": (entry(lambda pdf: pdf.Root, "/OpenAction", Dictionary()), "/OpenAction"),
    "script": (entry(lambda pdf: pdf.Root.Names, "/JavaScript", Dictionary()), "/JavaScript"),
    "form": (entry(lambda pdf: pdf.Root, "/AcroForm", Dictionary(XFA=[])), "/XFA"),
    "colour space": (entry(lambda pdf: pdf.pages[0].Resources, "/ColorSpace", Dictionary()), "/ColorSpace"),
    "note": (annotated(Subtype=Name.FreeText), "has an annotation"),
    "visible signature": (annotated(Subtype=Name.Widget, FT=Name.Sig), "has an annotation"),
    "invisible text": (on_page(b"1 j\n", b"1 j 3 Tr\n"), "the PDF operator 'Tr'"),
    "moved away": (on_page(b"1 j\n", b"1 j 1 0 0 1 900 0 cm\n"), "the PDF operator 'cm'"),
    "second content": (second_content, "a second content"),
}


@pytest.mark.filterwarnings("ignore:This document has 1 form widget")
@pytest.mark.parametrize("kind", APPEARANCE)
def test_what_changes_the_look_of_a_page_is_found_whatever_the_hashes(kind, report, write):
    change, told = APPEARANCE[kind]
    assert told in altered(report, change, rehash=True)


def test_a_blanked_page_of_the_first_format(write):
    assert "page 1 was altered" in altered(FIRST, predictor)


def test_the_colour_profile(report, write):
    def change(pdf):
        pdf.Root.OutputIntents[0].DestOutputProfile.write(b"other")

    assert "the colour profile was altered" in altered(report, change)


def in_xmp(old, new):
    def change(pdf):
        assert old in pdf.Root.Metadata.read_bytes()
        pdf.Root.Metadata.write(pdf.Root.Metadata.read_bytes().replace(old, new))

    return change


def in_info(key, value):
    return entry(lambda pdf: pdf.docinfo, key, value)


OTHER_TITLE = b'<rdf:li xml:lang="de">Other</rdf:li></rdf:Alt>'
METADATA = {
    "author": (in_info("/Author", "Sales"), "the author in the PDF's document information is 'Sales'"),
    "title": (in_info("/Title", "Other"), "the title in the PDF's document information is 'Other'"),
    "date": (in_info("/CreationDate", "D:20200101000000Z"), "is '2020-01-01T00:00:00+00:00'"),
    "modified": (in_info("/ModDate", "D:20200101000000Z"), "the date of modification"),
    "subject": (in_info("/Subject", "Approved"), "'/Subject' was added"),
    "XMP author": (in_xmp(b"Operations", b"Sales"), "the author in the PDF's XMP metadata is 'Sales'"),
    "XMP date": (in_xmp(b"2023-11-14", b"2021-11-14"), "the date in the PDF's XMP metadata"),
    "XMP language": (in_xmp(b"</rdf:Alt>", OTHER_TITLE), "the title in the PDF's XMP metadata is 'Other'"),
    "manifest entry": (at(MANIFEST, "approved", True), "the manifest has the entry 'approved'"),
    "manifest option": (at(MANIFEST, "document.revision"), "the manifest lacks the entry 'revision'"),
}


@pytest.mark.parametrize("kind", METADATA)
def test_metadata(kind, report, write):
    change, told = METADATA[kind]
    assert told in altered(report, change)


def retitled_bookmark(pdf):
    pdf.Root.Outlines.First.Title = "Approved"


# Each with words of the mismatch: from a new layout, from a search of the pages, or from their tags.
CONTENT = {
    "manifest author": (at(MANIFEST, "document.author", "Sales"), "Sales"),
    "manifest project": (at(MANIFEST, "document.project", "Unit 3"), "Unit 3"),
    "manifest revision": (at(MANIFEST, "document.revision", "C"), "'C'"),
    "no revision": (at(MANIFEST, "document.revision", ""), "Revision|document.revision = ''"),
    "manifest date": (at(MANIFEST, "made", "2021-01-01T00:00:00+00:00"), "2021-01-01"),
    "printed author": (on_page(b"(Operations)", b"(Sales)"), "Operations"),
    "printed title": (on_page(b"(Feed water)", b"(Feed water 2)"), "'Feed water'"),
    "printed date": (on_page(b"(2023-11-14)", b"(2021-11-14)"), "2023-11-14"),
    "header": (on_pages(b"revision B", b"revision C"), "page 2"),
    "no warning": (at(RESULT, "warnings", []), "warning"),
    "stored warning": (at(RESULT, "warnings.0", "all is well"), "all is well"),
    "first warning": (on_page(b"has no effect", b"has an effect"), "print"),
    "last warning": (on_page(b"has no effect", b"has an effect", slice(1, None)), WARNING),
    "stored time": (at(RESULT, "mission_time", 24.0), "mission_time is 24.0"),
    "printed time": (on_page(b"has occurred is", b"has occurred at 24 hours is"), "print"),
    "setting": (at(SETTINGS, "ie_terms", 5), "'5'"),
    "default setting": (at(SETTINGS, "seed", 5), "--seed|no page prints settings.seed = '5'"),
    "no setting": (at(SETTINGS, "seed"), "the embedded settings lack 'seed'"),
    "printed setting": (on_pages(b"(--ie-terms)", b"(--max-order)"), "--ie-terms|not fit settings.ie_terms"),
    "stored label": (at(RESULT, "results.0.label", "Flow"), "label is Flow"),
    "printed label": (on_page(b"No flow", b"Flow"), "No flow"),
    "model's label": (in_file("m.json", b"Valve stuck", b"Valve leaks"), "Valve leaks"),
    "description": (on_page(b"Valve stuck", b"Valve leaks"), "Valve stuck"),
    "contributor": (on_page(b"(PUMP, SPARE)", b"(PUMP, SPARE, VALVE)"), "'PUMP, SPARE'"),
    "ranked set": (on_page(b"(PUMP, SPARE)", b"(PUMP)", slice(1, None)), "'PUMP, SPARE'"),
    "event name": (on_pages(b"(SPARE)", b"(MOTOR)"), "'SPARE'"),
    "event value": (on_pages(b"(1.25e-01)", b"(2.50e-02)"), "2.50e-02"),
    "event source": (on_pages(b"(Handbook)", b"(Hearsay)"), "Hearsay"),
    "single point": (
        on_page(b"failure: VALVE", b"failure: PUMP"),
        "failure: VALVE|PUMP.', which does not fit",
    ),
    "blanked": (on_page(b"(Operations)", b"( )"), "Operations"),
    "white text": (on_page(b"BT 0 g", b"BT 1 g"), "page"),
    "bookmark": (retitled_bookmark, "bookmark"),
    "no field": (at(RESULT, "results.0.reliability"), "lacks the field reliability"),
    "no inner field": (at(RESULT, "results.0.cut_sets.cutoff"), "lacks the field cut_sets.cutoff"),
    "no measure": (at(RESULT, "results.0.importance.0.raw"), "lacks the field importance.PUMP.raw"),
    "no event": (at(RESULT, "results.0.importance.2"), "importance.VALVE is not given"),
    "no mission time": (at(RESULT, "mission_time"), "lacks the field mission_time"),
    "nulled": (at(RESULT, "results.0.reliability", None), "reliability is not given"),
    "new field": (at(RESULT, "results.0.approved", True), "the field approved was added"),
    "new title": (at(RESULT, "title", "Approved"), "the field title was added"),
    "limited": (
        at(RESULT, "results.0.limited", True),
        "Conditions of this run|limit cut this analysis|prints 0.limited",
    ),
    "earlier release": (at(MANIFEST, "ftconv", "0.1.0"), "never wrote the format"),
    "later release": (at(MANIFEST, "ftconv", "100.0.0"), "the footer of page 1"),
}


@pytest.mark.parametrize("kind", CONTENT)
@pytest.mark.slow
def test_altered_content_is_found_although_the_hashes_are_mended(kind, report, verifier):
    change, told = CONTENT[kind]
    found = altered(report, change, rehash=True)
    assert any(choice in found for choice in told.split("|"))


@pytest.mark.parametrize("kind", CONTENT)
@pytest.mark.slow
def test_altered_content_is_found_on_pages_without_tags(kind, write):
    change, told = CONTENT[kind]
    found = altered(SECOND, change, rehash=True)
    assert any(choice in found for choice in told.split("|"))


def test_no_report_depends_on_the_words_of_the_release_that_verifies_it(write, monkeypatch):
    settings = ftconv.Settings(overrides={"A": 0.5}, sweep={"B": [0.1, 0.2]}, target=0.1)
    document = ftconv.Document(omit=["gates"], cover=FIXTURES / "cover.toml")
    ftconv.report(FIXTURES / "bridge.dot", "r.pdf", settings, document)
    monkeypatch.setattr("ftconv._version.VERSION", "99.0.0")
    for name, module in list(sys.modules.items()):
        for words in ("omission_note", "header_of", "option_name", "typed_values", "in_words", "lay_out"):
            if name.startswith("ftconv.") and hasattr(module, words):
                monkeypatch.setattr(module, words, lambda *_: "reworded")
    for path in ("r.pdf", *(FIXTURES / "archive" / f"{name}-2.pdf" for name in ("set", "cover"))):
        assert ftconv.verify(path) == []


def test_a_name_must_stand_beside_its_own_figure(report, verifier):
    def swap_rows(pdf):
        for page in pdf.pages[1:]:
            code = page.Contents.read_bytes()
            if lines := re.findall(rb"importance\.\d\.event\)>> BDC BT 0 g \S+ (\S+) Td", code):
                for place, line in enumerate([lines[1], lines[0]]):
                    start = rb"(importance\.%d\.event\)>> BDC BT 0 g \S+ )\S+" % place
                    code = re.sub(start, rb"\g<1>" + line, code)
                page.Contents.write(code)

    assert "without 0.importance.0.event = 'PUMP' beside it" in altered(report, swap_rows, rehash=True)


@pytest.mark.parametrize(
    ("name", "old", "new", "told"),
    [
        ("set", b"NOT THE", b"THE", "no page says 'NOT THE BASELINE'"),
        ("cover", b"Safety manager", b"Safety officer", "'Safety manager' of the cover"),
        ("omit", b"left out on", b"added on", "which sections were left out"),
    ],
)
def test_what_only_some_reports_print_is_searched_for(name, old, new, told, write):
    assert told in altered(FIXTURES / "archive" / f"{name}-2.pdf", on_page(old, new), rehash=True)


WHITE_BOX = b" 0 w 1 g 0 0 m 600 0 l 600 800 l 0 800 l f"
ONLY_BY_LAYOUT = {
    "fixed wording": (on_page(b"Largest contributors", b"Smallest contributors"), "'Largest contributors'"),
    "share": (on_page(b"(96.9%)", b"(6.9%)"), "'96.9%'"),
    "added text": (appended(b"BT 0 g 50 90 Td /F1+0 9 Tf (Approved) Tj ET"), "prints 'Approved'"),
    "covered": (appended(WHITE_BOX), "page 1 has other drawings"),
    "drawing": (on_pages(b" c b", b" c S"), "has other drawings"),
    "links": (lambda pdf: links_of(pdf).__delitem__(0), "the links on page"),
    "details": (at(DETAILS, "tops.top.single_points", ["PUMP"]), "single_points is [PUMP]"),
    "false bounds": (at(DETAILS, "tops.top.figures.PUMP", {"lower": 0, "upper": 0.1}), "PUMP.interval"),
}


@pytest.mark.parametrize("kind", ONLY_BY_LAYOUT)
def test_anything_printed_is_checked_in_a_report_of_this_release(kind, report, write):
    change, told = ONLY_BY_LAYOUT[kind]
    assert told in altered(report, change, rehash=True)


def test_a_warning_that_was_changed_everywhere_is_not_the_models(report, write):
    changes = in_file(RESULT, b"no effect", b"an effect"), on_pages(b"no effect", b"an effect")
    assert f"gives a warning that the report lacks: {WARNING}" in altered(report, *changes, rehash=True)


def test_the_flag_limited_switches_no_check_off(report, write):
    changes = at(RESULT, "results.0.limited", True), at(RESULT, "results.0.cut_sets.total_probability", 0.5)
    found = verified(report, *changes, rehash=True)
    assert "cut_sets.total_probability is 0.5" in "\n".join(found)
    assert "although a new analysis ran to its end" in found.remarks[0]


def test_a_report_that_a_limit_cut_short_says_what_was_not_confirmed(write):
    ftconv.report(FIXTURES / "cooling.xml", "r.pdf", ftconv.Settings(time_limit=0.001))
    found = ftconv.verify("r.pdf")
    assert found == []
    assert "says that a limit cut the analysis" in found.remarks[0]
    false_bounds = {"value": 0.9, "lower": 0.8, "upper": 0.9, "exact": False}
    change = at(RESULT, "results.0.probability", false_bounds)
    assert "probability.interval is [0.8, 0.9]" in altered("r.pdf", change, rehash=True)


def test_another_engine_may_have_answered(write, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("ftconv._analysis.run.weighted_sum.WeightedSum.engine", "model counting")
        assert ftconv.report(FIXTURES / "bridge.dot", "r.pdf")[0].engine == "model counting"
    found = ftconv.verify("r.pdf")
    assert (found, found.remarks) == ([], [])


def test_the_first_format_is_searched_and_its_samples_are_drawn_again(write):
    assert "--seed as '1'" in altered(FIRST, at(SETTINGS, "seed", 1), rehash=True)
    assert "uncertainty.histogram.0.2 is 7" in altered(
        FIRST, at(RESULT, "results.0.uncertainty.histogram.0.2", 7), rehash=True
    )
    assert "never wrote the format" in altered(FIRST, at(MANIFEST, "ftconv", "0.0.9"))


def test_an_invisible_signature_is_no_alteration(report, write):
    def sign(pdf):
        field = Dictionary(Subtype=Name.Widget, FT=Name.Sig, Rect=[0, 0, 0, 0], V=Dictionary())
        pdf.pages[-1].Annots = Array([*pdf.pages[-1].get("/Annots", []), pdf.make_indirect(field)])
        pdf.Root.AcroForm = Dictionary(Fields=[pdf.pages[-1].Annots[-1]], SigFlags=3)
        pdf.docinfo["/ModDate"] = "D:20300101000000Z"

    found = verified(report, sign)
    assert (found, found.remarks) == ([], ["the PDF is signed; check the signature with a PDF signing tool"])


@pytest.mark.slow
def test_the_fonts_that_are_installed_do_not_matter(write, verifier, monkeypatch):
    label = "ქართული ⌘ עברית 中文 😀 " * 12
    gate = f'<define-gate name="g"><label>{label}</label>{tag("or", events("a", "b"))}</define-gate>'
    model = write("m.xml", tree(tag("and", events("g", "a")), gate, a=0.1, b=0.2))
    ftconv.report(model, "r.pdf", document=ftconv.Document(project=label))
    monkeypatch.setattr("ftconv._drawing.fonts._installed_fonts", dict)
    assert ftconv.verify("r.pdf") == []


def test_a_batch_makes_a_report_of_an_earlier_release_anew_and_keeps_the_old_one(write):
    source = FIXTURES / "archive" / "bridge-1.pdf"
    with pikepdf.open(source) as pdf:
        manifest = json.loads(pdf.attachments[MANIFEST].get_file().read_bytes())
        assert page_hashes(pdf) == manifest["pages"]
        write("bridge.dot", pdf.attachments["bridge.dot"].get_file().read_bytes())
        settings = ftconv.Settings(**json.loads(pdf.attachments[SETTINGS].get_file().read_bytes()))
    document = ftconv.Document(**manifest["document"])
    write("out/bridge.pdf", source.read_bytes())
    first, second = (ftconv.batch("bridge.dot", "out", settings, document, jobs=1)[0] for _ in range(2))
    assert (first.status, second.status) == ("written", "current")
    assert first.report == second.report != "bridge.pdf"
    assert Path("out/bridge.pdf").read_bytes() == source.read_bytes()
    for change, status in ((at(SETTINGS, "success"), "current"), (APPEARANCE["layers"][0], "written")):
        verified(f"out/{first.report}", change, rehash=True)
        shutil.copy("altered.pdf", f"out/{first.report}")
        assert ftconv.batch("bridge.dot", "out", settings, document, jobs=1)[0].status == status
