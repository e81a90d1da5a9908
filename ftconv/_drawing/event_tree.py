"""Drawing an event tree: headings across, success up, and a row of text at each tip."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ftconv._drawing.event_tree_headings import (
    BASELINE,
    LEADING,
    SIZE,
    STATE_INDENT,
    STEM,
    TITLE_SHADE,
    Headings,
)
from ftconv._drawing.event_tree_parts import (
    DrawnFork,
    DrawnNode,
    EventTreePart,
    EventTreeParts,
    SequenceKey,
    Tip,
    TransferTip,
    nodes_under,
)
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import (
    BLACK,
    RIGHT,
    WHITE,
    Anchor,
    Link,
    Scene,
    Shape,
    Text,
    box,
    circle,
    line,
)
from ftconv._model.event_trees.event_tree import EventTree
from ftconv._model.event_trees.outcomes import Outcome, outcome_of
from ftconv._model.event_trees.plant import Plant

LEGEND = (
    "Read each tree from the left. Success is up, with an open dot; failure is down, with a filled dot. A"
    " path with neither a dot nor a state does not ask that heading, and a dot without a fork means that the"
    " model lists no sequence for the other outcome. A triangle leads to the part that goes on from there."
    " Sequences with a share of 1% or more are bold."
)
SHARED_LEGEND = (
    'Where several tips end in one sequence, each says "part of": the figure and the share are those of all'
    " together."
)

_PART_OF = "part of "
_CAPTION_SIZE, _CAPTION_LEADING = 8.5, 10.5
_MOST_CAPTION_LINES = 2
_CAPTION_HEIGHT = (_MOST_CAPTION_LINES + 1) * _CAPTION_LEADING  # at most
_PAGE_ROOM = 90.0  # right of a caption, for where its part comes from
_ROW_GAP = 1.7  # between tips
_WIDE_ROW_GAP = 9.0  # where the states are written on the branches
_ABOVE_ROWS = 3.0
_GAP = 7.0  # between the columns at the tips
_WIDEST_NAME = 92.0
_MOST_NAME_LINES = 4
_LEAST_TIPS_WIDTH = 150.0  # which the words of a transfer need
_PAGE_NUMBER_ROOM = 30.0
_DOT_RADIUS = 1.7
_STATE_RISE = 2.6  # of its baseline above a branch
_GUIDE_WIDTH, _GUIDE_SHADE = 0.3, 0.7
_TRIANGLE = ((0, -3.2), (6, 0), (0, 3.2))


class TipText(NamedTuple):
    """What stands at the tip of a sequence. `path` is that of the figure in the result."""

    name: str
    figure: str = "-"
    path: str = ""
    share: str = ""
    end_state: str = ""
    bold: bool = False


class _TipColumns(NamedTuple):
    """The width of each column at the tips, with its gap. One that would be empty has none."""

    name: float
    figure: float
    share: float
    end_state: float


class EventTreeDrawing:
    """The scenes of what follows one initiating event, each no larger than `page`.

    `tips` has each sequence that is reached, and `quantity` is the title of their figures. `prefix` keeps
    the anchors apart from others.
    """

    def __init__(
        self,
        plant: Plant,
        tree: EventTree,
        tips: Mapping[SequenceKey, TipText],
        quantity: str,
        fonts: Fonts,
        page: tuple[float, float],
        prefix: str,
    ) -> None:
        self._tips = tips
        self._fonts = fonts
        self._prefix = prefix
        self._width, self._height = page
        self._titles = TipText("Sequence", quantity, "", "Share", "End state", bold=True)
        self._columns = self._columns_for(has_shared_tips=False)
        parts = EventTreeParts(plant, tree, self._fits, tips.__contains__).parts
        ends = Counter(node for part in parts for node in nodes_under(part.root) if isinstance(node, Tip))
        self._shared = {tip for tip, count in ends.items() if count > 1 and self._text_of(tip).path}
        self.has_shared_tips = bool(self._shared)
        if self._shared:
            self._columns = self._columns_for(has_shared_tips=True)
            parts = EventTreeParts(plant, tree, self._fits, tips.__contains__).parts
        self.scenes = [self._scene(part, len(parts)) for part in parts]

    def _columns_for(self, has_shared_tips: bool) -> _TipColumns:
        def needed(title: str, texts: list[str]) -> float:
            widest = max(self._fonts.width(text, SIZE, bold=True) for text in (title, *texts))
            return min(widest, _WIDEST_NAME) + _GAP + 1 if any(texts) else 0.0

        titles, tips = self._titles, self._tips.values()
        before = _PART_OF if has_shared_tips else ""
        return _TipColumns(
            needed(titles.name, [titles.name, *(tip.name for tip in tips)]),
            needed(titles.figure, [titles.figure, *(before + tip.figure for tip in tips)]),
            needed(titles.share, [tip.share for tip in tips]),
            needed(titles.end_state, [tip.end_state for tip in tips]),
        )

    @property
    def _tips_width(self) -> float:
        return max(sum(self._columns), _LEAST_TIPS_WIDTH)

    def _headings(self, tree: EventTree, root: DrawnNode) -> Headings:
        return Headings(tree, root, self._fonts, self._width - self._tips_width - _GAP, self._width)

    def _fits(self, tree: EventTree, root: DrawnNode) -> bool:
        headings = self._headings(tree, root)
        rows = sum(self._row_heights(root, headings))
        return headings.fit and _CAPTION_HEIGHT + _head_height(headings) + rows <= self._height

    def _row_heights(self, root: DrawnNode, headings: Headings) -> list[float]:
        """The height of each tip, from the top."""
        nodes = list(nodes_under(root))
        states = {arm.state for node in nodes if isinstance(node, DrawnFork) for arm in node.arms}
        gap = _WIDE_ROW_GAP if any(map(headings.state_text, states)) else _ROW_GAP
        return [self._line_count(node) * LEADING + gap for node in nodes if not isinstance(node, DrawnFork)]

    def _line_count(self, end: Tip | TransferTip) -> int:
        if isinstance(end, TransferTip):
            return len(self._transfer_lines(end))
        text = self._text_of(end)
        names = self._wrapped(text.name, self._columns.name)
        return max(len(names), len(self._wrapped(text.end_state, self._columns.end_state)))

    def _text_of(self, tip: Tip) -> TipText:
        _, name = tip.sequence
        return self._tips.get(tip.sequence) or TipText(name, "not reached")

    def _wrapped(self, text: str, column: float) -> list[str]:
        return self._fonts.wrap(text, SIZE, column - _GAP, bold=True, most=_MOST_NAME_LINES) if text else []

    def _transfer_lines(self, transfer: TransferTip) -> list[str]:
        room = self._tips_width - 2 * _PAGE_NUMBER_ROOM - _GAP
        return self._fonts.wrap(transfer.words, SIZE, room, most=_MOST_NAME_LINES)

    def _scene(self, part: EventTreePart, count: int) -> Scene:
        headings = self._headings(part.tree, part.root)
        scene = Scene(self._width)
        scene.add(Anchor(0, 0, self._anchor(part)))
        top = self._caption(scene, part, count)
        left = self._width - self._tips_width
        first_row = top + _head_height(headings)
        heights = self._row_heights(part.root, headings)
        scene.height = first_row + sum(heights)
        for column in headings.columns.values():
            start = top + (headings.height if headings.boxed else column.top + 1)
            scene.add(
                line((column.x, start), (column.x, scene.height), width=_GUIDE_WIDTH, shade=_GUIDE_SHADE)
            )
        headings.draw(scene, top)
        title_height = LEADING + _ABOVE_ROWS
        title_top = first_row - _ABOVE_ROWS - title_height
        scene.add(box(left - _GAP / 2, title_top, self._tips_width + _GAP / 2, title_height, TITLE_SHADE, 0))
        self._row(scene, self._titles, left, title_top + _ABOVE_ROWS / 2, is_shared=False)
        rows = []
        y = first_row
        ends = [node for node in nodes_under(part.root) if not isinstance(node, DrawnFork)]
        for end, height in zip(ends, heights, strict=True):
            y += height
            text_top = y - self._line_count(end) * LEADING
            rows.append(text_top + LEADING / 2)
            if isinstance(end, Tip):
                self._row(scene, self._text_of(end), left, text_top, end in self._shared)
            else:
                self._transfer(scene, end, left, text_top)
        _BranchLines(scene, headings, rows, left - _GAP / 2).draw(part.root)
        return scene

    def _caption(self, scene: Scene, part: EventTreePart, count: int) -> float:
        """Add the name of a part, and return the height below it."""
        title = f"Part {part.number} of {count}: {part.title}"
        if count == 1:
            title = part.title[0].upper() + part.title[1:]
        lines = self._fonts.wrap(title, _CAPTION_SIZE, self._width - _PAGE_ROOM, most=_MOST_CAPTION_LINES)
        for row, text in enumerate(lines):
            scene.add(Text(0, _CAPTION_SIZE + row * _CAPTION_LEADING, text, _CAPTION_SIZE))
        if part.source:
            anchor = self._anchor(part.source)
            x = self._width - _PAGE_NUMBER_ROOM
            scene.add(Text(x, _CAPTION_SIZE, f"from part {part.source.number}", SIZE, align=RIGHT))
            scene.add(Text(self._width, _CAPTION_SIZE, "p. ", SIZE, align=RIGHT, page_of=anchor))
            scene.add(Link(self._width - _PAGE_ROOM, 0, _PAGE_ROOM, _CAPTION_LEADING, anchor))
        return (len(lines) + 0.5) * _CAPTION_LEADING

    def _row(self, scene: Scene, text: TipText, left: float, top: float, is_shared: bool) -> None:
        columns = self._columns
        baseline = top + BASELINE
        for row, name in enumerate(self._wrapped(text.name, columns.name)):
            scene.add(Text(left, baseline + row * LEADING, name, SIZE, text.bold))
        last_column = self._width - columns.end_state
        x = last_column - columns.share - _GAP
        if is_shared:
            start = x - self._fonts.width(text.figure, SIZE, text.bold)
            scene.add(Text(start, baseline, _PART_OF, SIZE, align=RIGHT))
        scene.add(Text(x, baseline, text.figure, SIZE, text.bold, RIGHT, tag=text.path))
        if columns.share and text.share:
            scene.add(Text(last_column - _GAP, baseline, text.share, SIZE, text.bold, RIGHT))
        if columns.end_state:
            for row, state in enumerate(self._wrapped(text.end_state, columns.end_state)):
                scene.add(Text(last_column, baseline + row * LEADING, state, SIZE, text.bold))

    def _transfer(self, scene: Scene, transfer: TransferTip, left: float, top: float) -> None:
        anchor = self._anchor(transfer.part)
        baseline = top + BASELINE
        scene.add(Shape(left - _GAP / 2, top + LEADING / 2, _TRIANGLE, WHITE))
        for row, text in enumerate(self._transfer_lines(transfer)):
            scene.add(Text(left + _GAP, baseline + row * LEADING, text, SIZE))
        x = self._width - _PAGE_NUMBER_ROOM
        scene.add(Text(x, baseline, f"part {transfer.part.number}", SIZE, align=RIGHT))
        scene.add(Text(self._width - _GAP, baseline, "p. ", SIZE, align=RIGHT, page_of=anchor))
        scene.add(Link(left, top, self._tips_width, LEADING, anchor))

    def _anchor(self, part: EventTreePart) -> str:
        return f"{self._prefix}part{part.number}"


def _head_height(headings: Headings) -> float:
    """From the top of the headings to the first tip. Stepped ones may run on above the titles of the tips."""
    return headings.height + _ABOVE_ROWS + (0.0 if headings.boxed else LEADING)


class _BranchLines:
    """The lines of one part. `rows` are the heights of its tips, whose lines end at `right`."""

    def __init__(self, scene: Scene, headings: Headings, rows: list[float], right: float) -> None:
        self._scene = scene
        self._headings = headings
        self._rows = iter(rows)
        self._right = right
        self._dots: list[Shape] = []

    def draw(self, root: DrawnNode) -> None:
        self._line_to(root, 0.0)
        self._scene.add(*self._dots)

    def _line_to(self, node: DrawnNode, left: float) -> float:
        """Draw a node with the line that leads to it, and return its height."""
        if not isinstance(node, DrawnFork):
            y = next(self._rows)
            self._scene.add(line((left, y), (self._right, y)))
            return y
        x = self._headings.columns[node.heading].x if node.heading else self._right - STEM / 4
        heights = []
        for state, below in node.arms:
            heights.append(self._line_to(below, x))
            self._mark(state, x, heights[-1])
        y = (heights[0] + heights[-1]) / 2
        self._scene.add(line((left, y), (x, y)))
        if len(heights) > 1:
            self._scene.add(line((x, heights[0]), (x, heights[-1])))
        return y

    def _mark(self, state: str, x: float, y: float) -> None:
        fill = {Outcome.SUCCESS: WHITE, Outcome.FAILURE: BLACK}.get(outcome_of(state))
        if fill is not None:
            self._dots.append(circle(x, y, _DOT_RADIUS, fill))
        if text := self._headings.state_text(state):
            self._scene.add(Text(x + STATE_INDENT, y - _STATE_RISE, text, SIZE))
