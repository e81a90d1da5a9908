"""The laws of `component_data`, with expressions in the place of figures.

That module works on numbers. So each expression is given to it as a number that stands in for it, and is put
back afterwards. Every law that it knows thus takes parameters and deviates, wherever it passes a figure on.
"""

from collections.abc import Mapping
from decimal import Decimal

from ftconv._formats import component_data
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value, apply

# Valid as a probability, a rate and a time, and typed by nobody.
_STAND_INS = (0.123456789012345, 0.234567890123456)
_STEP = 0.001


def law_from(fields: Mapping[str, Decimal | Expression]) -> Value:
    """The law that the fields give. Raises ValueError with a message for the user."""
    numbers = {key: value for key, value in fields.items() if isinstance(value, Decimal)}
    expressions = {key: value for key, value in fields.items() if isinstance(value, Expression)}
    if not expressions:
        return component_data.law_from(numbers)
    if list(fields) == ["r"]:
        return apply("sub", 1.0, expressions["r"])
    laws = []
    for first in _STAND_INS:
        stand_ins = {key: first + place * _STEP for place, key in enumerate(expressions)}
        law = component_data.law_from(numbers | {key: Decimal(each) for key, each in stand_ins.items()})
        laws.append(_restored(law, {stand_ins[key]: value for key, value in expressions.items()}))
    if laws[0] != laws[1]:  # a stand-in was computed with
        raise ValueError(f"this law takes numbers only; give {' and '.join(expressions)} as numbers")
    return laws[0]


def fields_of(value: Value) -> Mapping[str, Value]:
    """The fields that give exactly this value. If no law's do, it is a `q`."""
    if isinstance(value, Expression) and value.operation in LAWS:
        stand_ins: dict[Value, float] = {}
        arguments = [_as_number(argument, stand_ins) for argument in value.arguments]
        numbers = component_data.fields_of(apply(value.operation, *arguments)) or {}
        originals = {number: original for original, number in stand_ins.items()}
        fields = {key: originals.get(number, number) for key, number in numbers.items()}
        if fields and _gives(fields, value):
            return fields
    return {"q": value}


def _gives(fields: Mapping[str, Value], law: Value) -> bool:
    typed = {key: each if isinstance(each, Expression) else Decimal(each) for key, each in fields.items()}
    try:
        return law_from(typed) == law
    except ValueError:
        return False


def _as_number(argument: Value, stand_ins: dict[Value, float]) -> Value:
    """An argument of a law with a stand-in for its expression. An inverse or a logarithm stays one."""
    if not isinstance(argument, Expression) or argument == MISSION_TIME:
        return argument
    if argument.operation == "div" and argument.arguments[:-1] == (1.0,):
        return apply("div", 1.0, _as_number(argument.arguments[-1], stand_ins))
    if argument.operation == "log":
        return apply("log", _as_number(argument.arguments[0], stand_ins))
    return stand_ins.setdefault(argument, _STAND_INS[0] + len(stand_ins) * _STEP)


def _restored(value: Value, originals: Mapping[float, Value]) -> Value:
    if not isinstance(value, Expression):
        return originals.get(value, value)
    return value._replace(arguments=tuple(_restored(part, originals) for part in value.arguments))
