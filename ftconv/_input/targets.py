"""Measures and targets, as they are typed on the command line and in models.

>>> target = requirement("downtime <= 876 h/yr")
>>> str(target), target.measure.value, target.limit
('downtime<=876 h/yr', 'unavailability', 0.1)
"""

import re
from decimal import Decimal

from ftconv._errors import suggestion
from ftconv._input import text, units
from ftconv._model.laws.table import Dimension
from ftconv._model.measures import COMPLEMENTS, MEASURE_NAMES, MEASURES, Measure, Requirement

_TARGET = re.compile(r"(?P<name>.*?) ?(?P<relation><=|>=|≤|≥) ?(?P<limit>[^<>=≤≥]*)")
_PER_FLIGHT_HOUR = re.compile(r"(?i)(?:1 ?)?(?:/|per\b) ?(?:fh|flight[ -]hour)")
_TIME_PER_TIME = re.compile(r"(?P<down>[^\W\d]+?) ?(?:/| per | a ) ?(?P<span>[^\W\d]+)")
_LARGEST_LIMIT = 1e300


def measure_named(typed: str) -> Measure:
    """Raises ValueError with a message for the user."""
    if measure := MEASURE_NAMES.get(typed.strip().lower()):
        return measure
    hint = suggestion(typed, Measure) or f"; use one of {', '.join(Measure)}"
    raise ValueError(f"'{text.tidy(typed)}' is not a measure{hint}")


def requirement(typed: str) -> Requirement:
    """`NAME<=LIMIT`, `NAME>=LIMIT`, or a bare limit. Raises ValueError with a message for the user."""
    typed = text.tidy(typed)
    if match := _TARGET.fullmatch(typed):
        if not match["name"]:
            raise ValueError(f"'{typed}' has no name; write it like pfd<=1e-3")
        return requirement_of(match["name"], match["relation"] in (">=", "≥"), match["limit"])
    if re.search("[<>=]", typed):
        raise ValueError(f"'{typed}' is no target; write NAME<=LIMIT or NAME>=LIMIT")
    return requirement_of("", False, typed)


def requirement_of(name: str, is_minimum: bool, typed_limit: str) -> Requirement:
    """Raises ValueError with a message for the user."""
    digits, unit_text = units.split(typed_limit)
    number = text.decimal(digits)
    measure = MEASURE_NAMES.get(name)
    dimension = None
    if name == "downtime" or (name == Measure.UNAVAILABILITY and unit_text):
        number *= _share_of_the_time(unit_text)
    elif unit_text and not units.is_per_demand(unit_text):
        unit = _unit_of(unit_text, measure)
        number, dimension = unit.convert(number), unit.dimension
    if not 0 <= number <= _LARGEST_LIMIT:
        raise ValueError(f"the limit is {typed_limit}; give a number from 0 to {_LARGEST_LIMIT:g}")
    if number > 1 and name in (*COMPLEMENTS, Measure.PFD, Measure.UNAVAILABILITY, Measure.UNRELIABILITY):
        raise ValueError(f"the limit of {name} is {typed_limit}, which is above 1; a percentage needs its %")
    return Requirement(name, is_minimum, float(number) + 0.0, dimension, text.tidy(typed_limit))


def _unit_of(unit_text: str, measure: Measure | None) -> units.Unit:
    """Whether it fits a result, or the figure at the mission time, shows only in the analysis."""
    if _PER_FLIGHT_HOUR.fullmatch(unit_text):
        unit_text = "/h"
    unit_text = units.without_counted_words(unit_text)
    if measure and (dimension := MEASURES[measure].dimension):
        return units.unit_of(unit_text, dimension)
    if measure not in (None, Measure.PROBABILITY):
        raise ValueError(f"a probability has no unit such as '{unit_text}'")
    return units.unit_named(unit_text) or units.unit_of(unit_text, Dimension.RATE)


def _share_of_the_time(unit_text: str) -> Decimal:
    match = _TIME_PER_TIME.fullmatch(unit_text)
    if not match:
        raise ValueError("a downtime needs a unit such as min/yr or h/yr")
    down, span = (units.unit_of(match[part], Dimension.TIME) for part in ("down", "span"))
    return span.inverse().convert(down.convert(Decimal(1)))
