"""What a drawing or a page is made of.

Lengths are points; y runs downward; a shade is 0 for black to 1 for white.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Point = tuple[float, float]
Segment = tuple[float, ...]
"""Two numbers for a straight line to a point, six for a Bézier curve."""

BLACK, WHITE = 0.0, 1.0
SHADED = 0.85  # the fill of what is repeated
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0  # how a text is aligned
SMALLEST_TEXT = 6.0  # to which a drawing may shrink its text
THIN = 0.7  # the usual width of a line
_ARC_HANDLE = 0.5523  # of the Bézier curve that is nearest to a quarter of the unit circle


class Text(NamedTuple):
    """One line, with y at its baseline. `align` is the share of its width that lies left of x.

    `tag` tells `verify` what it shows. `page_of` adds that anchor's page number.
    """

    x: float
    y: float
    text: str
    size: float
    bold: bool = False
    align: float = LEFT
    shade: float = BLACK
    tag: str = ""
    page_of: str = ""


class Shape(NamedTuple):
    """A path from a point. It is closed if it has a fill, and has no outline if its width is 0."""

    x: float
    y: float
    segments: tuple[Segment, ...]  # measured from (x, y), with the first as the start
    fill: float | None = None
    width: float = THIN
    shade: float = BLACK
    dashed: bool = False


class Link(NamedTuple):
    """An area that leads to an anchor."""

    x: float
    y: float
    width: float
    height: float
    anchor: str


class Anchor(NamedTuple):
    """A place that links lead to. With a title it is a bookmark."""

    x: float
    y: float
    name: str
    title: str = ""
    level: int = 0


Item = Text | Shape | Link | Anchor


@dataclass
class Scene:
    """Items in the order in which they are painted."""

    width: float = 0.0
    height: float = 0.0
    items: list[Item] = field(default_factory=list)
    events: set[str] = field(default_factory=set, compare=False)
    """Those that it shows, for the index of a report."""

    def add(self, *items: Item) -> None:
        """Add items on top."""
        self.items += items

    def scaled(self, factor: float) -> Scene:
        """This scene at another size. Its lines keep their width."""
        items: list[Item] = []
        for item in self.items:
            if isinstance(item, Text):
                items.append(
                    item._replace(x=item.x * factor, y=item.y * factor, size=round(item.size * factor, 2))
                )
            elif isinstance(item, Shape):
                segments = tuple(tuple(value * factor for value in segment) for segment in item.segments)
                items.append(item._replace(x=item.x * factor, y=item.y * factor, segments=segments))
            elif isinstance(item, Link):
                width, height = item.width * factor, item.height * factor
                items.append(Link(item.x * factor, item.y * factor, width, height, item.anchor))
            else:
                items.append(item._replace(x=item.x * factor, y=item.y * factor))
        return Scene(self.width * factor, self.height * factor, items, set(self.events))

    def place(self, other: Scene, x: float, y: float) -> None:
        """Add another scene with its corner at a point."""
        self.items += [item._replace(x=item.x + x, y=item.y + y) for item in other.items]
        self.events |= other.events


def one_below_another(scenes: Sequence[Scene], gap: float = 0.0) -> Scene:
    """The scenes as one, each in the middle."""
    whole = Scene(max(scene.width for scene in scenes), -gap)
    for scene in scenes:
        whole.place(scene, (whole.width - scene.width) / 2, whole.height + gap)
        whole.height += gap + scene.height
    return whole


def line(*points: Point, width: float = THIN, shade: float = BLACK, dashed: bool = False) -> Shape:
    """Straight lines through points."""
    return Shape(0, 0, points, None, width, shade, dashed)


def box(x: float, y: float, width: float, height: float, fill: float = WHITE, outline: float = THIN) -> Shape:
    """A rectangle from its top left corner."""
    return Shape(x, y, ((0, 0), (width, 0), (width, height), (0, height)), fill, outline)


def circle(x: float, y: float, r: float, fill: float = WHITE, outline: float = THIN) -> Shape:
    """A circle around a point."""
    k = _ARC_HANDLE * r
    arcs = (r, k, k, r, 0, r), (-k, r, -r, k, -r, 0), (-r, -k, -k, -r, 0, -r), (k, -r, r, -k, r, 0)
    return Shape(x, y, ((r, 0), *arcs), fill, outline)
