"""The rankings and the event data on the pages of releases 0.1.0 and 0.2.0, compared row by row."""

import math
import re
from collections.abc import Iterator
from typing import Any

from ftconv._archive.checks.changes import Change
from ftconv._compat.page_text import PageText, PrintedRow
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.model import Model
from ftconv._pdf.tags import squeezed

DATA_CAPTION = "Data of the events"  # which release 0.1.0 lacks, as it does their sources
_LONGEST_CONTRIBUTOR = 200
_MOST_EVENTS = 5_000
_EVENT_ROUNDING = 1e-5  # their values have six digits
_RANKED_SET = re.compile(r"(\d+)\.(cut_sets|path_sets)\.ranked\.(\d+)\.probability")
_RANKED_EVENT = re.compile(r"(\d+)\.importance\.(\d+)\.birnbaum")
_RANKED_IN_A_PLANT = re.compile(
    r"(sequences|totals|phases)\.(\d+)\.(cut_sets|path_sets)\.ranked\.(\d+)\.probability"
)
_EVENT_IN_A_PLANT = re.compile(r"(sequences|totals|phases)\.(\d+)\.importance\.(\d+)\.birnbaum")


def changed_event_data(results: Any, text: PageText, model: Model, mission_time: float) -> Iterator[Change]:
    """Where the pages describe an event, or give its value, otherwise than the model does."""
    analysed, model = model, model.as_drawn
    evaluator = Evaluator(model.parameters, mission_time)
    names = {name for result in results for name in model.under(result["top"])} - model.gates.keys()
    prints_sources = bool(text.count(DATA_CAPTION))
    if model.plant:  # its sequences rest on further events
        printed_names = {row.cells[0] for row in text.rows if row.section == "Event data"}
        defined = (*model.basic_events, *model.house_events)
        names.update(name for name in defined if squeezed(name) in printed_names)
    for name in sorted(names)[:_MOST_EVENTS]:
        event = model.basic_events.get(name) or model.house_events[name]
        rows = text.rows_of("Event data", name)
        described = [row for row in rows if row.starts_with(name, event.label)]
        if not described:
            printed = " | ".join(rows[0].cells) if rows else None
            yield Change("", ("event_data", name, "description"), printed, event.label)
        elif name in model.basic_events and (law := model.basic_events[name].value) is not None:
            value = evaluator.probabilities(law)[0]
            place = -2 if prints_sources and event.data_source else -1
            if not any(_gives(row.cells[place], value) for row in described):
                yield Change("", ("event_data", name, "value"), described[0].cells[place], value)
        if described and prints_sources and not _ends_with(described[0], event.data_source):
            yield Change("", ("event_data", name, "source"), described[0].cells[-1], event.data_source)
    for row in text.rows:
        if found := _set_in(row, results):
            result, rank, events = found
            labels = [getattr(analysed.basic_events.get(name), "label", "") for name in events]
            description = "; ".join(label or name for label, name in zip(labels, events, strict=True))
            if any(labels) and _lists(row, rank, events) and not _lists(row, rank, events, description):
                path = ("event_data", ", ".join(events), "description")
                yield Change(result["top"], path, " | ".join(row.cells), description)


def wrong_rankings(results: Any, text: PageText) -> Iterator[str]:
    """The rows of sets and of importance that print a top's figure beside another name."""
    for row in text.rows:
        if found := _set_in(row, results):
            result, rank, events = found
            if not _lists(row, rank, events):
                names = ", ".join(events)
                yield f"page {row.page} does not print set {rank} of '{result['top']}' as '{names}'"
        for match in filter(None, map(_RANKED_EVENT.fullmatch, row.figures)):
            result = results[int(match[1])]
            event = result["importance"][int(match[2])]["event"]
            if not row.starts_with(event):
                yield f"page {row.page} prints the importance of '{event}' under another name"


def wrong_rankings_of_a_plant(stored: Any, text: PageText) -> Iterator[str]:
    """As `wrong_rankings`, for sequences, totals and phases."""
    for row in text.rows:
        for match in filter(None, map(_RANKED_IN_A_PLANT.fullmatch, row.figures)):
            list_name, index, family, place = match.groups()
            result = stored[list_name][int(index)]
            found = result[family]["ranked"][int(place)]
            rank = int(place) + 1
            names = ", ".join(found["events"]) or "(none)"
            if not row.starts_with(str(rank), found.get("sequence", ""), names):
                yield f"page {row.page} does not print set {rank} of '{result['top']}' as '{names}'"
        for match in filter(None, map(_EVENT_IN_A_PLANT.fullmatch, row.figures)):
            list_name, index, place = match.groups()
            event = stored[list_name][int(index)]["importance"][int(place)]["event"]
            if not row.starts_with(event):
                yield f"page {row.page} prints the importance of '{event}' under another name"


def _set_in(row: PrintedRow, results: Any) -> tuple[Any, int, list[str]] | None:
    """The top, the rank and the events of the set whose probability a row prints."""
    for match in filter(None, map(_RANKED_SET.fullmatch, row.figures)):
        result, place = results[int(match[1])], int(match[3])
        return result, place + 1, result[match[2]]["ranked"][place]["events"]
    return None


def _lists(row: PrintedRow, rank: int, events: list[str], description: str = "") -> bool:
    """Whether a row names a set: in a ranking, or briefly among the largest contributors."""
    names = ", ".join(events) or "(none)"
    return row.starts_with(str(rank), names, description) or row.starts_with(
        _brief(names), _brief(description)
    )


def _brief(text: str) -> str:
    return text if len(text) <= _LONGEST_CONTRIBUTOR else text[:_LONGEST_CONTRIBUTOR] + "…"


def _ends_with(row: PrintedRow, source: str) -> bool:
    """Whether the last cell is the source, if there is one; or its start, if the row is cut."""
    wanted, last = squeezed(source), row.cells[-1]
    return not wanted or last == wanted or (bool(row.cut) and wanted.startswith(last))


def _gives(cell: str, value: float) -> bool:
    """Whether a cell of the event data is a value; or none, as the limits may have it."""
    try:
        return cell == "-" or math.isclose(float(cell), value, rel_tol=_EVENT_ROUNDING)
    except ValueError:
        return False
