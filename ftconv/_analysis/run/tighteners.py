"""The ways to tighten the bounds of a function that no exact engine has solved, and whose turn it is."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol

from ftconv._analysis.engines import BddSolver
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function, Solution
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Top
from ftconv._budget import Budget, Exhausted
from ftconv._logic.literals import FALSE, TRUE
from ftconv._logic.modules import modules_of
from ftconv._logic.simplify import flatten
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.bounds.limited_width import LimitedWidth
from ftconv._solve.bounds.relaxation import Relaxation
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.shared_leaves import has_many_shared_causes
from ftconv._solve.networks.frontier import expected_states
from ftconv._solve.networks.large_networks import MergedNetworks


class Tightener(Protocol):
    """Ever better bounds on one function, in steps of rising effort."""

    @property
    def work(self) -> float:
        """The steps of work so far. The tightener with the least goes next."""

    @property
    def is_exact(self) -> bool:
        """Whether both ends of the last bounds are the exact probability."""

    def step(self, budget: Budget) -> Bounds:
        """Do some more work, and give the bounds that it proves. Raises Exhausted; a later call goes on."""


class Tightening(NamedTuple):
    """A way to bounds."""

    start: Callable[[Study, Function, Budget], Sequence[Tightener]]
    """Gives the tighteners of a function: none, if this way does not suit it."""
    kind: str
    """What a result calls the engine, should this way reach the exact probability."""
    handicap: int = 1
    """Its work counts so many times, when turns are given out."""


def _limited_width(study: Study, function: Function, budget: Budget) -> list[Tightener]:
    return [LimitedWidth(study.bdds, function.root, function.modules, study.probabilities)]


def _shared_causes(study: Study, function: Function, budget: Budget) -> list[Tightener]:
    """Sweeps over the logic as written, as simplification breaks up a large common-cause group."""
    root = function.as_written
    if root is None or root == function.root or not has_many_shared_causes(study.graph, root):
        return []
    graph = study.graph.copy()
    graph.on_growth = budget.spend
    root = flatten(graph, root)
    graph = graph.copy()  # which answers to this budget no longer
    return [LimitedWidth(BddBuilder(graph), root, modules_of(graph, root), study.probabilities)]


def _relaxed_trees(study: Study, function: Function, budget: Budget) -> list[Relaxation]:
    return [Relaxation(study.graph, function.root, study.probabilities, value) for value in (TRUE, FALSE)]


def _merged_networks(study: Study, function: Function, budget: Budget) -> list[MergedNetworks]:
    if expected_states(study.graph, function.modules) <= policy.SMALL_NETWORK_STATES:
        return []
    return [
        MergedNetworks(study.graph, function.root, function.modules, study.probabilities, upper)
        for upper in (True, False)
    ]


_EVENT_SWEEP = "sweep over the events"
_OF_NETWORKS = Tightening(_merged_networks, "sweep over the links")
TIGHTENINGS = (
    _OF_NETWORKS,
    Tightening(_shared_causes, _EVENT_SWEEP),
    Tightening(_limited_width, _EVENT_SWEEP),
    Tightening(_relaxed_trees, BddSolver.KIND, policy.RELAXED_TREES_HANDICAP),  # the last is the whole tree
)


def tightenings_of(study: Study, function: Function) -> Sequence[Tightening]:
    """The ways to try. All but one must write a network in AND and OR gates first."""
    is_vast = expected_states(study.graph, function.modules) > policy.VAST_NETWORK_STATES
    return [_OF_NETWORKS] if is_vast else TIGHTENINGS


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
