"""A table with its lines wrapped, which draws its rows wherever a flow puts them."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Link, Scene, Text, box, line
from ftconv._pdf.tags import is_figure
from ftconv._views.run import COMPLEMENT
from ftconv._views.table import Bounded, Cell, Column, Figure, Items, Jump, Printed, Table, text_of

_LEADING = 1.2  # in font sizes
_ROW_PADDING = 3.5  # this and the next in points
_ABOVE_FIRST_LINE = 0.8
_WRAP_SLACK = 0.01  # so that rounding never wraps a text in a column that was made to fit it
_TITLE_SHADE = 0.9
_RULE_WIDTH = 0.3
_RULE_SHADE = 0.7

CELL_PADDING = 4.0  # points on each side
_MOST_SLACK = 14.0  # that a column gets beyond what it needs
_NARROWEST_COLUMN = 30.0
_LONGEST_MEASURED = 400  # characters
_WIDEST_PAGE_NUMBER = "0000"

_TITLE_PIECE = re.compile(r"[^ -]+-?")
_SCIENTIFIC = re.compile(r"-?\d\.(\d+)e[+-]\d+")
_POSITIONAL = re.compile(r"-?\d+(\.\d+)?")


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


def printed(cell: Cell) -> Printed:
    """A cell as its text, with what a page must know of it."""
    match cell:
        case Printed():
            return cell
        case Figure():
            return Printed(text_of(cell), cell.path)
        case Items(are_events=True):
            return Printed(text_of(cell), events=[name.removeprefix(COMPLEMENT) for name in cell.texts])
    return Printed(text_of(cell))


def with_bounds_apart(table: Table[Any], titles: tuple[str, str]) -> tuple[list[Column], list[list[Cell]]]:
    """The columns and the rows of a table, with the bounds beside each estimate that is not exact."""

    def cells_of(column: Column, cell: Cell) -> Sequence[Cell]:
        if isinstance(cell, Bounded) and cell.shows_bounds:
            return cell.figures()
        value = cell.figures()[0] if isinstance(cell, Bounded) else cell
        return (value, None, None) if column.has_bounds else (value,)

    own = table.columns.values()
    columns = [
        each for column in own for each in ([column, *map(Column, titles)] if column.has_bounds else [column])
    ]
    return columns, [list(chain.from_iterable(map(cells_of, own, row))) for row in table.rows()]


def measured(cell: Printed | Jump) -> str:
    """What a cell must have room for."""
    return _WIDEST_PAGE_NUMBER if isinstance(cell, Jump) else cell.text


def in_one_notation(cells: Sequence[Printed | Jump]) -> Sequence[Printed | Jump]:
    """The numbers of a column, all with an exponent if one has it. None is rounded anew.

    >>> [cell.text for cell in in_one_notation([*map(Printed, ["2.019e-04", "0.1540", "1", "0", "-"])])]
    ['2.019e-04', '1.540e-01', '1.000e+00', '0', '-']
    """
    found = next(filter(None, (_SCIENTIFIC.fullmatch(measured(cell)) for cell in cells)), None)
    return [_with_exponent(cell, len(found[1])) for cell in cells] if found else cells


def _with_exponent(cell: Printed | Jump, usual_decimals: int) -> Printed | Jump:
    if isinstance(cell, Jump) or not _POSITIONAL.fullmatch(cell.text):
        return cell
    number = Decimal(cell.text)
    if not number:
        return cell
    decimals = len(number.as_tuple().digits) - 1 or usual_decimals
    mantissa, _, exponent = f"{number:.{decimals}e}".partition("e")
    return cell._replace(text=f"{mantissa}e{int(exponent):+03d}")


def column_widths(
    columns: Sequence[Column],
    cells: Sequence[Sequence[Printed | Jump]],
    fonts: Fonts,
    size: float,
    room: float,
) -> list[float]:
    """The widths for the cells of each column. A table is no wider than it needs to be.

    Where room is short, titles wrap first, and then the longest texts.
    """
    needs, unwrapped = [], []
    for column, own in zip(columns, cells, strict=True):
        texts = {measured(cell)[:_LONGEST_MEASURED] for cell in own}
        pieces = [fonts.width(piece, size, True) for piece in _TITLE_PIECE.findall(column.title)]
        need = 2 * CELL_PADDING + max([*pieces, *(fonts.width(text, size) for text in texts)])
        needs.append(need)
        unwrapped.append(max(need, 2 * CELL_PADDING + fonts.width(column.title, size, True)))
    widths = _shared(columns, needs, room) if sum(needs) > room else needs
    for place in sorted(range(len(columns)), key=lambda place: unwrapped[place] - widths[place]):
        if unwrapped[place] - widths[place] <= room - sum(widths):
            widths[place] = max(widths[place], unwrapped[place])
    slack = min(_MOST_SLACK, max(0.0, room - sum(widths)) / len(columns))
    return [width + slack for width in widths]


def _shared(columns: Sequence[Column], needs: Sequence[float], room: float) -> list[float]:
    """Fixed columns get what they need. Of the others, none gets more than it needs."""
    widths = [0.0 if each.weight else min(need, room / 3) for each, need in zip(columns, needs, strict=True)]
    flexible = [place for place, column in enumerate(columns) if column.weight]
    flexible.sort(key=lambda place: needs[place] / columns[place].weight)
    for index, place in enumerate(flexible):
        weight_left = sum(columns[later].weight for later in flexible[index:])
        share = (room - sum(widths)) * columns[place].weight / weight_left
        widths[place] = min(needs[place], max(_NARROWEST_COLUMN, share))
    return widths
