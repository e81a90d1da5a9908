"""MOCUS: minimal cut sets by expanding a top downward, with a bound on all that is pruned.

Each module is expanded alone, and stands in its parent as one leaf with the order and the
probability of its own best sets.
Reference: Fussell and Vesely, "A new methodology for obtaining cut sets for fault trees" (1972).
"""

from collections.abc import Sequence
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._kernel import zbdd
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.families import INFINITE
from ftconv._kernel.mocus_rows import MocusPart, RowExpansion
from ftconv._kernel.node_table import NodeTable
from ftconv._kernel.protocols import Weights
from ftconv._kernel.set_bounds import SetBounds
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, Node, is_negated, node_of
from ftconv._logic.modules import Module, modules_of
from ftconv._logic.networks.as_gates import in_and_gates
from ftconv._solve.cut_sets.bits import union
from ftconv._solve.cut_sets.costs import Truncation, cost_of
from ftconv._solve.cut_sets.coverage import AsAsked, Complete
from ftconv._solve.cut_sets.family import NO_SET, Family, Orientation
from ftconv._walk import inputs_first

_STEPS_A_PART = 40
_STEPS_AN_INPUT = 20


class _RareEventSums(NamedTuple):
    """Of an event or a module: the summed probability of its kept sets, and a bound for all others."""

    kept: float
    dropped: float
    bounds: SetBounds


def mocus(
    graph: Graph, root: Literal, paths: bool, probabilities: Weights, truncation: Truncation, budget: Budget
) -> Family:
    """The minimal cut sets, or path sets, that a truncation keeps."""
    graph = graph.copy()
    graph.on_growth = budget.spend
    root = in_and_gates(graph, root)
    orientation = Orientation(graph, root, paths)
    sums: dict[Node, _RareEventSums] = {}
    pruned = False
    order_limit = None if truncation.max_order is None else truncation.order_limit
    cost_limit = truncation.cost_limit if truncation.cutoff else None

    def sets_of(module: Module) -> Circuit:
        nonlocal pruned
        leaves = [sums[leaf] if leaf in sums else _of_event(probabilities[leaf]) for leaf in module.leaves]
        leaf_bounds = [leaf.bounds for leaf in leaves]
        expansion = RowExpansion(_parts_of(orientation, module, budget), leaf_bounds, budget)
        sets = expansion.run(order_limit, cost_limit)
        sums[module.node] = _of_module(sets, leaves, expansion.dropped)
        pruned |= expansion.pruned
        table = NodeTable(budget)
        family = NO_SET
        for levels in sorted(sets, reverse=True):
            family = zbdd.with_set(table, family, levels)
        return table.export(family, list(module.leaves))

    circuit = orientation.compose(modules_of(graph, root), sets_of, budget)
    top = node_of(root)
    dropped = sums[top].dropped if top in sums else 0.0
    coverage = AsAsked(dropped) if pruned else Complete()
    return Family(circuit, coverage).within(truncation, probabilities, budget)


def _of_event(probability: float) -> _RareEventSums:
    bounds = SetBounds(order=1, cost=cost_of(probability), probability=probability)
    return _RareEventSums(kept=probability, dropped=0.0, bounds=bounds)


def _of_module(sets: list[list[int]], leaves: list[_RareEventSums], dropped: float) -> _RareEventSums:
    """The sums for some sets of places in `leaves`, where `dropped` bounds the module's own pruned rows."""
    kept = 0.0
    least_order = least_cost = INFINITE
    for places in sets:
        parts = [leaves[place] for place in places]
        all_kept = 1.0
        some_dropped = 0.0
        for part in parts:
            some_dropped = some_dropped * (part.kept + part.dropped) + all_kept * part.dropped
            all_kept *= part.kept
        kept += all_kept
        dropped += some_dropped
        least_order = min(least_order, sum(part.bounds.order for part in parts))
        least_cost = min(least_cost, sum(part.bounds.cost for part in parts))
    return _RareEventSums(kept, dropped, SetBounds(least_order, least_cost, min(1.0, kept + dropped)))


def _parts_of(orientation: Orientation, module: Module, budget: Budget) -> list[MocusPart]:
    """A part for each literal in the module, inputs first."""
    places = {leaf: place for place, leaf in enumerate(module.leaves)}
    numbers: dict[Literal, int] = {}
    parts: list[MocusPart] = []

    def inputs_of(literal: Literal) -> Sequence[Literal]:
        return () if node_of(literal) in places else orientation.graph.signed_inputs(literal)

    for number, literal in enumerate(inputs_first([orientation.change(module.node)], inputs_of)):
        numbers[literal] = number
        inputs = [numbers[used] for used in inputs_of(literal)]
        if inputs:
            parts.append(_gate(parts, inputs, is_or=is_negated(literal)))
        else:
            leaf = node_of(literal)
            parts.append(_leaf(number, places[leaf], is_condition=literal != orientation.change(leaf)))
        budget.spend(_STEPS_A_PART + _STEPS_AN_INPUT * len(inputs))
    return parts


def _leaf(number: int, place: int, is_condition: bool) -> MocusPart:
    leaves, gates = ([], [number]) if is_condition else ([place], [])
    return MocusPart([], False, is_condition, 1 << place, leaves, gates)


def _gate(earlier: list[MocusPart], inputs: list[int], is_or: bool) -> MocusPart:
    parts = [earlier[used] for used in inputs]
    support = union([part.support for part in parts])
    is_condition = all(part.is_condition for part in parts)
    if is_or or is_condition:
        leaves, gates = [], [len(earlier)]
    else:
        leaves = sorted({leaf for part in parts for leaf in part.row_leaves})
        gates = sorted({gate for part in parts for gate in part.row_gates})
    return MocusPart(inputs, is_or, is_condition, support, leaves, gates)
