"""Cutting a wide drawing into strips, with a number on each wire that goes on in the next."""

from collections.abc import Sequence
from itertools import pairwise

from ftconv._drawing.scene import LEFT, RIGHT, Point, Scene, Text, line

Wire = tuple[Point, Point]

_SMALLEST_SCALE = 0.88  # to which a drawing shrinks before it is cut
_JUST_INSIDE = 0.9999  # so that rounding cannot make a shrunk drawing too wide
_NUMBER_ROOM = 14.0  # at each end of a strip
_NUMBER_BASELINE = 2.5  # below its wire
_GAP = 2  # between a wire and its number, and above and below a strip


def cut_into_strips(
    scene: Scene,
    wires: Sequence[Wire],
    allowed_cuts: Sequence[float],
    width: float,
    block_height: float,
    text_size: float,
) -> list[Scene]:
    """A scene with its wires beneath it, in pieces from left to right that fit a width if they can."""
    whole = scene.width
    numbers: dict[Point, int] = {}  # both ends of a cut wire get the same

    def strip(left: float, right: float) -> Scene:
        pieces = [piece for wire in wires if (piece := _clipped(wire, left, right))]
        ends = [end for piece in pieces for end in piece]
        content = Scene()
        content.add(*(line(*piece) for piece in pieces))
        content.add(*(item for item in scene.items if left <= item.x < right))
        cut_ends = {(x, round(y, 1)) for x, y in ends if x in (left, right) and 0 < x < whole}
        for x, y in sorted(cut_ends):
            number = numbers.setdefault((x, y), len(numbers) + 1)
            at, align = (x - _GAP, RIGHT) if x == left else (x + _GAP, LEFT)
            content.add(Text(at, y + _NUMBER_BASELINE, str(number), text_size, bold=True, align=align))
        heights = [y for _, y in ends]
        top = min(heights, default=0) - block_height / 2 - _GAP
        bottom = max(heights, default=0) + block_height / 2 + _GAP
        margin = _NUMBER_ROOM if right - left < whole else 0.0
        placed = Scene(right - left + 2 * margin, bottom - top)
        placed.place(content, margin - left, -top)
        return placed

    if width < whole <= width / _SMALLEST_SCALE:
        return [strip(0.0, whole).scaled(width / whole * _JUST_INSIDE)]
    edges = [*_starts(whole, allowed_cuts, width), whole]
    return [strip(left, right) for left, right in pairwise(edges) if left < right]


def _starts(whole: float, allowed_cuts: Sequence[float], width: float) -> list[float]:
    """Where each strip starts. A strip is too wide only if no cut is allowed in it."""
    starts = [0.0]
    if whole <= width:
        return starts
    room = width - 2 * _NUMBER_ROOM
    while whole - starts[-1] > room:
        later = [cut for cut in allowed_cuts if starts[-1] < cut < whole]
        fitting = [cut for cut in later if cut - starts[-1] <= room]
        starts.append(max(fitting) if fitting else min(later, default=whole))
    return starts


def _clipped(wire: Wire, left: float, right: float) -> Wire | None:
    """What lies between two cuts of a straight wire, from left to right."""
    (x1, y1), (x2, y2) = sorted(wire)
    if x1 == x2:
        return ((x1, y1), (x2, y2)) if left <= x1 < right else None
    start = max(x1, left)
    end = min(x2, right)
    if start >= end:
        return None

    def point_at(x: float) -> Point:
        return x, y1 + (y2 - y1) * (x - x1) / (x2 - x1)

    return point_at(start), point_at(end)
