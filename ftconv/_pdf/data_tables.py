"""The sections on the data: the dynamic modules, the events, their common causes and their parameters."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from ftconv._analysis.results import Results
from ftconv._model.expressions.dependence import has_deviates, varies_with_time
from ftconv._model.expressions.expression import Value
from ftconv._pdf.flow import Flow
from ftconv._pdf.tags import quote, statement
from ftconv._views import inputs, summaries
from ftconv._views.event_data import DataRow
from ftconv._views.run import RunView
from ftconv._views.table import Cell, Figure, Given, Table, text_of, words
from ftconv._views.wording import DIGITS, MODULES_AS_EVENTS
from ftconv._walk import inputs_first

MOST_EVENTS = 5_000
_MOST_MODULES = 2_000
_SIZE = 8.0
_FEWEST_DIGITS = 2
_ROUNDING = 1e-12
_QUOTED = {
    "name": "name",
    "description": "description",
    "source": "source",
    "probability": "value",
    "frequency": "value",
}


def modules_section(flow: Flow, run: RunView) -> None:
    """The table of the parts that were solved as Markov chains."""
    flow.heading("Dynamic modules")
    flow.paragraph(
        "In these parts of the model the order of failures counts. Each is independent of the rest, and was"
        f" solved as a Markov chain. {MODULES_AS_EVENTS}"
    )
    table = summaries.modules(run, _MOST_MODULES)
    table.change("probability", lambda cell: cell or "no data")
    flow.show(table.only("name", "some_events", "states", "probability"), "Dynamic modules")
    if (more := len(run.results.modules) - _MOST_MODULES) > 0:
        flow.note(f"The embedded result has {more:,} more.")


def events_under(results: Results, more_roots: Sequence[str] = ()) -> set[str]:
    """The user's events under the tops and under `more_roots`, with those in their dynamic modules."""
    analysed = results.model
    roots = [name for result in results for name in analysed.roots_of(result.top)]
    names = set(inputs_first([*roots, *more_roots], analysed.inputs_of))
    for name in names & analysed.modules.keys():
        names.update(analysed.modules[name].events)
        names.update(analysed.as_drawn.under(name))
    return names - analysed.as_drawn.gates.keys()


def data_section(flow: Flow, run: RunView, names: Collection[str], more_values: Sequence[Value] = ()) -> None:
    """The data of the events among `names`. The parameters of `more_values` are listed too."""
    events = run.data.events(names)
    flow.heading("Event data")
    if not events:
        flow.paragraph("The results rest on no event.")
    table = _data_table(events, "Event", run.model.frequency_unit)
    places = {row.name: place for place, row in enumerate(events)}

    def quoted(field: str, cell: Cell, row: DataRow) -> Cell:
        return quote(text_of(cell), f"events.{places[row.name]}.{field}")

    for key, field in _QUOTED.items():
        table.change_with_item(key, partial(quoted, field))
    flow.show(table, "Data of the events", _SIZE)
    if notes := _notes(run, names, len(events) - MOST_EVENTS):
        flow.note(statement(" ".join(notes), "mission_time", run.results.mission_time))
    groups = _data_table(run.data.groups(names), "Group")
    flow.show(groups, "Common-cause groups, with the total for one member", _SIZE)
    parameters = inputs.parameters(run.data.parameters(names, more_values)[:MOST_EVENTS])
    flow.show(_with_enough_digits(parameters), "Parameters", _SIZE)


def _notes(run: RunView, names: Collection[str], unlisted: int) -> list[str]:
    model = run.model.as_drawn
    values = [event.value for event in model.events_among(names)]
    notes = []
    if varies_with_time(model, model.values()):
        notes.append(f"Values are at the mission time t = {run.results.mission_time:g} hours.")
    if has_deviates(model, values):
        notes.append("An uncertain value is given at its mean.")
    if run.plant:
        notes.append("A sequence or a phase may set other states and values.")
    if run.model.with_dynamics:
        notes.append("Each is that of the event alone, as if it ran from the start and had no trigger.")
    if unlisted > 0:
        notes.append(f"The embedded model has {unlisted:,} more events.")
    return notes


def _data_table(rows: Sequence[DataRow], noun: str, frequency_unit: str = "") -> Table[DataRow]:
    table = inputs.event_data(rows[:MOST_EVENTS], noun, frequency_unit)
    table.add("model", words("Model", 1.5), lambda row: "; ".join(filter(None, [row.model, row.details])))
    return _with_enough_digits(table.only(*(key for key in table.columns if key != "details")))


def _with_enough_digits(table: Table[Any]) -> Table[Any]:
    """Figures that were typed with few digits get no string of zeros."""
    for key in table.columns:
        values = {cell.value for [cell] in table.only(key).rows() if isinstance(cell, Figure) and cell.value}
        digits = next(filter(partial(_shows_all, values), range(_FEWEST_DIGITS, DIGITS)), DIGITS)
        table.change(key, partial(_to_digits, digits))
    return table


def _shows_all(values: Collection[float], digits: int) -> bool:
    return all(abs(float(f"{value:.{digits}g}") - value) <= _ROUNDING * abs(value) for value in values)


def _to_digits(digits: int, cell: Cell) -> Cell:
    if isinstance(cell, Given):
        return f"{float(text_of(cell)):,.15g}"
    return cell._replace(digits=digits) if isinstance(cell, Figure) else cell
