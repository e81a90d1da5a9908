"""Event data with tabs between its cells."""

from ftconv._formats import event_table
from ftconv._formats.event_table import HOLDS, IS_DATA, read
from ftconv._model.model import Model

__all__ = ["HOLDS", "IS_DATA", "read", "write"]


def write(model: Model) -> bytes:
    """The table as TSV."""
    return event_table.write(model, "\t")
