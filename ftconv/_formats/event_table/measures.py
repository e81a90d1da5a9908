"""What a table may say of a figure's unit."""

import re
from enum import Enum

from ftconv._input import text, units
from ftconv._input.figures import is_expression
from ftconv._input.keywords import DIMENSIONS, PROBABILITIES
from ftconv._input.units import Unit, frequency_unit, is_per_demand
from ftconv._model.laws.table import Dimension


class ProbabilityUnit(Enum):
    """The units of a probability, each with the power of ten that it stands for."""

    PER_DEMAND = 0
    PERCENT = -2


CellUnit = Unit | ProbabilityUnit

_NO_UNIT = re.compile(
    r"[-–—1]?|n/?a|none|dimensionless|unitless|mean|avg|average|point estimate|0 ?(-|\.\.) ?1"
)
_SHARES = {
    **dict.fromkeys(["%", "percent", "per cent", "pct"], ProbabilityUnit.PERCENT),
    **dict.fromkeys(["demand", "probability", "prob"], ProbabilityUnit.PER_DEMAND),
}
_BARE_FACTOR = re.compile(r"[x*\u00d7]? ?(?:1?e|10\^)[+-]?[0-9]+")
_SYMBOL_OF_UNIT = re.compile(r"[/%‰^]|\bp(er\b|pm\b)|[0-9]e[+-]?[0-9]|\be-[0-9]|10[⁻-]", re.IGNORECASE)


def _bare(typed: str) -> str:
    """A unit without the brackets or the "in" around it."""
    words = text.tidy(typed.replace("_", " ")).lower()
    if words.startswith(("(", "[")) and words.endswith((")", "]")):
        words = words[1:-1].strip()
    return words.removeprefix("in ")


def says_nothing(typed: str) -> bool:
    """Whether the place of a unit holds only a dash, or a word such as "mean"."""
    return bool(_NO_UNIT.fullmatch(_bare(typed)))


def measure_named(typed: str) -> CellUnit | None:
    """The unit that has this name, if any."""
    words = _bare(typed)
    if is_per_demand(words):
        return ProbabilityUnit.PER_DEMAND
    if found := _SHARES.get(words) or units.unit_named(words):
        return found
    try:
        return frequency_unit(words)
    except ValueError:
        return None


def looks_like_unit(typed: str) -> bool:
    """Whether this is meant as a unit, be it a known one or not."""
    return not says_nothing(typed) and bool(measure_named(typed) or _SYMBOL_OF_UNIT.search(typed))


def measure_of(typed: str) -> CellUnit | None:
    """The unit that stands in a unit's place. Raises ValueError with a message for the user."""
    measure = measure_named(typed)
    if measure is None and _BARE_FACTOR.fullmatch(_bare(typed)):
        raise ValueError(
            f"'{text.tidy(typed)}' is not a known unit, and may be a factor, a divisor or an example; write"
            " the figures in full, or give a whole unit such as % or 1e-6/h"
        )
    if measure is None and not says_nothing(typed):
        raise ValueError(
            f"'{text.tidy(typed)}' is not a known unit; use one like hours, years, /h, /yr, FIT,"
            " % or per demand"
        )
    return measure


def own_measure(typed: str) -> CellUnit | None:
    """The unit that follows the number in a cell, if it is a known one."""
    if is_expression(typed):
        return None
    digits, unit_text = units.split(typed)
    return ProbabilityUnit.PERCENT if digits.endswith("%") and not unit_text else measure_named(unit_text)


def is_time(measure: CellUnit | None) -> bool:
    """Whether this is a unit such as years."""
    return isinstance(measure, Unit) and measure.dimension is Dimension.TIME


def fits(measure: CellUnit, field: str) -> bool:
    """Whether a figure can have this unit. A `value` becomes whatever its unit says."""
    if field == "value":
        return not is_time(measure)
    if isinstance(measure, Unit):
        return measure.dimension is DIMENSIONS[field]
    return field in PROBABILITIES or (field == "rate" and measure is ProbabilityUnit.PER_DEMAND)


def for_field(measure: CellUnit | None, field: str) -> CellUnit | None:
    """A unit that is stated for one figure. Raises ValueError with a message for the user."""
    if measure is None or fits(measure, field):
        return measure
    dimension = DIMENSIONS.get(field)
    if measure == units.HOURS and field != "value":  # tables write `rate (h)`, or `h` all down a column
        return units.HOURS.inverse() if dimension else None
    if field == "value":
        raise ValueError(
            "it is not clear which time this value is; name its column, for example mttf or mttr"
        )
    given = f"a {measure.dimension.value}" if isinstance(measure, Unit) else "a probability"
    needed = f"a {dimension.value}" if dimension else "a pure number"
    raise ValueError(f"the unit is that of {given}, but {field} is {needed}; correct the unit or the heading")
