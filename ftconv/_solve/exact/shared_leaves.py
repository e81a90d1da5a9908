"""The exact probability of a module in which a few gates share very many leaves.

The members of a large common-cause group are such gates: 16 of them share 65,535 causes, and their diagram
would have a billion nodes. A leaf *hits* the gates that it decides. The probability that no gate outside a
set is hit is a product over the leaves, and inclusion-exclusion over the sets gives that of exactly each set.
It cancels many digits, so it is done in long integers.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import compress
from operator import sub
from typing import Any

from ftconv._budget import Budget
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, Node, is_negated, node_of
from ftconv._logic.modules import Module

MANY_CAUSES = 256  # with fewer, a diagram is small enough
_USES_OF_A_SHARED_CAUSE = 4  # on average
_USES_IN_A_HUGE_GROUP = 6  # on average, where 12 members are used
_MOST_GATES_ON_LEAVES = 18
_MOST_GATES = 400
_PRECISIONS = (256, 1200)  # bits behind the point; the last reaches below the smallest float
_GUARD_BITS = 128  # a sum with more than these is right to a float's 53, whatever rounding has lost


def has_many_shared_causes(graph: Graph, root: Literal) -> bool:
    """Whether the logic under a literal may hold a module of this shape."""
    wide_gates = [node for node in graph.under(root) if len(graph.inputs[node]) >= MANY_CAUSES]
    uses = graph.uses(wide_gates)
    return bool(uses) and uses.total() >= _USES_OF_A_SHARED_CAUSE * len(uses)


def is_mostly_a_huge_group(graph: Graph, root: Literal) -> bool:
    """Whether flattened logic is a few gates over so many members of a group that no rule makes it easy."""
    gates = [node for node in graph.under(root) if graph.inputs[node]]
    wide_gates = [gate for gate in gates if len(graph.inputs[gate]) >= MANY_CAUSES]
    if len(gates) > _MOST_GATES or not 0 < len(wide_gates) <= _MOST_GATES_ON_LEAVES:
        return False
    uses = graph.uses(wide_gates)
    return uses.total() >= _USES_IN_A_HUGE_GROUP * len(uses)


def shared_cause_probabilities(
    graph: Graph, module: Module, leaves: Mapping[Node, tuple[float, float]], budget: Budget
) -> tuple[float, float] | None:
    """That the module is true and false, given the same for its leaves; None if it has not this shape."""
    if len(module.gates) > _MOST_GATES or any(gate in graph.wirings for gate in module.gates):
        return None
    on_leaves = [gate for gate in module.gates if not leaves.keys().isdisjoint(graph.input_nodes[gate])]
    if len(on_leaves) > _MOST_GATES_ON_LEAVES or not all(map(graph.is_and, on_leaves)):
        return None
    hits: dict[Literal, int] = defaultdict(int)  # the set of the gates that are false if a literal is
    for bit, gate in enumerate(on_leaves):
        budget.spend(len(graph.inputs[gate]))
        for literal in graph.inputs[gate]:
            if node_of(literal) in leaves:
                hits[literal] |= 1 << bit
    if len(hits) > len(leaves):  # a leaf has both signs
        return None
    causes = []
    for literal, gates in hits.items():
        true, false = leaves[node_of(literal)]
        causes.append((gates, true, false) if is_negated(literal) else (gates, false, true))
    always_hit = 0
    for gates, _, miss in causes:
        always_hit |= 0 if miss else gates
    is_true = _truth_table(graph, module, on_leaves, always_hit, budget)
    for precision in _PRECISIONS:
        weights = _weights_of_sets(causes, len(on_leaves), precision, budget)
        total = sum(weights)
        if_true = min(max(0, sum(compress(weights, is_true))), total)
        if min(if_true, total - if_true) > total >> (precision - _GUARD_BITS):
            break
    return if_true / total, (total - if_true) / total


def _weights_of_sets(
    causes: list[tuple[int, float, float]], gate_count: int, precision: int, budget: Budget
) -> list[int]:
    """For each set of gates, a fixed multiple of the probability that the uncertain causes hit just those.

    A cause is the set that it hits, and the probabilities that it does and does not.
    """

    def times(a: int, b: int) -> int:
        return a * b >> precision

    one = 1 << precision
    factors = [one] * (1 << gate_count)
    for gates, hit, miss in causes:
        if miss:
            (a, b), (c, d) = hit.as_integer_ratio(), miss.as_integer_ratio()
            factors[gates] = times(factors[gates], one + (a * d << precision) // (b * c))
            budget.spend(factors[gates].bit_length() // precision)
    within = _over_subsets(factors, times, budget)
    return _over_subsets(within, sub, budget)


def _over_subsets(values: list[int], join: Callable[[int, int], int], budget: Budget) -> list[int]:
    """For each member in turn, join the value of each set that has it with that of the set without it."""
    for _ in range(len(values).bit_length() - 1):
        budget.spend(len(values))
        without, having = values[::2], values[1::2]
        values = without + list(map(join, having, without))  # the member moves from the lowest bit to the top
    return values


def _truth_table(
    graph: Graph, module: Module, on_leaves: list[Node], always_hit: int, budget: Budget
) -> list[bool]:
    """For each set of gates that are hit, whether the module is true."""
    import numpy as np

    hit = np.arange(1 << len(on_leaves)) | always_hit
    budget.reserve(len(hit) * len(module.gates))
    values: dict[Node, Any] = {}
    for gate in module.gates:
        budget.spend(len(graph.inputs[gate]))
        inputs = [values[node_of(x)] ^ is_negated(x) for x in graph.inputs[gate] if node_of(x) in values]
        if gate in on_leaves:
            inputs.append(hit >> on_leaves.index(gate) & 1 == 0)
        values[gate] = np.sum(inputs, axis=0) >= graph.votes.get(gate, len(inputs))
    table: list[bool] = values[module.node].tolist()
    return table
