"""Failure data as diagrams and tables give it: `q`, `rate` with `mttr`, and so on."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

from ftconv._errors import Location
from ftconv._formats.reading import Reading
from ftconv._input import text, units
from ftconv._input.units import Unit, frequency_unit, is_per_demand
from ftconv._model.expressions.expression import MISSION_TIME, Expression, Value, apply
from ftconv._model.laws.table import Dimension
from ftconv._model.model import BasicEvent

RATES = ("rate", "lambda", "mttf", "mtbf")
UPKEEP = ("mttr", "repair_rate", "test_interval")
_WEIBULL = ("weibull_shape", "weibull_scale")
_LOGNORMAL = ("lognormal_median", "lognormal_sigma")
_NORMAL = ("normal_mean", "normal_sd")
_GAMMA = ("gamma_shape", "gamma_scale")
LIFETIME_PAIRS = (_WEIBULL, _LOGNORMAL, _NORMAL, _GAMMA)
"""Each lifetime law takes two figures."""
LATER_KEYS = (*_LOGNORMAL, *_NORMAL, *_GAMMA)
"""The words that meant nothing to release 0.1.0, whose files may hold them as notes."""
LIFETIME_KEYS = (*_WEIBULL, *LATER_KEYS)
LAW_KEYS = ("q", "r", *RATES, *UPKEEP, *LIFETIME_KEYS, "frequency")
DIMENSIONS: dict[str, Dimension | None] = {
    **dict.fromkeys(("q", "r", "weibull_shape", "lognormal_sigma", "gamma_shape")),
    **dict.fromkeys(("rate", "lambda", "repair_rate", "frequency"), Dimension.RATE),
    **dict.fromkeys(("mttf", "mtbf", "mttr", "test_interval", "weibull_scale"), Dimension.TIME),
    **dict.fromkeys(("lognormal_median", *_NORMAL, "gamma_scale"), Dimension.TIME),
    "mission_time": Dimension.TIME,
}
"""What each figure measures; None for a pure number."""

_LARGEST_LOGARITHM = 700  # of a float


def field_value(
    key: str, typed: str, default_unit: Unit | None = None, *, comma_is_decimal: bool = False
) -> Decimal:
    """One typed figure, in hours or per hour. A frequency keeps its number, whatever its unit.

    `default_unit` is for a number without a unit of its own. Raises ValueError with a message for the user.

    >>> print(field_value("mttr", "2 d"), field_value("q", "1% per demand"), field_value("frequency", "3/yr"))
    48 0.01 3
    """
    dimension = DIMENSIONS[key]
    digits, unit_text = units.split(typed)
    number = text.decimal(digits, comma_is_decimal=comma_is_decimal)
    if default_unit and not unit_text and default_unit.dimension is not dimension:
        needed = f"a {dimension.value}" if dimension else "a pure number"
        raise ValueError(f"the unit is that of a {default_unit.dimension.value}, but {key} is {needed}")
    if key == "frequency":
        frequency_unit(unit_text)
        return number
    if dimension:
        return units.figure(typed, dimension, default_unit, comma_is_decimal=comma_is_decimal)
    if not unit_text or (key in ("q", "r") and is_per_demand(unit_text)):
        return number
    if key == "q" and (unit := units.unit_named(unit_text)) and unit.dimension is Dimension.RATE:
        raise ValueError(f"'{text.tidy(typed)}' is a rate, not a probability; give it as rate")
    raise ValueError(
        f"'{text.tidy(typed)}' is not a finite number, and {key} has no unit; write one like 0.001"
    )


def note_frequency_unit(typed: str, default_unit: Unit | None, reading: Reading, where: Location) -> None:
    """Note the unit of a frequency that `field_value` has read, and refuse one that differs from an earlier.

    Frequencies are never converted, so those in different units cannot be added.
    """
    unit = frequency_unit(units.split(typed)[1]) or default_unit
    if unit is None:
        return
    reading.frequency_units.setdefault(unit, where)
    first_unit, first_where = next(iter(reading.frequency_units.items()))
    if unit != first_unit:
        message = (
            f"the frequency '{text.tidy(typed)}' is in another unit than that at {first_where}; frequencies"
            " are not converted, so give them all in one unit"
        )
        reading.error(message, where)


def is_whole(fields: Mapping[str, object]) -> bool:
    """Whether these fields make a law, and are more than a part of one."""
    has_pair = any(first in fields and second in fields for first, second in LIFETIME_PAIRS)
    return has_pair or any(key not in (*UPKEEP, *LIFETIME_KEYS) for key in fields)


def doubt_about(key: str, typed: str, default_unit: Unit | None = None) -> str | None:
    """A warning for times such as 10.000, which many countries write for ten thousand."""
    digits, unit_text = units.split(typed)
    if DIMENSIONS.get(key) is not Dimension.TIME or not re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", digits):
        return None
    in_hours = default_unit in (None, units.HOURS)
    unit_name = unit_text or ("hours" if in_hours else "of its unit")
    return (
        f"{key}={typed} is read as {float(digits):g} {unit_name}; if you mean thousands, leave the point out"
    )


def law_from(fields: Mapping[str, Decimal]) -> Value:
    """The law that the fields give. Raises ValueError with a message for the user."""
    for key, value in fields.items():
        if key in ("q", "r") and not 0 <= value <= 1:
            raise ValueError(f"{key}={float(value):.15g} is not a probability; give a value from 0 to 1")
        may_be_zero = key in ("q", "r", "rate", "lambda", "repair_rate", "frequency")
        if value < 0 or (value == 0 and not may_be_zero):
            raise ValueError(f"{key}={float(value):.15g} must be {'0 or more' if may_be_zero else 'above 0'}")
    match sorted(set(fields) - set(UPKEEP)), [key for key in UPKEEP if key in fields]:
        case ["q" | "frequency" as key], []:
            return float(fields[key]) + 0.0
        case ["r"], []:
            return float(1 - fields["r"])
        case ["weibull_scale", "weibull_shape"], []:
            scale = float(fields["weibull_scale"])
            shape = float(fields["weibull_shape"])
            return apply("Weibull", scale, shape, 0.0, MISSION_TIME)
        case ["lognormal_median", "lognormal_sigma"], []:
            mu = apply("log", float(fields["lognormal_median"]))  # so that the median can be written again
            return apply("lognormal-lifetime", mu, float(fields["lognormal_sigma"]), MISSION_TIME)
        case ["normal_mean", "normal_sd"], []:
            mean = float(fields["normal_mean"])
            return apply("normal-lifetime", mean, float(fields["normal_sd"]), MISSION_TIME)
        case ["gamma_scale", "gamma_shape"], []:
            scale = float(fields["gamma_scale"])
            return apply("gamma-lifetime", scale, float(fields["gamma_shape"]), MISSION_TIME)
        case [key], upkeep if key in RATES and not ("mttr" in upkeep and "repair_rate" in upkeep):
            rate = float(fields[key]) if key in ("rate", "lambda") else _inverse(fields[key])
            return _rate_law(rate, fields)
    if not is_whole(fields):
        first, second = next((pair for pair in LIFETIME_PAIRS if set(pair) & set(fields)), _WEIBULL)
        needs = "a rate or an mttf" if set(fields) & set(UPKEEP) else f"both {first} and {second}"
        raise ValueError(f"{' with '.join(fields)} is not a complete failure law; it also needs {needs}")
    raise ValueError(f"{' and '.join(fields)} give two different failure laws; keep one")


def _inverse(hours: Decimal) -> Value:
    """1 / hours, kept as a quotient so that the figure that was typed can be written again."""
    return apply("div", 1.0, float(hours))


def _rate_law(rate: Value, fields: Mapping[str, Decimal]) -> Value:
    repair: list[Value] = []
    if "mttr" in fields:
        repair = [_inverse(fields["mttr"])]
    elif "repair_rate" in fields:
        repair = [float(fields["repair_rate"])]
    if "test_interval" in fields:
        interval = float(fields["test_interval"])
        return apply("periodic-test", rate, *repair, interval, interval, MISSION_TIME)
    if repair:
        return apply("GLM", 0.0, rate, *repair, MISSION_TIME)
    return apply("exponential", rate, MISSION_TIME)


def fields_of(value: Value) -> dict[str, float] | None:
    """The fields that give this law, if any do. The law must hold no parameter."""
    if not isinstance(value, Expression):
        return {"q": float(value)}
    if value.arguments[-1:] != (MISSION_TIME,):
        return None
    match value.operation, value.arguments[:-1]:
        case "exponential", (rate,):
            return _rate_fields(rate, None)
        case "GLM", (0.0, rate, repair):
            return _rate_fields(rate, repair)
        case "Weibull", (float(scale), float(shape), 0.0):
            return {"weibull_shape": shape, "weibull_scale": scale}
        case "lognormal-lifetime", (Expression("log", (float(median),)), float(sigma)):
            return {"lognormal_median": median, "lognormal_sigma": sigma}
        case "lognormal-lifetime", (float(mu), float(sigma)) if abs(mu) < _LARGEST_LOGARITHM:
            return {"lognormal_median": math.exp(mu), "lognormal_sigma": sigma}
        case "normal-lifetime", (float(mean), float(deviation)) if mean > 0:
            return {"normal_mean": mean, "normal_sd": deviation}
        case "gamma-lifetime", (float(scale), float(shape)):
            return {"gamma_shape": shape, "gamma_scale": scale}
        case "Erlang", (float(rate), float(phases)) if rate and math.isfinite(1 / rate):
            return {"gamma_shape": phases, "gamma_scale": 1 / rate}
        case "periodic-test", (rate, *repairs, float(interval), first) if (
            first in (0, interval) and len(repairs) < 2
        ):
            fields = _rate_fields(rate, repairs[0] if repairs else None)
            return None if fields is None else {**fields, "test_interval": interval}
    return None


def _rate_fields(rate: Value, repair: Value | None) -> dict[str, float] | None:
    fields = {}
    for value, as_rate, as_time in ((rate, "rate", "mttf"), (repair, "repair_rate", "mttr")):
        match value:
            case Expression("div", (1.0, float(hours))):
                fields[as_time] = hours
            case Expression():
                return None
            case int() | float():
                fields[as_rate] = float(value)
    return fields


def event_fields(event: BasicEvent) -> dict[str, float]:
    """The fields of an event whose law has them; none if it has no data."""
    if event.value is None:
        return {}
    fields = fields_of(event.value) or {}
    return {"frequency": fields["q"]} if event.initiator and fields else fields
