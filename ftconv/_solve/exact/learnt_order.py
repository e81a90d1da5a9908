"""A variable order for a hard module, learnt on miniatures of it.

Sifting the module's own BDD would cost more than it saves, and sifting its first gates says nothing of
the last. So the whole BDD of the smallest miniature is sifted; its order is the start for the next larger
one, and so on. The last order only joins the race, so a bad one costs some time and no more.
"""

from itertools import chain

from ftconv._budget import Budget
from ftconv._kernel.sifting import Sifter
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Node
from ftconv._logic.miniature import Miniature, miniature_of
from ftconv._logic.modules import Module
from ftconv._logic.variable_orders import variable_orders
from ftconv._solve.exact.order_race import Race

_MOST_LEAVES = 300  # each is compared with each
_MOST_GATES = 1_000  # a miniature keeps most of them, and builds each under several orders
_MINIATURES = 2
_MOST_SIFTED = 200_000  # nodes
_MOST_GROWTH = 1.02  # of a BDD, before a variable that is being sifted turns back
_VISITS_A_STEP = 8  # of nodes, which mostly lie in the processor's cache


class Rehearsal:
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


def _miniatures(graph: Graph, module: Module) -> list[Miniature]:
    """Each is one of the one before."""
    has_plain_gates = graph.bundles.isdisjoint(module.gates) and graph.wirings.keys().isdisjoint(module.gates)
    if len(module.leaves) > _MOST_LEAVES or len(module.gates) > _MOST_GATES or not has_plain_gates:
        return []
    miniatures: list[Miniature] = []
    while len(miniatures) < _MINIATURES and (miniature := miniature_of(graph, module)):
        miniatures.append(miniature)
        module = miniature.module
    return miniatures
