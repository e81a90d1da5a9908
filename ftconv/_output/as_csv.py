"""Results as one long table: a row for each figure, which `kind` names."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import lru_cache
from itertools import islice

from ftconv._analysis.methods.table import FOR_APPROXIMATIONS, METHODS
from ftconv._analysis.results import (
    DynamicModule,
    MinimalSets,
    Result,
    Results,
    Sweep,
    TimeFigures,
    Uncertainty,
    subject_of,
)
from ftconv._input.text import as_cell
from ftconv._model.event_trees.subject import Kind
from ftconv._views.kinds import quantity_of_sets
from ftconv._views.listing import Listing, every_result
from ftconv._views.wording import MEASURES, in_digits, printable

COLUMNS = ("top", "kind", "rank", "order", "events", "hours", "value", "lower", "upper", "note")

_LINES_A_PIECE = 500
_REMEMBERED_TEXTS = 4096  # a plant has millions of rows, which repeat a few names

_Row = Mapping[str, object]


def write(results: Results, listing: Listing) -> Iterator[str]:
    """The table, some lines at a time."""
    yield line_of(COLUMNS)
    rows = _rows(results, listing)
    while piece := list(islice(rows, _LINES_A_PIECE)):
        yield _lines_of(map(row.get, COLUMNS) for row in piece)


def line_of(cells: Sequence[object]) -> str:
    """One line of CSV, in which no text can be taken for a formula."""
    return _lines_of([cells])


def _lines_of(rows: Iterable[Iterable[object]]) -> str:
    lines = io.StringIO()
    safe = ([_safe(cell) if isinstance(cell, str) else cell for cell in cells] for cells in rows)
    csv.writer(lines, lineterminator="\n").writerows(safe)
    return lines.getvalue()


@lru_cache(maxsize=_REMEMBERED_TEXTS)
def _safe(text: str) -> str:
    return as_cell(printable(text))


def _rows(results: Results, listing: Listing) -> Iterator[_Row]:
    for result in every_result(results):
        for row in _figures(result, subject_of(result).kind, results.mission_time, listing):
            yield {"top": result.top, **row}
    for module in results.modules:
        yield _module(module)
    for warning in [*results.warnings, *listing.warnings]:
        yield {"kind": "warning", "note": warning}


def _module(module: DynamicModule) -> _Row:
    """`order` is the number of its events."""
    row = {"top": module.name, "kind": "dynamic_module", "order": len(module.events)}
    row["events"] = " & ".join(map(_quoted_if_needed, module.events))
    row["note"] = "one event in cut sets and importance"
    if estimate := module.probability:
        row["note"] = f"{'exact' if estimate.exact else 'not exact'}; {module.states} states; {row['note']}"
        row |= {"value": estimate.value, "lower": estimate.lower, "upper": estimate.upper}
    return row


def _method_on_sets(result: Result) -> str:
    return result.method if METHODS[result.method].works_on_sets else FOR_APPROXIMATIONS.name


def _figures(result: Result, subject: Kind, hours: float, listing: Listing) -> Iterator[_Row]:
    if subject is not Kind.TOP:
        yield {"kind": "subject", "note": subject.value}
    for kind in ("probability", "reliability", "frequency"):
        if estimate := getattr(result, kind):
            exactness = "exact" if estimate.exact else "not exact"
            note = f"{exactness}; method {result.method}"
            if result.approximation:
                note = f"{exactness}; method {_method_on_sets(result)} after {result.approximation}"
            if subject is not Kind.TOP and kind != "frequency":
                note += "; conditional on the initiator"
            yield {
                "kind": kind,
                "hours": hours,
                "value": estimate.value,
                "lower": estimate.lower,
                "upper": estimate.upper,
                "note": note,
            }
    if result.cut_sets and subject is not Kind.TOP:
        yield {"kind": "cut_set_quantity", "note": quantity_of_sets(result, subject)}
    if result.engine:
        yield {"kind": "engine", "note": result.engine}
    if result.cut_sets:
        yield from _sets("cut_set", result.top, result.cut_sets, listing)
    if result.path_sets:
        yield from _sets("path_set", result.top, result.path_sets, listing)
    yield from _importance(result)
    if result.time:
        yield from _time_figures(result.time)
    if result.uncertainty:
        yield from _uncertainty(result.uncertainty)
    if result.sweep:
        yield from _sweep(result.sweep)
    if result.target:
        yield {"kind": "target", "value": result.target.limit, "note": result.target.verdict}


def _sweep(sweep: Sweep) -> Iterator[_Row]:
    for rank, point in enumerate(sweep.points, start=1):
        about = {"rank": rank, "events": sweep.name}
        yield {"kind": "sweep_value", **about, "value": point.value}
        for kind, estimate in (("probability", point.probability), ("frequency", point.frequency)):
            if estimate:
                figures = {"value": estimate.value, "lower": estimate.lower, "upper": estimate.upper}
                note = "exact" if estimate.exact else "not exact"
                yield {"kind": f"sweep_{kind}", **about, **figures, "note": note}


def _sets(kind: str, top: str, sets: MinimalSets, listing: Listing) -> Iterator[_Row]:
    yield {
        "kind": f"{kind}_count",
        "value": in_digits(sets.count),
        "note": "complete" if sets.complete else "truncated",
    }
    if not sets.complete:
        yield {"kind": f"{kind}_cutoff", "value": sets.cutoff, "note": f"truncation: {sets.truncation}"}
    for order, count in sets.by_order.items():
        yield {"kind": f"{kind}_count_by_order", "order": order, "value": in_digits(count)}
    for rank, found in enumerate(listing.of(top, sets), start=1):
        yield {
            "kind": kind,
            "rank": rank,
            "order": len(found.events),
            "events": " & ".join(map(_quoted_if_needed, found.events)),
            "value": found.probability,
            "note": found.sequence,
        }


def _quoted_if_needed(name: str) -> str:
    """A name that cannot be mistaken in a list joined by "&"."""
    if "&" in name or '"' in name:
        return json.dumps(name, ensure_ascii=False)
    return name


def _importance(result: Result) -> Iterator[_Row]:
    if not result.importance:
        return
    for key, measure in MEASURES.items():
        yield {"kind": "definition", "note": f"{key}: {measure.meaning}"}
        note = "from truncated cut sets" if key in result.importance_truncated else ""
        for row in result.importance:
            yield {"kind": key, "events": row.event, "value": getattr(row, key), "note": note}


def _time_figures(time: TimeFigures) -> Iterator[_Row]:
    long_run = ("availability", "unavailability", "mtbf", "mean_down_time")
    for kind in ("failure_rate", "mttf", "average", "failure_frequency", "b10_life", *long_run):
        value = getattr(time, kind)
        if value is not None:
            yield {"kind": kind, "value": value, "note": getattr(time, f"{kind}_band", None)}
    for note in time.notes:
        yield {"kind": "note", "note": note}
    for hours, value in time.curve or ():
        yield {"kind": "curve", "hours": hours, "value": value}


def _uncertainty(spread: Uncertainty) -> Iterator[_Row]:
    for field in fields(spread):
        if field.name not in ("histogram", "from_cut_sets"):
            yield {"kind": f"uncertainty_{field.name}", "value": getattr(spread, field.name)}
    for low, high, count in spread.histogram:
        yield {"kind": "histogram", "lower": low, "upper": high, "value": count}
