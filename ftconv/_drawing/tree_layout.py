"""Where the cells of a part of a fault tree stand.

The inputs of a gate hang in columns from a line below it. A column is one input, or a stack of several beside
a spine with a branch to each. An event in a stack has its symbol on its right, so that nothing stands between
two boxes that could be read as a link. Columns move as close as their outlines allow.
"""

import math
from collections.abc import Iterator
from enum import Enum, auto
from operator import sub
from typing import NamedTuple

from ftconv._drawing import symbols
from ftconv._drawing.tree_cells import TreeCell, TreeCells

STEM = 4.0  # from a box to its symbol
TO_BUS = 4.0  # from a gate's symbol to the line that joins its inputs
_DROP = 13.0  # at least, from a gate's symbol to its inputs
_BRANCH = 9.0  # from a spine to a box
_COLUMN_GAP = 8.0
_STACK_GAP = 6.0  # at least
_BELOW_GATE = 16.0  # in a stack, so that its lowest symbol does not seem to lead to the next box
_WITH_WORDS = 38.0  # from the middle of a symbol to the end of the words beside it
_TRANSFER_HEIGHT = 29.0  # in a stack, with its page below it
_LEAST_GROWTH = 1.06  # in height, from one form of a gate to the next that is kept
_ROOM_AROUND_GATES = 2.5  # at least, in the area of their own boxes and symbols
_STACK_HEIGHTS = (1.0, 1.5, 2.2, 3.2, 5.0, 8.0, 13.0)  # to try, in heights of the tallest input
_ROW = 4.0  # outlines are kept for rows of this height


class Stacking(Enum):
    """What may hang in a stack, the neatest first."""

    NOTHING = auto()
    EVENTS = auto()
    GATES = auto()


class Block(NamedTuple):
    """A cell with all below it. Lengths are measured from the middle of the top of its box.

    `lefts` and `rights` are its outline, row by row.
    """

    cell: TreeCell
    columns: list["InputColumn"]
    lefts: list[float]
    rights: list[float]

    @property
    def width(self) -> float:
        return max(self.rights) - min(self.lefts)

    @property
    def height(self) -> float:
        return len(self.lefts) * _ROW

    @property
    def bulk(self) -> float:
        """Its width, and that of its mean row: neighbours can move in where it is slim."""
        return self.width + (sum(self.rights) - sum(self.lefts)) / len(self.lefts)


class Placed(NamedTuple):
    """A block, at a distance from the place where its column hangs."""

    block: Block
    x: float
    y: float


class InputColumn(NamedTuple):
    """One block, or a stack of them, that hangs from the bus at `tap`."""

    blocks: list[Placed]
    lefts: list[float]
    rights: list[float]
    tap: float = 0.0


def foot_of(cell: TreeCell) -> float:
    """From the top of its box to the foot of a symbol below that."""
    return cell.box_height + STEM + symbols.HEIGHT


def inputs_depth(cell: TreeCell) -> float:
    """From the top of its box to those of its inputs."""
    return _rows(foot_of(cell) + _DROP) * _ROW


class TreeLayout:
    """Arranges cells, and remembers the blocks of those that have not changed."""

    def __init__(self, cells: TreeCells) -> None:
        self._half_box = cells.box_width / 2
        self._narrow: dict[TreeCell, dict[float, Block]] = {}
        self._lying_blocks: dict[TreeCell, Block] = {}
        self._forms: dict[TreeCell, dict[Stacking, list[Block]]] = {}

    def set_inputs(self, cell: TreeCell, inputs: list[TreeCell]) -> None:
        """Change what is drawn below a cell."""
        cell.inputs = inputs
        changed: TreeCell | None = cell
        while changed:
            self._narrow.pop(changed, None)
            self._forms.pop(changed, None)
            changed = changed.above

    def least_area(self, top: TreeCell) -> float:
        """A low guess at what a cell with all below it covers, to rule out a sheet without arranging it."""
        gates = top.opened()
        ends = [self._lying(cell) for gate in gates for cell in gate.inputs if not cell.inputs]
        of_gates = sum(map(inputs_depth, gates[1:])) * (2 * self._half_box + _COLUMN_GAP)
        return _ROOM_AROUND_GATES * of_gates + sum(block.width * block.height for block in ends)

    def narrow(self, cell: TreeCell, height: float) -> Block:
        """A form that is quickly found: its stacks grow for as long as it stays within the height."""
        if not cell.inputs:
            return self.forms(cell, Stacking.NOTHING)[0]
        known = self._narrow.setdefault(cell, {})
        if height not in known:
            room = height - inputs_depth(cell)
            inputs = [self.narrow(below, room) for below in cell.inputs]
            blocks = self._arrangements(cell, inputs, Stacking.GATES, [room])
            known[height] = min(blocks, key=lambda block: (max(block.height, height), block.bulk))
        return known[height]

    def forms(self, cell: TreeCell, stacking: Stacking) -> list[Block]:
        """The best ways to draw a cell with all below it, from the lowest to the narrowest."""
        known = self._forms.setdefault(cell, {})
        if not cell.inputs:  # it has one form, whatever may be stacked
            stacking = Stacking.NOTHING
        if stacking not in known:
            choices = [self.forms(below, stacking) for below in cell.inputs]
            blocks: list[Block] = []
            for inputs in _of_like_heights(choices):
                tallest = max((block.height for block in inputs), default=0.0)
                rooms = [tallest * factor for factor in _STACK_HEIGHTS]
                blocks += self._arrangements(cell, inputs, stacking, rooms)
            known[stacking] = _best(blocks)
        return known[stacking]

    def _arrangements(
        self, cell: TreeCell, inputs: list[Block], stacking: Stacking, rooms: list[float]
    ) -> Iterator[Block]:
        """A cell above these blocks of its inputs, with stacks of each of these heights."""
        if not inputs:
            reach, rows = self._reach(cell), _rows(foot_of(cell))
            yield Block(cell, [], [-reach] * rows, [reach] * rows)
            return
        if stacking is Stacking.NOTHING or cell.order_counts:
            yield self._joined(cell, list(map(_alone, inputs)))
            return
        gates = [block for block in inputs if block.columns]
        ends = [block for block in inputs if not block.columns]
        if stacking is Stacking.EVENTS:
            for stacks in self._stackings(ends, rooms):
                yield self._joined(cell, [*map(_alone, gates), *stacks])
            return
        gates.sort(key=lambda block: block.height, reverse=True)
        for stacks in self._stackings(ends, rooms):
            columns = [*map(_alone, gates), *stacks]
            yield self._joined(cell, columns)
            if gates and len(columns) > 1:  # a chain of gates would else drift sideways
                yield self._joined(cell, columns, over_first=True)
                yield self._joined(cell, [*columns[1::2], *columns[::2]])
        # In a stack, a gate without a box would seem to belong to the box above it.
        if named := [block for block in gates if block.cell.name]:
            unnamed = [_alone(block) for block in gates if not block.cell.name]
            for stacks in self._stackings([*named, *ends], rooms):
                yield self._joined(cell, [*unnamed, *stacks])

    def _reach(self, cell: TreeCell) -> float:
        """Half the width of a cell with its symbol below it."""
        has_own_words = symbols.has_mark_beside(cell.formula) if cell.inputs else cell.is_gate
        has_words = has_own_words or bool(cell.role)
        return max(self._half_box, _WITH_WORDS) if has_words else self._half_box

    def _stackings(self, blocks: list[Block], rooms: list[float]) -> Iterator[list[InputColumn]]:
        """For each room that gives others, as few columns as it allows, of about one height."""
        if len(blocks) < 2:
            yield list(map(_alone, blocks))
            return
        stacked = [block if block.columns else self._lying(block.cell) for block in blocks]
        heights = [block.height + _gap_below(block) for block in stacked]
        counts = set()
        for room in rooms:
            groups = _grouped(heights, room)
            if len(groups) in counts:
                continue
            counts.add(len(groups))
            even = _grouped(heights, min(room, sum(heights) / len(groups) + max(heights) / 2))
            yield [
                _stack([stacked[place] for place in group]) if len(group) > 1 else _alone(blocks[group[0]])
                for group in (even if len(even) == len(groups) else groups)
            ]

    def _lying(self, cell: TreeCell) -> Block:
        """A cell with its symbol on its right."""
        if cell not in self._lying_blocks:
            least = _TRANSFER_HEIGHT if cell.is_gate else symbols.HEIGHT
            rows = _rows(max(cell.box_height, least) + _STACK_GAP)
            right = self._half_box + STEM + symbols.TRANSFER_WIDTH
            self._lying_blocks[cell] = Block(cell, [], [-self._half_box] * rows, [right] * rows)
        return self._lying_blocks[cell]

    def _joined(self, cell: TreeCell, columns: list[InputColumn], over_first: bool = False) -> Block:
        """A gate above its columns, which stand from left to right as close as they can."""
        lefts, rights = columns[0].lefts, columns[0].rights
        taps = [0.0]
        for column in columns[1:]:
            tap = max(map(sub, rights, column.lefts)) + _COLUMN_GAP
            taps.append(tap)
            lefts = lefts + [left + tap for left in column.lefts[len(lefts) :]]
            rights = [right + tap for right in column.rights] + rights[len(column.rights) :]
        middle = 0.0 if over_first else taps[-1] / 2
        reach = self._reach(cell)
        own_rows = int(foot_of(cell) // _ROW)
        bus_rows = _rows(inputs_depth(cell)) - own_rows
        bus_left, bus_right = min(-reach, lefts[0] - middle), max(reach, rights[0] - middle)
        return Block(
            cell,
            [InputColumn(*column[:-1], tap - middle) for column, tap in zip(columns, taps, strict=True)],
            [-reach] * own_rows + [bus_left] * bus_rows + [left - middle for left in lefts],
            [reach] * own_rows + [bus_right] * bus_rows + [right - middle for right in rights],
        )


def _rows(height: float) -> int:
    return math.ceil(height / _ROW)


def _gap_below(block: Block) -> float:
    """In a stack. The outline of a lying cell has its gap already."""
    return _BELOW_GATE if block.columns else 0.0


def _grouped(heights: list[float], room: float) -> list[list[int]]:
    """The places of the heights, each in the first group that has room for it."""
    groups: list[list[int]] = []
    taken: list[float] = []
    for place, height in enumerate(heights):
        first = next((index for index, used in enumerate(taken) if used + height <= room), len(groups))
        if first == len(groups):
            groups.append([])
            taken.append(0.0)
        groups[first].append(place)
        taken[first] += height
    return groups


def _alone(block: Block) -> InputColumn:
    return InputColumn([Placed(block, 0.0, 0.0)], block.lefts, block.rights)


def _stack(blocks: list[Block]) -> InputColumn:
    """Events first, and the tallest gate last, as what is below that may reach under the end of the spine."""
    placed = []
    rights: list[float] = []
    *upper, last = sorted(blocks, key=lambda block: block.height if block.columns else 0.0)
    for block in upper:
        x = _BRANCH - min(block.lefts)
        placed.append(Placed(block, x, len(rights) * _ROW))
        rights += [right + x for right in block.rights]
        rights += rights[-1:] * _rows(_gap_below(block))
    x = _BRANCH - last.lefts[0]
    placed.append(Placed(last, x, len(rights) * _ROW))
    lefts = [0.0] * len(rights) + [min(left + x, 0.0) for left in last.lefts]
    return InputColumn(placed, lefts, rights + [right + x for right in last.rights])


def _of_like_heights(choices: list[list[Block]]) -> Iterator[list[Block]]:
    """For each of several heights, the narrowest form of each input within it, or else its lowest."""
    last = 0.0
    heights = sorted({block.height for forms in choices for block in forms}) or [0.0]
    for height in heights:
        if height >= last * _LEAST_GROWTH or height == heights[-1]:
            last = height
            yield [
                next((form for form in forms[::-1] if form.height <= height), forms[0]) for forms in choices
            ]


def _best(blocks: list[Block]) -> list[Block]:
    """Those that no other beats in both height and bulk, and of nearly equal heights the slimmest."""
    best: list[Block] = []
    start, least = 0.0, math.inf
    for block in sorted(blocks, key=lambda block: block.height):
        bulk = block.bulk
        if bulk >= least:
            continue
        if len(best) > 1 and block.height < start * _LEAST_GROWTH:
            best.pop()
        else:
            start = block.height
        best.append(block)
        least = bulk
    return best
