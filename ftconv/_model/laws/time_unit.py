"""Laws from files that have no unit of time, for which the default mission time is a guess."""

from ftconv._errors import some
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME
from ftconv._model.model import Model

FORMAT_WITHOUT_UNIT = "dft"


def events_without_time_unit(model: Model) -> list[str]:
    """The events whose law depends on time and stands in a Galileo file."""
    files = {source.path for source in model.sources if source.format == FORMAT_WITHOUT_UNIT}
    return [
        name
        for name, event in model.basic_events.items()
        if event.where.file in files and varies_with_time(model, [event.value])
    ]


def assumed_time_warnings(model: Model) -> list[str]:
    """The warning, if any, for a run whose settings give no mission time."""
    names = events_without_time_unit(model) if model.mission_time is None else []
    if not names:
        return []
    return [
        f"Galileo files have no time unit, and a mission time of {DEFAULT_MISSION_TIME:g} is assumed for"
        f" {some(names)}; give --mission-time as a plain number, in the unit of the file's rates"
    ]
