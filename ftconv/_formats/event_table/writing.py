"""A model's event data as a table."""

from ftconv._formats.event_table.cells import CellContent
from ftconv._input.keywords import KEYWORDS, written_figures
from ftconv._model.model import Model

_WRITTEN = {"q": "probability", "label": "description"}


def table_of(model: Model) -> list[list[CellContent]]:
    """The headings, and a row for each basic event."""
    is_dynamic = model.is_dynamic
    rows: list[dict[str, CellContent]] = []
    for name, event in model.basic_events.items():
        rows.append(
            {"name": name, **written_figures(event), "label": event.label, "source": event.data_source}
        )
        if is_dynamic and isinstance(event.dormancy, float):
            rows[-1]["dorm"] = event.dormancy
    used = {field for row in rows for field in row} | {"q", "rate"}
    fields = ["name", *(key for key in (*KEYWORDS, "ef", "dorm") if key in used), "label"]
    if any(row["source"] for row in rows):
        fields.append("source")
    written = _WRITTEN | {"frequency": frequency_heading(model)}
    headings: list[CellContent] = [written.get(field, field) for field in fields]
    return [headings, *([row.get(field) for field in fields] for row in rows)]


def frequency_heading(model: Model) -> str:
    return f"frequency ({model.frequency_unit})" if model.frequency_unit else "frequency"
