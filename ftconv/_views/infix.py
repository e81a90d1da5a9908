"""Expressions as an engineer writes them: arithmetic in infix, and laws and distributions in words."""

from collections.abc import Sequence
from enum import IntEnum

from ftconv._model.expressions.expression import MISSION_TIME, UNSET, Expression, Value
from ftconv._model.laws.table import FAILURE_LAWS, SIGNATURES

_DIGITS = 12  # more than anyone types, and fewer than show the rounding of a converted unit


class _Binding(IntEnum):
    """How tightly a text holds together. A looser one takes brackets inside a tighter one."""

    WORDS = 0
    COMPARISON = 1
    SUM = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


_OPERATORS = {
    "or": (" or ", _Binding.WORDS),
    "and": (" and ", _Binding.WORDS),
    "eq": (" = ", _Binding.COMPARISON),
    "df": (" ≠ ", _Binding.COMPARISON),
    "lt": (" < ", _Binding.COMPARISON),
    "gt": (" > ", _Binding.COMPARISON),
    "leq": (" ≤ ", _Binding.COMPARISON),
    "geq": (" ≥ ", _Binding.COMPARISON),
    "add": (" + ", _Binding.SUM),
    "sub": (" − ", _Binding.SUM),
    "mul": (" × ", _Binding.PRODUCT),
    "div": (" / ", _Binding.PRODUCT),
    "mod": (" mod ", _Binding.PRODUCT),
    "pow": ("^", _Binding.POWER),
}
_FROM_THE_LEFT = (_Binding.SUM, _Binding.PRODUCT)

_WORDS = {
    **{
        (name, count): (FAILURE_LAWS[name].title, tuple(each.title for each in signature))
        for (name, count), signature in SIGNATURES.items()
    },
    ("uniform-deviate", 2): ("uniform", ("from", "to")),
    ("normal-deviate", 2): ("normal", ("mean", "standard deviation")),
    ("lognormal-deviate", 2): ("lognormal", ("mu", "sigma")),
    ("lognormal-deviate", 3): ("lognormal", ("mean", "error factor", "at confidence")),
    ("gamma-deviate", 2): ("gamma", ("shape", "scale")),
    ("beta-deviate", 2): ("beta", ("alpha", "beta")),
}
"""By an operation and the count of its arguments: what it is called, and what they are."""


def number(value: float) -> str:
    """A number that was typed, without the noise of its last bits."""
    return f"{value:.{_DIGITS}g}"


def infix(value: Value) -> str:
    """A value for a reader. `t` is the mission time.

    >>> from ftconv._model.expressions.expression import apply, parameter
    >>> infix(apply("div", apply("add", 1.0, parameter("b")), 2.0))
    '(1 + b) / 2'
    """
    text, _ = _written(value)
    return text


def _within(value: Value, binding: int) -> str:
    text, own = _written(value)
    return text if own >= binding else f"({text})"


def _written(value: Value) -> tuple[str, _Binding]:
    if isinstance(value, bool):
        return str(value).lower(), _Binding.ATOM
    if not isinstance(value, Expression):
        return number(value), _Binding.SUM if value < 0 else _Binding.ATOM
    operation, arguments = value.operation, value.arguments
    if operation in _OPERATORS:
        first, *others = arguments
        if not others:
            return _written(first)
        sign, binding = _OPERATORS[operation]
        start = _within(first, binding if binding in _FROM_THE_LEFT else binding + 1)
        return sign.join([start, *(_within(other, binding + 1) for other in others)]), binding
    match operation:
        case "neg":
            return f"-{_within(arguments[0], _Binding.ATOM)}", _Binding.SUM
        case "not":
            return f"not {_within(arguments[0], _Binding.ATOM)}", _Binding.WORDS
        case "ite" | "switch":
            return _cases(arguments), _Binding.WORDS
        case "test-initiating-event":
            return f"the initiating event is {value.name}", _Binding.WORDS
        case "test-functional-event":
            return f"{value.name} is {value.state}", _Binding.COMPARISON
    return _called(value), _Binding.ATOM


def _cases(arguments: Sequence[Value]) -> str:
    *texts, otherwise = (_within(argument, _Binding.COMPARISON) for argument in arguments)
    cases = [f"{then} if {condition}" for condition, then in zip(texts[::2], texts[1::2], strict=True)]
    return ", else ".join([*cases, otherwise])


def _called(value: Expression) -> str:
    if value.operation == MISSION_TIME.operation:
        return "t"
    if value == UNSET:
        return "no value"
    if not value.arguments:
        return value.name or value.operation
    texts = [_within(argument, _Binding.COMPARISON) for argument in value.arguments]
    if value.operation in ("histogram", "mixture"):
        what = "weight" if value.operation == "histogram" else "value"
        bins = [f"{what} {each} up to {end}" for end, each in zip(texts[1::2], texts[2::2], strict=True)]
        return f"histogram (from {texts[0]}: {', '.join(bins)})"
    if words := _WORDS.get((value.operation, len(texts))):
        title, names = words
        return f"{title} ({', '.join(f'{name} {text}' for name, text in zip(names, texts, strict=True))})"
    return f"{'ln' if value.operation == 'log' else value.operation}({', '.join(texts)})"
