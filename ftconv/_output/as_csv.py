"""Results as one long table: a row for each figure, which `kind` names."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice

from ftconv._analysis.methods.table import FOR_APPROXIMATIONS, METHODS
from ftconv._analysis.results import (
    Answer,
    Estimate,
    Results,
)
from ftconv._input.text import as_cell
from ftconv._model.event_trees.subject import Kind
from ftconv._views import figures, rankings, summaries
from ftconv._views.listing import Listing
from ftconv._views.rankings import IMPORTANCE_MEASURES, SET_FIELDS, SetField
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.wording import in_digits, printable

COLUMNS = ("top", "kind", "rank", "order", "events", "hours", "value", "lower", "upper", "note")

_LINES_A_PIECE = 500
_SPREAD = (
    "samples",
    "seed",
    "mean",
    "standard_error",
    "standard_deviation",
    "p05",
    "p50",
    "p95",
    "error_factor",
    "clipped",
)
_REMEMBERED_TEXTS = 4096  # a plant has millions of rows, which repeat a few names

_CsvRow = Mapping[str, object]


def write(results: Results, listing: Listing) -> Iterator[str]:
    """The table, some lines at a time."""
    yield line_of(COLUMNS)
    rows = _rows(RunView(results), listing)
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


def _rows(run: RunView, listing: Listing) -> Iterator[_CsvRow]:
    for view in run.every:
        of = view.at_mission_time
        sets = (row for field in SET_FIELDS for row in _sets(run, of, field, listing))
        released = chain(
            _main_figures(run, of), sets, _importance(run, of), _further_figures(of), _what_if(of)
        )
        for row in chain(released, _answer(run, view)):
            yield {"top": of.name, **row}
    for module in summaries.modules(run).records():
        row = {"top": module["name"], "kind": "dynamic_module", **_members(module["events"])}
        note = "one event in cut sets and importance"
        if estimate := module["probability"]:
            row |= _bounded(estimate)
            note = f"{row['note']}; {module['states']} states; {note}"
        yield row | {"note": note}
    if run.model.frequency_unit:
        yield {"kind": "frequency_unit", "note": run.model.frequency_unit}
    for caveat in run.results.caveats:
        yield {"kind": "caveat", "note": caveat}
    for warning in [*run.results.warnings, *listing.warnings]:
        yield {"kind": "warning", "note": warning}


def _bounded(estimate: Estimate, *notes: str) -> dict[str, object]:
    note = "; ".join(["exact" if estimate.exact else "not exact", *notes])
    return {"value": estimate.value, "lower": estimate.lower, "upper": estimate.upper, "note": note}


def _members(events: Sequence[str]) -> dict[str, object]:
    return {"order": len(events), "events": " & ".join(map(_quoted_if_needed, events))}


def _quoted_if_needed(name: str) -> str:
    """A name that cannot be mistaken in a list joined by "&"."""
    if "&" in name or '"' in name:
        return json.dumps(name, ensure_ascii=False)
    return name


def _main_figures(run: RunView, of: ResultView) -> Iterator[_CsvRow]:
    result, is_top = of.result, of.kind is Kind.TOP
    method = f"method {result.method}"
    if result.approximation:
        on_sets = result.method if METHODS[result.method].works_on_sets else FOR_APPROXIMATIONS.name
        method = f"method {on_sets} after {result.approximation}"
    if not is_top:
        yield {"kind": "subject", "note": of.kind.value}
    for kind in ("probability", "reliability", "frequency"):
        if estimate := getattr(result, kind):
            condition = [] if is_top or kind == "frequency" else ["conditional on the initiator"]
            yield {"kind": kind, "hours": run.results.mission_time, **_bounded(estimate, method, *condition)}
    if result.cut_sets and not is_top:
        yield {"kind": "cut_set_quantity", "note": of.quantity_of_sets}
    if result.engine:
        yield {"kind": "engine", "note": result.engine}


def _sets(run: RunView, of: ResultView, field: SetField, listing: Listing) -> Iterator[_CsvRow]:
    sets, kind = getattr(of.result, field), field.removesuffix("s")
    if not sets:
        return
    yield {
        "kind": f"{kind}_count",
        "value": in_digits(sets.count),
        "note": "complete" if sets.complete else "truncated",
    }
    if not sets.complete:
        yield {"kind": f"{kind}_cutoff", "value": sets.cutoff, "note": f"truncation: {sets.truncation}"}
    for order, count in sets.by_order.items():
        yield {"kind": f"{kind}_count_by_order", "order": order, "value": in_digits(count)}
    yield from _ranking(run, of, field, listing)


def _ranking(run: RunView, of: ResultView, field: SetField, listing: Listing) -> Iterator[_CsvRow]:
    kind = field.removesuffix("s")
    table = rankings.ranking(run, of, field, listing).only("rank", "events", "value", "sequence")
    for rank, events, value, sequence in table.values():
        yield {"kind": kind, "rank": rank, **_members(events), "value": value, "note": sequence}


def _importance(run: RunView, of: ResultView) -> Iterator[_CsvRow]:
    if not of.result.importance:
        return
    table = rankings.importance(run, of)
    for key, measure in IMPORTANCE_MEASURES.items():
        yield {"kind": "definition", "note": f"{key}: {measure.meaning}"}
        note = "from truncated cut sets" if key in of.result.importance_truncated else ""
        for event, value in table.only("name", key).values():
            yield {"kind": key, "events": event, "value": value, "note": note}


def _further_figures(of: ResultView) -> Iterator[_CsvRow]:
    """Those over time, and the spread."""
    if time := of.result.time:
        for key, value, band in figures.time_figures(of).only("key", "value", "band").values():
            yield {"kind": key, "value": value, "note": band}
        for note in time.notes:
            yield {"kind": "note", "note": note}
        for hours, value in figures.curve(of).only("hours", "probability").values():
            yield {"kind": "curve", "hours": hours, "value": value}
    yield from _spread(of)


def _spread(of: ResultView) -> Iterator[_CsvRow]:
    if of.uncertainty:
        [spread] = summaries.spreads([of]).only(*_SPREAD).records()
        for key, value in spread.items():
            yield {"kind": f"uncertainty_{key}", "value": value}
        for low, high, count in figures.histogram(of).values():
            yield {"kind": "histogram", "lower": low, "upper": high, "value": count}


def _what_if(of: ResultView) -> Iterator[_CsvRow]:
    points = figures.sweep(of).only("name", "value", "probability", "frequency").records()
    for rank, point in enumerate(points, start=1):
        about = {"rank": rank, "events": point["name"]}
        yield {"kind": "sweep_value", **about, "value": point["value"]}
        for kind in ("probability", "frequency"):
            if estimate := point[kind]:
                yield {"kind": f"sweep_{kind}", **about, **_bounded(estimate)}
    if target := of.result.target:
        yield {"kind": "target", "value": target.limit, "note": target.verdict}
        for rank, check in enumerate(target.checks, start=1):
            note = f"{check.target} is {check.verdict}: {check.reason}"
            yield {"kind": "target_check", "rank": rank, "value": check.value, "note": note}


def _answer(run: RunView, of: ResultView) -> Iterator[_CsvRow]:
    """Its own row; and if it is not the figure at the mission time, those of what explains it."""
    answer = of.result.answer
    yield {"kind": "answer", **_figure_of(answer)}
    if not of.is_measured:
        return
    sets = _ranking(run, of, "cut_sets", Listing()) if answer.cut_sets else ()
    importance = _importance(run, of) if answer.importance else ()
    for row in chain(sets, importance, _spread(of) if answer.uncertainty else ()):
        if row["kind"] != "definition":
            yield {**row, "kind": f"answer_{row['kind']}"}
    if sweep := of.result.sweep:
        for rank, point in enumerate(sweep.points, start=1):
            yield {
                "kind": "sweep_answer",
                "rank": rank,
                "events": sweep.name,
                **_figure_of(point.answer or answer),
            }


def _figure_of(answer: Answer) -> dict[str, object]:
    note = "; ".join(filter(None, [answer.measure, answer.unit, answer.note]))
    return {"value": answer.value, "lower": answer.lower, "upper": answer.upper, "note": note}
