"""The exact probabilities of those modules of a hard top that are easy on their own."""

from collections.abc import Sequence

from ftconv._budget import Budget, Exhausted
from ftconv._logic.literals import Node, is_negated, node_of
from ftconv._logic.modules import Module
from ftconv._solve.exact.bdd_builder import BddBuilder, probability_of
from ftconv._solve.exact.large_vote import is_large_vote, vote_probabilities
from ftconv._solve.exact.shared_leaves import MANY_CAUSES, shared_cause_probabilities
from ftconv._solve.probabilities import Probabilities

_DIAGRAM_EFFORT = 200_000  # steps

Chances = tuple[float, float]
"""The probabilities of true and of false."""


class CheapModules:
    """What is known of the events and modules of a top."""

    def __init__(
        self, bdds: BddBuilder, modules: Sequence[Module], probabilities: Probabilities, budget: Budget
    ) -> None:
        """Solve each module whose inner modules are solved, if that is cheap. Raises Exhausted."""
        self._bdds = bdds
        self._graph = bdds.graph
        self._probabilities = probabilities
        self.solved: dict[Node, Chances] = {}
        for module in modules:
            if all(map(self.is_leaf, module.leaves)):
                leaves = {leaf: self.chances(leaf) for leaf in module.leaves}
                found = self._by_shape(module, leaves, budget.part())
                if not found and module is not modules[-1]:  # the engines have tried the outermost
                    found = self._by_diagram(module, leaves, budget)
                if found:
                    self.solved[module.node] = found

    def is_leaf(self, node: Node) -> bool:
        """Whether a node is an event or a solved module."""
        return node in self.solved or not self._graph.inputs[node]

    def chances(self, leaf: Node) -> Chances:
        """Those of an event or a solved module."""
        return self.solved.get(leaf) or (self._probabilities.true[leaf], self._probabilities.false[leaf])

    def _by_shape(self, module: Module, leaves: dict[Node, Chances], budget: Budget) -> Chances | None:
        """Two shapes have a huge diagram, and a short way to their probability."""
        inputs = self._graph.inputs[module.node]
        k = self._graph.votes.get(module.node, 1)
        if len(module.gates) == 1 and len(inputs) == len(leaves) and module.node in self._graph.votes:
            if not is_large_vote(k, len(inputs)):
                return None
            pairs = [(leaves[node_of(x)], is_negated(x)) for x in inputs]
            return vote_probabilities(k, [(q, p) if turned else (p, q) for (p, q), turned in pairs], budget)
        if len(module.gates) > 1 and len(leaves) >= MANY_CAUSES:
            return shared_cause_probabilities(self._graph, module, leaves, budget)
        return None

    def _by_diagram(self, module: Module, leaves: dict[Node, Chances], budget: Budget) -> Chances | None:
        try:
            diagram = self._bdds.of_module(module, budget.part(steps=_DIAGRAM_EFFORT))
        except Exhausted as error:
            if error.resource == "time":
                raise
            return None
        true = {leaf: pair[0] for leaf, pair in leaves.items()}
        false = {leaf: pair[1] for leaf, pair in leaves.items()}
        return probability_of(diagram, Probabilities(true, false), budget.part())
