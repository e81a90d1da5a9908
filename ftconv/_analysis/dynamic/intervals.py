"""Bounds on a function of modules whose probabilities are intervals. docs/bounds.md has the proofs.

The engines work with the upper end of each interval.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import TypeAlias

from ftconv._analysis.run.function import Function, MethodAnswer
from ftconv._budget import Budget
from ftconv._kernel import probability
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, Node
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.probabilities import Probabilities

_MOST_NODES_AT_CORNERS = 1 << 17  # visited under negation, where every choice of ends is tried
_ROUNDING = 1e-12  # of a probability; and what a circuit that is not ordered may lose, absolutely

Intervals: TypeAlias = Mapping[Node, Bounds]


def enclosing(
    answer: MethodAnswer, function: Function, probabilities: Probabilities, intervals: Intervals
) -> MethodAnswer:
    """The answer, with bounds that hold wherever in its interval each event lies."""
    own = {event: intervals[event] for event in function.events if event in intervals}
    if not own:
        return answer
    if answer.never_true and (function.coherent or all(upper < 1 for _, upper in own.values())):
        return answer  # the upper ends rule out no state that could make it true
    bounds = _widened(answer.bounds, own, function.coherent)
    if function.diagram:
        corners = _at_corners(function, probabilities, own)
        bounds = Bounds(max(bounds.lower, corners.lower), min(bounds.upper, corners.upper))
        bounds = Bounds(min(bounds.lower, answer.bounds.lower), max(bounds.upper, answer.bounds.upper))
    is_upper_bound = answer.value == answer.bounds.upper and not function.approximation
    return MethodAnswer(bounds.upper if is_upper_bound else answer.value, bounds, exact=False)


def of_gates(
    graph: Graph,
    literals: Mapping[str, Literal],
    figures: Mapping[str, Bounds],
    intervals: Intervals,
    budget: Budget,
) -> dict[str, Bounds]:
    """The bounds of some gates and events, from those that hold at the upper ends. Raises Exhausted."""
    widened = {}
    for name, literal in literals.items():
        budget.spend(0)
        own = {event: intervals[event] for event in graph.events_under(literal) if event in intervals}
        widened[name] = _widened(figures[name], own, graph.is_coherent(literal))
    return widened


def _widened(bounds: Bounds, intervals: Intervals, is_coherent: bool) -> Bounds:
    """From bounds that hold at the upper ends.

    Moving an event changes the figure by no more than the move, and by no greater factor than any state's.
    """
    width = sum(upper - lower for lower, upper in intervals.values())
    shrinking = math.prod(lower / upper for lower, upper in intervals.values())
    least = max(bounds.lower - width, bounds.lower * shrinking)
    if is_coherent:
        return Bounds(least, bounds.upper)
    most = bounds.upper + width
    if all(upper < 1 for _, upper in intervals.values()):
        most = min(most, bounds.upper * math.prod((1 - low) / (1 - high) for low, high in intervals.values()))
    return Bounds(least, min(most, 1.0))


def _at_corners(function: Function, probabilities: Probabilities, intervals: Intervals) -> Bounds:
    """A probability is linear in each event, so its extremes are at ends of the intervals."""
    diagram = function.best_diagram(Budget.unlimited())
    widest_first = sorted(intervals, key=lambda event: intervals[event].lower - intervals[event].upper)
    affordable = max(1, _MOST_NODES_AT_CORNERS // max(1, diagram.size)).bit_length() - 1
    tried = widest_first if function.coherent else widest_first[:affordable]
    values = []
    for lowered in _corners(tried, function.coherent):
        true = {event: probabilities.true[event] for event in diagram.leaves}
        false = {event: probabilities.false[event] for event in diagram.leaves}
        for event in lowered:
            true[event] = intervals[event].lower
            false[event] = probabilities.false[event] + (intervals[event].upper - intervals[event].lower)
        values.append(probability.evaluate(diagram, true, false)[0])
    lost = 0.0 if diagram.is_ordered else _ROUNDING
    bounds = Bounds(max(0.0, min(values) - lost), min(1.0, max(values) + lost))
    return _widened(bounds, {event: intervals[event] for event in widest_first[len(tried) :]}, False)


def _corners(events: list[Node], is_coherent: bool) -> Iterator[list[Node]]:
    """For each corner that may be an extreme, the events at their lower ends."""
    if is_coherent:
        yield from ([], events)
        return
    for choice in product((False, True), repeat=len(events)):
        yield [event for event, is_low in zip(events, choice, strict=True) if is_low]
