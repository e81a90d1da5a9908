"""Decision diagrams for tops, put together from those of their modules."""

from collections.abc import Mapping, Sequence
from functools import partial

from ftconv._budget import Budget
from ftconv._kernel import probability
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.graph import Graph
from ftconv._logic.literals import (
    CONSTANT,
    FALSE,
    TRUE,
    Literal,
    Node,
    is_negated,
    literal_of,
    negated,
    negated_if,
    node_of,
)
from ftconv._logic.modules import Module, modules_of
from ftconv._logic.simplify import simplify
from ftconv._solve.exact.learnt_order import OrderLearner
from ftconv._solve.exact.order_race import OrderFinder, Race
from ftconv._solve.networks.frontier import Frontier
from ftconv._solve.probabilities import Pair, Probabilities

_STEPS_A_MODULE = 200  # to set out on its BDD
_STEPS_A_GATE = 30


class BddBuilder:
    """The BDDs of one graph. A module that several tops share is built once.

    A network gate that is in `frontiers` stands for the function that its pruned sweep gives.
    """

    def __init__(self, graph: Graph, frontiers: Mapping[Node, Frontier] | None = None) -> None:
        self.graph = graph
        self._frontiers = frontiers
        self._built: dict[Module, Circuit] = {}
        self._races: dict[Module, Race] = {}
        self._in_tables: dict[Module, tuple[NodeTable, int, list[Node]]] = {}
        self._table_values: dict[NodeTable, Sequence[float]] = {}

    def take_from_table(self, module: Module, table: NodeTable, edge: int, order: list[Node]) -> None:
        """Note that a module's BDD stands in a table already, whose order may have further variables."""
        self._in_tables[module] = table, edge, order

    def probability_in_table(
        self, root: Literal, modules: list[Module], probabilities: Probabilities, budget: Budget
    ) -> Pair | None:
        """For a top whose outermost BDD stands in a table: its probabilities, without its own diagram."""
        if not modules or modules[-1] not in self._in_tables:
            return None
        table, edge, order = self._in_tables[modules[-1]]
        if table not in self._table_values:
            table.meter = budget
            pairs = [self._probabilities_of(leaf, probabilities, budget) for leaf in order]
            trues, falses = [true for true, _ in pairs], [false for _, false in pairs]
            self._table_values[table] = probability.evaluate_table(table, trues, falses)
        values = self._table_values[table]
        edge = negated_if(edge, is_negated(root))
        return min(values[edge], 1.0), min(values[negated(edge)], 1.0)

    def _probabilities_of(self, node: Node, probabilities: Probabilities, budget: Budget) -> Pair:
        if not self.graph.inputs[node]:
            return probabilities.true[node], probabilities.false[node]
        root = literal_of(node)
        return probability_of(self.of_top(root, modules_of(self.graph, root), budget), probabilities, budget)

    def of_module(self, module: Module, budget: Budget) -> Circuit:
        """A module's BDD over its leaves. After Exhausted, a later call goes on where this one stopped."""
        if module in self._in_tables:
            table, edge, order = self._in_tables[module]
            table.meter = budget
            leaves = set(module.leaves)
            self._built[module] = table.export(edge, [leaf if leaf in leaves else None for leaf in order])
            del self._in_tables[module]
        if module not in self._built:
            if module not in self._races:
                finder = partial(self._order_finder, module)
                self._races[module] = Race(self.graph, module, frontiers=self._frontiers, order_finder=finder)
            budget.spend(_STEPS_A_MODULE + _STEPS_A_GATE * len(module.gates))
            self._built[module] = self._races[module].run(budget)
            del self._races[module]
        return self._built[module]

    def _order_finder(self, module: Module) -> OrderFinder:
        return OrderLearner(self.graph, module).order

    def of_top(self, root: Literal, modules: list[Module], budget: Budget) -> Circuit:
        """A top's diagram over its basic events."""
        parts = [self.of_module(module, budget) for module in modules]
        return joined(root, modules, parts, budget)

    def abandon(self) -> None:
        """Give back the memory of all unfinished diagrams."""
        self._races.clear()


class SolvedModules:
    """The probabilities of a function's events, and of those of its modules that are solved."""

    def __init__(self, probabilities: Probabilities) -> None:
        self._of_events = probabilities
        self._known: dict[Node, Pair] = {CONSTANT: (0.0, 1.0)}

    def probabilities_of(self, literal: Literal) -> Pair:
        """The probabilities that an event, or a literal that has been solved, is true and false."""
        node = node_of(literal)
        true, false = self._known.get(node) or (self._of_events.true[node], self._of_events.false[node])
        return (false, true) if is_negated(literal) else (true, false)

    def _by_bdd(self, bdds: BddBuilder, module: Module, budget: Budget) -> Pair:
        true: dict[Node, float] = {}
        false: dict[Node, float] = {}
        for leaf in module.leaves:
            true[leaf], false[leaf] = self.probabilities_of(literal_of(leaf))
        return probability_of(bdds.of_module(module, budget), Probabilities(true, false), budget)


def joined(root: Literal, modules: list[Module], parts: list[Circuit], budget: Budget) -> Circuit:
    """A top's diagram over its basic events, from that of each of its modules over its leaves."""
    whole = Circuit(budget.part(), 2 + sum(part.size for part in parts))
    edges = {CONSTANT: FALSE}

    def edge_to(node: Node) -> int:
        return edges[node] if node in edges else whole.leaf(node)

    for module, part in zip(modules, parts, strict=True):
        tests = {leaf: edge_to(leaf) for leaf in module.leaves}
        if part.is_ordered:
            for leaf, edge in part.leaves.items():
                whole.levels[tests[leaf]] = part.levels[edge]
        edges[module.node] = whole.graft(part, tests)
    whole.root = negated_if(edge_to(node_of(root)), is_negated(root))
    return whole


def bdd_of(graph: Graph, root: Literal, budget: Budget) -> Circuit:
    """Simplify a literal and build its diagram, for a formula that is solved once."""
    graph.on_growth = budget.spend
    root = simplify(graph, root, lambda: budget.spend(0))
    return BddBuilder(graph).of_top(root, modules_of(graph, root), budget)


def probability_of(diagram: Circuit, probabilities: Probabilities, budget: Budget) -> Pair:
    """The probabilities that a diagram is true and false."""
    diagram.meter = budget
    true, false = probability.evaluate(diagram, *probabilities)
    return min(true, 1.0), min(false, 1.0)


def union_of(family: Circuit, names: list[str], budget: Budget) -> Circuit:
    """The diagram of "all events of at least one of these sets have failed"."""
    graph = Graph(names[1:])
    graph.on_growth = budget.spend
    literals = {FALSE: FALSE, TRUE: TRUE}  # of no set, and of the empty set alone
    for edge in map(literal_of, range(1, family.size)):
        test, high, low = family.node(edge)
        if test:
            with_test = graph.all_of([literals[test], literals[high]])
            literals[edge] = graph.any_of([with_test, literals[low]])
        else:  # a leaf, which holds its event in `high`
            literals[edge] = literal_of(high)
    return bdd_of(graph, literals[family.root], budget)
