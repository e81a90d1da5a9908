"""Results as pandas tables. docs/api.md lists their columns."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ftconv._analysis.results import Estimate, Result, Results, subject_of
from ftconv._errors import OutputError, bad_input
from ftconv._views.kinds import quantity_of_sets
from ftconv._views.listing import every_result
from ftconv._views.wording import MEASURES

_Row = tuple[object, ...]
_LARGEST_INTEGER = 2**63 - 1  # of a column of pandas; a count of sets may be far above it


class _Table(NamedTuple):
    """The type of each column after `top`, and the rows of one result."""

    columns: dict[str, str]
    rows: Callable[[Result, Results], Iterator[_Row]]


def frame_of(results: Results, name: str) -> Any:
    """The table of that name. It has its columns even if it has no rows."""
    if name not in _TABLES:
        raise bad_input(f"the frame '{name}' is unknown; use one of {', '.join(_TABLES)}")
    try:
        import pandas
    except ImportError as error:
        raise OutputError("a frame needs pandas; install it with: pip install 'ftconv[pandas]'") from error
    table = _TABLES[name]
    listed = results.sequences if name == "sequences" else every_result(results)
    rows = [(result.top, *row) for result in listed for row in table.rows(result, results)]
    frame = pandas.DataFrame(rows, columns=["top", *table.columns], dtype=object)
    types = dict(table.columns)
    if "cut_sets" in types and any((count or 0) > _LARGEST_INTEGER for count in frame["cut_sets"]):
        types["cut_sets"] = "object"
    frame = frame.astype(types).infer_objects()
    frame.attrs["warnings"] = list(results.warnings)
    return frame


def _bounded(estimate: Estimate | None) -> _Row:
    return (estimate.value, estimate.lower, estimate.upper) if estimate else (None, None, None)


def _figures(probability: Estimate | None, frequency: Estimate | None) -> _Row:
    known = [estimate for estimate in (probability, frequency) if estimate]
    is_exact = bool(known) and all(estimate.exact for estimate in known)
    return (*_bounded(probability), *_bounded(frequency), is_exact)


def _summary(result: Result, results: Results) -> Iterator[_Row]:
    kind = subject_of(result).kind.value
    sets = result.cut_sets
    counts = (sets.count, sets.complete) if sets else (None, None)
    verdict = result.target.verdict if result.target else None
    yield result.label, kind, *_figures(result.probability, result.frequency), result.method, *counts, verdict


def _cut_sets(result: Result, results: Results) -> Iterator[_Row]:
    quantity = quantity_of_sets(result, subject_of(result).kind)
    for rank, found in enumerate(result.cut_sets.ranked if result.cut_sets else (), start=1):
        figures = (None, found.probability) if quantity == "frequency" else (found.probability, None)
        yield rank, len(found.events), found.events, *figures, found.sequence


def _importance(result: Result, results: Results) -> Iterator[_Row]:
    for row in result.importance or ():
        measures = [getattr(row, key) for key in MEASURES]
        yield row.event, results.model.label_of(row.event), *measures, tuple(result.importance_truncated)


def _curve(result: Result, results: Results) -> Iterator[_Row]:
    if result.time:
        for hours, value in result.time.curve or ():
            yield hours, value, result.time.from_cut_sets


def _sweep(result: Result, results: Results) -> Iterator[_Row]:
    if result.sweep:
        for point in result.sweep.points:
            yield result.sweep.name, point.value, *_figures(point.probability, point.frequency)


_FIGURES = {
    **dict.fromkeys(("probability", "lower", "upper"), "float"),
    **dict.fromkeys(("frequency", "frequency_lower", "frequency_upper"), "float"),
    "exact": "bool",
}
_SUMMARY = {
    "label": "object",
    "kind": "object",
    **_FIGURES,
    "method": "object",
    "cut_sets": "Int64",
    "complete": "boolean",
    "target": "object",
}
_CUT_SETS = {
    "rank": "int64",
    "order": "int64",
    "events": "object",
    "probability": "float",
    "frequency": "float",
    "sequence": "object",
}
_IMPORTANCE = {
    "event": "object",
    "label": "object",
    **dict.fromkeys(MEASURES, "float"),
    "truncated": "object",
}
_TABLES = {
    "summary": _Table(_SUMMARY, _summary),
    "cut_sets": _Table(_CUT_SETS, _cut_sets),
    "importance": _Table(_IMPORTANCE, _importance),
    "curve": _Table({"hours": "float", "probability": "float", "from_cut_sets": "bool"}, _curve),
    "sweep": _Table({"name": "object", "value": "float", **_FIGURES}, _sweep),
    "sequences": _Table(_SUMMARY, _summary),
}
