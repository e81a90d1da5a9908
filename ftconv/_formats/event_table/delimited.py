"""Tables in text files: CSV and TSV."""

import csv
import io
from collections.abc import Iterator

from ftconv._errors import Location, bad_input
from ftconv._formats.event_table.cells import InputRow
from ftconv._formats.event_table.overlay import overlay
from ftconv._formats.event_table.tables import has_headings, no_headings, tables_in
from ftconv._formats.reading import Reading
from ftconv._input import text
from ftconv._model.model import Source

DELIMITERS = "\t;,|"


def read(source: Source, reading: Reading) -> None:
    """Lay a CSV file over the model."""
    content = text.decode(source, reading.warn, is_table=True)
    for delimiter in _likely_delimiters(content, source.path):
        rows = list(rows_in(content, delimiter, source.path, strict=True))
        if tables := tables_in(rows, reading.model):
            overlay(tables, reading, split_at_commas=delimiter == ",")
            return
    raise no_headings(source.path)


def _likely_delimiters(content: str, file: str) -> list[str]:
    """The one that gives the surest headings; or all, if a table has only its column of names headed."""
    for main_only in (True, False):
        for delimiter in DELIMITERS:
            if has_headings(rows_in(content, delimiter, file, strict=False), main_only=main_only):
                return [delimiter]
    return [delimiter for delimiter in DELIMITERS if delimiter in content]


def rows_in(content: str, delimiter: str, file: str, strict: bool) -> Iterator[InputRow]:
    """The rows of a text. Unless `strict`, they just end where it is damaged."""
    lines = io.StringIO(content).readlines()
    line = 1
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if strict and reader.line_num > line:  # a quote that was left open would swallow rows
                next(csv.reader(lines[line - 1 : reader.line_num], reader.dialect, strict=True))
            yield InputRow([text.from_cell(cell.strip()) for cell in cells], Location(file, line))
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise bad_input(
                f"the table is damaged ({error}); check its quotes", Location(file, line)
            ) from None
