"""Functions with a large network: their probability without a diagram, and bounds past exact reach."""

import math
from collections.abc import Callable

from ftconv._budget import Budget, Exhausted
from ftconv._logic.graph import Graph
from ftconv._logic.literals import CONSTANT, Literal, Node, literal_of, negated
from ftconv._logic.modules import Module
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.exact.bdd_builder import BddBuilder, SolvedModules
from ftconv._solve.networks.frontier import Frontier, Merging
from ftconv._solve.probabilities import Pair, Probabilities

_FIRST_STATES = 32  # after each link
_STATES_GROWTH = 3
_RISKS = (1.3, 4.0)  # of a point, over that of a link. Which suits a network shows in the first sweeps
_STATES_TO_CHOOSE = 500
_LOWER_HANDICAP = 3  # shorting loses far less than cutting off, so the upper bound needs more of the work
_FIRST_EFFORT = 2_000_000  # steps, beside those of the sweeps
_EFFORT_A_STATE = 200
_GUESS = 0.1  # for the probability of a network that is a link of another

NewFrontier = Callable[[Node, list[Pair]], Frontier]
"""Gives the sweep of a network gate, from the weights of its links."""


def stands_alone(graph: Graph, module: Module) -> bool:
    """Whether a module is one network gate, whose links fail independently of each other."""
    if module.node not in graph.wirings or len(module.gates) > 1:
        return False
    return len(module.leaves) == sum(node != CONSTANT for node in graph.input_nodes[module.node])


class ByModules(SolvedModules):
    """The probability of a function, one module after another. A network that stands alone needs no BDD."""

    def __init__(self, bdds: BddBuilder, probabilities: Probabilities, new_frontier: NewFrontier) -> None:
        super().__init__(probabilities)
        self._bdds = bdds
        self._new_frontier = new_frontier
        self._frontiers: dict[Node, Frontier] = {}

    def solve(self, root: Literal, modules: list[Module], budget: Budget) -> Pair:
        """The probabilities of true and false. After Exhausted, a later call goes on where this stopped."""
        for module in modules:
            if module.node not in self._known:
                self._known[module.node] = self._of_module(module, budget)
        return self.probabilities_of(root)

    def _of_module(self, module: Module, budget: Budget) -> Pair:
        graph = self._bdds.graph
        if stands_alone(graph, module):
            if module.node not in self._frontiers:
                weights = [self.probabilities_of(failed) for failed in graph.inputs[module.node]]
                self._frontiers[module.node] = self._new_frontier(module.node, weights)
            return self._frontiers[module.node].probabilities(budget)
        return self._by_bdd(self._bdds, module, budget)


class MergedNetworks:
    """Ever better bounds on one side, from sweeps that keep ever more states."""

    def __init__(
        self, graph: Graph, root: Literal, modules: list[Module], probabilities: Probabilities, upper: bool
    ) -> None:
        self._graph = graph
        self._root = root
        self._modules = modules
        self._probabilities = probabilities
        self._upper = upper
        self._signs = graph.literals_under(root)
        self._networks = [gate for module in modules for gate in module.gates if gate in graph.wirings]
        self._links = sum(len(graph.inputs[gate]) for gate in self._networks)
        self._most_states = _FIRST_STATES
        self._risks = list(_RISKS)
        self.work = 0.0
        self.is_exact = False

    def step(self, budget: Budget) -> Bounds:
        """Solve the function with its networks merged. Raises Exhausted when nothing more can be gained."""
        if self.work == math.inf:  # it has the least work of all, so none is left that could go on
            raise Exhausted("memory")
        found = {}
        for risk in self._risks:
            found[risk] = self._bounds(risk, budget)
            if self.is_exact:
                return found[risk]
        best = min(found, key=lambda risk: found[risk].upper if self._upper else -found[risk].lower)
        self._most_states *= _STATES_GROWTH
        if self._most_states > _STATES_TO_CHOOSE:
            self._risks = [best]
        return found[best]

    def _bounds(self, risk: float, budget: Budget) -> Bounds:
        graph = self._graph
        most_states = self._most_states
        frontiers = []

        def new_frontier(gate: Node, weights: list[Pair]) -> Frontier:
            is_rising = literal_of(gate) in self._signs
            is_falling = negated(literal_of(gate)) in self._signs
            failures = [fails for fails, _ in weights if fails]
            merging = Merging(
                most_states, is_rising != self._upper, risk * sum(failures) / max(1, len(failures))
            )
            frontiers.append(Frontier(graph, gate, weights, None if is_rising and is_falling else merging))
            return frontiers[-1]

        guesses = _as_if_independent(graph, self._root, self._probabilities)
        entangled = {
            gate: new_frontier(gate, [guesses[failed] for failed in graph.inputs[gate]])
            for gate in self._networks
        }
        effort = most_states * (_FIRST_EFFORT // _FIRST_STATES + _EFFORT_A_STATE * self._links)
        attempt = budget.part(steps=effort)
        try:
            by_modules = ByModules(BddBuilder(graph, entangled), self._probabilities, new_frontier)
            bound, _ = by_modules.solve(self._root, self._modules, attempt)
        except Exhausted as error:
            if error.resource == "time":
                raise
            self.work += effort if error.resource == "work" else math.inf  # more states need more memory
            return Bounds()
        self.work += (effort - attempt.steps) * (1 if self._upper else _LOWER_HANDICAP)
        self.is_exact = not any(frontier.is_pruned for frontier in frontiers)
        if self.is_exact:
            return Bounds(bound, bound)
        return Bounds(upper=bound) if self._upper else Bounds(lower=bound)


def _as_if_independent(graph: Graph, root: Literal, probabilities: Probabilities) -> dict[Literal, Pair]:
    """Rough probabilities of all literals. They only choose the states to merge, and cannot break a bound."""
    guesses: dict[Literal, Pair] = {}
    for node in [CONSTANT, *graph.under(root)]:
        if node == CONSTANT:
            true = 0.0
        elif not graph.inputs[node]:
            true = probabilities.true[node]
        elif node in graph.wirings:
            true = _GUESS
        else:
            k, inputs = graph.threshold(literal_of(node))
            true = 1.0
            for likeliest in sorted((guesses[x][0] for x in inputs), reverse=True)[:k]:
                true *= likeliest
        guesses[literal_of(node)] = true, 1.0 - true
        guesses[negated(literal_of(node))] = 1.0 - true, true
    return guesses
