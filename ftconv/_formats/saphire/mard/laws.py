"""SAPHIRE's calculation types and distributions as expressions."""

from ftconv._model.expressions.expression import Expression, Value, apply

ERROR_FACTOR_LEVEL = 0.95
DISTRIBUTIONS = {
    "L": "lognormal-deviate",
    "N": "normal-deviate",
    "B": "beta-deviate",
    "G": "gamma-deviate",
    "U": "uniform-deviate",
}
SCALABLE = ("L", "G")
"""The distributions whose own value gives only their shape, whatever the mean."""

_SERIES_BELOW = 1e-5  # failures in a test interval. Both formulas are good to ten digits there


def mean_between_tests(rate: Value, mean_rate: float, interval: float) -> Expression:
    """Type 7. `rate` stands in it twice, so a deviate must come as a parameter."""
    series, closed = forms_between_tests(rate, interval)
    return series if mean_rate * interval < _SERIES_BELOW else closed


def forms_between_tests(rate: Value, interval: float) -> tuple[Expression, Expression]:
    """Type 7 as the start of its series, and in the closed form, which cancels for rare failures."""
    failures = apply("mul", rate, interval)
    series = apply("mul", failures, apply("sub", 0.5, apply("div", failures, 6.0)))
    return series, apply("sub", 1.0, apply("div", apply("exponential", rate, interval), failures))


def deviate(distribution: str, mean: float, value: float) -> Expression | None:
    """The distribution with this mean, if it is known and its own value fits. The mean is above 0."""
    arguments: tuple[float, ...]
    if distribution == "L" and value >= 1:  # the error factor
        arguments = (mean, value, ERROR_FACTOR_LEVEL)
    elif distribution == "N" and value >= 0:  # the standard deviation
        arguments = (mean, value)
    elif distribution == "B" and value > 0 and mean < 1:  # the second shape
        arguments = (value * mean / (1 - mean), value)
    elif distribution == "G" and value > 0:  # the shape
        arguments = (value, mean / value)
    elif distribution == "U" and mean <= value <= 2 * mean:  # the upper end
        arguments = (2 * mean - value, value)
    else:
        return None
    return apply(DISTRIBUTIONS[distribution], *arguments)
