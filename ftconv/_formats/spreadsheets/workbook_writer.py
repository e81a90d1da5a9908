"""Tables as the sheets of a workbook, with the same bytes for the same tables."""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties

from ftconv._formats.event_table.cells import CellContent, as_text

_LEAST_WIDTH, _MOST_WIDTH, _MARGIN = 14, 60, 3  # characters
_TEXT_FORMAT = "@"  # in which Excel leaves 2/3 and 1E5 as they are typed
_HEADING_COLOUR = "DDE5F0"
_TYPES_OFFERED = '"OR,AND,2 of 3,NOT,XOR,NAND,NOR"'
_TYPE_CELLS = "B2:B1048576"
_TIMESTAMPS = re.compile(rb"<dcterms:(created|modified).*?</dcterms:\1>")


def workbook_of(events: list[list[CellContent]], others: Mapping[str, list[list[CellContent]]]) -> bytes:
    """The event table as the first sheet, and a sheet of text for each other table that has rows."""
    book = openpyxl.Workbook()
    first = book.worksheets[0]
    first.title = "events"
    _fill(first, events)
    for title, table in others.items():
        if table:
            sheet = book.create_sheet(title)
            _fill(sheet, table)
            _format_as_text(sheet)
    if "gates" in book:
        offer = DataValidation(
            type="list", formula1=_TYPES_OFFERED, showErrorMessage=False, sqref=_TYPE_CELLS
        )
        book["gates"].add_data_validation(offer)
    saved = io.BytesIO()
    book.save(saved)
    return without_timestamps(saved)


def _fill(sheet: Any, table: list[list[CellContent]]) -> None:
    sheet.freeze_panes = "A2"
    for row, cells in enumerate(table, start=1):
        for column, value in enumerate(cells, start=1):
            if value in (None, ""):
                continue
            if isinstance(value, str):
                sheet.cell(row, column, value).data_type = "s"  # never a formula
            else:
                sheet.cell(row, column, repr(value)).data_type = "n"  # with all its digits
    for number, in_column in enumerate(zip(*table, strict=True), start=1):
        width = max(len(as_text(cell)) for cell in in_column) + _MARGIN
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, _LEAST_WIDTH), _MOST_WIDTH)
    for heading in sheet[1]:
        dress_heading(heading)
    fit_to_paper(sheet)


def _format_as_text(sheet: Any) -> None:
    wrapped = Alignment(wrap_text=True, vertical="top")
    for column in sheet.column_dimensions.values():
        column.number_format = _TEXT_FORMAT
    for row in sheet.iter_rows():
        for cell in row:
            cell.number_format = _TEXT_FORMAT
            cell.alignment = wrapped


def dress_heading(cell: Any) -> None:
    cell.font = Font(name="Calibri", size=11, bold=True)
    cell.fill = PatternFill("solid", fgColor=_HEADING_COLOUR)


def fit_to_paper(sheet: Any) -> None:
    """Have all columns of a sheet printed across one page, on its side."""
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0  # as many pages as the rows need
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)


def without_timestamps(saved: io.BytesIO) -> bytes:
    """A saved workbook, with nothing in it that depends on the clock."""
    fixed = io.BytesIO()
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(fixed, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "docProps/core.xml":
                data = _TIMESTAMPS.sub(b"", data)
            new.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return fixed.getvalue()
