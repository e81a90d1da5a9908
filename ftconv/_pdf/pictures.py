"""The drawings of tops: within the page budget of a report, in a given space, or on sheets."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial

from ftconv._analysis.record import Record
from ftconv._drawing import block_faces, blocks, tree
from ftconv._drawing.dominant import dominant_of, has_heavy_lines
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Scene, one_below_another
from ftconv._drawing.tree_parts import Size, TreeParts, in_one_piece, on_one_sheet
from ftconv._errors import OutputError, counted
from ftconv._pdf.flow import AROUND_DRAWING, Flow
from ftconv._pdf.page_budget import BESIDE_DRAWING, Claim, DiagramClaim, DrawnTop, TreeClaim, share_out
from ftconv._views.table import Column, words

_DEFAULT_PAGES = 20  # for one top; each further one adds a page
_DEFAULT_PLANT_PAGES = 45  # where there are sequences; each top adds a page


def drawing_within(record: Record, index: int, fonts: Fonts, space: Size) -> Scene | None:
    """The whole drawing of a top, if it is legible in this width and height."""
    subject = _subject_of(record, index)
    width, height = space
    key = subject.key(fonts, width)
    if subject.diagram:
        scenes = subject.strips(fonts, width)
    else:
        parts = in_one_piece(subject.cells(fonts), [(width, height - key.height)])
        scenes = tree.TreeDrawing(parts, f"small{index}-", subject.marked()).scenes if parts else []
    if len(scenes) != 1:
        return None
    (scene,) = _with_key(scenes, key)
    return scene if scene.width <= width and scene.height <= height else None


def sheets_of(record: Record, index: int, fonts: Fonts, page: Size) -> list[Scene]:
    """All of a top, each part of a tree with its caption. Only a diagram may be larger than `page`.

    A text with `page_of` needs the number of the sheet that has its anchor.
    """
    subject = _subject_of(record, index)
    width, height = page
    key = subject.key(fonts, width)
    if not subject.diagram:
        cells, space = subject.cells(fonts), (width, height - key.height)
        parts = on_one_sheet(cells, [space]) or TreeParts(cells, space).fill()
        drawing = tree.TreeDrawing(parts, f"top{index}-", subject.marked())
        if left_out := drawing.left_out():
            raise OutputError(f"the sheets are too small for the tree '{subject.top}'. {left_out}")
        return _with_key(drawing.scenes, key)
    if strips := subject.strips(fonts, width):
        return _with_key(strips, key, at_end=True)
    raise OutputError(
        f"the diagram '{subject.top}' has more than {blocks.MOST_PARTS:,} nodes and edges; draw its DOT file"
        " with Graphviz"
    )


def _subject_of(record: Record, index: int) -> DrawnTop:
    model, result = record.results.model, record.results[index]
    dominant = dominant_of(result.cut_sets, model, result.top)
    return DrawnTop(model.as_drawn, result.top, record.details[result.top].figures, dominant)


def _with_key(scenes: Sequence[Scene], key: Scene, at_end: bool = False) -> list[Scene]:
    """If any scene has a heavy line, the key stands under the first such, or under the last of all."""
    keyed = list(scenes)
    first = next((place for place, scene in enumerate(scenes) if has_heavy_lines(scene)), None)
    if first is not None:
        place = -1 if at_end else first
        keyed[place] = one_below_another([scenes[place], key])
    return keyed


class Pictures:
    """Draws the tops. `room` is the height that the event trees have left of the budget."""

    def __init__(self, flow: Flow, record: Record, pages: int | None) -> None:
        self._flow = flow
        self._record = record
        results = record.results
        if pages is not None:
            self._pages = pages
        elif results.sequences or results.totals:
            self._pages = _DEFAULT_PLANT_PAGES + len(results)
        else:
            self._pages = _DEFAULT_PAGES + len(results) - 1
        self.room = self._pages * flow.height
        self._claims: list[Claim] | None = None
        self._explained: set[str] = set()

    def share(self, others: Sequence[Claim] = ()) -> list[Claim]:
        """The claims of the tops. The first call shares the room between them and any others."""
        if self._claims is None:
            self._claims = [self._claim(index) for index in range(len(self._record.results))]
            share_out([*others, *self._claims], self.room / self._flow.height)
        return self._claims

    def add(self, index: int) -> None:
        """Draw one top."""
        claim = self.share()[index]
        if isinstance(claim, DiagramClaim):
            self._add_diagram(claim)
        else:
            self.draw_tree(claim, "Fault tree", f"top{index}-")

    def room_for(self, heights: Sequence[float]) -> float:
        """What drawings of these heights would take from here on, with the ends of pages that stay blank."""
        needed = 0.0
        left = self._flow.room
        for height in heights:
            if height > left:
                needed += max(left, 0.0)
                left = self._flow.height
            needed += height + AROUND_DRAWING
            left -= height + AROUND_DRAWING
        return needed

    def _claim(self, index: int) -> Claim:
        flow, results = self._flow, self._record.results
        subject = partial(_subject_of, self._record, index)
        if diagram := results.model.as_drawn.diagrams.get(results[index].top):
            return DiagramClaim(subject(), diagram, flow.fonts, (flow.width, flow.height - BESIDE_DRAWING))
        return TreeClaim(subject, flow.fonts, flow.paper)

    def _add_diagram(self, claim: DiagramClaim) -> None:
        self._flow.heading("Block diagram", 1)
        strips, diagram = claim.strips, claim.subject.diagram
        if not strips or not diagram:
            self._connections(claim)
            return
        self._draw(
            _with_key(strips, claim.key, at_end=True), claim.subject.title, are_sheets=len(strips) == 1
        )
        wires = " Wires with the same number go on from one strip to the next." if len(strips) > 1 else ""
        self._explain([blocks.LEGEND], wires)
        self._explain(block_faces.legend_of(claim.subject.model, diagram))
        if (diagram.written or diagram).has_standby():
            self._explain([block_faces.STANDBY_LEGEND])

    def draw_tree(self, claim: TreeClaim, heading: str, anchor_prefix: str) -> None:
        """Draw what a fault tree has got of the budget."""
        flow = self._flow
        drawing = tree.TreeDrawing(claim.parts, anchor_prefix, claim.subject.marked())
        legends = drawing.legends()
        with flow.on_paper(claim.paper) if claim.paper != flow.paper else nullcontext():
            flow.heading(heading, 1)
            self._draw(_with_key(drawing.scenes, claim.key), claim.subject.title, are_sheets=True)
            left_out = drawing.left_out()
            if left_out or not drawing.scenes:
                flow.paragraph(f"{left_out} {self.budget()}".strip())
            while legends and flow.room >= flow.height_of_note([" ".join(legends[0])]):
                self._explain(legends.pop(0))
        for legend in legends:
            self._explain(legend)

    def _draw(self, scenes: Sequence[Scene], title: str, are_sheets: bool) -> None:
        """Each sheet of a tree has a caption, and the strips of a diagram have one together."""
        for number, scene in enumerate(scenes, start=1):
            caption = title if number == len(scenes) else ""
            if are_sheets and len(scenes) > 1:
                caption = f"{title}, sheet {number} of {len(scenes)}"
            self._flow.drawing(scene, centred=are_sheets, caption=caption)

    def _explain(self, legend: Sequence[str], more: str = "") -> None:
        """Print each sentence of a legend under the first drawing that needs it."""
        if new := [sentence for sentence in legend if sentence not in self._explained]:
            self._explained.update(new)
            text = " ".join(new) + more
            self._flow.keep_together(self._flow.height_of_note([text]))
            self._flow.note(text)

    def budget(self) -> str:
        """A sentence on the budget."""
        return (
            f"The drawings of this report have a budget of {counted(self._pages, 'page')} (--tree-pages); the"
            " analysis covers the whole model."
        )

    def _connections(self, claim: DiagramClaim) -> None:
        diagram = claim.listed
        edges = diagram.edges[: claim.rows]
        self._flow.paragraph(
            f"The diagram is too large to draw. {len(edges):,} of its {len(diagram.edges):,} edges are"
            f" listed. {self.budget()}"
        )
        rows = [
            [
                edge.tail,
                edge.head,
                "both ways" if edge.two_way else "one way",
                edge.component or "",
                str(diagram.nodes[edge.head].k),
            ]
            for edge in edges
        ]
        if rows:
            self._flow.table(
                [
                    words("From"),
                    words("To"),
                    Column("Conducts", right=False),
                    words("Link"),
                    Column("Inputs needed"),
                ],
                rows,
            )
