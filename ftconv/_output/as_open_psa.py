"""Results that validate against the schemas of Open-PSA's report layer, and against SCRAM's.

The standard defines the results but no document around them, so that is SCRAM's. The only element that
holds a number in both is the curve: a top's figure and its bounds are curves of one point, whose description
says whether it is exact. `products` counts all sets, listed or not.
"""

from collections.abc import Iterator
from itertools import islice

from ftconv._analysis.results import Estimate, MinimalSets, Result, Results, every_result, subject_of
from ftconv._formats.openpsa.names import is_identifier
from ftconv._model.event_trees.subject import Kind
from ftconv._model.model import Model
from ftconv._output.xml_lines import (
    XmlNames,
    empty_tag,
    lacking_answers,
    literal_lines,
    start_tag,
    warning_lines,
    xml_names,
)
from ftconv._version import VERSION
from ftconv._views.listing import Listing
from ftconv._views.wording import in_digits

_MOST_SEARCHED = 1_000  # sets, for the events of a sequence that has no importance

_UNITS = {"1/yr": "years-1", "1/h": "hours-1"}  # the schema has no place for others


def write(results: Results, listing: Listing) -> Iterator[str]:
    """The document, line by line."""
    names = xml_names(results, is_identifier)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<report>\n'
    yield from _information(results, names)
    with_figures = [
        result
        for result in every_result(results)
        if result.cut_sets or result.probability or result.frequency
    ]
    if with_figures:
        yield " <results>\n"
        for result in with_figures:
            yield from _curves(result, names.written[result.top], results)
            if result.cut_sets:
                yield from _sum_of_products(result, result.cut_sets, results.model, names, listing)
        yield " </results>\n"
    if listing.warnings:  # the place for warnings has gone by
        yield " <!-- The time limit ended a list of products early. -->\n"
    listing.warnings += lacking_answers(results)
    yield "</report>\n"


def _information(results: Results, names: XmlNames) -> Iterator[str]:
    yield " <information>\n"
    yield empty_tag(2, "software", {"name": "ftconv", "version": VERSION})
    yield "  <time/>\n"  # empty, so that a run repeats byte for byte
    yield start_tag(2, "calculated-quantity", {"name": "Fault tree analysis"})
    yield start_tag(3, "calculation-method", {"name": results.settings.method})
    yield f"    <limits><mission-time>{results.mission_time!r}</mission-time></limits>\n"
    yield "   </calculation-method>\n  </calculated-quantity>\n  <model-features/>\n"
    yield from warning_lines([*results.warnings, *lacking_answers(results)])
    yield from warning_lines(
        f"the cut sets of '{result.top}' are not complete"
        for result in every_result(results)
        if result.cut_sets and not result.cut_sets.complete
    )
    yield from warning_lines(
        f"'{name}' is written as '{written}'"
        for name, written in sorted(names.written.items())
        if written != name and name not in names.complemented
    )
    yield " </information>\n"


def _curves(result: Result, name: str, results: Results) -> Iterator[str]:
    if result.frequency:
        unit = _UNITS.get(results.model.frequency_unit)
        yield from _points(name, result.frequency, "frequency", "", results.mission_time, unit)
    if result.probability:
        prefix = "" if subject_of(result).kind is Kind.TOP else "conditional-"
        yield from _points(name, result.probability, "probability", prefix, results.mission_time)


def _points(
    name: str, estimate: Estimate, quantity: str, prefix: str, mission_time: float, unit: str | None = None
) -> Iterator[str]:
    figures = [
        (f"{prefix}{quantity}", "exact" if estimate.exact else "not exact", estimate.value),
        (f"{prefix}lower-bound", None, estimate.lower),
        (f"{prefix}upper-bound", None, estimate.upper),
    ]
    for title, description, value in figures:
        yield start_tag(
            2,
            "curve",
            {"name": name, "description": description, "X-title": "hours", "Y-title": title, "Y-unit": unit},
        )
        yield empty_tag(3, "point", {"X": mission_time, "Y": value})
        yield "  </curve>\n"


def _sum_of_products(
    result: Result, sets: MinimalSets, model: Model, names: XmlNames, listing: Listing
) -> Iterator[str]:
    summary: dict[str, object] = {
        "name": names.written[result.top],
        "description": result.label or None,
        "basic-events": _count_of_events(result, sets, model),
        "products": in_digits(sets.count),
    }
    yield start_tag(2, "sum-of-products", summary)
    for found in listing.of(result.top, sets):
        yield start_tag(3, "product", {"order": max(len(found.events), 1)})  # the schemas have no order 0
        for event in found.events:
            name = names.written[names.complemented.get(event, event)]
            yield literal_lines({"name": name}, is_negated=event in names.complemented)
        yield "   </product>\n"
    yield "  </sum-of-products>\n"


def _count_of_events(result: Result, sets: MinimalSets, model: Model) -> int:
    """Those under a top. A sequence or a total has no one gate, so its importance or its sets tell them."""
    if result.top in model.diagrams or model.event(result.top):
        names = set(model.under(result.top))
    else:
        names = {row.event for row in result.importance or ()}
        names.update(event for found in islice(sets.ranked, _MOST_SEARCHED) for event in found.events)
    return len(names & model.basic_events.keys())
