"""A scene as an SVG picture."""

from itertools import cycle
from typing import Any

from lxml import etree

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import LEFT, RIGHT, Anchor, Link, Scene, Segment, Shape, Text
from ftconv._views.wording import printable

_FAMILY = "'Source Sans Pro', 'Source Sans 3', Calibri, sans-serif"
_TEXT_ANCHORS = {LEFT: "start", RIGHT: "end"}
_NAMESPACE = "http://www.w3.org/2000/svg"
_SVG = f"{{{_NAMESPACE}}}"


def svg_of(scene: Scene, fonts: Fonts) -> bytes:
    """The file for a scene. The anchor of a link that leads to another file is FILE#NAME."""
    size = {
        "width": f"{scene.width:.0f}pt",
        "height": f"{scene.height:.0f}pt",
        "viewBox": f"0 0 {scene.width:.0f} {scene.height:.0f}",
    }
    namespaces: Any = {None: _NAMESPACE}
    root = etree.Element(f"{_SVG}svg", size | {"font-family": _FAMILY}, namespaces)
    _add(root, "rect", width="100%", height="100%", fill="white")
    for item in scene.items:
        match item:
            case Text(page_of=""):
                _text(root, item, fonts)
            case Shape():
                _shape(root, item)
            case Anchor():
                _add(root, "rect", id=item.name, x=item.x, y=item.y, width=1, height=1, fill="none")
            case Link():
                link = _add(root, "a", href=item.anchor if "#" in item.anchor else f"#{item.anchor}")
                _add(link, "rect", x=item.x, y=item.y, width=item.width, height=item.height, fill_opacity=0)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _number(value: float) -> str:
    return f"{round(value, 2):.9g}"


def _add(parent: etree._Element, tag: str, **attributes: str | float) -> etree._Element:
    written = {
        key.replace("_", "-"): value if isinstance(value, str) else _number(value)
        for key, value in attributes.items()
    }
    return etree.SubElement(parent, _SVG + tag, written)


def _text(root: etree._Element, text: Text, fonts: Fonts) -> None:
    width = fonts.width(text.text, text.size, text.bold)
    weight = 600 if text.bold else 400
    element = _add(root, "text", x=text.x, y=text.y, font_size=text.size, font_weight=weight)
    element.set("text-anchor", _TEXT_ANCHORS.get(text.align, "middle"))
    # Whatever font the viewer has, it is stretched to fit its box.
    element.set("textLength", f"{width:.2f}")
    element.set("lengthAdjust", "spacingAndGlyphs")
    element.text = printable(text.text)


def _shape(root: etree._Element, shape: Shape) -> None:
    fill = "none" if shape.fill is None else _grey(shape.fill)
    element = _add(
        root, "path", d=_path(shape), fill=fill, stroke=_grey(shape.shade), stroke_width=shape.width
    )
    if shape.dashed:
        element.set("stroke-dasharray", "3 2")


def _path(shape: Shape) -> str:
    """A move to the start, then lines and curves, and a line back if the shape is filled."""

    def coordinates(segment: Segment) -> str:
        origin = cycle((shape.x, shape.y))
        return " ".join(_number(length + offset) for length, offset in zip(segment, origin, strict=False))

    start, *segments = shape.segments
    steps = ["M" + coordinates(start)]
    for segment in segments:
        is_line = len(segment) == 2
        command = "L" if is_line else "C"
        steps.append(command + coordinates(segment))
    if shape.fill is not None:
        steps.append("Z")
    return " ".join(steps)


def _grey(shade: float) -> str:
    return "#" + f"{round(255 * shade):02x}" * 3
