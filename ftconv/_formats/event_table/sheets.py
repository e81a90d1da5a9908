"""Tables in workbooks: each cell as the user sees it."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from decimal import Decimal
from typing import IO, Any
from xml.etree.ElementTree import iterparse

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from ftconv._errors import FtconvError, Location, bad_input
from ftconv._formats.event_table.cells import CellContent, InputRow, Unreadable, is_filled
from ftconv._input import limits, units
from ftconv._model.model import Source

MOST_COLUMNS = 256
_MOST_ROWS = 1 << 20  # Excel's own limit
_TRUE = ("1", "true")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_NO_LITERAL = re.compile(r"\[[^\]]*\]|[_*].")  # colours, conditions and padding


@dataclass
class InputSheet:
    """The filled rows of a worksheet, and what its looks say about them."""

    title: str
    is_hidden: bool
    rows: list[InputRow] = field(default_factory=list)
    out_of_sight: list[str] = field(default_factory=list)
    """The filled rows and columns that are hidden or struck out, such as "row 3" and "column C"."""
    results: list[CellContent] = field(default_factory=list)
    """What is stored for its formulas."""
    is_cut_off: bool = False
    """Whether it has cells beyond MOST_COLUMNS."""
    has_meaning_in_layout: bool = False
    """Whether a cell has its value from a merge, or its unit from a number format."""


def sheets_in(source: Source) -> list[InputSheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > limits.MOST_FILE_BYTES:
                raise bad_input(limits.too_large("the unpacked workbook"), Location(source.path))
            stored = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            typed = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True)
            is_uncalculated = _awaits_calculation(archive)
            pairs = zip(stored.worksheets, typed.worksheets, strict=True)
            return [_SheetReader(*pair, source.path, is_uncalculated).read(archive) for pair in pairs]
    except FtconvError:
        raise
    except Exception as error:  # openpyxl raises whatever its parts do
        raise bad_input(
            "this is not a complete XLSX workbook; save it again as .xlsx, or as CSV",
            Location(source.path, 1),
        ) from error


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """A program that cannot calculate stores 0 for each formula, and asks Excel to calculate on opening."""
    for name in archive.namelist():
        if name.endswith("workbook.xml"):
            with archive.open(name) as stream:
                for _, element in iterparse(stream):
                    if element.tag.endswith("}calcPr"):
                        return element.get("fullCalcOnLoad") in _TRUE
    return False


class _SheetReader:
    """Reads a sheet that was opened twice: for its stored results, and for what was typed."""

    def __init__(self, stored: Any, typed: Any, file: str, is_uncalculated: bool) -> None:
        self._stored = stored
        self._typed = typed
        self._file = file
        self._is_uncalculated = is_uncalculated
        self._sheet = InputSheet(stored.title, is_hidden=stored.sheet_state != "visible")
        self._rows: dict[int, list[CellContent]] = {}
        self._unseen_rows: set[int] = set()
        self._hidden_columns: set[int] = set()

    def read(self, archive: zipfile.ZipFile) -> InputSheet:
        self._read_cells()
        with archive.open(self._stored._worksheet_path) as stream:
            self._read_layout(stream)
        sheet = self._sheet
        sheet.rows = [InputRow(cells, Location(self._file, number)) for number, cells in self._rows.items()]
        columns = self._hidden_columns & {place + 1 for row in sheet.rows for place in row.filled()}
        sheet.out_of_sight += [f"row {number}" for number in sorted(self._unseen_rows & self._rows.keys())]
        sheet.out_of_sight += [f"column {get_column_letter(number)}" for number in sorted(columns)]
        return sheet

    def _read_layout(self, stream: IO[bytes]) -> None:
        """What is hidden or merged, which openpyxl does not tell of a sheet that it reads as a stream."""
        numbers = list(self._rows)
        row = 0
        for _, element in iterparse(stream):
            tag = element.tag.rpartition("}")[2]
            is_hidden = element.get("hidden") in _TRUE
            if tag == "row":
                row = int(float(element.get("r", row + 1)))
                if is_hidden:
                    self._unseen_rows.add(row)
            elif tag == "col" and is_hidden:
                last = min(int(element.attrib["max"]), MOST_COLUMNS)
                self._hidden_columns.update(range(max(int(element.attrib["min"]), 1), last + 1))
            elif tag == "mergeCell":
                self._fill_merge(element.attrib["ref"], numbers)
            element.clear()

    def _read_cells(self) -> None:
        for sheet in (self._stored, self._typed):
            sheet.reset_dimensions()  # some programs state a wrong size
        both = self._stored.iter_rows(), self._typed.iter_rows()
        for number, stored, typed in zip(range(1, _MOST_ROWS + 1), *both, strict=False):
            if any(cell.value is not None for cell in typed[MOST_COLUMNS:]):
                self._sheet.is_cut_off = True
            cells = list(map(self._cell, stored[:MOST_COLUMNS], typed))
            if any(map(is_filled, cells)):
                self._rows[number] = cells
                if any(map(_is_struck_out, stored)):
                    self._unseen_rows.add(number)

    def _fill_merge(self, reference: str, numbers: list[int]) -> None:
        """A value merged over several rows holds for each. One merged over columns is the first one's."""
        left, top, right, bottom = range_boundaries(reference)
        if not (left and top and right and bottom) or top not in self._rows or left > MOST_COLUMNS:
            return
        value = InputRow(self._rows[top], Location(self._file)).at(left - 1)
        for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            cells = self._rows[number]
            cells += [None] * (left - len(cells))
            covered = cells[left - 1 : right]
            shown = [value, *([None] * (len(covered) - 1))]
            if covered != shown:
                cells[left - 1 : right] = shown
                self._sheet.has_meaning_in_layout = True

    def _cell(self, stored: Any, typed: Any) -> CellContent:
        value = stored.value
        if typed.data_type == "f":
            formula = str(getattr(typed.value, "text", typed.value))
            if not self._has_result(stored, formula):
                return Unreadable(
                    f"a formula without a stored result, {formula}; open the workbook in Excel, and save it"
                )
            self._sheet.results.append(value)
        if value is None:
            return None
        if stored.data_type == "e":
            return Unreadable(f"the error {value}; correct the cell")
        if isinstance(value, datetime.time):
            value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        if isinstance(value, datetime.timedelta):
            return f"{value.total_seconds():.15g} s"
        if isinstance(value, int | float) and not isinstance(value, bool):
            return self._as_shown(value, _number_format(stored))
        return str(value).strip()

    def _has_result(self, stored: Any, formula: str) -> bool:
        if stored.value is None:
            is_empty_text = stored.data_type == "str"
            return is_empty_text and ('""' in formula or not self._is_uncalculated)
        return not (self._is_uncalculated and stored.value == 0)

    def _as_shown(self, value: float, number_format: str) -> CellContent:
        """A number with the percent sign or the unit that its format shows."""
        first = _NO_LITERAL.sub("", number_format).partition(";")[0]
        number = Decimal(repr(value))
        if "%" in _LITERAL.sub("", first):
            return f"{number.scaleb(2):e}%"
        literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(first)).strip()
        if literal == "%" or units.unit_named(literal):
            self._sheet.has_meaning_in_layout = True
            return f"{number:e} {literal}"
        return value


def _number_format(cell: Any) -> str:
    try:
        return str(cell.number_format)
    except IndexError:  # some programs name styles that they do not write
        return ""


def _is_struck_out(cell: Any) -> bool:
    try:
        return cell.value is not None and bool(cell.font.strike)
    except IndexError:
        return False
