"""Stochastic expressions, with the operations of Open-PSA and a few that it lacks."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from typing import NamedTuple, TypeAlias

from ftconv._markov.lifetime import Lifetime
from ftconv._model.laws.table import FAILURE_LAWS, LIFETIMES


class Expression(NamedTuple):
    """An operation on its arguments.

    A switch holds (condition, value, ..., default) and a histogram (start, bound, weight, ...).
    A mixture is the histogram of Open-PSA's specification: (start, bound, value, ...), weighted by width.
    `name` is that of a parameter or of a tested event. Until names are resolved, a parameter may have an
    argument: what the name means if no file defines it.
    """

    operation: str
    arguments: tuple[Value, ...] = ()
    name: str = ""
    unit: str = ""
    state: str = ""
    lifetime: Lifetime | None = None
    """The chain of a dynamic module, whose arguments are its figures and the time."""


Value: TypeAlias = float | Expression

MISSION_TIME = Expression("system-mission-time")
UNREADABLE = Expression("unreadable")
"""Stands where a reader has told of a problem, so that no second one is told for it."""
UNSET = Expression("unset")
"""The value of a parameter that gets one only when the model is analysed."""
DEFAULT_MISSION_TIME = 8760.0

_NO_LIMIT = 1 << 30
_MANY = range(1, _NO_LIMIT)
_UNARY = "neg abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor not"
_BINARY = "mod pow eq df lt gt leq geq uniform-deviate normal-deviate gamma-deviate beta-deviate"
EVENT_TESTS = frozenset({"test-initiating-event", "test-functional-event"})
OPERATIONS: dict[str, Container[int]] = {
    **dict.fromkeys(["pi", "parameter", "system-mission-time", *sorted(EVENT_TESTS)], (0,)),
    **dict.fromkeys(_UNARY.split(), (1,)),
    **dict.fromkeys(_BINARY.split(), (2,)),
    **dict.fromkeys(["add", "sub", "mul", "div", "min", "max", "mean", "and", "or"], _MANY),
    "ite": (3,),
    "switch": range(1, _NO_LIMIT, 2),
    **dict.fromkeys(["histogram", "mixture"], range(3, _NO_LIMIT, 2)),
    "lognormal-deviate": (2, 3),
    **{name: tuple(map(len, law.signatures)) for name, law in FAILURE_LAWS.items()},
}
"""The numbers of arguments that each takes."""
ARGUMENT_COUNTS = {name: counts for name, counts in OPERATIONS.items() if name not in {*LIFETIMES, "mixture"}}
"""The same, for the operations of Open-PSA."""
MODULE_LAW = "dynamic-module"
"""That of an event which stands for a dynamic module in an analysis. No file holds it."""
LAWS = frozenset({*FAILURE_LAWS, MODULE_LAW})
DEVIATES = frozenset(name for name in ARGUMENT_COUNTS if name.endswith("-deviate")) | {"histogram", "mixture"}
UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands")


def apply(operation: str, *arguments: Value) -> Expression:
    return Expression(operation, arguments)


def parameter(name: str) -> Expression:
    """A reference to a parameter."""
    return Expression("parameter", name=name)


def subexpressions(value: Value | None) -> Iterator[Expression]:
    """Every operation in a value, without following parameters."""
    pending = [value]
    while pending:
        part = pending.pop()
        if isinstance(part, Expression):
            yield part
            pending.extend(reversed(part.arguments))


def parameters_in(value: Value | None) -> list[str]:
    return [part.name for part in subexpressions(value) if part.operation == "parameter"]


def rewrite(value: Value, rule: Callable[[Expression], Value]) -> Value:
    """The value with `rule` applied to every operation, innermost first."""
    if not isinstance(value, Expression):
        return value
    arguments = tuple([rewrite(part, rule) for part in value.arguments])
    return rule(value._replace(arguments=arguments))


def problem_in(expression: Expression) -> str | None:
    """What is wrong with the number of an operation's arguments, if anything."""
    operation = expression.operation
    count = len(expression.arguments)
    allowed = OPERATIONS[operation]
    if count in allowed:
        return None
    if isinstance(allowed, tuple):
        return f"'{operation}' takes {' or '.join(map(str, allowed))} arguments, not {count}"
    needs = {"switch": "cases and then a default value", "histogram": "a lower bound and then bins"}
    needs["mixture"] = needs["histogram"]
    return f"'{operation}' needs {needs.get(operation, 'at least one argument')}"
