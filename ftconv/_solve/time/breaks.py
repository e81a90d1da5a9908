"""The times at which a law jumps or bends. An integral is cut there, so that it misses no short outage."""

import math
from collections import Counter
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from ftconv._budget import Budget
from ftconv._model.expressions.array_evaluation import ArrayEvaluator, Arrays
from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import MISSION_TIME, Expression, Value
from ftconv._model.laws.probability import schedule_of
from ftconv._model.laws.table import FAILURE_LAWS, LIFETIMES
from ftconv._model.model import Model
from ftconv._solve.many_points import Array
from ftconv._solve.probabilities import Undefined

MARGIN = 1e-12
"""Within this share of its time, a break counts as an instant."""

_MOST_BREAKS = 2_000_000
_BYTES_PER_BREAK = 200
_JUST_AFTER_ZERO = 1e-200
_LEAST_GAP = 4 * MARGIN  # between two breaks, as a share of their time

# The search for the breaks that no formula gives.
_EVEN_GRID = 1 << 14  # points
_GEOMETRIC_GRID = 1 << 11  # points, for early breaks
_EARLIEST = 1e-12  # of the geometric grid, as a share of the mission
_MOST_BISECTIONS = 100
_PRECISION = 1e-3 * MARGIN
_STEPS_PER_BISECTION = 1000  # and one for each interval

_HAZARDS = np.array([0, 1e-9, 1e-6, 1e-3, 0.1, 1, 4, 20])  # between which a steep Weibull law does its rising
_COMPARISONS = ("lt", "gt", "leq", "geq", "eq", "df")
_LAWS = ("Weibull", "periodic-test", *LIFETIMES)
_SWITCHING = (*_COMPARISONS, *_LAWS, "min", "max", "abs", "floor", "ceil", "mod")


def breaks_of(model: Model, values: list[Value], end: float, budget: Budget) -> Array:
    """0, `end`, and the times between at which any of the values jumps or bends."""
    parts = dict.fromkeys(part for part in operations_under(model, values) if part.operation in _SWITCHING)
    evaluator = Evaluator(model.parameters, end)
    found = [np.zeros(0)]
    to_search = []
    for part in parts:
        if not varies_with_time(model, [part]):
            continue
        *arguments, time = part.arguments
        is_law_of_mission_time = part.operation in _LAWS and evaluator.resolved(time) == MISSION_TIME
        if is_law_of_mission_time and not varies_with_time(model, arguments):
            with suppress(ValueError, ArithmeticError):  # it may stand in a branch that is not taken
                numbers = [evaluator.value(argument) for argument in arguments]
                found.append(_of_law(part.operation, numbers, end, budget))
        else:
            to_search.append(part)
    times = _distinct(np.concatenate(found), end)
    # A condition may rest on another, such as mod(t, 730) < 4, and so is searched again between new breaks.
    while to_search and end:
        changes = [_changes(part, model, times, budget) for part in to_search]
        more = _distinct(np.concatenate([times, *changes]), end)
        if len(more) <= len(times):
            break
        times = more
    return times


def just_before(times: Array) -> Array:
    """The times at the near side of their margins."""
    return times * (1 - MARGIN)


def just_after(times: Array) -> Array:
    """The times at the far side of their margins."""
    return times * (1 + MARGIN) + _JUST_AFTER_ZERO


def _of_law(law: str, arguments: list[float], end: float, budget: Budget) -> Array:
    if rising_times := FAILURE_LAWS[law].rising_times:
        return np.array(rising_times(*arguments))
    if law == "Weibull":
        scale, shape, shift = arguments
        hazards = _HAZARDS if shape > 1 else np.zeros(1)
        return np.asarray(shift + scale * hazards ** (1 / shape))
    interval, first, duration = schedule_of([*arguments, end])
    _make_room(end / interval, budget)
    tests = max(0, math.ceil((end - first) / interval))
    starts = first + interval * np.arange(tests)
    return np.concatenate([starts, starts + duration])


def _changes(part: Expression, model: Model, known: Array, budget: Budget) -> Array:
    """The times at which an operation takes another branch, by bisection from a grid and the known breaks."""
    end = known[-1]
    grid = [np.linspace(0, end, _EVEN_GRID), np.geomspace(_EARLIEST * end, end, _GEOMETRIC_GRID)]
    times = np.unique(np.concatenate([*grid, just_before(known), just_after(known[:-1])]))
    lows, highs = times[:-1], times[1:]
    for _ in range(_MOST_BISECTIONS):
        budget.spend(_STEPS_PER_BISECTION + len(lows))
        differ = np.any(_branches(part, model, lows) != _branches(part, model, highs), axis=0)
        lows, highs = lows[differ], highs[differ]
        _make_room(len(lows), budget)
        if np.all(highs - lows <= _PRECISION * highs):
            break
        middles = (lows + highs) / 2
        lows, highs = np.concatenate([lows, middles]), np.concatenate([middles, highs])
    return highs[lows > 0]


def _branches(part: Expression, model: Model, times: Array) -> Array:
    """Rows of numbers that stay the same for as long as an operation is smooth."""
    evaluator = ArrayEvaluator(model.parameters, times, Counter())
    try:
        values = [evaluator.value(argument) for argument in part.arguments]
    except (ValueError, ArithmeticError):
        return np.zeros((1, len(times)))  # it stands in a branch that is not taken
    arguments: list[Array] = [np.full(len(times), value, float) for value in values]
    rows = _branch_numbers(part.operation, arguments)
    return np.asarray(np.nan_to_num(np.array(rows, float)))


def _branch_numbers(operation: str, arguments: list[Array]) -> list[ArrayLike]:
    match operation:
        case "min":
            return [np.argmin(arguments, axis=0)]
        case "max":
            return [np.argmax(arguments, axis=0)]
        case "abs":
            [value] = arguments
            return [value > 0]
        case "floor" | "ceil":
            [value] = arguments
            return [np.floor(value)]
        case "mod":
            dividend, divisor = arguments
            return [np.floor(dividend / divisor)]
        case "Weibull":
            _, _, shift, time = arguments
            return [time > shift]
        case lifetime if lifetime in LIFETIMES:
            down = FAILURE_LAWS[lifetime].state(Arrays(Counter()), *arguments).down
            return [np.searchsorted(-np.expm1(-_HAZARDS), down)]
        case "periodic-test":
            interval, first, duration = schedule_of(arguments)
            time = arguments[-1]
            last_begun = np.floor((time - first) / interval)
            last_ended = np.floor((time - (first + duration)) / interval)
            return [np.maximum(last_begun, -1), np.maximum(last_ended, -1)]  # -1 before the first test
        case _:  # a comparison
            left, right = arguments
            return [left > right, left < right]


def _distinct(times: Array, end: float) -> Array:
    """The times in order from 0 to `end`, without any whose margin would meet another's."""
    times = np.unique(times[(times > 0) & (times < end * (1 - _LEAST_GAP))])
    gaps = np.diff(times, prepend=0)
    return np.concatenate([[0.0], times[gaps > _LEAST_GAP * times], [end]])


def _make_room(count: float, budget: Budget) -> None:
    if count > _MOST_BREAKS:
        raise Undefined(f"there are more than {_MOST_BREAKS:,} tests or steps in time")
    budget.reserve(int(_BYTES_PER_BREAK * count))
