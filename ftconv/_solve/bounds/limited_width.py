"""Bounds from sweeps of ever larger width, with a contest among variable orders.

Every order is swept at a small width. The half with the narrowest intervals goes on to a larger width,
and so on. The widths are fixed beforehand, so a run that has more time only gets further in the same series.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from ftconv._budget import Budget, Exhausted
from ftconv._logic.literals import FALSE, TRUE, Literal, Node, node_of
from ftconv._logic.modules import Module
from ftconv._logic.networks.as_gates import without_networks
from ftconv._logic.variable_orders import variable_orders
from ftconv._solve.bounds.cheap_modules import CheapModules
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.bounds.leaf_plan import SweepPlan
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.probabilities import Probabilities

_FIRST_WIDTH = 64
_GROWTH_IN_CONTEST = 4  # of the width
_GROWTH = 2  # once one order is left
_FIRST_EFFORT = 2_000_000  # steps to lay out an order
_EFFORT_GROWTH = 4
_UNLIMITED = 1 << 62  # steps; unlike infinity, it shows how many were spent
_ROUNDING = 1e-13  # bounds that differ by no more than this share are the exact probability


@dataclass
class _Entrant:
    """An order in the contest, and the bounds of its last sweeps."""

    plan: SweepPlan
    lower: float = 0.0
    upper: float = 1.0


class LimitedWidth:
    """Ever wider sweeps for one function. Each step is one sweep, for the upper or for the lower bound."""

    def __init__(
        self, bdds: BddBuilder, root: Literal, modules: Sequence[Module], probabilities: Probabilities
    ) -> None:
        self._bdds = bdds
        self._graph = bdds.graph
        self._root = root
        self._modules = modules
        self._probabilities = probabilities
        self._leaves: dict[Node, tuple[float, float]] = {}
        self._cheap: CheapModules | None = None
        self._module: Module | None = None
        self._orders: Iterator[list[Node]] | None = None
        self._order: list[Node] | None = None
        """The next to enter the contest."""
        self._entrants: list[_Entrant] = []
        self._due: list[tuple[_Entrant, Literal]] = []
        self._width = _FIRST_WIDTH
        self._effort = _FIRST_EFFORT
        self._bounds = Bounds()
        self.is_exact = False
        self.work = 0.0

    def step(self, budget: Budget) -> Bounds:
        """Make one more sweep, and give the best bounds so far. Raises Exhausted."""
        if not self._due:
            self._prepare_within_effort(budget)
        if self._due:
            self._sweep(*self._due[-1], budget)
            self._due.pop()
        return self._bounds

    def _prepare_within_effort(self, budget: Budget) -> None:
        """A network or a large vote can be too large to lay out, and must not keep others waiting."""
        attempt = budget.part(steps=self._effort)
        allowed = attempt.steps
        try:
            self._prepare(attempt)
        except Exhausted as error:
            if error.resource != "work":
                raise
            self._effort *= _EFFORT_GROWTH
        self.work += allowed - attempt.steps

    def _prepare(self, budget: Budget) -> None:
        """Let the next order enter or, once all have, begin the next round."""
        if self._module is None:
            self._module = self._unsolved_part(budget)
        self._graph.on_growth = budget.spend
        if self._order is None:
            self._order = self._next_order(self._module)
        if self._order is not None:
            due = [_Entrant(SweepPlan(self._graph, self._root, self._order, self._leaves, budget))]
            self._entrants += due
            self._order = None
        else:
            self._width *= _GROWTH_IN_CONTEST if len(self._entrants) > 1 else _GROWTH
            self._entrants.sort(key=lambda entrant: entrant.upper - entrant.lower)
            del self._entrants[(len(self._entrants) + 1) // 2 :]
            due = self._entrants
        self._due = [(entrant, towards) for entrant in reversed(due) for towards in (FALSE, TRUE)]

    def _next_order(self, module: Module) -> list[Node] | None:
        """A limit that interrupts the search ends the iterator of orders, so the next call makes another."""
        orders, self._orders = self._orders, None
        if orders is None:
            every = variable_orders(self._graph, module) if module.gates else [list(module.leaves)]
            orders = islice(every, len(self._entrants), None)
        order = next(orders, None)
        self._orders = orders
        return order

    def _unsolved_part(self, budget: Budget) -> Module:
        """The gates to sweep, whose leaves are events and solved modules."""
        self._cheap = self._cheap or CheapModules(self._bdds, self._modules, self._probabilities, budget)
        solved = self._cheap.solved
        graph = self._graph.copy()
        graph.on_growth = budget.spend
        root = without_networks(graph, self._root)
        nodes = [node_of(root)] if node_of(root) in solved else graph.under(root, leaves=solved)
        gates = [node for node in nodes if graph.inputs[node] and node not in solved]
        leaves = [node for node in nodes if node in solved or not graph.inputs[node]]
        self._leaves = {leaf: self._cheap.chances(leaf) for leaf in leaves}
        self._graph, self._root = graph, root
        return Module(node_of(root), tuple(gates), tuple(leaves))

    def _sweep(self, entrant: _Entrant, towards: Literal, budget: Budget) -> None:
        attempt = budget.part(steps=_UNLIMITED)
        bound, is_exact = entrant.plan.sweep(self._width, towards, attempt)
        self.work += _UNLIMITED - attempt.steps
        if is_exact:
            entrant.lower = entrant.upper = bound
        elif towards == TRUE:
            entrant.upper = bound
        else:
            entrant.lower = bound
        lower, upper = self._bounds = self._bounds.meet(Bounds.between(entrant.lower, entrant.upper))
        self.is_exact = upper - lower <= _ROUNDING * upper
