"""Figures of a graph of AND gates as if no two inputs of a gate shared an event: guesses, to steer by."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Literal, Node, literal_of, negated, node_of

_SMALLEST_PROBABILITY = 1e-300  # stands for 0 in a logarithm


def literal_probabilities(
    graph: Graph, root: Literal, leaves: Mapping[Node, tuple[float, float]]
) -> dict[Literal, float]:
    """The probability of each node and of its negation, from those of the leaves."""
    probability = {FALSE: 0.0, TRUE: 1.0}
    for node in graph.under(root, leaves=leaves):
        if node in leaves:
            true, false = leaves[node]
        else:
            true = 1.0
            false = 0.0
            for x in graph.inputs[node]:
                false += true * probability[negated(x)]
                true *= probability[x]
        literal = literal_of(node)
        probability[literal] = true
        probability[negated(literal)] = false
    return probability


def birnbaum_of_literals(
    graph: Graph, root: Literal, gates: Sequence[Literal], probability: Mapping[Literal, float]
) -> dict[Literal, float]:
    """How far the root moves with each literal. `gates` come inputs first, with negations pushed down."""
    birnbaum: dict[Literal, float] = defaultdict(float)
    birnbaum[root] = 1.0
    for gate in reversed(gates):
        logs = [math.log(max(probability[x], _SMALLEST_PROBABILITY)) for x in graph.inputs[node_of(gate)]]
        total = sum(logs)
        for used, own in zip(graph.signed_inputs(gate), logs, strict=True):
            all_others = math.exp(total - own)
            birnbaum[used] += birnbaum[gate] * all_others
    return birnbaum
