"""Typed cells as those of a workbook: numbers with all their digits, and the formats that show some."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ftconv._analysis.results import Estimate
from ftconv._views.table import Bounded, Cell, Column, Figure, Given, Items, Share, text_of
from ftconv._views.wording import DIGITS, figure

WHOLE = "#,##0"
GENERAL = "General"

_SHARE = '[=0]0.0%;[<0.0005]"<0.1%";0.0%'
_ABOUT = '"≈ "'
_MOST_DIGITS = 15  # that Excel shows
_ROUNDING_NEAR_ONE = 1e-13


class Number(NamedTuple):
    """A number with all its digits, and the format that shows some of them."""

    value: float
    format: str


ExcelCell = str | int | Number | Items | None


def headings_of(column: Column) -> list[str]:
    """An estimate takes four columns."""
    title = column.title
    return (
        [title, f"{title} is exact", f"{title}, lower bound", f"{title}, upper bound"]
        if column.has_bounds
        else [title]
    )


def cells_of(columns: Sequence[Column], row: Sequence[Cell]) -> list[ExcelCell]:
    """Those under the headings of these columns."""
    cells: list[ExcelCell] = []
    for column, cell in zip(columns, row, strict=True):
        match cell:
            case Bounded():
                cells += _estimate_cells(cell.estimate)
            case None:
                cells += [None] * len(headings_of(column))
            case Figure():
                cells.append(_scientific(cell.value, cell.digits, cell.exact))
            case Share():
                cells.append(Number(cell.value, _SHARE))
            case Given():
                cells.append(Number(cell.value, GENERAL))
            case int() | Items():
                cells.append(cell)
            case _:
                cells.append(text_of(cell))
    return cells


def _scientific(value: float | None, digits: int, exact: bool = True) -> Number | None:
    """A figure. One that is not exact has a sign before it, and one below 1 never looks like 1."""
    if value is None:
        return None
    while _ROUNDING_NEAR_ONE < 1 - value < 10**-digits:
        digits += 1
    return Number(value, f"{'' if exact else _ABOUT}0.{'0' * (digits - 1)}E+00")


def _estimate_cells(estimate: Estimate) -> list[ExcelCell]:
    """The value, whether it is exact, and the bounds. Excel would translate TRUE, but not yes."""
    value = _scientific(estimate.value, DIGITS, estimate.exact)
    if estimate.exact or estimate.lower == estimate.upper:
        bounds = [_scientific(estimate.lower, DIGITS), _scientific(estimate.upper, DIGITS)]
    else:
        bounds = [_bound(estimate.lower, is_upper=False), _bound(estimate.upper, is_upper=True)]
    return [value, text_of(estimate.exact), *bounds]


def _bound(value: float, is_upper: bool) -> Number | None:
    """Excel rounds to the nearest, so a bound gets as many digits as make that a rounding outward."""
    whole = Decimal(repr(value))
    for digits in range(DIGITS, _MOST_DIGITS):
        shown = Decimal(f"{value:.{digits - 1}e}")
        is_tie = whole.is_finite() and whole.normalize().as_tuple().digits[digits:] == (5,)
        if not is_tie and (shown >= whole if is_upper else shown <= whole):
            return _scientific(value, digits)
    outward = figure(value, _MOST_DIGITS, "up" if is_upper else "down")  # for such as 1/3, no digits will do
    return _scientific(float(outward), _MOST_DIGITS)
