"""A dynamic module as a failure law: its chain, and what has been computed of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ftconv._budget import Budget
from ftconv._exponentials import ExponentialSum
from ftconv._kernel.protocols import Meter
from ftconv._markov.chain import Chain
from ftconv._markov.closed_form import reliability_of
from ftconv._markov.explore import chain_of
from ftconv._markov.tree import DynamicTree

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ftconv._markov.transient import ChainSolver, Curve

_MOST_KEPT_STATES = 1 << 18  # of the solvers that remember their vectors of figures
_LEAST_STATES_A_SOLVER = 256  # what a solver takes beside its states
_MOST_KEPT_FORMS = 256
_ROUNDING = 1e-9

Figures = tuple[float, ...]


class PointInTime(NamedTuple):
    """The bounds on a module's probability at one time. They are equal if it is exact."""

    lower: float
    upper: float
    complement: float
    """Of the upper bound."""
    is_finished: bool
    """Whether the limits let the solver come to its end."""


class Lifetime:
    """That of all modules with one tree. Two are equal if their trees are."""

    def __init__(self, tree: DynamicTree, chain: Chain) -> None:
        self.tree = tree
        self.chain = chain
        self._hash = hash(tree)
        self._points: dict[tuple[Figures, float], PointInTime] = {}
        self._closed_forms: dict[Figures, ExponentialSum | None] = {}
        self._solvers: dict[Figures | None, ChainSolver] = {}
        self._latest: tuple[tuple[Figures, bytes], Curve] | None = None

    @staticmethod
    def of(tree: DynamicTree, figures: Figures, time: float, meter: Meter, most_states: int) -> Lifetime:
        """It holds for any figures and time. These only say which states are worth exploring."""
        return Lifetime(tree, chain_of(tree, figures, meter, most_states, time))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lifetime) and self.tree == other.tree

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        """A worker gets the points, so that it has the same figures, but not the solvers' tables."""
        return Lifetime, (self.tree, self.chain), {"_points": self._points}

    @cached_property
    def is_whole(self) -> bool:
        """Whether all states were explored."""
        return self.chain.is_whole

    @cached_property
    def _has_choices(self) -> bool:
        return self.chain.has_choices

    @cached_property
    def throws(self) -> frozenset[int]:
        """The positions of the figures that are probabilities."""
        initial = [event.initial for event in self.tree.events]
        spreading = [rule.probability for rule in self.tree.rules]
        return frozenset(position for position in initial + spreading if position is not None)

    def at(self, figures: Figures, time: float, meter: Meter | None = None) -> PointInTime:
        """If the meter runs out, the bounds are wider."""
        if (figures, time) not in self._points:
            self._points[figures, time] = self._point(figures, time, meter or Budget.unlimited())
        return self._points[figures, time]

    def closed_form(self, figures: Figures) -> ExponentialSum | None:
        """The reliability over time, if the chain is small and exact."""
        if figures not in self._closed_forms:
            if len(self._closed_forms) == _MOST_KEPT_FORMS:
                self._closed_forms.clear()
            self._closed_forms[figures] = reliability_of(self.chain, figures)
        return self._closed_forms[figures]

    def _point(self, figures: Figures, time: float, meter: Meter) -> PointInTime:
        reliability = self.closed_form(figures)
        if reliability is not None and 0 <= time < math.inf:
            probability = reliability.complement().at(time)
            complement = 1 - probability if probability < 1 / 2 else reliability.at(time)
            return PointInTime(probability, probability, complement, is_finished=True)
        solution = self._solver_for(figures).solve(figures, [time], meter)
        probability, complement, density, lower, upper = (float(array[0]) for array in solution)
        complement = max(0.0, complement - (upper - probability))
        return PointInTime(lower, upper, complement, not math.isnan(density))

    def may_fail(self, figures: Figures) -> bool:
        """Whether the probability is above 0 at some time, and so at all times after 0."""
        _, greatest = self._solver_for(figures).ever_failed(figures)
        return bool(greatest[0])

    def order_matters(self, figures: Figures, time: float) -> bool:
        """Whether the order of dependents changes the probability, at this time or in the long run."""
        if not self._has_choices:
            return False
        import numpy as np

        solver = self._solver_for(figures)
        point = self.at(figures, time)
        if self.is_whole and point.is_finished and point.lower < point.upper * (1 - _ROUNDING):
            return True
        pairs = solver.ever_failed(figures), solver.mean_time_to_failure(figures)
        return not all(np.allclose(*pair, rtol=_ROUNDING, atol=0) for pair in pairs)

    def curve(self, figures: Sequence[ArrayLike], times: ArrayLike, meter: Meter | None = None) -> Curve:
        """For one order of dependents, with what is unexplored as failed. Raises Exhausted."""
        import numpy as np

        meter = meter or Budget.unlimited()
        if any(map(np.ndim, figures)):
            columns = np.array(np.broadcast_arrays(*figures), float)
            return self._solver_for(None).curve(columns, times, meter)
        vector = tuple(np.array(figures, float).tolist())
        key = vector, np.asarray(times, float).tobytes()
        if self._latest is None or self._latest[0] != key:  # equal modules ask one after the other
            self._latest = key, self._solver_for(vector).curve(vector, times, meter)
        return self._latest[1]

    def _solver_for(self, figures: Figures | None) -> ChainSolver:
        """A solver remembers one vector, so each gets a copy of the first, which shares its layout."""
        from ftconv._markov.transient import ChainSolver

        if None not in self._solvers:
            self._solvers[None] = ChainSolver(self.chain)
        if figures not in self._solvers:
            if len(self._solvers) * (self.chain.size + _LEAST_STATES_A_SOLVER) > _MOST_KEPT_STATES:
                self._solvers = {None: self._solvers[None]}
            self._solvers[figures] = copy(self._solvers[None])
        return self._solvers[figures]
