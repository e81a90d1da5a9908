"""Typed tables: the one form in which results reach an output.

A cell says what it is, and each output shows that in its own way. A `path` leads to the same value in
the JSON result, so that a report can tag what it prints.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from ftconv._analysis.results import Estimate
from ftconv._views.wording import DIGITS, TABLE_DIGITS, figure, percent, short_of_one, whole

_T = TypeVar("_T")
_LONGEST_BRIEF = 200  # characters


class Figure(NamedTuple):
    """A computed number, and the digits that it is shown to. Its value is None if it has none, as 0/0."""

    value: float | None
    digits: int = TABLE_DIGITS
    path: str = ""
    exact: bool = True
    rounding: str = "nearest"


class Bounded(NamedTuple):
    """A figure with the bounds that hold. Its `complement` can tell it from 1."""

    estimate: Estimate
    digits: int = DIGITS
    path: str = ""
    complement: Estimate | None = None
    unbounded: str = ""
    """What it is, if it has no bounds. Those of its estimate are then just its value."""

    def figures(self) -> tuple[Figure, Figure, Figure]:
        """The value, and the bounds rounded outward."""
        estimate, digits, path = self.estimate, self.digits, self.path
        return (
            Figure(estimate.value, digits, path and f"{path}.value", estimate.exact),
            Figure(estimate.lower, digits, path and f"{path}.lower", rounding="down"),
            Figure(estimate.upper, digits, path and f"{path}.upper", rounding="up"),
        )

    @property
    def shows_bounds(self) -> bool:
        return not (self.estimate.exact or self.unbounded)

    def how_sure(self) -> str:
        """Whether it is exact, and else its bounds, in words."""
        if self.unbounded:
            return self.unbounded
        _, lower, upper = map(text_of, self.figures())
        if gap := short_of_one(self.estimate, self.complement):
            return f"rounded; it is {gap}"
        if self.estimate.exact:
            return "exact"
        if self.estimate.lower == self.estimate.upper:  # as with delete-term
            return f"approximate; the exact figure is {figure(self.estimate.lower, self.digits)}"
        return f"not exact; the true value lies between {lower} and {upper}"


class Share(NamedTuple):
    """A part of a whole, which is 1."""

    value: float


class Given(NamedTuple):
    """A number of the model or of the settings, such as hours."""

    value: float


class Place(int):
    """A rank or an order. Unlike a count, it is printed without commas."""


class Items(NamedTuple):
    """Several texts in one cell. If they `are_events`, the index of a report leads to it."""

    texts: Sequence[str]
    separator: str = ", "
    are_events: bool = False


class Printed(NamedTuple):
    """A text with its tag in a report, and the events for which the index leads to it."""

    text: str
    tag: str = ""
    events: Sequence[str] = ()


class Jump(NamedTuple):
    """A link to an anchor. A report prints the number of its page."""

    anchor: str


Cell: TypeAlias = str | bool | int | Figure | Bounded | Share | Given | Items | Printed | Jump | None


def text_of(cell: Cell) -> str:
    """A cell as it is printed."""
    match cell:
        case None | str():
            return cell or ""
        case Figure():
            return figure(cell.value, cell.digits, cell.rounding)
        case Share():
            return percent(cell.value)
        case Place():
            return str(cell)
        case bool():
            return "yes" if cell else "no"
        case int():
            return whole(cell)
        case Items():
            return cell.separator.join(cell.texts) or "(none)"
        case Printed() | Jump():
            return cell[0]
        case Given():
            return f"{cell.value:g}"
        case Bounded():
            return f"{figure(cell.estimate.value, cell.digits)}  ({cell.how_sure()})"


def value_of(cell: Cell) -> Any:
    """A cell as a program takes it: a number with all its digits, an estimate, a text or a tuple of texts."""
    if isinstance(cell, Place):
        return int(cell)
    return cell[0] if isinstance(cell, tuple) else cell


class Column(NamedTuple):
    """A column of weight 0 takes what its figures need; others share the rest by their `weight`."""

    title: str
    weight: float = 0.0
    right: bool = True
    has_bounds: bool = False
    """Whether its cells are `Bounded`, which some outputs spread over several columns."""


def words(title: str, weight: float = 1.0) -> Column:
    """A column of text that wraps."""
    return Column(title, weight, right=False)


def with_bounds(title: str) -> Column:
    """A column of estimates."""
    return Column(title, has_bounds=True)


class Table(Generic[_T]):
    """A row for each item, and columns by their keys.

    A cell is computed only when its row is read, so a long list streams, and an output pays only for the
    columns that it shows.
    """

    def __init__(self, items: Iterable[_T]) -> None:
        self._items = items
        self._cells: dict[str, Callable[[_T], Cell]] = {}
        self.columns: dict[str, Column] = {}

    def add(self, key: str, column: Column, cell: Callable[[_T], Cell]) -> None:
        """Add a column, with the way to its cell from an item."""
        self.columns[key] = column
        self._cells[key] = cell

    def change(self, key: str, changed: Callable[[Cell], Cell]) -> None:
        """Pass each cell of a column through a function."""
        self.change_with_item(key, lambda cell, _: changed(cell))

    def change_with_item(self, key: str, changed: Callable[[Cell, _T], Cell]) -> None:
        """Pass each cell of a column through a function, with the item of its row."""
        cell = self._cells[key]
        self._cells[key] = lambda item: changed(cell(item), item)

    def only(self, *keys: str, **titles: str) -> Table[_T]:
        """Those of these columns that it has, in this order. `titles` gives some another title."""
        chosen = Table(self._items)
        for key in keys:
            if column := self.columns.get(key):
                chosen.add(key, column._replace(title=titles.get(key, column.title)), self._cells[key])
        return chosen

    def rows(self) -> Iterator[list[Cell]]:
        """The cells of each item."""
        cells = list(self._cells.values())
        return ([cell(item) for cell in cells] for item in self._items)

    def texts(self, shown: Callable[[Cell], str] = text_of) -> tuple[list[Column], list[list[str]]]:
        """The columns that are not empty, and the rows of their texts."""
        rows = [list(map(shown, row)) for row in self.rows()]
        filled = [any(row[place] for row in rows) for place in range(len(self.columns))]
        return list(compress(self.columns.values(), filled)), [list(compress(row, filled)) for row in rows]

    def values(self) -> Iterator[list[Any]]:
        """Those of the cells of each item."""
        return (list(map(value_of, row)) for row in self.rows())

    def records(self) -> Iterator[dict[str, Any]]:
        """The values of each item, by their keys."""
        return (dict(zip(self.columns, values, strict=True)) for values in self.values())


def brief(cell: Cell) -> str:
    """A text, cut to what a cell of a summary can hold."""
    text = text_of(cell)
    return text if len(text) <= _LONGEST_BRIEF else text[:_LONGEST_BRIEF] + "…"
