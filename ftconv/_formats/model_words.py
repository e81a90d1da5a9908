"""What a model says of itself in words, alike in every format: its measure, its targets and so on."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from ftconv._errors import Location
from ftconv._formats.noted_figures import note_figure
from ftconv._formats.reading import Reading
from ftconv._input import text, units
from ftconv._input.figures import unambiguous_hours
from ftconv._input.printing import Printer
from ftconv._input.targets import measure_named, requirement
from ftconv._model.expressions.expression import Expression
from ftconv._model.measures import Requirement
from ftconv._model.model import Model

MODEL_WORDS = ("measure", "flight_time", "target", "frequency_unit")
"""Only `target` may be given several values."""


def read_word(word: str, typed: str, reading: Reading, where: Location) -> None:
    """Take one of `MODEL_WORDS`. Raises ValueError with a message for the user if it cannot be read."""
    model = reading.model
    if word == "measure":
        measure = measure_named(typed)
        model.measure = model.measure or measure
        if measure != model.measure:
            reading.error(f"the measure is {measure} here and {model.measure} before; keep one", where)
    elif word == "flight_time":
        set_flight_time(units.hours(typed), reading, where)
        note_figure(word, typed, None, reading, where)
    elif word == "frequency_unit":
        name = units.rate_unit_name(units.frequency_unit(typed))
        if reading.frequency_units_of_files.setdefault(where.file, name) != name:
            reading.error("this file has another frequency_unit before; keep one", where)
    else:
        model.targets = tuple(dict.fromkeys([*model.targets, replace(named_target(typed), where=where)]))


def set_flight_time(hours: float, reading: Reading, where: Location) -> None:
    """Raises ValueError with a message for the user if it is no time of a flight."""
    if hours <= 0:
        raise ValueError(f"the flight time is {hours:g}; give a time above 0")
    earlier = reading.model.flight_time = reading.model.flight_time or hours
    if earlier != hours:
        reading.error(f"the flight time is {hours:g} here and {earlier:g} before; keep one", where)


def named_target(typed: str) -> Requirement:
    """Raises ValueError with a message for the user."""
    target = requirement(typed)
    if re.search("[<>]=|[≤≥]", target.name):
        raise ValueError(f"'{text.tidy(typed)}' has two limits; state each target by itself")
    if not target.name:
        raise ValueError(
            f"the target '{text.tidy(typed)}' does not say what it limits; write it like pfd <= 1e-3"
        )
    return target


def words_of(model: Model, spelled: Callable[[str], str] = str) -> Iterator[tuple[str, str]]:
    """Each word with a text that `read_word` reads back. `spelled` writes the name of a target.

    A frequency that is a number can carry its unit, so `frequency_unit` is only for expressions.
    """
    if model.measure:
        yield "measure", model.measure.value
    if model.flight_time:
        yield "flight_time", f"{unambiguous_hours(Printer().text(model.flight_time))} h"
    for target in model.targets:
        yield "target", f"{spelled(target.name)} {target.relation} {target.typed_limit}"
    initiators = (event for event in model.basic_events.values() if event.initiator)
    if model.frequency_unit and any(isinstance(event.value, Expression) for event in initiators):
        yield "frequency_unit", model.frequency_unit
