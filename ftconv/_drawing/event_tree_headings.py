"""The headings across one part of an event tree: in boxes if those fit, else stepped, a line for each."""

from typing import NamedTuple

from ftconv._drawing.event_tree_parts import DrawnFork, DrawnNode, nodes_under, place_of
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import CENTRE, Scene, Text, box
from ftconv._model.event_trees.event_tree import EventTree
from ftconv._model.event_trees.outcomes import Outcome, outcome_of

SIZE, LEADING = 7.5, 8.8  # of the text
BASELINE = 7.0  # below the top of a line
TITLE_SHADE = 0.9
STATE_INDENT = 4.0  # from a fork to the name of its state
STEM = 10.0  # left of the first heading

_PADDING = 3.0  # on each side in a box
_NARROWEST_BOX, _WIDEST_BOX = 46.0, 110.0
_NARROWEST_STEP, _WIDEST_STEP = 10.0, 34.0
_WIDEST_STATE = 70.0
_MOST_BOX_LINES = 6  # of a name, and of a label
_MOST_STEP_LINES = 3
_STEP_GAP = 0.7
_BOX_OUTLINE = 0.4


class HeadingColumn(NamedTuple):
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
        return self.top + len(self.lines) * LEADING


class Headings:
    """The columns of the headings that a node asks, within `width`. Stepped texts may run on to `right`."""

    def __init__(self, tree: EventTree, root: DrawnNode, fonts: Fonts, width: float, right: float) -> None:
        self._tree = tree
        self._fonts = fonts
        self._states: dict[str, set[str]] = {}
        for node in nodes_under(root):
            if isinstance(node, DrawnFork) and node.heading:
                self._states.setdefault(node.heading, set()).update(arm.state for arm in node.arms)
        names = sorted(self._states, key=lambda name: place_of(tree, name))
        room = width - STEM
        needs = {name: self._box_width(name) for name in names}
        self.boxed = sum(needs.values()) <= room
        if not self.boxed:
            needs = {name: self._step_width(name) for name in names}
        self.fit = sum(needs.values()) <= room
        spare = max(0.0, room - sum(needs.values())) / max(1, len(names))
        self.columns: dict[str, HeadingColumn] = {}
        x, top = STEM, 0.0
        for name, need in needs.items():
            if self.boxed:
                column = self._in_box(name, x, max(need, min(need + spare, _WIDEST_BOX)))
            else:
                column = self._stepped(name, x, max(need, min(need + spare, _WIDEST_STEP)), top, right)
                top = column.bottom + _STEP_GAP
            self.columns[name] = column
            x += column.width
        self.right = x
        lowest = max((column.bottom for column in self.columns.values()), default=0.0)
        self.height = max(lowest, LEADING) + 2 * _PADDING

    def state_text(self, state: str) -> str:
        """What is written on a branch. Under stepped headings, dots alone show success and failure."""
        outcome = outcome_of(state)
        if outcome is Outcome.NOT_ASKED or (outcome is not Outcome.OTHER and not self.boxed):
            return ""
        return self._fonts.wrap(state, SIZE, _WIDEST_STATE, most=1)[0]

    def draw(self, scene: Scene, y: float) -> None:
        """Add the headings, with their top at `y`."""
        for column in self.columns.values():
            if self.boxed:
                scene.add(box(column.x, y, column.width, self.height, TITLE_SHADE, _BOX_OUTLINE))
            for row, text in enumerate(column.lines):
                baseline = y + column.top + row * LEADING + BASELINE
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
        return max(widths) + 2 * STATE_INDENT if widths else 0.0

    def _box_width(self, name: str) -> float:
        """Enough for the name, for the longest word of the label, and for all of the label's lines."""
        label = self._label(name)
        widths = [self._fonts.width(word, SIZE) for word in label.split(" ")]
        widths.append(self._fonts.width(name, SIZE, bold=True))
        widths.append(self._fonts.width(label, SIZE) / (_MOST_BOX_LINES - 2))
        text = min(max(widths) + 2 * _PADDING + 1, _WIDEST_BOX)
        return max(_NARROWEST_BOX, text, self._state_width(list(self._states[name])))

    def _step_width(self, name: str) -> float:
        written = [state for state in self._states[name] if outcome_of(state) is Outcome.OTHER]
        return max(_NARROWEST_STEP, self._state_width(written))

    def _in_box(self, name: str, x: float, width: float) -> HeadingColumn:
        inner = width - 2 * _PADDING
        name_lines = self._fonts.wrap(name, SIZE, inner, bold=True, most=_MOST_BOX_LINES)
        label = self._label(name)
        label_lines = self._fonts.wrap(label, SIZE, inner, most=_MOST_BOX_LINES) if label else []
        return HeadingColumn(x, width, name_lines + label_lines, len(name_lines))

    def _stepped(self, name: str, x: float, width: float, top: float, right: float) -> HeadingColumn:
        room = max(right - x - _PADDING, _NARROWEST_BOX)
        name_lines = self._fonts.wrap(name, SIZE, room, bold=True, most=_MOST_STEP_LINES)
        label = self._label(name)
        label_x = self._fonts.width(name, SIZE, bold=True) + 2 * _PADDING
        if label and label_x + self._fonts.width(label, SIZE) <= room:
            aside = Text(x + _PADDING + label_x, top + BASELINE, label, SIZE)
            return HeadingColumn(x, width, name_lines, 1, top, aside)
        label_lines = self._fonts.wrap(label, SIZE, room, most=_MOST_STEP_LINES) if label else []
        return HeadingColumn(x, width, name_lines + label_lines, len(name_lines), top)
