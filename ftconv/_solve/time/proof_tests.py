"""When components are tested, and how a mission fits those times."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.laws.probability import schedule_of
from ftconv._model.model import BasicEvent, Model

_ROUNDING = 1e-9  # times that differ by less than this share are equal


class ProofTestSchedule(NamedTuple):
    """The hours between two tests, and until the first."""

    interval: float
    first: float

    def outlasts(self, mission_time: float) -> bool:
        """Whether the interval, or the wait for the first test, is longer than the mission."""
        return max(self.interval, self.first) > mission_time * (1 + _ROUNDING)

    def shortfall(self, mission_time: float) -> float:
        """The share by which the mission's mean time since a test is less than that of whole intervals."""
        cycles, rest = divmod(mission_time - self.first, self.interval)
        lengths = self.first, self.interval, rest
        first, whole, last = (length / self.interval * length / mission_time for length in lengths)
        return 1 - (first + cycles * whole + last)

    def whole_intervals(self, mission_time: float) -> tuple[float, float]:
        """The start and the end of the whole intervals in a mission, or of the first if it holds none."""
        start = 0.0 if self.first == self.interval else self.first
        cycles = math.floor((mission_time - start) / self.interval + _ROUNDING)
        return start, start + max(1, cycles) * self.interval


def tests_under(model: Model, values: Iterable[Value | None]) -> Iterator[Expression]:
    """The laws of tested components that these values rest on, if they follow the mission time."""
    for law in operations_under(model, values):
        if law.operation == "periodic-test" and varies_with_time(model, [law]):
            yield law


def schedules_of(
    model: Model, events: Iterable[BasicEvent], mission_time: float
) -> dict[ProofTestSchedule, list[str]]:
    """Each schedule of tests, with the names of the events that follow it."""
    span = mission_time or 1.0
    at_start = Evaluator(model.parameters, 0.0)
    at_end = Evaluator(model.parameters, span)
    names: dict[ProofTestSchedule, list[str]] = {}
    for event in events:
        for law in tests_under(model, [event.value]):
            with suppress(ValueError, ArithmeticError):  # it may stand in a branch that is not taken
                names.setdefault(_in_hours(law, at_start, at_end, span), []).append(event.name)
    return names


def _in_hours(law: Expression, at_start: Evaluator, at_end: Evaluator, span: float) -> ProofTestSchedule:
    """A law may count its time in another unit, such as years, and from an age that it has at the start."""
    arguments = [at_end.value(argument) for argument in law.arguments]
    interval, first, _ = schedule_of(arguments)
    age = at_start.value(law.arguments[-1])
    hours_a_unit = span / (arguments[-1] - age)
    if not 0 < interval * hours_a_unit < math.inf:
        raise ValueError("the law has no schedule")
    wait = first - age if first >= age else (first - age) % interval
    return ProofTestSchedule(interval * hours_a_unit, wait * hours_a_unit)
