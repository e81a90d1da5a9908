"""Families of sets, and what every way of finding them shares.

A minimal cut set is a minimal set of events that makes the top true while all other events are
false. A minimal path set is the same for the dual: the events start out true, the members of a set
are made false, and the top must turn false. So both are *minimal changes to a base state*.
"""

from collections.abc import Callable
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._cutsets.costs import Truncation, cost_of
from ftconv._dd import families
from ftconv._dd.circuit import Circuit
from ftconv._dd.protocols import Weights
from ftconv._dd.truncation import truncated
from ftconv._logic.graph import Graph
from ftconv._logic.modules import Module


class Family(NamedTuple):
    """Sets of events, and an account of those that were left out.

    `dropped` is at least the probability that some set that was left out holds, or None if no such
    figure is known. `cutoff` is one that the limits forced. A `starved` family is empty just for the limits.
    """

    circuit: Circuit
    complete: bool = True
    dropped: float | None = 0.0
    cutoff: float | None = None
    starved: bool = False

    def within(self, truncation: Truncation, probabilities: Weights, budget: Budget) -> "Family":
        """The sets that a truncation keeps."""
        kept = whole = self.circuit
        whole.meter = budget
        if truncation.max_order is not None:
            kept = truncated(kept, dict.fromkeys(kept.leaves, 1), truncation.order_limit)
        if truncation.cutoff:
            kept = truncated(
                kept, {event: cost_of(probabilities[event]) for event in kept.leaves}, truncation.cost_limit
            )
        if kept is whole:
            return self
        total = families.weight(whole, probabilities)
        lost = max(0.0, total - families.weight(kept, probabilities)) + 1e-14 * total  # above the rounding
        return Family(kept, False, None if self.dropped is None else self.dropped + lost, self.cutoff)


class Orientation:
    """For each node under a top, the literal that is false in the base state: its *change*.

    A module is one variable for its parent, which a set either leaves alone or changes by one of the
    module's own minimal sets. That holds with negation too; docs/bounds.md has the proof.
    """

    def __init__(self, graph: Graph, root: int, paths: bool) -> None:
        self.graph = graph
        self.goal = root ^ paths
        self._base = graph.values(graph.under(root), lambda event: paths)

    def change(self, node: int) -> int:
        """The literal of a node that is false in the base state."""
        return 2 * node + self._base[node]

    def compose(self, modules: list[Module], sets_of: Callable[[Module], Circuit], budget: Budget) -> Circuit:
        """The top's family, from each module's sets of leaves. Inner modules are asked first."""
        whole, result = Circuit(budget, of_sets=True), Circuit(budget)
        top = self.goal >> 1
        if self.goal != self.change(top):
            result.root = 1  # the goal holds with nothing changed
            return result
        edges = {0: 0}
        for module in modules:
            part = sets_of(module)
            edges[module.node] = whole.graft(
                part, {x: edges[x] if x in edges else whole.leaf(x) for x in module.leaves}
            )
            budget.spend(100)
        whole.root = edges[top] if top in edges else whole.leaf(top)
        result.root = result.graft(whole)  # without the nodes that no set uses
        return result


def no_sets(budget: Budget) -> Family:
    """The family to give where the limits allowed none."""
    return Family(Circuit(budget), complete=False, dropped=None, starved=True)
