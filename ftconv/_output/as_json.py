"""Results as JSON, in the format of schemas/result.schema.json."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, fields, is_dataclass
from functools import cache
from itertools import islice

from ftconv._analysis.results import (
    Answer,
    AnswerSet,
    Importance,
    MinimalSet,
    MinimalSets,
    Result,
    Results,
    Sweep,
    SweepPoint,
    Target,
)
from ftconv._views.listing import LISTS, Listing
from ftconv._views.wording import in_digits

SCHEMA = "ftconv-result/1"

_LINES_A_PIECE = 200
_RESULT_KEYS = [field.name for field in fields(Result) if not field.name.startswith("_")]
_IMPORTANCE_KEYS = [field.name for field in fields(Importance)]

_Row = Importance | Mapping[str, object]

_dumps = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def write(results: Results, listing: Listing) -> Iterator[str]:
    """The text in pieces, with a line for each set. The warnings come last, as the listing may add one."""
    yield f'{{\n "schema": "{SCHEMA}",\n "mission_time": {_dumps(results.mission_time)},\n'
    yield f' "frequency_unit": {_dumps(results.model.frequency_unit)},\n'
    for name in LISTS:
        listed = getattr(results, name)
        yield f' "{name}": ['
        for index, result in enumerate(listed):
            yield ",\n  " if index else "\n  "
            yield from entry(name, result, listing)
        yield "\n ],\n" if listed else "],\n"
    yield f' "leading_total": {_dumps(results.leading_total)},\n'
    if results.modules:
        yield ' "modules": '
        yield from _array((_dumps(asdict(module)) for module in results.modules), "  ")
        yield ",\n"
    yield ' "caveats": '
    yield from _array(map(_dumps, results.caveats), "  ")
    yield ',\n "warnings": '
    yield from _array(map(_dumps, [*results.warnings, *listing.warnings]), "  ")
    yield "\n}\n"


def entry(list_name: str, result: Result, listing: Listing) -> Iterator[str]:
    """The object of one result in one of the lists."""
    line_of = _line_of if list_name == "results" else _quick_writer()
    yield "{"
    for place, key in enumerate(_RESULT_KEYS):
        comma = "," if place else ""
        yield f'{comma}\n   "{key}": '
        value = getattr(result, key)
        if isinstance(value, MinimalSets):
            yield _summary_of(value) + ', "ranked": '
            yield from _array(map(line_of, map(_set_record, listing.of(result.top, value))), "    ")
            yield "}"
        elif key == "importance" and value:
            yield from _array(map(line_of, value), "    ")
        elif isinstance(value, Sweep):
            yield f'{{"name": {_dumps(value.name)}, "points": '
            yield from _array(map(_point_line, value.points), "    ")
            yield "}"
        elif isinstance(value, Answer):
            yield from _answer(value, line_of)
        elif isinstance(value, Target):
            yield _dumps(vars(value) | {"checks": [_finite(vars(check)) for check in value.checks]})
        elif is_dataclass(value) and not isinstance(value, type):
            yield _dumps(_finite(vars(value)))
        else:
            yield _dumps(value)
    yield "\n  }"


def _answer(answer: Answer, line_of: Callable[[_Row], str]) -> Iterator[str]:
    figures = _finite(vars(answer)) | {
        "uncertainty": answer.uncertainty and _finite(vars(answer.uncertainty))
    }
    lists: dict[str, Iterable[_Row] | None] = {
        "cut_sets": None if answer.cut_sets is None else map(_answer_set_record, answer.cut_sets),
        "importance": answer.importance,
    }
    yield _dumps({key: value for key, value in figures.items() if key not in lists}).removesuffix("}")
    for key, rows in lists.items():
        yield f', "{key}": '
        yield from ["null"] if rows is None else _array(map(line_of, rows), "    ")
    yield "}"


def _answer_set_record(found: AnswerSet) -> dict[str, object]:
    record: dict[str, object] = {"events": found.events, "value": found.value}
    if found.sequence is not None:
        record["sequence"] = found.sequence
    if found.at_mission_time is not None:
        record["at_mission_time"] = found.at_mission_time
    return record


def _set_record(found: MinimalSet) -> dict[str, object]:
    record: dict[str, object] = {"events": found.events, "probability": found.probability}
    if found.sequence is not None:
        record["sequence"] = found.sequence
    return record


def _point_line(point: SweepPoint) -> str:
    estimates = {"probability": point.probability, "frequency": point.frequency, "answer": point.answer}
    figures = {key: estimate and _finite(vars(estimate)) for key, estimate in estimates.items()}
    return _dumps({"value": point.value, **figures})


def _line_of(row: _Row) -> str:
    if isinstance(row, Importance):
        row = {key: getattr(row, key) for key in _IMPORTANCE_KEYS}
    return _dumps(_finite(row))


@cache
def _quick_writer() -> Callable[[_Row], str]:
    """For a plant, which has millions of numbers. Those of orjson read back exactly too."""
    import orjson

    def line_of(row: _Row) -> str:
        try:
            line = orjson.dumps(row).decode()
        except orjson.JSONEncodeError:  # a name that is no valid Unicode
            return _line_of(row)
        return _line_of(row) if "null" in line else line  # orjson writes infinity as null

    return line_of


def _summary_of(sets: MinimalSets) -> str:
    """The start of a family's object. Its counts may have more digits than `json` will write."""
    by_order = ", ".join(f'"{order}": {in_digits(count)}' for order, count in sets.by_order.items())
    rest = {"total_probability": sets.total_probability, "cutoff": sets.cutoff, "truncation": sets.truncation}
    members = [
        f'"count": {in_digits(sets.count)}',
        f'"complete": {_dumps(sets.complete)}',
        f'"by_order": {{{by_order}}}',
        *(f'"{key}": {_dumps(value)}' for key, value in _finite(rest).items()),
    ]
    return "{" + ", ".join(members)


def _finite(record: Mapping[str, object]) -> dict[str, object]:
    """JSON has no number for infinity, so it becomes a string."""
    return {key: "inf" if value == math.inf else value for key, value in record.items()}


def _array(items: Iterator[str], indent: str) -> Iterator[str]:
    """An array with a line for each item. Its bracket closes one space further out."""
    is_empty = True
    while lines := list(islice(items, _LINES_A_PIECE)):
        before = "[" if is_empty else ","
        yield f"{before}\n{indent}" + f",\n{indent}".join(lines)
        is_empty = False
    yield "[]" if is_empty else f"\n{indent[:-1]}]"
