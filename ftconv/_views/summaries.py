"""The tables with a row for each of many results, initiators or dynamic modules."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

from ftconv._analysis.results import DynamicModule
from ftconv._model.event_trees.subject import name_of
from ftconv._views import wording
from ftconv._views.figures import FROM_CUT_SETS, add_answers, add_estimates
from ftconv._views.plant import PlantView
from ftconv._views.rankings import extent_of
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import (
    Bounded,
    Column,
    Figure,
    Given,
    Items,
    Printed,
    Share,
    Table,
    with_bounds,
    words,
)
from ftconv._views.wording import DIGITS, TABLE_DIGITS

_MOST_EVENTS_OF_A_MODULE = 20

STATISTICS = {
    "mean": "Mean",
    "standard_error": "Standard error of the mean",
    "p05": "5% quantile",
    "p50": "Median",
    "p95": "95% quantile",
    "error_factor": "Error factor",
}
"""The fields of `Uncertainty` that every output shows."""


def summary(run: RunView, listed: Sequence[ResultView], digits: int = DIGITS) -> Table[ResultView]:
    """The main figures of tops, sequences or totals, in a phase or not."""

    def success(word: str, row: ResultView) -> Figure | None:
        is_given = row.name in run.model.diagrams and not row.is_measured and run.success_of(row.name) == word
        found = row.result.reliability if is_given else None
        return Figure(found.value, wording.digits_near_one(found.lower), exact=found.exact) if found else None

    table = Table(listed)
    table.add("name", words("Result"), lambda row: row.name)
    table.add("description", words("Description", 2), lambda row: row.result.label)
    table.add("kind", words("Kind"), lambda row: row.kind.value)
    table.add("target", Column("Target"), _target)
    table.add(
        "verdict", words("Verdict"), lambda row: row.result.target.verdict if row.result.target else None
    )
    add_estimates(
        table, lambda row, field: row.bounded(field, digits), lambda row: row.kind, run.model.frequency_unit
    )
    add_answers(table, lambda row: row.bounded(digits=digits), lambda row: row.result.answer, listed)
    table.add("quantity", words("Measure"), lambda row: wording.column_title(row.quantity, row.unit))
    table.add("reliability", Column("Reliability"), partial(success, "reliability"))
    table.add("availability", Column("Availability at the mission time"), partial(success, "availability"))
    table.add("method", words("Method"), lambda row: wording.method_of(run.settings, row.result))
    table.add("method_name", words("--method"), lambda row: row.result.method)
    table.add(
        "cut_sets", Column("Cut sets"), lambda row: row.result.cut_sets.count if row.result.cut_sets else None
    )
    table.add(
        "complete",
        Column("Complete"),
        lambda row: row.result.cut_sets.complete if row.result.cut_sets else None,
    )
    table.add("notes", words("Notes"), lambda row: " ".join(_notes(run, row)))
    if plant := run.plant:
        _add_plant(table, plant, listed)
        _add_phases(table, plant, listed)
    return table


def main_columns(listed: Sequence[ResultView], *at_mission_time: str) -> tuple[str, ...]:
    """The keys of the main figures of these results: those given, unless any has another answer."""
    if not any(each.is_measured for each in listed):
        return at_mission_time
    is_alike = len({(each.quantity, each.unit) for each in listed if each.estimate}) == 1
    return ("answer",) if is_alike else ("quantity", "answer")


def _target(row: ResultView) -> Given | str | None:
    target = row.result.target
    if not target:
        return None
    typed = [check.target for check in target.checks]
    return "; ".join(typed) if typed != [f"{target.limit:.15g}"] else Given(target.limit)


def _notes(run: RunView, row: ResultView) -> Iterator[str]:
    result = row.result
    if not row.at_mission_time.estimate:
        yield "No figure: events lack data."
    elif result.answer.note:
        yield f"Of the {row.quantity}: {result.answer.note}."
    if result.probability and (gap := wording.short_of_one(result.probability, result.reliability)):
        yield f"The probability is {gap}."
    if result.cut_sets and not result.cut_sets.complete:
        yield f"The cut sets are {extent_of(run, row)}."
    if result.limited:
        yield "The time or memory limit shaped this result."


def _add_plant(table: Table[ResultView], plant: PlantView, listed: Sequence[ResultView]) -> None:
    so_far = dict(zip((row.name for row in listed), accumulate(row.value for row in listed), strict=True))

    def cumulative(row: ResultView) -> Share | None:
        return _share(plant.share(so_far[row.name])) if plant.counts(row.name) else None

    def account(row: ResultView) -> str:
        is_sequence = row.name in plant.sequence_outlines
        return row.result.label or (plant.what_fails(row.name) if is_sequence else "")

    whole = plant.lead.name if plant.lead else "the listed sequences"
    table.add("end_state", words("End state"), lambda row: plant.end_state_of(row.name))
    table.add("account", words("Description", 1.6), account)
    table.add("sequences", Column("Sequences"), lambda row: len(plant.sequences_of(row.name)))
    table.add(
        "share", Column(f"Share of {wording.printable(whole)}"), lambda row: _share(plant.share_of(row.name))
    )
    table.add("cumulative", Column("Cumulative"), cumulative)


def _add_phases(table: Table[ResultView], plant: PlantView, listed: Sequence[ResultView]) -> None:
    values = {row.subject: row.value for row in listed}

    def phase(row: ResultView) -> str:
        _, _, alignment, phase = row.subject
        return f"{alignment}.{phase}" if phase else alignment and f"Mean over {alignment}"

    def fraction(row: ResultView) -> Given | None:
        _, _, alignment, phase = row.subject
        return Given(plant.plant.alignments[alignment].phases[phase].time_fraction) if phase else None

    def share_of_mean(row: ResultView) -> Share | None:
        own, mean = fraction(row), values.get(row.subject._replace(phase=""))
        return Share(own.value * row.value / mean) if own and mean else None

    table.add("phase", words("Phase"), phase)
    table.add("fraction", Column("Time fraction"), fraction)
    table.add("share_of_mean", Column("Share of the mean"), share_of_mean)


def _share(value: float | None) -> Share | None:
    return None if value is None else Share(value)


def spreads(listed: Sequence[ResultView]) -> Table[ResultView]:
    """The statistics of the samples, of those results that have any."""

    def statistic(key: str, row: ResultView) -> Figure:
        spread = row.uncertainty
        is_exact = not (spread and spread.from_cut_sets)
        return Figure(getattr(spread, key), TABLE_DIGITS, f"{row.path_of('uncertainty')}.{key}", is_exact)

    def count(key: str, row: ResultView) -> int:
        return int(getattr(row.uncertainty, key))

    def notes(row: ResultView) -> str:
        source = "" if statistic("mean", row).exact else FROM_CUT_SETS
        return f"{wording.what_is_sampled(row.result)} {source}".strip()

    table = Table([row for row in listed if row.result.uncertainty])
    table.add("name", words("Result"), lambda row: row.name)
    table.add(
        "quantity",
        words("Quantity"),
        lambda row: row.quantity_of("uncertainty") if row.is_measured else row.quantity,
    )
    table.add(
        "point",
        Column("Point value"),
        lambda row: _point_value(row if row.result.answer.uncertainty else row.at_mission_time),
    )
    for key, title in (STATISTICS | {"standard_deviation": "Standard deviation"}).items():
        table.add(key, Column(title), partial(statistic, key))
    for key, title in (("samples", "Samples"), ("seed", "Seed"), ("clipped", "Draws clipped")):
        table.add(key, Column(title), partial(count, key))
    table.add("notes", words("Notes"), notes)
    return table


def _point_value(row: ResultView) -> Figure | None:
    main = row.bounded(digits=TABLE_DIGITS)
    return main.figures()[0] if main else None


def initiators(plant: PlantView, names: Sequence[str]) -> Table[str]:
    """What each initiator adds to the whole."""

    def own_frequency(name: str) -> Figure | None:
        frequency = plant.initiator_frequency(name)
        return None if frequency is None else Figure(frequency)

    def part(name: str) -> Figure | None:
        total = plant.totals.get(name_of(name))
        is_whole = total and total.estimate and plant.counts(total.name)
        return _point_value(total) if total and is_whole else Figure(plant.part_of(name_of(name)))

    table = Table(names)
    table.add("name", words("Initiating event"), lambda name: name)
    table.add("description", words("Description", 2), lambda name: plant.plant.initiators[name].label)
    table.add("frequency", Column(wording.column_title("own frequency", plant.frequency_unit)), own_frequency)
    table.add(
        "sequences",
        Column("Sequences"),
        lambda name: sum(map(plant.counts, plant.sequences_of(name_of(name)))),
    )
    table.add("part", Column(wording.column_title(f"their {plant.quantity}", plant.unit)), part)
    table.add("share", Column("Share"), lambda name: _share(plant.share(plant.part_of(name_of(name)))))
    return table


def modules(run: RunView, most: int | None = None) -> Table[DynamicModule]:
    """The parts that were solved as Markov chains."""
    table = Table(run.results.modules[:most])
    table.add("name", words("Module"), lambda row: row.name)
    table.add("description", words("Description"), lambda row: run.model.title_of(row.name))
    table.add(
        "probability",
        with_bounds("Probability"),
        lambda row: Bounded(row.probability) if row.probability else None,
    )
    table.add("states", Column("States"), lambda row: row.states)
    table.add("events", words("Events"), lambda row: Items(row.events))
    table.add(
        "some_events", words("Events", 2.5), lambda row: _first_of(row.events, _MOST_EVENTS_OF_A_MODULE)
    )
    return table


def _first_of(events: Sequence[str], most: int) -> Printed:
    """Some events, and how many more there are."""
    more = f" and {len(events) - most:,} more" if len(events) > most else ""
    return Printed(", ".join(events[:most]) + more, events=events)
