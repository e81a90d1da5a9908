"""The columns and cells of a table: how wide each column is, and how it writes its numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from ftconv._drawing.fonts import Fonts
from ftconv._views.run import COMPLEMENT
from ftconv._views.table import Bounded, Cell, Column, Figure, Items, Jump, Printed, Table, text_of

CELL_PADDING = 4.0  # points on each side
_MOST_SLACK = 14.0  # that a column gets beyond what it needs
_NARROWEST_COLUMN = 30.0
_LONGEST_MEASURED = 400  # characters
_LONGEST_BRIEF = 200
_WIDEST_PAGE_NUMBER = "0000"

_TITLE_PIECE = re.compile(r"[^ -]+-?")
_SCIENTIFIC = re.compile(r"-?\d\.(\d+)e[+-]\d+")
_POSITIONAL = re.compile(r"-?\d+(\.\d+)?")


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


def brief(cell: Cell) -> str:
    """A text, cut to what a cell of a summary can hold."""
    text = text_of(cell)
    return text if len(text) <= _LONGEST_BRIEF else text[:_LONGEST_BRIEF] + "…"


def with_bounds_apart(table: Table[Any], titles: tuple[str, str]) -> tuple[list[Column], list[list[Cell]]]:
    """The columns and the rows of a table, with the bounds beside each estimate that is not exact."""

    def cells_of(column: Column, cell: Cell) -> Sequence[Cell]:
        if isinstance(cell, Bounded) and not cell.estimate.exact:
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
