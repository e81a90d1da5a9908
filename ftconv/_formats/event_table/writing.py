"""A model's event data as a table."""

import csv
import io

from ftconv._formats.event_table.cells import CellContent
from ftconv._input import text
from ftconv._input.keywords import KEYWORDS, event_figures
from ftconv._model.model import Model

_WRITTEN = {"q": "probability", "label": "description"}


def table_of(model: Model) -> list[list[CellContent]]:
    """The headings, and a row for each basic event."""
    rows: list[dict[str, CellContent]] = [
        {"name": name, **event_figures(event), "label": event.label, "source": event.data_source}
        for name, event in model.basic_events.items()
    ]
    for row, event in zip(rows, model.basic_events.values(), strict=True) if model.is_dynamic else ():
        if isinstance(event.dormancy, float):
            row["dorm"] = event.dormancy
    used = {field for row in rows for field in row} | {"q", "rate"}
    fields = ["name", *(key for key in (*KEYWORDS, "ef", "dorm") if key in used), "label"]
    if any(row["source"] for row in rows):
        fields.append("source")
    headings: list[CellContent] = [_WRITTEN.get(field, field) for field in fields]
    return [headings, *([row.get(field) for field in fields] for row in rows)]


def write(model: Model, delimiter: str = ",") -> bytes:
    """The table as CSV."""
    return delimited(table_of(model), delimiter)


def delimited(table: list[list[CellContent]], delimiter: str) -> bytes:
    """Any table as a text file."""
    stream = io.StringIO()
    rows = [[text.as_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in table]
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(rows)
    # The mark is what makes Excel read UTF-8.
    return stream.getvalue().encode("utf-8" if stream.getvalue().isascii() else "utf-8-sig")
