"""The probability of every gate under a top, for drawings."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial, reduce

from ftconv._budget import Budget, Exhausted
from ftconv._kernel import bdd, probability
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Literal, Node, literal_of, negated, substitute, substituted
from ftconv._logic.modules import as_one_module
from ftconv._logic.variable_orders import variable_orders
from ftconv._logic.voting import count_up
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.probabilities import Probabilities

_SHARE_PER_GATE = 1 / 8  # of the budget's work, at most


def gate_bounds(
    graph: Graph, literals: list[Literal], states: Iterable[tuple[float, Probabilities]], budget: Budget
) -> list[Bounds]:
    """Bounds on the weighted sum over some states, for literals without network gates. The last is the top.

    Gates are solved exactly in one table, the small ones first, each with a part of the budget. The
    others get Fréchet's bounds from their inputs, which hold whatever those share.
    """
    nodes = graph.under(*literals)
    order = _variable_order(graph, literals[-1], nodes)
    table = NodeTable(budget.part())
    edges = _bdds_within_budget(graph, nodes, order, table, budget)
    exact = {side: 0.0 for edge in edges.values() for side in (edge, negated(edge))}
    whole = 0.0
    for weight, probabilities in states:
        true = [probabilities.true[event] for event in order]
        false = [probabilities.false[event] for event in order]
        values = probability.evaluate_table(table, true, false)
        exact = {edge: total + weight * values[edge] for edge, total in exact.items()}
        whole += weight

    bounds = {FALSE: Bounds(0.0, 0.0), TRUE: Bounds(whole, whole)}
    for node in nodes:
        plain = literal_of(node)
        for literal in (plain, negated(plain)):
            if node in edges:
                value = min(1.0, exact[substitute(literal, edges)])
                bounds[literal] = Bounds(value, value)
            else:
                k, inputs = graph.threshold(literal)
                bounds[literal] = _frechet_bounds(k, [bounds[x] for x in inputs])
    return [bounds[literal] for literal in literals]


def _variable_order(graph: Graph, top: Literal, nodes: list[Node]) -> list[Node]:
    """A good order for the top's events, followed by the other events among `nodes`."""
    module = as_one_module(graph, top)
    of_top = next(variable_orders(graph, module)) if module.gates else []
    events = [node for node in nodes if not graph.inputs[node]]
    return list(dict.fromkeys(of_top + events))


def _bdds_within_budget(
    graph: Graph, nodes: list[Node], order: list[Node], table: NodeTable, budget: Budget
) -> dict[Node, int]:
    """The edge of each event, and of each gate that could be built."""
    edges = {event: bdd.variable(table, level) for level, event in enumerate(order)}
    both = partial(bdd.conjoin, table)
    either = partial(bdd.disjoin, table)
    heights = graph.heights(nodes)
    gates = [node for node in nodes if graph.inputs[node]]
    allowance = _SHARE_PER_GATE * budget.steps
    for gate in sorted(gates, key=heights.__getitem__):
        if budget.steps > 0 and all(node in edges for node in graph.input_nodes[gate]):
            inputs = sorted(substituted(graph.inputs[gate], edges), key=table.level, reverse=True)
            attempt = budget.part(steps=allowance)
            table.meter = attempt
            with suppress(Exhausted):
                if gate in graph.votes:
                    edges[gate] = count_up(graph.votes[gate], inputs, both, either)
                else:
                    edges[gate] = reduce(both, inputs)
            budget.steps -= allowance - attempt.steps
    return edges


def _frechet_bounds(k: int, inputs: list[Bounds]) -> Bounds:
    """Bounds for at least k of n inputs, however they depend on each other."""
    lower = max(bounds.lower for bounds in inputs) if k == 1 else 0.0
    # Of any n - k + 1 inputs one must be true, so take the least likely ones.
    least_likely = sorted(bounds.upper for bounds in inputs)[: len(inputs) - k + 1]
    return Bounds(lower, min(1.0, sum(least_likely)))
