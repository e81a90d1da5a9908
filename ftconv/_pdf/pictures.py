"""The drawings of tops in a report, with their captions and legends."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial

from ftconv._analysis.record import Record
from ftconv._drawing import block_faces, blocks
from ftconv._drawing.dominant import with_key
from ftconv._drawing.scene import Scene
from ftconv._drawing.tops import DrawnTop, drawn_top
from ftconv._errors import counted
from ftconv._model.measures import MEASURES, Measure
from ftconv._pdf.flow import AROUND_DRAWING, Flow
from ftconv._pdf.page_budget import BESIDE_DRAWING, Claim, DiagramClaim, TreeClaim, share_out
from ftconv._views.table import Column, Table, words

_DEFAULT_PAGES = 20  # for one top; each further one adds a page
_DEFAULT_PLANT_PAGES = 45  # where there are sequences; each top adds a page


def note_on_figures(measure: Measure) -> list[str]:
    """What a drawing needs under it, unless its figures are probabilities at the mission time."""
    if measure is Measure.PROBABILITY:
        return []
    return [f"In the place of a probability, a box has the {MEASURES[measure].title}."]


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
        subject = partial(drawn_top, self._record, index)
        if diagram := results.model.as_drawn.diagrams.get(results[index].top):
            return DiagramClaim(subject(), diagram, flow.fonts, (flow.width, flow.height - BESIDE_DRAWING))
        return TreeClaim(subject, flow.fonts, flow.paper)

    def _add_diagram(self, claim: DiagramClaim) -> None:
        self._flow.heading("Block diagram", 1)
        if not claim.strips:
            self._connections(claim)
            return
        is_cut = len(claim.strips) > 1
        strips = with_key(claim.strips, claim.key, at_end=True)
        self._draw(strips, f"Block diagram of {claim.subject.top}", are_sheets=not is_cut)
        wires = " Wires with the same number go on from one strip to the next." if is_cut else ""
        self._say_measure(claim.subject)
        self._explain([blocks.LEGEND], wires)
        for legend in block_faces.legends_of(claim.subject.model, claim.diagram):
            self._explain(legend)

    def draw_tree(self, claim: TreeClaim, heading: str, anchor_prefix: str) -> None:
        """Draw what a fault tree has got of the budget."""
        flow = self._flow
        drawing = claim.subject.tree(claim.parts, anchor_prefix)
        legends = drawing.legends()
        with flow.on_paper(claim.paper) if claim.paper != flow.paper else nullcontext():
            flow.heading(heading, 1)
            self._draw(
                with_key(drawing.scenes, claim.key), f"Fault tree of {claim.subject.top}", are_sheets=True
            )
            self._say_measure(claim.subject)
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

    def _say_measure(self, subject: DrawnTop) -> None:
        for sentence in note_on_figures(subject.measure):
            self._flow.note(sentence)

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
        table = Table(edges)
        table.add("tail", words("From"), lambda edge: edge.tail)
        table.add("head", words("To"), lambda edge: edge.head)
        conducts = Column("Conducts", right=False)
        table.add("two_way", conducts, lambda edge: "both ways" if edge.two_way else "one way")
        table.add("component", words("Link"), lambda edge: edge.component)
        table.add("k", Column("Inputs needed"), lambda edge: str(diagram.nodes[edge.head].k))
        if edges:
            self._flow.show(table)
