"""A model's data in an engineer's columns, as numbers and text for a table of any format."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ftconv._analysis.event_trees.systems import point_value
from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import DEVIATES, LAWS, Expression, Value, subexpressions
from ftconv._model.laws.table import (
    FAILURE_LAWS,
    FIRST_TEST,
    RATE,
    REPAIR_RATE,
    SIGNATURES,
    TEST_INTERVAL,
    TIME,
    LawArgument,
)
from ftconv._model.model import BasicEvent, Cause, CcfGroup, Model
from ftconv._views.infix import infix, number

_SHARE_DIGITS = 4
_ARITHMETIC = ("mul", "div")  # on numbers alone, it converts a unit or inverts a mean time
_GROUP_MODELS = {
    "beta-factor": "beta factor",
    "MGL": "multiple Greek letters",
    "alpha-factor": "alpha factors",
    "phi-factor": "phi factors",
}


class DataRow(NamedTuple):
    """An event or a common-cause group. What does not apply is None or empty.

    Numbers are at the mission time, with each distribution at its mean. `details` has what no column has.
    """

    name: str
    description: str = ""
    model: str = ""
    details: str = ""
    rate: float | None = None
    repair_time: float | None = None
    test_interval: float | None = None
    probability: float | None = None
    frequency: float | None = None
    source: str = ""


class ParameterRow(NamedTuple):
    """A parameter. `definition` is empty for a plain number."""

    name: str
    description: str
    definition: str
    value: float | None
    unit: str
    source: str


class EventData:
    """The rows of a model as it was analysed, such as `Results.model`.

    The events within a dynamic module have the values of their own laws.
    """

    def __init__(self, model: Model, mission_time: float) -> None:
        self._model = model.as_drawn
        self._evaluator = Evaluator(self._model.parameters, mission_time)

    def events(self, names: Iterable[str] | None = None) -> list[DataRow]:
        """The basic and house events among these names, or all, by name."""
        model = self._model
        known = model.basic_events.keys() | model.house_events.keys()
        chosen = known if names is None else known.intersection(names)
        return [self._event(name) for name in sorted(chosen, key=natural_order)]

    def groups(self, names: Iterable[str] | None = None) -> list[DataRow]:
        """The common-cause groups behind these events, or all. The figures are the total of one member."""
        found: dict[str, tuple[CcfGroup, str]] = {}
        for name in self._model.causes if names is None else names:
            if cause := self._cause(name):
                found[cause.group.name] = cause.group, self._model.basic_events[name].data_source
        return [self._group(*found[name]) for name in sorted(found, key=natural_order)]

    def parameters(
        self, names: Iterable[str] | None = None, more: Iterable[Value] = ()
    ) -> list[ParameterRow]:
        """The parameters of these events or of all, of the dependencies, and of `more` expressions."""
        model = self._model
        values: list[Value | None] = [*more, *(each.probability for each in model.dependencies.values())]
        for name in model.basic_events.keys() if names is None else model.basic_events.keys() & names:
            if cause := self._cause(name):
                values += [cause.group.distribution, *(factor for _, factor in cause.group.factors)]
            else:
                values += [model.basic_events[name].value, model.basic_events[name].dormancy]
        used = {part.name for part in operations_under(model, values) if part.operation == "parameter"}
        return [self._parameter(name) for name in sorted(used, key=natural_order)]

    def value_of(self, name: str) -> float | None:
        """The probability of a basic event, or an initiator's frequency."""
        event = self._model.basic_events.get(name)
        return self._number(event.value) if event else None

    def _number(self, value: Value | None) -> float | None:
        return point_value(self._evaluator, value)

    def _cause(self, name: str) -> Cause | None:
        cause, event = self._model.causes.get(name), self._model.basic_events.get(name)
        return cause if cause and event and event.value == cause.value else None

    def _parameter(self, name: str) -> ParameterRow:
        each = self._model.parameters[name]
        definition = infix(each.value) if isinstance(each.value, Expression) else ""
        return ParameterRow(
            name, each.label, definition, self._number(each.value), each.unit, each.data_source
        )

    def _event(self, name: str) -> DataRow:
        if house := self._model.house_events.get(name):
            return DataRow(
                name, house.label, "house event", str(house.state).lower(), source=house.data_source
            )
        event = self._model.basic_events[name]
        if cause := self._cause(name):
            return self._share(event, cause)
        row = self._with_law(DataRow(name, event.label, source=event.data_source), event.value)
        if event.dormancy is not None:
            row = row._replace(details=_joined(row.details, _dormancy(event.dormancy)))
        if event.initiator:
            law = "" if row.model == "fixed" else row.model
            details = _joined(law, row.details)
            return row._replace(
                model="initiator", details=details, probability=None, frequency=row.probability
            )
        return row

    def _share(self, event: BasicEvent, cause: Cause) -> DataRow:
        share = self._number(cause.share)
        part = "a share" if share is None else f"{100 * share:.{_SHARE_DIGITS}g}%"
        return DataRow(
            event.name,
            event.label,
            "common cause" if len(cause.members) > 1 else "independent part",
            f"{part} of group {cause.group.name}",
            probability=self._number(event.value),
            source=event.data_source,
        )

    def _group(self, group: CcfGroup, source: str) -> DataRow:
        row = self._with_law(DataRow(group.name, group.label, source=source), group.distribution)
        factors = ", ".join(
            infix(factor) if group.model == "beta-factor" else f"{infix(factor)} at level {level}"
            for level, factor in group.factors
        )
        sharing = f"{_GROUP_MODELS[group.model]} {factors}"
        return row._replace(details=_joined(row.details, sharing, f"members {', '.join(group.members)}"))

    def _with_law(self, row: DataRow, value: Value | None) -> DataRow:
        if value is None:
            return row._replace(model="no data")
        row = row._replace(probability=self._number(value))
        law = self._evaluator.resolved(value)
        named = f"parameter {infix(value)}" if law is not value else ""
        if not isinstance(law, Expression):
            return row._replace(model="fixed", details=named)
        if law.operation in DEVIATES:
            return row._replace(model="uncertain", details=named or infix(law))
        if law.operation not in LAWS or self._has_own_clock(law):
            return row._replace(model="formula", details=named or infix(law))
        title = FAILURE_LAWS[law.operation].title
        arguments = dict(zip(SIGNATURES[law.operation, len(law.arguments)], law.arguments, strict=True))
        repair_rate = self._number(arguments.get(REPAIR_RATE))
        if law.operation == "GLM" and repair_rate == 0:
            title = "constant rate"
        details = (_detail(each, arguments) for each in arguments)
        return row._replace(
            model=title,
            details=_joined(named, *details),
            rate=self._number(arguments.get(RATE)),
            repair_time=1 / repair_rate if repair_rate else None,
            test_interval=self._number(arguments.get(TEST_INTERVAL)),
        )

    def _has_own_clock(self, law: Expression) -> bool:
        """Whether its time is computed from the mission's, so that its rates need not be by the hour."""
        time = self._evaluator.resolved(law.arguments[-1])
        return not _is_mission_time(time) and varies_with_time(self._model, [time])


def _detail(argument: LawArgument, values: dict[LawArgument, Value]) -> str:
    """An argument of a law, unless a column has all of it or it is the usual one."""
    value = values[argument]
    is_plain = all(part.operation in _ARITHMETIC for part in subexpressions(value))
    if argument == TIME:
        return "" if _is_mission_time(value) else f"over {infix(value)} h"
    if argument == FIRST_TEST:
        return "" if value == values[TEST_INTERVAL] else f"first test at {infix(value)} h"
    if argument == REPAIR_RATE and value == 0 and TEST_INTERVAL in values:
        return "never repaired"
    if value == argument.default or (is_plain and argument in (RATE, REPAIR_RATE, TEST_INTERVAL)):
        return ""
    return f"{argument.title} = {infix(value)}"


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """A key that sorts the numbers within names by their value.

    >>> sorted(["e10", "e2", "e1"], key=natural_order)
    ['e1', 'e2', 'e10']
    """
    pieces = re.split("([0-9]+)", name)
    pieces[1::2] = [digits.lstrip("0") for digits in pieces[1::2]]
    return [(len(piece) if place % 2 else 0, piece) for place, piece in enumerate(pieces)], name


def _is_mission_time(value: Value) -> bool:
    return isinstance(value, Expression) and value.operation == "system-mission-time"


def _dormancy(share: Value) -> str:
    if isinstance(share, Expression):
        return f"while it waits, its rate is multiplied by {infix(share)}"
    if share == 0:
        return "cannot fail while it waits (cold)"
    if share == 1:
        return "full rate while it waits (hot)"
    return f"{number(100 * share)}% of its rate while it waits (warm)"


def _joined(*parts: str) -> str:
    return "; ".join(filter(None, parts))
