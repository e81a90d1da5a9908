"""What each drawing gets of the page budget."""

import heapq
import math
from collections.abc import Callable, Sequence
from functools import cached_property

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Scene
from ftconv._drawing.tops import DrawnTop
from ftconv._drawing.tree_cells import TreeCells
from ftconv._drawing.tree_parts import Size, TreeParts, on_one_sheet
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._pdf.document import sheet_sizes
from ftconv._pdf.flow import AROUND_DRAWING, BOTTOM, MARGIN, TOP

BESIDE_DRAWING = 52.0  # the height that a page keeps for a heading and a caption
_ROWS_A_PAGE = 50
_WORDS = 0.08  # the share of a page that the heading, the caption and the notes of a drawing take
_MOST_SHARED = 0.5  # a drawing that takes more of a page leaves no room for the next
_DECIMALS = 6  # of a number of pages, so that rounding never costs a page


class TreeClaim:
    """A tree takes one page of any size that holds all of it; or else pages of `paper`, a part at a time.

    `subject` is called at its first turn, which may never come. `above` is further height to keep free.
    """

    def __init__(
        self, subject: Callable[[], DrawnTop], fonts: Fonts, paper: Size, above: float = 0.0
    ) -> None:
        self._subject, self._fonts = subject, fonts
        self._beside = BESIDE_DRAWING + above
        self.paper = paper
        self.pages = 0.0

    @cached_property
    def subject(self) -> DrawnTop:
        """What it draws."""
        return self._subject()

    @cached_property
    def key(self) -> Scene:
        """That of the dominant cut set."""
        return self.subject.dominant.key(self._fonts, self.paper[0] - 2 * MARGIN)

    @cached_property
    def parts(self) -> TreeParts:
        """Those that it has got so far."""
        return TreeParts(self._cells, self._space_on(self.paper))

    def grow(self, most: float) -> bool:
        """Draw more, within so many pages in all. Return whether it did."""
        if not self.pages and most < _WORDS:
            return False
        if not self.pages and most >= 1 and self._take_one_page():
            return True
        has_grown = self.parts.add_part(_usable(most))
        if has_grown:
            self.pages = _charged(self.parts.pages)
        return has_grown

    @cached_property
    def _cells(self) -> TreeCells:
        return self.subject.cells(self._fonts)

    def _take_one_page(self) -> bool:
        papers = {self._space_on(paper): paper for paper in sheet_sizes(self.paper)}
        upright, turned, *large = papers
        parts = on_one_sheet(self._cells, [upright, turned], large)
        if parts:
            self.parts, self.paper = parts, papers[parts.page]
            self.pages = _charged(parts.pages) if parts.page == upright else 1.0
        return bool(parts)

    def _space_on(self, paper: Size) -> Size:
        width, height = paper
        return width - 2 * MARGIN, height - TOP - BOTTOM - self._beside - self.key.height


class DiagramClaim:
    """A diagram takes all its strips at once; or else so many `rows` of a list of its edges."""

    def __init__(self, subject: DrawnTop, diagram: BlockDiagram, fonts: Fonts, page: Size) -> None:
        self.subject, self.diagram = subject, diagram
        self.listed = diagram.written if diagram.written and diagram.written.has_standby() else diagram
        self._fonts, self._page = fonts, page
        self.key = subject.dominant.key(fonts, page[0])
        self.pages = 0.0
        self.strips: list[Scene] = []
        self.rows = 0

    def grow(self, most: float) -> bool:
        """Draw or list more, within so many pages in all. Return whether it did."""
        if self.strips or most < _WORDS:
            return False
        if not self.rows and self._take_strips(most):
            return True
        before = self.rows
        self.rows = max(before, min(len(self.listed.edges), before + _ROWS_A_PAGE, int(most * _ROWS_A_PAGE)))
        self.pages = self.rows / _ROWS_A_PAGE
        return self.rows > before

    def _take_strips(self, most: float) -> bool:
        width, height = self._page
        strips = self.subject.strips(self._fonts, width)
        each_fits = all(strip.width <= width and strip.height + self.key.height <= height for strip in strips)
        pages = sum(strip.height + AROUND_DRAWING for strip in strips) / height
        if each_fits and pages <= most:
            self.strips, self.pages = strips, pages
        return bool(self.strips)


Claim = TreeClaim | DiagramClaim


def share_out(claims: Sequence[Claim], pages: float) -> None:
    """Let the drawing that has least grow, until none wants more or the pages are spent."""
    waiting = [(0.0, place) for place in range(len(claims))]
    while waiting:
        before, place = heapq.heappop(waiting)
        claim = claims[place]
        if claim.grow(round(before + pages, _DECIMALS)):
            pages -= claim.pages - before
            heapq.heappush(waiting, (claim.pages, place))


def _charged(pages: float) -> float:
    """What sheets cost, with their words and with an end of a page that stays blank."""
    return pages + _WORDS if 0 < pages % 1 <= _MOST_SHARED - _WORDS else math.ceil(round(pages, _DECIMALS))


def _usable(pages: float) -> float:
    """The sheets that so many pages pay for."""
    return math.floor(pages) + max(0.0, min(pages % 1, _MOST_SHARED) - _WORDS)
