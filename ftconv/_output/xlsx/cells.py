"""What a table of a workbook is made of, and the formats in which its numbers are shown."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from ftconv._analysis.results import Estimate
from ftconv._views.wording import DIGITS, TABLE_DIGITS, figure

WHOLE = "#,##0"
GENERAL = "General"
SHARE = '[=0]0.0%;[<0.0005]"<0.1%";0.0%'

_ABOUT = '"≈ "'
_MOST_DIGITS = 15  # that Excel shows
_ROUNDING_NEAR_ONE = 1e-13


class Number(NamedTuple):
    """A number with all its digits, and the format that shows some of them."""

    value: float
    format: str


class Lines(NamedTuple):
    """Texts under one another in one cell."""

    texts: Sequence[str]


Cell = str | int | Number | Lines | None
Row = Sequence[Cell]


class Table(NamedTuple):
    """A sheet. Its rows are gone through once. `remarks` stand above its headings."""

    title: str
    headings: Sequence[str]
    rows: Iterable[Row]
    remarks: Sequence[str] = ()


def scientific(value: float | None, digits: int = TABLE_DIGITS, exact: bool = True) -> Number | None:
    """A figure. One that is not exact has a sign before it, and one below 1 never looks like 1."""
    if value is None:
        return None
    while _ROUNDING_NEAR_ONE < 1 - value < 10**-digits:
        digits += 1
    return Number(value, f"{'' if exact else _ABOUT}0.{'0' * (digits - 1)}E+00")


def general(value: float | None) -> Number | None:
    """A number of the model or the settings, such as hours."""
    return None if value is None else Number(value, GENERAL)


def yes_or_no(truth: bool) -> str:
    """In words, which Excel does not translate."""
    return "yes" if truth else "no"


def estimate_headings(quantity: str) -> list[str]:
    """Those of `estimate_cells`."""
    return [quantity, f"{quantity} is exact", f"{quantity}, lower bound", f"{quantity}, upper bound"]


def estimate_cells(estimate: Estimate | None) -> list[Cell]:
    """The value, whether it is exact, and the bounds."""
    if not estimate:
        return [None] * 4
    value = scientific(estimate.value, DIGITS, estimate.exact)
    if estimate.exact or estimate.lower == estimate.upper:
        bounds = [scientific(estimate.lower, DIGITS), scientific(estimate.upper, DIGITS)]
    else:
        bounds = [_bound(estimate.lower, is_upper=False), _bound(estimate.upper, is_upper=True)]
    return [value, yes_or_no(estimate.exact), *bounds]


def _bound(value: float, is_upper: bool) -> Number | None:
    """Excel rounds to the nearest, so a bound gets as many digits as make that a rounding outward."""
    whole = Decimal(repr(value))
    for digits in range(DIGITS, _MOST_DIGITS):
        shown = Decimal(f"{value:.{digits - 1}e}")
        is_tie = whole.is_finite() and whole.normalize().as_tuple().digits[digits:] == (5,)
        if not is_tie and (shown >= whole if is_upper else shown <= whole):
            return scientific(value, digits)
    outward = figure(value, _MOST_DIGITS, "up" if is_upper else "down")  # for such as 1/3, no digits will do
    return scientific(float(outward), _MOST_DIGITS)
