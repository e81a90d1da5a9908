"""Fault trees and diagrams by their geometry, on one page, and within a budget of pages."""

import io
from datetime import UTC, datetime

import pikepdf
import pytest
from hypothesis import given
from scene_geometry import FONTS, assert_tidy, boxes_of, nets_of
from tree_shapes import SHAPES, random_tree

import ftconv
from ftconv._analysis.run.stages import run_for_report
from ftconv._drawing.blocks import BlockDrawing
from ftconv._drawing.dominant import Dominant
from ftconv._drawing.scene import Anchor, Link, Text
from ftconv._drawing.tops import DrawnTop
from ftconv._drawing.tree import TreeDrawing
from ftconv._drawing.tree_cells import TreeCells
from ftconv._drawing.tree_parts import TreeParts
from ftconv._pdf.document import PAPERS
from ftconv._pdf.layout import lay_out
from ftconv._pdf.page_budget import TreeClaim, share_out
from ftconv._solve.bounds.interval import Bounds

from strategies import diagrams, trees
from support import FIXTURES

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))]


def claim_of(model):
    figures = dict.fromkeys(model.under("G0"), Bounds(0.1, 0.1))
    subject = DrawnTop(model, "G0", figures, Dominant(["E1", "E2"], "Key"))
    return TreeClaim(lambda: subject, FONTS, PAPERS["a4"])


def assert_shows(model, parts):
    """The lines join each gate to its inputs and to nothing else."""
    drawing = TreeDrawing(parts, "", {"E1", "E2"})
    assert not drawing.left_out()
    nets = [net for scene in drawing.scenes for net in nets_of(scene) if len(net) > 1]
    assert sorted(nets) == sorted(sorted([gate, *model.inputs_of(gate)]) for gate in model.gates)
    items = [item for scene in drawing.scenes for item in scene.items]
    anchors = {item.name for item in items if isinstance(item, Anchor)}
    assert all(item.anchor in anchors for item in items if isinstance(item, Link))
    assert min(item.size for item in items if isinstance(item, Text)) >= 6
    for scene in drawing.scenes:
        assert_tidy(scene)
        assert scene.width <= parts.page[0] + 0.01 and scene.height <= parts.page[1] + 0.01
    return drawing


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_25_gates_fit_one_page_or_20_that_are_deep_and_described(shape, seed):
    labelled = seed != 1
    model = random_tree(shape, 20 if labelled and shape in ("deep", "chain") else 25, seed, labelled)
    claim = claim_of(model)
    share_out([claim], 20)
    assert len(assert_shows(model, claim.parts).scenes) == 1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", ["bushy", "deep"])
def test_a_large_tree_is_whole_over_its_parts(shape, seed):
    model = random_tree(shape, 60, seed, labelled=seed != 1)
    claim = claim_of(model)
    share_out([claim], 20)
    assert len(assert_shows(model, claim.parts).scenes) > 1


@pytest.mark.parametrize("page", [(260, 420), pytest.param((500, 700), marks=pytest.mark.slow)])
@given(system=trees())
def test_every_connective_is_drawn_without_overlaps(page, system):
    drawing = TreeDrawing(TreeParts(TreeCells(system.model, "top", {}, FONTS), page).fill(), "")
    assert not drawing.left_out()
    assert {box.name for scene in drawing.scenes for box in boxes_of(scene)} >= set(system.model.under("top"))
    for scene in drawing.scenes:
        assert_tidy(scene)


def test_a_gate_of_300_inputs_shows_each_once():
    names = [f"E{number}" for number in range(300)]
    model = ftconv.loads(f"G0 = 120 of ({', '.join(names)})\n{', '.join(names)}: q=0.1", format="ft")
    scenes = TreeDrawing(TreeParts(TreeCells(model, "G0", {}, FONTS), (500, 700)).fill(), "").scenes
    assert sorted(box.name for scene in scenes for box in boxes_of(scene) if box.name != "G0") == sorted(
        names
    )
    for scene in scenes:
        assert_tidy(scene)


@given(diagrams())
def test_no_block_or_text_of_a_diagram_overlaps_another(system):
    for strip in BlockDrawing(system.model, system.model.diagrams["top"], {}, FONTS).strips(500):
        assert_tidy(strip, wires_run_under_boxes=True)


@pytest.mark.parametrize("pages", [1, 3, pytest.param(6, marks=pytest.mark.slow)])
def test_gates_are_left_out_only_when_the_budget_is_spent(pages):
    """The large tree comes first, and gets what the small ones after it do not need."""
    claims = [claim_of(random_tree("bushy", gates, 0)) for gates in (150, 1, 1)]
    share_out(claims, pages)
    assert not claims[0].parts.is_complete
    assert pages - 1 < sum(claim.pages for claim in claims) <= pages
    assert claims[0].parts.pages > pages - 1.3


def test_cooling_takes_one_upright_page_without_a_transfer():
    record = run_for_report(ftconv.load(FIXTURES / "cooling.xml"), ftconv.Settings())
    pages = lay_out(record, ftconv.Document(), FONTS, datetime(2026, 1, 1, tzinfo=UTC)).pages
    words = [item.text for page in pages for item in page.items if isinstance(item, Text)]
    assert "CCF Diesels" in words
    assert not any(word.startswith(("Part ", "p. ")) for word in words)
    assert {(page.width, page.height) for page in pages} == {PAPERS["a4"]}


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "longest"), [("a4", 1191), ("letter", 1224)])
def test_a_report_with_a_large_page_verifies_until_that_is_resized(tmp_path, paper, longest):
    path = tmp_path / "r.pdf"
    ftconv.report(FIXTURES / "feedwater.ft", path, ftconv.Settings(listed=3), ftconv.Document(paper=paper))
    assert ftconv.verify(path) == []
    with pikepdf.open(io.BytesIO(path.read_bytes())) as pdf:
        (large,) = [page for page in pdf.pages if round(max(map(float, page.mediabox))) == longest]
        large.mediabox = pdf.pages[0].mediabox
        pdf.save(path)
    assert any("another size" in mismatch for mismatch in ftconv.verify(path))
