"""Every rewriting keeps the truth table."""

import pytest
from hypothesis import given

from ftconv._logic import simplify
from ftconv._logic.builder import Builder
from ftconv._logic.graph import Graph
from ftconv._logic.modules import modules_of
from ftconv._logic.networks.as_gates import in_and_gates, without_networks
from ftconv._logic.variable_orders import variable_orders

from strategies import systems

RULES = [
    simplify.flatten,
    simplify.absorb,
    simplify.propagate,
    simplify.factor,
    simplify.fuse_twins,
    simplify.group_private,
]


def failing_states(graph, root, states):
    nodes = graph.under(root)
    return {
        s
        for s in states
        if graph.values(nodes, lambda event, s=s: graph.names[event] in s)[root >> 1] != root & 1
    }


@pytest.mark.parametrize(
    "rule", [*RULES, simplify.simplify, simplify.canonical, without_networks, in_and_gates]
)
@given(systems)
def test_rule_keeps_the_truth_table(rule, system):
    builder = Builder(system.model)
    assert (
        failing_states(builder.graph, rule(builder.graph, builder.top("top")), system.states)
        == system.failing
    )


def test_each_rule_does_what_it_says():
    graph, (a, b, c, d) = Graph("abcd"), (2, 4, 6, 8)

    def both(*literals):
        return graph.all_of(literals)

    def either(*literals):
        return graph.any_of(literals)

    assert simplify.flatten(graph, both(a, both(b, c))) == both(a, b, c)
    assert simplify.absorb(graph, both(a, either(a, b))) == a
    assert simplify.absorb(graph, both(a, either(a ^ 1, b))) == both(a, b)
    assert simplify.absorb(graph, both(a, c, both(a, b))) == both(c, both(a, b))
    assert simplify.propagate(graph, both(a, either(b, both(a, c)))) == both(a, either(b, c))
    assert simplify.factor(graph, both(either(a, b), either(a, c))) == either(a, both(b, c))
    assert simplify.fuse_twins(graph, either(both(a, b, c), both(a, b, d))) == either(
        both(both(a, b), c), both(both(a, b), d)
    )
    assert simplify.group_private(graph, both(a, b, either(c, d), either(c, d ^ 1))) == both(
        both(a, b), either(c, d), either(c, d ^ 1)
    )
    assert both(a, b) == both(b, a)


@given(systems)
def test_modules_share_nothing_and_every_order_has_all_leaves(system):
    builder = Builder(system.model)
    graph, root = builder.graph, builder.top("top")
    for module in modules_of(graph, root):
        inside = set(graph.under(2 * module.node)) - {module.node}
        assert module.node == root >> 1 or inside.isdisjoint(graph.under(root, leaves={module.node}))
        assert all(sorted(order) == sorted(module.leaves) for order in variable_orders(graph, module))
