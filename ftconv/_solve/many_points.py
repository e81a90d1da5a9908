"""A top's diagram, evaluated at many times or for many samples at once."""

from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ftconv._budget import Budget
from ftconv._kernel import probability, sensitivity
from ftconv._kernel.circuit import Circuit
from ftconv._logic.literals import negated_if
from ftconv._model.expressions.array_evaluation import ArrayEvaluator, Intensities
from ftconv._model.expressions.expression import Value
from ftconv._model.model import BasicEvent
from ftconv._solve.probabilities import Undefined

Array: TypeAlias = NDArray[np.float64]

_CELLS = 1 << 20  # events times points that are held at a time
_FEWEST_POINTS, _MOST_POINTS = 16, 1 << 14  # at a time
_STEPS_AN_EVENT = 100
_POINTS_A_STEP = 8
_SOUND = 1e-5  # a difference of at least this share of its operands has digits enough
_GAUSS_POINTS = 8  # exact while at most twice as many events move together


class System:
    """A diagram with the basic event behind each of its variables.

    `factors` multiply its probability of being down, and come after the events as if they were more.
    """

    def __init__(
        self, diagram: Circuit, events: dict[int, BasicEvent], budget: Budget, factors: Sequence[Value] = ()
    ) -> None:
        self._diagram = diagram
        self.budget = budget
        self._rows = {variable: row for row, variable in enumerate(events)}
        self.events = [*events.values(), *(BasicEvent("a branch", factor) for factor in factors)]
        self.values: list[Value] = [event.value or 0.0 for event in self.events]
        points_that_fit = _CELLS // max(1, len(events))
        self.points_at_a_time = max(_FEWEST_POINTS, min(_MOST_POINTS, points_that_fit))

    def event_probabilities(self, evaluator: ArrayEvaluator, count: int) -> tuple[Array, Array]:
        """For each event, a row of its probabilities and a row of their complements.

        They may be out of range.
        """
        evaluator.meter = self.budget
        true, false = np.zeros((2, max(1, len(self.values)), count))
        for row, value in enumerate(self.values):
            try:
                true[row], false[row] = evaluator.probabilities(value)
            except (ValueError, ArithmeticError) as error:
                raise Undefined(f"'{self.events[row].name}' is not always defined: {error}") from None
            self.budget.spend(_STEPS_AN_EVENT + count // _POINTS_A_STEP)
        return true, false

    def probability(self, true: Array, false: Array, *, up: bool = False) -> Array:
        """At each point, the top's probability or, for `up`, its complement."""
        diagram = self._diagram
        diagram.meter = self.budget
        root = negated_if(diagram.root, up)
        _, points = true.shape
        flat = probability.evaluate_many(diagram, root, _flat(true), _flat(false), self._rows, points)
        return np.asarray(np.array(flat).clip(max=1.0) * self.scale(true))

    def scale(self, true: Array) -> Array:
        """At each point, the product of the factors."""
        return np.asarray(true[len(self._rows) : len(self.events)].prod(axis=0))

    def intensities(self, evaluator: Intensities, count: int) -> Array:
        """For each event, a row of its expected failures an hour."""
        evaluator.meter = self.budget
        rows = np.zeros((max(1, len(self.values)), count))
        try:
            for row, value in enumerate(self.values):
                rows[row] = evaluator.intensity(value)
        except (ValueError, ArithmeticError) as error:
            raise Undefined(str(error)) from None
        return rows

    def slopes(self, true: Array, false: Array, change: Array) -> Array:
        """At each point, the sum over all events of Birnbaum importance times change."""
        self._diagram.meter = self.budget
        _, points = true.shape
        arrays = _flat(true), _flat(false), _flat(change)
        return np.array(sensitivity.slopes_along(self._diagram, *arrays, self._rows, points))

    def change(self, start: Array, end: Array) -> Array:
        """At each point, how far the top's probability moves between two states of the events.

        A state is a pair of arrays, as `event_probabilities` gives. A move that the subtraction would lose
        is integrated from the slopes on the straight way between the states.
        """
        at_start = self.probability(*start)
        change = self.probability(*end) - at_start
        lost = np.abs(change) < _SOUND * at_start
        if lost.any():
            change[lost] = self._integrated_change(start[:, :, lost], end[:, :, lost])
        return change

    def _integrated_change(self, start: Array, end: Array) -> Array:
        moves, _ = end - start
        _, points = moves.shape
        change = np.zeros(points)
        for share, weight in zip(*gauss_rule(_GAUSS_POINTS), strict=True):
            true, false = (1 - share) * start + share * end
            change += weight * self.slopes(true, false, moves)
        return change


@cache
def gauss_rule(count: int) -> tuple[Array, Array]:
    """The points and weights of the Gauss-Legendre rule from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _flat(array: Array) -> memoryview:
    return np.ascontiguousarray(array).reshape(-1).data
