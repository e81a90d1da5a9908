"""A mission that is made of flights, at the start of which all that has a rate and no test is good."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ftconv._errors import some
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import (
    MISSION_TIME,
    MODULE_LAW,
    Expression,
    Value,
    apply,
    parameter,
    rewrite,
)
from ftconv._model.model import BasicEvent, Model, Parameter
from ftconv._solve.time.proof_tests import schedules_of

IN_FLIGHT = "time in flight"
"""The parameter that renewed laws take for their time."""

ROUNDING = 1e-12
"""A time that is the end of a flight but for this share still belongs to that flight."""

_FEWEST_UNEVEN_FLIGHTS = 20  # in a test interval, from which a test in flight takes less than 5% off
_RENEWED = ("exponential", "GLM", MODULE_LAW)


def mission_time_of(model: Model, stated: float | None) -> float:
    """That of the settings, else the model's. With flights, it is by default the longest test interval."""
    if not model.flight_time or stated is not None or model.mission_time is not None:
        return float(model.hours(stated))
    laws = [BasicEvent("", value) for value in model.values()]
    schedules = schedules_of(model, laws, model.flight_time)
    return max([model.flight_time, *(schedule.interval for schedule in schedules)])


def with_flights(model: Model) -> Model:
    """With the laws of constant rates counting their time from the start of the flight."""
    if not model.flight_time or IN_FLIGHT in model.parameters:
        return model

    def renewed(part: Expression) -> Value:
        if part.operation not in _RENEWED or model.resolved(part.arguments[-1]) != MISSION_TIME:
            return part
        return part._replace(arguments=(*part.arguments[:-1], parameter(IN_FLIGHT)))

    changed = model.fork()
    changed.rewrite_values(lambda value: rewrite(value, renewed))
    begun = apply("ceil", apply("div", MISSION_TIME, model.flight_time * (1 + ROUNDING)))
    flown = apply("mul", model.flight_time, apply("max", apply("sub", begun, 1.0), 0.0))
    changed.parameters[IN_FLIGHT] = Parameter(IN_FLIGHT, apply("sub", MISSION_TIME, flown), "hours")
    changed.with_dynamics = model.with_dynamics and with_flights(model.with_dynamics)
    return changed


def at_end_of_flight(model: Model) -> Model:
    """A model with flights, in which a flight has just been flown whatever the time is."""
    whole_flight = Parameter(IN_FLIGHT, model.flight_time or 0.0)
    return replace(model, parameters=model.parameters | {IN_FLIGHT: whole_flight})


def flight_caveats(model: Model, mission_time: float) -> Iterator[str]:
    """Where the mission, the tests or the laws do not fit the flights."""
    flight = model.flight_time
    if not flight:
        return
    if mission_time < flight:
        yield f"the mission of {mission_time:g} hours is shorter than one flight"
    for (interval, _), names in schedules_of(model, model.basic_events.values(), mission_time).items():
        flights = interval / flight
        if flights < _FEWEST_UNEVEN_FLIGHTS and not math.isclose(flights, round(flights)):
            yield (
                f"a test every {interval:g} hours would mend {some(names)} in the middle of a flight, which"
                " lowers the figures; give a whole number of flights"
            )
    untested = at_end_of_flight(model).fork()
    untested.rewrite_values(lambda value: rewrite(value, _without_test))
    events = untested.basic_events.values()
    if ageing := [event.name for event in events if varies_with_time(untested, [event.value])]:
        yield (
            f"a flight renews only constant rates, so these events age through the mission of"
            f" {mission_time:g} hours, and no longer: {some(ageing)}"
        )


def _without_test(part: Expression) -> Value:
    return 0.0 if part.operation == "periodic-test" else part
