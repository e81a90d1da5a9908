"""A fault tree on sheets: whole on one if it can be, else cut into parts, dominant branches first."""

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from typing import NamedTuple

from ftconv._drawing.scene import SMALLEST_TEXT
from ftconv._drawing.tree_cells import SIZE, TreeCell, TreeCells
from ftconv._drawing.tree_layout import Block, Stacking, TreeLayout

Size = tuple[float, float]

CAPTION = 16.0  # the room for one above a part
HEAD = 26.0  # and for the triangle below that
_PART_GAP = 16.0
_NARROWEST_PART = 130.0  # which its caption needs
_LEAST_HEIGHT = 160.0  # that is worth starting a part in
_MOST_INPUTS = 240  # of one gate in one part
_LEAST_SHARE = 0.3  # of a sheet, in which a part may end in transfers while a later sheet has room
_UNTIDINESS = 1.1  # weighs the area of a part with stacks
_TIDY = (Stacking.NOTHING, Stacking.EVENTS)
_SCALES = (1.0, SMALLEST_TEXT / SIZE)
_MOST_GATES, _MOST_CELLS = 32, 240  # for which the search for one sheet is worth its time
_COLUMN_COUNTS = (2, 3, 1)  # to try, for parts on one sheet
_OTHER_BOXES = (1.3, 0.82)  # widths to try, in that of the usual box


class TreePart(NamedTuple):
    """A gate with some of what is below it, and the corner of its caption on a sheet.

    `source` is the number of the part that first leads here, or 0.
    """

    block: Block
    source: int
    sheet: int = 0
    x: float = 0.0
    y: float = 0.0

    @property
    def width(self) -> float:
        """With its caption."""
        return max(self.block.width, _NARROWEST_PART)

    @property
    def height(self) -> float:
        """With its caption and its triangle."""
        return self.block.height + _above(self.source)


class _WaitingGate(NamedTuple):
    """A gate that waits for a part of its own. The most probable one sorts first, then the earliest."""

    negated_weight: float
    arrival: int
    source: int
    cell: TreeCell


class _Space(NamedTuple):
    sheet: int
    x: float
    y: float
    width: float
    height: float


class TreeParts:
    """The parts of one top, in rows on sheets of the size `page`, where they are drawn at `scale`.

    No part is wider than one of so many `columns`. `drawn` has, for each gate that is drawn with its
    inputs, the number of its part.
    """

    def __init__(self, cells: TreeCells, page: Size, scale: float = 1.0, columns: int = 1) -> None:
        self.cells, self.page, self.scale = cells, page, scale
        self._width, self._height = page[0] / scale, page[1] / scale
        self._widest = (self._width + _PART_GAP) / columns - _PART_GAP
        self._layout = TreeLayout(cells)
        self.parts: list[TreePart] = []
        self.drawn: dict[str, int] = {}
        self._arrivals = count()
        top, *dependencies = cells.roots()
        self._waiting = [_WaitingGate(-math.inf, next(self._arrivals), 0, top)]
        self._waiting += [_WaitingGate(math.inf, next(self._arrivals), 0, cell) for cell in dependencies]

    @property
    def is_complete(self) -> bool:
        """Whether all gates and dependencies are drawn."""
        while self._waiting and self._waiting[0].cell.key in self.drawn:
            heapq.heappop(self._waiting)
        return not self._waiting

    @property
    def pages(self) -> float:
        """How many sheets it takes, the last of them in part."""
        if not self.parts:
            return 0.0
        return self.parts[-1].sheet + self._foot() / self._height

    def fill(self, pages: float = math.inf) -> "TreeParts":
        """Add parts until the tree is complete, or so many pages are full."""
        while self.add_part(pages):
            pass
        return self

    def add_part(self, pages: float) -> bool:
        """Draw the most probable gate that waits, if there is one and so many pages in all have room."""
        if self.is_complete:
            return False
        transfer = self._waiting[0]
        spaces = list(self._spaces(pages))
        for space in spaces:
            is_large = space.width * space.height > _LEAST_SHARE * self._widest * self._height
            if self._grow(transfer, space, may_cut=is_large or space is spaces[-1]):
                return True
        return False

    def add_whole(self, block: Block) -> bool:
        """Start with this form of all of the top, if it fits."""
        if block.width > self._width or block.height + CAPTION > self._height:
            return False
        self.parts.append(TreePart(block, 0))
        self.drawn = {cell.key: 1 for cell in block.cell.opened()}
        return True

    def _foot(self) -> float:
        """Where the last sheet is filled to."""
        return max(part.y + part.height for part in self.parts if part.sheet == self.parts[-1].sheet)

    def _space(self, sheet: int, x: float, y: float, pages: float) -> _Space:
        return _Space(
            sheet, x, y, min(self._width - x, self._widest), min(pages - sheet, 1.0) * self._height - y
        )

    def _beside_last(self, pages: float) -> _Space:
        last = self.parts[-1]
        return self._space(last.sheet, last.x + last.width + _PART_GAP, last.y, pages)

    def _spaces(self, pages: float) -> Iterator[_Space]:
        """Where the next part may grow: below the others, on a new sheet, or else beside the last."""
        spaces = [self._space(0, 0.0, 0.0, pages)]
        if self.parts:
            sheet = self.parts[-1].sheet
            below = self._space(sheet, 0.0, self._foot() + _PART_GAP, pages)
            beside = self._beside_last(pages)
            new = self._space(sheet + 1, 0.0, 0.0, pages)
            is_larger = beside.width * beside.height > below.width * below.height
            is_wide = beside.width > self._widest / 2
            spaces = [beside, below, new] if is_larger and is_wide else [below, beside, new]
        return (space for space in spaces if space.height >= _LEAST_HEIGHT and space.width >= _NARROWEST_PART)

    def _grow(self, transfer: _WaitingGate, space: _Space, may_cut: bool) -> bool:
        """Expand gates, the most probable first, for as long as the part fits. Those left wait.

        Unless it `may_cut`, there is no part if any is left.
        """
        layout = self._layout
        root = replace(transfer.cell, negated=False, inputs=[], above=None, role="")
        height = space.height - _above(transfer.source)

        def fits() -> bool:
            block = layout.narrow(root, height)
            return block.width <= space.width and block.height <= height

        def overflows_with(most: int) -> bool:
            layout.set_inputs(root, self.cells.inputs(root, most))
            return not fits()

        if overflows_with(_MOST_INPUTS):
            most = bisect_left(range(1, len(root.inputs)), True, key=overflows_with) if may_cut else 0
            if not most or overflows_with(most):
                return False
        expanded = {root.key: None}
        left = []
        open_gates = [cell for cell in root.inputs if cell.is_gate]
        while open_gates:
            cell = max(open_gates, key=lambda cell: cell.weight)
            open_gates.remove(cell)
            if cell.key in self.drawn or cell.key in expanded:
                continue
            layout.set_inputs(cell, [] if cell.skip else self.cells.inputs(cell, _MOST_INPUTS))
            if cell.inputs and fits():
                expanded[cell.key] = None
                open_gates += [below for below in cell.inputs if below.is_gate]
            elif may_cut:
                layout.set_inputs(cell, [])
                left.append(cell)
            else:
                return False
        self._place(layout.narrow(root, height), transfer.source, space)
        number = len(self.parts)
        self.drawn |= dict.fromkeys(expanded, number)
        for cell in left:
            heapq.heappush(self._waiting, _WaitingGate(-cell.weight, next(self._arrivals), number, cell))
        return True

    def _place(self, narrow: Block, source: int, space: _Space) -> None:
        """Add a part in its most compact tidy form, beside the last one if that has room."""
        forms = [
            (block.width * block.height * (1.0 if stacking is Stacking.NOTHING else _UNTIDINESS), block)
            for stacking in _TIDY
            for block in self._layout.forms(narrow.cell, stacking)
            if block.width <= space.width and block.height + _above(source) <= space.height
        ]
        _, block = min(forms, key=lambda form: form[0], default=(0.0, narrow))
        part = TreePart(block, source)
        if self.parts:
            beside = self._beside_last(space.sheet + (space.y + space.height) / self._height)
            if part.width <= beside.width and part.height <= beside.height:
                space = beside
        self.parts.append(part._replace(sheet=space.sheet, x=space.x, y=space.y))


def _above(source: int) -> float:
    return CAPTION + HEAD if source else CAPTION


def on_one_sheet(cells: TreeCells, *choices: Sequence[Size]) -> TreeParts | None:
    """All of a tree on one sheet, if its text stays legible. A later choice is for when no earlier will do.

    Within a choice, a tidy drawing is better than an earlier size. Only if no size holds the top in one
    piece is it cut into parts.
    """
    if _is_large(cells):
        return None
    for tried in (cells, *map(cells.widened, _OTHER_BOXES)):
        if parts := in_one_piece(tried, *choices):
            return parts
    for columns, size in product(_COLUMN_COUNTS, choices[-1]):
        parts = TreeParts(cells, size, _SCALES[-1], columns).fill(1)
        if parts.is_complete:
            return parts
    return None


def in_one_piece(cells: TreeCells, *choices: Sequence[Size]) -> TreeParts | None:
    """The top as one part, on a sheet that also holds its dependencies."""
    layout = TreeLayout(cells)
    top = None if _is_large(cells) else _expanded(cells, layout)
    if not top:
        return None
    area = layout.least_area(top)
    for sizes, is_tidy in product(choices, (True, False)):
        for (width, height), scale in product(sizes, _SCALES):
            if area * scale**2 > width * height:
                continue
            parts = TreeParts(cells, (width, height), scale)
            blocks = _forms(layout, top, is_tidy, height / scale - CAPTION)
            if any(map(parts.add_whole, blocks)) and parts.fill(1).is_complete:
                return parts
    return None


def _forms(layout: TreeLayout, top: TreeCell, is_tidy: bool, height: float) -> Iterator[Block]:
    """The neatest and the lowest first."""
    if is_tidy:
        for stacking in _TIDY:
            yield from layout.forms(top, stacking)
    else:
        yield from layout.forms(top, Stacking.GATES)
        yield layout.narrow(top, height)


def _is_large(cells: TreeCells) -> bool:
    return len(cells.gates) > _MOST_GATES or cells.uses.total() > _MOST_CELLS


def _expanded(cells: TreeCells, layout: TreeLayout) -> TreeCell | None:
    """The top with all below it, unless that is too much. A repeated gate opens where it stands highest."""
    top, *_ = cells.roots()
    expanded = set()
    found = [top]
    for cell in found:
        if len(found) > _MOST_CELLS:
            return None
        if cell.is_gate and cell.key not in expanded:
            expanded.add(cell.key)
            layout.set_inputs(cell, cells.inputs(cell, _MOST_INPUTS))
            found += cell.inputs
    return top
