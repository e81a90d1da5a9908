"""A module as a list of AND gates, for a compiler."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._logic.graph import Graph
from ftconv._logic.literals import (
    CONSTANT,
    FALSE,
    Literal,
    Node,
    is_negated,
    literal_of,
    node_of,
    substituted,
)
from ftconv._logic.modules import Module
from ftconv._logic.networks.as_gates import in_and_gates
from ftconv._walk import inputs_first


class AndGates(NamedTuple):
    """Numbered as in DIMACS: the variables count from 1, the gates follow them, and a minus negates."""

    variables: int
    gates: tuple[tuple[int, ...], ...]
    root: int

    def negated(self) -> "AndGates":
        """The formula that is true where this one is not."""
        return self._replace(root=-self.root)

    def rough_probability(self, of_variables: Sequence[float]) -> float:
        """What it would be if no gates shared an input."""
        values = [0.0, *of_variables]

        def value(signed: int) -> float:
            return values[signed] if signed > 0 else 1 - values[-signed]

        for inputs in self.gates:
            values.append(math.prod(map(value, inputs)))
        return value(self.root)


def formula_of(graph: Graph, module: Module, budget: Budget) -> tuple[AndGates, list[Node]] | None:
    """A module, and the leaf that each variable stands for; None if no gate is left. Raises Exhausted.

    The numbers follow a walk, so that modules of one shape give equal formulas whatever their leaves.
    """
    own = graph.copy()
    own.on_growth = budget.spend
    variables = {leaf: own.new_variable() for leaf in module.leaves}
    literals = {CONSTANT: FALSE} | {leaf: literal_of(variable) for leaf, variable in variables.items()}
    for gate in module.gates:
        literals[gate] = own.like(gate, substituted(own.inputs[gate], literals))
    root = in_and_gates(own, literals[module.node])
    walk = inputs_first([node_of(root)], own.input_nodes.__getitem__)
    used = [node for node in walk if not own.inputs[node]]
    gates = [node for node in walk if own.inputs[node]]
    if not gates:
        return None
    numbers = {node: number for number, node in enumerate([*used, *gates], start=1)}

    def signed(literal: Literal) -> int:
        number = numbers[node_of(literal)]
        return -number if is_negated(literal) else number

    inputs = tuple(tuple(map(signed, own.inputs[gate])) for gate in gates)
    leaves = {variable: leaf for leaf, variable in variables.items()}
    return AndGates(len(used), inputs, signed(root)), [leaves[variable] for variable in used]
