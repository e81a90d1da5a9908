"""Headings and tables as the lines of a terminal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ftconv._views.table import Bounded, Cell, Table, text_of
from ftconv._views.wording import whole

WIDTH = 100
"""Of an underline, and of text that is wrapped."""


def heading(title: str) -> list[str]:
    """A title with its underline."""
    return [title, "=" * min(len(title), WIDTH)]


def more(count: int) -> list[str]:
    """The last line of a list, if `--list` cut it short."""
    return [f"  ... and {whole(count)} more; --list shows them"] if count > 0 else []


def aligned(rows: Iterable[Sequence[str]], right: Sequence[bool] = ()) -> Iterator[str]:
    """Columns of even width: to the left, unless `right` says otherwise."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield _line(row, widths, right or [False] * len(row))


def in_words(table: Table[Any], missing: str = "") -> Iterator[str]:
    """A short table, in which each estimate says how sure it is."""
    titles = [column.title for column in table.columns.values()]
    return aligned([titles, *([text_of(cell) or missing for cell in row] for row in table.rows())])


def in_figures(table: Table[Any]) -> Iterator[str]:
    """A table without its empty columns, in which an estimate is only its value."""
    columns, rows = table.texts(_brief)
    return aligned([[column.title for column in columns], *rows], [column.right for column in columns])


def streamed(table: Table[Any], least_widths: Mapping[str, int]) -> Iterator[str]:
    """A table that may be too long to hold, so its widths are fixed. Its words run free."""
    columns = table.columns
    widths = [
        max(len(each.title), least_widths.get(key, 0)) if each.right else 0 for key, each in columns.items()
    ]
    right = [column.right for column in columns.values()]
    for place, row in enumerate(table.rows()):
        if not place:
            yield _line([column.title for column in columns.values()], widths, right)
        yield _line(list(map(text_of, row)), widths, right)


def _brief(cell: Cell) -> str:
    return text_of(cell.figures()[0] if isinstance(cell, Bounded) else cell)


def _line(texts: Sequence[str], widths: Sequence[int], right: Sequence[bool]) -> str:
    cells = zip(texts, widths, right, strict=True)
    return "  " + "  ".join(
        text.rjust(width) if is_right else text.ljust(width) for text, width, is_right in cells
    )
