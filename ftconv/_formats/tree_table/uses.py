"""Whether a table with gates is read as a model, and what is read of it as event data."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ftconv._errors import Location
from ftconv._formats.event_table.cells import InputRow, as_text
from ftconv._formats.event_table.tables import HeadedTable, tables_in
from ftconv._formats.reading import Reading
from ftconv._formats.tree_table.kinds import RowKind
from ftconv._formats.tree_table.layout import Role, SheetTables, TreeTable, has_gates
from ftconv._formats.tree_table.names import name_in
from ftconv._model.model import Model

_EVENTS = {RowKind.BASIC, RowKind.INITIATOR}


def is_a_model(sheets: Sequence[SheetTables], beside: Model | None) -> bool:
    """Whether to read the logic. `beside` is what the files that are no tables define, if there are any.

    A table that repeats their gates was made from them, and is their event data.
    """
    trees = [tree for sheet in sheets for tree in sheet.trees]
    if beside is None:
        return any(tree.has_links for tree in trees)
    gates = {name for tree in trees for name, row in _named_rows(tree) if RowKind.GATE in tree.kinds([row])}
    return has_gates(sheets) and gates.isdisjoint([*beside.gates, *beside.diagrams])


def event_data_in(sheet: SheetTables, model: Model) -> list[HeadedTable]:
    """The tables of a sheet without the rows and columns of the logic."""
    tables = [
        tree.as_event_table(
            ((name, row) for name, row in _named_rows(tree) if tree.kinds([row]) <= _EVENTS),
            kept=[Role.GROUP],  # so that a warning names it as not read
        )
        for tree in sheet.trees
    ]
    with_data = [table for table in tables if any(len(row.filled()) > 1 for row in table.body)]
    return [*with_data, *tables_in(sheet.others, model)]


def warn_of_unread_logic(sheets: Sequence[SheetTables], reading: Reading, file: str) -> None:
    """Say what a table that serves as event data has besides."""
    trees = [tree for sheet in sheets for tree in sheet.trees]
    kinds = {kind for tree in trees for kind in tree.kinds(tree.body)}
    has_expressions = any(tree.cells(row, Role.EXPRESSION) for tree in trees for row in tree.body)
    has_more = has_expressions or kinds - _EVENTS - {RowKind.GATE, RowKind.TRANSFER, RowKind.MODEL}
    more = ", expressions, house events, groups and settings" if has_more else ""
    reading.warn(
        f"as event data, only the figures and descriptions of basic events are read, and not the gates{more};"
        " for those, give this file as the model",
        Location(file),
        is_caveat=bool(has_more),
    )


def _named_rows(tree: TreeTable) -> Iterator[tuple[str, InputRow]]:
    for row in tree.body:
        name = as_text(row.at(tree.name))
        with suppress(ValueError):
            name = name_in(name)
        yield name, row
