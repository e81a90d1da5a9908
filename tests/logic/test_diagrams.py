"""Thousands of tangled diagrams against their definition, with all states at once as the bits of a number."""

import math
import random
from functools import reduce
from itertools import pairwise
from operator import and_

import pytest
from hypothesis import settings

from ftconv._budget import Budget
from ftconv._logic.from_diagram import failure_of
from ftconv._logic.graph import Graph
from ftconv._logic.networks.as_gates import in_and_gates
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Node
from ftconv._solve.exact.bdd_builder import bdd_of, probability_of
from ftconv._solve.probabilities import Probabilities

from support import near, result_of

NAMES = "ABCDEFGH"
STATES = range(1 << len(NAMES))
ALL = (1 << len(STATES)) - 1
FAILED = {name: sum(1 << state for state in STATES if state >> bit & 1) for bit, name in enumerate(NAMES)}
CHANCES = [0.05 + 0.11 * bit for bit in range(len(NAMES))]
WEIGHTS = [math.prod(p if state >> bit & 1 else 1 - p for bit, p in enumerate(CHANCES)) for state in STATES]


def tangled(chance):
    order = ["in", *map(str, range(chance.randint(1, 7))), "out"]
    on_nodes, on_edges, two_way, votes = (chance.choice([0, 0.2, 0.5, 1]) for _ in range(4))
    pairs = [(chance.choice(order[:place]), name) for place, name in enumerate(order) if place]
    pairs += [(name, chance.choice(order[at:])) for at, name in enumerate(order) if chance.random() < 0.7]
    pairs += [chance.choices(order, k=2) for _ in range(chance.randint(0, 6))]
    chance.shuffle(pairs)

    def component(share):
        return chance.choice(NAMES) if chance.random() < share else None

    edges = [Edge(a, b, chance.random() < two_way, component(on_edges)) for a, b in pairs]
    diagram = BlockDiagram("top", "in", "out", edges=edges)
    for name in order:
        inputs = sum(head == name for _, head, _ in diagram.arcs())
        k = chance.randint(1, min(3, inputs)) if inputs and chance.random() < 0.6 * votes else 1
        diagram.nodes[name] = Node(component(on_nodes * (0.2 if name in ("in", "out") else 1)), k)
    return diagram


def failing_states(diagram):
    fed, arcs = dict.fromkeys(diagram.nodes, 0), list(diagram.arcs())
    for _ in fed:
        for name, node in diagram.nodes.items():
            at_least = [ALL] + [0] * node.k
            for live in (fed[tail] & ~FAILED.get(e.component, 0) for tail, head, e in arcs if head == name):
                at_least[1:] = [more | fewer & live for fewer, more in pairwise(at_least)]
            fed[name] = (ALL if name == "in" else at_least[-1]) & ~FAILED.get(node.component, 0)
    return ALL ^ fed["out"]


@pytest.mark.parametrize("seed", range(4))
def test_reduction_elimination_and_the_frontier_keep_the_logic(seed):
    chance = random.Random(seed)
    chances = Probabilities([0, *CHANCES], [1, *(1 - p for p in CHANCES)])
    for _ in range(15 * settings().max_examples):
        diagram, graph = tangled(chance), Graph(NAMES)
        if (expected := failing_states(diagram)) & 1:
            continue  # it has no route, and the reader refuses it
        root = failure_of(diagram, graph, lambda name: 2 * NAMES.index(name) + 2)
        plain, states = in_and_gates(graph, root), {0: 0}
        for node in graph.under(plain):
            inputs = [states[x >> 1] ^ ALL * (x & 1) for x in graph.inputs[node]]
            states[node] = reduce(and_, inputs) if inputs else FAILED[graph.names[node]]
        assert states[plain >> 1] ^ ALL * (plain & 1) == expected, diagram
        found = probability_of(bdd_of(graph, root, Budget.unlimited()), chances, Budget.unlimited())[0]
        assert found == near(sum(WEIGHTS[state] for state in STATES if expected >> state & 1)), diagram


def test_a_vote_that_needs_an_edge_from_the_sink_is_never_won():
    text = """digraph { node [q=0.5]; v [shape=point, k=3]
        in -> a -> out; in -> {b c} -> v -> d -> out; out -> v; b -> out [q=0.5]}"""
    assert result_of(text, "dot").probability.value == 0.5 * 0.75
