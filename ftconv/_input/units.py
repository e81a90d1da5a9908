"""Units of time and of rates: the one table for every place where such a figure is typed.

>>> hours("18 months"), float(figure("100 FIT", Dimension.RATE)), float(figure("876/yr", Dimension.RATE))
(13140.0, 1e-07, 0.1)
"""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ftconv._input import text
from ftconv._model.laws.table import Dimension


class Unit(NamedTuple):
    """One of it is `factor` hours, or `factor` an hour. Equal units are equal however they were spelled."""

    dimension: Dimension
    factor: Fraction

    def convert(self, number: Decimal) -> Decimal:
        """So many of this unit, in hours or per hour."""
        return number * self.factor.numerator / self.factor.denominator

    def inverse(self) -> "Unit":
        """Per year for years, and years for per year."""
        other = Dimension.RATE if self.dimension is Dimension.TIME else Dimension.TIME
        return Unit(other, 1 / self.factor)


# "m" is left out, as it may be minutes or months.
_HOURS_IN = {
    "s sec secs second seconds": Fraction(1, 3600),
    "min mins minute minutes": Fraction(1, 60),
    "h hr hrs hour hours": Fraction(1),
    "kh khr khrs khours": Fraction(1000),
    "d day days": Fraction(24),
    "w wk wks week weeks": Fraction(168),
    "mo mos month months": Fraction(730),
    "a y yr yrs year years annum": Fraction(8760),
}
_NAMED_RATES = {"fit fits": Fraction(1, 10**9), "fpmh": Fraction(1, 10**6), "fpy": Fraction(1, 8760)}
_MULTIPLES = {"thousand": 10**3, "million": 10**6, "billion": 10**9}

_UNITS = {
    name: Unit(dimension, factor)
    for dimension, table in ((Dimension.TIME, _HOURS_IN), (Dimension.RATE, _NAMED_RATES))
    for names, factor in table.items()
    for name in names.split()
}
HOURS = _UNITS["hours"]
_SECONDS = _UNITS["seconds"]
YEARS = _UNITS["years"]

_EXAMPLES = {
    Dimension.TIME: "hours, days, weeks, months, years, min or s",
    Dimension.RATE: "/h, /yr, 'per million hours', FIT or FPMH",
}
_RATE_UNIT_NAMES = ("1/yr", "1/h", "FIT", "FPMH", "1/month", "1/week", "1/day", "1/min", "1/sec")
_UNITS_REMEMBERED = 256
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_SCALE = r"(?:[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]{1,2})?|10\^[+-]?[0-9]{1,2}|thousand|million|billion)"
# Few runs meet a unit, so these patterns are compiled only when they are used.
_PER = (
    rf"(?:x? ?(?P<times>{_SCALE}) ?)?(?:failures?|f)? ?"
    rf"(?:/|per\b) ?(?P<per>{_SCALE})? ?(?P<time>[a-z]+)"
)
_PER_ANNUM = r"\bp\. ?a$"
_KIND_OF_YEAR = r"\b(?:reactor|plant|calendar)[ -]?(?=y)"
_TIMES_TEN = (
    r"(?P<digits>[+-]?[0-9.,]+) ?[xX*·\u00d7] ?10(?P<power>\^[+\-−]?[0-9]+|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)(?![.,]?[0-9])"
)
_TO_MINUS_ONE = r"(?P<time>[a-z]+) ?\^?-1"
# An e or a d before a digit is an exponent and no unit. A % belongs to the number.
_FIGURE = (
    r"(?i)(?P<number>[+\-−]?[0-9.,][0-9.,' ]*?(?:[ed][+\-−]?[0-9]+)?(?: ?%)?) ?"
    r"(?P<unit>(?: 1 ?)?/.*|(?![ed][+\-−]?[0-9])[^\W\d].*)"
)
_PER_DEMAND = re.compile(r"(?:failures? ?|1 ?)?(?:/|per |on ) ?demand", re.IGNORECASE)
# Words that say what is counted, or whose years are meant: "events per reactor year".
_COUNTED = re.compile(
    r"\b(?:events?|occurrences?|demands?)\b|\b(?:reactor|plant|calendar)[ _-]?", re.IGNORECASE
)


def unit_named(typed: str) -> Unit | None:
    """The unit of a time or a rate, such as `years`, `1/h`, `h-1`, `per 1e6 hours` or `1e-6/h`; or None."""
    words = text.tidy(typed.replace("_", " ")).lower().translate(_SUPERSCRIPTS).removesuffix(".")
    words = re.sub(_KIND_OF_YEAR, "", re.sub(_PER_ANNUM, "/yr", words))
    if words in _UNITS:
        return _UNITS[words]
    match = re.fullmatch(_PER, words) or re.fullmatch(_TO_MINUS_ONE, words)
    time = _UNITS.get(match["time"]) if match else None
    if not match or not time or time.dimension is not Dimension.TIME:
        return None
    times, per = _scale(match.groupdict().get("times")), _scale(match.groupdict().get("per"))
    return Unit(Dimension.RATE, times / (per * time.factor)) if times and per else None


def unit_of(typed: str, dimension: Dimension) -> Unit:
    """A unit that must be of this dimension. Raises ValueError with a message for the user."""
    unit = unit_named(typed)
    if unit is None:
        raise ValueError(
            f"'{text.tidy(typed)}' is not a known unit of a {dimension.value}; use {_EXAMPLES[dimension]}"
        )
    if unit.dimension is not dimension:
        raise ValueError(
            f"'{text.tidy(typed)}' is the unit of a {unit.dimension.value}, but a {dimension.value} is needed"
            f" here; use {_EXAMPLES[dimension]}"
        )
    return unit


def is_per_demand(unit_text: str) -> bool:
    """Whether this is the one unit that a probability may carry."""
    return bool(_PER_DEMAND.fullmatch(text.tidy(unit_text.replace("_", " "))))


def without_counted_words(unit_text: str) -> str:
    """The bare unit: "per year" for "events per reactor year"."""
    return unit_text if is_per_demand(unit_text) else _COUNTED.sub("", unit_text)


@lru_cache(maxsize=_UNITS_REMEMBERED)
def is_unit(typed: str) -> bool:
    """Whether this is the unit of a time, a rate, a frequency or a probability."""
    return is_per_demand(typed) or unit_named(without_counted_words(typed)) is not None


def frequency_unit(unit_text: str) -> Unit | None:
    """A unit such as `events per reactor year`. Raises ValueError with a message for the user."""
    if unit_text.lower().startswith("x"):  # the power of ten in 3 x 10^-6/h would be lost with the unit
        raise ValueError(f"'{unit_text}' is not a unit of frequency; write the number like 3e-6")
    return unit_of(without_counted_words(unit_text), Dimension.RATE) if unit_text else None


@lru_cache(maxsize=_UNITS_REMEMBERED)
def rate_unit_name(unit: Unit | None) -> str:
    """The one spelling of a rate's unit, which `unit_named` reads; "" for none.

    >>> [rate_unit_name(unit_named(each)) for each in ("p.a.", "1e-9/h", "per 100 years", "1e-5/h")]
    ['1/yr', 'FIT', 'per 100 yr', 'per 100000 h']
    """
    if unit is None:
        return ""
    if name := next((name for name in _RATE_UNIT_NAMES if unit_named(name) == unit), None):
        return name
    span = unit.inverse().factor
    count, time = (span, "h") if span % YEARS.factor else (span / YEARS.factor, "yr")
    return f"per {Decimal(f'{float(count):.15g}'):f} {time}"


def with_rate_unit(digits: str, unit_name: str) -> str:
    """A figure as it is typed, with a `rate_unit_name`."""
    return digits + unit_name[1:] if unit_name.startswith("1/") else f"{digits} {unit_name}".rstrip()


def split(typed: str) -> tuple[str, str]:
    """The number and what follows it, which is empty if there is no unit.

    >>> split("1.0D-03/h"), split("2d"), split("1 000 000 h"), split("1e-5")
    (('1.0D-03', '/h'), ('2', 'd'), ('1 000 000', 'h'), ('1e-5', ''))
    """
    tidy = text.tidy(typed)
    if tidy.isdecimal():
        return tidy, ""
    if scaled := re.match(_TIMES_TEN, tidy):
        power = scaled["power"].removeprefix("^").translate(_SUPERSCRIPTS)
        tidy = f"{scaled['digits']}e{power}{tidy[scaled.end() :]}"
    match = re.fullmatch(_FIGURE, tidy)
    return (match["number"], match["unit"].strip()) if match else (tidy, "")


def figure(
    typed: str, dimension: Dimension, default: Unit | None = None, *, comma_is_decimal: bool = False
) -> Decimal:
    """A time in hours, or a rate per hour. A number without a unit is in `default`, or else in hours.

    Raises ValueError with a message for the user.
    """
    digits, unit_text = split(typed)
    number = text.decimal(digits, comma_is_decimal=comma_is_decimal)
    unit = unit_of(unit_text, dimension) if unit_text else default
    if unit is None or unit.factor == 1:
        return number
    return text.within_floats(unit.convert(number), typed)


def hours(typed: str) -> float:
    """A time as a float, in hours."""
    return float(figure(typed, Dimension.TIME)) + 0.0


def seconds(typed: str) -> float:
    """A time that is in seconds unless it has another unit."""
    digits, unit_text = split(typed)
    unit = unit_of(unit_text, Dimension.TIME) if unit_text else _SECONDS
    return float(Fraction(text.decimal(digits)) * unit.factor / _SECONDS.factor)


def _scale(typed: str | None) -> Fraction:
    if typed is None:
        return Fraction(1)
    return Fraction(_MULTIPLES.get(typed) or typed.replace("10^", "1e"))
