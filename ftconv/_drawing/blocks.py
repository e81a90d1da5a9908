"""Drawing a block diagram from left to right, cut into strips if it is wider than the page."""

import math
from collections.abc import Mapping, Set
from itertools import pairwise
from typing import NamedTuple

from ftconv._drawing.block_faces import Face, faces_of
from ftconv._drawing.block_parts import WIRE, BlockBranch, Port, ReducedDiagram, Subsystem
from ftconv._drawing.dominant import HEAVY
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.layers import Slot, SlotRoute, arrange
from ftconv._drawing.scene import (
    BLACK,
    CENTRE,
    LEFT,
    RIGHT,
    SHADED,
    THIN,
    WHITE,
    Anchor,
    Point,
    Scene,
    Shape,
    Text,
    box,
    circle,
)
from ftconv._drawing.strips import Wire, cut_into_strips
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._model.model import Model
from ftconv._solve.bounds.interval import Bounds
from ftconv._views.wording import figure

LEGEND = (
    "The system works while working blocks connect the left end to the right. Each block gives its"
    " probability of failure; a shaded one is repeated: all blocks of that name are one component. A circle"
    " k/n needs k of its n inputs. In a network, lines join only at dots and blocks, and conduct both ways"
    " unless they have an arrow."
)

_SIZE, _LEADING = 7.5, 8.5  # of the text
_BASELINE = 2.6  # below the middle of a line of text
_DIGITS = 3
_MOST_LINES = 5  # of a name, and of a label
_LABEL_LINES = 2.2  # a block is wide enough for its label in about so many lines
_NARROWEST, _WIDEST = 38.0, 84.0  # block
_PADDING = 5  # of a block, on both sides together
_STACKED = 1.4  # between the outlines of a stack, or of a double frame
_COLUMN_GAP, _ROW_GAP = 18, 7  # between blocks
_SWITCH = 15.0  # the room for one, which a block that waits gives up on its left
_SWITCH_LIFT = 6  # of its blade
_ARROW_ROOM = 6  # the part of the gap between columns that is for arrows
_ARROW_LENGTH, _ARROW_HALF_WIDTH = 5, 2.2
_ARROW_RIGHT = (0, 0), (-_ARROW_LENGTH, -_ARROW_HALF_WIDTH), (-_ARROW_LENGTH, _ARROW_HALF_WIDTH)
_ARROW_LEFT = tuple((-x, y) for x, y in _ARROW_RIGHT)
_ARROW_DOWN = tuple((y, x) for x, y in _ARROW_RIGHT)
_INSET = 4.0  # of a bus from the edge of its column
_JOINT = 22.0  # the width of a column of points
_WIRE_WIDTH, _WIRE_HEIGHT = 10.0, 12.0  # the room for a branch without a block
_POINT_HEIGHT = 30.0  # the room for a junction or a vote
_NOTE_ROOM = 22  # around a block that is a point, for the k that it needs
_FAN = 40  # the difference in height over which lines spread across a block's side
_LEAD = 6  # from a terminal to the diagram
_WIDEST_TERMINAL_NAME = 60
_TERMINAL_RADIUS, _JUNCTION_RADIUS = 2.4, 2
_VOTE_RADIUS, _WIDE_VOTE_RADIUS = 10, 12.5


class _Extent(NamedTuple):
    columns: int
    height: float


class _ColumnEdges(NamedTuple):
    """The edges of a column."""

    left: float
    right: float


class _Sides(NamedTuple):
    """Where lines meet a point from the left and from the right. They differ if it is a block."""

    left: Point
    right: Point


class BlockDrawing:
    """All blocks have one size and stand in columns, so the drawing can be cut between any two.

    The blocks that stand for `marked` events have heavy frames.
    """

    def __init__(
        self,
        model: Model,
        diagram: BlockDiagram,
        figures: Mapping[str, Bounds],
        fonts: Fonts,
        marked: Set[str] = frozenset(),
    ) -> None:
        faces = self._faces = faces_of(model, diagram, figures)
        self._marked = marked
        diagram = diagram.written or diagram
        self._width = _block_width(faces, fonts)
        self._lines = {name: _block_text(name, face, self._width, fonts) for name, face in faces.items()}
        self._height = max(map(len, self._lines.values()), default=1) * _LEADING + 6
        self._network = ReducedDiagram(diagram)
        self._pitch = self._width + _COLUMN_GAP
        self._scene = Scene()
        self._wires: list[Wire] = []
        self._cuts = [0.0]
        self._draw(diagram, fonts)

    def strips(self, width: float) -> list[Scene]:
        """The drawing in pieces from left to right. Wires that go on in the next piece are numbered."""
        strips = cut_into_strips(self._scene, self._wires, self._cuts, width, self._height, _SIZE)
        for strip in strips:  # each block has left an anchor with its name, and nothing else has
            names = [item.name for item in strip.items if isinstance(item, Anchor)]
            strip.events = {event for name in names for event in self._faces[name].events}
            strip.items = [item for item in strip.items if not isinstance(item, Anchor)]
        return strips

    def _draw(self, diagram: BlockDiagram, fonts: Fonts) -> None:
        source_name = fonts.wrap(diagram.source, _SIZE, _WIDEST_TERMINAL_NAME, most=1)[0]
        sink_name = fonts.wrap(diagram.sink, _SIZE, _WIDEST_TERMINAL_NAME, most=1)[0]
        left = fonts.width(source_name, _SIZE) + 8 + _LEAD
        if part := self._as_one_part():
            columns = self._extent(part).columns
            self._part(part, left, 0.0, columns)
            self._cuts += [left + column * self._pitch for column in range(1, columns)]
            source = left, 0.0
            sink = left + columns * self._pitch, 0.0
        else:
            if all(branch.two_way for branch in self._network.branches):
                self._pitch -= _ARROW_ROOM
            source, sink = self._mesh(left)
        self._terminal(source, source_name, outward=-1)
        self._terminal(sink, sink_name, outward=1)
        right, _ = sink
        self._scene.width = right + 13 + fonts.width(sink_name, _SIZE)

    def _as_one_part(self) -> Subsystem | None:
        """The whole diagram from source to sink, if it is made of series, parallels and votes alone."""
        network = self._network
        if len(network.branches) != 1 or network.through:
            return None
        (only,) = network.branches
        if {only.tail, only.head} != {network.source, network.sink}:
            return None
        return only.part if only.tail == network.source else only.part.turned()

    def _terminal(self, at: Point, name: str, outward: int) -> None:
        x, y = at
        self._wire(at, (x + _LEAD * outward, y))
        self._scene.add(circle(x + _LEAD * outward, y, _TERMINAL_RADIUS))
        align = RIGHT if outward < 0 else LEFT
        self._scene.add(Text(x + (_LEAD + 5) * outward, y + 2.5, name, _SIZE, align=align))

    def _extent(self, part: Subsystem) -> _Extent:
        """How many columns wide, and how high, a part is."""
        if part.kind == "block":
            return _Extent(1, self._height + _ROW_GAP)
        if part == WIRE:
            return _Extent(1, _WIRE_HEIGHT)
        widths, heights = zip(*map(self._extent, part.parts), strict=True)
        if part.kind == "series":
            return _Extent(sum(widths), max(heights))
        vote_columns = 1 if part.k > 1 else 0
        return _Extent(max(widths) + vote_columns, sum(heights))

    def _part(
        self,
        part: Subsystem,
        x: float,
        y: float,
        columns: int,
        bus_left: bool = False,
        bus_right: bool = False,
    ) -> None:
        """Draw a part in the middle of so many columns. At an end with a bus, its wire stops at that."""
        own, height = self._extent(part)
        far_edge = x + columns * self._pitch
        start = x + _INSET if bus_left else x
        end = far_edge - _INSET if bus_right else far_edge
        if own < columns:
            left = x + (columns - own) // 2 * self._pitch
            right = left + own * self._pitch
            self._wire((start, y), (max(start, left), y))
            self._wire((right, y), (end, y))
            self._part(part, left, y, own, bus_left and left == x)
        elif part.kind == "parallel":
            self._parallel(part, x, y, own, height)
            self._wire((start, y), (x + _INSET, y))
            self._wire((x + own * self._pitch - _INSET, y), (end, y))
        elif part.kind == "series" and part.parts:
            last = len(part.parts) - 1
            for index, inner in enumerate(part.parts):
                width = self._extent(inner).columns
                self._part(inner, x, y, width, bus_left and index == 0, bus_right and index == last)
                x += width * self._pitch
        else:
            self._wire((start, y), (end, y))
            if part.kind == "block":
                self._block(part.component, x + self._pitch / 2, y, on_a_wire=True)

    def _parallel(self, part: Subsystem, x: float, y: float, columns: int, height: float) -> None:
        """Draw rows from a bus on the left to a bus, or a vote, on the right."""
        voted = part.k > 1
        row_columns = columns - 1 if voted else columns
        rows = []
        top = y - height / 2
        for inner in part.parts:
            row_height = self._extent(inner).height
            rows.append(top + row_height / 2)
            self._part(inner, x, rows[-1], row_columns, bus_left=True, bus_right=not voted)
            top += row_height

        def bus(at: float) -> None:
            self._wire((at, min(y, rows[0])), (at, max(y, rows[-1])))

        bus(x + _INSET)
        right = x + columns * self._pitch
        if not voted:
            bus(right - _INSET)
            return
        vote = right - self._pitch * 0.4, y
        for row in rows:
            self._wire((right - self._pitch, row), vote)
        self._wire(vote, (right - _INSET, y))
        self._vote(*vote, part.k, len(rows))

    def _mesh(self, x: float) -> tuple[Point, Point]:
        """Draw a network, and return where its source and its sink are."""
        network = self._network
        columns, routes = arrange(network, self._height_of)
        spans: dict[Slot, _ColumnEdges] = {}
        for column in columns:
            width = max(map(self._width_of, column), default=0)
            spans |= dict.fromkeys(column, _ColumnEdges(x, x + width))
            x += width + _JOINT / 2
            if any(slot.branch for slot in column) and not column[0].points:
                self._cuts.append(x - _JOINT / 2)
        sides: dict[Port, _Sides] = {}
        for slot, (left, right) in spans.items():
            middle = (left + right) / 2
            for point in slot.points:
                reach = self._width / 2 if point in network.through else 0
                y = slot.y + slot.offset(point)
                sides[point] = _Sides((middle - reach, y), (middle + reach, y))
        for route in routes:
            self._route(route, spans, sides)
        for slot, (left, right) in spans.items():
            self._points(slot, (left + right) / 2)
        return sides[network.source].left, sides[network.sink].right

    def _route(self, route: SlotRoute, spans: dict[Slot, _ColumnEdges], sides: dict[Port, _Sides]) -> None:
        branch = route.branch
        first, own, *lanes, last = route.slots
        origin, target = route.ends
        forward = origin == branch.tail
        left, right = spans[own]
        if branch.part == WIRE:
            self._wire((left, own.y), (right, own.y))
        else:
            part = branch.part if forward else branch.part.turned()
            self._part(part, left, own.y, round((right - left) / self._pitch))
        start_x, start_y = self._meeting(origin, sides[origin].right, own.y)
        end_x, end_y = self._meeting(target, sides[target].left, route.slots[-2].y)
        # Beside a wide slot of its column, a line keeps level until it is clear of that column.
        before = [(start_x, start_y)]
        if spans[first].right - spans[first].left > _JOINT:
            before.append((spans[first].right, start_y))
        after = [(x, lane.y) for lane in lanes for x in spans[lane]]
        if spans[last].right - spans[last].left > _JOINT:
            after.append((spans[last].left, end_y))
        self._wire(*before, (left, own.y))
        self._wire((right, own.y), *after, (end_x, end_y))
        if not branch.two_way:
            tip, arrow = (right - 1, _ARROW_RIGHT) if forward else (left + 1, _ARROW_LEFT)
            self._scene.add(Shape(tip, own.y, arrow, BLACK, width=0))

    def _meeting(self, point: Port, middle: Point, toward: float) -> Point:
        """Lines meet a block's side apart from each other, as they connect only through it."""
        if point not in self._network.through:
            return middle
        x, y = middle
        return x, y + (self._height / 2 - 2) * math.tanh((toward - y) / _FAN)

    def _points(self, slot: Slot, x: float) -> None:
        if slot.branch and slot.is_rung:
            self._wire(*((x, slot.y + slot.offset(point)) for point in slot.points))
            self._block(slot.branch.part.component, x, slot.y)
            if not slot.branch.two_way:
                tip = slot.y + self._height / 2 + 2 * _ARROW_LENGTH
                self._scene.add(Shape(x, tip, _ARROW_DOWN, BLACK, width=0))
        for point in slot.points:
            self._point(point, x, slot.y + slot.offset(point))

    def _point(self, point: Port, x: float, y: float) -> None:
        network = self._network
        inputs = sum(
            branch.head == point or (branch.two_way and branch.tail == point) for branch in network.branches
        )
        if point in network.through:
            self._block(network.through[point], x, y)
            if point in network.votes:
                note = f"needs {network.votes[point]}/{inputs}"
                self._scene.add(Text(x, y - self._height / 2 - 2, note, _SIZE, align=CENTRE))
        elif point in network.votes:
            self._vote(x, y, network.votes[point], inputs)
        elif point.node:
            self._scene.add(circle(x, y, _JUNCTION_RADIUS, BLACK, outline=0))

    def _height_of(self, item: BlockBranch | Port) -> float:
        if isinstance(item, BlockBranch):
            return self._extent(item.part).height + 4
        return self._height + _NOTE_ROOM if item in self._network.through else _POINT_HEIGHT

    def _width_of(self, slot: Slot) -> float:
        if slot.is_rung:
            return self._width
        if slot.points:
            (point,) = slot.points
            if point in self._network.through:
                return self._width
            return _JOINT if point in self._network.votes else 0.0
        if slot.branch and slot.branch.part != WIRE:
            return self._extent(slot.branch.part).columns * self._pitch
        return _WIRE_WIDTH

    def _wire(self, *points: Point) -> None:
        self._wires += [(a, b) for a, b in pairwise(points) if math.dist(a, b) > 1e-6]

    def _block(self, name: str, x: float, y: float, on_a_wire: bool = False) -> None:
        """Only one on a level wire has a place for a switch."""
        face = self._faces[name]
        fill = SHADED if face.is_repeated else WHITE
        outline = THIN if self._marked.isdisjoint(face.events) else HEAVY
        self._scene.add(Anchor(x, y, name))
        left, top = x - self._width / 2, y - self._height / 2
        width = self._width
        if face.waits and on_a_wire:
            self._switch(left, y)
            left, width, x = left + _SWITCH, width - _SWITCH, x + _SWITCH / 2
        for offset in (2 * _STACKED, _STACKED) if face.is_stack else ():
            self._scene.add(box(left + offset, top - offset, width, self._height, WHITE))
        self._scene.add(box(left, top, width, self._height, fill, outline))
        if face.is_diagram:
            inner = width - 2 * _STACKED, self._height - 2 * _STACKED
            self._scene.add(box(left + _STACKED, top + _STACKED, *inner, fill))
        lines = self._lines[name]
        first_baseline = y - (len(lines) - 1) * _LEADING / 2 + _BASELINE
        for row, (text, bold) in enumerate(lines):
            self._scene.add(Text(x, first_baseline + row * _LEADING, text, _SIZE, bold, CENTRE))

    def _switch(self, x: float, y: float) -> None:
        """An open switch from x on, over the wire."""
        pivot, contact = x + 1, x + _SWITCH - 4
        self._scene.add(box(pivot, y - 1, contact - pivot, 2, WHITE, outline=0))
        self._scene.add(Shape(pivot, y, ((0, 0), (contact - pivot, -_SWITCH_LIFT))))
        self._scene.add(*(circle(at, y, 1.2, BLACK, outline=0) for at in (pivot, contact)))

    def _vote(self, x: float, y: float, k: int, count: int) -> None:
        self._scene.add(circle(x, y, _VOTE_RADIUS if count < 10 else _WIDE_VOTE_RADIUS))
        self._scene.add(Text(x, y + _BASELINE, f"{k}/{count}", _SIZE, bold=True, align=CENTRE))


def _block_width(faces: Mapping[str, Face], fonts: Fonts) -> float:
    """The width of every block, from the names of all components with what they show."""
    needed = [
        max(
            fonts.width(name, _SIZE, bold=True),
            fonts.width(face.label, _SIZE) / _LABEL_LINES,
            fonts.width("0.00e-00 each", _SIZE) if face.is_stack else 0.0,
            *(fonts.width(remark, _SIZE) + 2 * _STACKED for remark in face.remarks),
        )
        + (_SWITCH if face.waits else 0.0)
        for name, face in faces.items()
    ]
    return max(_NARROWEST, min(_WIDEST, max(needed, default=0) + 7))


def _block_text(name: str, face: Face, width: float, fonts: Fonts) -> list[tuple[str, bool]]:
    """Each line in a block, and whether it is bold."""
    width -= _SWITCH if face.waits else 0.0
    lines = [(text, True) for text in fonts.wrap(name, _SIZE, width - _PADDING, bold=True, most=_MOST_LINES)]
    for words in filter(None, (face.label, *face.remarks)):
        lines += [(text, False) for text in fonts.wrap(words, _SIZE, width - _PADDING, most=_MOST_LINES)]
    if face.bounds is not None:
        each = " each" if face.is_stack else ""
        lines.append((figure(face.bounds.upper, _DIGITS) + each, False))
    return lines
