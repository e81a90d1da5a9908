"""Headings, paragraphs, tables and drawings, flowing over pages.

reportlab's Platypus flows text too, but cannot serve here:

- Its flowables paint on a canvas, and measure text with the registered fonts. `ftconv verify` lays a report
  out anew without its fonts, from the widths that it embeds, and compares each item in its place. So a
  layout must be plain data, a `Scene`, from widths that the caller gives.
- The drawings share a budget of pages, and ask how much of this page is left before they choose what to
  show. In Platypus the whole story is made before any page.
- Its contents and its index lay out the whole document several times, until the page numbers settle.
- Its paragraphs read their text as markup, and a cell of plain text has one font and does not wrap. Here
  text is never parsed, and falls back from font to font.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Anchor, Scene, Text, line
from ftconv._pdf.grid import Grid, GridRow, printed, with_bounds_apart
from ftconv._pdf.tags import is_figure
from ftconv._views.table import Cell, Column, Printed, Table

MARGIN = 47.0
TOP = 62.0
BOTTOM = 52.0

# Lengths are in points, and leadings and spaces in font sizes.
BODY_SIZE = 10.0
_SMALL_SIZE = 8.5
_NOTE_SHADE = 0.25
_PARAGRAPH_LEADING = 1.28
_PARAGRAPH_DESCENT = 0.28
_AFTER_PARAGRAPH = 0.45
_NEVER_FIRST = " .,;)"  # a piece of only these stays on the line before

_HEADING_SIZES = (14.0, 11.0)  # by level
_LEADING = 1.2  # of headings and captions
_HEADING_DESCENT = 0.25
_BEFORE_HEADING = 0.8
_AFTER_HEADING = 0.4
_AFTER_NUMBER = 0.6
_MOST_HEADING_LINES = 2
_ROOM_UNDER_HEADING = 14

_ABOVE_DRAWING = 6
_ROOM_FOR_DRAWING = 8  # beyond its height
AROUND_DRAWING = 14
CAPTION_HEIGHT = 13.0
"""What a caption adds to a drawing or a table. It has one line."""

_ABOVE_TABLE = 3
_BELOW_TABLE = 8
_FEWEST_ROWS = 4  # of a table, on either side of the end of a page
_MOST_KEPT = 0.4  # the share of a page that may stay blank to keep rows together
_TALLEST_OPENING = 130  # that follows its table to the next page
_FEWEST_LINES_CUT = 12  # a row is cut only after so many lines


class Heading(NamedTuple):
    """An entry of the contents. Level 0 is a section."""

    level: int
    title: str
    anchor: str
    number: str = ""

    @property
    def numbered(self) -> str:
        """The title, after its number if it has one."""
        return f"{self.number} {self.title}" if self.number else self.title


class _WaitingTable(NamedTuple):
    grid: Grid
    caption: str
    notes: list[Sequence[Cell]]


class _Opening(NamedTuple):
    """Where the words begin that lead to a table: the first of their items on the page, and its height."""

    item: int
    y: float


class Flow:
    """Pages that fill from the top. `headings` lists theirs, for the contents.

    Headings are numbered if the flow is. Tables and drawings are numbered if they have a caption.
    """

    def __init__(self, size: tuple[float, float], fonts: Fonts, prefix: str, numbered: bool = False) -> None:
        paper_width, paper_height = size
        self.fonts = fonts
        self.width = paper_width - 2 * MARGIN
        self.height = paper_height - TOP - BOTTOM
        self.headings: list[Heading] = []
        self._pages: list[Scene] = []
        self.paper = self._size = size
        self._prefix = prefix
        self._is_numbered = numbered
        self._counts = Counter[str]()
        self._waiting: list[Heading] = []
        self._table: _WaitingTable | None = None
        self._opening: _Opening | None = None
        self._y = 0.0
        self.new_page()

    @property
    def pages(self) -> list[Scene]:
        """All pages so far."""
        self._put_table()
        return self._pages

    def new_page(self) -> None:
        """Go on at the top of a new page."""
        self.pages.append(Scene(*self._size))
        self._opening = None
        self._y = TOP

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        self._put_table()
        return TOP + self.height - self._y

    @property
    def position(self) -> float:
        """The height that all pages so far have taken."""
        return len(self.pages) * self.height - self.room

    @contextmanager
    def on_paper(self, size: tuple[float, float]) -> Iterator[None]:
        """Put what comes within on a page of another size, which nothing else shares."""
        if self.room == self.height:
            self.pages.pop()
        usual = self._size, self.width, self.height
        self._size, self.width, self.height = size, size[0] - 2 * MARGIN, size[1] - TOP - BOTTOM
        self.new_page()
        yield
        self._put_table()
        self._size, self.width, self.height = usual
        self._opening = None
        self._y = TOP + self.height

    def keep_together(self, height: float) -> None:
        """Go on at the top of a new page, unless this one is empty or has so much room."""
        if self.room < height and self._y > TOP:
            self.new_page()

    def start_opening(self) -> None:
        """The paragraphs from here on lead to a table, as those under a heading do."""
        self._put_table()
        self._opening = self._opening or _Opening(len(self._pages[-1].items), self._y)

    def keep_with_opening(self, height: float) -> None:
        """Make so much room. The words that lead to it go along to a new page, if they are few."""
        lacks_room = self.room < height
        opening, page = self._opening, self._pages[-1]
        if lacks_room and opening and opening.y > TOP and not self._waiting:
            taken = self._y - opening.y
            if taken <= min(_TALLEST_OPENING, self.height - height):
                moved = Scene(items=page.items[opening.item :])
                del page.items[opening.item :]
                self.new_page()
                self._pages[-1].place(moved, 0.0, TOP - opening.y)
                self._y += taken
        self._need(height)
        self._opening = None

    def heading(self, title: str, level: int = 0, anchor: str = "") -> None:
        """A heading, which waits for what follows so that it never ends a page."""
        self._put_table()
        number = self._next_heading(level) if self._is_numbered else ""
        heading = Heading(level, title, anchor or f"{self._prefix}{len(self.headings)}", number)
        self.headings.append(heading)
        self._waiting.append(heading)

    def paragraph(
        self,
        *parts: Cell,
        size: float = BODY_SIZE,
        bold: bool = False,
        shade: float = 0.0,
        indent: float = 0.0,
    ) -> None:
        """Running text."""
        leading = size * _PARAGRAPH_LEADING
        lines = self._lines(parts, size, bold, indent)
        self._need(min(len(lines), 2) * leading)
        for pieces in lines:
            self._need(leading)
            self._y += leading
            baseline = self._y - _PARAGRAPH_DESCENT * size
            for x, (piece, tag, _) in pieces:
                text = Text(MARGIN + x, baseline, piece, size, bold or is_figure(tag), shade=shade, tag=tag)
                self._append(text)
        self._y += _AFTER_PARAGRAPH * size

    def note(self, *parts: Cell) -> None:
        """Small print. After a table, it stays on the page of the last rows."""
        if self._table:
            self._table.notes.append(parts)
        else:
            self.paragraph(*parts, size=_SMALL_SIZE, shade=_NOTE_SHADE)

    def drawing(self, scene: Scene, centred: bool = True, caption: str = "") -> None:
        """A drawing, which is never split, above its caption."""
        self._need(scene.height + _ROOM_FOR_DRAWING + CAPTION_HEIGHT * bool(caption))
        self._opening = None
        indent = (self.width - scene.width) / 2 if centred else 0.0
        self.pages[-1].place(scene, MARGIN + indent, self._y + _ABOVE_DRAWING)
        self._y += scene.height + _ROOM_FOR_DRAWING
        if caption:
            self._put_caption(self._next_caption("Figure", caption))
        self._y += AROUND_DRAWING - _ROOM_FOR_DRAWING

    def table(
        self,
        columns: Sequence[Column],
        rows: Iterable[Sequence[Cell]],
        size: float = _SMALL_SIZE,
        caption: str = "",
    ) -> None:
        """A table under its caption, which waits for its notes.

        It repeats its titles on each page, and leaves out a column that is empty.
        """
        self._put_table()
        grid = Grid(columns, list(rows), self.fonts, size, self.width)
        if grid.rows:
            self._table = _WaitingTable(grid, caption and self._next_caption("Table", caption), [])

    def show(
        self,
        table: Table[Any],
        caption: str = "",
        size: float = _SMALL_SIZE,
        bounds: tuple[str, str] = ("Lower bound", "Upper bound"),
    ) -> None:
        """A typed table. `bounds` are the titles of those of its estimates that are not exact."""
        self.table(*with_bounds_apart(table, bounds), size, caption)

    def _next_heading(self, level: int) -> str:
        if level == 0:
            self._counts["section"] += 1
            self._counts["subsection"] = 0
            return str(self._counts["section"])
        self._counts["subsection"] += 1
        return f"{self._counts['section']}.{self._counts['subsection']}"

    def _next_caption(self, kind: str, caption: str) -> str:
        self._counts[kind] += 1
        return f"{kind} {self._counts[kind]}. {caption}"

    def _put_caption(self, caption: str) -> None:
        [text] = self.fonts.wrap(caption, _SMALL_SIZE, self.width, bold=True, most=1)
        self._pages[-1].add(Text(MARGIN, self._y + _SMALL_SIZE, text, _SMALL_SIZE, bold=True))
        self._y += CAPTION_HEIGHT

    def _put_table(self) -> None:
        """Lay out the table that waits, if there is one."""
        table, self._table = self._table, None
        if not table:
            return
        grid = table.grid
        kept = self._kept_heights(table)
        titles = grid.height_of(grid.titles.lines) if grid.titles else 0.0
        self.keep_with_opening(_ABOVE_TABLE + CAPTION_HEIGHT * bool(table.caption) + titles + kept[0])
        self._y += _ABOVE_TABLE
        self._put_head(grid, table.caption)
        for place, row in enumerate(grid.rows):
            if place and self.room < kept[place]:
                self._go_on(table)
            while grid.lines_in(self.room) < row.lines > _FEWEST_LINES_CUT:
                first, row = row.cut(max(grid.lines_in(self.room), _FEWEST_LINES_CUT))
                self._put_row(grid, first)
                self._go_on(table)
            self._put_row(grid, row)
        self._y += _BELOW_TABLE
        for parts in table.notes:
            self.note(*parts)

    def _kept_heights(self, table: _WaitingTable) -> list[float]:
        """For each row, the room that it needs with what must stay on its page."""
        grid = table.grid
        kept = [grid.height_of(min(row.lines, _FEWEST_LINES_CUT)) for row in grid.rows]
        notes = sum(self.height_of_note(parts) for parts in table.notes)
        most = _MOST_KEPT * self.height
        count = len(kept)
        own = kept.copy()
        if notes and kept[-1] + _BELOW_TABLE + notes <= most:
            kept[-1] += _BELOW_TABLE + notes
        for place in reversed(range(count - 1)):
            stays_with_next = place < _FEWEST_ROWS - 1 or place >= count - _FEWEST_ROWS
            if stays_with_next and own[place] + kept[place + 1] <= most:
                kept[place] += kept[place + 1]
        return kept

    def height_of_note(self, parts: Sequence[Cell]) -> float:
        """What a note would take."""
        lines = self._lines(parts, _SMALL_SIZE, bold=False, indent=0.0)
        return _SMALL_SIZE * (len(lines) * _PARAGRAPH_LEADING + _AFTER_PARAGRAPH)

    def _go_on(self, table: _WaitingTable) -> None:
        self.new_page()
        number, _, _ = table.caption.partition(".")
        self._put_head(table.grid, number and f"{number}, continued")

    def _put_head(self, grid: Grid, caption: str) -> None:
        if caption:
            self._put_caption(caption)
        if grid.titles:
            self._put_row(grid, grid.titles)

    def _put_row(self, grid: Grid, row: GridRow) -> None:
        self._y += grid.draw(row, self._pages[-1], MARGIN, self._y)

    def _lines(
        self, parts: Sequence[Cell], size: float, bold: bool, indent: float
    ) -> list[list[tuple[float, Printed]]]:
        """The pieces of each line, each with its distance from the margin."""
        lines: list[list[tuple[float, Printed]]] = [[]]
        x = indent
        for text, tag, _ in map(printed, parts):
            pieces = [text] if is_figure(tag) else self.fonts.pieces(text, size, self.width - indent, bold)
            for piece in pieces:
                overflows = x + self.fonts.width(piece.rstrip(" "), size, bold) > self.width
                if x > indent and overflows and piece.strip(_NEVER_FIRST):
                    lines.append([])
                    x = indent
                lines[-1].append((x, Printed(piece, tag)))
                x += self.fonts.width(piece, size, bold or is_figure(tag))
        return lines

    def _append(self, text: Text) -> None:
        """Join words of one line into one item, so that they are found and copied together."""
        items = self._pages[-1].items
        last = items[-1] if items else None
        if (
            isinstance(last, Text)
            and not is_figure(text.tag)
            and last._replace(x=text.x, text=text.text) == text
        ):
            items[-1] = last._replace(text=last.text + text.text)
        else:
            items.append(text)

    def _need(self, height: float) -> None:
        """Make room for the waiting headings and so much below them."""
        self._put_table()
        waiting = self._waiting
        self._waiting = []
        sizes = [_HEADING_SIZES[heading.level] for heading in waiting]
        wrapped = [
            self.fonts.wrap(
                heading.title, size, self.width - self._indent(heading), True, _MOST_HEADING_LINES
            )
            for heading, size in zip(waiting, sizes, strict=True)
        ]
        needed = height
        if waiting:
            spaces = _BEFORE_HEADING + _AFTER_HEADING
            needed += sum(
                size * (_LEADING * len(lines) + spaces) for size, lines in zip(sizes, wrapped, strict=True)
            )
            needed += _ROOM_UNDER_HEADING
        self.keep_together(needed)
        if waiting:
            self._opening = _Opening(len(self._pages[-1].items), self._y)
        for heading, size, lines in zip(waiting, sizes, wrapped, strict=True):
            self._put_heading(heading, size, lines)

    def _indent(self, heading: Heading) -> float:
        """What its number takes."""
        size = _HEADING_SIZES[heading.level]
        return self.fonts.width(heading.number, size, True) + _AFTER_NUMBER * size if heading.number else 0.0

    def _put_heading(self, heading: Heading, size: float, lines: Sequence[str]) -> None:
        page = self._pages[-1]
        if self._y > TOP:
            self._y += _BEFORE_HEADING * size
        page.add(Anchor(MARGIN, self._y, heading.anchor, heading.numbered, heading.level))
        if heading.number:
            baseline = self._y + (_LEADING - _HEADING_DESCENT) * size
            page.add(Text(MARGIN, baseline, heading.number, size, bold=True))
        left = MARGIN + self._indent(heading)
        for text in lines:
            self._y += _LEADING * size
            page.add(Text(left, self._y - _HEADING_DESCENT * size, text, size, bold=True))
        if heading.level == 0:
            page.add(line((MARGIN, self._y + 1), (MARGIN + self.width, self._y + 1)))
        self._y += _AFTER_HEADING * size
