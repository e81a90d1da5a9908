"""An Excel workbook, as event data or as a whole model. Every sheet that has the headings is read."""

from collections.abc import Iterator, Sequence
from functools import partial

from ftconv._errors import Code, Location, some
from ftconv._formats.codec import TableCodec
from ftconv._formats.event_table.cells import is_figure
from ftconv._formats.event_table.headings import FIGURES, heading_of
from ftconv._formats.event_table.overlay import overlay
from ftconv._formats.event_table.sheets import MOST_COLUMNS, InputSheet, sheets_in
from ftconv._formats.event_table.tables import HeadedTable, no_headings, tables_in
from ftconv._formats.event_table.writing import table_of
from ftconv._formats.reading import Reading
from ftconv._formats.spreadsheets.workbook_writer import workbook_of
from ftconv._formats.tree_table import HOLDS, uses
from ftconv._formats.tree_table.layout import has_gates, parts_of
from ftconv._formats.tree_table.reader import TreeTableReader
from ftconv._formats.tree_table.writing import gate_table, losses, table_of_the_rest
from ftconv._model.model import Model, Source


def read(source: Source, reading: Reading) -> None:
    """Lay a workbook's event data over the model."""
    sheets = _sheets(source)
    parts = [parts_of(sheet.rows) for sheet in sheets]
    if has_gates(parts):
        uses.warn_of_unread_logic(parts, reading, source.path)
        pairs = []
        for sheet, each in zip(sheets, parts, strict=True):
            tables = uses.event_data_in(each, reading.model)
            if tables or not each.trees:
                pairs.append((sheet, tables))
    else:
        pairs = [(sheet, tables_in(sheet.rows, reading.model)) for sheet in sheets]
        if not any(tables for _, tables in pairs):
            raise no_headings(source.path)
    _warn_of_sheets(pairs, reading, Location(source.path))
    _warn_of_rivals([sheet for sheet, tables in pairs if tables], reading, Location(source.path))
    for _, tables in pairs:
        if tables:
            overlay(tables, reading)


def has_tree(source: Source) -> bool:
    return has_gates([parts_of(sheet.rows) for sheet in _sheets(source)])


def read_tree(source: Source, reading: Reading, beside: Model | None) -> bool:
    """Add the workbook's definitions to the model, if it is one. Gives whether it is."""
    sheets = _sheets(source)
    parts = []
    for sheet in sheets:
        place = f"{source.path}[{sheet.title}]"
        parts.append(parts_of([row._replace(where=Location(place, row.where.line)) for row in sheet.rows]))
    if not uses.is_a_model(parts, beside):
        return False
    TreeTableReader(parts, reading).define(partial(_give_data, sheets, reading, Location(source.path)))
    return True


def _sheets(source: Source) -> list[InputSheet]:
    """Hidden sheets come first, so that what the user sees holds."""
    return sorted(sheets_in(source), key=lambda sheet: not sheet.is_hidden)


def _give_data(
    sheets: list[InputSheet], reading: Reading, where: Location, found: list[list[HeadedTable]]
) -> None:
    pairs = list(zip(sheets, found, strict=True))
    _warn_of_sheets(pairs, reading, where)
    _warn_of_rivals([sheet for sheet, tables in pairs if any(map(_has_figures, tables))], reading, where)
    for tables in found:
        overlay(tables, reading, needs_rows=False)


def _has_figures(table: HeadedTable) -> bool:
    places = [place for place, cell in table.headings.filled().items() if heading_of(cell).field in FIGURES]
    return any(place in row.filled() for row in table.body for place in places)


def _warn_of_sheets(
    pairs: Sequence[tuple[InputSheet, list[HeadedTable]]], reading: Reading, where: Location
) -> None:
    with_data = [sheet for sheet, tables in pairs if tables]
    if unread := [sheet for sheet, tables in pairs if sheet.rows and not tables]:
        message = (
            f"these sheets lack the headings, and are not read: {some([sheet.title for sheet in unread])}"
        )
        has_figures = any(is_figure(cell) for sheet in unread for row in sheet.rows for cell in row.cells)
        reading.warn(message, where, Code.UNREAD_SHEETS, is_caveat=has_figures)
    if hidden := [sheet.title for sheet in with_data if sheet.is_hidden]:
        message = f"hidden sheets are read, for what no visible sheet gives: {some(hidden)}"
        reading.caveat(message, where, Code.HIDDEN_SHEETS)
    for sheet in with_data:
        for doubt in _doubts_about(sheet):
            reading.caveat(f"sheet '{sheet.title}': {doubt}", where)


def _warn_of_rivals(with_data: Sequence[InputSheet], reading: Reading, where: Location) -> None:
    hidden = sum(sheet.is_hidden for sheet in with_data)
    if len(with_data) - hidden > 1 or hidden > 1:
        reading.caveat(
            f"{len(with_data)} sheets hold event data; for an event in several, the last one is used", where
        )


def _doubts_about(sheet: InputSheet) -> Iterator[str]:
    if sheet.out_of_sight:
        yield f"hidden or struck-out cells are read like all others: {some(sheet.out_of_sight)}"
    if sheet.results and all(result == 0 for result in sheet.results):
        yield "every formula has the result 0; if they were never calculated, do so and save the workbook"
    if sheet.is_cut_off:
        yield f"only the first {MOST_COLUMNS} columns are read"


def write(plain: Model) -> bytes:
    """The event table alone."""
    return workbook_of(table_of(plain), {})


def write_beside(model: Model, plain: Model) -> bytes:
    """The event table of `plain`, and then all else that the model has."""
    return workbook_of(
        table_of(plain), {"gates": gate_table(model), "model": table_of_the_rest(model, plain)}
    )


CODEC = TableCodec(
    read=read,
    has_tree=has_tree,
    read_tree=read_tree,
    write=write,
    write_beside=write_beside,
    holds=HOLDS,
    losses=losses,
)
