"""A scene as a PNG picture, painted with Pillow."""

import io
import math
import sys
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from PIL import Image, ImageDraw, ImageFont
from reportlab.pdfbase.ttfonts import TTFont

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import WHITE, Point, Scene, Shape, Text

_DOTS_PER_INCH = 300
_OVERSAMPLING = 2  # Pillow's lines have hard edges, which averaging smooths
_PIXELS_A_POINT = _DOTS_PER_INCH / 72
_SCALE = _PIXELS_A_POINT * _OVERSAMPLING
_CURVE_STEPS = 16
_DASH, _DASH_PERIOD = 3 * _SCALE, 5 * _SCALE
_REMEMBERED_FACES = 32


def png_of(scene: Scene, fonts: Fonts) -> bytes:
    """The picture in greys. It states its resolution, so that a word processor gives it its true size."""
    width = math.ceil(scene.width * _PIXELS_A_POINT)
    height = math.ceil(scene.height * _PIXELS_A_POINT)
    image = Image.new("L", (width * _OVERSAMPLING, height * _OVERSAMPLING), _grey(WHITE))
    pen = ImageDraw.Draw(image)
    for item in scene.items:
        if isinstance(item, Text):
            _write(pen, item, fonts)
        elif isinstance(item, Shape):
            _paint(pen, item)
    saved = io.BytesIO()
    image.reduce(_OVERSAMPLING).save(saved, "PNG", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
    return saved.getvalue()


def _write(pen: ImageDraw.ImageDraw, text: Text, fonts: Fonts) -> None:
    x = text.x - text.align * fonts.width(text.text, text.size, text.bold)
    for font, run in fonts.runs(text.text, text.bold):
        face = _face(font, max(text.size * _SCALE, 1))
        pen.text((x * _SCALE, text.y * _SCALE), run, _grey(text.shade), face, anchor="ls")
        x += font.stringWidth(run, text.size)


@lru_cache(maxsize=_REMEMBERED_FACES)
def _face(font: TTFont, pixels: float) -> ImageFont.FreeTypeFont:
    """With the basic layout, which sets letter after letter, as the text was measured."""
    whole_file = font.face.get_chunk(0, sys.maxsize)
    return ImageFont.truetype(io.BytesIO(whole_file), pixels, layout_engine=ImageFont.Layout.BASIC)


def _paint(pen: ImageDraw.ImageDraw, shape: Shape) -> None:
    points = [((shape.x + x) * _SCALE, (shape.y + y) * _SCALE) for x, y in _flattened(shape)]
    if shape.fill is not None:
        pen.polygon(points, _grey(shape.fill))
        points += points[:2]  # so that the first corner is joined too
    if shape.width:
        width = max(round(shape.width * _SCALE), 1)
        for stroke in _dashes(points) if shape.dashed else [points]:
            pen.line(stroke, _grey(shape.shade), width, joint="curve")


def _flattened(shape: Shape) -> list[Point]:
    """The path, with each Bézier curve as short straight lines."""
    points: list[Point] = []
    for segment in shape.segments:
        given = list(zip(segment[::2], segment[1::2], strict=True))
        if len(given) == 1:
            points += given
        else:
            controls = [points[-1], *given]
            points += [_on_curve(controls, step / _CURVE_STEPS) for step in range(1, _CURVE_STEPS + 1)]
    return points


def _on_curve(controls: list[Point], share: float) -> Point:
    while len(controls) > 1:  # de Casteljau's construction
        controls = [_between(start, end, share) for start, end in pairwise(controls)]
    return controls[0]


def _dashes(points: list[Point]) -> Iterator[list[Point]]:
    """The stretches of a path that have ink."""
    done = 0.0
    for start, end in pairwise(points):
        length = math.dist(start, end)
        dash = -(done % _DASH_PERIOD)  # where one begins, measured from `start`
        while length and dash < length:
            if dash + _DASH > 0:
                ends = max(dash, 0), min(dash + _DASH, length)
                yield [_between(start, end, distance / length) for distance in ends]
            dash += _DASH_PERIOD
        done += length


def _between(start: Point, end: Point, share: float) -> Point:
    (x1, y1), (x2, y2) = start, end
    return x1 + (x2 - x1) * share, y1 + (y2 - y1) * share


def _grey(shade: float) -> int:
    return round(255 * shade)
