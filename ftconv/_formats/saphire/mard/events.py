"""The data of events, from the rows of `.BEI` files."""

import math
from typing import NamedTuple

from ftconv._errors import Code, Location, bad_input
from ftconv._formats.saphire.flags import STATES
from ftconv._formats.saphire.mard import laws
from ftconv._formats.saphire.mard.syntax import MardRow, Project, number
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import MISSION_TIME, Value, apply, parameter
from ftconv._model.model import BasicEvent, HouseEvent, Parameter, unused_name

CLASS_PREFIX = "class-"
"""A correlation class is the parameter of its name after this."""
RATE_PREFIX = "rate-"
"""Likewise an uncertain rate that its event names twice, by the name of the event."""
COMPUTED = frozenset("CRXGHJS")
"""The types that SAPHIRE works out from other files: compound, common-cause, human, seismic, a tree's."""

_AS_TYPED = ("1", "N", "V")
BY_RATE = ("3", "5", "7")
_APPROXIMATIONS = ("2", "4", "6")  # of the types above, in old versions
_FEWEST_FIELDS = 6
_ROUNDING = 2e-3  # of a calculated probability and of the figures that it comes from, each to four digits
FREQUENCY_UNITS = {"Y": "1/yr", "H": "1/h"}


class BeiFields(NamedTuple):
    """The columns of a row. Versions before 8 end before `calculated`."""

    name: str
    calculation: str
    correlation: str
    distribution: str
    spread: str
    probability: str
    rate: str
    tau: str
    mission: str
    initiator: str
    process_flag: str
    second_spread: str
    calculated: str
    frequency_unit: str
    model_type: str
    phase: str


class EventRow(NamedTuple):
    """One event as it is written."""

    name: str
    fields: BeiFields
    where: Location

    @property
    def calculation(self) -> str:
        return self.fields.calculation.upper()

    @property
    def is_initiator(self) -> bool:
        """Whether its figure is a frequency."""
        return self.fields.initiator.upper() == "I" or self.calculation == "N"

    def number(self, field: str) -> float | None:
        """The number in one of its fields. Raises InputError."""
        return number(field, f"event '{self.name}'", self.where)

    def needed(self, field: str, what: str) -> float:
        """The number in a field that its type needs. Raises InputError."""
        found = self.number(field)
        if found is None:
            raise bad_input(
                f"the event '{self.name}' of type {self.calculation} needs {what}; give it", self.where
            )
        return found


def event_rows(project: Project) -> dict[str, EventRow]:
    """Each event's row. Raises InputError."""
    events: dict[str, EventRow] = {}
    for row in project.rows("BEI"):
        event = _event_row(project, row)
        earlier = events.setdefault(event.name, event)
        if earlier.fields == event.fields:
            continue
        if (earlier.fields.model_type, earlier.fields.phase) == (event.fields.model_type, event.fields.phase):
            raise bad_input(
                f"the event '{event.name}' has other data at {earlier.where}; keep one", row.where
            )
        if event.fields.model_type.upper() == "RANDOM" != earlier.fields.model_type.upper():
            events[event.name] = event
        message = "of several model types or phases, only an event's first RANDOM one is applied: {}"
        project.doubt(message, event.name, row.where)
    return events


def _event_row(project: Project, row: MardRow) -> EventRow:
    fields = BeiFields(*row.record(len(BeiFields._fields)))
    if len(row.fields) < _FEWEST_FIELDS or not fields.name:
        raise bad_input(
            "an event is its name, calculation type, correlation class, distribution, the distribution's"
            " value and its probability, with commas between them",
            row.where,
        )
    if fields.initiator.upper() not in ("", "I", "H"):
        raise bad_input(
            f"the event '{fields.name}' has the category '{fields.initiator}'; give I or none", row.where
        )
    event = EventRow(project.name(fields.name), fields, row.where)
    _check_figures(project, event)
    return event


def _check_figures(project: Project, event: EventRow) -> None:
    """Also those that its type does not use: a decimal comma, or a comma too few, shifts the columns."""
    fields = event.fields
    for field in (fields.spread, fields.probability, fields.mission, fields.second_spread):
        event.number(field)
    rate = event.number(fields.rate)
    tau = event.number(fields.tau)
    is_doubtful = (event.calculation in _AS_TYPED and (rate or tau)) or (event.calculation == "3" and tau)
    if is_doubtful and event.number(fields.calculated) is None:
        message = "these events have a rate or a tau that their type does not use; check the commas: {}"
        project.doubt(message, event.name, event.where)


class _Class(NamedTuple):
    """A correlation class, with the distribution of its first event."""

    parameter: str
    distribution: str
    spread: float
    mean: float


class EventMaker:
    """Makes events of rows, and a parameter of each correlation class."""

    def __init__(self, project: Project, rows: dict[str, EventRow], mission_time: float) -> None:
        self.rows = rows
        self._project = project
        self._parameters = project.reading.model.parameters
        self._taken = set(self._parameters)
        self._mission_time = mission_time
        self._classes: dict[str, _Class] = {}
        self.timed: dict[str, Location] = {}
        """The events that take the project's mission time."""
        self.is_uncertain = False

    def event(self, row: EventRow) -> BasicEvent | HouseEvent:
        """The event of a row. Raises InputError."""
        if row.calculation in STATES:
            return HouseEvent(row.name, STATES[row.calculation], where=row.where)
        unit = FREQUENCY_UNITS.get(row.fields.frequency_unit.upper(), "")
        return BasicEvent(
            row.name, self.value(row), initiator=row.is_initiator, where=row.where, frequency_unit=unit
        )

    def value(self, row: EventRow) -> Value | None:
        """The probability or the frequency, if the row gives one. Raises InputError."""
        if row.calculation in COMPUTED or row.calculation in _APPROXIMATIONS:
            if row.fields.distribution:
                self._not_sampled(row)
            return row.needed(row.fields.calculated, "the calculated probability that SAPHIRE 8 exports")
        value: Value
        if row.calculation in _AS_TYPED:
            probability = row.number(row.fields.probability)
            if probability is None:
                return None
            value = self._uncertain(row, probability)
        elif row.calculation in BY_RATE:
            value = self._law(row)
        else:
            raise bad_input(
                f"the event '{row.name}' has the calculation type '{row.calculation}', which is not read;"
                " give it the type 1, 3, 5, 7, N, T or F",
                row.where,
            )
        self._compare(row, value)
        return value

    def _law(self, row: EventRow) -> Value:
        mean_rate = row.needed(row.fields.rate, "a failure rate")
        if row.calculation == "3":
            return apply("exponential", self._uncertain(row, mean_rate), self._time(row))
        tau = row.needed(row.fields.tau, "the time tau")
        if tau <= 0 or mean_rate < 0:
            raise bad_input(
                f"the event '{row.name}' needs a tau above 0 and a rate that is not negative", row.where
            )
        if row.calculation == "5":
            return apply("GLM", 0.0, self._uncertain(row, mean_rate), 1 / tau, self._time(row))
        return laws.mean_between_tests(self._uncertain(row, mean_rate, by_name=True), mean_rate, tau)

    def _time(self, row: EventRow) -> Value:
        if own := row.number(row.fields.mission):
            return own
        self.timed[row.name] = row.where
        return MISSION_TIME

    def _uncertain(self, row: EventRow, mean: float, *, by_name: bool = False) -> Value:
        """A figure with the row's distribution about it."""
        distribution = row.fields.distribution.upper()
        if not distribution or mean <= 0:
            return mean
        spread = row.number(row.fields.spread) or 0.0
        deviate = laws.deviate(distribution, mean, spread)
        if deviate is None:
            self._not_sampled(row)
            return mean
        self.is_uncertain = True
        if not row.fields.correlation:
            return parameter(self._define(RATE_PREFIX + row.name, deviate, row)) if by_name else deviate
        key = row.fields.correlation.upper()
        if key not in self._classes:
            name = self._define(CLASS_PREFIX + row.fields.correlation, deviate, row)
            self._classes[key] = _Class(name, distribution, spread, mean)
        first = self._classes[key]
        if (first.distribution, first.spread) == (distribution, spread):
            if first.mean == mean:
                return parameter(first.parameter)
            if distribution in laws.SCALABLE:
                return apply("mul", mean / first.mean, parameter(first.parameter))
        message = (
            "these events have another distribution than their correlation class,"
            " and are sampled independently: {}"
        )
        self._project.doubt(message, row.name, row.where, Code.SAMPLES_ONLY)
        return parameter(self._define(RATE_PREFIX + row.name, deviate, row)) if by_name else deviate

    def _define(self, wanted: str, value: Value, row: EventRow) -> str:
        name = unused_name(wanted, self._taken)
        self._project.reading.define(Parameter(name, value, where=row.where))
        return name

    def _not_sampled(self, row: EventRow) -> None:
        message = (
            "these distributions are not applied, so samples keep the point value: {};"
            " use L, N, B, G or U with a value that fits the mean"
        )
        self._project.doubt(message, f"{row.name} ({row.fields.distribution})", row.where, Code.SAMPLES_ONLY)

    def _compare(self, row: EventRow, value: Value) -> None:
        """Warn if SAPHIRE has made something else of the row."""
        calculated = row.number(row.fields.calculated)
        if calculated is None:
            return
        try:
            found = Evaluator(self._parameters, self._mission_time).value(value)
        except (ValueError, ArithmeticError):
            return  # the check of the whole model tells why
        if not math.isclose(found, calculated, rel_tol=_ROUNDING):
            message = (
                "SAPHIRE's calculated probability differs from what the event's data give;"
                " the data are used for: {}"
            )
            self._project.doubt(message, row.name, row.where)
