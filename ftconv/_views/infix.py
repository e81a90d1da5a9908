"""Expressions as an engineer writes them: arithmetic in infix, and laws and distributions in words."""

from ftconv._input.printing import Binding, Printer
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.laws.table import FAILURE_LAWS, SIGNATURES, Dimension

_DIGITS = 12  # more than anyone types, and fewer than show the rounding of a converted unit

_OPERATORS = {
    "or": (" or ", Binding.WORDS),
    "and": (" and ", Binding.WORDS),
    "eq": (" = ", Binding.COMPARISON),
    "df": (" ≠ ", Binding.COMPARISON),
    "lt": (" < ", Binding.COMPARISON),
    "gt": (" > ", Binding.COMPARISON),
    "leq": (" ≤ ", Binding.COMPARISON),
    "geq": (" ≥ ", Binding.COMPARISON),
    "add": (" + ", Binding.SUM),
    "sub": (" − ", Binding.SUM),
    "mul": (" × ", Binding.PRODUCT),
    "div": (" / ", Binding.PRODUCT),
    "mod": (" mod ", Binding.PRODUCT),
    "pow": ("^", Binding.POWER),
}
_FROM_THE_LEFT = (Binding.SUM, Binding.PRODUCT)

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
    return _ForReaders().text(value)


class _ForReaders(Printer):
    OPERATORS = _OPERATORS

    def _written(self, value: Value, dimension: Dimension | None) -> tuple[str, Binding]:
        match value:
            case int() | float() if value < 0:
                return number(value), Binding.SUM
            case Expression(operation, (only,)) if operation in _OPERATORS:
                return self._written(only, dimension)
            case Expression("neg", (inner,)):
                return f"-{self._within(inner, Binding.ATOM)}", Binding.SUM
            case Expression("not", (inner,)):
                return f"not {self._within(inner, Binding.ATOM)}", Binding.WORDS
            case Expression("ite" | "switch"):
                *texts, otherwise = self._arguments(value)
                cases = [f"{then} if {test}" for test, then in zip(texts[::2], texts[1::2], strict=True)]
                return ", else ".join([*cases, otherwise]), Binding.WORDS
            case Expression("test-initiating-event"):
                return f"the initiating event is {value.name}", Binding.WORDS
            case Expression("test-functional-event"):
                return f"{value.name} is {value.state}", Binding.COMPARISON
        return super()._written(value, dimension)

    def _least_bindings(self, value: Expression, own: Binding) -> list[int]:
        first = own if own in _FROM_THE_LEFT else own + 1
        return [first] + [own + 1] * (len(value.arguments) - 1)

    def _number(self, value: float, dimension: Dimension | None) -> str:
        return number(value)

    def _parameter(self, value: Expression) -> str:
        return value.name

    def _arguments(self, value: Expression) -> list[str]:
        return [self._within(argument, Binding.COMPARISON) for argument in value.arguments]

    def _call(self, value: Expression, dimension: Dimension | None) -> str:
        texts = self._arguments(value)
        if not texts:
            return value.operation
        if value.operation in ("histogram", "mixture"):
            what = "weight" if value.operation == "histogram" else "value"
            bins = [f"{what} {each} up to {end}" for end, each in zip(texts[1::2], texts[2::2], strict=True)]
            return f"histogram (from {texts[0]}: {', '.join(bins)})"
        if words := _WORDS.get((value.operation, len(texts))):
            title, names = words
            return f"{title} ({', '.join(f'{name} {text}' for name, text in zip(names, texts, strict=True))})"
        return f"{'ln' if value.operation == 'log' else value.operation}({', '.join(texts)})"
