"""A table with its lines wrapped, which draws its rows wherever a flow puts them."""

from collections.abc import Sequence
from typing import NamedTuple

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Link, Scene, Text, box, line
from ftconv._pdf.cells import CELL_PADDING, column_widths, in_one_notation, measured, printed
from ftconv._pdf.tags import is_figure
from ftconv._views.table import Cell, Column, Jump, Printed

_LEADING = 1.2  # in font sizes
_ROW_PADDING = 3.5  # this and the next in points
_ABOVE_FIRST_LINE = 0.8
_WRAP_SLACK = 0.01  # so that rounding never wraps a text in a column that was made to fit it
_TITLE_SHADE = 0.9
_RULE_WIDTH = 0.3
_RULE_SHADE = 0.7


class GridRow(NamedTuple):
    """The lines of each cell, the count of those in the tallest, and the events that it names."""

    cells: Sequence[Sequence[Printed | Jump]]
    lines: int
    events: Sequence[str] = ()

    def cut(self, lines: int) -> tuple["GridRow", "GridRow"]:
        """The first lines, and the rest."""
        first = GridRow([cell[:lines] for cell in self.cells], lines, self.events)
        return first, GridRow([cell[lines:] for cell in self.cells], self.lines - lines, self.events)


class Grid:
    """It leaves out a column that is empty. A column with a title holds one quantity, in one notation."""

    def __init__(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Cell]],
        fonts: Fonts,
        size: float,
        room: float,
    ) -> None:
        self._fonts = fonts
        self._size = size
        self._columns: list[Column] = []
        by_column: list[Sequence[Printed | Jump]] = []
        for column, own in zip(columns, zip(*rows, strict=False), strict=False):
            cells = [cell if isinstance(cell, Jump) else printed(cell) for cell in own]
            if any(map(measured, cells)):
                self._columns.append(column)
                by_column.append(in_one_notation(cells) if column.right and column.title else cells)
        self._widths = column_widths(self._columns, by_column, fonts, size, room) if by_column else []
        self.rows = [self._wrapped(row, bold=False) for row in zip(*by_column, strict=True)]
        titles = [column.title for column in self._columns]
        self.titles = self._wrapped(list(map(Printed, titles)), bold=True) if any(titles) else None

    def height_of(self, lines: int) -> float:
        """That of a row of so many lines."""
        return lines * self._size * _LEADING + _ROW_PADDING

    def lines_in(self, height: float) -> int:
        """How many lines a row of this height has room for."""
        return int((height - _ROW_PADDING) // (self._size * _LEADING))

    def draw(self, row: GridRow, page: Scene, left: float, top: float) -> float:
        """Put a row and the rule under it on a page, and give its height."""
        size, is_titles = self._size, row is self.titles
        height, whole_width = self.height_of(row.lines), sum(self._widths)
        if is_titles:
            page.add(box(left, top, whole_width, height, _TITLE_SHADE, 0))
        start = left
        for lines, column, width in zip(row.cells, self._columns, self._widths, strict=True):
            x = start + (width - CELL_PADDING if column.right else CELL_PADDING)
            for index, cell in enumerate(lines):
                y = top + size + _ABOVE_FIRST_LINE + index * size * _LEADING
                if isinstance(cell, Jump):
                    page.add(Text(x, y, "", size, align=column.right, page_of=cell.anchor))
                    page.add(Link(left, top, whole_width, height, cell.anchor))
                elif cell.text:
                    page.add(Text(x, y, cell.text, size, is_titles, column.right, tag=cell.tag))
            start += width
        page.add(line((left, top + height), (start, top + height), width=_RULE_WIDTH, shade=_RULE_SHADE))
        page.events.update(row.events)
        return height

    def _wrapped(self, row: Sequence[Printed | Jump], bold: bool) -> GridRow:
        cells: list[Sequence[Printed | Jump]] = []
        events: list[str] = []
        for cell, width in zip(row, self._widths, strict=True):
            if isinstance(cell, Jump) or is_figure(cell.tag):
                cells.append([cell])
                continue
            events += cell.events
            lines = self._fonts.wrap(cell.text, self._size, width - 2 * CELL_PADDING + _WRAP_SLACK, bold)
            cells.append([Printed(text, cell.tag) for text in lines])
        return GridRow(cells, max(map(len, cells)), events)
