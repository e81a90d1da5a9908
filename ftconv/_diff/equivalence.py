"""Deciding whether two literals of one graph are the same Boolean function."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from ftconv._budget import Budget, Exhausted
from ftconv._kernel import zbdd
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.builder import differ
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, Node, is_negated, literal_of, negated, negated_if
from ftconv._logic.modules import Module, as_one_module, modules_of
from ftconv._logic.networks.as_gates import without_networks
from ftconv._logic.simplify import canonical, simplify
from ftconv._logic.variable_orders import variable_orders
from ftconv._solve.cut_sets.family import Orientation
from ftconv._solve.cut_sets.from_bdd import all_sets
from ftconv._solve.cut_sets.gate_by_gate import cheap_sets
from ftconv._solve.cut_sets.ranking import Ranking
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.order_race import Race

_BDD_SHARE = 0.6  # of the time; the rest is for the search without a BDD

# The levels of the variables that switch between the two literals.
_OLD_SWITCH = 0
_NEW_SWITCH = 1


def smallest_witness(graph: Graph, old: Literal, new: Literal, budget: Budget) -> list[Node] | None:
    """A smallest set of events under which the two differ, or None if they never do. Raises Exhausted."""
    if old == new:
        return None
    graph = graph.copy()
    graph.on_growth = budget.spend
    plain_old = without_networks(graph, old)
    plain_new = without_networks(graph, new)
    if canonical(graph, plain_old) == canonical(graph, plain_new):
        return None  # a conversion changes no more than the grouping, however hard the tree
    with suppress(Exhausted, MemoryError):
        return _witness_by_bdd(graph, old, new, budget.part(share=_BDD_SHARE))
    return _witness_by_rising_order(graph, plain_old, plain_new, budget)


def _witness_by_bdd(graph: Graph, old: Literal, new: Literal, budget: Budget) -> list[Node] | None:
    root = differ(graph, _simplified(graph, old, budget), _simplified(graph, new, budget))
    bdd_of = partial(BddBuilder(graph).of_module, budget=budget)
    orientation = Orientation(graph, root, paths=False)
    witnesses = all_sets(orientation, modules_of(graph, root), bdd_of, budget)
    return _smallest(witnesses.circuit)


def _witness_by_rising_order(graph: Graph, old: Literal, new: Literal, budget: Budget) -> list[Node] | None:
    """Without a diagram, sameness can hardly be proved, but a small witness can still be found."""
    root = differ(graph, old, new)
    orientation = Orientation(graph, root, paths=False)
    modules = modules_of(graph, root)
    for order in range(1, len(graph.names)):
        witness = _smallest(cheap_sets(orientation, modules, lambda event: 1, order, budget))
        if witness is not None and len(witness) <= order:
            return witness
    return None


def changed_sets(graph: Graph, old: Literal, new: Literal, budget: Budget) -> tuple[Circuit, Circuit]:
    """The minimal cut sets that only the old literal has, and those that only the new one has.

    Both families come from one diagram, of (x and old) or (y and new), with the switches x and y first.
    """
    graph = graph.copy()
    graph.on_growth = budget.spend
    old_switch = graph.new_variable()
    new_switch = graph.new_variable()
    old = _simplified(graph, old, budget)
    new = _simplified(graph, new, budget)
    switched_old = graph.all_of([literal_of(old_switch), old])
    switched_new = graph.all_of([literal_of(new_switch), new])
    root = graph.any_of([switched_old, switched_new])
    module = as_one_module(graph, root)

    table = NodeTable(budget)
    order = [old_switch, new_switch]
    if module.gates:
        bdd = Race(graph, module, _orders_starting_with(order, graph, module)).run(budget)
        order = list(bdd.leaves)
        sets = _minimal_cut_sets(table, bdd, graph, root)
        old_sets = zbdd.having(table, sets, _OLD_SWITCH)
        new_sets = zbdd.having(table, zbdd.lacking(table, sets, _OLD_SWITCH), _NEW_SWITCH)
    else:  # both are constants, and a constant is also the edge to its own family
        old_sets, new_sets = old, new

    def only_in(kept: int, other: int) -> Circuit:
        family = Circuit(budget)
        family.root = family.graft(table.export(zbdd.difference(table, kept, other), order))
        return family

    return only_in(old_sets, new_sets), only_in(new_sets, old_sets)


def _orders_starting_with(first: list[Node], graph: Graph, module: Module) -> Iterator[list[Node]]:
    for order in variable_orders(graph, module):
        yield first + [leaf for leaf in order if leaf not in first]


def _minimal_cut_sets(table: NodeTable, bdd: Circuit, graph: Graph, root: Literal) -> int:
    """The edge to the minimal cut sets of a literal, from the BDD of its node."""
    used = graph.literals_under(root)
    flipped = [False] * len(bdd.leaves)
    rising = [negated(literal_of(event)) not in used for event in bdd.leaves]
    return zbdd.minimal_solutions(table, bdd, negated_if(bdd.root, is_negated(root)), flipped, rising)


def _simplified(graph: Graph, root: Literal, budget: Budget) -> Literal:
    return simplify(graph, root, lambda: budget.spend(0))


def _smallest(family: Circuit) -> list[Node] | None:
    """The first set by order and names, as they rank when all are equally likely."""
    for events, _ in Ranking(family, dict.fromkeys(family.leaves, 1.0)).sets(1):
        return events
    return None
