"""The values of `--sweep` as they are typed: a list, in which an entry may be a range."""

import math
import re
from collections.abc import Iterable
from numbers import Real

from ftconv._input import text, units
from ftconv._input.figures import own_unit
from ftconv._input.overrides.values import set_value
from ftconv._numbers import plain

MOST_POINTS = 10_000

_RANGE = re.compile(r"(?P<first>.+?)\.\.(?P<last>[^:]+)(?::\s*(?P<count>\d+)\s*:?\s*(?P<scale>log|lin)?)?")
_DEFAULT_POINTS = 11
_DIGITS = 12  # so that 0.1..0.5:5 has 0.3, and not 0.30000000000000004


def sweep_values(given: object) -> tuple[float | str, ...]:
    """Numbers, and texts where a unit follows. Raises ValueError with a message for the user.

    >>> sweep_values("0, 1e-4..1e-2:3log"), sweep_values("1..2 years:3")
    ((0.0, 0.0001, 0.001, 0.01), ('1 years', '1.5 years', '2 years'))
    """
    entries = _entries(given) if isinstance(given, str) else given
    if not isinstance(entries, Iterable):
        raise ValueError("give a list of values")
    values = tuple(value for entry in entries for value in _values(plain(entry)))
    if not 1 <= len(values) <= MOST_POINTS:
        raise ValueError(f"give from 1 to {MOST_POINTS:,} values")
    if isinstance(given, str):
        _refuse_a_trailing_unit(values)
    return values


def _entries(typed: str) -> list[str]:
    """The parts between the commas that stand outside brackets."""
    entries: list[str] = []
    open_brackets = 0
    for part in typed.split(","):
        entries.append(f"{entries.pop()},{part}" if open_brackets > 0 else part)
        open_brackets += part.count("(") - part.count(")")
    return entries


def _refuse_a_trailing_unit(values: tuple[float | str, ...]) -> None:
    """The unit of `1,3,6 months` looks as if it were for all, as that of a range is."""
    *others, last = values
    bare = next(filter(None, others), None)
    if isinstance(last, str) and own_unit(last) and isinstance(bare, float):
        raise ValueError(f"'{last}' has a unit, but {bare:g} has none; give each value its unit")


def _values(entry: object) -> list[float | str]:
    if isinstance(entry, str):
        return _range(entry.strip()) if ".." in entry else [set_value(entry)]
    if isinstance(entry, Real) and math.isfinite(entry):
        return [float(entry)]
    raise ValueError(f"{entry!r} is not a finite number")


def _range(typed: str) -> list[float | str]:
    match = _RANGE.fullmatch(typed)
    if not match:
        raise ValueError(f"'{typed}' is not a range; write one like 0..0.5:6 or 1e-4..1e-2:20log")
    first_digits, first_unit = units.split(match["first"])
    last_digits, unit = units.split(match["last"])
    if first_unit and units.unit_named(first_unit) != (unit and units.unit_named(unit)):
        raise ValueError(f"give both ends of '{typed}' in one unit")
    first, last = text.number(first_digits), text.number(last_digits)
    count = int(match["count"] or _DEFAULT_POINTS)
    if not 2 <= count <= MOST_POINTS:
        raise ValueError(f"a range has from 2 to {MOST_POINTS:,} points")
    shares = [step / (count - 1) for step in range(count)]
    if match["scale"] != "log":
        numbers = [first * (1 - share) + last * share for share in shares]
    elif first > 0 and last > 0:
        numbers = [first ** (1 - share) * last**share for share in shares]
    else:
        raise ValueError("both ends of a logarithmic range must be above 0")
    return [set_value(f"{number:.{_DIGITS}g} {unit}") for number in numbers]
