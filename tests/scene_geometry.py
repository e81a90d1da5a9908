"""What a drawing shows, worked out from its lines and texts alone."""

import math
from itertools import combinations, pairwise
from typing import NamedTuple

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Shape, Text

FONTS = Fonts(substitute=False)
NEAR = 0.05
STEM = 4  # how far the line through a flat symbol sticks out
SMALL = 6  # a dot, an arrowhead or a negating circle, which sits on a line


class Area(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other, gap=0.0):
        return (
            self.left < other.right + gap
            and other.left < self.right + gap
            and self.top < other.bottom + gap
            and other.top < self.bottom + gap
        )

    def holds(self, other):
        return all(self[i] - NEAR <= other[i] and other[i + 2] <= self[i + 2] + NEAR for i in (0, 1))

    def is_cut_by(self, start, end):
        """Whether a straight line runs through its inside."""
        first, last = 0.0, 1.0
        for axis in (0, 1):
            low, high = self[axis] + NEAR - start[axis], self[axis + 2] - NEAR - start[axis]
            step = end[axis] - start[axis]
            if abs(step) > 1e-9:
                first, last = (
                    max(first, min(low / step, high / step)),
                    min(last, max(low / step, high / step)),
                )
            elif not low < 0 < high:
                return False
        return first < last


class Box(NamedTuple):
    area: Area
    name: str
    is_heavy: bool


def points_of(shape):
    return [(shape.x + segment[-2], shape.y + segment[-1]) for segment in shape.segments]


def around(points):
    xs, ys = zip(*points, strict=True)
    return Area(min(xs), min(ys), max(xs), max(ys))


def area_of(text):
    """With room for a page number of three digits."""
    width = FONTS.width(text.text + "000" * bool(text.page_of), text.size, text.bold)
    left = text.x - text.align * width
    return Area(left, text.y - 0.68 * text.size, left + width, text.y + 0.18 * text.size)


def _shapes(scene, filled):
    return [item for item in scene.items if isinstance(item, Shape) and (item.fill is not None) == filled]


def _is_rectangle(shape):
    return len(shape.segments) == 4 and shape.segments[0] == (0, 0) and shape.segments[1][1] == 0


def boxes_of(scene):
    names = [(area_of(item), item.text) for item in scene.items if isinstance(item, Text) and item.bold]
    areas = [(around(points_of(s)), s.width) for s in _shapes(scene, filled=True) if _is_rectangle(s)]
    return [
        Box(area, "".join(name for place, name in names if area.holds(place)), width >= 2)
        for area, width in areas
    ]


def nets_of(scene, least_width=0.5):
    """For each set of level and upright lines that touch, the names of the boxes that they reach."""
    lines = [shape for shape in _shapes(scene, filled=False) if shape.width >= least_width]
    nets = []
    for piece in (around(pair) for shape in lines for pair in pairwise(points_of(shape))):
        touched = [net for net in nets if any(piece.meets(other, NEAR) for other in net)]
        nets = [net for net in nets if net not in touched] + [sum(touched, [piece])]
    boxes = boxes_of(scene)
    return [sorted(box.name for box in boxes if any(box.area.meets(at, NEAR) for at in net)) for net in nets]


def assert_tidy(scene, wires_run_under_boxes=False):
    """All is within the scene; no box, symbol or text touches another; no line runs through any of them."""
    whole = Area(-1, -1, scene.width + 1, scene.height + 1)
    solids = [(around(points_of(shape)), _is_rectangle(shape)) for shape in _shapes(scene, filled=True)]
    solids = [(area, is_box) for area, is_box in solids if area.right - area.left > SMALL]
    texts = [(area_of(item), item.text) for item in scene.items if isinstance(item, Text)]
    wires = [pair for shape in _shapes(scene, filled=False) for pair in pairwise(points_of(shape))]
    assert all(whole.holds(area) for area in [*(area for area, _ in solids + texts), *map(around, wires)])
    for (one, _), (other, _) in combinations(solids, 2):
        assert not one.meets(other, gap=2), (one, other)
    for (one, words), (other, other_words) in combinations(texts, 2):
        assert not one.meets(other), (words, other_words)
    for area, words in texts:
        if not any(solid.holds(area) for solid, _ in solids):
            assert not any(solid.meets(area, -NEAR) for solid, _ in solids), words
            assert not any(area.is_cut_by(*wire) for wire in wires), words
    for area, is_box in solids:
        for wire in (wire for wire in wires if area.is_cut_by(*wire) and not wires_run_under_boxes):
            is_inner = Area(area.left, area.top - STEM, area.right, area.bottom + STEM).holds(around(wire))
            is_lead = math.dist(wire[1], ((area.left + area.right) / 2, (area.top + area.bottom) / 2)) < NEAR
            assert is_inner or (is_lead and not is_box), area
