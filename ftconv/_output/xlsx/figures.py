"""The tables with a few rows for each result: its figures, their course over time, and their spread."""

from collections.abc import Iterator, Sequence

from ftconv._analysis.results import Estimate, Result, Results, subject_of
from ftconv._model.event_trees.subject import Kind
from ftconv._output.xlsx.cells import (
    SHARE,
    Cell,
    Number,
    Row,
    Table,
    estimate_cells,
    estimate_headings,
    general,
    scientific,
)
from ftconv._pdf.plant_view import PlantView
from ftconv._views import wording
from ftconv._views.listing import every_result
from ftconv._views.wording import DIGITS

_QUANTITIES = ("Frequency", "Probability", "Conditional probability", "Sum of conditional probabilities")
_ESTIMATE_HEADINGS = [heading for quantity in _QUANTITIES for heading in estimate_headings(quantity)]
_FROM_CUT_SETS = "Not exact: from the likeliest cut sets."


def main_figures(
    title: str, listed: Sequence[Result], results: Results, plant: PlantView | None, remarks: Sequence[str]
) -> Table:
    """A row for each of these results."""
    lead = plant.lead.name if plant and plant.lead else "the listed sequences"
    headings = [
        *("Result", "Description", "Kind", "End state", "Target", "Verdict"),
        *_ESTIMATE_HEADINGS,
        *("Reliability", f"Share of {wording.printable(lead)}", "Method", "Cut sets", "Notes"),
    ]
    return Table(title, headings, (_main_row(result, results, plant) for result in listed), remarks)


def _main_row(result: Result, results: Results, plant: PlantView | None) -> Row:
    kind = subject_of(result).kind
    end_state, share = "", None
    if plant and (entry := plant.sequences.get(result.top) or plant.totals.get(result.top)):
        end_state = plant.end_state_of(entry.name) if kind is Kind.SEQUENCE else ""
        share = plant.share(entry.value) if plant.share_text(entry) else None
    reliability = result.reliability if result.top in results.model.diagrams else None
    target = result.target
    return [
        result.top,
        result.label,
        kind.value if plant else None,
        end_state,
        *((general(target.limit), target.verdict) if target else (None, None)),
        *_estimates(result.frequency, result.probability, kind),
        scientific(reliability.value, wording.near_one(reliability), reliability.exact)
        if reliability
        else None,
        None if share is None else Number(share, SHARE),
        wording.method_of(results.settings, result),
        result.cut_sets.count if result.cut_sets else None,
        " ".join(_notes(result, results)),
    ]


def _estimates(frequency: Estimate | None, probability: Estimate | None, kind: Kind) -> list[Cell]:
    """Each of the quantities has columns of its own, so that no sum or chart mixes them."""
    is_top = kind is Kind.TOP
    has_one_initiator = kind in (Kind.SEQUENCE, Kind.INITIATOR)
    return [
        *estimate_cells(frequency),
        *estimate_cells(probability if is_top else None),
        *estimate_cells(probability if has_one_initiator else None),
        *estimate_cells(None if is_top or has_one_initiator or frequency else probability),
    ]


def _notes(result: Result, results: Results) -> Iterator[str]:
    if not (result.frequency or result.probability):
        yield "No figure: events lack data."
    if result.probability and (gap := wording.short_of_one(result.probability, result.reliability)):
        yield f"The probability is {gap}."
    if result.cut_sets and not result.cut_sets.complete:
        yield f"The cut sets are {wording.extent_of(result.cut_sets, results.settings.max_order, 'figure')}."
    if result.limited:
        yield "The time or memory limit shaped this result."


def over_time(results: Results) -> Table:
    """The mean time to failure and the like."""

    def rows() -> Iterator[Row]:
        for result in every_result(results):
            if time := result.time:
                note = _FROM_CUT_SETS if time.from_cut_sets else ""
                for row in wording.time_rows(result):
                    value = scientific(row.value, row.digits, exact=not time.from_cut_sets)
                    yield result.top, row.title, value, row.suffix, note
                for note in time.notes:
                    yield result.top, None, None, None, note

    return Table("Over time", ("Result", "Figure", "Value", "Unit or band", "Notes"), rows())


def curve(results: Results) -> Table:
    """The probability at each step."""

    def rows() -> Iterator[Row]:
        for result in every_result(results):
            if time := result.time:
                note = _FROM_CUT_SETS if time.from_cut_sets else ""
                for hours, value in time.curve or ():
                    yield result.top, general(hours), scientific(value, DIGITS, not time.from_cut_sets), note

    return Table("Curve", ("Result", "Hours", "Probability", "Notes"), rows())


def uncertainty(results: Results) -> Table:
    """A row for each result that was sampled."""
    figures = {**wording.UNCERTAINTY_ROWS, "standard_deviation": "Standard deviation"}

    def rows() -> Iterator[Row]:
        for result in every_result(results):
            if spread := result.uncertainty:
                quantity, _ = wording.headline(result)
                values = [scientific(getattr(spread, key), exact=not spread.from_cut_sets) for key in figures]
                notes = [wording.what_is_sampled(result), _FROM_CUT_SETS if spread.from_cut_sets else ""]
                yield result.top, quantity, *values, spread.samples, spread.clipped, " ".join(notes).strip()

    headings = ("Result", "Quantity", *figures.values(), "Samples", "Draws clipped", "Notes")
    return Table("Uncertainty", headings, rows())


def histogram(results: Results) -> Table:
    """How many samples lie in each range."""
    rows = (
        (result.top, scientific(low), scientific(high), samples)
        for result in every_result(results)
        if result.uncertainty
        for low, high, samples in result.uncertainty.histogram
    )
    return Table("Histogram", ("Result", "From", "To", "Samples"), rows)


def sweep(results: Results) -> Table:
    """The figures at each value."""

    def rows() -> Iterator[Row]:
        for result in every_result(results):
            if result.sweep:
                kind = subject_of(result).kind
                for point in result.sweep.points:
                    estimates = _estimates(point.frequency, point.probability, kind)
                    yield result.top, result.sweep.name, general(point.value), *estimates

    return Table("Sweep", ("Result", "Swept", "Value", *_ESTIMATE_HEADINGS), rows())


def dynamic_modules(results: Results) -> Table:
    """The parts that were solved as Markov chains."""
    headings = ("Module", "Description", *estimate_headings("Probability"), "States", "Events")
    rows = (
        (
            module.name,
            results.model.title_of(module.name),
            *estimate_cells(module.probability),
            module.states,
            ", ".join(module.events),
        )
        for module in results.modules
    )
    return Table("Dynamic modules", headings, rows)
