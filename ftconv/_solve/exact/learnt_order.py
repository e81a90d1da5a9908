"""A variable order for a hard module, learnt on miniatures: modules with fewer leaves and much its shape.

Sifting the module's own BDD would cost more than it saves, and sifting its first gates says nothing of
the last. So the whole BDD of the smallest miniature is sifted; its order is the start for the next larger
one, and so on. The last order only joins the race, so a bad one costs some time and no more.
"""

from itertools import chain, combinations
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._kernel.sifting import Sifter
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, Node, is_constant, literal_of, node_of, substitute
from ftconv._logic.modules import Module
from ftconv._logic.variable_orders import variable_orders
from ftconv._solve.exact.order_race import Race

_MOST_LEAVES = 300  # each is compared with each
_MOST_GATES = 1_000  # a miniature keeps most of them, and builds each under several orders
_MINIATURES = 2
_MOST_SIFTED = 200_000  # nodes
_MOST_GROWTH = 1.02  # of a BDD, before a variable that is being sifted turns back
_VISITS_A_STEP = 8  # of nodes, which mostly lie in the processor's cache
_LEAST_LIKENESS = 0.9  # of 2. Mates that are less alike are seldom best side by side
_LEAST_SHARE_OF_MATES = 0.1  # of the leaves; else the miniature is hardly easier than the module


class _Miniature(NamedTuple):
    """What is left of a module without the mates: each is a leaf that is used much as one that stays."""

    whole: Module
    module: Module
    mates: dict[Node, Node]
    """By the leaf that stays."""

    def order_of_whole(self, order: list[Node]) -> list[Node]:
        """From an order of the miniature: each mate follows its leaf. Leaves that cancelled come first."""
        placed = []
        for leaf in order:
            placed += [leaf, self.mates[leaf]] if leaf in self.mates else [leaf]
        cancelled = set(self.whole.leaves).difference(placed)
        return [*sorted(cancelled), *placed]


def _miniature_of(graph: Graph, module: Module) -> _Miniature | None:
    """For a module of AND and vote gates; None if too few leaves are alike. It adds gates to the graph."""
    mates = _mates(graph, module)
    if len(mates) < _LEAST_SHARE_OF_MATES * len(module.leaves):
        return None
    kept = set(module.leaves).difference(mates.values())
    root = _with_only(graph, module, kept)
    if root is None or node_of(root) in kept:
        return None
    nodes = graph.under(root, leaves=kept)
    gates = tuple(node for node in nodes if node not in kept)
    leaves = tuple(node for node in nodes if node in kept)
    return _Miniature(module, Module(node_of(root), gates, leaves), mates)


def _mates(graph: Graph, module: Module) -> dict[Node, Node]:
    """Pairs of leaves, the most alike first: by the parents and by the ancestors that they share."""
    parents = dict.fromkeys(module.gates + module.leaves, 0)  # sets of gates, as bits
    ancestors = parents.copy()
    for place, gate in reversed(list(enumerate(module.gates))):
        for node in graph.input_nodes[gate]:
            parents[node] |= 1 << place
            ancestors[node] |= ancestors[gate] | 1 << place
    most_used_first = sorted(module.leaves, key=lambda leaf: -ancestors[leaf].bit_count())
    likeness = {
        (a, b): _overlap(parents[a], parents[b]) + _overlap(ancestors[a], ancestors[b])
        for a, b in combinations(most_used_first, 2)
    }
    alike = [pair for pair in likeness if likeness[pair] >= _LEAST_LIKENESS]
    mates = {}
    taken: set[Node] = set()
    for leaf, mate in sorted(alike, key=likeness.__getitem__, reverse=True):
        if leaf not in taken and mate not in taken:
            mates[leaf] = mate
            taken |= {leaf, mate}
    return mates


def _overlap(a: int, b: int) -> float:
    return (a & b).bit_count() / (a | b).bit_count()


def _with_only(graph: Graph, module: Module, leaves: set[Node]) -> Literal | None:
    """The module with all other leaves struck from its gates, and so too each gate that turns constant."""
    new = {leaf: literal_of(leaf) for leaf in leaves}
    for gate in module.gates:
        inputs = [substitute(literal, new) for literal in graph.inputs[gate] if node_of(literal) in new]
        if gate in graph.votes:
            needed = round(graph.votes[gate] * len(inputs) / len(graph.inputs[gate]))
            thinned = graph.at_least(max(1, needed), inputs)
        else:
            thinned = graph.all_of(inputs)
        if not is_constant(thinned):
            new[gate] = thinned
    return new.get(module.node)


class OrderLearner:
    """The work towards one order. Nothing is lost between calls of `order`."""

    def __init__(self, graph: Graph, module: Module) -> None:
        self._graph = graph.copy()
        self._miniatures = _miniatures(self._graph, module)
        """Those still to come, the smallest last."""
        self._order: list[Node] = []
        self._race: Race | None = None
        self._sifter: Sifter | None = None
        self._to_sift: list[int] = []

    def order(self, budget: Budget) -> list[Node] | None:
        """The order, or None if the module lends itself to none. Raises Exhausted."""
        while self._miniatures:
            sifter = self._sifter or self._build(self._miniatures[-1].module, budget)
            if not sifter:
                return None
            while self._to_sift:
                visits = sifter.sift(self._to_sift.pop(), _MOST_GROWTH)
                budget.spend(visits // _VISITS_A_STEP)
            sifted = [self._order[variable] for variable in sifter.order()]
            self._order = self._miniatures.pop().order_of_whole(sifted)
            self._race = self._sifter = None
        return self._order or None

    def _build(self, module: Module, budget: Budget) -> Sifter | None:
        if not self._race:
            learnt = [self._order] if self._order else []
            self._race = Race(self._graph, module, chain(learnt, variable_orders(self._graph, module)))
        diagram = self._race.run(budget)
        if diagram.size > _MOST_SIFTED:
            return None
        self._order = list(diagram.leaves)
        self._sifter = Sifter(diagram)
        self._to_sift = self._sifter.narrowest_first()
        return self._sifter


def _miniatures(graph: Graph, module: Module) -> list[_Miniature]:
    """Each is one of the one before."""
    has_plain_gates = graph.bundles.isdisjoint(module.gates) and graph.wirings.keys().isdisjoint(module.gates)
    if len(module.leaves) > _MOST_LEAVES or len(module.gates) > _MOST_GATES or not has_plain_gates:
        return []
    miniatures: list[_Miniature] = []
    while len(miniatures) < _MINIATURES and (miniature := _miniature_of(graph, module)):
        miniatures.append(miniature)
        module = miniature.module
    return miniatures
