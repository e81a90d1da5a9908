"""Headings, paragraphs, tables and drawings, flowing over pages.

reportlab's own flowables read their text as markup and hold one font each. Here text is never
parsed, falls back from font to font, and can be tagged as a figure for `ftconv verify`.
"""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

from ftconv._report.drawing.fonts import Fonts
from ftconv._report.drawing.scene import Anchor, Link, Scene, Text, box, line

MARGIN, TOP, BOTTOM = 47.0, 62.0, 52.0
_BODY, _SMALL = 10.0, 8.5
_PAD = 4.0


class Figure(NamedTuple):
    """A number as it is printed, and the path of the value in the JSON result that it shows."""

    text: str
    path: str


class Jump(NamedTuple):
    """In a table, the linked number of the page on which an anchor stands."""

    anchor: str


class Column(NamedTuple):
    """A column of weight 0 takes what its figures need; others share the rest by their `weight`."""

    title: str
    weight: float = 0.0
    right: bool = True


def words(title: str, weight: float = 1.0) -> Column:
    """A column of text that wraps."""
    return Column(title, weight, right=False)


Cell = str | Figure | Jump


class Flow:
    """Pages that fill from the top. `headings` lists (level, title, anchor) for the contents."""

    def __init__(self, size: tuple[float, float], fonts: Fonts, prefix: str) -> None:
        self.fonts, self._size, self._prefix = fonts, size, prefix
        self.width, self.height = size[0] - 2 * MARGIN, size[1] - TOP - BOTTOM
        self.pages: list[Scene] = []
        self.headings: list[tuple[int, str, str]] = []
        self._waiting: list[tuple[int, str, str]] = []
        self._y = 0.0
        self.new_page()

    def new_page(self) -> None:
        """Go on at the top of a new page."""
        self.pages.append(Scene(*self._size))
        self._y = TOP

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return TOP + self.height - self._y

    def heading(self, title: str, level: int = 0, anchor: str = "") -> None:
        """A heading, which waits for what follows so that it never ends a page."""
        self.headings.append((level, title, anchor or f"{self._prefix}{len(self.headings)}"))
        self._waiting.append(self.headings[-1])

    def paragraph(
        self,
        *parts: str | Figure,
        size: float = _BODY,
        bold: bool = False,
        shade: float = 0.0,
        indent: float = 0.0,
    ) -> None:
        """Running text."""
        leading, x = size * 1.28, indent
        self._need(2 * leading)
        self._y += leading
        for part in parts:
            is_figure, room = isinstance(part, Figure), self.width - indent
            for word in (
                [part.text] if isinstance(part, Figure) else self.fonts.pieces(part, size, room, bold)
            ):
                if (
                    x > indent
                    and x + self.fonts.width(word.rstrip(" "), size, bold) > self.width
                    and word.strip(" .,;)")
                ):
                    self._need(leading)
                    self._y, x = self._y + leading, indent
                text = Text(
                    MARGIN + x,
                    self._y - 0.28 * size,
                    word,
                    size,
                    bold or is_figure,
                    shade=shade,
                    figure=getattr(part, "path", ""),
                )
                self._append(text)
                x += self.fonts.width(word, size, text.bold)
        self._y += 0.45 * size

    def note(self, *parts: str | Figure) -> None:
        """Small print."""
        self.paragraph(*parts, size=_SMALL, shade=0.25)

    def drawing(self, scene: Scene, centred: bool = True) -> None:
        """A drawing, which is never split."""
        self._need(scene.height + 8)
        self.pages[-1].place(scene, MARGIN + centred * (self.width - scene.width) / 2, self._y + 6)
        self._y += scene.height + 14

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[Cell]], size: float = _SMALL) -> None:
        """A table. It repeats its titles on each page, and leaves out a column that is empty."""
        whole, leading = list(rows), size * 1.2
        filled = [any(row[place] for row in whole) for place in range(len(columns))]
        columns, rows = list(compress(columns, filled)), [list(compress(row, filled)) for row in whole]
        widths = self._widths(columns, rows, size)
        titles = [
            self.fonts.wrap(c.title, size, width - 2 * _PAD + 0.01, bold=True)
            for c, width in zip(columns, widths, strict=True)
        ]
        has_titles = any(column.title for column in columns)

        def put(cells: Sequence[Sequence[Cell]], bold: bool) -> None:
            page, x = self.pages[-1], MARGIN
            height = max(map(len, cells)) * leading + 3.5
            page.add(*[box(MARGIN, self._y, sum(widths), height, 0.9, 0)] * bold)
            for lines, column, width in zip(cells, columns, widths, strict=True):
                for index, cell in enumerate(lines):
                    at = x + (width - _PAD if column.right else _PAD), self._y + size + 0.8 + index * leading
                    if isinstance(cell, Jump):
                        page.add(
                            Text(*at, "", size, align=column.right, page_of=cell.anchor),
                            Link(MARGIN, self._y, sum(widths), height, cell.anchor),
                        )
                    elif cell:
                        text, path = cell if isinstance(cell, Figure) else (cell, "")
                        page.add(Text(*at, text, size, bold, column.right, figure=path))
                x += width
            self._y += height
            page.add(line((MARGIN, self._y), (x, self._y), width=0.3, shade=0.7))

        self._need((max(map(len, titles)) + min(len(rows), 3) + 1) * (leading + 3.5))
        self._y += 3
        fresh = True
        for row in rows:
            cells: list[Sequence[Cell]] = [
                self.fonts.wrap(cell, size, width - 2 * _PAD + 0.01) if isinstance(cell, str) else [cell]
                for cell, width in zip(row, widths, strict=True)
            ]
            while any(cells):
                if fresh and has_titles:
                    put(titles, True)
                fit = int((TOP + self.height - self._y - 3.5) // leading)
                if fresh := fit < min(max(map(len, cells)), 12):
                    self.new_page()
                    continue
                put([lines[:fit] for lines in cells], False)
                cells = [lines[fit:] for lines in cells]
        self._y += 8

    def _widths(self, columns: Sequence[Column], rows: Sequence[Sequence[Cell]], size: float) -> list[float]:
        """Fixed columns get what they need.

        Of the others, none gets more than it needs while another has to wrap.
        """
        needs = []
        for place, column in enumerate(columns):
            texts = {
                cell if isinstance(cell, str) else cell.text if isinstance(cell, Figure) else "0000"
                for cell in (row[place] for row in rows)
            }
            title = max(self.fonts.width(word, size, True) for word in column.title.split(" "))
            needs.append(2 * _PAD + max([title, *(self.fonts.width(text[:400], size) for text in texts)]))
        widths = [
            0.0 if column.weight else min(need, self.width / 3)
            for column, need in zip(columns, needs, strict=True)
        ]
        roomy = [
            max(need, self.fonts.width(c.title, size, True) + 2 * _PAD) + 6 * (not c.weight)
            for c, need in zip(columns, needs, strict=True)
        ]
        if sum(roomy) <= self.width:  # nothing needs to wrap, not even a title
            widths = [0.0 if column.weight else width for column, width in zip(columns, roomy, strict=True)]
            needs = roomy
        flexible = sorted(
            (place for place, column in enumerate(columns) if column.weight),
            key=lambda p: needs[p] / columns[p].weight,
        )
        for index, place in enumerate(flexible):
            share = (
                (self.width - sum(widths))
                * columns[place].weight
                / sum(columns[p].weight for p in flexible[index:])
            )
            widths[place] = max(30.0, share if place == flexible[-1] else min(share, needs[place] + 6))
        return widths

    def _append(self, text: Text) -> None:
        """Join words of one line into one item, so that they are found and copied together."""
        items = self.pages[-1].items
        last = items[-1] if items else None
        if isinstance(last, Text) and not text.figure and last._replace(x=text.x, text=text.text) == text:
            items[-1] = last._replace(text=last.text + text.text)
        else:
            items.append(text)

    def _need(self, height: float) -> None:
        """Make room for the waiting headings and so much below them."""
        waiting, self._waiting = self._waiting, []
        sizes = [(14.0, 11.0)[level] for level, _, _ in waiting]
        wrapped = [
            self.fonts.wrap(title, size, self.width, bold=True, most=2)
            for (_, title, _), size in zip(waiting, sizes, strict=True)
        ]
        needed = (
            height
            + sum(size * (1.2 * len(lines) + 1.2) for size, lines in zip(sizes, wrapped, strict=True))
            + 14 * bool(waiting)
        )
        if self._y + needed > TOP + self.height and self._y > TOP:
            self.new_page()
        for (level, title, anchor), size, lines in zip(waiting, sizes, wrapped, strict=True):
            self._y += 0.8 * size * (self._y > TOP)
            self.pages[-1].add(Anchor(MARGIN, self._y, anchor, title, level))
            for text in lines:
                self._y += 1.2 * size
                self.pages[-1].add(Text(MARGIN, self._y - 0.25 * size, text, size, bold=True))
            self.pages[-1].add(
                *[line((MARGIN, self._y + 1), (MARGIN + self.width, self._y + 1))] * (not level)
            )
            self._y += 0.4 * size
