"""Scenes as the pages of a PDF."""

import io
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from reportlab.pdfgen.canvas import Canvas

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Anchor, Item, Link, Scene, Shape, Text
from ftconv._pdf.flow import MARGIN
from ftconv._pdf.tags import is_figure, statement
from ftconv._version import VERSION
from ftconv._views.wording import printable

MARK = "/FtconvFigure"
"""What marks a tagged text. Release 0.2.0 takes each /Path for a figure, so other texts have a /Tag."""
_HEADER_BASELINE = 38.0  # from the top of the page
_FOOTER_BASELINE = 30.0  # from its bottom
_FRAME_SIZE = 8
_GREY = 0.3
_HEADER_SHARES = (0.58, 0.38)  # of the width, for its left and its right end
_LONGEST_BOOKMARK = 200
_MOST_PAGES_UNFOLDED = 30  # the bookmarks of a longer report start folded
_ABOVE_ANCHOR = 8  # what a link shows above its target


def paint(pages: Sequence[Scene], fonts: Fonts, header: tuple[str, str], made: datetime) -> bytes:
    """The pages, each with the header's two ends, and the release, the date and its number."""
    stream = io.BytesIO()
    font: Any = fonts.main[0].fontName  # or each page would name Helvetica, which is not embedded
    canvas = Canvas(stream, invariant=1, pageCompression=0, initialFontName=font)
    operators = _Operators(canvas, fonts)
    for page, items in zip(pages, finished(pages, fonts, header, made), strict=True):
        canvas.setPageSize((page.width, page.height))
        height = operators.height = page.height
        code = ["1 j"]  # round joins
        for item in items:
            if isinstance(item, Text):
                code.append(operators.text(item))
            elif isinstance(item, Shape):
                code.append(operators.shape(item))
            elif isinstance(item, Link):
                area = item.x, height - item.y - item.height, item.x + item.width, height - item.y
                canvas.linkAbsolute("", item.anchor, area, Border="[0 0 0]", F=4)
            else:
                canvas.bookmarkPage(item.name, fit="XYZ", left=0, top=height - item.y + _ABOVE_ANCHOR)
                if item.title:
                    folded = len(pages) > _MOST_PAGES_UNFOLDED
                    canvas.addOutlineEntry(bookmark_title(item), item.name, item.level, closed=folded)
        canvas.addLiteral("\n".join(code))
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


def finished(
    pages: Sequence[Scene], fonts: Fonts, header: tuple[str, str], made: datetime
) -> Iterator[list[Item]]:
    """The items of each page as they are printed: framed, with page numbers, each text from its left end."""
    numbers = page_numbers(pages)

    def placed(text: Text) -> Text:
        if text.page_of:
            text = text._replace(text=f"{text.text}{numbers[text.page_of]}", page_of="")
        if text.align:
            width = fonts.width(text.text, text.size, text.bold)
            text = text._replace(x=text.x - text.align * width, align=0)
        return text

    for number, page in enumerate(pages, start=1):
        items = [*page.items, *_footer(page, made, number, len(pages))]
        if number > 1:
            items += _header(page, header, fonts)
        yield [placed(item) if isinstance(item, Text) else item for item in items]


def page_numbers(pages: Sequence[Scene]) -> dict[str, int]:
    """The number of the page, from 1, on which each anchor stands."""
    return {
        item.name: number
        for number, page in enumerate(pages, start=1)
        for item in page.items
        if isinstance(item, Anchor)
    }


def bookmark_title(anchor: Anchor) -> str:
    return printable(anchor.title)[:_LONGEST_BOOKMARK]


def _footer(page: Scene, made: datetime, number: int, count: int) -> list[Text]:
    date = f"{made:%Y-%m-%d}"
    left, right = f"ftconv {VERSION}, {date}", f"Page {number} of {count}"
    tag = statement(left + right, f"footers.{number - 1}", [VERSION, date, number, count]).tag
    y = page.height - _FOOTER_BASELINE
    return [
        Text(MARGIN, y, left, _FRAME_SIZE, shade=_GREY, tag=tag),
        Text(page.width - MARGIN, y, right, _FRAME_SIZE, align=1, tag=tag),
    ]


def _header(page: Scene, ends: tuple[str, str], fonts: Fonts) -> list[Text]:
    room = page.width - 2 * MARGIN
    left, right = (
        fonts.wrap(text, _FRAME_SIZE, room * share, most=1)[0]
        for text, share in zip(ends, _HEADER_SHARES, strict=True)
    )
    tag = statement(left + right, "header").tag
    return [
        Text(MARGIN, _HEADER_BASELINE, left, _FRAME_SIZE, shade=_GREY, tag=tag),
        Text(page.width - MARGIN, _HEADER_BASELINE, right, _FRAME_SIZE, align=1, shade=_GREY, tag=tag),
    ]


class _Operators:
    """Writes a page's operators itself, as the canvas's own calls take ten times as long."""

    def __init__(self, canvas: Canvas, fonts: Fonts) -> None:
        self._document = canvas._doc  # type: ignore[attr-defined]
        self._fonts = fonts
        self.height = 0.0  # of the page
        self._shown = cache(self._show)

    def text(self, text: Text) -> str:
        code = (
            f"BT {text.shade:g} g {text.x:.2f} {self.height - text.y:.2f} Td"
            f" {self._shown(text.text, text.size, text.bold)} ET"
        )
        if not text.tag:
            return code
        properties = f"/Path ({text.tag})" if is_figure(text.tag) else f"/Path () /Tag ({text.tag})"
        return f"{MARK} <<{properties}>> BDC {code} EMC"

    def shape(self, shape: Shape) -> str:
        x, y = shape.x, self.height - shape.y
        steps: list[str] = []
        for segment in shape.segments:
            steps += [f"{x + segment[at]:.2f} {y - segment[at + 1]:.2f}" for at in range(0, len(segment), 2)]
            if len(steps) == 1:
                steps.append("m")  # move to the start
            else:
                steps.append("l" if len(segment) == 2 else "c")  # a line, or a curve
        if shape.fill is None:
            steps.append("S")  # stroke
        else:
            steps.insert(0, f"{shape.fill:g} g")
            steps.append("b" if shape.width else "f")  # fill, with or without a stroke
        code = f"{shape.width:g} w {shape.shade:g} G {' '.join(steps)}"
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
