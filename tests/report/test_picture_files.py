"""Drawings as PNG pictures, and as SVG sheets of a page's size."""

import io
import re
from pathlib import Path

import pytest
from lxml import etree
from PIL import Image

import ftconv
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import RIGHT, Scene, Text, box, circle, line
from ftconv._output.png import png_of

from support import FIXTURES, call

BRIDGE = FIXTURES / "bridge.dot"
PIXELS = 300 / 72  # a point
GATES = [f"G{n}" for n in range(24)]
LARGE = f"Top = {' + '.join(GATES)}\n" + "".join(f"{gate} = A{gate} * B{gate} * C{gate}\n" for gate in GATES)


def sheets_in(pattern):
    return {path.name: etree.parse(path).getroot() for path in Path().glob(pattern)}


def test_a_png_has_its_shapes_and_text_where_the_scene_has_them():
    scene = Scene(72, 72, [box(5, 5, 20, 10, fill=0.5), circle(50, 15, 10, fill=0.0)])
    scene.add(line((0, 40), (72, 40), dashed=True), Text(70, 65, "HH", 12, align=RIGHT))
    image = Image.open(io.BytesIO(png_of(scene, Fonts())))

    def grey(x, y):
        return image.getpixel((int(x * PIXELS), int(y * PIXELS)))

    assert image.size == (300, 300) and image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert [grey(15, 10), grey(5, 10), grey(56, 21), grey(58.5, 23.5)] == [128, 0, 0, 255]
    assert [grey(x, 40) for x in (1.5, 4, 6.5, 9)] == [0, 255, 0, 255]
    ink = image.point(lambda value: 255 - value).crop((0, 200, 300, 300)).getbbox()
    assert (ink[2] / PIXELS, (200 + ink[3]) / PIXELS) == pytest.approx((69, 65), abs=1)


def test_a_small_drawing_is_one_png_no_larger_than_it_must_be(write):
    done = call("convert", BRIDGE, "-o", "b.png")
    assert (done.returncode, done.stderr) == (0, "")
    with Image.open("b.png") as image:
        assert image.format == "PNG" and image.height < image.width < 5 * 300


def test_sheets_have_the_paper_s_size_every_event_and_transfers_that_lead_somewhere(write):
    warnings = ftconv.save(write("m.ft", LARGE), "t.svg", paper="a4-landscape")
    sheets = sheets_in("t*.svg")
    assert f"the drawing takes {len(sheets)} sheets, from t.svg to t-{len(sheets)}.svg" in warnings
    assert {(root.get("width"), root.get("height")) for root in sheets.values()} == {("842pt", "595pt")}
    texts = [text for root in sheets.values() for text in root.iter("{*}text")]
    assert {text.text for text in texts} >= {side + gate for side in "ABC" for gate in GATES}
    assert all(0 < float(text.get("x")) < 842 and 0 < float(text.get("y")) < 595 for text in texts)
    crossings = 0
    for name, root in sheets.items():
        targets = []
        for link in root.iter("{*}a"):
            file, _, anchor = link.get("href").partition("#")
            assert sheets[file or name].xpath("//*[@id=$id]", id=anchor)
            targets.append("".join(re.findall(r"\d+", file or name)) or "1")
            crossings += bool(file)
        assert set(re.findall(r"p\. (\d+)", " ".join(root.itertext()))) == set(targets)
    assert crossings


def test_no_sheet_is_written_if_one_would_replace_an_input(write):
    done = call("convert", write("t-2.svg", LARGE), "--from", "ft", "-o", "t.svg", "--paper", "a4")
    assert done.returncode == 2 and "t-2.svg: this is an input" in done.stderr
    assert [path.name for path in Path().iterdir()] == ["t-2.svg"] and Path("t-2.svg").read_text() == LARGE


def test_a_sheet_of_an_older_drawing_is_pointed_out_and_kept(write):
    write("b-2.svg", "old")
    [warning] = ftconv.save(BRIDGE, "b.svg", paper="letter", strict=True)
    assert (
        warning.startswith("b-2.svg is not a sheet of this drawing") and Path("b-2.svg").read_text() == "old"
    )


def test_a_diagram_that_is_too_high_is_shrunk_with_a_warning(write):
    blocks = " ".join(f"B{n}" for n in range(60))
    [warning] = ftconv.save(write("m.dot", f"digraph {{ in -> {{{blocks}}} -> out }}"), "m.svg", paper="a4")
    assert "is shrunk to" in warning
    assert all(0 < float(text.get("y")) < 842 for text in etree.parse("m.svg").iter("{*}text"))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["-o", "t.svg", "--paper", "a9"], "use one of a4, a3"),
        (["-o", "t.xml", "--paper", "a4"], "--paper is for drawings"),
        (["-o", "t.svg", "--font", "f.ttf"], "--font is for a PNG"),
        (["-o", "t.png", "--font", "f.ttf"], "f.ttf: no such file"),
        (["-o", "-", "--to", "svg", "--paper", "a4"], "sheets, each a file"),
    ],
)
def test_refusals(write, options, complaint):
    done = call("convert", write("m.ft", LARGE), *options)
    assert done.returncode == 2 and complaint in done.stderr
    assert [path.name for path in Path().iterdir()] == ["m.ft"]
