"""The bounds that are not yet exact, and whose turn it is to tighten them."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function, Solution
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.tighteners import Tightener, Tightening, tightenings_of
from ftconv._analysis.run.weighted_sum import Top
from ftconv._budget import Budget, Exhausted


class _OpenBound(NamedTuple):
    """A function that is not exact, and one of the tighteners of its bounds."""

    top: Top
    function: Function
    tightener: Tightener
    tightening: Tightening

    def handicapped_work(self) -> float:
        """The one with the least goes next."""
        lower, upper = self.function.bounds
        for_width = policy.NARROW_HANDICAP if upper <= policy.NARROW_RATIO * lower else 1
        return (policy.FIRST_STEP_EFFORT + self.tightener.work) * self.tightening.handicap * for_width

    def tighten(self, budget: Budget) -> bool:
        """Take one step, and tell whether there was the memory for it."""
        try:
            bounds = self.tightener.step(budget)
        except MemoryError:
            return False
        except Exhausted as error:
            if error.resource != "memory":
                raise
            return False
        self.function.bounds = self.function.bounds.meet(bounds)
        if self.tightener.is_exact:
            self.function.take(Solution(bounds.lower), self.tightening.kind)
        return True


class OpenBounds:
    """The tighteners of a run. They go on where they stopped. `between_steps` may make functions exact."""

    def __init__(self, study: Study, between_steps: Callable[[], None]) -> None:
        self._study = study
        self._between_steps = between_steps
        self._of_function: dict[Function, list[_OpenBound]] = {}

    def tighten(self, tops: Iterable[Top], budget: Budget, ratio: float, effort: float = math.inf) -> None:
        """Work on each function until its bounds are within a ratio, or it has had an effort in all."""
        with suppress(Exhausted, MemoryError):
            budget.spend(0)
            self._between_steps()
            functions = [function for top in tops for function in self._started(top, budget)]
            while functions := [function for function in functions if self._is_due(function, ratio, effort)]:
                budget.spend(0)
                bounds = [bound for function in functions for bound in self._of_function[function]]
                due = min(bounds, key=_OpenBound.handicapped_work)
                self._study.tell("tightening the bounds", due.top)
                if not due.tighten(budget):
                    self._of_function[due.function].remove(due)
                self._between_steps()
        for function in [function for function in self._of_function if function.exact]:
            del self._of_function[function]

    def forget(self, top: Top) -> None:
        """Give back the memory of a top's tighteners."""
        for function in top.functions:
            self._of_function.pop(function, None)

    def _started(self, top: Top, budget: Budget) -> list[Function]:
        functions = [function for function in top.functions if not function.exact]
        for function in functions:
            if function not in self._of_function:
                self._of_function[function] = [
                    _OpenBound(top, function, tightener, tightening)
                    for tightening in tightenings_of(self._study, function)
                    for tightener in tightening.start(self._study, function, budget)
                ]
        return functions

    def _is_due(self, function: Function, ratio: float, effort: float) -> bool:
        bounds = self._of_function[function]
        if not bounds or is_within(function, ratio):
            return False
        return sum(bound.tightener.work for bound in bounds) < effort


def is_within(function: Function, ratio: float) -> bool:
    """Whether a function is exact, or its upper bound is less than so many times the lower."""
    lower, upper = function.bounds
    return function.exact or upper < ratio * lower
