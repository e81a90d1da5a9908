"""Results in the report layer of Open-PSA: a sum of products for each result."""

from collections.abc import Iterator, Mapping

from ftconv._analysis.results import Result, Results
from ftconv._formats.openpsa.names import is_reference
from ftconv._model.event_trees.subject import Kind
from ftconv._output.xml_lines import (
    Attributes,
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
from ftconv._views.rankings import IMPORTANCE_MEASURES
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.wording import in_digits


def write(results: Results, listing: Listing) -> Iterator[str]:
    """The document, line by line.

    A name that XML forbids is replaced, with the real one in `original-name`.
    """
    names = xml_names(results, is_reference)
    listing.warnings += lacking_answers(results)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<report>\n <information>\n'
    yield empty_tag(2, "software", {"name": "ftconv", "version": VERSION})
    yield empty_tag(2, "mission-time", {"value": results.mission_time})
    yield from warning_lines(results.warnings)
    yield " </information>\n <results>\n"
    for of in RunView(results).every:
        yield from _sum_of_products(of.at_mission_time, names, listing)
        yield from _importance(of.result, names.written)
    yield from warning_lines(listing.warnings)
    yield " </results>\n</report>\n"


def _sum_of_products(of: ResultView, names: XmlNames, listing: Listing) -> Iterator[str]:
    result = of.result
    yield start_tag(2, "sum-of-products", _named(result.top, names.written) | _summary(of))
    # The products of a top with initiators have always had their frequency under the name "probability".
    quantity = "probability" if of.kind is Kind.TOP else of.quantity_of_sets.replace(" ", "-")
    if result.cut_sets:
        for found in listing.of(result.top, result.cut_sets):
            order = len(found.events) or None
            yield start_tag(
                3, "product", {"order": order, quantity: found.probability, "sequence": found.sequence}
            )
            for event in found.events:
                named = _named(names.complemented.get(event, event), names.written)
                yield literal_lines(named, is_negated=event in names.complemented)
            yield "   </product>\n"
    yield "  </sum-of-products>\n"


def _importance(result: Result, names: Mapping[str, str]) -> Iterator[str]:
    if not result.importance:
        return
    truncated = " ".join(result.importance_truncated) or None
    yield start_tag(2, "importance", _named(result.top, names) | {"from-truncated-cut-sets": truncated})
    for key, measure in IMPORTANCE_MEASURES.items():
        yield empty_tag(3, "definition", {"name": _dashed(key), "value": measure.meaning})
    for row in result.importance:
        measures = {_dashed(key): getattr(row, key) for key in IMPORTANCE_MEASURES}
        yield empty_tag(3, "basic-event", _named(row.event, names) | measures)
    yield "  </importance>\n"


def _named(name: str, names: Mapping[str, str]) -> Attributes:
    if names[name] == name:
        return {"name": name}
    return {"name": names[name], "original-name": name}


def _summary(of: ResultView) -> Attributes:
    result = of.result
    summary: Attributes = {"description": result.label or None}
    if sets := result.cut_sets:
        summary |= {"products": in_digits(sets.count), "complete": sets.complete}
    if estimate := of.estimate:
        summary |= {
            of.quantity: estimate.value,
            "lower-bound": estimate.lower,
            "upper-bound": estimate.upper,
            "exact": estimate.exact,
            "frequency-unit": of.unit or None,
        }
    if of.kind is not Kind.TOP:
        summary["subject"] = of.kind.value
        if conditional := result.probability:
            summary |= {
                "conditional-probability": conditional.value,
                "conditional-lower-bound": conditional.lower,
                "conditional-upper-bound": conditional.upper,
            }
    return summary


def _dashed(key: str) -> str:
    return key.replace("_", "-")
