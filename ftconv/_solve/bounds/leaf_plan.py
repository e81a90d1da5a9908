"""A function laid out for sweeps over its leaves in one order, and one such sweep at a limited width.

With all negations pushed down, each gate of the plan either raises the top when one of its inputs
decides it (an OR) or lowers it (an AND). So the rows of a sweep can be written such that every bit that
is set moves the top one way, and merging rows by bitwise OR gives a bound. See docs/bounds.md.
"""

from array import array
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._kernel.leaf_sweep import LeafSweep
from ftconv._kernel.narrowing import narrow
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
    negated,
    node_of,
    substitute,
    substituted,
)
from ftconv._logic.voting import count_up
from ftconv._solve.exact.as_if_independent import birnbaum_of_literals, literal_probabilities

_OVERFLOW = 1.5  # a layer is narrowed when it has so many times the width, so that this is rare
_HEAVY_SHARE = 0.5  # of the width, for the likeliest rows, which stay as they are
_STEPS_A_LEVEL = 100
_STEPS_AN_OPEN_GATE = 2  # at each level
_GATES_A_STEP = 100  # a row costs one step, and one more for so many open gates
_STEPS_AN_INPUT = 20  # to lay it out


class Swept(NamedTuple):
    """The outcome of one sweep."""

    bound: float
    is_exact: bool
    """Whether no rows were merged."""


class SweepPlan:
    """The nodes of a plan are numbered: first the leaves by their level, then the gates, inputs first.

    A gate that is used with both signs is two nodes.
    """

    def __init__(
        self,
        graph: Graph,
        root: Literal,
        order: Sequence[Node],
        leaves: Mapping[Node, tuple[float, float]],
        budget: Budget,
    ) -> None:
        """`leaves` has the probabilities that each is true and false. The logic has no network gate."""
        graph = graph.copy()
        graph.on_growth = budget.spend
        level_of = {leaf: level for level, leaf in enumerate(order)}
        if node_of(root) not in leaves:
            root = _without_votes(graph, root, level_of)
        self._trivial = _trivial_probability(root, leaves)
        if self._trivial is not None:
            return
        self._is_negated = is_negated(root)
        self._chances = [leaves[leaf] for leaf in order]
        gates = sorted(x for x in graph.literals_under(root, leaves) if node_of(x) not in leaves)
        self._is_or = [False] * len(order) + [is_negated(gate) for gate in gates]
        self._link(graph, gates, level_of, budget)
        self._weights = [0.0] * len(order) + _effects(graph, root, gates, leaves)

    def _link(self, graph: Graph, gates: list[Literal], level_of: dict[Node, int], budget: Budget) -> None:
        """Find the uses of each node, and the levels at which it opens and closes."""
        levels = len(level_of)
        number = {gate: at for at, gate in enumerate(gates, start=levels)}
        for leaf, level in level_of.items():
            number[literal_of(leaf)] = number[negated(literal_of(leaf))] = level
        first = list(range(levels))
        self._last = first.copy()
        self._all_begun = array("q", first)
        self._opening: list[list[int]] = [[] for _ in range(levels)]
        uses: list[list[int]] = [[] for _ in range(levels + len(gates))]
        for gate in gates:
            inputs = [number[x] for x in graph.signed_inputs(gate)]
            budget.spend(_STEPS_AN_INPUT * len(inputs))
            for used, written in zip(inputs, graph.inputs[node_of(gate)], strict=True):
                uses[used].append(2 * number[gate] + is_negated(written))
            beginnings = [first[used] for used in inputs]
            first.append(min(beginnings))
            self._all_begun.append(max(beginnings))
            self._last.append(max([self._last[used] for used in inputs]))
            self._opening[first[-1]].append(number[gate])
        self._starts = array("q", accumulate(map(len, uses), initial=0))
        self._uses = array("q", chain.from_iterable(uses))

    def sweep(self, width: int, towards: Literal, budget: Budget) -> Swept:
        """An upper bound if `towards` is TRUE, and a lower one if it is FALSE. Raises Exhausted."""
        if self._trivial is not None:
            return Swept(self._trivial, is_exact=True)
        flipped = [is_or != (towards == TRUE) for is_or in self._is_or]
        sweep = LeafSweep(self._starts, self._uses, self._all_begun, flipped, budget)
        heavy = int(_HEAVY_SHARE * width)
        weight_of, last = self._weights.__getitem__, self._last
        is_exact = True
        open_gates: list[int] = []
        for level, (true, false) in enumerate(self._chances):
            involved = open_gates + self._opening[level]
            staying = sorted([gate for gate in involved if last[gate] > level], key=weight_of, reverse=True)
            involved.sort()
            steps_a_row = 1 + len(involved) // _GATES_A_STEP
            budget.spend(
                _STEPS_A_LEVEL + _STEPS_AN_OPEN_GATE * len(involved) + steps_a_row * sweep.layer.count
            )
            sweep.advance(level, true, false, open_gates, involved, staying)
            open_gates = staying
            if sweep.layer.count > _OVERFLOW * width:
                weights = array("d", map(weight_of, open_gates))
                narrow(sweep.layer, sweep.spare, heavy, width - heavy, weights, budget)
                sweep.layer, sweep.spare = sweep.spare, sweep.layer
                is_exact = False
        return Swept(min(1.0, sweep.false_mass if self._is_negated else sweep.true_mass), is_exact)


def _trivial_probability(root: Literal, leaves: Mapping[Node, tuple[float, float]]) -> float | None:
    """That of a literal that is no gate."""
    if is_constant(root):
        return float(root == TRUE)
    if node_of(root) not in leaves:
        return None
    true, false = leaves[node_of(root)]
    return false if is_negated(root) else true


def _without_votes(graph: Graph, root: Literal, level_of: dict[Node, int]) -> Literal:
    """Each vote becomes a counter that takes the inputs in the order in which the sweep completes them."""

    def both(a: Literal, b: Literal) -> Literal:
        return graph.all_of((a, b))

    def either(a: Literal, b: Literal) -> Literal:
        return graph.any_of((a, b))

    last = {CONSTANT: 0} | level_of
    new = {CONSTANT: FALSE} | {leaf: literal_of(leaf) for leaf in level_of}
    for gate in graph.under(root, leaves=level_of):
        if gate in level_of:
            continue
        last[gate] = max([last[node] for node in graph.input_nodes[gate]])
        if gate in graph.votes:
            inputs = sorted(graph.inputs[gate], key=lambda x: last[node_of(x)])
            new[gate] = count_up(graph.votes[gate], substituted(inputs, new), both, either)
        else:
            new[gate] = graph.like(gate, substituted(graph.inputs[gate], new))
    return substitute(root, new)


def _effects(
    graph: Graph, root: Literal, gates: list[Literal], leaves: Mapping[Node, tuple[float, float]]
) -> list[float]:
    """For each gate, a guess at how far the top moves when an input decides the gate."""
    probability = literal_probabilities(graph, root, leaves)
    birnbaum = birnbaum_of_literals(graph, root, gates, probability)
    return [birnbaum[gate] * probability[literal_of(node_of(gate))] for gate in gates]
