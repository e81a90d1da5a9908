"""The table of ways to tighten the bounds of a function that no exact engine has solved."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from ftconv._analysis.engines.bdd import BddSolver
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget
from ftconv._logic.literals import FALSE, TRUE
from ftconv._logic.modules import modules_of
from ftconv._logic.simplify import flatten
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.bounds.limited_width import LimitedWidth
from ftconv._solve.bounds.relaxation import Relaxation
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.shared_leaves import has_many_shared_causes
from ftconv._solve.networks.large_networks import MergedNetworks
from ftconv._solve.networks.size import expected_states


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
