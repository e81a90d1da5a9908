"""Tables in text files. All are read alike, as event data or as a tree; they differ in what is written."""

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ftconv._errors import Location, bad_input
from ftconv._formats import event_table, tree_table
from ftconv._formats.codec import TableCodec
from ftconv._formats.event_table.cells import CellContent, InputRow
from ftconv._formats.event_table.overlay import overlay
from ftconv._formats.event_table.tables import HeadedTable, has_headings, no_headings, tables_in
from ftconv._formats.event_table.writing import table_of
from ftconv._formats.reading import Reading
from ftconv._formats.tree_table import uses
from ftconv._formats.tree_table.layout import SheetTables, has_gates, heads_a_tree, parts_of
from ftconv._formats.tree_table.reader import TreeTableReader
from ftconv._formats.tree_table.writing import losses, whole_table
from ftconv._input import text
from ftconv._model.model import Model, Source

_DELIMITERS = "\t;,|"


def read(source: Source, reading: Reading) -> None:
    """Lay the event data of a file over the model."""
    parts, delimiter = _parts(source, reading.warn)
    if has_gates([parts]):
        uses.warn_of_unread_logic([parts], reading, source.path)
        tables = uses.event_data_in(parts, reading.model)
    else:
        tables, delimiter = _event_tables(source, reading)
    if tables:
        overlay(tables, reading, split_at_commas=delimiter == ",")


def has_tree(source: Source) -> bool:
    parts, _ = _parts(source, lambda message, where: None)
    return has_gates([parts])


def read_tree(source: Source, reading: Reading, beside: Model | None) -> bool:
    """Add the file's definitions to the model, if it is one. Gives whether it is."""
    parts, delimiter = _parts(source, reading.warn)
    if not uses.is_a_model([parts], beside):
        return False
    at_commas = delimiter == ","
    TreeTableReader([parts], reading, at_commas).define(
        lambda sheets: overlay(sheets[0], reading, at_commas, needs_rows=False)
    )
    return True


def _parts(source: Source, warn: text.Warn) -> tuple[SheetTables, str]:
    """The file's tables, split at the delimiter that gives the headings of a tree, if any does."""
    content = text.decode(source, warn, is_table=True)
    for delimiter in _DELIMITERS:
        rows = _rows_in(content, delimiter, source.path, strict=False)
        if delimiter in content and any(map(heads_a_tree, rows)):
            return parts_of(list(_rows_in(content, delimiter, source.path, strict=True))), delimiter
    return SheetTables([], []), ""


def _event_tables(source: Source, reading: Reading) -> tuple[list[HeadedTable], str]:
    """The tables of a file without gates, and their delimiter."""
    content = text.decode(source, reading.warn, is_table=True)
    for delimiter in _likely_delimiters(content, source.path):
        rows = list(_rows_in(content, delimiter, source.path, strict=True))
        if tables := tables_in(rows, reading.model):
            return tables, delimiter
    raise no_headings(source.path)


def _likely_delimiters(content: str, file: str) -> list[str]:
    """The one that gives the surest headings; or all, if a table has only its column of names headed."""
    for main_only in (True, False):
        for delimiter in _DELIMITERS:
            if has_headings(_rows_in(content, delimiter, file, strict=False), main_only=main_only):
                return [delimiter]
    return [delimiter for delimiter in _DELIMITERS if delimiter in content]


def _rows_in(content: str, delimiter: str, file: str, strict: bool) -> Iterator[InputRow]:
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


def _write(model: Model, table: Callable[[Model], list[list[CellContent]]], delimiter: str) -> bytes:
    rows = [[text.as_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in table(model)]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(rows)
    # The mark is what makes Excel read UTF-8.
    return stream.getvalue().encode("utf-8" if stream.getvalue().isascii() else "utf-8-sig")


def _of_events(delimiter: str) -> TableCodec:
    write = partial(_write, table=table_of, delimiter=delimiter)
    return TableCodec(read=read, has_tree=has_tree, read_tree=read_tree, write=write, holds=event_table.HOLDS)


def _of_whole_models(delimiter: str) -> TableCodec:
    write = partial(_write, table=whole_table, delimiter=delimiter)
    return replace(_of_events(delimiter), write=write, holds=tree_table.HOLDS, losses=losses)


CSV, TSV = _of_events(","), _of_events("\t")
TREE_CSV, TREE_TSV = _of_whole_models(","), _of_whole_models("\t")
