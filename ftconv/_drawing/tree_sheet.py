"""The search for a way to draw all of a fault tree on one sheet."""

from collections.abc import Iterator, Sequence
from itertools import product

from ftconv._drawing.scene import SMALLEST_TEXT
from ftconv._drawing.tree_cells import SIZE, TreeCell, TreeCells
from ftconv._drawing.tree_layout import Block, Stacking, TreeLayout
from ftconv._drawing.tree_parts import CAPTION, MOST_INPUTS, TIDY, Size, TreeParts

_SCALES = (1.0, SMALLEST_TEXT / SIZE)
_MOST_GATES, _MOST_CELLS = 32, 240  # for which the search is worth its time
_OTHER_BOXES = (1.3, 0.82)  # widths to try, in that of the usual box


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
    cut = (
        TreeParts(cells, size, _SCALES[-1], columns).fill(1) for columns in (2, 3, 1) for size in choices[-1]
    )
    return next((parts for parts in cut if parts.is_complete), None)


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
    for stacking in TIDY if is_tidy else (Stacking.GATES,):
        yield from layout.forms(top, stacking)
    if not is_tidy:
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
            layout.set_inputs(cell, cells.inputs(cell, MOST_INPUTS))
            found += cell.inputs
    return top
