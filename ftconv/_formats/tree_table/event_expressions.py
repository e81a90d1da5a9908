"""The events that have an expression, for which a table of events may show plain figures."""

import math
from collections.abc import Container
from typing import NamedTuple

from ftconv._errors import Location
from ftconv._formats.reading import Reading
from ftconv._input.keywords import figures_of
from ftconv._model.expressions.expression import Value

_SAVED_DIGITS = 1e-13  # spreadsheets save 15 digits


class EventExpression(NamedTuple):
    """An event's expression, and the law that the table of events had for it when that was written."""

    name: str
    value: Value
    shown: Value | None
    where: Location

    def give(self, reading: Reading, in_groups: Container[str]) -> None:
        """Give it to its event, which has any figures by now. Those hold only if they were edited."""
        name, where = self.name, self.where
        event = reading.model.basic_events.get(name)
        if not event or name in in_groups:
            reading.error(f"'{name}' is a gate or in a common-cause group; remove its expression", where)
        elif event.value is None or (self.shown is not None and _look_alike(event.value, self.shown)):
            event.value = reading.resolve_value(self.value, event.title, (), where)
            event.where = where
        elif self.shown is not None:
            message = f"the figures of '{name}' were edited, and replace its expression at {where}"
            reading.warn(message, event.where)
        else:
            reading.error(f"'{name}' has an expression here, and figures at {event.where}; keep one", where)


def _look_alike(one: Value, other: Value) -> bool:
    these, those = figures_of(one), figures_of(other)
    return these.keys() == those.keys() and all(
        math.isclose(these[key], those[key], rel_tol=_SAVED_DIGITS) for key in these
    )
