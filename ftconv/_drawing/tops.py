"""The whole drawing of a top, be it a tree or a diagram: in a given space, or on sheets."""

from collections.abc import Mapping
from typing import NamedTuple

from ftconv._analysis.measures.gates import measure_of_gates
from ftconv._analysis.record import Record
from ftconv._analysis.results import sets_by_measure
from ftconv._drawing.blocks import BlockDrawing
from ftconv._drawing.dominant import Dominant, dominant_of, with_key
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Scene
from ftconv._drawing.tree import TreeDrawing
from ftconv._drawing.tree_cells import TreeCells
from ftconv._drawing.tree_parts import Size, TreeParts, in_one_piece, on_one_sheet
from ftconv._errors import OutputError
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._model.measures import Measure
from ftconv._model.model import Model
from ftconv._solve.bounds.interval import Bounds

_LARGEST_DIAGRAM = 1500  # nodes and edges, as it was written


class DrawnTop(NamedTuple):
    """A top, with what its drawing shows."""

    model: Model
    top: str
    figures: Mapping[str, Bounds]
    dominant: Dominant
    measure: Measure = Measure.PROBABILITY
    """That of the figures."""

    @property
    def diagram(self) -> BlockDiagram | None:
        """Unless it is a tree."""
        return self.model.diagrams.get(self.top)

    def cells(self, fonts: Fonts) -> TreeCells:
        """Those of a tree."""
        return TreeCells(self.model, self.top, self.figures, fonts)

    def tree(self, parts: TreeParts, anchor_prefix: str) -> TreeDrawing:
        """The drawing of these parts of a tree."""
        return TreeDrawing(parts, anchor_prefix, self.dominant.marked(self.model))

    def strips(self, fonts: Fonts, width: float) -> list[Scene]:
        """Those of a diagram; none if it is too large to draw."""
        diagram = self.model.diagrams[self.top]
        written = diagram.written or diagram
        if len(written.nodes) + len(written.edges) > _LARGEST_DIAGRAM:
            return []
        marked = self.dominant.marked(self.model)
        return BlockDrawing(self.model, diagram, self.figures, fonts, marked).strips(width)


def drawn_top(record: Record, index: int) -> DrawnTop:
    """The top of a result."""
    model, result = record.results.model, record.results[index]
    dominant = dominant_of(sets_by_measure(result), model, result.top)
    return DrawnTop(
        model.as_drawn, result.top, record.details[result.top].figures, dominant, measure_of_gates(result)
    )


def drawing_within(record: Record, index: int, fonts: Fonts, space: Size) -> Scene | None:
    """The whole drawing of a top, if it is legible in this width and height."""
    subject = drawn_top(record, index)
    width, height = space
    key = subject.dominant.key(fonts, width)
    if subject.diagram:
        scenes = subject.strips(fonts, width)
    else:
        parts = in_one_piece(subject.cells(fonts), [(width, height - key.height)])
        scenes = subject.tree(parts, f"small{index}-").scenes if parts else []
    if len(scenes) != 1:
        return None
    (scene,) = with_key(scenes, key)
    return scene if scene.width <= width and scene.height <= height else None


def sheets_of(record: Record, index: int, fonts: Fonts, page: Size) -> list[Scene]:
    """All of a top, each part of a tree with its caption. Only a diagram may be larger than `page`.

    A text with `page_of` needs the number of the sheet that has its anchor.
    """
    subject = drawn_top(record, index)
    width, height = page
    key = subject.dominant.key(fonts, width)
    if not subject.diagram:
        cells, space = subject.cells(fonts), (width, height - key.height)
        parts = on_one_sheet(cells, [space]) or TreeParts(cells, space).fill()
        drawing = subject.tree(parts, f"top{index}-")
        if left_out := drawing.left_out():
            raise OutputError(f"the sheets are too small for the tree '{subject.top}'. {left_out}")
        return with_key(drawing.scenes, key)
    if strips := subject.strips(fonts, width):
        return with_key(strips, key, at_end=True)
    raise OutputError(
        f"the diagram '{subject.top}' has more than {_LARGEST_DIAGRAM:,} nodes and edges; draw its DOT file"
        " with Graphviz"
    )
