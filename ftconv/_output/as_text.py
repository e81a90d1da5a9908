"""Results as tables for a terminal."""

from collections.abc import Iterable, Iterator, Sequence

from ftconv._analysis.results import Result, Results
from ftconv._output.text_blocks import block, dynamic_modules, heading, table
from ftconv._output.text_plant import PlantText
from ftconv._views.conditions import conditions_of, in_words, title_for
from ftconv._views.listing import Listing
from ftconv._views.wording import MEASURES, printable


def write(results: Results, listing: Listing) -> Iterator[str]:
    """The text, line by line. Warnings are not part of it: they go to standard error."""
    for line in _lines(results, listing):
        yield printable(line).rstrip() + "\n"


def _lines(results: Results, listing: Listing) -> Iterator[str]:
    parts: Iterable[Iterable[str]] = [block(result, results, listing) for result in results]
    in_full: Sequence[Result] = results.results
    if results.sequences or results.totals or results.phases:
        plant = PlantText(results, listing)
        parts = plant.parts()
        in_full = plant.in_full()
    if conditions := conditions_of(results):
        yield from heading(title_for(conditions))
        yield from table([condition.kind, in_words(condition)] for condition in conditions)
        yield ""
    for index, part in enumerate(parts):
        if index:
            yield ""
        yield from part
    if results.modules:
        yield from dynamic_modules(results)
    if any(result.importance for result in in_full) and results.settings.listed != 0:
        yield ""
        for measure in MEASURES.values():
            yield f"{measure.title}: {measure.meaning}."
