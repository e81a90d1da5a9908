"""Numbers and phrases that all outputs share."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from ftconv._analysis.methods.table import FOR_APPROXIMATIONS, METHODS, Input
from ftconv._analysis.results import Estimate, Result, Results
from ftconv._analysis.settings import Settings
from ftconv._errors import counted

_ROUNDING = {"down": ROUND_FLOOR, "up": ROUND_CEILING, "nearest": ROUND_HALF_EVEN}
ASTRONOMICAL = 10**18
"""A count from which on only the first digits are printed."""

DIGITS = 6
"""Of a main figure."""

TABLE_DIGITS = 4
"""Of a figure in a long table."""

NAME_THE_RISK = "It is not certain which end state or sequence is the risk; name it with --top."
MODULES_AS_EVENTS = "Cut sets and importance show each dynamic module as one event."

_UNIT_WORDS = {"1/yr": "per year", "1/h": "per hour", "h": "hours", "1/FH": ""}  # the last is in its title
_MOST_DIGITS = 15  # that a float holds
_DIGITS_OF_A_GAP = 4  # that a reliability shows of its distance from 1
_ROUNDING_NEAR_ONE = 1e-13
_PRINTED_AS_NONE, _PRINTED_AS_ALL = 0.0005, 0.9995  # the shares that round to 0.0% and to 100.0%
_ROUNDING_OF_A_SUM = 1e-12
_HARMLESS = "\xa0\u200c\u200d"  # the no-break space and the joiners, which some scripts need


def figure(value: float | None, digits: int = DIGITS, rounding: str = "nearest") -> str:
    """A number to so many digits. A lower bound is rounded "down" and an upper one "up".

    >>> figure(2.0195029e-4, 4, "down"), figure(2.0195029e-4, 4, "up"), figure(0.154, 3)
    ('2.019e-04', '2.020e-04', '0.154')

    What is below 1 gets the digits that show it, unless the gap is no more than rounding.

    >>> figure(0.9999999), figure(0.99996, 3), figure(1 - 1e-16, 3)
    ('0.9999999', '0.99996', '1.00')
    """
    if value is None:
        return "-"
    if math.isinf(value) or value in (0, 1):
        return f"{value + 0.0:g}"  # adding 0 turns -0 into 0
    rounded = Context(prec=digits, rounding=_ROUNDING[rounding]).plus(Decimal(repr(value)))
    if rounded == 1 and 1 - value > _ROUNDING_NEAR_ONE:
        return figure(value, digits + 1, rounding)
    if -1 <= rounded.adjusted() < digits:
        return f"{rounded:.{digits - 1 - rounded.adjusted()}f}"
    mantissa, _, exponent = f"{rounded:.{digits - 1}e}".partition("e")
    return f"{mantissa}e{int(exponent):+03d}"


def digits_near_one(value: float) -> int:
    """The digits that show the distance from 1 of a reliability or an availability."""
    gap = 1 - value
    if gap > 0:
        needed = _DIGITS_OF_A_GAP - math.floor(math.log10(gap))
        return min(_MOST_DIGITS, max(DIGITS, needed))
    return DIGITS


def short_of_one(estimate: Estimate, complement: Estimate | None) -> str:
    """For an exact figure that is printed as 1 and is not: how far below it is, in words."""
    looks_like_one = estimate.exact and float(figure(estimate.value)) == 1
    if not (looks_like_one and complement and complement.upper):
        return ""
    if complement.exact:
        return f"{figure(complement.value)} short of 1"
    return f"at most {figure(complement.upper, 2, 'up')} short of 1"


def percent(share: float | None) -> str:
    """A share; one that is not 0 or 1 never looks so."""
    if share is None:
        return "-"
    if 0 < share < _PRINTED_AS_NONE:
        return "<0.1%"
    if _PRINTED_AS_ALL <= share < 1 - _ROUNDING_OF_A_SUM:
        return ">99.9%"
    return f"{share:.1%}"


def whole(count: int) -> str:
    """A count, in full unless it is astronomical."""
    return f"{count:,}" if count < ASTRONOMICAL else f"about {Decimal(count):.3e}"


def in_digits(count: int) -> str:
    """A count with all its digits. Python's own `str` refuses more than 4,300."""
    return f"{Decimal(count):f}"


def method_of(settings: Settings, result: Result | None = None) -> str:
    """The method in words: for a result the one that gave its value. Nothing, if no one method did."""
    method = METHODS[settings.method]
    engine = result.engine if result else None
    approximation = result.approximation if result else None
    if approximation and not method.works_on_sets:
        method = FOR_APPROXIMATIONS
    if method.takes_any_answer:
        return engine or ""
    words = method.title
    if approximation:
        words += f" on the cut sets after {approximation}"
    elif method.input is Input.CUT_OR_PATH_SETS:
        words += " on path sets" if settings.basis == "paths" else " on cut sets"
    if method.stops_early and settings.ie_terms:
        words += f", at most {counted(settings.ie_terms, 'sum')}"
    return words


def at_mission_time(results: Results) -> str:
    """Words such as " at 24 hours"; nothing for a model without time."""
    return f" at {results.mission_time:g} hours" if results.has_time else ""


def what_is_sampled(result: Result) -> str:
    """A sentence, if the samples are not of the figure that is given as the value."""
    if result.approximation == "delete-term":
        return "The samples are of the exact figure, not of the delete-term approximation."
    if result.approximation == "substitution":
        return "The samples are of the figure without the substitutions that change cut sets."
    return ""


def headline(result: Result) -> tuple[str, Estimate | None]:
    """The name and the estimate of a top's main figure."""
    return ("frequency", result.frequency) if result.frequency else ("probability", result.probability)


def capitalized(words: str) -> str:
    """With a capital first, and the other letters as they are."""
    return words[:1].upper() + words[1:]


def in_unit(number: str, unit: str) -> str:
    """A figure with the unit of an answer after it, in words."""
    return f"{number} {_UNIT_WORDS.get(unit, unit)}".rstrip()


def column_title(quantity: str, unit: str) -> str:
    """Such as "Frequency (1/yr)"."""
    return capitalized(f"{quantity} ({unit})" if _UNIT_WORDS.get(unit, unit) else quantity)


def printable(text: str) -> str:
    """Text in which no character can steer a terminal or break a file; such ones are shown as escapes."""
    if text.isprintable():
        return text
    return "".join(map(_escaped, text))


def _escaped(char: str) -> str:
    if char.isprintable() or char in _HARMLESS:
        return char
    return char.encode("unicode_escape").decode()
