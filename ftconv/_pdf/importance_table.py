"""The table of importance: each event with its description, its own figure and its measures."""

from collections.abc import Mapping, Sequence

from ftconv._analysis.results import Importance, Results
from ftconv._pdf.answer import brief
from ftconv._pdf.flow import Cell, Column, Figure, Flow, Names, words
from ftconv._views.event_data import EventData
from ftconv._views.wording import MEASURES, TABLE_DIGITS, figure

_SIZE = 7.5


def importance_table(
    flow: Flow,
    results: Results,
    rows: Sequence[Importance],
    path: str,
    caption: str,
    frequencies: Mapping[str, float | None],
) -> None:
    """`path` leads to the result in the JSON. `frequencies` are those of a plant's initiating events."""
    model = results.model
    data = EventData(model, results.mission_time)
    modules = {module.name: module.probability.value for module in results.modules if module.probability}
    initiators = model.plant.initiators if model.plant else {}
    cells: list[list[Cell]] = []
    for place, row in enumerate(rows):
        name = row.event
        event = model.basic_events.get(name)
        owner = event or initiators.get(name)
        value = modules.get(name, data.value_of(name)) if event else frequencies.get(name)
        own = "" if value is None else figure(value, TABLE_DIGITS)
        measures = [
            Figure(_measure(getattr(row, key)), f"{path}.importance.{place}.{key}") for key in MEASURES
        ]
        figures = [own, ""] if event and not event.initiator else ["", own]
        cells.append([Names(name, [name]), brief(owner.label) if owner else "", *figures, *measures])
    titles = ["Probability", "Frequency", *(title for title, _ in MEASURES.values())]
    flow.table([words("Event", 1.5), words("Description", 2), *map(Column, titles)], cells, _SIZE, caption)
    if model.plant and model.plant.names_set():
        flow.note("The probabilities are the events' own. A sequence or a phase may set others.")


def _measure(value: float | None) -> str:
    """All to the same digits, however near to 1 they are."""
    text = figure(value, TABLE_DIGITS)
    is_nearly_one = value is not None and f"{value:.{TABLE_DIGITS}g}" == "1"
    return f"{1:.{TABLE_DIGITS - 1}f}" if is_nearly_one else text
