"""Tables as the sheets of a workbook, written row by row and within Excel's limits."""

import io
import math
import re
import sys
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, count, islice
from typing import Any, NamedTuple

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ftconv._analysis.results import Estimate
from ftconv._errors import counted
from ftconv._formats.spreadsheets.workbook_writer import dress_heading, fit_to_paper, without_timestamps
from ftconv._views.table import Bounded, Cell, Column, Figure, Given, Items, Share, text_of
from ftconv._views.wording import DIGITS, figure, in_digits, printable

WHOLE = "#,##0"
GENERAL = "General"

_SHARE = '[=0]0.0%;[<0.0005]"<0.1%";0.0%'
_ABOUT = '"≈ "'
_MOST_DIGITS = 15  # that Excel shows
_ROUNDING_NEAR_ONE = 1e-13

MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767  # of a cell, in UTF-16
_LARGEST_COUNT = 10**15 - 1  # of which Excel keeps every digit
_SMALLEST, _LARGEST = sys.float_info.min, 9.99999999999999e307
_CUT = " … (cut)"

_MEASURED_ROWS = 2000
_MARGIN = 4  # characters, as are all widths
_WIDEST_COLUMN, _WIDEST_LIST = 44, 72
_NARROW_TABLE = 130  # which a table of few columns may fill
_LINE_HEIGHT, _HIGHEST_ROW = 15, 409  # points
_GENERAL_WIDTH = 11
_LEAST_REMARK_WIDTH = 80
_FORMULA_STARTS = ("=", "+", "-", "@")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as A

_TOO_LONG = f"cut to the {_MOST_CHARACTERS:,} characters that a cell of Excel holds; JSON and CSV have all"
_OUT_OF_RANGE = "written as text, as Excel's numbers lack the range or the digits; formulas skip text"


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
            case Bounded() if cell.unbounded:
                cells += [
                    _scientific(cell.estimate.value, DIGITS, exact=False),
                    f"no: {cell.unbounded}",
                    None,
                    None,
                ]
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


class Sheet(NamedTuple):
    """Its rows are gone through once. `remarks` stand above its headings."""

    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]
    remarks: Sequence[str] = ()


class Book:
    """`footer` is printed on every page."""

    def __init__(self, footer: str) -> None:
        self._book = openpyxl.Workbook(write_only=True)
        self._footer = footer
        self.warnings: list[str] = []

    def add(self, table: Sheet) -> None:
        """Add a table, unless it has no rows. One that is short enough to tell has no empty column."""
        rows: Iterator[list[ExcelCell]] = (cells_of(table.columns, row) for row in table.rows)
        first = list(islice(rows, _MEASURED_ROWS))
        if not first:
            return
        headings = [heading for column in table.columns for heading in headings_of(column)]
        widest = max(_WIDEST_COLUMN, _NARROW_TABLE // len(headings))
        columns = {
            place: _width(heading, [row[place] for row in first], widest)
            for place, heading in enumerate(headings)
            if len(first) == _MEASURED_ROWS or any(row[place] not in (None, "") for row in first)
        }
        rows = chain(first, rows)
        for number in count(1):
            row = next(rows, None)
            if row is None:
                return
            title = table.title if number == 1 else f"{table.title} {number}"
            if number > 1:
                self.warnings.append(
                    f"'{table.title}' goes on in the sheet '{title}', as Excel has {MOST_ROWS:,} rows a sheet"
                )
            sheet = _SheetWriter(
                self._book.create_sheet(title), headings, table.remarks, columns, self._footer
            )
            for each in chain([row], islice(rows, MOST_ROWS - sheet.rows - 1)):
                sheet.add(each)
            self.warnings += sheet.finish()

    def saved(self) -> bytes:
        """The file, with the same bytes for the same tables."""
        saved = io.BytesIO()
        self._book.save(saved)
        return without_timestamps(saved)


class _SheetWriter:
    """`columns` has the width of each column of the table that is written, by its place."""

    def __init__(
        self, sheet: Any, titles: Sequence[str], above: Sequence[str], columns: dict[int, int], footer: str
    ) -> None:
        self._sheet = sheet
        self._columns = columns
        self._styled: dict[tuple[int, str | None, bool], Any] = {}
        self._changes = Counter[str]()
        for number, width in enumerate(columns.values(), start=1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        line_width = max(sum(columns.values()), _LEAST_REMARK_WIDTH)
        remarks = [line for remark in above for line in textwrap.wrap(printable(remark), line_width)]
        self.rows = len(remarks)
        self._heading_row = self.rows + 1
        sheet.freeze_panes = f"{'A' if remarks else 'B'}{self._heading_row + 1}"
        sheet.print_title_rows = f"{self._heading_row}:{self._heading_row}"
        sheet.oddFooter.left.text = footer
        fit_to_paper(sheet)
        for remark in remarks:
            cell = self._text(WriteOnlyCell(sheet), remark)
            cell.font = Font(name="Calibri", size=11, bold=True)
            sheet.append([cell])
        headings = [WriteOnlyCell(sheet, titles[place]) for place in columns]
        for heading in headings:
            dress_heading(heading)
            heading.alignment = Alignment(wrap_text=True, horizontal="center", vertical="center")
        self._append(headings)

    def add(self, row: Sequence[ExcelCell]) -> None:
        self._append([self._cell(place, row[place]) for place in self._columns])

    def _append(self, cells: Sequence[Any]) -> None:
        """Write a row that is as high as its text needs, as not every program works that out."""
        self.rows += 1
        lines = max(
            _lines_in(cell.value, width) if cell and cell.data_type == "s" else 1
            for cell, width in zip(cells, self._columns.values(), strict=True)
        )
        if lines > 1:
            self._sheet.row_dimensions[self.rows].height = min(lines * _LINE_HEIGHT, _HIGHEST_ROW)
        self._sheet.append(cells)
        self._sheet.row_dimensions.pop(self.rows, None)

    def finish(self) -> list[str]:
        """Return a warning for each kind of cell that Excel could not take as it was."""
        last_column = get_column_letter(len(self._columns))
        self._sheet.auto_filter.ref = f"A{self._heading_row}:{last_column}{self.rows}"
        return [
            f"sheet '{self._sheet.title}': {counted(number, 'cell')} {change}"
            for change, number in self._changes.items()
        ]

    def _cell(self, place: int, content: ExcelCell) -> Any:
        if content is None or content == "":
            return None
        if isinstance(content, int):
            if content <= _LARGEST_COUNT:
                return self._number(place, Number(content, WHOLE))
            self._changes[_OUT_OF_RANGE] += 1
            text = in_digits(content)
        elif isinstance(content, Number):
            if content.value == 0 or _SMALLEST <= abs(content.value) <= _LARGEST:
                return self._number(place, content)
            if content.value == math.inf:
                text = "infinite"
            else:
                self._changes[_OUT_OF_RANGE] += 1
                text = str(content.value)
        elif isinstance(content, Items):
            fits = len(content.texts) * _LINE_HEIGHT <= _HIGHEST_ROW
            text = ("\n" if fits else "; ").join(map(printable, content.texts or [text_of(content)]))
        else:
            text = printable(content)
        return self._text(self._blank(place, None, text.startswith(_FORMULA_STARTS)), text)

    def _number(self, place: int, number: Number) -> Any:
        cell = self._blank(place, number.format, quoted=False)
        cell.value = str(number.value)  # openpyxl would drop a float's last digit
        cell.data_type = "n"
        return cell

    def _text(self, cell: Any, text: str) -> Any:
        text = _LIKE_AN_ESCAPE.sub("_x005F_", text)
        units = text.encode("utf-16-le")
        if len(units) > 2 * _MOST_CHARACTERS:
            self._changes[_TOO_LONG] += 1
            text = units[: 2 * (_MOST_CHARACTERS - len(_CUT))].decode("utf-16-le", "ignore") + _CUT
        cell.value = text
        cell.data_type = "s"  # never a formula, nor an error such as #N/A
        return cell

    def _blank(self, place: int, format: str | None, quoted: bool) -> Any:
        """A cell for a number format, or for text. It serves row after row, as styling is slow."""
        key = place, format, quoted
        if key not in self._styled:
            cell: Any = WriteOnlyCell(self._sheet)
            cell.number_format = format or GENERAL
            side = "right" if format else "left"
            cell.alignment = Alignment(horizontal=side, vertical="top", indent=1, wrap_text=not format)
            cell.quotePrefix = quoted  # it stays text when it is edited, too
            self._styled[key] = cell
        return self._styled[key]


def _lines_in(text: str, width: int) -> int:
    room = width - _MARGIN
    return sum(1 if len(line) <= room else len(textwrap.wrap(line, room)) for line in text.split("\n"))


def _width(heading: str, cells: Sequence[ExcelCell], widest: int) -> int:
    """A heading may wrap between its words."""
    longest = max(*map(len, heading.split()), *map(_length, cells))
    has_lists = any(isinstance(cell, Items) for cell in cells)
    return min(longest + _MARGIN, _WIDEST_LIST if has_lists else widest)


def _length(cell: ExcelCell) -> int:
    match cell:
        case None:
            return 0
        case str():
            return len(cell) + sum(map(str.isupper, cell)) // 3  # capitals are wide
        case int():
            return len(f"{min(cell, _LARGEST_COUNT):,}")
        case Items():
            return max(map(_length, cell.texts or [text_of(cell)]))
        case Number():
            return len(cell.format) + 1 if "E+" in cell.format else _GENERAL_WIDTH
