"""Scenes as the pages of a PDF."""

import io
from collections.abc import Sequence
from functools import cache
from typing import Any

from reportlab.pdfgen.canvas import Canvas

from ftconv._report.drawing.fonts import Fonts
from ftconv._report.drawing.scene import Anchor, Link, Scene, Shape, Text
from ftconv._report.pdf.flow import MARGIN
from ftconv._report.wording import printable

FIGURE_TAG = "/FtconvFigure"
"""The marked content around a printed figure. Its /Path is that of the value in the JSON result."""


def paint(pages: Sequence[Scene], fonts: Fonts, header: tuple[str, str], footer: str) -> bytes:
    """The pages, each with the header's two ends, the footer and its number."""
    stream, (width, height) = io.BytesIO(), (pages[0].width, pages[0].height)
    font: Any = fonts.main[0].fontName  # or each page would name Helvetica, which is not embedded
    canvas = Canvas(stream, (width, height), invariant=1, pageCompression=0, initialFontName=font)
    numbers = {
        item.name: number
        for number, page in enumerate(pages, start=1)
        for item in page.items
        if isinstance(item, Anchor)
    }
    operators = _Operators(canvas, fonts, height)
    for number, page in enumerate(pages, start=1):
        frame = [
            Text(MARGIN, height - 30, footer, 8, shade=0.3),
            Text(width - MARGIN, height - 30, f"Page {number} of {len(pages)}", 8, align=1),
        ]
        for side, text in enumerate(header if number > 1 else ()):
            shown = fonts.wrap(text, 8, (width - 2 * MARGIN) * (0.58, 0.38)[side], most=1)[0]
            frame.append(Text((MARGIN, width - MARGIN)[side], 38, shown, 8, align=side, shade=0.3))
        code = ["1 j"]
        for item in [*page.items, *frame]:
            if isinstance(item, Text):
                code.append(
                    operators.text(
                        item._replace(text=f"{item.text}{numbers[item.page_of]}") if item.page_of else item
                    )
                )
            elif isinstance(item, Shape):
                code.append(operators.shape(item))
            elif isinstance(item, Link):
                area = item.x, height - item.y - item.height, item.x + item.width, height - item.y
                canvas.linkAbsolute("", item.anchor, area, Border="[0 0 0]", F=4)
            else:
                canvas.bookmarkPage(item.name, fit="XYZ", left=0, top=height - item.y + 8)
                if item.title:
                    canvas.addOutlineEntry(
                        printable(item.title)[:200], item.name, item.level, closed=len(pages) > 30
                    )
        canvas.addLiteral("\n".join(code))
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


class _Operators:
    """Writes a page's operators itself, as the canvas's own calls take ten times as long."""

    def __init__(self, canvas: Canvas, fonts: Fonts, height: float) -> None:
        self._document, self._fonts, self._height = canvas._doc, fonts, height  # type: ignore[attr-defined]
        self._shown = cache(self._show)

    def text(self, text: Text) -> str:
        x = text.x - text.align * self._fonts.width(text.text, text.size, text.bold) if text.align else text.x
        code = (
            f"BT {text.shade:g} g {x:.2f} {self._height - text.y:.2f} Td"
            f" {self._shown(text.text, text.size, text.bold)} ET"
        )
        return f"{FIGURE_TAG} <</Path ({text.figure})>> BDC {code} EMC" if text.figure else code

    def shape(self, shape: Shape) -> str:
        x, y, steps = shape.x, self._height - shape.y, list[str]()
        for segment in shape.segments:
            points = " ".join(
                [f"{x + segment[at]:.2f} {y - segment[at + 1]:.2f}" for at in range(0, len(segment), 2)]
            )
            steps.append(f"{points} {'m' if not steps else 'l' if len(segment) == 2 else 'c'}")
        fill, end = ("", "S") if shape.fill is None else (f"{shape.fill:g} g ", "b" if shape.width else "f")
        code = f"{shape.width:g} w {shape.shade:g} G {fill}{' '.join(steps)} {end}"
        return f"[3 2] 0 d {code} [] 0 d" if shape.dashed else code

    def _show(self, text: str, size: float, bold: bool) -> str:
        return " ".join(
            f"{font.getSubsetInternalName(subset, self._document)} {size:g} Tf ({_escaped(codes)}) Tj"
            for font, run in self._fonts.runs(text, bold)
            for subset, codes in font.splitString(run, self._document)
        )


_ESCAPES = {code: f"\\{code:03o}" for code in range(256) if not 32 <= code < 127 or chr(code) in "\\()"}


def _escaped(codes: bytes) -> str:
    return codes.decode("latin-1").translate(_ESCAPES)
