"""The section of event data: the events, their common-cause groups and their parameters."""

from collections.abc import Callable, Collection, Sequence

from ftconv._analysis.results import Results
from ftconv._model.expressions.dependence import has_deviates, varies_with_time
from ftconv._model.expressions.expression import Value
from ftconv._pdf.flow import Cell, Column, Flow, words
from ftconv._views.event_data import DATA_TITLES, PARAMETER_TITLES, DataRow, EventData, ParameterRow
from ftconv._views.wording import DIGITS, figure
from ftconv._walk import inputs_first

_MOST_ROWS = 5_000
_SIZE = 8.0
_FEWEST_DIGITS = 2
_ROUNDING = 1e-12
_UNITS = {"hours-1": "per hour", "years-1": "per year", "fit": "FIT"}


def events_under(results: Results, more_roots: Sequence[str] = ()) -> set[str]:
    """The user's events under the tops and under `more_roots`, with those in their dynamic modules."""
    analysed = results.model
    roots = [name for result in results for name in analysed.roots_of(result.top)]
    names = set(inputs_first([*roots, *more_roots], analysed.inputs_of))
    for name in names & analysed.modules.keys():
        names.update(analysed.modules[name].events)
        names.update(analysed.as_drawn.under(name))
    return names - analysed.as_drawn.gates.keys()


def data_section(
    flow: Flow, results: Results, names: Collection[str], more_values: Sequence[Value] = ()
) -> None:
    """The data of the events among `names`. The parameters of `more_values` are listed too."""
    data = EventData(results.model, results.mission_time)
    events = data.events(names)
    flow.heading("Event data")
    if not events:
        flow.paragraph("The results rest on no event.")
    _data_table(flow, events[:_MOST_ROWS], "Event", "Data of the events")
    if notes := _notes(results, names, len(events) - _MOST_ROWS):
        flow.note(" ".join(notes))
    groups = data.groups(names)[:_MOST_ROWS]
    _data_table(flow, groups, "Group", "Common-cause groups, with the total for one member")
    _parameter_table(flow, data.parameters(names, more_values)[:_MOST_ROWS])


def _notes(results: Results, names: Collection[str], unlisted: int) -> list[str]:
    model = results.model.as_drawn
    values = [event.value for event in filter(None, map(model.basic_events.get, names))]
    notes = []
    if varies_with_time(model, model.values()):
        notes.append(f"Values are at the mission time t = {results.mission_time:g} hours.")
    if has_deviates(model, values):
        notes.append("An uncertain value is given at its mean.")
    if results.sequences or results.totals or results.phases:
        notes.append("A sequence or a phase may set other states and values.")
    if results.model.with_dynamics:
        notes.append("Each is that of the event alone, as if it ran from the start and had no trigger.")
    if unlisted > 0:
        notes.append(f"The embedded model has {unlisted:,} more events.")
    return notes


def _data_table(flow: Flow, rows: Sequence[DataRow], subject: str, caption: str) -> None:
    rate = _with_enough_digits([row.rate for row in rows])
    probability = _with_enough_digits([row.probability for row in rows])
    frequency = _with_enough_digits([row.frequency for row in rows])
    cells: list[list[Cell]] = [
        [
            row.name,
            row.description,
            f"{row.model}; {row.details}" if row.details else row.model,
            rate(row.rate),
            _hours(row.repair_time),
            _hours(row.test_interval),
            probability(row.probability),
            frequency(row.frequency),
            row.source,
        ]
        for row in rows
    ]
    _, description, model, _, *numbers, source = DATA_TITLES
    columns = [words(subject, 1.5), words(description, 1.5), words(model, 1.5), *map(Column, numbers)]
    flow.table([*columns, words(source)], cells, _SIZE, caption)


def _parameter_table(flow: Flow, rows: Sequence[ParameterRow]) -> None:
    name, description, definition, value, unit, source = PARAMETER_TITLES
    columns = [words(name, 1.5), words(description, 2), words(definition, 2), Column(value)]
    number = _with_enough_digits([row.value for row in rows])
    cells: list[list[Cell]] = [
        [
            row.name,
            row.description,
            row.definition,
            number(row.value),
            _UNITS.get(row.unit, row.unit),
            row.source,
        ]
        for row in rows
    ]
    flow.table([*columns, Column(unit, right=False), words(source)], cells, _SIZE, "Parameters")


def _hours(value: float | None) -> str:
    return "" if value is None else f"{float(f'{value:.{DIGITS}g}'):,.15g}"


def _with_enough_digits(column: Sequence[float | None]) -> Callable[[float | None], str]:
    """How to print a column: figures that were typed with few digits get no string of zeros."""
    values = {value for value in column if value}

    def shows_all(digits: int) -> bool:
        return all(abs(float(f"{value:.{digits}g}") - value) <= _ROUNDING * abs(value) for value in values)

    digits = next(filter(shows_all, range(_FEWEST_DIGITS, DIGITS)), DIGITS)
    return lambda value: "" if value is None else figure(value, digits)
