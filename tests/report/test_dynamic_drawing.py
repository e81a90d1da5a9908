"""Dynamic gates, dependencies and standby blocks in drawings."""

import math

import pytest
from lxml import etree
from page_geometry import assert_nothing_overlaps
from scene_geometry import assert_tidy

import ftconv
from ftconv._drawing.blocks import BlockDrawing
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Shape, Text
from ftconv._drawing.tree import TreeDrawing
from ftconv._drawing.tree_cells import TreeCells
from ftconv._drawing.tree_parts import TreeParts
from ftconv._solve.bounds.interval import Bounds

from support import FIXTURES, call, model_of, needs, pdf_text

EVERY_GATE = """
toplevel Top;
Top or Order First Cold Warm Both;
Order pand A B; First por C D; Cold csp P1 P2; Warm wsp F1 F2; Both and H I;
Power fdep T P1; Shock pdep=0.3 U T; InTurn seq H I; OneOf mutex C D;
P2 lambda=1e-4 dorm=0; F2 lambda=1e-4 dorm=0.5;
""" + "".join(f"{name} lambda=1e-4;" for name in ["A", "B", "C", "D", "P1", "F1", "H", "I", "T", "U"])


def drawing(source, figures=None, pages=math.inf):
    cells = TreeCells(model_of(source, "dft"), "Top", figures or {}, Fonts(substitute=False))
    return TreeDrawing(TreeParts(cells, (500, 700)).fill(pages), "")


@pytest.mark.parametrize("width", [300, 500, 1000])
def test_dynamic_gates_and_dependencies_do_not_overlap(width):
    cells = TreeCells(model_of(EVERY_GATE, "dft"), "Top", {}, Fonts(substitute=False))
    for scene in TreeDrawing(TreeParts(cells, (width, 700)).fill(), "").scenes:
        assert_tidy(scene)


def test_ordered_inputs_stay_in_order_over_several_parts():
    names = [f"E{number}" for number in range(1, 15)]
    source = f"toplevel Top; Top pand {' '.join(names)};" + "".join(f"{name} lambda=1;" for name in names)
    rising = {name: Bounds(place / 100, place / 100) for place, name in enumerate(names, 1)}
    shown = []
    for scene in drawing(source, rising).scenes:
        texts = [item for item in scene.items if isinstance(item, Text)]
        for box in sorted((text for text in texts if text.text in names), key=lambda text: text.x):
            tag = min(
                (text for text in texts if text.text.isdigit()), key=lambda t: math.dist(t[:2], box[:2])
            )
            shown.append((tag.text, box.text))
    assert sorted(shown, key=lambda pair: int(pair[0])) == [(name[1:], name) for name in names]


def test_dependencies_without_room_are_named():
    assert (
        "dependencies are not drawn: 'Power', 'InTurn', 'OneOf', 'Shock'"
        in drawing(EVERY_GATE, pages=0.25).left_out()
    )


def test_svg_has_every_symbol(tmp_path):
    (tmp_path / "m.dft").write_text(EVERY_GATE)
    assert call("convert", tmp_path / "m.dft", "-o", tmp_path / "m.svg").returncode == 0
    words = {text.text for text in etree.parse(tmp_path / "m.svg").iter("{*}text")}
    assert words >= {"CSP", "WSP", "FDEP", "PDEP", "SEQ", "MUTEX", "primary", "spare 1", "trigger", "U"}


@pytest.mark.slow
@needs("pdftotext")
def test_the_pages_explain_the_symbols(tmp_path):
    (tmp_path / "m.dft").write_text(EVERY_GATE)
    assert call("report", tmp_path / "m.dft", "-o", tmp_path / "m.pdf").returncode == 0
    assert "double base" in pdf_text(tmp_path / "m.pdf")
    assert_nothing_overlaps(tmp_path / "m.pdf")


def test_each_switch_stays_with_its_block_in_a_strip():
    model = ftconv.load(FIXTURES / "standby.dot")
    strips = BlockDrawing(model, model.diagrams["cooling"], {}, Fonts(substitute=False)).strips(450)
    assert len(strips) > 1
    words = [item.text for strip in strips for item in strip.items if isinstance(item, Text)]
    assert {"cold standby", "warm standby 0.1", "switch 0.02"} <= set(words)
    for strip in strips:
        shapes = [item for item in strip.items if isinstance(item, Shape)]
        assert all(shape.x + shape.segments[-1][-2] <= strip.width for shape in shapes)
