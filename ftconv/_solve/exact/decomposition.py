"""Keystone decomposition: reduce series, parallel and k-out-of-n parts, and split on what is left.

P = P(keystone fails) P(top | it fails) + P(keystone works) P(top | it works)
"""

from collections import Counter
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Literal, Node, all_negated, literal_of
from ftconv._logic.modules import Module, modules_of
from ftconv._logic.networks.as_gates import without_networks
from ftconv._logic.simplify import simplify
from ftconv._solve.exact.bdd_builder import BddBuilder, SolvedModules
from ftconv._solve.probabilities import Pair, Probabilities

_SMALL_NETWORK = 10  # links; a larger one is decomposed link by link, memoised on its frontier
_SMALL_MODULE = 8  # leaves; each of so few is tried as the keystone
_STEPS_PER_GATE = 300  # to simplify it


class KeystoneSplit(NamedTuple):
    """One split: the literals of the formula, its keystone and its two remainders."""

    formula: Literal
    keystone: Literal
    if_failed: Literal
    if_working: Literal


class Decomposition(SolvedModules):
    """Solves literals of a graph, to which it adds gates. `steps` lists the splits, inner ones first."""

    def __init__(self, graph: Graph, probabilities: Probabilities, budget: Budget) -> None:
        super().__init__(probabilities)
        self.graph = graph
        self.steps: list[KeystoneSplit] = []
        self._budget = budget
        graph.on_growth = budget.spend

    def solve(self, root: Literal) -> Pair:
        """The probabilities that a literal is true and false."""
        return self.probabilities_of(self.solved(root))

    def solved(self, root: Literal) -> Literal:
        """Solve a literal, and return its simplified form."""
        graph = self.graph
        networks = [graph.inputs[node] for node in graph.under(root) if node in graph.wirings]
        if all(len(set(links) - {FALSE}) <= _SMALL_NETWORK for links in networks):
            root = without_networks(graph, root)
        return self._solved(root)

    def _solved(self, root: Literal) -> Literal:
        root = simplify(self.graph, root, lambda: self._budget.spend(0))
        for module in modules_of(self.graph, root):
            self._budget.spend(_STEPS_PER_GATE * len(module.gates))
            if module.node not in self._known:
                self._known[module.node] = self._of_module(module)
        return root

    def _of_module(self, module: Module) -> Pair:
        graph = self.graph
        if any(gate in graph.wirings for gate in module.gates):
            return self._by_bdd(BddBuilder(graph), module, self._budget)
        if len(module.gates) == 1 and len(module.leaves) == len(graph.inputs[module.node]):
            k, inputs = graph.threshold(literal_of(module.node))
            return self._k_out_of_n(k, inputs)
        return self._by_keystone(module)

    def _by_keystone(self, module: Module) -> Pair:
        formula = literal_of(module.node)
        keystone = self._keystone(module)
        if_failed = self._solved(self.graph.restricted(formula, {keystone: TRUE}))
        if_working = self._solved(self.graph.restricted(formula, {keystone: FALSE}))
        self.steps.append(KeystoneSplit(formula, literal_of(keystone), if_failed, if_working))
        fails, works = self.probabilities_of(literal_of(keystone))
        true_if_failed, false_if_failed = self.probabilities_of(if_failed)
        true_if_working, false_if_working = self.probabilities_of(if_working)
        true = fails * true_if_failed + works * true_if_working
        false = fails * false_if_failed + works * false_if_working
        return true, false

    def _keystone(self, module: Module) -> Node:
        """The leaf on the most paths from the top; in a small module, that with the plainest remainders."""
        graph = self.graph
        paths = Counter({module.node: 1})
        for gate in reversed(module.gates):
            for node in graph.input_nodes[gate]:
                paths[node] += paths[gate]
        leaves = sorted(module.leaves, key=lambda leaf: -paths[leaf])
        if len(leaves) > _SMALL_MODULE:
            return leaves[0]
        formula = literal_of(module.node)

        def complexity(leaf: Node) -> tuple[int, int]:
            """How many gates of the two remainders are not modules, and how deep they are."""
            remainders = [
                simplify(graph, graph.restricted(formula, {leaf: state})) for state in (TRUE, FALSE)
            ]
            self._budget.spend(_STEPS_PER_GATE * len(module.gates) * len(remainders))
            inner_gates = sum(len(part.gates) - 1 for rest in remainders for part in modules_of(graph, rest))
            heights = graph.heights(graph.under(*remainders))
            return inner_gates, max(heights.values(), default=0)

        return min(leaves, key=complexity)

    def _k_out_of_n(self, k: int, inputs: list[Literal]) -> Pair:
        """The probabilities that at least k independent inputs are true, and that fewer are."""
        k_of_dual = len(inputs) - k + 1
        if k_of_dual < k:  # count on the side that needs fewer cells
            too_few, enough = self._k_out_of_n(k_of_dual, all_negated(inputs))
            return enough, too_few
        exactly = [1.0] + [0.0] * (k - 1)  # by the number of true inputs so far
        enough = 0.0
        for literal in inputs:
            true, false = self.probabilities_of(literal)
            enough += exactly[-1] * true
            one_fewer = [0.0, *exactly]
            exactly = [same * false + fewer * true for same, fewer in zip(exactly, one_fewer, strict=False)]
            self._budget.spend(k)
        return min(enough, 1.0), min(sum(exactly), 1.0)
