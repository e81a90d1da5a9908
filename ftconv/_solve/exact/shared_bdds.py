"""The BDDs of many functions that share their parts, from one table.

The sequences of an event tree are conjunctions of a few systems, and share their first conjuncts. So the
systems are simplified together and built once, under one variable order, and each fork costs one AND.
"""

from collections.abc import Sequence
from functools import reduce

from ftconv._budget import Budget
from ftconv._logic.graph import Graph
from ftconv._logic.literals import (
    CONSTANT,
    FALSE,
    TRUE,
    Literal,
    Node,
    is_constant,
    is_negated,
    literal_of,
    negated_if,
    node_of,
    nodes_of,
    substituted,
)
from ftconv._logic.modules import Module, modules_of
from ftconv._logic.simplify import simplify
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.order_race import Race

Paths = Sequence[Sequence[Literal]]
"""A function that is true if all literals of any of its paths are."""


def build_in_one_table(
    bdds: BddBuilder, functions: Sequence[Paths], budget: Budget
) -> list[tuple[Literal, list[Module]]]:
    """The root and the modules of each function, whose outermost BDD `bdds` then has. Raises Exhausted."""
    graph = bdds.graph
    roots = _simplified_roots(graph, functions, budget)
    open_roots = [root for root in dict.fromkeys(roots) if not is_constant(root)]
    if not open_roots:
        return [(root, []) for root in roots]
    *inner, outermost = modules_of(graph, graph.bundle(open_roots))
    table, edges, order = Race(graph, outermost).run_in_table(budget)
    by_node = {module.node: module for module in inner}
    leaves = set(outermost.leaves)
    built = {FALSE: (FALSE, list[Module]()), TRUE: (TRUE, list[Module]())}
    for root in open_roots:
        node = node_of(root)
        if is_constant(edges[node]):
            built[root] = negated_if(edges[node], is_negated(root)), []
        elif node in leaves:
            built[root] = root, _modules_under([node], by_node)
        else:
            inside = graph.under(root, leaves=leaves)
            gates = tuple(part for part in inside if part not in leaves)
            own = Module(node, gates, tuple(part for part in inside if part in leaves))
            bdds.take_from_table(own, table, edges[node], order)
            built[root] = root, [*_modules_under(own.leaves, by_node), own]
    return [built[root] for root in roots]


def _simplified_roots(graph: Graph, functions: Sequence[Paths], budget: Budget) -> list[Literal]:
    """Each function over its simplified systems, with one AND gate for each step along a path."""
    possible = [[path for path in paths if graph.all_of(path) != FALSE] for paths in functions]
    nodes = dict.fromkeys(node for paths in possible for path in paths for node in nodes_of(path))
    systems = [node for node in nodes if node != CONSTANT]
    simpler = {CONSTANT: FALSE}
    if systems:
        bundle = graph.bundle([literal_of(node) for node in systems])
        bundle = simplify(graph, bundle, lambda: budget.spend(0))
        simpler.update(zip(systems, graph.inputs[node_of(bundle)], strict=True))

    def both(so_far: Literal, system: Literal) -> Literal:
        return graph.all_of([so_far, system])

    return [
        graph.any_of([reduce(both, substituted(path, simpler), TRUE) for path in paths]) for paths in possible
    ]


def _modules_under(nodes: Sequence[Node], by_node: dict[Node, Module]) -> list[Module]:
    """The modules among these nodes and inside them, inner ones first."""
    found = [by_node[node] for node in nodes if node in by_node]
    for module in found:  # which grows meanwhile
        found += [by_node[leaf] for leaf in module.leaves if leaf in by_node]
    return sorted(found)
