"""The cells and rows of a table, whatever kind of file holds it."""

from collections.abc import Sequence
from typing import NamedTuple

from ftconv._errors import Location
from ftconv._input import text, units

CellContent = str | float | None


class Unreadable(str):
    """A cell that has no value, such as `#REF!`. Its text says why, and how to mend it."""

    __slots__ = ()


class InputRow(NamedTuple):
    """A row of a table, and its place in its file."""

    cells: Sequence[CellContent]
    where: Location

    def at(self, place: int | None) -> CellContent:
        """The cell in a column, which a short row or the whole table may lack."""
        return self.cells[place] if place is not None and place < len(self.cells) else None

    def filled(self) -> dict[int, CellContent]:
        """The cells that are not empty, by their column."""
        return {place: cell for place, cell in enumerate(self.cells) if is_filled(cell)}


def is_filled(cell: CellContent) -> bool:
    return cell not in ("", None)


def as_text(cell: CellContent) -> str:
    """A cell as a name or a label."""
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def is_figure(cell: CellContent) -> bool:
    """Whether a cell holds a number, perhaps with a unit."""
    if not isinstance(cell, str):
        return cell is not None
    digits, unit = units.split(cell)
    has_no_words = not unit or unit.startswith(("/", "per ")) or units.unit_named(unit) is not None
    return text.looks_like_number(digits) and has_no_words
