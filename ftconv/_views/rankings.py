"""The long tables of a result: its minimal sets, their counts, and the importance of its events."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Literal, NamedTuple

from ftconv._analysis.results import Importance, MinimalSet, MinimalSets
from ftconv._model.measures import Measure
from ftconv._views.listing import Listing
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Column, Figure, Items, Place, Share, Table, words
from ftconv._views.wording import TABLE_DIGITS, column_title

SetField = Literal["cut_sets", "path_sets"]
SET_FIELDS: tuple[SetField, ...] = ("cut_sets", "path_sets")


class ImportanceMeasure(NamedTuple):
    """A field of `Importance`, in words."""

    title: str
    meaning: str


IMPORTANCE_MEASURES = {
    "fussell_vesely": ImportanceMeasure(
        "Fussell-Vesely", "the share of the summed cut-set probability from cut sets that contain the event"
    ),
    "birnbaum": ImportanceMeasure("Birnbaum", "P(top if the event has failed) - P(top if it works)"),
    "criticality": ImportanceMeasure("Criticality", "(P(top) - P(top if it works)) / P(top)"),
    "diagnostic": ImportanceMeasure("Diagnostic", "the probability that the event has failed, given the top"),
    "raw": ImportanceMeasure("RAW", "risk achievement worth, P(top if the event has failed) / P(top)"),
    "rrw": ImportanceMeasure("RRW", "risk reduction worth, P(top) / P(top if the event works)"),
}


class RankedSet(NamedTuple):
    """A set, its place from 0, and the sum of the figures up to it."""

    place: int
    found: MinimalSet
    cumulative: float


def ranking(
    run: RunView, of: ResultView, field: SetField, listing: Listing, most: int | None = None
) -> Table[RankedSet]:
    """The listed cut sets or path sets, with the "value" that ranks them.

    Their figure at the mission time has the key "frequency" or "probability".
    """
    is_measured = field == "cut_sets" and of.has_measured_sets
    sets = of.sets(field)
    quantity = of.quantity_of_sets if field == "cut_sets" else "probability that all work"
    is_frequency = field == "cut_sets" and of.at_mission_time.quantity_of_sets == "frequency"
    own_unit = of.frequency_unit if is_frequency else ""
    unit = of.unit if is_measured else own_unit

    def figure(row: RankedSet) -> Figure:
        path = path_of_set(of, field, row.place) + (".value" if is_measured else ".probability")
        is_exact = run.inexact_events.isdisjoint(row.found.events) and (
            of.result.answer.exact or not is_measured
        )
        return Figure(row.found.probability, TABLE_DIGITS, path, is_exact)

    def at_mission_time(row: RankedSet) -> Figure:
        return Figure((of.result.answer.cut_sets or ())[row.place].at_mission_time)

    table = Table(islice(_ranked(listing.of(of.name, sets) if sets else ()), most))
    table.add("rank", Column("Rank"), lambda row: Place(row.place + 1))
    table.add("value", Column(column_title(quantity, unit)), figure)
    table.add(
        "frequency" if is_frequency else "probability", Column(""), at_mission_time if is_measured else figure
    )
    table.add(
        "measure", words("Measure"), lambda _: (of.measure if is_measured else Measure.PROBABILITY).value
    )
    if field == "cut_sets" and (total := share_base(sets)):
        table.add("share", Column("Share"), lambda row: Share((row.found.probability or 0.0) / total))
        table.add("cumulative", Column("Cumulative"), lambda row: Share(row.cumulative / total))
    table.add("order", Column("Order"), lambda row: Place(len(row.found.events)))
    table.add("events", words("Events"), lambda row: Items(row.found.events, are_events=True))
    table.add("descriptions", words("Descriptions", 1.7), lambda row: _descriptions(run, row.found.events))
    table.add("sequence", words("Sequence", 0.8), lambda row: row.found.sequence)
    return table


def path_of_set(of: ResultView, field: SetField, place: int) -> str:
    if field == "cut_sets" and of.has_measured_sets:
        return f"{of.path}.answer.cut_sets.{place}"
    return f"{of.path}.{field}.ranked.{place}"


def _ranked(sets: Iterable[MinimalSet]) -> Iterator[RankedSet]:
    cumulative = 0.0
    for place, found in enumerate(sets):
        cumulative += found.probability or 0.0
        yield RankedSet(place, found, cumulative)


def _descriptions(run: RunView, events: tuple[str, ...]) -> Items | None:
    """An event that has none stands by its name, unless none has one."""
    labels = list(map(run.description_of, events))
    return (
        Items([label or name for label, name in zip(labels, events, strict=True)], "; ")
        if any(labels)
        else None
    )


def share_base(sets: MinimalSets | None) -> float | None:
    """The sum that shares refer to, unless it is 0 or beyond the range of floats."""
    total = sets.total_probability if sets else None
    return total if total and total < math.inf else None


def extent_of(run: RunView, of: ResultView, field: SetField = "cut_sets") -> str:
    """Whether the sets of a result are all, and if not, what was kept."""
    sets: MinimalSets = getattr(of.result, field)
    if sets.complete:
        return "complete"
    if sets.truncation == "unknown":
        return "cut short by the limits: even the likeliest may be missing"
    kept = []
    if field == "cut_sets" and run.settings.max_order is not None:
        kept.append(f"order at most {run.settings.max_order}")
    if sets.cutoff:
        quantity = of.at_mission_time.quantity_of_sets if field == "cut_sets" else "probability"
        kept.append(f"{quantity} at least {sets.cutoff:g}{' at the mission time' if of.is_measured else ''}")
    return f"truncated: {' and '.join(kept)}" if kept else "truncated"


def importance(run: RunView, of: ResultView, most: int | None = None) -> Table[tuple[int, Importance]]:
    """The measures of each event, the most important first."""
    truncated, path = of.result.importance_truncated, of.path_of("importance")
    is_measured = bool(of.result.answer.importance)
    is_exact = of.result.answer.exact or not is_measured

    def measure(key: str, row: tuple[int, Importance]) -> Figure:
        place, measures = row
        return Figure(
            getattr(measures, key), TABLE_DIGITS, f"{path}.{place}.{key}", is_exact and key not in truncated
        )

    def own_value(is_frequency: bool, row: tuple[int, Importance]) -> Figure | None:
        return run.value_of(row[1].event) if run.is_initiator(row[1].event) == is_frequency else None

    table = Table(list(enumerate(of.importance[:most])))
    table.add("name", words("Event"), lambda row: row[1].event)
    table.add("description", words("Description", 2), lambda row: run.description_of(row[1].event))
    when = " at the mission time" if is_measured else ""
    table.add("value", Column(f"Value of the event{when}"), lambda row: run.value_of(row[1].event))
    table.add("probability", Column(f"Probability{when}"), partial(own_value, False))
    table.add("frequency", Column(column_title("frequency", of.frequency_unit)), partial(own_value, True))
    table.add(
        "measure", words("Measure"), lambda _: (of.measure if is_measured else Measure.PROBABILITY).value
    )
    for key, (title, _) in IMPORTANCE_MEASURES.items():
        table.add(key, Column(title), partial(measure, key))
    table.add("quantity", words("Importance for"), lambda _: of.quantity_of("importance"))
    table.add("truncated", words("From truncated cut sets"), lambda _: truncated_titles(of))
    return table


def importance_legend(listed: Iterable[ResultView]) -> list[str]:
    """The definitions, for the importance of these results."""
    quantities = dict.fromkeys(of.quantity for of in listed if of.result.answer.importance)
    in_measure = [f"In the importance for the {quantity}, P(top) stands for that." for quantity in quantities]
    return [*(f"{title}: {meaning}." for title, meaning in IMPORTANCE_MEASURES.values()), *in_measure]


def truncated_titles(of: ResultView) -> str:
    """The importance measures that rest on truncated cut sets."""
    return ", ".join(IMPORTANCE_MEASURES[key].title for key in of.result.importance_truncated)
