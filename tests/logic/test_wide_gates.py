"""A few gates of very many inputs must answer to the time limit as many small ones do."""

import math

import pytest

from ftconv._budget import Budget, Exhausted, Limits
from ftconv._logic.graph import Graph
from ftconv._logic.literals import literal_of, negated, node_of
from ftconv._logic.modules import as_one_module, modules_of
from ftconv._logic.variable_orders import variable_orders

EVENTS = [literal_of(node) for node in range(1, 4001)]


def two_wide_gates():
    graph = Graph(map(str, EVENTS))
    gates = [graph.any_of(EVENTS[:3000]), graph.any_of(EVENTS[1000:])]
    return graph, graph.all_of(gates), gates


def test_walks_find_all_that_is_under_them():
    graph, root, gates = two_wide_gates()
    assert graph.under(root) == sorted(map(node_of, [*EVENTS, *gates, root]))
    assert graph.literals_under(negated(root)) == set(map(negated, [*EVENTS, *gates, root]))
    assert [module.node for module in modules_of(graph, root)] == [node_of(root)]


WALKS = {
    "under": lambda graph, root, gate, module: graph.under(root),
    "literals_under": lambda graph, root, gate, module: graph.literals_under(root),
    "signed_inputs": lambda graph, root, gate, module: graph.signed_inputs(gate),
    "threshold": lambda graph, root, gate, module: graph.threshold(gate),
    "like": lambda graph, root, gate, module: graph.like(node_of(gate), EVENTS),
    "variable_orders": lambda graph, root, gate, module: next(variable_orders(graph, module)),
}


@pytest.mark.parametrize("name", WALKS)
def test_walks_stop_at_them_when_time_is_up(name):
    graph, root, (gate, _) = two_wide_gates()
    module = as_one_module(graph, root)
    graph.on_growth = Budget(Limits(math.inf), deadline=0.0).spend
    with pytest.raises(Exhausted):
        WALKS[name](graph, root, gate, module)
