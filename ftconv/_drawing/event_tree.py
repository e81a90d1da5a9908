"""Drawing an event tree: headings across, success up, and a row of text at each tip."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ftconv._drawing.event_tree_parts import (
    DrawnFork,
    DrawnNode,
    EventTreePart,
    EventTreeParts,
    SequenceKey,
    Tip,
    TransferTip,
    ends_under,
    nodes_under,
    place_of,
)
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import (
    BLACK,
    CENTRE,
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
from ftconv._model.event_trees.outcomes import BranchOutcome, outcome_of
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

SIZE, _LEADING = 7.5, 8.8  # of the text
_BASELINE = 7.0  # below the top of a line
_TITLE_SHADE = 0.9
_STATE_INDENT = 4.0  # from a fork to the name of its state
_STEM = 10.0  # left of the first heading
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
_DOT_FILLS = {BranchOutcome.SUCCESS: WHITE, BranchOutcome.FAILURE: BLACK}
_STATE_RISE = 2.6  # of its baseline above a branch
_GUIDE_WIDTH, _GUIDE_SHADE = 0.3, 0.7
_TRIANGLE = ((0, -3.2), (6, 0), (0, 3.2))

# Headings stand in boxes if those fit, else stepped, a line for each.
_PADDING = 3.0  # on each side in a box
_NARROWEST_BOX, _WIDEST_BOX = 46.0, 110.0
_NARROWEST_STEP, _WIDEST_STEP = 10.0, 34.0
_WIDEST_STATE = 70.0
_MOST_BOX_LINES = 6  # of a name, and of a label
_MOST_STEP_LINES = 3
_STEP_GAP = 0.7
_BOX_OUTLINE = 0.4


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


class _HeadingColumn(NamedTuple):
    """A column. Its forks stand at `x`, and the first `bold` of its lines are its name."""

    x: float
    width: float
    lines: list[str]
    bold: int
    top: float = 0.0
    aside: Text | None = None
    """Its label, if that stands beside its name."""

    @property
    def bottom(self) -> float:
        """The foot of its last line."""
        return self.top + len(self.lines) * _LEADING


class _Headings:
    """The columns of the headings that a node asks, within `width`. Stepped texts may run on to `right`."""

    def __init__(self, tree: EventTree, root: DrawnNode, fonts: Fonts, width: float, right: float) -> None:
        self._tree = tree
        self._fonts = fonts
        self._states: dict[str, set[str]] = {}
        for node in nodes_under(root):
            if isinstance(node, DrawnFork) and node.heading:
                self._states.setdefault(node.heading, set()).update(arm.state for arm in node.arms)
        names = sorted(self._states, key=lambda name: place_of(tree, name))
        room = width - _STEM
        needs = {name: self._box_width(name) for name in names}
        self.boxed = sum(needs.values()) <= room
        if not self.boxed:
            needs = {name: self._step_width(name) for name in names}
        self.fit = sum(needs.values()) <= room
        spare = max(0.0, room - sum(needs.values())) / max(1, len(names))
        self.columns: dict[str, _HeadingColumn] = {}
        x, top = _STEM, 0.0
        for name, need in needs.items():
            if self.boxed:
                own = max(need, min(need + spare, _WIDEST_BOX))
                column = self._column(name, x, own, own - 2 * _PADDING, _MOST_BOX_LINES)
            else:
                column = self._stepped(name, x, max(need, min(need + spare, _WIDEST_STEP)), top, right)
                top = column.bottom + _STEP_GAP
            self.columns[name] = column
            x += column.width
        lowest = max((column.bottom for column in self.columns.values()), default=0.0)
        self.height = max(lowest, _LEADING) + 2 * _PADDING
        self.to_first_tip = self.height + _ABOVE_ROWS + (0.0 if self.boxed else _LEADING)
        """From their top. Stepped headings may run on above the titles of the tips."""

    @property
    def writes_states(self) -> bool:
        """Whether any branch has a text."""
        return any(self.state_text(state) for states in self._states.values() for state in states)

    def state_text(self, state: str) -> str:
        """What is written on a branch. Under stepped headings, dots alone show success and failure."""
        outcome = outcome_of(state)
        if outcome is BranchOutcome.NOT_ASKED or (outcome is not BranchOutcome.OTHER and not self.boxed):
            return ""
        return self._fonts.wrap(state, SIZE, _WIDEST_STATE, most=1)[0]

    def draw(self, scene: Scene, y: float) -> None:
        """Add the headings, with their top at `y`, and a guide from each to the foot of the scene."""
        for column in self.columns.values():
            start = y + (self.height if self.boxed else column.top + 1)
            guide = (column.x, start), (column.x, scene.height)
            scene.add(line(*guide, width=_GUIDE_WIDTH, shade=_GUIDE_SHADE))
        for column in self.columns.values():
            if self.boxed:
                scene.add(box(column.x, y, column.width, self.height, _TITLE_SHADE, _BOX_OUTLINE))
            for row, text in enumerate(column.lines):
                baseline = y + column.top + row * _LEADING + _BASELINE
                is_name = row < column.bold
                if self.boxed:
                    middle = column.x + column.width / 2
                    scene.add(Text(middle, baseline + _PADDING, text, SIZE, is_name, CENTRE))
                else:
                    scene.add(Text(column.x + _PADDING, baseline, text, SIZE, is_name))
            if column.aside:
                scene.add(column.aside._replace(y=y + column.aside.y))

    def _label(self, name: str) -> str:
        heading = self._tree.functional_events.get(name)
        return heading.label if heading else ""

    def _state_width(self, states: list[str]) -> float:
        widths = [min(self._fonts.width(state, SIZE), _WIDEST_STATE) for state in states]
        return max(widths) + 2 * _STATE_INDENT if widths else 0.0

    def _box_width(self, name: str) -> float:
        """Enough for the name, for the longest word of the label, and for all of the label's lines."""
        label = self._label(name)
        widths = [self._fonts.width(word, SIZE) for word in label.split(" ")]
        widths.append(self._fonts.width(name, SIZE, bold=True))
        widths.append(self._fonts.width(label, SIZE) / (_MOST_BOX_LINES - 2))
        text = min(max(widths) + 2 * _PADDING + 1, _WIDEST_BOX)
        return max(_NARROWEST_BOX, text, self._state_width(list(self._states[name])))

    def _step_width(self, name: str) -> float:
        written = [state for state in self._states[name] if outcome_of(state) is BranchOutcome.OTHER]
        return max(_NARROWEST_STEP, self._state_width(written))

    def _column(self, name: str, x: float, width: float, room: float, most_lines: int) -> _HeadingColumn:
        """With the name above the label, in lines no wider than `room`."""
        name_lines = self._fonts.wrap(name, SIZE, room, bold=True, most=most_lines)
        label = self._label(name)
        label_lines = self._fonts.wrap(label, SIZE, room, most=most_lines) if label else []
        return _HeadingColumn(x, width, name_lines + label_lines, len(name_lines))

    def _stepped(self, name: str, x: float, width: float, top: float, right: float) -> _HeadingColumn:
        room = max(right - x - _PADDING, _NARROWEST_BOX)
        label = self._label(name)
        label_x = self._fonts.width(name, SIZE, bold=True) + 2 * _PADDING
        if label and label_x + self._fonts.width(label, SIZE) <= room:
            aside = Text(x + _PADDING + label_x, top + _BASELINE, label, SIZE)
            return _HeadingColumn(x, width, [name], 1, top, aside)
        return self._column(name, x, width, room, _MOST_STEP_LINES)._replace(top=top)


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

    def _headings(self, tree: EventTree, root: DrawnNode) -> _Headings:
        return _Headings(tree, root, self._fonts, self._width - self._tips_width - _GAP, self._width)

    def _fits(self, tree: EventTree, root: DrawnNode) -> bool:
        headings = self._headings(tree, root)
        rows = sum(self._row_heights(root, headings))
        return headings.fit and _CAPTION_HEIGHT + headings.to_first_tip + rows <= self._height

    def _row_heights(self, root: DrawnNode, headings: _Headings) -> list[float]:
        """The height of each tip, from the top."""
        gap = _WIDE_ROW_GAP if headings.writes_states else _ROW_GAP
        return [self._line_count(end) * _LEADING + gap for end in ends_under(root)]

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
        first_row = top + headings.to_first_tip
        heights = self._row_heights(part.root, headings)
        scene.height = first_row + sum(heights)
        headings.draw(scene, top)
        title_height = _LEADING + _ABOVE_ROWS
        title_top = first_row - _ABOVE_ROWS - title_height
        scene.add(box(left - _GAP / 2, title_top, self._tips_width + _GAP / 2, title_height, _TITLE_SHADE, 0))
        self._row(scene, self._titles, left, title_top + _ABOVE_ROWS / 2, is_shared=False)
        rows = []
        y = first_row
        for end, height in zip(ends_under(part.root), heights, strict=True):
            y += height
            text_top = y - self._line_count(end) * _LEADING
            rows.append(text_top + _LEADING / 2)
            if isinstance(end, Tip):
                self._row(scene, self._text_of(end), left, text_top, end in self._shared)
            else:
                self._transfer(scene, end, left, text_top)
        _draw_branches(scene, part.root, headings, iter(rows), left - _GAP / 2)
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
        baseline = top + _BASELINE
        for row, name in enumerate(self._wrapped(text.name, columns.name)):
            scene.add(Text(left, baseline + row * _LEADING, name, SIZE, text.bold))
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
                scene.add(Text(last_column, baseline + row * _LEADING, state, SIZE, text.bold))

    def _transfer(self, scene: Scene, transfer: TransferTip, left: float, top: float) -> None:
        anchor = self._anchor(transfer.part)
        baseline = top + _BASELINE
        scene.add(Shape(left - _GAP / 2, top + _LEADING / 2, _TRIANGLE, WHITE))
        for row, text in enumerate(self._transfer_lines(transfer)):
            scene.add(Text(left + _GAP, baseline + row * _LEADING, text, SIZE))
        x = self._width - _PAGE_NUMBER_ROOM
        scene.add(Text(x, baseline, f"part {transfer.part.number}", SIZE, align=RIGHT))
        scene.add(Text(self._width - _GAP, baseline, "p. ", SIZE, align=RIGHT, page_of=anchor))
        scene.add(Link(left, top, self._tips_width, _LEADING, anchor))

    def _anchor(self, part: EventTreePart) -> str:
        return f"{self._prefix}part{part.number}"


def _draw_branches(
    scene: Scene, root: DrawnNode, headings: _Headings, rows: Iterator[float], right: float
) -> None:
    """Add the lines of one part. `rows` are the heights of its tips, whose lines end at `right`."""
    dots = []

    def line_to(node: DrawnNode, left: float) -> float:
        """Draw a node with the line that leads to it, and return its height."""
        if not isinstance(node, DrawnFork):
            y = next(rows)
            scene.add(line((left, y), (right, y)))
            return y
        x = headings.columns[node.heading].x if node.heading else right - _STEM / 4
        heights = []
        for state, below in node.arms:
            y = line_to(below, x)
            heights.append(y)
            if (outcome := outcome_of(state)) in _DOT_FILLS:
                dots.append(circle(x, y, _DOT_RADIUS, _DOT_FILLS[outcome]))
            if text := headings.state_text(state):
                scene.add(Text(x + _STATE_INDENT, y - _STATE_RISE, text, SIZE))
        middle = (heights[0] + heights[-1]) / 2
        scene.add(line((left, middle), (x, middle)))
        if len(heights) > 1:
            scene.add(line((x, heights[0]), (x, heights[-1])))
        return middle

    line_to(root, 0.0)
    scene.add(*dots)
