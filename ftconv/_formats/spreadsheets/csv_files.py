"""Tables in text files. All are read alike, as event data or as a tree; they differ in what is written."""

from dataclasses import replace
from functools import partial

from ftconv._formats import event_table, tree_table
from ftconv._formats.codec import TableCodec
from ftconv._formats.event_table import delimited, writing
from ftconv._formats.event_table.overlay import overlay, overlay_beside_gates
from ftconv._formats.reading import Reading
from ftconv._formats.tree_table import uses
from ftconv._formats.tree_table.layout import SheetTables, has_gates, heads_a_tree, parts_of
from ftconv._formats.tree_table.reader import TreeTableReader
from ftconv._formats.tree_table.writing import losses, whole_table
from ftconv._input import text
from ftconv._model.model import Model, Source


def read(source: Source, reading: Reading) -> None:
    """Lay the event data of a file over the model."""
    parts, delimiter = _parts(source, reading.warn)
    if not has_gates(parts.trees):
        delimited.read(source, reading)
        return
    uses.warn_of_unread_logic([parts], reading, source.path)
    if tables := uses.event_data_in(parts, reading.model):
        overlay(tables, reading, split_at_commas=delimiter == ",")


def has_tree(source: Source) -> bool:
    """Whether the file has gates."""
    return has_gates(_parts(source, lambda message, where: None)[0].trees)


def read_tree(source: Source, reading: Reading, beside: Model | None) -> bool:
    """Add the file's definitions to the model, if it is one. Gives whether it is."""
    parts, delimiter = _parts(source, reading.warn)
    if not uses.is_a_model([parts], beside):
        return False
    at_commas = delimiter == ","
    TreeTableReader([parts], reading, at_commas).define(
        lambda sheets: overlay_beside_gates(sheets[0], reading, at_commas)
    )
    return True


def _parts(source: Source, warn: text.Warn) -> tuple[SheetTables, str]:
    """The file's tables, split at the delimiter that gives the headings of a tree, if any does."""
    content = text.decode(source, warn, is_table=True)
    for delimiter in delimited.DELIMITERS:
        if delimiter in content and any(
            map(heads_a_tree, delimited.rows_in(content, delimiter, source.path, strict=False))
        ):
            return parts_of(list(delimited.rows_in(content, delimiter, source.path, strict=True))), delimiter
    return SheetTables([], []), ""


def _of_events(delimiter: str) -> TableCodec:
    write = partial(writing.write, delimiter=delimiter)
    return TableCodec(read=read, has_tree=has_tree, read_tree=read_tree, write=write, holds=event_table.HOLDS)


def _of_whole_models(delimiter: str) -> TableCodec:
    def write(model: Model) -> bytes:
        return writing.delimited(whole_table(model), delimiter)

    return replace(_of_events(delimiter), write=write, holds=tree_table.HOLDS, losses=losses)


CSV, TSV = _of_events(","), _of_events("\t")
TREE_CSV, TREE_TSV = _of_whole_models(","), _of_whole_models("\t")
