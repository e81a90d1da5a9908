"""The columns and cells of a table: how wide each column is, and how it writes its numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ftconv._drawing.fonts import Fonts

CELL_PADDING = 4.0  # points on each side
_MOST_SLACK = 14.0  # that a column gets beyond what it needs
_NARROWEST_COLUMN = 30.0
_LONGEST_MEASURED = 400  # characters
_WIDEST_PAGE_NUMBER = "0000"

_TITLE_PIECE = re.compile(r"[^ -]+-?")
_SCIENTIFIC = re.compile(r"-?\d\.(\d+)e[+-]\d+")
_POSITIONAL = re.compile(r"-?\d+(\.\d+)?")


class Figure(NamedTuple):
    """A number as it is printed, and the path of the value in the JSON result that it shows."""

    text: str
    path: str


class Jump(NamedTuple):
    """In a table, the linked number of the page on which an anchor stands."""

    anchor: str


class Names(NamedTuple):
    """A text that names events, so that the index leads to its page."""

    text: str
    events: Sequence[str]


class Column(NamedTuple):
    """A column of weight 0 takes what its figures need; others share the rest by their `weight`."""

    title: str
    weight: float = 0.0
    right: bool = True


def words(title: str, weight: float = 1.0) -> Column:
    """A column of text that wraps."""
    return Column(title, weight, right=False)


Cell = str | Figure | Jump | Names


def text_of(cell: Cell) -> str:
    """What a cell must have room for."""
    if isinstance(cell, str):
        return cell
    return _WIDEST_PAGE_NUMBER if isinstance(cell, Jump) else cell.text


def in_one_notation(cells: Sequence[Cell]) -> Sequence[Cell]:
    """The numbers of a column, all with an exponent if one has it. None is rounded anew.

    >>> in_one_notation(["2.019e-04", "0.1540", "1", "0", "-"])
    ['2.019e-04', '1.540e-01', '1.000e+00', '0', '-']
    """
    found = next(filter(None, (_SCIENTIFIC.fullmatch(text_of(cell)) for cell in cells)), None)
    return [_with_exponent(cell, len(found[1])) for cell in cells] if found else cells


def _with_exponent(cell: Cell, usual_decimals: int) -> Cell:
    if not isinstance(cell, str | Figure) or not _POSITIONAL.fullmatch(text_of(cell)):
        return cell
    number = Decimal(text_of(cell))
    if not number:
        return cell
    decimals = len(number.as_tuple().digits) - 1 or usual_decimals
    mantissa, _, exponent = f"{number:.{decimals}e}".partition("e")
    text = f"{mantissa}e{int(exponent):+03d}"
    return text if isinstance(cell, str) else cell._replace(text=text)


def column_widths(
    columns: Sequence[Column], cells: Sequence[Sequence[Cell]], fonts: Fonts, size: float, room: float
) -> list[float]:
    """The widths for the cells of each column. A table is no wider than it needs to be.

    Where room is short, titles wrap first, and then the longest texts.
    """
    needs, unwrapped = [], []
    for column, own in zip(columns, cells, strict=True):
        texts = {text_of(cell)[:_LONGEST_MEASURED] for cell in own}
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
