"""Families of sets, and what every way of finding them shares.

A minimal cut set is a minimal set of events that makes the top true while all other events are
false. A minimal path set is the same for the dual: the events start out true, the members of a set
are made false, and the top must turn false. So both are *minimal changes to a base state*.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._kernel import families
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.protocols import Weights
from ftconv._kernel.truncation import truncated
from ftconv._logic.graph import Graph
from ftconv._logic.literals import CONSTANT, Literal, Node, literal_of, negated_if, node_of
from ftconv._logic.modules import Module
from ftconv._solve.cut_sets.costs import Truncation, cost_of
from ftconv._solve.cut_sets.coverage import AsAsked, Complete, Coverage, DownTo, Unknown, dropped_by

NO_SET, EMPTY_SET = 0, 1
"""The edges to the family without sets, and to the one that holds just the empty set."""

_ROUNDING = 1e-14  # of the summed probability of a family, at most
_STEPS_A_MODULE = 100


class Family(NamedTuple):
    """Sets of events, and what is known of those that were left out."""

    circuit: Circuit
    coverage: Coverage = Complete()

    @property
    def complete(self) -> bool:
        """Whether no set was left out."""
        return isinstance(self.coverage, Complete)

    @property
    def is_empty(self) -> bool:
        return self.circuit.root == NO_SET

    @property
    def is_cut_short(self) -> bool:
        """Whether the limits have cost sets that were asked for."""
        return isinstance(self.coverage, DownTo | Unknown)

    def within(self, truncation: Truncation, probabilities: Weights, budget: Budget) -> "Family":
        """The sets that a truncation keeps."""
        kept = whole = self.circuit
        whole.meter = budget
        if truncation.max_order is not None:
            kept = truncated(kept, dict.fromkeys(kept.leaves, 1), truncation.order_limit)
        if truncation.cutoff:
            costs = {event: cost_of(probabilities[event]) for event in kept.leaves}
            kept = truncated(kept, costs, truncation.cost_limit)
        if kept is whole:
            return self
        dropped_before = dropped_by(self.coverage)
        if dropped_before is None:
            return Family(kept, self.coverage)
        total = families.weight(whole, probabilities)
        dropped_now = max(0.0, total - families.weight(kept, probabilities)) + _ROUNDING * total
        return Family(kept, AsAsked(dropped_before + dropped_now))


class Orientation:
    """For each node under a top, the literal that is false in the base state: its *change*.

    A module is one variable for its parent, which a set either leaves alone or changes by one of the
    module's own minimal sets. That holds with negation too; docs/bounds.md has the proof.

    The `settled` events are the other way round in the base state, and no set changes them.
    """

    def __init__(self, graph: Graph, root: Literal, paths: bool, settled: Collection[Node] = ()) -> None:
        self._settled = settled
        self.graph = graph
        self.goal = negated_if(root, paths)
        self._base = graph.values(graph.under(root), lambda event: paths != (event in settled))

    def change(self, node: Node) -> Literal:
        """The literal of a node that is false in the base state."""
        return negated_if(literal_of(node), bool(self._base[node]))

    def compose(self, modules: list[Module], sets_of: Callable[[Module], Circuit], budget: Budget) -> Circuit:
        """The top's family, from each module's sets of leaves. Inner modules are asked first."""
        result = Circuit(budget)
        top = node_of(self.goal)
        if self.goal != self.change(top):  # the goal holds with nothing changed
            result.root = EMPTY_SET
            return result
        whole = Circuit(budget, of_sets=True)
        edges = dict.fromkeys([CONSTANT, *self._settled], NO_SET)

        def edge_to(node: Node) -> int:
            return edges[node] if node in edges else whole.leaf(node)

        for module in modules:
            sets = sets_of(module)
            edges[module.node] = whole.graft(sets, {leaf: edge_to(leaf) for leaf in module.leaves})
            budget.spend(_STEPS_A_MODULE)
        whole.root = edge_to(top)
        result.root = result.graft(whole)  # without the nodes that no set uses
        return result
