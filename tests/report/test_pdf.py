"""What the pages show."""

import itertools
from pathlib import Path

import pikepdf
import pytest
from hypothesis import given, settings
from lxml import etree
from page_geometry import assert_nothing_overlaps
from pikepdf import pdfa

import ftconv
from ftconv._drawing.blocks import BlockDrawing
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Shape, Text

from strategies import diagrams, systems
from support import CORPUS, FIXTURES, events, model_of, needs, needs_corpus, pdf_text, tag, tree

pytestmark = needs("pdftotext")


def reported(model, document=None, **options):
    results = ftconv.report(model, "r.pdf", ftconv.Settings(**options), document)
    assert pdfa.validate_written("r.pdf", "3b").verdict == "pass"
    return results, pdf_text("r.pdf")


def test_the_main_job(write):
    document = ftconv.Document(
        title="Cooling", author="Safety group", project="Unit 2", revision="B", paper="letter"
    )
    _, text = reported(
        FIXTURES / "cooling.xml", document, method="sdp", max_order=2, curve=4, samples=200, path_sets=True
    )
    first, *rest = text.split("\f")[:-1]
    for words in (
        "Safety group",
        "not exact",
        "guaranteed to lie between 9.33499e-05 and",
        "2 single points of failure: StrainerBlocked, TankLeak",
        "cut sets of more than 2 events are left out",
    ):
        assert words in " ".join(first.split())
    for words in (
        "Cumulative",
        "Error bound",
        "The methods side by side",
        "Importance",
        "Over time",
        "Uncertainty",
        "Fault tree",
        "Event data",
        "SHA-256",
    ):
        assert words in " ".join("".join(rest).split())
    assert f"Page {len(rest) + 1} of {len(rest) + 1}" in rest[-1]
    assert str(FIXTURES) not in text
    with pikepdf.open("r.pdf") as pdf, pdf.open_outline() as outline:
        assert list(pdf.pages[0].MediaBox) == [0, 0, 612, 792]
        assert "3 Event data" in [item.title for item in outline.root]
    assert_nothing_overlaps("r.pdf")


def test_the_working_of_the_bridge(write):
    text = " ".join(reported(FIXTURES / "bridge.dot")[1].split())
    for words in (
        "{A, C}; {B, D}; {A, D, E}; {B, C, E}",
        "2 C, D (A, B) 9.99900e-05",
        "2 - 5.01000e-08",
        "Keystone step 1: split on E",
    ):
        assert words in text
    assert "3.96010e-04" in text  # with E failed: (1 - 0.99 ** 2) ** 2
    assert "1.99990e-04" in text  # with E working: 1 - (1 - 0.01 ** 2) ** 2


def test_text_prints_as_typed_in_any_script(write):
    labels = {"a": "&lt;b&gt;a &amp; b", "b": "Αντλία насос Süd", "c": "\U0010fffd"}
    model = model_of(
        tree(
            tag("or", events(*labels)),
            **{name: f'<label>{label}</label><float value="0.1"/>' for name, label in labels.items()},
        )
    )
    results, text = reported(model)
    assert "<b>a & b" in text
    assert "Αντλία насос Süd" in text
    assert "\\U0010fffd" in text
    assert not results.warnings


def test_a_missing_glyph_is_shown_and_warned_of(write, monkeypatch):
    monkeypatch.setattr("ftconv._drawing.fonts._FOLDERS", ())
    model = model_of('digraph { "泵" [q=0.1]; in -> "泵" -> out }', "dot")
    results, text = reported(model)
    assert "[U+6CF5]" in text
    assert "U+6CF5" in results.warnings[0]
    font = next(Path("/usr/share/fonts").rglob("wqy-microhei.ttc"), None) or pytest.skip(
        "no Chinese font is installed"
    )
    assert "泵" in reported(model, ftconv.Document(fonts=[font]))[1]
    monkeypatch.setattr("ftconv._drawing.fonts._FOLDERS", (str(font.parent),))
    assert "泵" in reported(model)[1]


@pytest.mark.slow
def test_long_names_wrap_and_long_tables_break(write):
    names = [f"{'Long' * 40}{n}" for n in range(70)]
    wordy = tag('define-gate name="wordy"', tag("label", "word " * 3000), tag("and", events(*names)))
    _, text = reported(model_of(tree(tag("or", events(*names)), wordy, **dict.fromkeys(names, 0.001))))
    assert text.count("Cumulative") > 2
    assert "Summary" in text.split("\f")[0]
    assert_nothing_overlaps("r.pdf")


@needs_corpus
@pytest.mark.slow
def test_a_large_tree_keeps_to_its_page_budget_and_says_so(write):
    _, text = reported(CORPUS / "aralia" / "das9601.xml", ftconv.Document(tree_pages=2))
    assert "Left out:" in text
    assert (
        sum(" p. " in page for page in text.split("\f")) <= 3
    )  # the first and the last are shared with other sections
    assert_nothing_overlaps("r.pdf")


@settings(max_examples=settings().max_examples // 4)
@given(systems)
def test_any_model_gives_a_report_that_verifies(tmp_path_factory, system):
    path = tmp_path_factory.mktemp("any") / "r.pdf"
    ftconv.report(system.model, path, ftconv.Settings(curve=2, samples=20))
    assert ftconv.verify(path) == []


def assert_boxes_apart(scenes):
    for scene in scenes:
        boxes = [
            (s.x, s.y, s.x + s.segments[2][0], s.y + s.segments[2][1])
            for s in scene.items
            if isinstance(s, Shape)
            and s.fill
            and s.segments[0] == (0, 0)
            and len(s.segments) == 4
            and s.segments[1][1] == 0
        ]
        assert all(
            left >= -1 and right <= scene.width + 1 and top >= -1 and bottom <= scene.height + 1
            for left, top, right, bottom in boxes
        )
        assert not any(
            a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
            for a, b in itertools.combinations(boxes, 2)
        )
    return {item.text for scene in scenes for item in scene.items if isinstance(item, Text)}


@given(diagrams())
def test_a_block_drawing_has_every_block_and_no_box_on_another(system):
    diagram = system.model.diagrams["top"]
    assert assert_boxes_apart(BlockDrawing(system.model, diagram, {}, Fonts()).strips(500)) >= set(
        diagram.components()
    )


def test_svg(write):
    ftconv.save(
        model_of(
            tree(tag("or", events("a", "b")), a='<label>&lt;script&gt;</label><float value="0.5"/>', b=0.5)
        ),
        "t.svg",
    )
    assert {"top", "0.750", "<script>"} <= {element.text for element in etree.parse("t.svg").iter("{*}text")}
